//! A convex cost set in scaled units, as variables and rows of a linear program.

use super::Support;
use super::differences::DifferenceBounds;
use crate::evaluate::Prices;
use crate::program::{Instance, PayMatrix};
use crate::run::Clock;
use papu_lp::conic::Norm;
use papu_lp::vector::{argmax, inner};
use papu_lp::{Lp, Range};
use papu_model::costs::Constraint;
use papu_model::costs::region::{Ball, Cut, Region, norm, power};
use papu_model::tolerance::{
    CLOSE_CALL, LEAST_DIVISOR, LEAST_RADIUS, OPERATION_ROUNDING, SUM_ROUNDING,
};
use papu_model::{Objective, decimal};

/// What one of the set's rows says.
#[derive(Debug, Clone, Copy)]
pub(super) enum SetRow {
    /// One of a polytope's constraints.
    Constraint(usize),
    /// In an L1 ball, a cost is no farther to one side of its center than its helper allows.
    Side { action: usize, side: f64 },
    /// The helpers of an L1 ball sum to at most 1.
    Radius,
}

/// A region, ready for the search. In a program its variables follow the payment coordinates.
/// They give each action's *whole* cost, as the user wrote it but scaled. The cost that *the search
/// sees* is that less the action's [offset](crate::program::Technology::cost_offsets).
///
/// A history may leave a union of convex pieces. This is then only a set around them: what holds all
/// over it holds for them, but a point of it need not be in any. Points come from its
/// [`parts`](Self::parts).
pub(crate) struct ConvexSet {
    pub region: Region,
    /// The column of the first variable.
    pub first: usize,
    pub ranges: Vec<Range>,
    /// The ranges in the region's own terms.
    ends: Vec<(f64, f64)>,
    /// What one unit of a variable is in the region's own terms.
    size: f64,
    /// Each action's scaled cost per unit of its variable.
    factors: Vec<f64>,
    offsets: Vec<f64>,
    /// The ball, in scaled costs.
    pub ball: Option<Ball>,
    pub(super) cone: Option<Norm>,
    /// For a ratio, no `OPT` in the set is below this.
    pub least_optimum: f64,
    unit: f64,
    /// The region's cuts, as the most by which one cost that the search sees exceeds another.
    pub(super) cuts: Vec<(usize, usize, f64)>,
    /// Its pieces, if it has any. The first holds the center.
    pub pieces: Vec<ConvexSet>,
}

impl ConvexSet {
    pub fn new(instance: &Instance, region: Region, clock: &Clock) -> Self {
        let mut set = Self::scaled(instance, region);
        if instance.objective == Objective::Ratio {
            set.raise_least_optimum(set.bound_optimum(instance, clock));
        }
        set
    }

    fn scaled(instance: &Instance, mut region: Region) -> Self {
        let (unit, offsets) = (instance.unit, &instance.technology().cost_offsets);
        let pieces = std::mem::take(&mut region.pieces);
        let cut = |(&Cut { action, other, .. }, row): (&Cut, &Constraint)| {
            (action, other, row.at_most / unit - (offsets[action] - offsets[other]))
        };
        let size = region.base.as_ref().map_or(unit, |base| {
            // The dearest action that is ever worth buying sets the size, not a prohibitive one.
            let least = decimal::nearest(&region.ranges[0].0);
            let is_useful = |cost: &&f64| *cost * least <= instance.most_useful_pay() * unit;
            match base.iter().filter(is_useful).fold(0.0, |most, cost| cost.max(most)) {
                dearest if dearest > LEAST_DIVISOR => unit / dearest,
                _ if least > 0.0 => least,
                _ => 1.0,
            }
        });
        let range = |(low, high): &_| {
            Range::new(decimal::nearest(low) / size, decimal::nearest(high) / size)
        };
        let radius = |r: &f64| if r / unit < LEAST_RADIUS { 0.0 } else { r / unit };
        let scaled = |ball: &Ball| Ball {
            center: ball.center.iter().map(|cost| cost / unit).collect(),
            radii: ball.radii.iter().map(radius).collect(),
            p: ball.p,
        };
        let mut set = Self {
            first: instance.space.dimension(),
            ranges: region.ranges.iter().map(range).collect(),
            ends: region.ends(),
            size,
            factors: (0..instance.decline()).map(|a| region.term(a).1 * (size / unit)).collect(),
            offsets: offsets.clone(),
            cuts: region.cuts.iter().zip(region.cut_constraints()).map(cut).collect(),
            pieces: pieces.into_iter().map(|piece| Self::scaled(instance, piece)).collect(),
            ball: region.ball.as_ref().map(scaled),
            cone: None,
            region,
            least_optimum: 0.0,
            unit,
        };
        set.cone = set.as_cone();
        set
    }

