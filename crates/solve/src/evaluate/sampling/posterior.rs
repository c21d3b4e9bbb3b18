//! The probabilities that the counts leave plausible.
//!
//! An action's counts give its probabilities a [`Dirichlet`] law, independently of the other
//! actions and of any type that has counts of its own. A [judge](super::judge) is drawn once for
//! them all.

use chacha20::ChaCha8Rng;
use chacha20::rand_core::SeedableRng;

use super::dirichlet::Dirichlet;
use super::judge::{DrawnJudge, JudgeLaw};
use super::truth::{Costs, Truth};
use crate::program::{Chances, Instance};
use crate::{Result, Settings};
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
    /// With a judge, those laws are of the true outcomes, and this is the law of the verdicts.
    judge: Option<JudgeLaw<'a>>,
    /// The most trials behind any of them.
    most_trials: f64,
}

/// Rounds probabilities to whole numbers in proportion to them, finely enough for so many trials.
fn in_parts(row: &mut [f64], trials: f64) {
    let parts = (PARTS_PER_TRIAL * trials).clamp(LEAST_PARTS, MOST_PARTS);
    row.iter_mut().for_each(|chance| *chance = (*chance * parts).round());
}

/// The matrix of the true outcomes.
fn truth_of(matrix: &Matrix) -> &Matrix {
    matrix.factors().map_or(matrix, |factors| &factors.truth)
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
            let laws = truth_of(matrix)
                .written()
                .map(|row| row.counts().map(Dirichlet::after).transpose());
            Ok((matrix, laws.collect::<Result<_>>()?))
        });
        let (costs, laws) = (Costs::of(instance), laws.collect::<Result<Vec<(_, Vec<_>)>>>()?);
        let judge = problem.matrix().factors().map(|own| JudgeLaw::new(problem, &own.judging));
        let judge = judge.transpose()?;
        let trials = laws.iter().flat_map(|one| &one.1).flatten().map(|law: &Dirichlet| law.trials);
        let most_trials = trials.chain(judge.iter().flat_map(JudgeLaw::trials)).fold(0.0, f64::max);
        Ok(Self { instance, confidence, seed, costs, laws, judge, most_trials })
    }

    /// One possible truth. It depends on nothing but the seed, the purpose and the index.
    pub fn draw(&self, purpose: Purpose, index: usize) -> Truth<'_> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(2 * index as u64 + purpose as u64);
        let outcomes = self.instance.problem.outcomes().len();
        let judge = self.judge.as_ref().map(|law| law.draw(&mut random));
        let drawn = |(matrix, laws): &(&'a Matrix, Vec<Option<Dirichlet>>)| {
            if let Some(judge) = &judge {
                return Chances::replacing(matrix, self.judged(matrix, laws, judge, &mut random));
            }
            let mut parts = vec![0.0; laws.len() * outcomes];
            for (law, row) in laws.iter().zip(parts.chunks_exact_mut(outcomes)) {
                if let Some(law) = law {
                    law.draw(&mut random, row);
                    in_parts(row, law.trials);
                }
            }
            Chances::replacing(matrix, parts)
        };
        Truth::new(self.instance.under(self.laws.iter().map(drawn).collect()), &self.costs)
    }

    /// The rows of a plain matrix under a drawn judge, one after another, in parts. Every row has
    /// as many, so that actions which are exactly alike stay so.
    fn judged(
        &self,
        matrix: &Matrix,
        laws: &[Option<Dirichlet>],
        judge: &DrawnJudge,
        random: &mut ChaCha8Rng,
    ) -> Vec<f64> {
        let is_own = std::ptr::eq(matrix, self.instance.problem.matrix());
        let rows = laws.iter().zip(truth_of(matrix).probabilities()).enumerate();
        let mut parts = Vec::from_iter(rows.flat_map(|(action, (law, exact))| {
            judge.row(action, &law.as_ref().map_or(exact.into(), |law| law.chances(random)), is_own)
        }));
        in_parts(&mut parts, self.most_trials);
        parts
    }

    /// About how much work it takes to find a single contract's loss in one truth.
    pub fn work(&self) -> usize {
        self.instance.actions()
            * (self.laws.len() * self.instance.space.dimension() + self.costs.work())
    }
}
