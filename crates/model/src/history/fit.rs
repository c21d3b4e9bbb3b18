//! Whether counts of outcomes fit an action: the likelihood-ratio test, or G-test.
//!
//! Against probabilities it tests the goodness of fit, and against counts the homogeneity of two
//! samples. The statistic follows a χ² law unless some count is expected to be small. Its law is
//! then simulated, for no longer than the answer takes: Besag and Clifford, "Sequential Monte Carlo
//! p-values", Biometrika 78, 1991.
//!
//! Counts of cases are tested in stages, whose statistics add up: the verdicts, and then the
//! outcomes that the audits of each verdict found. So it does not matter how many tasks were really
//! audited.

use std::sync::Arc;

use chacha20::ChaCha8Rng;
use chacha20::rand_core::SeedableRng;
use rand_distr::{Binomial, Distribution as _};
use statrs::function::gamma::checked_gamma_ur;

use crate::Distribution;
use crate::judge::Judging;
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
    /// The judge, if the shares are of its cases.
    judging: Option<Arc<Judging>>,
}

/// What one stage should give, and what it gave.
struct Stage(Reference, Reference);

impl Reference {
    /// An action's row, as it was written.
    pub fn of(row: &Distribution) -> Self {
        let sample = Self::sample(row.values());
        if row.counts().is_some() { sample } else { Self { trials: f64::INFINITY, ..sample } }
    }

    /// Counts, which must not all be 0.
    pub fn sample(counts: &[f64]) -> Self {
        let trials: f64 = counts.iter().sum();
        Self { shares: counts.iter().map(|count| count / trials).collect(), trials, judging: None }
    }

    /// The chances of a judge's cases.
    pub(crate) fn of_cases(shares: Vec<f64>, trials: f64, judging: Arc<Judging>) -> Self {
        Self { shares, trials, judging: Some(judging) }
    }

    /// The same shares, from so many trials.
    #[must_use]
    pub fn in_trials(&self, trials: f64) -> Self {
        Self { trials, ..self.clone() }
    }

    /// The most degrees of freedom that the statistic has.
    pub fn freedom(&self) -> usize {
        let cases = self.judging.as_ref().map(|judging| &judging.cases);
        let rates = cases.iter().flat_map(|cases| &cases.rates);
        self.shares.len() - 1 - rates.filter(|&&rate| 0.0 < rate && rate < 1.0).count()
    }

    /// The outcomes of doing this in a `share` of the tasks, and `other` in the rest. Its trials are
    /// as many as would give that mix its sampling error.
    pub fn mixed(&self, share: f64, other: &Self) -> Self {
        let mix = |(own, other): (&f64, &f64)| share * own + (1.0 - share) * other;
        Self {
            shares: self.shares.iter().zip(&other.shares).map(mix).collect(),
            trials: 1.0 / (share.powi(2) / self.trials + (1.0 - share).powi(2) / other.trials),
            judging: self.judging.clone(),
        }
    }

    /// The stages of the test against a sample. An audit that it cannot have has none, since the
    /// verdicts already rule that out.
    fn stages(&self, seen: &Self) -> Vec<Stage> {
        let Some(cases) = self.judging.as_ref().map(|judging| &judging.cases) else {
            return vec![Stage(self.clone(), seen.clone())];
        };
        let of_verdict = |sample: &Self, verdict: usize| {
            let each = cases.occurring.iter().zip(sample.shares.clone());
            each.filter(move |pair| pair.0.verdict == verdict)
        };
        let verdicts = |sample: &Self| {
            let share = |verdict| of_verdict(sample, verdict).map(|pair| pair.1).sum();
            let shares = (0..cases.rates.len()).map(share).collect();
            Self { shares, trials: sample.trials, judging: None }
        };
        let found = |sample: &Self, verdict: usize| {
            let audited = of_verdict(sample, verdict).filter(|pair| pair.0.found.is_some());
            Some(Self::sample(&Vec::from_iter(audited.map(|pair| pair.1))))
                .filter(|one| one.trials > 0.0)
        };
        let first = Stage(verdicts(self), verdicts(seen));
        // Every trial behind the reference shows its outcome, and only the audited ones of the
        // sample do.
        let audits = (0..cases.rates.len()).filter_map(|v| {
            let (own, sample) = (found(self, v)?, found(seen, v)?);
            let trials = [self.trials * first.0.shares[v], seen.trials * sample.trials];
            Some(Stage(own.in_trials(trials[0]), sample.in_trials(trials[1])))
        });
        Vec::from_iter(audits).into_iter().chain([first]).collect()
    }

