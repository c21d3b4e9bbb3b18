//! Where the library fills `notes`, `warnings` and `reason`. Their wording is free. The recorded
//! outputs hold the same for the command.

use papu::io::{self, LogOptions};
use papu::{Action, Class, Contract, CostSet, Problem, ReportOptions, Rules, Settings};

use super::fixture;
use crate::delivery;

/// Checks that there are sentences, and that they are also in the JSON under this key.
#[track_caller]
fn assert_filled(sentences: &[String], whole: &impl serde::Serialize, key: &str) {
    assert!(!sentences.is_empty() && sentences.iter().all(|text| text.contains(' ')));
    let written: serde_json::Value = io::to_json(whole).unwrap().parse().unwrap();
    assert_eq!(written[key], serde_json::json!(sentences));
}

fn capped(cap: f64) -> Problem {
    delivery().with_rules(Rules::default().with_max_payment(cap)).unwrap()
}

#[test]
fn a_solution_notes_a_class_that_gains_nothing_and_the_price_of_rounding() {
    let known = delivery().with_costs(CostSet::finite(vec![vec![0.0, 10.0]])).unwrap();
    for (problem, settings) in [
        (delivery(), Settings::new(Class::Menu)),
        (known.clone(), Settings::new(Class::Randomized)),
        (known, Settings::new(Class::RandomizedMenu)),
        (delivery(), Settings::default().with_round(7.0)),
    ] {
        let solved = papu::solve(&problem, &settings).unwrap();
        assert_filled(&solved.notes, &solved, "notes");
        let reported = papu::report(&problem, &settings, &ReportOptions::default()).unwrap();
        assert_filled(&reported.solution.notes, &reported.solution, "notes");
    }
    assert_eq!(papu::solve(&delivery(), &Settings::default()).unwrap().notes, [""; 0]);
}

#[test]
fn a_comparison_notes_why_it_has_no_linearized_row() {
    let compared = papu::compare(&capped(50.0), &Settings::default()).unwrap();
    assert_filled(&compared.notes, &compared, "notes");
    assert_eq!(papu::compare(&delivery(), &Settings::default()).unwrap().notes, [""; 0]);
}

#[test]
fn an_evaluation_warns_of_a_near_tie() {
    let (problem, paying) = (delivery(), |pay| Contract::deterministic(vec![0.0, pay]));
    for evaluated in [
        papu::evaluate(&problem, &paying(19.9999999999)).unwrap(),
        papu::evaluate_with(&problem, &paying(19.9999999999), &Settings::default()).unwrap(),
    ] {
        assert_filled(&evaluated.warnings, &evaluated, "warnings");
    }
    assert_eq!(papu::evaluate(&problem, &paying(20.0)).unwrap().warnings, [""; 0]);
}

#[test]
fn an_action_that_nothing_buys_has_a_reason() {
    let (mut actions, costs) = (delivery().actions().to_vec(), vec![0.0, 10.0, 11.0]);
    let with_third = |actions: &[Action]| {
        let outcomes = delivery().outcomes().to_vec();
        Problem::new(outcomes, actions.to_vec(), CostSet::finite(vec![costs.clone()])).unwrap()
    };
    actions.push(Action::with_probabilities("the same, but dearer", vec![0.0, 1.0]));
    let copy = with_third(&actions);
    actions[2] = Action::with_probabilities("beaten by a mix", vec![0.5, 0.5]);
    let cases = [(copy, &costs[..]), (with_third(&actions), &costs), (capped(5.0), &costs[..2])];
    for (problem, costs) in cases {
        for found in [
            papu::optimal(&problem, Some(costs)).unwrap(),
            papu::optimal_with(&problem, Some(costs), &Settings::default()).unwrap(),
        ] {
            let (first, last) = (&found.actions[0], found.actions.last().unwrap());
            assert_eq!((&first.reason, &last.min_pay, &last.min_budget), (&None, &None, &None));
            assert!(last.reason.as_ref().unwrap().contains("express") || costs.len() == 2);
            assert!(last.reason.as_ref().unwrap().contains(' '));
            assert_eq!(serde_json::json!(last)["reason"], *last.reason.as_ref().unwrap());
        }
    }
}

#[test]
fn a_problem_warns_of_what_was_changed_or_left_out() {
    let rounded = Problem::load(fixture("rounded.csv")).unwrap();
    let (outcomes, actions) = (rounded.outcomes().to_vec(), rounded.actions().to_vec());
    let built = Problem::new(outcomes, actions, rounded.costs().clone()).unwrap();
    let table = "action,bad,good,cost,remark\nreward,0,1,,\nwork,0,1,0.5,new\n";
    let with_remark = Problem::from_bytes(table.as_bytes(), &Default::default()).unwrap();
    let mut options = LogOptions::default();
    options.table.rewards = Some("fail=0,pass=100".parse().unwrap());
    let log = std::fs::read_to_string(fixture("log.csv")).unwrap() + "LARGE,pass,20\n";
    let respelled = io::estimate_bytes(log.as_bytes(), &options).unwrap();
    for (problem, subject) in
        [(rounded, "work"), (built, "work"), (with_remark, "remark"), (respelled, "LARGE")]
    {
        assert!(problem.warnings().iter().any(|text| text.contains(subject)), "{problem:?}");
    }
    let few_trials = io::estimate_file(fixture("log.csv"), &options).unwrap();
    assert!(few_trials.warnings().iter().any(|text| text.contains("small")), "{few_trials:?}");
    assert_eq!(delivery().warnings(), [""; 0]);
}
