//! Lower bounds for menus of lotteries under a margin, where no solver searches that class.
//!
//! Two easier problems bound it. No offer does worse with an agent who optimizes exactly, so the
//! best menu of lotteries for that agent is one. And in a single scenario, no offer does better
//! than its best payment vector, so the least loss there is another, or the average of those.

use super::menu;
use super::session::Session;
use super::solvers::Effort;
use super::task::{Proof, Task};
use crate::Class;
use crate::evaluate::Scenarios;
use crate::run::Clock;
use papu_model::Family;
use papu_model::tolerance::SEARCH_TIE;

/// The relaxations are solved to this share of the gap.
const GAP_SHARE: f64 = 0.1;
/// The most scenarios that are solved alone.
const MOST_ALONE: usize = 200;

impl<'a> Session<'a> {
    /// Raises the lower bound of the menus of lotteries as far as the two relaxations allow.
    pub(super) fn bound_by_relaxations(&mut self, clock: &Clock) {
        if self.instance.averages() {
            let all = self.scenarios().clone();
            self.bound_on(&all, clock, |task| Vec::from_iter(average_alone(task)));
        }
        for alone in self.decisive_scenarios(clock) {
            self.bound_on(&alone, clock, |task| vec![menu::bisect(task).0]);
        }
        let exact = self.scenarios().without_margin();
        self.bound_on(&exact, clock, |task| {
            let mut solver = Effort::Unlimited.solver(Class::RandomizedMenu.into(), task.scenarios);
            solver.search(task).proofs.into_iter().map(|pair| pair.1).collect()
        });
        self.out_of_time.extend(clock.expired().then_some(Family::from(Class::RandomizedMenu)));
    }

    /// Each scenario that forces the bound of a simpler class, and then each other, as a list of
    /// its own. One alone does not bound an average.
    fn decisive_scenarios(&self, clock: &Clock) -> Vec<Scenarios<'a>> {
        let (instance, all) = (self.instance, self.scenarios());
        let bounds =
            [Class::Menu, Class::Randomized].map(|class| self.incumbents.bound(class.into()));
        let witnesses = bounds.into_iter().flatten().map(|bound| &bound.witness);
        let most = if instance.averages() { 0 } else { MOST_ALONE };
        if !all.indices.is_empty() {
            let indices =
                witnesses.flat_map(|one| one.indices.iter().flatten()).chain(&all.indices);
            return indices
                .take(most)
                .map(|&k| Scenarios::listed(instance, vec![k], clock))
                .collect();
        }
        let costs = witnesses.flat_map(|one| &one.scenarios).chain(&*all.written).take(most);
        costs.map(|costs| Scenarios::new(instance, vec![costs.clone()], clock)).collect()
    }

    fn bound_on(&mut self, on: &Scenarios, clock: &Clock, solve: impl Fn(&Task) -> Vec<Proof>) {
        let (class, unit) = (Class::RandomizedMenu.into(), self.instance.loss_unit);
        if self.is_closed(class) || clock.expired() {
            return;
        }
        let (lower, upper) = (self.incumbents.lower(class), self.incumbents.upper(class));
        let task = Task::new(&self.instance.space, on, clock, &self.progress);
        self.progress.set(Class::RandomizedMenu, lower, upper, false);
        let gap = (GAP_SHARE * self.gap(class).at(upper) / unit).max(SEARCH_TIE);
        for proof in solve(&Task { gap, lower: lower / unit, cutoff: upper / unit, ..task }) {
            self.incumbents.record(class, proof, on);
        }
    }
}

/// The average of the least losses in each scenario alone.
fn average_alone(task: &Task) -> Option<Proof> {
    (task.scenarios.len() <= MOST_ALONE).then_some(())?;
    let least = |k: usize| {
        let alone = &Scenarios::listed(task.instance, vec![k], task.clock);
        let lower = task.scenarios.least_loss(k);
        let task = Task { scenarios: alone, lower, cutoff: f64::INFINITY, ..*task };
        menu::bisect(&task).0.lower.max(lower)
    };
    task.instance.problem.costs().listed()?;
    Some(task.average_proof(task.scenarios.likely().map(|(k, weight)| weight * least(k)).sum()))
}
