//! Single contracts and menus on a convex set, with scenarios that move with the contract.
//!
//! Fixed scenarios approach a sloped or curved boundary in very small steps, and it is costly to
//! solve anew after each. Here an [`oracle`] finds, in microseconds, the scenario that limits one
//! action's pay the most. The [`menu`]'s fixed point and the [`tree`] of a single contract ask it
//! at every step, and a [`descent`] on its duals finds good contracts.
//!
//! A lower bound still rests on a finite list of [`scenario`]s, and a contract's upper bound on the
//! usual search for its worst case.

mod descent;
mod dive;
mod ideals;
mod menu;
mod minimax;
mod node;
mod oracle;
mod program;
mod scenario;
mod stage;
mod tree;
mod witness;

use std::sync::Arc;

use self::menu::Menus;
use self::oracle::{Oracle, Query};
use self::scenario::{Scenario, Used};
pub(super) use self::stage::search;
use self::tree::Tree;
use super::task::Task;
use crate::evaluate::ConvexSet;
use crate::program::{Instance, Offer};
use crate::run::{Clock, map_each};
use crate::{Class, Contract, Objective};
use papu_model::Family;
use papu_model::tolerance::MINIMAX;

/// The oracles, each of which works on its own. Their number does not depend on the threads.
const ORACLES: usize = 8;
/// Nodes in a brief search.
const BRIEF_NODES: usize = 300;
/// Scenarios that one thread writes out in one go.
const WRITTEN_BATCH: usize = 256;
/// A lower ratio is left to the general engine: near 0, the limits on pay hardly depend on `OPT`.
const SMALL_RATIO: f64 = 0.01;

/// A lower bound for a family, with the scenarios that force it.
pub(super) type Bound = (Family, f64, Used);

/// No level above this is tried.
fn highest_level(task: &Task) -> f64 {
    if task.instance.objective == Objective::Ratio { -SMALL_RATIO } else { task.most_useful_pay() }
}

pub(super) struct MovingScenarios<'a> {
    instance: &'a Instance<'a>,
    set: &'a ConvexSet,
    oracles: Vec<Oracle<'a>>,
}

impl<'a> MovingScenarios<'a> {
    pub fn new(instance: &'a Instance<'a>, set: &'a ConvexSet, clock: &Clock) -> Self {
        Self { instance, set, oracles: vec![Oracle::new(instance, set, clock)] }
    }

    /// Makes the oracles give up once this clock has expired.
    pub fn watch(&mut self, clock: &Clock) {
        self.oracles.iter_mut().for_each(|oracle| oracle.watch(clock));
    }

    /// The best contract that is found below the task's cutoff, with its loss on the whole set, and
    /// the bounds that are proved. With `takes_any`, the first such contract ends the search.
    pub fn search(
        &mut self,
        task: &Task,
        family: Family,
        starts: Vec<Vec<f64>>,
        takes_any: bool,
    ) -> (Option<(Contract, f64)>, Vec<Bound>) {
        self.oracles.resize(ORACLES, self.oracles[0].clone());
        let mut menus = Menus::new(task, &mut self.oracles);
        let (own, best) = match family.class {
            Class::Menu => {
                let top = task.cutoff.min(highest_level(task));
                (None, menus.best(top, top == task.cutoff && !takes_any))
            }
            _ => {
                let nodes_left = if task.brief { BRIEF_NODES } else { usize::MAX };
                let (point, loss, proof) = (None, task.cutoff, None);
                let mut tree = Tree { menus, point, loss, proof, nodes_left, takes_any };
                tree.run(starts);
                menus = tree.menus;
                (tree.proof, tree.point.map(|point| (vec![point], tree.loss)))
            }
        };
        let relaxed = if task.space.is_complete() { Class::Menu.into() } else { family };
        let own = own.map(|(lower, used)| (family, lower, used));
        let bounds = [(relaxed, menus.lower, menus.witness)].into_iter().chain(own);
        let best = best.map(|(points, loss)| (super::menu::contract(task.space, &points), loss));
        (best, bounds.filter(|bound| bound.1 > task.lower).collect())
    }

    /// The witness of a bound that a task's search proved, in the user's units.
    pub fn witness(&self, task: &Task, (family, lower, used): Bound) -> Vec<Vec<f64>> {
        let used = witness::shortened(task, family, lower, used);
        let write = |batch: &[Arc<Scenario>]| {
            Vec::from_iter(batch.iter().map(|one| self.set.written_costs(&one.costs)))
        };
        map_each(used.list.chunks(WRITTEN_BATCH).collect(), true, write).concat()
    }

    /// Costs, in the user's units, at which a contract without lotteries has more loss than
    /// `level`.
    pub fn violated(&mut self, contract: &Contract, level: f64) -> Vec<Vec<f64>> {
        if self.instance.objective == Objective::Ratio && level > -SMALL_RATIO {
            return Vec::new();
        }
        let offer = Offer::new(self.instance, self.instance.technology(), contract);
        let pays = offer.rival_pays.as_ref().or(offer.top_pays.as_ref());
        let pays = pays.unwrap_or(&offer.draws[0].pays);
        let (query, oracle) = (Query::new(pays, level), &mut self.oracles[0]);
        let limits = (0..oracle.played).filter_map(|a| oracle.lowest(a, query, pays[a] - MINIMAX));
        limits.map(|limit| self.set.written_costs(&limit.scenario.costs)).collect()
    }

    /// Drops the items of a menu that it can do without at a level.
    pub fn pruned(&mut self, mut contract: Contract, level: f64) -> Contract {
        for item in (0..contract.menu.len()).rev() {
            let mut fewer = contract.clone();
            fewer.menu.remove(item);
            if !fewer.menu.is_empty() && self.violated(&fewer, level).is_empty() {
                contract = fewer;
            }
        }
        contract
    }
}
