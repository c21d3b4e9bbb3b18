//! The choice of scenarios for the lower bound on a continuous set.
//!
//! The costs that a menu violates are a poor choice, since a menu for a list does badly nearly
//! everywhere else. What raises the bound is a chain of scenarios, each close enough to envy the
//! next. So a population of them evolves. Those that force the bound survive, and breed with the
//! rivals that hold their items back. Any list of costs in the set gives a true bound.
//!
//! Beyer and Schwefel, "Evolution strategies: a comprehensive introduction", Natural Computing 1,
//! 2002.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use rand_distr::{Distribution, StandardNormal, StandardUniform};

use super::benders::Benders;
use crate::Class::{Randomized, RandomizedMenu};
use crate::evaluate::{PreparedSet, Scenarios};
use crate::run::Clock;
use crate::solve::incumbents::Bound;
use crate::solve::session::Session;
use crate::solve::task::Task;
use papu_model::costs::region::Region;
use papu_model::tolerance::SEARCH_TIE;

/// The size of the first generation, what each multiplies it by, and the most.
const FIRST_SIZE: f64 = 40.0;
const GROWTH: f64 = 1.04;
const LARGEST_SIZE: f64 = 1_000.0;
/// The share of a generation that may survive.
const SURVIVING_SHARE: f64 = 0.6;
/// The share of the first generation that comes from the other searches.
const NEWCOMERS_SHARE: f64 = 0.8;
/// A generation is solved to this share of the gap.
const GAP_SHARE: f64 = 0.02;
/// A population ends after this many generations in a row that each gain less than this share of
/// the gap.
const MOST_STALLS: usize = 8;
const STALL_SHARE: f64 = 0.002;
/// The size of a mutation of every cost, and of one, as multiples of the parents' distance.
const ALL_MUTATION: f64 = 0.25;
const ONE_MUTATION: f64 = 1.0;

/// How a child's costs come from those of a parent and its rival.
#[derive(Clone, Copy)]
enum Child {
    /// Halfway between the two.
    Between,
    /// On their line, past the parent.
    Beyond,
    /// Each cost from one or the other.
    Crossed,
    AllMutated,
    OneMutated,
}

impl Child {
    const ALL: [Self; 5] =
        [Self::Between, Self::Beyond, Self::Crossed, Self::AllMutated, Self::OneMutated];
}

/// A scenario that forces the bound.
struct Parent {
    costs: Vec<f64>,
    fitness: f64,
    /// The costs of its rivals, with their weights.
    rivals: Vec<(Vec<f64>, f64)>,
}

/// One population.
pub(in crate::solve) struct Evolution {
    parents: Vec<Parent>,
    size: f64,
    /// The best scaled bound of any generation.
    pub lower: f64,
    stalls: usize,
    random: ChaCha8Rng,
}

