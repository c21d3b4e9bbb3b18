//! When a run must end.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Cancel, Settings, Status};
use papu_lp::Halt;

/// How long certifying the best contract may go on after the search has been stopped.
const GRACE: Duration = Duration::from_millis(350);

/// A deadline and a cancel switch.
#[derive(Debug, Clone)]
pub struct Clock {
    start: Instant,
    limit: Duration,
    grace: Duration,
    cancel: Cancel,
    /// When the switch was first seen to be on.
    cancelled_at: Arc<OnceLock<Duration>>,
}

impl Clock {
    pub fn start(settings: &Settings) -> Self {
        Self {
            start: Instant::now(),
            limit: settings.time_limit,
            grace: Duration::ZERO,
            cancel: settings.cancel.clone(),
            cancelled_at: Arc::default(),
        }
    }

    /// A clock that never expires.
    pub fn endless() -> Self {
        Self::start(&Settings::default().with_time_limit(Duration::MAX))
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn expired(&self) -> bool {
        let now = self.elapsed();
        let mut end = self.limit;
        if self.cancel.is_cancelled() {
            end = end.min(*self.cancelled_at.get_or_init(|| now));
        }
        now >= end.saturating_add(self.grace)
    }

    /// A clock that runs a moment longer than this one, to certify what was found.
    pub fn with_grace(&self) -> Self {
        Self { grace: self.grace + GRACE, ..self.clone() }
    }

    /// A clock that runs for this long from now, even after a cancel.
    pub fn for_another(&self, time: Duration) -> Self {
        let (limit, grace) = (self.elapsed() + time, Duration::ZERO);
        Self { limit, grace, cancel: Cancel::default(), ..self.clone() }
    }

    /// A clock that has the given share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        let now = self.elapsed().min(self.limit);
        let left = (self.limit - now).min(Duration::from_secs(1 << 40));
        Self { limit: now + left.mul_f64(share.min(1.0)).min(left), ..self.clone() }
    }

    /// The time until the limit.
    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.elapsed())
    }

    pub fn halt(&self) -> Halt {
        let clock = self.clone();
        Arc::new(move || clock.expired())
    }

    /// Why a search that did not close its gap ended.
    pub fn status(&self) -> Status {
        if self.cancel.is_cancelled() {
            Status::Interrupted
        } else if self.expired() {
            Status::TimeLimit
        } else {
            Status::Approximate
        }
    }
}
