//! `--spread` and `--scaled` for a problem that has been read, whatever its set of costs.

use dashu_ratio::RBig;

use crate::diagnostic::{Result, Warnings};
use crate::io::TableOptions;
use crate::io::costs::{around, check_flags, spread as spread_around};
use crate::{Problem, decimal, require, say};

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

/// The least that one action may cost, its middle and the most, given its `costs` in a table.
pub fn ends(costs: &[f64], spread: Option<f64>, scaled: Option<(f64, f64)>) -> Result<[f64; 3]> {
    let least = costs.iter().copied().reduce(f64::min).ok_or_else(|| say!("it has no cost"))?;
    let most = costs.iter().copied().fold(least, f64::max);
    let sum = costs.iter().fold(RBig::ZERO, |sum, &x| sum + decimal::exact(x));
    let middle = decimal::nearest(&(sum / RBig::from(costs.len())));
    let (least, most) = match (spread, scaled) {
        (Some(share), _) => spread_around(middle, share)?,
        (_, Some((low, high))) => (decimal::product(middle, low), decimal::product(middle, high)),
        _ => (least, most),
    };
    Ok([least, middle, most])
}
