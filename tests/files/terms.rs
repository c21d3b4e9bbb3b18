//! Floors, caps and tiers, in tables and in JSON.

use papu::{PerOutcome, Problem, Terms};

use crate::{TABLE, assert_refused, assert_warns, courier, read, read_with, swap};

fn with_rows(rows: &str) -> String {
    swap(TABLE, "standard,", &format!("{rows}\nstandard,"))
}

fn terms() -> Terms {
    Terms::default().with_min_payment(vec![-10.0, 5.5]).with_max_payment(vec![None, Some(900.0)])
}

#[test]
fn a_table_has_rows_for_floors_and_caps() {
    for rows in [
        "min payment,-10,5.5,,\nmax payment,,900,,",
        "Max. Payment (USD),none,$900,,\nminimum_payments:,-$10,$5.50,0,0",
    ] {
        let found = read(with_rows(rows)).unwrap();
        assert_eq!(found, courier().with_terms(terms()).unwrap(), "{rows}");
    }
    let even = read(with_rows("min payment,5,5,,")).unwrap();
    assert_eq!(even.terms().min_payment, PerOutcome::All(5.0));
}

#[test]
fn a_bad_row_of_limits_is_placed() {
    let refused = |rows: &str, texts: &[&str]| assert_refused(read(with_rows(rows)), texts);
    refused(
        "min payment,5,5,,\nmax payment,3,,,",
        &["row 3 and row 4", "conflict", "\"late\" is 3"],
    );
    refused("min payment,1,1,,\nMin payment,2,2,,", &["rows 3 and 4", "least payments"]);
    refused("max payment,lots,9,,", &["cell B3", "late", "lots"]);
    refused("max payment,#REF!,9,,", &["cell B3", "late", "#REF!"]);
    refused("min payment,5%,5%,,", &["cell B3", "percentage"]);
    let by_formula = read_with(with_rows("min payment,1,1,,"), |options| {
        options.outcomes = Some(vec!["bad=1-[on time]".into(), "on time".into()]);
        options.rewards = Some("0,9".parse().unwrap());
    });
    assert_refused(by_formula, &["row 3", "--min-payment"]);
}

/// An earlier release may have saved such a table.
#[test]
fn a_row_with_a_cost_is_an_action_whatever_its_name() {
    let found = read(swap(TABLE, "standard", "max payment")).unwrap();
    assert_eq!((&*found.actions()[0].name, found.terms()), ("max payment", &Terms::default()));
    assert_warns(&found, &["row 3 has a cost"]);
    assert_warns(&read(found.to_csv().unwrap()).unwrap(), &[]);
}

#[test]
fn terms_are_written_as_they_read_back() {
    let problem = courier().with_terms(terms()).unwrap();
    assert_eq!(read(problem.to_csv().unwrap()).unwrap(), problem);
    let tiered = courier().with_terms(terms().with_same_pay(["late", "on time"])).unwrap();
    assert_eq!(Problem::from_json(&tiered.to_json()).unwrap(), tiered);
    assert!(tiered.to_json().contains("papu-problem/2"));
    assert_refused(tiered.to_csv(), &["same_pay", "JSON"]);
}

#[test]
fn json_takes_amounts_as_people_write_them_and_places_a_fault() {
    let with = |rules: &str| {
        let text = courier().to_json();
        Problem::from_json(&swap(
            &text,
            "\"outcomes\"",
            &format!("\"rules\": {rules}, \"outcomes\""),
        ))
    };
    let spelled = with(r#"{"Min Payment": ["-$10", "5.5"], "max_payment": [null, "900"]}"#);
    assert_eq!(spelled.unwrap().terms(), &terms());
    assert!(with(r#"{"min_payment": null, "max_payment": null}"#).unwrap().terms().is_empty());
    assert_refused(with(r#"{"min_payment": [1, "x"]}"#), &["rules.min_payment[1]"]);
    let named =
        r#"{"min_payment": {"on time": "5.5", "late": -10}, "max_payment": {"on time": 900}}"#;
    assert_eq!(with(named).unwrap().terms(), &terms());
    let accented =
        with(r#"{"max_payment": {"late": 1}}"#).unwrap().to_json().replace("late", "café");
    let decomposed = swap(&accented, "[1, null]", "{\"cafe\u{301}\": 1}");
    assert_eq!(Problem::from_json(&decomposed), Problem::from_json(&accented));
    assert_refused(with(r#"{"min_payment": {"lat": 1}}"#), &["rules.min_payment", "\"late\""]);
    assert_refused(with(r#"{"max_payment": {"late": []}}"#), &["rules.max_payment.late"]);
    assert_refused(with(r#"{"max_payment": {"late": 1, "late": 2}}"#), &["twice"]);
    assert_refused(with(r#"{"min_payment": true}"#), &["rules.min_payment", "for each outcome"]);
    assert_refused(with(r#"{"min_payment": [1, 2, 3]}"#), &["min_payment", "2 outcomes"]);
    assert_refused(with(r#"{"same_pay": ["late", "on time"]}"#), &["rules.same_pay[0]"]);
}
