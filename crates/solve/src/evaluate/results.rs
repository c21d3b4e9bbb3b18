//! What the evaluations return. Amounts are in the user's units.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Utility;
use super::value::{Value, or_null, value_defaults_to_regret};
use crate::{DealFigures, JudgeFigures, Objective, Status};

/// Two proved bounds on a regret.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Regret {
    /// In a solution, no contract of the class has less regret. In an evaluation, the contract
    /// has this much at the worst-case costs.
    pub lower: f64,
    /// The contract, digit for digit, has no more regret than this anywhere in the cost set.
    pub upper: f64,
}

/// A statistical bound on a contract's value, which allows for the sampling error of the counts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sampling {
    /// The chance, given the counts, that the contract's worst-case regret is at most `value`, or
    /// that its value by another objective is at least that.
    pub confidence: f64,
    /// An order statistic of the values under drawn probabilities, which had no part in choosing
    /// the contract. Its rank covers the error of the simulation 99 times in 100. A ratio may be
    /// −∞, as in a [`Value`].
    #[serde(with = "or_null")]
    #[schemars(with = "f64", extend("type" = ["number", "null"]))]
    pub value: f64,
    /// The number of draws. If time left too few for any rank, `value` is a crude bound that holds
    /// for all probabilities.
    pub draws: usize,
    /// The seed of the draws.
    pub seed: u64,
}

/// The costs at which a contract was found to do worst by the objective. For `expected`, that is
/// where it earns the least.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WorstCase {
    /// One cost per action, from the cost set.
    pub costs: Vec<f64>,
    /// The scenario's index, from 0, if some scenarios have probabilities of their own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    /// What the principal could earn by knowing these costs.
    pub best_possible: f64,
    /// What the contract earns.
    pub utility: f64,
}

/// Cost vectors from the set that alone force the bound on the class: in the finite problem that
/// has just these scenarios, no contract does better.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Witness {
    /// The cost vectors.
    pub scenarios: Vec<Vec<f64>>,
    /// The index of each in the set, from 0, if some scenarios have probabilities of their own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub indices: Option<Vec<usize>>,
    /// A probability for each, where the proof has them: no contract of the class beats the bound
    /// even on average by these. For `ratio`, that is the average profit over the average `OPT`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<f64>>,
    /// Whether the bound holds only because payments are decimals. Some scenario then stands for a
    /// fraction next to it, where the limits on payments let only fractions buy the best action.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub decimals_only: bool,
}

/// How well a given contract does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self")]
#[schemars(!remote)]
#[non_exhaustive]
pub struct Evaluation {
    /// Whether the search for the worst case finished, and the simulation if there is one.
    pub status: Status,
    /// What the contract was judged by.
    #[serde(default)]
    pub objective: Objective,
    /// Bounds on the contract's value by that objective.
    #[serde(default = "Value::unknown")]
    #[schemars(!default)]
    pub value: Value,
    /// Bounds on the contract's regret.
    pub regret: Regret,
    /// With a confidence, the value that allows for sampling error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// Where the contract does worst.
    pub worst_case: WorstCase,
    /// What the contract comes to for each side, if the problem has a deal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deal: Option<DealFigures>,
    /// What the user should know, such as that the answer rests on a near tie.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// With a judge, what its errors come to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub judge: Option<JudgeFigures>,
    /// What the figures rest on, such as a history.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

value_defaults_to_regret!(Evaluation);

/// What an agent with known costs does with a contract.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Response {
    /// The index of the menu item that the agent picks.
    pub item: usize,
    /// For each draw of that item, the index of the action taken, or none if the agent declines.
    pub actions: Vec<Option<usize>>,
    /// The expected payment.
    pub pay: f64,
    /// What the agent earns: pay less cost, or its outside option where it declines.
    pub agent_utility: f64,
    /// What the principal earns: reward less pay.
    pub utility: f64,
    /// What the principal could earn by knowing these costs.
    pub best_possible: f64,
}

/// The best contract for known costs, and the price of each action.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Optimum {
    /// The most that the principal can earn.
    pub utility: f64,
    /// The name of the action to buy, or none if it is best that the agent declines.
    pub action: Option<String>,
    /// The payments that buy it.
    pub payments: Vec<f64>,
    /// For a risk-averse agent, its utility of pay.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub utility_function: Option<Utility>,
    /// With that, the expected pay less the sure amount that the agent would like as well.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub risk_premium: Option<f64>,
    /// With that, a proved bound: no contract earns the principal more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    /// With that, the best that the principal could do if it saw the action.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_best: Option<FirstBest>,
    /// How to buy each action.
    pub actions: Vec<ActionPrice>,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// Sentences for the user, such as that these prices leave out the agent's margin.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

impl Optimum {
    /// That the agent declines, with no action priced.
    pub(super) fn of_nothing() -> Self {
        Self {
            utility: 0.0,
            action: None,
            payments: Vec::new(),
            utility_function: None,
            risk_premium: None,
            upper: None,
            first_best: None,
            actions: Vec::new(),
            cases: Vec::new(),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        }
    }
}

/// The best that the principal could do if it could order an action, under the same rules.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FirstBest {
    /// What the principal would earn.
    pub utility: f64,
    /// The name of the action to order, or none if none is worth its pay.
    pub action: Option<String>,
    /// What each outcome would pay: one sure amount, as far as the rules allow.
    pub payments: Vec<f64>,
}

/// The cheapest ways to make one action the agent's best response.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ActionPrice {
    /// The action's name.
    pub name: String,
    /// The contract with the least expected pay, or none if no contract buys the action.
    pub min_pay: Option<Purchase>,
    /// The contract with the least largest payment, or none if no contract buys the action. A
    /// risk-averse agent has neither this nor the next.
    pub min_budget: Option<Purchase>,
    /// The contract whose payment varies least under the action, and the cheapest of these. There
    /// is none if no contract buys the action, or if a note says that it was not found.
    #[serde(default)]
    pub min_variance: Option<Purchase>,
    /// For a risk-averse agent, the expected pay if the action could be ordered, unless the agent
    /// would decline even then.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_best_pay: Option<f64>,
    /// Why no contract buys the action, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl ActionPrice {
    pub(super) fn unpriced(name: String) -> Self {
        let (min_pay, min_budget, min_variance, first_best_pay, reason) = Default::default();
        Self { name, min_pay, min_budget, min_variance, first_best_pay, reason }
    }
}

/// Payments that buy an action.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Purchase {
    /// What each outcome pays.
    pub payments: Vec<f64>,
    /// The expected payment when the agent takes the action.
    pub expected: f64,
    /// The variance of that payment. Results of earlier releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variance: Option<f64>,
    /// For a risk-averse agent, the expected payment less the sure amount that it would like as well.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub risk_premium: Option<f64>,
    /// For such an agent, a proved bound: no contract buys the action for a lower expected payment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
}

impl From<Regret> for Value {
    fn from(Regret { lower, upper }: Regret) -> Self {
        Self { lower, upper }
    }
}
