//! Names and phrases.

use papu_model::io::safe;

/// A longer name loses its middle. Names that are alike tend to differ at one end.
pub const LONGEST_NAME: usize = 72;

/// Safe text of at most `longest` characters.
pub fn within(text: &str, longest: usize) -> String {
    let all = Vec::from_iter(safe(text).chars());
    if all.len() <= longest {
        return all.into_iter().collect();
    }
    let kept = longest / 2 - 1;
    all[..kept].iter().chain(&['…']).chain(&all[all.len() - kept..]).collect()
}

/// A name within a sentence.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", within(text, LONGEST_NAME))
}

/// Such as `a, b and c`.
pub fn joined(parts: Vec<String>) -> String {
    listed(parts, "and")
}

/// Such as `a, b or c`.
pub fn either(parts: Vec<String>) -> String {
    listed(parts, "or")
}

fn listed(mut parts: Vec<String>, word: &str) -> String {
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{} {word} {last}", parts.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// Text that begins with a capital.
pub fn capitalized(text: &str) -> String {
    let mut rest = text.chars();
    let first: String = rest.next().into_iter().flat_map(char::to_uppercase).collect();
    first + rest.as_str()
}

/// One of the library's notes, with a capital and a full stop.
pub fn sentence(note: &str) -> String {
    capitalized(note.trim_end_matches('.')) + "."
}

/// Says that a table has only some of its `things`, and names the `source` of the rest.
pub fn shortened(shown: usize, all: usize, things: &str, source: Option<&str>) -> Option<String> {
    let rest = source.map(|source| format!("; {source} has them all")).unwrap_or_default();
    (shown < all).then(|| format!("Shown: {shown} of the {all} {things}{rest}."))
}
