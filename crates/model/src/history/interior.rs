//! A point well inside a region that a history has cut.
//!
//! A linear program finds the point of the uncut set with the most *room*: the least slack of any
//! cut, as a share of how far that cut's left side can move. A curved ball enters as tangent planes,
//! each of which is valid, so a region is never called empty on a cone solver's word.

use papu_lp::conic::{self, Norm};
use papu_lp::vector::inner;
use papu_lp::{Lp, Range, Verdict};

use super::remaining::Loose;
use crate::costs::Constraint;
use crate::costs::region::{Ball, Region, norm, power};
use crate::decimal;
use crate::tolerance::{MEMBERSHIP, SUM_ROUNDING};

/// A center that has this much room needs no program.
const AMPLE_ROOM: f64 = 0.02;
/// The point keeps this share of the most room. The rest is spent on leaving the set's own edge.
const KEPT_ROOM: f64 = 0.5;
/// The most tangents to a curved ball.
const MOST_TANGENTS: usize = 300;
/// The point has as many digits as move it by less than a range times 10 to one of these powers.
const PLACES: [i32; 3] = [-3, -6, -9];

/// The point, unless the region is empty. The region's center must be in the set before its cuts.
pub(super) fn point(region: &Region) -> Result<Option<Vec<f64>>, Loose> {
    let search = Search::new(region);
    let own = search.room(&region.center);
    if own >= AMPLE_ROOM {
        return Ok(Some(search.shortened(region.center.clone())));
    }
    let Some(roomiest) = search.roomiest()? else { return Ok(None) };
    let most = search.room(&roomiest);
    let wanted = most.min(KEPT_ROOM * most);
    let share = if own >= wanted { 1.0 } else { (most - wanted) / (most - own) };
    let between = roomiest.iter().zip(&region.center).map(|(x, c)| x + share * (c - x));
    Ok(Some(search.shortened(between.collect())))
}

/// The program's variables are each cost's distance from the center as a share of its range, the
/// room, and for an L1 ball the sizes of the ball's offsets.
struct Search<'a> {
    region: &'a Region,
    ends: Vec<(f64, f64)>,
    widths: Vec<f64>,
}

impl<'a> Search<'a> {
    fn new(region: &'a Region) -> Self {
        let ends = region.ends();
        Self { region, widths: ends.iter().map(|(low, high)| high - low).collect(), ends }
    }

    /// How far a constraint's left side can move.
    fn reach(&self, constraint: &Constraint) -> f64 {
        constraint.coefficients.iter().zip(&self.widths).map(|(k, width)| k.abs() * width).sum()
    }

    fn room(&self, costs: &[f64]) -> f64 {
        let cuts = self.region.cut_constraints().iter().map(|cut| (cut, self.reach(cut)));
        let each = cuts.map(|(cut, reach)| (cut.at_most - inner(&cut.coefficients, costs)) / reach);
        each.fold(1.0, f64::min)
    }

    /// A cost that no constraint speaks of stays at the center.
    fn program(&self) -> Lp {
        let (Region { center, constraints, cuts, ball, .. }, count) =
            (self.region, self.widths.len());
        let range = |a: usize| {
            let moves =
                self.widths[a] > 0.0 && constraints.iter().any(|c| c.coefficients[a] != 0.0);
            let share = |end: f64| if moves { (end - center[a]) / self.widths[a] } else { 0.0 };
            Range::new(share(self.ends[a].0), share(self.ends[a].1))
        };
        let diamond = ball.as_ref().filter(|ball| ball.p == 1.0);
        let sizes = diamond.iter().flat_map(|_| vec![Range::POSITIVE; count]);
        let mut lp =
            Lp::new((0..count).map(range).chain([Range::new(-2.0, 1.0)]).chain(sizes).collect());
        lp.set_cost(|cost| cost[count] = -1.0);
        for (place, constraint) in constraints.iter().enumerate() {
            let (reach, is_cut) = (self.reach(constraint), place + cuts.len() >= constraints.len());
            let slack = constraint.at_most - inner(&constraint.coefficients, center);
            if reach > 0.0 {
                lp.add_row(Range::at_most(slack / reach), |row| {
                    (0..count)
                        .for_each(|a| row[a] = constraint.coefficients[a] * self.widths[a] / reach);
                    row[count] = f64::from(is_cut);
                });
            }
        }
        if let Some(ball) = diamond {
            for (a, rate, _) in self.offsets(ball) {
                for side in [rate, -rate] {
                    lp.add_row(Range::at_most(0.0), |row| {
                        (row[a], row[count + 1 + a]) = (side, -1.0)
                    });
                }
            }
            lp.add_row(Range::at_most(1.0), |row| row[count + 1..].fill(1.0));
        }
        lp
    }

