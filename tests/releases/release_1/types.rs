//! Every public type, with its fields, variants and traits. The compiler makes the checks.
//!
//! A type with public fields or variants is `non_exhaustive`, so no user can write its literal or
//! match it in full, and it may gain more.

use std::fmt::Display;
use std::hash::Hash;
use std::str::FromStr;
use std::time::Duration;

use papu::examples::Example;
use papu::io::{Cell, DecimalMark, Document, LogOptions, Rewards, TableOptions};
use papu::*;

use crate::interface::{Comparable, Plain, Saved, Shared, Written, fields, traits, variants};

fields! {
    Outcome { name: String, reward: f64 }
    Action { name: String, distribution: Distribution }
    FiniteCosts { scenarios: Vec<Vec<f64>>, names: Option<Vec<String>> }
    BoxCosts { low: Vec<f64>, high: Vec<f64> }
    ScaledCosts { base: Vec<f64>, low: f64, high: f64 }
    BallCosts {
        center: Vec<f64>, radius: f64, p: f64, weights: Option<Vec<f64>>, low: Option<Vec<f64>>,
    }
    PolytopeCosts { low: Vec<f64>, high: Vec<f64>, constraints: Vec<Constraint> }
    Constraint { coefficients: Vec<f64>, at_most: f64 }
    Rules { max_payment: Option<f64>, monotone: bool }
    Contract { menu: Vec<Lottery> }
    Lottery { draws: Vec<Draw> }
    Draw { probability: f64, payments: Vec<f64> }
    Settings {
        class: Class, method: Method, epsilon: Option<f64>, gap: Option<f64>,
        time_limit: Duration, threads: Option<usize>, round: Option<f64>, cancel: Cancel,
    }
    Progress { class: Class, lower: f64, upper: f64, elapsed: Duration }
    Solution {
        class: Class, method: Method, status: Status, regret: Regret, contract: Contract,
        worst_case: WorstCase, witness: Witness, guarantee: Option<f64>, share: Option<f64>,
        notes: Vec<String>,
    }
    Regret { lower: f64, upper: f64 }
    WorstCase { costs: Vec<f64>, best_possible: f64, utility: f64 }
    Witness { scenarios: Vec<Vec<f64>>, weights: Option<Vec<f64>> }
    Evaluation { status: Status, regret: Regret, worst_case: WorstCase, warnings: Vec<String> }
    Response {
        item: usize, actions: Vec<Option<usize>>, pay: f64, agent_utility: f64, utility: f64,
        best_possible: f64,
    }
    Optimum { utility: f64, action: Option<String>, payments: Vec<f64>, actions: Vec<ActionPrice> }
    ActionPrice {
        name: String, min_pay: Option<Purchase>, min_budget: Option<Purchase>,
        reason: Option<String>,
    }
    Purchase { payments: Vec<f64>, expected: f64 }
    Comparison { rows: Vec<ComparisonRow>, notes: Vec<String> }
    ComparisonRow { name: String, status: Status, regret: Regret, contract: Contract }
    Sweep { center: Vec<f64>, points: Vec<SweepPoint> }
    SweepPoint { delta: f64, status: Status, regret: Regret, contract: Contract }
    Report { html: String, solution: Solution }
    ReportOptions { title: Option<String>, unit: Option<String> }
    Example { name: &'static str, description: &'static str }
    TableOptions {
        action: Option<String>, outcomes: Option<Vec<String>>, rewards: Option<Rewards>,
        cost: Option<String>, spread: Option<f64>, scaled: Option<(f64, f64)>,
        encoding: Option<String>, decimal_mark: Option<DecimalMark>, sheet: Option<String>,
    }
    LogOptions { table: TableOptions, outcome: Option<String>, confidence: f64 }
}

variants! {
    Error { Input(String), Failure(String) }
    Distribution { Probabilities(Vec<f64>), Counts(Vec<f64>) }
    CostSet {
        Finite(FiniteCosts), Box(BoxCosts), Scaled(ScaledCosts), Ball(BallCosts),
        Polytope(PolytopeCosts),
    }
    Class { Deterministic, Menu, Randomized, RandomizedMenu, Linear }
    Method { Certified, Cover, Linearize }
    Status { Optimal, TimeLimit, Interrupted, Approximate }
    Document { Problem, Contract, Result }
    DecimalMark { Point, Comma }
    Rewards { List(Vec<f64>), Named(Vec<(String, f64)>) }
    Cell { Empty, Number(f64), Text(String) }
}

traits! {
    Shared: Settings;
    Plain: Cancel, Example;
    Comparable: Error, Problem, Progress, Trials, Report, ReportOptions, TableOptions, LogOptions,
        Document, DecimalMark, Rewards, Cell;
    Written: Action, Distribution;
    Saved: Outcome, CostSet, FiniteCosts, BoxCosts, ScaledCosts, BallCosts, PolytopeCosts,
        Constraint, Rules, Contract, Lottery, Draw, Class, Method, Status, Solution, Regret,
        WorstCase, Witness, Evaluation, Response, Optimum, ActionPrice, Purchase, Comparison,
        ComparisonRow, Sweep, SweepPoint;
    Copy: Rules, Class, Method, Status, Regret, Progress, Example, Document, DecimalMark;
    Eq: Error, Class, Method, Status, Document, DecimalMark;
    Hash: Class;
    Default: Rules, Class, Method, Settings, Cancel, Witness, ReportOptions, TableOptions,
        LogOptions;
    Display: Class, Method, Status;
    FromStr<Err = Error>: Class, Method, Document, DecimalMark, Rewards;
    std::error::Error: Error;
}
