//! The contracts that a pattern search starts from, and the directions that it moves in.
//!
//! A contract is one point of the space for each of its items. A direction is scaled so that a step
//! of 1 changes no action's pay by more than 1.

use super::candidate::Candidate;
use crate::program::{Agent, Instance, PaymentSpace};
use crate::solve::polish::paying;
use crate::{Class, Contract, Lottery};
use papu_lp::vector::{argmax, falling, inner};
use papu_model::decimal;

/// The best contract is usually a little more generous than at face value, so that the agent's
/// choice survives the error. These multiples of that one are tried.
const MULTIPLES: [f64; 7] = [1.05, 1.02, 1.1, 1.003, 1.2, 1.4, 0.85];
/// Its linearizations by these weights are tried too.
const LINEARIZATIONS: [f64; 6] = [0.002, 0.02, 0.05, 0.1, 0.2, 0.4];
/// Contracts that pay on one coordinate alone are tried at this many levels.
const LEVELS: usize = 8;
/// The levels for a linear contract, which has only the one coordinate.
const LINEAR_LEVELS: usize = 32;
/// The most coordinates that are tried in that way.
const LONE_COORDINATES: usize = 4;
/// Starting points keep the digits that a move of this size would change.
const START_STEP: f64 = 1e-3;

pub(super) type Points = Vec<Vec<f64>>;

pub(super) struct Moves<'a> {
    instance: &'a Instance<'a>,
    pub space: PaymentSpace,
    /// For each outcome, the payment that moves some pay by 1.
    payment_units: Vec<f64>,
    /// The point that pays each reward in full, or as near as the rules allow.
    rewards: Vec<f64>,
    central_costs: Vec<f64>,
}

impl<'a> Moves<'a> {
    pub fn new(instance: &'a Instance<'a>, space: PaymentSpace) -> Self {
        Self {
            instance,
            payment_units: space.payment_units(),
            rewards: space.point(&space.nearest_allowed(instance.problem.face_values())),
            central_costs: instance.technology().scaled_costs(&instance.problem.central_costs()),
            space,
        }
    }

    pub fn is_linear(&self) -> bool {
        self.space.basis.class == Class::Linear
    }

    pub fn points(&self, contract: &Contract) -> Points {
        contract.draws().map(|draw| self.space.point(&draw.payments)).collect()
    }

    /// The most that any coordinate differs between two contracts with as many items.
    pub fn distance(&self, one: &Contract, other: &Contract) -> f64 {
        let [one, other] = [one, other].map(|contract| self.points(contract).concat());
        let least = if one.len() == other.len() { 0.0 } else { f64::INFINITY };
        one.iter().zip(other).fold(least, |most, (x, y)| (x - y).abs().max(most))
    }

    /// The allowed contract near these points, with the digits that a move of `step` needs. A
    /// payment that the move leaves as it is in `from` keeps its own.
    pub fn contract(
        &self,
        points: &Points,
        from: Option<&Contract>,
        step: f64,
    ) -> Option<Candidate> {
        let rounded =
            |value: f64, unit: f64| decimal::round_at(value, decimal::magnitude(0.5 * step * unit));
        if self.is_linear() {
            let (unit, most) = (self.space.units[0], self.space.ranges[0]);
            let share = rounded(most.nearest(points[0][0]) * unit, unit).min(1.0);
            let (contract, share) = paying(&self.space, decimal::exact(share), true)?;
            contract.check(self.instance.problem).ok()?;
            return Some(Candidate::new(contract, Some(share)));
        }
        let old = from.map_or(Vec::new(), |from| from.draws().collect());
        let item = |(place, point): (usize, &Vec<f64>)| {
            let short = |(w, payment): (usize, f64)| {
                let unit = self.payment_units[w];
                let before = old.get(place).map(|draw| draw.payments[w]);
                let kept = before.filter(|before| (payment - before).abs() < 0.1 * step * unit);
                kept.unwrap_or_else(|| rounded(payment, unit))
            };
            let payments = self.space.payments(point).into_iter().enumerate().map(short);
            Lottery::certain(self.space.nearest_allowed(payments.collect()))
        };
        Some(Candidate::new(Contract::new(points.iter().enumerate().map(item).collect()), None))
    }

    /// A contract's multiples and linearizations.
    pub fn variations(&self, contract: &Contract) -> Vec<Candidate> {
        let (points, origin) = (self.points(contract), self.space.origin());
        let toward = |target: &[f64], share: f64| -> Points {
            let moved = |point: &Vec<f64>| {
                point.iter().zip(target).map(|(x, target)| x + share * (target - x)).collect()
            };
            points.iter().map(moved).collect()
        };
        let multiples = MULTIPLES.map(|times| toward(&origin, 1.0 - times));
        let linearized = LINEARIZATIONS.map(|weight| toward(&self.rewards, weight));
        let all = multiples.iter().chain(&linearized);
        all.filter_map(|points| self.contract(points, None, START_STEP)).collect()
    }

