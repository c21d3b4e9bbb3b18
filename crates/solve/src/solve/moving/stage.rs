//! The moving scenarios as a stage: their search, and the polishing of its contract against the
//! oracle.

use std::sync::Arc;

use super::scenario::{Scenario, Used, as_list};
use super::{Bound, MovingScenarios};
use crate::evaluate::Scenarios;
use crate::program::PaymentSpace;
use crate::solve::deterministic::BranchAndBound;
use crate::solve::polish::{Polished, Raw};
use crate::solve::runner::{FIRST_NODES, Job};
use crate::solve::task::{Proof, Solver, Task};
use crate::{Class, Contract};
use papu_model::tolerance::FINEST_GAP;

/// The search is solved to this share of the gap.
const SEARCH_SHARE: f64 = 0.6;
/// Polishing may cost this share of the rest.
const POLISH_SHARE: f64 = 0.8;
/// Below an aim, this share of the gap is kept for polishing.
const SPARE_SHARE: f64 = 0.04;
/// A contract is polished again, up to so many times, while the oracle finds it violated.
const MOST_POLISHES: usize = 100;

pub(in crate::solve) fn search(job: &mut Job) {
    let (oracle, is_brief) = (job.oracle(), job.goal.stage.brief || job.goal.aim.is_some());
    while !job.is_done() {
        let (gap, oracle) = (widest_gap(job), &mut oracle.borrow_mut());
        let bounds = match job.goal.stage.family.class {
            Class::Threshold => search_lines(job, oracle),
            _ => search_space(job, &job.goal.space, oracle),
        };
        bounds.into_iter().for_each(|bound| prove(job, bound, oracle));
        // Only a loss that has turned out small, and so narrowed the gap, calls for another search.
        if is_brief || widest_gap(job) >= SEARCH_SHARE * gap {
            return;
        }
    }
}

/// The gap at the least loss that is still possible, if that is the wider. A profit of 0 has next to
/// no gap, but the search is there to find a better one. The oracle cannot tell levels apart that
/// are nearer than the finest gap.
fn widest_gap(job: &Job) -> f64 {
    job.gap().max(job.gap_at(job.lower)).max(FINEST_GAP)
}

fn task<'t>(job: &Job<'t, '_>, space: &'t PaymentSpace, scenarios: &'t Scenarios) -> Task<'t> {
    Task {
        space,
        pay: space.stacked_pay(),
        gap: SEARCH_SHARE * widest_gap(job),
        lower: job.lower,
        cutoff: job.cutoff() - if job.goal.aim.is_some() { SPARE_SHARE * job.gap() } else { 0.0 },
        brief: job.goal.stage.brief,
        ..job.task(scenarios)
    }
}

/// Admits the best contract of a space, and returns the bounds on that.
fn search_space(job: &mut Job, space: &PaymentSpace, oracle: &mut MovingScenarios) -> Vec<Bound> {
    let known = job.known(Class::Menu.into()).flat_map(|kept| kept.contract.draws());
    let starts = known.map(|draw| space.point(&space.nearest_allowed(draw.payments.clone())));
    let (starts, center) = (starts.chain([space.origin()]).collect(), job.scenarios().subset(&[0]));
    let (family, takes_any) = (job.goal.stage.family, job.goal.aim.is_some());
    let (best, bounds) = oracle.search(&task(job, space, &center), family, starts, takes_any);
    if let Some((contract, loss)) = best {
        admit(job, oracle.pruned(contract, loss), loss, oracle);
    }
    bounds
}

