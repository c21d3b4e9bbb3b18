//! A node of the [`spatial`](super::spatial) search: how it is bounded, and how it is cut in two.
//!
//! A node is a polytope with, for each scenario, the actions that it may still take there. Were
//! each to take the one best for the principal, the profit would be convex in the payments, so
//! its greatest value at a vertex bounds the node. At that vertex some scenario really prefers
//! another action, and the node is cut where the agent is indifferent between them. One cut settles
//! that pair of actions for many scenarios of a technology. [`reach`](super::reach) extends this to
//! a margin.

use super::polytope::{Cut, Polytope, Workspace};
use super::problem::PricingProblem;
use super::reach::{Reach, Split};
use crate::lp::vector::{add_scaled, add_scaled_any, argmax, greater, greatest_difference, inner};
use crate::program::Agent;
use crate::solve::task::Task;
use crate::tolerance::{CUT_SHIFT, IMPROVEMENT};

/// With more open scenarios than this, a cut is chosen to halve the polytope too.
const MANY_OPEN: usize = 12;

#[derive(Clone, Default)]
pub(super) struct Region {
    /// It tracks the coordinates that are free.
    pub shape: Polytope,
    /// The scenarios that may take several actions, with those of one technology together.
    open: Vec<Open>,
    /// What the others earn: a weight for each free coordinate, and then a constant.
    settled: Vec<f64>,
    /// No point here has a lower shortfall.
    pub bound: f64,
}

#[derive(Clone, Copy, PartialEq)]
struct Open {
    /// The scenario's place in the problem, and where its technology's actions start.
    place: u32,
    first: u32,
    /// Its possible actions, as bits.
    choices: u64,
}

/// A [`Split`] under the technology whose actions start at a place.
pub(super) type Division = (usize, Split);

/// What became of a side of a cut.
#[derive(PartialEq)]
pub(super) enum Side {
    Made,
    Empty,
    /// It would be its parent again, and be divided in the same way for ever.
    Stuck,
}

/// The memory in which regions are bounded and cut.
pub(super) struct Bounder<'a> {
    task: &'a Task<'a>,
    problem: &'a PricingProblem<'a>,
    /// Each stacked action's pay per unit of each free coordinate.
    rates: &'a [f64],
    workspace: Workspace,
    /// Under the technology at hand, each action's pay at each vertex, and for each pair of actions
    /// the most by which the first one's exceeds the second's.
    table: Vec<f64>,
    leads: Vec<f64>,
    reach: Reach,
    /// The weighted profit at each vertex, and one scenario's own.
    totals: Vec<f64>,
    most: Vec<f64>,
    /// The vertex that gives the bound, and the mean of them all.
    pub top: Vec<f64>,
    center: Vec<f64>,
    /// The pays at those two under the technology at hand.
    pays: [Vec<f64>; 2],
}

#[inline(always)]
fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        bit
    })
}

impl Region {
    /// A polytope in which any scenario may take any of so many `actions`.
    pub fn new(problem: &PricingProblem, shape: Polytope, actions: usize, free: usize) -> Self {
        let open = |(place, agent): (u32, &Agent)| Open {
            place,
            first: agent.first() as u32,
            choices: u64::MAX >> (u64::BITS as usize - actions),
        };
        let mut open = Vec::from_iter((0..).zip(&problem.agents).map(open));
        open.sort_by_key(|one| one.first);
        Self { shape, open, settled: vec![0.0; free + 1], bound: problem.least_shortfall() }
    }

    /// How many scenarios may take several actions.
    pub fn open(&self) -> usize {
        self.open.len()
    }
}

impl<'a> Bounder<'a> {
    pub fn new(task: &'a Task<'a>, problem: &'a PricingProblem<'a>, rates: &'a [f64]) -> Self {
        let (actions, free) = (task.instance.actions(), rates.len() / task.rewards.len());
        Self {
            task,
            problem,
            rates,
            workspace: Workspace::default(),
            table: Vec::new(),
            leads: vec![0.0; actions * actions],
            reach: Reach::default(),
            totals: Vec::new(),
            most: Vec::new(),
            top: vec![0.0; free],
            center: vec![0.0; free],
            pays: [vec![0.0; actions], vec![0.0; actions]],
        }
    }

