//! The support points of a convex cost set: the costs at which a linear function is least.

use super::set::ConvexSet;
use super::tangents::{MOST_TANGENTS, Tangents};
use crate::run::Clock;
use papu_lp::vector::argmax;
use papu_lp::{Lp, Range, Verdict};
use papu_model::costs::region::{Ball, norm, power};

/// Finds the support points of one convex part. Its costs are those that the search sees, declining included.
#[derive(Clone)]
pub(crate) struct Support<'a> {
    pub set: &'a ConvexSet,
    /// The set's constraints, if it has any.
    polytope: Option<Lp>,
    clock: Clock,
    /// The last point, in the columns of the set's programs.
    point: Vec<f64>,
}

impl<'a> Support<'a> {
    pub fn new(set: &'a ConvexSet, clock: &Clock) -> Self {
        let polytope = (!set.region.constraints.is_empty()).then(|| set.program(&[]));
        let point = vec![0.0; set.first + set.ranges.len()];
        let mut support = Self { set, polytope, clock: clock.clone(), point };
        support.watch(clock);
        support
    }

    /// Makes a long program give up once this clock has expired.
    pub fn watch(&mut self, clock: &Clock) {
        self.polytope = self.polytope.take().map(|lp| lp.halted_by(clock.halt()));
        self.clock = clock.clone();
    }

    /// The costs at which `gradient · costs` is least, unless a program could not be solved. In a
    /// box, a cost that does not count is at its high end.
    pub fn least(&mut self, gradient: &[f64]) -> Option<Vec<f64>> {
        let set = self.set;
        self.point.fill(0.0);
        for (action, &weight) in gradient.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            set.add_cost(&mut self.point, action, weight);
        }
        if let Some(lp) = &mut self.polytope {
            lp.set_cost(|cost| cost[..self.point.len()].copy_from_slice(&self.point));
            if set.cone.is_none() {
                return (lp.solve() == Verdict::Optimal).then(|| set.costs(lp.point()));
            }
        }
        let variables = &mut self.point[set.first..];
        match &set.ball {
            Some(ball) if ball.p == 1.0 => least_in_diamond(ball, &set.ranges, variables),
            Some(ball) => least_in_ball(ball, &set.ranges, variables),
            None => {
                for (value, range) in variables.iter_mut().zip(&set.ranges) {
                    *value = if *value > 0.0 { range.low } else { range.high };
                }
            }
        }
        let costs = set.costs(&self.point);
        match self.polytope.as_ref().filter(|_| !set.admits(&costs)) {
            Some(lp) => set.solve_within_ball(&mut lp.clone(), &self.clock),
            None => Some(costs),
        }
    }
}

impl ConvexSet {
    /// Solves a [program](Self::program), with tangents to any curved ball. Returns the costs.
    pub(super) fn solve_within_ball(&self, lp: &mut Lp, clock: &Clock) -> Option<Vec<f64>> {
        let (mut tangents, own) = (Tangents::new(self, MOST_TANGENTS), lp.rows());
        let verdict =
            lp.solve_lazily(f64::INFINITY, |lp| tangents.add(lp, |row| row >= own, clock));
        let point =
            (verdict == Verdict::Optimal).then(|| tangents.optimum().unwrap_or(lp.point()))?;
        let mut variables = point[self.first..][..self.ranges.len()].to_vec();
        Some(if self.distance(point) > 1.0 {
            self.pulled_in(&mut variables)
        } else {
            self.costs(point)
        })
    }
}

/// How far a cost can move against its slope, as a share of its radius.
fn room(ball: &Ball, ranges: &[Range], action: usize, slope: f64) -> f64 {
    let (center, range) = (ball.center[action], ranges[action]);
    (if slope > 0.0 { center - range.low } else { range.high - center }) / ball.radii[action]
}

/// Replaces a gradient by its support point in an L1 ball. The steepest costs move first.
fn least_in_diamond(ball: &Ball, ranges: &[Range], values: &mut [f64]) {
    let mut slopes = Vec::from_iter(values.iter().zip(&ball.radii).map(|(g, radius)| g * radius));
    values.copy_from_slice(&ball.center);
    let mut left = 1.0;
    while left > 0.0
        && let Some(a) = argmax(slopes.iter().map(|g| g.abs())).filter(|&a| slopes[a] != 0.0)
    {
        let slope = std::mem::take(&mut slopes[a]);
        let step = room(ball, ranges, a, slope).min(left);
        values[a] = ranges[a].nearest(values[a] - step.copysign(slope) * ball.radii[a]);
        left -= step;
    }
}

/// The same in a curved ball, by the case of equality in Hölder's inequality. A cost that would
/// leave its range stays at the end, and the others share what is left of the radius.
fn least_in_ball(ball: &Ball, ranges: &[Range], values: &mut [f64]) {
    let mut slopes = Vec::from_iter(values.iter().zip(&ball.radii).map(|(g, radius)| g * radius));
    values.copy_from_slice(&ball.center);
    let (q, mut left) = (ball.dual_exponent(), 1.0f64);
    loop {
        let (length, radius, before) = (norm(&slopes, q), power(left.max(0.0), 1.0 / ball.p), left);
        for (a, slope) in slopes.iter_mut().enumerate().filter(|pair| *pair.1 != 0.0) {
            let (step, room) =
                (radius * power(slope.abs() / length, q - 1.0), room(ball, ranges, a, *slope));
            values[a] = ranges[a].nearest(ball.center[a] - step.copysign(*slope) * ball.radii[a]);
            if step > room {
                (left, *slope) = (left - room.powf(ball.p), 0.0);
            }
        }
        if left == before {
            return;
        }
    }
}
