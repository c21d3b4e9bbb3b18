//! What only a search that is cut short reaches.

use crate::evaluate::{PreparedSet, Separation};
use crate::program::checked_instance;
use crate::run::Clock;
use crate::solve::{Purpose, Session};
use crate::{Class, Contract, Objective, Problem, Settings};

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
    let set = PreparedSet::new(&instance, &clock);
    let session = Session::new(&instance, &set, &settings, Purpose::Answer, &clock).unwrap();
    let mut found = session.bound(Contract::deterministic(vec![0.0, 1.0016]), None, &clock);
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

/// The paper's hard family has a least regret of 0.05 with lotteries, which menus do not lower.
#[test]
fn a_proof_that_is_too_long_can_fall_back_on_the_menus_that_hold_its_class() {
    let problem = crate::examples::get("hard", Some(0.02)).unwrap();
    let (instance, settings) =
        (checked_instance(&problem, Objective::Regret).unwrap(), Settings::default());
    let clock = Clock::endless();
    let set = PreparedSet::new(&instance, &clock);
    for (class, wider, least) in
        [(Class::Deterministic, Class::Menu, 0.1), (Class::Randomized, Class::RandomizedMenu, 0.05)]
    {
        let mut session =
            Session::new(&instance, &set, &settings, Purpose::Answer, &clock).unwrap();
        session.run(class.into(), &clock);
        let hint = session.relaxation(class.into(), &clock).unwrap();
        assert_eq!(hint.family, wider.into());
        assert!(least - 1e-3 <= hint.loss && hint.loss <= least, "{}", hint.loss);
    }
}
