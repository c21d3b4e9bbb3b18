//! Looks for a simpler contract within the gap, once it has [sensible](super::sensible) pay.
//!
//! Each attempt is a search of a smaller family or a smaller space, which any acceptable contract
//! ends. It proves nothing, and gives up after a little work.

use super::incumbents::Incumbent;
use super::job::Goal;
use super::session::Session;
use crate::Class::{Deterministic, Linear, Menu};
use crate::Contract;
use crate::run::{Clock, Engine};
use crate::solve::plan::{Effort, Stage};
use crate::solve::polish::is_small;
use papu_model::{Allowed, Family};

/// The share of the time left for each kind of attempt.
const ATTEMPT_TIME: f64 = 0.5;
/// Iterations for a search for a shorter contract.
const SHORTER_ITERATIONS: usize = 12;
/// The numbers of draws that are tried in place of a lottery that has over twice as many.
const FEW_DRAWS: [usize; 3] = [3, 6, 12];

impl Session<'_> {
    pub(super) fn simplify(&mut self, wanted: Family, clock: &Clock) {
        if wanted.class == Menu || (self.set.is_finite() && wanted.class.has_menus()) {
            self.try_single_contract(wanted, &clock.share(ATTEMPT_TIME));
        }
        self.prefer_rising(wanted, &clock.share(ATTEMPT_TIME));
        let capping = clock.share(ATTEMPT_TIME);
        self.cap_payments(wanted, &capping);
        self.out_of_time.extend(capping.expired().then_some(wanted));
        let clock = clock.share(ATTEMPT_TIME);
        self.thin_lottery(wanted, &clock);
        self.shrink(wanted, &clock, |old| Family::sized(old.items - 1, old.draws));
        self.shrink(wanted, &clock, |old| Family::sized(old.items, old.draws - 1));
        self.pay_fewer_outcomes(wanted, &clock);
        self.prune(wanted, &clock);
    }

    /// The stage that searches a family for a contract of the `wanted` one.
    pub(super) fn stage(&self, family: Family, wanted: Family) -> Stage {
        let stage = self.traits.general(family, wanted);
        Stage { engine: self.traits.quickest_engine(family), ..stage }
    }

    /// The goal of any contract that is acceptable for a stage's wanted family.
    fn attempt(&self, stage: Stage) -> Goal {
        Goal { aim: Some(self.acceptable(stage.wanted)), ..self.goal(stage) }
    }

    /// The same among `allowed` payments.
    pub(super) fn attempt_within(&self, allowed: Allowed, stage: Stage) -> Goal {
        let whole = self.attempt(Stage { brief: true, ..stage });
        Goal { space: self.instance.part_of(&whole.space, allowed), proves: false, ..whole }
    }

    /// The acceptable contract that an attempt finds.
    pub(super) fn run_attempt(&mut self, goal: &Goal, clock: &Clock) -> Option<Incumbent> {
        let is_possible = |&aim: &f64| self.incumbents.lower(goal.stage.family) <= aim;
        let aim = goal.aim.filter(|aim| is_possible(aim) && !clock.expired())?;
        self.work(goal, clock).filter(|found| found.upper <= aim)
    }

    /// Looks for a single contract that is as good as the menu.
    fn try_single_contract(&mut self, wanted: Family, clock: &Clock) {
        if self.incumbents.upper(Deterministic.into()) > self.acceptable(wanted) && !clock.expired()
        {
            let goal = self.attempt(self.stage(Deterministic.into(), wanted));
            if let Some(found) = self.run_attempt(&goal, clock) {
                self.keep(found);
            }
        }
    }

    /// On a continuous set, constraint generation leaves a lottery with very many draws. Descends
    /// from ever more of them, until a few will do.
    fn thin_lottery(&mut self, wanted: Family, clock: &Clock) {
        for family in FEW_DRAWS.map(|draws| Family::sized(1, draws)) {
            // The grids thin their own lottery.
            let is_long = |one: &Incumbent| {
                one.family.items == 1
                    && one.family.draws > 2 * family.draws
                    && one.engine != Some(Engine::Grids)
            };
            if self.traits.accepts(Engine::Descent, family)
                && self.choice(wanted).is_some_and(is_long)
            {
                let stage =
                    Stage { effort: Effort::Brief, ..Stage::new(Engine::Descent, family, wanted) };
                self.work(&self.goal(stage), clock).into_iter().for_each(|found| self.keep(found));
            }
        }
    }

    /// The chosen contract, if it is short enough that a line less would matter to its reader.
    fn short_choice(&self, wanted: Family) -> Option<&Incumbent> {
        self.choice(wanted).filter(|one| one.family.class != Linear && is_small(&one.contract))
    }

    /// The search for a shorter contract of a family among the `allowed` payments. It has none that
    /// is very large, unless the contract `before` has.
    fn shorter(
        &self,
        before: &Contract,
        family: Family,
        allowed: &Allowed,
        wanted: Family,
    ) -> Goal {
        let cap = before.largest_payment().max(2.0 * self.caps(before)[0]);
        let (effort, iterations) = (Effort::Glance, SHORTER_ITERATIONS);
        self.attempt_within(
            allowed.capped(cap),
            Stage { effort, iterations, ..self.stage(family, wanted) },
        )
    }

    /// Runs that search. Returns whether the choice is now another.
    pub(super) fn try_shorter(
        &mut self,
        family: Family,
        allowed: &Allowed,
        wanted: Family,
        clock: &Clock,
    ) -> bool {
        let before = self.choice(wanted).filter(|_| !clock.expired());
        let Some(before) = before.map(|one| one.contract.clone()) else {
            return false;
        };
        let goal = self.shorter(&before, family, allowed, wanted);
        let Some(found) = self.run_attempt(&goal, clock) else { return false };
        self.keep(found);
        self.choice(wanted).is_some_and(|after| after.contract != before)
    }

    /// Takes single draws and payments out of the chosen menu or lottery. The program that does it
    /// knows no whole steps, and no margin between items.
    fn prune(&mut self, wanted: Family, clock: &Clock) {
        let Some(Incumbent { contract, family, .. }) = self.short_choice(wanted).cloned() else {
            return;
        };
        let suits = !self.traits.in_steps && (family.items == 1 || self.instance.margin == 0.0);
        if suits && contract.payments().is_none() && !clock.expired() {
            let mut goal = self.shorter(&contract, family, &self.as_sensible(&contract), wanted);
            (goal.stage.engine, goal.start) = (Engine::Simplify, Some(contract));
            self.work(&goal, clock).into_iter().for_each(|found| self.keep(found));
        }
    }

    /// Goes from the chosen contract's family to the next `smaller`, for as long as one will do.
    fn shrink(&mut self, wanted: Family, clock: &Clock, smaller: fn(Family) -> Family) {
        while let Some(chosen) = self.short_choice(wanted)
            && let family = smaller(chosen.family)
            && family.items.min(family.draws) > 0
            && self.try_shorter(family, &self.as_sensible(&chosen.contract), wanted, clock)
        {
        }
    }

    /// Tries to do without each outcome that is paid above its floor, from the least paid.
    fn pay_fewer_outcomes(&mut self, wanted: Family, clock: &Clock) {
        let mut tried = Vec::new();
        while let Some(Incumbent { contract, family, .. }) = self.short_choice(wanted)
            && !clock.expired()
        {
            let allowed = self.as_sensible(contract);
            let bonus = |w: usize| {
                contract.draws().map(|draw| draw.payments[w] - allowed.least[w]).sum::<f64>()
            };
            let outcomes = 0..allowed.least.len();
            let mut paid = Vec::from_iter(outcomes.clone().map(|w| bonus(w) > 0.0));
            let untried = outcomes.filter(|&w| paid[w] && !tried.contains(&w));
            let Some(w) = untried.min_by(|&v, &w| bonus(v).total_cmp(&bonus(w))) else { return };
            paid[w] = false;
            tried.push(w);
            // Polishing has tried to pay nothing at all.
            if paid.contains(&true) {
                self.try_shorter(*family, &allowed.paying_only(&paid), wanted, clock);
            }
        }
    }
}
