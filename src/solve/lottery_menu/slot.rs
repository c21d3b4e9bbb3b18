//! The most valuable payment vector under which one scenario takes one action.
//!
//! A vector is worth what it gives the agent and the principal, less what it would give rival
//! scenarios, each with its weight. The variables are the coordinates and, for each rival, what it
//! gains over taking the same action. Rows are added as they are violated. The program is built
//! anew each time from the rows that last bound it, which is faster than keeping thousands warm.
//!
//! Where some cost or the cap is *vast*, the best vector may be a fortune with a tiny chance, which
//! floating point cannot hold beside ordinary amounts. The variables are then the payments times
//! their chance, and the chance itself, and their size is limited to 1.

use crate::evaluate::Prices;
use crate::lp::vector::{add_scaled_any, greatest_difference};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task, VAST};
use crate::solve::tools::lattice;

/// A cost this many times the slot's own gets no row. That can only raise the bound.
const IGNORED: f64 = 1e5;
/// The least chance of a vector.
const RAREST: f64 = 1e-6;
/// The most that the sizes of an item's draws can sum to: their chances sum to 1, and neither
/// their pay nor their cost exceeds 2 if the regret is at most 1.
const TOTAL_SIZE: f64 = 4.0;
/// The most rows that a slot remembers for rivals that have no weight at present.
const MOST_IDLE: usize = 32;

pub(super) struct Weights {
    pub agent: f64,
    pub principal: f64,
    /// Scenarios with their weights.
    pub rivals: Vec<(usize, f64)>,
    /// What the best vector at hand is worth.
    pub bar: f64,
    pub vast: bool,
}

/// A bound on what a lottery gains over the bar by this slot, and a vector that gains.
#[derive(Default)]
pub(super) struct Gain {
    pub most: f64,
    pub point: Option<Vec<f64>>,
}

/// A scenario, and the action that it must not gain by.
type Row = (u32, u32);

pub(super) struct Slot {
    scenario: usize,
    action: usize,
    /// No less pay buys the action.
    price: f64,
    /// The rows to start from.
    binding: Vec<Row>,
    /// The expected pays at the last point.
    pays: Vec<f64>,
}

/// The memory of a program, which slots use in turn.
pub(super) struct Bench {
    lp: Lp,
    rows: Vec<Row>,
}

impl Bench {
    pub fn new() -> Self {
        Self { lp: Lp::new(Vec::new()), rows: Vec::new() }
    }
}

/// A slot at work on its program.
struct Pricing<'a> {
    task: &'a Task<'a>,
    slot: &'a mut Slot,
    rivals: &'a [(usize, f64)],
    /// If the chance is a variable, what it is multiplied by. It follows the coordinates.
    stretch: Option<f64>,
    rows: &'a mut Vec<Row>,
}

impl Slot {
    /// The slot, unless no payments buy the action. With it come the cheapest that do, if they are
    /// known to be in the task's space.
    pub fn new(
        task: &Task,
        scenario: usize,
        action: usize,
        prices: &mut Prices,
    ) -> Option<(Self, Option<Vec<f64>>)> {
        let costs = task.scenarios.costs(scenario);
        let (binding, pays) = (Vec::new(), vec![0.0; costs.len()]);
        let mut slot = Self { scenario, action, price: costs[action], binding, pays };
        if task.clock.expired() || costs[action] > VAST {
            return Some((slot, None));
        }
        let price = prices.price(action, |other| costs[action] - costs[other]);
        slot.price = Some(price.low).filter(|price| price.is_finite())?;
        let Some((lp, first)) = prices.last(action).filter(|_| price.high < VAST) else {
            return Some((slot, None));
        };
        let binding = (0..costs.len()).filter(|other| lp.dual(first + other) != 0.0);
        slot.binding.extend(binding.map(|other| (scenario as u32, other as u32)));
        task.instance.space.write_pays(lp.point(), &mut slot.pays);
        let whole = task.space.steps.is_none() && task.space.cap == task.instance.space.cap;
        Some((slot, whole.then(|| lp.point().to_vec())))
    }

    /// Returns nothing if no bound could be found.
    pub fn price(&mut self, task: &Task, weights: &Weights, bench: &mut Bench) -> Option<Gain> {
        let stretch =
            weights.vast.then(|| task.scenarios.costs(self.scenario)[self.action].max(1.0));
        let (rivals, rows) = (&weights.rivals[..], &mut bench.rows);
        Pricing { task, slot: self, rivals, stretch, rows }.run(weights, &mut bench.lp)
    }
}

impl<'a> Pricing<'a> {
    /// A cost per unit of the chance's variable. Where nothing is vast, no pay comes near the limit.
    fn cost(&self, k: usize, action: usize) -> f64 {
        let cost = self.task.scenarios.costs(k)[action];
        self.stretch.map_or(cost.min(2.0 * VAST), |stretch| cost / stretch)
    }

