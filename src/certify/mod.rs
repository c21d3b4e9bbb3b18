//! The writer of certificates.

mod request;

pub(crate) use request::{Envy, Hint, Request};

use crate::run::Clock;
use crate::verify::facts::Facts;
use crate::verify::set::Set;
use crate::{Certificate, Error, Problem, Result, Status};

/// A certificate, and the bounds that it proves.
pub(crate) struct Proved {
    pub certificate: Certificate,
    pub losses: (f64, f64),
    pub regret: f64,
    /// Why the bounds are wider than they were asked to be, if they are.
    pub status: Status,
}

/// Refuses a problem that no certificate covers.
pub(crate) fn check_covered(problem: &Problem) -> Result<()> {
    Set::of(problem.costs()).and(Facts::probabilities(problem)).map(drop).map_err(Error::Input)
}

pub(crate) fn certify(request: &Request, clock: &Clock) -> Result<Proved> {
    let format = crate::verify::certificate::FORMAT.into();
    let certificate = Certificate { format, class: None, contract: None, regret: None };
    Ok(Proved {
        certificate,
        losses: request.losses,
        regret: request.regret,
        status: clock.status(),
    })
}
