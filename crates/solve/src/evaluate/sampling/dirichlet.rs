//! The law of some probabilities, after counts of trials.
//!
//! With `m` of them, it is Dirichlet(counts + 1/m). The prior weighs as much as one trial: Perks,
//! "Some observations on inverse probability including a new indifference rule", Journal of the
//! Institute of Actuaries 73, 1947.

use chacha20::ChaCha8Rng;
use rand_distr::{Distribution, Gamma};

use crate::{Error, Result};

/// Independent gamma variates, divided by their sum, follow a Dirichlet law.
pub(super) struct Dirichlet {
    gammas: Vec<Gamma<f64>>,
    pub trials: f64,
}

impl Dirichlet {
    pub fn after(counts: &[f64]) -> Result<Self> {
        let gamma = |count: &f64| Gamma::new(count + 1.0 / counts.len() as f64, 1.0);
        let gammas = counts.iter().map(gamma).collect::<std::result::Result<_, _>>();
        let gammas =
            gammas.map_err(|error| Error::Failure(format!("a count has no law: {error}")))?;
        Ok(Self { gammas, trials: counts.iter().sum() })
    }

    pub fn draw(&self, random: &mut ChaCha8Rng, row: &mut [f64]) {
        row.iter_mut().zip(&self.gammas).for_each(|(variate, law)| *variate = law.sample(random));
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|variate| *variate /= total);
    }

    /// The same as a new row.
    pub fn chances(&self, random: &mut ChaCha8Rng) -> Vec<f64> {
        let mut row = vec![0.0; self.gammas.len()];
        self.draw(random, &mut row);
        row
    }
}
