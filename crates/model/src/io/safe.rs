//! Users' text, without anything that a terminal or a browser would obey.

use std::borrow::Cow;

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
    // Most of a long result is plain ASCII, which needs no decoding.
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
        return text.into();
    }
    spell_out(text, |c| c != '\n' && is_obeyed(c))
}