    /// The statistic G.
    pub fn statistic(&self, seen: &Self) -> f64 {
        match self.judging {
            Some(_) => total_statistic(&self.stages(seen)),
            None => statistic(self, seen),
        }
    }

    /// The p-value by the χ² law alone.
    pub fn p_value(&self, seen: &Self) -> f64 {
        let stages = &self.stages(seen);
        tail(stages, total_statistic(stages))
    }

    /// Whether the test finds no difference between a sample and this.
    pub fn fits(&self, seen: &Self) -> bool {
        let stages = &self.stages(seen);
        let statistic = total_statistic(stages);
        let chance = tail(stages, statistic);
        if stages.iter().all(Stage::is_ample) {
            return chance >= LEVEL;
        }
        chance >= PLAINLY_FITS
            || (tail(stages, statistic / MOST_INFLATION) >= LEVEL
                && is_often_reached(stages, statistic))
    }
}

impl Stage {
    fn is_ample(&self) -> bool {
        let fewer = self.0.trials.min(self.1.trials);
        pooled(&self.0, &self.1).all(|chance| chance == 0.0 || chance * fewer >= AMPLE)
    }

    /// The statistic of samples that do have the same chances.
    fn simulated(&self, random: &mut ChaCha8Rng) -> f64 {
        let (Self(own, seen), chances) = (self, Vec::from_iter(pooled(&self.0, &self.1)));
        match own.trials.is_finite() {
            true => split_statistic(&chances, [own.trials, seen.trials], random),
            false => {
                statistic(own, &Reference::sample(&multinomial(seen.trials, &chances, random)))
            }
        }
    }
}

/// The chances of the outcomes, if both samples have the same.
fn pooled(own: &Reference, seen: &Reference) -> impl Iterator<Item = f64> {
    let weight = seen.trials / (seen.trials + own.trials);
    own.shares.iter().zip(&seen.shares).map(move |(own, seen)| own + weight * (seen - own))
}

fn total_statistic(stages: &[Stage]) -> f64 {
    stages.iter().map(|stage| statistic(&stage.0, &stage.1)).sum()
}

/// The statistic of one stage.
fn statistic(own: &Reference, seen: &Reference) -> f64 {
    let of = |sample: &Reference| {
        let terms = sample.shares.iter().zip(pooled(own, seen));
        sample.trials * terms.map(|(&share, chance)| deviance(share, chance)).sum::<f64>()
    };
    of(seen) + if own.trials.is_finite() { of(own) } else { 0.0 }
}

/// The chance of a statistic this large, by the χ² law.
fn tail(stages: &[Stage], statistic: f64) -> f64 {
    let freedom = |one: &Stage| pooled(&one.0, &one.1).filter(|&p| p > 0.0).count() as f64 - 1.0;
    let freedom: f64 = stages.iter().map(freedom).sum();
    match statistic {
        f64::INFINITY => 0.0,
        _ => checked_gamma_ur(freedom / 2.0, statistic / 2.0).unwrap_or(1.0),
    }
}

/// Whether samples that do have the same chances reach a statistic at least as often as the level.
fn is_often_reached(stages: &[Stage], statistic: f64) -> bool {
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    // A stage in which one sample got no trial has no statistic.
    let mut simulated = || stages.iter().map(|one| one.simulated(random).max(0.0)).sum::<f64>();
    let enough = (LEVEL * SIMULATIONS as f64) as usize;
    let reached = (0..SIMULATIONS).filter(|_| simulated() >= statistic * (1.0 - DECIMAL_NOISE));
    reached.take(enough).count() == enough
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
                false => Reference::sample(&chances).in_trials(trials),
            };
            let rejected = (0..2_000).filter(|_| !drawn(own).fits(&drawn(seen))).count();
            assert!(rejected <= 34, "{rejected} of 2,000 for {chances:?}");
        }
    }
}
