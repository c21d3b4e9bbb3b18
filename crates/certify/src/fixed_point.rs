//! Refutes every menu at once, by lowering the ceilings on pay until one is below the least pay.
//! It is the menus' own search, with each move written as a step.

use crate::ceilings::{Ceilings, Needs, Pass, Reason};
use crate::items::Items;
use crate::numbers::{ALL_DIGITS, whole};
use crate::writer::{Attempt, Writer, each_once};
use papu_lp::vector::falling;
use papu_lp::{Lp, Range, Verdict};
use papu_model::certificate::step::{Fall, Name, Step, Variable};
use papu_model::tolerance::{CEILING_SLACK, PROOF_TIE, STRATEGY_MARGIN};
use papu_verify::{Cell, Offers};

/// The passes between attempts to lower many ceilings at once.
const DESCEND_EVERY: usize = 6;
/// The most passes in all.
const MOST_PASSES: usize = 20_000;
/// A ceiling this far below the least pay need fall no farther.
const BELOW_LEAST: f64 = 0.01;
/// The program of a descent is dense, and has a variable for each ceiling.
const MOST_CEILINGS: usize = 2_500;
/// The least fall that is worth a step, in each stage. Small falls wait until no large one is left.
const LEAST_FALLS: [f64; 3] = [1e-4, 1e-7, PROOF_TIE];

/// Returns whether the case was refuted. If not, its ceilings are as low as they go.
pub fn refute(
    writer: &mut Writer,
    offers: &mut Offers,
    needs: &Needs,
    items: &Items,
) -> Attempt<bool> {
    let (approx, mut stage) = (needs.approx, 0);
    let mut ceilings = Ceilings::of(approx, &offers.cell);
    for pass in 1..MOST_PASSES {
        writer.check()?;
        let Some(&least) = LEAST_FALLS.get(stage) else { break };
        let mut moved = match ceilings.pass(writer, offers, needs, least)? {
            Pass::Refuted => return Ok(true),
            pass => pass == Pass::Moved,
        };
        if !moved {
            moved = by_items(writer, offers, &mut ceilings, (needs, items, least))?;
        }
        if moved && pass % DESCEND_EVERY == 0 {
            descend(writer, offers, &mut ceilings, needs);
        }
        if ceilings.refute(writer, offers, approx) {
            return Ok(true);
        }
        stage += usize::from(!moved);
    }
    Ok(false)
}

/// A bound on one pay that rises with the others: a constant, and weights on those.
struct Piece {
    action: usize,
    constant: f64,
    weights: Vec<(usize, f64)>,
}

impl Piece {
    fn of_lemma(action: usize, constant: f64, terms: &[(Variable, f64)]) -> Self {
        let pays = terms.iter().filter_map(|&(variable, weight)| match variable {
            Variable::Appeal(a) => Some((a, weight)),
            _ => None,
        });
        let own: f64 = pays.clone().filter(|term| term.0 == action).map(|term| -term.1).sum();
        let weights = pays.filter(|term| term.0 != action).map(|(a, weight)| (a, weight / own));
        Self { action, constant: constant / own, weights: weights.collect() }
    }

    fn at(&self, pays: &[f64]) -> f64 {
        self.weights.iter().fold(self.constant, |sum, &(a, weight)| sum + weight * pays[a])
    }

    /// Whether it is clearly below its action's ceiling.
    fn holds(&self, pays: &[f64]) -> bool {
        pays[self.action] - self.at(pays) > 0.25 * CEILING_SLACK * pays[self.action].abs().max(1.0)
    }
}

/// Lowers each ceiling that matters to the most that an item can pay. Returns whether any moved.
fn by_items(
    writer: &mut Writer,
    offers: &mut Offers,
    ceilings: &mut Ceilings,
    (needs, items, least): (&Needs, &Items, f64),
) -> Attempt<bool> {
    let mut moved = false;
    for a in needs.deciding(&offers.cell, &ceilings.pays) {
        let least = least * ceilings.pays[a].abs().max(1.0);
        let Some(row) = items.cut(writer, offers, &[a], (&ceilings.pays, least))? else { continue };
        let (piece, setting) = (Piece::of_lemma(a, row.constant, &row.terms), offers.cell.setting);
        let own = offers.lemmas.last().and_then(|exact| exact.terms.get(&Variable::Appeal(a)));
        let is_worthwhile = piece.at(&ceilings.pays) < ceilings.pays[a] - 0.5 * least;
        let Some(own) = own.filter(|_| is_worthwhile) else { continue };
        // The checker bounds the lemma's other pays by their ceilings.
        let sum = each_once([row.name.clone()]);
        let step = Step::Bound(-own, Variable::Appeal(a), Some(setting.decline(a)), sum);
        if writer.take(offers, &step).is_ok() {
            ceilings.lower(a, piece.at(&ceilings.pays), || Reason::Lemma(row));
            moved = true;
            if ceilings.pays[a] < items.approx.space.origin[a] {
                break;
            }
        }
    }
    Ok(moved)
}

