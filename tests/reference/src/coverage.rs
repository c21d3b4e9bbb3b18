//! How often a figure holds for the truth, when the counts are drawn from known probabilities.

use std::ops::Range;

use papu::Settings;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

use crate::draft::{Draft, Shape, seeded};

/// In how many of the runs each figure was at least the true regret of its own contract.
#[derive(Debug, Default)]
pub struct Held {
    pub with_confidence: usize,
    pub at_face_value: usize,
}

/// For each seed, draws this many trials of each action of the `truth`, and solves on the box of
/// its costs both at 95% confidence and at face value.
pub fn count(truth: &Draft, trials: usize, seeds: Range<u64>) -> Held {
    let (world, mut held) = (truth.problem(Shape::Box), Held::default());
    for seed in seeds {
        let (rng, mut sample) = (&mut seeded(seed), truth.clone());
        for row in &mut sample.rows {
            let law = WeightedIndex::new(&*row).unwrap();
            row.fill(0.0);
            (0..trials).for_each(|_| row[law.sample(rng)] += 1.0);
        }
        let holds = |settings: Settings| {
            let found = papu::solve(&sample.problem(Shape::Box), &settings).unwrap();
            let claim = found.sampling.map_or(found.regret.upper, |figure| figure.value);
            usize::from(papu::evaluate(&world, &found.contract).unwrap().regret.upper <= claim)
        };
        held.with_confidence += holds(Settings::default().with_confidence(0.95).with_seed(seed));
        held.at_face_value += holds(Settings::default());
    }
    held
}
