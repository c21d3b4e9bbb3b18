//! A quick estimate of each trial's worst case, on sampled costs.
//!
//! An offer splits the samples by the answer that it brings. Each part gets the contract, of those
//! known, that does best there. No figure of the result comes from here.

use chacha20::ChaCha8Rng;
use chacha20::rand_core::SeedableRng;
use rand_distr::{Distribution, StandardUniform};

use super::answers::{Answer, Answers};
use crate::Witness;
use crate::evaluate::{ConvexSet, PreparedSet, Scenarios, Support};
use crate::program::Instance;
use crate::run::{Clock, map_each};
use papu_model::tolerance::USER_TIE;

/// The costs that are sampled at first.
const SAMPLES: usize = 900;
/// The most scenarios that are taken over from one witness.
const FROM_WITNESS: usize = 40;

/// An offer, with what it brings at each sample.
struct Row {
    payments: Vec<f64>,
    answers: Vec<Answer>,
    /// They are scaled.
    regrets: Vec<f64>,
}

pub(super) struct Screen<'a> {
    instance: &'a Instance<'a>,
    samples: Vec<Scenarios<'a>>,
    /// The trial offers, and then the renewals that have been found.
    rows: Vec<Row>,
}

impl<'a> Screen<'a> {
    pub fn new(instance: &'a Instance<'a>, set: &PreparedSet<'a>, clock: &Clock) -> Self {
        let samples = match set {
            PreparedSet::Finite(all) => {
                all.subset(&Vec::from_iter((0..all.len()).step_by(all.len().div_ceil(SAMPLES))))
            }
            PreparedSet::Convex(set) => {
                Scenarios::new(instance, sampled(instance, set, clock), clock)
            }
        };
        Self { instance, samples: vec![samples], rows: Vec::new() }
    }

    pub fn add_offers(&mut self, offers: Vec<Vec<f64>>) {
        let row = |payments| {
            let mut row = Row { payments, answers: Vec::new(), regrets: Vec::new() };
            self.samples.iter().for_each(|samples| row.extend(samples));
            row
        };
        let rows = map_each(offers, true, row);
        self.rows.extend(rows);
    }

    /// Adds costs that forced a bound, which random ones seldom come near.
    pub fn add_witness(&mut self, witness: &Witness, clock: &Clock) {
        let count = witness.scenarios.len();
        let places = (0..count).step_by(count.div_ceil(FROM_WITNESS).max(1));
        let samples = Scenarios::of_witness(self.instance, witness, places, clock);
        map_each(self.rows.iter_mut().collect(), true, |row| row.extend(&samples));
        self.samples.push(samples);
    }

    pub fn payments(&self, offer: usize) -> &[f64] {
        &self.rows[offer].payments
    }

    /// The estimated regret over the whole volume in the user's units, if an offer is the trial for a
    /// `share` of it.
    pub fn estimate(&self, offer: usize, answers: &Answers, share: f64) -> f64 {
        let trial = &self.rows[offer];
        let mut seen = trial.answers.clone();
        seen.sort_unstable();
        seen.dedup();
        let mut worst = 0.0;
        for group in answers.groups(seen) {
            let places = (0..trial.answers.len()).filter(|&k| group.contains(&trial.answers[k]));
            // The samples that were found last tend to be the worst, so they come first.
            let (mut places, mut best) = (Vec::from_iter(places.rev()), f64::INFINITY);
            for renewal in self.rows.iter().rev() {
                let regret =
                    |k: usize| share * trial.regrets[k] + (1.0 - share) * renewal.regrets[k];
                match places.iter().position(|&k| regret(k) >= best) {
                    Some(place) => places.swap(0, place),
                    None => best = places.iter().map(|&k| regret(k)).fold(0.0, f64::max),
                }
                if best <= worst {
                    break;
                }
            }
            worst = best.max(worst);
        }
        worst * self.instance.unit
    }
}

impl Row {
    fn extend(&mut self, samples: &Scenarios) {
        let (instance, pays) = (samples.instance, samples.instance.expected(&self.payments));
        for k in 0..samples.len() {
            let agent = samples.agent(k);
            let (action, payoffs) = agent.respond(agent.own(&pays), instance.narrowed(USER_TIE));
            self.answers.push((agent.technology.index, action));
            self.regrets.push(samples.optima[k].low - payoffs.profit);
        }
    }
}

/// Costs in a convex set, in the user's units. Some favour one action as much as they can. The others
/// are on the way between two random points of its edge, and mostly near one.
fn sampled(instance: &Instance, set: &ConvexSet, clock: &Clock) -> Vec<Vec<f64>> {
    let (mut random, actions) = (ChaCha8Rng::seed_from_u64(0), instance.decline());
    let mut uniform = || -> f64 { StandardUniform.sample(&mut random) };
    let mut all = vec![set.region.center.clone()];
    for part in set.parts().iter().take(SAMPLES) {
        let (mut support, mut last) = (Support::new(part, clock), part.center());
        for turn in (0..SAMPLES.div_ceil(set.parts().len())).take_while(|_| !clock.expired()) {
            let (favoured, lean) = (turn % (2 * actions), uniform());
            let slope = |a: usize| match turn < 2 * actions && turn % 2 == 0 {
                true => {
                    if a == favoured / 2 {
                        actions as f64
                    } else {
                        -1.0
                    }
                }
                false => uniform() - lean.sqrt(),
            };
            let Some(edge) = support.least(&Vec::from_iter((0..actions).map(slope))) else {
                continue;
            };
            let way = if turn < 2 * actions { 0.0 } else { uniform().powi(2) };
            last = edge.iter().zip(&last).map(|(edge, last)| edge + way * (last - edge)).collect();
            all.push(part.written_costs(&last));
        }
    }
    all
}
