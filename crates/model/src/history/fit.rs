//! Whether counts of outcomes fit an action: the likelihood-ratio test, or G-test.
//!
//! Against probabilities it tests the goodness of fit, and against counts the homogeneity of two
//! samples. The statistic follows a χ² law unless some count is expected to be small. Its law is
//! then simulated, for no longer than the answer takes: Besag and Clifford, "Sequential Monte Carlo
//! p-values", Biometrika 78, 1991.

use chacha20::ChaCha8Rng;
use chacha20::rand_core::SeedableRng;
use rand_distr::{Binomial, Distribution as _};
use statrs::function::gamma::checked_gamma_ur;

use crate::Distribution;
use crate::tolerance::DECIMAL_NOISE;

/// The level of the test: how often it rejects the action that was really taken.
pub const LEVEL: f64 = 0.01;
/// The χ² law is close once every outcome is expected this often.
const AMPLE: f64 = 10.0;
/// With smaller counts the statistic is at most this many times what that law says.
const MOST_INFLATION: f64 = 2.0;
/// Counts that have this chance by that law fit, however small they are.
const PLAINLY_FITS: f64 = 0.25;
/// The most simulated samples.
const SIMULATIONS: usize = 2_000;

/// What counts are tested against.
#[derive(Debug, Clone)]
pub struct Reference {
    pub shares: Vec<f64>,
    /// The trials behind the shares. They are infinite for probabilities.
    pub trials: f64,
}

impl Reference {
    /// An action's row, as it was written.
    pub fn of(row: &Distribution) -> Self {
        let sample = Self::sample(row.values());
        if row.counts().is_some() { sample } else { Self { trials: f64::INFINITY, ..sample } }
    }

    /// Counts, which must not all be 0.
    pub fn sample(counts: &[f64]) -> Self {
        let trials: f64 = counts.iter().sum();
        Self { shares: counts.iter().map(|count| count / trials).collect(), trials }
    }

    /// The outcomes of doing this in a `share` of the tasks, and `other` in the rest. Its trials are
    /// as many as would give that mix its sampling error.
    pub fn mixed(&self, share: f64, other: &Self) -> Self {
        let mix = |(own, other): (&f64, &f64)| share * own + (1.0 - share) * other;
        Self {
            shares: self.shares.iter().zip(&other.shares).map(mix).collect(),
            trials: 1.0 / (share.powi(2) / self.trials + (1.0 - share).powi(2) / other.trials),
        }
    }

    /// The chances of the outcomes, if both samples have the same.
    fn pooled(&self, seen: &Self) -> impl Iterator<Item = f64> {
        let weight = seen.trials / (seen.trials + self.trials);
        self.shares.iter().zip(&seen.shares).map(move |(own, seen)| own + weight * (seen - own))
    }

    /// The statistic G.
    pub fn statistic(&self, seen: &Self) -> f64 {
        let of = |sample: &Self| {
            let terms = sample.shares.iter().zip(self.pooled(seen));
            sample.trials * terms.map(|(&share, chance)| deviance(share, chance)).sum::<f64>()
        };
        of(seen) + if self.trials.is_finite() { of(self) } else { 0.0 }
    }

    /// The chance of a statistic this large, by the χ² law.
    fn tail(&self, seen: &Self, statistic: f64) -> f64 {
        let freedom = self.pooled(seen).filter(|&chance| chance > 0.0).count() as f64 - 1.0;
        match statistic {
            f64::INFINITY => 0.0,
            _ => checked_gamma_ur(freedom / 2.0, statistic / 2.0).unwrap_or(1.0),
        }
    }

    /// The p-value by the χ² law alone.
    pub fn p_value(&self, seen: &Self) -> f64 {
        self.tail(seen, self.statistic(seen))
    }

    /// Whether the test finds no difference between a sample and this.
    pub fn fits(&self, seen: &Self) -> bool {
        let (statistic, fewer) = (self.statistic(seen), seen.trials.min(self.trials));
        let chance = self.tail(seen, statistic);
        if self.pooled(seen).all(|chance| chance == 0.0 || chance * fewer >= AMPLE) {
            return chance >= LEVEL;
        }
        chance >= PLAINLY_FITS
            || (self.tail(seen, statistic / MOST_INFLATION) >= LEVEL
                && self.is_often_reached(seen, statistic))
    }

