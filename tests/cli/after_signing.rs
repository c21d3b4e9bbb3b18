//! `papu pilot`, `papu review`, and a problem with a history.

use serde_json::json;

use crate::{Desk, assert_near};

fn vendor() -> Desk {
    let desk = Desk::new();
    desk.run("example vendor -o v.json").text();
    desk
}

#[test]
fn three_commands_go_from_a_pilot_to_the_renewal() {
    let desk = vendor();
    desk.run("pilot v.json --trials 2500 --volume 50,000 -o trial.json --report trial.html").says(
        &[
            "For the first 2,500 of 50,000 tasks",
            "answer each offer as it stands",
            "If it knows the plan",
            "not proved best",
        ],
    );
    desk.run("review v.json trial.json --counts 340,915,1245 -o next.json --report r.html")
        .says(&["You owe", "As expected", "`papu solve` on it gives the renewal"]);
    let trial: serde_json::Value = serde_json::from_str(&desk.read("trial.json")).unwrap();
    let renewal = desk.run("solve next.json --json").json();
    assert_near(
        &renewal["regret"]["upper"],
        trial["branches"][1]["regret"].as_f64().unwrap(),
        0.02,
    );
    desk.run("solve next.json").says(&["were right, and the costs have not changed"]);
    desk.run("show next.json")
        .says(&["rules out the costs at which the agent would have chosen \"DeepSeek R1\""]);
    assert_near(
        &desk.run("solve next.json --last 0 --json").json()["regret"]["upper"],
        30.05,
        0.02,
    );
    desk.run("report next.json -o next.html").text();
    for (page, phrase) in [
        ("trial.html", "games it"),
        ("r.html", "An expected action"),
        ("next.html", "latest period"),
    ] {
        assert!(desk.read(page).contains(phrase) && desk.read(page).contains("<svg"), "{page}");
    }
}

#[test]
fn the_sum_is_exact() {
    let desk = vendor();
    let owed = |flags: &str| desk.run(&format!("review v.json {flags} --json")).json();
    assert_eq!(owed("--payments 0,0.1,0.7 --counts 1,3,3")["owed"], json!(2.4));
    let long = owed("--payments -1,0,0.123456789012345 --counts 1,0,1000000001");
    assert_eq!(long["owed_exactly"], "123456788.135801789012345");
    desk.run("review v.json --payments -2,0,1 --counts 700,0,100 --unit USD")
        .says(&["The agent owes you 1,300 USD"]);
}

#[test]
fn a_verdict_names_an_action_only_if_no_other_fits() {
    let desk = vendor();
    let review = |counts: &str| {
        desk.run(&format!("review v.json --payments 5,5,5 --counts {counts} --json")).json()
    };
    let (several, one, none) =
        (review("340,915,1245"), review("1080,750,670"), review("1250,0,1250"));
    let fits = [&several, &one, &none].map(|found| found["fits"].as_array().unwrap().len());
    assert_eq!((fits, &several["expected"]), ([3, 1, 0], &json!(["gpt-4o-mini"])));
    let verdicts = [&several, &one, &none].map(|found| found["notes"][0].as_str().unwrap());
    assert!(verdicts.iter().all(|verdict| verdict.starts_with("Not as expected")));
    assert_eq!(verdicts.map(|verdict| verdict.contains('"')), [false, true, false]);
    assert_eq!(
        [&several, &none].map(|found| &found["explanation"]["kind"]),
        ["margin", "unlisted"]
    );
    desk.run("review v.json --payments 5,5,5 --counts 340,915,1245 -o flat.json")
        .says(&["is left out"]);
    let solved = desk.run("solve flat.json --json");
    assert!(solved.errors.contains("a margin of"), "{solved:?}");
    assert_near(&solved.json()["regret"]["upper"], 30.05, 0.02);
}

#[test]
fn an_agent_at_a_tie_is_expected_to_favour_the_principal() {
    let desk = Desk::new();
    desk.write(
        "known.csv",
        "action,late,on time,cost\nreward,0,100,\nslow,1.0,0.0,0\nexpress,0.0,1.0,10\n",
    );
    let found = desk.run("review known.csv --payments 0,10 --counts 500,0 --json").json();
    assert_eq!(
        (&found["expected"], &found["explanation"]["kind"]),
        (&json!(["express"]), &json!("tie"))
    );
}

#[test]
fn a_menu_or_a_lottery_takes_the_payments_that_applied() {
    let desk = Desk::new();
    let draw = |chance, pay| json!({"probability": chance, "payments": [0, pay]});
    let menu = json!({"menu": [{"lottery": [draw(1.0, 20)]}, {"lottery": [draw(0.5, 15), draw(0.5, 30)]}]});
    desk.write("menu.json", &menu.to_string());
    let review =
        |flags: &str| desk.run(&format!("review delivery.csv menu.json --counts 0,10 {flags}"));
    for (flags, owed) in [("--item 1", 200), ("--item 2 --draw 2", 300), ("--payments 0,15", 150)] {
        assert_eq!(review(&format!("{flags} --json")).json()["owed"], owed);
    }
    review("").refuses(&["several lists of payments", "--payments", "--item"]);
    review("--item 2").refuses(&["--draw"]);
    review("--item 3").refuses(&["the items are 1 to 2"]);
    review("--payments 0,16").refuses(&["none of the contract's"]);
}

#[test]
fn a_log_and_a_refusal_join_the_whole_history() {
    let desk = Desk::new();
    let log =
        "day,result,region\n2027-03-01,on time,EU\n2027-03-02,on time,EU\n2027-03-02,late,US\n";
    let line = "review delivery.csv --payments 0,17 - --outcome result --date day --where region='EU' -o one.json";
    desk.pipe(log, line)
        .says(&["You owe 34 for 2 tasks", "no change from 2027-03-01 to 2027-03-02"]);
    desk.run("review one.json --payments 0,12 --counts 900,0 --last 0 -o two.json")
        .says(&["As expected"]);
    desk.run("review two.json --payments 0,50 --declined")
        .says(&["you owe nothing", "Not as expected"]);
    assert_eq!(desk.run("show two.json --json").json()["history"].as_array().unwrap().len(), 2);
    desk.run("show two.json --last 1").says(&["Period 2 offered 0 and 12"]);
}

#[test]
fn a_review_that_lacks_a_part_says_which() {
    let desk = Desk::new();
    desk.write("c.json", r#"{"menu": [{"lottery": [{"probability": 1, "payments": [0, 20]}]}]}"#);
    for (flags, cause) in [
        ("--counts 1,2", "contract's file, or --payments"),
        ("c.json", "a log of the period, or --counts"),
        ("c.json log.csv --counts 1,2", "drop --counts"),
        ("c.json --counts 1,2 --date day", "for a log"),
        ("c.json --counts 1,2,3", "3 counts, but 2 outcomes"),
        ("c.json --counts 1,2 -o next.csv", "end the name with .json"),
        ("c.json --counts 1,2 -o c.json", "c.json"),
        ("- - ", "standard input"),
    ] {
        desk.run(&format!("review delivery.csv {flags}")).refuses(&[cause]);
    }
}
