//! The JSON that a release printed, and what it means for an output to keep to it.

use std::collections::BTreeSet;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::fixtures;

/// Sentences for people, whose wording is free.
const PROSE: [&str; 5] = ["notes", "warnings", "reason", "description", "failure"];

/// Parts that have several right answers, so that only their keys and types must stay.
const CHOSEN: [&str; 6] = ["contract", "worst_case", "witness", "judged", "steps", "draws"];

const BOUNDS: [&str; 2] = ["value", "regret"];

/// Numbers that repeat what was asked for, which no gap may move.
const ASKED: [&str; 4] = ["confidence", "seed", "max_items", "max_draws"];

/// What tells the rows of a list apart, where a later release may add rows.
const ROW_NAMES: [&str; 4] = ["name", "objective", "class", "size"];

#[derive(Deserialize)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command runs a line again"))]
pub struct Record {
    /// The arguments, with files named from the folder of fixtures.
    pub line: String,
    #[serde(default)]
    pub status: i32,
    /// How far a number may move: the gap to which the release solved.
    pub gap: f64,
    pub output: Value,
}

/// The lines of a fixture in JSON Lines.
pub fn records<T: DeserializeOwned>(release: u8, name: &str) -> Vec<T> {
    let text = std::fs::read_to_string(fixtures(release).join(name)).unwrap();
    assert!(!text.is_empty(), "{name}");
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The places at which the output of a new search has lost something of `old`.
pub fn losses(old: &Value, new: &Value, gap: f64) -> Vec<String> {
    let by_regret = old.get("objective").is_none_or(|objective| objective == "regret");
    let mut walk = Walk { gap, by_regret, found: Vec::new() };
    walk.compare("", old, new);
    walk.found
}

struct Walk {
    gap: f64,
    /// Under another objective, contracts that are as good as each other differ in their regret.
    by_regret: bool,
    found: Vec<String>,
}

impl Walk {
    fn compare(&mut self, place: &str, old: &Value, new: &Value) {
        if !self.is_kept(place, old, new) {
            self.found.push(format!("{place}: {old} became {new}"));
        }
    }

    fn is_kept(&mut self, place: &str, old: &Value, new: &Value) -> bool {
        let key = place.rsplit('.').next().unwrap();
        if PROSE.contains(&key) || CHOSEN.contains(&key) || (key == "regret" && !self.by_regret) {
            return lost_keys(old, new).is_empty();
        }
        // Both pairs hold the true value. The new one may be narrower, and wider only by the gap.
        if let (Some((lower, upper)), Some((from, to))) = (bounds(old), bounds(new)) {
            return lower - self.gap <= from && from <= to && to <= upper + self.gap;
        }
        match (old, new) {
            // Another proof may have other parts.
            _ if key == "certificate" => old["format"] == new["format"],
            // A better search may close a gap that was left open.
            _ if key == "status" => old == new || (old == "approximate" && new == "optimal"),
            (Value::Object(old), Value::Object(new)) => {
                // A contract for a confidence is not proved best, so another may differ in these.
                let at_face_value = if old.contains_key("sampling") { &BOUNDS[..] } else { &[] };
                old.iter().all(|(key, old)| match new.get(key) {
                    None => false,
                    Some(new) if at_face_value.contains(&&**key) => lost_keys(old, new).is_empty(),
                    Some(new) => {
                        self.compare(&format!("{place}.{key}"), old, new);
                        true
                    }
                })
            }
            // A later release may list more classes, objectives, sizes or examples.
            (Value::Array(old), Value::Array(new)) if ["rows", "sizes", ""].contains(&key) => {
                old.iter().enumerate().all(|(index, old)| {
                    let new = new.iter().find(|new| is_same_row(old, new));
                    new.map(|new| self.compare(&format!("{place}.{index}"), old, new)).is_some()
                })
            }
            (Value::Array(old), Value::Array(new)) => {
                for (index, (old, new)) in old.iter().zip(new).enumerate() {
                    self.compare(&format!("{place}.{index}"), old, new);
                }
                old.len() == new.len()
            }
            (Value::Number(old), Value::Number(new)) => {
                let gap = if ASKED.contains(&key) { 0.0 } else { self.gap };
                (old.as_f64().unwrap() - new.as_f64().unwrap()).abs() <= gap
            }
            _ => old == new,
        }
    }
}

fn bounds(value: &Value) -> Option<(f64, f64)> {
    value["lower"].as_f64().zip(value["upper"].as_f64())
}

fn is_same_row(old: &Value, new: &Value) -> bool {
    ROW_NAMES.iter().all(|key| old.get(key).is_none() || old.get(key) == new.get(key))
}

/// The paths and types that `old` has inside it and `new` has not.
pub fn lost_keys(old: &Value, new: &Value) -> Vec<String> {
    shape("", old).difference(&shape("", new)).cloned().collect()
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

/// Whether `new` has all of `old`, digit for digit. It may have more keys.
pub fn is_whole(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| is_whole(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_whole(old, new))
        }
        (Value::Number(old), _) => old.as_f64() == new.as_f64(),
        _ => old == new,
    }
}

