//! The search of one class: solve on scenarios, polish, certify.
//!
//! On a continuous set this repeats. The scenarios give the lower bound, the contract's true worst
//! case gives the upper bound, and the costs that hurt it by the widest margin join the scenarios.

use super::deterministic::Singles;
use super::ledger::{Bound, Certified};
use super::lottery::Lotteries;
use super::lottery_menu::LotteryMenus;
use super::menu::Menus;
use super::session::Session;
use super::task::{Engine, Found, NEAR, Task};
use super::{Witness, polish};
use crate::Class;
use crate::evaluate::{Arena, Hunt, Space, Ties};
use crate::run::Clock;

/// Hurting cost vectors to add in a round.
const HUNTED: usize = 8;
/// Nodes for the first search for them. It grows whenever none is found.
const FIRST_EFFORT: usize = 2_000;
/// Rounds in a brief search.
const BRIEF: usize = 200;

pub(super) struct Pursuit {
    pub class: Class,
    pub space: Space,
    /// Whether the space is the whole class, so that its lower bounds count.
    pub proves: bool,
    pub brief: bool,
    /// If set, any contract with at most this regret will do, and no other. In the user's units.
    pub aim: Option<f64>,
}

fn engine(class: Class) -> Box<dyn Engine> {
    match class {
        Class::Linear | Class::Deterministic => Box::<Singles>::default(),
        Class::Menu => Box::new(Menus),
        Class::Randomized => Box::<Lotteries>::default(),
        Class::RandomizedMenu => Box::<LotteryMenus>::default(),
    }
}

impl Session<'_> {
    /// The best contract that the search certifies. Its bounds go to the ledger.
    pub(super) fn pursue(&mut self, pursuit: &Pursuit, clock: &Clock) -> Option<Certified> {
        let Pursuit { class, ref space, proves, brief, aim } = *pursuit;
        let (instance, unit) = (self.instance, self.instance.unit);
        let mut engine = engine(class);
        let fits =
            |kept: &&Certified| space.cap.is_none_or(|cap| kept.contract.largest_payment() <= cap);
        self.ledger
            .within(class)
            .filter(fits)
            .for_each(|kept| engine.suggest(space, &kept.contract));
        let growing = matches!(self.arena, Arena::Convex(_));
        let gap = self.gap(class) / unit;
        // A gap this fine costs little more to beat tenfold, and then its last digit is right.
        let fine = if gap < 1.1e-6 { 0.1 } else { 0.4 };
        let (mut best, mut floor) = (None::<Certified>, 0.0);
        let (mut effort, mut looseness) = (FIRST_EFFORT, if growing { 0.15 } else { 0.0 });
        for round in 0.. {
            let own = best.as_ref().map_or(f64::INFINITY, |best| best.upper);
            let (lower, upper) =
                (self.ledger.lower(class), own.min(aim.map_or(self.ledger.upper(class), |_| own)));
            floor = (lower / unit).max(floor);
            self.watch.set(class, lower, upper, !growing && proves);
            let met = upper - lower <= self.gap(class) || upper <= (floor + gap) * unit && !proves;
            if aim.map_or(met, |aim| upper <= aim || floor * unit > aim)
                || (round > 0 && (!growing || clock.expired()))
                || (brief && round > BRIEF)
            {
                break;
            }
            let scenarios = match &self.arena {
                Arena::Listed(all) => all,
                Arena::Convex(_) => &self.working,
            };
            let width = (upper / unit - floor).min(0.1);
            let task = Task {
                instance,
                space,
                scenarios,
                clock,
                watch: &self.watch,
                gap: (fine * gap).max(looseness * width).max(NEAR),
                floor,
                ceiling: aim.unwrap_or(upper) / unit,
                brief,
                growing,
            };
            let Found { best: raw, proofs } = engine.search(&task);
            for (class, proof) in proofs {
                floor = proof.lower.max(floor);
                let lower = instance.lower(proof.lower);
                if proves && lower > self.ledger.lower(class) {
                    let written = proof.scenarios.iter().map(|&k| scenarios.written[k].clone());
                    let witness = Witness { scenarios: written.collect(), weights: proof.weights };
                    self.ledger.prove(class, Bound { lower, witness });
                }
            }
            let Some((raw, value)) = raw.filter(|raw| raw.1 < task.ceiling || raw.1.is_infinite())
            else {
                if looseness == 0.0 {
                    break;
                }
                looseness = if task.gap > fine * gap && task.gap > NEAR { looseness } else { 0.0 };
                looseness *= if upper / unit - floor > 0.9 * width { 0.5 } else { 1.0 };
                continue;
            };
            let late = clock.with_grace();
            let task = Task { clock: &late, ..task };
            let goal = value + if growing { 0.1 * task.gap.max(gap) } else { fine * gap };
            let share = (class == Class::Linear).then(|| {
                polish::share(&task, raw.payments().map_or(0.0, |p| space.point(p)[0]), goal)
            });
            let contract = match share {
                Some(share) => polish::linear(&task, share),
                None => polish::polish(&task, raw, value, goal),
            };
            let level = (goal + 0.3 * gap).min(1e9).max(floor + 0.95 * gap);
            let (hunt, late) = (Hunt { level, count: HUNTED, effort }, late.with_grace());
            let mut assessment = self.arena.assess(instance, &contract, Ties::Exact, hunt, &late);
            let (hurting, complete) =
                (std::mem::take(&mut assessment.hurting), assessment.complete);
            if std::env::var("TRACE").is_ok() {
                eprintln!(
                    "{class} r{round} K={} floor {floor:.6} value {value:.6} upper {:.6} best {:.6} hurt {} complete {complete} draws {} t={:?}",
                    scenarios.len(),
                    assessment.upper / unit,
                    upper / unit,
                    hurting.len(),
                    contract.draws().count(),
                    clock.elapsed()
                );
            }
            if assessment.upper < own {
                best = Some(Certified::new(contract, share, assessment));
            }
            let tight = task.gap <= (fine * gap).max(NEAR);
            if growing && self.working.extend(instance, hurting, &late) == 0 {
                match (complete, tight) {
                    (false, _) => effort = effort.saturating_mul(4),
                    (true, false) => looseness *= 0.5,
                    (true, true) => break,
                }
            }
        }
        best
    }
}
