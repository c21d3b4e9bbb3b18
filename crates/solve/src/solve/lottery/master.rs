//! The restricted master problem: the mix of a pool of payment vectors whose largest loss is least.
//!
//! With a probability `γ[j]` for each vector, it minimizes `L` subject to `Σ γ[j] = 1` and
//! `Σ γ[j] × shortfall[j][k] ≤ scale[k] × L`. Scenario `k` gets its row once the mix violates it.

use crate::solve::blocks::ScenarioBlocks;
use crate::solve::pricing::Corner;
use crate::solve::task::Task;
use crate::{Contract, Draw, Lottery};
use papu_lp::vector::{add_scaled_any, falling, rising};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{DUPLICATE, SEARCH_TIE, ZERO};

/// Up to this many scenarios all have rows from the start.
const FIRST_ROWS: usize = 64;
/// The most rows that are added after one solve.
const NEW_ROWS: usize = 8;
/// A pool of over `4 × (rows + POOL_ALLOWANCE)` vectors is cut to half that many.
const POOL_ALLOWANCE: usize = 40;
/// Local search starts from twice as many vectors as the mix uses, and this many more.
const EXTRA_STARTS: usize = 8;

#[derive(Default)]
pub(super) struct Master {
    lp: Option<Lp>,
    pool: Vec<Column>,
    /// The scenario of each row after the first.
    rows: Vec<usize>,
    /// The best mix that was checked on every scenario: its loss, and its draws.
    best: Option<(f64, Vec<Draw>)>,
}

struct Column {
    corner: Corner,
    /// Its shortfall in each row's scenario.
    shortfalls: Vec<f64>,
    probability: f64,
    /// Its weighted shortfall at the last solve.
    weighted: f64,
}

fn shortfall_in(task: &Task, k: usize, pays: &[f64]) -> f64 {
    task.loss(k).shortfall(task.respond(k, pays).1.profit)
}

impl Master {
    /// Starts on a task, keeping the pool of the last.
    pub fn begin(&mut self, task: &Task, corners: impl Iterator<Item = Corner>) {
        self.best = None;
        self.lp = self.lp.take().map(|lp| lp.halted_by(task.clock.halt()));
        if self.rows.is_empty() {
            self.rows = (0..task.scenarios.len().min(FIRST_ROWS)).collect();
        }
        self.add(task, corners.collect());
    }

    /// Adds the vectors that are new, and returns how many those were.
    pub fn add(&mut self, task: &Task, corners: Vec<Corner>) -> usize {
        let before = self.pool.len();
        for corner in corners {
            let shortfalls: Vec<f64> =
                self.rows.iter().map(|&k| shortfall_in(task, k, &corner.pays)).collect();
            let close = |one: &[f64], other: &[f64]| {
                one.iter().zip(other).all(|(a, b)| (a - b).abs() < DUPLICATE)
            };
            if self.pool.iter().any(|old| {
                close(&old.shortfalls, &shortfalls) && close(&old.corner.pays, &corner.pays)
            }) {
                continue;
            }
            if let Some(lp) = &mut self.lp {
                lp.add_column(Range::POSITIVE, 0.0, |row| {
                    if row == 0 { 1.0 } else { shortfalls[row - 1] }
                });
            }
            self.pool.push(Column { corner, shortfalls, probability: 0.0, weighted: 0.0 });
        }
        self.pool.len() - before
    }

    /// The pool, the most promising first.
    pub fn corners(&self) -> Vec<&Corner> {
        let used = self.pool.iter().filter(|column| column.probability > 0.0).count();
        let mut columns: Vec<&Column> = self.pool.iter().collect();
        columns.sort_by_cached_key(|one| rising(one.weighted));
        columns.into_iter().take(2 * used + EXTRA_STARTS).map(|column| &column.corner).collect()
    }

    /// The best lottery so far, and its loss.
    pub fn best(&mut self) -> Option<(Contract, f64)> {
        self.best.take().map(|(value, draws)| (Contract::new(vec![Lottery::new(draws)]), value))
    }

    fn add_row(&self, task: &Task, lp: &mut Lp, row: usize) {
        lp.add_row(Range::at_most(0.0), |entries| {
            entries[0] = -task.loss(self.rows[row]).scale;
            entries[1..].iter_mut().zip(&self.pool).for_each(|(e, c)| *e = c.shortfalls[row]);
        });
    }

