//! The tangent planes that stand in for a curved ball during one solve.
//!
//! Each is valid wherever it touches, so the program's bound never rests on where they are aimed.
//! One cuts off each point that is outside the ball. Those alone converge slowly, so others go
//! where the optimum seems to be: by a Newton step on a Euclidean ball, and else by Clarabel. If
//! that fails, they go where the program's multipliers point.

use super::set::ConvexSet;
use crate::evaluate::prices::MANY_ACTIONS;
use crate::run::Clock;
use papu_lp::{FacePoint, Lp, conic};
use papu_model::tolerance::BALL_VIOLATION;

/// The most rounds of tangents in an ordinary solve.
pub(super) const MOST_TANGENTS: usize = 40;
/// After this many rounds of tangents, Clarabel is asked where the optimum is.
const CLARABEL_AFTER: usize = 10;
/// The same on a Euclidean ball, where Newton steps mostly find it.
const CLARABEL_AFTER_NEWTON: usize = 25;
/// In a ball with more costs than this, one Newton step or call of Clarabel would outlast the clock.
const MOST_TERMS: usize = 400;
/// A guess at the optimum gives a tangent only if it is this share of the radius from the center.
const GUESS_REACH: f64 = 0.5;
/// Beside a Newton step's tangent, a point gets its own only if it is this far from the center.
const FAR_OUTSIDE: f64 = 1.01;

pub(super) struct Tangents<'a> {
    set: &'a ConvexSet,
    rounds: usize,
    most_rounds: usize,
    /// The best point that is known to be in the ball and to meet the rows, or Clarabel's.
    best: Option<Vec<f64>>,
    /// Whether the solve ends at that point, and not at the program's own.
    is_final: bool,
}

impl<'a> Tangents<'a> {
    pub fn new(set: &'a ConvexSet, most_rounds: usize) -> Self {
        Self { set, rounds: 0, most_rounds, best: None, is_final: false }
    }

    /// After the program has gained a row of another kind. Newton steps then start afresh.
    pub fn forget_point(&mut self) {
        (self.best, self.is_final) = (None, false);
        if self.set.cone.as_ref().is_some_and(|cone| cone.p == 2.0) {
            self.rounds = 0;
        }
    }

    /// The optimum in the ball, where that is not the program's own point.
    pub fn optimum(&self) -> Option<&[f64]> {
        self.best.as_deref().filter(|_| self.is_final)
    }

    /// Adds tangents to a solved program. Returns whether it needs another solve.
    pub fn add(&mut self, lp: &mut Lp, is_tangent: impl Fn(usize) -> bool, clock: &Clock) -> bool {
        let (set, point) = (self.set, lp.point().to_vec());
        let Some(cone) = set.cone.as_ref().filter(|_| set.distance(&point) > 1.0 + BALL_VIOLATION)
        else {
            return false;
        };
        if cone.terms.len() > MANY_ACTIONS && clock.expired() {
            return false;
        }
        self.rounds += 1;
        let is_large = cone.terms.len() > MOST_TERMS;
        let is_euclidean = cone.p == 2.0 && !is_large;
        let mut guess = None;
        if is_euclidean
            && let Some(FacePoint { point, feasible }) = lp.face_point(cone, &is_tangent)
        {
            let found = self.best.take().into_iter().chain(feasible);
            self.best = found.min_by(|one, other| lp.cost_at(one).total_cmp(&lp.cost_at(other)));
            guess = Some(point);
        }
        let best_cost = self.best.as_ref().map_or(f64::INFINITY, |best| lp.cost_at(best));
        let is_optimal = best_cost <= lp.objective() + BALL_VIOLATION;
        self.is_final = self.rounds > self.most_rounds || (is_optimal && is_euclidean);
        if self.is_final {
            return false;
        }
        if !is_large
            && self.rounds == 1 + if is_euclidean { CLARABEL_AFTER_NEWTON } else { CLARABEL_AFTER }
        {
            guess = conic::guess(lp.program(), cone, Some(clock.halt()));
            self.best = guess.clone().or(self.best.take());
        }
        if !is_euclidean && self.rounds > CLARABEL_AFTER && self.best.is_none() {
            set.add_sum_of_tangents(lp, is_tangent);
        }
        // Planes that are nearly alike make the program hard to solve, so none is added idly.
        let is_of_use = |guess: &Vec<f64>| {
            set.distance(guess) > GUESS_REACH
                && (!is_euclidean || set.distance_along(&point, guess) > 1.0 + BALL_VIOLATION)
        };
        let guess = guess.filter(is_of_use);
        guess.iter().for_each(|guess| set.add_tangent(lp, guess));
        if guess.is_none() || !is_euclidean || set.distance(&point) > FAR_OUTSIDE {
            set.add_tangent(lp, &point);
        }
        true
    }
}
