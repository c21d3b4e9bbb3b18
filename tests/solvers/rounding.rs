//! Payments in whole steps, against every contract on the grid.

use papu::{Class, Contract, CostSet, Objective, Problem, Rules, Settings, Solution, Status};
use reference::draft::{Draft, Shape, seeded, times};
use reference::fault::{Checked, ensure};
use reference::game::Game;
use reference::loss::Losses;
use reference::model::{Gains, Model};
use reference::types::typed;
use reference::{Q, audit, float, trial};
use statrs::distribution::{Binomial, Discrete};

use crate::{example, for_each, refusal};

/// The least shortfall of any `items` payment vectors whose payments are up to `steps` steps.
fn brute_force(game: &Game, step: f64, steps: usize, items: usize) -> f64 {
    let (model, m) = (game.model, game.model.rewards.len() as u32);
    let vector = |code: usize| -> Vec<Q> {
        let digits = (0..m).map(|w| code / (steps + 1).pow(w) % (steps + 1));
        digits.map(|digit| model.amount(step) * Q::from(digit)).collect()
    };
    let allowed = (0..(steps + 1).pow(m)).map(vector).filter(|payments| model.allows(payments));
    let row = |payments: Vec<Q>| {
        let each = game.models.iter().zip(&game.costs);
        each.map(|(own, costs)| own.play(&payments, costs)).collect()
    };
    float(&least_shortfall(game, &Vec::from_iter(allowed.map(row)), &[], items))
}

/// The least shortfall of the menus that add `items` rows of the table.
fn least_shortfall(game: &Game, table: &[Vec<Gains>], menu: &[&[Gains]], items: usize) -> Q {
    if items == 0 {
        let picked = |k: usize| menu.iter().map(|item| &item[k]).max().unwrap();
        return game.joined((0..menu[0].len()).map(|k| game.shortfall(k, &picked(k).1)));
    }
    let with =
        |i: usize| least_shortfall(game, &table[i..], &[menu, &[&table[i]]].concat(), items - 1);
    (0..table.len()).map(with).min().unwrap()
}

/// `lower` bounds the class without rounding, so the bounds need not meet.
fn rounded(problem: &Problem, class: Class, step: f64) -> Checked<Solution> {
    rounded_for(Objective::Regret, problem, class, step)
}

fn rounded_for(
    objective: Objective,
    problem: &Problem,
    class: Class,
    step: f64,
) -> Checked<Solution> {
    let found =
        trial::compare(problem, &trial::settings_for(objective, problem, class).with_round(step))?;
    ensure!(found.status != Status::TimeLimit, "the search does not finish", found.value);
    Ok(found)
}

fn is_best_on_the_grid(problem: &Problem, class: Class, step: f64, steps: usize) -> Checked {
    is_best_by(Objective::Regret, problem, class, step, steps)
}

/// With a cap, the brute force sees the whole grid. Without, it sees the part up to `steps`.
fn is_best_by(
    objective: Objective,
    problem: &Problem,
    class: Class,
    step: f64,
    steps: usize,
) -> Checked {
    let CostSet::Finite(set) = problem.costs() else { panic!("the set is not finite") };
    let items = if class == Class::Menu { set.scenarios.len() } else { 1 };
    let (model, found) = (Model::new(problem), rounded_for(objective, problem, class, step)?);
    let game = Game::on(objective, &model, set);
    let least = brute_force(&game, step, steps, items);
    let upper = game.level(Losses::stated(objective, &model, found.value).upper);
    let is_best = upper <= least + 1e-6;
    ensure!(is_best, "a contract on the grid is better", objective, least, upper, found.contract);
    Ok(())
}

fn capped(seed: u64, size: [usize; 3], cap: f64) -> Problem {
    let rules = Rules::default().with_max_payment(cap).with_monotone(seed.is_multiple_of(3));
    Draft { rules, ..Draft::of(seed, size) }.problem(Shape::Finite)
}

#[test]
fn the_grid_is_searched_for_types_and_every_objective() {
    let make = |seed: u64| {
        typed(&Draft::of(seed, [3, 2, 3]).capped(4.0), &mut seeded(seed), seed.is_multiple_of(2))
    };
    for &objective in Objective::ALL {
        for_each(0..12, &[Class::Deterministic, Class::Menu], make, |problem, class| {
            is_best_by(objective, problem, class, 1.0, 4)
        });
    }
}

#[test]
fn a_single_contract_is_the_best_on_the_grid() {
    let make = |seed| Draft::of(seed, [3, 2, 4]).problem(Shape::Finite);
    for_each(0..40, &[Class::Deterministic], make, |problem, class| {
        is_best_on_the_grid(problem, class, 0.5, 24)?;
        is_best_on_the_grid(problem, class, 3.0, 5)
    });
}

#[test]
fn a_single_contract_is_the_best_on_the_grid_under_rules() {
    let make = |seed| capped(seed, [4, 3, 3], 4.5);
    for_each(0..40, &[Class::Deterministic], make, |problem, class| {
        is_best_on_the_grid(problem, class, 0.7, 6)
    });
}

