//! Menus of deterministic contracts: bisection on the loss, with no branching.
//!
//! A menu matters only through the most that any item pays for each action. Among the vectors of
//! such pays that keep every loss within a level there is a greatest, which [`fixed_point`] finds.
//! Where the scenarios differ in their probabilities, the same holds with a pay for each action of
//! each technology.

mod fixed_point;
mod item;
mod strategy;

pub(super) use self::fixed_point::Answer;
use self::fixed_point::FixedPoint;
use super::task::{Found, Proof, Solver, Task};
use crate::program::{Agent, FEW_TYPES, PaymentSpace};
use crate::{Class, Contract, Lottery, Objective};
use papu_model::tolerance::SEARCH_TIE;

/// A known lower bound is often the answer or near it, so the first level is only this share of the
/// gap above it.
const FIRST_REACH: f64 = 0.99;
/// Each next level is this many times as far above the lower bound, until halving is quicker.
const REACH_GROWTH: f64 = 8.0;

/// A menu's items, each as a point of the space.
type Items = Vec<Vec<f64>>;

/// The menu whose items are these points.
pub(super) fn contract(space: &PaymentSpace, points: &[Vec<f64>]) -> Contract {
    Contract::new(points.iter().map(|point| Lottery::certain(space.payments(point))).collect())
}

/// The point of each draw of a contract.
pub(super) fn points(space: &PaymentSpace, contract: &Contract) -> Items {
    contract.draws().map(|draw| space.point(&draw.payments)).collect()
}

pub(super) struct Bisection;

impl Solver for Bisection {
    fn search(&mut self, task: &Task) -> Found {
        let (proof, best) = bisect(task);
        let best = best.map(|(points, level)| (contract(task.space, &points), level));
        Found { best, proofs: vec![(Class::Menu.into(), proof)] }
    }
}

/// A lower bound for menus, and so for every single contract. With it come the items of the best
/// menu below the cutoff, and their loss.
pub(super) fn bisect(task: &Task) -> (Proof, Option<(Items, f64)>) {
    let unpaid = vec![0.0; task.instance.actions()];
    let at_origin = |k: usize| {
        let agent = Agent { margin: task.margin, ..task.scenarios.agent(k) };
        task.loss(k)
            .of(agent.respond(&unpaid, if task.margin > 0.0 { SEARCH_TIE } else { 0.0 }).1.profit)
    };
    let at_origin = task.scenarios.join((0..task.scenarios.len()).map(at_origin));
    let mut best = (at_origin <= task.cutoff).then(|| (vec![task.space.origin()], at_origin));
    let (mut low, mut high) = (task.lower, at_origin.min(task.cutoff));
    let (mut fixed_point, mut missed) = (FixedPoint::new(task), None);
    let gap = task.gap.max(SEARCH_TIE);
    let mut reach = FIRST_REACH * gap;
    while high - low > gap {
        let mut level = (low + reach).min(0.5 * (low + high));
        if task.instance.objective == Objective::Ratio {
            // The least payments may have no ratio at all, and vast levels are hard to test.
            level = level.min(if low < 0.0 { 0.0 } else { 2.0 * low + 1.0 });
        }
        reach = if task.lower > task.least_loss() { REACH_GROWTH * reach } else { f64::INFINITY };
        match fixed_point.test(level) {
            Answer::Met(items) => (high, best) = (level, Some((items, level))),
            Answer::Missed => (low, missed) = (level, Some(level)),
            Answer::Unknown => break,
        }
        task.progress.tell(low, f64::INFINITY);
    }
    let proof = |lower| Proof::new(lower, fixed_point.witness(lower), None);
    (missed.map_or(task.trivial_proof(), proof), best)
}

/// Whether menus are solved so quickly that they are worth solving as a relaxation.
pub(super) fn is_quick(task: &Task) -> bool {
    task.instance.technologies.len() <= FEW_TYPES
}

/// The most that a menu with a loss of at most `level` can pay for each action, unless there is no
/// such menu. With it come the scenarios that this rests on.
pub(super) fn ceilings(task: &Task, level: f64) -> (Option<Vec<f64>>, Vec<usize>) {
    // These must be true bounds, and the search of a space that is not convex may not finish.
    let space = task.space.relaxed();
    let task = Task { space: &space, ..*task };
    let mut fixed_point = FixedPoint::new(&task);
    fixed_point.fits_items = is_quick(&task);
    let missed = matches!(fixed_point.test(level), Answer::Missed);
    ((!missed).then(|| fixed_point.ceilings().to_vec()), fixed_point.take_used())
}

/// A fixed point that is found again and again, on other scenarios and from the last ceilings.
#[derive(Default)]
pub(super) struct Continued(Vec<item::Item>);

impl Continued {
    /// Lowers ceilings that hold at a level to the greatest fixed point below them. Every action
    /// has an item. With the answer come the scenarios that lowered any ceiling.
    pub fn lower(&mut self, task: &Task, level: f64, ceilings: &mut [f64]) -> (Answer, Vec<usize>) {
        let mut fixed_point = FixedPoint::continuing(task, ceilings, std::mem::take(&mut self.0));
        let (answer, used) = (fixed_point.test(level), fixed_point.take_used());
        ceilings.copy_from_slice(fixed_point.ceilings());
        self.0 = fixed_point.items;
        (answer, used)
    }
}

/// A few scenarios on which no menu meets a level, if none does on them all.
pub(super) fn witness(task: &Task, level: f64) -> Option<Vec<usize>> {
    let mut fixed_point = FixedPoint::new(task);
    matches!(fixed_point.test(level), Answer::Missed).then(|| fixed_point.witness(level))
}
