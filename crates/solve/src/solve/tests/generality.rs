//! No search assumes that a loss is not negative, or that paying nothing is allowed.

use std::time::Duration;

use super::brute_force::{ALLOWED, Case, Type};
use crate::{Class, CostSet, Objective, Problem, Settings, Solution, Status};

/// The solution, with the bounds on its loss in place of those on its regret.
fn solve(problem: &Problem, objective: Objective, settings: &Settings) -> Solution {
    let mut found =
        crate::solve::solve(problem, &settings.clone().with_objective(objective), None).unwrap();
    found.contract.check(problem).unwrap();
    if objective.is_maximized() {
        (found.regret.lower, found.regret.upper) = (-found.value.upper, -found.value.lower);
    }
    found
}

#[test]
fn every_class_agrees_with_brute_force_on_finite_sets() {
    let (mut negative, mut fee_above_cost) = (0, 0);
    for case in (0..300).map(Case::new) {
        let problem = case.problem(&case.types[0], CostSet::finite(case.costs()));
        let least = case.least_loss();
        let all = Vec::from_iter(
            Class::ALL.iter().map(|&c| solve(&problem, case.objective, &Settings::new(c))),
        );
        for found in &all {
            let (lower, upper) = (found.regret.lower, found.regret.upper);
            assert!((case.loss(&found.contract) - upper).abs() < ALLOWED, "{case:?} {found:?}");
            assert_eq!(found.status, Status::Optimal, "{case:?} {found:?}");
            for inner in all.iter().filter(|inner| found.class.contains(inner.class)) {
                assert!(lower <= inner.regret.upper + ALLOWED, "{case:?} {found:?} {inner:?}");
            }
            if found.class.contains(Class::Deterministic) {
                assert!(lower <= least + ALLOWED, "{least} {case:?} {found:?}");
            }
        }
        negative += usize::from(least < -1.0);
        fee_above_cost +=
            usize::from(case.costs().concat().iter().any(|&c| case.least.iter().all(|&p| p > c)));
    }
    assert!(negative > 50 && fee_above_cost > 20, "{negative} {fee_above_cost}");
}

#[test]
fn whole_steps_start_from_the_least_payments() {
    for case in (300..360).map(Case::new) {
        let problem = case.problem(&case.types[0], CostSet::finite(case.costs()));
        let found = solve(&problem, case.objective, &Settings::default().with_round(1.0));
        let steps = |w: usize| (0..=100).map(move |step| case.least[w] + f64::from(step));
        let grid = steps(0).flat_map(|bad| steps(1).map(move |good| vec![bad, good]));
        let grid = grid.filter(|p| case.rules.allow(p)).map(crate::Contract::deterministic);
        let best = case.least_among(grid);
        assert!(found.contract.payments().unwrap().iter().all(|p| p.fract() == 0.0), "{found:?}");
        assert!(
            (case.loss(&found.contract) - found.regret.upper).abs() < ALLOWED,
            "{case:?} {found:?}"
        );
        assert!(found.regret.upper <= best + 1e-4, "{best} {case:?} {found:?}");
    }
}

#[test]
fn bounds_hold_on_continuous_sets() {
    for (seed, case) in (400..490).map(|seed| (seed, Case::new(seed))) {
        let (first, actions) = (&case.types[0], case.types[0].costs.len());
        // Each set has the costs `at(x)` for every x in the unit cube.
        let at = |x: &[f64]| -> Vec<f64> {
            let cost = |(a, cost): (usize, &f64)| match seed % 3 {
                0 => cost + 8.0 * x[a],
                1 => cost * (0.5 + x[0]),
                _ => cost + 2.0 + 4.0 * x[a],
            };
            first.costs.iter().enumerate().map(cost).collect()
        };
        let set = match seed % 3 {
            0 => CostSet::boxed(at(&[0.0; 4]), at(&[1.0; 4])),
            1 => CostSet::scaled(first.costs.clone(), 0.5, 1.5),
            _ => CostSet::ball(at(&[0.5; 4]), 4.0, 2.0, None),
        };
        let class = [Class::Deterministic, Class::Menu, Class::Randomized][seed as usize / 3 % 3];
        let found =
            solve(&case.problem(first, set), case.objective, &Settings::new(class).with_gap(2.0));
        let with = |costs: Vec<f64>| Type { costs, ..first.clone() };
        let loss = |costs: Vec<f64>| case.loss_of(&with(costs), &found.contract);
        assert_eq!(found.status, Status::Optimal, "{case:?} {found:?}");
        assert!(
            (loss(found.worst_case.costs.clone()) - found.regret.upper).abs() < 2e-3,
            "{case:?} {found:?}"
        );
        for index in 0..4usize.pow(actions as u32) {
            let x = [0, 2, 4, 6].map(|shift| (index >> shift & 3) as f64 / 3.0);
            assert!(loss(at(&x)) <= found.regret.upper + ALLOWED, "{x:?} {case:?} {found:?}");
        }
        if class == Class::Deterministic && found.witness.scenarios.len() <= 6 {
            let types = found.witness.scenarios.iter().cloned().map(with).collect();
            let least = Case { types, ..case.clone() }.least_loss();
            assert!(found.regret.lower <= least + ALLOWED, "{least} {case:?} {found:?}");
        }
    }
}

#[test]
fn a_run_without_time_has_an_allowed_contract_and_true_bounds() {
    for case in (500..540).map(Case::new) {
        let problem = case.problem(&case.types[0], CostSet::finite(case.costs()));
        for &class in &Class::ALL[2..] {
            let found = solve(
                &problem,
                case.objective,
                &Settings::new(class).with_time_limit(Duration::ZERO),
            );
            assert!(found.regret.lower <= case.least_loss() + ALLOWED, "{case:?} {found:?}");
            assert!(
                case.loss(&found.contract) <= found.regret.upper + ALLOWED,
                "{case:?} {found:?}"
            );
        }
    }
}