    /// The convex parts of the set: its pieces, or else itself.
    pub fn parts(&self) -> &[Self] {
        if self.pieces.is_empty() { std::slice::from_ref(self) } else { &self.pieces }
    }

    /// The part that some costs, as the search sees them, are in or nearest to.
    pub fn part_at(&self, costs: &[f64]) -> &Self {
        &self.parts()[argmax(self.pieces.iter().map(|piece| -piece.excess(costs))).unwrap_or(0)]
    }

    /// How far such costs are outside the ranges and the cuts. It is not above 0 inside them.
    pub fn excess(&self, costs: &[f64]) -> f64 {
        let of_cost = |(a, factor): (usize, &f64)| {
            let Range { low, high } = self.ranges[self.region.term(a).0];
            Range::new(low * factor, high * factor).excess(costs[a] + self.offsets[a])
        };
        let cuts = self.cuts.iter().map(|&(a, b, most)| costs[a] - costs[b] - most);
        self.factors.iter().enumerate().map(of_cost).chain(cuts).fold(f64::MIN, f64::max)
    }

    /// Whether the set is a segment, and then the variable that moves along it.
    pub fn segment(&self) -> Option<usize> {
        self.region.segment().filter(|_| self.pieces.is_empty())
    }

    /// Takes a proved bound on the least `OPT`, if it is the higher.
    pub fn raise_least_optimum(&mut self, bound: f64) {
        self.least_optimum = self.least_optimum.max(bound);
        self.pieces.iter_mut().for_each(|piece| piece.raise_least_optimum(bound));
    }

    /// The most that is earned by payments that buy one action all over the set.
    fn bound_optimum(&self, instance: &Instance, clock: &Clock) -> f64 {
        let (technology, whole) = (instance.technology(), self.differences());
        let mut prices = Prices::new(instance, technology, clock);
        let profit = |a: usize| {
            technology.rewards[a] - prices.price(a, |other| whole.most(a, other) + CLOSE_CALL).high
        };
        (0..instance.decline()).take_while(|_| !clock.expired()).map(profit).fold(0.0, f64::max)
    }

    /// Costs that are all high, in the user's units. They are in the same part as the center.
    pub fn costly(&self, clock: &Clock) -> Vec<f64> {
        let part = &self.parts()[0];
        if part.region.constraints.is_empty() {
            let highs = part.region.ranges.iter().map(|range| decimal::nearest(&range.1));
            return part.region.point(&Vec::from_iter(highs));
        }
        let costs = Support::new(part, clock).least(&vec![-1.0; self.factors.len()]);
        costs.map_or_else(|| part.region.center.clone(), |costs| part.written_costs(&costs))
    }

    /// The program of a set that has constraints, in which the payments are fixed. The `extra`
    /// variables follow the set's own.
    pub(super) fn program(&self, extra: &[Range]) -> Lp {
        let (fixed, helpers) =
            (vec![Range::exactly(0.0); self.first], vec![Range::POSITIVE; self.helpers()]);
        let mut lp = Lp::new([&fixed, &self.ranges[..], extra, &helpers].concat());
        self.add_rows(&mut lp);
        lp
    }

    /// The set's center as the search sees it, declining included.
    pub fn center(&self) -> Vec<f64> {
        let whole = self.region.center.iter().map(|cost| cost / self.unit).chain([0.0]);
        whole.zip(&self.offsets).map(|(cost, offset)| cost - offset).collect()
    }

    /// The same for the center of the ball, which a history may have cut off.
    pub fn ball_center(&self) -> Vec<f64> {
        let whole = self.ball.iter().flat_map(|ball| &ball.center).chain([&0.0]);
        whole.zip(&self.offsets).map(|(cost, offset)| cost - offset).collect()
    }

