//! The days on which the rates of the outcomes changed, by binary segmentation.
//!
//! A run of days is split where its two sides differ the most, if the [test](super::fit) finds that
//! they do. The level is shared among all the places where it could have been split (Bonferroni), so
//! steady rates are split less than 1% of the time.

use std::ops::Range;

use super::Day;
use super::fit::{LEVEL, Reference};

/// Each side of a split has at least this many tasks, so that the χ² law is near enough.
const FEWEST_TASKS: f64 = 30.0;
/// The most runs. A steady drift would otherwise give one for each day.
const MOST_RUNS: usize = 8;

/// The counts of some days together.
pub(super) fn total(days: &[Day]) -> Vec<f64> {
    let outcomes = days.first().map_or(0, |day| day.counts.len());
    (0..outcomes).map(|w| days.iter().map(|day| day.counts[w]).sum()).collect()
}

/// The runs of days with steady rates, in order.
pub(super) fn runs(days: &[Day]) -> Vec<Range<usize>> {
    let mut starts = vec![0, days.len()];
    while starts.len() <= MOST_RUNS {
        let splits = starts.windows(2).filter_map(|run| split(days, run[0]..run[1]));
        let Some((_, day)) = splits.max_by(|one, other| one.0.total_cmp(&other.0)) else { break };
        starts.insert(starts.partition_point(|&start| start < day), day);
    }
    starts.windows(2).map(|run| run[0]..run[1]).filter(|run| !run.is_empty()).collect()
}

/// The statistic of a run's best split, and the first day after it, if its sides differ.
fn split(days: &[Day], run: Range<usize>) -> Option<(f64, usize)> {
    let mut after = total(&days[run.clone()]);
    let (mut before, mut best) = (vec![0.0; after.len()], None::<(f64, usize, f64)>);
    for day in run.start + 1..run.end {
        for (w, count) in days[day - 1].counts.iter().enumerate() {
            (before[w], after[w]) = (before[w] + count, after[w] - count);
        }
        let [one, other] = [&before, &after].map(|counts| Reference::sample(counts));
        let statistic = one.statistic(&other);
        if one.trials.min(other.trials) >= FEWEST_TASKS && best.is_none_or(|b| statistic > b.0) {
            best = Some((statistic, day, one.p_value(&other)));
        }
    }
    best.filter(|best| best.2 * (days.len() as f64) < LEVEL).map(|best| (best.0, best.1))
}
