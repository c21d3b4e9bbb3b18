//! Certificates: true results verify, and no spoiled one that is false does.

use std::ops::Range;
use std::time::Duration;

use papu::{
    Action, Class, CostSet, Method, Objective, Outcome, Problem, Settings, Solution, Status, Terms,
};
use rand::RngExt;
use rand::seq::IndexedRandom;
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::trial::{Trial, limited};
use reference::{best, certified};
use serde_json::{Value as Json, json};

use crate::{Cases, example, holds, refusal};

/// Trials of every kind in turn, which a certificate covers.
fn trials(seeds: Range<u64>, shapes: &[Shape]) -> impl Iterator<Item = (u64, Trial)> {
    let kinds = [Trial::new, Trial::imperfect, Trial::with_terms, Trial::with_objective];
    let all = seeds.map(move |seed| (seed, kinds[seed as usize % kinds.len()](seed, shapes)));
    all.filter(|(_, trial)| certified::is_covered(&trial.problem))
}

fn verify_all(seeds: Range<u64>, shapes: &[Shape]) {
    let mut cases = Cases::default();
    for (seed, trial) in trials(seeds, shapes) {
        let Trial { problem, settings, .. } = &trial;
        cases.check((seed, trial.label()), problem, || {
            let (plain, found) =
                (papu::solve(problem, settings)?, certified::solve(problem, settings)?);
            certified::agrees(problem, &plain, &found)?;
            ensure!(
                found.uncertified.is_none(),
                "the bounds were widened",
                plain.value,
                found.value
            );
            certified::is_true(problem, settings, &found)
        });
    }
    cases.finish();
}

#[test]
fn results_on_finite_sets_verify() {
    verify_all(0..400, &[Shape::Finite]);
}

#[test]
fn results_on_continuous_sets_verify() {
    verify_all(0..40, &Shape::CONTINUOUS);
}

/// A result that is certified, and stays optimal.
fn closed(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = certified::solve(problem, settings)?;
    ensure!(found.status == Status::Optimal, "the gap is open", found.value, found.uncertified);
    Ok(found)
}

#[test]
fn larger_problems_stay_optimal() {
    let mut cases = Cases::default();
    for seed in 0..3 {
        let draft = Draft::of(seed, [6, 4, 12]);
        for (shape, classes) in [
            (Shape::Finite, Class::ALL),
            (Shape::Box, crate::CERTAIN),
            (Shape::Ball(2.0), crate::CERTAIN),
        ] {
            let problem = &draft.problem(shape);
            for &class in classes {
                cases.check((seed, shape, class), problem, || {
                    closed(problem, &Settings::new(class))
                });
            }
        }
    }
    cases.finish();
}

#[test]
fn the_closed_forms_are_between_the_proved_bounds() {
    let problem = example("unknown-cost", None);
    let lottery = Settings::new(Class::Randomized);
    for (settings, value) in [
        (Settings::default(), 0.5),
        (lottery.clone(), (-1f64).exp()),
        (Settings::new(Class::RandomizedMenu), (-1f64).exp()),
        (lottery.clone().with_objective(Objective::Ratio), 0.0),
    ] {
        holds(closed(&problem, &settings).unwrap().value, value, 0.0).unwrap();
    }
    let two_draws = certified::solve(&problem, &lottery.with_max_draws(2)).unwrap();
    holds(two_draws.value, 4.0 / 9.0, 0.0).unwrap();
}

#[test]
fn a_search_that_is_cut_short_certifies_what_it_has() {
    let draft = Draft::of(1, [6, 4, 12]);
    for (shape, &class) in [Shape::Finite, Shape::Box]
        .into_iter()
        .flat_map(|shape| Class::ALL.iter().map(move |class| (shape, class)))
    {
        let (problem, settings) = (draft.problem(shape), Settings::new(class));
        certified::solve(&problem, &settings.clone().with_time_limit(Duration::ZERO)).unwrap();
        settings.cancel.cancel();
        certified::solve(&problem, &settings).unwrap();
    }
}

