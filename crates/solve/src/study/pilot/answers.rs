//! Which of the agent's answers a trial of some size can tell apart.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::{Problem, Result, limits};
use papu_lp::vector::argmax;
use papu_model::history::fit::{LEVEL, Reference};

/// Two answers are told apart if the statistic that one is expected to give against the other is this
/// many times what rejects it. The review then does so about four times in five.
const POWER: f64 = 1.5;

/// The place of a matrix of probabilities, and a choice. Declining is the last.
pub(super) type Answer = (usize, usize);

pub(super) struct Answers {
    /// The row of each action, under each matrix.
    rows: Vec<Vec<Reference>>,
    trials: f64,
    /// The least expected statistic that tells two answers apart.
    needed: f64,
}

impl Answers {
    pub fn new(problem: &Problem, trials: u64) -> Result<Self> {
        let count = problem.matrices().count() * problem.actions().len();
        limits::check(count, limits::PILOT_ANSWERS, "actions, over all the types, for a pilot")?;
        let rows = Vec::from_iter(problem.matrices().map(|matrix| matrix.references()));
        let law = ChiSquared::new(rows[0][0].freedom() as f64);
        let needed = POWER * law.map_or(f64::INFINITY, |law| law.inverse_cdf(1.0 - LEVEL));
        Ok(Self { rows, trials: trials as f64, needed })
    }

    /// The statistic that the trial is expected to give against `other`, if `own` is the answer.
    fn distance(&self, own: Answer, other: Answer) -> f64 {
        match [own, other].map(|(matrix, choice)| self.rows[matrix].get(choice)) {
            [Some(own), Some(other)] => other.statistic(&own.in_trials(self.trials)),
            [None, None] => 0.0,
            _ => f64::INFINITY,
        }
    }

    /// Some answers in groups, such that the trial tells each from all those of the other groups.
    pub fn groups(&self, mut left: Vec<Answer>) -> Vec<Vec<Answer>> {
        let mut groups = Vec::new();
        while !left.is_empty() {
            let (mut group, mut next) = (vec![left.remove(0)], 0);
            while let Some(&own) = group.get(next) {
                let is_alike = |other: &mut Answer| {
                    self.distance(own, *other).min(self.distance(*other, own)) < self.needed
                };
                group.extend(left.extract_if(.., is_alike));
                next += 1;
            }
            group.sort_unstable();
            groups.push(group);
        }
        groups
    }

    /// For each matrix and each choice, the group that it would pass for. One that would pass for
    /// none has the place after the last.
    pub fn passing_for(&self, groups: &[Vec<Answer>]) -> Vec<Vec<usize>> {
        let place = |own: Answer| {
            let distance = |group: &Vec<Answer>| {
                group.iter().map(|&other| self.distance(own, other)).fold(f64::INFINITY, f64::min)
            };
            let nearest = argmax(groups.iter().map(|group| -distance(group)));
            nearest.filter(|&place| distance(&groups[place]) < self.needed).unwrap_or(groups.len())
        };
        let of_matrix = |(matrix, rows): (usize, &Vec<_>)| {
            (0..=rows.len()).map(|a| place((matrix, a))).collect()
        };
        self.rows.iter().enumerate().map(of_matrix).collect()
    }
}
