//! `solve` and `evaluate`.

use serde_json::json;

use crate::{Desk, assert_near, payments, scattered};

#[test]
fn the_summary_says_what_to_pay_and_what_is_at_stake() {
    Desk::new().run("solve delivery.csv --round 1 --full").says(&[
        "late 0 0 on time 100 20",
        "Regret: at most 10.",
        "Proved best",
        "most regret express 20 80 90 10",
        "middle express 20 80 85 5",
        "express 10 10 20",
    ]);
}

#[test]
fn every_class_meets_the_papers_value_and_evaluate_agrees() {
    let desk = Desk::new();
    desk.run("example hard --delta 0.08 -o hard.json").text();
    let values =
        [("deterministic", 0.2), ("menu", 0.2), ("randomized", 0.1), ("randomized-menu", 0.1)];
    for (class, value) in values {
        desk.run(&format!("solve hard.json --class {class} --full -o result.json"))
            .says(&["care is costly", "Saved to result.json."]);
        let result: serde_json::Value = serde_json::from_str(&desk.read("result.json")).unwrap();
        assert_eq!((&result["class"], &result["status"]), (&json!(class), &json!("optimal")));
        assert_near(&result["regret"]["upper"], value, 1e-6);
        let again = desk.run("evaluate hard.json result.json --json").json();
        assert_eq!(again["regret"]["upper"], result["regret"]["upper"], "{class}");
    }
}

#[test]
fn evaluate_reproduces_a_result_on_a_range_from_standard_input() {
    let desk = Desk::new();
    desk.run("example vendor -o vendor.json").text();
    let saved = desk.run("solve vendor.json --json").text();
    let result: serde_json::Value = serde_json::from_str(&saved).unwrap();
    let again = desk.pipe(&saved, "evaluate vendor.json - --json").json();
    assert_near(&again["regret"]["upper"], result["regret"]["upper"].as_f64().unwrap(), 225e-9);
}

#[test]
fn payments_are_shown_digit_for_digit_and_the_bound_is_rounded_up() {
    Desk::new()
        .run("evaluate delivery.csv --payments 0,25.000000123456")
        .says(&["on time 100 25.000000123456", "at most 15.001."]);
}

#[test]
fn very_large_and_very_small_units_stay_readable() {
    for (unit, regret) in [("e8", "at most 1,500,000,000."), ("e-8", "at most 1.5e-7.")] {
        let table = format!(
            "action,late,on time,cost: low,cost: high\nreward,0,100{unit},,\nrush,0,1,10{unit},20{unit}\n"
        );
        Desk::new().pipe(&table, &format!("evaluate - --payments 0,25{unit}")).says(&[regret]);
    }
}

#[test]
fn a_table_made_for_another_purpose_is_read_with_flags() {
    let table = "id,model,bad,good,price\n1,slow,5,0,0\n2,express,0,5,15\n";
    let flags = "--action model --outcomes bad,good --rewards -10,100 --cost price --json";
    for (set, regret) in [("--spread 20%", 6.0), ("--scaled 0.5..2", 22.5)] {
        let result = Desk::new().pipe(table, &format!("solve - {flags} {set}")).json();
        assert_near(&result["regret"]["upper"], regret, 0.01);
    }
}

#[test]
fn rules_and_rounding_shape_the_payments() {
    let desk = Desk::new();
    let rounded = desk.run("solve delivery.csv --round 7 --json").json();
    assert_eq!(payments(&rounded), &json!([0, 21]));
    let capped = desk.run("solve delivery.csv --max-payment 15 --json").json();
    assert_near(&payments(&capped)[1], 15.0, 0.01);
    desk.run("evaluate delivery.csv --payments 5,0 --monotone")
        .refuses(&["--payments", "monotone"]);
}

#[test]
fn the_linear_share_and_the_papers_guarantee_are_shown() {
    let desk = Desk::new();
    desk.run("solve delivery.csv --class linear").says(&["That is 20", "% of each reward."]);
    for method in ["linearize", "cover --epsilon 1"] {
        let line = format!("solve delivery.csv --method {method}");
        desk.run(&line).says(&["Regret: at most", "Guarantee: the paper's theorem allows"]);
        let result = desk.run(&format!("{line} --json")).json();
        assert!(
            result["guarantee"].as_f64().unwrap() >= result["regret"]["upper"].as_f64().unwrap()
        );
    }
}

#[test]
fn the_time_limit_gives_a_result_that_is_not_called_best() {
    let ran = Desk::new().pipe(
        &scattered(30, 10, 300),
        "solve - --class randomized --time-limit 0.1 --count-work --threads 1",
    );
    assert_eq!(ran.errors, "", "a pipe gets no progress line");
    ran.says(&["Not proved best: time ran out"]);
}

#[test]
fn long_results_are_summarized() {
    let desk = Desk::new();
    desk.write("wide.json", &scattered(51, 20, 40));
    let draw = |d| json!({"probability": 0.04, "payments": vec![f64::from(d) + 0.123456789; 20]});
    let lottery = json!({"lottery": Vec::from_iter((0..25).map(draw))});
    desk.write("menu.json", &json!({"menu": vec![lottery; 8]}).to_string());
    let ran = desk.run("evaluate wide.json menu.json --full");
    assert!(ran.output.lines().count() < 85, "{}", ran.output);
    ran.says(&[
        "a menu of 8 lotteries",
        "of the 200 contracts",
        "The regret is greatest in scenario",
    ]);
}

#[test]
fn stats_give_each_stage_and_then_the_programs_on_standard_error() {
    let ran = Desk::new().pipe(&scattered(5, 3, 5), "solve - --json --stats --threads 1");
    let (errors, result) = (ran.errors.clone(), ran.json());
    let lines = Vec::from_iter(errors.lines());
    let [search, simplify, finish, counts] = lines[..] else { panic!("{lines:?}") };
    assert!(search.starts_with("stage branch-and-bound: deterministic, regret "), "{search}");
    assert!(simplify.starts_with("stage simplify: ") && finish.ends_with(" ms"), "{lines:?}");
    let regret = &result["regret"];
    let bounds = format!("regret {} to {},", regret["lower"], regret["upper"]);
    assert!(finish.starts_with("stage finish: ") && finish.contains(&bounds), "{finish}");
    let counts = counts.strip_prefix("linear programs: ").unwrap();
    let (programs, fallbacks) = counts.split_once(", fallbacks: ").unwrap();
    assert!(programs.parse::<u64>().unwrap() > fallbacks.parse().unwrap());
    assert_eq!(result["format"], "papu-result/1");
}

#[test]
fn the_decimal_mark_settles_an_ambiguous_number() {
    let table = "action\tbad\tgood\tcost\nreward\t0\t2000\t\nwork\t0\t1\t1,500\n";
    for (mark, earned) in [("point", 500.0), ("comma", 1998.5)] {
        let found = Desk::new().pipe(table, &format!("optimal - --json --decimal-mark {mark}"));
        assert_eq!(found.json()["utility"], earned);
    }
}

#[test]
fn a_worst_case_that_rests_on_a_near_tie_is_flagged() {
    let ran = Desk::new().run("evaluate delivery.csv --payments 0,19.9999999999");
    assert!(ran.errors.starts_with("warning: ") && ran.errors.contains("near tie"), "{ran:?}");
    ran.says(&["Regret: at most 10"]);
}
