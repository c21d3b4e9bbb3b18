//! Lowers the *ceilings*, which are upper bounds on each action's pay, by the scenarios' needs.
//!
//! Every scenario gives a valid step, so this only chooses those that lower the ceilings the most.

use crate::approximate::{RealRow, RealSetting};
use crate::writer::{Attempt, Writer};
use papu_lp::vector::{greater, lesser};
use papu_model::certificate::step::{Name, Step};
use papu_model::tolerance::CEILING_SLACK;
use papu_verify::{Cell, Offers};

/// The needs of a case, in floating point.
pub struct Needs<'s> {
    pub approx: &'s RealSetting,
    /// The stacked rewards, and the least profit in each scenario.
    pub rewards: Vec<f64>,
    pub profits: Vec<f64>,
}

/// What last lowered a ceiling.
#[derive(Clone)]
pub enum Reason {
    Need(usize),
    Lemma(RealRow),
}

/// A cell's ceilings in floating point. One that is lowered stays a little above the exact one.
pub struct Ceilings {
    pub pays: Vec<f64>,
    pub reasons: Vec<Option<Reason>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pass {
    Refuted,
    Moved,
    Still,
}

impl<'s> Needs<'s> {
    pub fn new(offers: &Offers, approx: &'s RealSetting) -> Self {
        let rewards = approx.space.reals(&offers.assumption.facts.rewards);
        Self { approx, rewards, profits: approx.space.reals(offers.needs) }
    }

    /// The most pay at which a stacked action is *harmless*: it still leaves a scenario's need.
    pub fn harmless(&self, k: usize, a: usize) -> f64 {
        self.rewards[a] - self.profits[k]
    }

    /// The most utility that a scenario can have from a harmless action under these ceilings, and
    /// the most that it is offered by any action at its ceiling.
    fn left(&self, cell: &Cell, k: usize, pays: &[f64]) -> (f64, f64) {
        let (one, count, profit) = (&self.approx.choosers[k], self.approx.actions, self.profits[k]);
        let own = pays[one.first..][..count].iter().zip(&self.rewards[one.first..][..count]);
        let actions = own.zip(&one.offsets).zip(&cell.possible[k * count..][..count]);
        actions.fold((-1.0, 0.0), |(left, offered), (((&pay, reward), offset), &is_possible)| {
            let utility = if is_possible { lesser(pay, reward - profit) + offset } else { -1.0 };
            (greater(utility, left), greater(pay + offset, offered))
        })
    }

    /// The most utility that an action can give a scenario while it is harmless.
    pub fn harmless_utility(&self, k: usize, a: usize, pays: &[f64]) -> f64 {
        let one = &self.approx.choosers[k];
        lesser(pays[one.first + a], self.harmless(k, one.first + a)) + one.offsets[a]
    }

    /// The stacked actions whose ceilings decide what some scenario is left with.
    pub fn deciding(&self, cell: &Cell, pays: &[f64]) -> Vec<usize> {
        let mut is_deciding = vec![false; pays.len()];
        for (k, one) in self.approx.choosers.iter().enumerate() {
            let (left, _) = self.left(cell, k, pays);
            if let Some(a) = cell.possible(k).find(|&a| self.harmless_utility(k, a, pays) >= left) {
                is_deciding[one.first + a] = true;
            }
        }
        (0..pays.len()).filter(|&a| is_deciding[a] && a != cell.setting.decline(a)).collect()
    }

    /// The most that a stacked action can be paid, if a scenario is left with this. It offers no
    /// more, and is harmless or else out of reach.
    fn limit(&self, k: usize, a: usize, left: f64) -> f64 {
        let one = &self.approx.choosers[k];
        let tie = left - one.offsets[a - one.first];
        lesser(tie, greater(tie - self.approx.margin, self.harmless(k, a)))
    }
}

impl Ceilings {
    pub fn of(approx: &RealSetting, cell: &Cell) -> Self {
        let all = 0..approx.space.origin.len();
        let pays =
            Vec::from_iter(all.map(|a| approx.space.limit(cell, a, cell.setting.decline(a))));
        Self { reasons: vec![None; pays.len()], pays }
    }

    pub fn lower(&mut self, a: usize, to: f64, reason: impl FnOnce() -> Reason) {
        let padded = to + CEILING_SLACK * greater(to.abs(), 1.0);
        if padded < self.pays[a] {
            (self.pays[a], self.reasons[a]) = (padded, Some(reason()));
        }
    }

    /// Ends the case if some ceiling is below the least pay. Returns whether it did.
    pub fn refute(&self, writer: &mut Writer, offers: &mut Offers, approx: &RealSetting) -> bool {
        let (setting, origin) = (offers.cell.setting, &approx.space.origin);
        let mut low = (0..origin.len()).filter(|&a| self.pays[a] < origin[a]);
        low.any(|a| writer.refute_by(offers, Name::Limit(a, setting.decline(a))).is_ok())
    }

    /// Looks at every scenario, and writes a step for the one that lowers each ceiling the most, if
    /// that is by more than `least`, relative to its size.
    pub fn pass(
        &mut self,
        writer: &mut Writer,
        offers: &mut Offers,
        needs: &Needs,
        least: f64,
    ) -> Attempt<Pass> {
        let approx = needs.approx;
        let worthwhile =
            |pay: f64| if pay.is_finite() { pay - least * greater(pay.abs(), 1.0) } else { pay };
        let mut lowest = Vec::from_iter(self.pays.iter().map(|&pay| (worthwhile(pay), None)));

        for (k, one) in approx.choosers.iter().enumerate() {
            let (left, offered) = needs.left(&offers.cell, k, &self.pays);
            if offered - left + approx.margin <= least {
                continue;
            }
            for (a, lowest) in (one.first..).zip(&mut lowest[one.first..][..approx.actions]) {
                let limit = needs.limit(k, a, left);
                *lowest = if limit < lowest.0 { (limit, Some(k)) } else { *lowest };
            }
        }
        // A ceiling that falls below the least pay ends the case, so it goes first.
        let is_fatal = |&a: &usize| lowest[a].0 < approx.space.origin[a] && lowest[a].1.is_some();
        let order = (0..lowest.len()).rfind(is_fatal).into_iter().chain(0..lowest.len());
        let mut pass = Pass::Still;
        for (action, k) in order.filter_map(|a| Some((a, lowest[a].1?))) {
            let (left, _) = needs.left(&offers.cell, k, &self.pays);
            if needs.limit(k, action, left) >= worthwhile(self.pays[action]) {
                continue;
            }
            writer.take(offers, &Step::Ceilings(k))?;
            let first = approx.choosers[k].first;
            (first..first + approx.actions)
                .for_each(|a| self.lower(a, needs.limit(k, a, left), || Reason::Need(k)));
            if self.refute(writer, offers, approx) {
                return Ok(Pass::Refuted);
            }
            pass = Pass::Moved;
        }
        Ok(pass)
    }
}
