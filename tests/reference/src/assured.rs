//! The assured profit by its definition, and the checks of a search that must assure one.

use papu::{Class, Contract, CostSet, DealFigures, Problem, Settings, Solution, Status};
use rand::RngExt;

use crate::draft::seeded;
use crate::fault::{Checked, ensure};
use crate::game::Game;
use crate::loss::{self, Losses};
use crate::model::Model;
use crate::program::{Form, Program, constant};
use crate::{Q, SLACK, audit, dot, exact, float, form, history, region};

/// How many shares the reference's own search tries.
const SHARES: u32 = 8;
/// How many contracts near a solution's are tried against its bound.
const RIVALS: usize = 24;
/// How many vectors of a continuous set an unlisted method is tried at.
const SAMPLES: usize = 6;

/// The least, over the set, that the best action gives the agent beyond its outside option. On a
/// round ball it may be too high.
fn least_utility(problem: &Problem, model: &Model, payments: &[Q]) -> Q {
    let working = model.rows.len() - 1;
    if let CostSet::Finite(set) = problem.costs() {
        let best = |(k, costs): (usize, &Vec<f64>)| {
            let choices = model.of(k).choices(payments, &model.costs(costs));
            choices.into_iter().take(working).map(|gains| gains.0).max().unwrap()
        };
        return set.scenarios.iter().enumerate().map(best).min().unwrap();
    }
    let gain = |(row, cost): (&Vec<Q>, Form)| {
        let spent = cost.into_iter().map(|(place, weight)| (place, -weight));
        Form::from_iter(spent.chain(constant(dot(row, payments))))
    };
    let least = |(program, costs): (Program, Vec<Form>)| {
        program.least_of_greatest(model.rows.iter().zip(costs).take(working).map(gain)).unwrap()
    };
    // The points that stand for a round ball may all be ruled out.
    history::regions(model, problem.costs())
        .into_iter()
        .map(least)
        .min()
        .unwrap_or_else(loss::endless)
}

/// What one payment vector assures: the least profit of any mix of two outcomes that tempts the
/// agent. On a round ball it may be too high.
pub fn profit(problem: &Problem, model: &Model, payments: &[Q]) -> Q {
    at_utility(model, payments, least_utility(problem, model, payments))
}

fn at_utility(model: &Model, payments: &[Q], utility: Q) -> Q {
    let may_decline = utility < model.margin;
    let tempting = utility.max(Q::ZERO) + &model.outside_option - &model.margin;
    let kept = |w: usize| &model.rewards[w] - &payments[w];
    let mut profits = Vec::from_iter(may_decline.then_some(Q::ZERO));
    for paid in (0..payments.len()).filter(|&w| payments[w] >= tempting) {
        profits.push(kept(paid));
        for unpaid in (0..payments.len()).filter(|&w| payments[w] < tempting) {
            let chance = (&payments[paid] - &tempting) / (&payments[paid] - &payments[unpaid]);
            profits.push(&chance * kept(unpaid) + (Q::ONE - chance) * kept(paid));
        }
    }
    // Probabilities that sum to a hair over 1 may leave no outcome that pays enough.
    let top = || (0..payments.len()).max_by_key(|&w| (&payments[w], -kept(w))).unwrap();
    profits.into_iter().min().unwrap_or_else(|| kept(top()))
}

/// What the principal earns at some costs if the agent also has a method with these chances and
/// this cost, which is a share of the scale.
pub fn with_method(model: &Model, contract: &Contract, costs: &[f64], method: (&[Q], &Q)) -> Q {
    let (mut model, mut costs) = (model.clone(), model.costs(costs));
    model.rows.insert(0, method.0.to_vec());
    model.worth.insert(0, dot(method.0, &model.rewards));
    costs.insert(0, method.1 + &model.outside_option);
    model.replay(contract, &costs).1
}

