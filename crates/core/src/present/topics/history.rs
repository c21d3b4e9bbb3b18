//! A problem's history: what each period ruled out, and which costs are left.

use super::deal::tasks;
use super::payments::Outcomes;
use super::problem::{action_names, cost_ranges, scenario, show_actions};
use super::review::{self, named};
use crate::present::document::{Document, Table};
use crate::present::number::exact;
use crate::present::style::Style;
use crate::present::words;
use crate::{Contract, Period, Problem, Review, Seen};
use papu_model::costs::region::Region;
use papu_model::decimal;

/// The most scenarios, or intervals of a factor, that one sentence names.
const NAMED: usize = 6;
/// With more outcomes than this, a period's payments and counts are not spelled out.
const OUTCOMES_SPELLED: usize = 8;

/// What every figure for a problem with a history rests on.
pub fn note(problem: &Problem) -> Option<String> {
    let (all, narrowing) = (problem.history().len(), problem.narrowing()?);
    let periods = match (all - narrowing.left_out.len(), all) {
        (0, _) => {
            return Some("No period of the history is used, so the costs are as stated.".into());
        }
        (1, 1) => "the period".into(),
        (used, _) if used == all => format!("the {all} periods"),
        (used, _) => format!("{used} of the {all} periods"),
    };
    Some(format!(
        "The costs are narrowed to those that explain {periods} in the history. The bounds hold if \
         the tests of which actions fit were right, and the costs have not changed."
    ))
}

/// Each period with what it rules out by itself, and then what they leave together.
pub fn show(doc: &mut Document, style: &Style, problem: &Problem) {
    let Some(narrowing) = problem.narrowing() else { return };
    let stated = &problem.clone().with_last(0);
    for (place, period) in problem.history().iter().enumerate() {
        doc.say(format!(
            "{} {}",
            words::capitalized(&problem.period_title(place)),
            events(style, period, problem.paid()[0].kind())
        ));
        let Some(found) = alone(stated, period) else { continue };
        doc.say_each_next((!period.declined).then(|| match found.fits.is_empty() {
            true => "No action fits that.".into(),
            false => format!("That fits {}.", named(&found.fits, words::either)),
        }));
        match narrowing.left_out.contains(&place) {
            true => doc.say_also("The period is left out."),
            false => doc.say_next(ruled_out(stated, period, &found)),
        }
    }
    doc.say_each(note(problem));
    remaining(doc, style, problem);
}

/// The latest period's outcomes beside those that were expected.
pub fn chart(doc: &mut Document, problem: &Problem) {
    let Some((latest, earlier)) = problem.history().split_last() else { return };
    let before = problem.clone().with_history(earlier.to_vec()).ok();
    if let Some(found) =
        before.and_then(|before| alone(&before, latest)).filter(|one| !one.declined)
    {
        let outcomes = Outcomes::of(&problem.as_in(latest));
        doc.say(format!(
            "The {}s of the latest period, beside those of the actions that were expected:",
            outcomes.noun
        ));
        review::chart(doc, &outcomes, &found);
    }
}

/// A period's review against a problem.
fn alone(problem: &Problem, period: &Period) -> Option<Review> {
    let seen = period.counts.clone().map_or_else(Seen::declined, Seen::counts);
    papu_model::history::review(
        &problem.as_in(period),
        &Contract::deterministic(period.payments.clone()),
        &seen,
    )
    .ok()
}

fn events(style: &Style, period: &Period, noun: &str) -> String {
    let spelled = |all: &[f64]| {
        let each = Vec::from_iter(all.iter().map(|&value| exact(value)));
        (all.len() <= OUTCOMES_SPELLED).then(|| words::joined(each))
    };
    let paid = spelled(&period.payments)
        .map_or("payments".into(), |paid| format!("{}{}", paid, style.unit_suffix()));
    let Some(counts) = &period.counts else {
        return format!("offered {paid}, and the agent declined.");
    };
    let seen = spelled(counts).map(|seen| format!(", whose {noun}s came {seen} times"));
    format!(
        "offered {paid} for {}{}.",
        tasks(counts.iter().sum::<f64>() as u64),
        seen.unwrap_or_default()
    )
}

