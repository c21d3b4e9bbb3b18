//! The search for the contract with the least loss.
//!
//! The [`plan`] chooses the engines for a class, and the [`runner`] runs them. An engine for lists of
//! scenarios answers a [`task`]. Every contract is [`polish`]ed, and then bounded on the whole set.
//! Nothing here words a message.

pub(crate) mod assured;
mod average;
mod blocks;
mod deterministic;
mod double_oracle;
mod file;
mod lottery;
mod lottery_menu;
mod menu;
mod moving;
pub(crate) mod paper;
mod plan;
mod polish;
mod pricing;
mod progress;
pub(crate) mod quantile;
pub mod request;
mod runner;
mod segment;
mod sized;
mod solution;
mod task;
#[cfg(test)]
mod tests;
mod threshold;

pub use paper::{cover, linearize};
pub(crate) use plan::Purpose;
pub(crate) use runner::{FACE_VALUE_TIME, Session};
pub use solution::Solution;

use self::assured::requirement::Requirement;
use self::request::Certifier;
use crate::evaluate::net::on_net;
use crate::evaluate::{Posterior, PreparedSet};
use crate::program::{Instance, checked_instance};
use crate::run::{Clock, with_threads};
use crate::{Method, Problem, Result, Settings};

/// The best contract by the settings, without notes. It has a certificate if there is a `certifier`.
pub fn solve(
    problem: &Problem,
    settings: &Settings,
    certifier: Option<&dyn Certifier>,
) -> Result<Solution> {
    with_threads(settings, || solve_by(problem, settings, certifier, &Clock::start(settings)))
}

/// As [`solve()`], on the present threads and with the given clock.
pub(crate) fn solve_by(
    problem: &Problem,
    settings: &Settings,
    certifier: Option<&dyn Certifier>,
    clock: &Clock,
) -> Result<Solution> {
    // An error from the plain problem would not name a case.
    settings.round.map(|step| problem.allowed().in_steps(step, problem.paid())).transpose()?;
    let fallback = problem.fallback();
    let solution = on_net(problem, settings, |problem, settings| match settings.method {
        Method::Certified => {
            settings.check_search()?;
            certifier.iter().try_for_each(|_| crate::run::check_provable(problem))?;
            certifier.iter().try_for_each(|one| one.check_covered(problem, settings.objective))?;
            search(
                &checked_instance(problem, settings.objective)?,
                fallback,
                settings,
                certifier,
                clock,
            )
        }
        Method::Cover | Method::Linearize => paper::solve(problem, settings, clock),
    })?;
    solution.value.check()?;
    Ok(solution)
}

/// papu's own method. With a confidence, its result at face value is only a start. The
/// `fallback` has been taken off the rewards.
fn search(
    instance: &Instance,
    fallback: f64,
    settings: &Settings,
    certifier: Option<&dyn Certifier>,
    clock: &Clock,
) -> Result<Solution> {
    let posterior = Posterior::asked(instance, settings)?;
    let (purpose, early) = match posterior {
        Some(_) => (Purpose::Start, &clock.share(FACE_VALUE_TIME)),
        None => (Purpose::Answer, clock),
    };
    let set = PreparedSet::new(instance, &early.with_grace());
    let mut session = Session::new(instance, &set, settings, purpose, early)?;
    if let Some(assure) = settings.assure {
        session.require(Requirement::new(assure, fallback, (instance, &set), settings, early)?);
    }
    session.run(settings.family(), early);
    let found = session.solution(settings.class, early);
    match (&posterior, certifier) {
        (Some(posterior), _) => {
            Ok(session.at_confidence(posterior, vec![(found, 1.0)], clock).remove(0))
        }
        (None, Some(certifier)) => session.with_certificate(found, certifier),
        (None, None) => Ok(found),
    }
}
