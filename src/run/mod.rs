//! How a run is set up, watched and ended.

mod progress;
mod settings;
mod status;

pub use progress::{Cancel, Progress};
pub use settings::{Method, Settings};
pub use status::Status;