    /// Whether costs that the search sees are within the ranges and the cuts.
    pub fn admits(&self, costs: &[f64]) -> bool {
        self.excess(costs) <= OPERATION_ROUNDING
    }

    /// The costs that the search sees at some values of the variables, which are first moved into
    /// the set: into their ranges, and then toward the center.
    pub fn pulled_in(&self, variables: &mut [f64]) -> Vec<f64> {
        variables.iter_mut().zip(&self.ranges).for_each(|(x, range)| *x = range.nearest(*x));
        let mut point = [&vec![0.0; self.first], &*variables].concat();
        let (center, ball) = (&self.region.center, self.region.ball.as_ref());
        let mut keep =
            ball.map_or(1.0, |ball| ball.share_inside(center, self.distance(&point), 1.0));
        for Constraint { coefficients, at_most, .. } in &self.region.constraints {
            let (middle, own) =
                (inner(coefficients, center), inner(coefficients, variables) * self.unit);
            if own > *at_most {
                keep = keep.min(((at_most - middle) / (own - middle)).max(0.0));
            }
        }
        if keep < 1.0 {
            for (x, c) in variables.iter_mut().zip(center) {
                *x = c / self.unit + keep * (*x - c / self.unit);
            }
            point[self.first..].copy_from_slice(variables);
        }
        self.costs(&point)
    }

    /// The values of the variables that give costs as the search sees them.
    pub fn variables(&self, costs: &[f64]) -> Vec<f64> {
        let mut variables = Vec::from_iter(self.ranges.iter().map(|range| range.low));
        // On a scaled set, the dearest action gives the factor the most accurately.
        let dearest = argmax(self.factors.iter().copied());
        for a in (0..self.factors.len()).chain(dearest).filter(|&a| self.factors[a] > 0.0) {
            variables[self.region.term(a).0] = (costs[a] + self.offsets[a]) / self.factors[a];
        }
        variables
    }

    /// Costs that the search sees, in the user's units and inside the set.
    pub fn written_costs(&self, costs: &[f64]) -> Vec<f64> {
        let part = self.part_at(costs);
        part.written(&[vec![0.0; self.first], part.variables(costs)].concat())
    }

    /// Whether an action costs nothing all over the set, and risks no penalty or outside option.
    pub fn is_free(&self, action: usize) -> bool {
        let (variable, factor) = self.region.term(action);
        (factor == 0.0 || self.region.ranges[variable].1.is_zero()) && self.offsets[action] >= 0.0
    }

    /// How much more the whole costs of two actions differ than those that the search sees.
    pub fn offset(&self, action: usize, other: usize) -> f64 {
        self.offsets[action] - self.offsets[other]
    }

    /// Adds `weight` times an action's whole cost to a row.
    pub fn add_cost(&self, row: &mut [f64], action: usize, weight: f64) {
        if let Some(factor) = self.factors.get(action) {
            row[self.first + self.region.term(action).0] += weight * factor;
        }
    }

    /// Adds `weight` times the whole cost of `action` less that of `other` to a row.
    pub(super) fn add_difference(&self, row: &mut [f64], action: usize, other: usize, weight: f64) {
        self.add_cost(row, action, weight);
        self.add_cost(row, other, -weight);
    }

    /// Adds the row that a program's payments make the `ideal` action as good for the agent as
    /// `other`, and returns its index.
    pub(super) fn add_incentive(
        &self,
        lp: &mut Lp,
        pay: &PayMatrix,
        ideal: usize,
        other: usize,
    ) -> usize {
        lp.add_row(Range::at_least(self.offset(other, ideal)), |row| {
            pay.write_lead(ideal, other, row);
            self.add_difference(row, ideal, other, -1.0);
        })
    }

    fn whole_costs(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        let cost = |(a, factor): (usize, &f64)| factor * point[self.first + self.region.term(a).0];
        self.factors.iter().enumerate().map(cost).chain([0.0])
    }

    /// The costs at a program's point as the search sees them, declining included.
    pub fn costs(&self, point: &[f64]) -> Vec<f64> {
        self.whole_costs(point).zip(&self.offsets).map(|(cost, offset)| cost - offset).collect()
    }

