//! A run on one problem. The classes share their scenarios, contracts and bounds.

use super::ledger::{Certified, Ledger};
use super::pursuit::Pursuit;
use super::watch::Watch;
use super::{Solution, Witness};
use crate::evaluate::{Arena, Hunt, Instance, Scenarios, Space, Ties};
use crate::run::Clock;
use crate::{Class, Contract, Method, Regret, Settings, Status};

/// A payment above this many times the scale is avoided if that stays within the gap.
const MODEST: f64 = 10.0;
/// Nodes for the last, exact look at a contract on a continuous set.
const LAST_LOOK: usize = 50_000;

pub(crate) struct Session<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) settings: &'a Settings,
    pub(super) arena: Arena<'a>,
    /// On a continuous set, the cost vectors found so far.
    pub(super) working: Scenarios<'a>,
    pub(super) ledger: Ledger,
    pub(super) watch: Watch,
    /// The payments, once the search has turned to whole steps.
    stepped: Option<Space>,
    /// The classes that have had their full search.
    searched: Vec<Class>,
}

impl<'a> Session<'a> {
    pub fn new(instance: &'a Instance<'a>, settings: &'a Settings, clock: &Clock) -> Self {
        let arena = Arena::new(instance, &clock.with_grace());
        let first = match &arena {
            Arena::Listed(_) => Vec::new(),
            Arena::Convex(ground) => vec![ground.region.center.clone()],
        };
        Self {
            instance,
            settings,
            arena,
            working: Scenarios::new(instance, first, &clock.with_grace()),
            ledger: Ledger::default(),
            watch: Watch::new(settings, clock, instance.unit),
            stepped: None,
            searched: Vec::new(),
        }
    }

    /// The gap of a class, in the user's units.
    pub(super) fn gap(&self, class: Class) -> f64 {
        Settings { class, gap: self.settings.gap, ..Settings::default() }
            .gap_for(self.instance.problem)
    }

    pub(super) fn is_closed(&self, class: Class) -> bool {
        self.ledger.upper(class) - self.ledger.lower(class) <= self.gap(class)
    }

    /// Bounds any contract's regret over the whole set.
    pub fn certify(&self, contract: Contract, share: Option<f64>, clock: &Clock) -> Certified {
        let assessment =
            self.arena.assess(self.instance, &contract, Ties::Exact, Hunt::NONE, clock);
        Certified::new(contract, share, assessment)
    }

    /// From here on, searches among payments in whole steps. The bounds stay, and the contracts go.
    pub fn turn_to_steps(&mut self, step: f64) {
        self.stepped = Some(Space::in_steps(self.instance.problem, self.instance.unit, step));
        (self.ledger.contracts, self.searched) = Default::default();
    }

    /// Searches a class, and the classes that help it or might do as well.
    pub fn run(&mut self, class: Class, clock: &Clock) {
        use Class::{Deterministic, Linear, Menu, Randomized, RandomizedMenu};
        let listed = matches!(self.arena, Arena::Listed(_));
        match class {
            Linear | Deterministic => self.search(class, class, clock),
            Menu if listed => self.search(Menu, class, clock),
            Menu => {
                self.search(Deterministic, class, &clock.share(0.6));
                self.search(Menu, class, clock);
            }
            Randomized => {
                self.search(Deterministic, class, &clock.share(0.25));
                self.search(Randomized, class, &clock.share(if listed { 0.9 } else { 1.0 }));
                // A menu of lotteries is easier, and its bound holds for one lottery too.
                self.search(RandomizedMenu, class, clock);
            }
            RandomizedMenu if listed => {
                self.search(Menu, class, &clock.share(0.25));
                self.search(RandomizedMenu, class, &clock.share(0.9));
                self.search(Randomized, class, clock);
            }
            RandomizedMenu => {
                self.search(Deterministic, class, &clock.share(0.2));
                self.search(Menu, class, &clock.share(0.1));
                self.search(Randomized, class, &clock.share(0.5));
                self.search(RandomizedMenu, class, clock);
            }
        }
        if listed && class.contains(Menu) {
            self.simplify(class, &clock.share(0.5));
        }
        self.tame(class, &clock.share(0.5));
    }

    fn space(&self, class: Class) -> Space {
        match class {
            Class::Linear => Space::linear(self.instance.problem, self.instance.unit),
            _ => self.stepped.as_ref().unwrap_or(&self.instance.space).clone(),
        }
    }

