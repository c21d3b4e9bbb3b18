//! A cost set of any kind, prepared once so that many contracts can be assessed on it.

use super::convex::{self, ConvexSet};
use super::{Assessment, Prices, Scenarios, Separation, finite};
use crate::program::{Agent, Instance, Offer, Offers, Ties};
use crate::run::Clock;
use crate::{Contract, Objective};
use papu_model::costs::Shape;
use papu_model::tolerance::DECISIVE;

#[expect(clippy::large_enum_variant, reason = "a run has one, which never moves")]
pub(crate) enum PreparedSet<'a> {
    /// A list of scenarios, or a set that is one point.
    Finite(Scenarios<'a>),
    Convex(ConvexSet),
}

impl<'a> PreparedSet<'a> {
    pub fn new(instance: &'a Instance<'a>, clock: &Clock) -> Self {
        match instance.problem.shape() {
            Shape::Listed(scenarios) => Self::Finite(Scenarios::all(instance, scenarios, clock)),
            Shape::Convex(region) if region.is_point() || instance.averages() => {
                Self::Finite(Scenarios::new(instance, vec![region.center], clock))
            }
            Shape::Convex(region) => Self::Convex(ConvexSet::new(instance, region, clock)),
        }
    }

    /// The set for figures that need no `OPT`, which is left with weak bounds.
    pub fn unpriced(instance: &'a Instance<'a>) -> Self {
        Self::new(instance, &Clock::endless().share(0.0))
    }

    /// The least and the greatest cost of each action in the user's units, or wider bounds.
    pub fn extent(&self, instance: &Instance) -> (Vec<f64>, Vec<f64>) {
        let Self::Convex(ConvexSet { region, .. }) = self else {
            return instance.problem.extent();
        };
        region.extent()
    }

    /// The scenarios, if the set is finite.
    pub fn listed(&self) -> Option<&Scenarios<'a>> {
        if let Self::Finite(all) = self { Some(all) } else { None }
    }

    pub fn is_finite(&self) -> bool {
        matches!(self, Self::Finite(_))
    }

    /// Bounds a contract's loss over the whole set.
    pub fn assess(
        &self,
        instance: &Instance,
        contract: &Contract,
        ties: Ties,
        separation: Separation,
        clock: &Clock,
    ) -> Assessment {
        let mut found = match self {
            Self::Finite(all) => finite::assess(&Offers::new(instance, contract), all, ties, clock),
            Self::Convex(set) => {
                let offer = Offer::new(instance, instance.technology(), contract);
                convex::assess(&offer, set, (ties, separation), None, clock)
            }
        };
        // If no money can be earned and none changes hands, no rounding needs to be allowed for.
        let paid = contract.draws().flat_map(|draw| &draw.payments);
        if instance.problem.expected_size() == 0.0
            && paid.chain(&instance.space.allowed.least).all(|&p| p == 0.0)
        {
            let loss = instance.objective.least_loss_at(0.0);
            (found.reached, found.upper) = (loss, loss);
        }
        found
    }

    /// As [`assess`](Self::assess) with exact ties, given costs at which the contract is `known` to
    /// do badly, and its scaled loss there.
    pub fn assess_from(
        &self,
        instance: &Instance,
        contract: &Contract,
        known: (f64, Vec<f64>),
        separation: Separation,
        clock: &Clock,
    ) -> Assessment {
        let Self::Convex(set) = self else {
            return self.assess(instance, contract, Ties::Exact, separation, clock);
        };
        let offer = Offer::new(instance, instance.technology(), contract);
        convex::assess(&offer, set, (Ties::Exact, separation), Some(known), clock)
    }

    /// Raises the bound on the least `OPT` in a continuous set, which a ratio below 0 rests on.
    /// `OPT` is at least what any contract is sure to earn. Those that buy each action at high
    /// costs are tried.
    pub fn raise_least_optimum(&mut self, instance: &Instance, clock: &Clock) {
        let (Self::Convex(set), technology) = (self, instance.technology()) else { return };
        let (sure, costs) = (
            &instance.judged_by(Objective::WorstCase),
            technology.scaled_costs(&set.costly(clock)),
        );
        let (agent, mut prices) =
            (Agent::exact(technology, &costs), Prices::new(instance, technology, clock));
        for action in (0..instance.decline()).take_while(|_| !clock.expired()) {
            let price = prices.price(action, |other| agent.required_lead(action, other) + DECISIVE);
            let is_promising = technology.rewards[action] - price.high > set.least_optimum;
            let Some(point) = prices.point(action).filter(|_| is_promising) else { continue };
            let contract = Contract::deterministic(instance.space.payments(point));
            let offer = Offer::new(sure, sure.technology(), &contract);
            let found = convex::assess(&offer, set, (Ties::Exact, Separation::NONE), None, clock);
            set.raise_least_optimum(-found.upper / instance.unit);
        }
    }

    /// As [`assess`](Self::assess) for the regret, whatever the instance's objective is.
    pub fn assess_regret(
        &self,
        instance: &Instance,
        contract: &Contract,
        ties: Ties,
        separation: Separation,
        clock: &Clock,
    ) -> Assessment {
        let instance = &instance.judged_by(Objective::Regret);
        match self {
            Self::Finite(all) => PreparedSet::Finite(all.within(instance))
                .assess(instance, contract, ties, separation, clock),
            Self::Convex(_) => self.assess(instance, contract, ties, separation, clock),
        }
    }
}
