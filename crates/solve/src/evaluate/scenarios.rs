//! A list of scenarios: for each, its agent and the most that can be earned from it.

use std::borrow::Cow;

use super::exact_optimum::exact_optimum;
use super::{Edge, Prices};
use crate::Witness;
use crate::program::{Agent, Instance, Technology};
use crate::run::{Clock, map_each};
use papu_lp::Range;
use papu_lp::vector::greater;
use papu_model::tolerance::{LEAST_OPTIMUM, OUTWARD, VAST};
use papu_model::{Loss, NO_RATIO, Objective};

/// Scenarios are priced in batches of this many, each from a cold start, so that the figures do not
/// depend on the number of threads.
const BATCH: usize = 128;

#[derive(Clone)]
pub struct Scenarios<'a> {
    pub instance: &'a Instance<'a>,
    /// The costs as the user wrote them.
    pub written: Cow<'a, [Vec<f64>]>,
    /// Bounds on `OPT`.
    pub optima: Vec<Range>,
    /// If the losses are averaged, each one's weight. They sum to 1.
    pub weights: Vec<f64>,
    /// If the cost set has types or a history, the place of each scenario in it as it was stated.
    pub indices: Vec<usize>,
    /// The scenarios that stand for an [`Edge`], each with the action that no decimals buy there.
    barred: Vec<(usize, usize)>,
    technologies: Vec<&'a Technology<'a>>,
    /// The scaled costs, `actions` for each scenario.
    costs: Vec<f64>,
    actions: usize,
    margin: f64,
}

impl<'a> Scenarios<'a> {
    /// Cost vectors under the first technology, which are equally likely.
    pub fn new(
        instance: &'a Instance<'a>,
        written: impl Into<Cow<'a, [Vec<f64>]>>,
        clock: &Clock,
    ) -> Self {
        let written = written.into();
        let count = written.len();
        Self::priced(instance, vec![instance.technology(); count], written, clock)
            .weighted(vec![1.0; count])
    }

    /// All the scenarios of the instance's finite cost set, which has these costs.
    pub fn all(instance: &'a Instance<'a>, written: &'a [Vec<f64>], clock: &Clock) -> Self {
        Self::of_set(instance, (0..written.len()).collect(), written.into(), clock)
    }

    /// Some of them, each with its own technology.
    pub fn listed(instance: &'a Instance<'a>, indices: Vec<usize>, clock: &Clock) -> Self {
        let set = instance.problem.costs().listed().map_or(&[][..], |set| &set.scenarios);
        let written = indices.iter().map(|&k| set[k].clone()).collect();
        Self::of_set(instance, indices, written, clock)
    }

    /// Some scenarios of a witness, by their places in it.
    pub fn of_witness(
        instance: &'a Instance<'a>,
        witness: &Witness,
        places: impl Iterator<Item = usize>,
        clock: &Clock,
    ) -> Self {
        match &witness.indices {
            Some(stated) => {
                let indices = places.map(|k| instance.problem.narrowed_place(stated[k]));
                Self::listed(instance, indices.collect(), clock)
            }
            None => {
                let costs = places.map(|k| witness.scenarios[k].clone());
                Self::new(instance, Vec::from_iter(costs), clock)
            }
        }
    }

    fn of_set(
        instance: &'a Instance<'a>,
        indices: Vec<usize>,
        written: Cow<'a, [Vec<f64>]>,
        clock: &Clock,
    ) -> Self {
        let problem = instance.problem;
        let technologies = indices.iter().map(|&k| instance.technology_of(k)).collect();
        let given = problem.costs().listed().and_then(|set| set.weights.as_ref());
        let weights = indices.iter().map(|&k| given.map_or(1.0, |all| all[k])).collect();
        let all = Self::priced(instance, technologies, written, clock).weighted(weights);
        let are_needed = problem.has_types() || problem.narrowing().is_some();
        let stated = indices.into_iter().filter(|_| are_needed).map(|k| problem.stated_place(k));
        Self { indices: stated.collect(), ..all }
    }

    /// Scaled costs under the first technology, each with a lower bound on `OPT`. They serve a
    /// search, but cannot be replayed exactly.
    pub fn unwritten<'c>(
        instance: &'a Instance<'a>,
        list: impl Iterator<Item = (&'c [f64], f64)>,
    ) -> Self {
        let mut all = Self::priced(instance, Vec::new(), Vec::new().into(), &Clock::endless());
        for (costs, optimum) in list {
            all.costs.extend_from_slice(costs);
            all.optima.push(Range::at_least(optimum));
            all.technologies.push(instance.technology());
        }
        all
    }

    fn weighted(self, weights: Vec<f64>) -> Self {
        let total: f64 = weights.iter().sum();
        let shares = weights.iter().filter(|_| self.instance.averages()).map(|w| w / total);
        Self { weights: shares.collect(), ..self }
    }

