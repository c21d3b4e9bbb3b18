//! A program that uses the library, and the values that it gets.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use papu::io::{self, Cell, DecimalMark, Document, LogOptions, Rewards, TableOptions};
use papu::*;
use serde_json::json;

use super::fixture;
use crate::delivery;
use crate::recorded::losses;

/// Release 1's default gap for [`delivery`].
const GAP: f64 = 1e-4;

#[track_caller]
fn assert_holds(regret: Regret, value: f64) {
    let held = regret.lower <= value && value <= regret.upper;
    assert!(held && regret.upper - regret.lower <= GAP, "{regret:?} and {value}");
}

#[test]
fn a_problem_shows_its_parts() {
    let problem = delivery();
    assert_eq!((problem.rewards(), problem.scale()), (vec![0.0, 100.0], 100.0));
    assert_eq!(Vec::from_iter(problem.probabilities()), [[1.0, 0.0], [0.0, 1.0]]);
    assert_eq!(problem.central_costs(), [0.0, 15.0]);
    assert_eq!(problem.actions()[0].distribution, Distribution::Probabilities(vec![1.0, 0.0]));
    assert_eq!(Problem::load(fixture("two.csv")).unwrap(), problem);
    assert_eq!(Problem::from_json(&problem.to_json()).unwrap(), problem);
    let table = problem.to_csv().unwrap();
    assert_eq!(Problem::from_bytes(table.as_bytes(), &TableOptions::default()).unwrap(), problem);
}

#[test]
fn rules_are_copied_changed_and_put_back() -> Result<()> {
    let mut rules = delivery().rules();
    assert!(rules.is_empty() && rules == Rules::default());
    rules.max_payment = Some(15.0);
    rules.monotone = true;
    let problem = delivery().with_rules(rules)?;
    assert_eq!(problem.rules(), Rules::default().with_max_payment(15.0).with_monotone(true));
    let allowed = [[0.0, 15.0], [0.0, 16.0], [1.0, 0.0]].map(|payments| rules.allow(&payments));
    assert_eq!(allowed, [true, false, false]);
    assert_eq!(json!(rules), json!({"max_payment": 15.0, "monotone": true}));
    // The cap puts the dear agent out of reach, so one payment suits both.
    assert_holds(solve(&problem, &Settings::default())?.regret, 0.0);
    Ok(())
}

