//! Errors and warnings as data: a kind, a place, and a sentence whose options are not yet worded.
//!
//! [`say!`](crate::say) makes one as `format!` makes a string, and keeps what its arguments hold:
//!
//! ```
//! use papu_model::{diagnostic::{Voice, option}, say};
//!
//! let fault = say!("there is no cost column").advise(say!("try {}", option("cost").text("fee")));
//! assert_eq!(fault.worded(Voice::Command), "there is no cost column; try --cost fee");
//! assert_eq!(fault.worded(Voice::Python), "there is no cost column; try cost=\"fee\"");
//! ```
//!
//! The public functions turn it into an [`Error`], in the command's words. The page gets its parts.

mod mention;
mod template;
mod warnings;

pub use mention::{Mention, Voice, choice, command, key, option, switch};
use serde::Serialize;
pub use template::{Draft, Piece};
pub use warnings::Warnings;

use crate::{Error, say};

pub type Result<T> = std::result::Result<T, Diagnostic>;

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Diagnostic {
    pub kind: Kind,
    parts: Vec<Part>,
}

/// What a diagnostic is about, as finely as some caller needs to know.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Anything else about the input or the settings.
    #[default]
    Input,
    /// papu failed on valid input.
    Failure,
    /// A cell's text is not a number.
    NotANumber,
    /// JSON has too many parts, so that no other reading of it is worth trying.
    PastLimit,
    /// Two rows of a problem name the same action.
    RepeatedAction,
    /// The warning that the cost set is one point.
    KnownCosts,
    /// The warning that some rewards only stand in for the user's own.
    ExampleRewards,
    /// The warning that some columns were not read.
    IgnoredColumns,
    /// The warning that some rows or trials were not read.
    LeftOut,
    /// The warning that a period of the history is not used.
    PeriodLeftOut,
}

/// A cell, a row or a column of a table.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Place {
    /// From 1, as messages count rows.
    pub row: Option<u64>,
    /// From 0.
    pub column: Option<u32>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
enum Part {
    Words(String),
    /// One or more, as they would be typed together.
    Options {
        options: Vec<Mention>,
    },
    /// `words` name the place, and are left out where it is shown instead.
    Place {
        place: Place,
        words: String,
    },
    /// A way to mend the fault, which is left out where its options are not to be had.
    Advice {
        joint: &'static str,
        parts: Vec<Part>,
    },
}

impl Diagnostic {
    #[must_use]
    pub fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Puts a file's name, an option or the like in front.
    #[must_use]
    pub fn at(self, source: impl Piece) -> Self {
        say!("{}: {}", source, self)
    }

    /// Puts a place in a table in front, with any `words` that name it, such as `row 4: `.
    #[must_use]
    pub fn placed(mut self, row: Option<u64>, column: Option<u32>, words: &str) -> Self {
        self.parts.insert(0, Part::Place { place: Place { row, column }, words: words.into() });
        self
    }

    /// Adds a way to mend the fault, after a semicolon.
    #[must_use]
    pub fn advise(self, advice: impl Piece) -> Self {
        self.advise_after("; ", advice)
    }

    /// As [`advise`](Self::advise), after `", or "`, `", and "` or `". "`. Empty advice is none.
    #[must_use]
    pub fn advise_after(mut self, joint: &'static str, advice: impl Piece) -> Self {
        let parts = say!("{}", advice).parts;
        self.parts.extend((!parts.is_empty()).then_some(Part::Advice { joint, parts }));
        self
    }

    #[must_use]
    pub fn without_advice(mut self) -> Self {
        self.parts.retain(|part| !matches!(part, Part::Advice { .. }));
        self
    }

    /// For a message about a second input, which has an option of its own in the place of `old`.
    #[must_use]
    pub fn with_option_renamed(mut self, old: &str, new: &'static str) -> Self {
        self.parts.iter_mut().for_each(|part| part.rename(old, new));
        self
    }

    pub fn place(&self) -> Option<Place> {
        self.parts.iter().find_map(|part| match part {
            Part::Place { place, .. } => Some(*place),
            _ => None,
        })
    }

    /// Whether it offers this option with this value.
    pub fn offers(&self, wanted: &Mention) -> bool {
        self.parts.iter().any(|part| part.offers(wanted))
    }

    pub fn worded(&self, voice: Voice) -> String {
        let mut text = String::new();
        self.parts.iter().for_each(|part| part.write(&mut text, voice));
        text
    }

    /// As the public error, in this voice.
    pub fn error(&self, voice: Voice) -> Error {
        match self.kind {
            Kind::Failure => Error::Failure(self.worded(voice)),
            _ => Error::Input(self.worded(voice)),
        }
    }
}

impl Part {
    fn rename(&mut self, old: &str, new: &'static str) {
        match self {
            Self::Options { options } => {
                options.iter_mut().filter(|own| own.name == old).for_each(|own| own.name = new);
            }
            Self::Advice { parts, .. } => parts.iter_mut().for_each(|part| part.rename(old, new)),
            _ => {}
        }
    }

    fn offers(&self, wanted: &Mention) -> bool {
        match self {
            Self::Options { options } => {
                let flag = wanted.worded(Voice::Command);
                options.iter().any(|own| own.worded(Voice::Command) == flag)
            }
            Self::Advice { parts, .. } => parts.iter().any(|part| part.offers(wanted)),
            _ => false,
        }
    }

    fn write(&self, text: &mut String, voice: Voice) {
        match self {
            Self::Words(words) | Self::Place { words, .. } => text.push_str(words),
            Self::Options { options } => {
                let each = Vec::from_iter(options.iter().map(|option| option.worded(voice)));
                text.push_str(&each.join(if matches!(voice, Voice::Python) { ", " } else { " " }));
            }
            Self::Advice { joint, parts } => {
                // A question mark stands in for the full stop.
                text.push_str(if *joint == ". " && text.ends_with('?') { " " } else { joint });
                parts.iter().for_each(|part| part.write(text, voice));
            }
        }
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        let kind = if matches!(error, Error::Input(_)) { Kind::Input } else { Kind::Failure };
        say!("{error}").of_kind(kind)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        diagnostic.error(Voice::Command)
    }
}