/// The lines whose recorded output does not come back whole once the library has read it.
pub fn changed_by_the_library(release: u8) -> Vec<String> {
    fn through<T: Serialize + DeserializeOwned>(text: &str) -> String {
        papu::io::to_json(&serde_json::from_str::<T>(text).unwrap()).unwrap()
    }
    let is_changed = |Record { line, output, .. }: &Record| {
        let text = output.to_string();
        let written = match line.split(' ').next().unwrap() {
            "solve" => papu::Solution::from_json(&text).unwrap().to_json(),
            "evaluate" => through::<papu::Evaluation>(&text),
            "verify" => through::<papu::Verification>(&text),
            "optimal" => through::<papu::Optimum>(&text),
            "compare" if line.contains("--objectives") => {
                through::<papu::ObjectiveComparison>(&text)
            }
            "compare" => through::<papu::Comparison>(&text),
            "sweep" => through::<papu::Sweep>(&text),
            _ => papu::Problem::from_json(&text).unwrap().to_json(),
        };
        !is_whole(output, &written.parse().unwrap())
    };
    let all = records::<Record>(release, "outputs.jsonl").into_iter();
    all.filter(|record| record.output.is_object()).filter(is_changed).map(|r| r.line).collect()
}

#[test]
fn an_output_may_gain_but_not_lose() {
    let old = r#"{"status": "approximate", "objective": "ratio", "value": {"lower": 8, "upper": 10},
        "regret": {"lower": 0, "upper": 4}, "share": 6, "seed": 7, "witness": {"weights": [1]},
        "notes": ["Old words."], "rows": [{"name": "menu", "status": "optimal"}], "center": [0],
        "certificate": {"format": "first", "round": 3}}"#;
    let pair = |part: &str, by: &str| [old, &old.replace(part, by)].map(|t| t.parse().unwrap());
    let loses = |part, by| {
        let [old, new] = pair(part, by);
        !losses(&old, &new, 0.5).is_empty()
    };
    let numbers = [("10", "10.4"), ("8", "9.9"), ("4", "40"), ("6", "6.4"), ("[1]", "[0.5, 0.5]")];
    let row = (r#"[{"name""#, r#"[{"name": "threshold"}, {"name""#);
    let others = [("Old", "New"), ("approximate", "optimal"), ("round", "step"), row];
    for (part, by) in numbers.into_iter().chain(others) {
        let [old, new] = pair(part, by);
        assert!(!loses(part, by) && !is_whole(&old, &new), "{by}");
    }
    let [fewer, more] = pair("6", r#"6.0, "more": 1"#);
    assert!(is_whole(&fewer, &more) && !is_whole(&more, &fewer));
    assert!(losses(&fewer, &more, 0.0).is_empty() && !losses(&more, &fewer, 9.0).is_empty());

    let words = [("optimal", "approximate"), ("upper", "high"), ("menu", "list"), ("first", "2nd")];
    let numbers = [("10", "10.6"), ("8", "7.4"), ("8", "10.2"), ("6", "6.6"), ("7", "7.1")];
    let types = [("[1]", r#"["1"]"#), ("4", "null"), ("[0]", "[]")];
    let prose = [("Old words.", ""), (r#"["Old words."]"#, "[]")];
    for (part, by) in words.into_iter().chain(numbers).chain(types).chain(prose) {
        assert!(loses(part, by), "{by}");
    }
}