    /// The cost vector at a program's point, in the user's units and inside the set.
    pub fn written(&self, point: &[f64]) -> Vec<f64> {
        let tidy = |x: &f64| {
            let value = x * self.size;
            decimal::round_at(value, decimal::magnitude(value) - 13)
        };
        let variables = Vec::from_iter(point[self.first..][..self.ranges.len()].iter().map(tidy));
        self.region.point_within(&self.ends, &variables)
    }

    /// The bounds on differences of costs that hold all over the set.
    pub(super) fn differences(&self) -> DifferenceBounds {
        if self.region.base.is_some() {
            return self.line_differences(self.ranges[0]);
        }
        let range = |a: usize| self.ranges.get(a).copied().unwrap_or(Range::exactly(0.0));
        let uncut = DifferenceBounds::new(self.factors.len() + 1, |a, b| {
            let mut most = range(a).high - range(b).low;
            if let Some(ball) = self.ball.as_ref().filter(|ball| a.max(b) < ball.center.len()) {
                let reach = norm(&[ball.radii[a], ball.radii[b]], ball.dual_exponent())
                    + 2.0 * LEAST_RADIUS;
                most = most.min(ball.center[a] - ball.center[b] + reach);
            }
            most + OPERATION_ROUNDING * (most.abs() + range(b).low) - self.offset(a, b)
        });
        let size = |a: usize| range(a).high + self.offsets[a].abs();
        self.cuts.chunk_by(|one, next| one.0 == next.0).fold(uncut, |bounds, own| {
            let mut limits = vec![f64::INFINITY; self.factors.len() + 1];
            own.iter()
                .for_each(|&(a, b, most)| limits[b] = most + SUM_ROUNDING * (size(a) + size(b)));
            bounds.narrowed(own[0].0, |other| limits[other])
        })
    }

    fn slope(&self, a: usize, b: usize) -> f64 {
        self.factors.get(a).unwrap_or(&0.0) - self.factors.get(b).unwrap_or(&0.0)
    }

    fn line_differences(&self, range: Range) -> DifferenceBounds {
        DifferenceBounds::new(self.factors.len() + 1, |a, b| {
            let end = if self.slope(a, b) > 0.0 { range.high } else { range.low };
            let size = self.slope(a, self.factors.len()).max(self.slope(b, self.factors.len()));
            (self.slope(a, b) + OPERATION_ROUNDING * size) * end - self.offset(a, b)
        })
    }

    /// Narrows bounds by the set's shape where that is cheap. Returns nothing if none of the set
    /// is left. Only the bounds on how much more `action` costs than the others have changed since
    /// the last call.
    pub(super) fn tighten(
        &self,
        bounds: DifferenceBounds,
        action: usize,
    ) -> Option<DifferenceBounds> {
        if self.region.base.is_none() {
            return Some(bounds);
        }
        let (mut range, decline) = (self.ranges[0], self.factors.len());
        let pairs = (0..=decline).flat_map(|b| [(action, b), (b, decline), (decline, b)]);
        for (a, b) in pairs {
            let (slope, size) = (self.slope(a, b), self.slope(a, decline) + self.slope(b, decline));
            // The slope is known only to within its rounding error, and the bound may have
            // underflowed.
            let least = slope - OPERATION_ROUNDING * size;
            let most = bounds.most(a, b) + self.offset(a, b) + f64::MIN_POSITIVE;
            if least > 0.0 {
                range.high = range.high.min(most / least);
            } else if least < 0.0 {
                range.low = range.low.max(most / least);
            }
        }
        (range.low <= range.high * (1.0 + SUM_ROUNDING)).then(|| {
            self.line_differences(Range::new(range.low.min(range.high), range.high.max(range.low)))
        })
    }

    /// How many more variables the set's rows need: an L1 ball has one per cost.
    pub fn helpers(&self) -> usize {
        self.ball.as_ref().filter(|ball| ball.p == 1.0).map_or(0, |ball| ball.center.len())
    }

