//! A lower bound for a search that ran out of time before it had a useful one.
//!
//! Any few scenarios of the set bound every class, and menus are solved on those in milliseconds.

use std::time::Duration;

use super::menu;
use super::session::Session;
use super::solvers::Effort;
use super::task::Task;
use crate::Class::{Menu, RandomizedMenu};
use crate::evaluate::{PreparedSet, Scenarios, Support};
use crate::run::Clock;
use papu_model::Family;
use papu_model::tolerance::FINEST_GAP;

/// How long this may go on past the time limit.
const OVERTIME: Duration = Duration::from_millis(100);
/// The numbers of scenarios that are tried in turn.
const COUNTS: [usize; 3] = [4, 12, 32];
/// A bound is of little use while it leaves this share of the way from the least loss to the best
/// contract's. This one is found to the second share of that way.
const POOR_SHARE: f64 = 0.5;
const GAP_SHARE: f64 = 0.01;
/// How much the other costs count in a scenario where one is as low as it can be.
const OTHERS_WEIGHT: f64 = 0.1;

impl<'a> Session<'a> {
    /// Raises a family's lower bound if it is poor. An average has a first bound that takes no
    /// search.
    pub(super) fn bound_by_few_scenarios(&mut self, family: Family, clock: &Clock) {
        let (instance, clock) = (self.instance, &clock.for_another(OVERTIME));
        let (least, unit) = (instance.least_loss(), instance.loss_unit);
        let way = (self.incumbents.upper(family) - least).min(unit);
        if instance.averages() || self.incumbents.lower(family) - least > (1.0 - POOR_SHARE) * way {
            return;
        }
        let class = if family.class.is_randomized() { RandomizedMenu } else { Menu };
        for count in COUNTS.into_iter().take_while(|_| !clock.expired()) {
            let few = &self.few_scenarios(count, clock).without_margin();
            let (progress, gap) =
                (&self.progress.silent(), (GAP_SHARE * way / unit).max(FINEST_GAP));
            let task = &Task { gap, ..Task::new(&instance.space, few, clock, progress) };
            let proofs = match class {
                Menu => vec![(class.into(), menu::bisect(task).0)],
                _ => Effort::Unlimited.solver(class.into(), few).search(task).proofs,
            };
            proofs
                .into_iter()
                .for_each(|(family, proof)| self.incumbents.record(family, proof, few));
        }
    }

    /// Up to so many scenarios. Those of a list are evenly spaced. On a convex set, one has high
    /// costs, and in each other one action is cheap.
    fn few_scenarios(&self, count: usize, clock: &Clock) -> Scenarios<'a> {
        let spaced = |all: usize| (0..all).rev().step_by(all.div_ceil(count));
        let instance = self.instance;
        match (&self.set, instance.problem.costs().listed()) {
            (PreparedSet::Convex(set), _) => {
                let mut support = Support::new(set);
                let cheap = |action: usize| {
                    let weight = |a: usize| if a == action { 1.0 } else { -OTHERS_WEIGHT };
                    let costs =
                        support.least(&Vec::from_iter((0..instance.decline()).map(weight)))?;
                    Some(set.written_costs(&costs))
                };
                let costs = spaced(instance.actions()).filter_map(cheap);
                let all_cheap = set.region.segment().map(|_| set.region.along(0.0));
                Scenarios::new(
                    instance,
                    Vec::from_iter(costs.chain(all_cheap).chain([set.region.center.clone()])),
                    clock,
                )
            }
            (_, Some(list)) => {
                Scenarios::listed(instance, spaced(list.scenarios.len()).collect(), clock)
            }
            (PreparedSet::Finite(point), None) => point.clone(),
        }
    }
}