/// Threshold contracts are a line for each place, and the least of the lines' bounds holds for the
/// class. The oracle knows no line that starts above the floors, so the scenarios so far bound that.
fn search_lines(job: &mut Job, oracle: &mut MovingScenarios) -> Vec<Bound> {
    let (instance, mut lower, mut used) = (job.instance, f64::INFINITY, Used::default());
    let lines = instance.threshold_spaces(&job.goal.space);
    let (plain, raised): (Vec<_>, Vec<_>) =
        lines.partition(|line| line.allowed.least == instance.space.allowed.least);
    for line in &plain {
        if job.is_done() || job.clock.expired() {
            return Vec::new();
        }
        let bounds = search_space(job, line, oracle).into_iter();
        let Some(best) = bounds.max_by(|one, other| one.1.total_cmp(&other.1)) else {
            lower = job.lower;
            continue;
        };
        lower = lower.min(best.1);
        used.extend(best.2.list);
    }
    let scenarios = job.scenarios().clone();
    for line in &raised {
        let whole = Task { brief: true, ..task(job, &job.goal.space, &scenarios) };
        let quiet = Task { progress: &whole.progress.silent(), ..whole };
        let proofs =
            quiet.within(line, |line| BranchAndBound::new(1, usize::MAX).search(line)).proofs;
        let is_plain =
            |proof: &Proof| !proof.scenarios.iter().any(|&k| scenarios.needs_decimals(k));
        let Some((_, proof)) = proofs.last().filter(|pair| is_plain(&pair.1)) else {
            return Vec::new();
        };
        lower = lower.min(proof.lower);
        used.extend(proof.scenarios.iter().map(|&k| Arc::new(Scenario::of(&scenarios, k))));
    }
    Vec::from_iter(
        (job.lower < lower && lower.is_finite()).then(|| (Class::Threshold.into(), lower, used)),
    )
}

fn prove(job: &mut Job, bound: Bound, oracle: &MovingScenarios) {
    let (center, lower) = (job.scenarios().subset(&[0]), bound.1);
    let task =
        &Task { lower: job.instance.objective.least_loss(), ..task(job, &job.goal.space, &center) };
    let lower = as_list(task.instance, &bound.2.list).sure_bound(lower);
    job.prove_by(bound.0, lower, || oracle.witness(task, bound));
}

/// Admits the shortest form of a contract that keeps its loss. One that only just clears a tie may
/// be too hard to bound, so the last resorts are one that is off every tie, and the contract as it
/// is.
fn admit(job: &mut Job, contract: Contract, loss: f64, oracle: &mut MovingScenarios) {
    let room = (1.0 - SEARCH_SHARE) * job.gap_at(loss);
    let goal = (loss + POLISH_SHARE * room).min(job.goal.aim.map_or(f64::MAX, |_| job.cutoff()));
    let class = job.goal.stage.family.class;
    for allow_ties in [Some(true), Some(false), None] {
        if job.own_upper() <= loss + room {
            return;
        }
        let raw = |allow_ties| Raw {
            contract: contract.clone(),
            loss,
            goal,
            allow_ties,
            shorten_to: None,
        };
        let polished = match allow_ties {
            Some(allow_ties) => polish(job, &raw(allow_ties), oracle),
            None if class == Class::Linear => None,
            None => {
                let spanned = job.instance.holding(&job.goal.space, class, &contract).basis.class;
                Some(Polished { spanned, ..contract.clone().into() })
            }
        };
        if let Some(polished) = polished {
            let found = job.admit(polished, job.separation(goal, FIRST_NODES));
            job.add_scenarios(found.violated);
        }
    }
}

/// Rounding that is harmless on the scenarios may not be so between them. So this polishes again on
/// the scenarios that the oracle adds, until it finds none.
fn polish(job: &mut Job, raw: &Raw, oracle: &mut MovingScenarios) -> Option<Polished> {
    for _ in 0..MOST_POLISHES {
        let found = job.polish(raw.clone(), job.scenarios());
        let violated = oracle.violated(&found.contract, raw.goal);
        let is_fine = violated.is_empty();
        if is_fine || job.clock.with_grace().expired() || job.add_scenarios(violated) == 0 {
            // A linear contract has no unpolished form to fall back on.
            return Some(found).filter(|found| is_fine || found.share.is_some());
        }
    }
    None
}
