//! A node of the [`spatial`](super::spatial) search: a polytope with, for each scenario, the
//! actions that it may still take there.
//!
//! It is cut where an agent is indifferent between two actions. One cut settles that pair for many
//! scenarios of a technology. A scenario that has one action left adds a linear term to the profit,
//! and needs no more work.

use super::polytope::{Cut, Polytope, Workspace};
use super::problem::PricingProblem;
use crate::branching::OpenNode;
use crate::program::Agent;
use crate::solve::task::Task;
use papu_lp::vector::{add_scaled, add_scaled_any, greatest_difference};
use papu_model::tolerance::CUT_SHIFT;

/// A region counts as one node, and as one more for every so many open scenarios.
const OPEN_PER_NODE: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Region {
    /// It tracks the coordinates that are free.
    pub shape: Polytope,
    /// The scenarios that are not settled, with those of one technology together.
    pub open: Vec<Open>,
    /// What the others earn: a weight for each free coordinate, and then a constant.
    pub settled: Vec<f64>,
    /// No point here has a lower shortfall.
    pub bound: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Open {
    /// The scenario's place in the problem, and where its technology's actions start.
    pub place: u32,
    pub first: u32,
    /// Its possible actions, as bits.
    pub choices: u64,
}

/// Where to cut: `action`'s pay less `other`'s is `level`, under the technology whose actions start
/// at `first`.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub first: usize,
    pub action: usize,
    pub other: usize,
    pub level: f64,
}

/// What became of a side of a cut.
pub(super) enum Side {
    Made,
    Empty,
    /// It would be its parent again, and be divided in the same way for ever.
    Stuck,
}

/// Some scenario has no action left in a region, so it holds no payments.
pub(super) struct Empty;

/// A way to bound regions.
pub(super) trait Bounder {
    /// Raises a region's bound, and may stop once it reaches `cutoff`.
    fn bound(&mut self, region: &mut Region, cutoff: f64) -> Result<(), Empty>;
    /// The vertex that gives the last bound.
    fn top(&self) -> &[f64];
    /// A shortfall that this vertex comes very near to, if one is known, and where to cut the
    /// region. There is no cut if the bound is reached.
    fn examine(&mut self, region: &Region) -> (f64, Option<Split>);
    /// Writes the action of each open scenario that gives that shortfall.
    fn write_actions(&mut self, region: &Region, actions: &mut [usize]);
}

/// The problem on its free coordinates.
#[derive(Clone, Copy)]
pub(super) struct Reduced<'a> {
    pub task: &'a Task<'a>,
    pub problem: &'a PricingProblem<'a>,
    pub free: &'a [usize],
    /// Each stacked action's pay per unit of each of them.
    pub rates: &'a [f64],
}

#[inline(always)]
pub(super) fn bits(mut set: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        bit
    })
}

/// The bits of so many actions.
#[inline(always)]
pub(super) fn all_of(actions: usize) -> u64 {
    u64::MAX >> (u64::BITS as usize - actions)
}

/// The actions that any of these scenarios may take.
#[inline(always)]
pub(super) fn live(group: &[Open]) -> u64 {
    group.iter().fold(0, |all, open| all | open.choices)
}

/// The place of an action among the `listed` ones.
#[inline(always)]
pub(super) fn rank(listed: u64, action: usize) -> usize {
    (listed & ((1 << action) - 1)).count_ones() as usize
}

impl OpenNode for Region {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn size(&self) -> usize {
        1 + self.open.len() / OPEN_PER_NODE
    }
}

impl Region {
    /// A polytope in which any scenario may take any action.
    pub fn new(reduced: Reduced, shape: Polytope) -> Self {
        let (problem, choices) = (reduced.problem, all_of(reduced.task.instance.actions()));
        let open =
            |(place, agent): (u32, &Agent)| Open { place, first: agent.first() as u32, choices };
        let mut open = Vec::from_iter((0..).zip(&problem.agents).map(open));
        open.sort_by_key(|one| one.first);
        let settled = vec![0.0; reduced.free.len() + 1];
        Self { shape, open, settled, bound: problem.least_shortfall() }
    }
}