    /// The contracts that pay on one coordinate alone, from nothing to the largest expected reward,
    /// and those that pay a share of each reward.
    pub fn plain_contracts(&self) -> Vec<Candidate> {
        let rewards = &self.instance.technology().rewards;
        let most = rewards.iter().fold(0.0, |most, reward| reward.max(most));
        let levels = if self.is_linear() { LINEAR_LEVELS } else { LEVELS };
        let at = |j: usize, level: usize| {
            let mut point = self.space.origin();
            point[j] = most * level as f64 / levels as f64;
            self.contract(&vec![point], None, START_STEP)
        };
        let all = self.best_coordinates().into_iter();
        let lone = all.flat_map(|j| (0..levels).filter_map(move |level| at(j, level)));
        let share = |level: usize| {
            let point = self.rewards.iter().map(|reward| reward * level as f64 / LEVELS as f64);
            self.contract(&vec![point.collect()], None, START_STEP)
        };
        lone.chain((1..LEVELS).filter_map(share)).collect()
    }

    /// A single contract beside each other one that pays on a lone coordinate, and pays as much for
    /// the action that it buys.
    pub fn with_second_item(&self, single: &Contract) -> Vec<Candidate> {
        let first = self.points(single).swap_remove(0);
        let rates = self.rates_of_action(&first);
        let pair = |j: usize| {
            let mut second = self.space.origin();
            second[j] = inner(rates, &first) / rates[j];
            self.contract(&vec![first.clone(), second], Some(single), START_STEP)
        };
        self.best_coordinates().into_iter().filter(|&j| rates[j] > 0.0).filter_map(pair).collect()
    }

    /// The coordinates whose pay goes most with a high reward.
    fn best_coordinates(&self) -> Vec<usize> {
        let technology = self.instance.technology();
        let (pay, actions) = (self.space.pay(technology), 0..self.instance.decline());
        let mean_reward = |j: usize| {
            let total: f64 = actions.clone().map(|a| pay.row(a)[j]).sum();
            actions.clone().map(|a| pay.row(a)[j] * technology.rewards[a]).sum::<f64>() / total
        };
        let movable = (0..self.space.dimension()).filter(|&j| self.space.ranges[j].high > 0.0);
        let mut ranked = Vec::from_iter(movable.map(|j| (mean_reward(j), j)));
        ranked.sort_by_cached_key(|one| falling(one.0));
        ranked.into_iter().take(LONE_COORDINATES).map(|pair| pair.1).collect()
    }

    /// The pay per coordinate of the action that a point buys at the central costs.
    fn rates_of_action(&self, point: &[f64]) -> &[f64] {
        let technology = self.instance.technology();
        let (pay, agent) =
            (self.space.pay(technology), Agent::exact(technology, &self.central_costs));
        pay.row(agent.respond(&pay.pays(point), 0.0).0)
    }

    /// The directions for one item, each to be tried both ways: its coordinates, its own multiple,
    /// its linearization, and trades of its largest coordinate for each other that keep the pay of
    /// the action that it buys.
    pub fn directions(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let movable = (0..point.len()).filter(|&j| self.space.ranges[j].high > 0.0);
        let axis = |j: usize| Vec::from_iter((0..point.len()).map(|k| f64::from(j == k)));
        let mut all = Vec::from_iter(movable.clone().map(axis));
        if all.len() > 1 {
            all.push(point.to_vec());
            all.push(self.rewards.iter().zip(point).map(|(reward, x)| reward - x).collect());
            let rates = self.rates_of_action(point);
            let paid = argmax(point.iter().zip(rates).map(|(x, rate)| x * rate)).unwrap_or(0);
            for j in movable.filter(|&j| j != paid && point[paid] * rates[paid] > 0.0) {
                let mut trade = axis(j);
                trade[paid] = -rates[j] / rates[paid];
                all.push(trade);
            }
        }
        let pay = self.space.pay(self.instance.technology());
        let scaled = |direction: Vec<f64>| {
            let largest = |values: &[f64]| values.iter().fold(0.0, |most, x| x.abs().max(most));
            let size = largest(&pay.pays(&direction)).max(largest(&direction));
            (size > 0.0).then(|| direction.iter().map(|x| x / size).collect())
        };
        all.into_iter().filter_map(scaled).collect()
    }
}
