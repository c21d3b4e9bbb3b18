//! The one description of a continuous cost set that the evaluator works from.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::Constraint;
use crate::decimal;
use crate::tolerance::SUM_ROUNDING;
use papu_lp::vector::inner;

/// A point is pulled toward the center only if that has this many times more room than is needed.
const AMPLE_ROOM: f64 = 1e3;

/// A convex set of cost vectors: ranges, cut by linear inequalities and at most one ball.
#[derive(Debug, Clone)]
pub struct Region {
    /// The range of each variable. There is one variable per action, its cost, unless `base` is
    /// set.
    pub ranges: Vec<(RBig, RBig)>,
    /// If set, there is one variable, and each cost is its entry here times that variable.
    pub base: Option<Vec<f64>>,
    pub constraints: Vec<Constraint>,
    pub ball: Option<Ball>,
    /// A point of the set, away from its edges where it can be.
    pub center: Vec<f64>,
}

/// The vectors `center + radii∘y` with `‖y‖p ≤ 1`, for a finite `p`.
#[derive(Debug, Clone)]
pub struct Ball {
    pub center: Vec<f64>,
    pub radii: Vec<f64>,
    pub p: f64,
}

/// The p-norm of a vector.
pub fn norm(values: &[f64], p: f64) -> f64 {
    let largest = values.iter().fold(0.0, |most, v| v.abs().max(most));
    if largest == 0.0 || p.is_infinite() {
        return largest;
    }
    largest * power(values.iter().map(|v| power(v.abs() / largest, p)).sum(), 1.0 / p)
}

/// `base` to the power of `exponent`, which is quick for those of the common norms.
pub fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        1.0 => base,
        2.0 => base * base,
        0.5 => base.sqrt(),
        _ => base.powf(exponent),
    }
}

impl Ball {
    /// The `y` of a cost vector.
    pub fn offsets(&self, costs: &[f64]) -> Vec<f64> {
        let offset = |((cost, center), &radius): ((&f64, &f64), &f64)| {
            if radius > 0.0 { (cost - center) / radius } else { 0.0 }
        };
        costs.iter().zip(&self.center).zip(&self.radii).map(offset).collect()
    }

    /// Whether costs that are within their ranges are shown to be in the ball with no rounding.
    fn surely_holds(&self, costs: &[f64]) -> bool {
        let moved: Vec<usize> = (0..costs.len())
            .filter(|&a| costs[a] != self.center[a] && self.radii[a] > 0.0)
            .collect();
        let offset = |&a: &usize| {
            (decimal::exact(costs[a]) - decimal::exact(self.center[a])).abs()
                / decimal::exact(self.radii[a])
        };
        moved.len() <= 1
            || (self.p == 1.0
                && moved.iter().map(offset).fold(RBig::ZERO, |sum, y| sum + y) <= RBig::ONE)
    }

    /// The exponent of the dual norm: `g · y ≤ ‖g‖q` for every `y` in the ball.
    pub fn dual_exponent(&self) -> f64 {
        self.p / (self.p - 1.0)
    }
}

impl Region {
    pub(super) fn boxed(low: &[f64], high: &[f64], center: Vec<f64>) -> Self {
        let ranges = low.iter().zip(high).map(|(&l, &h)| (decimal::exact(l), decimal::exact(h)));
        Self { ranges: ranges.collect(), base: None, constraints: Vec::new(), ball: None, center }
    }

    pub fn is_point(&self) -> bool {
        self.ranges.iter().all(|(low, high)| low == high)
    }

    /// If the set is a line segment, the one variable that moves along it. No cost falls as that
    /// rises.
    pub fn segment(&self) -> Option<usize> {
        let mut moving = (0..self.ranges.len()).filter(|&v| self.ranges[v].0 < self.ranges[v].1);
        moving.next().filter(|_| moving.next().is_none() && self.constraints.is_empty())
    }

    /// The costs a share of the way along a [`segment`](Self::segment), from its cheap end.
    pub fn along(&self, share: f64) -> Vec<f64> {
        let value = |(low, high): &(RBig, RBig)| {
            let (low, high) = (decimal::nearest(low), decimal::nearest(high));
            let inner =
                decimal::round_at(low + share * (high - low), decimal::magnitude(high) - 11);
            if share <= 0.0 || low == high {
                low
            } else if share >= 1.0 {
                high
            } else {
                inner
            }
        };
        self.point(&Vec::from_iter(self.ranges.iter().map(value)))
    }

    /// The least and the greatest cost of each action, if nothing else limits the costs.
    pub fn as_box(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        if self.is_point() {
            return Some((self.center.clone(), self.center.clone()));
        }
        (self.base.is_none() && self.constraints.is_empty() && self.ball.is_none())
            .then(|| self.ends().into_iter().unzip())
    }

    /// The variable that an action's cost is a multiple of, and that multiple.
    pub fn term(&self, action: usize) -> (usize, f64) {
        self.base.as_ref().map_or((action, 1.0), |base| (0, base[action]))
    }

    /// The cost vector at these values of the variables, moved into the set if rounding left it
    /// outside.
    pub fn point(&self, variables: &[f64]) -> Vec<f64> {
        self.point_within(&self.ends(), variables)
    }

    /// The doubles nearest to the ends of each range.
    pub fn ends(&self) -> Vec<(f64, f64)> {
        self.ranges
            .iter()
            .map(|(low, high)| (decimal::nearest(low), decimal::nearest(high)))
            .collect()
    }

    /// As [`point`](Self::point), given the [`ends`](Self::ends).
    pub fn point_within(&self, ends: &[(f64, f64)], variables: &[f64]) -> Vec<f64> {
        let inside = |variable: usize, value: f64| value.clamp(ends[variable].0, ends[variable].1);
        if let Some(base) = &self.base {
            let factor = inside(0, variables[0]);
            return base.iter().map(|&cost| decimal::product(cost, factor)).collect();
        }
        let costs: Vec<f64> = variables.iter().enumerate().map(|(a, &v)| inside(a, v)).collect();
        let mut keep: f64 = 1.0;
        for constraint in &self.constraints {
            let excess = inner(&constraint.coefficients, &costs) - constraint.at_most;
            let room = constraint.at_most - inner(&constraint.coefficients, &self.center);
            // Two opposite constraints make an equation, which no pull toward the center helps.
            if excess > 0.0 && room > AMPLE_ROOM * excess {
                keep = keep.min(room / (room + 2.0 * excess));
            }
        }
        if let Some(ball) = &self.ball {
            let share = (1.0 - SUM_ROUNDING) / norm(&ball.offsets(&costs), ball.p);
            keep = if share < keep && !ball.surely_holds(&costs) { share } else { keep };
        }
        if keep >= 1.0 {
            return costs;
        }
        let pulled = costs.iter().zip(&self.center).map(|(c, mid)| mid + keep * (c - mid));
        pulled.enumerate().map(|(a, cost)| inside(a, cost)).collect()
    }
}
