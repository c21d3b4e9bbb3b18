//! A convex cost set in scaled units, as variables and rows of a linear program.

use super::cell::Meaning;
use super::zone::Zone;
use crate::evaluate::instance::Instance;
use crate::lp::conic::Norm;
use crate::lp::{Lp, Range};
use crate::model::costs::region::{Ball, Region, norm};
use crate::model::decimal;

/// A region, ready for the search. In a program its variables follow the payment coordinates.
pub(crate) struct Ground {
    pub region: Region,
    /// The column of the first variable.
    pub first: usize,
    pub ranges: Vec<Range>,
    /// What one unit of a variable is in the region's own terms.
    size: f64,
    /// Each action's scaled cost per unit of its variable.
    factors: Vec<f64>,
    /// The ball, in scaled costs.
    pub ball: Option<Ball>,
    unit: f64,
}

impl Ground {
    pub fn new(instance: &Instance, region: Region) -> Self {
        let unit = instance.unit;
        let size = region.base.as_ref().map_or(unit, |base| {
            // The dearest action that is ever worth buying sets the size, not a prohibitive one.
            let least = decimal::nearest(&region.ranges[0].0);
            let dearest = base
                .iter()
                .filter(|&&cost| cost * least <= 2.0 * unit)
                .fold(0.0, |most, cost| cost.max(most));
            if dearest > 1e-100 {
                unit / dearest
            } else if least > 0.0 {
                least
            } else {
                1.0
            }
        });
        let range = |(low, high): &_| {
            Range::new(decimal::nearest(low) / size, decimal::nearest(high) / size)
        };
        let scaled = |values: &[f64]| values.iter().map(|value| value / unit).collect();
        Self {
            first: instance.space.dimension(),
            ranges: region.ranges.iter().map(range).collect(),
            size,
            factors: (0..instance.decline()).map(|a| region.term(a).1 * (size / unit)).collect(),
            ball: region.ball.as_ref().map(|b| Ball {
                center: scaled(&b.center),
                // A radius too small for a row to hold is left to the cost's range.
                radii: b
                    .radii
                    .iter()
                    .map(|r| if r / unit < 1e-9 { 0.0 } else { r / unit })
                    .collect(),
                p: b.p,
            }),
            region,
            unit,
        }
    }

    /// Whether an action costs nothing all over the set.
    pub fn is_free(&self, action: usize) -> bool {
        let (variable, factor) = self.region.term(action);
        factor == 0.0 || self.region.ranges[variable].1.is_zero()
    }

    /// Adds `weight` times an action's cost to a row.
    pub fn add_cost(&self, row: &mut [f64], action: usize, weight: f64) {
        if let Some(factor) = self.factors.get(action) {
            row[self.first + self.region.term(action).0] += weight * factor;
        }
    }

    /// The scaled costs at a program's point, declining included.
    pub fn costs(&self, point: &[f64]) -> Vec<f64> {
        let cost = |(a, factor): (usize, &f64)| factor * point[self.first + self.region.term(a).0];
        self.factors.iter().enumerate().map(cost).chain([0.0]).collect()
    }

    /// The cost vector at a program's point, in the user's units and inside the set.
    pub fn written(&self, point: &[f64]) -> Vec<f64> {
        let tidy = |x: &f64| {
            let value = x * self.size;
            decimal::round_at(value, decimal::magnitude(value) - 13)
        };
        self.region
            .point(&point[self.first..][..self.ranges.len()].iter().map(tidy).collect::<Vec<f64>>())
    }

    /// The bounds on differences of costs that hold all over the set.
    pub fn zone(&self) -> Zone {
        if self.region.base.is_some() {
            return self.line_zone(self.ranges[0]);
        }
        let range = |a: usize| self.ranges.get(a).copied().unwrap_or(Range::exactly(0.0));
        Zone::new(self.factors.len() + 1, |a, b| {
            let mut most = range(a).high - range(b).low;
            if let Some(ball) = self.ball.as_ref().filter(|ball| a.max(b) < ball.center.len()) {
                let reach = norm(&[ball.radii[a], ball.radii[b]], ball.dual_exponent()) + 2e-9;
                most = most.min(ball.center[a] - ball.center[b] + reach);
            }
            most + 1e-15 * (most.abs() + range(b).low)
        })
    }

    fn slope(&self, a: usize, b: usize) -> f64 {
        self.factors.get(a).unwrap_or(&0.0) - self.factors.get(b).unwrap_or(&0.0)
    }

