//! The questions that the search for a goal asks.

use std::collections::BTreeMap;

use dashu::integer::IBig;

use super::shadow::Shadow;
use super::staircase::Limits;
use papu_model::certificate::step::Question;
use papu_verify::cell::Cell;
use papu_verify::row::Edge;

/// A step down counts this much toward a split, beside a step up.
const STEP_DOWN: f64 = 0.05;
/// An action counts this much toward a split even if the point is far from it.
const FAR_AWAY: f64 = 0.4;

/// The question whether the appeal of `a` is above that of `b` by at least `lead`, unless the cell
/// has the answer.
pub(super) fn whether(cell: &Cell, a: usize, b: usize, (lead, shift): Edge) -> Option<Question> {
    let is_open = cell.limit(a, b).is_none_or(|most| *most >= (lead.clone(), shift))
        && cell.limit(b, a).is_none_or(|most| *most > (-&lead, -shift));
    is_open
        .then(|| if shift > 0 { Question::Above(a, b, lead) } else { Question::Above(b, a, -lead) })
}

/// The question whether a chooser may take `a` rather than `b`.
pub(super) fn whether_beats(cell: &Cell, r: usize, a: usize, b: usize) -> Option<Question> {
    let first = cell.setting.choosers[r].first;
    whether(cell, first + a, first + b, cell.setting.lead(r, a, b))
}

/// The question whether `other` is out of the reach of a scenario whose best action is `best`.
pub(super) fn whether_deters(
    cell: &Cell,
    margin: &IBig,
    k: usize,
    (best, other): (usize, usize),
) -> Option<Question> {
    let one = &cell.setting.choosers[k];
    let edge = &one.offsets[other] - &one.offsets[best] + margin;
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

/// The split that does the most about what a relaxation overstates at these appeals. It is in the
/// pair of actions with the most to gain, at the middle of its places by their scores.
pub(super) fn split(
    (shadow, cell, margin): (&Shadow, &Cell, &IBig),
    gains: &[(usize, f64)],
    limits: &Limits,
    appeals: &[f64],
) -> Option<Question> {
    let mut pairs = BTreeMap::<(usize, usize), Vec<Place>>::new();
    for &(r, weight) in gains {
        let is_settled = cell.settled(r).is_some();
        if is_settled && (shadow.margin == 0.0 || !shadow.is_for_class) {
            continue;
        }
        let (one, response) = (&shadow.choosers[r], shadow.respond(cell, r, appeals));
        let mut add = |(a, b): (usize, usize), lead: f64, score: f64, is_margin: bool| {
            let place = Place {
                at: if a < b { lead } else { -lead },
                score,
                chooser: r,
                actions: (a, b),
                is_margin,
            };
            pairs.entry((one.first + a.min(b), one.first + a.max(b))).or_default().push(place);
        };
        let best = response.best;
        if shadow.is_for_class && is_settled && response.taken != best {
            let harm = one.heights[best] - response.utility - response.gain;
            add(
                (best, response.taken),
                one.lead(best, response.taken) + shadow.margin,
                weight * harm,
                true,
            );
        }
        for a in cell.possible(r).filter(|&a| a != best) {
            let taken = if shadow.is_for_class { best } else { response.taken };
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
    pairs.sort_by(|one, other| other.0.total_cmp(&one.0));
    pairs.into_iter().find_map(|(total, mut places)| {
        places.sort_by(|one, other| one.at.total_cmp(&other.at));
        let mut before = 0.0;
        let middle = places.iter().position(|place| {
            before += place.score;
            before >= 0.5 * total
        });
        let (early, late) = places.split_at(middle.unwrap_or(0));
        late.iter().chain(early.iter().rev()).find_map(|place| match place.is_margin {
            true => whether_deters(cell, margin, place.chooser, place.actions),
            false => whether_beats(cell, place.chooser, place.actions.0, place.actions.1),
        })
    })
}
