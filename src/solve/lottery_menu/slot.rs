//! The most valuable payment vector under which one scenario takes one action.
//!
//! A vector is worth what it gives the agent and the principal, less what it would give rival
//! scenarios, each with its weight. The variables are the coordinates and, for each rival, what it
//! gains over taking the same action. Rows are added as they are violated.

use crate::lp::vector::{add_scaled_any, argmax};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};
use crate::solve::tools::lattice;

/// Past this many rivals, the program starts afresh with those that have a weight.
const MOST_RIVALS: usize = 24;

pub(super) struct Weights {
    pub scenario: usize,
    pub agent: f64,
    pub principal: f64,
    /// Scenarios with their weights.
    pub rivals: Vec<(usize, f64)>,
    /// The rivals' costs, weighted and summed.
    pub rival_costs: Vec<f64>,
}

pub(super) struct Slot {
    action: usize,
    /// The least pay that buys the action, once it is known.
    price: Option<f64>,
    lp: Option<Lp>,
    /// The scenario of each variable after the coordinates.
    rivals: Vec<usize>,
    /// The rows so far: a scenario, and the other action.
    rows: Vec<(usize, usize)>,
    pays: Vec<f64>,
}

impl Slot {
    pub fn new(action: usize) -> Self {
        Self {
            action,
            price: None,
            lp: None,
            rivals: Vec::new(),
            rows: Vec::new(),
            pays: Vec::new(),
        }
    }

    /// Frees the program.
    pub fn forget(&mut self) {
        *self = Self { price: self.price, ..Self::new(self.action) };
    }

    /// If a vector may be worth more than `bar`, a bound on its worth and the vector. Returns
    /// nothing if a program could not be solved.
    pub fn price(
        &mut self,
        task: &Task,
        weights: &Weights,
        bar: f64,
    ) -> Option<Option<(f64, Vec<f64>)>> {
        let (space, action) = (task.space, self.action);
        let cost = task.scenarios.costs(weights.scenario)[action];
        // The worth is `gross − rate × pay − Σ weight × gain`.
        let gross = weights.principal * task.instance.rewards[action] - weights.agent * cost
            + weights.rival_costs[action];
        let mut rate =
            weights.rivals.iter().fold(weights.principal - weights.agent, |sum, r| sum + r.1);
        if space.cap.is_none() {
            // The bonus keeps it from being negative, but for rounding.
            rate = rate.max(0.0);
        }
        let hopeless =
            |price: f64| price == f64::INFINITY || (rate >= 0.0 && gross - rate * price <= bar);
        if hopeless(self.price.unwrap_or(cost)) {
            return Some(None);
        }
        if self.rivals.len() > MOST_RIVALS.max(2 * weights.rivals.len()) {
            self.forget();
        }
        let mut lp = self.lp.take().unwrap_or_else(|| space.program(&[]));
        self.pays.resize(task.instance.actions(), 0.0);
        if self.price.is_none() {
            lp.set_cost(|cost| add_scaled_any(cost, 1.0, space.pay(action)));
            self.price = match self.solve(task, &mut lp, (weights.scenario, &[]), f64::INFINITY) {
                Verdict::Optimal => Some(lp.bound()),
                Verdict::Infeasible => Some(f64::INFINITY),
                _ => return None,
            };
            if self.price.is_some_and(hopeless) {
                self.lp = self.price.filter(|price| price.is_finite()).map(|_| lp);
                return Some(None);
            }
        }
        let mut rivals = Vec::with_capacity(weights.rivals.len());
        for &(k, _) in &weights.rivals {
            let place = self.rivals.iter().position(|&old| old == k).unwrap_or_else(|| {
                self.rivals.push(k);
                lp.add_column(Range::POSITIVE, 0.0, |_| 0.0) - space.dimension()
            });
            rivals.push((k, space.dimension() + place));
        }
        lp.set_cost(|cost| {
            add_scaled_any(cost, rate, space.pay(action));
            rivals.iter().zip(&weights.rivals).for_each(|(rival, weight)| cost[rival.1] = weight.1);
        });
        let (enough, scenarios) = (gross - bar, (weights.scenario, &rivals[..]));
        let found = match &space.steps {
            Some(steps) => lattice::minimize(&mut lp, steps, enough, |lp| {
                self.solve(task, lp, scenarios, enough)
            }),
            None => match self.solve(task, &mut lp, scenarios, enough) {
                Verdict::Optimal => {
                    (lp.bound() < enough).then(|| (lp.point().to_vec(), lp.bound()))
                }
                Verdict::Infeasible => None,
                _ => return None,
            },
        };
        self.lp = Some(lp);
        Some(found.map(|(point, least)| (gross - least, point[..space.dimension()].to_vec())))
    }

    /// Solves with the rows of the scenario and of the rivals, each given with its variable. It
    /// stops once the cost is proved to reach `enough`.
    fn solve(
        &mut self,
        task: &Task,
        lp: &mut Lp,
        (own, rivals): (usize, &[(usize, usize)]),
        enough: f64,
    ) -> Verdict {
        loop {
            let verdict = lp.solve();
            if verdict != Verdict::Optimal || lp.bound() >= enough {
                return verdict;
            }
            task.space.write_pays(lp.point(), &mut self.pays);
            let before = self.rows.len();
            self.add_worst_row(task, lp, own, None);
            rivals.iter().for_each(|&(k, column)| self.add_worst_row(task, lp, k, Some(column)));
            if self.rows.len() == before {
                return verdict;
            }
        }
    }

    fn add_worst_row(&mut self, task: &Task, lp: &mut Lp, k: usize, gain: Option<usize>) {
        let (costs, action) = (task.scenarios.costs(k), self.action);
        let value = |a: usize| self.pays[a] - costs[a];
        let bar = value(action) + gain.map_or(0.0, |column| lp.point()[column]) + 0.01 * NEAR;
        let missing = |a: usize| value(a) > bar && !self.rows.contains(&(k, a));
        let worst = argmax((0..costs.len()).map(|a| if missing(a) { value(a) } else { f64::MIN }));
        let Some(other) = worst.filter(|&a| missing(a)) else { return };
        lp.add_row(Range::at_least(costs[action] - costs[other]), |row| {
            task.space.write_advantage(action, other, row);
            gain.into_iter().for_each(|column| row[column] = 1.0);
        });
        self.rows.push((k, other));
    }
}
