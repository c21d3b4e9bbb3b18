//! A simulation of a pilot, its review and the renewal, against a drawn truth.
//!
//! The truth has costs that are uniform in a box, and probabilities from the counts' posterior. The
//! agent knows it, and answers each offer as it stands.

use std::ops::Range;

use papu::{Contract, CostSet, Problem, Seen, Settings};
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand_distr::{Distribution, Gamma};

use crate::draft::seeded;
use crate::model::Model;
use crate::{Q, float};

/// Sums and counts over the runs.
#[derive(Debug, Default)]
pub struct Tally {
    pub runs: usize,
    /// The true regrets of the contract with no trial, and of the renewal.
    pub first_regret: f64,
    pub renewal_regret: f64,
    /// The same over the whole volume, trial included.
    pub whole_regret: f64,
    /// The runs in which the renewal's true regret was within its bound at face value.
    pub bound_held: usize,
    /// The reviews of an honest agent that said "not as expected": of the trial, and of as many tasks
    /// under the first contract and under the renewal.
    pub false_alarms: [usize; 3],
    /// Under the renewal, the runs in which there was a next cheaper action to switch to.
    pub switches: usize,
    /// Those in which the renewal should not have brought that action.
    pub unexpected_switches: usize,
    /// Those in which the review said "not as expected".
    pub caught: usize,
}

struct Truth {
    model: Model,
    costs: Vec<f64>,
}

impl Truth {
    fn drawn(problem: &Problem, rng: &mut impl RngExt) -> Self {
        let CostSet::Box(set) = problem.costs() else { panic!("the costs must be a box") };
        let costs = set.low.iter().zip(&set.high).map(|(&low, &high)| rng.random_range(low..=high));
        let costs = Vec::from_iter(costs.map(|cost| (cost * 1e6).round() / 1e6));
        let prior = 1.0 / problem.outcomes().len() as f64;
        let action = |action: &papu::Action| {
            let counts = action.distribution.counts().expect("counts");
            let mut part = |count: f64| Gamma::new(count + prior, 1.0).unwrap().sample(rng);
            papu::Action::with_counts(
                &action.name,
                counts.iter().map(|&n| (part(n) * 1e4).round()).collect(),
            )
        };
        let actions = problem.actions().iter().map(action).collect();
        let known = Problem::new(
            problem.outcomes().to_vec(),
            actions,
            CostSet::finite(vec![costs.clone()]),
        );
        Self { model: Model::new(&known.unwrap()), costs }
    }

    /// The agent's action under a single contract, unless it declines.
    fn action(&self, contract: &Contract) -> Option<usize> {
        let Self { model, costs } = self;
        let choices =
            model.choices(&model.amounts(contract.payments().unwrap()), &model.costs(costs));
        model.actions().max_by_key(|&a| &choices[a]).filter(|&a| a < costs.len())
    }

    fn seen(&self, action: Option<usize>, tasks: u64, rng: &mut impl RngExt) -> Seen {
        let Some(row) = action.map(|a| &self.model.rows[a]) else { return Seen::declined() };
        let (law, mut counts) =
            (WeightedIndex::new(row.iter().map(float)).unwrap(), vec![0.0; row.len()]);
        (0..tasks).for_each(|_| counts[law.sample(rng)] += 1.0);
        Seen::counts(counts)
    }

    fn regret(&self, contract: &Contract) -> f64 {
        let regret: Q = self.model.regret(contract, &self.costs);
        float(&(regret * &self.model.unit))
    }

    /// The dearest action that costs less than this one.
    fn next_cheaper(&self, action: usize) -> Option<usize> {
        let cheaper = (0..self.costs.len()).filter(|&a| self.costs[a] < self.costs[action]);
        cheaper.max_by(|&a, &b| self.costs[a].total_cmp(&self.costs[b]))
    }
}

/// Runs a trial of so many tasks against the truth of each seed. The problem must have a volume.
pub fn simulate(problem: &Problem, trials: u64, seeds: Range<u64>) -> papu::Result<Tally> {
    let (settings, mut tally) = (&Settings::default(), Tally::default());
    let pilot = papu::pilot(problem, settings, trials)?;
    let share = trials as f64 / pilot.volume as f64;
    for seed in seeds {
        let rng = &mut seeded(seed);
        let truth = Truth::drawn(problem, rng);
        let seen = truth.seen(truth.action(&pilot.contract), trials, rng);
        let review = papu::review(problem, &pilot.contract, &seen)?;
        let narrowed = problem.clone().with_period(review.period())?;
        let renewal = papu::solve(&narrowed, settings)?;
        let (regret, action) = (truth.regret(&renewal.contract), truth.action(&renewal.contract));
        let usual = truth.seen(truth.action(&pilot.usual), trials, rng);
        let mut later =
            |action| papu::review(&narrowed, &renewal.contract, &truth.seen(action, trials, rng));
        tally.runs += 1;
        tally.first_regret += truth.regret(&pilot.usual);
        tally.renewal_regret += regret;
        tally.whole_regret += share * truth.regret(&pilot.contract) + (1.0 - share) * regret;
        tally.bound_held += usize::from(regret <= renewal.regret.upper);
        tally.false_alarms[0] += usize::from(!review.as_expected);
        tally.false_alarms[1] +=
            usize::from(!papu::review(problem, &pilot.usual, &usual)?.as_expected);
        tally.false_alarms[2] += usize::from(!later(action)?.as_expected);
        if let Some(cheaper) = action.and_then(|action| truth.next_cheaper(action)) {
            let found = later(Some(cheaper))?;
            tally.switches += 1;
            tally.unexpected_switches +=
                usize::from(!found.expected.contains(&problem.actions()[cheaper].name));
            tally.caught += usize::from(!found.as_expected);
        }
    }
    Ok(tally)
}
