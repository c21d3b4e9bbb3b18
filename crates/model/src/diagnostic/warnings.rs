//! The warnings that a reader gathers, and that a problem keeps.

use super::{Diagnostic, Piece, Voice};
use crate::say;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Warnings {
    all: Vec<Diagnostic>,
    /// The same in the command's words, for [`Problem::warnings`](crate::Problem::warnings).
    texts: Vec<String>,
}

impl Warnings {
    pub fn push(&mut self, warning: impl Piece) {
        let warning = say!("{}", warning);
        self.texts.push(warning.worded(Voice::Command));
        self.all.push(warning);
    }

    pub fn extend(&mut self, warnings: impl IntoIterator<Item = impl Piece>) {
        warnings.into_iter().for_each(|warning| self.push(warning));
    }

    pub fn remove(&mut self, warning: &Diagnostic) {
        let all = std::mem::take(self).all;
        self.extend(all.into_iter().filter(|own| own != warning));
    }

    pub fn all(&self) -> &[Diagnostic] {
        &self.all
    }

    pub fn texts(&self) -> &[String] {
        &self.texts
    }
}

impl IntoIterator for Warnings {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.all.into_iter()
    }
}