    /// Adds the constraints and the rows of an L1 ball, and returns what each row says. The helper
    /// variables are the program's last.
    pub(super) fn add_rows(&self, lp: &mut Lp) -> Vec<SetRow> {
        let mut kinds = Vec::new();
        for (index, constraint) in self.region.constraints.iter().enumerate() {
            lp.add_row(Range::at_most(constraint.at_most / self.unit), |row| {
                row[self.first..][..self.ranges.len()].copy_from_slice(&constraint.coefficients);
            });
            kinds.push(SetRow::Constraint(index));
        }
        let Some(ball) = self.ball.as_ref().filter(|ball| ball.p == 1.0) else { return kinds };
        let helpers = lp.columns() - self.helpers();
        for action in (0..ball.radii.len()).filter(|&a| ball.radii[a] > 0.0) {
            for side in [1.0, -1.0] {
                lp.add_row(Range::at_most(side * ball.center[action]), |row| {
                    (row[self.first + action], row[helpers + action]) = (side, -ball.radii[action]);
                });
                kinds.push(SetRow::Side { action, side });
            }
        }
        lp.add_row(Range::at_most(1.0), |row| row[helpers..].fill(1.0));
        kinds.push(SetRow::Radius);
        kinds
    }

    /// The ball as a cone constraint, if it is curved.
    fn as_cone(&self) -> Option<Norm> {
        let ball = self.ball.as_ref().filter(|ball| ball.p > 1.0)?;
        let moving = (0..ball.radii.len()).filter(|&a| ball.radii[a] > 0.0);
        let term =
            |a: usize| (self.first + a, 1.0 / ball.radii[a], -ball.center[a] / ball.radii[a]);
        Some(Norm { p: ball.p, terms: moving.map(term).collect() })
    }

    /// How far a program's point is from the center of the ball, whose radius counts as 1.
    pub(super) fn distance(&self, point: &[f64]) -> f64 {
        let costs = Vec::from_iter(self.whole_costs(point));
        self.ball.as_ref().map_or(0.0, |ball| norm(&ball.offsets(&costs), ball.p))
    }

    /// The same in a Euclidean ball, measured in the direction of another point.
    pub(super) fn distance_along(&self, point: &[f64], other: &[f64]) -> f64 {
        let Some(ball) = &self.ball else { return 0.0 };
        let offsets = |point: &[f64]| ball.offsets(&Vec::from_iter(self.whole_costs(point)));
        inner(&offsets(point), &offsets(other)) / self.distance(other)
    }

    /// Adds the plane that touches a curved ball in the direction of a point, which must not be its
    /// center. By Hölder's inequality the plane is valid whatever the point is.
    pub(super) fn add_tangent(&self, lp: &mut Lp, point: &[f64]) {
        let Some(ball) = &self.ball else { return };
        let offsets = ball.offsets(&Vec::from_iter(self.whole_costs(point)));
        let largest = norm(&offsets, f64::INFINITY);
        let normal = offsets.iter().map(|y| power(y.abs() / largest, ball.p - 1.0).copysign(*y));
        self.add_plane(lp, ball, &Vec::from_iter(normal));
    }

    /// Adds the tangent that is parallel to the sum of the earlier ones under a solve's multipliers.
    /// It is at least as strong as that sum, on which the solve's bound rests.
    pub(super) fn add_sum_of_tangents(&self, lp: &mut Lp, is_tangent: impl Fn(usize) -> bool) {
        let (Some(ball), sum) = (&self.ball, lp.weighted_rows(is_tangent)) else { return };
        let normal = Vec::from_iter(ball.radii.iter().zip(&sum[self.first..]).map(|(r, x)| -r * x));
        let largest = norm(&normal, f64::INFINITY);
        if largest > LEAST_DIVISOR {
            self.add_plane(lp, ball, &Vec::from_iter(normal.iter().map(|x| x / largest)));
        }
    }

    /// Adds the tangent that has this normal once each cost is measured in its radius.
    fn add_plane(&self, lp: &mut Lp, ball: &Ball, normal: &[f64]) {
        let entry = |a: usize| if ball.radii[a] > 0.0 { normal[a] / ball.radii[a] } else { 0.0 };
        let at_center: f64 = (0..normal.len()).map(|a| entry(a) * ball.center[a]).sum();
        let bound = at_center + norm(normal, ball.dual_exponent()) * (1.0 + SUM_ROUNDING);
        lp.add_row(Range::at_most(bound), |row| {
            (0..normal.len()).for_each(|a| row[self.first + a] = entry(a))
        });
    }
}
