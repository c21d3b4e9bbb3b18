//! Names and phrases.

use super::safe;
use crate::Status;

/// A longer name loses its middle. Names that are alike tend to differ at one end.
const LONGEST_NAME: usize = 72;

/// A user's name for something, safe to show.
pub fn name(text: &str) -> String {
    within(text, LONGEST_NAME)
}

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
    format!("\"{}\"", name(text))
}

/// One of the library's notes, with a capital and a full stop.
pub fn sentence(note: &str) -> String {
    let mut rest = note.trim_end_matches('.').chars();
    let first: String = rest.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{first}{}.", rest.as_str())
}

/// How a search ended, for a table.
pub fn status(status: Status) -> &'static str {
    match status {
        Status::Optimal => "proved",
        Status::TimeLimit => "out of time",
        Status::Interrupted => "interrupted",
        Status::Approximate => "not proved",
    }
}
