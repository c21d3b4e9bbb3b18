//! Possible truths about a judge.
//!
//! Each row of counts has a Dirichlet law of its own, and a shared row is drawn once for all the
//! actions. An audit's rate is exact.

use chacha20::ChaCha8Rng;

use super::dirichlet::Dirichlet;
use crate::{Confusion, Problem, Result};
use papu_model::judge::Judging;

pub(super) struct JudgeLaw<'a> {
    judging: &'a Judging,
    /// The law of each row that has counts.
    rows: Vec<Option<Dirichlet>>,
    /// The law of each action whose counts were scaled up from a sample.
    sampled: Vec<Option<SampledLaw>>,
}

/// All the trials showed their verdicts, and some with each verdict showed their outcomes.
struct SampledLaw {
    verdicts: Dirichlet,
    outcomes: Vec<Dirichlet>,
}

/// One possible judge.
pub(super) struct DrawnJudge<'a> {
    judging: &'a Judging,
    rows: Vec<Vec<f64>>,
    /// For an action with a [`SampledLaw`], the chance of each verdict and outcome together.
    joints: Vec<Option<Vec<Vec<f64>>>>,
}

impl<'a> JudgeLaw<'a> {
    pub fn new(problem: &Problem, judging: &'a Judging) -> Result<Self> {
        let rows = judging.rows().map(|row| row.0.counts().map(Dirichlet::after).transpose());
        let own = problem.actions().iter().map(|action| judging.judge.own.get(&action.name));
        let sampled = own.map(|own| own.and_then(SampledLaw::of).transpose());
        Ok(Self {
            judging,
            rows: rows.collect::<Result<_>>()?,
            sampled: sampled.collect::<Result<_>>()?,
        })
    }

    /// The trials behind each of its laws.
    pub fn trials(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flatten().map(|law| law.trials)
    }

    pub fn draw(&self, random: &mut ChaCha8Rng) -> DrawnJudge<'a> {
        let laws = self.rows.iter().zip(self.judging.rows());
        let rows =
            laws.map(|(law, row)| law.as_ref().map_or(row.1.into(), |law| law.chances(random)));
        let rows = rows.collect();
        let joints = self.sampled.iter().map(|law| Some(law.as_ref()?.draw(random))).collect();
        DrawnJudge { judging: self.judging, rows, joints }
    }
}

impl SampledLaw {
    fn of(own: &Confusion) -> Option<Result<Self>> {
        let checked = own.checked.as_ref()?;
        let sums = Vec::from_iter((0..checked.len()).map(|v| own.column_sum(v)));
        let outcomes = (0..checked.len()).map(|v| {
            let share = checked[v] / sums[v].max(1.0);
            Dirichlet::after(&Vec::from_iter(own.rows.iter().map(|row| row[v] * share)))
        });
        let outcomes: Result<_> = outcomes.collect();
        Some(
            outcomes.and_then(|outcomes| Ok(Self { verdicts: Dirichlet::after(&sums)?, outcomes })),
        )
    }

    fn draw(&self, random: &mut ChaCha8Rng) -> Vec<Vec<f64>> {
        let each = self.verdicts.chances(random).into_iter().zip(&self.outcomes);
        each.map(|(verdict, law)| law.chances(random).iter().map(|own| own * verdict).collect())
            .collect()
    }
}

impl DrawnJudge<'_> {
    /// An action's row of the plain problem, given the chances of its true outcomes. If those are
    /// from the action's `own` counts, and so from its sample, they were drawn with the judge.
    pub fn row(&self, action: usize, truth: &[f64], is_own: bool) -> Vec<f64> {
        let (cases, places) = (&self.judging.cases, &self.judging.places[action]);
        let Some(joint) = &self.joints[action] else {
            return cases.row(|t, v| truth[t] * self.rows[places[t]][v]);
        };
        cases.row(|t, v| match joint.iter().map(|verdict| verdict[t]).sum::<f64>() {
            _ if is_own => joint[v][t],
            0.0 => truth[t] * self.rows[places[t]][v],
            outcome => truth[t] * joint[v][t] / outcome,
        })
    }
}
