//! Menus of lotteries on a set that is a line segment.
//!
//! The segment is cut into intervals. Their ends are a list of scenarios, which gives the lower
//! bound. A menu with one item for each interval is good on all of it, which gives the upper bound.
//! The two differ in proportion to the intervals' lengths, so each round predicts how many the gap
//! needs, and makes them short where the duals are large.
//!
//! That placement is equidistribution: de Boor, "Good approximation by splines with variable
//! knots", in Spline Functions and Approximation Theory, 1973.

use super::benders::{Benders, IntervalMenu};
use crate::Class::RandomizedMenu;
use crate::evaluate::{PreparedSet, Scenarios};
use crate::run::Clock;
use crate::solve::polish::Polisher;
use crate::solve::session::Session;
use crate::solve::task::Task;
use papu_model::costs::region::Region;
use papu_model::tolerance::SEARCH_TIE;

/// The numbers of intervals in the first round, and at the most.
const FIRST_INTERVALS: usize = 8;
const MOST_INTERVALS: usize = 1_000;
/// A round multiplies their number by a factor between these.
const LEAST_GROWTH: f64 = 1.2;
const MOST_GROWTH: f64 = 3.0;
/// Shares of the gap: what the intervals' lengths are meant to cost, how closely each program is
/// solved, and what polishing may cost.
const LENGTHS_SHARE: f64 = 0.85;
const PROGRAM_SHARE: f64 = 0.05;
const POLISH_SHARE: f64 = 0.05;
/// The weight that is spread evenly, beside duals that sum to 1. An interval that adds nothing to
/// the loss now may do so once the others are shorter.
const EVEN_WEIGHT: f64 = 0.1;

impl Session<'_> {
    /// The set, if it is a segment.
    pub(in crate::solve) fn segment(&self) -> Option<&Region> {
        let PreparedSet::Convex(set) = &self.set else { return None };
        set.region.segment().map(|_| &set.region)
    }

    /// Narrows the gap of the menus of lotteries, if the set is a segment.
    pub(in crate::solve) fn search_intervals(&mut self, clock: &Clock) {
        let (wanted, unit) = (RandomizedMenu.into(), self.instance.loss_unit);
        let Some(region) = self.segment().filter(|_| self.stepped.is_none()).cloned() else {
            return;
        };
        let mut ends = equidistributed(&[0.0, 1.0], &[1.0], FIRST_INTERVALS);
        while !self.is_closed(wanted) && !clock.expired() {
            let gap = self.gap(wanted).at(self.incumbents.upper(wanted)) / unit;
            let Some(menu) = self.solve_intervals(&region, &ends, gap, clock) else { break };
            let width = menu.loss - self.incumbents.lower(wanted) / unit;
            // A menu that is well within the gap has been spoilt by polishing, as it may be under
            // a cap. Shorter intervals would not help.
            if menu.weights.len() == MOST_INTERVALS || width < 0.5 * LENGTHS_SHARE * gap {
                break;
            }
            let growth = growth(width / (LENGTHS_SHARE * gap));
            let count = (growth * menu.weights.len() as f64).ceil() as usize;
            ends = equidistributed(&ends, &menu.weights, count.min(MOST_INTERVALS));
        }
        self.out_of_time.extend(clock.expired().then_some(wanted));
    }

    /// Records the bound of these ends, and keeps the menu of the intervals between them.
    fn solve_intervals(
        &mut self,
        region: &Region,
        ends: &[f64],
        gap: f64,
        clock: &Clock,
    ) -> Option<IntervalMenu> {
        let (instance, wanted) = (self.instance, RandomizedMenu.into());
        let costs = Vec::from_iter(ends.iter().map(|&share| region.along(share)));
        let scenarios = &Scenarios::new(instance, costs, clock);
        let task = Task::new(&instance.space, scenarios, clock, &self.progress);
        let lower = self.incumbents.lower(wanted) / instance.loss_unit;
        let task = Task { gap: (PROGRAM_SHARE * gap).max(SEARCH_TIE), lower, ..task };
        let proof = Benders::bound(&task).0;
        let task = Task { lower: proof.lower.max(lower), ..task };
        self.incumbents.record(wanted, proof, scenarios);
        (!self.is_closed(wanted)).then_some(())?;

        let menu = Benders::on_intervals(&task)?;
        if menu.loss * instance.loss_unit < self.incumbents.upper(wanted)
            && menu.contract.check_size(instance.problem).is_ok()
        {
            let late = clock.with_grace();
            let polisher = Polisher::new(&instance.space, scenarios, &late);
            let room = (POLISH_SHARE * gap).max(SEARCH_TIE);
            let contract = polisher.polish_between(menu.contract.clone(), menu.loss, room);
            self.keep(self.certify(contract, None, &late.with_grace()));
        }
        Some(menu)
    }
}

/// The factor for the next round, if the number of intervals must grow by `needed` in all. The
/// last round costs the most, so the rounds before it share the growth evenly.
fn growth(needed: f64) -> f64 {
    let rounds = (needed.ln() / MOST_GROWTH.ln()).ceil().max(1.0);
    needed.powf(1.0 / rounds).clamp(LEAST_GROWTH, MOST_GROWTH)
}

/// The ends of `count` new intervals. An old one costs its weight times its length, and the sum is
/// least if each is cut into a number of pieces in proportion to the root of that.
fn equidistributed(ends: &[f64], weights: &[f64], count: usize) -> Vec<f64> {
    let lengths = Vec::from_iter(ends.windows(2).map(|pair| pair[1] - pair[0]));
    let root =
        |(length, weight): (&f64, &f64)| (length * (weight.max(0.0) + EVEN_WEIGHT * length)).sqrt();
    let roots = Vec::from_iter(lengths.iter().zip(weights).map(root));
    let step = roots.iter().sum::<f64>() / count as f64;
    let (mut new, mut before) = (vec![0.0], 0.0);
    for (old, root) in roots.iter().enumerate() {
        while new.len() < count && step * (new.len() as f64) < before + root {
            new.push(ends[old] + lengths[old] * (step * new.len() as f64 - before) / root);
        }
        before += root;
    }
    new.push(1.0);
    new
}
