//! What the solver of each class is asked, and what it answers. Amounts are scaled.

use super::progress::Reporter;
use crate::Contract;
use crate::evaluate::Scenarios;
use crate::program::{Instance, PayMatrix, PaymentSpace, Payoffs};
use crate::run::Clock;
use crate::solve::request::Envy;
use papu_model::tolerance::SEARCH_TIE;
use papu_model::{Family, Loss, NO_RATIO, Objective};

/// The search for the least loss on a list of scenarios.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub instance: &'a Instance<'a>,
    pub space: &'a PaymentSpace,
    pub scenarios: &'a Scenarios<'a>,
    /// The rewards and the pays, stacked. `Agent::own` takes one scenario's part of such a list.
    pub rewards: &'a [f64],
    pub pay: &'a PayMatrix,
    /// The agents' margin, or 0 if it is too narrow for a search to see. Then only polishing and
    /// the bound on a contract allow for it.
    pub margin: f64,
    pub clock: &'a Clock,
    pub progress: &'a Reporter,
    /// How near the bounds must come.
    pub gap: f64,
    /// A lower bound that is already known.
    pub lower: f64,
    /// Contracts with this much loss are of no interest.
    pub cutoff: f64,
    /// Whether the search gives up after a fixed amount of work.
    pub brief: bool,
    /// Whether the solver will be asked again, with more scenarios.
    pub growing: bool,
}

impl<'a> Task<'a> {
    /// A search to the end, with no bounds known.
    pub fn new(
        space: &'a PaymentSpace,
        scenarios: &'a Scenarios<'a>,
        clock: &'a Clock,
        progress: &'a Reporter,
    ) -> Self {
        let (instance, agent) = (scenarios.instance, scenarios.agent(0));
        Self {
            instance,
            space,
            scenarios,
            rewards: &instance.rewards,
            pay: space.stacked_pay(),
            margin: agent.reach(SEARCH_TIE).map_or(0.0, |_| agent.margin),
            clock,
            progress,
            gap: 0.0,
            lower: instance.objective.least_loss(),
            cutoff: f64::INFINITY,
            brief: false,
            growing: false,
        }
    }

    /// Runs this task in another space. Every solver starts from its space's origin, so where that
    /// is above the least payments, the amounts are measured from there.
    pub fn within<T>(&self, space: &PaymentSpace, run: impl FnOnce(&Task) -> T) -> T {
        let pay = space.stacked_pay();
        if space.allowed.least == self.instance.space.allowed.least {
            return run(&Task { space, pay, ..*self });
        }
        let instance = &self.instance.within(space);
        let scenarios = &self.scenarios.within(instance);
        let rewards = &instance.rewards;
        run(&Task { instance, space, scenarios, rewards, pay, ..*self })
    }

    #[inline(always)]
    pub fn loss(&self, scenario: usize) -> Loss {
        self.scenarios.loss(scenario)
    }

    /// A scenario's response to stacked pays.
    #[inline(always)]
    pub fn respond(&self, scenario: usize, pays: &[f64]) -> (usize, Payoffs) {
        let agent = self.scenarios.agent(scenario);
        agent.respond(agent.own(pays), SEARCH_TIE)
    }

    /// How much a scenario with this loss adds to a contract's, beyond what it must. A contract's
    /// loss is below the `cutoff` if no scenario adds anything.
    pub fn excess(&self, scenario: usize, loss: f64, cutoff: f64) -> f64 {
        match self.scenarios.weights.get(scenario) {
            Some(weight) => weight * (loss - self.scenarios.least_loss(scenario)),
            None => loss - cutoff,
        }
    }

    /// A contract whose greatest loss is below the cutoff gives no scenario more pay than this.
    pub fn most_useful_pay(&self) -> f64 {
        let is_ratio = self.instance.objective == Objective::Ratio;
        let lost = if is_ratio { self.cutoff.clamp(0.0, NO_RATIO) } else { 0.0 };
        self.instance.most_useful_pay() + lost
    }

    /// A bound on an average loss, which rests on every scenario.
    pub fn average_proof(&self, lower: f64) -> Proof {
        let (scenarios, weights) = self.scenarios.likely().unzip();
        Proof::new(lower, scenarios, Some(weights))
    }

    /// The lower bound that needs no proof.
    pub fn least_loss(&self) -> f64 {
        self.instance.objective.least_loss()
    }

    /// That bound, as a proof to improve on.
    pub fn trivial_proof(&self) -> Proof {
        Proof::new(self.least_loss(), Vec::new(), None)
    }
}

/// A lower bound, with the scenarios that force it.
#[derive(Debug, Clone)]
pub(super) struct Proof {
    pub lower: f64,
    pub scenarios: Vec<usize>,
    pub weights: Option<Vec<f64>>,
    /// For menus of lotteries, the other multipliers, by the places of `scenarios`.
    pub envy: Vec<Envy>,
}

impl Proof {
    pub fn new(lower: f64, scenarios: Vec<usize>, weights: Option<Vec<f64>>) -> Self {
        Self { lower, scenarios, weights, envy: Vec::new() }
    }
}

/// What a search found.
#[derive(Debug, Default)]
pub(super) struct Found {
    /// A contract that sits on the agent's ties, and its loss on the scenarios. The loss is
    /// infinite if there was no time to find it.
    pub best: Option<(Contract, f64)>,
    /// Bounds for the family that was searched, or for richer ones.
    pub proofs: Vec<(Family, Proof)>,
}

/// The solver of one class. Between calls, scenarios may be appended but not changed.
pub(super) trait Solver {
    fn search(&mut self, task: &Task) -> Found;

    /// Offers a contract of the class to start from. Its payments are in the space, but it may have
    /// more items or draws than the solver allows.
    fn suggest(&mut self, _space: &PaymentSpace, _contract: &Contract) {}

    /// Whether it has done all the work that it was allowed.
    fn is_spent(&self) -> bool {
        false
    }
}