    #[inline(always)]
    fn rates(&self, action: usize) -> &'a [f64] {
        &self.rates[action * self.top.len()..][..self.top.len()]
    }

    /// Writes the part where the split's action leads by at least its level, or else the other part.
    #[inline(always)]
    pub fn divide(
        &mut self,
        whole: &Region,
        division: Division,
        side: bool,
        part: &mut Region,
    ) -> Side {
        let (first, Split { action, other, level }) = division;
        let (winner, loser, level) =
            if side { (action, other, level) } else { (other, action, -level) };
        part.open.clone_from(&whole.open);
        for open in part.open.iter_mut().filter(|open| open.first as usize == first) {
            let costs = self.problem.agents[open.place as usize].costs;
            open.choices &= !(u64::from(costs[winner] - costs[loser] <= level) << loser);
            if open.choices == 0 {
                return Side::Empty;
            }
        }
        let leads = self.rates(first + winner).iter().zip(self.rates(first + loser));
        self.workspace.heights.clear();
        self.workspace.heights.resize(whole.shape.stride, 0.0);
        for (row, (own, other)) in leads.enumerate() {
            add_scaled(&mut self.workspace.heights, own - other, whole.shape.row(row));
        }
        part.settled.clone_from(&whole.settled);
        part.bound = whole.bound;
        match whole.shape.cut(&mut self.workspace, level, &mut part.shape) {
            Cut::Made => {}
            Cut::Empty => return Side::Empty,
            Cut::Skipped if part.open == whole.open => return Side::Stuck,
            Cut::Skipped => part.shape.copy_from(&whole.shape),
        }
        Side::Made
    }

    /// Raises a region's bound, and finds the vertex that gives it. There is none if some scenario
    /// is left with no action.
    #[inline(always)]
    pub fn bound(&mut self, region: &mut Region) -> Option<()> {
        let Region { shape, open, settled, bound } = region;
        let is_exact = self.task.margin == 0.0;
        self.totals.clear();
        self.totals.resize(shape.stride, 0.0);
        for group in open.chunk_by_mut(|one, other| one.first == other.first) {
            let live = self.tabulate(shape, group);
            self.remove_dominated(group, live, shape.stride)?;
            self.set_reach(group);
            for &Open { place, first, choices } in &*group {
                let (agent, weight) =
                    (self.problem.agents[place as usize], self.problem.weights[place as usize]);
                if is_exact && choices.is_power_of_two() {
                    let action = choices.trailing_zeros() as usize;
                    add_scaled_any(settled, -weight, self.rates(first as usize + action));
                    settled[self.top.len()] += weight * agent.technology.rewards[action];
                } else {
                    self.add_best_profit(agent, weight, choices);
                }
            }
        }
        open.retain(|one| !(is_exact && one.choices.is_power_of_two()));
        let free = self.top.len();
        (0..free).for_each(|row| add_scaled(&mut self.totals, settled[row], shape.row(row)));
        let top = argmax(self.totals.iter().copied())?;
        let most = self.totals[top] + settled[free];
        *bound = bound.max(self.problem.loss.shortfall(most) - IMPROVEMENT);
        (0..free).for_each(|row| self.top[row] = shape.row(row)[top]);
        Some(())
    }

    /// Fills the table for the scenarios of one technology. Returns their possible actions.
    #[inline(always)]
    fn tabulate(&mut self, shape: &Polytope, group: &[Open]) -> u64 {
        let (count, stride) = (self.pays[0].len(), shape.stride);
        let live = group.iter().fold(0, |all, open| all | open.choices);
        let needed = if self.task.margin > 0.0 { u64::MAX >> (64 - count) } else { live };
        self.table.resize(count * stride, 0.0);
        for action in bits(needed) {
            let rates = self.rates(group[0].first as usize + action);
            let pays = &mut self.table[action * stride..][..stride];
            pays.fill(0.0);
            rates
                .iter()
                .enumerate()
                .for_each(|(row, &rate)| add_scaled(pays, rate, shape.row(row)));
        }
        live
    }

    /// Removes the actions that another beats all over the polytope.
    #[inline(always)]
    fn remove_dominated(&mut self, group: &mut [Open], live: u64, stride: usize) -> Option<()> {
        let (count, row) = (self.pays[0].len(), |a: usize| &self.table[a * stride..][..stride]);
        for a in bits(live) {
            let rivals =
                group.iter().fold(0, |all, one| all | (one.choices * (one.choices >> a & 1)));
            for b in bits(rivals & !(1 << a)) {
                self.leads[a * count + b] = greatest_difference(row(a), row(b));
            }
        }
        for open in group.iter_mut().filter(|open| !open.choices.is_power_of_two()) {
            let (costs, before) = (self.problem.agents[open.place as usize].costs, open.choices);
            for a in bits(before) {
                let (leads, cost) = (&self.leads[a * count..][..count], costs[a] - CUT_SHIFT);
                let beaten = bits(before & !(1 << a))
                    .fold(false, |any, b| any | (leads[b] + costs[b] < cost));
                open.choices &= !(u64::from(beaten) << a);
            }
            (open.choices != 0).then_some(())?;
        }
        Some(())
    }

    /// Under a margin, finds the stand-ins of a group whose table is at hand.
    #[inline(always)]
    fn set_reach(&mut self, group: &[Open]) {
        if self.task.margin > 0.0 {
            let live = group.iter().fold(0, |all, open| all | open.choices);
            let rewards = &self.problem.agents[group[0].place as usize].technology.rewards;
            self.reach.set(&self.table, live, rewards, self.task.margin);
        }
    }

    /// The action whose profit counts where this one is the agent's best.
    #[inline(always)]
    fn stand_in(&self, agent: Agent, best: usize) -> usize {
        if self.task.margin > 0.0 { self.reach.stand_in(agent.costs, best) } else { best }
    }

    /// Adds to each vertex's total the most that a scenario's possible actions earn there.
    #[inline(always)]
    fn add_best_profit(&mut self, agent: Agent, weight: f64, choices: u64) {
        let stride = self.totals.len();
        self.most.clear();
        self.most.resize(stride, f64::MIN);
        for best in bits(choices) {
            let action = self.stand_in(agent, best);
            let (reward, pays) = (agent.technology.rewards[action], &self.table[action * stride..]);
            self.most
                .iter_mut()
                .zip(pays)
                .for_each(|(most, pay)| *most = greater(reward - pay, *most));
        }
        add_scaled(&mut self.totals, weight, &self.most);
    }

    /// Turns to a group of a region that has been bounded, at its top vertex.
    #[inline(always)]
    fn turn_to(&mut self, region: &Region, group: &[Open]) {
        let live = match self.task.margin > 0.0 {
            true => u64::MAX >> (64 - self.pays[0].len()),
            false => group.iter().fold(0, |all, open| all | open.choices),
        };
        if self.task.margin > 0.0 && group.len() < region.open.len() {
            self.tabulate(&region.shape, group);
            self.set_reach(group);
        }
        self.pays[0].fill(f64::MIN);
        for action in bits(live) {
            let rates = self.rates(group[0].first as usize + action);
            self.pays[0][action] = inner(rates, &self.top);
            self.pays[1][action] = inner(rates, &self.center);
        }
    }

    /// Of a scenario's possible actions, the one that gives the bound at the top vertex.
    #[inline(always)]
    fn hoped_for(&self, agent: Agent, choices: u64) -> Option<usize> {
        let counted = |best: usize| {
            let action = self.stand_in(agent, best);
            (best, agent.technology.rewards[action] - self.pays[0][action])
        };
        Some(bits(choices).map(counted).reduce(|a, b| if b.1 > a.1 { b } else { a })?.0)
    }

    /// The cut that removes the most from the bound of the region that was bounded last. There is
    /// none if every scenario really does what the bound counts.
    #[inline(always)]
    pub fn division(&mut self, region: &Region) -> Option<Division> {
        let (shape, mut best) = (&region.shape, (f64::MIN, None));
        for (row, mean) in self.center.iter_mut().enumerate() {
            *mean = shape.row(row)[..shape.len()].iter().sum::<f64>() / shape.len() as f64;
        }
        for group in region.open.chunk_by(|one, other| one.first == other.first) {
            self.turn_to(region, group);
            for open in group {
                if let Some((score, split)) = self.split(open, region.open.len() > MANY_OPEN)
                    && score > best.0
                {
                    best = (score, Some((open.first as usize, split)));
                }
            }
        }
        best.1
    }

    /// The cut that one scenario asks for, and what it is worth.
    #[inline(always)]
    fn split(&self, open: &Open, balanced: bool) -> Option<(f64, Split)> {
        let (agent, [pays, central]) = (self.problem.agents[open.place as usize], &self.pays);
        let (costs, rewards) = (agent.costs, &agent.technology.rewards);
        let action = self.hoped_for(agent, open.choices)?;
        let other = argmax(pays.iter().zip(costs).map(|(pay, cost)| pay - cost))?;
        let level = agent.required_lead(action, other);
        let short = level - (pays[action] - pays[other]);
        let (is_best, has_margin) = (short <= 2.0 * CUT_SHIFT, self.task.margin > 0.0);
        let taken = match has_margin {
            true => self.reach.taken(costs, if is_best { action } else { other }, pays, rewards),
            false => other,
        };
        let profit = |a: usize| rewards[a] - pays[a];
        let excess = profit(self.stand_in(agent, action)) - profit(taken);
        let mut score = self.problem.weights[open.place as usize] * excess;
        if is_best {
            let split = || (score, self.reach.split(costs, action, taken, rewards));
            return (has_margin && excess > 2.0 * CUT_SHIFT).then(split);
        }
        if balanced && !has_margin {
            // About how far the polytope reaches past the cut, if it is even about its center.
            let beyond = short + 2.0 * (central[action] - central[other] - level);
            score *= short.min(beyond.max(0.01 * short));
        }
        Some((score, Split { action, other, level }))
    }

    /// What each scenario does at the top vertex of a region that has no division. `point` is that
    /// vertex with all its coordinates.
    pub fn actions(&mut self, region: &Region, point: &[f64]) -> Vec<usize> {
        let pays = self.task.pay.pays(point);
        let respond = |agent: &Agent| agent.respond(agent.own(&pays), 2.0 * CUT_SHIFT).0;
        let mut actions = Vec::from_iter(self.problem.agents.iter().map(respond));
        for group in region.open.chunk_by(|one, other| one.first == other.first) {
            self.turn_to(region, group);
            for open in group {
                let agent = self.problem.agents[open.place as usize];
                let hoped = self.hoped_for(agent, open.choices);
                hoped
                    .into_iter()
                    .for_each(|best| actions[open.place as usize] = self.stand_in(agent, best));
            }
        }
        actions
    }
}
