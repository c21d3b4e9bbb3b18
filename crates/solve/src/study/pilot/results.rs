//! What a pilot returns. Each amount is for one task.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Class, Contract, Status};

/// A trial offer for the first tasks, and the renewal that each answer to it would bring.
///
/// The regrets are proved upper bounds if the trial does tell the answers apart, which is statistical.
/// That no other trial would do better is only estimated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Pilot {
    /// The class of the trial offer and of the renewals.
    pub class: Class,
    /// `approximate`, since the trial is not proved best, unless the search was stopped.
    pub status: Status,
    /// How many tasks the trial has.
    pub trials: u64,
    /// How many tasks there are in all, the trial's included.
    pub volume: u64,
    /// Whether a trial was found that helps. If not, the offer is the usual contract throughout.
    pub helps: bool,
    /// The trial offer.
    pub contract: Contract,
    /// The answers that the trial could tell apart.
    pub branches: Vec<Branch>,
    /// The worst case over the whole volume, trial included, if the agent answers each offer as it
    /// stands.
    pub regret: f64,
    /// The least regret of one contract throughout.
    pub without: f64,
    /// That contract. It also follows an answer that no branch has.
    pub usual: Contract,
    /// The worst case if the agent knows the plan, and plays the trial for the better renewal.
    pub if_gamed: f64,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// Sentences for the user.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

/// One answer to a trial offer, and what follows it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Branch {
    /// The actions that the trial could bring, and could not tell from each other.
    pub actions: Vec<String>,
    /// Whether the answer is, or may be, that the agent declines.
    pub declines: bool,
    /// If the scenarios differ in their probabilities, those that would answer so, by their places
    /// from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<usize>,
    /// The renewal.
    pub contract: Contract,
    /// Its regret, over the costs that give this answer.
    pub regret: f64,
}