impl<'a> Reduced<'a> {
    #[inline(always)]
    pub fn rates(self, action: usize) -> &'a [f64] {
        &self.rates[action * self.free.len()..][..self.free.len()]
    }

    #[inline(always)]
    pub fn agent(self, open: &Open) -> (Agent<'a>, f64) {
        (self.problem.agents[open.place as usize], self.problem.weights[open.place as usize])
    }

    /// Adds a multiple of a stacked action's profit to a linear function.
    #[inline(always)]
    pub fn add_profit(self, function: &mut [f64], weight: f64, action: usize) {
        add_scaled_any(function, -weight, self.rates(action));
        function[self.free.len()] += weight * self.task.rewards[action];
    }

    /// Writes the pay of each `listed` action of a technology at each vertex, one row after
    /// another.
    #[inline(always)]
    pub fn tabulate(self, shape: &Polytope, first: usize, listed: u64, table: &mut [f64]) {
        for (action, pays) in bits(listed).zip(table.chunks_exact_mut(shape.stride)) {
            shape.evaluate(self.rates(first + action), pays);
        }
    }

    /// Removes from the scenarios of one technology the actions that another beats at every vertex
    /// of such a table. Writes, for each pair of listed actions that some scenario may both take,
    /// the most by which the first one's pay exceeds the second's.
    #[inline(always)]
    pub fn remove_dominated(
        self,
        group: &mut [Open],
        listed: u64,
        table: &[f64],
        leads: &mut [f64],
    ) -> Result<(), Empty> {
        let count = listed.count_ones() as usize;
        let row = |place: usize| &table[place * (table.len() / count)..][..table.len() / count];
        for (i, a) in bits(listed).enumerate() {
            let rivals =
                group.iter().fold(0, |all, one| all | (one.choices * (one.choices >> a & 1)));
            for j in bits(rivals & !(1 << a)).map(|b| rank(listed, b)) {
                leads[i * count + j] = greatest_difference(row(i), row(j));
            }
        }
        for open in group.iter_mut().filter(|open| !open.choices.is_power_of_two()) {
            let (costs, before) = (self.agent(open).0.costs, open.choices);
            for a in bits(before) {
                let (leads, cost) = (&leads[rank(listed, a) * count..], costs[a] - CUT_SHIFT);
                let beaten =
                    bits(before & !(1 << a)).any(|b| leads[rank(listed, b)] + costs[b] < cost);
                open.choices &= !(u64::from(beaten) << a);
            }
            if open.choices == 0 {
                return Err(Empty);
            }
        }
        Ok(())
    }

    /// Writes the part where the split's action leads by at least its level, or else the other
    /// part.
    #[inline(always)]
    pub fn divide(
        self,
        whole: &Region,
        (split, side): (Split, bool),
        workspace: &mut Workspace,
        part: &mut Region,
    ) -> Side {
        let Split { first, action, other, level } = split;
        let (winner, loser, level) =
            if side { (action, other, level) } else { (other, action, -level) };
        part.open.clone_from(&whole.open);
        for open in part.open.iter_mut().filter(|open| open.first as usize == first) {
            let beaten = self.agent(open).0.required_lead(winner, loser) <= level;
            open.choices &= !(u64::from(beaten) << loser);
            if open.choices == 0 {
                return Side::Empty;
            }
        }
        let leads = self.rates(first + winner).iter().zip(self.rates(first + loser));
        workspace.heights.clear();
        workspace.heights.resize(whole.shape.stride, 0.0);
        for (row, (own, other)) in leads.enumerate() {
            add_scaled(&mut workspace.heights, own - other, whole.shape.row(row));
        }
        part.settled.clone_from(&whole.settled);
        part.bound = whole.bound;
        match whole.shape.cut(workspace, level, &mut part.shape) {
            Cut::Made => {}
            Cut::Empty => return Side::Empty,
            Cut::Skipped if part.open == whole.open => return Side::Stuck,
            Cut::Skipped => part.shape.copy_from(&whole.shape),
        }
        Side::Made
    }
}
