//! Problems whose answer lies exactly on an edge: of the rules, of the set, or of declining.

use std::time::Duration;

use papu::{Class, CostSet, Problem, Settings, Status};
use reference::draft::{Draft, Shape};
use reference::fault::Checked;
use reference::{audit, trial};

use crate::{CERTAIN, Cases, holds};

/// The bounds meet, and hold the least regret where it is given.
#[track_caller]
fn is_solved(problem: &Problem, classes: &[Class], least: Option<f64>) {
    let mut cases = Cases::default();
    for &class in classes {
        cases.check(class, problem, || {
            let regret = trial::compare_fully(problem, class)?.regret;
            least.map_or(Ok(()), |least| holds(regret, least, 0.0))
        });
    }
    cases.finish();
}

#[test]
fn a_linear_contract_reaches_a_cap_that_is_no_decimal_share() {
    let alone = Draft::new([12.0], &[[1.0]], &[&[1.0], &[2.0]]).capped(2.0);
    is_solved(&alone.problem(Shape::Finite), &[Class::Linear], Some(1.0));
    let beside = Draft::new([8.0, 12.0], &[[0.0, 1.0]], &[&[0.5], &[1.0]]).capped(1.0);
    is_solved(&beside.problem(Shape::Finite), &[Class::Linear], Some(0.5));
}

/// Work costs from 0.75 to 2.25, and the cap buys it up to 1.
#[test]
fn the_witness_stays_where_the_cap_buys_the_action() {
    let draft = Draft::new([0.0, 4.0], &[[1.0, 0.0], [0.0, 1.0]], &[&[0.0, 1.5]]).capped(1.0);
    is_solved(&draft.problem(Shape::Scaled), CERTAIN, Some(0.25));
    is_solved(&draft.problem(Shape::Scaled), &[Class::Randomized, Class::RandomizedMenu], None);
}

/// With one outcome, the agent takes the cheaper action. The lesser cost runs from 1 to 2.2, where
/// the ball's edge crosses the diagonal, and only paying 2.2 keeps every agent.
#[test]
fn the_cheaper_of_two_like_actions_decides_on_a_diamond() {
    let costs = CostSet::ball(vec![2.0, 2.0], 0.5, 1.0, Some(vec![0.5, 2.0]));
    is_solved(&Draft::new([8.0], &[[1.0], [1.0]], &[]).on(costs).unwrap(), CERTAIN, Some(1.2));
}

#[test]
fn a_ball_that_touches_a_tie_does_not_cross_it() {
    let draft =
        Draft::new([12.0, 8.0, 8.0], &[[0.0, 1.0, 2.0], [1.0, 1.0, 0.0], [0.0, 0.0, 1.0]], &[]);
    for p in [1.0, 2.0, 3.0] {
        let costs = CostSet::ball(vec![0.5, 0.0, 2.0], 0.5, p, Some(vec![1.0, 2.0, 1.5]));
        is_solved(&draft.on(costs).unwrap(), CERTAIN, None);
    }
}

#[test]
fn a_menu_of_lotteries_pays_an_agent_to_stay_away() {
    let rows = [[34.0, 4.0], [5.0, 26.0]];
    let free = Draft::new([-3.6, 3.3], &rows, &[&[0.18, 2.57], &[0.04, 1.52]]);
    is_solved(&free.problem(Shape::Finite), &[Class::RandomizedMenu], None);
    let rows = [[19.0, 9.0, 2.0], [4.0, 13.0, 24.0]];
    let capped = Draft::new([-6.1, 1.4, 8.2], &rows, &[&[0.05, 2.13], &[0.24, 1.23]]).capped(2.0);
    is_solved(&capped.problem(Shape::Finite), &[Class::RandomizedMenu], None);
}

/// The margin is 1e-10 of the reward, and the menus' ceilings fall by about that in each iteration.
#[test]
fn ceilings_that_crawl_do_not_hold_up_a_single_contract() -> Checked {
    let problem = Problem::from_json(
        r#"{"outcomes": [{"name": "none", "reward": 0}, {"name": "some", "reward": 0.9}, {"name": "vast", "reward": 1e8}],
            "actions": [{"name": "low", "counts": [20, 8, 2]}, {"name": "mid", "counts": [7, 20, 7]}, {"name": "top", "counts": [2, 10, 27]}],
            "costs": {"type": "finite", "scenarios": [[0.14, 1.31, 2.79], [0.13, 0.91, 3.71], [0.04, 0.75, 3.71]],
                "probabilities": [[[0, 0.75, 0.25], [0.25, 0.25, 0.5], [0.25, 0.25, 0.5]], null, null],
                "counts": [null, [[20, 9, 3], [10, 20, 9], [3, 10, 27]], [[23, 10, 2], [9, 20, 10], [5, 11, 29]]]},
            "agent": {"margin": 0.01}, "rules": {"min_payment": -1, "same_pay": [["some", "vast"]]}}"#,
    )?;
    let settings = trial::limited(Settings::new(Class::Deterministic), Duration::from_secs(1_000));
    let found = trial::compare(&problem, &settings)?;
    audit::closed(found.status, found.regret)
}

/// The speck pays the harmful action 1e-70 more than it costs, unless a payment is 1 − 1e-70.
/// The cap rules out paying 1e70 for the speck itself.
#[test]
fn a_tie_that_no_decimal_meets_leaves_the_gap_open() -> Checked {
    let problem = Problem::from_json(
        r#"{"outcomes": [{"name": "good", "reward": 8}, {"name": "bad", "reward": -4}, {"name": "rare", "reward": 8}],
            "actions": [{"name": "work", "probabilities": [1, 0, 1e-70]}, {"name": "harm", "probabilities": [0, 1, 1e-70]}],
            "costs": {"type": "finite", "scenarios": [[1, 1.5], [0, 0], [1.5, 1]]},
            "rules": {"monotone": true, "max_payment": 100}}"#,
    )?;
    let found = trial::compare(&problem, &trial::settings(&problem, Class::Menu))?;
    assert_eq!((found.status, found.regret.upper), (Status::Approximate, 5.0));
    assert!(papu::evaluate(&problem, &found.contract)?.warnings[0].ends_with("up to 5"));
    Ok(())
}
