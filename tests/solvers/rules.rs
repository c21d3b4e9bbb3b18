//! A cap on payments and the monotone rule, in every class and on every kind of set.

use papu::{Class, Contract, CostSet, Rules, Settings};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::Checked;
use reference::{audit, trial};

use crate::{example, for_each, holds, refusal, same};

fn match_the_reference(rules: impl Fn(u64) -> Rules) {
    let make =
        |seed| Draft { rules: rules(seed), ..Draft::of(seed, [3, 3, 3]) }.problem(Shape::Finite);
    for_each(300..330, Class::ALL, make, trial::compare_fully);
}

fn cap(seed: u64) -> Rules {
    Rules::default().with_max_payment([1.0, 2.0, 2.5, 4.0][seed as usize % 4])
}

#[test]
fn a_cap_matches_the_reference() {
    match_the_reference(cap);
}

#[test]
fn the_monotone_rule_matches_the_reference() {
    match_the_reference(|_| Rules::default().with_monotone(true));
}

#[test]
fn both_rules_match_the_reference() {
    match_the_reference(|seed| cap(seed).with_monotone(true));
}

/// The reference proves both bounds: the upper by the contract's supremum or by samples, and the
/// lower by enumeration on the witness.
fn hold_on(shapes: &[Shape]) {
    let make = |seed: u64| {
        let shape = shapes[seed as usize % shapes.len()];
        Draft::of(seed, [2, 2, 2]).ruled(&mut seeded(seed)).problem(shape)
    };
    for_each(0..8, Class::ALL, make, trial::compare_fully);
}

#[test]
fn rules_hold_on_boxes() {
    hold_on(&[Shape::Box]);
}

#[test]
fn rules_hold_on_scaled_sets() {
    hold_on(&[Shape::Scaled]);
}

#[test]
fn rules_hold_on_polytopes() {
    hold_on(&[Shape::Polytope]);
}

#[test]
fn rules_hold_on_balls() {
    hold_on(&[1.0, 2.0, 3.0, f64::INFINITY].map(Shape::Ball));
}

/// Nothing buys work that costs more than the cap, so such costs bring no regret. Paying `p` loses
/// `p` at cost 0, and below the cap it loses `1 − p` at a cost just above `p`.
#[test]
fn the_best_possible_obeys_the_cap_on_a_scaled_set() -> Checked {
    let costs = CostSet::scaled(vec![0.0, 1.0], 0.0, 1.0);
    let problem = example("unknown-cost", None).with_costs(costs)?;
    let problem = problem.with_rules(Rules::default().with_max_payment(0.3))?;
    holds(audit::solve_fully(&problem, &Settings::default())?.regret, 0.3, 0.0)?;
    holds(audit::evaluate(&problem, &Contract::deterministic(vec![0.0, 0.29]))?, 0.71, 0.0)
}

#[test]
fn a_cap_out_of_reach_changes_nothing() {
    let make = |seed| Draft::of(seed, [3, 2, 2]).problem(Shape::Finite);
    for_each(340..350, Class::ALL, make, |problem, class| {
        let capped = problem.clone().with_rules(Rules::default().with_max_payment(1e12))?;
        let solve = |problem| audit::solve_fully(problem, &trial::settings(problem, class));
        same(problem.scale(), solve(problem)?.regret, solve(&capped)?.regret)
    });
}

#[test]
fn a_contract_that_breaks_a_rule_is_not_evaluated() -> Checked {
    let rules = Rules::default().with_max_payment(0.5).with_monotone(true);
    let problem = example("unknown-cost", None).with_rules(rules)?;
    for (payments, rule) in [([0.0, 0.6], "max_payment"), ([0.2, 0.1], "monotone")] {
        let message = refusal(papu::evaluate(&problem, &Contract::deterministic(payments.into())));
        assert!(message.contains(rule) && message.contains("success"), "{message}");
    }
    Ok(())
}
