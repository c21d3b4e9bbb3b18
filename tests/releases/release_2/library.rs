//! A program that uses what release 2 added to the library. It needs no default feature.

use papu::io::{self, Amounts, Costs, Document, LogOptions, RuleOptions, TableOptions};
use papu::*;
use serde_json::json;

use super::fixture;
use crate::delivery;

/// Release 2's default gap for [`delivery`].
const GAP: f64 = 1e-4;

#[track_caller]
fn assert_holds(bounds: Value, value: f64) {
    let held = bounds.lower - 1e-9 <= value && value <= bounds.upper + 1e-9;
    assert!(held && bounds.upper - bounds.lower <= GAP, "{bounds:?} and {value}");
}

#[test]
fn terms_and_an_agent_are_built_as_they_were_saved() -> Result<()> {
    let terms = Terms::default().with_min_payment(vec![-10.0, 0.0, 5.0]).with_monotone(true);
    let terms =
        terms.with_max_payment(vec![None, None, Some(80.0)]).with_same_pay(["lost", "late"]);
    let agent = AgentModel::default().with_margin(1.0).with_outside_option(2.0);
    let (table, saved) =
        (Problem::load(fixture("terms.csv"))?, Problem::load(fixture("terms.json"))?);
    assert_eq!((saved.terms(), saved.agent()), (&terms, agent));
    assert_eq!((terms.min_payment.get(2), saved.least_payments()), (5.0, &[0.0, 0.0, 5.0][..]));
    assert!(!terms.is_empty() && !agent.is_default() && table.agent().is_default());
    assert_eq!(table.clone().with_terms(terms)?.with_agent(agent)?, saved);

    let mut flags = RuleOptions::default();
    flags.min_payment = Some("lost=-10,on time=5".parse()?);
    flags.same_pay = Some(vec![vec!["lost".into(), "late".into()]]);
    flags.monotone = Some(true);
    assert_eq!(flags.apply(table)?.terms(), saved.terms());
    Ok(())
}

#[test]
fn types_are_built_as_they_were_saved() -> Result<()> {
    let saved = Problem::load(fixture("types.json"))?;
    let types = FiniteCosts::new(vec![vec![0.0, 10.0], vec![2.0, 25.0]])
        .with_names(vec!["veteran".into(), "novice".into()])
        .with_weights(vec![3.0, 1.0])
        .with_counts(vec![None, Some(vec![vec![14.0, 6.0], vec![4.0, 16.0]])]);
    assert_eq!(saved.costs(), &types.into());
    assert!(saved.has_types() && saved.has_counts() && !delivery().has_types());
    assert_eq!(Vec::from_iter(saved.scenario(1)?.probabilities()), [[0.7, 0.3], [0.2, 0.8]]);
    assert_eq!(Problem::load(fixture("types.csv"))?, saved);
    Ok(())
}

#[test]
fn every_objective_has_its_value() -> Result<()> {
    let compared = compare_objectives(&delivery(), &Settings::default())?;
    for (objective, value) in [
        (Objective::Regret, 10.0),
        (Objective::WorstCase, 80.0),
        (Objective::Ratio, 8.0 / 9.0),
        (Objective::Expected, 80.0),
    ] {
        let settings = Settings::default().with_objective(objective);
        assert_holds(solve(&delivery(), &settings)?.value, value);
        let best = Contract::deterministic(vec![0.0, 20.0]);
        assert_holds(evaluate_with(&delivery(), &best, &settings)?.value, value);
        let row = compared.rows.iter().find(|row| row.objective == objective).unwrap();
        assert_holds(row.judged[&objective].value, value);
    }
    Ok(())
}

#[test]
fn a_report_has_its_page_and_its_check() -> Result<()> {
    let settings = Settings::new(Class::Threshold).with_certify(true);
    let reported = report(&delivery(), &settings, &ReportOptions::default())?;
    assert!(reported.html.contains("<html") && reported.html.contains("on time"));
    assert!(reported.verification.unwrap().verified && reported.sampling.is_none());
    assert!(verify_with(&delivery(), &reported.solution, &settings)?.verified);
    Ok(())
}

