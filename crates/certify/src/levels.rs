//! The levels that each bound is tried at. A level is weaker than the search's own bound by a
//! *slack*, which starts tiny and grows with each attempt that fails.

use std::cell::OnceCell;
use std::cmp::Ordering::Equal;
use std::time::Duration;

use crate::class::ClassProver;
use crate::contract::{ContractProver, Effort};
use crate::writer::{Attempt, Stuck, Writer};
use crate::{Certificate, Error, Objective, Problem, Result, Status};
use papu_model::certificate::{ClassProof, ContractProof};
use papu_model::decimal::{at_least, magnitude, round_at};
use papu_model::tolerance::{PROOF_LEAST_SLACK, PROOF_SLACK};
use papu_model::{LEAST_RATIO, NO_RATIO};
use papu_solve::run::Clock;
use papu_solve::solve::request::{Certifier, Hint, Proved, Relax, Request};
use papu_verify::{Facts, Set, plain_bound};

/// The share of the remaining time that a proof about the contract may take.
const CONTRACT_TIME: f64 = 0.7;
/// The share of a proof's remaining time that one attempt may take.
const ATTEMPT_TIME: f64 = 0.7;
/// The share of the remaining bytes that a proof about the contract may take.
const CONTRACT_BYTES: f64 = 0.75;
/// The contract's first slack is at most this share of `gap − (upper − lower)`.
const CONTRACT_SPARE: f64 = 0.4;
/// The same for the class, of what the contract's proof has left.
const CLASS_SPARE: f64 = 0.9;
/// While the gap is closed, a first slack is about this share of `upper − lower`.
const DISTANCE_SHARE: f64 = 0.1;
/// The same while the gap is open.
const OPEN_SHARE: f64 = 0.02;
/// The factor by which the slack grows after a level was too tight to prove.
const TIGHT_GROWTH: f64 = 8.0;
/// The same after a proof was too long.
const LONG_GROWTH: f64 = 4.0;
/// After a proof was too long, the slack is also at least this share of the bound's size.
const LONG_SHARE: f64 = 0.02;
/// The time for a last proof that a ratio is not below 0.
const LAST_TIME: Duration = Duration::from_secs(2);
/// A contract with up to so many draws is first tried at its bound as it stands.
const FEW_DRAWS: usize = 8;

/// A hint, and how far below its bound it is to be tried next.
struct Trial<'a> {
    hint: &'a Hint,
    slack: f64,
    prover: Option<ClassProver<'a>>,
}

struct Levels<'a> {
    request: &'a Request<'a>,
    set: Option<&'a Set>,
    contract: ContractProver<'a>,
    status: Status,
    /// The bytes of the proofs so far.
    taken: usize,
}

/// The writer of certificates.
pub struct Prover;

impl Certifier for Prover {
    fn check_covered(&self, problem: &Problem, objective: Objective) -> Result<()> {
        papu_model::require!(
            objective != Objective::Expected || problem.costs().listed().is_some(),
            "a certificate of an expected profit needs a list of scenarios; give these costs as one"
        );
        Set::of(problem.costs()).and(Facts::probabilities(problem)).map(drop).map_err(Error::Input)
    }

    fn certify(&self, request: &Request, relax: Relax, clock: &Clock) -> Result<Proved> {
        let set = Set::of(request.problem.costs()).map_err(Error::Input)?;
        let (set, objective) = (set.as_ref(), request.objective);
        let contract = ContractProver::new(request, set).map_err(unproved)?;
        let mut levels = Levels { request, set, contract, status: Status::Approximate, taken: 0 };
        let (mut lower, mut upper) = request.losses;
        if objective == Objective::Ratio {
            (lower, upper) = (lower.min(NO_RATIO), upper.min(NO_RATIO));
        }
        let slack = levels.slack(lower, upper, CONTRACT_SPARE);
        let (upper, contract) =
            levels.of_contract((objective, upper), slack, &clock.share(CONTRACT_TIME))?;
        let (mut regret, mut of_regret) = (upper, None);
        if objective.is_maximized() {
            let slack = request.problem.unit() * PROOF_SLACK + OPEN_SHARE * request.regret.abs();
            let bound = (Objective::Regret, request.regret);
            (regret, of_regret) = levels.of_contract(bound, slack, &clock.share(CONTRACT_TIME))?;
        }

        let slack = levels.slack(lower, upper, CLASS_SPARE);
        let (lower, class) = levels.of_class((lower, slack), relax, clock)?;
        let certificate = Certificate::new(request.round, class, contract, of_regret);
        let status = if clock.expired() { clock.status() } else { levels.status };
        Ok(Proved { certificate, losses: (lower, upper), regret, status })
    }
}

fn unproved<T>(_: T) -> Error {
    Error::Failure("no bound on the contract could be certified".into())
}

/// A loss that is moved by about this much, and has no more digits than that takes.
fn moved(loss: f64, by: f64) -> f64 {
    if by == 0.0 { loss } else { round_at(loss + by, magnitude(by) - 2) }
}

impl<'a> Levels<'a> {
    fn unit(&self, objective: Objective) -> f64 {
        if objective == Objective::Ratio { 1.0 } else { self.request.problem.unit() }
    }

