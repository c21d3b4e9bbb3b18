//! The price of assurance: the best value as more profit must be assured.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::deal::Offered;
use super::sweep::check_steps;
use crate::run::{Clock, with_threads};
use crate::solve::solve_by;
use crate::{
    Assure, Contract, Objective, Problem, Regret, Result, Sampling, Settings, Solution, Status,
    Value,
};
use papu_model::{decimal, require};

/// The significant digits that the steps between the two ends keep.
const STEP_DIGITS: i32 = 4;

/// The best value as more profit must be assured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AssuredSweep {
    /// What the contracts were chosen by.
    pub objective: Objective,
    /// From the contract that need assure nothing to the one that assures the most.
    pub points: Vec<AssuredPoint>,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// What the figures rest on, such as a history.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

/// The best contract that assures some amount.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AssuredPoint {
    /// The profit that it had to assure. The first point has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assure: Option<f64>,
    /// What it does assure.
    pub assured: f64,
    /// How this point's search ended.
    pub status: Status,
    /// Bounds on the best value among the contracts that assure enough, as in a solution.
    pub value: Value,
    /// The same for the regret.
    pub regret: Regret,
    /// With a confidence, the contract's value when sampling error is allowed for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// The very contract that the bounds are for.
    pub contract: Contract,
}

/// See [`sweep_assure`](crate::sweep_assure()), which adds the notes.
pub fn sweep_assure(problem: &Problem, settings: &Settings, steps: usize) -> Result<AssuredSweep> {
    require!(
        settings.assure.is_none(),
        "this sweep tries every amount to assure, so it takes none"
    );
    check_steps(steps)?;
    with_threads(&settings.clone().with_assure(Assure::Share(1.0)), || {
        let clock = Clock::start(settings);
        let solve = |assure: Option<Assure>, left: usize| {
            let settings = Settings { assure, ..settings.clone() };
            let found =
                solve_by(problem, &settings, None, &clock.share(2.0 / (left as f64 + 1.0)))?;
            Ok::<_, crate::Error>(point(problem, found))
        };
        let (last, first) = (solve(Some(Assure::Share(1.0)), steps + 1)?, solve(None, steps)?);
        let most = last.assure.unwrap_or(last.assured);
        let (least, mut points) = (first.assured.min(most), vec![first]);
        let stride = (most - least) / steps as f64;
        for step in 1..steps {
            let last_digit = decimal::magnitude(stride) + 1 - STEP_DIGITS;
            let amount =
                decimal::round_at(least + stride * step as f64, last_digit.max(-300)).min(most);
            let (before, assure) = (&points[step - 1], Some(amount));
            points.push(if before.assured >= amount {
                AssuredPoint { assure, ..before.clone() }
            } else if clock.expired() {
                let value = Value::between(
                    settings.objective,
                    last.value.reached(settings.objective),
                    before.value.limit(settings.objective),
                );
                let regret = Regret { lower: before.regret.lower, ..last.regret };
                AssuredPoint { assure, status: clock.status(), value, regret, ..last.clone() }
            } else {
                solve(Some(Assure::Amount(amount)), steps - step)?
            });
        }
        points.push(last);
        if settings.confidence.is_none() {
            share_contracts(&mut points, settings.objective);
        }
        Ok(AssuredSweep {
            objective: settings.objective,
            points,
            cases: problem.cases(),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        })
    })
}

fn point(problem: &Problem, found: Solution) -> AssuredPoint {
    let Solution { assure, status, value, regret, sampling, contract, .. } = found;
    let assured = Offered::new(problem, &contract).assured(&Settings::default());
    AssuredPoint { assure, assured, status, value, regret, sampling, contract }
}

/// A contract that assures more serves for less, so it takes the place of one that is no better.
fn share_contracts(points: &mut [AssuredPoint], objective: Objective) {
    let loss = |point: &AssuredPoint| objective.value_at(point.value.reached(objective));
    let with_contract_of = |own: &AssuredPoint, other: &AssuredPoint| AssuredPoint {
        assured: other.assured,
        value: Value::between(
            objective,
            other.value.reached(objective),
            own.value.limit(objective),
        ),
        regret: Regret {
            lower: own.regret.lower.min(other.regret.upper),
            upper: other.regret.upper,
        },
        contract: other.contract.clone(),
        ..*own
    };
    for i in 1..points.len() {
        let (before, own) = (&points[i - 1], &points[i]);
        if before.assured > own.assured && loss(before) <= loss(own) {
            points[i] = with_contract_of(own, before);
        }
    }
    for i in (1..points.len()).rev() {
        let (own, after) = (&points[i - 1], &points[i]);
        if loss(after) <= loss(own) {
            points[i - 1] = with_contract_of(own, after);
        }
    }
}
