//! The questions that the search for a goal asks.

use std::collections::BTreeMap;

use crate::approximate::RealSetting;
use crate::staircase::Limits;
use papu_lp::vector::{falling, rising};
use papu_model::certificate::step::Question;
use papu_verify::{Cell, Edge};

/// An action scores `(FAR_AWAY + ramp) × rise` toward a split, where `rise` is how much more it
/// would gain than the action that is taken, and `ramp` is the share of that which the relaxation
/// counts. So it scores something even where the point is far from its stair.
const FAR_AWAY: f64 = 0.4;
/// For an action that would gain less, `rise` is this share of the difference.
const STEP_DOWN: f64 = 0.05;

/// The question whether the appeal of `a` is above that of `b` by at least `lead`, unless the cell
/// has the answer.
pub fn whether(cell: &Cell, a: usize, b: usize, (lead, shift): Edge) -> Option<Question> {
    let is_open = cell.limit(a, b).is_none_or(|most| *most >= (lead.clone(), shift))
        && cell.limit(b, a).is_none_or(|most| *most > (-&lead, -shift));
    is_open
        .then(|| if shift > 0 { Question::Above(a, b, lead) } else { Question::Above(b, a, -lead) })
}

/// The question whether a chooser may take `a` rather than `b`.
pub fn whether_beats(cell: &Cell, r: usize, a: usize, b: usize) -> Option<Question> {
    let first = cell.setting.choosers[r].first;
    whether(cell, first + a, first + b, cell.setting.lead(r, a, b))
}

/// The question whether `other` is out of the reach of a scenario whose best action is `best`.
pub fn whether_out_of_reach(
    approx: &RealSetting,
    cell: &Cell,
    k: usize,
    (best, other): (usize, usize),
) -> Option<Question> {
    let one = &cell.setting.choosers[k];
    let edge = &one.offsets[other] - &one.offsets[best] + &approx.exact_margin;
    whether(cell, one.first + best, one.first + other, (edge, 0))
}

/// A place to split the difference of a pair of actions, and how much that may gain.
struct Place {
    at: f64,
    score: f64,
    chooser: usize,
    actions: (usize, usize),
    /// Whether it is the edge of a scenario's margin, and not a tie.
    is_margin: bool,
}

/// A question that cuts off much of what a relaxation overstates at these appeals. It is about the
/// pair of actions whose places score the most in all, at the weighted median of those places.
pub fn split(
    approx: &RealSetting,
    cell: &Cell,
    gains: &[(usize, f64)],
    limits: &Limits,
    appeals: &[f64],
) -> Option<Question> {
    let mut pairs = BTreeMap::<(usize, usize), Vec<Place>>::new();
    for &(r, weight) in gains {
        let is_settled = cell.settled(r).is_some();
        if is_settled && (approx.margin == 0.0 || !approx.is_for_class) {
            continue;
        }
        let (one, response) = (&approx.choosers[r], approx.respond(cell, r, appeals));
        let mut add = |(a, b): (usize, usize), lead: f64, score: f64, is_margin: bool| {
            let at = if a < b { lead } else { -lead };
            let place = Place { at, score, chooser: r, actions: (a, b), is_margin };
            pairs.entry((one.first + a.min(b), one.first + a.max(b))).or_default().push(place);
        };
        let best = response.best;
        if approx.is_for_class && is_settled && response.taken != best {
            let harm = one.heights[best] - response.utility - response.gain;
            let edge = one.lead(best, response.taken) + approx.margin;
            add((best, response.taken), edge, weight * harm, true);
        }
        for a in cell.possible(r).filter(|&a| a != best) {
            let taken = if approx.is_for_class { best } else { response.taken };
            let rise = one.heights[a] - one.heights[taken];
            let nearness = FAR_AWAY + limits.ramp(one, (a, best), appeals);
            let score = weight * nearness * rise.max(-STEP_DOWN * rise);
            if one.reach == 0.0 || rise > 0.0 {
                add((a, best), one.lead(a, best), score, false);
            }
        }
    }
    let total = |places: &Vec<Place>| places.iter().map(|place| place.score).sum::<f64>();
    let mut pairs = Vec::from_iter(pairs.into_values().map(|places| (total(&places), places)));
    pairs.sort_by_cached_key(|one| falling(one.0));
    pairs.into_iter().find_map(|(total, mut places)| {
        places.sort_by_cached_key(|one| rising(one.at));
        let mut before = 0.0;
        let middle = places.iter().position(|place| {
            before += place.score;
            before >= 0.5 * total
        });
        let (early, late) = places.split_at(middle.unwrap_or(0));
        late.iter().chain(early.iter().rev()).find_map(|place| match place.is_margin {
            true => whether_out_of_reach(approx, cell, place.chooser, place.actions),
            false => whether_beats(cell, place.chooser, place.actions.0, place.actions.1),
        })
    })
}
