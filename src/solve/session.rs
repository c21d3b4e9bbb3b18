//! A run on one problem. The classes share their scenarios, contracts and bounds.

use std::collections::HashMap;

use super::ledger::{Certified, Ledger};
use super::polish;
use super::task::Engine;
use super::watch::Watch;
use super::{Solution, Witness};
use crate::evaluate::{Arena, Hunt, Instance, Scenarios, Space, Ties};
use crate::run::Clock;
use crate::{Class, Contract, Method, Regret, Settings, Status};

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
    pub(super) stepped: Option<Space>,
    pub(super) engines: HashMap<Class, Box<dyn Engine>>,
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
            engines: HashMap::new(),
        }
    }

    /// The gap of a class, in the user's units. By default, a set that is one point is solved as
    /// closely as any finite set.
    pub(super) fn gap(&self, class: Class) -> f64 {
        let settings = Settings { class, gap: self.settings.gap, ..Settings::default() };
        settings.gap_on(self.instance.problem, matches!(self.arena, Arena::Listed(_)))
    }

    /// Whether a class's gap is closed, counting a further contract with this regret.
    pub(super) fn closes(&self, class: Class, upper: f64) -> bool {
        self.ledger.upper(class).min(upper) - self.ledger.lower(class) <= self.gap(class)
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
        (self.ledger.contracts, self.engines) = Default::default();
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
            if chosen.share.is_none() && polish::is_small(&chosen.contract) {
                // Fewer digits may use up what is left of the finest gap, and no more.
                let finest = self.gap(Class::Deterministic);
                let most = (self.ledger.lower(class) + gap)
                    .clamp(chosen.upper, chosen.upper + 0.5 * finest);
                let space = self.stepped.as_ref().unwrap_or(&self.instance.space);
                chosen = self.shorten(chosen, space, most, &clock.share(0.2));
            }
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
        // The lower bound rests on floating point, and may pass an exact upper bound by its error.
        let lower = if lower - chosen.upper < 1e-9 * self.instance.unit {
            lower.min(chosen.upper)
        } else {
            lower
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
