//! What a given offer earns, and what could be earned with known costs.

mod convex;
mod exact;
mod given;
mod instance;
mod known;
mod offer;
mod prices;
mod rarity;
mod replay;
mod results;
mod scenarios;
mod space;

pub(crate) use convex::{Ground, Hunt};
pub(crate) use given::responses;
pub use given::{evaluate, evaluate_with, respond};
pub(crate) use instance::Instance;
pub use known::{optimal, optimal_with};
pub(crate) use offer::{Offer, TIE, best_response};
pub(crate) use prices::Prices;
pub use results::{ActionPrice, Evaluation, Optimum, Purchase, Regret, Response, WorstCase};
pub(crate) use scenarios::Scenarios;
pub(crate) use space::{Coordinates, Space};

use crate::Contract;
use crate::model::costs::Shape;
use crate::run::Clock;

/// When the agent counts as indifferent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    /// Only when two choices give exactly the same.
    Exact,
    /// When they are within this share of the scale.
    Within(f64),
}

impl Ties {
    fn width(self) -> f64 {
        if let Self::Within(width) = self { width } else { 0.0 }
    }
}

/// What is proved about one contract's regret, in the user's units.
#[derive(Debug, Clone)]
pub(crate) struct Assessment {
    /// The regret is at least this at the worst case.
    pub reached: f64,
    pub upper: f64,
    /// Whether the search finished. The bounds hold either way.
    pub complete: bool,
    pub worst_case: WorstCase,
    /// Cost vectors that a [`Hunt`] found.
    pub hurting: Vec<Vec<f64>>,
}

/// A problem's cost set, ready to assess contracts on.
pub(crate) enum Arena<'a> {
    Listed(Scenarios<'a>),
    Convex(Ground),
}

impl<'a> Arena<'a> {
    pub fn new(instance: &Instance<'a>, clock: &Clock) -> Self {
        match instance.problem.costs().kind().shape() {
            Shape::Listed(scenarios) => Self::Listed(Scenarios::new(instance, scenarios, clock)),
            Shape::Convex(region) if region.is_point() => {
                Self::Listed(Scenarios::new(instance, vec![region.center], clock))
            }
            Shape::Convex(region) => Self::Convex(Ground::new(instance, region)),
        }
    }

    /// Bounds a contract's regret over the whole set.
    pub fn assess(
        &self,
        instance: &Instance,
        contract: &Contract,
        ties: Ties,
        hunt: Hunt,
        clock: &Clock,
    ) -> Assessment {
        let offer = Offer::new(instance, contract);
        let mut found = match self {
            Self::Listed(scenarios) => replay::assess(&offer, scenarios, ties, clock),
            Self::Convex(ground) => convex::assess(&offer, ground, ties, hunt, clock),
        };
        // With no reward to earn, paying nothing loses nothing.
        if instance.problem.scale() == 0.0 && contract.largest_payment() == 0.0 {
            (found.reached, found.upper) = (0.0, 0.0);
        }
        found
    }
}

/// The exact earnings of an offer at costs in the user's units, scaled.
pub(crate) fn exact_utility(offer: &Offer, written: &[f64]) -> f64 {
    crate::model::decimal::nearest(&exact::utility(offer, written)) / offer.instance.unit
}
