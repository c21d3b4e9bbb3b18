//! What the page of `papu ui` shows, as pieces of HTML: the report's own sections, the verdict on a
//! contract that the user typed, a search's bounds, and what comes after signing.

mod after_signing;
mod answer;
mod controls;
mod progress;
mod verdict;

pub use after_signing::{Shown, pilot, review};
pub use answer::{Answer, Asked};
pub use controls::{classes, examples, objectives, ranked, understood};
pub use progress::History;
use serde::Serialize;
pub use verdict::{Tried, Verdict};

use crate::present::objective;
pub use crate::present::render::html::adaptive_block_style as style;
use crate::present::style::Style;
use crate::{Sampling, Value};

/// How a contract does by the objective, as a title and a figure for a table.
#[derive(Serialize)]
struct Score(String, String);

impl Score {
    fn new(style: &Style, value: Value, sampling: Option<Sampling>) -> Self {
        let (words, figure) = (style.words(), style.figure(value, sampling));
        let at = |figure: Sampling| objective::at_confidence(words.axis, figure.confidence);
        Self(sampling.map_or(words.axis.into(), at), objective::reaching(style, figure))
    }
}
