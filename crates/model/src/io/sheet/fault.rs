//! A value that is missing, as against one that is wrong.

use crate::Error;

/// Why a row gives no value.
pub(in crate::io) enum Fault {
    /// The table has none, which `--skip-missing` allows.
    Missing(Error),
    /// The table has one, but it cannot be used.
    Wrong(Error),
}

pub(in crate::io) type Reading<T> = std::result::Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Wrong(error)
    }
}

impl Fault {
    pub fn error(self) -> Error {
        let (Self::Missing(error) | Self::Wrong(error)) = self;
        error
    }

    /// The error, with what to do about it if the value is missing.
    pub fn advising(self, advice: &str) -> Error {
        match self {
            Self::Missing(error) => Error::Input(format!("{error}; {advice}")),
            Self::Wrong(error) => error,
        }
    }
}
