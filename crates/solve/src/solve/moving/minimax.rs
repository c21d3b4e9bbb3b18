//! The costs at which the greatest of many affine functions is least. The functions are generated
//! as they are found to be the greatest.
//!
//! On a Euclidean ball an active-set method finds those costs. Otherwise a small linear program
//! mixes support points of the set, and its duals give the next one: von Hohenbalken, "Simplicial
//! decomposition in nonlinear programming algorithms", Mathematical Programming 13, 1977.

use std::sync::Arc;

use crate::evaluate::{ConvexSet, Support};
use crate::run::Clock;
use papu_lp::sphere::{self, Piece};
use papu_lp::vector::{add_scaled_any, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{MINIMAX, SUM_ROUNDING};

/// The most functions and support points that simplicial decomposition generates in one solve.
const MOST_STEPS: usize = 120;
/// The most functions that the active-set method generates in one solve.
const MOST_SPHERE_STEPS: usize = 40;
/// A set with up to this many costs and constraints is small.
const SMALL_SET: usize = 25;

/// An affine function of the costs, in two parts.
#[derive(Debug, Clone)]
pub(super) struct Row {
    /// The caller's part, which may change between solves.
    pub shift: Shift,
    pub slopes: Arc<Slopes>,
}

/// What is added to a row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shift {
    /// The pay of an action.
    Pay(usize),
    /// The level of loss.
    Level,
}

#[derive(Debug, PartialEq)]
pub(super) struct Slopes {
    pub constant: f64,
    /// Actions, each with the weight of its cost.
    pub terms: Vec<(usize, f64)>,
}

impl Slopes {
    #[inline(always)]
    pub fn at(&self, costs: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, &(a, weight)| sum + weight * costs[a])
    }
}

/// The functions of one solve.
pub(super) trait Rows {
    /// The amount of a shift.
    fn amount(&self, shift: Shift) -> f64;
    /// What the slopes of a row with [`Shift::Level`] are multiplied by.
    fn level_factor(&self) -> f64;
    /// A row that is above `value` at these costs, if there is one.
    fn above(&mut self, costs: &[f64], value: f64) -> Option<Row>;

    fn factor(&self, row: &Row) -> f64 {
        if row.shift == Shift::Level { self.level_factor() } else { 1.0 }
    }

    fn value(&self, row: &Row, costs: &[f64]) -> f64 {
        self.amount(row.shift) + self.factor(row) * row.slopes.at(costs)
    }
}

/// Weights `w` on rows, with `constant = min Σ w·slopes(c)` over the costs `c` in the set. For any
/// shifts, `constant + Σ w·shift` is a lower bound on the minimax. The next solve starts from here.
#[derive(Debug, Clone, Default)]
pub(super) struct Dual {
    pub rows: Vec<(Row, f64)>,
    pub constant: f64,
    /// The [factor](Rows::level_factor) that this holds for.
    level_factor: f64,
    /// The support points that the last solution mixed.
    points: Vec<Vec<f64>>,
}

impl Dual {
    /// Makes this hold for another factor. The weights keep the direction of their sum of slopes,
    /// and so its least point.
    #[inline(always)]
    pub fn set_level_factor(&mut self, factor: f64) {
        let change = std::mem::replace(&mut self.level_factor, factor) / factor;
        if change != 1.0 && !self.rows.is_empty() {
            let levels = self.rows.iter_mut().filter(|pair| pair.0.shift == Shift::Level);
            levels.for_each(|pair| pair.1 *= change);
            let total: f64 = self.rows.iter().map(|pair| pair.1).sum();
            self.rows.iter_mut().for_each(|pair| pair.1 /= total);
            self.constant /= total;
        }
    }

    /// The same bound, as the start for a part of the set.
    pub fn for_part(&self) -> Self {
        Self { rows: self.rows.clone(), points: Vec::new(), ..*self }
    }

