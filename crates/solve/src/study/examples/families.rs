//! The laws of the random families. A seed stands for one problem in every release, so no number
//! here may change, nor the order of the draws. A new law needs a new name.

use chacha20::ChaCha8Rng;
use rand_distr::{Beta, Distribution, Gamma, StandardNormal, StandardUniform};

use papu_lp::vector::inner;

/// Draws all that does not depend on the cost set, for so many actions and outcomes.
pub type Family = fn(&mut ChaCha8Rng, usize, usize) -> Drawn;

/// Probabilities are whole multiples of one over this.
const PROBABILITY_STEPS: f64 = 10_000.0;
/// Added to each parameter of a Dirichlet law that follows a curve, so that none is 0.
pub const LEAST_CONCENTRATION: f64 = 0.05;
/// The least reward of `scatter`.
const LEAST_REWARD: f64 = 0.001;

pub struct Drawn {
    pub rewards: Vec<f64>,
    pub probabilities: Vec<Vec<f64>>,
    /// The central costs.
    pub costs: Vec<f64>,
    /// Draws the factors by which one scenario multiplies so many costs.
    pub factors: fn(&mut ChaCha8Rng, usize) -> Vec<f64>,
}

/// Effort levels: the first is free, and each further gain costs more than the last.
pub fn ladder(random: &mut ChaCha8Rng, actions: usize, outcomes: usize) -> Drawn {
    let between = uniforms(random, outcomes - 2, 0.0, 1.0).into_iter().map(|r| rounded(r, 4));
    let mut rewards = Vec::from_iter(between.chain([0.0, 1.0]));
    rewards.sort_by(f64::total_cmp);
    let mut row = |effort: f64| {
        let bell = |rank: f64| 4.0 * (-0.5 * ((effort - rank) / 0.28).powi(2)).exp();
        dirichlet(random, evenly(outcomes).map(|rank| bell(rank) + LEAST_CONCENTRATION))
    };
    let mut probabilities = Vec::from_iter(evenly(actions).map(&mut row));
    probabilities.sort_by(|a, b| inner(a, &rewards).total_cmp(&inner(b, &rewards)));
    let gain = |row: &Vec<f64>| inner(row, &rewards) - inner(&probabilities[0], &rewards);
    let most = gain(&probabilities[actions - 1]).max(f64::MIN_POSITIVE);
    let costs = probabilities.iter().map(gain).map(|g| g * (0.15 + 0.45 * g / most)).collect();
    let factors = |random: &mut _, count| uniforms(random, count, 0.6, 1.4);
    Drawn { rewards, probabilities, costs, factors }
}

/// No order and no free action: each costs from 5% to 80% of what it brings.
pub fn scatter(random: &mut ChaCha8Rng, actions: usize, outcomes: usize) -> Drawn {
    let rewards = uniforms(random, outcomes, LEAST_REWARD, 1.0);
    let rewards = Vec::from_iter(rewards.into_iter().map(|reward| rounded(reward, 3)));
    let row = |_| dirichlet(random, (0..outcomes).map(|_| 0.6));
    let probabilities = Vec::from_iter((0..actions).map(row));
    let costs = probabilities.iter().map(|row| 0.425 * inner(row, &rewards)).collect();
    let factors = |random: &mut _, count| uniforms(random, count, 0.05 / 0.425, 0.8 / 0.425);
    Drawn { rewards, probabilities, costs, factors }
}

/// A vendor's methods, whose prices span orders of magnitude and say little of their quality. A
/// scenario is a price level, from a half to four times the list, with 20% of noise for each action.
pub fn catalogue(random: &mut ChaCha8Rng, actions: usize, outcomes: usize) -> Drawn {
    let rewards = evenly(outcomes).map(|rank| rounded(rank.powf(0.737), 2)).collect();
    let quality = Beta::new(2.2, 2.0).expect("the parameters are above 0");
    let method = |_| {
        let success: f64 = quality.sample(random);
        let share = |w| if w == 0 { 1.0 - success } else { success / (outcomes - 1) as f64 };
        let row = dirichlet(random, (0..outcomes).map(|w| 60.0 * share(w)));
        let noise: f64 = StandardNormal.sample(random);
        (row, 0.03 * (3.0 * (success - 0.5) + 1.4 * noise).exp())
    };
    let (probabilities, costs) = (0..actions).map(method).unzip();
    let factors = |random: &mut _, count| {
        let level = 0.5 * 8f64.powf(uniform(random, 0.0, 1.0));
        uniforms(random, count, 0.8 * level, 1.2 * level)
    };
    Drawn { rewards, probabilities, costs, factors }
}

/// A row of a Dirichlet law, with four decimals that sum to exactly 1 as written.
pub fn dirichlet(random: &mut ChaCha8Rng, parameters: impl Iterator<Item = f64>) -> Vec<f64> {
    let variate = |shape: f64| Gamma::new(shape, 1.0).map_or(0.0, |law| law.sample(random));
    let variates = Vec::from_iter(parameters.map(variate));
    let total: f64 = variates.iter().sum();
    let (mut so_far, mut steps) = (0.0, 0.0);
    let share = |variate: f64| {
        so_far += variate;
        let before = std::mem::replace(&mut steps, (so_far / total * PROBABILITY_STEPS).round());
        (steps - before) / PROBABILITY_STEPS
    };
    variates.into_iter().map(share).collect()
}

pub fn uniform(random: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    let share: f64 = StandardUniform.sample(random);
    low + (high - low) * share
}

fn uniforms(random: &mut ChaCha8Rng, count: usize, low: f64, high: f64) -> Vec<f64> {
    (0..count).map(|_| uniform(random, low, high)).collect()
}

/// A number to so many decimals. That also hides the last bits of `exp` and `powf`, in which
/// platforms may differ.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}

/// So many evenly spaced numbers from 0 to 1.
fn evenly(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| index as f64 / (count - 1) as f64)
}
