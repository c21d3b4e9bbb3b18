//! Files of format 1, which every later version must open whole. Add to them; never edit one.

use std::fs;

use papu::io::Document;
use papu::{Class, Contract, Method, Problem, Solution};
use serde_json::Value;

use crate::fixture;

/// The name and the text of each saved file of a kind.
pub fn saved(document: Document) -> Vec<(String, String)> {
    let folder = fs::read_dir(fixture(&format!("format-1/{}s", document.name()))).unwrap();
    let files = folder.map(|entry| entry.unwrap().path()).map(|path| {
        (path.file_stem().unwrap().to_string_lossy().into(), fs::read_to_string(&path).unwrap())
    });
    files.collect()
}

/// Whether `new` has everything that `old` has. It may have more keys.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(key, value)| keeps(value, &new[key])),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new))
        }
        (Value::Number(old), _) => old.as_f64() == new.as_f64(),
        _ => old == new,
    }
}

#[track_caller]
fn assert_whole(name: &str, old: &str, new: &str) {
    let parse = |text| serde_json::from_str::<Value>(text).unwrap();
    assert!(keeps(&parse(old), &parse(new)), "{name} lost something:\n{new}");
}

#[test]
fn saved_problems_open_whole() {
    let files = saved(Document::Problem);
    for (name, text) in &files {
        assert_whole(name, text, &Problem::from_json(text).unwrap().to_json());
    }
    for kind in ["finite", "box", "scaled", "ball", "polytope"] {
        assert!(files.iter().any(|file| file.0 == kind), "{kind}");
    }
}

#[test]
fn saved_contracts_open_whole() {
    let files = saved(Document::Contract);
    assert!(files.len() >= 4);
    for (name, text) in files {
        let contract = Contract::from_json(&text).unwrap();
        assert_eq!(contract.class().name(), name);
        assert_whole(&name, &text, &contract.to_json());
    }
}

/// A result's name is that of its problem, a dot, and how it was solved.
#[test]
fn saved_results_open_whole_and_still_hold() {
    let mut kinds = Vec::new();
    for (name, text) in saved(Document::Result) {
        let result = Solution::from_json(&text).unwrap();
        assert_whole(&name, &text, &result.to_json());
        assert_eq!(result.value, result.regret.into(), "{name}");
        let source = format!("format-1/problems/{}.json", name.split('.').next().unwrap());
        let problem = Problem::load(fixture(&source)).unwrap();
        let found = papu::evaluate(&problem, &Contract::from_json(&text).unwrap()).unwrap().regret;
        assert!(result.regret.lower <= found.upper && found.lower <= result.regret.upper, "{name}");
        kinds.push((result.class, result.method));
    }
    // The release that saved these had no threshold class.
    let mut classes = Class::ALL.iter().filter(|&&class| class != Class::Threshold);
    assert!(classes.all(|class| kinds.iter().any(|kind| kind.0 == *class)));
    assert!(Method::ALL.iter().all(|method| kinds.iter().any(|kind| kind.1 == *method)));
}

#[test]
fn the_files_shown_in_the_docs_open() {
    let page = concat!(include_str!("../../docs/formats.md"), include_str!("../../docs/tables.md"))
        .replace('\r', "");
    let block = |kind, at| page.split(kind).nth(at).unwrap().split("```").next().unwrap();
    let problem = crate::read(block("```json\n", 1)).unwrap();
    assert_eq!(Contract::from_json(block("```json\n", 4)).unwrap().check(&problem), Ok(()));
    let terms = block("```json\n", 3);
    let mut termed: serde_json::Value = serde_json::from_str(&problem.to_json()).unwrap();
    let added: serde_json::Map<_, _> = serde_json::from_str(terms).unwrap();
    termed["format"] = "papu-problem/2".into();
    termed.as_object_mut().unwrap().extend(added);
    assert_eq!(crate::read(termed.to_string()).unwrap().agent().margin, 0.5);
    termed["costs"] = serde_json::from_str(block("```json\n", 2)).unwrap();
    let typed = crate::read(termed.to_string()).unwrap();
    let counted = crate::read(block("```csv\n", 3)).unwrap();
    let novice = |problem: &papu::Problem| problem.scenario(1).unwrap();
    assert!(novice(&typed).probabilities().eq(novice(&counted).probabilities()));
    let table = crate::read(block("```csv\n", 1)).unwrap();
    crate::assert_same(&table.with_rules(problem.rules()).unwrap(), &problem);
}
