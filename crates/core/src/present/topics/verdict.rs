//! How good a contract is, and what is proved about it.

use super::{assurance, bounds, classes, sampling};
use crate::present::document::Document;
use crate::present::number::percent_up;
use crate::present::style::Style;
use crate::present::{objective, words};
use crate::{Evaluation, Method, Problem, Solution, Status, Value};

/// What every bound rests on.
pub const WHOLE_TABLE: &str = "It assumes that the table holds every method.";

/// Starts a paragraph with the bound that a solution was chosen for.
pub fn bound(doc: &mut Document, style: &Style, problem: Option<&Problem>, found: &Solution) {
    match found.sampling {
        Some(figure) => sampling::headline(doc, style, problem, figure),
        None => {
            doc.say(objective::proved(style, found.value.reached(style.objective)));
            doc.say_also(WHOLE_TABLE);
        }
    }
}

/// Continues the paragraph that gives a solution's bound: whether it is proved best, and its notes.
pub fn proof(doc: &mut Document, style: &Style, found: &Solution) {
    if let Some(allowed) = found.guarantee {
        doc.say_next(objective::guarantee(style, allowed));
    }
    match found.sampling {
        Some(_) => doc.say(claim_at_confidence(style, found)),
        None => doc.say_next(claim(style, found)),
    }
    if let Some(hint) = more_time(style, found.status) {
        doc.say_next(hint + ".");
    }
    notes(doc, &found.notes);
}

/// Continues a paragraph with a result's notes.
pub fn notes(doc: &mut Document, notes: &[String]) {
    notes.iter().for_each(|note| doc.say_next(words::sentence(note)));
}

/// The bounds on a given contract, and why they are apart if they are.
pub fn evaluation(style: &Style, found: &Evaluation) -> String {
    let bounds = objective::between(style, found.value);
    let ending = match found.status {
        // With every digit shown, the other bound tells something even when it is within the gap.
        Status::Optimal if style.digits.keeps_all() && found.value.width() > 0.0 => {
            return bounds;
        }
        Status::Optimal => return objective::proved(style, found.value.reached(style.objective)),
        Status::TimeLimit => "ran out of time",
        Status::Interrupted => "was interrupted",
        Status::Approximate => "can go no further",
        _ => unreachable!(),
    };
    let hint = more_time(style, found.status).map(|hint| format!(" ({hint})"));
    format!("{bounds} The search {ending}{}.", hint.unwrap_or_default())
}

fn more_time(style: &Style, status: Status) -> Option<String> {
    let setting = style.hints.time_limit.filter(|_| status == Status::TimeLimit)?;
    Some(format!("{setting} allows more"))
}

/// The contracts that a solution's bound is for, to follow "no".
fn rivals(style: &Style, found: &Solution) -> String {
    classes::sized_noun(found.family()) + &assurance::restriction(style, found.assure)
}

/// A contract that is chosen for a confidence is never proved best. Its bounds at face value are.
fn claim_at_confidence(style: &Style, found: &Solution) -> String {
    let cause = match found.status {
        Status::TimeLimit => " before time ran out",
        Status::Interrupted => " before it was interrupted",
        _ => "",
    };
    let beyond = objective::none_beyond(style, &rivals(style, found), found.value);
    let proved = objective::at_face_value(style, found.value.reached(style.objective), beyond);
    format!("Not proved best: this is the best that a local search found{cause}. {proved}")
}

/// Whether the contract is proved best, and what is proved if it is not.
fn claim(style: &Style, found: &Solution) -> String {
    let (value, rivals) = (found.value, &rivals(style, found));
    let bound = objective::none_beyond(style, rivals, value);
    let distance = |value: Value| {
        style.distance(value).map(|gap| match bounds::relative_gap(style, value) {
            Some(share) => objective::with_share(style, gap, &percent_up(share)),
            None => gap,
        })
    };
    // Beside both bounds, a distance is that between them as they are shown.
    let gap = distance(style.as_shown(value));
    let cause = match found.status {
        Status::Optimal => {
            let Some(gap) = gap.filter(|_| style.limit(value) != style.reached(value)) else {
                return format!("Proved best: no {}.", objective::none_better(style, rivals));
            };
            let bound = bound.map(|bound| format!(": no {bound}")).unwrap_or_default();
            return match bounds::prove_best(style, value) {
                true => format!(
                    "Proved best to within {}: no {rivals} is better by more.",
                    distance(value).unwrap_or(gap)
                ),
                false => format!("Within {gap} of the best{bound}."),
            };
        }
        Status::TimeLimit => "time ran out first".into(),
        Status::Interrupted => "the search was interrupted".into(),
        Status::Approximate if found.method == Method::Certified && found.family().is_limited() => {
            "the search stopped short of a proof".into()
        }
        Status::Approximate if found.method == Method::Certified => {
            "the search can go no further".into()
        }
        Status::Approximate => format!("the {} method does not aim to be", found.method),
        _ => unreachable!(),
    };
    let gap = gap.map(|gap| format!(", a gap of {gap}")).unwrap_or_default();
    match bound {
        Some(bound) => format!("Not proved best: {cause}. No {bound}{gap}."),
        None => format!("Not proved best: {cause}. A better {rivals} may exist."),
    }
}
