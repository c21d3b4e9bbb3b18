//! The average loss of an offer over a list of scenarios, which is minus its expected profit.

use dashu_ratio::RBig;

use super::Scenarios;
use crate::program::{Offers, Ties, exact};
use crate::run::{Clock, map_each};
use papu_model::decimal;
use papu_model::tolerance::{IMPROVEMENT, ROUNDING_TIE};

/// Up to this many scenarios are added up in fractions. With more, the denominators grow long.
const FEW_SCENARIOS: usize = 64;
/// Scenarios that one thread takes in one go.
const BATCH: usize = 64;

/// A lower and an upper bound in the user's units, and whether there was time to bring them
/// together. `bounds` has a scaled upper bound on each scenario's loss.
pub(super) fn loss(
    offers: &Offers,
    scenarios: &Scenarios,
    bounds: &[f64],
    ties: Ties,
    clock: &Clock,
) -> (f64, f64, bool) {
    let instance = scenarios.instance;
    let profit =
        |k: usize| exact::profit(offers.to(scenarios.agent(k)), &scenarios.written[k], ties);
    if scenarios.len() <= FEW_SCENARIOS && !clock.expired() {
        let given = instance.problem.costs().listed().and_then(|set| set.weights.as_ref());
        let (mut sum, mut total) = (RBig::ZERO, RBig::ZERO);
        for k in 0..scenarios.len() {
            let weight = given.map_or(RBig::ONE, |all| decimal::exact(all[k]));
            (sum, total) = (sum + &weight * profit(k), total + weight);
        }
        let mean = sum / total;
        return (0.0 - decimal::at_least(&mean), decimal::at_least(&-mean), true);
    }
    // Fractions are needed only where a tie decides.
    let range = |k: usize| {
        (!clock.expired()).then_some(())?;
        let tie = ties.width().max(instance.narrowed(ROUNDING_TIE));
        let hoped = -offers.to(scenarios.agent(k)).profit(tie);
        Some(match (bounds[k] - hoped).abs() < IMPROVEMENT {
            true => (hoped.min(bounds[k]), bounds[k]),
            false => [-decimal::nearest(&profit(k)) / instance.unit; 2].into(),
        })
    };
    let batch = |first: usize| Vec::from_iter((first..bounds.len().min(first + BATCH)).map(range));
    let ranges = map_each((0..bounds.len()).step_by(BATCH).collect(), true, batch).concat();
    let range = |k: usize| ranges[k].unwrap_or((scenarios.least_loss(k), bounds[k]));
    let all = 0..bounds.len();
    let error = scenarios.join(bounds.iter().map(|loss| 1.0 + loss.abs()))
        * (bounds.len() as f64 * f64::EPSILON);
    let lower = instance.lower_loss(scenarios.join(all.clone().map(|k| range(k).0)) - error);
    let upper = instance.upper_loss(scenarios.join(all.map(|k| range(k).1)) + error);
    (lower, upper, ranges.iter().all(Option::is_some))
}
