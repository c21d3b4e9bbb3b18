//! Standard output and standard error. Nothing that a terminal would obey gets through.

use std::borrow::Cow;
use std::io::{self, ErrorKind, Write};

use crate::{Error, Result};

/// Control characters, line separators, and the marks that change the direction of text.
fn is_obeyed(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells characters out as JSON does, so that JSON keeps its meaning.
fn spell_out(text: &str, chosen: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&chosen) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match chosen(c) {
            true => shown += &format!("\\u{:04x}", u32::from(c)),
            false => shown.push(c),
        }
    }
    shown.into()
}

/// Text that is safe to show within one line.
pub fn safe(text: &str) -> Cow<'_, str> {
    spell_out(text, is_obeyed)
}

/// Text that is safe to show, with its line breaks.
pub fn safe_lines(text: &str) -> Cow<'_, str> {
    spell_out(text, |c| c != '\n' && is_obeyed(c))
}

/// Writes to standard output. A reader that has gone away is not an error.
pub fn print(text: &str) -> Result<()> {
    print_verbatim(safe_lines(text).as_bytes())
}

/// As [`print`], for text that holds nothing of the user's.
pub fn print_verbatim(bytes: &[u8]) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Input(format!("standard output cannot be written: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

/// Writes one line to standard error.
pub fn tell(line: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = io::stderr().write_all(format!("{}\n", safe(line)).as_bytes());
}

/// Writes each warning to standard error.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}

/// The system's message, without its number.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}
