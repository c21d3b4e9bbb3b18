//! How near two bounds are, and the columns that a comparison and a sweep share.

use crate::present::document::{Cell, Column};
use crate::present::number::percent_up;
use crate::present::objective;
use crate::present::style::Style;
use crate::{Regret, Status};

/// A contract is called proved best only if the bounds are within this share of its loss.
const PROVED_SHARE: f64 = 1e-3;

/// What a table's word "proved" means.
pub fn proved_means() -> String {
    format!("Proved means that the two are within {}.", percent_up(PROVED_SHARE))
}

/// The distance between the bounds as a share of the loss, unless the lower one says nothing.
pub fn relative_gap(Regret { lower, upper }: Regret) -> Option<f64> {
    (lower > 0.0).then(|| (upper - lower) / upper)
}

/// Whether the bounds bear out the word "proved", whatever gap was asked for. Those that are no
/// more than `negligible` apart do.
pub fn prove_best(bounds: Regret, negligible: f64) -> bool {
    bounds.upper - bounds.lower <= negligible.max(PROVED_SHARE * bounds.upper)
}

/// How a search ended, for a table.
pub fn ending(style: &Style, bounds: Regret, status: Status) -> String {
    match (status, relative_gap(bounds)) {
        (Status::Optimal, _) if prove_best(bounds, style.negligible) => "proved".into(),
        (Status::Optimal, Some(share)) => format!("within {}", percent_up(share)),
        (Status::Optimal, None) => "within the gap".into(),
        (Status::TimeLimit, _) => "out of time".into(),
        (Status::Interrupted, _) => "interrupted".into(),
        (Status::Approximate, _) => "not proved".into(),
    }
}

/// The upper bound, the lower bound and the status of each search.
pub fn columns(
    style: &Style,
    searches: impl Iterator<Item = (Regret, Status)> + Clone,
) -> [Column; 3] {
    let (digits, bounds) = (style.digits, searches.clone().map(|search| search.0));
    let status = |(bounds, status): (_, Status)| {
        Cell::labelled(status.name(), ending(style, bounds, status))
    };
    [
        Column::numbers("upper", bounds.clone().map(|bounds| bounds.upper), |x| digits.up(x))
            .titled(objective::LOSS),
        Column::numbers("lower", bounds.map(|bounds| bounds.lower), |x| digits.down(x))
            .titled(objective::BOUND),
        Column::new("status", searches.map(status)).titled("search"),
    ]
}
