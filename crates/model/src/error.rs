//! The public error type. Within papu, `diagnostic` has the same faults as data.

/// Why papu could not give a result. The message is a full sentence for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the settings are wrong. The message names the place and the cause.
    #[error("{0}")]
    Input(String),
    /// papu failed on valid input.
    #[error("{0}")]
    Failure(String),
}

/// A result whose error is papu's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Puts a place, such as a file name, in front of the message.
    #[must_use]
    pub fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(cause) => Self::Input(format!("{place}: {cause}")),
            Self::Failure(cause) => Self::Failure(format!("{place}: {cause}")),
        }
    }
}
