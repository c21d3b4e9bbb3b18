//! Known costs, solved in fractions. That is needed where the rewards so dwarf the profit that
//! floating point cannot reach the gap.

use super::session::Session;
use crate::evaluate::{Prices, exact_optimum};
use crate::program::exact::{ExactPayments, MOST_ROWS};
use crate::run::Clock;
use crate::solve::task::Proof;
use crate::{Class, Contract};
use papu_model::tolerance::FINEST_GAP;
use papu_model::{Family, decimal};

impl Session<'_> {
    /// Keeps the cheapest payments that buy each action, and bounds a profit by the exact `OPT`.
    pub(super) fn solve_known_costs(&mut self, family: Family, clock: &Clock) {
        let instance = self.instance;
        let is_too_fine = self.gap(family).at(0.0) < FINEST_GAP * instance.problem.expected_size();
        let is_plain = instance.margin == 0.0 && self.steps.is_none() && !self.settings.is_rising;
        let suits = is_too_fine && is_plain && instance.actions() <= MOST_ROWS;
        let Some(known) = self.set.listed().filter(|list| suits && list.len() == 1) else { return };
        let (agent, written) = (known.agent(0), &known.written[0]);
        if instance.objective.is_profit() {
            let prices = &mut Prices::new(instance, agent.technology, clock);
            let most = decimal::at_least(&exact_optimum(prices, agent, written, clock));
            let proof = Proof::new(-most, vec![0], instance.averages().then(|| vec![1.0]));
            self.incumbents.record_exact(Class::RandomizedMenu.into(), proof, known);
        }
        let exact = ExactPayments { instance, technology: agent.technology };
        for payments in (0..instance.decline()).filter_map(|a| exact.cheapest(a, written, clock)) {
            let contract = Contract::deterministic(self.space.nearest_allowed(payments));
            self.keep(self.bound(contract, None, clock));
        }
    }
}
