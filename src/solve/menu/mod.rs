//! Menus of deterministic contracts: bisection on the regret, with no branching.
//!
//! A menu matters only through the most that any item pays for each action. Among the vectors of
//! such pays that keep every regret within a level there is a greatest, which [`level`] finds.

mod item;
mod jump;
mod level;

use self::level::{Answer, Levels};
use super::task::{Engine, Found, NEAR, Proof, Task};
use crate::evaluate::best_response;
use crate::{Class, Contract, Lottery};

/// A menu's items, each as a point of the space.
type Items = Vec<Vec<f64>>;

#[derive(Default)]
pub(super) struct Menus;

impl Engine for Menus {
    fn search(&mut self, task: &Task) -> Found {
        let (proof, best) = bisect(task);
        let best = best.map(|(points, level)| {
            let item = |point: &Vec<f64>| Lottery::certain(task.space.payments(point));
            (Contract::new(points.iter().map(item).collect()), level)
        });
        Found { best, proofs: vec![(Class::Menu, proof)] }
    }
}

/// A lower bound for menus, and so for every single contract. With it come the items of the best
/// menu below the ceiling, and their regret.
pub(super) fn bisect(task: &Task) -> (Proof, Option<(Items, f64)>) {
    let (instance, scenarios) = (task.instance, task.scenarios);
    let nothing = vec![0.0; instance.actions()];
    let unpaid = |k: usize| {
        task.best(k)
            - best_response(&instance.rewards, &nothing, scenarios.costs(k), 0.0).1.principal
    };
    let unpaid = (0..scenarios.len()).map(unpaid).fold(0.0, f64::max);
    let mut best =
        (unpaid <= task.ceiling).then(|| (vec![vec![0.0; task.space.dimension()]], unpaid));
    let (mut low, mut high) = (task.floor, unpaid.min(task.ceiling));
    let (mut levels, mut proof) = (Levels::new(task), Proof::default());
    let (gap, mut reach) = (task.gap.max(NEAR), 0.99 * task.gap.max(NEAR));
    while high - low > gap {
        // A known floor is often the answer or near it, so the first levels rise from there.
        let level = (low + reach).min(0.5 * (low + high));
        reach = if task.floor > 0.0 { 8.0 * reach } else { f64::INFINITY };
        match levels.test(level) {
            Answer::Met(items) => (high, best) = (level, Some((items, level))),
            Answer::Missed => (low, proof.lower) = (level, level),
            Answer::Unknown => break,
        }
        task.watch.tell(low, f64::INFINITY);
    }
    if proof.lower > 0.0 {
        proof.scenarios = levels.witness(proof.lower);
    }
    (proof, best)
}

/// The most that a menu with a regret of at most `level` can pay for each action, unless there is no
/// such menu. With it come the scenarios that this rests on.
pub(super) fn ceilings(task: &Task, level: f64) -> (Option<Vec<f64>>, Vec<usize>) {
    // Whole steps would make the ceilings depend on a search that may not finish.
    let mut space = task.space.clone();
    space.steps = None;
    let task = Task { space: &space, ..*task };
    let mut levels = Levels::new(&task);
    let missed = matches!(levels.test(level), Answer::Missed);
    ((!missed).then(|| levels.ceilings().to_vec()), levels.take_used())
}
