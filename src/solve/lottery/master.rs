//! The mix of a pool of payment vectors whose largest regret is least.
//!
//! The variables are the regret and one probability per vector. The first row sums them to 1, and
//! a scenario gets a row once the mix exceeds the regret there.

use super::climb::Corner;
use crate::evaluate::best_response;
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};
use crate::solve::tools::Crowd;
use crate::{Contract, Draw, Lottery};

/// Up to this many scenarios all have rows from the start.
const FEW: usize = 64;

#[derive(Default)]
pub(super) struct Master {
    lp: Option<Lp>,
    crowd: Option<Crowd>,
    pool: Vec<Column>,
    /// The scenario of each row after the first.
    rows: Vec<usize>,
    /// The best mix that was checked on every scenario: its regret, and its draws.
    best: Option<(f64, Vec<Draw>)>,
}

struct Column {
    corner: Corner,
    /// Its regret in each row's scenario.
    regrets: Vec<f64>,
    probability: f64,
    /// Its weighted regret at the last solve.
    price: f64,
}

fn regret(task: &Task, k: usize, pays: &[f64]) -> f64 {
    let costs = task.scenarios.costs(k);
    task.best(k) - best_response(&task.instance.rewards, pays, costs, NEAR).1.principal
}

impl Master {
    /// Starts on a task, keeping the pool of the last.
    pub fn begin(&mut self, task: &Task, corners: impl Iterator<Item = Corner>) {
        (self.best, self.crowd) = (None, Some(Crowd::new(task)));
        self.lp = self.lp.take().map(|lp| lp.halted_by(task.clock.halt()));
        if self.rows.is_empty() {
            self.rows = (0..task.scenarios.len().min(FEW)).collect();
        }
        self.add(task, corners.collect());
    }

    /// Adds the vectors that are new, and returns how many those were.
    pub fn add(&mut self, task: &Task, corners: Vec<Corner>) -> usize {
        let before = self.pool.len();
        for corner in corners {
            let regrets: Vec<f64> =
                self.rows.iter().map(|&k| regret(task, k, &corner.pays)).collect();
            let close = |one: &[f64], other: &[f64]| {
                one.iter().zip(other).all(|(a, b)| (a - b).abs() < 1e-12)
            };
            if self
                .pool
                .iter()
                .any(|old| close(&old.regrets, &regrets) && close(&old.corner.pays, &corner.pays))
            {
                continue;
            }
            if let Some(lp) = &mut self.lp {
                lp.add_column(
                    Range::POSITIVE,
                    0.0,
                    |row| if row == 0 { 1.0 } else { regrets[row - 1] },
                );
            }
            self.pool.push(Column { corner, regrets, probability: 0.0, price: 0.0 });
        }
        self.pool.len() - before
    }

    /// The pool, the most promising first.
    pub fn corners(&self) -> Vec<&Corner> {
        let used = self.pool.iter().filter(|column| column.probability > 0.0).count();
        let mut columns: Vec<&Column> = self.pool.iter().collect();
        columns.sort_by(|one, other| one.price.total_cmp(&other.price));
        columns.into_iter().take(2 * used + 8).map(|column| &column.corner).collect()
    }

    /// The best lottery so far, and its regret.
    pub fn best(&mut self) -> Option<(Contract, f64)> {
        self.best.take().map(|(value, draws)| (Contract::new(vec![Lottery::new(draws)]), value))
    }

    fn add_row(&self, lp: &mut Lp, row: usize) {
        lp.add_row(Range::at_most(0.0), |entries| {
            entries[0] = -1.0;
            entries[1..]
                .iter_mut()
                .zip(&self.pool)
                .for_each(|(e, column)| *e = column.regrets[row]);
        });
    }

    /// The program, built anew if the pool has grown so large that its worst part should go.
    fn program(&mut self, task: &Task) -> Lp {
        let room = self.rows.len() + 40;
        if self.pool.len() > 4 * room {
            self.pool.sort_by(|one, other| one.price.total_cmp(&other.price));
            let mut rank = 0..;
            self.pool.retain(|c| rank.next() < Some(2 * room) || c.probability > 0.0);
            self.lp = None;
        }
        self.lp.take().unwrap_or_else(|| {
            let mut lp =
                Lp::new(vec![Range::POSITIVE; 1 + self.pool.len()]).halted_by(task.clock.halt());
            lp.set_cost(|cost| cost[0] = 1.0);
            lp.add_row(Range::exactly(1.0), |row| row[1..].fill(1.0));
            (0..self.rows.len()).for_each(|row| self.add_row(&mut lp, row));
            lp
        })
    }

    /// The least largest regret, and the weights of the scenarios that force it on this pool.
    pub fn solve(&mut self, task: &Task) -> Option<(f64, Vec<(usize, f64)>)> {
        let mut lp = self.program(task);
        loop {
            if lp.solve() != Verdict::Optimal {
                return None;
            }
            self.pool
                .iter_mut()
                .zip(&lp.point()[1..])
                .for_each(|(column, &p)| column.probability = p);
            let missed = self.missed(task, lp.objective());
            let value = missed.first().map_or(lp.objective(), |worst| worst.1);
            if self.best.as_ref().is_none_or(|best| value < best.0) {
                let used = self.pool.iter().filter(|column| column.probability > 1e-13);
                let draw =
                    |c: &Column| Draw::new(c.probability, task.space.payments(&c.corner.point));
                self.best = Some((value, used.map(draw).collect()));
            }
            if missed.is_empty() {
                break;
            }
            if task.clock.expired() {
                return None;
            }
            for (k, _) in missed.into_iter().take(8) {
                self.rows.push(k);
                self.pool.iter_mut().for_each(|c| c.regrets.push(regret(task, k, &c.corner.pays)));
                self.add_row(&mut lp, self.rows.len() - 1);
            }
        }
        let weights =
            (0..self.rows.len()).map(|row| (row, -lp.dual(1 + row))).filter(|w| w.1 > 1e-13);
        let weights: Vec<(usize, f64)> = weights.collect();
        for column in &mut self.pool {
            column.price = weights.iter().map(|&(row, weight)| weight * column.regrets[row]).sum();
        }
        let value = lp.objective();
        self.lp = Some(lp);
        let weights: Vec<_> =
            weights.into_iter().map(|(row, weight)| (self.rows[row], weight)).collect();
        (!weights.is_empty()).then_some((value, weights))
    }

    /// The scenarios without a row in which the mix has more regret than `level`, the worst first.
    fn missed(&self, task: &Task, level: f64) -> Vec<(usize, f64)> {
        let Some(crowd) = self.crowd.as_ref().filter(|_| self.rows.len() < task.scenarios.len())
        else {
            return Vec::new();
        };
        let (mut total, mut order, mut regrets) =
            (vec![0.0; task.scenarios.len()], Vec::new(), Vec::new());
        for column in self.pool.iter().filter(|column| column.probability > 0.0) {
            crowd.regrets(&column.corner.pays, &mut order, &mut regrets);
            total
                .iter_mut()
                .zip(&regrets)
                .for_each(|(sum, regret)| *sum += column.probability * regret);
        }
        self.rows.iter().for_each(|&k| total[k] = f64::MIN);
        let mut missed: Vec<_> =
            total.into_iter().enumerate().filter(|pair| pair.1 > level + NEAR).collect();
        missed.sort_by(|one, other| other.1.total_cmp(&one.1));
        missed
    }
}
