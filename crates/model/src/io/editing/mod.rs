//! Tables that a person is still working on, for `papu ui`: a foreign one whose columns are being
//! picked, and a problem whose cells are being edited. The usual readers read both.

mod choices;
mod guess;
mod preview;
mod source;
mod uncertainty;
mod worksheet;

pub use choices::Choices;
pub use preview::{Preview, Previewed};
pub use source::Source;
pub use uncertainty::widened;
pub use worksheet::Worksheet;
