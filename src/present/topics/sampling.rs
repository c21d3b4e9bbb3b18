//! Sampling error: the figure that allows for it, its distribution, and what more trials are worth.

use crate::evaluate::{Simulation, covering_rank};
use crate::present::document::{
    AxisTitle, BarRow, Bars, Column, Document, Lines, Mark, Plot, Role, Series, Span,
};
use crate::present::number::{exact, exact_percent};
use crate::present::style::Style;
use crate::present::{objective, words};
use crate::study::sampling::{MORE_TRIALS, NARROWER_COSTS, Prospect};
use crate::{Problem, Sampling};

/// The points of the distribution's curve, and the share of the draws beyond the confidence that it
/// leaves out. A few extreme draws would squeeze the rest into a corner.
const CURVE_POINTS: usize = 200;
const TAIL_LEFT_OUT: f64 = 0.1;

/// How many trials there are, such as "225 trials of each action".
fn trials(problem: &Problem) -> String {
    let counted = problem.actions().iter().filter_map(|action| action.counts());
    let totals = Vec::from_iter(counted.map(|counts| counts.iter().sum::<f64>()));
    let least = totals.iter().copied().fold(f64::INFINITY, f64::min);
    let range = match totals.iter().copied().fold(0.0, f64::max) {
        1.0 => "1 trial".into(),
        most if most == least => format!("{} trials", exact(most)),
        most => format!("{} to {} trials", exact(least), exact(most)),
    };
    let which = if totals.len() < problem.actions().len() { " that has counts" } else { "" };
    format!("{range} of each action{which}")
}

/// Whether time left so few draws that the figure is only the crude bound.
fn is_crude(figure: Sampling) -> bool {
    covering_rank(figure.draws, figure.confidence).is_none()
}

/// Says what kind of figure it is.
fn origin(figure: Sampling) -> String {
    match is_crude(figure) {
        true => "Time left too few draws for a simulation, so that figure is a crude one.".into(),
        false => format!("That figure is statistical, from {} simulated draws.", figure.draws),
    }
}

/// Opens with the figure that a contract was chosen for. A result alone has no `problem`.
pub fn headline(doc: &mut Document, style: &Style, problem: Option<&Problem>, figure: Sampling) {
    doc.say(objective::at_most_with_confidence(style, figure));
    let trials = problem.map_or("the counts".into(), trials);
    doc.say_next(format!("It allows for the sampling error in {trials}. {}", origin(figure)));
}

/// A paragraph with a contract's figure, after its bounds at face value.
pub fn beside(doc: &mut Document, style: &Style, problem: Option<&Problem>, figure: Sampling) {
    let bound = objective::is_at_most_with_confidence(style, figure);
    doc.say(format!("{} Allowing for its error, {bound}. {}", sample(problem), origin(figure)));
}

fn sample(problem: Option<&Problem>) -> String {
    let trials = problem.map(|problem| format!(" of {}", trials(problem))).unwrap_or_default();
    format!("This takes the counts at face value, but they are a sample{trials}.")
}

/// The same for a figure that was not asked for, with the way to allow for it.
pub fn unasked(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    figure: Sampling,
    lottery: bool,
) {
    let confidence = exact(figure.confidence);
    if is_crude(figure) {
        doc.say(sample(Some(problem)));
        doc.say_next(format!(
            "A second was too short to measure its error; `papu evaluate --confidence \
             {confidence}` does."
        ));
    } else {
        beside(doc, style, Some(problem), figure);
    }
    let kind = if lottery { ", without a lottery," } else { "" };
    let command = style.hints.confidence;
    doc.say_next(format!("{command} chooses a contract{kind} that allows for it."));
}

/// The column of figures, which is empty if there are none.
pub fn column(style: &Style, figures: impl Iterator<Item = Option<Sampling>> + Clone) -> Column {
    let confidence = figures.clone().flatten().next().map_or(0.0, |figure| figure.confidence);
    let values = figures.map(|figure| figure.map(|figure| figure.value));
    Column::numbers("sampling", values, |x| style.digits.up(x))
        .titled(objective::at_confidence(confidence))
}

