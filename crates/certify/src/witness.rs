//! The scenarios of a search, as points that are exactly in the cost set.

use std::collections::HashMap;

use dashu_ratio::RBig;

use crate::numbers::fractions;
use crate::{FiniteCosts, Objective, Witness};
use papu_lp::exact::{ExactRow, ExactVerdict, solve};
use papu_model::certificate::Scenario;
use papu_model::decimal::{exact, nearest};
use papu_solve::run::Clock;
use papu_verify::{Set, decimals};

/// A point outside a ball is pulled toward its center by one of these shares.
const PULLS: [f64; 5] = [1e-15, 1e-14, 1e-12, 1e-8, 1.0];

/// The index in a list of each of a witness's scenarios. An expected profit has all that have a
/// weight.
pub fn indices(list: &FiniteCosts, witness: &Witness, objective: Objective) -> Option<Vec<usize>> {
    let shares = list.shares();
    let likely = Vec::from_iter((0..shares.len()).filter(|&k| shares[k] > 0.0));
    if witness.indices.is_some()
        || (objective == Objective::Expected && likely.len() == witness.scenarios.len())
    {
        return witness.indices.clone().or(Some(likely));
    }
    let key = |costs: &Vec<f64>| Vec::from_iter(costs.iter().map(|cost| (cost + 0.0).to_bits()));
    let places = HashMap::<_, _>::from_iter(list.scenarios.iter().map(key).zip(0..));
    witness.scenarios.iter().map(|costs| places.get(&key(costs)).copied()).collect()
}

/// A point of a set at some costs, or next to them, with its own exact costs.
pub fn point(set: &Set, costs: &[f64], clock: &Clock) -> Option<(Scenario, Vec<RBig>)> {
    let mut point = decimals(costs);
    if let Some(base) = &set.base {
        let (largest, cost) = base.iter().zip(&point).max()?;
        point =
            vec![if largest.is_zero() { RBig::ZERO } else { exact(nearest(&(cost / largest))) }];
    }
    let inside = |point: Vec<RBig>| {
        let ranges = set.low.iter().zip(&set.high);
        let clamped = |(x, (low, high)): (RBig, (&RBig, &RBig))| x.clamp(low.clone(), high.clone());
        let point = Vec::from_iter(point.into_iter().zip(ranges).map(clamped));
        let scenario = Scenario { point: Some(fractions(&point)), ..Scenario::default() };
        Some((scenario, set.costs_at(point).ok()?))
    };
    inside(point.clone()).or_else(|| match &set.ball {
        Some(ball) => PULLS.iter().find_map(|pull| {
            let pulled =
                |(x, center): (&RBig, &RBig)| exact(nearest(&(x + (center - x) * exact(*pull))));
            inside(point.iter().zip(&ball.center).map(pulled).collect())
        }),
        None => inside(projected(set, &point, clock)?),
    })
}

/// The point of a polytope that is the nearest to another, by the sum of the moves.
fn projected(set: &Set, point: &[RBig], clock: &Clock) -> Option<Vec<RBig>> {
    // The variables are each cost's move up, and then each one's move down.
    let count = point.len();
    let at_most = |weights: Vec<(usize, RBig)>, most: RBig| {
        let at_least = weights.iter().fold(-most, |sum, (a, weight)| sum + weight * &point[*a]);
        let terms = weights.into_iter().flat_map(|(a, by)| [(a, -&by), (count + a, by)]);
        ExactRow { terms: terms.collect(), at_least }
    };
    let ends = (0..count).flat_map(|a| {
        [(RBig::ONE, &set.high[a]), (RBig::NEG_ONE, &set.low[a])]
            .map(|(sign, end)| at_most(vec![(a, sign.clone())], sign * end))
    });
    let constraints = set.constraints.iter().map(|(weights, most)| {
        at_most(weights.iter().cloned().enumerate().collect(), most.clone())
    });
    let rows = Vec::from_iter(constraints.chain(ends));
    let answer = solve(&vec![RBig::ONE; 2 * count], &rows, &|| clock.expired());
    let moved = (0..count).map(|a| &point[a] + &answer.point[a] - &answer.point[count + a]);
    matches!(answer.verdict, ExactVerdict::Least(_)).then(|| moved.collect())
}
