//! Sequential quadratic programming: Newton's method under linear rows, with a trust region.
//!
//! Each step is scaled about the last point, and Clarabel solves it. So the error of one step is
//! mended by the next, and payments of very different sizes, or a utility that is all but linear, need
//! no case of their own. No bound rests on these steps.

use super::program::{Program, Row, weighted};
use crate::run::Clock;
use papu_lp::vector::{falling, inner};
use papu_lp::{Lp, Range, conic};
use papu_model::tolerance::{LEAST_UTILITY, NEWTON_GAP};

/// The most steps of one search.
const MOST_STEPS: usize = 100;
/// The search ends after so many steps in a row that gain nothing.
const MOST_IDLE_STEPS: usize = 3;
/// The most times that a step is halved.
const MOST_HALVINGS: usize = 30;
/// The next trust region is this many times the last step.
const GROWTH: f64 = 4.0;
/// The least trust region, as a share of the spread of the utilities.
const LEAST_RADIUS: f64 = 1e-6;
/// A trust region is at least this many times what the rows lack.
const ROOM: f64 = 1e4;
/// A tier's own trust region is this many times the step that its curvature would allow it.
const BEYOND_CURVATURE: f64 = 30.0;
/// A step's program gains this many rows at a time, beyond one for each tier.
const ROWS_AT_ONCE: usize = 30;

/// Where one quadratic program leads.
struct Step {
    utilities: Vec<f64>,
    /// One for each row.
    multipliers: Vec<f64>,
}

