//! The probabilities that the counts leave plausible.
//!
//! With `m` outcomes, an action's probabilities follow Dirichlet(counts + 1/m), independently of
//! the other actions and of any type that has counts of its own.
//! The prior weighs as much as one trial: Perks, "Some observations on inverse
//! probability including a new indifference rule", Journal of the Institute of Actuaries 73, 1947.

use chacha20::ChaCha8Rng;
use chacha20::rand_core::SeedableRng;
use rand_distr::{Distribution, Gamma};

use super::truth::{Costs, Truth};
use crate::program::{Chances, Instance};
use crate::{Error, Result, Settings};
use papu_model::Matrix;

/// A drawn row is rounded to whole parts of 1, this many for each trial.
const PARTS_PER_TRIAL: f64 = 1e3;
/// The fewest parts. A probability of one such part is still large enough for the kernel to see.
const LEAST_PARTS: f64 = 1e9;
/// The most parts, which a double still counts exactly.
const MOST_PARTS: f64 = 1e15;

/// Each purpose has draws of its own, so that those which judge a contract had no part in choosing
/// it.
#[derive(Clone, Copy)]
pub enum Purpose {
    Choosing,
    Judging,
}

pub struct Posterior<'a> {
    pub instance: &'a Instance<'a>,
    pub confidence: f64,
    pub seed: u64,
    costs: Costs<'a>,
    /// Each matrix of the problem, with the law of each action that has counts in it.
    laws: Vec<(&'a Matrix, Vec<Option<Dirichlet>>)>,
}

/// Independent gamma variates, divided by their sum, follow a Dirichlet law.
struct Dirichlet {
    gammas: Vec<Gamma<f64>>,
    parts: f64,
}

impl Dirichlet {
    fn after(counts: &[f64]) -> Result<Self> {
        let gamma = |count: &f64| Gamma::new(count + 1.0 / counts.len() as f64, 1.0);
        let gammas = counts.iter().map(gamma).collect::<std::result::Result<_, _>>();
        let trials: f64 = counts.iter().sum();
        Ok(Self {
            gammas: gammas
                .map_err(|error| Error::Failure(format!("a count has no law: {error}")))?,
            parts: (PARTS_PER_TRIAL * trials).clamp(LEAST_PARTS, MOST_PARTS),
        })
    }

    /// Writes whole numbers in proportion to the probabilities.
    fn draw(&self, random: &mut ChaCha8Rng, row: &mut [f64]) {
        row.iter_mut().zip(&self.gammas).for_each(|(variate, law)| *variate = law.sample(random));
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|variate| *variate = (*variate / total * self.parts).round());
    }
}

impl<'a> Posterior<'a> {
    /// The posterior, if the settings have a confidence.
    pub fn asked(instance: &'a Instance<'a>, settings: &Settings) -> Result<Option<Self>> {
        settings.confidence.map(|level| Self::new(instance, level, settings.seed)).transpose()
    }

    pub fn new(instance: &'a Instance<'a>, confidence: f64, seed: u64) -> Result<Self> {
        let problem = instance.problem;
        crate::run::check_counts(problem)?;
        let laws = problem.matrices().map(|matrix| {
            let laws = matrix.written().map(|row| row.counts().map(Dirichlet::after).transpose());
            Ok((matrix, laws.collect::<Result<_>>()?))
        });
        let (costs, laws) = (Costs::of(instance), laws.collect::<Result<_>>()?);
        Ok(Self { instance, confidence, seed, costs, laws })
    }

    /// One possible truth. It depends on nothing but the seed, the purpose and the index.
    pub fn draw(&self, purpose: Purpose, index: usize) -> Truth<'_> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(2 * index as u64 + purpose as u64);
        let outcomes = self.instance.problem.outcomes().len();
        let drawn = |(matrix, laws): &(&'a Matrix, Vec<Option<Dirichlet>>)| {
            let mut parts = vec![0.0; laws.len() * outcomes];
            for (law, row) in laws.iter().zip(parts.chunks_exact_mut(outcomes)) {
                law.iter().for_each(|law| law.draw(&mut random, row));
            }
            Chances::replacing(matrix, parts)
        };
        Truth::new(self.instance.under(self.laws.iter().map(drawn).collect()), &self.costs)
    }

    /// About how much work it takes to find a single contract's loss in one truth.
    pub fn work(&self) -> usize {
        self.instance.actions()
            * (self.laws.len() * self.instance.space.dimension() + self.costs.work())
    }
}
