//! Menus of lotteries on a set that is a line segment.
//!
//! The segment is cut into intervals. Their ends are a list of scenarios, which gives the lower
//! bound. A menu with one item for each interval is good on all of it, which gives the upper bound.
//! The two differ in proportion to the intervals' lengths, so each round predicts how many the gap
//! needs, and makes them short where the duals are large.
//!
//! That placement is equidistribution: de Boor, "Good approximation by splines with variable
//! knots", in Spline Functions and Approximation Theory, 1973.

use super::benders::{Benders, IntervalMenu};
use crate::evaluate::{Scenarios, Separation};
use crate::solve::polish::Polisher;
use crate::solve::runner::Job;
use crate::solve::task::Task;
use papu_model::tolerance::SEARCH_TIE;

/// The number of intervals in the first round.
const FIRST_INTERVALS: usize = 8;
/// The most intervals.
const MOST_INTERVALS: usize = 1_000;
/// A round multiplies their number by at least this.
const LEAST_GROWTH: f64 = 1.2;
/// It multiplies their number by at most this.
const MOST_GROWTH: f64 = 3.0;
/// The intervals' lengths are meant to cost this share of the gap.
const LENGTHS_SHARE: f64 = 0.85;
/// Each program is solved to this share of the gap.
const PROGRAM_SHARE: f64 = 0.05;
/// Polishing may cost this share of the gap.
const POLISH_SHARE: f64 = 0.05;
/// The weight that is spread evenly, beside duals that sum to 1. An interval that adds nothing to
/// the loss now may do so once the others are shorter.
const EVEN_WEIGHT: f64 = 0.1;

pub(in crate::solve) fn search_intervals(job: &mut Job) {
    let mut ends = equidistributed(&[0.0, 1.0], &[1.0], FIRST_INTERVALS);
    while !job.is_done() && !job.clock.expired() {
        let gap = job.gap();
        let Some(menu) = solve(job, &ends, gap) else { break };
        let width = menu.loss - job.proved();
        // A menu that is well within the gap has been spoilt by polishing, as it may be under a
        // cap. Shorter intervals would not help.
        if menu.weights.len() == MOST_INTERVALS || width < 0.5 * LENGTHS_SHARE * gap {
            break;
        }
        let count = (growth(width / (LENGTHS_SHARE * gap)) * menu.weights.len() as f64).ceil();
        ends = equidistributed(&ends, &menu.weights, (count as usize).min(MOST_INTERVALS));
    }
}

/// Admits the bound of these ends, and the menu of the intervals between them.
fn solve(job: &mut Job, ends: &[f64], gap: f64) -> Option<IntervalMenu> {
    let costs = Vec::from_iter(ends.iter().map(|&share| job.set().region.along(share)));
    let scenarios = &Scenarios::new(job.instance, costs, job.clock);
    let task = Task {
        gap: (PROGRAM_SHARE * gap).max(SEARCH_TIE),
        lower: job.proved(),
        ..job.task(scenarios)
    };
    let proof = Benders::bound(&task);
    let task = Task { lower: proof.lower.max(task.lower), ..task };
    job.prove(job.goal.stage.family, proof, Some(scenarios));
    if job.is_done() {
        return None;
    }
    let menu = Benders::on_intervals(&task)?;
    if menu.loss < job.upper() && menu.contract.check_size(job.instance.problem).is_ok() {
        let (late, room) = (&job.clock.with_grace(), (POLISH_SHARE * gap).max(SEARCH_TIE));
        let polisher = Polisher::new(task.space, scenarios, late);
        job.admit(
            polisher.polish_between(menu.contract.clone(), menu.loss, room).into(),
            Separation::NONE,
        );
    }
    Some(menu)
}

/// The factor for the next round, if the number of intervals must grow by `needed` in all. The
/// last round costs the most, so the rounds before it share the growth evenly.
fn growth(needed: f64) -> f64 {
    let rounds = (needed.ln() / MOST_GROWTH.ln()).ceil().max(1.0);
    needed.powf(1.0 / rounds).clamp(LEAST_GROWTH, MOST_GROWTH)
}

/// The ends of `count` new intervals. An old one costs its weight times its length, and the sum is
/// least if each is cut into a number of pieces in proportion to the root of that.
fn equidistributed(ends: &[f64], weights: &[f64], count: usize) -> Vec<f64> {
    let lengths = Vec::from_iter(ends.windows(2).map(|pair| pair[1] - pair[0]));
    let root =
        |(length, weight): (&f64, &f64)| (length * (weight.max(0.0) + EVEN_WEIGHT * length)).sqrt();
    let roots = Vec::from_iter(lengths.iter().zip(weights).map(root));
    let step = roots.iter().sum::<f64>() / count as f64;
    let (mut new, mut before) = (vec![0.0], 0.0);
    for (old, root) in roots.iter().enumerate() {
        while new.len() < count && step * (new.len() as f64) < before + root {
            new.push(ends[old] + lengths[old] * (step * new.len() as f64 - before) / root);
        }
        before += root;
    }
    new.push(1.0);
    new
}
