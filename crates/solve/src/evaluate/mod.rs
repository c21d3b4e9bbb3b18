//! What a given offer earns, and what could be earned with known costs.

mod assessment;
pub(crate) mod assured;
mod average;
mod convex;
mod exact_optimum;
mod finite;
pub(crate) mod gaming;
mod given;
mod hull;
mod loss_bound;
pub(crate) mod net;
mod optimal;
mod prepared;
mod prices;
pub(crate) mod ranges;
mod results;
mod risk;
mod sampling;
mod scenarios;
pub(crate) mod value;
mod variance;

pub(crate) use assessment::{Assessment, crude_losses};
pub(crate) use convex::{ConvexSet, Separation, Support};
pub(crate) use exact_optimum::exact_optimum;
pub(crate) use given::sure_value;
pub use given::{NearTie, evaluate, respond, respond_in_scenarios, responses};
pub(crate) use hull::{Edge, Hull};
pub(crate) use loss_bound::{Affine, LossBound};
pub use optimal::{Cause, Unbuyable, known_costs, optimal};
pub(crate) use prepared::PreparedSet;
pub(crate) use prices::Prices;
pub use results::{
    ActionPrice, Evaluation, FirstBest, Optimum, Purchase, Regret, Response, Sampling, Witness,
    WorstCase,
};
pub use risk::{Utility, optimal_risk_averse};
pub use sampling::{Posterior, Purpose, Simulation, Truth, covering_rank};
pub use scenarios::Scenarios;
pub use value::Value;
