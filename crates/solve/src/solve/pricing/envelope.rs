//! Bounds on a [`Region`] for agents who optimize exactly.
//!
//! A scenario's profit is the surplus of its action less the agent's utility. Take any action as
//! its *base*. The agent gets at least what that gives it, so the profit is at most the base's,
//! plus the further surplus of a better action where the agent takes one. That step is bounded by a
//! *ramp*: a linear function that is 0 at the vertex where some other action leads the most, and
//! has the full height where the two tie. The sum is convex, so its greatest value is at a vertex.
//!
//! The bound is tightest near a *focus*, at which the bases are the agents' responses. The first
//! focus is the center. Each next one moves toward the vertex that gave the last bound, and any
//! average of the bounds is a bound too.

use super::region::{Bounder, Empty, Open, Reduced, Region, Split, bits, live, rank};
use papu_lp::vector::{add_scaled, add_scaled_any, argmax, greater, inner, lesser};
use papu_model::tolerance::{CUT_SHIFT, IMPROVEMENT};

/// The most foci for one bound.
const FOCI: usize = 3;
/// Focus number `n + 1` moves `FIRST_MOVE / n` of the way to the vertex that gave the last bound.
const FIRST_MOVE: f64 = 0.6;
/// The shares of a new focus that are tried in the average.
const SHARES: [f64; 6] = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0];
/// A ramp runs at least this share as far before the tie as past it. A steeper one rises too high.
const LEAST_RUN: f64 = 0.25;
/// With more open scenarios than this, a cut is chosen for a pair of actions and not for one
/// scenario.
const MANY_OPEN: usize = 50;
/// A step down in surplus counts this much toward a cut, beside a step up.
const STEP_DOWN: f64 = 0.2;

/// The open scenarios of one technology.
#[derive(Clone, Copy)]
struct Group {
    count: usize,
    /// The actions that have rows, as bits.
    listed: u64,
    /// Where those rows start in the envelope's table.
    table: usize,
    /// Where their leads start in its leads.
    leads: usize,
}

pub(super) struct Envelope<'a> {
    reduced: Reduced<'a>,
    groups: Vec<Group>,
    /// For each group, as from [`Reduced::tabulate`] and [`Reduced::remove_dominated`].
    table: Vec<f64>,
    leads: Vec<f64>,
    focus: Vec<f64>,
    top: Vec<f64>,
    /// The bound on the profit at each vertex: the best so far, and that of the focus at hand.
    best: Vec<f64>,
    totals: Vec<f64>,
    /// The pays of one group at the focus or at the top.
    pays: Vec<f64>,
    /// For each pair of actions, the total score of its cuts, and the most even cut with its
    /// balance.
    doubts: Vec<(f64, f64, Option<Split>)>,
    /// Working space.
    linear: Vec<f64>,
    ramps: Vec<f64>,
}

/// `constant + slope × (pay of action − pay of other)`.
#[derive(Clone, Copy)]
struct Ramp {
    action: usize,
    other: usize,
    slope: f64,
    constant: f64,
}

impl<'a> Envelope<'a> {
    pub fn new(reduced: Reduced<'a>) -> Self {
        let (point, actions) = (vec![0.0; reduced.free.len()], reduced.task.instance.actions());
        let (groups, table, leads, best, totals, linear, ramps, doubts) = Default::default();
        let (focus, top, pays) = (point.clone(), point, vec![0.0; actions]);
        Self {
            reduced,
            groups,
            table,
            leads,
            focus,
            top,
            best,
            totals,
            linear,
            ramps,
            pays,
            doubts,
        }
    }

    /// Fills the tables, removes the actions that are dominated, and settles what it can.
    #[inline(always)]
    fn prepare(&mut self, region: &mut Region) -> Result<(), Empty> {
        let (reduced, Region { shape, open, settled, .. }) = (self.reduced, region);
        let (mut table, mut leads) = (0, 0);
        self.groups.clear();
        for group in open.chunk_by_mut(|one, other| one.first == other.first) {
            let (first, listed) = (group[0].first as usize, live(group));
            let rows = listed.count_ones() as usize;
            let ends = (table + rows * shape.stride, leads + rows * rows);
            if !group.iter().all(|open| open.choices.is_power_of_two()) {
                self.table.resize(self.table.len().max(ends.0), 0.0);
                self.leads.resize(self.leads.len().max(ends.1), 0.0);
                reduced.tabulate(shape, first, listed, &mut self.table[table..ends.0]);
                let pays = &self.table[table..ends.0];
                reduced.remove_dominated(group, listed, pays, &mut self.leads[leads..])?;
            }
            let mut count = group.len();
            for open in group.iter().filter(|open| open.choices.is_power_of_two()) {
                let action = first + open.choices.trailing_zeros() as usize;
                reduced.add_profit(settled, reduced.agent(open).1, action);
                count -= 1;
            }
            if count > 0 {
                self.groups.push(Group { count, listed, table, leads });
                (table, leads) = ends;
            }
        }
        open.retain(|one| !one.choices.is_power_of_two());
        Ok(())
    }

