//! The linear program of a case, in floating point. Each row has a name that the checker knows, so
//! its duals are the multipliers of a step. Rows are added as they are violated.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::approximate::{RealRow, RealSpace};
use crate::ball::RealBall;
use crate::multipliers::Duals;
use papu_lp::vector::{add_scaled_any, argmax, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::certificate::step::{Name, Variable};
use papu_model::tolerance::{PROOF_TIE, PROOF_VIOLATION, ZERO};
use papu_solve::run::Clock;
use papu_verify::Cell;

/// The most rounds of lazy rows in a solve, which ends any cycle that rounding causes.
const MOST_ROUNDS: usize = 1_000;
/// With more appeals than this, the solves of one case take long enough to watch the clock.
const MANY_APPEALS: usize = 50;
/// The most rounds of tangents while some chooser is open, when a rough bound will do.
pub const FEW_TANGENTS: usize = 4;
/// The same once there is nothing left to branch on.
pub const MANY_TANGENTS: usize = 150;

/// `constant + weights · columns`. Columns past the weights do not count.
#[derive(Debug, Clone, Default)]
pub struct Linear {
    pub constant: f64,
    pub weights: Vec<f64>,
}

impl Linear {
    pub fn constant(constant: f64) -> Self {
        Self { constant, weights: Vec::new() }
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant + inner(&self.weights, point)
    }

    pub fn add_column(&mut self, weight: f64, column: usize) {
        self.weights.resize(self.weights.len().max(column + 1), 0.0);
        self.weights[column] += weight;
    }

    pub fn add_weights(&mut self, factor: f64, weights: &[f64]) {
        self.weights.resize(self.weights.len().max(weights.len()), 0.0);
        add_scaled_any(&mut self.weights, factor, weights);
    }

    pub fn add(&mut self, other: &Self) {
        self.constant += other.constant;
        self.add_weights(1.0, &other.weights);
    }

    pub fn add_appeal(&mut self, space: &RealSpace, weight: f64, a: usize) {
        self.constant += weight * space.origin[a];
        self.add_weights(weight, &space.rates[a]);
    }

    /// This function plus a multiple of one column.
    pub fn with_column(mut self, weight: f64, column: usize) -> Self {
        self.add_column(weight, column);
        self
    }

    /// One appeal less another.
    pub fn difference(space: &RealSpace, a: usize, b: usize) -> Self {
        let mut linear = Self::default();
        linear.add_appeal(space, 1.0, a);
        linear.add_appeal(space, -1.0, b);
        linear
    }

    /// A row's constant, appeals and coordinates.
    pub fn of(space: &RealSpace, row: &RealRow) -> Self {
        let mut linear = Self::constant(row.constant);
        for &(variable, weight) in &row.terms {
            match variable {
                Variable::Appeal(a) => linear.add_appeal(space, weight, a),
                Variable::Coordinate(j) => linear.add_column(weight, j),
                _ => {}
            }
        }
        linear
    }
}

/// What a row's dual stands for.
#[derive(Clone)]
pub enum Source {
    /// A row of the checker's, divided by a power of ten.
    Named(Name, i32),
    Tangent(Vec<f64>),
    /// A line above the staircase of two actions, with this slope.
    Slope((usize, usize), f64),
}

/// That a linear function is at least 0, or above it.
pub struct Inequality {
    pub source: Source,
    pub left: Linear,
    pub strict: bool,
}

impl Inequality {
    /// A row of the checker's that is not strict, and needs no scaling.
    pub fn named(name: Name, left: Linear) -> Self {
        Self { source: Source::Named(name, 0), left, strict: false }
    }

    pub fn of(space: &RealSpace, row: &RealRow) -> Self {
        let source = Source::Named(row.name.clone(), row.exponent);
        Self { source, left: Linear::of(space, row), strict: row.strict }
    }
}

/// How a maximum was found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Most {
    /// The duals show this bound. It is close unless the solve was cut off.
    Is(f64),
    Empty,
    Endless,
    Unknown,
}

/// Gives an inequality that these appeals and this clearance violate, if it has one.
pub type Separator<'a> = &'a dyn Fn(&[f64], f64) -> Option<Inequality>;

