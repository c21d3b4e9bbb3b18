//! Floors, caps by outcome and tiers, in every class and on every kind of set, and the threshold
//! class.

use papu::{AgentModel, Class, Contract, Method, Problem, Settings, Terms};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::model::Model;
use reference::trial::{self, Trial};
use reference::{audit, best, exact};

use crate::{CERTAIN, Cases, example, for_each, holds, refusal, same};

fn termed(seed: u64, size: [usize; 3]) -> Draft {
    Draft::of(seed, size).termed(&mut seeded(seed))
}

/// Success is worth 1 and costs from 0 to 1, and idling is free.
fn unknown_cost(terms: Terms) -> Problem {
    example("unknown-cost", None).with_terms(terms).unwrap()
}

#[test]
fn terms_match_the_reference_in_every_class() {
    let make = |seed| termed(seed, [3, 3, 3]).problem(Shape::Finite);
    for_each(0..40, Class::ALL, make, trial::compare_fully);
}

#[test]
fn terms_match_the_reference_under_a_margin() {
    let agent = AgentModel::default().with_margin(0.25);
    let make = |seed| Draft { agent, ..termed(seed, [2, 3, 2]) }.problem(Shape::Finite);
    for_each(40..60, &[CERTAIN, &[Class::Randomized]].concat(), make, trial::compare_fully);
}

