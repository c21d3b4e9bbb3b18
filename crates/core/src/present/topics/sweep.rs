//! What knowing the costs better is worth.

use super::{bounds, sampling};
use crate::present::document::{
    AxisTitle, Cell, Column, Document, Lines, Plot, Role, Rounding, Series, Table,
};
use crate::present::objective::{self, Words};
use crate::present::style::Style;
use crate::present::words::capitalized;
use crate::{Class, CostSet, Objective, Problem, Status, Sweep, SweepPoint, Value};

/// What a sweep leaves as it is.
pub const TYPES_STAY: &str = "Only the costs move: each scenario keeps its own chances.";

/// The characters in the longest bar of the table.
const LONGEST_BAR: f64 = 20.0;
/// The advice is about the largest step that leaves no more than this share of the uncertainty.
const NARROWED: f64 = 0.5;
/// Bounds that are nearer than this share of the chart's height are drawn as one line.
const VISIBLE_GAP: f64 = 0.005;

/// The bound that a point is judged by: the one at a confidence if it has that.
fn figure(found: &Sweep, point: &SweepPoint) -> f64 {
    point.sampling.map_or(point.value.reached(found.objective), |figure| figure.value)
}

/// The greatest such bound of any point, or 0 if that is more.
pub fn greatest(found: &Sweep) -> f64 {
    found.points.iter().fold(0.0, |most, point| figure(found, point).max(most))
}

pub fn table(style: &Style, found: &Sweep) -> Table {
    let (points, most) = (found.points.iter(), greatest(found));
    let sizes = points.clone().map(|point| point.delta);
    let sizes = Column::numbers("delta", sizes, |delta| style.digits.percent(delta))
        .rounded(Rounding::Label);
    let [reached, limit, status] =
        bounds::columns(style, points.clone().map(|point| (point.value, point.status)));
    let bar = |point: &SweepPoint| {
        let value = figure(found, point).max(0.0);
        let length = if most > 0.0 { (LONGEST_BAR * value / most).round() } else { 0.0 };
        Cell::phrase("█".repeat(length as usize))
    };
    let figures = sampling::column(style, points.clone().map(|point| point.sampling));
    let bars = Column::new("bar", points.map(bar)).titled("");
    Table::new([sizes.titled("uncertainty"), figures, reached, limit, status, bars])
}

/// The table, at evenly spaced steps if it is long, and how to read it.
pub fn show(doc: &mut Document, style: &Style, found: &Sweep, class: Option<Class>) {
    doc.say(format!(
        "{}, as the uncertainty about costs grows from none to all that the problem allows:",
        objective::best_in(style, class)
    ));
    let Some(last) = found.points.len().checked_sub(1) else { return };
    let stride = last.div_ceil(style.limits.steps).max(1);
    let shown = Vec::from_iter((0..last).step_by(stride).chain([last]));
    let mut table = table(style, found).pick(&shown);
    // Where bounds are rounded, proved ones look alike, so a column that only says so is dropped.
    let proved =
        |at: &SweepPoint| at.status == Status::Optimal && bounds::prove_best(style, at.value);
    let unproved = |at: &SweepPoint| at.sampling.is_some() && at.status == Status::Approximate;
    let alike = found.points.iter().all(proved) || found.points.iter().all(unproved);
    if alike && !style.digits.keeps_all() {
        table.columns.retain(|column| column.key != "status");
    }
    doc.table(table);
    doc.say(objective::definitions(style));
    let values = found.points.iter().flat_map(|point| [point.value.lower, figure(found, point)]);
    doc.say_each_next(objective::no_share(values));
    match found.points[last].sampling {
        None => narrowing(doc, style, found),
        figure => sampling::explain_column(doc, style, figure),
    }
    if let Some(json) = style.hints.json {
        doc.say_next(format!("{json} gives every step, with its contract."));
    }
}

/// Continues a paragraph with what halving the uncertainty is proved to gain, if anything.
fn narrowing(doc: &mut Document, style: &Style, found: &Sweep) {
    let narrowed = found.points.iter().rfind(|point| point.delta > 0.0 && point.delta <= NARROWED);
    if let Some((narrowed, whole)) = narrowed.zip(found.points.last())
        && let Some(gain) = objective::improvement(style, whole.value, narrowed.value)
    {
        let share = style.digits.percent(narrowed.delta);
        doc.say_next(format!("Narrowing the uncertainty to {share} would {gain}."));
    }
}

/// The chart, and how to read it.
pub fn chart(doc: &mut Document, style: &Style, found: &Sweep, problem: &Problem) {
    doc.say(
        "At 100% the costs are as uncertain as stated, and at 0% they are known to be at their \
         center.",
    );
    if problem.has_types() {
        doc.say_next(TYPES_STAY);
    }
    if matches!(problem.costs(), CostSet::Finite(_)) {
        doc.say_next(style.words().closer_scenarios);
    }
    narrowing(doc, style, found);
    plot(doc, style, found);
}

/// The chart alone.
pub fn plot(doc: &mut Document, style: &Style, found: &Sweep) {
    let Words { noun, best, side, .. } = *style.words();
    let series = |name: &str, role, bound: fn(Value, Objective) -> f64| {
        let place = |at: &SweepPoint| {
            Some((100.0 * at.delta, style.plotted(bound(at.value, found.objective))?))
        };
        Series::line(name, role, found.points.iter().filter_map(place))
    };
    let visible = VISIBLE_GAP * greatest(found);
    let apart = found.points.iter().any(|point| point.value.width() > visible);
    let limit = series(side.limit_legend, Role::Reference, Value::limit);
    let name = format!("{noun} of the best contract found");
    let reached = series(&name, Role::Chosen, Value::reached);
    if reached.points.len() < found.points.len() {
        doc.say_next("Where the curve is missing, no share is guaranteed.");
    }
    let lines = Lines {
        x: AxisTitle::new("Uncertainty about the costs", Some("%".into())),
        y: style.value_axis(capitalized(noun)),
        series: if apart { vec![limit, reached] } else { vec![reached] },
        span: None,
    };
    let label = format!("{} against the uncertainty about the costs", capitalized(best));
    doc.chart(label, Plot::Lines(lines));
}
