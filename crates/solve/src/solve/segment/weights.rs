//! Weights on a grid's scenarios, and what a change of action earns under them.
//!
//! Toward the cheap end, the agent switches to actions whose costs have ever greater slopes. So the
//! weighted profit is that of the action at the dear end, plus a *gain* for each switch: the weight
//! on its cheap side, times the change in profit. The agent is indifferent at the switch, so the
//! pay changes by what the cost does there. A gain thus depends only on where its switch is.

use super::game::Staircase;
use super::grid::Grid;
use papu_lp::vector::greater;
use papu_model::Loss;
use papu_model::tolerance::SEARCH_TIE;

pub(super) struct Weights<'a> {
    pub grid: &'a Grid<'a>,
    /// The scenarios that have weight, from the cheap end, and those weights. They sum to 1.
    pub scenarios: Vec<usize>,
    pub weights: Vec<f64>,
    /// A bound on the greatest loss, as a function of the weighted profit.
    pub loss: Loss,
    /// A switch has the *cut* `i` if `i` of these scenarios are on its cheap side. Its share is
    /// then between `ends[i]` and `ends[i + 1]`.
    ends: Vec<f64>,
    /// For each cut, the weight on its cheap side.
    below: Vec<f64>,
    /// For each of the grid's scenarios, the weight from it on.
    later: Vec<f64>,
}

/// The change in profit at a switch, as a linear function of its share.
#[derive(Clone, Copy)]
pub(super) struct Change {
    at_cheap_end: f64,
    slope: f64,
}

impl Change {
    /// For a switch from the action on the `dear` side to the one on the `cheap` side.
    pub fn new(grid: &Grid, dear: usize, cheap: usize) -> Self {
        let surplus = |action: usize| grid.instance().rewards[action] - grid.cost(action, 0.0);
        let slope = grid.slopes[dear] - grid.slopes[cheap];
        Self { at_cheap_end: surplus(cheap) - surplus(dear), slope }
    }

    pub fn at(self, share: f64) -> f64 {
        self.at_cheap_end + self.slope * share
    }
}

impl<'a> Weights<'a> {
    /// From a weight for each of the grid's scenarios. Those below a `negligible` share of an even
    /// one are left out, which shortens the witness.
    pub fn new(grid: &'a Grid<'a>, all: &[f64], negligible: f64) -> Self {
        let least = negligible / all.len() as f64;
        let scenarios = Vec::from_iter((0..all.len()).filter(|&k| all[k] > least));
        let total: f64 = scenarios.iter().map(|&k| all[k]).sum();
        let weights = Vec::from_iter(scenarios.iter().map(|&k| all[k] / total));
        let loss = Loss::average(scenarios.iter().map(|&k| grid.losses[k]), &weights);
        let (mut ends, mut below, mut later) = (vec![0.0], vec![0.0], Vec::new());
        for (cut, (&k, weight)) in scenarios.iter().zip(&weights).enumerate() {
            later.resize(k + 1, 1.0 - below[cut]);
            ends.push(grid.shares[k]);
            below.push(below[cut] + weight);
        }
        ends.push(1.0);
        later.resize(all.len(), 0.0);
        Self { grid, scenarios, weights, loss, ends, below, later }
    }

    pub fn profit(&self, staircase: &Staircase) -> f64 {
        staircase.iter().map(|&(row, change)| self.later[row] * change).sum()
    }

    /// Every cut.
    pub fn all_cuts(&self) -> Cuts {
        Cuts { first: 0, last: self.scenarios.len() }
    }

    /// The cuts of a switch that is within `reach` of a share.
    pub fn cuts_near(&self, share: f64, reach: f64) -> Cuts {
        let inner = &self.ends[1..=self.scenarios.len()];
        let first = inner.partition_point(|&end| end < share - reach - SEARCH_TIE);
        Cuts { first, last: inner.partition_point(|&end| end <= share + reach + SEARCH_TIE) }
    }

    /// The least and the greatest share of a switch with one of these cuts.
    pub fn span(&self, cuts: Cuts) -> (f64, f64) {
        (self.ends[cuts.first], self.ends[cuts.last + 1])
    }

    pub fn gain(&self, change: Change, cut: usize, share: f64) -> f64 {
        self.below[cut] * change.at(share)
    }

    /// The most that a switch with this cut gains. That is as near to the cheap end as it can be.
    pub fn most_gain(&self, change: Change, cut: usize) -> f64 {
        self.gain(change, cut, self.ends[cut])
    }

    /// The concave envelope of a switch's gain over some cuts, with `extra(cut)` added to it.
    ///
    /// Andrew, "Another efficient algorithm for convex hulls in two dimensions", Information
    /// Processing Letters 9, 1979.
    pub fn envelope(&self, change: Change, cuts: Cuts, extra: impl Fn(usize) -> f64) -> Envelope {
        let mut corners: Vec<(f64, f64)> = Vec::with_capacity(cuts.last - cuts.first + 2);
        for end in cuts.first..=cuts.last + 1 {
            let share = self.ends[end];
            let value = |cut: usize| self.gain(change, cut, share) + extra(cut);
            let mut value = greater(value(end.min(cuts.last)), value(end.max(cuts.first + 1) - 1));
            // A scenario may lie at an end of the segment.
            if let Some(same) = corners.pop_if(|last| last.0 == share) {
                value = greater(same.1, value);
            }
            while let [.., a, b] = corners[..]
                && (b.1 - a.1) * (share - a.0) <= (value - a.1) * (b.0 - a.0)
            {
                corners.pop();
            }
            corners.push((share, value));
        }
        Envelope(corners)
    }
}

/// A range of cuts, with both its ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cuts {
    pub first: usize,
    pub last: usize,
}

/// A concave function of the share, as its corners from left to right.
pub(super) struct Envelope(Vec<(f64, f64)>);

impl Envelope {
    pub fn peak(&self) -> f64 {
        self.0.iter().fold(f64::MIN, |most, corner| greater(corner.1, most))
    }

    /// A line that touches it at a share and is nowhere below it: its value at 0, and its slope.
    pub fn tangent(&self, share: f64) -> (f64, f64) {
        let [_, inner @ .., _] = &self.0[..] else { return (self.0[0].1, 0.0) };
        let piece = inner.partition_point(|corner| corner.0 < share);
        let (left, right) = (self.0[piece], self.0[piece + 1]);
        let slope = (right.1 - left.1) / (right.0 - left.0);
        (left.1 - slope * left.0, slope)
    }
}
