//! What the contract earns as the costs vary, beside the contract for the central guess.

use super::worst_case;
use crate::present::document::{
    AxisTitle, BarRow, Bars, Document, Lines, Mark, Plot, Role, Series, Span,
};
use crate::present::style::Style;
use crate::present::words;
use crate::{CostSet, FiniteCosts, Problem, WorstCase};
use papu_solve::study::earnings::{Earnings, Line, Sample};

/// Up to this many scenarios each get a row with their name.
const SCENARIOS_NAMED: usize = 12;
/// The most characters of an action's name in the title of an axis.
const LONGEST_AXIS_NAME: usize = 22;
const LABEL: &str = "What each contract earns, against the best possible";
const BEST: &str = "best possible, if you knew the costs";
const CHOSEN: &str = "recommended contract";
const GUESS: &str = "contract that trusts the middle costs";

/// Says what earnings are, and gives those of the worst case.
pub fn introduce(doc: &mut Document, style: &Style, worst: &WorstCase) {
    doc.say("Earnings are the average reward less the average payment.");
    doc.say_next(worst_case::earnings(style, worst));
}

/// The charts, given the worst cases of the chosen contract and of the one for the central guess.
pub fn charts(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    earnings: &Earnings,
    [worst, worst_of_guess]: [&WorstCase; 2],
) {
    match (earnings, problem.costs()) {
        (Earnings::Lines(_, lines), _) => {
            for line in lines {
                along(
                    doc,
                    style,
                    problem,
                    line,
                    if line.of_guess { worst_of_guess } else { worst },
                );
            }
        }
        (Earnings::Scenarios(samples), CostSet::Finite(set)) => {
            let left = problem.narrowed().costs().listed().unwrap_or(set).scenarios.len();
            if left <= SCENARIOS_NAMED {
                named_scenarios(doc, style, problem, samples, worst);
            } else {
                ranked_scenarios(doc, style, (set, left), samples, worst);
            }
        }
        (Earnings::Scenarios(samples), _) => named_scenarios(doc, style, problem, samples, worst),
    }
}

fn along(doc: &mut Document, style: &Style, problem: &Problem, line: &Line, worst: &WorstCase) {
    let name = &problem.actions()[line.action].name;
    let whose = if line.of_guess {
        "the contract that trusts the middle costs"
    } else {
        "the recommended contract"
    };
    doc.say(format!(
        "The plot moves all the costs in step, on a straight line through their middle and \
         the costs at which {whose} has the {}. It shows the cost of {}.",
        style.words().worst,
        words::quoted(name)
    ));
    let points = Vec::from_iter(line.samples.iter().map(|sample| (sample.place, sample)));
    let measure = format!("Cost of {}", words::within(name, LONGEST_AXIS_NAME));
    let x = AxisTitle::new(measure, Some(style.axis_unit()));
    doc.chart(LABEL, Plot::Lines(curves(style, x, &points, worst, worst.costs[line.action])));
}

/// A row for each scenario. There is no `set` where a range has only one point.
fn named_scenarios(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    samples: &[Sample],
    worst: &WorstCase,
) {
    let (set, left) = (problem.costs().listed(), problem.narrowed().costs().listed());
    let worst_index = set.map_or(Some(0), |set| worst.place_in(set));
    let several = left.is_some_and(|set| set.scenarios.len() > 1);
    let names = set.and_then(|set| set.names.as_deref());
    let weights = left.and_then(|set| worst_case::weights(style, set));
    let row = |sample: &Sample| {
        let k = sample.place as usize;
        let is_worst = Some(k) == worst_index;
        let notes = [
            (is_worst && several).then(|| style.words().worst.into()),
            weights.as_ref().map(|all| {
                format!("weight {}", style.digits.percent(all[problem.narrowed_place(k)]))
            }),
        ];
        BarRow {
            name: names.map_or(format!("scenario {}", k + 1), |names| names[k].clone()),
            note: Vec::from_iter(notes.into_iter().flatten()).join(", "),
            marks: vec![
                Mark::Bar(Role::Background, sample.chosen.best_possible),
                Mark::Bar(
                    Role::Chosen,
                    if is_worst { worst.utility } else { sample.chosen.utility },
                ),
                Mark::Dot(Role::Guess, sample.guess.utility),
            ],
        }
    };
    let legend = vec![
        (Mark::Bar(Role::Background, 0.0), BEST),
        (Mark::Bar(Role::Chosen, 0.0), CHOSEN),
        (Mark::Dot(Role::Guess, 0.0), GUESS),
    ];
    let rows = samples.iter().map(row).collect();
    doc.chart(LABEL, Plot::Bars(Bars { axis: earnings_axis(style), rows, legend }));
}

/// A point for each of the `count` scenarios that any history leaves, in order of the best possible earnings.
fn ranked_scenarios(
    doc: &mut Document,
    style: &Style,
    (set, count): (&FiniteCosts, usize),
    samples: &[Sample],
    worst: &WorstCase,
) {
    let shown = if samples.len() < count { format!("{} of ", samples.len()) } else { "".into() };
    doc.say_each(worst_case::which_scenario(style, set, worst));
    doc.say_next(format!(
        "The plot has {shown}the {count} scenarios, in order of what knowing the costs would earn."
    ));
    let mut ranked = Vec::from_iter(samples);
    ranked.sort_by(|a, b| b.chosen.best_possible.total_cmp(&a.chosen.best_possible));
    let worst_index = worst.place_in(set);
    let above = ranked.iter().filter(|at| at.chosen.best_possible > worst.best_possible).count();
    let place = ranked.iter().position(|at| Some(at.place as usize) == worst_index);
    let worst_rank = place.unwrap_or(above) as f64 + 1.0;
    let points =
        Vec::from_iter(ranked.into_iter().zip(1..).map(|(at, rank)| (f64::from(rank), at)));
    let x = AxisTitle::new("Scenarios, from the most favourable", None);
    let mut lines = curves(style, x, &points, worst, worst_rank);
    // There are no costs between two scenarios, so no line joins a contract's earnings.
    lines.series.iter_mut().for_each(|series| series.dotted = series.role != Role::Reference);
    doc.chart(LABEL, Plot::Lines(lines));
}

fn earnings_axis(style: &Style) -> AxisTitle {
    AxisTitle::new("You earn", Some(style.axis_unit()))
}

/// The three curves, with the worst case marked `at` a place on the axis `x`.
fn curves(
    style: &Style,
    x: AxisTitle,
    points: &[(f64, &Sample)],
    worst: &WorstCase,
    at: f64,
) -> Lines {
    let series = |name, role, height: fn(&Sample) -> f64| {
        Series::line(name, role, points.iter().map(|&(at, sample)| (at, height(sample))))
    };
    let series = vec![
        series(BEST, Role::Reference, |sample| sample.chosen.best_possible),
        series(GUESS, Role::Guess, |sample| sample.guess.utility),
        series(CHOSEN, Role::Chosen, |sample| sample.chosen.utility),
    ];
    let span =
        Span { name: style.words().worst.into(), at, from: worst.utility, to: worst.best_possible };
    Lines { x, y: earnings_axis(style), series, span: Some(span) }
}
