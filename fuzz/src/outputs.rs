//! What must hold for everything that papu makes from an accepted problem.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;
use std::time::Duration;

use papu::io::TableOptions;
use papu::{Class, Contract, Problem, Regret, Settings, Solution, WorstCase};

use crate::accepted;

/// Most changes to a file leave its numbers as they were, and those need no second solve.
static SOLVED: Mutex<BTreeSet<u64>> = Mutex::new(BTreeSet::new());

pub fn read_back(problem: &Problem) {
    let json = problem.to_json();
    assert_eq!(Problem::from_json(&json).unwrap().to_json(), json);
    let rows = Vec::from_iter(problem.probabilities());
    if let Some(table) = accepted(problem.to_csv()) {
        let back = Problem::from_bytes(table.as_bytes(), &TableOptions::default()).expect(&table);
        let names = |p: &Problem| Vec::from_iter(p.actions().iter().map(|a| a.name.clone()));
        assert_eq!((back.outcomes(), names(&back)), (problem.outcomes(), names(problem)));
        assert_eq!(Vec::from_iter(back.probabilities()), rows);
        assert_eq!(back.to_csv(), Ok(table));
    }
}

pub fn check(problem: &Problem) {
    read_back(problem);
    let rows = Vec::from_iter(problem.probabilities());
    let mut hasher = DefaultHasher::new();
    format!(
        "{:?}",
        (
            problem.rewards(),
            rows,
            problem.costs(),
            problem.rules(),
            problem.judge(),
            problem.audit()
        )
    )
    .hash(&mut hasher);
    let key = hasher.finish();
    if SOLVED.lock().unwrap().insert(key) {
        solve(problem, Class::ALL[key as usize % Class::ALL.len()]);
    }
}

fn brief(class: Class) -> Settings {
    Settings::new(class).with_threads(1).with_time_limit(Duration::from_millis(20))
}

fn solve(problem: &Problem, class: Class) {
    if let Some(result) = accepted(papu::solve(problem, &brief(class))) {
        assert_sound(result.regret, &result.worst_case);
        assert_eq!(result.contract.check(problem), Ok(()));
        // JSON has no NaN, so a result that holds one does not read back.
        assert_eq!(Solution::from_json(&result.to_json()).as_ref(), Ok(&result));
        evaluate(problem, &result.contract);
    }
}

pub fn evaluate(problem: &Problem, contract: &Contract) {
    if let Some(found) = accepted(papu::evaluate_with(problem, contract, &brief(Class::default())))
    {
        assert_sound(found.regret, &found.worst_case);
    }
}

fn assert_sound(regret: Regret, worst: &WorstCase) {
    let numbers = [regret.lower, regret.upper, worst.best_possible, worst.utility];
    assert!(numbers.iter().chain(&worst.costs).all(|x| x.is_finite()), "{regret:?} {worst:?}");
    assert!(regret.lower <= regret.upper, "{regret:?}");
}
