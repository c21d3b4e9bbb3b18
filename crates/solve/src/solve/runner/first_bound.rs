//! A lower bound for every class that takes no search.

use crate::Objective;
use crate::evaluate::{PreparedSet, Scenarios};
use crate::run::Clock;
use crate::solve::task::Proof;
use papu_lp::vector::argmax;
use papu_model::tolerance::CLOSE_CALL;

/// The bound in the user's units, unless it is only the least that any loss can be.
///
/// No contract earns more than `OPT`, which bounds a profit. And no ratio is above 0 if `OPT` is 0
/// at one point of a convex set and above 0 at another. If `OPT` is
/// continuous, it takes ever smaller values between the two. A contract has only finitely many
/// profits, none of them above `OPT`, so at one of those values it earns nothing. On a union of
/// pieces, the scenarios must all be in one.
pub(super) fn proof(scenarios: &Scenarios, set: &PreparedSet, clock: &Clock) -> Option<Proof> {
    let (instance, all) = (scenarios.instance, 0..scenarios.len());
    let least = all.clone().map(|k| scenarios.least_loss(k));
    let lower = instance.lower_loss(scenarios.sure_bound(scenarios.join(least.clone())));
    match instance.objective {
        Objective::WorstCase => Some(Proof::new(lower, vec![argmax(least)?], None)),
        Objective::Expected => {
            let (scenarios, weights) = scenarios.likely().unzip();
            Some(Proof::new(lower, scenarios, Some(weights)))
        }
        Objective::Ratio if !set.is_finite() && instance.problem.has_continuous_optimum() => {
            let earning = all.clone().find(|&k| scenarios.optima[k].low > CLOSE_CALL)?;
            let barren = all.into_iter().find(|&k| scenarios.optimum_is_zero(k, clock))?;
            Some(Proof::new(0.0, vec![earning, barren], None))
        }
        _ => None,
    }
}