    /// Calls `visit` on each open scenario with its group, and with its response at the focus or at
    /// the top, whose pays are then at hand.
    #[inline(always)]
    fn each_response(
        &mut self,
        region: &Region,
        at_top: bool,
        mut visit: impl FnMut(&mut Self, Group, &Open, usize),
    ) {
        let (reduced, mut rest) = (self.reduced, &region.open[..]);
        for place in 0..self.groups.len() {
            let (group, point) = (self.groups[place], if at_top { &self.top } else { &self.focus });
            let members;
            (members, rest) = rest.split_at(group.count);
            for action in bits(group.listed) {
                self.pays[action] = inner(reduced.rates(members[0].first as usize + action), point);
            }
            for open in members {
                let agent = reduced.agent(open).0;
                // A tie goes to the action with the greater surplus, as it does for the principal.
                let (mut best, mut most) = (0, f64::MIN);
                for a in bits(open.choices) {
                    let utility = self.pays[a] - agent.costs[a];
                    let profit = |a: usize| agent.technology.rewards[a] - self.pays[a];
                    if utility > most + 2.0 * CUT_SHIFT
                        || (utility > most - 2.0 * CUT_SHIFT && profit(a) > profit(best))
                    {
                        (best, most) = (a, greater(utility, most));
                    }
                }
                visit(self, group, open, best);
            }
        }
    }

    /// The most that a scenario gets from one action over another in the region.
    #[inline(always)]
    fn lead(&self, group: Group, costs: &[f64], action: usize, other: usize) -> f64 {
        let place = rank(group.listed, action) * group.listed.count_ones() as usize
            + rank(group.listed, other);
        greater(self.leads[group.leads + place] - costs[action] + costs[other], 0.0)
    }

    /// Of the ramps for an action with so much further surplus, the lowest at the focus.
    #[inline(always)]
    fn ramp(&self, group: Group, open: &Open, action: usize, height: f64) -> Ramp {
        let costs = self.reduced.agent(open).0.costs;
        let mut best = (height, Ramp { action, other: action, slope: 0.0, constant: height });
        for other in bits(open.choices & !(1 << action)) {
            let (behind, ahead) =
                (self.lead(group, costs, other, action), self.lead(group, costs, action, other));
            let slope = height / (greater(behind, LEAST_RUN * ahead) + CUT_SHIFT);
            let constant = height - slope * (costs[action] - costs[other]);
            let value = constant + slope * (self.pays[action] - self.pays[other]);
            if value < best.0 {
                best = (value, Ramp { action, other, slope, constant });
            }
        }
        best.1
    }

    /// Writes the totals of the focus.
    #[inline(always)]
    fn add_up(&mut self, region: &Region) {
        let (reduced, stride, free) = (self.reduced, region.shape.stride, self.focus.len());
        self.linear.clone_from(&region.settled);
        self.totals.clear();
        self.totals.resize(stride, 0.0);
        self.ramps.resize(stride, 0.0);
        self.each_response(
            region,
            false,
            #[inline(always)]
            |this, group, open, base| {
                let ((agent, weight), first) = (reduced.agent(open), open.first as usize);
                reduced.add_profit(&mut this.linear, weight, first + base);
                let surplus = |a: usize| agent.technology.rewards[a] - agent.costs[a];
                let better = bits(open.choices)
                    .fold(0, |all, a| all | u64::from(surplus(a) > surplus(base)) << a);
                let ramp = |this: &Self, a: usize| {
                    this.ramp(group, open, a, weight * (surplus(a) - surplus(base)))
                };
                if better.is_power_of_two() {
                    let Ramp { action, other, slope, constant } =
                        ramp(this, better.trailing_zeros() as usize);
                    add_scaled_any(&mut this.linear, slope, reduced.rates(first + action));
                    add_scaled_any(&mut this.linear, -slope, reduced.rates(first + other));
                    this.linear[free] += constant;
                } else if better != 0 {
                    this.ramps.fill(0.0);
                    for a in bits(better) {
                        let Ramp { action, other, slope, constant } = ramp(this, a);
                        let row = |a: usize| {
                            &this.table[group.table + rank(group.listed, a) * stride..][..stride]
                        };
                        for ((most, own), other) in
                            this.ramps.iter_mut().zip(row(action)).zip(row(other))
                        {
                            *most = greater(constant + slope * (own - other), *most);
                        }
                    }
                    add_scaled(&mut this.totals, 1.0, &this.ramps);
                }
            },
        );
        region.shape.evaluate(&self.linear[..free], &mut self.ramps);
        let constant = self.linear[free];
        self.totals
            .iter_mut()
            .zip(&self.ramps)
            .for_each(|(total, value)| *total += value + constant);
    }

