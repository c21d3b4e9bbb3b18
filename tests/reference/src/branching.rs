//! Whether every single contract, or every menu, has at least some shortfall on many scenarios.
//!
//! It is a branch and bound over behaviours, in exact arithmetic. A node fixes the actions of some
//! scenarios. The best offer that brings those about bounds the node, and the scenario in which
//! that offer does worst is the next to be fixed.

use std::collections::BTreeMap;

use crate::game::Game;
use crate::leads::Leads;
use crate::model::{Gains, Model, Slot};
use crate::program::{ONE, Program};
use crate::{Finding, Q, dot, simplex};

/// The search gives up after this many linear programs.
const PROGRAMS: usize = 20_000;

pub fn forces(game: &Game, menu: bool, target: &Q) -> Finding {
    let prices = |(model, costs): (&&Model, &Vec<Q>)| {
        model.actions().map(|a| model.least_pay(a, costs)).collect()
    };
    let prices = game.models.iter().zip(&game.costs).map(prices).collect();
    let kinds = (0..game.costs.len()).map(|k| game.kind(k)).collect::<Vec<_>>();
    let leads = kinds.iter().map(|&kind| (kind, Leads::new(game.models[kind]))).collect();
    Search { game, menu, target, prices, kinds, programs: 0 }.explore(&[], &leads)
}

struct Search<'a> {
    game: &'a Game<'a>,
    menu: bool,
    target: &'a Q,
    /// The least pay that buys each action in each scenario, if any does.
    prices: Vec<Vec<Option<Q>>>,
    /// Each scenario's [kind](Game::kind).
    kinds: Vec<usize>,
    programs: usize,
}

/// What one agent does says something only of those with the same probabilities.
type LeadsByKind = BTreeMap<usize, Leads>;

/// A scenario and its action.
type Choice = (usize, usize);

/// A scenario that is not fixed, with the actions left to it and the least part of the
/// shortfall that each gives, from the least up.
type Open = (usize, Vec<(Q, usize)>);

impl Search<'_> {
    fn explore(&mut self, fixed: &[Choice], leads: &LeadsByKind) -> Finding {
        let mut fixed = fixed.to_vec();
        let mut open: Vec<Open> = Vec::new();
        for k in (0..self.game.costs.len()).filter(|&k| fixed.iter().all(|f| f.0 != k)) {
            open.push((k, self.options(k, &leads[&self.kinds[k]])));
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
        let floors = open.iter().map(|(_, options)| options[0].0.clone());
        if self.game.joined(floors.chain([value.clone()])) >= *self.target {
            return Finding::Forced;
        }
        // A fixed scenario can only do better than the program says, by breaking a tie.
        let parts = Vec::from_iter(open.iter().map(|&(k, _)| self.part(k, &offer)));
        let reached = self.game.joined(parts.iter().cloned().chain([value]));
        if reached < *self.target {
            return Finding::Beaten(crate::float(&reached));
        }
        let urgency = |((_, options), part): &(&Open, Q)| match self.game.weights {
            Some(_) => part - &options[0].0,
            None => part.clone(),
        };
        let ((k, options), _) = open.iter().zip(parts).max_by_key(urgency).unwrap();
        for &(_, action) in options {
            let (kind, mut leads) = (self.kinds[*k], leads.clone());
            leads.insert(
                kind,
                leads[&kind].with(self.game.models[*k], action, &self.game.costs[*k]),
            );
            match self.explore(&[&fixed[..], &[(*k, action)]].concat(), &leads) {
                Finding::Forced => {}
                other => return other,
            }
        }
        Finding::Forced
    }

    /// The actions that a scenario may still take under an offer that beats the target.
    fn options(&self, k: usize, leads: &Leads) -> Vec<(Q, usize)> {
        let option = |action: usize| {
            let price = self.prices[k][action].clone()?;
            let model = self.game.models[k];
            let pay = leads.least_pay(model, action, &self.game.costs[k])?.max(price);
            let part = self.game.shortfall(k, &(&model.worth[action] - pay));
            (part < *self.target).then_some((part, action))
        };
        let mut options: Vec<_> = self.game.model.actions().filter_map(option).collect();
        options.sort();
        options
    }

    fn part(&self, k: usize, offer: &[Vec<Q>]) -> Q {
        let gains = offer.iter().map(|item| self.game.models[k].play(item, &self.game.costs[k]));
        let chosen: Gains = gains.max().unwrap();
        self.game.shortfall(k, &chosen.1)
    }

    /// The least shortfall of the fixed scenarios alone, and the payment vectors that reach it.
    ///
    /// A menu needs only one item for each kind and action: two agents of a kind who take the same
    /// action are paid the same for it, or one would take the other's item.
    fn best_offer(&self, fixed: &[Choice]) -> Option<(Q, Vec<Vec<Q>>)> {
        // An average goes straight into the prices, which keeps the program small.
        let (model, mut offset) = (self.game.model, Q::ZERO);
        let weighted = self.game.weights.is_some();
        let mut program = if weighted { Program::default() } else { self.game.program() };
        let item_for =
            |&(k, action): &Choice| if self.menu { (self.kinds[k], action) } else { (0, 0) };
        let mut needed = Vec::from_iter(fixed.iter().map(item_for));
        needed.extend(fixed.is_empty().then_some((0, 0)));
        needed.sort();
        needed.dedup();
        let items: Vec<Slot> = needed.iter().map(|_| model.slot(&mut program, ONE)).collect();
        for &(k, action) in fixed {
            let own = items[needed.binary_search(&item_for(&(k, action))).unwrap()];
            let (model, costs) = (self.game.models[k], &self.game.costs[k]);
            for (&item, other) in items.iter().flat_map(|i| model.actions().map(move |a| (i, a))) {
                program.at_most(model.gain(item, other, costs), model.gain(own, action, costs));
            }
            if let Some(weights) = &self.game.weights {
                offset += self.game.shortfall(k, &(&model.worth[action] - model.floor_pay(action)));
                for (payment, chance) in (own.payments..).zip(&model.rows[action]) {
                    program.prices[payment] += &weights[k] * chance;
                }
            } else {
                self.game.charge(&mut program, k, model.profit(own, action));
            }
        }
        program.keep_tightest();
        let point = simplex::solution(&program)?;
        let payments = |&item: &Slot| model.payments(item, &point);
        Some((offset + dot(&program.prices, &point), items.iter().map(payments).collect()))
    }
}
