//! The moving scenarios as a stage: their search, and the polishing of its contract against the
//! oracle.

use super::MovingScenarios;
use crate::solve::polish::{Polished, Raw};
use crate::solve::runner::{FIRST_NODES, Job};
use crate::solve::task::Task;
use crate::{Class, Contract};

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
        let (gap, oracle) = (job.gap(), &mut oracle.borrow_mut());
        let Some((contract, loss)) = solve(job, oracle) else { return };
        admit(job, oracle.pruned(contract, loss), loss, oracle);
        // Only a contract whose small loss has narrowed the gap calls for another search.
        if is_brief || job.gap() >= SEARCH_SHARE * gap {
            return;
        }
    }
}

/// Admits the bounds of one search, and returns its contract with its loss on the whole set.
fn solve(job: &mut Job, oracle: &mut MovingScenarios) -> Option<(Contract, f64)> {
    let (stage, space, takes_any) = (job.goal.stage, &job.goal.space, job.goal.aim.is_some());
    let known = job.known(Class::Menu.into()).flat_map(|kept| kept.contract.draws());
    let starts = known.map(|draw| space.point(&space.nearest_allowed(draw.payments.clone())));
    let (starts, scenarios) = (starts.chain([space.origin()]).collect(), job.scenarios().clone());
    let task = &Task {
        gap: SEARCH_SHARE * job.gap(),
        lower: job.lower,
        cutoff: job.cutoff() - if takes_any { SPARE_SHARE * job.gap() } else { 0.0 },
        brief: stage.brief,
        ..job.task(&scenarios)
    };
    let (best, bounds) = oracle.search(task, stage.family, starts, takes_any);
    for bound in bounds {
        job.prove_by(bound.0, bound.1, || oracle.witness(task, bound));
    }
    best
}

/// Admits the shortest form of a contract that keeps its loss. One that only just clears a tie may
/// be too hard to bound, so the last resorts are one that is off every tie, and the contract as it
/// is.
fn admit(job: &mut Job, contract: Contract, loss: f64, oracle: &mut MovingScenarios) {
    let room = (1.0 - SEARCH_SHARE) * job.gap_at(loss);
    let goal = (loss + POLISH_SHARE * room).min(job.goal.aim.map_or(f64::MAX, |_| job.cutoff()));
    let is_linear = job.goal.stage.family.class == Class::Linear;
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
            None => (!is_linear).then(|| contract.clone().into()),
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
