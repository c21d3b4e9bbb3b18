//! A result's bounds, checked against its certificate.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::evaluate::net::lower_sum;
use crate::{Cancel, Class, Objective, Problem, Regret, Solution, Value};
use papu_model::Family;
use papu_model::diagnostic::Voice;
use papu_verify::Claim;

/// Whether a result's certificate proves its bounds, and what the result claims.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Verification {
    /// Whether both bounds of `value` and of `regret` are proved.
    pub verified: bool,
    /// The class that the result's bounds are about.
    pub class: Class,
    /// The most items in a menu of that class, if there is a limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_items: Option<usize>,
    /// The most draws in a lottery of that class, if there is a limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_draws: Option<usize>,
    /// What `value` is a value of.
    pub objective: Objective,
    /// The result's bounds on the best value in the class. They are only claims unless `verified`.
    pub value: Value,
    /// The result's bounds on the regret, in the same way.
    pub regret: Regret,
    /// Whether the result has a certificate. Without one, nothing is proved.
    pub has_certificate: bool,
    /// How many steps the proofs have, if they hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
    /// The first thing that fails, if they do not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

impl Verification {
    /// The contracts that the bound on the class is for.
    #[doc(hidden)]
    pub fn family(&self) -> Family {
        Family::new(self.class, self.max_items, self.max_draws)
    }
}

/// See [`verify`](crate::verify()), which words the failure of a result that has no certificate.
pub fn check(problem: &Problem, solution: &Solution, cancel: &Cancel) -> Verification {
    let Solution { class, max_items, max_draws, objective, value, regret, .. } = *solution;
    // The proofs are about the plain problem, without its fallback. Rounding only makes the claim
    // stronger.
    let (net, by) = (problem.net(), if objective.is_profit() { -problem.fallback() } else { 0.0 });
    let checked = solution.certificate.as_ref().map(|certificate| {
        crate::run::check_provable(problem)
            .map_err(|fault| fault.without_advice().worded(Voice::Command))?;
        if solution.cases != problem.cases() {
            return Err("the result is not for the cases that this problem has".into());
        }
        solution.contract.check(problem).map_err(|error| error.to_string())?;
        let claim = Claim {
            problem: &net,
            contract: &problem.spread_contract(&solution.contract),
            family: solution.family(),
            objective,
            value: (-lower_sum(-value.lower, -by), lower_sum(value.upper, by)),
            regret: (regret.lower, regret.upper),
            stop: &|| cancel.is_cancelled(),
        };
        claim.check(certificate)
    });
    Verification {
        verified: matches!(checked, Some(Ok(_))),
        class,
        max_items,
        max_draws,
        objective,
        value,
        regret,
        has_certificate: checked.is_some(),
        steps: checked.clone().and_then(Result::ok),
        failure: checked.and_then(Result::err),
        papu_version: papu_model::papu_version(),
    }
}
