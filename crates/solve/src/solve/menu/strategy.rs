//! Strategy iteration, which replaces many small steps of the ceilings by one linear program.
//!
//! Choose a *strategy*: freeze the rule that last lowered each ceiling. Together they are a convex,
//! rising function `h`, and the pays `p` of any menu have `p ≤ h(p)`. If `h(x) < x` holds both at
//! the present ceilings and at a lower vector, it holds all along the segment between them. So
//! ceilings that slide down that segment never touch a menu's pays, and the lower vector bounds
//! every menu too. A linear program finds the lowest such vector.
//!
//! Gawlitza and Seidl, "Precise fixpoint computation through strategy iteration", ESOP 2007.

use crate::solve::task::Task;
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{CEILING_SLACK, STRATEGY_MARGIN};

/// A ceiling this far below 0 already shows that there is no menu, so it need fall no farther.
const BELOW_ZERO: f64 = 0.01;
/// With more ceilings than this the program is too large, since it is dense.
const MOST_CEILINGS: usize = 2_500;

/// The rule that last lowered a ceiling.
#[derive(Debug, Clone)]
pub(super) enum Reason {
    None,
    /// The action may offer this scenario no more than it may be left with.
    Scenario(usize),
    /// The action must be out of this scenario's reach, or else keep its loss within the level.
    Margin(usize),
    /// The action's pay is at most a constant plus a weighted sum of other pays, by the dual of its
    /// item's program.
    Dual(f64, Vec<(usize, f64)>),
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
        self.room(ceilings) > 0.25 * CEILING_SLACK * ceilings[self.action].abs().max(1.0)
    }
}

fn pieces(task: &Task, level: f64, reasons: &[Reason], ceilings: &[f64]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (action, reason) in reasons.iter().enumerate() {
        match reason {
            Reason::None => {}
            Reason::Dual(constant, weights) => {
                pieces.push(Piece { action, constant: *constant, weights: weights.clone() });
            }
            &(Reason::Scenario(k) | Reason::Margin(k)) => {
                let (agent, loss) = (task.scenarios.agent(k), task.loss(k));
                let harmless = |a: usize| loss.most_pay(task.rewards[a], level) + CEILING_SLACK;
                let (mut constant, margin) = match reason {
                    Reason::Margin(_) => (harmless(action), task.margin),
                    _ => (f64::MIN, 0.0),
                };
                let first = agent.first();
                for other in first..first + agent.costs.len() {
                    let extra = agent.required_lead(action - first, other - first) - margin;
                    if harmless(other) < ceilings[other] || matches!(reasons[other], Reason::None) {
                        constant = constant.max(harmless(other).min(ceilings[other]) + extra);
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
pub(super) fn lower_ceilings(task: &Task, level: f64, reasons: &[Reason], ceilings: &mut [f64]) {
    if ceilings.len() > MOST_CEILINGS {
        return;
    }
    let pieces = pieces(task, level, reasons, ceilings);
    let mut moves: Vec<bool> = reasons.iter().map(|r| !matches!(r, Reason::None)).collect();
    pieces
        .iter()
        .filter(|piece| !piece.holds(ceilings))
        .for_each(|piece| moves[piece.action] = false);
    // The variables are how far each ceiling falls.
    let range = |a: usize| Range::new(0.0, if moves[a] { ceilings[a] + BELOW_ZERO } else { 0.0 });
    let mut lp = Lp::new((0..ceilings.len()).map(range).collect()).halted_by(task.clock.halt());
    lp.set_cost(|cost| cost.fill(-1.0));
    let mut waiting: Vec<Option<&Piece>> =
        pieces.iter().filter(|piece| moves[piece.action]).map(Some).collect();
    let mut lower = ceilings.to_vec();
    let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
        lower = ceilings.iter().zip(lp.point()).map(|(top, fall)| top - fall).collect();
        let violated = take_most_violated(&mut waiting, &lower);
        for piece in &violated {
            lp.add_row(Range::at_most((piece.room(ceilings) - STRATEGY_MARGIN).max(0.0)), |row| {
                row[piece.action] = 1.0;
                piece.weights.iter().for_each(|&(a, y)| row[a] -= y);
            });
        }
        !violated.is_empty()
    });
    let sound =
        |piece: &Piece| lower[piece.action] == ceilings[piece.action] || piece.holds(&lower);
    if verdict == Verdict::Optimal && pieces.iter().all(sound) {
        ceilings.copy_from_slice(&lower);
    }
}

/// Takes from the waiting pieces, for each action, the one that the ceilings violate the most.
fn take_most_violated<'a>(waiting: &mut [Option<&'a Piece>], ceilings: &[f64]) -> Vec<&'a Piece> {
    let mut worst = vec![None::<(usize, f64)>; ceilings.len()];
    for (place, piece) in waiting.iter().enumerate() {
        if let Some(piece) = piece.filter(|piece| !piece.holds(ceilings)) {
            let (room, old) = (piece.room(ceilings), &mut worst[piece.action]);
            *old = old.filter(|old| old.1 <= room).or(Some((place, room)));
        }
    }
    worst.into_iter().filter_map(|worst| waiting[worst?.0].take()).collect()
}
