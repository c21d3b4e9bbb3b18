//! A user's text stays text on a terminal.

use serde_json::json;

use crate::{Desk, Ran};

const NAME: &str = "a\u{1b}[31m\u{7}\r\n\u{9b}\u{7f}\u{202e}\u{2066}z";

fn problem(chances: [f64; 3]) -> String {
    let outcomes = [(NAME, 0), ("fair", 5), ("good", 9)];
    let problem = json!({
        "format": "papu-problem/1",
        "outcomes": outcomes.map(|(name, reward)| json!({"name": name, "reward": reward})),
        "actions": [{"name": NAME, "probabilities": chances}, {"name": "b", "probabilities": chances}],
        "costs": {"type": "finite", "scenarios": [[1, 3], [2, 3]], "names": [NAME, "other"]},
    });
    problem.to_string()
}

#[track_caller]
fn assert_harmless(ran: &Ran) {
    let all = format!("{}{}", ran.output, ran.errors);
    assert!(all.chars().all(|c| c == '\n' || (' '..='~').contains(&c) || c == '…'), "{all:?}");
    assert!(all.contains("\\u202e"), "the name is missing: {all}");
}

#[test]
fn control_characters_are_spelled_out_in_results_warnings_and_errors() {
    let desk = Desk::new();
    for line in ["solve -", "evaluate - --payments 1,2,9", "optimal - --costs 1,3"] {
        let ran = desk.pipe(&problem([0.33; 3]), line);
        assert!(ran.status == Some(0) && ran.errors.starts_with("warning: "), "{ran:?}");
        assert_eq!(ran.errors.lines().count(), 2, "one line for each rescaled row");
        assert_harmless(&ran);
    }
    assert_harmless(&desk.pipe(&problem([0.1; 3]), "solve -"));
    for arguments in [&["solve", NAME][..], &["solve", "-", "--class", NAME], &[NAME]] {
        assert_harmless(&desk.command("").args(arguments).output().unwrap().into());
    }
}

#[test]
fn json_escapes_them_and_keeps_the_name() {
    let ran = Desk::new().pipe(&problem([0.0, 0.5, 0.5]), "optimal - --costs 1,3 --json");
    assert_harmless(&ran);
    assert_eq!(ran.json()["action"], NAME);
}
