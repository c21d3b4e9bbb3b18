//! Every public function and constant. The compiler makes the checks.

#![expect(dead_code, reason = "the generic functions need only compile")]
#![allow(clippy::type_complexity, reason = "each type is spelled as a user sees it")]

use std::fmt::Display;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use papu::examples::{self, Example};
use papu::io::{self, Cell, Document, LogOptions, TableOptions};
use papu::*;

use crate::interface::typed;

typed! {
    solve: fn(&Problem, &Settings) -> Result<Solution>;
    evaluate: fn(&Problem, &Contract) -> Result<Evaluation>;
    evaluate_with: fn(&Problem, &Contract, &Settings) -> Result<Evaluation>;
    respond: fn(&Problem, &Contract, &[Vec<f64>]) -> Result<Vec<Response>>;
    optimal: fn(&Problem, Option<&[f64]>) -> Result<Optimum>;
    optimal_with: fn(&Problem, Option<&[f64]>, &Settings) -> Result<Optimum>;
    compare: fn(&Problem, &Settings) -> Result<Comparison>;
    sweep: fn(&Problem, &Settings, usize, Option<&[f64]>) -> Result<Sweep>;
    shrink: fn(&Problem, f64, Option<&[f64]>) -> Result<Problem>;
    cover: fn(&Problem, f64) -> Result<Vec<Vec<f64>>>;
    linearize: fn(&Problem, &Contract, f64) -> Result<Contract>;
    estimate: fn(Vec<Outcome>, &[Trials], f64) -> Result<Problem>;
    report: fn(&Problem, &Settings, &ReportOptions) -> Result<Report>;
    examples::list: fn() -> &'static [Example];
    examples::get: fn(&str, Option<f64>) -> Result<Problem>;

    Problem::new: fn(Vec<Outcome>, Vec<Action>, CostSet) -> Result<Problem>;
    Problem::with_rules: fn(Problem, Rules) -> Result<Problem>;
    Problem::with_costs: fn(Problem, CostSet) -> Result<Problem>;
    Problem::outcomes: fn(&Problem) -> &[Outcome];
    Problem::actions: fn(&Problem) -> &[Action];
    Problem::costs: fn(&Problem) -> &CostSet;
    Problem::central_costs: fn(&Problem) -> Vec<f64>;
    Problem::rules: fn(&Problem) -> Rules;
    Problem::rewards: fn(&Problem) -> Vec<f64>;
    Problem::scale: fn(&Problem) -> f64;
    Problem::warnings: fn(&Problem) -> &[String];
    Problem::from_json: fn(&str) -> Result<Problem>;
    Problem::from_bytes: fn(&[u8], &TableOptions) -> Result<Problem>;
    Problem::from_cells: fn(&[Vec<Cell>], &TableOptions) -> Result<Problem>;
    Problem::to_json: fn(&Problem) -> String;
    Problem::to_csv: fn(&Problem) -> Result<String>;

    CostSet::finite: fn(Vec<Vec<f64>>) -> CostSet;
    CostSet::named: fn(Vec<Vec<f64>>, Vec<String>) -> CostSet;
    CostSet::boxed: fn(Vec<f64>, Vec<f64>) -> CostSet;
    CostSet::scaled: fn(Vec<f64>, f64, f64) -> CostSet;
    CostSet::ball: fn(Vec<f64>, f64, f64, Option<Vec<f64>>) -> CostSet;
    CostSet::polytope: fn(Vec<f64>, Vec<f64>, Vec<Constraint>) -> CostSet;
    Constraint::new: fn(Vec<f64>, f64) -> Constraint;

    Rules::with_max_payment: fn(Rules, f64) -> Rules;
    Rules::with_monotone: fn(Rules, bool) -> Rules;
    Rules::is_empty: fn(&Rules) -> bool;
    Rules::allow: fn(&Rules, &[f64]) -> bool;

    Draw::new: fn(f64, Vec<f64>) -> Draw;
    Lottery::new: fn(Vec<Draw>) -> Lottery;
    Lottery::certain: fn(Vec<f64>) -> Lottery;
    Contract::new: fn(Vec<Lottery>) -> Contract;
    Contract::deterministic: fn(Vec<f64>) -> Contract;
    Contract::payments: fn(&Contract) -> Option<&[f64]>;
    Contract::class: fn(&Contract) -> Class;
    Contract::largest_payment: fn(&Contract) -> f64;
    Contract::check: fn(&Contract, &Problem) -> Result<()>;
    Contract::from_json: fn(&str) -> Result<Contract>;
    Contract::from_bytes: fn(&[u8]) -> Result<Contract>;
    Contract::to_json: fn(&Contract) -> String;
    Solution::from_json: fn(&str) -> Result<Solution>;
    Solution::from_bytes: fn(&[u8]) -> Result<Solution>;
    Solution::to_json: fn(&Solution) -> String;

    Class::ALL: &[Class];
    Class::name: fn(Class) -> &'static str;
    Class::contains: fn(Class, Class) -> bool;
    Class::is_randomized: fn(Class) -> bool;
    Method::ALL: &[Method];
    Method::name: fn(Method) -> &'static str;
    Status::name: fn(Status) -> &'static str;

    Settings::new: fn(Class) -> Settings;
    Settings::with_method: fn(Settings, Method) -> Settings;
    Settings::with_epsilon: fn(Settings, f64) -> Settings;
    Settings::with_gap: fn(Settings, f64) -> Settings;
    Settings::with_time_limit: fn(Settings, Duration) -> Settings;
    Settings::with_threads: fn(Settings, usize) -> Settings;
    Settings::with_round: fn(Settings, f64) -> Settings;
    Settings::with_cancel: fn(Settings, Cancel) -> Settings;
    Settings::gap_for: fn(&Settings, &Problem) -> f64;
    Settings::check: fn(&Settings) -> Result<()>;
    Cancel::new: fn() -> Cancel;
    Cancel::cancel: fn(&Cancel);
    Cancel::is_cancelled: fn(&Cancel) -> bool;
    Trials::add: fn(&mut Trials, usize, f64);

    Document::ALL: &[Document];
    Document::name: fn(Document) -> &'static str;
    io::schema: fn(Document) -> String;
    io::estimate_bytes: fn(&[u8], &LogOptions) -> Result<Problem>;
    io::estimate_cells: fn(&[Vec<Cell>], &LogOptions) -> Result<Problem>;
    io::parse_names: fn(&str) -> Result<Vec<String>>;
    io::parse_spread: fn(&str) -> Result<f64>;
    io::parse_scaled: fn(&str) -> Result<(f64, f64)>;
}