    /// Moves the best totals toward those at hand, as far as lowers the greatest of them the most.
    #[inline(always)]
    fn blend(&mut self) {
        let greatest = |share: f64| {
            let mixed =
                self.best.iter().zip(&self.totals).map(|(old, new)| old + share * (new - old));
            mixed.fold(f64::MIN, greater)
        };
        let share = SHARES[argmax(SHARES.map(|share| -greatest(share))).unwrap_or(0)];
        self.best.iter_mut().zip(&self.totals).for_each(|(old, new)| *old += share * (new - *old));
    }
}

impl Bounder for Envelope<'_> {
    #[inline(always)]
    fn bound(&mut self, region: &mut Region, cutoff: f64) -> Result<(), Empty> {
        self.prepare(region)?;
        region.shape.write_center(&mut self.focus);
        let (loss, mut last) = (self.reduced.problem.loss, f64::MIN);
        for turn in 0..FOCI {
            self.add_up(region);
            if turn == 0 {
                self.best.clone_from(&self.totals);
            } else {
                self.blend();
            }
            let top = argmax(self.best.iter().copied()).ok_or(Empty)?;
            let bound = loss.shortfall(self.best[top]) - IMPROVEMENT;
            region.bound = region.bound.max(bound);
            self.top.iter_mut().enumerate().for_each(|(row, x)| *x = region.shape.row(row)[top]);
            // The next focus gains about as much as the last one did, or as the top is above the
            // mean.
            let mean =
                || self.best[..region.shape.len()].iter().sum::<f64>() / region.shape.len() as f64;
            let hope = bound + if turn == 0 { self.best[top] - mean() } else { bound - last };
            if region.bound >= cutoff || region.open.is_empty() || hope < cutoff {
                break;
            }
            last = bound;
            let step = FIRST_MOVE / (1 + turn) as f64;
            self.focus.iter_mut().zip(&self.top).for_each(|(x, top)| *x += step * (top - *x));
        }
        Ok(())
    }

    fn top(&self) -> &[f64] {
        &self.top
    }

    /// A cut is worth the step in profit that it settles, and more the nearer it comes to halving
    /// the region.
    #[inline(always)]
    fn examine(&mut self, region: &Region) -> (f64, Option<Split>) {
        let (reduced, count) = (self.reduced, self.pays.len());
        let mut profit = inner(&region.settled, &self.top) + region.settled[self.top.len()];
        let (is_many, mut single) = (region.open.len() > MANY_OPEN, (f64::MIN, None));
        self.doubts.clear();
        self.doubts.resize(if is_many { count * count } else { 0 }, (0.0, f64::MIN, None));
        self.each_response(
            region,
            true,
            #[inline(always)]
            |this, group, open, other| {
                let (agent, weight) = reduced.agent(open);
                profit += weight * (agent.technology.rewards[other] - this.pays[other]);
                let surplus = |a: usize| agent.technology.rewards[a] - agent.costs[a];
                for action in bits(open.choices & !(1 << other)) {
                    let (ahead, behind) = (
                        this.lead(group, agent.costs, action, other),
                        this.lead(group, agent.costs, other, action),
                    );
                    let (depth, step) = (lesser(ahead, behind), surplus(action) - surplus(other));
                    let balance = (depth + CUT_SHIFT) / (ahead + behind + CUT_SHIFT);
                    let score =
                        weight * (greater(step, -STEP_DOWN * step) + depth) * balance.sqrt();
                    let (first, level) = (open.first as usize, agent.required_lead(action, other));
                    let split = Split { first, action, other, level };
                    if is_many {
                        let pair = &mut this.doubts[action.min(other) * count + action.max(other)];
                        pair.0 += score;
                        if balance > pair.1 {
                            (pair.1, pair.2) = (balance, Some(split));
                        }
                    } else if score > single.0 {
                        single = (score, Some(split));
                    }
                }
            },
        );
        let pairs = self.doubts.iter().filter(|pair| pair.2.is_some());
        let split =
            pairs.max_by(|one, other| one.0.total_cmp(&other.0)).map_or(single.1, |pair| pair.2);
        (reduced.problem.loss.shortfall(profit), split)
    }

    fn write_actions(&mut self, region: &Region, actions: &mut [usize]) {
        self.each_response(region, true, |_, _, open, action| {
            actions[open.place as usize] = action
        });
    }
}