    /// Each of a ball's offsets, as a multiple of one variable.
    fn offsets(&self, ball: &Ball) -> Vec<(usize, f64, f64)> {
        let moving = (0..ball.radii.len()).filter(|&a| ball.radii[a] > 0.0);
        moving.map(|a| (a, self.widths[a] / ball.radii[a], 0.0)).collect()
    }

    /// The costs at a program's point, moved into the ball if there is one.
    fn costs(&self, point: &[f64]) -> Vec<f64> {
        let at = |share: f64| {
            let cost = |a: usize| self.region.center[a] + share * point[a] * self.widths[a];
            Vec::from_iter((0..self.widths.len()).map(cost))
        };
        let ball = self.region.ball.as_ref();
        let distance = ball.map_or(0.0, |ball| ball.distance(&at(1.0)));
        at(((1.0 - SUM_ROUNDING) / distance).min(1.0))
    }

    /// Costs with a fair share of the most room. A ball that a piece only touches counts as empty.
    fn roomiest(&self) -> Result<Option<Vec<f64>>, Loose> {
        let (mut lp, ball) = (self.program(), self.region.ball.as_ref());
        let least_room = if ball.is_some() { MEMBERSHIP } else { -MEMBERSHIP };
        let curved = ball.filter(|ball| ball.p > 1.0);
        let cone = curved.map(|ball| Norm { p: ball.p, terms: self.offsets(ball) });
        for round in 0..MOST_TANGENTS {
            (lp.solve() == Verdict::Optimal).then_some(()).ok_or(Loose::Unsettled)?;
            if -lp.bound() < least_room {
                return Ok(None);
            }
            let Some(cone) = &cone else { return Ok(Some(self.costs(lp.point()))) };
            let guess = (round == 1).then(|| conic::guess(lp.program(), cone, None)).flatten();
            let point = guess.unwrap_or_else(|| lp.point().to_vec());
            let costs = self.costs(&point);
            if self.room(&costs) >= KEPT_ROOM * -lp.bound() {
                return Ok(Some(costs));
            }
            add_tangent(&mut lp, cone, &point);
        }
        Err(Loose::Unsettled)
    }

    /// The same point in short decimals, if that keeps it as well inside.
    fn shortened(&self, costs: Vec<f64>) -> Vec<f64> {
        let inside = |a: usize, cost: f64| cost.clamp(self.ends[a].0, self.ends[a].1);
        let rounded = |place: i32| {
            let exponent = |a: usize| decimal::magnitude(self.widths[a]) + place;
            Vec::from_iter(
                (0..costs.len()).map(|a| inside(a, decimal::round_at(costs[a], exponent(a)))),
            )
        };
        let least = KEPT_ROOM * self.room(&costs);
        let is_inside =
            |short: &Vec<f64>| self.room(short) >= least && self.region.holds(short, -1.0);
        let short = PLACES.into_iter().map(rounded).find(is_inside);
        short.unwrap_or_else(|| (0..costs.len()).map(|a| inside(a, costs[a])).collect())
    }
}

/// Adds the plane that touches the ball in the direction of a point. By Hölder's inequality it is
/// valid whatever the point is.
fn add_tangent(lp: &mut Lp, Norm { p, terms }: &Norm, point: &[f64]) {
    let offsets = Vec::from_iter(terms.iter().map(|&(a, rate, _)| rate * point[a]));
    let largest = norm(&offsets, f64::INFINITY).max(f64::MIN_POSITIVE);
    let normal =
        Vec::from_iter(offsets.iter().map(|y| power(y.abs() / largest, p - 1.0).copysign(*y)));
    lp.add_row(Range::at_most(norm(&normal, p / (p - 1.0)) * (1.0 + SUM_ROUNDING)), |row| {
        terms.iter().zip(&normal).for_each(|(&(a, rate, _), weight)| row[a] = rate * weight);
    });
}