    /// The action that a scenario's gain is measured from.
    fn reference(&self, k: usize) -> usize {
        let far = self.stretch.is_some() && self.cost(k, self.slot.action) > VAST;
        if far { self.task.instance.decline() } else { self.slot.action }
    }

    /// The variable of the first rival's gain.
    fn first(&self) -> usize {
        self.task.space.dimension() + usize::from(self.stretch.is_some())
    }

    fn run(&mut self, weights: &Weights, lp: &mut Lp) -> Option<Gain> {
        let (task, action, stretch) = (self.task, self.slot.action, self.stretch);
        let (space, size) = (task.space, task.space.dimension());
        // The gain is `gross × chance − rate × pay − Σ weight × rival's gain`.
        let mut gross = (weights.principal * task.instance.rewards[action] - weights.bar)
            / stretch.unwrap_or(1.0)
            - weights.agent * self.cost(self.slot.scenario, action);
        let mut rate = weights.principal - weights.agent;
        for &(k, weight) in self.rivals.iter().filter(|rival| self.reference(rival.0) == action) {
            (gross, rate) = (gross + weight * self.cost(k, action), rate + weight);
        }
        if space.cap.is_none() && !weights.vast {
            // The bonus keeps it from being negative, but for rounding.
            rate = rate.max(0.0);
        }
        let price = self.slot.price;
        let out_of_reach =
            space.cap.is_some_and(|cap| price > 1.01 * cap / task.instance.unit + 1e-6);
        let least = (rate >= 0.0).then(|| self.least_cost(rate));
        if least.is_some_and(|least| gross <= least) || out_of_reach {
            return Some(Gain::default());
        }
        self.build(lp);
        let first = self.first();
        lp.set_cost(|cost| {
            add_scaled_any(cost, rate, space.pay(action));
            cost[size..first].fill(-gross);
            cost[first..].iter_mut().zip(self.rivals).for_each(|(cost, rival)| *cost = rival.1);
        });
        let gain = |point: &[f64], least: f64| Gain {
            most: gross - least,
            point: Some(point[..size].to_vec()),
        };
        let gain = match (&space.steps, stretch) {
            (_, Some(stretch)) => self.price_vast(lp, stretch)?,
            (Some(steps), _) => lattice::minimize(lp, steps, gross, |lp| self.solve(lp, gross))
                .map_or(Gain::default(), |(point, least)| gain(&point, least)),
            _ => match self.solve(lp, gross) {
                Verdict::Optimal if lp.bound() < gross => gain(lp.point(), lp.bound()),
                Verdict::Optimal | Verdict::Infeasible => Gain::default(),
                _ => Gain { most: gross - least?, point: None },
            },
        };
        self.remember(lp);
        Some(gain)
    }

    /// A lower bound on the program's cost that takes no solve: the pay is at least the price, and a
    /// rival whom it leaves at a loss gains by declining.
    fn least_cost(&self, rate: f64) -> f64 {
        if let Some(stretch) = self.stretch {
            return rate * self.slot.price / stretch;
        }
        let (action, price) = (self.slot.action, self.slot.price);
        let at = |pay: f64| {
            let loss = |&(k, weight): &(usize, f64)| weight * (self.cost(k, action) - pay).max(0.0);
            rate * pay + self.rivals.iter().map(loss).sum::<f64>()
        };
        let kinks = self.rivals.iter().map(|rival| self.cost(rival.0, action));
        kinks.filter(|&pay| pay > price).map(at).fold(at(price), f64::min)
    }

    fn build(&mut self, lp: &mut Lp) {
        let (space, gains) = (self.task.space, self.rivals.iter().map(|_| Range::POSITIVE));
        if self.stretch.is_some() {
            let open = |range: &Range| if range.high > 0.0 { Range::POSITIVE } else { *range };
            lp.renew(space.ranges.iter().map(open).chain([Range::POSITIVE]).chain(gains));
            lp.add_row(Range::at_most(1.0), |row| {
                add_scaled_any(row, 0.5, space.pay(self.slot.action));
                row[space.dimension()] = 1.0;
            });
        } else {
            lp.renew(space.ranges.iter().copied().chain(gains));
            space.add_rules(lp);
        }
        self.rows.clear();
        for (k, gain) in self.scenarios() {
            let before = self.rows.len();
            for place in 0..self.slot.binding.len() {
                let (other_k, other) = self.slot.binding[place];
                if other_k as usize == k && self.cost(k, other as usize) <= IGNORED {
                    self.add_row(lp, (k, other as usize), gain);
                }
            }
            // A new rival's row is guessed from the last point, which saves a solve.
            if self.rows.len() == before && self.stretch.is_none() {
                self.add_worst_row(lp, k, gain);
            }
        }
    }

