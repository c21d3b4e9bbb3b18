//! A quick verdict on a candidate, with ties read exactly.

use crate::Contract;
use crate::evaluate::{Offer, exact_utility};
use crate::run::map_each;
use crate::solve::task::Task;

/// About how many pays one thread looks at in one go.
const RUN_WORK: usize = 20_000;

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
        let (mut doubtful, mut start) = (Vec::new(), 0);
        let length = (RUN_WORK / (offer.draws.len() * task.instance.actions())).clamp(1, 1024);
        // Most candidates sink on the first few scenarios, so the stretches start short.
        while start < self.order.len() {
            let end = self.order.len().min(start + length + 3 * start);
            let runs = self.order[start..end].chunks(length).collect();
            let figures = map_each(runs, true, |run| figures(task, &offer, run, limit));
            for (place, (hope, fear)) in (start..).zip(figures.into_iter().flatten()) {
                if hope > limit || hope.is_infinite() {
                    self.order[..=place].rotate_right(1);
                    return hope;
                }
                if fear > hope + 1e-11 {
                    doubtful.push((self.order[place], fear));
                }
                most = hope.max(most);
            }
            start = end;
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

/// Each scenario's regret if the close choices go well, and if they go badly. The list ends at the
/// first regret above `limit`, which is infinite if time has run out.
fn figures(task: &Task, offer: &Offer, run: &[usize], limit: f64) -> Vec<(f64, f64)> {
    if task.clock.expired() {
        return vec![(f64::INFINITY, f64::INFINITY)];
    }
    let mut figures = Vec::with_capacity(run.len());
    for &k in run {
        let costs = task.scenarios.costs(k);
        let hope = task.best(k) - offer.pick(costs, 1e-12).1.principal;
        figures.push((hope, task.best(k) - offer.least_utility(costs)));
        if hope > limit {
            break;
        }
    }
    figures
}
