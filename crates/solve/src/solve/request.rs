//! What a search asks of the writer of certificates, which is the crate `papu-certify`. Amounts are
//! in the user's units.

use crate::run::Clock;
use crate::{Certificate, Class, Contract, Objective, Problem, Result, Status, Witness};
use papu_model::Family;

pub trait Certifier: Sync {
    /// Refuses a problem that no certificate covers.
    fn check_covered(&self, problem: &Problem, objective: Objective) -> Result<()>;

    fn certify(&self, request: &Request, relax: Relax, clock: &Clock) -> Result<Proved>;
}

/// Gives a bound for a wider class, whose proof is short.
pub type Relax<'a> = &'a dyn Fn() -> Option<Hint>;

/// A certificate, and the bounds that it proves.
pub struct Proved {
    pub certificate: Certificate,
    pub losses: (f64, f64),
    pub regret: f64,
    /// Why the bounds are wider than they were asked to be, if they are.
    pub status: Status,
}

/// A result to certify. Its bounds are losses: a regret, or minus a profit or a ratio.
pub struct Request<'a> {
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
pub struct Hint {
    /// No contract of this family has less than `loss` on the witness's scenarios.
    pub family: Family,
    pub loss: f64,
    pub witness: Witness,
    /// For lotteries, the dual solution is the witness's weights and these.
    pub envy: Vec<Envy>,
}

impl Hint {
    /// Whether its proof takes no branching on many scenarios at once.
    pub fn is_short(&self, objective: Objective) -> bool {
        self.family == Class::RandomizedMenu.into()
            || (self.family == Class::Menu.into() && objective != Objective::Expected)
    }
}

/// The multiplier on the constraint that a rival scenario does not prefer an owner's item.
#[derive(Debug, Clone, Copy)]
pub struct Envy {
    pub owner: usize,
    pub rival: usize,
    pub weight: f64,
}