    /// Drops the rows that are not `wanted`. If there are any, the rest is only a start.
    pub fn retain(&mut self, wanted: impl Fn(&Row) -> bool) {
        if self.rows.extract_if(.., |pair| !wanted(&pair.0)).count() > 0 {
            let even = 1.0 / self.rows.len() as f64;
            self.rows.iter_mut().for_each(|pair| pair.1 = even);
            self.constant = f64::NEG_INFINITY;
        }
    }

    #[inline(always)]
    pub fn bound(&self, amount: impl Fn(Shift) -> f64) -> f64 {
        let start = if self.rows.is_empty() { f64::NEG_INFINITY } else { self.constant };
        self.rows.iter().fold(start, |sum, (row, weight)| sum + weight * amount(row.shift))
    }
}

#[derive(Clone)]
pub(super) struct Minimax<'a> {
    support: Support<'a>,
    pub center: Vec<f64>,
    ball_center: Vec<f64>,
    lp: Lp,
    /// A solve gives up once this has expired.
    clock: Clock,
}

impl<'a> Minimax<'a> {
    pub fn new(set: &'a ConvexSet, clock: &Clock) -> Self {
        let (support, lp) = (Support::new(set, clock), Lp::new(Vec::new()));
        Self {
            support,
            center: set.center(),
            ball_center: set.ball_center(),
            lp,
            clock: clock.clone(),
        }
    }

    /// Takes another clock.
    pub fn watch(&mut self, clock: &Clock) {
        self.support.watch(clock);
        self.clock = clock.clone();
    }

    /// Costs in the set and the greatest row there, unless that is `cutoff` or more.
    pub fn solve(
        &mut self,
        rows: &mut impl Rows,
        dual: &mut Dual,
        cutoff: f64,
    ) -> Option<(Vec<f64>, f64)> {
        (!self.is_late()).then_some(())?;
        if dual.rows.is_empty() {
            let first = rows.above(&self.center, f64::NEG_INFINITY)?;
            (dual.rows, dual.constant) = (vec![(first, 1.0)], f64::NEG_INFINITY);
        }
        let found = self.on_sphere(rows, dual, cutoff).or_else(|| self.mix(rows, dual, cutoff));
        found.filter(|found| found.1 < cutoff)
    }

    /// Whether time is up. On a small set, a solve is too quick for that to be worth a look.
    fn is_late(&self) -> bool {
        self.center.len() + self.support.set.region.constraints.len() > SMALL_SET
            && self.clock.expired()
    }

    /// The active-set method, unless the set is no Euclidean ball or the method gives up.
    fn on_sphere(
        &self,
        rows: &mut impl Rows,
        dual: &mut Dual,
        cutoff: f64,
    ) -> Option<(Vec<f64>, f64)> {
        let set = self.support.set;
        let ball = set.ball.as_ref().filter(|ball| ball.p == 2.0)?;
        let piece = |rows: &dyn Rows, (row, weight): (Row, f64)| {
            let mut gradient = vec![0.0; ball.radii.len()];
            for &(a, slope) in row.slopes.terms.iter().filter(|term| term.0 < ball.radii.len()) {
                gradient[a] += rows.factor(&row) * slope * ball.radii[a];
            }
            Piece { constant: rows.value(&row, &self.ball_center), label: row, gradient, weight }
        };
        let mut pieces = Vec::from_iter(dual.rows.iter().map(|row| piece(rows, row.clone())));
        for _ in (0..MOST_SPHERE_STEPS).take_while(|_| !self.is_late()) {
            let (offsets, value) = sphere::minimize(&mut pieces)?;
            let mut costs = self.ball_center.clone();
            for ((cost, offset), radius) in costs.iter_mut().zip(offsets).zip(&ball.radii) {
                *cost += (1.0 - SUM_ROUNDING) * offset * radius;
            }
            match (value < cutoff).then(|| rows.above(&costs, value + MINIMAX)).flatten() {
                Some(row) => pieces.push(piece(rows, (row, 0.0))),
                None => {
                    dual.rows = pieces.into_iter().map(|one| (one.label, one.weight)).collect();
                    dual.constant = 0.0;
                    dual.constant = value - dual.bound(|shift| rows.amount(shift));
                    return (value >= cutoff || set.admits(&costs)).then_some((costs, value));
                }
            }
        }
        None
    }

