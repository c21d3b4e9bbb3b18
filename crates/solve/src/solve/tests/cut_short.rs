//! Searches for the worst case that end early.

use crate::evaluate::Separation;
use crate::program::checked_instance;
use crate::run::Clock;
use crate::solve::Session;
use crate::{Contract, Objective, Problem, Settings};

#[test]
fn a_second_search_that_is_cut_short_keeps_the_worst_case() {
    let problem = Problem::from_json(
        r#"{"outcomes": [{"name": "fail", "reward": -0.9}, {"name": "pass", "reward": 6.3}],
            "actions": [{"name": "low", "counts": [33, 3]}, {"name": "high", "counts": [5, 26]}],
            "costs": {"type": "scaled", "base": [0.28, 0.56], "low": 0.5, "high": 1.5}}"#,
    )
    .unwrap();
    let (instance, settings) =
        (checked_instance(&problem, Objective::Regret).unwrap(), Settings::default());
    let clock = Clock::endless();
    let session = Session::new(&instance, &settings, &clock);
    let mut found = session.certify(Contract::deterministic(vec![0.0, 1.0016]), None, &clock);
    assert_eq!(found.worst_case.costs, [0.14, 0.28]);

    let separation = Separation { nodes: 0, ..Separation::NONE };
    let early = session.assess(&found.contract, separation, &clock);
    assert_ne!(early.worst_case, found.worst_case);
    // As when a bound in floating point is followed by a slightly better one.
    let looser = early.upper + 1e-9;
    found.upper = looser;
    let kept = found.tightened(early);
    assert!(kept.upper < looser);
    assert_eq!(kept.worst_case.costs, [0.14, 0.28]);
}