impl Evolution {
    pub fn new(seed: u64) -> Self {
        Self {
            parents: Vec::new(),
            size: FIRST_SIZE,
            lower: f64::NEG_INFINITY,
            stalls: 0,
            random: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Raises the session's bound by some more generations.
    pub fn run(&mut self, session: &mut Session, generations: usize, clock: &Clock) {
        let (instance, wanted) = (session.instance, RandomizedMenu.into());
        let PreparedSet::Convex(set) = &session.set else { return };
        let region = set.region.clone();
        if region.segment().is_some() || session.stepped.is_some() {
            return;
        }
        for _ in 0..generations {
            if session.is_closed(wanted) || clock.expired() || self.stalls > MOST_STALLS {
                break;
            }
            if self.parents.is_empty() {
                self.admit(session);
            }
            let scenarios = &Scenarios::new(instance, self.population(&region), clock);
            let gap = session.gap(wanted).at(session.incumbents.upper(wanted)) / instance.loss_unit;
            let task = Task::new(&instance.space, scenarios, clock, &session.progress);
            let task = Task { gap: (GAP_SHARE * gap).max(SEARCH_TIE), ..task };
            let (proof, rivals) = Benders::bound(&task);
            self.stalls =
                if proof.lower > self.lower + STALL_SHARE * gap { 0 } else { self.stalls + 1 };
            self.lower = proof.lower.max(self.lower);
            session.incumbents.record(wanted, proof.clone(), scenarios);
            if clock.expired() {
                break;
            }
            let parent = |(&k, weight): (&usize, &f64)| Parent {
                costs: scenarios.written[k].clone(),
                fitness: weight.max(0.0).sqrt(),
                rivals: rivals[k].iter().map(|&(i, w)| (scenarios.written[i].clone(), w)).collect(),
            };
            let weights = proof.weights.iter().flatten();
            self.parents = proof.scenarios.iter().zip(weights).map(parent).collect();
            self.parents.sort_by(|one, other| other.fitness.total_cmp(&one.fitness));
            self.size = (GROWTH * self.size).min(LARGEST_SIZE);
            self.parents.truncate((SURVIVING_SHARE * self.size) as usize);
        }
    }

    /// The first parents: the heaviest of the costs that force one lottery's bound, and then those
    /// that were generated last.
    fn admit(&mut self, session: &Session) {
        let count = (NEWCOMERS_SHARE * self.size) as usize;
        let parent =
            |costs: &Vec<f64>| Parent { costs: costs.clone(), fitness: 1.0, rivals: Vec::new() };
        if let Some(Bound { witness, .. }) = session.incumbents.bound(Randomized.into()) {
            let weight = |k: usize| witness.weights.as_ref().map_or(0.0, |weights| weights[k]);
            let mut order = Vec::from_iter(0..witness.scenarios.len());
            order.sort_by(|&k, &l| weight(l).total_cmp(&weight(k)));
            self.parents.extend(order.iter().take(count).map(|&k| parent(&witness.scenarios[k])));
        }
        let room = count.saturating_sub(self.parents.len());
        self.parents.extend(session.generated.written.iter().rev().take(room).map(parent));
    }

    /// The parents and their children.
    fn population(&mut self, region: &Region) -> Vec<Vec<f64>> {
        let mut all = Vec::from_iter(self.parents.iter().map(|parent| parent.costs.clone()));
        while all.len() < self.size as usize {
            all.push(self.child(region));
        }
        all.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
        all.dedup();
        all
    }

    fn uniform(&mut self) -> f64 {
        StandardUniform.sample(&mut self.random)
    }

    /// A place in a list, with chances in proportion to the weights.
    fn pick(&mut self, weights: Vec<f64>) -> usize {
        let mut left = self.uniform() * weights.iter().sum::<f64>();
        let passes = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(passes).unwrap_or(0)
    }

    /// Costs in the set, near a parent and one of its rivals.
    fn child(&mut self, region: &Region) -> Vec<f64> {
        let fitnesses = Vec::from_iter(self.parents.iter().map(|parent| parent.fitness));
        let [first, second] = [(); 2].map(|()| self.pick(fitnesses.clone()));
        let own = self.parents[first].costs.clone();
        let reach = |(costs, weight): &(Vec<f64>, f64)| weight * distance(&own, costs);
        let rival = self.pick(self.parents[first].rivals.iter().map(reach).collect());
        let rival = self.parents[first].rivals.get(rival).map(|rival| &rival.0);
        let other = rival.unwrap_or(&self.parents[second].costs).clone();
        // Only the points between the parents are sure to meet a polytope's constraints.
        let kinds = if region.constraints.is_empty() { &Child::ALL[..] } else { &[Child::Between] };
        let kind = kinds[self.pick(vec![1.0; kinds.len()])];
        let spread = distance(&own, &other);
        let moved = self.pick(region.ranges.iter().map(|(l, h)| f64::from(l < h)).collect());
        let mut cost = |(a, (&own, &other)): (usize, (&f64, &f64))| {
            let normal: f64 = StandardNormal.sample(&mut self.random);
            match kind {
                Child::Between => 0.5 * (own + other),
                Child::Beyond => own + 0.5 * (own - other),
                Child::Crossed if normal > 0.0 => other,
                Child::AllMutated => own + ALL_MUTATION * spread * normal,
                Child::OneMutated if a == moved => own + ONE_MUTATION * spread * normal,
                _ => own,
            }
        };
        region.point(&Vec::from_iter(own.iter().zip(&other).enumerate().map(&mut cost)))
    }
}

fn distance(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}
