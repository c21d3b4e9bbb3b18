//! The paper's covers and linearization, and the bounds that it proves for them.

use papu::{Class, Contract, CostSet, Method, Problem, Rules, Settings, Status};
use reference::draft::{Draft, Family, Shape, seeded, times};
use reference::fault::{Checked, ensure};
use reference::{SLACK, audit, sets, trial};

use crate::{at_most, example, for_each, refusal};

/// The classes that linearizing a contract keeps it in.
const CLASSES: &[Class] =
    &[Class::Linear, Class::Deterministic, Class::Menu, Class::Randomized, Class::RandomizedMenu];

const SINGLE: &[Class] = &[Class::Deterministic];

fn shape(seed: u64) -> Shape {
    *Shape::CONTINUOUS.get(seed as usize % 8).unwrap_or(&Shape::Finite)
}

/// A problem whose rewards are not negative.
fn harmless(seed: u64, size: [usize; 3]) -> Problem {
    let family = [Family::Scatter, Family::Ladder, Family::Ties][seed as usize % 3];
    Draft::random(&mut seeded(seed), family, size).problem(shape(seed))
}

/// A set so small that the paper's bounds are well below the rewards.
fn narrow(seed: u64, size: [usize; 3]) -> Problem {
    papu::shrink(&harmless(seed, size), 0.001, None).unwrap()
}

