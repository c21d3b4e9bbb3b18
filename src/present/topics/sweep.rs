//! What knowing the costs better is worth.

use super::{bounds, sampling};
use crate::present::document::{
    AxisTitle, Cell, Column, Document, Lines, Plot, Role, Series, Table,
};
use crate::present::objective;
use crate::present::style::Style;
use crate::{Class, CostSet, Status, Sweep, SweepPoint};

/// The characters in the longest bar of the table.
const LONGEST_BAR: f64 = 20.0;
/// The advice is about the largest step that leaves no more than this share of the uncertainty.
const NARROWED: f64 = 0.5;
/// Bounds that are nearer than this share of the chart's height are drawn as one line.
const VISIBLE_GAP: f64 = 0.005;

/// The bound that a point is judged by: the one at a confidence if it has that.
fn loss(point: &SweepPoint) -> f64 {
    point.sampling.map_or(point.regret.upper, |figure| figure.value)
}

/// The greatest such bound of any point.
pub fn greatest_loss(found: &Sweep) -> f64 {
    found.points.iter().fold(0.0, |most, point| loss(point).max(most))
}

pub fn table(style: &Style, found: &Sweep) -> Table {
    let (points, most) = (found.points.iter(), greatest_loss(found));
    let sizes = points.clone().map(|point| point.delta);
    let sizes = Column::numbers("delta", sizes, |delta| style.digits.percent(delta));
    let [upper, lower, status] =
        bounds::columns(style, points.clone().map(|point| (point.regret, point.status)));
    let bar = |point: &SweepPoint| {
        let length = if most > 0.0 { (LONGEST_BAR * loss(point) / most).round() } else { 0.0 };
        Cell::phrase("█".repeat(length as usize))
    };
    let figures = sampling::column(style, points.clone().map(|point| point.sampling));
    let bars = Column::new("bar", points.map(bar)).titled("");
    Table::new([sizes.titled("uncertainty"), figures, upper, lower, status, bars])
}

/// The table, at evenly spaced steps if it is long, and how to read it.
pub fn show(doc: &mut Document, style: &Style, found: &Sweep, class: Option<Class>) {
    doc.say(format!(
        "{}, as the uncertainty about costs grows from none to all that the problem allows:",
        objective::best_in(class)
    ));
    let Some(last) = found.points.len().checked_sub(1) else { return };
    let stride = last.div_ceil(style.limits.steps).max(1);
    let shown = Vec::from_iter((0..last).step_by(stride).chain([last]));
    let mut table = table(style, found).pick(&shown);
    // Where bounds are rounded, proved ones look alike, so a column that only says so is dropped.
    let proved = |at: &SweepPoint| {
        at.status == Status::Optimal && bounds::prove_best(at.regret, style.negligible)
    };
    let unproved = |at: &SweepPoint| at.sampling.is_some() && at.status == Status::Approximate;
    let alike = found.points.iter().all(proved) || found.points.iter().all(unproved);
    if alike && !style.digits.keeps_all() {
        table.columns.retain(|column| column.key != "status");
    }
    doc.table(table);
    doc.say(objective::definitions());
    match found.points[last].sampling {
        None => narrowing(doc, style, found),
        figure => sampling::explain_column(doc, figure),
    }
    if let Some(json) = style.hints.json {
        doc.say_next(format!("{json} gives every step, with its contract."));
    }
}

/// Continues a paragraph with what halving the uncertainty is proved to gain, if anything.
fn narrowing(doc: &mut Document, style: &Style, found: &Sweep) {
    let narrowed = found.points.iter().rfind(|point| point.delta > 0.0 && point.delta <= NARROWED);
    if let Some((narrowed, whole)) = narrowed.zip(found.points.last())
        && let Some(gain) = objective::improvement(style, whole.regret, narrowed.regret)
    {
        let share = style.digits.percent(narrowed.delta);
        doc.say_next(format!("Narrowing the uncertainty to {share} would {gain}."));
    }
}

/// The chart, and how to read it.
pub fn chart(doc: &mut Document, style: &Style, found: &Sweep, costs: &CostSet) {
    doc.say(
        "At 100% the costs are as uncertain as stated, and at 0% they are known to be at their \
         center.",
    );
    if matches!(costs, CostSet::Finite(_)) {
        doc.say_next(objective::CLOSER_SCENARIOS);
    }
    narrowing(doc, style, found);
    let series = |name, role, bound: fn(&SweepPoint) -> f64| Series {
        name,
        role,
        points: found.points.iter().map(|point| (100.0 * point.delta, bound(point))).collect(),
        dotted: false,
    };
    let visible = VISIBLE_GAP * greatest_loss(found);
    let apart = found.points.iter().any(|point| point.regret.upper - point.regret.lower > visible);
    let lower = series(objective::BOUND_LEGEND, Role::Reference, |point| point.regret.lower);
    let upper = series(objective::SWEEP_LEGEND, Role::Chosen, |point| point.regret.upper);
    let lines = Lines {
        x: AxisTitle::new("Uncertainty about the costs", Some("%".into())),
        y: AxisTitle::new(objective::SWEEP_AXIS, Some(style.axis_unit())),
        series: if apart { vec![lower, upper] } else { vec![upper] },
        span: None,
    };
    doc.chart(objective::SWEEP_CHART, Plot::Lines(lines));
}
