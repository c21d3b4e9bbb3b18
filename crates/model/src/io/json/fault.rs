//! What is wrong with a JSON tree, and where, in the user's words.

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use crate::Error;
use crate::diagnostic::Diagnostic;
use crate::io::wording::{quoted, suggestion};

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct Fault {
    /// Such as `.actions[2].counts`. It grows at the front as the fault travels up.
    path: String,
    /// The name of the action or outcome that the path leads into.
    name: Option<String>,
    cause: String,
}

impl Fault {
    pub fn under_key(mut self, key: &str) -> Self {
        self.path.insert_str(0, &format!(".{}", quoted(key).trim_matches('"')));
        self
    }

    pub fn under_index(mut self, index: usize, name: Option<String>) -> Self {
        self.path.insert_str(0, &format!("[{index}]"));
        Self { name: self.name.or(name), ..self }
    }
}

impl From<Fault> for Error {
    fn from(Fault { path, name, cause }: Fault) -> Self {
        match (path.trim_start_matches('.'), name) {
            ("", _) => Self::Input(cause),
            (path, None) => Self::Input(cause).at(path),
            (path, Some(name)) => Self::Input(cause).at(format!("{path} ({})", quoted(&name))),
        }
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        Error::from(fault).into()
    }
}

impl de::Error for Fault {
    fn custom<T: Display>(cause: T) -> Self {
        Self { path: String::new(), name: None, cause: cause.to_string() }
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => "null".into(),
            Unexpected::Bool(value) => value.to_string(),
            Unexpected::Float(value) => format!("the number {value}"),
            Unexpected::Str(text) => format!("the text {}", quoted(text)),
            Unexpected::Seq => "a list".into(),
            Unexpected::Map => "an object".into(),
            other => other.to_string(),
        };
        let expected = expected.to_string();
        let expected = match &*expected {
            "f64" => "a number",
            "u64" | "usize" => "a whole number, 0 or more",
            "a sequence" => "a list in [ ]",
            "a boolean" => "true or false",
            text if text == "a string" || text.starts_with("enum") => "text in quotes",
            text if text.starts_with("struct") => "an object in { }",
            text => text,
        };
        Self::custom(format!("expected {expected}, but found {found}"))
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::custom(format!("{} is not known; {}", quoted(name), suggestion(name, known)))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::custom(format!("unknown key {}; {}", quoted(key), suggestion(key, known)))
    }

    fn missing_field(key: &'static str) -> Self {
        Self::custom(format!("the key \"{key}\" is missing"))
    }

    fn duplicate_field(key: &'static str) -> Self {
        Self::custom(format!("the key \"{key}\" appears twice"))
    }
}
