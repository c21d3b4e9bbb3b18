//! A list of cost vectors, each with the most that can be earned at it.

use std::borrow::Cow;

use super::instance::Instance;
use super::prices::{Best, Prices};
use crate::run::{Clock, map_each};

/// Scenarios are priced in runs of this many, each from a cold start, so that the figures do not
/// depend on the number of threads.
const RUN: usize = 128;

/// Cost vectors, scaled and as the user wrote them.
#[derive(Debug, Clone)]
pub(crate) struct Scenarios<'a> {
    actions: usize,
    costs: Vec<f64>,
    pub written: Cow<'a, [Vec<f64>]>,
    pub best: Vec<Best>,
}

impl<'a> Scenarios<'a> {
    /// Prices the cost vectors. Those that the clock leaves no time for get weak bounds.
    pub fn new(
        instance: &Instance,
        written: impl Into<Cow<'a, [Vec<f64>]>>,
        clock: &Clock,
    ) -> Self {
        let (written, actions) = (written.into(), instance.actions());
        let costs: Vec<f64> = written.iter().flat_map(|costs| instance.scaled(costs)).collect();
        let price_run = |(run, written): (&[f64], &[Vec<f64>])| -> Vec<Best> {
            let mut prices = Prices::new(instance, clock);
            let price = |(costs, written): (&[f64], &Vec<f64>)| {
                if !clock.expired() {
                    return prices.best(costs, written);
                }
                let high = crate::lp::vector::greatest_difference(&instance.rewards, costs);
                Best { low: 0.0, high, action: instance.decline() }
            };
            run.chunks_exact(actions).zip(written).map(price).collect()
        };
        let best = map_each(
            costs.chunks(RUN * actions).zip(written.chunks(RUN)).collect(),
            true,
            price_run,
        )
        .concat();
        Self { actions, costs, written, best }
    }

    pub fn len(&self) -> usize {
        self.best.len()
    }

    /// A scenario's scaled costs, declining included.
    #[inline(always)]
    pub fn costs(&self, scenario: usize) -> &[f64] {
        &self.costs[scenario * self.actions..(scenario + 1) * self.actions]
    }

    /// Appends the cost vectors that are not here yet, and returns how many those were.
    pub fn extend(&mut self, instance: &Instance, written: Vec<Vec<f64>>, clock: &Clock) -> usize {
        let mut fresh: Vec<Vec<f64>> = Vec::new();
        for costs in written {
            if !self.written.contains(&costs) && !fresh.contains(&costs) {
                fresh.push(costs);
            }
        }
        let added = Scenarios::new(instance, fresh, clock);
        self.costs.extend(&added.costs);
        self.best.extend(&added.best);
        self.written.to_mut().extend_from_slice(&added.written);
        added.len()
    }

    /// Whether an action can be left out of a scenario's choices, because whenever it is a best
    /// response, another that is as good for the principal is one too: a twin that costs no more,
    /// or, for declining, a free action that does no harm.
    pub fn is_needless(&self, instance: &Instance, scenario: usize, action: usize) -> bool {
        let (costs, twins) = (self.costs(scenario), &instance.twins);
        if action == instance.decline() {
            return (0..action).any(|a| costs[a] == 0.0 && instance.rewards[a] >= 0.0);
        }
        (twins[action]..instance.decline())
            .any(|a| twins[a] == twins[action] && (costs[a], a) < (costs[action], action))
    }
}
