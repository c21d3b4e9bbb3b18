//! How a run is set up, watched and ended.

mod assure;
mod clock;
mod gap;
mod progress;
mod settings;
mod stage;
mod status;
mod threads;

pub use assure::Assure;
pub use clock::Clock;
pub use gap::Gap;
pub use progress::{Cancel, Observer, Progress};
pub use settings::{Method, Settings};
pub(crate) use settings::{check_counts, check_objective, check_provable, named, single_classes};
pub use stage::{Engine, Probe, Stage};
pub use status::Status;
pub use threads::{map_each, with_threads};
