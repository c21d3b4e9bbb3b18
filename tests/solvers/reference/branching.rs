//! Whether every single contract, or every menu, has at least some regret on many scenarios.
//!
//! It is a branch and bound over behaviours, in exact arithmetic. A node fixes the actions of some
//! scenarios. The best offer that brings those about bounds the node, and the scenario in which
//! that offer does worst is the next to be fixed.

use super::behaviours::Game;
use super::leads::Leads;
use super::model::{Gains, Slot};
use super::program::{ONE, Program, constant, variable};
use super::{Finding, Q, dot, simplex, sum};

/// The search gives up after this many linear programs.
const PROGRAMS: usize = 20_000;

pub fn forces(game: &Game, menu: bool, target: &Q) -> Finding {
    let prices =
        |costs: &Vec<Q>| game.model.actions().map(|a| game.model.least_pay(a, costs)).collect();
    let prices = game.costs.iter().map(prices).collect();
    let mut search = Search { game, menu, target, prices, programs: 0 };
    search.explore(&[], &Leads::new(game.model))
}

struct Search<'a> {
    game: &'a Game<'a>,
    menu: bool,
    target: &'a Q,
    /// The least pay that buys each action in each scenario, if any does.
    prices: Vec<Vec<Option<Q>>>,
    programs: usize,
}

/// A scenario and its action.
type Choice = (usize, usize);

/// A scenario that is not fixed, with the actions left to it and the least regret that each
/// gives, from the least up.
type Open = (usize, Vec<(Q, usize)>);

impl Search<'_> {
    fn explore(&mut self, fixed: &[Choice], leads: &Leads) -> Finding {
        let mut fixed = fixed.to_vec();
        let mut open: Vec<Open> = Vec::new();
        for k in (0..self.game.costs.len()).filter(|&k| fixed.iter().all(|f| f.0 != k)) {
            open.push((k, self.options(k, leads)));
        }
        if open.iter().any(|(_, options)| options.is_empty()) {
            return Finding::Forced;
        }
        // In an average every scenario counts, so one that has no choice belongs in the program.
        if self.game.weights.is_some() {
            let settled = open.extract_if(.., |(_, options)| options.len() == 1);
            fixed.extend(settled.map(|(k, options)| (k, options[0].1)));
        }
        self.programs += 1;
        if self.programs > PROGRAMS {
            return Finding::Unknown;
        }
        let Some((value, offer)) = self.best_offer(&fixed) else { return Finding::Forced };
        let floors = open.iter().map(|(k, options)| self.weighted(*k, &options[0].0));
        if self.joined(floors.chain([value.clone()])) >= *self.target {
            return Finding::Forced;
        }
        // A fixed scenario can only do better than the program says, by breaking a tie.
        let regrets =
            Vec::from_iter(open.iter().map(|&(k, _)| self.weighted(k, &self.regret(k, &offer))));
        let reached = self.joined(regrets.iter().cloned().chain([value]));
        if reached < *self.target {
            return Finding::Beaten(super::float(&reached));
        }
        let urgency = |((k, options), regret): &(&Open, Q)| match self.game.weights {
            Some(_) => regret - self.weighted(*k, &options[0].0),
            None => regret.clone(),
        };
        let ((k, options), _) = open.iter().zip(regrets).max_by_key(urgency).unwrap();
        for &(_, action) in options {
            let leads = leads.with(self.game.model, action, &self.game.costs[*k]);
            match self.explore(&[&fixed[..], &[(*k, action)]].concat(), &leads) {
                Finding::Forced => {}
                other => return other,
            }
        }
        Finding::Forced
    }

    fn weighted(&self, scenario: usize, regret: &Q) -> Q {
        self.game.weights.as_ref().map_or(regret.clone(), |weights| &weights[scenario] * regret)
    }

    fn joined(&self, regrets: impl Iterator<Item = Q>) -> Q {
        if self.game.weights.is_some() { sum(regrets) } else { regrets.max().unwrap() }
    }

    /// The actions that a scenario may still take under an offer that beats the target.
    fn options(&self, k: usize, leads: &Leads) -> Vec<(Q, usize)> {
        let option = |action: usize| {
            let price = self.prices[k][action].clone()?;
            let pay = leads.least_pay(self.game.model, action, &self.game.costs[k])?.max(price);
            let regret = &self.game.best[k] - &self.game.model.worth[action] + pay;
            (self.weighted(k, &regret) < *self.target).then_some((regret, action))
        };
        let mut options: Vec<_> = self.game.model.actions().filter_map(option).collect();
        options.sort();
        options
    }

    fn regret(&self, k: usize, offer: &[Vec<Q>]) -> Q {
        let gains = offer.iter().map(|item| self.game.model.play(item, &self.game.costs[k]));
        let chosen: Gains = gains.max().unwrap();
        &self.game.best[k] - chosen.1
    }

    /// The least regret of the fixed scenarios alone, and the payment vectors that reach it.
    ///
    /// A menu needs only one item for each action: two agents who take the same action are paid
    /// the same for it, or one would take the other's item.
    fn best_offer(&self, fixed: &[Choice]) -> Option<(Q, Vec<Vec<Q>>)> {
        let (model, mut program) = (self.game.model, Program::default());
        let item_for = |action: usize| if self.menu { action } else { 0 };
        let mut needed = Vec::from_iter(fixed.iter().map(|&(_, action)| item_for(action)));
        needed.extend(fixed.is_empty().then_some(0));
        needed.sort();
        needed.dedup();
        let items: Vec<Slot> = needed.iter().map(|_| model.slot(&mut program, ONE)).collect();
        let (largest, mut offset) = (program.variables(1), Q::ZERO);
        program.prices[largest] = Q::ONE;
        for &(k, action) in fixed {
            let own = items[needed.binary_search(&item_for(action)).unwrap()];
            let (costs, best) = (&self.game.costs[k], &self.game.best[k]);
            for (&item, other) in items.iter().flat_map(|i| model.actions().map(move |a| (i, a))) {
                program.at_most(model.gain(item, other, costs), model.gain(own, action, costs));
            }
            if let Some(weights) = &self.game.weights {
                offset += &weights[k] * (best - &model.worth[action] + model.floor_pay(action));
                for (payment, chance) in (own.payments..).zip(&model.rows[action]) {
                    program.prices[payment] += &weights[k] * chance;
                }
            } else {
                let earned = [model.profit(own, action), variable(largest)].concat();
                program.at_most(constant(best.clone()), earned);
            }
        }
        program.keep_tightest();
        let point = simplex::solution(&program)?;
        let payments = |&item: &Slot| model.payments(item, &point);
        Some((offset + dot(&program.prices, &point), items.iter().map(payments).collect()))
    }
}
