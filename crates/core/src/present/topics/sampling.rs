//! Sampling error: the figure that allows for it, its distribution, and what more trials are worth.

use super::verdict::WHOLE_TABLE;
use crate::present::document::{
    AxisTitle, BarRow, Bars, Column, Document, Lines, Mark, Plot, Role, Series, Span,
};
use crate::present::number::{exact, exact_percent, grouped};
use crate::present::objective::{self, Words};
use crate::present::style::Style;
use crate::present::words;
use crate::{Distribution, Objective, Problem, Sampling};
use papu_solve::evaluate::{Simulation, covering_rank};
use papu_solve::study::sampling::{MORE_TRIALS, NARROWER_COSTS, Prospect};

/// The points of the distribution's curve.
const CURVE_POINTS: usize = 200;
/// The curve leaves out this share of the draws beyond the confidence, since a few extreme ones
/// would squeeze the rest into a corner.
const TAIL_LEFT_OUT: f64 = 0.1;

/// How many trials there are, such as "225 trials of each action".
fn trials(problem: &Problem) -> String {
    let rows = || problem.matrices().flat_map(|matrix| matrix.written());
    let total = |row: &Distribution| row.counts().map(|counts| counts.iter().sum::<f64>());
    let totals = Vec::from_iter(rows().filter_map(total));
    let is_judged = problem.judging().is_some_and(|judging| judging.has_counts());
    if totals.is_empty() {
        return "the judge's trials".into();
    }
    let least = totals.iter().copied().fold(f64::INFINITY, f64::min);
    let range = match totals.iter().copied().fold(0.0, f64::max) {
        1.0 => "1 trial".into(),
        most if most == least => format!("{} trials", exact(most)),
        most => format!("{} to {} trials", exact(least), exact(most)),
    };
    let which = if totals.len() < rows().count() { " that has counts" } else { "" };
    format!(
        "{range} of each action{which}{}",
        if is_judged { " and the judge's own trials" } else { "" }
    )
}

/// Whether time left so few draws that the figure is only the crude bound.
pub fn is_crude(figure: Sampling) -> bool {
    covering_rank(figure.draws, figure.confidence).is_none()
}

/// Says what kind of figure it is.
fn origin(figure: Sampling) -> String {
    match is_crude(figure) {
        true => "Time left too few draws for a simulation, so that figure is a crude one.".into(),
        false => format!(
            "That figure is statistical, from {} simulated draws.",
            grouped(&figure.draws.to_string())
        ),
    }
}

/// Opens with the figure that a contract was chosen for. A result alone has no `problem`.
pub fn headline(doc: &mut Document, style: &Style, problem: Option<&Problem>, figure: Sampling) {
    doc.say(objective::statistical(style, figure));
    doc.say_also(WHOLE_TABLE);
    let trials = problem.map_or("the counts".into(), trials);
    doc.say_next(format!("It allows for the sampling error in {trials}. {}", origin(figure)));
}

/// A paragraph with a contract's figure, if it has one, after its bounds at face value.
pub fn beside(doc: &mut Document, style: &Style, problem: Option<&Problem>, at: Option<Sampling>) {
    let Some(figure) = at else { return };
    let bound = objective::is_statistically(style, figure);
    doc.say(format!("{} Allowing for its error, {bound}. {}", sample(problem), origin(figure)));
}

fn sample(problem: Option<&Problem>) -> String {
    let trials = problem.map(|problem| format!(" of {}", trials(problem))).unwrap_or_default();
    format!("This takes the counts at face value, but they are a sample{trials}.")
}

/// The caution alone, if the problem has counts and a search ended before their error was measured.
pub fn unmeasured(doc: &mut Document, problem: &Problem) {
    if problem.has_counts() {
        doc.say(format!("{} Its error has not been measured.", sample(Some(problem))));
    }
}

/// The caution in short, with any figure that is sound.
pub fn in_brief(doc: &mut Document, style: &Style, problem: &Problem, figure: Option<Sampling>) {
    if problem.has_counts() {
        doc.say(format!("The counts are only a sample, of {}.", trials(problem)));
        doc.say_next(match figure.filter(|&figure| !is_crude(figure)) {
            Some(figure) => {
                format!("Allowing for that, {}.", objective::is_statistically(style, figure))
            }
            None => "These figures do not allow for its error.".into(),
        });
    }
}

/// The same as [`beside`] for a figure that was not asked for, with the way to allow for it.
pub fn unasked(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    figure: Sampling,
    lottery: bool,
) {
    if is_crude(figure) {
        doc.say(sample(Some(problem)));
        let way = style.hints.measure;
        doc.say_next(format!("A second was too short to measure its error; {way} does."));
    } else {
        beside(doc, style, Some(problem), Some(figure));
    }
    let kind = if lottery { ", without a lottery," } else { "" };
    let command =
        (style.hints.confidence)(Some(style.objective).filter(|&o| o != Objective::Regret));
    doc.say_next(format!("{command} chooses a contract{kind} that allows for it."));
}

