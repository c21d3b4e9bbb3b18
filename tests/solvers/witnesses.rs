//! The checks of large witnesses can fail, and they agree with trying every behaviour.

use papu::{Class, CostSet, Settings, Solution};

use crate::for_each;
use crate::reference::behaviours::Game;
use crate::reference::draft::{Draft, Shape};
use crate::reference::fault::{Checked, ensure};
use crate::reference::model::Model;
use crate::reference::program::Engine;
use crate::reference::trial::Trial;
use crate::reference::witness::{self, Bound, NOT_FORCED};
use crate::reference::{Finding, branching, envy, exact, sets};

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
        assert_rejected(&|found| found.regret.lower = found.regret.upper + 1e-5);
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
