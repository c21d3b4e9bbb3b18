//! Tables that a person is still working on, for `papu ui`: a foreign one whose columns are being
//! picked, a problem whose cells are being edited, and the log of a period. The usual readers read
//! them all.

mod choices;
mod guess;
mod joining;
mod parsed;
mod period;
mod picked;
mod preview;
mod source;
pub mod typed;
mod uncertainty;
mod worksheet;

pub use super::costs::known_costs;
pub use choices::Choices;
pub use joining::PriceList;
pub use period::{Counted, LogChoices};
pub use preview::{Preview, Previewed};
pub use source::{File, Source};
pub use uncertainty::{ends, widened};
pub use worksheet::{Worksheet, percentage};
