//! A cost set of any kind, prepared once so that many contracts can be assessed on it.

use super::convex::{self, ConvexSet};
use super::{Assessment, Scenarios, Separation, finite};
use crate::model::costs::Shape;
use crate::program::{Instance, Offer, Offers, Ties};
use crate::run::Clock;
use crate::{Contract, Objective};

pub(crate) enum PreparedSet<'a> {
    /// A list of scenarios, or a set that is one point.
    Finite(Scenarios<'a>),
    Convex(ConvexSet),
}

impl<'a> PreparedSet<'a> {
    pub fn new(instance: &'a Instance<'a>, clock: &Clock) -> Self {
        match instance.problem.costs().kind().shape() {
            Shape::Listed(scenarios) => Self::Finite(Scenarios::all(instance, scenarios, clock)),
            Shape::Convex(region) if region.is_point() || instance.averages() => {
                Self::Finite(Scenarios::new(instance, vec![region.center], clock))
            }
            Shape::Convex(region) => Self::Convex(ConvexSet::new(instance, region, clock)),
        }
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
                convex::assess(&offer, set, ties, separation, clock)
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

    /// The same for its regret, whatever the instance's objective is.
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
