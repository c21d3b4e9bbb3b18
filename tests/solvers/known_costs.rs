//! The best contract for known costs, and the price of each action.

use papu::{Class, CostSet, Objective, Optimum, Problem, Purchase, Rules, Settings, Status};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::model::Model;
use reference::program::{Engine, ONE, Program, constant, variable};
use reference::quirks::Quirk;
use reference::{Q, SLACK, dot, float, sets};

use crate::{Cases, example, for_each, refusal};

fn known(rewards: Vec<f64>, rows: Vec<Vec<f64>>, costs: &[f64]) -> Problem {
    let scenarios = vec![costs.to_vec()];
    Draft { rewards, rows, scenarios, ..Draft::new([], &[], &[]) }.problem(Shape::Finite)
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

/// Checks that no payments which buy an action vary less than these, and that none with the same
/// deviations are cheaper.
///
/// The variance is convex, so it is least where no allowed move has a falling slope. The slope is
/// linear in the payments, and the exact simplex finds its least value near these.
fn varies_least(model: &Model, costs: &[f64], action: usize, found: &Purchase) -> Checked {
    buys(model, costs, action, &found.payments, found.expected)?;
    let (own, row) = (model.amounts(&found.payments), &model.rows[action]);
    let mean = dot(row, &own);
    let slopes =
        Vec::from_iter(own.iter().zip(row).map(|(payment, chance)| (payment - &mean) * chance));
    let (variance, stated) =
        (float(&dot(&slopes, &own)), model.share(model.share(found.variance.unwrap())));
    ensure!(
        (variance - stated).abs() <= 1e-8 * variance.max(1.0),
        "wrong variance",
        found,
        variance
    );
    let mut program = Program::default();
    let slot = model.slot(&mut program, ONE);
    model.obey(&mut program, slot, action, &model.costs(costs));
    let least_of = |mut program: Program, weights: &[Q], reach: Q| {
        // A price may not be negative, so the variable is the weighted sum plus more than its size.
        let (sum, offset) = (program.variables(1), Q::from(1u64 << 40));
        let mut terms = vec![(ONE, offset.clone())];
        for (w, weight) in weights.iter().enumerate() {
            terms
                .extend(model.payment(slot, w).into_iter().map(|(j, factor)| (j, factor * weight)));
            program.at_most(model.payment(slot, w), constant(&own[w] + &reach));
        }
        program.at_most(terms, variable(sum));
        program.prices[sum] = Q::ONE;
        program.minimum(Engine::Exact).map(|least| float(&(least - offset)))
    };
    let steepest = least_of(program.clone(), &slopes, Q::ONE).unwrap_or(variance);
    ensure!(steepest >= variance - 1e-6 * variance.max(1.0), "others vary less", found, steepest);
    let paid = Vec::from_iter((0..own.len()).filter(|&w| !row[w].is_zero()));
    for pair in paid.windows(2) {
        let later =
            [model.payment(slot, pair[1]), constant(&own[pair[0]] - &own[pair[1]])].concat();
        program.equal(model.payment(slot, pair[0]), later);
    }
    let (cheapest, pay) = (least_of(program, row, Q::from(1000)), float(&mean));
    ensure!(
        cheapest.is_none_or(|least| least >= pay - 1e-6 * pay.max(1.0)),
        "others cost less",
        found,
        cheapest
    );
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
    // To hire nobody is to make no offer, since an agent might take a base fee.
    if found.action.is_some() || problem.least_payments().iter().all(|&floor| floor <= 0.0) {
        buys(&model, written, chosen, &found.payments, expected)?;
    }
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
            let largest = flattest.payments.iter().copied().fold(f64::MIN, f64::max);
            ensure!(near(largest, budget), "the least budget is wrong", price, budget);
            let steadiest = price.min_variance.as_ref();
            ensure!(steadiest.is_some(), "there are no payments that vary least", price);
            steadiest.map_or(Ok(()), |one| varies_least(&model, written, action, one))?;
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
        // The rarest telling outcomes are past what the least variance promises; see the
        // guarantees.
        for seed in 0..if matches!(quirk, Quirk::RareTellingOutcome) { 5 } else { 30 } {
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

#[test]
fn prices_obey_floors_caps_and_tiers() {
    let make = |seed| Draft::of(seed, [4, 4, 2]).termed(&mut seeded(seed)).problem(Shape::Finite);
    for_each(0..400, &[Class::Deterministic], make, |problem, _| check_each_scenario(problem));
}

/// With one rival, the payments that vary least fall in a straight line with the ratio of the
/// rival's chance to the action's own. Here that is 4, 1 and 1/4, and the lead must be 4.5.
#[test]
fn the_steadiest_payments_have_their_closed_form() -> Checked {
    let rows = vec![vec![0.4, 0.5, 0.1], vec![0.1, 0.5, 0.4]];
    let found = checked_optimum(&known(vec![0.0, 50.0, 100.0], rows, &[0.0, 4.5]), &[0.0, 4.5])?;
    let [cheapest, steadiest] =
        [&found.actions[1].min_pay, &found.actions[1].min_variance].map(|one| one.clone().unwrap());
    assert_eq!((cheapest.payments, cheapest.variance), (vec![0.0, 0.0, 15.0], Some(54.0)));
    assert_eq!((steadiest.payments, steadiest.variance), (vec![0.0, 12.0, 15.0], Some(18.0)));
    Ok(())
}

/// Each action gives its own outcome for sure, so the best pays the cost of the greatest surplus.
#[test]
fn a_small_profit_beside_vast_rewards_is_found() -> Checked {
    let rows = vec![vec![1.0, 0.0, 0.0], vec![0.0, 1.0, 0.0], vec![0.0, 0.0, 1.0]];
    let problem = known(vec![1.0, 1e5, 1e10], rows, &[0.0, 99_997.5, 9_999_999_995.75]);
    let settings = Settings::default().with_objective(Objective::WorstCase);
    let found = papu::solve(&problem, &settings)?;
    assert_eq!(found.status, Status::Optimal);
    assert!(found.value.upper - found.value.lower < 1e-3, "{:?}", found.value);
    crate::holds(found.value, 4.25, 1e-5)
}
