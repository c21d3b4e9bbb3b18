//! How near the two bounds must come.

use super::Settings;
use crate::{Class, Objective, Problem};
use papu_model::tolerance::{DECIMAL_NOISE, FINEST_GAP};
use papu_model::{LEAST_RATIO, decimal};

/// The default gap on a finite set, as a share of the scale and as a share of the loss.
const FINITE: (f64, f64) = (1e-6, 1e-4);
/// The same on a continuous set.
const CONTINUOUS: (f64, f64) = (1e-4, 1e-3);
/// The same for lotteries on a continuous set.
const CONTINUOUS_LOTTERY: (f64, f64) = (1e-2, 5e-2);
/// The same on any set, if a profit must be assured.
const ASSURED: (f64, f64) = (1e-2, 1e-2);
/// However large the rewards are, the least gap is within this share of the most that work can add.
const SURPLUS_SHARE: f64 = 1e-4;

/// The gap as a function of the best loss so far. Amounts are in the user's units.
#[derive(Debug, Clone, Copy)]
pub struct Gap {
    widest: f64,
    share: f64,
    narrowest: f64,
    /// Every loss above this is the same.
    worst: f64,
}

impl Gap {
    /// The gap that was `given`, or else the default for a class on a set that is `finite` or not.
    pub fn new(
        given: Option<f64>,
        objective: Objective,
        problem: &Problem,
        class: Class,
        finite: bool,
    ) -> Self {
        let shares = match (finite, class.is_randomized()) {
            (true, _) => FINITE,
            (false, false) => CONTINUOUS,
            (false, true) => CONTINUOUS_LOTTERY,
        };
        Self::with_default(shares, given, objective, problem)
    }

    /// The gap of these settings for a class.
    pub fn of(settings: &Settings, problem: &Problem, class: Class, finite: bool) -> Self {
        match settings.assure {
            Some(_) => Self::with_default(ASSURED, settings.gap, settings.objective, problem),
            None => Self::new(settings.gap, settings.objective, problem, class, finite),
        }
    }

    fn with_default(
        (of_scale, share): (f64, f64),
        given: Option<f64>,
        objective: Objective,
        problem: &Problem,
    ) -> Self {
        let is_ratio = objective == Objective::Ratio;
        let scale = || if is_ratio { 1.0 } else { problem.scale() };
        let narrowest = || if is_ratio { FINEST_GAP } else { Self::narrowest_default(problem) };
        Self {
            widest: given.unwrap_or_else(|| decimal::product(of_scale, scale())),
            share,
            narrowest: given.unwrap_or_else(narrowest),
            worst: if is_ratio { -LEAST_RATIO } else { f64::INFINITY },
        }
    }

    /// No default gap on an amount is below this.
    pub fn narrowest_default(problem: &Problem) -> f64 {
        let (size, surplus) = (problem.expected_size(), problem.most_surplus());
        let finest = FINEST_GAP * size.max(problem.expected_floor());
        if surplus > DECIMAL_NOISE * size { finest.min(SURPLUS_SHARE * surplus) } else { finest }
    }

    /// The gap once a contract with this loss has been found.
    pub fn at(self, loss: f64) -> f64 {
        (self.share * loss.abs()).min(self.widest).max(self.narrowest)
    }

    /// Whether two bounds are within the gap.
    pub fn is_closed(self, lower: f64, upper: f64) -> bool {
        lower > self.worst || upper - lower <= self.at(upper)
    }

    /// This gap times a factor.
    pub fn times(self, factor: f64) -> Self {
        let Self { widest, share, narrowest, .. } = self;
        Self {
            widest: factor * widest,
            share: factor * share,
            narrowest: factor * narrowest,
            ..self
        }
    }
}
