//! A jump over many small steps of the ceilings: strategy iteration.
//!
//! Freeze the rule that last lowered each ceiling. Each is then a convex, rising function `h` of
//! the ceilings. Take two vectors with `h(x) < x`, the present ceilings and a lower one. The same
//! holds all along the segment between them, so no menu, whose pays have `p ≤ h(p)`, can touch it:
//! the lower vector bounds every menu too. A linear program finds the lowest such vector.

use super::level::SLACK;
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::Task;

/// By how much the program keeps `h(x)` below `x`, which is more than its own error.
const MARGIN: f64 = 3e-11;

/// The rule that last lowered a ceiling.
#[derive(Debug, Clone)]
pub(super) enum Reason {
    None,
    /// The action may offer this scenario no more than it may be left with.
    Scenario(usize),
    /// The action's pay is at most a constant plus a weighted sum of other pays.
    Mix(f64, Vec<(usize, f64)>),
}

/// One affine piece of a frozen rule.
struct Piece {
    action: usize,
    constant: f64,
    weights: Vec<(usize, f64)>,
}

impl Piece {
    /// How far the action's ceiling is above the piece.
    fn room(&self, ceilings: &[f64]) -> f64 {
        let value = self.weights.iter().fold(self.constant, |sum, &(a, y)| sum + y * ceilings[a]);
        ceilings[self.action] - value
    }

    fn holds(&self, ceilings: &[f64]) -> bool {
        self.room(ceilings) > 0.25 * SLACK * ceilings[self.action].abs().max(1.0)
    }
}

fn pieces(task: &Task, level: f64, reasons: &[Reason], ceilings: &[f64]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (action, reason) in reasons.iter().enumerate() {
        match reason {
            Reason::None => {}
            Reason::Mix(constant, weights) => {
                pieces.push(Piece { action, constant: *constant, weights: weights.clone() });
            }
            &Reason::Scenario(k) => {
                let costs = task.scenarios.costs(k);
                let mut constant = f64::MIN;
                for (other, reward) in task.instance.rewards.iter().enumerate() {
                    let (most, extra) =
                        (reward + level - task.best(k) + SLACK, costs[action] - costs[other]);
                    if most < ceilings[other] || matches!(reasons[other], Reason::None) {
                        constant = constant.max(most.min(ceilings[other]) + extra);
                    } else {
                        pieces.push(Piece { action, constant: extra, weights: vec![(other, 1.0)] });
                    }
                }
                pieces.push(Piece { action, constant, weights: Vec::new() });
            }
        }
    }
    pieces
}

/// Lowers the ceilings as far as the frozen rules allow.
pub(super) fn jump(task: &Task, level: f64, reasons: &[Reason], ceilings: &mut [f64]) {
    let pieces = pieces(task, level, reasons, ceilings);
    let mut moves: Vec<bool> = reasons.iter().map(|r| !matches!(r, Reason::None)).collect();
    pieces
        .iter()
        .filter(|piece| !piece.holds(ceilings))
        .for_each(|piece| moves[piece.action] = false);
    // The variables are how far each ceiling falls, and it is enough to get below 0.
    let range = |a: usize| Range::new(0.0, if moves[a] { ceilings[a] + 0.01 } else { 0.0 });
    let mut lp = Lp::new((0..ceilings.len()).map(range).collect()).halted_by(task.clock.halt());
    lp.set_cost(|cost| cost.fill(-1.0));
    let mut waiting: Vec<Option<&Piece>> =
        pieces.iter().filter(|piece| moves[piece.action]).map(Some).collect();
    let mut lower = ceilings.to_vec();
    loop {
        if lp.solve() != Verdict::Optimal {
            return;
        }
        lower
            .iter_mut()
            .zip(&*ceilings)
            .zip(lp.point())
            .for_each(|((x, top), fall)| *x = top - fall);
        let (rows, mut worst) = (lp.rows(), vec![None::<(usize, f64)>; ceilings.len()]);
        for (place, piece) in waiting.iter().enumerate() {
            if let Some(piece) = piece.filter(|piece| !piece.holds(&lower)) {
                let (room, old) = (piece.room(&lower), &mut worst[piece.action]);
                *old = old.filter(|old| old.1 <= room).or(Some((place, room)));
            }
        }
        for piece in worst.into_iter().filter_map(|worst| waiting[worst?.0].take()) {
            lp.add_row(Range::at_most((piece.room(ceilings) - MARGIN).max(0.0)), |row| {
                row[piece.action] = 1.0;
                piece.weights.iter().for_each(|&(a, y)| row[a] -= y);
            });
        }
        if lp.rows() == rows {
            break;
        }
    }
    if pieces
        .iter()
        .all(|piece| lower[piece.action] == ceilings[piece.action] || piece.holds(&lower))
    {
        ceilings.copy_from_slice(&lower);
    }
}
