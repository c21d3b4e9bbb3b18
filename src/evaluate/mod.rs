//! What a given offer earns, and what could be earned with known costs.

mod results;

pub use results::{ActionPrice, Evaluation, Optimum, Purchase, Regret, Response, WorstCase};
