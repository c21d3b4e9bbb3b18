//! The objectives other than the regret, for agents that differ in their costs.

use std::f64::consts::LN_2;
use std::time::Duration;

use papu::Objective::{Expected, Ratio, WorstCase};
use papu::{Class, Contract, CostSet, Method, Objective, Problem, Settings, Solution, Status};
use reference::draft::{Draft, Shape, random_agent, seeded};
use reference::fault::{Checked, ensure};
use reference::trial::{self, Trial};
use reference::types::typed;
use reference::{SLACK, audit, best};

use crate::evaluation::random_contract;
use crate::{CERTAIN, Cases, example, for_each, holds, refusal};

fn weighted(seed: u64, size: [usize; 3]) -> Problem {
    typed(&Draft::of(seed, size), &mut seeded(seed), false)
}

fn on_any_set(seed: u64, size: [usize; 3]) -> Problem {
    Draft::of(seed, size).problem(Shape::CONTINUOUS[seed as usize % Shape::CONTINUOUS.len()])
}

/// Makes every check. The bounds must meet, unless they are on a ratio that may be loose.
pub fn compare_fully(objective: Objective, problem: &Problem, class: Class) -> Checked<Solution> {
    let found = trial::compare(problem, &trial::settings_for(objective, problem, class))?;
    if !best::may_be_loose(problem, objective, found.value) {
        audit::closed(found.status, found.value)?;
    }
    Ok(found)
}

#[test]
fn every_class_matches_the_reference() {
    for objective in [WorstCase, Ratio, Expected] {
        let compare = |problem: &Problem, class| compare_fully(objective, problem, class);
        for_each(0..20, Class::ALL, |seed| weighted(seed, [3, 3, 3]), compare);
    }
}

/// The soak's trials have rules, margins, whole steps, limits on size, types and awkward numbers.
#[test]
fn awkward_problems_have_true_bounds_under_any_terms() {
    let mut cases = Cases::default();
    for seed in 0..300 {
        let trial = Trial::with_objective(seed, &[Shape::Finite]);
        let Trial { problem, settings, .. } = &trial;
        cases.check((seed, trial.label()), problem, || trial::compare(problem, settings));
    }
    cases.finish();
}

#[test]
fn the_bounds_meet_on_continuous_sets() {
    for objective in [WorstCase, Ratio] {
        let compare = |problem: &Problem, class| compare_fully(objective, problem, class);
        for_each(0..14, CERTAIN, |seed| on_any_set(seed, [2, 2, 3]), compare);
        let lotteries = [Class::Randomized, Class::RandomizedMenu];
        for_each(0..3, &lotteries, |seed| on_any_set(seed, [2, 2, 2]), compare);
    }
}

#[test]
fn continuous_sets_have_true_bounds_under_terms_and_a_margin() {
    let make = |seed: u64| {
        let draft = Draft { agent: random_agent(seed), ..Draft::of(seed, [2, 2, 2]) };
        let draft = if seed < 4 { draft } else { draft.termed(&mut seeded(seed)) };
        draft.problem([Shape::Box, Shape::Scaled, Shape::Polytope][seed as usize % 3])
    };
    for objective in [WorstCase, Ratio] {
        for_each(0..9, CERTAIN, make, |problem, class| {
            trial::compare(problem, &trial::settings_for(objective, problem, class))
        });
    }
}

/// Success is worth 1, and costs anything from 0 to 1/2.
#[test]
fn the_unknown_cost_has_its_closed_forms() {
    let half = CostSet::boxed(vec![0.0, 0.0], vec![0.0, 0.5]);
    let (problem, mut cases) =
        (example("unknown-cost", None).with_costs(half).unwrap(), Cases::default());
    let others = [
        (Ratio, Class::Deterministic, 0.5),
        (Ratio, Class::Randomized, 1.0 / (1.0 + LN_2)),
        (Objective::Regret, Class::Randomized, LN_2 / 2.0),
    ];
    let worst_cases = Class::ALL.iter().map(|&class| (WorstCase, class, 0.5));
    for (objective, class, value) in worst_cases.chain(others) {
        cases.check((objective, class), &problem, || {
            let settings = Settings::new(class).with_objective(objective);
            holds(audit::solve_fully(&problem, &settings)?.value, value, 1e-12)
        });
    }
    cases.finish();
}

