//! One step of a primal–dual interior point method, for any way of solving its Newton system.
//!
//! Each variable `x ≥ 0` has a partner `z ≥ 0`, its reduced cost, and the duality gap is `Σ xz`.
//! The *predictor* `(δx, δz)` is Newton's direction toward `xz = 0`. The *corrector* is that toward
//! `xz = μ − δx·δz`, where `μ = (gap after the predictor / gap)³ × the mean of xz`.
//!
//! Mehrotra, "On the implementation of a primal-dual interior point method", SIAM Journal on
//! Optimization 2, 1992.

use super::vector::greater;

/// A step goes at most this share of the way to the boundary.
const STEP_SHARE: f64 = 0.99;

/// A primal and dual point, or a direction from one.
pub trait Pairs {
    /// Each `x` with its `z`.
    fn pairs(&self) -> impl Iterator<Item = (f64, f64)>;

    fn gap(&self) -> f64 {
        self.pairs().map(|(x, z)| x * z).sum()
    }
}

/// The corrector at a point, and how much of its primal and of its dual half to take. `newton`
/// gives the predictor for `None`, and the corrector for the predictor and `μ`. The step aims at a
/// gap of no less than `least_gap`.
pub fn step<P: Pairs>(
    point: &P,
    least_gap: f64,
    mut newton: impl FnMut(Option<(&P, f64)>) -> P,
) -> (P, (f64, f64)) {
    let predictor = newton(None);
    let (primal, dual) = lengths(point, &predictor, 1.0);
    let (mut gap, mut predicted, mut count) = (0.0, 0.0, 0.0);
    for ((x, z), (dx, dz)) in point.pairs().zip(predictor.pairs()) {
        predicted += (x + primal * dx) * (z + dual * dz);
        (gap, count) = (gap + x * z, count + 1.0);
    }
    let mu = ((predicted / gap).powi(3) * gap).max(least_gap) / count;
    let corrector = newton(Some((&predictor, mu)));
    let lengths = lengths(point, &corrector, STEP_SHARE);
    (corrector, lengths)
}

/// The lengths, up to 1, at which the halves of a step go this share of the way to the boundary.
fn lengths<P: Pairs>(point: &P, step: &P, share: f64) -> (f64, f64) {
    let (mut primal, mut dual) = (share, share);
    for ((x, z), (dx, dz)) in point.pairs().zip(step.pairs()) {
        (primal, dual) = (greater(-dx / x, primal), greater(-dz / z, dual));
    }
    (share / primal, share / dual)
}
