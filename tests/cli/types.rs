//! Scenarios with probabilities of their own, in what the commands print.

use serde_json::json;

use crate::Desk;

/// Two couriers with the same cost. One is always on time, and the other half of the time.
fn desk() -> Desk {
    let problem = json!({
        "format": "papu-problem/2",
        "outcomes": [{"name": "late", "reward": 0}, {"name": "on time", "reward": 100}],
        "actions": [{"name": "express", "probabilities": [0, 1]}],
        "costs": {
            "type": "finite", "scenarios": [[10], [10]], "names": ["able", "weak"],
            "probabilities": [null, [[0.5, 0.5]]],
        },
    });
    let desk = Desk::new();
    desk.write("types.json", &problem.to_string());
    desk
}

#[test]
fn each_type_responds_with_its_own_probabilities() {
    let desk = desk();
    desk.run("evaluate types.json --payments 0,30 --objective worst-case --full").says(&[
        "able express 30 70 90",
        "weak express 15 35 40",
        "The profit is least in scenario \"weak\".",
    ]);
    desk.run("evaluate types.json --payments 0,30 --full")
        .says(&["The regret is greatest in scenario \"able\"."]);
    desk.run("evaluate types.json --payments 0,30 --objective expected")
        .says(&["Expected profit: at least 52.5."]);
}

#[test]
fn the_report_marks_the_type_that_is_the_worst_case() {
    let page = desk().run("report types.json --objective worst-case -o -").text();
    let (_, chart) = page.split_once("What each contract earns").unwrap();
    let texts =
        chart.lines().map(str::trim).filter(|l| ["able", "weak", "least profit"].contains(l));
    // The rows are drawn from the last, and each note follows its name.
    assert_eq!(Vec::from_iter(texts.take(3)), ["weak", "least profit", "able"], "{chart}");
}

#[test]
fn optimal_takes_a_scenario_by_name_or_number() {
    let desk = desk();
    for (flags, earned) in [("weak", 40), ("1", 90), ("2 --costs 20", 30)] {
        let found = desk.run(&format!("optimal types.json --scenario {flags} --json")).json();
        assert_eq!((&found["utility"], found.get("notes")), (&json!(earned), None));
    }
    desk.run("optimal types.json --costs 20")
        .says(&["You earn 80.", "the actions' own probabilities"]);
    desk.run("optimal types.json").refuses(&["--scenario"]);
    for wrong in ["0", "3", "strong"] {
        desk.run(&format!("optimal types.json --scenario {wrong}")).refuses(&["1 to 2", "able"]);
    }
    desk.run("optimal delivery.csv --scenario 1").refuses(&["--scenario", "finite"]);
}
