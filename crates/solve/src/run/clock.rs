//! When a run must end.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Cancel, Probe, Settings, Status};
use papu_lp::Halt;

/// How long bounding the best contract may go on after the search has been stopped.
const GRACE: Duration = Duration::from_millis(200);
/// A step that must follow such a one has this much longer.
const FURTHER_GRACE: Duration = Duration::from_millis(75);
/// Every clock has expired this long after a shared deadline, or after Ctrl-C.
const OVERTIME: Duration = Duration::from_millis(500);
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
    /// The time at which it expires, whatever grace or further time it is given.
    last: Duration,
    cancel: Cancel,
    /// Whether it goes on after a cancel, for the overtime.
    outlasts_cancel: bool,
    /// On a clock that counts work, when the switch was first seen to be on.
    cancelled_at: Arc<OnceLock<Duration>>,
}

impl Clock {
    pub fn start(settings: &Settings) -> Self {
        let (now, Probe { counts_work, deadline, .. }) = (Instant::now(), &settings.probe);
        let until = |more: Duration| {
            let end = deadline.filter(|_| !counts_work).and_then(|end| end.checked_add(more));
            end.map_or(Duration::MAX, |end| end.saturating_duration_since(now))
        };
        Self {
            source: if *counts_work { Source::Work(Arc::default()) } else { Source::Wall(now) },
            limit: settings.time_limit.min(until(Duration::ZERO)),
            last: until(OVERTIME.saturating_add(settings.certifying_time())),
            outlasts_cancel: false,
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
        let since_cancel = self.cancel.since().map(|cancel| match self.source {
            Source::Wall(_) => cancel.elapsed(),
            Source::Work(_) => now.saturating_sub(*self.cancelled_at.get_or_init(|| now)),
        });
        let allowed = if self.outlasts_cancel { OVERTIME } else { self.grace.min(OVERTIME) };
        now >= self.limit.saturating_add(self.grace).min(self.last)
            || since_cancel.is_some_and(|time| time >= allowed)
    }

    /// A clock that runs a moment longer than this one, to bound what was found.
    pub fn with_grace(&self) -> Self {
        let more = if self.grace.is_zero() { GRACE } else { FURTHER_GRACE };
        Self { grace: self.grace + more, ..self.clone() }
    }

    /// A clock that runs for this long from now, even after a cancel, but not past the overtime.
    pub fn for_another(&self, time: Duration) -> Self {
        let (limit, grace) = (self.elapsed() + time, Duration::ZERO);
        Self { limit, grace, outlasts_cancel: true, ..self.clone() }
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
        if self.cancel.is_cancelled() && !self.outlasts_cancel {
            Status::Interrupted
        } else if self.expired() {
            Status::TimeLimit
        } else {
            Status::Approximate
        }
    }
}