#[test]
fn terms_hold_on_continuous_sets() {
    let make = |seed| termed(seed, [2, 3, 2]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(0..7, Class::ALL, make, |problem, class| {
        trial::compare(problem, &trial::settings(problem, class))
    });
}

#[test]
fn the_first_problems_of_the_soak_match_the_reference() {
    let mut cases = Cases::default();
    for seed in 0..300 {
        let drawn = Trial::with_terms(seed, &[Shape::Finite]);
        let (problem, settings) = (&drawn.problem, &drawn.settings);
        cases.check((seed, drawn.label()), problem, || trial::compare(problem, settings));
    }
    cases.finish();
}

/// No floor here is a whole number of steps, so the search must start above them all.
#[test]
fn whole_steps_above_the_floors_match_a_grid() {
    let make = |seed: u64| {
        let ends = vec![(-0.7, Some(2.2)), (0.1 * (1 + seed % 4) as f64, Some(5.9))];
        Draft { ends, ..Draft::of(seed, [3, 2, 3]) }.problem(Shape::Finite)
    };
    for_each(0..20, &[Class::Deterministic, Class::Threshold], make, |problem, class| {
        let (model, papu::CostSet::Finite(set)) = (Model::new(problem), problem.costs()) else {
            unreachable!("the set is finite");
        };
        let grid = (-1..=4).flat_map(|bad| (1..=11).map(move |good| [bad, good]));
        let grid =
            grid.filter(|&[bad, good]| class != Class::Threshold || bad == -1 || bad == good);
        let regret = |steps: [i32; 2]| {
            let contract =
                Contract::deterministic(steps.map(|count| 0.5 * f64::from(count)).into());
            set.scenarios.iter().map(|costs| model.regret(&contract, costs)).max()
        };
        let least = reference::float(&grid.filter_map(regret).min().unwrap());
        let found = audit::solve(problem, &trial::settings(problem, class).with_round(0.5))?;
        let upper = model.share(found.regret.upper);
        ensure!((upper - least).abs() <= 1e-6, "not the best on the grid", upper, least);
        Ok(())
    });
}

#[test]
fn a_contract_for_a_confidence_obeys_the_terms() {
    let make =
        |seed| termed(seed, [3, 3, 2]).problem([Shape::Finite, Shape::Box][seed as usize % 2]);
    for_each(0..4, CERTAIN, make, |problem, class| {
        let settings = trial::settings(problem, class).with_confidence(0.9).with_max_items(2);
        let found = papu::solve(problem, &settings)?;
        ensure!(found.sampling.is_some(), "there is no figure", found);
        audit::offer(problem, &settings, found.status, found.regret, &found.contract)
    });
}

/// With a base fee `b`, success must pay `b` more than its cost. Paying `p` for it loses `p − b` at
/// a cost of 0, and `1 − p + b` just above a cost of `p − b`, where the fee is paid for nothing.
#[test]
fn a_base_fee_has_its_closed_form() -> Checked {
    let problem = unknown_cost(Terms::default().with_min_payment(0.2));
    let found = audit::solve_fully(&problem, &Settings::default())?;
    assert_eq!(found.contract.payments().unwrap()[0], 0.2);
    holds(found.regret, 0.5, 0.0)?;
    // Known costs of 0.9 leave nothing after the fee, and then it is best to hire nobody.
    let known = papu::optimal(&problem, Some(&[0.0, 0.9]))?;
    assert_eq!((known.utility, known.action), (0.0, None));
    Ok(())
}

/// Selling the work to the agent is no help here: the price would have to be known.
#[test]
fn a_floor_that_no_contract_needs_changes_nothing() -> Checked {
    let [free, penalized] =
        [0.0, -5.0].map(|floor| unknown_cost(Terms::default().with_min_payment(floor)));
    let solve = |problem| audit::solve_fully(problem, &Settings::default());
    same(1.0, solve(&free)?.regret, solve(&penalized)?.regret)
}

#[test]
fn rules_that_conflict_are_named() {
    let conflict = |terms: Terms| refusal(example("vendor", None).with_terms(terms));
    let (floors, caps) = (vec![9.0, 0.0, 0.0], vec![None, None, Some(4.0)]);
    let apart = || Terms::default().with_min_payment(floors.clone()).with_max_payment(caps.clone());
    let reversed = Terms::default().with_min_payment(vec![0.0, 9.0, 0.0]).with_max_payment(vec![
        Some(4.0),
        None,
        None,
    ]);
    let ends = ["failed", "passed first time"];
    assert!(example("vendor", None).with_terms(apart()).is_ok());
    for (terms, phrases) in [
        (Terms::default().with_min_payment(5.0).with_max_payment(Some(3.0)), &["is 5", "is 3"][..]),
        (apart().with_monotone(true), &["monotone", "\"failed\" is 9", "first time\" is 4"]),
        (apart().with_same_pay(ends), &["same_pay makes", "\"failed\" is 9", "first time\" is 4"]),
        (
            reversed.with_same_pay(ends).with_monotone(true),
            &["same_pay and monotone", "retry\" is 9"],
        ),
    ] {
        let message = conflict(terms);
        let mut expected = phrases.iter().chain(&["conflict", "min_payment", "max_payment"]);
        assert!(expected.all(|phrase| message.contains(phrase)), "{message}");
    }
    let narrow = unknown_cost(Terms::default().with_min_payment(0.2).with_max_payment(Some(0.4)));
    let message = refusal(papu::solve(&narrow, &Settings::default().with_round(0.5)));
    assert!(message.contains("rounding step") && message.contains("0.2 to 0.4"), "{message}");
}

#[test]
fn a_rule_that_is_wrong_by_itself_is_named() {
    for (terms, phrase) in [
        (Terms::default().with_min_payment(vec![1.0]), "1 entries, but there are 3 outcomes"),
        (Terms::default().with_min_payment(f64::NAN), "min_payment is NaN"),
        (Terms::default().with_min_payment(-1e9), "10000 times the largest reward"),
        (Terms::default().with_max_payment(Some(-1.0)), "may not be negative"),
        (Terms::default().with_same_pay(["failed", "lost"]), "no outcome \"lost\""),
        (Terms::default().with_same_pay(["failed", "failed"]), "two or more different"),
    ] {
        let message = refusal(example("vendor", None).with_terms(terms));
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn a_contract_that_breaks_a_term_is_not_evaluated() {
    let terms = Terms::default().with_min_payment(-0.1).with_same_pay(["failure", "success"]);
    for (payments, rule) in [([-0.2, -0.2], "min_payment"), ([0.0, 0.1], "same_pay")] {
        let contract = Contract::deterministic(payments.into());
        let message = refusal(papu::evaluate(&unknown_cost(terms.clone()), &contract));
        assert!(message.contains(rule), "{message}");
    }
}

#[test]
fn a_floor_keeps_its_digits_and_may_dwarf_the_rewards() {
    let make = |seed: u64| {
        let floor = [0.123_456_789_012, -0.987_654_321_098, -900.0, 5000.0][seed as usize % 4];
        Draft { ends: vec![(floor, None); 3], ..Draft::of(seed, [3, 3, 3]) }.problem(Shape::Finite)
    };
    for_each(0..16, Class::ALL, make, |problem, class| {
        let found = papu::solve(problem, &trial::settings(problem, class))?;
        let floor = problem.least_payments()[0];
        let mut paid =
            found.contract.menu.iter().flat_map(|item| &item.draws).flat_map(|d| &d.payments);
        let clear = paid.all(|&p| p == floor || exact(p) - exact(floor) > exact(1e-7));
        ensure!(clear, "a payment is a rounding error above its floor", found.contract);
        best::brackets(problem, &Settings::new(class), found.regret)
    });
}

#[test]
fn the_papers_methods_refuse_terms_and_thresholds() {
    let linearize = |class| Settings::new(class).with_method(Method::Linearize);
    let floored = unknown_cost(Terms::default().with_min_payment(0.1));
    assert!(
        refusal(papu::solve(&floored, &linearize(Class::Deterministic))).contains("min_payment")
    );
    let plain = example("unknown-cost", None);
    assert!(refusal(papu::solve(&plain, &linearize(Class::Threshold))).contains("threshold"));
}

/// The probabilities sum to a hair under 1, so the fixed payment is a hair under the cost.
#[test]
fn a_floor_that_only_seems_to_cover_a_cost_buys_nothing() -> Checked {
    let rows = [[0.166_666_666_666_666_66, 0.833_333_333_333_333_3]];
    let draft =
        Draft { ends: vec![(0.5, Some(0.5)); 2], ..Draft::new([4.0, 8.0], &rows, &[&[0.5]]) };
    let found = audit::solve(&draft.problem(Shape::Finite), &Settings::default())?;
    assert!(found.regret.upper < 1e-9 && found.worst_case.best_possible == 0.0, "{found:?}");
    Ok(())
}

#[test]
fn a_speck_that_is_the_only_way_around_the_caps_is_refused() {
    let draft = Draft::new([0.0, 9.0, 9.0], &[[0.5, 0.5, 1e-300]], &[&[2.0]]);
    let problem = Draft { ends: vec![(0.0, Some(1.0)); 2], ..draft }.problem(Shape::Finite);
    let message = refusal(papu::solve(&problem, &Settings::default()));
    assert!(message.contains("outcome 3") && message.contains("max_payment"), "{message}");
}

/// The work pays only on the first outcome, and the two that never happen must rise with it.
#[test]
fn an_outcome_that_never_happens_rises_with_those_before_it() -> Checked {
    let mut draft = Draft::new([8.0, 4.0, 4.0], &[[2.0, 0.0, 0.0]], &[&[2.0]]);
    draft.rules.monotone = true;
    for (cap, best) in [(None, 6.0), (Some(3.0), 6.0), (Some(1.5), 0.0)] {
        draft.ends = vec![(-0.35, None), (0.0, None), (0.25, cap)];
        let found = trial::compare_fully(&draft.problem(Shape::Finite), Class::Deterministic)?;
        assert_eq!(found.worst_case.best_possible, best);
    }
    Ok(())
}
