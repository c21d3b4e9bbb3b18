//! The regret of contracts that papu did not choose, and the agent's response to them.

use papu::{Class, Contract, CostSet, Draw, Lottery, Problem};
use rand::RngExt;
use reference::draft::{Draft, Shape, seeded, times};
use reference::fault::{Checked, ensure};
use reference::model::Model;
use reference::quirks::Quirk;
use reference::{SLACK, audit, dot, float, sets};

use crate::{Cases, example, holds};

/// A contract of the class within the rules, whose few distinct payments often tie.
pub fn random_contract(rng: &mut impl RngExt, problem: &Problem, class: Class) -> Contract {
    let (items, chances): (usize, &[f64]) = match class {
        Class::Menu => (3, &[1.0]),
        Class::Randomized => (1, &[0.5, 0.3, 0.2]),
        Class::RandomizedMenu => (2, &[0.75, 0.25]),
        _ => (1, &[1.0]),
    };
    let (rules, m) = (problem.rules(), problem.outcomes().len());
    let step: f64 = format!("{:.0e}", problem.scale().max(1e-90) / 16.0).parse().unwrap();
    let cap = rules.max_payment.unwrap_or(f64::INFINITY);
    let mut draw = |&chance: &f64| {
        let pay = |_| times(step, f64::from(rng.random_range(0..8))).min(cap);
        let mut payments: Vec<f64> = (0..m).map(pay).collect();
        if rules.monotone {
            payments.sort_by(f64::total_cmp);
        }
        Draw::new(chance, payments)
    };
    Contract::new(
        (0..items).map(|_| Lottery::new(chances.iter().map(&mut draw).collect())).collect(),
    )
}

#[track_caller]
fn for_random_contracts<T>(
    shapes: &[Shape],
    seeds: u64,
    case: fn(&Problem, &Contract) -> Checked<T>,
) {
    let mut cases = Cases::default();
    for seed in 0..seeds {
        let (rng, draft) = (&mut seeded(seed), Draft::of(seed, [3, 3, 3]));
        let draft = if seed % 3 == 0 { draft.ruled(rng) } else { draft };
        let problem = draft.problem(shapes[seed as usize % shapes.len()]);
        for &class in &Class::ALL[1..] {
            let contract = random_contract(rng, &problem, class);
            let label = (seed, serde_json::to_value(&contract).unwrap().to_string());
            cases.check(label, &problem, || case(&problem, &contract));
        }
    }
    cases.finish();
}

#[test]
fn evaluate_matches_the_replay_on_finite_sets() {
    for_random_contracts(&[Shape::Finite], 100, |problem, contract| {
        let regret = audit::evaluate(problem, contract)?;
        ensure!(regret.upper - regret.lower <= SLACK * problem.scale(), "the gap is open", regret);
        Ok(())
    });
}

#[test]
fn evaluate_finds_the_supremum_on_sets_with_flat_faces() {
    for_random_contracts(
        &[Shape::Box, Shape::Scaled, Shape::Polytope, Shape::Box],
        60,
        audit::evaluate,
    );
}

#[test]
fn evaluate_finds_the_supremum_on_balls() {
    for_random_contracts(&[1.0, 2.0, 3.0, f64::INFINITY].map(Shape::Ball), 24, audit::evaluate);
}

#[test]
fn evaluate_finds_the_supremum_with_awkward_numbers() {
    let mut cases = Cases::default();
    for (seed, quirk) in (0..).zip(Quirk::ALL) {
        let rng = &mut seeded(seed);
        let draft = quirk.apply(Draft::of(seed, [2, 2, 3]), rng);
        for shape in [Shape::Finite, Shape::Box, Shape::Scaled, Shape::Polytope, Shape::Ball(2.0)] {
            let problem = draft.problem(shape);
            for class in [Class::Deterministic, Class::RandomizedMenu] {
                let contract = random_contract(rng, &problem, class);
                let label = (quirk, serde_json::to_value(&contract).unwrap().to_string());
                cases.check(label, &problem, || audit::evaluate(&problem, &contract));
            }
        }
    }
    cases.finish();
}

#[test]
fn respond_matches_the_replay() {
    for_random_contracts(&[Shape::Finite], 100, |problem, contract| {
        let (model, scenarios) = (Model::new(problem), sets::sample(problem.costs(), 0));
        for (response, written) in
            papu::respond(problem, contract, &scenarios)?.iter().zip(&scenarios)
        {
            let (costs, item) = (model.costs(written), &contract.menu[response.item]);
            let (gains, mut pay) = (model.replay(contract, &costs), 0.0);
            ensure!(model.pick(item, &costs) == gains, "the wrong item is picked", response);
            ensure!(response.actions.len() == item.draws.len(), "an action is missing", response);
            for (draw, action) in item.draws.iter().zip(&response.actions) {
                let (payments, a) =
                    (model.amounts(&draw.payments), action.unwrap_or(written.len()));
                let paid = dot(&model.rows[a], &payments);
                let taken = (&paid - &costs[a], &model.worth[a] - &paid);
                ensure!(
                    taken == model.play(&payments, &costs),
                    "the wrong action is taken",
                    response
                );
                pay += draw.probability * float(&paid);
            }
            let stated =
                [response.agent_utility, response.utility, response.best_possible, response.pay];
            let values =
                [float(&gains.0), float(&gains.1), float(&model.best_possible(&costs)), pay];
            let near = stated.iter().zip(values).all(|(&s, v)| (model.share(s) - v).abs() <= SLACK);
            ensure!(near, "a response's figures are wrong", stated, values);
        }
        Ok(())
    });
}

#[test]
fn a_near_tie_goes_to_the_principal_with_a_warning() -> Checked {
    let problem =
        example("unknown-cost", None).with_costs(CostSet::finite(vec![vec![0.0, 0.3]]))?;
    let paying = |pay: f64| Contract::deterministic(vec![0.0, pay]);
    holds(audit::evaluate(&problem, &paying(0.3))?, 0.0, 0.0)?;
    holds(audit::evaluate(&problem, &paying(0.3 - 1e-8))?, 0.7, 0.0)?;
    let near = papu::evaluate(&problem, &paying(0.3 - 1e-10))?;
    assert!(near.regret.upper <= SLACK && near.warnings[0].contains("tie"), "{near:?}");
    Ok(())
}

/// The second action would bring 1e8, but the agent loses 0.005 by it. That is within 1e-9 of the
/// rewards, but it is no tie beside a payment of 1.
#[test]
fn a_vast_reward_makes_no_tie_of_a_small_contracts_choices() -> Checked {
    let draft = Draft::new([0.0, 1e8], &[[1.0, 0.0], [0.0, 1.0]], &[&[0.0, 1.005]]);
    let contract = Contract::deterministic(vec![0.0, 1.0]);
    let regret = audit::evaluate(&draft.problem(Shape::Finite), &contract)?;
    holds(regret, 1e8 - 1.005, 1e-3)
}
