//! The denominator of a proof.

use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::Problem;
use crate::numbers::power;
use papu_model::decimal::{magnitude, places};
use papu_verify::{Set, common_denominator};

/// A proof counts at least this many digits below the problem's unit.
const DIGITS: i32 = 16;

/// A whole number that makes the problem's amounts whole, and these others too. The costs of a list
/// count only if they are among those.
pub fn denominator(
    problem: &Problem,
    set: Option<&Set>,
    decimals: impl IntoIterator<Item = f64>,
    fractions: &[RBig],
) -> UBig {
    let (agent, terms) = (problem.agent(), problem.terms());
    let caps = (0..problem.outcomes().len()).filter_map(|w| terms.max_payment.get(w));
    let own = problem
        .rewards()
        .into_iter()
        .chain(problem.face_values())
        .chain(problem.least_payments().iter().copied());
    let all = own.chain(caps).chain([agent.margin, agent.outside_option]).chain(decimals);
    let finest = all.map(places).fold(DIGITS - magnitude(problem.unit()), i32::max);
    let mut amounts = vec![power(-finest.max(0))];
    if let Some(Set { low, high, base, constraints, ball }) = set {
        let (ends, one) = (low.iter().chain(high), [RBig::ONE]);
        let factors = base.as_deref().unwrap_or(&one);
        amounts.extend(ends.flat_map(|end| factors.iter().map(move |by| by * end)));
        amounts.extend(constraints.iter().map(|constraint| constraint.1.clone()));
        amounts.extend(ball.iter().flat_map(|ball| ball.center.iter().chain(&ball.radii)).cloned());
    }
    common_denominator(amounts.iter().chain(fractions))
}
