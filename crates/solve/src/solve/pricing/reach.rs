//! Bounds on a [`Region`] for agents with a margin.
//!
//! A region knows which actions may be a scenario's best. Wherever one of them is, any action that
//! stays within the margin of it all over the polytope is within reach, and the principal earns no
//! more than from that. So each possible best action has a *stand-in*: the worst such action. Were
//! each scenario to take the stand-in that is best for the principal, the profit would be convex in
//! the payments, so its greatest value at a vertex is a bound. Cuts at the agents' ties, at the
//! edge of the margin, and where two actions earn alike make it exact.

use super::polytope::Polytope;
use super::region::{Bounder, Empty, Open, Reduced, Region, Split, all_of, bits, live};
use crate::program::Agent;
use papu_lp::vector::{add_scaled, argmax, greater, greatest_difference, inner};
use papu_model::tolerance::{CUT_SHIFT, IMPROVEMENT};

/// A narrower margin is lost among the shifts of the cuts.
pub(super) const LEAST_MARGIN: f64 = 100.0 * CUT_SHIFT;

/// What one polytope says about the actions of the technology at hand.
pub(super) struct Reach<'a> {
    reduced: Reduced<'a>,
    /// Each action's pay at each vertex.
    table: Vec<f64>,
    /// For each pair of actions, the most by which the first one's pay exceeds the second's.
    leads: Vec<f64>,
    /// Each action's profit, averaged over the vertices.
    profits: Vec<f64>,
    /// The actions, from the worst for the principal by that measure.
    order: Vec<usize>,
    /// The weighted profit at each vertex, and one scenario's own.
    totals: Vec<f64>,
    most: Vec<f64>,
    /// The vertex that gives the bound, and the pays there.
    top: Vec<f64>,
    pays: Vec<f64>,
}

impl<'a> Reach<'a> {
    pub fn new(reduced: Reduced<'a>) -> Self {
        let (count, top) = (reduced.task.instance.actions(), vec![0.0; reduced.free.len()]);
        let (table, profits, totals, most) = Default::default();
        let (leads, order, pays) =
            (vec![0.0; count * count], (0..count).collect(), vec![0.0; count]);
        Self { reduced, table, leads, profits, order, totals, most, top, pays }
    }

    #[inline(always)]
    fn tabulate(&mut self, shape: &Polytope, group: &[Open]) {
        self.table.resize(self.pays.len() * shape.stride, 0.0);
        let (first, all) = (group[0].first as usize, all_of(self.pays.len()));
        self.reduced.tabulate(shape, first, all, &mut self.table);
    }

    /// Finds what the stand-ins of a group need, from its table.
    #[inline(always)]
    fn compare(&mut self, group: &[Open]) {
        let (count, rewards) =
            (self.pays.len(), &self.reduced.agent(&group[0]).0.technology.rewards);
        let stride = self.table.len() / count;
        let row = |action: usize| &self.table[action * stride..][..stride];
        for a in bits(live(group)) {
            for (b, lead) in self.leads[a * count..][..count].iter_mut().enumerate() {
                *lead = greatest_difference(row(a), row(b));
            }
        }
        self.profits.clear();
        self.profits
            .extend((0..count).map(|a| rewards[a] - row(a).iter().sum::<f64>() / stride as f64));
        self.order.sort_by(|&a, &b| self.profits[a].total_cmp(&self.profits[b]).then(a.cmp(&b)));
    }

    /// Whether `action` is within the margin of `best` all over the polytope.
    #[inline(always)]
    fn is_sure(&self, costs: &[f64], best: usize, action: usize) -> bool {
        let lead = self.leads[best * self.order.len() + action];
        lead + costs[action] - costs[best] < self.reduced.task.margin - 0.5 * CUT_SHIFT
    }

    #[inline(always)]
    fn stand_in(&self, costs: &[f64], best: usize) -> usize {
        let sure = |&action: &usize| action == best || self.is_sure(costs, best, action);
        self.order.iter().copied().find(sure).unwrap_or(best)
    }

    /// Calls `visit` on each scenario with the possible action that gives the bound at the top
    /// vertex, whose pays are then at hand.
    #[inline(always)]
    fn each_hope(&mut self, region: &Region, mut visit: impl FnMut(&Self, &Open, usize)) {
        for group in region.open.chunk_by(|one, other| one.first == other.first) {
            if group.len() < region.open.len() {
                self.tabulate(&region.shape, group);
                self.compare(group);
            }
            for (action, pay) in self.pays.iter_mut().enumerate() {
                *pay = inner(self.reduced.rates(group[0].first as usize + action), &self.top);
            }
            for open in group {
                let agent = self.reduced.agent(open).0;
                let counted =
                    |best: usize| (best, self.profit(agent, self.stand_in(agent.costs, best)));
                let hoped =
                    bits(open.choices).map(counted).reduce(|a, b| if b.1 > a.1 { b } else { a });
                hoped.into_iter().for_each(|hoped| visit(self, open, hoped.0));
            }
        }
    }

