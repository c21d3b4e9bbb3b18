//! The checks of large witnesses can fail, and they agree with trying every behaviour.

use papu::{Class, CostSet, FiniteCosts, Objective, Settings, Solution};
use reference::draft::{Draft, Shape};
use reference::fault::{Checked, ensure};
use reference::game::Game;
use reference::model::Model;
use reference::program::Engine;
use reference::trial::Trial;
use reference::witness::{self, Bound, NOT_FORCED};
use reference::{Finding, branching, envy, exact, extended, sets};

use crate::for_each;

#[test]
fn the_searches_find_the_least_regret_of_small_problems() {
    let make = |seed| Trial::new(seed, &[Shape::Finite]).problem;
    for_each(0..150, &[Class::Deterministic, Class::Menu], make, |problem, class| {
        let (model, CostSet::Finite(set)) = (Model::new(problem), problem.costs()) else {
            unreachable!()
        };
        let weights = &[0.125, 0.5, 0.25, 0.125][..set.scenarios.len()];
        for weights in [None, Some(weights)] {
            let game = Game::new(&model, &set.scenarios, weights);
            let least = game.least(class, Engine::Exact);
            let [below, above] = [-1e-12, 1e-12]
                .map(|step| branching::forces(&game, class == Class::Menu, &exact(least + step)));
            let agrees = below == Finding::Forced && matches!(above, Finding::Beaten(_));
            ensure!(agrees, "the search misses the least regret", weights, least, below, above);
        }
        Ok(())
    });
}

#[test]
fn adding_envy_as_it_is_found_gives_the_value_of_the_whole_program() {
    let make = |seed| Draft::of(seed, [3, 3, 7]).problem(Shape::Finite);
    for_each(0..15, &[Class::RandomizedMenu], make, |problem, class| {
        let (model, CostSet::Finite(set)) = (Model::new(problem), problem.costs()) else {
            unreachable!()
        };
        let game = Game::new(&model, &set.scenarios, None);
        let least = game.least(class, Engine::Clarabel);
        let [below, above] = [-1e-8, 1e-5].map(|step| envy::forces(&game, least + step));
        let agrees = below == Finding::Forced && matches!(above, Finding::Beaten(_));
        ensure!(agrees, "the rounds miss the least regret", least, below, above);
        Ok(())
    });
}

/// Success costs anything from 0 to 1, so a bound for lotteries takes many scenarios.
#[test]
fn a_large_witness_is_confirmed_and_a_spoiled_one_is_rejected() -> Checked {
    let problem = crate::example("unknown-cost", None);
    let model = Model::new(&problem);
    for &class in &Class::ALL[2..] {
        let gap = match class {
            Class::Randomized => 0.02,
            Class::RandomizedMenu => 0.06,
            _ => 1e-4,
        };
        let settings = Settings::new(class).with_gap(gap);
        let mut found = papu::solve(&problem, &settings)?;
        // More scenarios force no less, and these make the witness large whatever papu found.
        let witness = &mut found.witness;
        let missing = 12_usize.saturating_sub(witness.scenarios.len());
        witness.scenarios.extend(sets::sample(problem.costs(), 12).into_iter().take(missing));
        witness.weights.iter_mut().for_each(|weights| weights.resize(witness.scenarios.len(), 0.0));
        let (count, weighted) = (found.witness.scenarios.len(), found.witness.weights.is_some());
        assert!(!witness::enumerable(&model, class, count, weighted), "{class}: {count}");
        assert_eq!(witness::check(&problem, &model, &settings, &found)?, Bound::Confirmed);

        let assert_rejected = |spoil: &dyn Fn(&mut Solution)| {
            let mut spoiled = found.clone();
            spoil(&mut spoiled);
            let fault = witness::check(&problem, &model, &settings, &spoiled).unwrap_err();
            assert_eq!(fault.kind, NOT_FORCED, "{class}");
        };
        assert_rejected(&|found| found.value.lower = found.value.upper + 1e-5);
        let center = problem.central_costs();
        assert_rejected(&|found| {
            for costs in &mut found.witness.scenarios {
                costs.iter_mut().zip(&center).for_each(|(c, center)| *c = (*c + center) / 2.0);
            }
        });
        if class.is_randomized() {
            // The scenarios still force the bound, so a second solve would see nothing wrong.
            assert_rejected(&|found| {
                let weights = found.witness.weights.as_mut().unwrap();
                weights.iter_mut().for_each(|weight| *weight /= 2.0);
                weights[0] += 0.5;
            });
        }
    }
    Ok(())
}

#[test]
fn the_searches_find_the_best_value_for_types_by_every_objective() {
    let make = |seed| Trial::with_objective(seed, &[Shape::Finite]).problem;
    let exact_agent = |seed| make(seed).with_agent(Default::default()).unwrap();
    for_each(0..60, &[Class::Deterministic, Class::Menu], exact_agent, |problem, class| {
        let (model, CostSet::Finite(set)) = (Model::new(problem), problem.costs()) else {
            unreachable!()
        };
        for &objective in Objective::ALL {
            let game = Game::on(objective, &model, set);
            let least = game.least(class, Engine::Exact);
            let forces = |target| branching::forces(&game, class == Class::Menu, &extended(target));
            let step = 1e-12 * least.clamp(1.0, f64::MAX);
            let (below, above) = (forces(least - step), forces(least + step));
            let beaten = least.is_infinite() || matches!(above, Finding::Beaten(_));
            let agrees = below == Finding::Forced && beaten;
            ensure!(agrees, "the search misses the best value", objective, least, below, above);
        }
        Ok(())
    });
}

/// A bonus of 1 buys the first type's work, and only one of 4 the second's.
#[test]
fn a_spoiled_witness_is_rejected_for_every_objective() -> Checked {
    let draft = Draft::new([0.0, 10.0], &[[1.0, 0.0], [0.0, 1.0]], &[&[0.0, 1.0], &[0.0, 2.0]]);
    let weak = Some(vec![vec![1.0, 0.0], vec![0.5, 0.5]]);
    let set = FiniteCosts::new(draft.scenarios.clone()).with_probabilities(vec![None, weak]);
    let problem = draft.on(CostSet::Finite(set.with_weights(vec![1.0, 3.0])))?;
    let model = Model::new(&problem);
    for &objective in Objective::ALL {
        let settings = Settings::default().with_objective(objective);
        let found = papu::solve(&problem, &settings)?;
        assert_eq!(witness::check(&problem, &model, &settings, &found)?, Bound::Confirmed);
        let fault = |spoil: &dyn Fn(&mut Solution)| {
            let mut spoiled = found.clone();
            spoil(&mut spoiled);
            witness::check(&problem, &model, &settings, &spoiled).unwrap_err().kind
        };
        let overclaim = |found: &mut Solution| match objective {
            Objective::Regret => found.value.lower = found.value.upper + 1e-5,
            _ => found.value.upper = found.value.lower - 1e-5,
        };
        assert_eq!(fault(&overclaim), NOT_FORCED, "{objective}");
        assert!(fault(&|found| found.witness.indices = None).contains("index"), "{objective}");
        if objective == Objective::Expected {
            assert!(fault(&|found| found.witness.weights = Some(vec![0.5; 2])).contains("weights"));
        }
    }
    Ok(())
}