#[test]
fn an_expected_profit_is_certified_on_a_list_and_refused_on_a_box_that_is_a_point() -> Checked {
    let settings = Settings::default().with_objective(Objective::Expected).with_certify(true);
    let on = |costs| example("unknown-cost", None).with_costs(costs);
    let point = vec![0.0, 0.25];
    holds(closed(&on(CostSet::finite(vec![point.clone()]))?, &settings)?.value, 0.75, 0.0)?;
    let refused = refusal(papu::solve(&on(CostSet::boxed(point.clone(), point))?, &settings));
    assert!(refused.contains("needs a list of scenarios"), "{refused}");
    Ok(())
}

#[test]
fn what_has_no_proof_is_refused_before_the_search() {
    let (vendor, settings) = (example("vendor", None), Settings::default().with_certify(true));
    let settings = settings.with_progress(|_| panic!("the search has started"));
    let cubic = Draft::of(0, [3, 3, 2]).problem(Shape::Ball(3.0));
    assert!(
        refusal(papu::solve(&cubic, &settings))
            .contains("p is 1, 2 or \"inf\", but this one's is 3")
    );
    assert!(
        refusal(papu::solve(&vendor, &settings.clone().with_confidence(0.9)))
            .contains("statistical")
    );
    assert!(
        refusal(papu::solve(&vendor, &settings.with_method(Method::Linearize)))
            .contains("constructions")
    );
}

/// The second action's probabilities sum to a little over 1, and `OPT` jumps from 8.5 to 0.
#[test]
fn a_ratio_need_not_vanish_where_opt_jumps() {
    let outcomes = vec![Outcome::new("done", 10.0), Outcome::new("ruin", -1e11)];
    let actions = vec![
        Action::with_probabilities("safe", vec![1.0, 0.0]),
        Action::with_probabilities("rash", vec![1.0, 5e-10]),
    ];
    let problem =
        Problem::new(outcomes, actions, CostSet::boxed(vec![1.0, 1.5], vec![2.0, 1.5])).unwrap();
    let settings =
        limited(Settings::default().with_objective(Objective::Ratio), Duration::from_secs(2));
    let plain = papu::solve(&problem, &settings).unwrap();
    assert!(plain.value.upper >= 8.5 / 9.0, "{:?}", plain.value);
    let mut forged: Json =
        serde_json::from_str(&certified::solve(&problem, &settings).unwrap().to_json()).unwrap();
    forged["value"] = json!({"lower": null, "upper": 0});
    forged["certificate"]["contract"] = Json::Null;
    forged["certificate"]["class"] = json!({
    "level": 0, "class": "randomized-menu", "denominator": "10", "vanishing": true,
    "scenarios": [{"point": "1 3/2", "payments": "1 0"}, {"point": "2 3/2", "optimum": "0"}],
    "steps": "ideal 0; sum, 1 B 1;",
    });
    let checked = papu::verify(&problem, &Solution::from_json(&forged.to_string()).unwrap());
    assert!(checked.failure.unwrap().contains("only where OPT is continuous"));
}

/// Whole steps raise the middle floor to 5, which no unrounded threshold contract can pay.
#[test]
fn the_bound_on_rounded_thresholds_holds_for_their_raised_floors() {
    let outcomes = Vec::from(
        [("none", 0.0), ("half", 10.0), ("all", 20.0)]
            .map(|(name, reward)| Outcome::new(name, reward)),
    );
    let actions = vec![
        Action::with_probabilities("some", vec![0.0, 1.0, 0.0]),
        Action::with_probabilities("much", vec![0.0, 0.0, 1.0]),
    ];
    let problem =
        Problem::new(outcomes, actions, CostSet::finite(vec![vec![5.0, 100.0], vec![100.0, 10.0]]))
            .unwrap();
    let problem =
        problem.with_terms(Terms::default().with_min_payment(vec![0.0, 0.1, 0.0])).unwrap();
    let found =
        certified::solve(&problem, &Settings::new(Class::Threshold).with_round(5.0)).unwrap();
    assert_eq!(found.contract.payments(), Some(&[0.0, 5.0, 10.0][..]));
    holds(found.value, 0.0, 0.0).unwrap();
}

