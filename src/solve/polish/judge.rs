//! A quick verdict on a candidate, with ties read exactly.

use crate::Contract;
use crate::evaluate::{Offer, exact_utility};
use crate::solve::task::Task;

pub(super) struct Judge<'a> {
    task: &'a Task<'a>,
    /// The scenarios, with those that sank the last candidates first.
    order: Vec<usize>,
}

impl<'a> Judge<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        Self { task, order: (0..task.scenarios.len()).collect() }
    }

    /// The contract's regret on the scenarios, or any figure above `limit` once it is known to be
    /// above that. It is infinite if time runs out.
    pub fn regret(&mut self, contract: &Contract, limit: f64) -> f64 {
        let (task, mut most) = (self.task, 0.0);
        if task.clock.expired() {
            return f64::INFINITY;
        }
        let offer = Offer::new(task.instance, contract);
        let mut doubtful = Vec::new();
        for (place, &k) in self.order.iter().enumerate() {
            if (place + 1).is_multiple_of(64) && task.clock.expired() {
                return f64::INFINITY;
            }
            let costs = task.scenarios.costs(k);
            let hope = task.best(k) - offer.pick(costs, 1e-12).1.principal;
            let fear = task.best(k) - offer.least_utility(costs);
            if hope > limit {
                self.order[..=place].rotate_right(1);
                return hope;
            }
            if fear > hope + 1e-11 {
                doubtful.push((k, fear));
            }
            most = hope.max(most);
        }
        for (k, fear) in doubtful {
            if fear > most && most <= limit {
                let exact = || task.best(k) - exact_utility(&offer, &task.scenarios.written[k]);
                most = most.max(if task.clock.expired() { fear } else { exact() });
            }
        }
        most
    }
}
