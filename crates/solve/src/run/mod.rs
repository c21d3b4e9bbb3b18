//! How a run is set up, watched and ended.

mod clock;
mod gap;
mod progress;
mod settings;
mod stage;
mod status;
mod threads;

pub use progress::{Cancel, Progress};
pub use settings::{Method, Settings};
pub(crate) use settings::{check_counts, check_objective};
pub use stage::{Engine, Probe, Stage};
pub use status::Status;
pub use {clock::Clock, gap::Gap, progress::Observer, threads::map_each, threads::with_threads};
