//! The one mix of numbers that is refused: a speck of probability beside a prohibitive cost.
//!
//! A [`Space`](super::Space) scales each outcome by the action most likely to reach it. If no
//! payment tempts that action, a vast one on the outcome can be the best way to buy another action
//! that all but never reaches it. A linear program does not see so faint a slope, and would give
//! wrong bounds.

use super::Instance;
use crate::lp::vector::argmax;
use crate::model::decimal;
use crate::{Error, Problem, Result};

/// The kernel may overlook a slope below this.
const FAINT: f64 = 1e-9;
/// Payments of up to this many times the scale are always safe.
const ORDINARY: f64 = 100.0;

impl<'a> Instance<'a> {
    /// The instance, if it can be trusted all over the problem's cost set.
    pub fn checked(problem: &'a Problem) -> Result<Self> {
        Self::checked_up_to(problem, || problem.costs().kind().extent().1)
    }

    /// The instance, if it can be trusted at costs up to `highest`. Those can take many programs
    /// to find, so they are asked for only if some slope is faint.
    pub fn checked_up_to(problem: &'a Problem, highest: impl FnOnce() -> Vec<f64>) -> Result<Self> {
        let instance = Self::new(problem);
        let (space, actions) = (&instance.space, problem.actions());
        let faint = |slope: f64| 0.0 < slope && slope < FAINT;
        if !(0..actions.len()).flat_map(|a| space.pay(a)).copied().any(faint) {
            return Ok(instance);
        }
        let costs = instance.scaled(&highest());
        for (w, outcome) in problem.outcomes().iter().enumerate() {
            let slopes = (0..actions.len()).map(|a| space.pay(a)[w]);
            let likeliest = argmax(slopes.clone()).unwrap_or(0);
            // Past this, some action is left with more than any reward is worth.
            let useful = slopes.clone().zip(&costs).map(|(slope, cost)| (2.0 + cost) / slope);
            let reach = useful.fold(space.ranges[w].high.min(2.0 + costs[likeliest]), f64::min);
            // What every action gains alike is a flat bonus, which only a cap can put out of reach.
            let shared = if space.cap.is_none() { slopes.clone().fold(1.0, f64::min) } else { 0.0 };
            let hidden = |slope: f64| faint(slope) && (slope - shared) * reach > FAINT;
            if let Some(rare) = slopes.clone().position(hidden).filter(|_| reach > 2.0 + ORDINARY) {
                return Err(Error::Input(format!(
                    "outcome \"{}\" is over a billion times less likely under action \"{}\" than under action \"{}\", whose cost can be prohibitive. The best contract could then pay a fortune on it, which is past the limit of floating point. Remove the prohibitive action, make the tiny probability 0, or set max_payment to {:?} or less",
                    outcome.name,
                    actions[rare].name,
                    actions[likeliest].name,
                    decimal::product(ORDINARY, instance.unit)
                )));
            }
        }
        Ok(instance)
    }
}