/// What that column means.
pub fn explain_column(doc: &mut Document, figure: Option<Sampling>) {
    let Some(figure) = figure else { return };
    doc.say_next(format!(
        "Those take the counts at face value. The {} allows for their sampling error: it is \
         statistical, and is what each class was searched for, by a local search.",
        objective::at_confidence(figure.confidence)
    ));
}

/// The distribution of a contract's loss, whose bound at face value is `upper`.
pub fn distribution(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    found: &Simulation,
    upper: f64,
) {
    let Simulation { figure, losses, .. } = found;
    doc.say(format!(
        "The chances were counted in {}, so the true ones differ a little.",
        trials(problem)
    ));
    if covering_rank(losses.len(), figure.confidence).is_none() {
        return doc.say_next("There was no time to simulate the difference.");
    }
    let above = losses.iter().filter(|&&loss| loss > upper).count() as f64 / losses.len() as f64;
    doc.say_next(format!(
        "Of {} plausible sets of true chances, {} give the contract more {} than the {} at face \
         value.",
        losses.len(),
        style.digits.percent(above),
        objective::LOSS,
        style.amount(style.digits.up(upper)),
    ));
    let shown = 1.0 - TAIL_LEFT_OUT * (1.0 - figure.confidence);
    let point = |step: usize| {
        let share = shown * step as f64 / CURVE_POINTS as f64;
        (losses[(share * (losses.len() - 1) as f64) as usize], 100.0 * share)
    };
    let series = |name, role, points| Series { name, role, points, dotted: false };
    let lines = Lines {
        x: AxisTitle::new(objective::COMPARISON_AXIS, Some(style.axis_unit())),
        y: AxisTitle::new("Chance of no more than this", Some("%".into())),
        series: vec![
            series(
                "with the counts at face value",
                Role::Reference,
                vec![(upper, 0.0), (upper, 100.0)],
            ),
            series("recommended contract", Role::Chosen, (0..=CURVE_POINTS).map(point).collect()),
        ],
        span: Some(Span {
            name: format!(
                "{}: {}",
                exact_percent(figure.confidence),
                style.digits.up(figure.value)
            ),
            at: figure.value,
            from: 0.0,
            to: 100.0 * figure.confidence,
        }),
    };
    doc.chart(objective::DISTRIBUTION_CHART, Plot::Lines(lines));
}

/// What more trials would be worth, beside what better knowledge of the costs would.
pub fn prospects(
    doc: &mut Document,
    style: &Style,
    all: &[Prospect],
    confidence: f64,
    lottery: bool,
) {
    let [now, _, ..] = all else { return };
    let amount = |value: f64| style.amount(style.digits.up(value));
    let trials = format!("{MORE_TRIALS} times the trials");
    let costs = format!("{} of the uncertainty about costs", exact_percent(NARROWER_COSTS));
    let name = |one: &Prospect| match (one.more_trials, one.narrower_costs) {
        (false, false) => "What you know now",
        (true, false) => &trials,
        (false, true) => &costs,
        (true, true) => "Both",
    };
    let (measure, kind) =
        (objective::at_confidence(confidence), if lottery { " single" } else { "" });
    doc.say(format!(
        "The best{kind} contract found has a {measure} confidence of {}.",
        amount(now.value)
    ));
    for one in all.iter().filter(|one| one.more_trials != one.narrower_costs) {
        doc.say_next(format!("With {} it would be {}.", name(one), amount(one.value)));
    }
    doc.say_next(
        "These figures are statistical, and suppose that new trials go as the old ones did.",
    );
    if all.iter().any(|one| !one.complete) {
        doc.say_next("Time cut some of their searches short, so they may be too high.");
    }
    let row = |one: &Prospect| BarRow {
        name: name(one).into(),
        note: style.digits.up(one.value),
        marks: vec![Mark::Bar(
            if one.more_trials || one.narrower_costs { Role::Other } else { Role::Chosen },
            one.value,
        )],
    };
    let bars = Bars {
        axis: AxisTitle::new(words::capitalized(&measure), Some(style.axis_unit())),
        rows: all.iter().map(row).collect(),
        legend: vec![
            (Mark::Bar(Role::Chosen, 0.0), "now"),
            (Mark::Bar(Role::Other, 0.0), "with more knowledge"),
        ],
    };
    doc.chart(objective::PROSPECTS_CHART, Plot::Bars(bars));
}
