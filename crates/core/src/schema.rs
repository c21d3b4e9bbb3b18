//! JSON Schemas, generated from the types.

use std::borrow::Cow;
use std::str::FromStr;

use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema, schema_for};
use serde_json::{Value, json};

use crate::{
    Action, AssuredSweep, AuditSweep, Certificate, Contract, CostSet, Error, ObjectiveComparison,
    Optimum, Pilot, Result, Review, Solution, Terms, Verification,
};
use papu_model::io::json::documents::{CERTIFICATE, PROBLEM, ProblemFile, RESULT};
use papu_model::io::json::judge::JudgeEntry;
use papu_model::io::wording::{quoted, suggestion};

/// A kind of JSON file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Document {
    /// A [`Problem`](crate::Problem).
    Problem,
    /// A [`Contract`].
    Contract,
    /// A [`Solution`].
    Result,
    /// An [`ObjectiveComparison`].
    Objectives,
    /// A [`Certificate`], which is a part of a result.
    Certificate,
    /// A [`Verification`].
    Verification,
    /// An [`AssuredSweep`].
    Assurance,
    /// A [`Review`].
    Review,
    /// A [`Pilot`].
    Pilot,
    /// An [`AuditSweep`].
    Audits,
    /// An [`Optimum`].
    Optimum,
}

impl Document {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Problem,
        Self::Contract,
        Self::Result,
        Self::Objectives,
        Self::Certificate,
        Self::Verification,
        Self::Assurance,
        Self::Review,
        Self::Pilot,
        Self::Audits,
        Self::Optimum,
    ];

    /// `problem`, `contract`, `result`, `objectives`, `certificate`, `verification`, `assurance`,
    /// `review`, `pilot`, `audits` or `optimum`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Problem => "problem",
            Self::Contract => "contract",
            Self::Result => "result",
            Self::Objectives => "objectives",
            Self::Certificate => "certificate",
            Self::Verification => "verification",
            Self::Assurance => "assurance",
            Self::Review => "review",
            Self::Pilot => "pilot",
            Self::Audits => "audits",
            Self::Optimum => "optimum",
        }
    }
}

impl FromStr for Document {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|kind| kind.name()).collect();
            Error::Input(format!("{} has no schema; {}", quoted(name), suggestion(name, &names)))
        })
    }
}

/// An action with no keys but its own and its judge, which the derived schema would allow.
struct ClosedAction;

impl JsonSchema for ClosedAction {
    fn schema_name() -> Cow<'static, str> {
        "ClosedAction".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "allOf": [generator.subschema_for::<Action>()],
            "properties": {"judge": generator.subschema_for::<JudgeEntry>()},
            "unevaluatedProperties": false
        })
    }
}

/// The JSON Schema (draft 2020-12) of a kind of file, as papu writes it.
pub fn schema(document: Document) -> String {
    let (mut schema, format) = match document {
        Document::Problem => {
            (schema_for!(ProblemFile<ClosedAction, CostSet, Terms>), Some(PROBLEM))
        }
        Document::Contract => (schema_for!(Contract), None),
        Document::Result => (schema_for!(Solution), Some(RESULT)),
        Document::Objectives => (schema_for!(ObjectiveComparison), None),
        Document::Certificate => (schema_for!(Certificate), Some(CERTIFICATE)),
        Document::Verification => (schema_for!(Verification), None),
        Document::Assurance => (schema_for!(AssuredSweep), None),
        Document::Review => (schema_for!(Review), None),
        Document::Pilot => (schema_for!(Pilot), None),
        Document::Audits => (schema_for!(AuditSweep), None),
        Document::Optimum => (schema_for!(Optimum), None),
    };
    let of = match document {
        Document::Objectives => "comparison of ",
        Document::Assurance | Document::Audits => "sweep of ",
        _ => "",
    };
    schema.insert("title".into(), json!(format!("A papu {of}{}", document.name())));
    // A result that was saved without a value takes its regret for one.
    if let (Document::Result, Some(Value::Array(required))) = (document, schema.get_mut("required"))
    {
        required.retain(|key| key != "value");
    }
    if let Some(keys) = schema.get_mut("properties") {
        // A certificate is no file of its own, and has no such key.
        if document != Document::Certificate {
            keys["$schema"] =
                json!({"description": "For editors; papu ignores it.", "type": "string"});
        }
        if let Some(format) = format {
            keys["format"] =
                json!({"description": "The kind of file, and its version.", "enum": format});
        }
    }
    RecursiveTransform(plain_description).transform(&mut schema);
    serde_json::to_string_pretty(&schema).expect("a schema has only text keys") + "\n"
}

/// Descriptions come from the types' docs. This joins their lines and drops sentences about Rust.
fn plain_description(schema: &mut Schema) {
    if let Some(Value::String(text)) = schema.get_mut("description") {
        let joined = text.replace('\n', " ");
        let sentences = joined.split_inclusive(". ").filter(|sentence| !sentence.contains("[`"));
        *text = sentences.collect::<String>().trim_end().into();
    }
}
