//! The rates of the outcomes that a contract should bring, and those that should start a review.

use crate::Problem;
use crate::evaluate::ranges::{binomial, unimodal};
use papu_lp::Range;

/// The chance that work as expected starts a review.
pub const FALSE_ALARM: f64 = 0.01;
/// A longer invoice is given the limits of one this long, which are a little wider.
const LONGEST: u64 = 1_000_000;

/// What to expect of an invoice, under any of some actions.
pub struct Rates {
    /// The least and the greatest chance of each outcome, or case.
    pub expected: Vec<Range>,
    /// The outcome that is worth least, and the share of it above which to review.
    pub too_many: Option<(usize, f64)>,
    /// The outcome that is worth most, and the share of it below which to review.
    pub too_few: Option<(usize, f64)>,
}

/// The rates for invoices of so many tasks. `taken` has each of the problem's matrices with each
/// action that is taken under it. The limits allow for the sampling error of any counts.
pub fn rates(problem: &Problem, taken: &[(usize, usize)], tasks: u64) -> Rates {
    let (rewards, tasks) = (problem.face_values(), tasks.min(LONGEST));
    let row = |&(matrix, a): &(usize, usize)| problem.as_plain().matrix_at(matrix).reference(a);
    let rows = Vec::from_iter(taken.iter().filter_map(row));
    let range = |w: usize| {
        let chances = rows.iter().map(|row| row.shares[w]);
        Range::new(chances.clone().fold(1.0, f64::min), chances.fold(0.0, f64::max))
    };
    let by_reward = |v: &usize, w: &usize| rewards[*v].total_cmp(&rewards[*w]);
    let worst = (0..rewards.len()).min_by(by_reward);
    // Of two outcomes, the second tells nothing new.
    let best =
        (0..rewards.len()).max_by(by_reward).filter(|&w| rewards.len() > 2 && Some(w) != worst);
    let alarm = if best.is_some() { 0.5 * FALSE_ALARM } else { FALSE_ALARM };
    let counts = |w: usize| {
        // Whether a task is audited has no error, so a rare case is known as well as its verdict
        // is.
        let audit_chance = problem.judging().map_or(1.0, |judging| judging.cases.chances[w]);
        rows.iter().map(move |row| match row.trials / audit_chance {
            f64::INFINITY => binomial(tasks, row.shares[w], usize::MAX).unwrap_or_default(),
            trials => {
                let seen = trials * row.shares[w] + 1.0 / row.shares.len() as f64;
                beta_binomial(tasks, seen, trials + 1.0 - seen)
            }
        })
    };
    let share = |count: u64| count as f64 / tasks as f64;
    let too_many = worst.and_then(|w| {
        let most = counts(w).map(|all| first_past(all.into_iter().rev(), alarm)).max()?;
        (most < tasks).then_some((w, share(most)))
    });
    let too_few = best.and_then(|w| {
        let least = counts(w).map(|all| first_past(all.into_iter(), alarm)).min()?;
        (least > 0).then_some((w, share(least)))
    });
    Rates { expected: (0..rewards.len()).map(range).collect(), too_many, too_few }
}

/// The first count at which the chances so far add up to more than `tail`.
fn first_past(counts: impl Iterator<Item = (u64, f64)>, tail: f64) -> u64 {
    let mut total = 0.0;
    let mut past = counts.skip_while(|&(_, chance)| {
        total += chance;
        total <= tail
    });
    past.next().map_or(0, |pair| pair.0)
}

/// The counts of an outcome whose own chance follows Beta(`seen`, `others`).
fn beta_binomial(tasks: u64, seen: f64, others: f64) -> Vec<(u64, f64)> {
    let rise = |count: u64| {
        let (count, rest) = (count as f64, (tasks - count) as f64);
        rest * (count + seen) / ((count + 1.0) * (rest - 1.0 + others))
    };
    let mode = (0..tasks).find(|&count| rise(count) < 1.0).unwrap_or(tasks);
    unimodal(tasks, mode, usize::MAX, rise).unwrap_or_default()
}
