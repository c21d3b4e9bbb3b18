//! A judge and audits, from the flags to the renewal.

use serde_json::json;

use crate::{Desk, assert_near};

fn support() -> Desk {
    let desk = Desk::new();
    desk.run("example support -o s.json").text();
    desk
}

#[test]
fn the_summary_the_report_and_the_term_sheet_speak_of_cases() {
    let desk = support();
    let phrases = [
        "for each task judged \"accepted\"",
        "25 USD back if an audit finds it \"open\"",
        "The judge's errors cost you 0.564 USD",
        "\"deflect and close\" gains most",
    ];
    desk.run("solve s.json --round 0.01 -o r.json").says(&phrases);
    desk.run("evaluate s.json r.json").says(&phrases);
    desk.run("report s.json --round 0.01 -o r.html").text();
    desk.run("report s.json --round 0.01 -o t.md").text();
    let (page, terms) = (desk.read("r.html"), desk.read("t.md"));
    assert!(page.contains("How often to audit") && page.contains("gains most"));
    assert!(
        terms.contains("| accepted / open | -25 |") && terms.contains("audits 10% of the tasks")
    );
    assert!(!terms.contains("deflect") && !(page + &terms).contains("(not audited)"));
}

#[test]
fn flags_give_a_table_a_judge_and_the_plain_problem_has_its_value() {
    let desk = Desk::new();
    desk.write("judge.csv", "outcome,bad,fine\nlate,80%,20%\non time,10%,90%\naudit rate,,20%\n");
    let [short, long] = ["80%,90% --audit-rate accepted=20%", "judge.csv"]
        .map(|judge| format!("delivery.csv --judge {judge} --audit-cost 3 --max-payment 90"));
    let [found, tabled] =
        [&short, &long].map(|own| desk.run(&format!("solve {own} --json")).json());
    assert_eq!(
        found["cases"],
        json!(["accepted / late", "rejected", "accepted", "accepted / on time"])
    );
    assert_eq!(found["regret"], tabled["regret"]);
    let plain = desk.run(&format!("show {long} --plain")).text();
    let solved = desk.pipe(&plain, "solve - --json").json();
    assert_near(&solved["regret"]["upper"], found["regret"]["upper"].as_f64().unwrap(), 0.02);
    let named = desk.run(&format!("evaluate {long} --payments fine=30,fine/late=1 --json")).json();
    assert_eq!(named, desk.run(&format!("evaluate {long} --payments 1,0,30,0 --json")).json());
    desk.run(&format!("evaluate {long} --payments 0,30")).refuses(&["2 payments, but 4 cases"]);
    desk.run(&format!("show {long} -o judge.csv")).refuses(&["judge.csv"]);
    desk.run("solve delivery.csv --audit-rate 10%").refuses(&["no judge"]);
    desk.run("solve delivery.csv --judge nowhere.csv").refuses(&["--judge", "nowhere.csv"]);
}

#[test]
fn a_sweep_recommends_a_rate_and_warns_where_there_is_no_cap() {
    let desk = support();
    let line = "sweep s.json --audit --objective worst-case";
    desk.run(&format!("{line} --report a.html"))
        .says(&["Audit 18% of the tasks", "--audit-rate accepted=18%"]);
    assert!(desk.read("a.html").contains("<svg"));
    let found = desk.run(&format!("{line} --steps 20 --json")).json();
    assert_eq!((&found["best"], &found["points"][3]["rate"]), (&json!(3), &json!(0.15)));
    assert_near(&found["points"][3]["profit"], 2.4968, 1e-3);
    desk.run(&format!("{line} --max-payment none --min-payment 0")).says(&[
        "Warning:",
        "loses money",
        "Set a cap",
    ]);
    desk.run("sweep s.json --report a.html").refuses(&["--audit"]);
}

#[test]
fn a_result_is_not_read_by_the_cases_of_another_rate() {
    let desk = support();
    desk.run("solve s.json -o r.json").text();
    for command in ["evaluate s.json r.json", "review s.json r.json --counts 1,2,3,4"] {
        desk.run(&format!("{command} --audit-rate rejected=10%"))
            .refuses(&["r.json", "are for the cases"]);
    }
}

#[test]
fn a_review_counts_cases_and_saves_the_audit_rate() {
    let desk = support();
    let tasks =
        [("rejected,", 260), ("accepted,", 666), ("accepted,open", 3), ("accepted,resolved", 71)];
    desk.write(
        "log.csv",
        &(String::from("judge,outcome\n")
            + &String::from_iter(tasks.map(|(row, n)| format!("{row}\n").repeat(n)))),
    );
    let line = "review s.json --payments -25,0,1.2,2";
    desk.run(&format!("{line} log.csv --verdict judge -o next.json"))
        .says(&["You owe 866.2", "As expected: the cases fit"]);
    desk.run(&format!("{line} --counts 45,218,662,35"))
        .says(&["Not as expected", "deflect and close"]);
    desk.run(&format!("{line} --counts rejected=260,accepted=740"))
        .says(&["0% of the tasks judged \"accepted\" were audited, far from the rate of 10%"]);
    let next: serde_json::Value = serde_json::from_str(&desk.read("next.json")).unwrap();
    assert_eq!(next["history"][0]["audit_rate"], json!([0, 0.1]));
    desk.run("show next.json --audit-rate 0")
        .says(&["whose cases came 3, 260, 666 and 71 times", "That fits"]);
    desk.run("sweep next.json --audit --steps 2").says(&["narrowed"]);
}