/// The pointer of every number below a place in a document.
fn numbers(document: &Json, place: &str) -> Vec<String> {
    let below = |key: String| numbers(document, &format!("{place}/{key}"));
    match document.pointer(place) {
        Some(Json::Number(_)) => vec![place.into()],
        Some(Json::Array(list)) => (0..list.len()).flat_map(|i| below(i.to_string())).collect(),
        Some(Json::Object(map)) => map.keys().cloned().flat_map(below).collect(),
        _ => Vec::new(),
    }
}

/// Moves one number below a place, by a little or by much. It keeps to short decimals, which a
/// certificate's denominator makes whole.
fn move_a_number(document: &mut Json, place: &str, rng: &mut impl RngExt) {
    let Some(pointer) = numbers(document, place).choose(rng).cloned() else { return };
    let number = document.pointer_mut(&pointer).unwrap();
    let old = number.as_f64().unwrap();
    let moves =
        [old * 1.0001, old * 0.9999, old * 1.1, old * 0.9, old * 2.0, old + 1.0, old - 1.0, 0.0];
    *number = json!(format!("{:.8e}", moves.choose(rng).unwrap()).parse::<f64>().unwrap());
}

/// Drops, repeats, swaps or changes a step, a part or a word of one.
fn change_the_steps(steps: &mut Json, rng: &mut impl RngExt) {
    let divider = *[";", ",", " "].choose(rng).unwrap();
    let mut pieces = Vec::from_iter(steps.as_str().unwrap().split(divider).map(String::from));
    let (one, other) = (rng.random_range(0..pieces.len()), rng.random_range(0..pieces.len()));
    match rng.random_range(0..6) {
        0 => drop(pieces.remove(one)),
        1 => pieces.insert(one, pieces[other].clone()),
        2 => pieces.swap(one, other),
        3 => pieces[one].insert(0, '-'),
        4 => pieces[one].push('0'),
        _ => pieces[one] = rng.random_range(0..4).to_string(),
    }
    *steps = json!(pieces.join(divider));
}

/// Runs a test on many true certificates, each with its trial and as a document. Returns how often
/// the test says that a spoiled one was accepted, and how often not.
fn spoil(
    test: impl Fn(&Trial, Json, &mut chacha20::ChaCha8Rng) -> Checked<Option<bool>>,
) -> (usize, usize) {
    let (mut cases, mut counts) = (Cases::default(), (0, 0));
    for (seed, trial) in
        trials(1_000..1_150, &[Shape::Finite]).chain(trials(1_000..1_020, &Shape::CONTINUOUS))
    {
        let (found, rng) =
            (certified::solve(&trial.problem, &trial.settings).unwrap(), &mut seeded(seed));
        let result: Json = serde_json::from_str(&found.to_json()).unwrap();
        for turn in 0..12 {
            cases.check((seed, turn, trial.label()), &trial.problem, || {
                let accepted = test(&trial, result.clone(), rng)?;
                counts = (
                    counts.0 + usize::from(accepted == Some(true)),
                    counts.1 + usize::from(accepted == Some(false)),
                );
                Ok(())
            });
        }
    }
    cases.finish();
    counts
}

/// Whether a result is accepted, if it can be read. One that is must be true.
fn judge(problem: &Problem, settings: &Settings, result: &Json) -> Checked<Option<bool>> {
    let Ok(found) = Solution::from_json(&result.to_string()) else { return Ok(None) };
    let verified = papu::verify(problem, &found).verified;
    let mut settings = settings.clone().with_objective(found.objective);
    (settings.class, settings.max_items, settings.max_draws) =
        (found.class, found.max_items, found.max_draws);
    if verified {
        certified::is_true(problem, &settings, &found)?;
    }
    Ok(Some(verified))
}