#[test]
fn evaluate_matches_the_reference_for_any_offer() {
    let mut cases = Cases::default();
    for seed in 0..44 {
        let agent = if seed % 4 == 3 { random_agent(seed) } else { Default::default() };
        let (rng, draft) = (&mut seeded(seed), |size| Draft { agent, ..Draft::of(seed, size) });
        let (problem, objectives) = match Shape::CONTINUOUS.iter().cycle().nth(seed as usize) {
            Some(&shape) if seed < 14 => (draft([2, 3, 2]).problem(shape), &[WorstCase, Ratio][..]),
            _ => (typed(&draft([3, 3, 4]), rng, seed % 3 > 0), Objective::ALL),
        };
        for &class in &Class::ALL[2..] {
            let contract = random_contract(rng, &problem, class);
            for &objective in objectives {
                let label = (seed, objective, serde_json::to_string(&contract).unwrap());
                cases.check(label, &problem, || audit::evaluate_by(objective, &problem, &contract));
            }
        }
    }
    cases.finish();
}

#[test]
fn bounds_hold_without_time() {
    let mut cases = Cases::default();
    let finite = (300..420).map(|seed| (seed, Trial::with_objective(seed, &[Shape::Finite])));
    let continuous = (0..30).map(|seed| (seed, Trial::with_objective(seed, &Shape::CONTINUOUS)));
    for (seed, trial) in finite.chain(continuous) {
        let hurried = trial.settings.clone().with_time_limit(Duration::ZERO);
        cases.check((seed, trial.label()), &trial.problem, || {
            trial::compare(&trial.problem, &hurried)
        });
    }
    cases.finish();
}

#[test]
fn a_lottery_earns_no_more_on_average_than_a_single_contract() {
    for_each(
        0..20,
        &[Class::Randomized],
        |seed| weighted(seed, [4, 3, 6]),
        |problem, class| {
            let solve =
                |class| papu::solve(problem, &Settings::new(class).with_objective(Expected));
            let (lottery, single) = (solve(class)?, solve(Class::Deterministic)?);
            audit::closed(lottery.status, lottery.value)?;
            let room = SLACK * problem.scale();
            let (one, other) = (lottery.value, single.value);
            let same = one.lower <= other.upper + room && other.lower <= one.upper + room;
            ensure!(
                same && lottery.contract.payments().is_some(),
                "a lottery differs",
                lottery,
                other
            );
            Ok(())
        },
    );
}

/// Work is worth 10 to the principal. It costs 2 or 12, so `OPT` is 8 or 0.
fn sometimes_worthless() -> Draft {
    Draft::new([0.0, 10.0], &[[0.0, 1.0]], &[&[2.0], &[12.0]])
}

#[test]
fn a_ratio_is_at_most_one_and_may_be_negative_or_have_no_floor() -> Checked {
    let ratio = |draft: &Draft, bonus: f64| {
        let (problem, contract) =
            (draft.problem(Shape::Finite), Contract::deterministic(vec![0.0, bonus]));
        audit::evaluate_by(Ratio, &problem, &contract)
    };
    let mut draft = sometimes_worthless();
    holds(ratio(&draft, 4.0)?.value, 0.75, 0.0)?;
    holds(ratio(&draft, 11.0)?.value, -0.125, 0.0)?;
    let ruinous = ratio(&draft, 12.5)?;
    assert_eq!((ruinous.value.lower, &ruinous.worst_case.costs), (f64::NEG_INFINITY, &vec![12.0]));
    assert!(serde_json::to_value(&ruinous).unwrap()["value"]["lower"].is_null());

    draft.scenarios.remove(0);
    let idle = ratio(&draft, 4.0)?.value;
    let best = compare_fully(Ratio, &draft.problem(Shape::Finite), Class::Deterministic)?.value;
    assert_eq!([idle.lower, idle.upper, best.lower, best.upper], [1.0; 4]);
    Ok(())
}

