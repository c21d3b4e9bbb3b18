//! Lower bounds from easier problems. Any few scenarios of the set bound every class, and menus are
//! solved on those in milliseconds.

use std::time::Duration;

use super::session::Session;
use super::solvers::solver;
use crate::Class::{self, Menu, Randomized, RandomizedMenu};
use crate::Witness;
use crate::evaluate::{PreparedSet, Scenarios, Support};
use crate::run::Clock;
use crate::solve::menu;
use crate::solve::plan::{Set, Stage, Traits};
use crate::solve::task::{Proof, Task};
use papu_lp::Range;
use papu_model::Family;
use papu_model::tolerance::{FINEST_GAP, SEARCH_TIE};

/// How long the bound for a search that ran out of time may go on past the time limit.
const OVERTIME: Duration = Duration::from_millis(100);
/// The numbers of scenarios that it tries in turn.
const COUNTS: [usize; 3] = [4, 12, 32];
/// A bound is poor until it has come this share of the way from the least loss to the best
/// contract's.
const POOR_SHARE: f64 = 0.5;
/// The better one is found to within this share of that way.
const WAY_SHARE: f64 = 0.01;
/// How much the other costs count in a scenario where one is as low as it can be.
const OTHERS_WEIGHT: f64 = 0.1;
/// The relaxations under a margin are solved to this share of the gap.
const GAP_SHARE: f64 = 0.1;
/// The most scenarios that they solve alone.
const MOST_ALONE: usize = 200;

impl<'a> Session<'a> {
    /// The bound on menus, with or without lotteries as the `class` says, from these scenarios. It
    /// is sought to within `gap`, between `known` bounds. Amounts are scaled.
    pub(super) fn bound_on(
        &self,
        on: &Scenarios,
        class: Class,
        gap: f64,
        known: Range,
        clock: &Clock,
    ) -> Option<Proof> {
        let (progress, lower) =
            (&self.progress.silent(), known.low.max(self.instance.objective.least_loss()));
        let task = &Task {
            gap,
            lower,
            cutoff: known.high,
            ..Task::new(&self.instance.space, on, clock, progress)
        };
        if class == Menu {
            return Some(menu::bisect(task).0);
        }
        let (family, traits) =
            (class.into(), Traits { set: Set::List(on.len()), ..self.traits.clone() });
        let stage = Stage::new(traits.general_engine(family), family, family);
        solver(&stage, on).search(task).proofs.pop().map(|pair| pair.1)
    }