// A function that takes any type with some trait is called with a type that has no other.

fn names<Name: Into<String>>(name: fn() -> Name) -> (Outcome, [Action; 2], Trials) {
    let actions =
        [Action::with_probabilities(name(), vec![1.0]), Action::with_counts(name(), vec![1.0])];
    (Outcome::new(name(), 1.0), actions, Trials::new(name()))
}

fn paths<P: AsRef<Path>>(
    path: fn() -> P,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    bytes: impl AsRef<[u8]>,
) {
    let _: Result<Problem> = Problem::load(path());
    let _: Result<Problem> = Problem::load_with(path(), &TableOptions::default());
    let _: Result<Problem> = io::estimate_file(path(), &LogOptions::default());
    let _: Result<Contract> = Contract::load(path());
    let _: Result<Solution> = Solution::load(path());
    let _: Result<()> = io::check_not_input(path(), inputs);
    let _: Result<()> = io::write_atomic(path(), bytes);
}

fn streams(source: impl Read, value: &impl serde::Serialize) -> Result<(Vec<u8>, String)> {
    Ok((io::read_limited(source)?, io::to_json(value)?))
}

fn placed(error: Error, place: impl Display) -> std::result::Result<(), Error> {
    Result::Err(error.at(place))
}

fn watched(observer: impl Fn(&Progress) + Send + Sync + 'static) -> Settings {
    Settings::default().with_progress(observer)
}

fn rows(problem: &Problem) -> impl ExactSizeIterator<Item = &[f64]> + Send + Sync {
    problem.probabilities()
}

// A limit may be eased, but what release 1 takes must stay within it.
const _: () = {
    use papu::limits::*;
    assert!(ACTIONS >= 1_000_usize && OUTCOMES >= 500_usize && SCENARIOS >= 200_000_usize);
    assert!(CONSTRAINTS >= 2_000_usize && PROBABILITIES >= 50_000_usize);
    assert!(COSTS >= 5_000_000_usize && PAYMENT_VECTORS >= 20_000_usize);
    assert!(COVER >= 20_000_usize && SWEEP_STEPS >= 1_000_usize);
    assert!(AMOUNT >= 1e100_f64 && SMALLEST_SCALE <= 1e-100_f64);
    assert!(FILE_BYTES >= 64_usize << 20 && TABLE_CELLS >= 6_000_000_usize);
    assert!(JSON_NUMBERS >= 12_000_000_usize && JSON_PARTS >= 1_000_000_usize);
    assert!(WORKBOOK_BYTES >= 16_usize << 20 && WORKBOOK_SEARCH_BYTES >= 256_usize << 20);
    assert!(WORKBOOK_PARTS >= 5_000_usize && WORKBOOK_SHEETS >= 250_usize);
    assert!(WORKBOOK_STYLES >= 70_000_usize && WORKBOOK_TAG_BYTES >= 8_192_usize);
};
