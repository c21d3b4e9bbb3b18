//! How near two bounds are, and the columns that a comparison and a sweep share.

use crate::present::document::{Cell, Column};
use crate::present::number::percent_up;
use crate::present::objective;
use crate::present::style::Style;
use crate::{Class, Problem, Progress, Status, Value};

/// A contract is called proved best only if the bounds are within this share of its value.
const PROVED_SHARE: f64 = 1e-3;

/// What a table's word "proved" means.
pub fn proved_means() -> String {
    format!("Proved means that the two are within {}.", percent_up(PROVED_SHARE))
}

/// Stands for a column that would say "proved" in every row.
pub fn each_is_proved() -> String {
    format!("Each is proved best for its own objective, to within {}.", percent_up(PROVED_SHARE))
}

/// The distance between the bounds as a share of the value that is reached, unless they are so far
/// apart that it says nothing.
pub fn relative_gap(style: &Style, value: Value) -> Option<f64> {
    let size = value.reached(style.objective).abs();
    let tells = match style.objective.is_maximized() {
        true => value.width() < size && size.is_finite(),
        false => value.lower > 0.0,
    };
    tells.then(|| value.width() / size)
}

/// Whether the bounds bear out the word "proved", whatever gap was asked for.
pub fn prove_best(style: &Style, value: Value) -> bool {
    let (width, size) = (value.width(), value.reached(style.objective).abs());
    width.is_finite() && width <= style.negligible().max(PROVED_SHARE * size)
}

/// How a search ended, for a table.
pub fn ending(style: &Style, value: Value, status: Status) -> Cell {
    let text = match (status, relative_gap(style, value)) {
        (Status::Optimal, _) if prove_best(style, value) => "proved".into(),
        (Status::Optimal, Some(share)) => format!("within {}", percent_up(share)),
        (Status::Optimal, None) => "within the gap".into(),
        (Status::TimeLimit, _) => "out of time".into(),
        (Status::Interrupted, _) => "interrupted".into(),
        (Status::Approximate, _) => String::from("not proved"),
        (_, _) => unreachable!(),
    };
    Cell::labelled(status.name(), text)
}

/// For each search, the value that is reached, the one that is not passed, and the status.
pub fn columns(
    style: &Style,
    searches: impl Iterator<Item = (Value, Status)> + Clone,
) -> [Column; 3] {
    let (objective, values) = (style.objective, searches.clone().map(|search| search.0));
    let keys = if objective.is_maximized() { ["lower", "upper"] } else { ["upper", "lower"] };
    let reached = values.clone().map(|value| value.reached(objective));
    let limits = values.map(|value| value.limit(objective));
    let endings = searches.map(|(value, status)| ending(style, value, status));
    [
        style.reached_column(keys[0], reached).titled(style.words().column),
        style.limit_column(keys[1], limits).titled(style.words().side.limit),
        Column::new("status", endings).titled("search"),
    ]
}

/// Where a search stands, in part of a line, with this `name` for its class.
pub fn so_far(
    problem: &Problem,
    now: Option<&Progress>,
    name: fn(Class) -> &'static str,
) -> String {
    let reached = |now: &Progress| objective::standing(now).reached(now.objective);
    let Some(now) = now.filter(|now| reached(now).is_finite()) else { return "searching".into() };
    let size = if now.upper.is_finite() { now.upper } else { now.lower };
    let style = &Style::summary(problem, now.objective, size);
    let bounds = match now.upper.is_finite() {
        true => objective::so_far(style, objective::standing(now)),
        false => format!("{} {} so far", style.words().noun, style.no_better(now.lower)),
    };
    format!("{}: {bounds}", name(now.class))
}
