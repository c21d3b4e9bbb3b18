//! An error, with the cell or the control at which the page shows it.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::json;

use crate::Error;
use papu_model::io::editing::Place;
use papu_model::io::safe;

#[derive(Debug, Serialize)]
pub struct Fault {
    message: String,
    place: Option<Place>,
    /// The `name` of a control.
    field: Option<String>,
    #[serde(skip)]
    status: StatusCode,
}

pub type Checked<T> = Result<T, Fault>;

impl Fault {
    pub fn refusal(status: StatusCode, message: &str) -> Self {
        Self { message: safe(message).into(), place: None, field: None, status }
    }

    pub fn at_field(error: Error, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..error.into() }
    }

    pub fn at_place(error: Error, place: Option<Place>) -> Self {
        Self { place, ..error.into() }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => Self::refusal(StatusCode::UNPROCESSABLE_ENTITY, &message),
            Error::Failure(message) => Self::refusal(StatusCode::INTERNAL_SERVER_ERROR, &message),
            _ => unreachable!(),
        }
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        let body = json!({ "fault": self }).to_string() + "\n";
        (self.status, [(header::CONTENT_TYPE, "application/json")], body).into_response()
    }
}