#[test]
fn the_grid_is_searched_in_any_unit() {
    for unit in [1e-9, 0.03, 1e12] {
        let make = |seed| {
            let mut draft = Draft::of(seed, [3, 2, 2]).capped(4.0);
            draft.convert(|amount| times(amount, unit));
            draft.problem(Shape::Finite)
        };
        for_each(0..5, &[Class::Deterministic, Class::Menu], make, |problem, class| {
            is_best_on_the_grid(problem, class, times(unit, 0.5), 8)
        });
    }
}

#[test]
fn a_menu_is_the_best_on_the_grid() {
    let make = |seed| Draft::of(seed, [3, 2, 2]).problem(Shape::Finite);
    for_each(0..40, &[Class::Menu], make, |problem, class| {
        is_best_on_the_grid(problem, class, 1.0, 9)
    });
}

#[test]
fn a_menu_is_the_best_on_the_grid_under_rules() {
    let make = |seed| capped(seed, [3, 2, 3], 4.0);
    for_each(0..40, &[Class::Menu], make, |problem, class| {
        is_best_on_the_grid(problem, class, 0.75, 5)
    });
}

fn is_no_worse_than_a_single_contract(problem: &Problem, class: Class, step: f64) -> Checked {
    let single = rounded(problem, Class::Deterministic, step)?.regret;
    let richer = rounded(problem, class, step)?.regret;
    let gap = Settings::default().gap_for(problem);
    ensure!(richer.upper <= single.upper + gap, "a single contract is better", richer, single);
    Ok(())
}

#[test]
fn lotteries_on_the_grid_are_no_worse_than_a_single_contract() {
    let make = |seed| Draft::of(seed, [3, 2, 3]).problem(Shape::Finite);
    for_each(0..15, &[Class::Randomized, Class::RandomizedMenu], make, |problem, class| {
        is_no_worse_than_a_single_contract(problem, class, 0.5)?;
        is_no_worse_than_a_single_contract(problem, class, 0.01)
    });
}

#[test]
fn rounded_contracts_are_certified_on_continuous_sets() {
    let make = |seed| Draft::of(seed, [2, 2, 2]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(0..14, &[Class::Menu], make, |problem, class| {
        is_no_worse_than_a_single_contract(problem, class, 0.25)
    });
}

#[test]
fn cents_cost_the_vendor_example_about_a_cent() -> Checked {
    let problem = example("vendor-finite", None);
    for class in [Class::Deterministic, Class::Menu] {
        let free = audit::solve_fully(&problem, &Settings::new(class))?.regret;
        let cents = rounded(&problem, class, 0.01)?.regret;
        assert!(
            free.lower <= cents.upper && cents.upper <= free.upper + 0.02,
            "{free:?} {cents:?}"
        );
    }
    Ok(())
}

/// The outcome is the number of successes in 20 tasks, so some outcomes are very rare.
#[test]
fn cents_on_many_outcomes_are_no_worse_than_plain_rounding() {
    let make = |seed: u64| {
        let chances = [0.3, 0.35 + 0.1 * (seed + 1) as f64].map(|p| Binomial::new(p, 20).unwrap());
        let rows = chances.map(|law| std::array::from_fn::<_, 21, _>(|w| law.pmf(w as u64)));
        let draft = Draft::new(std::array::from_fn(|w| w as f64), &rows, &[]);
        draft.on(CostSet::boxed(vec![0.5, 1.5], vec![1.0, 2.5])).unwrap()
    };
    for_each(0..4, &[Class::Deterministic], make, |problem, class| {
        let settings = trial::settings(problem, class);
        let free = papu::solve(problem, &settings)?;
        let cents = papu::solve(problem, &settings.with_round(0.01))?;
        for way in [f64::ceil, f64::round, f64::floor] {
            let whole = |payment: &f64| way(payment * 100.0) / 100.0;
            let plain = Vec::from_iter(free.contract.payments().unwrap().iter().map(whole));
            let plain = papu::evaluate(problem, &Contract::deterministic(plain))?.regret;
            ensure!(cents.regret.upper <= plain.upper + 1e-6, "rounding is better", plain, cents);
        }
        let is_modest = cents.contract.payments().unwrap().iter().all(|&pay| pay <= 200.01);
        ensure!(is_modest, "a payment is vast", cents.contract);
        let is_priced = cents.notes.iter().any(|note| note.contains("steps of 0.01 costs"));
        ensure!(is_priced, "the price of rounding is missing", cents.notes);
        crate::holds(cents.unrounded.unwrap(), free.regret.upper, 1e-6)
    });
}

#[test]
fn a_step_beyond_every_reward_pays_nothing() -> Checked {
    let problem = example("vendor-finite", None);
    let found = rounded(&problem, Class::Deterministic, times(problem.scale(), 1e4))?;
    assert_eq!(found.contract.payments(), Some(&[0.0; 3][..]));
    Ok(())
}

#[test]
fn a_step_must_be_positive() {
    for step in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let result = papu::solve(&example("hard", None), &Settings::default().with_round(step));
        assert!(refusal(result).contains("rounding step"));
    }
}
