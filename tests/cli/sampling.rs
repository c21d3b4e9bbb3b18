//! `--confidence`, and the figure that is given unasked.

use crate::Desk;

const COUNTED: &str = "\
action,late,on time,cost low,cost high
reward,0,100,,
slow,35,15,0,0
express,8,72,10,20
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("counted.csv", COUNTED);
    desk
}

#[test]
fn a_summary_gives_the_figure_unasked_and_json_does_not() {
    let desk = desk();
    let asked = desk.run("evaluate counted.csv --payments 0,40 --confidence 95% --json").json();
    let shown =
        format!("at most {},", (1e3 * asked["sampling"]["value"].as_f64().unwrap()).ceil() / 1e3);
    let phrases =
        ["50 to 80 trials of each action", "95% confidence", "statistical", "--confidence 0.95"];
    desk.run("evaluate counted.csv --payments 0,40").says(&[&phrases[..], &[&shown]].concat());
    for command in ["solve", "compare --gap 2", "sweep --steps 1"] {
        desk.run(&format!("{command} counted.csv")).says(&phrases);
        assert!(!desk.run(&format!("{command} counted.csv --json")).text().contains("sampling"));
        assert!(!desk.run(&format!("{command} delivery.csv")).text().contains("confidence"));
    }
}

#[test]
fn a_confidence_leads_the_summary_and_is_saved() {
    let desk = desk();
    let said = ["with 90% confidence", "statistical", "Not proved best", "at face value"];
    desk.run("solve counted.csv --confidence 0.9 --seed 5 -o result.json").says(&said);
    let saved: serde_json::Value = desk.read("result.json").parse().unwrap();
    let again =
        desk.run("evaluate counted.csv result.json --confidence 0.9 --seed 5 --json").json();
    assert_eq!((&again["sampling"], &saved["sampling"]["seed"]), (&saved["sampling"], &5.into()));
    desk.run("compare counted.csv --confidence 0.9")
        .says(&["regret at 90%", "lotteries are left out"]);
    desk.run("sweep counted.csv --confidence 0.9 --steps 1").says(&["regret at 90%"]);
}

#[test]
fn the_report_shows_the_error_and_the_worth_of_trials() {
    let desk = desk();
    for flag in ["", "--confidence 0.95"] {
        let page = desk.run(&format!("report counted.csv --gap 1 {flag} -o -")).text();
        for part in [
            "95% confidence",
            "How the regret varies",
            "4 times the trials",
            "50% of the uncertainty",
        ] {
            assert!(page.contains(part), "no {part:?} with {flag:?}");
        }
    }
    assert!(!desk.run("report delivery.csv --gap 1 -o -").text().contains("trials"));
}

#[test]
fn mistakes_are_refused() {
    let desk = desk();
    desk.run("solve delivery.csv --confidence 0.95")
        .refuses(&["only probabilities", "whole numbers"]);
    desk.run("solve counted.csv --confidence 95").refuses(&["such as 0.95"]);
    desk.run("solve counted.csv --confidence 0.95 --class randomized").refuses(&["lotteries"]);
    desk.run("solve counted.csv --confidence 0.95 --seed -1").refuses(&["--seed"]);
}
