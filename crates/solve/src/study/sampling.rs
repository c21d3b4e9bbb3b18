//! Sampling error beside a result: the figure that is given unasked, and what more trials are
//! worth.

use std::time::Duration;

use super::shrink;
use crate::evaluate::net::Profits;
use crate::evaluate::{Posterior, Simulation};
use crate::program::Instance;
use crate::run::{Clock, map_each};
use crate::solve::solve_by;
use crate::{Class, Contract, Problem, Result, Settings, Solution, Status};

/// The confidence of the figure that is given unasked.
const USUAL_CONFIDENCE: f64 = 0.95;
/// The time that this figure may take.
const UNASKED_TIME: Duration = Duration::from_secs(1);
/// This many times the trials halve the sampling error.
pub const MORE_TRIALS: f64 = 4.0;
/// To match that, the cost set is shrunk to this share of its size.
pub const NARROWER_COSTS: f64 = 0.5;

/// A contract's values at the confidence of the settings or the usual one, in about a second at
/// most. There are none without counts, or after Ctrl-C. Only if `all` are the good ones exact.
pub fn simulate_briefly(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
    all: bool,
) -> Result<Option<Simulation>> {
    if !problem.has_counts() || settings.cancel.is_cancelled() {
        return Ok(None);
    }
    let clock = Clock::start(settings).for_another(UNASKED_TIME);
    let net = problem.net();
    let (instance, confidence) = (Instance::with(&net, settings.objective), settings.confidence);
    let posterior =
        Posterior::new(&instance, confidence.unwrap_or(USUAL_CONFIDENCE), settings.seed)?;
    let mut found = posterior.simulate(&problem.spread_contract(contract), all, &clock);
    found.raise(problem.fallback(), settings.objective);
    Ok(Some(found))
}

/// The best figure that was found with more knowledge of one kind, of both or of neither.
pub struct Prospect {
    pub more_trials: bool,
    pub narrower_costs: bool,
    pub value: f64,
    /// Whether its search ran to the end.
    pub complete: bool,
}

/// What more trials with the same shares of outcomes would be worth, beside better knowledge of the
/// costs. The first prospect has neither. A `known` solution at a confidence serves as that one.
pub(crate) fn prospects(
    problem: &Problem,
    settings: &Settings,
    known: &Solution,
) -> Result<Vec<Prospect>> {
    let class = if settings.class.is_randomized() { Class::Deterministic } else { settings.class };
    let confidence = Some(settings.confidence.unwrap_or(USUAL_CONFIDENCE));
    let (settings, clock) =
        (Settings { class, confidence, ..settings.clone() }, Clock::start(settings));
    let mut cases = vec![(false, false), (true, false)];
    if problem.only_costs().is_none() {
        cases.extend([(false, true), (true, true)]);
    }
    let prospect = |(more_trials, narrower_costs): (bool, bool)| {
        let changed = shrink(problem, if narrower_costs { NARROWER_COSTS } else { 1.0 }, None)?
            .narrowed()
            .clone()
            .with_counts_times(if more_trials { MORE_TRIALS } else { 1.0 })?;
        let Solution { sampling, status, .. } = match known.sampling {
            Some(_) if !more_trials && !narrower_costs => known.clone(),
            _ if clock.expired() => return Ok(None),
            _ => solve_by(&changed, &settings, None, &clock)?,
        };
        let complete = status == Status::Approximate;
        Ok(sampling.map(|figure| Prospect {
            more_trials,
            narrower_costs,
            value: figure.value,
            complete,
        }))
    };
    let found: Result<Option<_>> = map_each(cases, true, prospect).into_iter().collect();
    Ok(found?.unwrap_or_default())
}
