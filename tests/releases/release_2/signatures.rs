//! The public functions and constants that release 2 added. The compiler makes the checks.

#![expect(dead_code, reason = "the generic functions need only compile")]
#![allow(clippy::type_complexity, reason = "each type is spelled as a user sees it")]

use std::io::Read;

use papu::io::{self, Costs, LogOptions, RuleOptions};
use papu::*;

use crate::interface::typed;

typed! {
    io::parse_bins: fn(&str) -> Result<Vec<f64>>;
    compare_objectives: fn(&Problem, &Settings) -> Result<ObjectiveComparison>;
    verify: fn(&Problem, &Solution) -> Verification;
    verify_with: fn(&Problem, &Solution, &Settings) -> Result<Verification>;

    Costs::assign: fn(&Costs, &[&str]) -> Result<Vec<Option<f64>>>;
    RuleOptions::apply: fn(&RuleOptions, Problem) -> Result<Problem>;
    FiniteCosts::new: fn(Vec<Vec<f64>>) -> FiniteCosts;
    FiniteCosts::with_names: fn(FiniteCosts, Vec<String>) -> FiniteCosts;
    FiniteCosts::with_weights: fn(FiniteCosts, Vec<f64>) -> FiniteCosts;
    FiniteCosts::with_probabilities: fn(FiniteCosts, Vec<Option<Vec<Vec<f64>>>>) -> FiniteCosts;
    FiniteCosts::with_counts: fn(FiniteCosts, Vec<Option<Vec<Vec<f64>>>>) -> FiniteCosts;
    AgentModel::with_margin: fn(AgentModel, f64) -> AgentModel;
    AgentModel::with_outside_option: fn(AgentModel, f64) -> AgentModel;
    AgentModel::is_default: fn(&AgentModel) -> bool;
    Class::has_menus: fn(Class) -> bool;
    Objective::ALL: &[Objective];
    Objective::name: fn(Objective) -> &'static str;
    Objective::is_maximized: fn(Objective) -> bool;
    Problem::with_terms: fn(Problem, Terms) -> Result<Problem>;
    Problem::with_agent: fn(Problem, AgentModel) -> Result<Problem>;
    Problem::scenario: fn(&Problem, usize) -> Result<Problem>;
    Problem::agent: fn(&Problem) -> AgentModel;
    Problem::terms: fn(&Problem) -> &Terms;
    Problem::least_payments: fn(&Problem) -> &[f64];
    Problem::has_types: fn(&Problem) -> bool;
    Problem::has_counts: fn(&Problem) -> bool;
    Terms::with_monotone: fn(Terms, bool) -> Terms;
    Terms::is_empty: fn(&Terms) -> bool;
    Settings::with_objective: fn(Settings, Objective) -> Settings;
    Settings::with_max_items: fn(Settings, usize) -> Settings;
    Settings::with_max_draws: fn(Settings, usize) -> Settings;
    Settings::with_confidence: fn(Settings, f64) -> Settings;
    Settings::with_seed: fn(Settings, u64) -> Settings;
    Settings::with_certify: fn(Settings, bool) -> Settings;
    Settings::gap_at: fn(&Settings, &Problem, f64) -> f64;
    Trials::add_without_cost: fn(&mut Trials, usize);
}

// A function that takes any type with some trait is called with a type that has no other.

fn terms(
    floors: impl Into<PerOutcome<f64>>,
    caps: impl Into<PerOutcome<Option<f64>>>,
    group: impl IntoIterator<Item = impl Into<String>>,
) -> Terms {
    Terms::default().with_min_payment(floors).with_max_payment(caps).with_same_pay(group)
}

fn read_amounts<T: Copy + Default + PartialEq>(amounts: &PerOutcome<T>) -> (T, bool) {
    (amounts.get(0_usize), amounts.is_default())
}

fn made_amounts<T: Default>(all: T, each: Vec<T>) -> [PerOutcome<T>; 3] {
    [PerOutcome::default(), all.into(), each.into()]
}

fn streamed(log: impl Read) -> Result<Problem> {
    io::estimate_reader(log, &LogOptions::default())
}

// A limit may be eased, but what release 2 takes must stay within it.
const _: () = {
    use papu::limits::*;
    assert!(TYPE_PROBABILITIES >= 2_000_000_usize && TYPE_PAYS >= 50_000_000_usize);
    assert!(CONFIDENCE >= 0.9999_f64 && SEED >= 9_007_199_254_740_991_u64);
    assert!(FLOOR_PER_REWARD >= 1e4_f64 && TABLE_COLUMNS >= 200_600_usize);
    assert!(TRIALS >= 100_000_000_usize && DEPTH >= 64_usize && FORMULA_PARTS >= 1_000_usize);
    assert!(MARKDOWN_BYTES >= 4_usize << 20 && WORKBOOK_MERGED >= 2_000_000_usize);
    assert!(YAML_VALUES >= 1_000_000_usize && YAML_ALIASED >= 1_000_000_usize);
    assert!(PROOF_BYTES >= 48_usize << 20 && PROOF_STEP_BYTES >= 8_usize << 20);
    assert!(PROOF_NUMBER_DIGITS >= 10_000_usize && PROOF_DIGITS >= 300_000_000_usize);
    assert!(PROOF_CHANCE_DIGITS >= 2_000_usize && PROOF_DERIVED_DIGITS >= 100_000_usize);
    assert!(PROOF_OPEN_BYTES >= 1_usize << 30 && PROOF_AMOUNT_BYTES >= 256_usize << 20);
    assert!(PROOF_DEPTH >= 2_000_usize && PROOF_SUM_TERMS >= 5_000_000_usize);
};
