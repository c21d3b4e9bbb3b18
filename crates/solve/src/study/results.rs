//! What the studies return. Amounts are in the user's units.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::evaluate::net::Profits;
use crate::evaluate::value::value_defaults_to_regret;
use crate::{Class, Contract, Objective, Problem, Regret, Sampling, Status, Value};

/// Every class side by side, with two simple contracts to measure them against.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// What the contracts were chosen by.
    #[serde(default)]
    pub objective: Objective,
    /// "central guess", "linearized" (where the paper's theorem applies), then one row per class,
    /// named as the class is, from the simplest to the richest. With a confidence, the classes with
    /// lotteries are left out.
    pub rows: Vec<ComparisonRow>,
    /// The price of simplicity: menus by their number of items, and then lotteries by their number
    /// of draws. Each list runs from 1 to no limit. With a confidence, there are none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<SizeRow>,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// Sentences for the user, such as why a row is missing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

/// One contract of a comparison.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self")]
#[schemars(!remote)]
#[non_exhaustive]
pub struct ComparisonRow {
    /// The class, or the construction.
    pub name: String,
    /// How this row's search ended.
    pub status: Status,
    /// For a class, as in a solution. For a construction, bounds on its own value.
    #[serde(default = "Value::unknown")]
    #[schemars(!default)]
    pub value: Value,
    /// The same for the regret.
    pub regret: Regret,
    /// With a confidence, the contract's value when sampling error is allowed for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// The very contract that the bounds are for.
    pub contract: Contract,
}

/// The best menu or lottery that was found within a limit on its size.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self")]
#[schemars(!remote)]
#[non_exhaustive]
pub struct SizeRow {
    /// Menus, or lotteries.
    pub class: Class,
    /// The most items of a menu or the most draws of a lottery, or none for no limit.
    pub size: Option<usize>,
    /// How this row's search ended.
    pub status: Status,
    /// As in a solution: the bound on the class holds for the contracts of this size.
    #[serde(default = "Value::unknown")]
    #[schemars(!default)]
    pub value: Value,
    /// The same for the regret.
    pub regret: Regret,
    /// The very contract that the bounds are for.
    pub contract: Contract,
}

/// The best value as the cost set shrinks to its center.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sweep {
    /// What the contracts were chosen by.
    #[serde(default)]
    pub objective: Objective,
    /// The costs that the set shrinks to.
    pub center: Vec<f64>,
    /// The points, by rising `delta`.
    pub points: Vec<SweepPoint>,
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

/// The best value at one size of the cost set.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self")]
#[schemars(!remote)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The size of the set: 0 is the center alone, and 1 is the whole set.
    pub delta: f64,
    /// How this point's search ended.
    pub status: Status,
    /// Bounds on the best value, as in a solution.
    #[serde(default = "Value::unknown")]
    #[schemars(!default)]
    pub value: Value,
    /// The same for the regret.
    pub regret: Regret,
    /// With a confidence, the contract's value when sampling error is allowed for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// The very contract that the bounds are for.
    pub contract: Contract,
}

impl Profits for Comparison {
    fn raise(&mut self, by: f64, objective: Objective) {
        for row in &mut self.rows {
            row.value.raise(by, objective);
            row.sampling.raise(by, objective);
        }
        self.sizes.iter_mut().for_each(|row| row.value.raise(by, objective));
    }

    fn by_case(&mut self, problem: &Problem) {
        self.cases = problem.cases();
        self.rows.iter_mut().for_each(|row| problem.gather_contract(&mut row.contract));
        self.sizes.iter_mut().for_each(|row| problem.gather_contract(&mut row.contract));
    }
}

impl Profits for Sweep {
    fn raise(&mut self, by: f64, objective: Objective) {
        for point in &mut self.points {
            point.value.raise(by, objective);
            point.sampling.raise(by, objective);
        }
    }

    fn by_case(&mut self, problem: &Problem) {
        self.cases = problem.cases();
        self.points.iter_mut().for_each(|point| problem.gather_contract(&mut point.contract));
    }
}

value_defaults_to_regret!(ComparisonRow);
value_defaults_to_regret!(SizeRow);
value_defaults_to_regret!(SweepPoint);
