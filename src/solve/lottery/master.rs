//! The restricted master problem: the mix of a pool of payment vectors whose largest loss is least.
//!
//! The variables are the loss and one probability per vector. The first row sums them to 1, and
//! a scenario gets a row once the mix exceeds the loss there.

use super::local_search::Corner;
use crate::lp::{Lp, Range, Verdict};
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;
use crate::tolerance::{DUPLICATE, SEARCH_TIE, ZERO};
use crate::{Contract, Draw, Lottery};

/// Up to this many scenarios all have rows from the start.
const FIRST_ROWS: usize = 64;
/// The most rows that are added after one solve.
const NEW_ROWS: usize = 8;
/// The pool's room is the number of rows plus this. At four times its room, it is cut to twice.
const POOL_ALLOWANCE: usize = 40;
/// Local search starts from twice as many vectors as the mix uses, and this many more.
const EXTRA_STARTS: usize = 8;

#[derive(Default)]
pub(super) struct Master {
    lp: Option<Lp>,
    blocks: Option<ScenarioBlocks>,
    pool: Vec<Column>,
    /// The scenario of each row after the first.
    rows: Vec<usize>,
    /// The best mix that was checked on every scenario: its loss, and its draws.
    best: Option<(f64, Vec<Draw>)>,
}

struct Column {
    corner: Corner,
    /// Its loss in each row's scenario.
    losses: Vec<f64>,
    probability: f64,
    /// Its weighted loss at the last solve.
    weighted_loss: f64,
}

fn loss_in(task: &Task, k: usize, pays: &[f64]) -> f64 {
    task.loss(k).of(task.scenarios.agent(k).respond(pays, SEARCH_TIE).1.profit)
}

impl Master {
    /// Starts on a task, keeping the pool of the last.
    pub fn begin(&mut self, task: &Task, corners: impl Iterator<Item = Corner>) {
        (self.best, self.blocks) = (None, Some(ScenarioBlocks::new(task)));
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
            let losses: Vec<f64> =
                self.rows.iter().map(|&k| loss_in(task, k, &corner.pays)).collect();
            let close = |one: &[f64], other: &[f64]| {
                one.iter().zip(other).all(|(a, b)| (a - b).abs() < DUPLICATE)
            };
            if self
                .pool
                .iter()
                .any(|old| close(&old.losses, &losses) && close(&old.corner.pays, &corner.pays))
            {
                continue;
            }
            if let Some(lp) = &mut self.lp {
                lp.add_column(
                    Range::POSITIVE,
                    0.0,
                    |row| if row == 0 { 1.0 } else { losses[row - 1] },
                );
            }
            self.pool.push(Column { corner, losses, probability: 0.0, weighted_loss: 0.0 });
        }
        self.pool.len() - before
    }

    /// The pool, the most promising first.
    pub fn corners(&self) -> Vec<&Corner> {
        let used = self.pool.iter().filter(|column| column.probability > 0.0).count();
        let mut columns: Vec<&Column> = self.pool.iter().collect();
        columns.sort_by(|one, other| one.weighted_loss.total_cmp(&other.weighted_loss));
        columns.into_iter().take(2 * used + EXTRA_STARTS).map(|column| &column.corner).collect()
    }

    /// The best lottery so far, and its loss.
    pub fn best(&mut self) -> Option<(Contract, f64)> {
        self.best.take().map(|(value, draws)| (Contract::new(vec![Lottery::new(draws)]), value))
    }

    fn add_row(&self, lp: &mut Lp, row: usize) {
        lp.add_row(Range::at_most(0.0), |entries| {
            entries[0] = -1.0;
            entries[1..].iter_mut().zip(&self.pool).for_each(|(e, column)| *e = column.losses[row]);
        });
    }

    /// The program, built anew if the pool has grown so large that its worst part should go.
    fn program(&mut self, task: &Task) -> Lp {
        let room = self.rows.len() + POOL_ALLOWANCE;
        if self.pool.len() > 4 * room {
            self.pool.sort_by(|one, other| one.weighted_loss.total_cmp(&other.weighted_loss));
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
            (0..self.rows.len()).for_each(|row| self.add_row(&mut lp, row));
            lp
        })
    }

    /// The least largest loss, and the weights of the scenarios that force it on this pool.
    pub fn solve(&mut self, task: &Task) -> Option<(f64, Vec<(usize, f64)>)> {
        let mut lp = self.program(task);
        let mut late = false;
        let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
            let violated = self.take_mix(task, lp);
            late = !violated.is_empty() && task.clock.expired();
            let new = &violated[..if late { 0 } else { violated.len().min(NEW_ROWS) }];
            for &(k, _) in new {
                self.rows.push(k);
                self.pool.iter_mut().for_each(|c| c.losses.push(loss_in(task, k, &c.corner.pays)));
                self.add_row(lp, self.rows.len() - 1);
            }
            !new.is_empty()
        });
        (verdict == Verdict::Optimal && !late).then_some(())?;
        let weights =
            (0..self.rows.len()).map(|row| (row, -lp.dual(1 + row))).filter(|w| w.1 > ZERO);
        let weights: Vec<(usize, f64)> = weights.collect();
        for column in &mut self.pool {
            column.weighted_loss =
                weights.iter().map(|&(row, weight)| weight * column.losses[row]).sum();
        }
        let value = lp.objective();
        self.lp = Some(lp);
        let weights: Vec<_> =
            weights.into_iter().map(|(row, weight)| (self.rows[row], weight)).collect();
        (!weights.is_empty()).then_some((value, weights))
    }

    /// Takes a solved program's mix, and keeps it if it is the best. Returns what it violates.
    fn take_mix(&mut self, task: &Task, lp: &Lp) -> Vec<(usize, f64)> {
        self.pool.iter_mut().zip(&lp.point()[1..]).for_each(|(column, &p)| column.probability = p);
        let violated = self.violated(task, lp.objective());
        let value = violated.first().map_or(lp.objective(), |worst| worst.1);
        if self.best.as_ref().is_none_or(|best| value < best.0) {
            let used = self.pool.iter().filter(|column| column.probability > ZERO);
            let draw = |c: &Column| Draw::new(c.probability, task.space.payments(&c.corner.point));
            self.best = Some((value, used.map(draw).collect()));
        }
        violated
    }

    /// The scenarios without a row in which the mix has more loss than `level`, the worst first.
    fn violated(&self, task: &Task, level: f64) -> Vec<(usize, f64)> {
        let Some(blocks) = self.blocks.as_ref().filter(|_| self.rows.len() < task.scenarios.len())
        else {
            return Vec::new();
        };
        let (mut total, mut order, mut losses) =
            (vec![0.0; task.scenarios.len()], Vec::new(), Vec::new());
        for column in self.pool.iter().filter(|column| column.probability > 0.0) {
            blocks.losses(&column.corner.pays, &mut order, &mut losses);
            total.iter_mut().zip(&losses).for_each(|(sum, loss)| *sum += column.probability * loss);
        }
        self.rows.iter().for_each(|&k| total[k] = f64::MIN);
        let mut violated: Vec<_> =
            total.into_iter().enumerate().filter(|pair| pair.1 > level + SEARCH_TIE).collect();
        violated.sort_by(|one, other| other.1.total_cmp(&one.1));
        violated
    }
}
