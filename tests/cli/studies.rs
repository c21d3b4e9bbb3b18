//! `optimal`, `compare`, `sweep`, `estimate` and `example`.

use serde_json::json;

use crate::{Desk, assert_near};

#[test]
fn optimal_prices_each_action_and_says_why_one_cannot_be_bought() {
    let table =
        "action,bad,good,cost\nreward,0,100,\nidle,1,0,0\nwork,0.5,0.5,10\nwaste,0.5,0.5,12\n";
    let desk = Desk::new();
    desk.pipe(table, "optimal -").says(&[
        "buy \"work\". You earn 40.",
        "good 100 20",
        "work 10 10 40 20",
        "No contract buys \"waste\"",
    ]);
    assert_eq!(desk.run("optimal delivery.csv --costs 0,12 --json").json()["utility"], 88);
    desk.run("optimal delivery.csv --costs 200,200").says(&["Offer nothing."]);
    desk.run("optimal delivery.csv").refuses(&["--costs"]);
}

#[test]
fn compare_names_the_simplest_class_with_the_least_regret() {
    let desk = Desk::new();
    desk.run("example hard --delta 0.08 -o hard.json").text();
    desk.run("compare hard.json").says(&["central guess", "least regret found is randomized:"]);
    let found = desk.run("compare hard.json --json").json();
    let menu = found["rows"].as_array().unwrap().iter().find(|row| row["name"] == "menu");
    assert_near(&menu.unwrap()["regret"]["upper"], 0.2, 1e-6);
}

#[test]
fn sweep_goes_from_known_costs_to_the_whole_set() {
    let desk = Desk::new();
    let found = desk.run("sweep delivery.csv --steps 2 --center 0,12 --json").json();
    assert_eq!(found["center"], json!([0, 12]));
    assert_eq!(found["points"].as_array().unwrap().len(), 3);
    for (step, regret) in [0.0, 5.0, 10.0].into_iter().enumerate() {
        assert_near(&found["points"][step]["regret"]["upper"], regret, 0.01);
    }
    desk.run("sweep delivery.csv --steps 2").says(&["50% 5", "100% 10", "would cut the regret"]);
}

#[test]
fn estimate_makes_a_problem_that_solves() {
    let desk = Desk::new();
    let trial =
        |t| format!("work,{},{}\nidle,fail,0\n", ["fail", "pass"][usize::from(t > 1)], 9 + t % 3);
    desk.write(
        "log.csv",
        &format!("action,outcome,cost\n{}", String::from_iter((0..9).map(trial))),
    );
    let line = "estimate log.csv --rewards fail=-5,pass=100";
    let ran = desk.run(line);
    assert!(ran.errors.starts_with("warning: ") && ran.errors.contains("work"), "{ran:?}");
    assert_eq!(desk.pipe(&ran.output, "solve - --json").json()["status"], "optimal");
    let usual = ran.json();
    assert_eq!(usual["actions"][0], json!({"name": "work", "counts": [2, 7]}));
    let surer = desk.run(&format!("{line} --confidence 99.9%")).json();
    assert!(surer["costs"]["high"][0].as_f64() > usual["costs"]["high"][0].as_f64());
    desk.run(&format!("{line} -o made.csv")).says(&["With 95% confidence", "work 9"]);
    assert!(desk.read("made.csv").starts_with("action,fail,pass,cost low,cost high\n"));
}

#[test]
fn every_example_is_listed_and_its_table_is_the_same_problem() {
    let desk = Desk::new();
    let names = Vec::from_iter(papu::examples::list().iter().map(|example| example.name));
    desk.run("example").says(&names);
    assert_eq!(desk.run("example --json").json()[0]["name"], "vendor");
    assert!(desk.run("example coding --table").errors.contains("no place for the example's deal"));
    assert!(desk.run("example support --table").errors.contains("for the judge"));
    // A table would name the scenarios of the random examples, so they get a box.
    let random = ["ladder", "scatter", "catalogue"];
    for name in names.into_iter().filter(|&name| name != "support") {
        let flags = if random.contains(&name) { "--cost-set box" } else { "" };
        let [from_json, from_table] = ["--json", "--table"].map(|form| {
            let text = desk.run(&format!("example {name} {form} {flags}")).text();
            papu::Problem::from_bytes(text.as_bytes(), &Default::default()).unwrap()
        });
        assert_eq!(from_json.with_deal(Default::default()), Ok(from_table));
    }
}
