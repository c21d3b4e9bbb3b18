//! The master problem, a zero-sum game: one side mixes payment vectors, and the other weights the
//! rows, which are places on the segment.
//!
//! A vector's profit is a staircase with a few steps. So once each row has the one before it taken
//! away, the linear program is very sparse, and [Mehrotra's method](mehrotra) solves it in a time
//! that is about linear in its size. Its weights are also well spread, which column generation
//! needs. No bound rests on how well the game is solved.

use super::normal::{Column, NormalEquations};
use crate::run::Clock;
use papu_lp::mehrotra::{self, Pairs};
use papu_lp::vector::{add_scaled_any, greater, inner};
use papu_model::Loss;

/// The most steps of one solve.
const MOST_STEPS: usize = 50;
/// How far inside its limits the first point is.
const FIRST_SLACK: f64 = 0.1;

/// The rows at which a column's profit changes, each with the change. It starts from 0.
pub(super) type Staircase = Vec<(usize, f64)>;

/// Strategies for both sides.
pub(super) struct Play {
    pub chances: Vec<f64>,
    /// On the rows' profits. They sum to 1.
    pub weights: Vec<f64>,
    /// The greatest loss of the mix.
    pub loss: f64,
}

/// Strategies that are within `accuracy` of the best, or the nearest that are found. There are none
/// if time runs out.
pub(super) fn solve(
    rows: &[Loss],
    staircases: &[&Staircase],
    accuracy: f64,
    clock: &Clock,
) -> Option<Play> {
    let game = Game { rows, staircases };
    let columns = game.columns();
    let mut equations = NormalEquations::new(rows.len() + 1, &columns);
    let mut point = game.start();
    let mut best = game.play(&point);
    for _ in 0..MOST_STEPS {
        (!clock.expired()).then_some(())?;
        if best.1 <= accuracy {
            break;
        }
        let Some(moved) = game.advance(point, &columns, &mut equations) else { break };
        point = moved;
        let next = game.play(&point);
        if next.1 < best.1 {
            best = next;
        }
    }
    Some(best.0)
}

/// The program minimizes a free variable, the loss. Its other variables are each column's chance
/// and then each row's slack. Its last row sums the chances.
struct Game<'a> {
    rows: &'a [Loss],
    staircases: &'a [&'a Staircase],
}

/// The variables other than the loss, and their reduced costs; or else a change in those. The
/// reduced cost of a row's slack is that row's weight.
struct Point {
    primal: Vec<f64>,
    dual: Vec<f64>,
}

impl Pairs for Point {
    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.primal.iter().copied().zip(self.dual.iter().copied())
    }
}