/// A base fee of 13 is taken at either cost, and is more than the work is worth.
#[test]
fn no_contract_has_a_ratio_where_a_base_fee_must_lose_money() -> Checked {
    let problem =
        Draft { ends: vec![(13.0, None); 2], ..sometimes_worthless() }.problem(Shape::Finite);
    for &class in Class::ALL {
        assert_eq!(compare_fully(Ratio, &problem, class)?.value.lower, f64::NEG_INFINITY);
        holds(compare_fully(WorstCase, &problem, class)?.value, -3.0, 0.0)?;
    }
    Ok(())
}

/// In these, every contract loses money where `OPT` is 0 or next to it.
#[test]
fn a_ratio_without_a_floor_has_true_bounds_on_a_continuous_set() {
    let mut cases = Cases::default();
    for seed in [165, 230] {
        let Trial { problem, settings, .. } = &Trial::with_objective(seed, &Shape::CONTINUOUS);
        cases.check(seed, problem, || {
            let value = trial::compare(problem, settings)?.value;
            ensure!(value.lower == f64::NEG_INFINITY, "the ratio has a floor", value);
            Ok(())
        });
    }
    cases.finish();
}

/// `OPT` falls to 0 inside the set. Only pay that leaves no profit buys work right up to there.
#[test]
fn a_witness_forces_a_ratio_of_zero_where_opt_fades_out() {
    let draft = Draft::new([1.8, 0.7], &[[14.0, 12.0], [29.0, 21.0]], &[&[1.77, 1.1]]);
    for_each(
        0..1,
        CERTAIN,
        |_| draft.problem(Shape::Scaled),
        |problem, class| holds(compare_fully(Ratio, problem, class)?.value, 0.0, 0.0),
    );
}

#[test]
fn the_bounds_meet_where_no_action_brings_anything() {
    let draft = |seed| Draft::new([0.0, seed as f64], &[[1.0, 0.0]], &[&[0.0], &[1.0]]);
    for objective in [WorstCase, Ratio, Expected] {
        for_each(
            0..2,
            Class::ALL,
            |seed| draft(seed).problem(Shape::Finite),
            |problem, class| compare_fully(objective, problem, class),
        );
    }
}

#[test]
fn a_gap_on_a_ratio_is_a_share_in_any_unit() -> Checked {
    for unit in [1e-6, 1e6] {
        let mut draft = Draft::new([0.0, 1.0], &[[0.0, 1.0]], &[&[0.0], &[0.5]]);
        draft.convert(|amount| amount * unit);
        let settings = Settings::new(Class::Randomized).with_objective(Ratio).with_gap(0.02);
        let found = papu::solve(&draft.problem(Shape::Box), &settings)?;
        assert_eq!(found.status, Status::Optimal);
        assert!(found.value.upper - found.value.lower <= 0.02, "{found:?}");
        holds(found.value, 1.0 / (1.0 + LN_2), 1e-12)?;
    }
    Ok(())
}

#[test]
fn what_has_no_meaning_for_an_objective_is_refused_by_name() {
    let (continuous, expected) =
        (example("vendor", None), Settings::default().with_objective(Expected));
    let nothing = Contract::deterministic(vec![0.0; continuous.outcomes().len()]);
    for message in [
        refusal(papu::solve(&continuous, &expected)),
        refusal(papu::evaluate_with(&continuous, &nothing, &expected)),
    ] {
        assert!(message.contains("expected") && message.contains("continuous"), "{message}");
    }
    let finite = weighted(1, [2, 2, 2]);
    for objective in [WorstCase, Ratio, Expected] {
        let settings = Settings::default().with_objective(objective);
        let cover = settings.clone().with_method(Method::Cover).with_epsilon(0.1);
        for settings in [cover, settings.with_method(Method::Linearize)] {
            let message = refusal(papu::solve(&finite, &settings));
            assert!(message.contains(objective.name()), "{message}");
        }
    }
}
