//! Files that are well formed but state an impossible problem. Each message names the culprit.

use serde_json::{Value, json};

use crate::{TABLE, assert_refused, assert_warns, courier, read, swap};

/// The courier's JSON with another value at a path.
fn with(path: &str, value: Value) -> String {
    let mut file: Value = serde_json::from_str(&courier().to_json()).unwrap();
    *file.pointer_mut(path).unwrap() = value;
    file.to_string()
}

#[test]
fn a_bad_action_is_named_in_json() {
    for (action, cause) in [
        (json!({"name": "rush", "probabilities": [0.25, 0.45]}), "sum to 0.7"),
        (json!({"name": "rush", "probabilities": [-0.1, 1.1]}), "negative"),
        (json!({"name": "rush", "probabilities": [1]}), "2 outcomes"),
        (json!({"name": "rush", "probabilities": [null, 1]}), "actions[1].probabilities[0]"),
        (json!({"name": "rush", "counts": [0, 0]}), "are 0"),
        (json!({"name": "rush", "counts": [1.5, 2]}), "whole"),
        (json!({"name": "rush", "counts": [1, 2], "probabilities": [0, 1]}), "both"),
        (json!({"name": "rush"}), "needs"),
    ] {
        assert_refused(read(with("/actions/1", action)), &["\"rush\"", cause]);
    }
    assert_refused(read(with("/actions/1/name", json!("standard"))), &["two actions", "standard"]);
    assert_refused(read(with("/actions", json!([]))), &["no actions"]);
}

#[test]
fn a_bad_action_is_named_in_a_table() {
    for (row, cause) in [
        ("0.25,0.45,0,2.5", "sum to 0.7"),
        ("-0.1,1.1,0,2.5", "negative"),
        ("0,0,0,2.5", "are 0"),
        ("0.6,0.4,-1,2.5", "negative"),
        ("0.6,0.4,3,2.5", "above its high cost"),
        ("0.6,0.4,0,1e200", "limit"),
    ] {
        assert_refused(read(swap(TABLE, "0.6,0.4,0,2.5", row)), &["\"standard\"", cause]);
    }
}

#[test]
fn a_bad_cost_set_says_what_is_wrong() {
    let apart =
        json!([{"coefficients": [1, -1], "at_most": -2}, {"coefficients": [-1, 1], "at_most": 1}]);
    let sets: [(Value, &[&str]); 8] = [
        (json!({"type": "finite", "scenarios": []}), &["no scenarios"]),
        (json!({"type": "finite", "scenarios": [[0, 1], [-1, 1]]}), &["scenario 2", "standard"]),
        (json!({"type": "finite", "scenarios": [[0]]}), &["scenario 1", "2 actions"]),
        (json!({"type": "box", "low": [3, 0], "high": [2, 1]}), &["standard", "empty"]),
        (json!({"type": "scaled", "base": [1, 2], "low": 2, "high": 1}), &["factor", "empty"]),
        (json!({"type": "ball", "center": [1, 2], "radius": 1, "p": 0.5}), &["p is 0.5"]),
        (
            json!({"type": "ball", "center": [1, 2], "radius": 1, "p": 2, "low": [1.5, 0]}),
            &["standard", "above its central cost"],
        ),
        (
            json!({"type": "polytope", "low": [0, 0], "high": [9, 9], "constraints": apart}),
            &["constraint 1", "constraint 2", "empty"],
        ),
    ];
    for (set, texts) in sets {
        assert_refused(read(with("/costs", set)), texts);
    }
}

#[test]
fn a_rounded_row_is_rescaled_with_a_warning() {
    let problem = read(with("/actions/0/probabilities", json!([0.33, 0.66]))).unwrap();
    assert!((problem.probabilities().next().unwrap()[0] - 1.0 / 3.0).abs() < 1e-15);
    assert_warns(&problem, &["\"standard\""]);
}

#[test]
fn two_chances_that_miss_by_a_tenth_are_no_rounding() {
    let error = read(with("/actions/0/probabilities", json!([0.5, 0.4]))).unwrap_err();
    assert!(error.to_string().contains("sum to 0.9, not 1"), "{error}");
}
