//! Which searches a class takes, and in what order.
//!
//! A richer class first searches classes inside it, so that it never returns a worse contract than
//! they would. A limit on size comes after the whole class, whose bound holds for it and whose
//! contract it starts from.

use super::Solution;
use super::generation::{self, Search};
use super::moving;
use super::quantile::QuantileSearch;
use super::session::Session;
use super::solvers::Effort;
use crate::Class::{self, Deterministic, Linear, Menu, Randomized, RandomizedMenu, Threshold};
use crate::evaluate::Posterior;
use crate::program::{Instance, PaymentSpace};
use crate::run::Clock;
use crate::{Contract, Result, Settings};
use papu_model::Family;

/// The share of the time left for the unrounded search before a rounded one.
const UNROUNDED_TIME: f64 = 0.5;
/// Before a family that is limited in size, the share of the time left for its whole class, and
/// for each smaller family.
const WHOLE_CLASS_TIME: f64 = 0.1;
const SMALLER_FAMILY_TIME: f64 = 0.25;
/// A lottery of up to this many draws comes after those with fewer, so that it is no worse.
const LADDER_DRAWS: usize = 4;
/// For a lottery of a few draws on a continuous set, constraint generation has a turn of each of
/// these numbers of iterations. Each turn, and the descent after it, has this share of the time
/// left.
const GENERATION_TURNS: [usize; 3] = [3, 10, usize::MAX];
const GENERATION_TIME: f64 = 0.5;
/// The cap, in units, that stands in for none in a menu of lotteries in whole steps.
const STEPPED_CAP: f64 = 100.0;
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
pub(super) fn solve(instance: &Instance, settings: &Settings, clock: &Clock) -> Result<Solution> {
    let session = searched(instance, settings, clock)?;
    let found = session.solution(settings.class, clock);
    if settings.certify { session.with_certificate(found) } else { Ok(found) }
}

/// The same at face value, and from there the search for the least loss at a confidence.
pub(super) fn solve_at_confidence(
    posterior: &Posterior,
    settings: &Settings,
    clock: &Clock,
) -> Result<Solution> {
    let early = clock.share(FACE_VALUE_TIME);
    let session = searched(posterior.instance, settings, &early)?;
    let face_value = session.solution(settings.class, &early);
    let search =
        QuantileSearch::run(&session, posterior, &[settings.class], &clock.share(QUANTILE_TIME));
    Ok(search.solution(face_value, clock))
}

fn searched<'a>(
    instance: &'a Instance<'a>,
    settings: &'a Settings,
    clock: &Clock,
) -> Result<Session<'a>> {
    let stepped = settings.round.map(|step| instance.stepped_space(step)).transpose()?;
    let mut session = Session::new(instance, settings, clock);
    if let Some(space) = &stepped {
        // The search in whole steps proves nothing, so the lower bound comes from one without them.
        // A threshold above floors that the steps have raised is no threshold without them.
        let is_raised =
            settings.class == Threshold && space.allowed.least != instance.space.allowed.least;
        let family = if is_raised { Deterministic.into() } else { settings.family() };
        session.search_family(family, &clock.share(UNROUNDED_TIME));
        (session.stepped, session.solvers) = (stepped, Default::default());
        session.incumbents.retain(|_| false);
    }
    session.run(settings.family(), clock);
    Ok(session)
}

/// The classes to search for the sake of one, each with its share of the time that is then left.
fn stages(
    class: Class,
    finite: bool,
    instance: &Instance,
    space: &PaymentSpace,
) -> Vec<(Class, f64)> {
    let (exact, moves) = (instance.margin == 0.0, moving::suits(instance, space));
    match (class, finite) {
        (Menu | RandomizedMenu, _) if instance.averages() => {
            vec![(Deterministic, 0.25), (class, 1.0)]
        }
        (Linear | Threshold | Deterministic, _) | (Menu, true) => vec![(class, 1.0)],
        (Menu, false) if moves => vec![(Menu, 1.0)],
        (Menu, false) => vec![(Deterministic, 0.6), (Menu, 1.0)],
        // A menu of lotteries is easier than one lottery, and its bound holds for that too.
        (Randomized, true) if exact => {
            vec![(Deterministic, 0.25), (Randomized, 0.9), (RandomizedMenu, 1.0)]
        }
        (Randomized, _) => vec![(Deterministic, 0.25), (Randomized, 1.0)],
        (RandomizedMenu, true) => vec![(Menu, 0.25), (RandomizedMenu, 0.97), (Randomized, 1.0)],
        (RandomizedMenu, false) => vec![(Deterministic, 0.2), (Menu, 0.1)],
        (_, _) => unreachable!(),
    }
}

