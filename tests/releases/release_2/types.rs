//! The public types, fields, variants and traits that release 2 added. The compiler makes the
//! checks.
//!
//! Every type with public fields or variants is `non_exhaustive`, and may gain more, except for
//! [`PerOutcome`].

#![allow(clippy::type_complexity, reason = "each type is spelled as a user sees it")]

use std::collections::BTreeMap;
use std::fmt::Display;
use std::hash::Hash;
use std::str::FromStr;

use papu::io::{Amounts, Costs, Document, LogOptions, RuleOptions, TableOptions};
use papu::*;

use crate::interface::{Comparable, Saved, fields, traits, variants};

fields! {
    LogOptions { bins: Option<Vec<f64>>, actions: Option<Vec<String>> }
    TableOptions {
        total: Option<String>, filters: Vec<String>, skip_missing: bool, costs: Option<Costs>,
    }
    RuleOptions {
        min_payment: Option<Amounts>, max_payment: Option<Amounts>,
        same_pay: Option<Vec<Vec<String>>>, monotone: Option<bool>,
    }
    ActionPrice { min_variance: Option<Purchase> }
    Evaluation { objective: Objective, value: Value, sampling: Option<Sampling> }
    Optimum { notes: Vec<String> }
    Purchase { variance: Option<f64> }
    Sampling { confidence: f64, value: f64, draws: usize, seed: u64 }
    Value { lower: f64, upper: f64 }
    WorstCase { index: Option<usize> }
    FiniteCosts {
        weights: Option<Vec<f64>>, probabilities: Option<Vec<Option<Vec<Vec<f64>>>>>,
        counts: Option<Vec<Option<Vec<Vec<f64>>>>>,
    }
    AgentModel { margin: f64, outside_option: f64 }
    Terms {
        min_payment: PerOutcome<f64>, max_payment: PerOutcome<Option<f64>>,
        same_pay: Vec<Vec<String>>, monotone: bool,
    }
    Progress { objective: Objective }
    Settings {
        objective: Objective, max_items: Option<usize>, max_draws: Option<usize>,
        confidence: Option<f64>, seed: u64, certify: bool,
    }
    Solution {
        max_items: Option<usize>, max_draws: Option<usize>, objective: Objective, value: Value,
        sampling: Option<Sampling>, certificate: Option<Certificate>, uncertified: Option<Value>,
    }
    Witness { indices: Option<Vec<usize>> }
    Judgement { status: Status, value: Value, sampling: Option<Sampling> }
    ObjectiveComparison {
        class: Class, max_items: Option<usize>, max_draws: Option<usize>, rows: Vec<ObjectiveRow>,
        notes: Vec<String>,
    }
    ObjectiveRow {
        objective: Objective, status: Status, value: Value, sampling: Option<Sampling>,
        contract: Contract, judged: BTreeMap<Objective, Judgement>,
    }
    Comparison { objective: Objective, sizes: Vec<SizeRow> }
    ComparisonRow { value: Value, sampling: Option<Sampling> }
    SizeRow {
        class: Class, size: Option<usize>, status: Status, value: Value, regret: Regret,
        contract: Contract,
    }
    Sweep { objective: Objective }
    SweepPoint { value: Value, sampling: Option<Sampling> }
    Verification {
        verified: bool, class: Class, max_items: Option<usize>, max_draws: Option<usize>,
        objective: Objective, value: Value, regret: Regret, has_certificate: bool,
        steps: Option<usize>, failure: Option<String>,
    }
    Report { sampling: Option<Sampling>, verification: Option<Verification> }
}

variants! {
    Document { Objectives, Certificate, Verification }
    Costs { List(Vec<f64>), Named(Vec<(String, f64)>) }
    Amounts { Placed(PerOutcome<Option<f64>>), Named(Vec<(String, Option<f64>)>) }
    Class { Threshold }
    Objective { Regret, WorstCase, Ratio, Expected }
}

// A user may match this one in full, so it can gain no variant.
const _: fn(PerOutcome<u8>) -> PerOutcome<u8> = |amounts| match amounts {
    PerOutcome::All(amount) => PerOutcome::Each(vec![amount]),
    PerOutcome::Each(amounts) => PerOutcome::All(amounts[0]),
};

traits! {
    Comparable: Costs, Amounts, RuleOptions;
    Saved: AgentModel, Terms, PerOutcome<f64>, PerOutcome<Option<f64>>, Objective, Value, Sampling,
        Certificate, Verification, SizeRow, ObjectiveComparison, ObjectiveRow, Judgement;
    Copy: AgentModel, Objective, Value, Sampling, Judgement;
    Ord: Objective;
    Hash: Objective;
    Default: AgentModel, Terms, Objective, RuleOptions;
    Display: Objective;
    FromStr<Err = Error>: Objective, Costs, Amounts;
    From<Regret>: Value;
    From<FiniteCosts>: CostSet;
}
