//! Watching and cancelling a run from outside.

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::{Class, Objective};

/// Where a search stands. The figures are for display; only a result's bounds are proved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The class that is being searched. A richer class first searches the classes inside it.
    pub class: Class,
    /// What the bounds are on.
    pub objective: Objective,
    /// The lower bound so far on the best value, in the user's units.
    pub lower: f64,
    /// The upper bound so far. For the regret, it is that of the best contract.
    pub upper: f64,
    /// The time since the run began.
    pub elapsed: Duration,
    /// That class, with its limits on size.
    #[doc(hidden)]
    pub family: papu_model::Family,
}

/// A callback. As a trait it can have `Debug`, which the settings then derive.
pub trait Observe<T>: Fn(&T) + Send + Sync {}

impl<T, F: Fn(&T) + Send + Sync> Observe<T> for F {}

impl<T> fmt::Debug for dyn Observe<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

pub type Observer<T> = Arc<dyn Observe<T>>;

/// A switch that ends a run early with the best result so far. Clones share the switch.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<OnceLock<Instant>>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every run that has this switch. It may be called from any thread.
    pub fn cancel(&self) {
        self.0.get_or_init(Instant::now);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.since().is_some()
    }

    /// When it was first called.
    pub(super) fn since(&self) -> Option<Instant> {
        self.0.get().copied()
    }
}