impl Session<'_> {
    /// Searches a family, and then looks for a simpler contract within its gap.
    pub fn run(&mut self, family: Family, clock: &Clock) {
        self.search_family(family, clock);
        if !self.is_closed(family) && (clock.expired() || self.out_of_time.contains(&family)) {
            self.bound_by_few_scenarios(family, clock);
        }
        self.simplify(family, clock);
    }

    /// Searches a family, and the families that help it or might do as well.
    fn search_family(&mut self, family: Family, clock: &Clock) {
        let (class, finite) = (family.class, self.set.is_finite());
        if class == RandomizedMenu && self.instance.margin > 0.0 {
            return self.search_simpler_classes(family, clock);
        }
        if class == Randomized && self.instance.averages() {
            return self.search_for_lottery(family, clock);
        }
        if family.is_limited() {
            self.search_family(class.into(), &clock.share(WHOLE_CLASS_TIME));
            return self.search_limited(family, clock);
        }
        for (stage, share) in stages(class, finite, self.instance, &self.space(Menu)) {
            if stage == Randomized {
                self.search_segment(family, self.gap(stage.into()), &clock.share(share));
            }
            self.resume(self.search(stage.into(), family), &clock.share(share));
        }
        if class == RandomizedMenu && !finite {
            self.search_lottery_menus(clock);
        }
    }

    /// Searches one of many sizes of a class that has been searched.
    pub fn search_briefly(&mut self, family: Family, clock: &Clock) {
        let effort = std::mem::replace(&mut self.effort, Effort::Brief);
        self.search_limited(family, clock);
        self.effort = effort;
    }

    /// Searches a family that is limited in size, once its whole class has been searched.
    fn search_limited(&mut self, family: Family, clock: &Clock) {
        if family.class == Randomized && self.instance.averages() {
            return self.search_for_lottery(family, clock);
        }
        if self.incumbents.upper(Deterministic.into()).is_infinite() {
            let single = Search { brief: true, ..self.search(Deterministic.into(), family) };
            self.resume(single, &clock.share(SMALLER_FAMILY_TIME));
        }
        if family.class == RandomizedMenu {
            for part in [Menu, Randomized].map(|class| family.part(class)) {
                if part.is_limited() && !self.is_closed(family) {
                    self.search_limited(part, &clock.share(SMALLER_FAMILY_TIME));
                }
            }
        }
        if family.class == Randomized && (3..=LADDER_DRAWS).contains(&family.draws) {
            let smaller = Family::sized(1, family.draws - 1);
            if !self.solvers.contains_key(&smaller) && !self.is_closed(family) {
                self.search_briefly(smaller, &clock.share(SMALLER_FAMILY_TIME));
            }
        }
        if family.class != Randomized || self.set.is_finite() {
            self.resume(self.search(family, family), clock);
            return;
        }
        self.descend_from_incumbents(family, self.effort, &clock.share(GENERATION_TIME));
        for iterations in GENERATION_TURNS {
            let search = Search { iterations, ..self.search(family, family) };
            if let Some(found) = self.resume(search, &clock.share(GENERATION_TIME)) {
                self.descend_from(&found, &clock.share(GENERATION_TIME));
            }
        }
    }

    /// On average, a lottery earns the mean of what its draws do, so the best single contract is
    /// also the best lottery.
    fn search_for_lottery(&mut self, family: Family, clock: &Clock) {
        self.resume(Search { brief: false, ..self.search(Deterministic.into(), family) }, clock);
    }

    /// Under a margin, the best menu or lottery stands in for a menu of lotteries.
    fn search_simpler_classes(&mut self, family: Family, clock: &Clock) {
        for (class, share) in SIMPLER_CLASSES {
            let part = family.part(class);
            self.search_family(part, &clock.share(share));
            self.out_of_time.extend(self.out_of_time.contains(&part).then_some(family));
        }
        self.bound_by_relaxations(clock);
    }

    /// The usual search of a family, for the sake of the `wanted` one.
    pub(super) fn search(&self, family: Family, wanted: Family) -> Search {
        let is_start = self.settings.confidence.is_some() && self.settings.gap.is_none();
        let mut space = self.space(family.class);
        // With types, or caps on only some outcomes, that solver needs a convex space or caps
        // on them all.
        if family == RandomizedMenu.into()
            && !space.is_convex()
            && (space.allowed.has_cap() || self.instance.has_types())
            && space.headrooms().any(f64::is_infinite)
        {
            space = self.instance.part_of(&space, space.allowed.capped(self.cap(STEPPED_CAP)));
        }
        Search {
            family,
            wanted,
            space,
            proves: self.stepped.is_none(),
            gap: self.gap(family),
            aim: None,
            brief: family != wanted && self.set.is_finite(),
            iterations: if is_start { START_ITERATIONS } else { usize::MAX },
        }
    }

    /// Runs a search with the solver that its family had last, unless it needs no more work.
    /// Returns the best contract that this search found.
    pub(super) fn resume(&mut self, search: Search, clock: &Clock) -> Option<Contract> {
        let Search { family, wanted, .. } = search;
        let can_skip = family != wanted || self.incumbents.upper(family).is_finite();
        (!self.is_closed(wanted)).then_some(())?;
        let mut found = None;
        if !(clock.expired() && can_skip) {
            let effort = if family.is_limited() { self.effort } else { Effort::Unlimited };
            let kept = self.solvers.remove(&family);
            let mut solver = kept.unwrap_or_else(|| effort.solver(family, self.scenarios()));
            found = generation::run(self, &search, &mut *solver, clock);
            self.solvers.insert(family, solver);
        }
        self.out_of_time.extend(clock.expired().then_some(wanted));
        let contract = found.as_ref()?.contract.clone();
        self.keep(found?);
        Some(contract)
    }
}
