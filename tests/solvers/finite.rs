//! Random finite problems against the paper's enumeration.

use papu::Class;
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::ensure;
use reference::game::Game;
use reference::model::Model;
use reference::program::Engine;
use reference::trial::Trial;
use reference::{audit, sets, trial};

use crate::{CERTAIN, Cases, at_most, for_each};

fn matches_the_reference(family: Family) {
    let size =
        |seed: u64| [[3, 3, 3], [2, 2, 4], [4, 3, 2], [3, 2, 3], [2, 4, 3]][seed as usize % 5];
    let make = |seed| Draft::random(&mut seeded(seed), family, size(seed)).problem(Shape::Finite);
    for_each(0..25, Class::ALL, make, trial::compare_fully);
}

#[test]
fn unrelated_numbers_match_the_reference() {
    matches_the_reference(Family::Scatter);
}

#[test]
fn ladders_match_the_reference() {
    matches_the_reference(Family::Ladder);
}

#[test]
fn exact_ties_match_the_reference() {
    matches_the_reference(Family::Ties);
}

#[test]
fn negative_rewards_match_the_reference() {
    matches_the_reference(Family::Harm);
}

#[test]
fn negative_rewards_with_ties_match_the_reference() {
    matches_the_reference(Family::HarmfulTies);
}

#[test]
fn deeper_searches_match_the_reference() {
    let make = |seed| Draft::of(seed, [5, 3, 6]).problem(Shape::Finite);
    for_each(0..15, &[CERTAIN, &[Class::RandomizedMenu]].concat(), make, trial::compare_fully);
}

#[test]
fn the_first_problems_of_the_soak_match_the_reference() {
    let mut cases = Cases::default();
    for seed in 0..400 {
        let drawn = Trial::new(seed, &[Shape::Finite]);
        let problem = &drawn.problem;
        cases.check((seed, drawn.label()), problem, || trial::compare_fully(problem, drawn.class));
    }
    cases.finish();
}

#[test]
fn a_richer_class_is_never_worse() {
    let make = |seed| Draft::of(seed, [5, 3, 8]).problem(Shape::Finite);
    for_each(100..115, &[Class::RandomizedMenu], make, |problem, richest| {
        let solve = |class| audit::solve_fully(problem, &trial::settings(problem, class));
        let [linear, single, menu, lottery, both] =
            [Class::Linear, Class::Deterministic, Class::Menu, Class::Randomized, richest]
                .map(solve);
        let [linear, single, menu, lottery, both] = [linear?, single?, menu?, lottery?, both?];
        let pairs = [
            (&single, &linear),
            (&menu, &single),
            (&lottery, &single),
            (&both, &menu),
            (&both, &lottery),
        ];
        pairs.iter().try_for_each(|(richer, simpler)| {
            at_most(problem.scale(), richer.regret, simpler.regret)
        })
    });
}

#[test]
fn a_menu_or_lottery_that_gains_nothing_gives_way_to_a_single_contract() {
    let make = |seed| Draft::of(seed, [3, 2, 2]).problem(Shape::Finite);
    let richer = [Class::Menu, Class::Randomized, Class::RandomizedMenu];
    for_each(200..240, &richer, make, |problem, class| {
        let (model, found) = (Model::new(problem), trial::compare_fully(problem, class)?);
        let game = Game::new(&model, &sets::sample(problem.costs(), 0), None);
        let gain =
            game.least(Class::Deterministic, Engine::Exact) - model.share(found.regret.lower);
        let single = found.contract.payments().is_some() && !found.notes.is_empty();
        ensure!(gain > 1e-8 || single, "a needless menu or lottery", found);
        Ok(())
    });
}

#[test]
fn clarabel_and_exact_arithmetic_agree_on_the_reference() {
    let make = |seed| Draft::of(seed, [3, 2, 2]).ruled(&mut seeded(seed)).problem(Shape::Finite);
    for_each(0..15, Class::ALL, make, |problem, class| {
        let model = Model::new(problem);
        let game = Game::new(&model, &sets::sample(problem.costs(), 0), None);
        let values = [Engine::Clarabel, Engine::Exact].map(|engine| game.least(class, engine));
        ensure!((values[0] - values[1]).abs() <= 1e-8, "the engines differ", values);
        Ok(())
    });
}