    /// Keeps the rows of this program that bind, and some of those that had no part in it.
    fn remember(&mut self, lp: &Lp) {
        let (first, own, rivals) = (lp.rows() - self.rows.len(), self.slot.scenario, self.rivals);
        let binding = &mut self.slot.binding;
        binding.retain(|row| row.0 as usize != own && rivals.iter().all(|r| r.0 != row.0 as usize));
        binding.drain(..binding.len().saturating_sub(MOST_IDLE));
        let held = (first..).zip(&*self.rows).filter(|&(row, _)| lp.dual(row) != 0.0);
        binding.extend(held.map(|(_, &row)| row));
    }

    /// The slot's own scenario, and then each rival with the variable of its gain.
    fn scenarios(&self) -> impl Iterator<Item = (usize, Option<usize>)> + use<'a> {
        let rivals = self.rivals.iter().zip(self.first()..);
        [(self.slot.scenario, None)]
            .into_iter()
            .chain(rivals.map(|(r, column)| (r.0, Some(column))))
    }

    /// The bound allows any chance. The vector has one large enough that the cap and the ignored
    /// costs hold.
    fn price_vast(&mut self, lp: &mut Lp, stretch: f64) -> Option<Gain> {
        let (space, size) = (self.task.space, self.task.space.dimension());
        (self.solve(lp, 0.0) == Verdict::Optimal).then_some(())?;
        let mut gain = Gain { most: -TOTAL_SIZE * lp.bound().min(0.0), point: None };
        for _ in 0..4 {
            if lp.bound() >= 0.0 {
                break;
            }
            let (point, chance, pays) = (&lp.point()[..size], lp.point()[size], &self.slot.pays);
            let spend: f64 = point.iter().zip(&space.units).map(|(x, unit)| x * unit).sum();
            let mut least = stretch * space.cap.map_or(RAREST, |cap| RAREST.max(spend / cap));
            for (k, _) in self.scenarios() {
                let far = (0..pays.len()).filter(|&a| self.cost(k, a) > IGNORED);
                least = far.map(|a| pays[a] / self.cost(k, a)).fold(least, f64::max);
            }
            if chance >= least {
                gain.point = Some(point.iter().map(|x| x * stretch / chance).collect());
                break;
            }
            lp.set_column(size, Range::at_least(1.02 * least));
            if self.solve(lp, 0.0) != Verdict::Optimal {
                break;
            }
        }
        Some(gain)
    }

    /// Solves with the rows of the scenario and of the rivals. It stops once the cost is proved to
    /// reach `enough`.
    fn solve(&mut self, lp: &mut Lp, enough: f64) -> Verdict {
        loop {
            let verdict = lp.solve();
            if verdict != Verdict::Optimal || lp.bound() >= enough {
                return verdict;
            }
            self.task.space.write_pays(lp.point(), &mut self.slot.pays);
            let before = self.rows.len();
            self.scenarios().for_each(|(k, gain)| self.add_worst_row(lp, k, gain));
            if self.rows.len() == before {
                return verdict;
            }
        }
    }

    /// Adds the row of a scenario that the pays at hand violate the most.
    fn add_worst_row(&mut self, lp: &mut Lp, k: usize, gain: Option<usize>) {
        let at = |column: usize| lp.point().get(column).copied().unwrap_or(0.0);
        let chance = self.stretch.map_or(1.0, |_| at(self.task.space.dimension()));
        let (pays, costs) = (&self.slot.pays, self.task.scenarios.costs(k));
        let value = |a: usize| pays[a] - chance * self.cost(k, a);
        let bar = value(self.reference(k)) + gain.map_or(0.0, at) + 0.01 * NEAR;
        if self.stretch.is_none() && greatest_difference(pays, costs) <= bar && bar >= 0.0 {
            return;
        }
        let mut worst = (bar, None);
        for a in 0..pays.len() {
            let new = || self.cost(k, a) <= IGNORED && !self.rows.contains(&(k as u32, a as u32));
            if value(a) > worst.0 && new() {
                worst = (value(a), Some(a));
            }
        }
        worst.1.into_iter().for_each(|other| self.add_row(lp, (k, other), gain));
    }

    fn add_row(&mut self, lp: &mut Lp, (k, other): (usize, usize), gain: Option<usize>) {
        let (space, action) = (self.task.space, self.reference(k));
        let extra = self.cost(k, action) - self.cost(k, other);
        lp.add_row(Range::at_least(if self.stretch.is_some() { 0.0 } else { extra }), |row| {
            space.write_advantage(action, other, row);
            self.stretch.into_iter().for_each(|_| row[space.dimension()] = -extra);
            gain.into_iter().for_each(|column| row[column] = 1.0);
        });
        self.rows.push((k as u32, other as u32));
    }
}
