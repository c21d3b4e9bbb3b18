//! What every kind of cost set provides, and the helpers that the kinds share.

use super::region::Region;
use crate::{Action, Result, decimal, limits, require};

/// A set as the evaluator sees it.
pub enum Shape<'a> {
    Listed(&'a [Vec<f64>]),
    Convex(Region),
}

/// What every kind of set can do. All but `check` may assume that the set is valid.
pub trait Kind {
    fn check(&self, actions: &[Action]) -> Result<()>;
    fn shape(&self) -> Shape<'_>;
    /// The central guess.
    fn center(&self) -> Vec<f64>;
    /// The least and the greatest cost of each action, or wider bounds.
    fn extent(&self) -> (Vec<f64>, Vec<f64>);
    /// Bounds on the least costs that take no program.
    fn floors(&self) -> Vec<f64> {
        self.extent().0
    }
    /// Whether the set may shrink to these costs, which are within its extent.
    fn admits_center(&self, _costs: &[f64]) -> bool {
        true
    }
    /// The set `delta × costs + (1 − delta) × center`.
    fn shrunk(&self, delta: f64, center: &[f64]) -> Self
    where
        Self: Sized;
    /// At least the number of vectors in the cover.
    fn cover_size(&self, epsilon: f64) -> f64;
    /// Vectors of the set such that every other is within `epsilon` of one in each cost.
    fn cover(&self, epsilon: f64) -> Vec<Vec<f64>>;
}

/// Checks a list of one number per action, none negative. `what` names one such number.
pub fn check_per_action(values: &[f64], actions: &[Action], what: &str) -> Result<()> {
    require!(
        values.len() == actions.len(),
        "there are {} {what}s, but {} actions",
        values.len(),
        actions.len()
    );
    values.iter().zip(actions).try_for_each(|(&value, action)| {
        limits::check_not_negative(value, || format!("the {what} of action \"{}\"", action.name))
    })
}

/// The point a share `delta` of the way from `from` to `to`, as a short decimal.
pub(super) fn between(from: f64, to: f64, delta: f64) -> f64 {
    if delta == 1.0 || from == to {
        return to;
    }
    let (start, end) = (decimal::exact(from), decimal::exact(to));
    decimal::nearest(&(decimal::exact(delta) * (end - &start) + start))
}

/// [`between`], for each cost.
pub(super) fn each_between(from: &[f64], to: &[f64], delta: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(&from, &to)| between(from, to, delta)).collect()
}