impl Program<'_> {
    /// From utilities that meet the rows: the cheapest that are found, and a lower bound on the pay.
    pub fn descend(&self, mut utilities: Vec<f64>, clock: &Clock) -> (Vec<f64>, f64) {
        let (mut pay, mut bound) = (self.pay(&utilities), f64::NEG_INFINITY);
        let mut radius = self.spread(&utilities).max(self.least_radius(&utilities, 0.0));
        let (no_margins, mut idle, mut is_last) = (vec![0.0; self.rows.len()], 0, false);
        for _ in (0..MOST_STEPS).take_while(|_| !clock.expired()) {
            // If the rows cannot be met any better, it is enough to meet them no worse.
            let step = self.step(&utilities, radius, &no_margins, clock).or_else(|| {
                let slacks = self.rows.iter().map(|row| row.slack(&utilities).min(0.0));
                self.step(&utilities, radius, &Vec::from_iter(slacks), clock)
            });
            let (before, mut length) = (pay, radius / GROWTH.powi(2));
            if let Some(step) = step {
                bound = bound.max(self.dual_bound(&step.multipliers, pay));
                if let Some(next) = self.line_search(&utilities, &step) {
                    let moves = next.iter().zip(&utilities).map(|(to, from)| (to - from).abs());
                    length = moves.fold(0.0, f64::max);
                    (pay, utilities) = (self.pay(&next), next);
                }
            }
            let enough = NEWTON_GAP * self.size(&utilities);
            idle = if before - pay <= enough { idle + 1 } else { 0 };
            if is_last || (idle >= MOST_IDLE_STEPS && GROWTH * length <= radius) {
                break;
            }
            // The pay is right long before the payments are, so one more step follows.
            is_last = pay - bound <= enough;
            radius = (GROWTH * length).max(self.least_radius(&utilities, 0.0));
        }
        (utilities, bound)
    }

    /// Utilities near these, at which each row holds with its margin to spare.
    pub fn moved_inside(&self, from: &[f64], margins: &[f64], clock: &Clock) -> Option<Vec<f64>> {
        let lacking = margins.iter().zip(&self.rows).map(|(margin, row)| margin - row.slack(from));
        let radius = self.least_radius(from, lacking.fold(0.0, f64::max));
        let within = |radius| Some(self.step(from, radius, margins, clock)?.utilities);
        within(radius).or_else(|| within(ROOM * radius))
    }

    fn least_radius(&self, utilities: &[f64], margin: f64) -> f64 {
        let noise = self.rows[0].noise(&self.errors(utilities));
        let lacking = margin + noise + self.shortfall(utilities);
        (LEAST_RADIUS * self.spread(utilities)).max(ROOM * lacking)
    }

    /// The first point on the way, by halves, that costs no more. What the rows lack has a price.
    fn line_search(&self, from: &[f64], step: &Step) -> Option<Vec<f64>> {
        let errors = self.errors(from);
        let lacking = |row: &Row| row.noise(&errors) - row.slack(from).min(0.0);
        let allowance = 2.0 * weighted(&step.multipliers, self.rows.iter().map(lacking));
        let most = self.pay(from) + allowance + self.market.sum_rounding() * self.size(from);
        let mut point = step.utilities.clone();
        for _ in 0..MOST_HALVINGS {
            if self.pay(&point) <= most {
                return Some(point);
            }
            point.iter_mut().zip(from).for_each(|(to, from)| *to = 0.5 * (*to + from));
        }
        None
    }

    /// `f·h′` and `h″/h′` for each tier. A power's curvature may be infinite at 0, so they are taken
    /// a little above that.
    fn derivatives(&self, utilities: &[f64], radius: f64) -> (Vec<f64>, Vec<f64>) {
        let curve = self.market.curve;
        let least = if curve.of(0.0) == 0.0 { LEAST_UTILITY * radius } else { f64::NEG_INFINITY };
        let of_tier = |(&chance, &utility): (&f64, &f64)| {
            let utility = utility.max(least);
            let slope = chance * curve.slope(curve.pay(utility));
            if chance > 0.0 { (slope, curve.bend(utility)) } else { (0.0, 0.0) }
        };
        self.chances.iter().zip(utilities).map(of_tier).unzip()
    }

    /// Minimizes the quadratic model within `radius`, with each row's slack at least its margin.
    fn step(&self, from: &[f64], radius: f64, margins: &[f64], clock: &Clock) -> Option<Step> {
        let (slopes, bends) = self.derivatives(from, radius);
        let (total, tiers) = (slopes.iter().sum::<f64>(), 0..from.len());
        // Where a tier pays next to nothing, the model cannot see what a long step up would cost.
        let affordable = 2.0 * (self.pay(from) - self.least_pay()) + total * radius / ROOM;
        let (mut scales, mut columns) = (Vec::new(), Vec::new());
        for tier in tiers.clone() {
            let scale = radius.min(BEYOND_CURVATURE * (total / slopes[tier]) / bends[tier]);
            let most = self.market.curve.of(self.most_payment(tier, affordable));
            let low = (self.ranges[tier].low - from[tier]).max(-scale);
            let high = (self.ranges[tier].high.min(most) - from[tier]).min(scale);
            // A tier that cannot move stays in the program, with no effect.
            let scale = if low < high { (high - low).min(scale) } else { 0.0 };
            scales.push(scale);
            columns.push(match scale > 0.0 {
                true => Range::new(low / scale, high / scale),
                false => Range::new(-1.0, 1.0),
            });
        }
        let scaled = self.rows.iter().enumerate().filter_map(|(index, row)| {
            let needed = (margins[index] - row.slack(from)) / radius;
            let entries =
                Vec::from_iter(tiers.clone().map(|t| row.weights[t] * scales[t] / radius));
            let least =
                |(entry, range): (&f64, &Range)| (entry * range.low).min(entry * range.high);
            let can_bind = entries.iter().zip(&columns).map(least).sum::<f64>() < needed;
            let length = inner(&entries, &entries).sqrt();
            (can_bind && length > 0.0).then_some(ScaledRow { index, entries, needed, length })
        });
        let mut lp = Lp::new(columns.clone());
        let cost = |t: usize| (slopes[t] / total) * (scales[t] / radius);
        lp.set_cost(|all| tiers.clone().for_each(|t| all[t] = cost(t)));
        let squares = Vec::from_iter(tiers.clone().map(|t| cost(t) * (bends[t] * scales[t])));
        let (point, duals) = solve_lazily(lp, &squares, scaled.collect(), clock)?;
        let mut multipliers = vec![0.0; self.rows.len()];
        duals.into_iter().for_each(|(row, dual)| multipliers[row] = dual.max(0.0) * total);
        let moved = |t: usize| {
            let to = from[t] + scales[t] * columns[t].nearest(point[t]);
            self.ranges[t].nearest(to)
        };
        Some(Step { utilities: tiers.map(moved).collect(), multipliers })
    }
}

/// A row of one step's program: `entries · step ≥ needed`.
struct ScaledRow {
    /// Its place among the rows of the whole program.
    index: usize,
    entries: Vec<f64>,
    needed: f64,
    length: f64,
}

/// A row's place in the whole program, and its multiplier.
type Dual = (usize, f64);

/// Solves a quadratic program with the rows that are nearest to failing, and then again with any that
/// its point breaks. Few of many rivals matter.
fn solve_lazily(
    mut lp: Lp,
    squares: &[f64],
    mut waiting: Vec<ScaledRow>,
    clock: &Clock,
) -> Option<(Vec<f64>, Vec<Dual>)> {
    let (mut point, mut added) = (vec![0.0; squares.len()], Vec::new());
    loop {
        let slack = |row: &ScaledRow| (inner(&row.entries, &point) - row.needed) / row.length;
        waiting.sort_by_cached_key(|row| falling(slack(row)));
        for row in waiting.drain(waiting.len().saturating_sub(squares.len() + ROWS_AT_ONCE)..) {
            lp.add_row(Range::at_least(row.needed), |all| all.copy_from_slice(&row.entries));
            added.push(row.index);
        }
        let duals;
        (point, duals) = conic::quadratic(lp.program(), squares, Some(clock.halt()))?;
        if waiting.iter().all(|row| inner(&row.entries, &point) >= row.needed) {
            return Some((point, added.into_iter().zip(duals).collect()));
        }
    }
}
