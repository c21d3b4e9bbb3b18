//! Lower bounds for menus of lotteries under a margin, where no solver searches that class.
//!
//! Two easier problems bound it. No offer does worse with an agent who optimizes exactly, so the
//! best menu of lotteries for that agent is one. And in a single scenario, no offer does better
//! than its best payment vector, so the least loss there is another.

use super::lottery_menu::Benders;
use super::menu;
use super::session::Session;
use super::task::{Proof, Solver, Task};
use crate::Class;
use crate::evaluate::Scenarios;
use crate::model::Family;
use crate::run::Clock;
use crate::tolerance::SEARCH_TIE;

/// The relaxations are solved to this share of the gap.
const GAP_SHARE: f64 = 0.1;
/// The most scenarios that are solved alone.
const MOST_ALONE: usize = 200;

impl Session<'_> {
    /// Raises the lower bound of the menus of lotteries as far as the two relaxations allow.
    pub(super) fn bound_by_relaxations(&mut self, clock: &Clock) {
        for costs in self.decisive_costs() {
            let alone = Scenarios::new(self.instance, vec![costs], clock);
            self.bound_on(&alone, clock, |task| vec![menu::bisect(task).0]);
        }
        let exact = self.scenarios().without_margin();
        self.bound_on(&exact, clock, |task| {
            Benders::default().search(task).proofs.into_iter().map(|pair| pair.1).collect()
        });
        self.out_of_time.extend(clock.expired().then_some(Family::from(Class::RandomizedMenu)));
    }

    /// The cost vectors that force the bounds of the simpler classes, and then any others.
    fn decisive_costs(&self) -> Vec<Vec<f64>> {
        let bounds =
            [Class::Menu, Class::Randomized].map(|class| self.incumbents.bound(class.into()));
        let forcing = bounds.into_iter().flatten().flat_map(|bound| &bound.witness.scenarios);
        forcing.chain(&*self.scenarios().written).take(MOST_ALONE).cloned().collect()
    }

    fn bound_on(&mut self, on: &Scenarios, clock: &Clock, solve: impl Fn(&Task) -> Vec<Proof>) {
        let (class, unit) = (Class::RandomizedMenu.into(), self.instance.unit);
        if self.is_closed(class) || clock.expired() {
            return;
        }
        let (lower, upper) = (self.incumbents.lower(class), self.incumbents.upper(class));
        let Some(task) = Task::new(&self.instance.space, on, clock, &self.progress) else { return };
        self.progress.set(Class::RandomizedMenu, lower, upper, false);
        let gap = (GAP_SHARE * self.gap(class).at(upper) / unit).max(SEARCH_TIE);
        for proof in solve(&Task { gap, lower: lower / unit, cutoff: upper / unit, ..task }) {
            self.incumbents.record(class, proof, on);
        }
    }
}