    /// Whether samples that do have the same chances reach a statistic at least as often as the level.
    fn is_often_reached(&self, seen: &Self, statistic: f64) -> bool {
        let (chances, mut random) =
            (Vec::from_iter(self.pooled(seen)), ChaCha8Rng::seed_from_u64(0));
        let statistics = (0..SIMULATIONS).map(|_| match self.trials.is_finite() {
            true => split_statistic(&chances, [self.trials, seen.trials], &mut random),
            false => {
                self.statistic(&Self::sample(&multinomial(seen.trials, &chances, &mut random)))
            }
        });
        let enough = (LEVEL * SIMULATIONS as f64) as usize;
        let reached = statistics.filter(|&own| own >= statistic * (1.0 - DECIMAL_NOISE));
        reached.take(enough).count() == enough
    }
}

/// One outcome's part of the statistic, for each trial. It is never negative, so no digits cancel.
fn deviance(share: f64, chance: f64) -> f64 {
    if share == 0.0 {
        return 2.0 * chance;
    }
    2.0 * (share * ((share - chance) / chance).ln_1p() - (share - chance)).max(0.0)
}

/// The statistic of two samples whose trials are pooled and then dealt out again at random. Each
/// outcome keeps its total: fresh draws would lose the rare outcomes, and so reject too often.
fn split_statistic(chances: &[f64], trials: [f64; 2], random: &mut ChaCha8Rng) -> f64 {
    let all = trials[0] + trials[1];
    let split = |&chance: &f64| {
        let total = (chance * all).round() as u64;
        let first = Binomial::new(total, trials[0] / all).map_or(0, |law| law.sample(random));
        (first as f64, (total - first) as f64)
    };
    let (first, second): (Vec<_>, Vec<_>) = chances.iter().map(split).unzip();
    Reference::sample(&first).statistic(&Reference::sample(&second))
}

/// Counts of so many trials with these chances.
fn multinomial(trials: f64, chances: &[f64], random: &mut ChaCha8Rng) -> Vec<f64> {
    let (mut left, mut rest) = ((trials.round() as u64).max(1), 1.0f64);
    let mut count = |&chance: &f64| {
        let own = if rest > chance { chance / rest } else { 1.0 };
        let count = Binomial::new(left, own).map_or(0, |law| law.sample(random));
        (left, rest) = (left - count, rest - chance);
        count as f64
    };
    chances.iter().map(&mut count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// SciPy's `chi2_contingency` and `power_divergence`, with `lambda_="log-likelihood"`.
    #[test]
    fn the_p_values_are_those_of_scipy() {
        let (own, seen) = ([30.0, 83.0, 112.0], Reference::sample(&[470.0, 950.0, 1080.0]));
        let exact = Reference::of(&Distribution::Probabilities(vec![0.2, 0.38, 0.42]));
        assert!((Reference::sample(&own).p_value(&seen) - 0.057_368_890_034).abs() < 1e-9);
        assert!((exact.p_value(&seen) - 0.261_033_278_350).abs() < 1e-9);
    }

    #[test]
    fn an_outcome_that_cannot_happen_rules_an_action_out() {
        let never = Reference::of(&Distribution::Probabilities(vec![0.0, 1.0]));
        assert!(never.fits(&Reference::sample(&[0.0, 500.0])));
        assert!(!never.fits(&Reference::sample(&[1.0, 499.0])));
        assert!(Reference::sample(&[0.0, 20.0]).fits(&Reference::sample(&[1.0, 499.0])));
    }

    /// By the χ² law alone, the second and the third would be rejected over 3% of the time.
    #[test]
    fn the_true_action_is_seldom_rejected_however_small_the_counts() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for (chances, own, seen) in [
            (vec![0.13, 0.37, 0.5], 225.0, 2_500.0),
            (vec![0.034, 0.966], f64::INFINITY, 100.0),
            (vec![0.05; 20], 30.0, 30.0),
            (vec![0.01, 0.3, 0.69], 40.0, 5_000.0),
        ] {
            let mut drawn = |trials: f64| match trials.is_finite() {
                true => Reference::sample(&multinomial(trials, &chances, random)),
                false => Reference { shares: chances.clone(), trials },
            };
            let rejected = (0..2_000).filter(|_| !drawn(own).fits(&drawn(seen))).count();
            assert!(rejected <= 34, "{rejected} of 2,000 for {chances:?}");
        }
    }
}
