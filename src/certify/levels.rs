//! The levels that each bound is tried at: a hair past the search's own, and then ever farther.

use super::class::Witness;
use super::contract::{self, Effort};
use super::request::Request;
use super::writer::{Stuck, Writer};
use crate::model::decimal::{at_least, magnitude, round_at};
use crate::model::{LEAST_RATIO, NO_RATIO};
use crate::run::Clock;
use crate::tolerance::{PROOF_LEAST_SLACK, PROOF_SLACK};
use crate::verify::certificate::{ClassProof, ContractProof, FORMAT};
use crate::verify::class::plain_bound;
use crate::verify::facts::Facts;
use crate::verify::set::Set;
use crate::{Certificate, Error, Objective, Problem, Result, Status};

/// The shares of the time that is left for a proof about the contract, and for one attempt.
const CONTRACT_TIME: f64 = 0.45;
const ATTEMPT_TIME: f64 = 0.65;
/// The shares of what the bounds leave of the gap that the contract's may take, and then the class's.
const CONTRACT_SPARE: f64 = 0.4;
const CLASS_SPARE: f64 = 0.9;
/// A bound moves by no more than this share of the distance between the two. If that is past the gap
/// already, the share is the second.
const DISTANCE_SHARE: f64 = 0.5;
const OPEN_SHARE: f64 = 0.02;
/// The slack grows by these factors after a bound was too tight, and after its proof was too long. It
/// is then also at least this share of the bound's worth.
const TIGHT_GROWTH: f64 = 8.0;
const LONG_GROWTH: f64 = 4.0;
const LONG_SHARE: f64 = 0.02;
/// A contract with up to so many draws is first tried at its bound as it stands.
const FEW_DRAWS: usize = 8;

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

struct Levels<'a> {
    request: &'a Request<'a>,
    set: Option<Set>,
    status: Status,
}

pub(crate) fn certify(request: &Request, clock: &Clock) -> Result<Proved> {
    let set = Set::of(request.problem.costs()).map_err(Error::Input)?;
    let (mut levels, objective) =
        (Levels { request, set, status: Status::Approximate }, request.objective);
    let (lower, upper) =
        (request.losses.0.min(NO_RATIO * levels.most(objective)), request.losses.1);
    let slack = levels.slack(lower, upper, CONTRACT_SPARE);
    let (upper, contract) =
        levels.of_contract((objective, upper), slack, &clock.share(CONTRACT_TIME))?;
    let (mut regret, mut of_regret) = (upper, None);
    if objective.is_maximized() {
        let slack = request.problem.unit() * PROOF_SLACK + OPEN_SHARE * request.regret.abs();
        let bound = (Objective::Regret, request.regret);
        (regret, of_regret) = levels.of_contract(bound, slack, &clock.share(CONTRACT_TIME))?;
    }
    let taken = contract.iter().chain(&of_regret).map(|proof| proof.steps.len()).sum();
    let (lower, class) =
        levels.of_class(lower, levels.slack(lower, upper, CLASS_SPARE), taken, clock)?;
    let certificate = Certificate {
        format: FORMAT.into(),
        round: request.round,
        class,
        contract,
        regret: of_regret,
    };
    Ok(Proved { certificate, losses: (lower, upper), regret, status: levels.status })
}

/// A loss that is moved by about this much, and has no more digits than that takes.
fn moved(loss: f64, by: f64) -> f64 {
    if by == 0.0 { loss } else { round_at(loss + by, magnitude(by) - 2) }
}

