//! Which searches a class takes, and in what order.
//!
//! A richer class first searches classes inside it, so that it never returns a worse contract than
//! they would. Afterward it looks for a simpler or more modest contract within the gap.

use super::Solution;
use super::deterministic::BranchAndBound;
use super::generation::{self, Search};
use super::lottery::ColumnGeneration;
use super::lottery_menu::Benders;
use super::menu::Bisection;
use super::quantile::QuantileSearch;
use super::session::Session;
use super::task::Solver;
use crate::Class::{self, Deterministic, Linear, Menu, Randomized, RandomizedMenu};
use crate::Settings;
use crate::evaluate::Posterior;
use crate::model::decimal;
use crate::program::Instance;
use crate::run::Clock;

/// The caps, as multiples of the unit, that are tried on a contract which pays over twice as much.
const CAPS: [f64; 7] = [4.0, 10.0, 30.0, 100.0, 1e3, 1e5, 1e7];
/// Iterations for a search under one of those caps.
const CAPPED_ITERATIONS: usize = 200;
/// The share of the time left for the unrounded search before a rounded one, and for each attempt
/// at a simpler or more modest contract.
const SIDE_SEARCH_TIME: f64 = 0.5;
/// On a continuous set, menus of lotteries and single lotteries take this many turns each, or fewer
/// in whole steps. A turn has these shares of the time left, and narrows the lottery's gap.
const TURNS: i32 = 12;
const STEPPED_TURNS: i32 = 2;
const MENU_TURN_TIME: f64 = 0.7;
const LOTTERY_TURN_TIME: f64 = 0.5;
const GAP_PER_TURN: f64 = 0.6;
/// With a confidence, the contract at face value is only a start. Unless a gap is given, its search
/// on a continuous set ends after this many iterations.
const START_ITERATIONS: usize = 40;
/// With a confidence, the shares of the time left for the counts at face value, and then for
/// choosing the contract. The rest is for its figure.
pub(crate) const FACE_VALUE_TIME: f64 = 0.25;
pub(crate) const QUANTILE_TIME: f64 = 0.7;
/// The classes that stand in for menus of lotteries under a margin, with their shares of the time.
const SIMPLER_CLASSES: [(Class, f64); 2] = [(Menu, 0.3), (Randomized, 0.8)];

/// The certified method.
pub(super) fn solve(instance: &Instance, settings: &Settings, clock: &Clock) -> Solution {
    searched(instance, settings, clock).solution(settings.class, clock)
}

/// The same at face value, and from there the search for the least loss at a confidence.
pub(super) fn solve_at_confidence(
    posterior: &Posterior,
    settings: &Settings,
    clock: &Clock,
) -> Solution {
    let early = clock.share(FACE_VALUE_TIME);
    let session = searched(posterior.instance, settings, &early);
    let face_value = session.solution(settings.class, &early);
    let search =
        QuantileSearch::run(&session, posterior, &[settings.class], &clock.share(QUANTILE_TIME));
    search.solution(face_value, clock)
}

fn searched<'a>(instance: &'a Instance<'a>, settings: &'a Settings, clock: &Clock) -> Session<'a> {
    let mut session = Session::new(instance, settings, clock);
    if let Some(step) = settings.round {
        // The search in whole steps proves nothing, so the lower bound comes from one without them.
        session.run(settings.class, &clock.share(SIDE_SEARCH_TIME));
        session.stepped = Some(instance.stepped_space(step));
        (session.incumbents.contracts, session.solvers) = Default::default();
    }
    session.run(settings.class, clock);
    session
}

fn solver(class: Class) -> Box<dyn Solver> {
    match class {
        Linear | Deterministic => Box::<BranchAndBound>::default(),
        Menu => Box::new(Bisection),
        Randomized => Box::<ColumnGeneration>::default(),
        RandomizedMenu => Box::<Benders>::default(),
    }
}

/// The classes to search for the sake of one, each with its share of the time that is then left.
/// An `exact` agent has no margin.
fn stages(class: Class, finite: bool, exact: bool) -> Vec<(Class, f64)> {
    match (class, finite) {
        (Linear | Deterministic, _) | (Menu, true) => vec![(class, 1.0)],
        (Menu, false) => vec![(Deterministic, 0.6), (Menu, 1.0)],
        // A menu of lotteries is easier than one lottery, and its bound holds for that too.
        (Randomized, true) if exact => {
            vec![(Deterministic, 0.25), (Randomized, 0.9), (RandomizedMenu, 1.0)]
        }
        (Randomized, _) => vec![(Deterministic, 0.25), (Randomized, 1.0)],
        (RandomizedMenu, true) => vec![(Menu, 0.25), (RandomizedMenu, 0.9), (Randomized, 1.0)],
        (RandomizedMenu, false) => vec![(Deterministic, 0.2), (Menu, 0.1)],
    }
}