    /// The program, built anew if the pool has grown so large that its worst part should go.
    fn program(&mut self, task: &Task) -> Lp {
        let room = self.rows.len() + POOL_ALLOWANCE;
        if self.pool.len() > 4 * room {
            self.pool.sort_by_cached_key(|one| rising(one.weighted));
            let mut rank = 0..;
            self.pool.retain(|c| rank.next() < Some(2 * room) || c.probability > 0.0);
            self.lp = None;
        }
        self.lp.take().unwrap_or_else(|| {
            let mut lp =
                Lp::new(vec![Range::POSITIVE; 1 + self.pool.len()]).halted_by(task.clock.halt());
            lp.set_column(0, Range::at_least(task.least_loss()));
            lp.set_cost(|cost| cost[0] = 1.0);
            lp.add_row(Range::exactly(1.0), |row| row[1..].fill(1.0));
            (0..self.rows.len()).for_each(|row| self.add_row(task, &mut lp, row));
            lp
        })
    }

    /// The least largest loss, and the weights of the scenarios that force it on this pool.
    pub fn solve(
        &mut self,
        task: &Task,
        blocks: &ScenarioBlocks,
    ) -> Option<(f64, Vec<(usize, f64)>)> {
        let mut lp = self.program(task);
        let mut late = false;
        let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
            let violated = self.take_mix(task, blocks, lp);
            late = !violated.is_empty() && task.clock.expired();
            let new = &violated[..if late { 0 } else { violated.len().min(NEW_ROWS) }];
            for &(k, _) in new {
                self.rows.push(k);
                self.pool
                    .iter_mut()
                    .for_each(|c| c.shortfalls.push(shortfall_in(task, k, &c.corner.pays)));
                self.add_row(task, lp, self.rows.len() - 1);
            }
            !new.is_empty()
        });
        (verdict == Verdict::Optimal && !late).then_some(())?;
        let weights =
            (0..self.rows.len()).map(|row| (row, -lp.dual(1 + row))).filter(|w| w.1 > ZERO);
        let weights: Vec<(usize, f64)> = weights.collect();
        for column in &mut self.pool {
            column.weighted =
                weights.iter().map(|&(row, weight)| weight * column.shortfalls[row]).sum();
        }
        let value = lp.objective();
        self.lp = Some(lp);
        let weights: Vec<_> =
            weights.into_iter().map(|(row, weight)| (self.rows[row], weight)).collect();
        (!weights.is_empty()).then_some((value, weights))
    }

    /// Takes a solved program's mix, and keeps it if it is the best. Returns what it violates.
    fn take_mix(&mut self, task: &Task, blocks: &ScenarioBlocks, lp: &Lp) -> Vec<(usize, f64)> {
        self.pool.iter_mut().zip(&lp.point()[1..]).for_each(|(column, &p)| column.probability = p);
        let violated = self.violated(task, blocks, lp.objective());
        let value = violated.first().map_or(lp.objective(), |worst| worst.1);
        if self.best.as_ref().is_none_or(|best| value < best.0) {
            let used = self.pool.iter().filter(|column| column.probability > ZERO);
            let draw = |c: &Column| Draw::new(c.probability, task.space.payments(&c.corner.point));
            self.best = Some((value, used.map(draw).collect()));
        }
        violated
    }

    /// The scenarios without a row in which the mix has more loss than `level`, the worst first.
    fn violated(&self, task: &Task, blocks: &ScenarioBlocks, level: f64) -> Vec<(usize, f64)> {
        if self.rows.len() == task.scenarios.len() {
            return Vec::new();
        }
        let (mut total, mut order, mut profits) =
            (vec![0.0; task.scenarios.len()], Vec::new(), Vec::new());
        for column in self.pool.iter().filter(|column| column.probability > 0.0) {
            blocks.profits(&column.corner.pays, &mut order, &mut profits);
            add_scaled_any(&mut total, column.probability, &profits);
        }
        total.iter_mut().enumerate().for_each(|(k, profit)| *profit = task.loss(k).of(*profit));
        self.rows.iter().for_each(|&k| total[k] = f64::MIN);
        let mut violated: Vec<_> =
            total.into_iter().enumerate().filter(|pair| pair.1 > level + SEARCH_TIE).collect();
        violated.sort_by_cached_key(|one| falling(one.1));
        violated
    }
}