    #[inline(always)]
    fn profit(&self, agent: Agent, action: usize) -> f64 {
        agent.technology.rewards[action] - self.pays[action]
    }

    /// The action that is worst for the principal at the top vertex, among those that are clearly
    /// within reach of `best`. A vertex on a cut at the margin's edge has no such action from that
    /// cut.
    #[inline(always)]
    fn taken(&self, agent: Agent, best: usize) -> usize {
        let least =
            self.pays[best] - agent.costs[best] - self.reduced.task.margin + 4.0 * CUT_SHIFT;
        let near = (0..self.pays.len()).filter(|&a| self.pays[a] - agent.costs[a] > least);
        near.min_by(|&a, &b| self.profit(agent, a).total_cmp(&self.profit(agent, b)))
            .unwrap_or(best)
    }

    /// The cut that a scenario asks for if the bound counts on `hoped` as its best, and how much
    /// profit is at stake.
    #[inline(always)]
    fn split(&self, agent: Agent, hoped: usize) -> Option<(f64, Split)> {
        let (costs, first, rewards) = (agent.costs, agent.first(), &agent.technology.rewards);
        let best = argmax(self.pays.iter().zip(costs).map(|(pay, cost)| pay - cost))?;
        let is_best = self.pays[hoped] - self.pays[best]
            >= agent.required_lead(hoped, best) - 2.0 * CUT_SHIFT;
        let (taken, stand_in) =
            (self.taken(agent, if is_best { hoped } else { best }), self.stand_in(costs, hoped));
        let excess = self.profit(agent, stand_in) - self.profit(agent, taken);
        // Past the last two cuts, `taken` is the stand-in on one side and does not matter on the
        // other.
        let (action, other, level) = match is_best {
            false => (hoped, best, agent.required_lead(hoped, best)),
            true if excess <= 2.0 * CUT_SHIFT => return None,
            true if taken == hoped || self.is_sure(costs, hoped, taken) => {
                (taken, stand_in, rewards[taken] - rewards[stand_in])
            }
            true => (
                taken,
                hoped,
                agent.required_lead(taken, hoped) - self.reduced.task.margin + 2.0 * CUT_SHIFT,
            ),
        };
        Some((excess, Split { first, action, other, level }))
    }
}

impl Bounder for Reach<'_> {
    #[inline(always)]
    fn bound(&mut self, region: &mut Region, _cutoff: f64) -> Result<(), Empty> {
        let (reduced, Region { shape, open, bound, .. }) = (self.reduced, region);
        self.totals.clear();
        self.totals.resize(shape.stride, 0.0);
        for group in open.chunk_by_mut(|one, other| one.first == other.first) {
            self.tabulate(shape, group);
            let all = all_of(self.pays.len());
            reduced.remove_dominated(group, all, &self.table, &mut self.leads)?;
            self.compare(group);
            for open in &*group {
                let (agent, weight) = reduced.agent(open);
                self.most.clear();
                self.most.resize(shape.stride, f64::MIN);
                let counted = bits(open.choices)
                    .fold(0, |all, best| all | 1 << self.stand_in(agent.costs, best));
                for action in bits(counted) {
                    let (reward, pays) =
                        (agent.technology.rewards[action], &self.table[action * shape.stride..]);
                    self.most
                        .iter_mut()
                        .zip(pays)
                        .for_each(|(most, pay)| *most = greater(reward - pay, *most));
                }
                add_scaled(&mut self.totals, weight, &self.most);
            }
        }
        let top = argmax(self.totals.iter().copied()).ok_or(Empty)?;
        *bound = bound.max(reduced.problem.loss.shortfall(self.totals[top]) - IMPROVEMENT);
        self.top.iter_mut().enumerate().for_each(|(row, x)| *x = shape.row(row)[top]);
        Ok(())
    }

    fn top(&self) -> &[f64] {
        &self.top
    }

    #[inline(always)]
    fn examine(&mut self, region: &Region) -> (f64, Option<Split>) {
        let mut best = (f64::MIN, None);
        self.each_hope(
            region,
            #[inline(always)]
            |this, open, hoped| {
                let (agent, weight) = this.reduced.agent(open);
                if let Some((excess, split)) =
                    this.split(agent, hoped).filter(|one| weight * one.0 > best.0)
                {
                    best = (weight * excess, Some(split));
                }
            },
        );
        (if best.1.is_none() { region.bound } else { f64::INFINITY }, best.1)
    }

    fn write_actions(&mut self, region: &Region, actions: &mut [usize]) {
        self.each_hope(region, |this, open, hoped| {
            actions[open.place as usize] = this.stand_in(this.reduced.agent(open).0.costs, hoped);
        });
    }
}
