//! What a margin adds to the [`spatial`](super::spatial) search.
//!
//! A node knows which actions may be a scenario's best. Wherever one of them is, any action that
//! stays within the margin of it all over the polytope is within reach, and the principal earns no
//! more than from that. So each possible best action has a *stand-in*: the worst such action. Cuts
//! at the edge of the margin, and where two actions earn alike, make the stand-ins exact.

use crate::lp::vector::greatest_difference;
use crate::tolerance::CUT_SHIFT;

/// A narrower margin is lost among the shifts of the cuts.
pub(super) const LEAST_MARGIN: f64 = 100.0 * CUT_SHIFT;

/// Where to cut a polytope: `action`'s pay less `other`'s is `level`, under some technology.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub action: usize,
    pub other: usize,
    pub level: f64,
}

/// What one polytope says about the actions.
#[derive(Default)]
pub(super) struct Reach {
    margin: f64,
    /// For each pair of actions, the most by which the first one's pay exceeds the second's.
    leads: Vec<f64>,
    /// Each action's profit, averaged over the vertices.
    profits: Vec<f64>,
    /// The actions, from the worst for the principal by that measure.
    order: Vec<usize>,
}

impl Reach {
    /// Takes each action's pays at the vertices of a polytope, in which only the `live` actions can
    /// be a best one.
    #[inline(always)]
    pub fn set(&mut self, pays: &[f64], live: u64, rewards: &[f64], margin: f64) {
        let (count, stride) = (rewards.len(), pays.len() / rewards.len());
        let row = |action: usize| &pays[action * stride..][..stride];
        self.margin = margin;
        self.leads.resize(count * count, 0.0);
        for a in (0..count).filter(|a| live >> a & 1 == 1) {
            for (b, lead) in self.leads[a * count..][..count].iter_mut().enumerate() {
                *lead = greatest_difference(row(a), row(b));
            }
        }
        let mean = |a: usize| row(a).iter().sum::<f64>() / stride as f64;
        self.profits.clear();
        self.profits.extend((0..count).map(|a| rewards[a] - mean(a)));
        self.order.clear();
        self.order.extend(0..count);
        self.order.sort_by(|&a, &b| self.profits[a].total_cmp(&self.profits[b]));
    }

    /// Whether `action` is within the margin of `best` all over the polytope.
    #[inline(always)]
    fn is_sure(&self, costs: &[f64], best: usize, action: usize) -> bool {
        let lead = self.leads[best * self.order.len() + action];
        lead + costs[action] - costs[best] < self.margin - 0.5 * CUT_SHIFT
    }

    #[inline(always)]
    pub fn stand_in(&self, costs: &[f64], best: usize) -> usize {
        let sure = |&action: &usize| action == best || self.is_sure(costs, best, action);
        self.order.iter().copied().find(sure).unwrap_or(best)
    }

    /// The action that is worst for the principal at a vertex with these pays, among those that are
    /// clearly within reach of `best`. A vertex on a cut at the margin's edge has no such action
    /// from that cut.
    #[inline(always)]
    pub fn taken(&self, costs: &[f64], best: usize, pays: &[f64], rewards: &[f64]) -> usize {
        let least = pays[best] - costs[best] - self.margin + 4.0 * CUT_SHIFT;
        let near = (0..pays.len()).filter(|&a| pays[a] - costs[a] > least);
        let profit = |a: usize| rewards[a] - pays[a];
        near.min_by(|&a, &b| profit(a).total_cmp(&profit(b))).unwrap_or(best)
    }

    /// The cut after which `taken` is the stand-in for `best` on one side, and no longer matters on
    /// the other.
    pub fn split(&self, costs: &[f64], best: usize, taken: usize, rewards: &[f64]) -> Split {
        if taken == best || self.is_sure(costs, best, taken) {
            let other = self.stand_in(costs, best);
            return Split { action: taken, other, level: rewards[taken] - rewards[other] };
        }
        let level = costs[taken] - costs[best] - self.margin + 2.0 * CUT_SHIFT;
        Split { action: taken, other: best, level }
    }
}
