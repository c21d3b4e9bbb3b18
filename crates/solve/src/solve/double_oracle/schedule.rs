//! When the mixes of the rounds are worth the exact searches that prove their bounds, and how close
//! those searches must be. Amounts are scaled.

use crate::run::Clock;
use papu_lp::Range;

/// How much each round counts toward the running estimates of the bounds.
const SMOOTHING: f64 = 0.3;
/// Exact searches are at least so many rounds apart.
const LEAST_PAUSE: usize = 6;
/// They are also at least this share of the rounds so far apart.
const PAUSE_SHARE: f64 = 0.6;
/// That share for searches that may close the gap.
const NEAR_PAUSE_SHARE: f64 = 0.15;
/// Once this share of the time left is spent, there may be no later exact search, so one is due.
const LAST_CALL: f64 = 0.55;
/// The game is solved too roughly for estimates that are nearer to each other than this.
const NARROWEST: f64 = 2e-4;
/// Progress is checked after so many rounds, and then each time that their number doubles.
const STALL_ROUNDS: usize = 50;
/// The search has stalled if the estimates are still this share as far apart as at the last check.
const STALLED: f64 = 0.9;
/// The gap may close once the estimates leave this share of it to spare.
const NEAR_SHARE: f64 = 0.25;
/// The upper bound may then exceed its estimate by this share of what is spare.
const SPARE_SHARE: f64 = 0.7;
/// A close upper bound may always exceed its estimate by this share of the [`Due::width`].
const CLOSE_SHARE: f64 = 0.2;
/// The same for a rough one, which is enough while the gap cannot close.
const ROUGH_SHARE: f64 = 0.7;

pub(super) struct Schedule {
    round: usize,
    /// Running estimates of the two bounds.
    estimates: Range,
    /// The round of the last exact searches.
    searched: usize,
    /// The round of the next check of progress, and the estimates' distance at the last.
    milestone: (usize, f64),
    last_call: Clock,
}

/// Exact searches that are due.
pub(super) struct Due {
    /// The gap, or the distance between the estimates if that is wider.
    pub width: f64,
    /// How far above its estimate the upper bound may be.
    pub slack: f64,
    /// Whether there may be no time for others.
    pub is_late: bool,
    /// Whether the rounds have stalled, so that these are the last.
    pub is_stalled: bool,
}

impl Schedule {
    /// From the losses that the first round found against the two mixes.
    pub fn new(estimates: Range, clock: &Clock) -> Self {
        let (milestone, last_call) = ((STALL_ROUNDS, f64::INFINITY), clock.share(LAST_CALL));
        Self { round: 0, estimates, searched: 0, milestone, last_call }
    }

    /// After a round that `found` these losses against the two mixes.
    pub fn after(&mut self, found: Range, gap: f64, clock: &Clock) -> Option<Due> {
        let Range { low, high } = &mut self.estimates;
        *low += SMOOTHING * (found.low - *low);
        *high += SMOOTHING * (found.high - *high);
        let (distance, is_usual) = (*high - *low, found.high <= *high);
        self.round += 1;
        let mut is_stalled = false;
        if self.round >= self.milestone.0 {
            is_stalled = distance > STALLED * self.milestone.1 || distance < NARROWEST;
            self.milestone = (2 * self.round, distance);
        }
        let (width, spare, is_late) = (distance.max(gap), gap - distance, self.last_call.expired());
        let is_near = spare > NEAR_SHARE * gap;
        let pause = self.searched as f64 * if is_near { NEAR_PAUSE_SHARE } else { PAUSE_SHARE };
        let is_time = is_late || self.round >= self.searched + LEAST_PAUSE.max(pause as usize);
        // A lottery that seems worse than usual is not worth the search.
        if !(is_stalled || (is_time && is_usual)) {
            return None;
        }
        self.searched = self.round;
        if is_late {
            self.last_call = clock.share(LAST_CALL);
        }
        let slack = match is_near || is_late || is_stalled {
            true => (SPARE_SHARE * spare).max(CLOSE_SHARE * width),
            false => ROUGH_SHARE * width,
        };
        Some(Due { width, slack, is_late, is_stalled })
    }
}
