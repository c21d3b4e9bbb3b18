//! Convex sets with too many actions for the reference to solve. The checker of certificates
//! confirms their bounds.

use std::time::Duration;

use papu::{Class, Contract, Draw, Lottery, Objective, Problem, Settings, Solution};
use rand::RngExt;
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::{audit, certified, trial};

use crate::{Cases, closed_by, for_each};

fn ladder(seed: u64, actions: usize, shape: Shape) -> Problem {
    Draft::random(&mut seeded(seed), Family::Ladder, [actions, 4, 3]).problem(shape)
}

fn closes(engine: &str, problem: &Problem, settings: Settings) -> Checked<Solution> {
    let settings = settings.with_time_limit(Duration::MAX);
    let found = closed_by(engine, problem, &settings)?;
    is_the_same_on_threads(problem, settings, found)
}

fn is_the_same_on_threads(
    problem: &Problem,
    settings: Settings,
    found: Solution,
) -> Checked<Solution> {
    let shared = papu::solve(problem, &settings.with_threads(3))?;
    let is_same = shared.contract == found.contract && shared.witness == found.witness;
    ensure!(is_same, "threads change the result", shared.value, found.value);
    Ok(found)
}

#[test]
fn single_contracts_and_menus_close_on_every_kind_of_set() {
    let make = |seed| ladder(seed, 8, Shape::CONTINUOUS[seed as usize % 7]);
    for objective in [Objective::Regret, Objective::WorstCase] {
        for_each(0..7, &[Class::Deterministic, Class::Menu], make, |problem, class| {
            let settings = trial::settings_for(objective, problem, class);
            // On the balls that no certificate covers, the general engine may have to finish.
            if !certified::is_covered(problem) {
                let found = certified::confirmed(problem, &settings)?;
                return audit::closed(found.status, found.value);
            }
            closes("moving-scenarios", problem, settings).map(drop)
        });
    }
}

#[test]
fn rules_hold_while_scenarios_move() {
    let make = |seed| {
        let rng = &mut seeded(seed);
        Draft::random(rng, Family::Harm, [7, 4, 3])
            .ruled(rng)
            .problem(Shape::CONTINUOUS[seed as usize % 7])
    };
    for_each(0..7, &[Class::Linear, Class::Deterministic, Class::Menu], make, |problem, class| {
        let found = certified::confirmed(problem, &trial::settings(problem, class))?;
        found.contract.check(problem)?;
        audit::closed(found.status, found.value)
    });
}

/// The first few scenarios leave the bounds far apart, so the double oracle method takes over. The
/// least regret is 1/e.
#[test]
fn the_double_oracle_narrows_the_bounds_around_a_closed_form() -> Checked {
    let (problem, settings) = crate::runs::endless(Class::Randomized);
    let settings = trial::limited(settings.with_gap(0.005), Duration::from_secs(1));
    let (found, stages) = crate::engines::staged(&settings, |own| certified::solve(&problem, own));
    let width = |engine| {
        let value = stages.iter().find(|stage| stage.engine == engine).unwrap().value;
        crate::holds(value, f64::exp(-1.0), 0.0).map(|()| value.upper - value.lower)
    };
    assert!(width("double-oracle")? < 0.7 * width("column-generation")?, "{stages:?}");
    crate::holds(found?.value, f64::exp(-1.0), 0.0)
}

#[test]
fn a_long_lottery_closes_its_gap() {
    let make =
        |seed| ladder(seed, 3, [Shape::Box, Shape::Ball(2.0), Shape::Polytope][seed as usize % 3]);
    for_each(0..3, &[Class::Randomized], make, |problem, class| {
        let settings = trial::settings(problem, class).with_gap(0.006 * problem.scale());
        let settings = settings.with_time_limit(Duration::MAX);
        let found = papu::solve(problem, &settings)?;
        audit::closed(found.status, found.value)?;
        certified::agrees(problem, &found, &certified::confirmed(problem, &settings)?)?;
        let found = is_the_same_on_threads(problem, settings, found)?;
        let evaluated = papu::evaluate(problem, &found.contract)?.regret;
        ensure!(
            evaluated.lower <= found.regret.upper,
            "evaluate finds more",
            evaluated,
            found.regret
        );
        Ok(())
    });
}

/// Six draws are enough for the staircase relaxation, and few enough for the reference to try every
/// behaviour in fractions.
#[test]
fn the_relaxation_keeps_the_worst_case_of_a_lottery() {
    let mut cases = Cases::default();
    for seed in 0..9 {
        let problem =
            ladder(seed, 3, [Shape::Box, Shape::Ball(1.0), Shape::Polytope][seed as usize % 3]);
        let rng = &mut seeded(!seed);
        let mut draw = |chance: f64| {
            let share = f64::from(rng.random_range(10..=90));
            let pay = |reward: &f64| {
                (share * reward + f64::from(rng.random_range(0..40))).round() / 100.0
            };
            Draw::new(chance, problem.rewards().iter().map(pay).collect())
        };
        let draws = [0.1, 0.1, 0.15, 0.15, 0.2, 0.3].map(&mut draw);
        let contract = Contract::new(vec![Lottery::new(draws.into())]);
        cases.check(seed, &problem, || audit::evaluate(&problem, &contract));
    }
    cases.finish();
}
