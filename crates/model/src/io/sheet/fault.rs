//! A value that is missing, as against one that is wrong.

use crate::diagnostic::{Diagnostic, Piece};

/// Why a row gives no value.
pub(in crate::io) enum Fault {
    /// The table has none, which `--skip-missing` allows.
    Missing(Diagnostic),
    /// The table has one, but it cannot be used.
    Wrong(Diagnostic),
}

pub(in crate::io) type Reading<T> = std::result::Result<T, Fault>;

impl<E: Into<Diagnostic>> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Wrong(error.into())
    }
}

impl Fault {
    pub fn error(self) -> Diagnostic {
        let (Self::Missing(error) | Self::Wrong(error)) = self;
        error
    }

    /// The error, with what to do about it if the value is missing.
    pub fn advising(self, advice: impl Piece) -> Diagnostic {
        match self {
            Self::Missing(error) => error.advise(advice),
            Self::Wrong(error) => error,
        }
    }
}
