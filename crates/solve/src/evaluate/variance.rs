//! Of the payments that buy an action, those whose pay varies least, and the cheapest of these.
//!
//! The variance is the squared length of a vector of *deviations*: each outcome's payment less a
//! center, times the root of its probability. Clarabel finds the shortest such vector, which is
//! unique. The kernel then finds the cheapest payments that come nearest to it, so that they buy
//! the action as exactly as any that papu gives.
//!
//! Saig, Einav and Talgam-Cohen, "Incentivizing quality text generation via statistical contracts",
//! NeurIPS 2024.

use crate::program::{Agent, Instance, LimitRow};
use crate::run::Clock;
use papu_lp::conic::{self, Residual};
use papu_lp::vector::{falling, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::SEARCH_TIE;

/// Each round gives Clarabel at most this many more constraints, plus one for each coordinate.
const NEW_LIMITS: usize = 32;
/// A constraint with more slack than this at the last point is left out of a round.
const FAR: f64 = 100.0;

/// The point that buys an action with the least variance, unless a program could not be solved.
/// `start` is any point that buys it.
pub(super) fn steadiest(
    instance: &Instance,
    (agent, action): (Agent, usize),
    start: &[f64],
    clock: &Clock,
) -> Option<Vec<f64>> {
    let Some(moves) = Moves::around(instance, (agent, action), start) else {
        return Some(start.to_vec());
    };
    let best = moves.steadiest(clock)?;
    let point = Vec::from_iter((0..start.len()).map(|j| start[j] + best[j] * moves.steps[j]));
    let pay = instance.space.pay(agent.technology);
    let (before, after) = (pay.pays(start), pay.pays(&point));
    let room = SEARCH_TIE * after[action].max(1.0);
    let is_deterred = |other: usize| {
        let needed = agent.required_lead(action, other).min(before[action] - before[other]);
        after[action] - after[other] >= needed - room
    };
    (0..instance.actions()).all(is_deterred).then_some(point)
}

/// The moves from a start that still buy the action. Their unit is the standard deviation of the
/// pay at the start, so that the programs are well scaled however much or little that is.
///
/// The variables are a move of each coordinate, and then one of the center.
struct Moves {
    /// How far one unit of each move takes its coordinate.
    steps: Vec<f64>,
    ranges: Vec<Range>,
    /// The incentive constraints, and the rules that the ranges do not express.
    limits: Vec<LimitRow>,
    /// One for each outcome that the action can have.
    deviations: Vec<Residual>,
    /// What each move adds to the expected payment.
    pay: Vec<f64>,
}

impl Moves {
    /// There are none to make if the pay at the start does not vary.
    fn around(instance: &Instance, (agent, action): (Agent, usize), start: &[f64]) -> Option<Self> {
        let (space, unit) = (&instance.space, instance.unit);
        let chances = agent.technology.rows().nth(action)?;
        let (payments, rates) = (space.payments(start), space.payment_rows());
        let mean = inner(chances, &payments);
        let possible = Vec::from_iter((0..chances.len()).filter(|&w| chances[w] > 0.0));
        let deviation = |w: usize| chances[w].sqrt() * (payments[w] - mean) / unit;
        let spread = possible.iter().fold(0.0, |length: f64, &w| length.hypot(deviation(w)));
        (spread > 0.0).then_some(())?;

        // A coordinate that pays on a rare outcome changes a deviation far more than any pay.
        let rate = |w: usize, j: usize| chances[w].sqrt() * rates[w][j] / unit;
        let size = |j: usize| possible.iter().fold(1.0, |most, &w| rate(w, j).abs().max(most));
        let sizes = Vec::from_iter((0..start.len()).map(size));
        let steps = Vec::from_iter(sizes.iter().map(|size| spread / size));
        let residual = |&w: &usize| {
            let terms = (0..start.len()).map(|j| rate(w, j) / sizes[j]).chain([-chances[w].sqrt()]);
            let terms = terms.enumerate().filter(|term| term.1 != 0.0).collect();
            Residual { terms, constant: deviation(w) / spread }
        };

        // The start counts as allowed, though its payments have been rounded.
        let range = |(j, whole): (usize, &Range)| {
            let end = |end: f64| (end - start[j]) / steps[j];
            Range::new(end(whole.low).min(0.0), end(whole.high).max(0.0))
        };
        let pay = space.pay(agent.technology);
        let incentive = |other: usize| {
            let mut entries = vec![0.0; start.len()];
            pay.write_lead(other, action, &mut entries);
            LimitRow { entries, at_most: -agent.required_lead(action, other) }
        };
        let per_move = |row: &[f64]| Vec::from_iter(row.iter().zip(&steps).map(|(a, b)| a * b));
        let limit = |LimitRow { entries, at_most }| {
            let (room, entries) = (at_most - inner(&entries, start), per_move(&entries));
            let largest = entries.iter().fold(0.0, |most, entry| entry.abs().max(most));
            let entries = entries.iter().map(|entry| entry / largest).collect();
            (largest > 0.0).then_some(LimitRow { entries, at_most: room.max(0.0) / largest })
        };
        let limits = (0..instance.actions()).map(incentive).chain(space.rows.iter().cloned());
        Some(Self {
            ranges: space.ranges.iter().enumerate().map(range).collect(),
            limits: limits.filter_map(limit).collect(),
            deviations: possible.iter().map(residual).collect(),
            pay: pay.row(action).iter().zip(&sizes).map(|(rate, size)| rate / size).collect(),
            steps,
        })
    }

    /// The cheapest of the moves that come nearest to the shortest vector of deviations. The last
    /// variable of its program is the most by which any deviation misses its aim.
    fn steadiest(&self, clock: &Clock) -> Option<Vec<f64>> {
        let ranges = [&self.ranges[..], &[Range::FREE, Range::POSITIVE]].concat();
        let mut lp = Lp::new(ranges).halted_by(clock.halt());
        self.limits.iter().for_each(|limit| add_limit(&mut lp, limit));
        let (first, miss) = (lp.rows(), lp.columns() - 1);
        for deviation in &self.deviations {
            for side in [1.0, -1.0] {
                lp.add_row(Range::FREE, |row| {
                    deviation.terms.iter().for_each(|&(j, weight)| row[j] = side * weight);
                    row[miss] = -1.0;
                });
            }
        }
        lp.set_cost(|cost| cost[miss] = 1.0);
        let mut nearest = |aims: &[f64]| {
            for ((one, aim), row) in self.deviations.iter().zip(aims).zip((first..).step_by(2)) {
                lp.set_row(row, Range::at_most(aim - one.constant));
                lp.set_row(row + 1, Range::at_most(one.constant - aim));
            }
            (lp.solve() == Verdict::Optimal).then(|| lp.objective())
        };
        // Where the pay need not vary at all, an interior point method finds that only roughly.
        if nearest(&vec![0.0; self.deviations.len()])? > SEARCH_TIE {
            nearest(&self.shortest(clock)?)?;
        }
        let steadiest = lp.point().to_vec();
        lp.set_column(miss, Range::new(0.0, steadiest[miss]));
        lp.set_cost(|cost| cost[..self.pay.len()].copy_from_slice(&self.pay));
        Some(if lp.solve() == Verdict::Optimal { lp.point().to_vec() } else { steadiest })
    }

    /// The shortest vector of deviations. The constraints that are nearest to each point join the
    /// program, until it breaks none that is outside.
    fn shortest(&self, clock: &Clock) -> Option<Vec<f64>> {
        let count = self.ranges.len();
        let mut outside = self.limits.clone();
        for (j, range) in self.ranges.iter().enumerate() {
            for (sign, at_most) in [(-1.0, -range.low), (1.0, range.high)] {
                let entries = (0..count).map(|k| if k == j { sign } else { 0.0 }).collect();
                outside.push(LimitRow { entries, at_most });
            }
        }
        let (mut lp, mut point) = (Lp::new(vec![Range::FREE; count + 1]), None::<Vec<f64>>);
        loop {
            let excess = |limit: &LimitRow| {
                point.as_ref().map_or(0.0, |at| inner(&limit.entries, &at[..count])) - limit.at_most
            };
            outside.sort_by_cached_key(|one| falling(excess(one)));
            if let Some(point) = &point
                && outside.first().is_none_or(|worst| excess(worst) <= 0.0)
            {
                return Some(self.deviations.iter().map(|deviation| deviation.at(point)).collect());
            }
            let near = outside.iter().take(NEW_LIMITS + count).filter(|one| excess(one) > -FAR);
            outside.drain(..near.count()).for_each(|limit| add_limit(&mut lp, &limit));
            point = Some(conic::least_squares(lp.program(), &self.deviations, Some(clock.halt()))?);
        }
    }
}

fn add_limit(lp: &mut Lp, LimitRow { entries, at_most }: &LimitRow) {
    lp.add_row(Range::at_most(*at_most), |row| row[..entries.len()].copy_from_slice(entries));
}
