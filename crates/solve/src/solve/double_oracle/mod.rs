//! One lottery on a convex set: the double oracle method.
//!
//! The principal's payment vectors and the [`adversary`]'s cost vectors are the strategies of a
//! zero-sum [`game`]. Each round solves the game roughly, and local searches answer each side's mix
//! with new strategies for the other. Neither side is fitted closely to what the other has so far,
//! and a round takes milliseconds.
//!
//! The [`rounds`] prove nothing. When the [`schedule`] says so, exact pricing under the adversary's
//! mix proves a lower bound, and the worst case of the principal's mix an upper one.
//!
//! McMahan, Gordon and Blum, "Planning in the presence of cost functions controlled by an
//! adversary", ICML 2003.

mod adversary;
mod game;
mod rounds;
mod schedule;

use self::rounds::Rounds;
use self::schedule::{Due, Schedule};
use super::polish::Raw;
use super::pricing::{self, Corner, PricingProblem};
use super::runner::Job;
use super::task::{Proof, Task};
use crate::evaluate::{Scenarios, Separation};

/// Polishing may cost this share of the [`Due::width`].
const POLISH_SHARE: f64 = 0.02;
/// The lower bound is proved to within this share of that width below its estimate.
const LOWER_SHARE: f64 = 0.1;
/// The lower bound is proved again once that could close this share of the bounds' distance.
const WORTH_PRICING: f64 = 0.25;
/// The share of the time left that the search for a worst case may take.
const WORST_CASE_TIME: f64 = 0.8;
/// The worst cases that such a search adds to the game.
const MISSED: usize = 8;
/// The scenarios that later stages are left with.
const KEPT: usize = 100;

/// Goes on until the job is done, time runs out, or the estimates stop coming nearer.
pub(super) fn search(job: &mut Job) {
    let (family, space, clock) = (job.goal.stage.family, &job.goal.space, job.clock);
    let draws = job.known(family).flat_map(|kept| kept.contract.draws());
    let starts = draws.map(|draw| space.point(&draw.payments)).chain([space.origin()]).collect();
    let generated = job.scenarios().clone();
    let task = job.task(&generated);
    let mut rounds = Rounds::new(&task, job.set(), starts);
    let mut schedule = Schedule::new(rounds.play(&task), clock);
    while !clock.expired() && !job.is_done() {
        let found = rounds.play(&task);
        let Some(due) = schedule.after(found, job.gap(), clock) else { continue };
        let (scenarios, weights) = rounds.adversary_mix(clock);
        admit(job, &mut rounds, &scenarios, found.high, &due);
        if let Some(cutoff) = pricing_cutoff(job, found.low, &due) {
            let task = &Task { scenarios: &scenarios, gap: LOWER_SHARE * due.width, ..task };
            job.prove(family, price(task, &mut rounds, weights, cutoff), Some(&scenarios));
        }
        if due.is_stalled {
            break;
        }
    }
    job.add_scenarios(rounds.adversary_mix(clock).0.written.iter().take(KEPT).cloned().collect());
}

/// Admits the principal's mix, for which local search found this `loss`.
fn admit(job: &mut Job, rounds: &mut Rounds, scenarios: &Scenarios, loss: f64, due: &Due) {
    let goal = loss + POLISH_SHARE * due.width;
    let raw = Raw { contract: rounds.lottery(), loss, goal, allow_ties: false, shorten_to: None };
    let polished = job.polish(raw, scenarios);
    let (known, slack) = (rounds.worst_for(&polished.contract), due.slack);
    let separation =
        Separation { slack, level: loss, base: loss, count: MISSED, ..Separation::NONE };
    let found =
        job.admit_from(polished, Some(known), separation, &job.clock.share(WORST_CASE_TIME));
    rounds.add_missed(found.violated, job.clock);
}

/// The lower bound to prove, if one is worth it, where local search found this loss.
fn pricing_cutoff(job: &Job, found: f64, due: &Due) -> Option<f64> {
    let (lower, upper, gap) = (job.lower, job.upper(), job.gap());
    let (enough, hoped) = (upper - (1.0 - POLISH_SHARE) * gap, found - LOWER_SHARE * due.width);
    let least_rise = if due.is_late { 0.0 } else { WORTH_PRICING * (upper - lower) };
    let cutoff = match enough < found - POLISH_SHARE * gap {
        true => Some(enough),
        false => Some(hoped).filter(|hoped| hoped - lower > least_rise),
    };
    cutoff.filter(|_| !job.is_done())
}

/// The bound that exact pricing proves under the adversary's weights, up to `cutoff`.
fn price(task: &Task, rounds: &mut Rounds, weights: Vec<(usize, f64)>, cutoff: f64) -> Proof {
    let problem = PricingProblem::new(task, weights);
    let priced = pricing::exactly(task, &problem, cutoff, usize::MAX);
    rounds.add_payments(priced.points.into_iter().map(|point| Corner::at(task, point)).collect());
    Proof::new(priced.lower, problem.scenarios, Some(problem.weights))
}
