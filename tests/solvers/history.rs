//! A cost set that past periods have narrowed.

use papu::{
    Action, AgentModel, Assure, Class, Constraint, Contract, CostSet, Explanation, FiniteCosts,
    Method, Objective, Outcome, Period, Problem, Seen, Settings,
};
use reference::draft::Shape;
use reference::fault::{Checked, ensure};
use reference::trial::Trial;
use reference::witness::Bound;
use reference::{audit, history};

use crate::{Cases, example, holds, refusal};

/// The vendor example, with its shares as exact probabilities.
fn exact_vendor() -> Problem {
    let vendor = example("vendor", None);
    let rows = vendor.actions().iter().zip(vendor.probabilities());
    let actions = rows.map(|(action, row)| Action::with_probabilities(&action.name, row.to_vec()));
    Problem::new(vendor.outcomes().to_vec(), actions.collect(), vendor.costs().clone()).unwrap()
}

/// A period that shows a mix of the vendor's actions, with so many tasks for each.
fn showing(payments: [f64; 3], actions: &[usize], tasks: f64) -> Period {
    let vendor = example("vendor", None);
    let rows = Vec::from_iter(vendor.probabilities());
    let count = |w: usize| actions.iter().map(|&a| (rows[a][w] * tasks).round()).sum();
    Period::new(payments.to_vec(), (0..3).map(count).collect())
}

fn regret(problem: &Problem) -> papu::Regret {
    papu::solve(problem, &Settings::default()).unwrap().regret
}

/// The values were computed with HiGHS, on polytopes that were written out by hand.
#[test]
fn a_known_choice_gives_the_known_regret() {
    for (action, least) in [(1, 11.48), (2, 19.83), (3, 13.20), (4, 11.06), (5, 6.11)] {
        let period = showing([0.0, 0.0, 40.0], &[action], 225_000.0);
        let problem = exact_vendor().with_period(period).unwrap();
        assert!(problem.warnings().is_empty());
        holds(regret(&problem), least, 0.005).unwrap();
    }
}

fn against_the_reference(seeds: impl Iterator<Item = u64>, shapes: &[Shape]) {
    let mut cases = Cases::default();
    for trial in seeds.map(|seed| (seed, Trial::with_history(seed, shapes))) {
        let (seed, Trial { problem, settings, .. }) = &trial;
        cases.check((seed, trial.1.label()), problem, || {
            let found = papu::solve(problem, settings)?;
            let bound = history::solution(problem, settings, &found)?;
            ensure!(bound == Bound::Confirmed, "the reference cannot confirm lower");
            Ok(())
        });
    }
    cases.finish();
}

#[test]
fn narrowed_lists_agree_with_the_reference() {
    against_the_reference(0..150, &[Shape::Finite]);
}

#[test]
fn narrowed_continuous_sets_agree_with_the_reference() {
    against_the_reference(0..20, &Shape::CONTINUOUS);
}

#[test]
fn unions_of_pieces_agree_with_the_reference() {
    // Random periods leave scaled costs one interval. The next test makes two.
    for shape in Shape::CONTINUOUS.into_iter().filter(|&shape| shape != Shape::Scaled) {
        let shape = [shape];
        let is_quick_union = |&seed: &u64| {
            let Trial { problem, class, .. } = Trial::with_history(seed, &shape);
            !class.is_randomized() && problem.cut_region().is_some_and(|left| left.pieces.len() > 1)
        };
        against_the_reference((0..100).filter(is_quick_union).take(3), &shape);
    }
}

/// Only the choice at middling factors is ruled out. So the set is two intervals, and a list of their
/// points gives an independent value.
#[test]
fn a_lower_bound_rests_on_no_costs_between_the_pieces() -> Checked {
    let outcomes = vec![Outcome::new("bad", 0.0), Outcome::new("good", 100.0)];
    let rows = [("idle", 20.0), ("fair", 50.0), ("best", 90.0)];
    let actions = rows.map(|(name, good)| Action::with_counts(name, vec![100.0 - good, good]));
    let base = vec![0.0, 5.0, 20.0];
    let stated = Problem::new(outcomes, actions.into(), CostSet::scaled(base.clone(), 0.2, 4.0))?;
    // Under 0 and 30, "best" is chosen up to 0.8, "fair" up to 1.8, and "idle" from there on.
    let both = stated.answered(&[0.0, 30.0], &|_, choice| choice != 1)?.unwrap();
    let found = papu::solve(&both, &Settings::default().with_gap(1e-3))?;
    let factors = found.witness.scenarios.iter().map(|costs| costs[1] / 5.0);
    assert!(factors.clone().all(|factor| factor <= 0.8 + 1e-9 || factor >= 1.8 - 1e-9));
    let grid = (200..=800).chain(1800..=4000).map(|k| f64::from(k) / 1000.0);
    let points = grid.map(|factor| base.iter().map(|cost| cost * factor).collect()).collect();
    let on_grid = regret(&stated.clone().with_costs(CostSet::finite(points))?);
    holds(found.regret, on_grid.upper + 0.02, 0.03)?;
    assert!(found.regret.upper < regret(&stated).lower - 0.1);
    Ok(())
}

