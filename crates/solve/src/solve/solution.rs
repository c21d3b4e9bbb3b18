//! What a solve returns. Amounts are in the user's units.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::evaluate::net::Profits;
use crate::evaluate::value::value_defaults_to_regret;
use crate::{
    Certificate, Class, Contract, DealFigures, Error, JudgeFigures, Method, Objective, Problem,
    Regret, Result, Sampling, Status, Value, Witness, WorstCase,
};
use papu_model::Family;

/// A contract, and the proof of how good it is.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self")]
#[schemars(!remote)]
#[non_exhaustive]
pub struct Solution {
    /// The class that was searched. The contract may belong to a simpler one.
    pub class: Class,
    /// The most items that a menu was allowed, if there was a limit. It narrows the class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_items: Option<usize>,
    /// The most draws that each lottery was allowed, if there was a limit. It narrows the class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_draws: Option<usize>,
    /// How the contract was found.
    pub method: Method,
    /// How the search ended.
    pub status: Status,
    /// What the contract was chosen by.
    #[serde(default)]
    pub objective: Objective,
    /// Bounds on the best value in the class. For `regret` they repeat that. For another objective,
    /// this contract reaches `lower`, and no contract of the class passes `upper`.
    #[serde(default = "Value::unknown")]
    #[schemars(!default)]
    pub value: Value,
    /// No contract of the class has less regret than `lower`; this one has at most `upper`.
    pub regret: Regret,
    /// With a confidence, the figure that the contract was chosen for. `value` and `regret` are
    /// then still those of the counts at face value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// The very contract that the bounds are for.
    pub contract: Contract,
    /// The costs at which the contract does worst.
    pub worst_case: WorstCase,
    /// Costs that force the lower bound.
    pub witness: Witness,
    /// For the paper's two methods, the regret that its theorem allows this contract.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guarantee: Option<f64>,
    /// For the linear class, the share of each reward that is paid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
    /// The profit that every contract had to assure, if any. It narrows the class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assure: Option<f64>,
    /// What the contract comes to for each side, if the problem has a deal or a profit had to be
    /// assured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deal: Option<DealFigures>,
    /// If it was asked for, proofs of the bounds that [`verify`](crate::verify()) can check.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
    /// The search's own bounds on the value, if the certificate could only prove much wider ones.
    /// Those are then the result's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertified: Option<Value>,
    /// If payments are in whole steps, the bounds on the best value without them. What the steps
    /// cost is the difference from `value`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unrounded: Option<Value>,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// With a judge, what its errors come to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub judge: Option<JudgeFigures>,
    /// Sentences for the user, such as that a menu gains nothing over a single contract.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

value_defaults_to_regret!(Solution);

impl Solution {
    /// The contracts that the lower bound holds for.
    #[doc(hidden)]
    pub fn family(&self) -> Family {
        Family::new(self.class, self.max_items, self.max_draws)
    }
}

impl Profits for Solution {
    fn raise(&mut self, by: f64, objective: Objective) {
        self.value.raise(by, objective);
        self.uncertified.raise(by, objective);
        self.unrounded.raise(by, objective);
        self.sampling.raise(by, objective);
        self.worst_case.raise(by, objective);
    }

    fn by_case(&mut self, problem: &Problem) {
        self.cases = problem.cases();
        problem.gather_contract(&mut self.contract);
    }
}

impl Value {
    /// Bounds that contradict each other are a failure, and never a result.
    pub(crate) fn check(self) -> Result<()> {
        let Self { lower, upper } = self;
        if lower <= upper && upper < f64::INFINITY {
            return Ok(());
        }
        Err(Error::Failure(format!(
            "the bounds on the value, {lower} and {upper}, cannot both be right, so there is no \
             result"
        )))
    }
}
