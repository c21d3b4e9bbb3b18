//! Menus of a few items and lotteries of a few draws, and the simplest contract within the gap.

use papu::{AgentModel, Class, Contract, CostSet, Problem, Settings, Status};
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::game::Game;
use reference::model::Model;
use reference::program::Engine;
use reference::sized::{self, Size};
use reference::{audit, trial};

use crate::{Cases, at_most, example, for_each, holds, refusal};

fn limited(problem: &Problem, class: Class, [items, draws]: [Option<usize>; 2]) -> Settings {
    let mut settings = trial::settings(problem, class);
    (settings.max_items, settings.max_draws) = (items, draws);
    settings
}

fn size(contract: &Contract) -> [usize; 2] {
    [contract.menu.len(), contract.menu.iter().map(|item| item.draws.len()).max().unwrap()]
}

fn scatter(seed: u64, size: [usize; 3]) -> Draft {
    Draft::random(&mut seeded(seed), [Family::Scatter, Family::Ladder][seed as usize % 2], size)
}

/// Of these problems, takes the first few in which the limits raise the regret. Each must close its
/// gap and hold the reference's value, which must be found.
fn limits_match_the_reference(
    class: Class,
    limits: [Option<usize>; 2],
    make: impl Fn(u64) -> Draft,
) {
    let binds = |problem: &Problem| {
        let [whole, part] = [[None; 2], limits].map(|limits| limited(problem, class, limits));
        let regret = |settings| papu::solve(problem, settings).unwrap().regret;
        regret(&part).upper > regret(&whole).upper + 1e-4
    };
    let problems = (0..3000).map(|seed| (seed, make(seed).problem(Shape::Finite)));
    let mut cases = Cases::default();
    for (seed, problem) in problems.filter(|pair| binds(&pair.1)).take(3) {
        cases.check(seed, &problem, || {
            let settings = limited(&problem, class, limits);
            let found = audit::solve_fully(&problem, &settings)?;
            let (model, CostSet::Finite(set)) = (Model::new(&problem), problem.costs()) else {
                unreachable!("the set is finite");
            };
            let game = Game::new(&model, &set.scenarios, None);
            let least = sized::least(&game, Size::of(&settings), Engine::Clarabel).unwrap();
            holds(found.regret, least * problem.scale(), 1e-8 * problem.scale())
        });
    }
    assert_eq!(cases.count, 3);
    cases.finish();
}

#[test]
fn two_items_match_the_reference() {
    limits_match_the_reference(Class::Menu, [Some(2), None], |seed| scatter(seed, [6, 5, 4]));
}

#[test]
fn two_draws_match_the_reference() {
    limits_match_the_reference(Class::Randomized, [None, Some(2)], |seed| scatter(seed, [3, 3, 4]));
}

#[test]
fn two_draws_match_the_reference_under_terms() {
    let make = |seed| scatter(seed, [3, 3, 4]).termed(&mut seeded(seed));
    limits_match_the_reference(Class::Randomized, [None, Some(2)], make);
}

#[test]
fn two_draws_match_the_reference_under_a_margin() {
    let agent = AgentModel::default().with_margin(0.07);
    let make = |seed| Draft { agent, ..scatter(seed, [2, 2, 3]) };
    limits_match_the_reference(Class::Randomized, [None, Some(2)], make);
}

#[test]
fn menus_of_lotteries_match_the_reference_at_each_size() {
    for limits in [[Some(2), None], [None, Some(2)], [Some(2), Some(2)]] {
        limits_match_the_reference(Class::RandomizedMenu, limits, |seed| scatter(seed, [3, 3, 3]));
    }
}

