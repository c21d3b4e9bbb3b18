//! A list of scenarios: for each, its agent and the most that can be earned from it.

use std::borrow::Cow;

use super::Prices;
use crate::lp::Range;
use crate::model::Loss;
use crate::program::{Agent, Instance, Technology};
use crate::run::{Clock, map_each};

/// Scenarios are priced in batches of this many, each from a cold start, so that the figures do not
/// depend on the number of threads.
const BATCH: usize = 128;

#[derive(Clone)]
pub(crate) struct Scenarios<'a> {
    pub instance: &'a Instance<'a>,
    /// The costs as the user wrote them.
    pub written: Cow<'a, [Vec<f64>]>,
    /// Bounds on `OPT`.
    pub optima: Vec<Range>,
    technologies: Vec<&'a Technology<'a>>,
    /// The scaled costs, `actions` for each scenario.
    costs: Vec<f64>,
    actions: usize,
    margin: f64,
}

impl<'a> Scenarios<'a> {
    /// Cost vectors under the problem's own probabilities.
    pub fn new(
        instance: &'a Instance<'a>,
        written: impl Into<Cow<'a, [Vec<f64>]>>,
        clock: &Clock,
    ) -> Self {
        let written = written.into();
        Self::with_technologies(
            instance,
            vec![instance.technology(); written.len()],
            written,
            clock,
        )
    }

    /// Each cost vector has its own technology. Scenarios that the clock leaves no time to price
    /// get weak bounds on `OPT`.
    pub fn with_technologies(
        instance: &'a Instance<'a>,
        technologies: Vec<&'a Technology<'a>>,
        written: Cow<'a, [Vec<f64>]>,
        clock: &Clock,
    ) -> Self {
        let scaled = technologies.iter().zip(&*written).flat_map(|(one, c)| one.scaled_costs(c));
        let (costs, actions) = (scaled.collect(), instance.actions());
        let (optima, margin) = (Vec::new(), instance.margin);
        let mut all = Self { instance, written, optima, technologies, costs, actions, margin };
        let price_batch = |first: usize| -> Vec<Range> {
            let mut prices = Prices::new(instance, all.technologies[first], clock);
            let optimum = |k: usize| match all.agent(k) {
                agent if clock.expired() => Range::new(0.0, agent.surplus()),
                agent => prices.under(agent.technology).optimum(agent.costs, &all.written[k]),
            };
            (first..all.len().min(first + BATCH)).map(optimum).collect()
        };
        all.optima = map_each((0..all.len()).step_by(BATCH).collect(), true, price_batch).concat();
        all
    }

    /// These scenarios in an instance that allows fewer payments. `OPT` stays what it is here.
    pub fn within<'b>(&'b self, instance: &'b Instance<'b>) -> Scenarios<'b> {
        let technologies =
            Vec::from_iter(self.technologies.iter().map(|one| &instance.technologies[one.index]));
        let scaled = technologies.iter().zip(&*self.written).flat_map(|(t, c)| t.scaled_costs(c));
        Scenarios {
            instance,
            written: Cow::Borrowed(&self.written),
            optima: self.optima.clone(),
            costs: scaled.collect(),
            technologies,
            actions: self.actions,
            margin: self.margin,
        }
    }

    pub fn len(&self) -> usize {
        self.technologies.len()
    }

    /// A scenario's scaled costs, declining included.
    #[inline(always)]
    pub fn costs(&self, scenario: usize) -> &[f64] {
        &self.costs[scenario * self.actions..(scenario + 1) * self.actions]
    }

    #[inline(always)]
    pub fn agent(&self, scenario: usize) -> Agent<'_> {
        let (technology, costs) = (self.technologies[scenario], self.costs(scenario));
        Agent { technology, costs, margin: self.margin }
    }

    /// The same scenarios with agents who optimize exactly. No contract does worse on these.
    pub fn without_margin(&self) -> Self {
        Self { margin: 0.0, ..self.clone() }
    }

    /// A scenario's loss. It rests on the lower bound on `OPT`, so it suits lower bounds.
    #[inline(always)]
    pub fn loss(&self, scenario: usize) -> Loss {
        self.instance.criterion.at(self.optima[scenario].low)
    }

    /// No contract has less loss than this in a scenario.
    pub fn least_loss(&self, scenario: usize) -> f64 {
        self.instance.criterion.least_at(self.optima[scenario].high)
    }

    /// The technology, if all the scenarios have the same.
    pub fn shared_technology(&self) -> Option<&'a Technology<'a>> {
        let first = *self.technologies.first()?;
        self.technologies.iter().all(|one| one.index == first.index).then_some(first)
    }

    /// Appends the cost vectors that are not here yet, under the problem's own probabilities, and
    /// returns how many those were.
    pub fn extend(&mut self, written: Vec<Vec<f64>>, clock: &Clock) -> usize {
        let mut fresh: Vec<Vec<f64>> = Vec::new();
        for costs in written {
            if !self.written.contains(&costs) && !fresh.contains(&costs) {
                fresh.push(costs);
            }
        }
        let added = Scenarios::new(self.instance, fresh, clock);
        self.costs.extend(&added.costs);
        self.optima.extend(&added.optima);
        self.technologies.extend(&added.technologies);
        self.written.to_mut().extend_from_slice(&added.written);
        added.len()
    }
}
