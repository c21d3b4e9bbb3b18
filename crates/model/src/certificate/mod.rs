//! A certificate as it is saved. `docs/certificates.md` specifies it.

pub mod reader;
pub mod step;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Class;

/// The version of the format.
pub const FORMAT: &str = "papu-certificate/1";

/// Proofs of a result's bounds, which [`verify`](crate::verify()) checks in exact arithmetic.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Certificate {
    /// The version of the format: "papu-certificate/1".
    #[doc(hidden)]
    pub format: String,
    /// The step that every payment is a multiple of, if that was asked for. It raises the floors
    /// that a threshold contract starts from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub round: Option<f64>,
    /// That no contract of the class does better. It is absent if that bound needs no proof.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub class: Option<ClassProof>,
    /// That the result's contract does this well. It is absent if its ratio is minus infinity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub contract: Option<ContractProof>,
    /// The same for the contract's regret, if that is not the objective.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub regret: Option<ContractProof>,
}

impl Certificate {
    #[doc(hidden)]
    pub fn new(
        round: Option<f64>,
        class: Option<ClassProof>,
        contract: Option<ContractProof>,
        regret: Option<ContractProof>,
    ) -> Self {
        Self { format: FORMAT.into(), round, class, contract, regret }
    }
}

/// A proof that no contract of a class has a better value than a level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ClassProof {
    /// The value that no contract beats.
    pub level: f64,
    /// The class that this is proved for. It must hold the result's.
    pub class: Class,
    /// The most items in a menu of that class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_items: Option<usize>,
    /// The most draws in a lottery of that class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_draws: Option<usize>,
    /// A whole number that makes every amount whole when it multiplies it.
    pub denominator: String,
    /// The costs that the proof rests on. An expected profit rests on all, and lists none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<Scenario>,
    /// Whether a ratio is at most 0 because OPT vanishes between the two scenarios.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub vanishing: bool,
    /// The steps of the proof, each ended by a semicolon.
    pub steps: String,
}

/// Costs from the set, and what is known of OPT there.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "ProofScenario")]
pub struct Scenario {
    /// Its place in a finite set, from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    /// Its costs in a continuous set, or its factor in a scaled one, as fractions between spaces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub point: Option<String>,
    /// Payments, as fractions between spaces. OPT is at least what they earn here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub payments: Option<String>,
    /// A fraction that OPT is at most here, which the first steps prove.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub optimum: Option<String>,
}

/// A proof that the result's contract has a value no worse than a level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ContractProof {
    /// The value that the contract reaches.
    pub level: f64,
    /// A whole number that makes every amount whole when it multiplies it.
    pub denominator: String,
    /// For a ratio below 0, payments that bound OPT from below: one list for each scenario of a
    /// finite set, or one for a whole continuous set.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub payments: Vec<String>,
    /// The steps of the proof, each ended by a semicolon.
    pub steps: String,
}
