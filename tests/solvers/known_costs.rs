//! The best contract for known costs, and the price of each action.

use papu::{Class, CostSet, Optimum, Problem, Rules};

use crate::reference::draft::{Draft, Shape, seeded};
use crate::reference::fault::{Checked, ensure};
use crate::reference::model::Model;
use crate::reference::quirks::Quirk;
use crate::reference::{SLACK, dot, float, sets};
use crate::{Cases, example, for_each, refusal};

fn known(rewards: Vec<f64>, rows: Vec<Vec<f64>>, costs: &[f64]) -> Problem {
    let scenarios = vec![costs.to_vec()];
    Draft {
        rewards,
        rows,
        scenarios,
        cut: Vec::new(),
        agent: Default::default(),
        rules: Rules::default(),
    }
    .problem(Shape::Finite)
}

/// Checks that payments obey the rules, cost what they say, and make the action a best response.
fn buys(model: &Model, costs: &[f64], action: usize, written: &[f64], expected: f64) -> Checked {
    let (payments, costs) = (model.amounts(written), model.costs(costs));
    ensure!(model.allows(&payments), "a rule is broken", written);
    let pay = dot(&model.rows[action], &payments);
    let room = SLACK * float(&pay).max(1.0);
    ensure!((float(&pay) - model.share(expected)).abs() <= room, "wrong pay", written, expected);
    let forgone = float(&(model.play(&payments, &costs).0 - (pay - &costs[action])));
    ensure!(forgone <= room, "the payments do not buy the action", action, written, forgone);
    Ok(())
}

fn checked_optimum(problem: &Problem, written: &[f64]) -> Checked<Optimum> {
    let (model, found) = (Model::new(problem), papu::optimal(problem, Some(written))?);
    let costs = model.costs(written);
    let near =
        |stated: f64, value: f64| (model.share(stated) - value).abs() <= SLACK * value.max(1.0);
    let best = float(&model.best_possible(&costs));
    ensure!(near(found.utility, best), "the utility is wrong", found.utility, best);
    let chosen = found.actions.iter().position(|price| Some(&price.name) == found.action.as_ref());
    let chosen = chosen.unwrap_or(written.len());
    let expected = (float(&model.worth[chosen]) - best) * float(&model.unit);
    buys(&model, written, chosen, &found.payments, expected)?;
    for (action, price) in found.actions.iter().enumerate() {
        let pay = model.least_pay(action, &costs).map(|pay| float(&pay));
        let given = [price.min_pay.is_some(), price.min_budget.is_some(), price.reason.is_none()];
        ensure!(
            given == [pay.is_some(); 3],
            "wrong on whether an action can be bought",
            price,
            pay
        );
        if let (Some(pay), Some(cheapest), Some(flattest)) =
            (pay, &price.min_pay, &price.min_budget)
        {
            buys(&model, written, action, &cheapest.payments, cheapest.expected)?;
            buys(&model, written, action, &flattest.payments, flattest.expected)?;
            ensure!(near(cheapest.expected, pay), "the least pay is wrong", price, pay);
            let budget = float(&model.least_budget(action, &costs).unwrap());
            let largest = flattest.payments.iter().copied().fold(0.0, f64::max);
            ensure!(near(largest, budget), "the least budget is wrong", price, budget);
        }
    }
    Ok(found)
}

fn check_each_scenario(problem: &Problem) -> Checked {
    sets::sample(problem.costs(), 0)
        .iter()
        .try_for_each(|costs| checked_optimum(problem, costs).map(drop))
}

#[test]
fn prices_match_exact_arithmetic() {
    let make = |seed| {
        let draft = Draft::of(seed, [5, 4, 2]);
        if seed % 2 == 0 { draft } else { draft.ruled(&mut seeded(seed)) }.problem(Shape::Finite)
    };
    for_each(0..100, &[Class::Deterministic], make, |problem, _| check_each_scenario(problem));
}

#[test]
fn prices_match_exact_arithmetic_on_awkward_numbers() {
    let mut cases = Cases::default();
    for quirk in Quirk::ALL {
        for seed in 0..5 {
            let draft = quirk.apply(Draft::of(seed, [3, 3, 2]), &mut seeded(seed));
            let problem = draft.problem(Shape::Finite);
            cases.check((quirk, seed), &problem, || check_each_scenario(&problem));
        }
    }
    cases.finish();
}

#[test]
fn the_published_payment_on_success_is_found() -> Checked {
    let rows = vec![vec![0.586, 0.414], vec![0.53, 0.47], vec![0.376, 0.624]];
    let costs = [0.18165, 0.2415, 0.6405];
    let found = checked_optimum(&known(vec![0.0, 1.0], rows, &costs), &costs)?;
    let payments = &found.actions[2].min_pay.as_ref().unwrap().payments;
    assert!(payments[0] == 0.0 && (payments[1] - 2.59090909).abs() < 5e-9, "{payments:?}");
    Ok(())
}

#[test]
fn the_published_price_of_a_better_binomial_is_found() -> Checked {
    let ways = [1.0, 9.0, 36.0, 84.0, 126.0, 126.0, 84.0, 36.0, 9.0, 1.0];
    let counts = |odds: f64| (0..).zip(ways).map(|(hits, ways)| ways * odds.powi(hits)).collect();
    let problem =
        known((0..10).map(f64::from).collect(), vec![counts(1.0), counts(4.0)], &[0.0, 1.0]);
    let found = checked_optimum(&problem, &[0.0, 1.0])?;
    let cheapest = found.actions[1].min_pay.as_ref().unwrap();
    assert!((cheapest.expected - 1.014767).abs() < 5e-7, "{cheapest:?}");
    assert!((cheapest.payments[9] - 7.560602).abs() < 5e-7, "{cheapest:?}");
    assert_eq!(cheapest.payments[..9], [0.0; 9]);
    Ok(())
}

#[test]
fn an_action_that_a_cheaper_mixture_imitates_is_reported_with_the_reason() -> Checked {
    let (rows, costs) = (vec![vec![1.0, 0.0], vec![1.0, 1.0], vec![0.0, 1.0]], [0.0, 3.0, 4.0]);
    let found = checked_optimum(&known(vec![0.0, 10.0], rows, &costs), &costs)?;
    let reason = found.actions[1].reason.as_deref().unwrap();
    assert!(reason.contains("action 1") && reason.contains("action 3"), "{reason}");
    assert_eq!((found.action.as_deref(), found.utility), (Some("action 3"), 6.0));
    Ok(())
}

#[test]
fn an_action_beyond_the_cap_is_reported_with_the_reason() -> Checked {
    let problem =
        example("unknown-cost", None).with_rules(Rules::default().with_max_payment(0.3))?;
    let found = checked_optimum(&problem, &[0.0, 0.5])?;
    let reason = found.actions[1].reason.as_deref().unwrap();
    assert!(reason.contains("rules") && reason.contains("idle"), "{reason}");
    Ok(())
}

#[test]
fn costs_are_needed_unless_the_set_is_one_point() -> Checked {
    let problem = example("unknown-cost", None);
    assert!(refusal(papu::optimal(&problem, None)).contains("costs"));
    assert!(refusal(papu::optimal(&problem, Some(&[0.0]))).contains("2 actions"));
    assert!(refusal(papu::optimal(&problem, Some(&[0.0, -1.0]))).contains("work"));
    let point = problem.with_costs(CostSet::boxed(vec![0.0, 0.25], vec![0.0, 0.25]))?;
    assert_eq!(papu::optimal(&point, None)?.utility, 0.75);
    Ok(())
}