fn ruled_out(stated: &Problem, period: &Period, found: &Review) -> String {
    const NOTHING: &str = "It rules out no costs.";
    if let Some(set) = stated.costs().listed() {
        let own = stated.clone().with_period(period.clone()).ok();
        let kept = own.as_ref().and_then(Problem::narrowing).map_or(&[][..], |own| &own.places);
        let gone =
            Vec::from_iter((0..set.scenarios.len()).filter(|k| kept.binary_search(k).is_err()));
        return match gone.len() {
            0 => NOTHING.into(),
            1..=NAMED => format!(
                "It rules out {}.",
                words::joined(gone.iter().map(|&k| scenario(set, k)).collect())
            ),
            count => format!("It rules out {count} of the {} scenarios.", set.scenarios.len()),
        };
    }
    let others =
        Vec::from_iter(found.expected.iter().filter(|name| !found.fits.contains(name)).cloned());
    let chosen = (!others.is_empty()).then(|| format!("chosen {}", named(&others, words::either)));
    let declined = (found.may_decline && !period.declined).then(|| "declined".into());
    match words::either(declined.into_iter().chain(chosen).collect()) {
        choices if choices.is_empty() => NOTHING.into(),
        choices => format!("It rules out the costs at which the agent would have {choices}."),
    }
}

/// The scenarios, the factors or the ranges that are left.
fn remaining(doc: &mut Document, style: &Style, problem: &Problem) {
    let Some(narrowing) = problem.narrowing() else { return };
    let cost = |amount: f64| style.digits.cost(amount);
    match (problem.costs().listed(), &narrowing.region) {
        (Some(set), _) => doc.say_next(match narrowing.places.len() {
            ..=NAMED => format!(
                "What is left: {}.",
                words::joined(narrowing.places.iter().map(|&k| scenario(set, k)).collect())
            ),
            count => format!("Of the {} scenarios, {count} are left.", set.scenarios.len()),
        }),
        (_, Some(region)) if region.base.is_some() => {
            let mut all = Vec::from_iter(region.parts().iter().map(|part| &part.ranges[0]));
            all.sort();
            let span = |(low, high): &&_| {
                format!("from {} to {}", cost(decimal::nearest(low)), cost(decimal::nearest(high)))
            };
            let more =
                (all.len() > NAMED).then(|| format!("in {} more intervals", all.len() - NAMED));
            let spans = all.iter().take(NAMED).map(span).chain(more).collect();
            doc.say_next(format!("The factor is now {}.", words::either(spans)));
        }
        (_, Some(region)) => ranges(doc, style, problem, region),
        _ => {}
    }
}

fn ranges(doc: &mut Document, style: &Style, problem: &Problem, region: &Region) {
    let (cost, names) = (|amount: f64| style.digits.cost(amount), problem.actions());
    let between = |cut: &&papu_model::costs::region::Cut| cut.action.max(cut.other) < names.len();
    let cuts = Vec::from_iter(region.cuts.iter().filter(between));
    for cut in cuts.iter().take(NAMED) {
        let [own, other] = [cut.action, cut.other].map(|a| words::quoted(&names[a].name));
        doc.say_next(match decimal::nearest(&cut.at_most) {
            most if most < 0.0 => {
                format!("{own} costs at least {} less than {other}.", style.amount(cost(-most)))
            }
            most => format!("{own} costs at most {} more than {other}.", style.amount(cost(most))),
        });
    }
    doc.say_each_next(
        (cuts.len() > NAMED).then(|| format!("{} more such limits hold.", cuts.len() - NAMED)),
    );
    doc.say_each_next((!region.pieces.is_empty()).then(|| {
        format!("Several actions fit, so the costs are in one of {} pieces, each with limits of its own.", region.pieces.len())
    }));
    let (before, now) = (problem.costs().kind().extent(), problem.extent());
    let changed = Vec::from_iter(
        (0..names.len()).filter(|&a| before.0[a] < now.0[a] || now.1[a] < before.1[a]),
    );
    if !changed.is_empty() {
        let columns = [
            cost_ranges(&before, ["low", "high"], cost),
            cost_ranges(&now, ["now low", "now high"], cost),
        ];
        let table = Table::new(
            [action_names(style, problem)].into_iter().chain(columns.into_iter().flatten()),
        );
        show_actions(doc, style, table.pick(&changed), changed.len(), None);
    }
}
