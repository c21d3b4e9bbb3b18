//! An option in a diagnostic, and how the command and Python spell it.

use serde::Serialize;

use super::{Diagnostic, Part};
use crate::io::wording::{flag, listed_in_flag, number_text};
use crate::say;

/// Whose spelling of the options a message has.
#[derive(Debug, Clone, Copy)]
pub enum Voice {
    /// Flags, as in `--skip-missing`.
    Command,
    /// Keywords, as in `skip_missing=True`.
    Python,
}

/// An option, with any value that is suggested for it.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Mention {
    /// As the flag spells it, without the dashes in front.
    pub(super) name: &'static str,
    #[serde(flatten)]
    form: Form,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "form", content = "value", rename_all = "lowercase")]
enum Form {
    Bare,
    Key,
    Command,
    Switch,
    Choice(&'static str),
    Text(String),
    Texts(Vec<String>),
    Numbers(Vec<String>),
    Named(Vec<(String, String)>),
}

/// An option by its name alone. Its methods add a value.
pub const fn option(name: &'static str) -> Mention {
    Mention { name, form: Form::Bare }
}

/// An option that takes no value, turned on.
pub const fn switch(name: &'static str) -> Mention {
    Mention { name, form: Form::Switch }
}

/// A rule, which may have come from a file, and so goes by its key there, such as `min_payment`.
pub const fn key(name: &'static str) -> Mention {
    Mention { name, form: Form::Key }
}

/// One of an option's values, such as a class. The page has a label of its own for each.
pub const fn choice(name: &'static str, value: &'static str) -> Mention {
    Mention { name, form: Form::Choice(value) }
}

/// One of papu's commands, which in Python is a function.
pub const fn command(name: &'static str) -> Mention {
    Mention { name, form: Form::Command }
}

impl Mention {
    #[must_use]
    pub fn text(self, value: &str) -> Self {
        Self { form: Form::Text(value.into()), ..self }
    }

    #[must_use]
    pub fn texts(self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { form: Form::Texts(values.into_iter().map(Into::into).collect()), ..self }
    }

    #[must_use]
    pub fn numbers(self, values: &[f64]) -> Self {
        self.figures(values.iter().copied().map(number_text))
    }

    /// Numbers as they are to be typed, such as `80%`, or words that stand for them.
    #[must_use]
    pub fn figures(self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { form: Form::Numbers(values.into_iter().map(Into::into).collect()), ..self }
    }

    /// Names, each with a figure.
    #[must_use]
    pub fn named(
        self,
        pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let pairs = pairs.into_iter().map(|(name, figure)| (name.into(), figure.into()));
        Self { form: Form::Named(pairs.collect()), ..self }
    }

    /// The option without its value.
    #[must_use]
    pub fn bare(&self) -> Self {
        option(self.name)
    }

    /// Several, with a separator between them.
    pub fn joined(all: impl IntoIterator<Item = Self>, separator: &str) -> Diagnostic {
        let each = all.into_iter().map(|one| say!("{}", one));
        each.reduce(|list, next| say!("{}{separator}{}", list, next)).unwrap_or_default()
    }

    /// Several, as they would be typed together.
    pub fn listed(all: Vec<Self>) -> Diagnostic {
        Diagnostic { parts: vec![Part::Options { options: all }], ..Diagnostic::default() }
    }

    /// Whether its value is too long to show, in a message that must fit on a screen.
    pub fn is_long(&self) -> bool {
        const MOST_BYTES: usize = 400;
        self.as_flag().len() > MOST_BYTES
    }

    pub fn worded(&self, voice: Voice) -> String {
        match voice {
            _ if self.is_long() => self.bare().worded(voice),
            Voice::Command => self.as_flag(),
            Voice::Python => self.as_keyword(),
        }
    }

    fn as_flag(&self) -> String {
        let long = format!("--{}", self.name);
        match &self.form {
            Form::Bare | Form::Switch => long,
            Form::Choice(value) => (*value).into(),
            Form::Key => self.name.replace('-', "_"),
            Form::Command => format!("`papu {}`", self.name),
            Form::Text(text) => flag(&long, text),
            Form::Texts(items) | Form::Numbers(items) => flag(&long, &listed_in_flag(items)),
            Form::Named(pairs) => {
                flag(&long, &listed_in_flag(pairs.iter().map(|(name, x)| format!("{name}={x}"))))
            }
        }
    }

    fn as_keyword(&self) -> String {
        let keyword = match self.name {
            "class" => "contract_class".into(),
            name => name.replace('-', "_"),
        };
        // A string in JSON is one in Python.
        let string = |text: &String| serde_json::Value::from(&**text).to_string();
        match &self.form {
            Form::Bare => format!("`{keyword}`"),
            Form::Choice(value) => (*value).into(),
            Form::Key => keyword,
            Form::Command => format!("`papu.{keyword}`"),
            Form::Switch => format!("{keyword}=True"),
            Form::Text(text) => format!("{keyword}={}", string(text)),
            Form::Texts(items) => {
                format!("{keyword}=[{}]", Vec::from_iter(items.iter().map(string)).join(", "))
            }
            Form::Numbers(items) => {
                // Python has no sign for a percentage.
                format!("{keyword}=[{}]", items.join(", ").replace('%', "/100"))
            }
            Form::Named(pairs) => {
                let items = pairs.iter().map(|(name, x)| format!("{}: {x}", string(name)));
                format!("{keyword}={{{}}}", Vec::from_iter(items).join(", "))
            }
        }
    }
}
