//! What a contract's figure is expected to be, judged on a fixed sample of truths.
//!
//! The figure will be an order statistic of other draws, so its rank among these is uncertain. The
//! *score* averages the order statistics here by the chance of that rank. A single one would lead
//! the search to the very edge of a cliff, where the agent's choice changes in just under 5% of
//! these truths, and then fresh draws would fall off it half the time. The weights are like those
//! of Harrell and Davis, "A new distribution-free quantile estimator", Biometrika 69, 1982.

use crate::Contract;
use crate::evaluate::{Posterior, Purpose, Truth, covering_rank};
use crate::run::{Clock, map_each};
use papu_lp::vector::falling;

/// Ranks farther than this many standard deviations from the likeliest get no weight.
const DEVIATIONS: f64 = 3.0;
/// The truths that one thread takes in one go, times the work for each.
const BATCH_WORK: usize = 4_000;
/// Fewer batches than this are not worth waking another thread for.
const WORTH_THREADS: usize = 10;

pub(in crate::solve) type Allows<'a> = &'a dyn Fn(&Contract) -> bool;

pub(super) struct Scorer<'a> {
    /// Each truth with its loss under the last contract, the worst for the incumbent first.
    truths: Vec<(Truth<'a>, f64)>,
    /// The weight of each loss, from the greatest down.
    weights: Vec<f64>,
    batch: usize,
    /// Whether a contract may be chosen at all.
    allows: Allows<'a>,
}

impl<'a> Scorer<'a> {
    /// A sample of `count` truths, unless time runs out first.
    pub fn new(
        posterior: &'a Posterior<'a>,
        allows: Allows<'a>,
        count: usize,
        clock: &Clock,
    ) -> Option<Self> {
        let batch = (BATCH_WORK / posterior.work()).max(1);
        let draw = |first: usize| -> Option<Vec<_>> {
            let indices = first..count.min(first + batch);
            let truth = |index| (posterior.draw(Purpose::Choosing, index), 0.0);
            (!clock.expired()).then(|| indices.map(truth).collect())
        };
        let batches = map_each((0..count).step_by(batch).collect(), true, draw);
        let truths =
            batches.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
        Some(Self {
            truths,
            weights: weights(count, posterior.draws(), posterior.confidence),
            batch,
            allows,
        })
    }

    /// The contract's score if it is allowed, below `limit`, and there is time to find it. Most
    /// contracts are turned down on the first few truths.
    pub fn below(&mut self, contract: &Contract, limit: f64, clock: &Clock) -> Option<f64> {
        let Self { truths, weights, batch, allows } = self;
        allows(contract).then_some(())?;
        let (mut greatest, mut start, mut score) = (Vec::<f64>::new(), 0, 0.0);
        while start < truths.len() {
            let end = truths.len().min(weights.len().max(2 * start));
            let floor = greatest.get(weights.len() - 1).copied().unwrap_or(f64::NEG_INFINITY);
            let measure = |part: &mut [(Truth, f64)]| {
                for (truth, loss) in part.iter_mut().filter(|_| !clock.expired()) {
                    *loss = truth.loss(contract, floor, clock);
                }
            };
            let large = end - start >= WORTH_THREADS * *batch;
            map_each(truths[start..end].chunks_mut(*batch).collect(), large, measure);
            greatest
                .extend(truths[start..end].iter().map(|pair| pair.1).filter(|&loss| loss > floor));
            greatest.sort_by(|one, other| other.total_cmp(one));
            greatest.truncate(weights.len());
            // More truths can only raise each order statistic.
            score = weights.iter().zip(&greatest).map(|(weight, loss)| weight * loss).sum();
            (score < limit && !clock.expired()).then_some(())?;
            start = end;
        }
        truths.sort_by_cached_key(|one| falling(one.1));
        Some(score)
    }
}

/// The chance that 0, 1, 2 and so on of `count` losses exceed the figure from `draws` others. That
/// number is beta-binomial, and is taken to be normal.
fn weights(count: usize, draws: usize, confidence: f64) -> Vec<f64> {
    let rank = covering_rank(draws, confidence).unwrap_or(draws);
    let (size, beyond) = (count as f64, 1.0 - rank as f64 / (draws as f64 + 1.0));
    let deviation = (size * beyond * (1.0 - beyond) * (1.0 + size / draws as f64)).sqrt().max(0.5);
    // The figure lies between two losses, and the greater of them stands for it.
    let middle = (size * beyond - 1.0).max(0.0);
    let density = |place: usize| {
        let distance = (place as f64 - middle) / deviation;
        if distance.abs() <= DEVIATIONS { (-0.5 * distance * distance).exp() } else { 0.0 }
    };
    let last = ((middle + DEVIATIONS * deviation) as usize).min(count - 1);
    let total: f64 = (0..=last).map(density).sum();
    (0..=last).map(|place| density(place) / total).collect()
}