/// The column of figures, which is empty if there are none.
pub fn column(style: &Style, figures: impl Iterator<Item = Option<Sampling>> + Clone) -> Column {
    let confidence = figures.clone().flatten().next().map_or(0.0, |figure| figure.confidence);
    let values = figures.map(|figure| figure.map(|figure| figure.value));
    style
        .reached_column("sampling", values)
        .titled(objective::at_confidence(style.words().column, confidence))
}

/// What that column means.
pub fn explain_column(doc: &mut Document, style: &Style, figure: Option<Sampling>) {
    let Some(figure) = figure else { return };
    doc.say_next(format!(
        "Those take the counts at face value. The {} allows for their sampling error: it is \
         statistical, and is what each class was searched for, by a local search.",
        objective::at_confidence(style.words().column, figure.confidence)
    ));
}

/// The distribution of a contract's value, which at face value is proved to be `reached`.
pub fn distribution(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    found: &Simulation,
    reached: f64,
) {
    let (figure, objective, words) = (&found.figure, style.objective, style.words());
    let mut losses = Vec::from_iter(found.values.iter().map(|&value| objective.value_at(value)));
    losses.sort_by(f64::total_cmp);
    doc.say(format!(
        "The chances were counted in {}, so the true ones differ a little.",
        trials(problem)
    ));
    if covering_rank(losses.len(), figure.confidence).is_none() {
        return doc.say_next("There was no time to simulate the difference.");
    }
    let (Some(face), Some(at)) = (style.plotted(reached), style.plotted(figure.value)) else {
        let bound = objective::is_statistically(style, *figure);
        return doc.say_next(format!("Allowing for that, {bound}."));
    };
    let worse = losses.iter().filter(|&&loss| loss > objective.value_at(reached)).count();
    doc.say_next(format!(
        "Of {} plausible sets of true chances, {} give the contract {} than the {} at face value.",
        grouped(&losses.len().to_string()),
        style.digits.percent(worse as f64 / losses.len() as f64),
        words.worse,
        objective::reaching(style, reached),
    ));
    let shown = 1.0 - TAIL_LEFT_OUT * (1.0 - figure.confidence);
    let point = |step: usize| {
        let share = shown * step as f64 / CURVE_POINTS as f64;
        let loss = losses[(share * (losses.len() - 1) as f64) as usize];
        Some((style.plotted(objective.value_at(loss))?, 100.0 * share))
    };
    let upright = [(face, 0.0), (face, 100.0)];
    let name = format!("{}: {}", exact_percent(figure.confidence), style.no_better(figure.value));
    let lines = Lines {
        x: style.value_axis(words.axis),
        y: AxisTitle::new(words.side.chance, Some("%".into())),
        series: vec![
            Series::line("with the counts at face value", Role::Reference, upright),
            Series::line(
                "recommended contract",
                Role::Chosen,
                (0..=CURVE_POINTS).filter_map(point),
            ),
        ],
        span: Some(Span { name, at, from: 0.0, to: 100.0 * figure.confidence }),
    };
    doc.chart(format!("How the {} varies with the true chances", words.noun), Plot::Lines(lines));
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
    let amount = |value: f64| objective::reaching(style, value);
    let trials = format!("{MORE_TRIALS} times the trials");
    let costs = format!("{} of the uncertainty about costs", exact_percent(NARROWER_COSTS));
    let name = |one: &Prospect| match (one.more_trials, one.narrower_costs) {
        (false, false) => "What you know now",
        (true, false) => &trials,
        (false, true) => &costs,
        (true, true) => "Both",
    };
    let (Words { noun, a_noun, .. }, kind) = (*style.words(), if lottery { " single" } else { "" });
    doc.say(format!(
        "The best{kind} contract found has {} confidence of {}.",
        objective::at_confidence(a_noun, confidence),
        amount(now.value)
    ));
    for one in all.iter().filter(|one| one.more_trials != one.narrower_costs) {
        doc.say_next(format!("With {} it would be {}.", name(one), amount(one.value)));
    }
    doc.say_next(
        "These figures are statistical, and suppose that new trials go as the old ones did.",
    );
    doc.say_each_next(objective::no_share(all.iter().map(|one| one.value)));
    let row = |one: &Prospect| {
        let role = if one.more_trials || one.narrower_costs { Role::Other } else { Role::Chosen };
        let marks = style.plotted(one.value).map(|x| Mark::Bar(role, x)).into_iter().collect();
        BarRow { name: name(one).into(), note: style.no_better(one.value), marks }
    };
    let bars = Bars {
        axis: style.value_axis(words::capitalized(&objective::at_confidence(noun, confidence))),
        rows: all.iter().map(row).collect(),
        legend: vec![
            (Mark::Bar(Role::Chosen, 0.0), "now"),
            (Mark::Bar(Role::Other, 0.0), "with more knowledge"),
        ],
    };
    doc.chart(
        format!("The {noun} with more trials, and with better known costs"),
        Plot::Bars(bars),
    );
}