/// Checks an offer's assured profit. No seeded unlisted method may beat it, and for one payment
/// vector it must be the reference's.
pub fn figure(problem: &Problem, contract: &Contract, found: &DealFigures) -> Checked {
    let (model, rng) = (&Model::new(problem), &mut seeded(0));
    let (stated, count) = (model.amount(found.assured), model.rewards.len());
    let mut methods = Vec::from_iter(found.unlisted.iter().cloned());
    for _ in 0..2 * count {
        let (mut chances, weight) = (vec![0.0; count], f64::from(rng.random_range(0..=16)) / 16.0);
        chances[rng.random_range(0..count)] += weight;
        chances[rng.random_range(0..count)] += 1.0 - weight;
        methods.push(chances);
    }
    for (k, costs) in history::sample(model, problem.costs(), SAMPLES).iter().enumerate() {
        for method in &methods {
            let chances = Vec::from_iter(method.iter().copied().map(exact));
            let cost = exact([0.0, 0.0, 0.02][rng.random_range(0..3)]);
            let earned = with_method(model.of(k), contract, costs, (&chances, &cost));
            ensure!(stated <= earned, "a method beats the assured profit", method, costs, found);
        }
    }
    let Some(payments) = contract.payments() else { return Ok(()) };
    let truth = float(&profit(problem, model, &model.amounts(payments)));
    let (stated, room) = (float(&stated), SLACK * truth.abs().max(1.0));
    ensure!(stated <= truth + room, "too much is assured", stated, truth);
    // On these sets papu has only a bound on the least utility, so a tie may go against it.
    let is_bounded = matches!(problem.costs(), CostSet::Ball(_) | CostSet::Polytope(_))
        || !model.past.is_empty();
    let error = exact(if is_bounded { 10.0 * SLACK } else { 0.0 });
    let payments = model.amounts(payments);
    let least =
        float(&at_utility(model, &payments, least_utility(problem, model, &payments) - error));
    let is_tight = stated >= least - 10.0 * room || !region::is_flat(problem.costs());
    ensure!(is_tight, "too little is assured", stated, truth);
    ensure!(found.assured <= found.most_assured, "more than the most is assured", found);
    Ok(())
}

/// Checks the result of a search that had to assure a profit.
pub fn solution(problem: &Problem, settings: &Settings, found: &Solution) -> Checked {
    let (model, objective) = (&Model::new(problem), settings.objective);
    audit::offer(problem, settings, found.status, found.value, &found.contract)?;
    let Some((asked, deal)) = found.assure.zip(found.deal.as_ref()) else {
        ensure!(false, "the result has no deal", found);
        return Ok(());
    };
    figure(problem, &found.contract, deal)?;
    ensure!(asked <= deal.assured, "the contract assures too little", asked, deal);
    let lower = Losses::stated(objective, model, found.value).widened(objective).lower;
    if region::is_flat(problem.costs()) {
        rivals_keep_to(problem, settings, found, lower)?;
    }
    let is_plain = settings.class == Class::Deterministic && !model.has_margin();
    if let (CostSet::Finite(set), true) = (problem.costs(), is_plain) {
        let (game, amount) = (Game::on(objective, model, set), model.amount(asked));
        for share in (1..=SHARES).map(|step| Q::from(step) / Q::from(SHARES)) {
            let least = float(&game.least_assuring(&share, &amount));
            ensure!(game.level(lower) <= least, "an allowed contract beats lower", share, least);
        }
    }
    Ok(())
}

/// Checks that no contract near a solution's assures more than the most, or assures enough and has
/// less loss than `lower`.
fn rivals_keep_to(problem: &Problem, settings: &Settings, found: &Solution, lower: f64) -> Checked {
    let (model, objective, rng) = (&Model::new(problem), settings.objective, &mut seeded(1));
    let (own, floors) = (found.contract.payments().unwrap(), problem.least_payments());
    let (unrounded, by) =
        (Settings::new(settings.class), Settings::default().with_objective(objective));
    for _ in 0..RIVALS {
        let reach = *[0.003, 0.03, 0.3].get(rng.random_range(0..3)).unwrap();
        let mut noise = || reach * f64::from(rng.random_range(-8..=8)) / 8.0;
        let (factor, is_free) = (1.0 + noise(), settings.class == Class::Deterministic);
        let moved = own.iter().zip(floors).map(|(pay, floor)| {
            let shift = if is_free { noise() * problem.scale() } else { 0.0 };
            floor + ((pay - floor) * factor + shift).max(0.0)
        });
        let rival = Contract::deterministic(moved.collect());
        if form::check(model, &unrounded, &rival).is_err() {
            continue;
        }
        let assured = float(&profit(problem, model, &model.amounts(rival.payments().unwrap())));
        let most = model.share(found.deal.as_ref().unwrap().most_assured);
        let is_hurried = found.status == Status::TimeLimit;
        ensure!(
            assured <= most + 1e-6 || is_hurried,
            "a contract beats the most",
            rival,
            assured,
            most
        );
        if assured > model.share(found.assure.unwrap()) + SLACK {
            let loss = match problem.costs() {
                CostSet::Finite(set) => float(&loss::on(objective, model, &rival, set)),
                _ => {
                    let value = papu::evaluate_with(problem, &rival, &by)?.value;
                    Losses::stated(objective, model, value).upper
                }
            };
            ensure!(lower <= loss, "an allowed contract beats lower", rival, loss, lower);
        }
    }
    Ok(())
}