fn distance(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// The largest difference between two values of one cost, or for a polytope that of its box.
fn diameter(problem: &Problem) -> f64 {
    match problem.costs() {
        CostSet::Finite(set) => {
            let pairs =
                set.scenarios.iter().flat_map(|a| set.scenarios.iter().map(|b| distance(a, b)));
            pairs.fold(0.0, f64::max)
        }
        CostSet::Box(set) => distance(&set.low, &set.high),
        CostSet::Polytope(set) => distance(&set.low, &set.high),
        CostSet::Scaled(set) => (set.high - set.low) * set.base.iter().copied().fold(0.0, f64::max),
        CostSet::Ball(set) => {
            2.0 * set.radius * set.weights.iter().flatten().copied().fold(0.0, f64::max)
        }
        _ => panic!("an unknown kind of set"),
    }
}

/// `4√(2d)` in the user's units.
fn allowance(problem: &Problem, distance: f64) -> f64 {
    4.0 * (2.0 * distance * problem.scale()).sqrt()
}

#[test]
fn linearizing_the_central_contract_keeps_to_the_root_of_the_diameter() {
    for_each(
        0..48,
        SINGLE,
        |seed| narrow(seed, [4, 3, 3]),
        |problem, class| {
            let found =
                audit::solve(problem, &Settings::new(class).with_method(Method::Linearize))?;
            let (guarantee, bound) =
                (found.guarantee.unwrap(), allowance(problem, diameter(problem)));
            ensure!(
                found.status == Status::Approximate,
                "a construction claims a gap",
                found.status
            );
            ensure!(
                found.regret.upper <= guarantee,
                "the guarantee fails",
                found.regret,
                guarantee
            );
            ensure!(
                guarantee <= bound + 1e-6 * problem.scale(),
                "the guarantee is weak",
                guarantee,
                bound
            );
            Ok(())
        },
    );
}

#[test]
fn the_least_regret_is_holder_continuous_in_the_size_of_the_set() {
    for_each(
        0..7,
        SINGLE,
        |seed| harmless(seed, [3, 2, 3]),
        |problem, class| {
            let least = |delta| -> Checked<_> {
                let settings = trial::settings(problem, class).with_gap(1e-4 * problem.scale());
                Ok(audit::solve_fully(&papu::shrink(problem, delta, None)?, &settings)?.regret)
            };
            for (from, to) in [(0.0, 0.001), (0.3, 0.301), (0.99, 1.0)] {
                let (smaller, larger) = (least(from)?, least(to)?);
                at_most(problem.scale(), smaller, larger)?;
                let bound = allowance(problem, (to - from) * diameter(problem)) + SLACK;
                ensure!(
                    larger.lower - smaller.upper <= bound,
                    "the regret jumps",
                    smaller,
                    larger,
                    bound
                );
            }
            Ok(())
        },
    );
}

#[test]
fn the_cover_method_keeps_its_guarantee_in_every_class() {
    for_each(
        0..8,
        CLASSES,
        |seed| narrow(seed, [2, 2, 3]),
        |problem, class| {
            let epsilon = (diameter(problem) / 5.0).max(1e-6);
            let settings = Settings::new(class).with_method(Method::Cover).with_epsilon(epsilon);
            let found = audit::solve(problem, &settings.with_gap(1e-5 * problem.scale()))?;
            let (regret, guarantee) = (found.regret, found.guarantee.unwrap());
            ensure!(regret.upper <= guarantee, "the guarantee fails", regret, guarantee);
            let excess = guarantee - regret.lower - allowance(problem, epsilon);
            ensure!(
                (-SLACK..=2e-5 * problem.scale()).contains(&excess),
                "another guarantee",
                excess
            );
            Ok(())
        },
    );
}

#[test]
fn the_cover_method_brackets_the_least_regret() {
    for_each(
        8..16,
        &[Class::Linear, Class::Deterministic, Class::Menu],
        |seed| harmless(seed, [2, 2, 3]),
        |problem, class| {
            let settings = Settings::new(class).with_method(Method::Cover).with_epsilon(0.1);
            let least = papu::solve(problem, &trial::settings(problem, class))?.regret;
            crate::same(problem.scale(), audit::solve(problem, &settings)?.regret, least)
        },
    );
}

#[test]
fn a_cover_is_a_subset_that_comes_near_every_point() {
    for_each(
        0..48,
        SINGLE,
        |seed| harmless(seed, [3, 2, 4]),
        |problem, _| {
            for epsilon in [0.13, 0.5, 100.0] {
                let cover = papu::cover(problem, epsilon)?;
                for point in &cover {
                    ensure!(
                        sets::contains(problem.costs(), point),
                        "a cover leaves the set",
                        point
                    );
                }
                for costs in sets::sample(problem.costs(), 200) {
                    let near = cover
                        .iter()
                        .any(|point| distance(point, &costs) <= epsilon * (1.0 + SLACK));
                    ensure!(near, "a cover misses a point", costs, epsilon);
                }
            }
            Ok(())
        },
    );
}

#[test]
fn a_cover_that_is_too_large_is_refused_with_an_epsilon_that_fits() -> Checked {
    for shape in [Shape::Box, Shape::Scaled, Shape::Ball(1.0), Shape::Ball(2.0), Shape::Polytope] {
        let problem = Draft::of(0, [3, 2, 4]).problem(shape);
        for epsilon in [1e-6, 1e-200] {
            let message = refusal(papu::cover(&problem, epsilon));
            let fitting = suggestion(&message);
            assert!(message.contains("limit"), "{message}");
            assert!(papu::cover(&problem, fitting)?.len() <= papu::limits::COVER);
            refusal(papu::cover(&problem, times(fitting, 0.5)));
        }
    }
    Ok(())
}

#[test]
fn the_epsilon_that_solve_suggests_fits_its_class() -> Checked {
    let problem = example("vendor", None);
    for &class in CLASSES {
        let settings = Settings::new(class).with_method(Method::Cover);
        let fitting =
            suggestion(&refusal(papu::solve(&problem, &settings.clone().with_epsilon(0.001))));
        let hurried = settings
            .with_epsilon(fitting)
            .counting_work()
            .with_time_limit(std::time::Duration::ZERO);
        audit::solve(&problem, &hurried)?;
    }
    Ok(())
}

/// The number after the last "epsilon" of a message.
fn suggestion(message: &str) -> f64 {
    let rest = message.rsplit("epsilon ").next().unwrap();
    rest.split(' ').next().unwrap().parse().expect(message)
}

#[test]
fn linearize_moves_each_payment_toward_its_reward() -> Checked {
    let (problem, contract) =
        (example("vendor", None), Contract::deterministic(vec![10.0, 0.0, 25.0]));
    for (weight, moved) in
        [(0.0, [10.0, 0.0, 25.0]), (0.1, [9.0, 13.5, 45.0]), (1.0, [0.0, 135.0, 225.0])]
    {
        assert_eq!(papu::linearize(&problem, &contract, weight)?.payments(), Some(&moved[..]));
    }
    for weight in [-0.1, 1.1, f64::NAN] {
        assert!(refusal(papu::linearize(&problem, &contract, weight)).contains("weight"));
    }
    Ok(())
}

#[test]
fn the_methods_refuse_what_their_theorems_do_not_cover() -> Checked {
    let harmful = Draft::random(&mut seeded(0), Family::Harm, [2, 2, 2]).problem(Shape::Box);
    let ruled = |rules| example("unknown-cost", None).with_rules(rules);
    let problems = [
        (harmful, "outcome 1"),
        (ruled(Rules::default().with_max_payment(0.5))?, "max_payment"),
        (ruled(Rules::default().with_monotone(true))?, "monotone"),
    ];
    let covering = Settings::default().with_method(Method::Cover).with_epsilon(0.1);
    for (problem, cause) in problems {
        for settings in [&covering, &Settings::default().with_method(Method::Linearize)] {
            assert!(refusal(papu::solve(&problem, settings)).contains(cause));
        }
    }
    Ok(())
}
