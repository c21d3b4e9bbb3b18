//! The one description of a continuous cost set that the evaluator works from.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::Constraint;
use crate::decimal;
use crate::tolerance::{MEMBERSHIP, SUM_ROUNDING};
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
    /// The last so many constraints, exactly. A history makes them.
    pub cuts: Vec<Cut>,
    pub ball: Option<Ball>,
    /// A point of the set, away from its edges where it can be.
    pub center: Vec<f64>,
    /// If there are any, the set is their union, and this region only encloses it. The first holds
    /// the center.
    pub pieces: Vec<Region>,
}

/// The inequality `cost of action − cost of other ≤ at_most`. Either may be declining, which comes
/// after the last action and costs nothing.
#[derive(Debug, Clone)]
pub struct Cut {
    pub action: usize,
    pub other: usize,
    pub at_most: RBig,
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

    /// How far a cost vector is from the center, where the radius counts as 1.
    pub fn distance(&self, costs: &[f64]) -> f64 {
        norm(&self.offsets(costs), self.p)
    }

    /// A share of the way from costs `inside` the ball to others at a `distance`, up to which the
    /// distance is at most `most`.
    pub fn share_inside(&self, inside: &[f64], distance: f64, most: f64) -> f64 {
        let own = self.distance(inside);
        if distance <= most { 1.0 } else { ((most - own) / (distance - own)).max(0.0) }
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
        Self::within(ranges.collect(), center)
    }

    pub(super) fn within(ranges: Vec<(RBig, RBig)>, center: Vec<f64>) -> Self {
        let (constraints, cuts, pieces) = Default::default();
        Self { ranges, base: None, constraints, cuts, ball: None, center, pieces }
    }

    /// The union of some pieces of this region. There must be at least one.
    pub(crate) fn around(self, mut pieces: Vec<Self>) -> Self {
        match pieces.len() {
            1 => pieces.remove(0),
            _ => Self { center: pieces[0].center.clone(), pieces, ..self },
        }
    }

    /// The convex parts of the set: its pieces, or else the region itself.
    pub fn parts(&self) -> &[Self] {
        if self.pieces.is_empty() { std::slice::from_ref(self) } else { &self.pieces }
    }

    pub(crate) fn add_cut(&mut self, cut: Cut) {
        let weight = |a: usize| f64::from(a == cut.action) - f64::from(a == cut.other);
        let coefficients = (0..self.ranges.len()).map(weight).collect();
        self.constraints.push(Constraint::new(coefficients, decimal::nearest(&cut.at_most)));
        self.cuts.push(cut);
    }

    /// The constraints that stand for the cuts.
    pub fn cut_constraints(&self) -> &[Constraint] {
        &self.constraints[self.constraints.len() - self.cuts.len()..]
    }

    /// The right side of a constraint, exactly.
    pub fn at_most(&self, constraint: usize) -> RBig {
        match (constraint + self.cuts.len()).checked_sub(self.constraints.len()) {
            Some(cut) => self.cuts[cut].at_most.clone(),
            None => decimal::exact(self.constraints[constraint].at_most),
        }
    }

    /// Whether nothing but the ranges limits the costs.
    pub fn is_box(&self) -> bool {
        let is_convex = self.pieces.is_empty();
        is_convex && self.base.is_none() && self.constraints.is_empty() && self.ball.is_none()
    }

    /// The least and the greatest cost of each action, or wider bounds, exactly.
    pub fn exact_extent(&self) -> (Vec<RBig>, Vec<RBig>) {
        let ends = (0..self.center.len()).map(|a| match (self.term(a), self.base.is_some()) {
            ((variable, _), false) => self.ranges[variable].clone(),
            ((_, base), true) => {
                let ((low, high), base) = (&self.ranges[0], decimal::exact(base));
                (low * &base, high * &base)
            }
        });
        let (mut low, mut high): (Vec<_>, Vec<_>) = ends.unzip();
        for Cut { action, other, at_most } in &self.cuts {
            match (high.get_mut(*action), low.get_mut(*other)) {
                (Some(high), None) => *high = at_most.clone(),
                (None, Some(low)) => *low = -at_most,
                _ => {}
            }
        }
        (low, high)
    }

    /// The doubles nearest to those.
    pub fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        let (low, high) = self.exact_extent();
        (low.iter().map(decimal::nearest).collect(), high.iter().map(decimal::nearest).collect())
    }

    /// The sum of the widths of those bounds.
    pub(crate) fn breadth(&self) -> f64 {
        let (low, high) = self.extent();
        high.iter().zip(low).map(|(high, low)| high - low).sum()
    }

    /// Whether this region holds some costs, with its constraints and its ball loosened (`side` 1) or
    /// tightened (−1) by rounding. On a scaled set, the costs must be on its line.
    pub fn holds(&self, costs: &[f64], side: f64) -> bool {
        let (low, high) = self.extent();
        let slack = |a: usize| MEMBERSHIP * high[a];
        (0..costs.len()).all(|a| low[a] - slack(a) <= costs[a] && costs[a] <= high[a] + slack(a))
            && self.constraints.iter().all(|constraint| constraint.admits(costs, side))
            && self.ball.iter().all(|ball| ball.distance(costs) <= 1.0 + side * MEMBERSHIP)
    }

    pub fn is_point(&self) -> bool {
        self.ranges.iter().all(|(low, high)| low == high)
    }

    /// If the set is a line segment, the one variable that moves along it. No cost falls as that
    /// rises.
    pub fn segment(&self) -> Option<usize> {
        let mut moving = (0..self.ranges.len()).filter(|&v| self.ranges[v].0 < self.ranges[v].1);
        let is_whole = self.constraints.is_empty() && self.pieces.is_empty();
        moving.next().filter(|_| moving.next().is_none() && is_whole)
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
        self.is_box().then(|| self.ends().into_iter().unzip())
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
            let share = ball.share_inside(&self.center, ball.distance(&costs), 1.0 - SUM_ROUNDING);
            keep = if share < keep && !ball.surely_holds(&costs) { share } else { keep };
        }
        if keep >= 1.0 {
            return costs;
        }
        let pulled = costs.iter().zip(&self.center).map(|(c, mid)| mid + keep * (c - mid));
        pulled.enumerate().map(|(a, cost)| inside(a, cost)).collect()
    }
}