impl Game<'_> {
    fn columns(&self) -> Vec<Column> {
        let last = self.rows.len();
        let chance = |steps: &&Staircase| [&steps[..], &[(last, 1.0)]].concat();
        let slack = |row: usize| [(row, -1.0), (row + 1, 1.0)][..2.min(last - row)].to_vec();
        self.staircases.iter().map(chance).chain((0..last).map(slack)).collect()
    }

    /// A mix's profit in each row.
    fn profits(&self, chances: &[f64]) -> Vec<f64> {
        let mut profits = vec![0.0; self.rows.len()];
        for (steps, chance) in self.staircases.iter().zip(chances) {
            steps.iter().for_each(|&(row, change)| profits[row] += chance * change);
        }
        (1..profits.len()).for_each(|row| profits[row] += profits[row - 1]);
        profits
    }

    /// Each column's weighted profit.
    fn earnings(&self, weights: &[f64]) -> Vec<f64> {
        let mut later = weights.to_vec();
        (1..later.len()).rev().for_each(|row| later[row - 1] += later[row]);
        let earned = |steps: &&Staircase| steps.iter().map(|step| later[step.0] * step.1).sum();
        self.staircases.iter().map(earned).collect()
    }

    fn greatest_loss(&self, profits: &[f64]) -> f64 {
        greatest(self.rows.iter().zip(profits).map(|(row, &profit)| row.of(profit)))
    }

    /// A feasible point, with even chances and even weights.
    fn start(&self) -> Point {
        let (count, scales) = (self.staircases.len(), self.rows.iter().map(|row| row.scale));
        let chances = vec![1.0 / count as f64; count];
        let weights = vec![1.0 / scales.sum::<f64>(); self.rows.len()];
        let (profits, earnings) = (self.profits(&chances), self.earnings(&weights));
        let loss = self.greatest_loss(&profits) + FIRST_SLACK;
        let most = greatest(earnings.iter().copied()) + FIRST_SLACK;
        let slacks = self.rows.iter().zip(profits).map(|(row, own)| own - row.least_profit(loss));
        Point {
            primal: chances.into_iter().chain(slacks).collect(),
            dual: earnings.into_iter().map(|earned| most - earned).chain(weights).collect(),
        }
    }

    /// A point's strategies, and their duality gap.
    fn play(&self, point: &Point) -> (Play, f64) {
        let shares = |amounts: &[f64]| {
            let total: f64 = amounts.iter().sum();
            Vec::from_iter(amounts.iter().map(|amount| amount / total))
        };
        let count = self.staircases.len();
        let (chances, weights) = (shares(&point.primal[..count]), shares(&point.dual[count..]));
        let average = Loss::average(self.rows.iter().copied(), &weights);
        let low = average.of(greatest(self.earnings(&weights).into_iter()));
        let loss = self.greatest_loss(&self.profits(&chances));
        (Play { chances, weights, loss }, loss - low)
    }

    /// The point after one step, which keeps it feasible. There is none if rounding breaks the
    /// step.
    fn advance(
        &self,
        mut point: Point,
        columns: &[Column],
        equations: &mut NormalEquations,
    ) -> Option<Point> {
        let Point { primal, dual } = &point;
        let ratios = Vec::from_iter(primal.iter().zip(dual).map(|(x, z)| x / z));
        let factors = equations.factorize(&ratios)?;
        // The loss is free, so it stays out of the equations and takes a solve of its own.
        let before = [0.0].into_iter().chain(self.rows.iter().map(|row| row.scale));
        let steps = self.rows.iter().zip(before).map(|(row, before)| row.scale - before);
        let of_loss = Vec::from_iter(steps.chain([0.0]));
        let mut per_loss = of_loss.clone();
        factors.solve(&mut per_loss);
        // Newton's direction. `pulls` is how each variable would move if its reduced cost did not.
        let mut direction = |mut pulls: Vec<f64>| {
            let mut prices = vec![0.0; of_loss.len()];
            for (column, pull) in columns.iter().zip(&pulls) {
                column.iter().for_each(|&(row, entry)| prices[row] -= pull * entry);
            }
            factors.solve(&mut prices);
            let loss = inner(&of_loss, &prices) / inner(&of_loss, &per_loss);
            add_scaled_any(&mut prices, -loss, &per_loss);
            let fall = |column: &Column| column.iter().map(|e| -prices[e.0] * e.1).sum::<f64>();
            let dual = Vec::from_iter(columns.iter().map(fall));
            pulls.iter_mut().zip(&ratios).zip(&dual).for_each(|((x, ratio), z)| *x -= ratio * z);
            Point { primal: pulls, dual }
        };
        let (step, (forward, back)) = mehrotra::step(&point, 0.0, |correction| match correction {
            None => direction(primal.iter().map(|x| -x).collect()),
            Some((predictor, mu)) => {
                let pairs = point.pairs().zip(predictor.pairs());
                direction(pairs.map(|((x, z), (dx, dz))| (mu - dx * dz) / z - x).collect())
            }
        });
        add_scaled_any(&mut point.primal, forward, &step.primal);
        add_scaled_any(&mut point.dual, back, &step.dual);
        point.gap().is_finite().then_some(point)
    }
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::MIN, |most, value| greater(value, most))
}
