//! `--spread` and `--scaled` for a problem that has been read, whatever its set of costs.

use crate::diagnostic::{Result, Warnings};
use crate::io::TableOptions;
use crate::io::costs::{around, check_flags};
use crate::{Problem, require};

/// The problem with its costs in a range around their center, if `spread` or `scaled` gives one.
pub fn widened(
    problem: Problem,
    spread: Option<f64>,
    scaled: Option<(f64, f64)>,
) -> Result<Problem> {
    if spread.is_none() && scaled.is_none() {
        return Ok(problem);
    }
    require!(
        !problem.has_types(),
        "types of agent need a finite set of costs, so theirs must stay as they are"
    );
    let options = TableOptions { spread, scaled, ..TableOptions::default() };
    check_flags(&options)?;
    let costs = around(problem.central_costs(), &options, &mut Warnings::default())?;
    Ok(problem.with_costs(costs)?)
}
