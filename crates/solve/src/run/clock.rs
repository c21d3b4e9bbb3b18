//! When a run must end.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Cancel, Settings, Status};
use papu_lp::Halt;

/// How long bounding the best contract may go on after the search has been stopped.
const GRACE: Duration = Duration::from_millis(350);
/// On a clock that counts work, each look at it takes this long. The true time between two looks is
/// from a microsecond to a millisecond.
const LOOK: Duration = Duration::from_micros(100);

/// Where a clock gets the time from.
#[derive(Debug, Clone)]
enum Source {
    Wall(Instant),
    /// How often the clock was asked whether it has expired. Every loop asks, so on one thread this
    /// measures work, and is the same on every machine.
    Work(Arc<AtomicU32>),
}

/// A deadline and a cancel switch.
#[derive(Debug, Clone)]
pub struct Clock {
    source: Source,
    limit: Duration,
    grace: Duration,
    cancel: Cancel,
    /// When the switch was first seen to be on.
    cancelled_at: Arc<OnceLock<Duration>>,
}

impl Clock {
    pub fn start(settings: &Settings) -> Self {
        Self {
            source: match settings.probe.counts_work {
                true => Source::Work(Arc::default()),
                false => Source::Wall(Instant::now()),
            },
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
        match &self.source {
            Source::Wall(start) => start.elapsed(),
            Source::Work(looks) => LOOK * looks.load(Relaxed),
        }
    }

    pub fn expired(&self) -> bool {
        if let Source::Work(looks) = &self.source {
            looks.fetch_add(1, Relaxed);
        }
        let now = self.elapsed();
        let mut end = self.limit;
        if self.cancel.is_cancelled() {
            end = end.min(*self.cancelled_at.get_or_init(|| now));
        }
        now >= end.saturating_add(self.grace)
    }

    /// A clock that runs a moment longer than this one, to bound what was found.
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
