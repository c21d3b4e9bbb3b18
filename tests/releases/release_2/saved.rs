//! Problems and certified results that release 2 saved. `outputs.rs` reads its other results.

use papu::{Problem, Solution};
use serde::Deserialize;
use serde_json::Value;

use super::fixture;
use crate::recorded::{is_whole, records};

/// Between them, the lines of `certificates.jsonl` have every class, objective and kind of cost
/// set, and every key, step and row of `papu-certificate/1`.
#[derive(Deserialize)]
struct Certified {
    problem: Value,
    result: Value,
}

impl Certified {
    fn all() -> Vec<Self> {
        records(2, "certificates.jsonl")
    }

    fn read(&self) -> (Problem, Solution) {
        let problem = Problem::from_json(&self.problem.to_string()).unwrap();
        (problem, Solution::from_json(&self.result.to_string()).unwrap())
    }
}

#[test]
fn every_certificate_still_proves_its_bounds() {
    for saved in Certified::all() {
        let (problem, solution) = saved.read();
        let check = papu::verify(&problem, &solution);
        assert!(check.verified, "{:?}: {}", check.failure, saved.result);
        assert_eq!((check.value, check.regret), (solution.value, solution.regret));
    }
}

#[test]
fn no_certificate_proves_a_better_contract_than_it_did() {
    for saved in Certified::all() {
        let (problem, mut solution) = saved.read();
        let moved = if solution.objective.is_maximized() { 1000.0 } else { -1000.0 };
        solution.value.lower = solution.value.lower.max(0.0) + moved;
        solution.value.upper = solution.value.upper.max(0.0) + moved;
        assert!(!papu::verify(&problem, &solution).verified, "{}", saved.result);
    }
}

#[test]
fn a_certified_result_and_its_problem_are_written_back_whole() {
    for saved in Certified::all() {
        let (problem, solution) = saved.read();
        for (old, new) in [(saved.problem, problem.to_json()), (saved.result, solution.to_json())] {
            assert!(is_whole(&old, &new.parse().unwrap()), "{old} became {new}");
        }
    }
}

#[test]
fn a_problem_of_format_2_opens_and_is_written_back_whole() {
    for name in ["terms.json", "types.json", "skills.json"] {
        let old: Value = std::fs::read_to_string(fixture(name)).unwrap().parse().unwrap();
        let new = Problem::load(fixture(name)).unwrap().to_json();
        assert_eq!(old["format"], "papu-problem/2");
        assert!(is_whole(&old, &new.parse().unwrap()), "{old} became {new}");
    }
}
