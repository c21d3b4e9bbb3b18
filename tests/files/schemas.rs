//! The published schemas: current, and true to the files.

use std::fs;
use std::path::Path;

use papu::io::{Document, schema};
use papu::{Class, Objective, Settings, examples};
use serde_json::Value;

use crate::saved::saved;
use crate::{courier, swap};

/// Checks a file against a schema with an independent validator.
fn validate(document: Document, text: &str) -> Result<(), String> {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("schema.json", serde_json::from_str(&schema(document)).unwrap()).unwrap();
    let index = compiler.compile("schema.json", &mut schemas).unwrap();
    let file: Value = serde_json::from_str(text).unwrap();
    schemas.validate(&file, index).map_err(|error| format!("{error:#}"))
}

#[test]
fn the_published_schemas_are_those_of_the_types() {
    for &document in Document::ALL {
        let name = format!("schema/{}.json", document.name());
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(&name);
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            fs::write(&path, schema(document)).unwrap();
        }
        assert!(
            fs::read_to_string(path).unwrap().lines().eq(schema(document).lines()),
            "{name} is stale; run UPDATE_SCHEMAS=1 cargo test --test files schemas"
        );
    }
}

#[test]
fn examples_and_saved_files_are_valid() {
    for example in examples::list() {
        let problem = examples::get(example.name, None).unwrap();
        assert_eq!(validate(Document::Problem, &problem.to_json()), Ok(()), "{}", example.name);
    }
    for document in [Document::Problem, Document::Contract, Document::Result] {
        for (name, text) in saved(document) {
            assert_eq!(validate(document, &text), Ok(()), "{name}");
        }
    }
}

#[test]
fn fresh_results_are_valid() {
    let problem = examples::get("hard", None).unwrap();
    for &class in Class::ALL {
        let result = papu::solve(&problem, &Settings::new(class)).unwrap();
        assert_eq!(validate(Document::Result, &result.to_json()), Ok(()), "{class}");
        assert_eq!(validate(Document::Contract, &result.contract.to_json()), Ok(()), "{class}");
    }
}

#[test]
fn an_agent_and_a_confidence_are_valid() {
    let agent = papu::AgentModel::default().with_margin(0.5).with_outside_option(2.0);
    let problem = papu::examples::get("vendor-finite", None).unwrap().with_agent(agent).unwrap();
    assert_eq!(validate(Document::Problem, &problem.to_json()), Ok(()));
    assert!(
        validate(Document::Problem, &swap(&problem.to_json(), "\"margin\": ", "\"margin\": -"))
            .is_err()
    );
    let settings = papu::Settings::new(papu::Class::Linear).with_confidence(0.9);
    let result = papu::solve(&problem, &settings).unwrap().to_json();
    assert!(result.contains("\"sampling\""));
    assert_eq!(validate(Document::Result, &result), Ok(()));
}

#[test]
fn types_are_valid() {
    let text = crate::types::typed().to_json();
    assert_eq!(validate(Document::Problem, &text), Ok(()));
    assert!(validate(Document::Problem, &swap(&text, "[null, ", "[1, ")).is_err());
}

#[test]
fn every_objective_and_their_comparison_are_valid() {
    let problem = examples::get("suppliers", None).unwrap();
    for &objective in Objective::ALL {
        let result = papu::solve(&problem, &Settings::default().with_objective(objective)).unwrap();
        assert_eq!(validate(Document::Result, &result.to_json()), Ok(()), "{objective}");
    }
    let counted = examples::get("vendor-finite", None).unwrap();
    let at_confidence = Settings::new(Class::Linear).with_confidence(0.9);
    let limited = Settings::new(Class::Menu).with_max_items(2);
    for (problem, settings) in [(problem, limited), (counted, at_confidence)] {
        let found = papu::compare_objectives(&problem, &settings).unwrap();
        let text = papu::io::to_json(&found).unwrap();
        assert_eq!(validate(Document::Objectives, &text), Ok(()));
        assert_eq!(serde_json::from_str::<papu::ObjectiveComparison>(&text).unwrap(), found);
        assert!(validate(Document::Objectives, &text.replace("\"ratio\":", "\"rate\":")).is_err());
    }
}

#[test]
fn certificates_and_their_checks_are_valid() {
    let problem = examples::get("suppliers", None).unwrap();
    for &objective in Objective::ALL {
        let settings = Settings::default().with_objective(objective).with_certify(true);
        let mut result = papu::solve(&problem, &settings).unwrap();
        assert_eq!(validate(Document::Result, &result.to_json()), Ok(()), "{objective}");
        let alone = papu::io::to_json(&result.certificate).unwrap();
        assert_eq!(validate(Document::Certificate, &alone), Ok(()), "{objective}");
        assert!(validate(Document::Certificate, &swap(&alone, "cate/1", "cate/2")).is_err());
        assert!(
            validate(Document::Result, &swap(&result.to_json(), "\"steps\"", "\"s\"")).is_err()
        );
        let proved = papu::verify(&problem, &result);
        result.certificate = None;
        for found in [proved, papu::verify(&problem, &result)] {
            let text = papu::io::to_json(&found).unwrap();
            assert_eq!(validate(Document::Verification, &text), Ok(()));
            assert_eq!(serde_json::from_str::<papu::Verification>(&text).unwrap(), found);
        }
    }
}

#[test]
fn mistakes_are_invalid() {
    for (part, by) in [
        ("\"high\"", "\"top\""),
        ("\"box\"", "\"cube\""),
        ("1200", "null"),
        ("problem/1", "problem/3"),
        ("\"probabilities\"", "\"counts\": [1, 2], \"probabilities\""),
        ("\"probabilities\"", "\"cost\": 1, \"probabilities\""),
    ] {
        assert!(
            validate(Document::Problem, &swap(&courier().to_json(), part, by)).is_err(),
            "{by}"
        );
    }
    assert!(validate(Document::Result, &courier().to_json()).is_err());
    assert!(validate(Document::Contract, r#"{"menu": [{"payments": [1]}]}"#).is_err());
}
