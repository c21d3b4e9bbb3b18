//! The most valuable payment vector under which one scenario takes one action.
//!
//! A vector is worth what it gives the agent and the principal, less what it would give rival
//! scenarios, each with its weight. The variables are the coordinates and, for each rival, what it
//! gains over taking the same action. Rows are added as they are violated.
//!
//! Where some cost or the cap is *vast*, the best vector may be a fortune with a tiny chance, which
//! floating point cannot hold beside ordinary amounts. The variables are then the payments times
//! their chance, and the chance itself, and their size is limited to 1.

use crate::evaluate::Prices;
use crate::lp::vector::add_scaled_any;
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};
use crate::solve::tools::lattice;

/// Scaled amounts above this are vast.
pub(super) const VAST: f64 = 1e3;
/// A cost this many times the slot's own gets no row. That can only raise the bound.
const IGNORED: f64 = 1e5;
/// The least chance of a vector.
const RAREST: f64 = 1e-6;
/// The most that the sizes of an item's draws can sum to: their chances sum to 1, and neither
/// their pay nor their cost exceeds 2 if the regret is at most 1.
const TOTAL_SIZE: f64 = 4.0;
/// Past this many rivals, the program starts afresh with those that have a weight.
const MOST_RIVALS: usize = 24;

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

pub(super) struct Slot {
    scenario: usize,
    action: usize,
    /// No less pay buys the action.
    price: f64,
    /// The actions that bind at that price, whose rows are needed from the start.
    binding: Vec<usize>,
    lp: Option<Lp>,
    /// If the chance is a variable, what it is multiplied by. It follows the coordinates.
    stretch: Option<f64>,
    /// The scenario of each further variable.
    rivals: Vec<usize>,
    /// The rows so far: a scenario, and the other action.
    rows: Vec<(usize, usize)>,
    pays: Vec<f64>,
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
        let (binding, lp, stretch, rivals, rows, pays) = Default::default();
        let mut slot = Self {
            scenario,
            action,
            price: costs[action],
            binding,
            lp,
            stretch,
            rivals,
            rows,
            pays,
        };
        if task.clock.expired() || costs[action] > VAST {
            return Some((slot, None));
        }
        let price = prices.price(action, |other| costs[action] - costs[other]);
        slot.price = Some(price.low).filter(|price| price.is_finite())?;
        let Some((lp, first)) = prices.last(action).filter(|_| price.high < VAST) else {
            return Some((slot, None));
        };
        slot.binding.extend((0..costs.len()).filter(|other| lp.dual(first + other) != 0.0));
        slot.pays = task.instance.space.pays(lp.point());
        let whole = task.space.steps.is_none() && task.space.cap == task.instance.space.cap;
        Some((slot, whole.then(|| lp.point().to_vec())))
    }

    /// Frees the program.
    pub fn forget(&mut self) {
        (self.lp, self.rivals, self.rows) = Default::default();
    }

    /// A cost per unit of the chance's variable. Where nothing is vast, no pay comes near the limit.
    fn cost(&self, task: &Task, k: usize, action: usize) -> f64 {
        let cost = task.scenarios.costs(k)[action];
        self.stretch.map_or(cost.min(2.0 * VAST), |stretch| cost / stretch)
    }

    /// The action that a scenario's gain is measured from.
    fn reference(&self, task: &Task, k: usize) -> usize {
        let far = self.stretch.is_some() && self.cost(task, k, self.action) > VAST;
        if far { task.instance.decline() } else { self.action }
    }

    fn program(&mut self, task: &Task, weights: &Weights) -> Lp {
        let (space, gains) = (task.space, vec![Range::POSITIVE; weights.rivals.len()]);
        // An earlier program may have been dropped in the middle of a solve.
        self.forget();
        self.rivals.extend(weights.rivals.iter().map(|rival| rival.0));
        self.pays.resize(task.instance.actions(), 0.0);
        let mut lp = if weights.vast {
            let open = |range: &Range| if range.high > 0.0 { Range::POSITIVE } else { *range };
            let mut lp = Lp::new(
                space.ranges.iter().map(open).chain([Range::POSITIVE]).chain(gains).collect(),
            );
            lp.add_row(Range::at_most(1.0), |row| {
                add_scaled_any(row, 0.5, space.pay(self.action));
                row[space.dimension()] = 1.0;
            });
            lp
        } else {
            space.program(&gains)
        };
        for place in 0..self.binding.len() {
            self.add_row(task, &mut lp, (self.scenario, self.binding[place]), None);
        }
        lp
    }

    /// Returns nothing if a program could not be solved.
    pub fn price(&mut self, task: &Task, weights: &Weights) -> Option<Gain> {
        let (space, action, size) = (task.space, self.action, task.space.dimension());
        let stretch = weights.vast.then(|| task.scenarios.costs(self.scenario)[action].max(1.0));
        if stretch != self.stretch || self.rivals.len() > MOST_RIVALS.max(2 * weights.rivals.len())
        {
            self.forget();
            self.stretch = stretch;
        }
        // The gain is `gross × chance − rate × pay − Σ weight × rival's gain`.
        let mut gross = (weights.principal * task.instance.rewards[action] - weights.bar)
            / stretch.unwrap_or(1.0)
            - weights.agent * self.cost(task, self.scenario, action);
        let mut rate = weights.principal - weights.agent;
        for &(k, weight) in
            weights.rivals.iter().filter(|rival| self.reference(task, rival.0) == action)
        {
            (gross, rate) = (gross + weight * self.cost(task, k, action), rate + weight);
        }
        if space.cap.is_none() && !weights.vast {
            // The bonus keeps it from being negative, but for rounding.
            rate = rate.max(0.0);
        }
        let out_of_reach =
            space.cap.is_some_and(|cap| self.price > 1.01 * cap / task.instance.unit + 1e-6);
        if (rate >= 0.0 && gross <= rate * self.price / stretch.unwrap_or(1.0)) || out_of_reach {
            return Some(Gain::default());
        }
        let mut lp = self.lp.take().unwrap_or_else(|| self.program(task, weights));
        let first = size + usize::from(weights.vast);
        let mut column = |k: usize| {
            self.rivals.iter().position(|&old| old == k).map(|place| first + place).unwrap_or_else(
                || {
                    self.rivals.push(k);
                    lp.add_column(Range::POSITIVE, 0.0, |_| 0.0)
                },
            )
        };
        let rivals: Vec<(usize, usize)> =
            weights.rivals.iter().map(|&(k, _)| (k, column(k))).collect();
        // A new rival's rows are guessed from the last point, which saves a solve.
        for &(k, column) in rivals.iter().filter(|_| !weights.vast) {
            if self.rows.iter().all(|row| row.0 != k) {
                self.add_worst_row(task, &mut lp, k, Some(column));
            }
        }
        lp.set_cost(|cost| {
            add_scaled_any(cost, rate, space.pay(action));
            cost[size..first].fill(-gross);
            rivals.iter().zip(&weights.rivals).for_each(|(rival, weight)| cost[rival.1] = weight.1);
        });
        let gain = |point: &[f64], least: f64| Gain {
            most: gross - least,
            point: Some(point[..size].to_vec()),
        };
        let gain = match (&space.steps, stretch) {
            (_, Some(stretch)) => self.price_vast(task, &mut lp, &rivals, stretch)?,
            (Some(steps), _) => {
                lattice::minimize(&mut lp, steps, gross, |lp| self.solve(task, lp, &rivals, gross))
                    .map_or(Gain::default(), |(point, least)| gain(&point, least))
            }
            _ => match self.solve(task, &mut lp, &rivals, gross) {
                Verdict::Optimal if lp.bound() < gross => gain(lp.point(), lp.bound()),
                Verdict::Optimal | Verdict::Infeasible => Gain::default(),
                _ => return None,
            },
        };
        self.lp = Some(lp);
        Some(gain)
    }

    /// The bound allows any chance. The vector has one large enough that the cap and the ignored
    /// costs hold.
    fn price_vast(
        &mut self,
        task: &Task,
        lp: &mut Lp,
        rivals: &[(usize, usize)],
        stretch: f64,
    ) -> Option<Gain> {
        let (space, size) = (task.space, task.space.dimension());
        (self.solve(task, lp, rivals, 0.0) == Verdict::Optimal).then_some(())?;
        let mut gain = Gain { most: -TOTAL_SIZE * lp.bound().min(0.0), point: None };
        for _ in 0..4 {
            if lp.bound() >= 0.0 {
                break;
            }
            let (point, chance) = (&lp.point()[..size], lp.point()[size]);
            let spend: f64 = point.iter().zip(&space.units).map(|(x, unit)| x * unit).sum();
            let mut least = stretch * space.cap.map_or(RAREST, |cap| RAREST.max(spend / cap));
            for k in rivals.iter().map(|rival| rival.0).chain([self.scenario]) {
                let far = (0..self.pays.len()).filter(|&a| self.cost(task, k, a) > IGNORED);
                least = far.map(|a| self.pays[a] / self.cost(task, k, a)).fold(least, f64::max);
            }
            if chance >= least {
                gain.point = Some(point.iter().map(|x| x * stretch / chance).collect());
                break;
            }
            lp.set_column(size, Range::at_least(1.02 * least));
            if self.solve(task, lp, rivals, 0.0) != Verdict::Optimal {
                break;
            }
        }
        lp.set_column(size, Range::POSITIVE);
        Some(gain)
    }

    /// Solves with the rows of the scenario and of the rivals, each given with its variable. It
    /// stops once the cost is proved to reach `enough`.
    fn solve(
        &mut self,
        task: &Task,
        lp: &mut Lp,
        rivals: &[(usize, usize)],
        enough: f64,
    ) -> Verdict {
        loop {
            let verdict = lp.solve();
            if verdict != Verdict::Optimal || lp.bound() >= enough {
                return verdict;
            }
            task.space.write_pays(lp.point(), &mut self.pays);
            let before = self.rows.len();
            self.add_worst_row(task, lp, self.scenario, None);
            rivals.iter().for_each(|&(k, column)| self.add_worst_row(task, lp, k, Some(column)));
            if self.rows.len() == before {
                return verdict;
            }
        }
    }

    /// Adds the row of a scenario that the pays at hand violate the most.
    fn add_worst_row(&mut self, task: &Task, lp: &mut Lp, k: usize, gain: Option<usize>) {
        let at = |column: usize| lp.point().get(column).copied().unwrap_or(0.0);
        let chance = self.stretch.map_or(1.0, |_| at(task.space.dimension()));
        let value = |slot: &Self, a: usize| slot.pays[a] - chance * slot.cost(task, k, a);
        let bar = value(self, self.reference(task, k)) + gain.map_or(0.0, at) + 0.01 * NEAR;
        let mut worst = (bar, None);
        for a in 0..self.pays.len() {
            let value = value(self, a);
            if value > worst.0 && self.cost(task, k, a) <= IGNORED && !self.rows.contains(&(k, a)) {
                worst = (value, Some(a));
            }
        }
        worst.1.into_iter().for_each(|other| self.add_row(task, lp, (k, other), gain));
    }

    fn add_row(
        &mut self,
        task: &Task,
        lp: &mut Lp,
        (k, other): (usize, usize),
        gain: Option<usize>,
    ) {
        let action = self.reference(task, k);
        let extra = self.cost(task, k, action) - self.cost(task, k, other);
        lp.add_row(Range::at_least(if self.stretch.is_some() { 0.0 } else { extra }), |row| {
            task.space.write_advantage(action, other, row);
            self.stretch.into_iter().for_each(|_| row[task.space.dimension()] = -extra);
            gain.into_iter().for_each(|column| row[column] = 1.0);
        });
        self.rows.push((k, other));
    }
}
