//! What a lottery loses between the scenarios of a grid, and the chances that make that least.
//!
//! The draws' switches cut the segment into cells, in each of which the profit is constant. `OPT`
//! is interpolated from the grid, so these figures only guide the search and prove nothing.

use super::game::{self, Staircase};
use super::grid::Grid;
use crate::run::Clock;
use papu_model::Loss;
use papu_model::tolerance::{ACTIVE, SEARCH_TIE};

/// A draw of a lottery.
#[derive(Clone)]
pub(super) struct Part {
    pub chance: f64,
    pub point: Vec<f64>,
    /// The adversary's weight on the cells that start at its switches. The loss rises by about that
    /// much times any rise of `OPT` there, so this says how much it matters where they are.
    pub weight: f64,
}

impl Part {
    pub fn new(chance: f64, point: Vec<f64>) -> Self {
        Self { chance, point, weight: 0.0 }
    }
}

/// A stretch of the segment on which one action is taken.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// The share at which it starts.
    pub start: f64,
    pub action: usize,
    pub profit: f64,
}

/// The stretches under one payment vector, from the cheap end.
pub(super) fn stretches(grid: &Grid, point: &[f64]) -> Vec<Stretch> {
    let (pays, technology) = (grid.pays(point), grid.instance().technology());
    let utility = |action: usize, share: f64| pays[action] - grid.cost(action, share);
    let profit = |action: usize| technology.rewards[action] - pays[action];
    let (mut action, mut start) = (grid.scenarios.agent(0).respond(&pays, SEARCH_TIE).0, 0.0);
    let mut all = Vec::new();
    while start < 1.0 - ACTIVE {
        let overtakes = |other: usize| {
            let rate = grid.slopes[action] - grid.slopes[other];
            (rate > 0.0).then(|| ((utility(action, 0.0) - utility(other, 0.0)) / rate, other))
        };
        let rivals = || (0..pays.len()).filter_map(overtakes);
        let end = rivals().fold(1.0, |end, rival| rival.0.min(end)).max(start);
        // An action that is taken only on a tie has no stretch.
        if end > start + ACTIVE {
            all.push(Stretch { start, action, profit: profit(action) });
            start = end;
        }
        let tied = rivals().filter(|rival| rival.0 <= end + ACTIVE).map(|rival| rival.1);
        let Some(next) = tied.max_by(|&a, &b| profit(a).total_cmp(&profit(b))) else { break };
        action = next;
    }
    all
}

/// The loss of a lottery, and where the adversary finds it.
pub(super) struct Sweep {
    pub loss: f64,
    /// Where each cell starts, and the weight from each cell on.
    starts: Vec<f64>,
    later: Vec<f64>,
}

impl Sweep {
    /// What a draw earns under the adversary's weights, each just past the start of its cell.
    pub fn profit(&self, grid: &Grid, part: &Part) -> f64 {
        let later = |share: f64| self.later[self.starts.partition_point(|&s| s < share - ACTIVE)];
        changes(&stretches(grid, &part.point)).map(|(share, change)| later(share) * change).sum()
    }
}

/// Where the profit changes, and by how much. It starts from 0.
fn changes(draw: &[Stretch]) -> impl Iterator<Item = (f64, f64)> {
    let before = [0.0].into_iter().chain(draw.iter().map(|stretch| stretch.profit));
    draw.iter().zip(before).map(|(stretch, before)| (stretch.start, stretch.profit - before))
}

/// Gives a lottery the best chances, to within `accuracy`, unless time runs out.
pub(super) fn reweight(
    grid: &Grid,
    lottery: &mut [Part],
    accuracy: f64,
    clock: &Clock,
) -> Option<Sweep> {
    let draws = Vec::from_iter(lottery.iter().map(|part| stretches(grid, &part.point)));
    let mut starts = Vec::from_iter(draws.iter().flatten().map(|stretch| stretch.start));
    starts.sort_by(f64::total_cmp);
    starts.dedup_by(|next, kept| *next - *kept < ACTIVE);
    let ends = starts[1..].iter().chain(&[1.0]);
    let rows = Vec::from_iter(starts.iter().zip(ends).map(|(&from, &to)| hardest(grid, from, to)));
    let row = |share: f64| starts.partition_point(|&start| start <= share) - 1;
    let staircase = |draw: &Vec<Stretch>| -> Staircase {
        changes(draw).map(|(share, change)| (row(share), change)).collect()
    };
    let staircases = Vec::from_iter(draws.iter().map(staircase));
    let play = game::solve(&rows, &Vec::from_iter(&staircases), accuracy, clock)?;
    for ((part, chance), steps) in lottery.iter_mut().zip(play.chances).zip(&staircases) {
        part.chance = chance;
        part.weight = steps[1..].iter().map(|step| play.weights[step.0]).sum();
    }
    let mut later = [play.weights, vec![0.0]].concat();
    (1..later.len()).rev().for_each(|row| later[row - 1] += later[row]);
    Some(Sweep { loss: play.loss, starts, later })
}

/// The loss where `OPT` is the greatest, between two shares.
fn hardest(grid: &Grid, from: f64, to: f64) -> Loss {
    let (shares, optima) = (&grid.shares, &grid.scenarios.optima);
    let after = |share: f64| shares.partition_point(|&one| one <= share).min(shares.len() - 1);
    let optimum = |share: f64| {
        let (left, right) = (after(share) - 1, after(share));
        let part = (share - shares[left]) / (shares[right] - shares[left]);
        optima[left].low + part * (optima[right].low - optima[left].low)
    };
    let inner = optima[after(from)..after(to)].iter().map(|range| range.low);
    grid.instance().objective.loss_at(inner.fold(optimum(from).max(optimum(to)), f64::max))
}