impl Session<'_> {
    /// Searches a class, and the classes that help it or might do as well.
    pub fn run(&mut self, class: Class, clock: &Clock) {
        let finite = self.set.is_finite();
        if class == RandomizedMenu && self.instance.margin > 0.0 {
            return self.run_simpler_classes(clock);
        }
        for (stage, share) in stages(class, finite, self.instance.margin == 0.0) {
            self.resume(self.search(stage, class), &clock.share(share));
        }
        if class == RandomizedMenu && !finite {
            self.alternate(clock);
        }
        if finite && class.contains(Menu) {
            self.try_single_contract(class, &clock.share(SIDE_SEARCH_TIME));
        }
        if self.stepped.is_none() {
            let clock = clock.share(SIDE_SEARCH_TIME);
            self.cap_payments(class, &clock);
            self.out_of_time.extend(clock.expired().then_some(class));
        }
    }

    /// Under a margin, the best menu or lottery stands in for a menu of lotteries.
    fn run_simpler_classes(&mut self, clock: &Clock) {
        for (class, share) in SIMPLER_CLASSES {
            self.run(class, &clock.share(share));
            self.out_of_time.extend(self.out_of_time.contains(&class).then_some(RandomizedMenu));
        }
        self.bound_by_relaxations(clock);
    }

    /// The usual search of a class, for the sake of the `wanted` one.
    fn search(&self, class: Class, wanted: Class) -> Search {
        let is_start = self.settings.confidence.is_some() && self.settings.gap.is_none();
        Search {
            class,
            wanted,
            space: self.space(class),
            proves: self.stepped.is_none(),
            gap: self.gap(class),
            aim: None,
            brief: class != wanted && self.set.is_finite(),
            iterations: if is_start { START_ITERATIONS } else { usize::MAX },
        }
    }

    /// Runs a search with the solver that its class had last, unless it needs no more work.
    fn resume(&mut self, search: Search, clock: &Clock) {
        let Search { class, wanted, .. } = search;
        let can_skip = class != wanted || self.incumbents.upper(class).is_finite();
        if self.is_closed(wanted) {
            return;
        }
        if !(clock.expired() && can_skip) {
            let mut solver = self.solvers.remove(&class).unwrap_or_else(|| solver(class));
            if let Some(found) = generation::run(self, &search, &mut *solver, clock) {
                self.incumbents.offer(found);
            }
            self.solvers.insert(class, solver);
        }
        self.out_of_time.extend(clock.expired().then_some(wanted));
    }

    /// On a continuous set, a menu of lotteries for a few cost vectors gives the lower bound, but
    /// it often does badly between them. One lottery, solved ever more closely, may do better.
    fn alternate(&mut self, clock: &Clock) {
        for turn in 0..if self.stepped.is_some() { STEPPED_TURNS } else { TURNS } {
            let menus =
                Search { iterations: 2 << turn, ..self.search(RandomizedMenu, RandomizedMenu) };
            self.resume(menus, &clock.share(MENU_TURN_TIME));
            let gap = self.gap(Randomized).times(GAP_PER_TURN.powi(turn));
            let lottery = Search { gap, ..self.search(Randomized, RandomizedMenu) };
            self.resume(lottery, &clock.share(LOTTERY_TURN_TIME));
        }
    }

    /// Looks for a single contract that is as good as the menu, if the bounds allow one.
    fn try_single_contract(&mut self, wanted: Class, clock: &Clock) {
        let aim = self.incumbents.acceptable(wanted, self.gap(wanted));
        let (lower, upper) =
            (self.incumbents.lower(Deterministic), self.incumbents.upper(Deterministic));
        if lower <= aim && aim < upper && !clock.expired() {
            let search = Search { aim: Some(aim), ..self.search(Deterministic, wanted) };
            if let Some(found) = generation::run(self, &search, &mut *solver(Deterministic), clock)
            {
                self.incumbents.offer(found);
            }
        }
    }

    /// Replaces a contract that has very large payments by one within the gap that has not.
    ///
    /// The best menu of lotteries may not be reached at all, but only neared by ever larger
    /// payments with ever smaller chances. The caps find such contracts too.
    fn cap_payments(&mut self, wanted: Class, clock: &Clock) {
        let Some(chosen) = self.incumbents.choice(wanted, self.gap(wanted)) else { return };
        // A share of the reward is never more than the reward, and a cap would make it no share.
        if chosen.class() == Linear {
            return;
        }
        let open = wanted == RandomizedMenu && !self.is_closed(wanted) && self.set.is_finite();
        let (class, largest) = match open {
            true => (wanted, f64::INFINITY),
            false => (chosen.class(), chosen.contract.largest_payment()),
        };
        let (instance, terms) = (self.instance, &self.instance.space.terms);
        let base = terms.least.iter().fold(0.0, |most, least| least.max(most));
        for cap in CAPS.map(|times| base + decimal::product(times, instance.unit)) {
            if clock.expired() || 2.0 * cap >= largest.min(terms.cap.unwrap_or(f64::INFINITY)) {
                return;
            }
            let aim = self.incumbents.acceptable(wanted, self.gap(wanted));
            let search = Search {
                space: instance.capped_space(cap),
                proves: false,
                brief: true,
                aim: Some(aim),
                iterations: CAPPED_ITERATIONS,
                ..self.search(class, wanted)
            };
            let found = generation::run(self, &search, &mut *solver(class), clock);
            if let Some(found) = found.filter(|found| found.upper <= aim) {
                let contracts = &mut self.incumbents.contracts;
                contracts
                    .retain(|old| old.class() != class || old.contract.largest_payment() <= cap);
                self.incumbents.offer(found);
                if !open || self.is_closed(wanted) {
                    return;
                }
            }
        }
    }
}