#[test]
fn one_piece_is_the_polytope_that_it_stands_for() -> Checked {
    let vendor = example("vendor", None).with_agent(AgentModel::default().with_margin(0.5))?;
    let narrowed = vendor.clone().with_period(showing([0.0, 0.0, 45.0], &[2], 2_250.0))?;
    let pays = Vec::from_iter(vendor.probabilities().map(|row| 45.0 * row[2]));
    let row = |b: usize| {
        let weight = |a: usize| f64::from(a == 2) - f64::from(a == b);
        Constraint::new((0..6).map(weight).collect(), pays[2] - pays[b] + 0.5)
    };
    let CostSet::Box(set) = vendor.costs().clone() else { unreachable!() };
    let by_hand =
        vendor.with_costs(CostSet::polytope(set.low, set.high, (0..6).map(row).collect()))?;
    let plain = Settings::default();
    for settings in [
        Settings::new(Class::Menu),
        Settings::new(Class::Randomized),
        plain.clone().with_objective(Objective::WorstCase),
        plain.clone().with_objective(Objective::Ratio),
        plain.clone().with_assure(Assure::Amount(50.0)),
    ] {
        let [own, other] = [&narrowed, &by_hand].map(|one| papu::solve(one, &settings).unwrap());
        audit::closed(own.status, own.value)?;
        assert!(own.value.lower <= other.value.upper && other.value.lower <= own.value.upper);
    }
    let (contract, sure) =
        (Contract::deterministic(vec![0.0, 9.0, 70.0]), plain.with_confidence(0.9));
    let figure =
        |problem| papu::evaluate_with(problem, &contract, &sure).unwrap().sampling.unwrap();
    assert!((figure(&narrowed).value - figure(&by_hand).value).abs() < 1e-6);
    Ok(())
}

#[test]
fn a_period_that_nothing_explains_is_left_out_with_what_would() {
    let (vendor, flat) = (exact_vendor(), [30.0; 3]);
    let odd = Period::new(vec![0.0, 0.0, 50.0], vec![1_250.0, 0.0, 1_250.0]);
    for (period, cause) in [
        // The best model costs at least 14.54, and the cheapest at most 0.48.
        (showing(flat, &[5], 225_000.0), "a margin of 15 would"),
        (showing(flat, &[0, 5], 2_250.0), "a mix of two actions, such as 50% \"gpt-4o-mini\""),
        (odd, "an unlisted method"),
        // The cheapest model is paid 30, and costs at most 0.48.
        (Period::declined(flat.to_vec()), "a margin of 30 would"),
    ] {
        let problem = vendor.clone().with_period(period).unwrap();
        let [warning] = problem.warnings() else { panic!("{:?}", problem.warnings()) };
        assert!(
            warning.starts_with("period 1 of the history is left out") && warning.contains(cause),
            "{warning}"
        );
        assert_eq!(regret(&problem), regret(&vendor));
    }
    let lax = vendor.with_agent(AgentModel::default().with_margin(15.0)).unwrap();
    assert!(lax.with_period(showing(flat, &[5], 225_000.0)).unwrap().warnings().is_empty());
}

#[test]
fn of_two_periods_that_conflict_the_later_is_used() {
    let [early, late] = [2, 4].map(|action| showing([0.0, 0.0, 40.0], &[action], 225_000.0));
    let both = exact_vendor().with_history(vec![early.clone(), late.clone()]).unwrap();
    let [warning] = both.warnings() else { panic!("{:?}", both.warnings()) };
    assert!(warning.contains("period 1") && warning.contains("--last 1"), "{warning}");
    let alone = exact_vendor().with_period(late).unwrap();
    assert_eq!(regret(&both), regret(&alone));
    assert_eq!(both.clone().with_last(1), alone);
    assert_eq!(both.with_last(0), exact_vendor());
    let seen = Seen::counts(early.counts.unwrap());
    let found = papu::review(&alone, &Contract::deterministic(early.payments), &seen).unwrap();
    assert!(matches!(found.explanation, Some(Explanation::Change { .. })), "{found:?}");
}

