//! The JSON that release 1's command printed, and what it means for an output to keep to it.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde_json::Value;

use crate::fixture;

/// Sentences for people, whose wording is free.
const PROSE: [&str; 4] = ["notes", "warnings", "reason", "description"];

/// Parts that have several right answers, so that only their keys and types must stay.
const CHOSEN: [&str; 3] = ["contract", "worst_case", "witness"];

#[derive(Deserialize)]
pub struct Record {
    /// The arguments, with files named from the folder of fixtures.
    pub line: String,
    /// How far a number may move: the gap to which release 1 solved.
    pub gap: f64,
    pub output: Value,
}

pub fn records() -> Vec<Record> {
    let text = std::fs::read_to_string(fixture("outputs.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The places at which `new` has lost or changed something of `old`.
pub fn losses(old: &Value, new: &Value, gap: f64) -> Vec<String> {
    let mut found = Vec::new();
    walk("", old, new, gap, &mut found);
    found
}

fn walk(place: &str, old: &Value, new: &Value, gap: f64, found: &mut Vec<String>) {
    let key = place.rsplit('.').next().unwrap();
    let kept = match (old, new) {
        _ if PROSE.contains(&key) || CHOSEN.contains(&key) => {
            shape(key, old).is_subset(&shape(key, new))
        }
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(key, old)| {
            new.get(key).map(|new| walk(&format!("{place}.{key}"), old, new, gap, found)).is_some()
        }),
        // A later release may list more classes or examples.
        (Value::Array(old), Value::Array(new)) if key == "rows" || key.is_empty() => {
            old.iter().all(|old| {
                let new = new.iter().find(|new| new["name"] == old["name"]);
                new.map(|new| walk(&format!("{place}.{}", old["name"]), old, new, gap, found))
                    .is_some()
            })
        }
        (Value::Array(old), Value::Array(new)) => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                walk(&format!("{place}.{index}"), old, new, gap, found);
            }
            old.len() == new.len()
        }
        (Value::Number(old), Value::Number(new)) => {
            (old.as_f64().unwrap() - new.as_f64().unwrap()).abs() <= gap
        }
        _ => old == new,
    };
    if !kept {
        found.push(format!("{place}: {old} became {new}"));
    }
}

/// The path and the type of every value inside this one.
fn shape(path: &str, value: &Value) -> BTreeSet<String> {
    let kind = match value {
        Value::Object(entries) => {
            return entries
                .iter()
                .flat_map(|(key, v)| shape(&format!("{path}.{key}"), v))
                .collect();
        }
        Value::Array(items) => {
            return items.iter().flat_map(|item| shape(&format!("{path}[]"), item)).collect();
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(text) if text.is_empty() => "empty",
        Value::String(_) => "text",
    };
    BTreeSet::from([format!("{path}: {kind}")])
}

#[test]
fn an_output_may_gain_but_not_lose() {
    let old = r#"{"status": "optimal", "regret": {"upper": 10}, "witness": {"weights": [1]},
        "notes": ["Old words."], "rows": [{"name": "menu"}], "center": [0]}"#;
    let changed = |part: &str, by: &str| {
        let [old, new] = [old, &old.replace(part, by)].map(|text| text.parse().unwrap());
        !losses(&old, &new, 0.5).is_empty()
    };
    for (part, by) in [("10", r#"10.4, "more": 1"#), ("[1]", "[0.5, 0.5]"), ("Old", "New")] {
        assert!(!changed(part, by), "{by}");
    }
    assert!(!changed(r#"[{"name""#, r#"[{"name": "threshold"}, {"name""#));
    let words = [("optimal", "best"), ("upper", "high"), ("menu", "list"), ("Old words.", "")];
    let values = [("10", "10.6"), ("[1]", r#"["1"]"#), (r#"["Old words."]"#, "[]"), ("[0]", "[]")];
    for (part, by) in words.into_iter().chain(values) {
        assert!(changed(part, by), "{by}");
    }
}

/// A program may read a saved output with serde, so a new key must be optional.
#[test]
fn the_library_reads_what_release_1_printed_and_writes_it_back() {
    fn through<T: serde::Serialize + serde::de::DeserializeOwned>(text: &str) -> String {
        papu::io::to_json(&serde_json::from_str::<T>(text).unwrap()).unwrap()
    }
    for Record { line, output, .. } in records().into_iter().filter(|r| r.output.is_object()) {
        let text = output.to_string();
        let written = match line.split(' ').next().unwrap() {
            "solve" => papu::Solution::from_json(&text).unwrap().to_json(),
            "evaluate" => through::<papu::Evaluation>(&text),
            "optimal" => through::<papu::Optimum>(&text),
            "compare" => through::<papu::Comparison>(&text),
            "sweep" => through::<papu::Sweep>(&text),
            _ => papu::Problem::from_json(&text).unwrap().to_json(),
        };
        assert_eq!(losses(&output, &written.parse().unwrap(), 0.0), [""; 0], "{line}");
    }
}