    fn line_zone(&self, range: Range) -> Zone {
        Zone::new(self.factors.len() + 1, |a, b| {
            let end = if self.slope(a, b) > 0.0 { range.high } else { range.low };
            (self.slope(a, b)
                + 1e-15 * self.slope(a, self.factors.len()).max(self.slope(b, self.factors.len())))
                * end
        })
    }

    /// Narrows a zone by the set's shape where that is cheap. Returns nothing if none of the set
    /// is left. The bounds on how much more `action` costs than the others are the new ones.
    pub fn tighten(&self, zone: Zone, action: usize) -> Option<Zone> {
        if self.region.base.is_none() {
            return Some(zone);
        }
        let (mut range, decline) = (self.ranges[0], self.factors.len());
        let pairs = (0..=decline).flat_map(|b| [(action, b), (b, decline), (decline, b)]);
        for (a, b) in pairs {
            let (slope, size) = (self.slope(a, b), self.slope(a, decline) + self.slope(b, decline));
            // The slope is known only to within its rounding error, and the bound may have underflowed.
            let (least, most) = (slope - 1e-15 * size, zone.most(a, b) + f64::MIN_POSITIVE);
            if least > 0.0 {
                range.high = range.high.min(most / least);
            } else if least < 0.0 {
                range.low = range.low.max(most / least);
            }
        }
        (range.low <= range.high * (1.0 + 1e-14)).then(|| {
            self.line_zone(Range::new(range.low.min(range.high), range.high.max(range.low)))
        })
    }

    /// How many more variables the set's rows need: an L1 ball has one per cost.
    pub fn helpers(&self) -> usize {
        self.ball.as_ref().filter(|ball| ball.p == 1.0).map_or(0, |ball| ball.center.len())
    }

    /// Adds the constraints and the rows of an L1 ball, and returns what each row says. The helper
    /// variables are the program's last.
    pub(super) fn add_rows(&self, lp: &mut Lp) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        for (index, constraint) in self.region.constraints.iter().enumerate() {
            lp.add_row(Range::at_most(constraint.at_most / self.unit), |row| {
                row[self.first..][..self.ranges.len()].copy_from_slice(&constraint.coefficients);
            });
            meanings.push(Meaning::Constraint(index));
        }
        let Some(ball) = self.ball.as_ref().filter(|ball| ball.p == 1.0) else { return meanings };
        let helpers = lp.columns() - self.helpers();
        for action in (0..ball.radii.len()).filter(|&a| ball.radii[a] > 0.0) {
            for side in [1.0, -1.0] {
                lp.add_row(Range::at_most(side * ball.center[action]), |row| {
                    (row[self.first + action], row[helpers + action]) = (side, -ball.radii[action]);
                });
                meanings.push(Meaning::Side { action, side });
            }
        }
        lp.add_row(Range::at_most(1.0), |row| row[helpers..].fill(1.0));
        meanings.push(Meaning::Radius);
        meanings
    }

    /// The ball as a cone constraint, if it is curved.
    pub fn cone(&self) -> Option<Norm> {
        let ball = self.ball.as_ref().filter(|ball| ball.p > 1.0)?;
        let moving = (0..ball.radii.len()).filter(|&a| ball.radii[a] > 0.0);
        let term =
            |a: usize| (self.first + a, 1.0 / ball.radii[a], -ball.center[a] / ball.radii[a]);
        Some(Norm { p: ball.p, terms: moving.map(term).collect() })
    }

    /// If a point is farther than `reach` from the center of a curved ball, whose radius counts as
    /// 1, adds the plane that touches the ball in that direction. By Hölder's inequality the plane
    /// is valid whatever the point is.
    pub fn add_tangent(&self, lp: &mut Lp, point: &[f64], reach: f64) -> bool {
        let Some(ball) = self.ball.as_ref().filter(|ball| ball.p > 1.0) else { return false };
        let offsets = ball.offsets(&self.costs(point));
        let distance = norm(&offsets, ball.p);
        if distance <= reach {
            return false;
        }
        let largest = norm(&offsets, f64::INFINITY);
        let normal: Vec<f64> =
            offsets.iter().map(|y| (y.abs() / largest).powf(ball.p - 1.0).copysign(*y)).collect();
        let entry = |a: usize| if ball.radii[a] > 0.0 { normal[a] / ball.radii[a] } else { 0.0 };
        let at_center: f64 = (0..normal.len()).map(|a| entry(a) * ball.center[a]).sum();
        let bound = at_center + norm(&normal, ball.dual_exponent()) * (1.0 + 1e-14);
        lp.add_row(Range::at_most(bound), |row| {
            (0..normal.len()).for_each(|a| row[self.first + a] = entry(a))
        });
        true
    }
}
