//! What a given offer earns, and what could be earned with known costs.

mod assessment;
mod average;
mod convex;
mod exact_optimum;
mod finite;
mod given;
mod majorant;
mod optimal;
mod prepared;
mod prices;
mod results;
mod sampling;
mod scenarios;
pub(crate) mod value;
mod variance;

pub(crate) use assessment::Assessment;
pub(crate) use convex::{ConvexSet, Separation, Support};
pub use given::respond;
pub use given::{NearTie, evaluate, responses};
pub(crate) use majorant::{Affine, LossBound};
pub use optimal::{Unbuyable, optimal};
pub(crate) use prepared::PreparedSet;
pub(crate) use prices::Prices;
pub use results::{
    ActionPrice, Evaluation, Optimum, Purchase, Regret, Response, Sampling, Witness, WorstCase,
};
pub use sampling::{Posterior, Purpose, Simulation, Truth, covering_rank};
pub use scenarios::Scenarios;
pub use value::Value;