#[test]
fn a_table_is_read_in_each_format() -> Result<()> {
    let mut options = TableOptions::default();
    options.rewards = Some("0,100".parse()?);
    options.costs = Some("2,20".parse()?);
    let counts = |name, outcome: &str, total: &str, options: &TableOptions| {
        let mut options = options.clone();
        (options.outcomes, options.total) = (Some(vec![outcome.into()]), Some(total.into()));
        Problem::load_with(fixture(name), &options)
            .map(|read| read.actions()[1].distribution.clone())
    };
    let (mut filtered, mut titled) = (options.clone(), options.clone());
    (filtered.filters, filtered.skip_missing) = (vec!["day>=2024-01-01".into()], true);
    titled.sheet = Some("Results".into());
    titled.action = Some("model".into());
    for read in [
        counts("board.yml", "solved", "tasks", &filtered)?,
        counts("board.md", "rate", "100", &titled)?,
        counts("board.json", "pass*10", "100", &options)?,
    ] {
        assert_eq!(read, Distribution::Counts(vec![10.0, 90.0]));
    }
    let book = crate::workbook("action,good,cost\nreward,9,\nwork,1,2");
    assert_eq!(Problem::from_bytes(&book, &TableOptions::default())?.rewards(), [9.0]);
    Ok(())
}

#[test]
fn a_log_of_scores_is_read_from_a_stream() -> Result<()> {
    let mut options = LogOptions::default();
    (options.outcome, options.bins) = (Some("score".into()), Some(io::parse_bins("5,9")?));
    (options.table.rewards, options.table.skip_missing) = (Some("0,50,100".parse()?), true);
    let log = std::fs::File::open(fixture("scores.jsonl")).unwrap();
    let problem = io::estimate_reader(log, &options)?;
    assert_eq!(problem.actions()[1], Action::with_counts("large", vec![0.0, 1.0, 2.0]));
    Ok(())
}

#[test]
fn settings_have_their_defaults() {
    let settings = Settings::default();
    assert_eq!((settings.objective, settings.certify), (Objective::Regret, false));
    assert_eq!((settings.max_items, settings.max_draws), (None, None));
    assert_eq!((settings.confidence, settings.seed), (None, 0));
    assert!((0.0..=GAP).contains(&settings.gap_at(&delivery(), 10.0)));
    assert!(Terms::default().is_empty() && AgentModel::default().is_default());
}

#[test]
fn names_are_printed_and_parsed() -> Result<()> {
    for name in ["regret", "worst-case", "ratio", "expected"] {
        let found: Objective = name.parse()?;
        assert!(Objective::ALL.contains(&found) && found.is_maximized() == (name != "regret"));
        assert_eq!((found.name(), &*found.to_string(), json!(found)), (name, name, json!(name)));
    }
    assert_eq!(
        ("threshold".parse(), json!(Class::Threshold)),
        (Ok(Class::Threshold), json!("threshold"))
    );
    assert!(Class::ALL.contains(&Class::Threshold));
    assert!(Class::Menu.has_menus() && !Class::Randomized.has_menus());
    for name in ["objectives", "certificate", "verification"] {
        assert!(Document::ALL.contains(&name.parse()?) && name.parse::<Document>()?.name() == name);
    }
    assert_eq!("1,2".parse(), Ok(Costs::List(vec![1.0, 2.0])));
    assert_eq!("b=4".parse::<Costs>()?.assign(&["a", "B"])?, [None, Some(4.0)]);
    assert_eq!("5".parse(), Ok(Amounts::Placed(PerOutcome::All(Some(5.0)))));
    assert_eq!("a=none".parse(), Ok(Amounts::Named(vec![("a".into(), None)])));
    Ok(())
}
