//! What the writer of certificates is given. Amounts are in the user's units.

use crate::{Class, Contract, Objective, Problem, Witness};
use papu_model::Family;

/// A result to certify. Its bounds are losses: a regret, or minus a profit or a ratio.
pub(crate) struct Request<'a> {
    pub problem: &'a Problem,
    pub contract: &'a Contract,
    pub objective: Objective,
    /// The step that its payments were rounded to.
    pub round: Option<f64>,
    /// The bound on the class, and that on the contract.
    pub losses: (f64, f64),
    /// The bound on the contract's regret.
    pub regret: f64,
    /// How far apart the bounds may be for the result to count as optimal.
    pub gap: f64,
    /// The bounds that hold for the class, from the best down.
    pub hints: Vec<Hint>,
}

/// What a search says of a bound. Nothing in it is trusted.
pub(crate) struct Hint {
    /// No contract of this family has less than `loss` on the witness's scenarios.
    pub family: Family,
    pub loss: f64,
    pub witness: Witness,
    /// For lotteries, the dual solution is the witness's weights and these.
    pub envy: Vec<Envy>,
}

impl Hint {
    /// Whether its proof takes no branching on many scenarios at once.
    pub(super) fn is_short(&self, objective: Objective) -> bool {
        self.family == Class::RandomizedMenu.into()
            || (self.family == Class::Menu.into() && objective != Objective::Expected)
    }
}

/// The multiplier on the constraint that a rival scenario does not prefer an owner's item.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Envy {
    pub owner: usize,
    pub rival: usize,
    pub weight: f64,
}
