//! How often to audit: the best contract at each rate, and the rate that earns the most.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sweep::check_steps;
use crate::evaluate::sure_value;
use crate::run::{Clock, with_threads};
use crate::solve::solve_by;
use crate::{
    Contract, Objective, Problem, Regret, Result, Sampling, Settings, Solution, Status, Value,
};
use papu_model::diagnostic;
use papu_model::judge::no_judge;
use papu_model::{decimal, require};

/// The rates that are tried first, unless even steps are asked for. The profit changes fastest at
/// low ones.
const USUAL_RATES: [f64; 15] =
    [0.0, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 0.75, 1.0];
/// How often the gaps beside the best of those are then halved.
const HALVINGS: usize = 3;
/// The places that such a rate keeps, which make it a whole percentage.
const RATE_PLACES: i32 = 2;
/// The places that a rate in even steps keeps.
const STEP_PLACES: i32 = 6;
/// The share of a rate's time for its search. The rest is for the contract's worst-case profit.
const SOLVING: f64 = 0.8;

/// The best contract at each audit rate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AuditSweep {
    /// What the contracts were chosen by.
    pub objective: Objective,
    /// The verdicts that are audited. No other is.
    pub verdicts: Vec<String>,
    /// From no audits to one for every task with such a verdict.
    pub points: Vec<AuditPoint>,
    /// The index of the point that has the most profit.
    pub best: usize,
    /// Sentences for the user, such as a warning that the payments have no cap.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

/// The best contract at one audit rate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AuditPoint {
    /// The chance of an audit, for each verdict that is audited.
    pub rate: f64,
    /// How this point's search ended.
    pub status: Status,
    /// Bounds on the best value at this rate, as in a solution.
    pub value: Value,
    /// The same for the regret. `OPT` moves with the rate, so it cannot rank the rates.
    pub regret: Regret,
    /// With a confidence, the contract's value when sampling error is allowed for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// What the contract is proved to earn in the worst case, after the audits' cost and with
    /// counts at face value.
    pub profit: f64,
    /// The cases at this rate, in the order of the payments.
    pub cases: Vec<String>,
    /// The very contract that the bounds are for.
    pub contract: Contract,
}

impl AuditSweep {
    /// The problem at the rate of a point.
    pub fn problem_at(&self, problem: &Problem, point: usize) -> Result<Problem> {
        let count = self.points.len();
        require!(point < count, "there is no point at index {point}: the sweep has {count}");
        at_rate(problem, &self.verdicts, self.points[point].rate)
    }
}

fn at_rate(problem: &Problem, audited: &[String], rate: f64) -> Result<Problem> {
    let (judge, audit) = problem.judge().zip(problem.audit()).ok_or_else(no_judge)?;
    let each = judge.verdicts.iter().map(|name| if audited.contains(name) { rate } else { 0.0 });
    let found = problem.clone().with_audit(audit.clone().with_rate(Vec::from_iter(each)));
    found.map_err(|error| error.at(format!("at an audit rate of {rate}")))
}

/// See [`sweep_audit`](crate::sweep_audit()), which adds the notes.
pub fn sweep_audit(
    problem: &Problem,
    settings: &Settings,
    steps: Option<usize>,
) -> diagnostic::Result<AuditSweep> {
    let judging = problem.judging().ok_or_else(no_judge)?;
    require!(!settings.certify, "a sweep has no certificate; certify the solve of one audit rate");
    require!(
        settings.assure.is_none(),
        "a sweep of the audit rate assures no profit; solve one rate to assure it"
    );
    steps.map(check_steps).transpose()?;
    let own = &judging.cases.rates;
    let is_audited = |v: &usize| own[*v] > 0.0 || !judging.cases.has_audits();
    let verdicts = (0..own.len()).filter(is_audited).map(|v| judging.judge.verdicts[v].clone());
    let verdicts = Vec::from_iter(verdicts);
    let points = with_threads(settings, || {
        let (clock, mut points) = (Clock::start(settings), Vec::<AuditPoint>::new());
        let add = |points: &mut Vec<AuditPoint>, rate: f64, left: usize| {
            let at = at_rate(problem, &verdicts, rate)?;
            let found = point(&at, rate, settings, &clock.share(1.0 / left as f64))?;
            points.insert(points.partition_point(|one| one.rate < rate), found);
            Ok::<_, crate::Error>(())
        };
        let (rates, halvings) = match steps {
            Some(steps) => {
                let rate =
                    |step: usize| decimal::round_at(step as f64 / steps as f64, -STEP_PLACES);
                (Vec::from_iter((0..=steps).map(rate)), 0)
            }
            None => (USUAL_RATES.into(), HALVINGS),
        };
        for (done, &rate) in rates.iter().enumerate() {
            add(&mut points, rate, rates.len() - done + halvings)?;
        }
        for left in (1..=halvings).rev().take_while(|_| !clock.expired()) {
            for rate in beside_best(&points) {
                add(&mut points, rate, 2 * left)?;
            }
        }
        Ok(points)
    })?;
    let (objective, best) = (settings.objective, best(&points));
    Ok(AuditSweep {
        objective,
        verdicts,
        points,
        best,
        notes: Vec::new(),
        papu_version: papu_model::papu_version(),
    })
}

fn point(problem: &Problem, rate: f64, settings: &Settings, clock: &Clock) -> Result<AuditPoint> {
    let Solution { status, value, regret, sampling, cases, contract, .. } =
        solve_by(problem, settings, None, &clock.share(SOLVING))?;
    let profit = match settings.objective {
        Objective::WorstCase => value.lower,
        _ => sure_value(problem, &contract, Objective::WorstCase, &clock.with_grace())?.0.lower,
    };
    Ok(AuditPoint { rate, status, value, regret, sampling, profit, cases, contract })
}

/// The first of the points that have the most profit.
fn best(points: &[AuditPoint]) -> usize {
    (0..points.len())
        .fold(0, |best, at| if points[at].profit > points[best].profit { at } else { best })
}

/// The rates that are midway from the best point to its neighbours, if they are new.
fn beside_best(points: &[AuditPoint]) -> Vec<f64> {
    let best = best(points);
    let middle = |pair: &[AuditPoint]| {
        let rate = decimal::round_at(0.5 * (pair[0].rate + pair[1].rate), -RATE_PLACES);
        (pair[0].rate < rate && rate < pair[1].rate).then_some(rate)
    };
    points[best.saturating_sub(1)..points.len().min(best + 2)]
        .windows(2)
        .filter_map(middle)
        .collect()
}
