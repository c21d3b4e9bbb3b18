//! Errors and warnings as the page gets them. An error has the cell or the control that shows it.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Error;
use papu_model::diagnostic::{Diagnostic, Kind, Place, Voice};
use papu_model::io::safe;
use papu_model::say;

#[derive(Debug, Serialize)]
pub struct Fault {
    #[serde(flatten)]
    said: Value,
    place: Option<Place>,
    /// The `name` of a control.
    field: Option<String>,
    #[serde(skip)]
    status: StatusCode,
}

pub type Checked<T> = Result<T, Fault>;

/// Warnings in the command's words, and the same as data.
#[derive(Serialize)]
pub struct Warned {
    warnings: Vec<Value>,
    diagnostics: Vec<Value>,
}

impl Warned {
    /// Without those that the page's controls can make untrue.
    pub fn of_file(warnings: &[Diagnostic]) -> Self {
        let may_pass = [Kind::KnownCosts, Kind::ExampleRewards, Kind::PeriodLeftOut];
        Self::of(warnings.iter().filter(|one| !may_pass.contains(&one.kind)))
    }

    pub fn of<'a>(warnings: impl IntoIterator<Item = &'a Diagnostic>) -> Self {
        let diagnostics = Vec::from_iter(warnings.into_iter().map(said));
        Self {
            warnings: diagnostics.iter().map(|one| one["message"].clone()).collect(),
            diagnostics,
        }
    }
}

/// Its `kind`, its `parts`, and its `message` in the command's words.
fn said(diagnostic: &Diagnostic) -> Value {
    let mut said = json!(diagnostic);
    said["message"] = diagnostic.worded(Voice::Command).into();
    make_safe(&mut said);
    said
}

fn make_safe(value: &mut Value) {
    match value {
        Value::String(text) => *text = safe(text).into(),
        Value::Array(items) => items.iter_mut().for_each(make_safe),
        Value::Object(fields) => fields.values_mut().for_each(make_safe),
        _ => {}
    }
}

impl Fault {
    pub fn refusal(status: StatusCode, message: &str) -> Self {
        Self { status, ..say!("{message}").into() }
    }

    pub fn at_field(error: impl Into<Self>, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..error.into() }
    }

    pub fn without_place(self) -> Self {
        Self { place: None, ..self }
    }
}

impl From<Diagnostic> for Fault {
    fn from(fault: Diagnostic) -> Self {
        let status = match fault.kind {
            Kind::Failure => StatusCode::INTERNAL_SERVER_ERROR,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self { said: said(&fault), place: fault.place(), field: None, status }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Diagnostic::from(error).into()
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        let body = json!({ "fault": self }).to_string() + "\n";
        (self.status, [(header::CONTENT_TYPE, "application/json")], body).into_response()
    }
}
