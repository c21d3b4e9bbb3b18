//! The deal, the assured profit and the term sheet.

use serde_json::json;

use crate::{Desk, assert_near};

const DEAL: &str = "--volume 50,000 --unit EUR --today-payments 30 --today-counts 1,3";

#[test]
fn the_summary_leads_with_money_and_is_short() {
    let ran = Desk::new().run(&format!("solve delivery.csv {DEAL}"));
    let place = |phrase: &str| ran.output.find(phrase).unwrap();
    let order = ["pay (EUR)", "The agent will", "you keep", "Assured profit", "Regret:"].map(place);
    assert!(order.is_sorted(), "{}", ran.output);
    assert!(ran.output.lines().filter(|line| !line.is_empty()).count() <= 20, "{}", ran.output);
    ran.says(&[
        "you pay 20 EUR 1,000,000 EUR 1,500,000 EUR",
        "you keep 80 EUR 4,000,000 EUR 2,250,000 EUR",
        "the agent keeps 0 to 10 EUR 0 to 500,000 EUR",
        "assumes that the table holds every method",
    ]);
}

#[test]
fn the_worst_unlisted_method_is_told_in_words() {
    // At a cost of 20 the agent keeps 20, which being on time every other task also pays.
    let line = "evaluate delivery.csv --payments 0,40";
    Desk::new().run(line).says(&["Assured profit: 30 for", "50% \"late\" and 50% \"on time\""]);
    let deal = &Desk::new().run(&format!("{line} --invoice 10 --json")).json()["deal"];
    assert_eq!((&deal["assured"], &deal["unlisted"]), (&json!(30), &json!([0.5, 0.5])));
    assert_near(&deal["most_assured"], (10.0 - 20f64.sqrt()).powi(2), 1e-6);
}

#[test]
fn a_tier_is_one_line_and_rules_bring_a_caution() {
    let desk = Desk::new();
    let (table, line) = (
        "action,a,b,c,cost\nreward,0,50,60,\nwork,0,1,1,10\nidle,1,0,0,0\n",
        "solve - --same-pay b,c",
    );
    desk.pipe(table, line).says(&["b or c 50 to 60 10", "cannot compare different rules"]);
}

#[test]
fn a_payment_that_falls_is_explained() {
    let table = "action,bad,fair,good,cost\nreward,0,80,100,\ncareful,0,9,1,10\nhasty,6,0,4,0\n";
    for command in ["solve", "optimal"] {
        Desk::new().pipe(table, &format!("{command} - --max-payment 12")).says(&[
            "pays more for \"fair\" than for \"good\"",
            "\"careful\" gives it 90% of the time, and \"hasty\" 0%",
            "--monotone",
        ]);
    }
}

#[test]
fn flags_replace_the_keys_of_a_deal_which_needs_format_3() {
    let desk = Desk::new();
    assert_eq!(desk.run("show delivery.csv --json").json()["format"], "papu-problem/1");
    let saved = desk.run(&format!("show delivery.csv {DEAL} --json")).text();
    let shown = desk.pipe(&saved, "show - --volume 7 --rewards 0,90 --spread 10% --json").json();
    let today = json!({"payments": 30, "counts": [1, 3]});
    assert_eq!(shown["deal"], json!({"volume": 7, "unit": "EUR", "today": today}));
    assert_eq!(
        (&shown["format"], &shown["outcomes"][1]["reward"]),
        (&json!("papu-problem/3"), &json!(90))
    );
    assert_eq!(shown["costs"]["high"], json!([0, 16.5]));
    desk.pipe(&saved, "show - --table").refuses(&["the deal", "JSON"]);
    desk.pipe(&saved.replace("50000", "2.5"), "solve -").refuses(&["deal.volume"]);
    for (flags, phrase) in [
        ("--volume 1,5", "whole number of tasks"),
        ("--today-counts 1,2", "--today-payments"),
        ("--today-payments 1,2,3", "2 outcomes"),
        ("--assure lots", "such as 90%"),
        ("--assure 31", "the most is 30.55728"),
        ("--assure 90% --class menu", "class menu"),
    ] {
        desk.run(&format!("solve delivery.csv {flags}")).refuses(&[phrase]);
    }
}

#[test]
fn the_sweep_gives_the_price_of_assurance() {
    let (desk, line) = (Desk::new(), "sweep delivery.csv --assure --steps 2");
    desk.run(line).says(&["as more profit must be assured", "Raising what is assured from"]);
    // Paying `p` assures `(p − 20)(100 − p) / p`, at a regret of `p − 10`.
    for point in desk.run(&format!("{line} --json")).json()["points"].as_array().unwrap() {
        let pay = crate::payments(point)[1].as_f64().unwrap();
        assert_near(&point["assured"], (pay - 20.0) * (100.0 - pay) / pay, 1e-9);
        assert_near(&point["value"]["upper"], pay - 10.0, 1e-3);
    }
}

#[test]
fn a_report_has_lotteries_only_if_they_are_asked_for() {
    let desk = Desk::new();
    desk.run("example vendor-finite -o finite.json").text();
    let has = |flags: &str, phrase: &str| {
        desk.run(&format!("report finite.json {flags} -o -")).text().contains(phrase)
    };
    assert!(has("", "Assured profit") && has("", "against the assured profit"));
    assert!(
        !has("", "lottery ") && has("--full", "lottery ") && has("--class randomized", "lottery ")
    );
    assert!(has("--time-limit 0", "Left out, since time ran out") && !has("", "Left out"));
}

#[test]
fn the_term_sheet_has_prices_an_invoice_and_rates_but_no_secrets() {
    let desk = Desk::new();
    desk.write(
        "work.csv",
        "action,<b>late,*on|time*,cost\nreward,0,777,\nwork,10%,90%,9.9\nidle,100%,0%,0\n",
    );
    desk.run("report work.csv --invoice 100 --round 0.25 --unit EUR -o terms.md")
        .says(&["Saved to terms.md"]);
    let sheet = desk.read("terms.md");
    // Of 100 tasks, over 18 are late 0.46% of the time, and over 17 1.0007% of it.
    for phrase in [
        r"| \*on\|time\* | 90 | 11 | 990 |",
        "The amount due is 990 EUR.",
        r"| \<b\>late | 10% |",
        r#"more than 18% are "\<b\>late""#,
        "statistical",
    ] {
        assert!(sheet.contains(phrase), "no {phrase}:\n{sheet}");
    }
    assert!(!sheet.contains("777") && !sheet.contains("9.9") && !sheet.contains("idle"), "{sheet}");
}
