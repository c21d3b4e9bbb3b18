//! The unlisted method that is worst for the principal.
//!
//! It solves `min f·(r − p)` over the distributions `f` with `f·p ≥ t`, the pay that tempts the
//! agent. Each outcome is a point `(p − t, r − p)`, and the answer is the lowest point of their
//! convex hull that is not left of 0. So it mixes at most two outcomes.

use std::ops::{Add, Div, Mul, Sub};

/// Doubles, or exact fractions. The default is 0.
pub(super) trait Number:
    Clone
    + Default
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
}

impl Number for f64 {}
impl Number for dashu_ratio::RBig {}

/// A mix of two outcomes, which may be the same.
pub(super) struct Method<T> {
    pub profit: T,
    /// The outcome that pays the agent enough.
    pub paid: usize,
    /// The outcome that pays too little, and its chance.
    pub unpaid: (usize, T),
}

/// `points` has, for each outcome, how far its payment is above the pay that tempts the agent, and
/// its profit. There is no method if no outcome pays enough.
pub(super) fn worst_method<T: Number>(points: &[(T, T)]) -> Option<Method<T>> {
    let (zero, all) = (T::default(), 0..points.len());
    let pays_enough = |w: &usize| points[*w].0 >= zero;
    let lowest = |v: usize, w: usize| if points[w].1 < points[v].1 { w } else { v };
    let mut paid = all.clone().filter(pays_enough).reduce(lowest)?;
    let mut unpaid = all.clone().fold(paid, lowest);
    if unpaid == paid {
        return Some(Method { profit: points[paid].1.clone(), paid, unpaid: (paid, zero) });
    }
    // The point that is farthest below the line through the two takes the place of the one on its
    // side. In doubles, rounding could keep that going, so the rounds are counted.
    for round in 1.. {
        let ((right, top), (left, bottom)) = (points[paid].clone(), points[unpaid].clone());
        let slope = (top - bottom) / (right.clone() - left.clone());
        let at_zero = |w: usize| points[w].1.clone() - slope.clone() * points[w].0.clone();
        let heights = all.clone().map(|w| (w, at_zero(w)));
        let below = |old: (usize, T), new: (usize, T)| if new.1 < old.1 { new } else { old };
        // Whatever the slope is, this is a lower bound, by duality.
        let (next, profit) = heights.fold((paid, at_zero(paid)), below);
        if next == paid || next == unpaid || round > 2 * points.len() {
            return Some(Method { profit, paid, unpaid: (unpaid, right.clone() / (right - left)) });
        }
        *(if pays_enough(&next) { &mut paid } else { &mut unpaid }) = next;
    }
    None
}
