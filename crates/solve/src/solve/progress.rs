//! Passes the bounds of a running search to the user's observer.

use std::sync::Mutex;
use std::time::Duration;

use crate::run::{Clock, Observer};
use crate::{Progress, Settings, Value};
use papu_model::Family;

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
    /// The family that they are for, once there are any.
    family: Option<Family>,
    next: Duration,
    /// Whether a solver's own figures hold for the whole problem, and not only for a relaxation.
    global: bool,
}

impl State {
    /// The bounds that are shown only ever close.
    fn narrow(&mut self, lower: f64, upper: f64) {
        let shown = &mut self.shown;
        shown.upper = shown.upper.min(upper).max(shown.lower);
        shown.lower = shown.lower.max(lower).min(shown.upper);
    }
}

impl Reporter {
    pub fn new(settings: &Settings, clock: &Clock, unit: f64) -> Self {
        let (class, elapsed) = (settings.class, Duration::ZERO);
        let shown = Progress {
            class,
            family: settings.family(),
            objective: settings.objective,
            lower: 0.0,
            upper: f64::INFINITY,
            elapsed,
        };
        let state = Mutex::new(State { shown, family: None, next: elapsed, global: false });
        Self { observer: settings.observer.clone(), clock: clock.clone(), unit, state }
    }

    /// A reporter that tells nobody.
    pub fn silent(&self) -> Self {
        Self::new(&Settings::default(), &self.clock, self.unit)
    }

    /// Takes a family's bounds, in the user's units, and whether solvers may improve on them.
    pub fn set(&self, family: Family, lower: f64, upper: f64, global: bool) {
        self.update(|state| {
            if state.family.replace(family) != Some(family) {
                state.shown = Progress { class: family.class, family, lower, upper, ..state.shown };
            }
            state.narrow(lower, upper);
            state.global = global;
        });
    }

    /// Takes a solver's scaled bounds.
    pub fn tell(&self, lower: f64, upper: f64) {
        self.update(|state| {
            if state.global {
                state.narrow(lower * self.unit, upper * self.unit);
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
