//! Passes the bounds of a running search to the user's observer.

use std::sync::Mutex;
use std::time::Duration;

use crate::run::{Clock, Observer};
use crate::{Class, Progress, Settings, Value};

/// The least time between two reports.
const PAUSE: Duration = Duration::from_millis(50);

pub(super) struct Reporter {
    observer: Option<Observer<Progress>>,
    clock: Clock,
    unit: f64,
    state: Mutex<State>,
}

struct State {
    /// Its bounds are on the loss.
    shown: Progress,
    next: Duration,
    /// Whether a solver's own figures hold for the whole problem, and not only for a relaxation.
    global: bool,
}

impl Reporter {
    pub fn new(settings: &Settings, clock: &Clock, unit: f64) -> Self {
        let (class, elapsed) = (settings.class, Duration::ZERO);
        let shown =
            Progress { class, objective: settings.objective, lower: 0.0, upper: 0.0, elapsed };
        let state = Mutex::new(State { shown, next: elapsed, global: false });
        Self { observer: settings.observer.clone(), clock: clock.clone(), unit, state }
    }

    /// A reporter that tells nobody.
    pub fn silent(&self) -> Self {
        Self::new(&Settings::default(), &self.clock, self.unit)
    }

    /// Sets the proved bounds, in the user's units, and whether solvers may improve on them.
    pub fn set(&self, class: Class, lower: f64, upper: f64, global: bool) {
        self.update(|state| {
            (state.shown, state.global) = (Progress { class, lower, upper, ..state.shown }, global);
        });
    }

    /// Takes a solver's scaled bounds.
    pub fn tell(&self, lower: f64, upper: f64) {
        self.update(|State { shown, global, .. }| {
            if *global {
                shown.upper = shown.upper.min(upper * self.unit).max(shown.lower);
                shown.lower = shown.lower.max(lower * self.unit).min(shown.upper);
            }
        });
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let Some(observer) = &self.observer else { return };
        let Ok(mut state) = self.state.lock() else { return };
        change(&mut state);
        let elapsed = self.clock.elapsed();
        if elapsed >= state.next && state.shown.upper.is_finite() {
            state.next = elapsed + PAUSE;
            let Progress { objective, lower, upper, .. } = state.shown;
            let Value { lower, upper } = Value::of_loss(objective, lower, upper);
            observer(&Progress { elapsed, lower, upper, ..state.shown });
        }
    }
}