#[test]
fn a_solution_is_evaluated_replayed_and_saved() -> Result<()> {
    let problem = delivery();
    let found = solve(&problem, &Settings::new(Class::Randomized))?;
    assert_eq!((found.status, found.contract.class()), (Status::Optimal, Class::Randomized));
    assert_holds(found.regret, 80.0 / 9.0);
    assert!((evaluate(&problem, &found.contract)?.regret.upper - 80.0 / 9.0).abs() <= GAP);

    let draws = vec![Draw::new(0.5, vec![0.0, 20.0]), Draw::new(0.5, vec![0.0, 4.0])];
    let menu = Contract::new(vec![Lottery::certain(vec![0.0, 0.0]), Lottery::new(draws)]);
    assert_eq!((menu.payments(), menu.largest_payment()), (None, 20.0));
    let response = respond(&problem, &menu, &[vec![1.0, 10.0]])?.remove(0);
    let saved = json!({"item": 1, "actions": [1, null], "pay": 10, "agent_utility": 5,
        "utility": 40, "best_possible": 90});
    assert_eq!(losses(&saved, &json!(response), 1e-7), [""; 0]);
    assert_eq!(serde_json::from_value::<Response>(saved).unwrap().actions, [Some(1), None]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.json");
    io::write_atomic(&path, found.to_json())?;
    assert_eq!((Contract::load(&path)?, Solution::load(&path)?), (found.contract.clone(), found));
    assert!(matches!(io::check_not_input(&path, [&path]), Err(Error::Input(_))));
    Ok(())
}

#[test]
fn the_studies_and_constructions_give_their_values() -> Result<()> {
    let (problem, settings) = (delivery(), Settings::default());
    let best = optimal(&problem, Some(&[0.0, 15.0]))?;
    assert_eq!((best.utility, best.action.as_deref()), (85.0, Some("express")));
    let rows = compare(&problem, &settings)?.rows;
    assert_holds(rows.iter().find(|row| row.name == "central guess").unwrap().regret, 80.0);
    let points = sweep(&problem, &settings, 2, None)?.points;
    assert_eq!(Vec::from_iter(points.iter().map(|point| point.delta)), [0.0, 0.5, 1.0]);
    points.iter().for_each(|point| assert_holds(point.regret, 10.0 * point.delta));

    let boxed = |low, high| CostSet::boxed(vec![0.0, low], vec![0.0, high]);
    let wide = problem.with_costs(boxed(10.0, 20.0))?;
    assert_eq!(shrink(&wide, 0.5, None)?.costs(), &boxed(12.5, 17.5));
    let points = cover(&wide, 1.0)?;
    assert!((10..=20).all(|cost| points.iter().any(|p| (p[1] - f64::from(cost)).abs() <= 1.0)));
    let moved = linearize(&wide, &Contract::deterministic(vec![0.0, 20.0]), 0.25)?;
    assert_eq!(moved.payments(), Some(&[0.0, 40.0][..]));
    Ok(())
}

#[test]
fn settings_have_their_defaults() {
    let settings = Settings::default();
    assert_eq!((settings.class, settings.method), (Class::Deterministic, Method::Certified));
    assert_eq!((settings.epsilon, settings.gap, settings.round), (None, None, None));
    assert_eq!((settings.time_limit, settings.threads), (Duration::from_secs(60), None));
    assert!((0.0..=GAP).contains(&settings.gap_for(&delivery())));
    assert_eq!(settings.clone().with_gap(0.5).gap_for(&delivery()), 0.5);
    assert!(matches!(settings.with_gap(-1.0).check(), Err(Error::Input(_))));
    assert_eq!(LogOptions::default().confidence, 0.95);
}

#[test]
fn a_run_is_watched_and_cancelled() -> Result<()> {
    let (cancel, seen) = (Cancel::new(), Arc::new(Mutex::new(Vec::<Progress>::new())));
    let (switch, record) = (cancel.clone(), Arc::clone(&seen));
    let settings = Settings::new(Class::Randomized).with_gap(1e-8).with_cancel(cancel.clone());
    let settings = settings.with_progress(move |progress| {
        record.lock().unwrap().push(*progress);
        switch.cancel();
    });
    assert_eq!(
        solve(&examples::get("unknown-cost", None)?, &settings)?.status,
        Status::Interrupted
    );
    let first = seen.lock().unwrap()[0];
    assert!(cancel.is_cancelled() && first.lower <= first.upper);
    Ok(())
}

#[test]
fn names_are_printed_and_parsed() -> Result<()> {
    for name in ["linear", "deterministic", "menu", "randomized", "randomized-menu"] {
        let class: Class = name.parse()?;
        assert!(Class::ALL.contains(&class) && Class::RandomizedMenu.contains(class));
        assert_eq!(class.is_randomized(), name.starts_with("randomized"));
        assert_eq!((class.name(), &*class.to_string(), json!(class)), (name, name, json!(name)));
    }
    for name in ["certified", "cover", "linearize"] {
        let method: Method = name.parse()?;
        assert!(Method::ALL.contains(&method));
        assert_eq!((method.name(), &*method.to_string(), json!(method)), (name, name, json!(name)));
    }
    for name in ["optimal", "time-limit", "interrupted", "approximate"] {
        let status: Status = serde_json::from_value(json!(name)).unwrap();
        assert_eq!((status.name(), &*status.to_string()), (name, name));
    }
    for name in ["problem", "contract", "result"] {
        assert!(Document::ALL.contains(&name.parse()?) && name.parse::<Document>()?.name() == name);
    }
    assert_eq!("comma".parse(), Ok(DecimalMark::Comma));
    assert_eq!("0,5".parse(), Ok(Rewards::List(vec![0.0, 5.0])));
    assert_eq!("a=5".parse(), Ok(Rewards::Named(vec![("a".into(), 5.0)])));
    assert_eq!(io::parse_names(r#"a,"b,c""#)?, ["a", "b,c"]);
    assert_eq!((io::parse_spread("20%")?, io::parse_scaled("0.5..2")?), (0.2, (0.5, 2.0)));
    assert_eq!(Error::Input("bad".into()).at("file").to_string(), "file: bad");
    Ok(())
}

#[test]
fn trials_give_the_same_problem_from_memory_and_from_cells() -> Result<()> {
    let text = |text: &str| Cell::Text(text.into());
    let (mut trials, mut cells) =
        (Trials::new("work"), vec![["action", "outcome", "cost"].map(text).to_vec()]);
    for (outcome, cost) in [(0, 4.0), (1, 5.0), (1, 6.0)] {
        trials.add(outcome, cost);
        cells.push(vec![text("work"), text(["bad", "good"][outcome]), Cell::Number(cost)]);
    }
    let outcomes = vec![Outcome::new("bad", 0.0), Outcome::new("good", 10.0)];
    let problem = estimate(outcomes, &[trials], 0.95)?;
    assert_eq!(problem.actions(), [Action::with_counts("work", vec![1.0, 2.0])]);
    let mut options = LogOptions::default();
    options.table.rewards = Some("bad=0,good=10".parse()?);
    assert_eq!(io::estimate_cells(&cells, &options)?, problem);
    Ok(())
}