#[test]
fn types_that_do_not_fit_are_dropped_and_the_others_keep_their_places() {
    let skills = [0.9, 0.5, 0.7, 0.7].map(|good| Some(vec![vec![1.0 - good, good]]));
    let set = FiniteCosts::new(vec![vec![10.0], vec![10.0], vec![10.0], vec![20.0]]);
    let set = set.with_probabilities(skills.into()).with_weights(vec![1.0, 1.0, 0.0, 0.0]);
    let outcomes = vec![Outcome::new("bad", 0.0), Outcome::new("good", 100.0)];
    let actions = vec![Action::with_probabilities("work", vec![0.5, 0.5])];
    let period = Period::new(vec![0.0, 50.0], vec![300.0, 700.0]);
    let problem = Problem::new(outcomes, actions, set.into()).unwrap().with_period(period).unwrap();
    // Paying 20 on average buys both that are left, and overpays the cheaper by 10.
    let found = papu::solve(&problem, &Settings::default()).unwrap();
    holds(found.regret, 10.0, 1e-4).unwrap();
    assert_eq!(found.worst_case.index, Some(2));
    assert!(found.witness.indices.unwrap().iter().all(|k| (2..4).contains(k)));
    let expected = Settings::default().with_objective(Objective::Expected);
    holds(papu::solve(&problem, &expected).unwrap().value, 50.0, 1e-4).unwrap();
}

#[test]
fn a_period_that_makes_too_many_pieces_is_left_out() {
    let outcomes = vec![Outcome::new("bad", 0.0), Outcome::new("good", 100.0)];
    let action = |a: usize| {
        Action::with_counts(format!("{a}"), if a < 30 { vec![1e3, 9e3] } else { vec![2e3, 8e3] })
    };
    let set = CostSet::boxed(vec![1.0; 1_000], vec![20.0; 1_000]);
    let problem = Problem::new(outcomes, (0..1_000).map(action).collect(), set).unwrap();
    let problem = problem.with_period(Period::new(vec![0.0, 50.0], vec![1e3, 9e3])).unwrap();
    assert!(
        problem.warnings()[0].contains("more pieces than the limit"),
        "{:?}",
        problem.warnings()
    );
}

#[test]
fn every_study_uses_the_narrowed_set_and_says_so() -> Checked {
    let problem = example("vendor", None).with_period(showing([0.0, 0.0, 50.0], &[4], 2_250.0))?;
    let (settings, least) = (&Settings::default(), regret(&problem));
    let says = |notes: &[String]| notes.iter().any(|note| note.contains("costs have not changed"));
    let sweep = papu::sweep(&problem, settings, 3, None)?;
    assert!(says(&sweep.notes) && sweep.points[0].regret.upper < 1e-3);
    holds(sweep.points[3].regret, least.upper, 0.02)?;
    let half = papu::shrink(&problem, 0.5, None)?;
    assert_eq!(Problem::from_json(&half.to_json())?.history(), problem.history());
    let assured = papu::sweep_assure(&problem, settings, 1)?;
    assert!(says(&assured.notes));
    holds(assured.points[0].value, least.upper, 0.02)?;
    let found = papu::evaluate(&problem, &Contract::deterministic(vec![0.0, 0.0, 50.0]))?;
    assert!(says(&found.notes) && found.regret.upper < 17.0);
    let compared = papu::compare_objectives(&problem, settings)?;
    assert!(says(&compared.notes));
    holds(compared.rows[0].judged[&Objective::Regret].value, least.upper, 0.02)
}

#[test]
fn what_cannot_take_a_history_refuses_it_by_name() {
    let vendor = example("vendor", None);
    let problem = vendor.clone().with_period(showing([0.0, 0.0, 50.0], &[4], 2_250.0)).unwrap();
    let certify = Settings::default().with_certify(true);
    assert!(refusal(papu::solve(&problem, &certify)).contains("cannot cover a history"));
    let cover = Settings::default().with_method(Method::Cover).with_epsilon(20.0);
    assert!(refusal(papu::solve(&problem, &cover)).contains("history"));
    assert!(refusal(problem.to_csv()).contains("history"));
    // Its lower bound is for the whole box.
    let check = papu::verify(&problem, &papu::solve(&vendor, &certify).unwrap());
    assert!(check.failure.unwrap().contains("history"));
}
