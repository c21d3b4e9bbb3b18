//! The search of one class: solve on scenarios, polish, certify.
//!
//! On a continuous set this repeats. The scenarios give the lower bound, the contract's true worst
//! case gives the upper bound, and the costs that hurt it by the widest margin join the scenarios.

use super::deterministic::Singles;
use super::ledger::{Bound, Certified, Ledger};
use super::lottery::Lotteries;
use super::lottery_menu::LotteryMenus;
use super::menu::Menus;
use super::session::Session;
use super::task::{Engine, Found, NEAR, Proof, Task};
use super::{Witness, polish};
use crate::evaluate::{Arena, Hunt, Space, Ties};
use crate::run::Clock;
use crate::{Class, Contract};

/// Hurting cost vectors to add in a round.
const HUNTED: usize = 16;
/// Nodes for the first search for them. It grows whenever none is found.
const FIRST_EFFORT: usize = 2_000;
/// While the bounds are far apart, the scenarios are solved only to this share of the distance.
const LOOSENESS: f64 = 0.15;
/// A menu's ceilings fall by about the distance between its level and the least regret with each new
/// scenario, so a level that is close to it takes very many.
const MENU_LOOSENESS: f64 = 0.35;

pub(super) struct Pursuit {
    pub class: Class,
    /// The class that the search is for. It ends once that needs no more work.
    pub wanted: Class,
    pub space: Space,
    /// Whether the space is the whole class, so that its lower bounds count.
    pub proves: bool,
    /// In the user's units, as `aim` is.
    pub gap: f64,
    /// If set, any contract with at most this regret will do, and no other.
    pub aim: Option<f64>,
    /// Whether each round gives up after a fixed amount of work.
    pub brief: bool,
    pub rounds: usize,
}

/// How hard the next round tries.
struct Care {
    looseness: f64,
    effort: usize,
    /// Whether payments may be so round that they sit exactly on a tie.
    round: bool,
}

pub(super) fn engine(class: Class) -> Box<dyn Engine> {
    match class {
        Class::Linear | Class::Deterministic => Box::<Singles>::default(),
        Class::Menu => Box::new(Menus),
        Class::Randomized => Box::<Lotteries>::default(),
        Class::RandomizedMenu => Box::<LotteryMenus>::default(),
    }
}

fn record(ledger: &mut Ledger, task: &Task, class: Class, proof: Proof) {
    let lower = task.instance.lower(proof.lower);
    if lower > ledger.lower(class) {
        let written = proof.scenarios.iter().map(|&k| task.scenarios.written[k].clone());
        let witness = Witness { scenarios: written.collect(), weights: proof.weights };
        ledger.prove(class, Bound { lower, witness });
    }
}