impl Levels<'_> {
    /// 1 for a ratio, whose loss has a greatest value, and else infinity.
    fn most(&self, objective: Objective) -> f64 {
        if objective == Objective::Ratio { 1.0 } else { f64::INFINITY }
    }

    fn unit(&self, objective: Objective) -> f64 {
        if objective == Objective::Ratio { 1.0 } else { self.request.problem.unit() }
    }

    /// How far one of two bounds first moves. A gap that is closed stays so.
    fn slack(&self, lower: f64, upper: f64, share: f64) -> f64 {
        let (unit, distance) =
            (self.unit(self.request.objective), (upper - lower).min(upper.abs() + lower.abs()));
        let spare = self.request.gap - distance;
        let slack = match spare >= 0.0 {
            true => (DISTANCE_SHARE * distance).max(PROOF_SLACK * unit).min(share * spare),
            false => (OPEN_SHARE * distance.min(unit)).max(PROOF_SLACK * unit),
        };
        slack.max(PROOF_LEAST_SLACK * unit)
    }

    /// The next slack after an attempt failed, for a bound that is `worth` so much.
    fn after(&mut self, stuck: Stuck, slack: f64, worth: f64, clock: &Clock) -> f64 {
        if stuck == Stuck::Long {
            self.status = clock.status();
            return (LONG_GROWTH * slack).max(LONG_SHARE * worth);
        }
        TIGHT_GROWTH * slack
    }

    fn of_contract(
        &mut self,
        (objective, loss): (Objective, f64),
        wanted: f64,
        clock: &Clock,
    ) -> Result<(f64, Option<ContractProof>)> {
        let (request, unit) = (self.request, self.unit(objective));
        let is_easy = self.set.is_none()
            || request.contract.draws().count() <= FEW_DRAWS
            || !request.contract.class().is_randomized();
        let mut slack = if is_easy { 0.0 } else { wanted };
        let farthest = if objective == Objective::Ratio { -LEAST_RATIO - loss } else { unit };
        let attempt = |levels: &Self, loss: f64, effort: Effort, clock: &Clock| {
            let given = (request, levels.set.as_ref());
            let proved = contract::prove(Writer::new(clock), given, (objective, loss), effort);
            proved.map(|(loss, proof)| (loss, Some(proof)))
        };
        while slack < farthest && !clock.expired() {
            let clock = &clock.share(ATTEMPT_TIME);
            // A ratio of 0 is far easier to prove than one just below it.
            let level = if objective == Objective::Ratio && loss < 0.0 {
                moved(loss, slack).min(0.0)
            } else {
                moved(loss, slack)
            };
            match attempt(self, level, Effort::Full, clock) {
                Ok(proved) => return Ok(proved),
                Err(Stuck::Tight) if slack == 0.0 => slack = PROOF_LEAST_SLACK * unit,
                Err(stuck) if level < 0.0 || loss >= 0.0 || objective != Objective::Ratio => {
                    slack = self.after(stuck, slack, loss.abs().max(wanted), clock)
                }
                Err(_) => break,
            }
        }
        let clock = &Clock::endless();
        match objective {
            Objective::Ratio => Ok((NO_RATIO, None)),
            _ => attempt(self, loss, Effort::None, clock)
                .map_err(|_| Error::Failure("no bound on the contract could be certified".into())),
        }
    }

    fn of_class(
        &mut self,
        lower: f64,
        first: f64,
        taken: usize,
        clock: &Clock,
    ) -> Result<(f64, Option<ClassProof>)> {
        let (request, objective) = (self.request, self.request.objective);
        let plain = objective
            .value_at(at_least(&plain_bound(request.problem, objective).map_err(Error::Input)?));
        let mut tries = Vec::from_iter(request.hints.iter().map(|hint| (hint, first, None)));
        while !clock.expired() {
            let level =
                |&(hint, slack, _): &(&super::Hint, f64, _)| moved(hint.loss.min(lower), -slack);
            let Some(place) = crate::lp::vector::argmax(tries.iter().map(level)) else { break };
            let loss = level(&tries[place]);
            if loss <= plain {
                break;
            }
            let (hint, slack, witness) = &mut tries[place];
            *witness =
                witness.take().or_else(|| Witness::new(request, hint, self.set.as_ref(), clock));
            let Some(witness) = witness else {
                tries.remove(place);
                continue;
            };
            let clock = &clock.share(ATTEMPT_TIME);
            if let Some(proof) = (hint.loss == 0.0)
                .then(|| witness.vanishing(Writer::beside(clock, taken)))
                .flatten()
            {
                return Ok((lower.min(0.0), Some(proof)));
            }
            let proved =
                witness.prove(Writer::beside(clock, taken), loss, *slack / self.unit(objective));
            match proved {
                Ok(proof) => return Ok((loss, Some(proof))),
                Err(stuck) => {
                    *slack = self.after(
                        stuck,
                        *slack,
                        (hint.loss - plain).min(self.unit(objective)),
                        clock,
                    )
                }
            }
        }
        Ok((lower.min(plain), None))
    }
}