#[test]
fn a_bound_that_passes_the_other_is_refused_whatever_the_steps_say() {
    let (accepted, refused) = spoil(|trial, mut result, rng| {
        let (maximized, of_class) = (trial.settings.objective.is_maximized(), rng.random_bool(0.5));
        let (own, other, side) =
            if maximized == of_class { ("upper", "lower", -1.0) } else { ("lower", "upper", 1.0) };
        let Some(end) = result["value"][other].as_f64() else { return Ok(None) };
        let size =
            if trial.settings.objective == Objective::Ratio { 1.0 } else { trial.problem.scale() };
        let past = end + side * [1e-7, 1e-3].choose(rng).unwrap() * end.abs().max(size);
        let past = format!("{past:.9e}").parse::<f64>().unwrap();
        // The other bound moves out of the way, so that only the steps can show the fault.
        (result["value"][own], result["value"][other]) = (json!(past), json!(past + side * size));
        if !maximized {
            result["regret"] = result["value"].clone();
        }
        let proof = &mut result["certificate"][if of_class { "class" } else { "contract" }];
        if !proof.is_null() {
            proof["level"] = json!(past);
            (0..rng.random_range(0..3)).for_each(|_| change_the_steps(&mut proof["steps"], rng));
        }
        let found = Solution::from_json(&result.to_string())?;
        let checked = papu::verify(&trial.problem, &found);
        let failure = checked.failure.unwrap_or_default();
        ensure!(
            checked.verified || failure.starts_with("the proof of"),
            "it fails too soon",
            failure
        );
        Ok((past != end).then_some(checked.verified))
    });
    assert!(accepted == 0 && refused > 1_500, "{accepted} accepted and {refused} refused");
}

#[test]
fn a_changed_claim_is_accepted_only_if_it_is_true() {
    let (accepted, refused) = spoil(|trial, mut result, rng| {
        match rng.random_range(0..5) {
            0 => result["class"] = json!(Class::ALL.choose(rng).unwrap()),
            1 => result["objective"] = json!(Objective::ALL.choose(rng).unwrap()),
            2 => {
                result[*["max_items", "max_draws"].choose(rng).unwrap()] =
                    json!([None, Some(1), Some(2)].choose(rng))
            }
            3 => move_a_number(&mut result, "/value", rng),
            _ => move_a_number(&mut result, "/regret", rng),
        }
        judge(&trial.problem, &trial.settings, &result)
    });
    assert!(accepted > 200 && refused > 200, "{accepted} accepted and {refused} refused");
}

#[test]
fn a_changed_contract_is_accepted_only_if_the_bounds_hold_for_it() {
    let (accepted, refused) = spoil(|trial, mut result, rng| {
        let menu = result["contract"]["menu"].as_array_mut().unwrap();
        match rng.random_range(0..6) {
            0 => drop(menu.pop()),
            1 => menu.push(menu[0].clone()),
            _ => {}
        }
        move_a_number(&mut result, "/contract", rng);
        judge(&trial.problem, &trial.settings, &result)
    });
    assert!(accepted > 50 && refused > 500, "{accepted} accepted and {refused} refused");
}

#[test]
fn a_changed_problem_is_accepted_only_if_the_bounds_hold_for_it() {
    let (accepted, refused) = spoil(|trial, result, rng| {
        let mut document: Json = serde_json::from_str(&trial.problem.to_json()).unwrap();
        document["format"] = json!("papu-problem/2");
        let amount = json!([0.0, 0.05, 0.5, 2.0].choose(rng));
        match rng.random_range(0..10) {
            0 => document["agent"][*["margin", "outside_option"].choose(rng).unwrap()] = amount,
            1 => document["rules"][*["min_payment", "max_payment"].choose(rng).unwrap()] = amount,
            2 => document["rules"] = json!({"monotone": rng.random_bool(0.5)}),
            3..6 => move_a_number(&mut document, "/costs", rng),
            _ => move_a_number(&mut document, "", rng),
        }
        let Ok(problem) = Problem::from_json(&document.to_string()) else { return Ok(None) };
        judge(&problem, &trial.settings, &result)
    });
    assert!(accepted > 100 && refused > 300, "{accepted} accepted and {refused} refused");
}

#[test]
fn the_oracle_of_those_tests_tells_a_false_result() {
    let (problem, settings) = (example("hard", Some(0.02)), Settings::default());
    let found = certified::solve(&problem, &settings).unwrap();
    assert!(
        matches!(problem.costs(), CostSet::Finite(_))
            && best::bounds(&problem, &settings, &found).is_ok()
    );
    let (mut high, mut low) = (found.clone(), found);
    (high.value.lower, high.value.upper, low.value.lower, low.value.upper) = (0.11, 0.2, 0.0, 0.09);
    assert!([high, low].iter().all(|one| certified::is_true(&problem, &settings, one).is_err()));
}