#[derive(Clone)]
pub struct Program<'a> {
    pub space: &'a RealSpace,
    ball: Option<&'a RealBall>,
    clock: &'a Clock,
    /// Its columns are the coordinates, the *clearance*, and then any others. Every strict row must
    /// hold by the clearance, which is 0 unless it is being maximized.
    lp: Lp,
    sources: Vec<Arc<Source>>,
    /// The row of each limit that has one, by its actions and whether it is strict.
    limit_rows: BTreeMap<(usize, usize, bool), usize>,
    waiting_limits: Vec<((usize, usize, bool), f64)>,
    /// Groups of rows. The most violated of each is added in one round.
    waiting: Vec<Vec<Arc<Inequality>>>,
}

impl<'a> Program<'a> {
    pub fn new(space: &'a RealSpace, ball: Option<&'a RealBall>, clock: &'a Clock) -> Self {
        let ranges = space.tops.iter().map(|&top| Range::new(0.0, top));
        let lp = Lp::new(ranges.chain([Range::exactly(0.0)]).collect()).halted_by(clock.halt());
        let (sources, limit_rows, waiting_limits, waiting) = Default::default();
        let mut program =
            Self { space, ball, clock, lp, sources, limit_rows, waiting_limits, waiting };
        program.offer(space.rules.iter().map(|rule| Inequality::of(space, rule)));
        program
    }

    fn clearance(&self) -> usize {
        self.space.tops.len()
    }

    /// Takes up the limits of a cell.
    pub fn follow(&mut self, cell: &Cell) {
        self.waiting_limits.clear();
        for (&(a, b), edge) in &cell.limits {
            let (key, most) = ((a, b, edge.1 < 0), self.space.real(&edge.0));
            match self.limit_rows.get(&key) {
                Some(&row) => {
                    let room = most - self.space.origin[a] + self.space.origin[b];
                    self.lp.set_row(row, Range::at_least(-room));
                }
                None => self.waiting_limits.push((key, most)),
            }
        }
    }

    /// Adds rows that wait until they are violated.
    pub fn offer(&mut self, group: impl IntoIterator<Item = impl Into<Arc<Inequality>>>) {
        self.waiting.push(group.into_iter().map(Into::into).collect());
    }

    pub fn add(&mut self, Inequality { source, left, strict }: &Inequality) {
        let clearance = self.clearance();
        self.sources.push(Arc::new(source.clone()));
        self.lp.add_row(Range::at_least(-left.constant), |row| {
            row[..left.weights.len()].copy_from_slice(&left.weights);
            row[clearance] = -f64::from(*strict);
        });
    }

    pub fn add_column(&mut self, range: Range) -> usize {
        self.lp.add_column(range, 0.0, |_| 0.0)
    }

    /// Keeps every coordinate below an amount. The duals then prove nothing.
    pub fn cap(&mut self, most: f64) {
        let tops = self.space.tops.iter().enumerate();
        tops.for_each(|(j, top)| self.lp.set_column(j, Range::new(0.0, top.min(most))));
    }

    pub fn point(&self) -> &[f64] {
        self.lp.point()
    }

    pub fn appeals(&self) -> Vec<f64> {
        self.space.appeals(self.point())
    }

    /// Adds rows that a point violates, other than tangents. Returns whether there were any.
    fn separate(&mut self, point: Vec<f64>, more: Separator) -> bool {
        let (appeals, before) = (self.space.appeals(&point), self.lp.rows());
        let clear = |strict: bool| if strict { point[self.space.tops.len()] } else { 0.0 };
        let excess = |&((a, b, strict), most): &((usize, usize, bool), f64)| {
            appeals[a] - appeals[b] + clear(strict) - most
        };
        let worst = argmax(self.waiting_limits.iter().map(excess));
        if let Some(place) = worst.filter(|&i| excess(&self.waiting_limits[i]) > PROOF_VIOLATION) {
            let (key, most) = self.waiting_limits.swap_remove(place);
            self.add_limit(key, most);
        }
        for group in 0..self.waiting.len() {
            let excess = |row: &Arc<Inequality>| clear(row.strict) - row.left.at(&point);
            let rows = &mut self.waiting[group];
            let worst = argmax(rows.iter().map(excess));
            if let Some(place) = worst.filter(|&i| excess(&rows[i]) > PROOF_VIOLATION) {
                let row = rows.swap_remove(place);
                self.add(&row);
            }
        }
        if self.lp.rows() == before {
            more(&appeals, clear(true)).iter().for_each(|row| self.add(row));
        }
        self.lp.rows() > before
    }

    /// An upper bound on a function, which is its maximum unless there is a ball.
    pub fn maximize(&mut self, function: &Linear) -> Most {
        self.maximize_with(function, f64::MIN, FEW_TANGENTS, &|_, _| None)
    }

