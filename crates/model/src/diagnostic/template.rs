//! The macros that write a [`Diagnostic`] from a format string.

use std::cell::RefCell;
use std::fmt;

use super::{Diagnostic, Kind, Mention, Part};

/// As `format!`, but gives a [`Diagnostic`]. An argument after the string may be a [`Mention`] or
/// another diagnostic, whose kind and place carry over.
#[doc(hidden)]
#[macro_export]
macro_rules! say {
    ($template:literal $(, $piece:expr)* $(,)?) => {{
        let draft = $crate::diagnostic::Draft::default();
        let said = draft.write(format_args!($template $(, draft.slot(&$piece))*));
        said
    }};
}

/// Returns what [`say!`] makes of the message as an error, unless the condition holds.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    ($holds:expr, $($message:tt)+) => {{
        let holds: bool = $holds;
        if !holds {
            return Err($crate::say!($($message)+).into());
        }
    }};
}

/// What can fill a `{}`. Diagnostics and mentions have no `Display`, so that none becomes plain
/// text by mistake.
pub trait Piece {
    fn put(&self, draft: &Draft, words: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<T: fmt::Display + ?Sized> Piece for T {
    fn put(&self, _: &Draft, words: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fmt(words)
    }
}

impl Piece for Mention {
    fn put(&self, draft: &Draft, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        draft.0.borrow_mut().parts.push(Part::Options { options: vec![self.clone()] });
        Ok(())
    }
}

impl Piece for Diagnostic {
    fn put(&self, draft: &Draft, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut whole = draft.0.borrow_mut();
        whole.parts.extend_from_slice(&self.parts);
        if self.kind != Kind::default() {
            whole.kind = self.kind;
        }
        Ok(())
    }
}

/// A diagnostic while it is written. The format string's words and its pieces arrive in turn.
#[derive(Default)]
pub struct Draft(RefCell<Diagnostic>);

struct Slot<'a, T: ?Sized>(&'a Draft, &'a T);

impl Draft {
    pub fn slot<'a>(&'a self, piece: &'a (impl Piece + ?Sized)) -> impl fmt::Display + 'a {
        Slot(self, piece)
    }

    pub fn write(&self, template: fmt::Arguments<'_>) -> Diagnostic {
        // Writing to memory does not fail.
        let _ = fmt::write(&mut &*self, template);
        self.0.take()
    }
}

impl<T: Piece + ?Sized> fmt::Display for Slot<'_, T> {
    fn fmt(&self, words: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.put(self.0, words)
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, words: &str) -> fmt::Result {
        let parts = &mut self.0.borrow_mut().parts;
        match parts.last_mut() {
            Some(Part::Words(last)) => last.push_str(words),
            _ => parts.extend((!words.is_empty()).then(|| Part::Words(words.into()))),
        }
        Ok(())
    }
}