    /// Searches `class` for the sake of `wanted`, unless one of them needs no more work.
    fn search(&mut self, class: Class, wanted: Class, clock: &Clock) {
        if self.is_closed(class) || self.is_closed(wanted) || self.searched.contains(&class) {
            return;
        }
        if clock.expired() && (class != wanted || self.ledger.upper(class).is_finite()) {
            return;
        }
        let brief = class != wanted && matches!(self.arena, Arena::Listed(_));
        self.searched.extend((class == wanted).then_some(class));
        let proves = self.stepped.is_none() || class == Class::Linear;
        let pursuit = Pursuit { class, space: self.space(class), proves, brief, aim: None };
        self.pursue(&pursuit, clock).into_iter().for_each(|found| self.ledger.enter(found));
    }

    /// Looks for a single contract that is as good as the menu, if the bounds allow one.
    fn simplify(&mut self, wanted: Class, clock: &Clock) {
        let (class, gap) = (Class::Deterministic, self.gap(wanted));
        let aim = (self.ledger.lower(wanted) + gap).max(self.ledger.upper(wanted));
        if self.ledger.lower(class) <= aim && self.ledger.upper(class) > aim && !clock.expired() {
            let (space, proves) = (self.space(class), self.stepped.is_none());
            let pursuit = Pursuit { class, space, proves, brief: true, aim: Some(aim) };
            self.pursue(&pursuit, clock).into_iter().for_each(|found| self.ledger.enter(found));
        }
    }

    /// Replaces a contract that has very large payments by one within the gap that has not.
    fn tame(&mut self, wanted: Class, clock: &Clock) {
        let Some(chosen) = self.ledger.choice(wanted, self.gap(wanted)) else { return };
        let (class, largest) = (chosen.class(), chosen.contract.largest_payment());
        let aim = (self.ledger.lower(wanted) + self.gap(wanted)).max(chosen.upper);
        let (problem, unit) = (self.instance.problem, self.instance.unit);
        let caps = [1.0, 10.0, 100.0, 1e4, 1e8, 1e16]
            .map(|times| crate::model::decimal::product(MODEST * times, unit));
        for cap in caps.into_iter().take_while(|&cap| 2.0 * cap < largest) {
            if clock.expired() || self.stepped.is_some() {
                return;
            }
            let space = Space::new(problem, unit, Some(cap));
            let pursuit = Pursuit { class, space, proves: false, brief: true, aim: Some(aim) };
            if let Some(found) = self.pursue(&pursuit, clock).filter(|found| found.upper <= aim) {
                self.ledger.contracts.retain(|old| old.class() != class);
                return self.ledger.enter(found);
            }
        }
    }

    /// The result for a class, from what has been found.
    pub fn solution(&mut self, class: Class, clock: &Clock) -> Solution {
        let (gap, late) = (self.gap(class), clock.with_grace().with_grace());
        let mut chosen = self.ledger.choice(class, gap).cloned().unwrap_or_else(|| {
            let nothing =
                Contract::deterministic(vec![0.0; self.instance.problem.outcomes().len()]);
            self.certify(nothing, Some(0.0), &late)
        });
        if matches!(self.arena, Arena::Convex(_)) && !clock.expired() {
            let hunt = Hunt { effort: LAST_LOOK, ..Hunt::NONE };
            let again =
                self.arena.assess(self.instance, &chosen.contract, Ties::Exact, hunt, clock);
            if again.upper <= chosen.upper {
                chosen = Certified::new(chosen.contract, chosen.share, again);
            }
        }
        let (lower, witness) = match self.ledger.bound(class) {
            Some(bound) => (bound.lower, bound.witness.clone()),
            None => {
                (0.0, Witness { scenarios: vec![chosen.worst_case.costs.clone()], weights: None })
            }
        };
        let closed = chosen.upper - lower <= gap;
        let mut notes =
            Vec::from_iter(closed.then(|| simpler_note(class, chosen.contract.class())).flatten());
        if let Some(step) = self.settings.round.filter(|_| !closed && class != Class::Linear) {
            notes.push(format!(
                "Payments are in whole steps of {step}. The lower bound holds for unrounded contracts too, so part of the gap may be the price of rounding."
            ));
        }
        Solution {
            class,
            method: Method::Certified,
            status: if closed { Status::Optimal } else { clock.status() },
            regret: Regret { lower, upper: chosen.upper },
            contract: chosen.contract,
            worst_case: chosen.worst_case,
            witness,
            guarantee: None,
            share: chosen.share.filter(|_| class == Class::Linear),
            notes,
        }
    }
}

/// Says so if the best contract of a class is of a simpler kind.
fn simpler_note(class: Class, found: Class) -> Option<String> {
    let richer = match class {
        Class::Menu => "A menu",
        Class::Randomized => "A lottery",
        Class::RandomizedMenu => "A menu of lotteries",
        Class::Linear | Class::Deterministic => return None,
    };
    let simpler = match found {
        Class::Menu => "a plain menu",
        Class::Randomized => "a single lottery",
        _ => "a single contract",
    };
    (found != class)
        .then(|| format!("{richer} gains nothing here, within the gap: this is {simpler}."))
}