    /// Some scenarios of a witness, by their places in it.
    pub(super) fn scenarios_of(
        &self,
        witness: &Witness,
        places: &[usize],
        clock: &Clock,
    ) -> Scenarios<'a> {
        Scenarios::of_witness(self.instance, witness, places.iter().copied(), clock)
    }

    /// Raises a family's lower bound if it is poor. Returns whether it was.
    pub(super) fn bound_by_few_scenarios(&mut self, family: Family, clock: &Clock) -> bool {
        let (least, unit) = (self.instance.least_loss(), self.instance.loss_unit);
        let ((lower, upper), clock) = (self.incumbents.range(family), &clock.for_another(OVERTIME));
        let way = (upper - least).min(unit);
        if lower - least > POOR_SHARE * way {
            return false;
        }
        let class = if family.class.is_randomized() { RandomizedMenu } else { Menu };
        let gap = (WAY_SHARE * way / unit).max(FINEST_GAP);
        for count in COUNTS.into_iter().take_while(|_| !clock.expired()) {
            let few = &self.few_scenarios(count, clock).without_margin();
            if let Some(proof) = self.bound_on(few, class, gap, Range::FREE, clock) {
                self.incumbents.record(class.into(), proof, few);
            }
        }
        true
    }

    /// Up to so many scenarios. Those of a list are evenly spaced. On a convex set, one has high
    /// costs, and in each other one action is cheap.
    fn few_scenarios(&self, count: usize, clock: &Clock) -> Scenarios<'a> {
        let spaced = |all: usize| (0..all).rev().step_by(all.div_ceil(count));
        let instance = self.instance;
        match (&self.set, instance.problem.costs().listed()) {
            (PreparedSet::Convex(set), _) => {
                let set = &set.parts()[0];
                let mut support = Support::new(set, clock);
                let cheap = |action: usize| {
                    let weight = |a: usize| if a == action { 1.0 } else { -OTHERS_WEIGHT };
                    let costs =
                        support.least(&Vec::from_iter((0..instance.decline()).map(weight)))?;
                    Some(set.written_costs(&costs))
                };
                let costs =
                    spaced(instance.actions()).take_while(|_| !clock.expired()).filter_map(cheap);
                let all_cheap = set.region.segment().map(|_| set.region.along(0.0));
                Scenarios::new(
                    instance,
                    Vec::from_iter(costs.chain(all_cheap).chain([set.region.center.clone()])),
                    clock,
                )
            }
            (_, Some(list)) => {
                Scenarios::listed(instance, spaced(list.scenarios.len()).collect(), clock)
            }
            (PreparedSet::Finite(point), None) => point.clone(),
        }
    }

    /// Bounds the menus of lotteries under a margin, which no engine searches. Returns whether there
    /// was time.
    ///
    /// In a single scenario, no offer does better than its best payment vector, so the least loss
    /// there is a bound, or the average of those. And no offer does worse with an agent who
    /// optimizes exactly, so the best menu of lotteries for that agent is another.
    pub(super) fn bound_by_relaxations(&mut self, clock: &Clock) -> bool {
        let (has_time, all) = (!clock.expired(), self.scenarios().clone());
        if self.instance.averages() {
            self.relax(&all, clock, |this, gap, _| this.average_alone(gap, clock));
        } else {
            for alone in &self.decisive_scenarios(clock) {
                self.relax(alone, clock, |this, gap, known| {
                    this.bound_on(alone, Menu, gap, known, clock)
                });
            }
        }
        let exact = &all.without_margin();
        self.relax(exact, clock, |this, gap, known| {
            this.bound_on(exact, RandomizedMenu, gap, known, clock)
        });
        has_time
    }

    /// Records the bound that `solve` finds on these scenarios, given a gap and the bounds so far.
    fn relax(
        &mut self,
        on: &Scenarios,
        clock: &Clock,
        solve: impl Fn(&Self, f64, Range) -> Option<Proof>,
    ) {
        let (family, unit) = (RandomizedMenu.into(), self.instance.loss_unit);
        if self.is_closed(family) || clock.expired() {
            return;
        }
        let (lower, upper) = self.incumbents.range(family);
        self.show_progress(None, false);
        let gap = (GAP_SHARE * self.gap(family).at(upper) / unit).max(SEARCH_TIE);
        if let Some(proof) = solve(self, gap, Range::new(lower / unit, upper / unit)) {
            self.incumbents.record(family, proof, on);
        }
    }

    /// Each scenario that forces the bound of a simpler class, and then each other, as a list of
    /// its own.
    fn decisive_scenarios(&self, clock: &Clock) -> Vec<Scenarios<'a>> {
        let all = self.scenarios();
        let count = all.len().min(MOST_ALONE);
        let indices = all.indices.get(..count).map(<[_]>::to_vec);
        let others =
            Witness { scenarios: all.written[..count].to_vec(), indices, ..Witness::default() };
        let bounds = [Menu, Randomized].map(|class| self.incumbents.bound(class.into()));
        let witnesses = bounds.into_iter().flatten().map(|bound| &bound.witness).chain([&others]);
        let places = witnesses.flat_map(|one| (0..one.scenarios.len()).map(move |k| (one, k)));
        places.take(MOST_ALONE).map(|(one, k)| self.scenarios_of(one, &[k], clock)).collect()
    }

    /// The average of the least losses in each scenario alone.
    fn average_alone(&self, gap: f64, clock: &Clock) -> Option<Proof> {
        let all = self.scenarios();
        self.instance.problem.costs().listed().filter(|_| all.len() <= MOST_ALONE)?;
        let least = |k: usize| {
            let (alone, lower) =
                (&Scenarios::listed(self.instance, vec![k], clock), all.least_loss(k));
            let proof = self.bound_on(alone, Menu, gap, Range::at_least(lower), clock);
            proof.map_or(lower, |proof| proof.lower.max(lower))
        };
        let (scenarios, weights) = all.likely().unzip();
        Some(Proof::new(
            all.likely().map(|(k, weight)| weight * least(k)).sum(),
            scenarios,
            Some(weights),
        ))
    }
}