/// Each ceiling's last reason as the greatest of some affine pieces, which is how the checker reads
/// it in a descent.
fn pieces(cell: &Cell, ceilings: &Ceilings, needs: &Needs) -> Vec<Piece> {
    let (approx, mut pieces) = (needs.approx, Vec::new());
    for (action, reason) in ceilings.reasons.iter().enumerate() {
        match *reason {
            None => {}
            Some(Reason::Lemma(ref row)) => {
                pieces.push(Piece::of_lemma(action, row.constant, &row.terms))
            }
            Some(Reason::Need(k)) => {
                let (one, harmless) = (&approx.choosers[k], needs.harmless(k, action));
                let is_out_of_reach = approx.margin > 0.0 && harmless < ceilings.pays[action];
                let (mut constant, margin) =
                    if is_out_of_reach { (harmless, approx.margin) } else { (f64::MIN, 0.0) };
                for a in cell.possible(k) {
                    let (other, extra) = (one.first + a, one.lead(action - one.first, a) - margin);
                    let most = needs.harmless(k, other);
                    if most < ceilings.pays[other] {
                        constant = constant.max(most + extra);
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

/// Lowers the ceilings as far as their last reasons allow together: strategy iteration.
fn descend(writer: &mut Writer, offers: &mut Offers, ceilings: &mut Ceilings, needs: &Needs) {
    let (pays, space) = (&ceilings.pays, &needs.approx.space);
    let pieces = pieces(&offers.cell, ceilings, needs);
    let mut moves = Vec::from_iter(ceilings.reasons.iter().map(Option::is_some));
    pieces.iter().filter(|piece| !piece.holds(pays)).for_each(|piece| moves[piece.action] = false);
    let moving = Vec::from_iter((0..pays.len()).filter(|&a| moves[a]));
    if moving.is_empty() || moving.len() > MOST_CEILINGS {
        return;
    }
    // The variables are how far each ceiling falls.
    let range = |&a: &usize| Range::new(0.0, (pays[a] - space.origin[a] + BELOW_LEAST).max(0.0));
    let mut lp = Lp::new(moving.iter().map(range).collect()).halted_by(writer.clock.halt());
    lp.set_cost(|cost| cost.fill(-1.0));
    let (mut waiting, mut lower) =
        (Vec::from_iter(pieces.iter().filter(|one| moves[one.action])), pays.clone());
    let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
        moving.iter().zip(lp.point()).for_each(|(&a, fall)| lower[a] = pays[a] - fall);
        waiting.sort_by_cached_key(|one| falling(one.at(&lower)));
        let (before, mut is_added) = (lp.rows(), vec![false; pays.len()]);
        let is_worst = |piece: &mut &Piece| {
            !piece.holds(&lower) && !std::mem::replace(&mut is_added[piece.action], true)
        };
        for piece in waiting.extract_if(.., is_worst) {
            let room = pays[piece.action] - piece.at(pays) - STRATEGY_MARGIN;
            lp.add_row(Range::at_most(room.max(0.0)), |row| {
                for (a, weight) in piece.weights.iter().copied().chain([(piece.action, -1.0)]) {
                    moving.binary_search(&a).into_iter().for_each(|column| row[column] -= weight);
                }
            });
        }
        lp.rows() > before
    });
    let amount = |pay: f64| whole(pay, space.unit, ALL_DIGITS);
    let fall = |&action: &usize| {
        let reason =
            match ceilings.reasons[action].as_ref().filter(|_| lower[action] < pays[action])? {
                Reason::Need(k) => Name::Need(*k),
                Reason::Lemma(row) => row.name.clone(),
            };
        Some(Fall { action, from: amount(pays[action]), to: amount(lower[action]), reason })
    };
    let falls = Vec::from_iter(moving.iter().filter_map(fall));
    let is_found = verdict == Verdict::Optimal && !falls.is_empty();
    if is_found && writer.take(offers, &Step::Descend(falls)).is_ok() {
        ceilings.pays = lower;
    }
}
