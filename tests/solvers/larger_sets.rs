//! Convex sets with too many actions for the reference to solve. Its replay checks the upper
//! bounds, and a search on the witness alone, which takes the methods for lists, the lower ones.

use papu::{Class, Contract, CostSet, Draw, Lottery, Objective, Problem, Solution};
use rand::Rng;

use crate::reference::draft::{Draft, Family, Shape, seeded};
use crate::reference::fault::{Checked, ensure};
use crate::reference::model::Model;
use crate::reference::{SLACK, audit, float, sets, trial};
use crate::{Cases, for_each};

fn ladder(seed: u64, actions: usize, shape: Shape) -> Problem {
    Draft::random(&mut seeded(seed), Family::Ladder, [actions, 4, 3]).problem(shape)
}

/// No sampled costs, and none of the witness, give the contract more regret than its bound.
fn replays_within_bound(problem: &Problem, found: &Solution) -> Checked {
    let model = Model::new(problem);
    let (upper, witness) = (model.share(found.regret.upper), &found.witness.scenarios);
    let forced = witness.iter().step_by(witness.len().div_ceil(20).max(1)).cloned();
    for costs in sets::sample(problem.costs(), 30).into_iter().chain(forced) {
        let replayed = float(&model.regret(&found.contract, &costs));
        ensure!(replayed <= upper + SLACK, "the replay beats upper", replayed, upper, costs);
    }
    Ok(())
}

/// The witness is in the set, and no contract does better on it than the bound on the class.
fn witness_forces_bound(problem: &Problem, found: &Solution) -> Checked {
    let scenarios = &found.witness.scenarios;
    let outside = scenarios.iter().find(|costs| !sets::contains(problem.costs(), costs));
    ensure!(outside.is_none(), "the witness leaves the set", outside);
    let listed = problem.clone().with_costs(CostSet::finite(scenarios.clone()))?;
    let settings = trial::settings_for(found.objective, &listed, found.class);
    let again = papu::solve(&listed, &settings.with_gap(1e-5 * problem.scale()))?;
    let is_forced = match found.objective {
        Objective::Regret => found.value.lower <= again.value.upper + SLACK * problem.scale(),
        _ => again.value.lower <= found.value.upper + SLACK * problem.scale(),
    };
    ensure!(is_forced, "the witness does not force the bound", found.value, again.value);
    Ok(())
}

fn closes(problem: &Problem, settings: &papu::Settings) -> Checked<Solution> {
    let found = papu::solve(problem, settings)?;
    audit::closed(found.status, found.value)?;
    replays_within_bound(problem, &found)?;
    witness_forces_bound(problem, &found)?;
    let shared = papu::solve(problem, &settings.clone().with_threads(3))?;
    ensure!(shared == found, "threads change the result", shared.value, found.value);
    Ok(found)
}

#[test]
fn single_contracts_and_menus_close_on_every_kind_of_set() {
    let make = |seed| ladder(seed, 8, Shape::CONTINUOUS[seed as usize % 7]);
    for objective in [Objective::Regret, Objective::WorstCase] {
        for_each(0..7, &[Class::Deterministic, Class::Menu], make, |problem, class| {
            closes(problem, &trial::settings_for(objective, problem, class))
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
        let found = papu::solve(problem, &trial::settings(problem, class))?;
        found.contract.check(problem)?;
        replays_within_bound(problem, &found)?;
        witness_forces_bound(problem, &found)
    });
}

/// The gap is too narrow for the first few scenarios, so the double oracle method takes over.
#[test]
fn a_long_lottery_closes_its_gap() {
    let make =
        |seed| ladder(seed, 3, [Shape::Box, Shape::Ball(2.0), Shape::Polytope][seed as usize % 3]);
    for_each(0..3, &[Class::Randomized], make, |problem, class| {
        let found =
            closes(problem, &trial::settings(problem, class).with_gap(0.006 * problem.scale()))?;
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