    /// The same with `more` rows and at most so many rounds of tangents. The solve ends early once
    /// the bound is below `cutoff`.
    pub fn maximize_with(
        &mut self,
        function: &Linear,
        cutoff: f64,
        tangents: usize,
        more: Separator,
    ) -> Most {
        self.lp.set_cost(|cost| cost.iter_mut().zip(&function.weights).for_each(|(c, w)| *c = -w));
        let mut rounds = 0;
        let (clock, is_large) = (self.clock, self.space.origin.len() > MANY_APPEALS);
        for _ in (0..MOST_ROUNDS).take_while(|_| !is_large || !clock.expired()) {
            let most = match self.lp.solve() {
                Verdict::Optimal => function.constant - self.lp.objective(),
                Verdict::Infeasible => return Most::Empty,
                Verdict::Unbounded if self.add_all() => continue,
                Verdict::Unbounded => return Most::Endless,
                Verdict::Unsolved => return Most::Unknown,
            };
            if most < cutoff {
                return Most::Is(most);
            }
            if self.separate(self.point().to_vec(), more) {
                continue;
            }
            let Some(ball) = self.ball.filter(|_| rounds < tangents) else { return Most::Is(most) };
            rounds += 1;
            let is_tangent = |row: usize| matches!(*self.sources[row], Source::Tangent(_));
            let (cuts, inside) = ball.cuts(&self.lp, is_tangent, rounds);
            let cost = inside.as_ref().map(|point| self.lp.cost_at(point));
            let is_violated = inside.is_some_and(|point| self.separate(point, more));
            let reached = cost.filter(|_| !is_violated).unwrap_or(f64::INFINITY);
            let is_above = tangents < MANY_TANGENTS && function.constant - reached > cutoff;
            if cuts.is_empty() || is_above || reached <= self.lp.objective() + PROOF_TIE {
                return Most::Is(most);
            }
            cuts.iter().for_each(|cut| self.add(cut));
        }
        Most::Unknown
    }

    /// Adds every waiting row, for a program that has no point to separate. Returns whether any
    /// waited.
    fn add_all(&mut self) -> bool {
        let before = self.lp.rows();
        for (key, most) in std::mem::take(&mut self.waiting_limits) {
            self.add_limit(key, most);
        }
        std::mem::take(&mut self.waiting).iter().flatten().for_each(|row| self.add(row));
        self.lp.rows() > before
    }

    fn add_limit(&mut self, (a, b, strict): (usize, usize, bool), most: f64) {
        let mut left = Linear::difference(self.space, b, a);
        left.constant += most;
        self.limit_rows.insert((a, b, strict), self.lp.rows());
        self.add(&Inequality { strict, ..Inequality::named(Name::Limit(a, b), left) });
    }

    /// The most by which all the strict rows can hold at once. It may be below 0.
    pub fn maximize_clearance(&mut self, more: Separator) -> Most {
        let function = Linear::default().with_column(1.0, self.clearance());
        self.lp.set_column(self.clearance(), Range::new(-1.0, 1.0));
        self.maximize_with(&function, f64::MIN, MANY_TANGENTS, more)
    }

    /// The duals of the last solve.
    pub fn duals(&self) -> Duals {
        let (mut duals, mut slopes) = (Duals::default(), BTreeMap::new());
        let all = Vec::from_iter((0..self.lp.rows()).map(|row| self.lp.dual(row)));
        for (source, &dual) in self.sources.iter().zip(&all).filter(|pair| *pair.1 > ZERO * ZERO) {
            match &**source {
                Source::Named(name, exponent) => duals.rows.push((name.clone(), dual, *exponent)),
                Source::Slope(pair, slope) => *slopes.entry(*pair).or_insert(0.0) += dual * slope,
                Source::Tangent(direction) => {
                    duals.tangent.resize(direction.len(), 0.0);
                    add_scaled_any(&mut duals.tangent, dual, direction);
                }
            }
        }
        Duals { slopes: slopes.into_iter().collect(), ..duals }
    }

    /// The names of all its rows, waiting or not.
    pub fn names(&self) -> Vec<Name> {
        let waiting = self.waiting.iter().flatten().map(|row| &row.source);
        let sources = self.sources.iter().map(|source| &**source).chain(waiting);
        let named = sources.filter_map(|source| match source {
            Source::Named(name, _) => Some(name.clone()),
            Source::Tangent(direction) => self.ball.map(|ball| ball.name(direction)),
            Source::Slope(..) => None,
        });
        named.chain(self.waiting_limits.iter().map(|&((a, b, _), _)| Name::Limit(a, b))).collect()
    }
}