#[test]
fn limits_hold_on_continuous_sets() {
    let make = |seed| scatter(seed, [2, 2, 2]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(
        0..7,
        &[Class::Menu, Class::Randomized, Class::RandomizedMenu],
        make,
        |problem, class| {
            let settings = limited(problem, class, [Some(2); 2]);
            let found = papu::solve(problem, &settings)?;
            let _ = audit::solution(problem, &settings, &found)?;
            let single = papu::solve(problem, &trial::settings(problem, Class::Deterministic))?;
            let worse = found.regret.upper - single.regret.upper;
            ensure!(worse <= settings.gap_for(problem), "a single contract is better", worse);
            at_most(problem.scale(), found.regret, single.regret)
        },
    );
}

/// With `W` equal chances and payments of `1 − (1 + 1/W)^−j`, the regret is the same just past each
/// payment.
#[test]
fn the_unknown_cost_has_its_closed_form_for_each_number_of_draws() -> Checked {
    let problem = example("unknown-cost", None);
    for draws in 1..=10 {
        let value = (1.0 + 1.0 / draws as f64).powi(-(draws as i32));
        let settings = Settings::new(Class::Randomized).with_max_draws(draws);
        // The search for a proof needs no more time once the contract is found.
        let found =
            papu::solve(&problem, &trial::limited(settings, std::time::Duration::from_secs(3)))?;
        holds(found.regret, value, 1e-12)?;
        assert!(found.regret.upper <= value + 1e-4, "{draws}: {:?}", found.regret);
        assert_eq!(size(&found.contract), [1, draws]);
    }
    Ok(())
}

#[test]
fn a_limit_of_one_is_the_smaller_class_and_none_is_refused() -> Checked {
    let problem = example("menus-win", None);
    let solve = |class, limits| audit::solve_fully(&problem, &limited(&problem, class, limits));
    for (limits, class) in [
        ([Some(1), Some(1)], Class::Deterministic),
        ([None, Some(1)], Class::Menu),
        ([Some(1), None], Class::Randomized),
    ] {
        assert_eq!(
            solve(Class::RandomizedMenu, limits)?.contract,
            solve(class, [None; 2])?.contract
        );
    }
    let idle = solve(Class::Deterministic, [Some(2), None])?;
    assert!(idle.notes[0].contains("never has several items"), "{:?}", idle.notes);
    assert!(
        refusal(papu::solve(&problem, &Settings::default().with_max_draws(0))).contains("draws")
    );
    Ok(())
}

#[test]
fn a_comparison_gives_the_regret_at_each_size() -> Checked {
    let problem = scatter(2, [5, 4, 6]).problem(Shape::Finite);
    let sizes = papu::compare(&problem, &Settings::default())?.sizes;
    assert!(sizes.iter().any(|row| row.class == Class::Randomized && row.size == Some(2)));
    for row in &sizes {
        let settings = limited(&problem, row.class, [row.size; 2]);
        audit::offer(&problem, &settings, row.status, row.regret, &row.contract)?;
        crate::same(problem.scale(), row.regret, papu::solve(&problem, &settings)?.regret)?;
    }
    Ok(())
}

/// Whatever the reference reaches with an item or a draw less must be outside the gap.
#[test]
fn no_smaller_contract_is_within_the_gap() {
    let make = |seed| scatter(seed, [3, 3, 3]).problem(Shape::Finite);
    for_each(0..30, &[Class::Menu, Class::Randomized], make, |problem, class| {
        let gap = 0.005 * problem.scale();
        let found = audit::solve_fully(problem, &trial::settings(problem, class).with_gap(gap))?;
        let (model, CostSet::Finite(set)) = (Model::new(problem), problem.costs()) else {
            unreachable!("the set is finite");
        };
        let [items, draws] = size(&found.contract).map(|count| Some((count - 1).max(1)));
        let least = sized::least(
            &Game::new(&model, &set.scenarios, None),
            Size { items, draws },
            Engine::Clarabel,
        );
        // Polishing may need a part of the gap.
        let is_outside = least.unwrap() > model.share(found.regret.lower + 0.5 * gap);
        ensure!(found.contract.payments().is_some() || is_outside, "a smaller one would do", found);
        Ok(())
    });
}

#[test]
fn the_examples_pay_for_nothing_that_the_gap_can_spare() -> Checked {
    let rounded = papu::solve(&example("vendor", None), &Settings::default().with_round(0.01))?;
    assert_eq!(
        (rounded.status, &rounded.contract.payments().unwrap()[..2]),
        (Status::Optimal, &[0.0; 2][..])
    );
    let settings = Settings::new(Class::RandomizedMenu).with_gap(0.01);
    let menu = audit::solve_fully(&example("vendor-finite", None), &settings)?.contract.menu;
    for draw in menu.iter().flat_map(|item| &item.draws) {
        let paid = draw.payments.iter().filter(|&&payment| payment > 0.0).count();
        assert!(draw.probability > 0.1 && paid == 1, "{menu:?}");
    }
    let lottery = papu::solve(&example("vendor", None), &Settings::new(Class::Randomized))?;
    assert!(lottery.status == Status::Optimal && size(&lottery.contract)[1] <= 12, "{lottery:?}");
    Ok(())
}
