//! The columns that a comparison and a sweep share.

use crate::present::document::{Cell, Column};
use crate::present::style::Style;
use crate::present::{objective, words};
use crate::{Regret, Status};

/// The upper bound, the lower bound and the status of each search.
pub fn columns(
    style: &Style,
    searches: impl Iterator<Item = (Regret, Status)> + Clone,
) -> [Column; 3] {
    let (digits, bounds) = (style.digits, searches.clone().map(|search| search.0));
    let status = |(_, status): (_, Status)| Cell::labelled(status.name(), words::status(status));
    [
        Column::numbers("upper", bounds.clone().map(|bounds| bounds.upper), |x| digits.up(x))
            .titled(objective::LOSS),
        Column::numbers("lower", bounds.map(|bounds| bounds.lower), |x| digits.down(x))
            .titled(objective::BOUND),
        Column::new("status", searches.map(status)).titled("search"),
    ]
}