impl Session<'_> {
    /// The best contract that the search certifies. Its bounds go to the ledger.
    pub(super) fn pursue(
        &mut self,
        pursuit: &Pursuit,
        engine: &mut dyn Engine,
        clock: &Clock,
    ) -> Option<Certified> {
        let Pursuit { class, wanted, ref space, proves, aim, brief, .. } = *pursuit;
        let (instance, unit) = (self.instance, self.instance.unit);
        let fits =
            |kept: &&Certified| space.cap.is_none_or(|cap| kept.contract.largest_payment() <= cap);
        self.ledger
            .within(class)
            .filter(fits)
            .for_each(|kept| engine.suggest(space, &kept.contract));
        let (growing, gap) = (matches!(self.arena, Arena::Convex(_)), pursuit.gap / unit);
        // A gap this fine costs little more to beat tenfold, and then its last digit is right.
        let finest = (gap * if gap < 1.1e-6 { 0.1 } else { 0.2 }).max(NEAR);
        let (mut best, mut floor) = (None::<Certified>, 0.0);
        let looseness = if class == Class::Menu { MENU_LOOSENESS } else { LOOSENESS };
        let mut care =
            Care { looseness: looseness * f64::from(growing), effort: FIRST_EFFORT, round: true };
        for round in 0..if growing { pursuit.rounds } else { 1 } {
            let own = best.as_ref().map_or(f64::INFINITY, |best| best.upper);
            let (lower, upper) = (self.ledger.lower(class), own.min(self.ledger.upper(class)));
            floor = (lower / unit).max(floor);
            self.watch.set(class, lower, upper, !growing && proves);
            let met = match aim {
                Some(aim) => own <= aim || floor * unit > aim,
                None if !proves => upper <= (floor + gap) * unit,
                None => {
                    upper - lower <= pursuit.gap
                        || self.closes(
                            wanted,
                            if wanted.contains(class) { own } else { f64::INFINITY },
                        )
                }
            };
            if met || (round > 0 && clock.expired()) {
                break;
            }
            let scenarios = match &self.arena {
                Arena::Listed(all) => all,
                Arena::Convex(_) => &self.working,
            };
            let ceiling = aim.unwrap_or(upper) / unit;
            let width = (ceiling - floor).min(0.1);
            let (watch, inner) = (&self.watch, finest.max(care.looseness * width));
            let task = Task {
                instance,
                space,
                scenarios,
                clock,
                watch,
                gap: inner,
                floor,
                ceiling,
                brief,
                growing,
            };
            let Found { best: raw, proofs } = engine.search(&task);
            for (class, proof) in proofs {
                floor = proof.lower.max(floor);
                if proves {
                    record(&mut self.ledger, &task, class, proof);
                }
            }
            let Some((raw, value)) = raw.filter(|raw| raw.1 < ceiling || raw.1.is_infinite())
            else {
                if inner <= finest {
                    break;
                }
                care.looseness *= if ceiling - floor > 0.9 * width { 0.5 } else { 1.0 };
                continue;
            };
            let late = clock.with_grace();
            let task = Task { clock: &late, ..task };
            let goal = value + if growing { 0.1 * inner.max(gap) } else { finest };
            let (contract, share) = match class {
                Class::Linear => polish::linear(&task, &raw, goal, care.round),
                _ => (polish::polish(&task, raw, value, goal, care.round), None),
            };
            let level = (goal + 0.3 * gap).min(1e9).max(floor + 0.95 * gap);
            let hunt = Hunt {
                level,
                base: 0.5 * (goal.min(level) + level),
                count: HUNTED,
                effort: care.effort,
            };
            let late = late.with_grace();
            let mut assessment = self.arena.assess(instance, &contract, Ties::Exact, hunt, &late);
            let (hurting, complete) =
                (std::mem::take(&mut assessment.hurting), assessment.complete);
            let stuck = assessment.upper > level * unit;
            if assessment.upper < own {
                best = Some(Certified::new(contract, share, assessment));
            }
            if growing && self.working.extend(instance, hurting, &late) == 0 {
                if stuck && !complete {
                    care.effort = care.effort.saturating_mul(4);
                } else if stuck && care.round {
                    care.round = false;
                } else if inner > finest {
                    care.looseness *= 0.5;
                } else {
                    break;
                }
            }
        }
        best
    }

    /// On a continuous set, the contract with the fewest digits nearby whose regret is within `most`.
    pub(super) fn shorten(
        &self,
        found: Certified,
        space: &Space,
        most: f64,
        clock: &Clock,
    ) -> Certified {
        let (instance, watch, scenarios) = (self.instance, &self.watch, &self.working);
        let (gap, floor, ceiling, brief, growing) = (0.0, 0.0, 0.0, true, false);
        let task =
            Task { instance, space, scenarios, clock, watch, gap, floor, ceiling, brief, growing };
        let (start, mut best) = (found.contract.clone(), found);
        let hunt = Hunt { effort: FIRST_EFFORT, count: 1, ..Hunt::NONE };
        polish::shorten(&task, start, most / instance.unit, |contract: &Contract| {
            let assessment = self.arena.assess(instance, contract, Ties::Exact, hunt, clock);
            let fine = assessment.upper <= most;
            if fine {
                best = Certified::new(contract.clone(), None, assessment);
            }
            fine
        });
        best
    }
}