    /// The support point of weighted rows, and their sum there without the shifts.
    fn support_point(
        &mut self,
        rows: &impl Rows,
        weighted: &[(Row, f64)],
    ) -> Option<(Vec<f64>, f64)> {
        let (mut gradient, mut constant) = (vec![0.0; self.center.len()], 0.0);
        for (row, weight) in weighted {
            let weight = weight * rows.factor(row);
            constant += weight * row.slopes.constant;
            row.slopes.terms.iter().for_each(|&(a, slope)| gradient[a] += weight * slope);
        }
        let point = self.support.least(&gradient)?;
        let least = constant + inner(&gradient, &point);
        Some((point, least))
    }

    /// Simplicial decomposition. The variables are the value and the share of each point, and the
    /// first row sums the shares.
    fn mix(
        &mut self,
        rows: &mut impl Rows,
        dual: &mut Dual,
        cutoff: f64,
    ) -> Option<(Vec<f64>, f64)> {
        let mut points = std::mem::take(&mut dual.points);
        let (point, least) = self.support_point(rows, &dual.rows)?;
        dual.constant = least;
        points.extend((!points.contains(&point)).then_some(point));
        self.lp.renew([Range::FREE].into_iter().chain(points.iter().map(|_| Range::POSITIVE)));
        self.lp.set_cost(|cost| cost[0] = 1.0);
        self.lp.add_row(Range::exactly(1.0), |row| row[1..].fill(1.0));
        let mut held = Vec::from_iter(dual.rows.iter().map(|pair| pair.0.clone()));
        held.iter().for_each(|row| add_row(&mut self.lp, rows, row, &points));
        let mut found = None;
        for _ in 0..MOST_STEPS {
            (!self.is_late() && self.lp.solve() == Verdict::Optimal).then_some(())?;
            let (value, mut costs) = (self.lp.objective(), vec![0.0; self.center.len()]);
            let weights = held.iter().zip(1..).map(|(row, i)| (row, self.lp.dual(i)));
            let weighted =
                Vec::from_iter(weights.filter(|w| w.1 > 0.0).map(|w| (w.0.clone(), w.1)));
            let (point, constant) = self.support_point(rows, &weighted)?;
            let next = Dual { rows: weighted, constant, points: Vec::new(), ..*dual };
            let bound = next.bound(|shift| rows.amount(shift));
            if bound >= dual.bound(|shift| rows.amount(shift)) {
                *dual = next;
            }
            let shares = || points.iter().zip(&self.lp.point()[1..]).filter(|pair| *pair.1 > 0.0);
            if bound < cutoff {
                let total: f64 = shares().map(|pair| pair.1).sum();
                shares()
                    .for_each(|(point, share)| add_scaled_any(&mut costs, share / total, point));
                if let Some(row) = rows.above(&costs, value + MINIMAX) {
                    add_row(&mut self.lp, rows, &row, &points);
                    held.push(row);
                    continue;
                }
                found = Some((costs, value));
            }
            if bound >= cutoff.min(value - MINIMAX) {
                dual.points = shares().map(|pair| pair.0.clone()).collect();
                break;
            }
            let entry = |i: usize| if i == 0 { 1.0 } else { -rows.value(&held[i - 1], &point) };
            self.lp.add_column(Range::POSITIVE, 0.0, entry);
            points.push(point);
        }
        found
    }
}

fn add_row(lp: &mut Lp, rows: &impl Rows, row: &Row, points: &[Vec<f64>]) {
    lp.add_row(Range::POSITIVE, |entries| {
        entries[0] = 1.0;
        entries[1..].iter_mut().zip(points).for_each(|(e, point)| *e = -rows.value(row, point));
    });
}