    /// Scenarios that the clock leaves no time to price get weak bounds on `OPT`.
    fn priced(
        instance: &'a Instance<'a>,
        technologies: Vec<&'a Technology<'a>>,
        written: Cow<'a, [Vec<f64>]>,
        clock: &Clock,
    ) -> Self {
        let scaled = technologies.iter().zip(&*written).flat_map(|(one, c)| one.scaled_costs(c));
        let mut all = Self {
            instance,
            costs: scaled.collect(),
            written,
            technologies,
            optima: Vec::new(),
            weights: Vec::new(),
            indices: Vec::new(),
            barred: Vec::new(),
            actions: instance.actions(),
            margin: instance.margin,
        };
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

    /// These scenarios in an instance that allows fewer payments, or that has another objective
    /// and needs no weights. `OPT` stays what it is here.
    pub fn within<'b>(&'b self, instance: &'b Instance<'b>) -> Scenarios<'b> {
        let technologies =
            Vec::from_iter(self.technologies.iter().map(|one| &instance.technologies[one.index]));
        let scaled = technologies.iter().zip(&*self.written).flat_map(|(t, c)| t.scaled_costs(c));
        let mut within = Scenarios {
            instance,
            written: Cow::Borrowed(&self.written),
            optima: self.optima.clone(),
            weights: self.weights.clone(),
            indices: self.indices.clone(),
            barred: self.barred.clone(),
            costs: scaled.collect(),
            technologies,
            actions: self.actions,
            margin: self.margin,
        };
        self.barred.iter().for_each(|&(k, action)| within.costs[k * self.actions + action] = VAST);
        within
    }

    /// Some of these scenarios, whose greatest loss counts.
    pub fn subset(&self, places: &[usize]) -> Self {
        let place = |k: usize| places.iter().position(|&place| place == k);
        Self {
            barred: self.barred.iter().filter_map(|&(k, a)| Some((place(k)?, a))).collect(),
            written: places.iter().map(|&k| self.written[k].clone()).collect(),
            optima: places.iter().map(|&k| self.optima[k]).collect(),
            weights: Vec::new(),
            indices: places.iter().filter_map(|&k| self.indices.get(k).copied()).collect(),
            technologies: places.iter().map(|&k| self.technologies[k]).collect(),
            costs: places.iter().flat_map(|&k| self.costs(k)).copied().collect(),
            ..*self
        }
    }

    pub(crate) fn len(&self) -> usize {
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
        self.instance.objective.loss_at(self.optima[scenario].low)
    }

    /// No contract has less loss than this in a scenario.
    pub fn least_loss(&self, scenario: usize) -> f64 {
        self.instance.objective.least_loss_at(self.optima[scenario].high)
    }

    /// Whether it is proved in fractions that nothing can be earned in a scenario.
    pub fn optimum_is_zero(&self, scenario: usize, clock: &Clock) -> bool {
        let (agent, written) = (self.agent(scenario).without_margin(), &self.written[scenario]);
        let mut prices = Prices::new(self.instance, agent.technology, clock);
        self.optima[scenario].high < LEAST_OPTIMUM
            && exact_optimum(&mut prices, agent, written, clock).is_zero()
    }

    /// A contract's loss, from its loss in each scenario.
    #[inline(always)]
    pub fn join(&self, losses: impl IntoIterator<Item = f64>) -> f64 {
        let (losses, least) = (losses.into_iter(), self.instance.objective.least_loss());
        match self.instance.averages() {
            true => losses.zip(&self.weights).fold(0.0, |sum, (loss, weight)| sum + weight * loss),
            false => losses.fold(least, |most, loss| greater(loss, most)),
        }
    }

    /// The scenarios that count toward an average, each with its weight.
    pub fn likely(&self) -> impl Iterator<Item = (usize, f64)> {
        self.weights.iter().copied().enumerate().filter(|pair| pair.1 > 0.0)
    }

    /// What a search's lower bound on these scenarios proves, once the errors that only some
    /// objectives have are allowed for.
    pub fn sure_bound(&self, lower: f64) -> f64 {
        match self.instance.objective {
            Objective::Expected => lower - self.len() as f64 * f64::EPSILON,
            Objective::Ratio if lower < NO_RATIO || self.optima.iter().any(is_nearly_zero) => {
                let scales = (0..self.len()).map(|k| self.loss(k).scale).filter(|&s| s > 0.0);
                // A search takes a tiny `OPT` for 0, and forbids losing money there. That is right
                // only for ratios from 0 up, so no bound on the loss above 0 is proved.
                let most = if self.optima.iter().any(is_nearly_zero) { 0.0 } else { lower };
                (lower - OUTWARD * lower.abs().max(1.0) / scales.fold(1.0, f64::min)).min(most)
            }
            _ => lower,
        }
    }

    /// Appends an edge of an action's piece. Returns whether it was new.
    pub(crate) fn add_edge(&mut self, action: usize, edge: Edge, clock: &Clock) -> bool {
        if !edge.needs_fractions {
            return self.extend(vec![edge.costs], clock) > 0;
        } else if self.barred.iter().any(|&(k, a)| a == action && self.written[k] == edge.costs) {
            return false;
        }
        let (technology, earned) = (self.instance.technology(), edge.earned / self.instance.unit);
        let mut costs = technology.scaled_costs(&edge.costs);
        costs[action] = VAST;
        self.barred.push((self.len(), action));
        self.costs.extend(costs);
        self.optima.push(Range::exactly(earned.max(0.0)));
        self.technologies.push(technology);
        self.written.to_mut().push(edge.costs);
        true
    }

    /// Whether a scenario holds only for payments that are decimals.
    pub fn needs_decimals(&self, scenario: usize) -> bool {
        self.barred.iter().any(|barred| barred.0 == scenario)
    }

    /// Appends the cost vectors that are not here yet, under the first technology, and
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

/// Whether a search takes an `OPT` for 0 that may not be.
fn is_nearly_zero(optimum: &Range) -> bool {
    optimum.low < LEAST_OPTIMUM && optimum.high > 0.0
}