    /// How far one of two bounds first moves. A gap that is closed stays so.
    fn slack(&self, lower: f64, upper: f64, share: f64) -> f64 {
        let (unit, distance) = (self.unit(self.request.objective), upper - lower);
        let spare = self.request.gap - distance;
        let slack = match spare >= 0.0 {
            true => (DISTANCE_SHARE * distance).max(PROOF_SLACK * unit).min(share * spare),
            false => OPEN_SHARE * distance.min(unit),
        };
        slack.max(PROOF_LEAST_SLACK * unit)
    }

    /// The next slack after an attempt failed, for a bound of this size.
    fn after(&mut self, stuck: Stuck, slack: f64, size: f64, clock: &Clock) -> f64 {
        if stuck == Stuck::Long {
            self.status = clock.status();
            return (LONG_GROWTH * slack).max(LONG_SHARE * size);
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
        let is_ratio = objective == Objective::Ratio;
        let farthest = match is_ratio {
            true if loss <= 0.0 => -loss,
            true => -LEAST_RATIO - loss,
            false => unit,
        };
        while slack < farthest && !clock.expired() {
            let clock = &clock.share(ATTEMPT_TIME);
            slack = match self.try_contract((objective, moved(loss, slack)), Effort::Full, clock) {
                Ok(proved) => return Ok(proved),
                Err(Stuck::Tight) if slack == 0.0 => PROOF_LEAST_SLACK * unit,
                Err(stuck) => self.after(stuck, slack, loss.abs().max(wanted), clock),
            };
        }
        if is_ratio {
            // That a contract loses no money mostly takes no search.
            let at_zero = (loss <= 0.0).then(|| {
                self.try_contract((objective, 0.0), Effort::Full, &clock.for_another(LAST_TIME))
            });
            return Ok(at_zero.and_then(Attempt::ok).unwrap_or((NO_RATIO, None)));
        }
        self.try_contract((objective, loss), Effort::None, &Clock::endless()).map_err(unproved)
    }

    fn try_contract(
        &mut self,
        bound: (Objective, f64),
        effort: Effort,
        clock: &Clock,
    ) -> Attempt<(f64, Option<ContractProof>)> {
        let writer = Writer::new(clock, self.taken, CONTRACT_BYTES);
        let (loss, proof) = self.contract.prove(writer, bound, effort)?;
        self.taken += proof.payments.iter().chain([&proof.steps]).map(String::len).sum::<usize>();
        Ok((loss, Some(proof)))
    }

    /// The best bound on the class that can be proved, and its proof unless it needs none.
    fn of_class(
        &mut self,
        (lower, slack): (f64, f64),
        relax: Relax,
        clock: &Clock,
    ) -> Result<(f64, Option<ClassProof>)> {
        let (request, objective) = (self.request, self.request.objective);
        let plain = plain_bound(request.problem, objective).map_err(Error::Input)?;
        let plain = objective.value_at(at_least(&plain));
        let (relaxed, mut best) = (OnceCell::new(), (lower.min(plain), None));
        let start = |hint| Trial { hint, slack, prover: None };
        let mut trials = Vec::from_iter(request.hints.iter().map(start));
        while !clock.expired() {
            let level = |trial: &Trial| moved(trial.hint.loss.min(lower), -trial.slack);
            trials.retain(|trial| level(trial) > best.0);
            // Once a proof was too long, a short one for a wider class comes before any other.
            let wants_short = relaxed.get().is_some() && best.1.is_none();
            let rank =
                |trial: &&mut Trial| (wants_short && trial.hint.is_short(objective), level(trial));
            let trial = trials
                .iter_mut()
                .max_by(|one, other| rank(one).partial_cmp(&rank(other)).unwrap_or(Equal));
            let Some(trial) = trial else { break };
            let (loss, clock) = (level(trial), &clock.share(ATTEMPT_TIME));
            match self.attempt(trial, loss, Writer::new(clock, self.taken, 1.0)) {
                Ok((loss, proof)) => best = (loss.min(lower), Some(proof)),
                Err(stuck) => {
                    let size = (trial.hint.loss - plain).min(self.unit(objective));
                    trial.slack = self.after(stuck, trial.slack, size, clock);
                    if stuck == Stuck::Long && relaxed.get().is_none() {
                        trials.extend(relaxed.get_or_init(relax).iter().map(start));
                    }
                }
            }
        }
        Ok(best)
    }

    fn attempt<'t>(
        &self,
        trial: &mut Trial<'t>,
        loss: f64,
        writer: Writer,
    ) -> Attempt<(f64, ClassProof)>
    where
        'a: 't,
    {
        let new = || ClassProver::new(self.request, trial.hint, self.set, writer.clock);
        trial.prover = trial.prover.take().or_else(new);
        let prover = trial.prover.as_ref().ok_or(Stuck::Tight)?;
        if trial.hint.loss == 0.0
            && let Some(proof) = prover.vanishing(writer.part())
        {
            return Ok((0.0, proof));
        }
        let slack = trial.slack / self.unit(self.request.objective);
        prover.prove(writer, loss, slack).map(|proof| (loss, proof))
    }
}
