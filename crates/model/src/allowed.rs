//! Which payment vectors are allowed, in the user's units.
//!
//! [`Allowed`] is the [`Terms`] with their consequences worked out. Outcomes that must pay alike
//! form a *tier*, and each outcome has the highest floor and the lowest cap that any chain of rules
//! forces on it. So the floors together are an allowed payment vector, unless the rules conflict.

use std::cmp::Ordering;

use super::{Outcome, PerOutcome, Terms, decimal, limits};
use crate::diagnostic::{Diagnostic, Result, key};
use crate::{require, say};

/// The most steps from 0 that are counted. Doubles hold every whole number up to it.
const MOST_STEPS: f64 = 1e15;

/// The limits on one payment vector.
#[derive(Debug, Clone, PartialEq)]
pub struct Allowed {
    /// `p₀`, the least that each outcome can pay.
    pub least: Vec<f64>,
    /// The most that each can pay, which may be infinite.
    pub most: Vec<f64>,
    /// Every outcome is in one tier.
    pub tiers: Vec<Vec<usize>>,
    /// Whether no tier pays less than the one before it.
    pub monotone: bool,
}

/// One outcome's floor forces another to pay more than its cap. The two may be the same.
struct Conflict {
    floor: usize,
    cap: usize,
}

impl Allowed {
    /// The payments that obey the terms. The error names the rules that conflict.
    pub fn new(terms: &Terms, outcomes: &[Outcome]) -> Result<Self> {
        let (groups, all) = (terms.check(outcomes)?, 0..outcomes.len());
        let least = all.clone().map(|w| terms.min_payment.get(w) + 0.0).collect();
        let most = all.map(|w| terms.max_payment.get(w).unwrap_or(f64::INFINITY)).collect();
        Self::tightened(least, most, tiers(outcomes.len(), &groups, terms.monotone), terms.monotone)
            .map_err(|conflict| conflict.explain(terms, &groups, outcomes))
    }

    fn tightened(
        mut least: Vec<f64>,
        mut most: Vec<f64>,
        tiers: Vec<Vec<usize>>,
        monotone: bool,
    ) -> std::result::Result<Self, Conflict> {
        let floors = tightest(tiers.iter(), monotone, |w| least[w]);
        let caps = tightest(tiers.iter().rev(), monotone, |w| -most[w]);
        let mut ends = Vec::new();
        for (&floor, &cap) in floors.iter().zip(caps.iter().rev()) {
            if least[floor] > most[cap] {
                return Err(Conflict { floor, cap });
            }
            ends.push((least[floor], most[cap]));
        }
        for (tier, ends) in tiers.iter().zip(ends) {
            tier.iter().for_each(|&w| (least[w], most[w]) = ends);
        }
        Ok(Self { least, most, tiers, monotone })
    }

    /// These payments within other `ends` for each outcome and with one more `group`, if any are.
    fn narrowed(&self, ends: impl Fn(usize) -> (f64, f64), group: Vec<usize>) -> Option<Self> {
        let within = |w: usize| (ends(w).0.max(self.least[w]), ends(w).1.min(self.most[w]));
        let (least, most) = (0..self.least.len()).map(within).unzip();
        let places = 0..self.tiers.len();
        let touched = places.filter(|&t| self.tiers[t].iter().any(|w| group.contains(w))).collect();
        let joined =
            |places: Vec<usize>| places.iter().flat_map(|&t| self.tiers[t].clone()).collect();
        let tiers = tiers(self.tiers.len(), &[touched], self.monotone).into_iter().map(joined);
        Self::tightened(least, most, tiers.collect(), self.monotone).ok()
    }

    /// What each outcome counts as worth, where payments should rise with that: the mean reward in
    /// its tier. Under `monotone` the user has given the order, so all count alike.
    pub fn worth(&self, rewards: &[f64]) -> Vec<f64> {
        let mut worth = vec![0.0; rewards.len()];
        for tier in self.tiers.iter().filter(|_| !self.monotone) {
            let mean = tier.iter().map(|&w| rewards[w]).sum::<f64>() / tier.len() as f64;
            tier.iter().for_each(|&w| worth[w] = mean);
        }
        worth
    }

    /// Those of these payments that never fall as the [`worth`](Self::worth) rises. Outcomes of
    /// equal worth go in the order of the payments `like`. There are none if a floor would rise.
    pub fn rising(&self, worth: &[f64], like: &[f64]) -> Option<Self> {
        let (mut tiers, rank) = (self.tiers.clone(), |w: usize| (worth[w], like[w]));
        if !self.monotone {
            tiers.sort_by(|a, b| rank(a[0]).partial_cmp(&rank(b[0])).unwrap_or(Ordering::Equal));
        }
        let found = Self::tightened(self.least.clone(), self.most.clone(), tiers, true).ok()?;
        (found.least == self.least).then_some(found)
    }

    /// The greatest of these payments that are nowhere above `caps`. A floor goes before a cap.
    pub fn greatest_within(&self, caps: &[f64]) -> Vec<f64> {
        let (mut payments, mut next) = (self.least.clone(), f64::INFINITY);
        for tier in self.tiers.iter().rev() {
            let most = tier.iter().fold(next, |most, &w| most.min(caps[w]).min(self.most[w]));
            tier.iter().for_each(|&w| payments[w] = most.max(self.least[w]));
            if self.monotone {
                next = payments[tier[0]];
            }
        }
        payments
    }

    /// These payments, with none above `cap` unless it must be.
    pub fn capped(&self, cap: f64) -> Self {
        let most = self.most.iter().zip(&self.least).map(|(most, &least)| most.min(cap).max(least));
        Self { most: most.collect(), ..self.clone() }
    }

    /// These payments, with every outcome that is not `paid` at its least.
    pub fn paying_only(&self, paid: &[bool]) -> Self {
        let ends = |w: usize| (self.least[w], if paid[w] { self.most[w] } else { self.least[w] });
        self.narrowed(ends, Vec::new()).unwrap_or_else(|| self.clone())
    }

    /// The threshold contracts that pay one amount from this place on, if the rules allow any.
    pub fn threshold(&self, place: usize) -> Option<Self> {
        let ends = |w: usize| (self.least[w], if w < place { self.least[w] } else { self.most[w] });
        self.narrowed(ends, (place..self.least.len()).collect())
    }

    /// The same with each floor and each cap moved inward to a whole multiple of `step`.
    pub fn in_steps(&self, step: f64, outcomes: &[Outcome]) -> Result<Self> {
        let least = Vec::from_iter(self.least.iter().map(|&p| 0.0 - last_step(-p, step)));
        let most = Vec::from_iter(self.most.iter().map(|&p| last_step(p, step)));
        for (w, outcome) in outcomes.iter().enumerate() {
            require!(
                least[w] <= most[w],
                "the rounding step conflicts with {} and {}: {} must pay from {} to \
                 {}, and no multiple of {step} lies between",
                key("min-payment"),
                key("max-payment"),
                outcome.title(),
                self.least[w],
                self.most[w]
            );
        }
        Ok(Self { least, most, ..self.clone() })
    }

    pub fn has_cap(&self) -> bool {
        self.most.iter().any(|most| most.is_finite())
    }

    /// Whether the least payments are the only limit.
    pub fn is_unrestricted(&self) -> bool {
        !self.has_cap() && !self.monotone && self.tiers.len() == self.least.len()
    }

    /// Whether these payments are allowed.
    pub fn admits(&self, payments: &[f64]) -> bool {
        let mut repaired = payments.to_vec();
        self.repair(&mut repaired);
        repaired == payments
    }

    /// Moves each payment that breaks a limit onto that limit. A tier follows its first outcome.
    pub fn repair(&self, payments: &mut [f64]) {
        let mut previous = f64::NEG_INFINITY;
        for tier in &self.tiers {
            let (first, cap) = (tier[0], self.most[tier[0]].min(limits::AMOUNT));
            // Adding 0 turns −0 into 0.
            let payment = payments[first].max(self.least[first]).max(previous).min(cap) + 0.0;
            tier.iter().for_each(|&w| payments[w] = payment);
            if self.monotone {
                previous = payment;
            }
        }
    }
}

/// Joins the groups that overlap. Under `monotone`, a group also takes in what lies between.
fn tiers(count: usize, groups: &[Vec<usize>], monotone: bool) -> Vec<Vec<usize>> {
    let mut leaders = Vec::from_iter(0..count);
    for group in groups.iter().filter(|group| group.len() > 1) {
        let members = match monotone {
            true => Vec::from_iter(group[0]..=group[group.len() - 1]),
            false => group.clone(),
        };
        let mut joined = vec![false; count];
        members.iter().for_each(|&w| joined[leaders[w]] = true);
        let first = joined.iter().position(|&is| is).unwrap_or(0);
        leaders.iter_mut().filter(|old| joined[**old]).for_each(|old| *old = first);
    }
    let mut tiers = vec![Vec::new(); count];
    leaders.into_iter().enumerate().for_each(|(w, leader)| tiers[leader].push(w));
    tiers.retain(|tier| !tier.is_empty());
    tiers
}

/// For each tier, its outcome with the greatest `limit`, or one from a tier before if `carried`.
fn tightest<'a>(
    tiers: impl Iterator<Item = &'a Vec<usize>>,
    carried: bool,
    limit: impl Fn(usize) -> f64,
) -> Vec<usize> {
    let mut found: Vec<usize> = Vec::new();
    for tier in tiers {
        let rivals = tier.iter().chain(found.last().filter(|_| carried));
        found.push(rivals.fold(tier[0], |best, &w| if limit(w) > limit(best) { w } else { best }));
    }
    found
}

/// The greatest multiple of `step` that is at most `amount`.
fn last_step(amount: f64, step: f64) -> f64 {
    if amount.is_infinite() {
        return amount;
    }
    let count = (decimal::exact(amount) / decimal::exact(step)).floor();
    decimal::product(decimal::nearest(&count.into()).min(MOST_STEPS), step).min(amount)
}

impl Conflict {
    fn explain(self, terms: &Terms, groups: &[Vec<usize>], outcomes: &[Outcome]) -> Diagnostic {
        let (low, high) = (&outcomes[self.floor], &outcomes[self.cap]);
        let floor = terms.min_payment.get(self.floor);
        let cap = terms.max_payment.get(self.cap).unwrap_or_default();
        let capped = terms.max_payment.describe("max-payment", high);
        if terms.min_payment.is_default() {
            return say!("{} is {cap}, but it may not be negative", capped);
        }
        let alike = |tier: &Vec<usize>| tier.contains(&self.floor) && tier.contains(&self.cap);
        let (same_pay, monotone) = (key("same-pay"), key("monotone"));
        // Where one outcome's own floor and cap conflict, it is the only one to name.
        let (low, high, link) = if terms.min_payment.get(self.cap) >= floor {
            (high, high, say!(""))
        } else if terms.max_payment.get(self.floor).is_some_and(|own| own <= cap) {
            (low, low, say!(""))
        } else if tiers(outcomes.len(), groups, false).iter().any(alike) {
            (low, high, say!(", and {} makes the two pay alike", same_pay))
        } else if self.floor < self.cap {
            (low, high, say!(", and under {} the second may not pay less", monotone))
        } else {
            let both = say!("{} and {} together", same_pay, monotone);
            (low, high, say!(", and under {} the second may not pay less", both))
        };
        say!(
            "the rules conflict: {} is {floor}, but {} is {cap}{}",
            terms.min_payment.describe("min-payment", low),
            terms.max_payment.describe("max-payment", high),
            link
        )
    }
}

/// Names the first payment that the terms do not allow, and the rule that it breaks.
pub(super) fn check_payments(terms: &Terms, outcomes: &[Outcome], payments: &[f64]) -> Result<()> {
    let (given, count) = (payments.len(), outcomes.len());
    require!(given == count, "there are {given} payments, but {}", Outcome::count(outcomes));
    let what = |w: usize| format!("the payment for {}", outcomes[w].title());
    for (w, &payment) in payments.iter().enumerate() {
        limits::check_amount(payment, || what(w))?;
        let (floor, cap) = (terms.min_payment.get(w), terms.max_payment.get(w));
        let below = || match terms.min_payment {
            PerOutcome::All(0.0) => say!("but it may not be negative"),
            _ => say!("below {}, {floor}", key("min-payment")),
        };
        require!(payment >= floor, "{} is {payment}, {}", what(w), below());
        let cap = cap.unwrap_or(f64::INFINITY);
        require!(payment <= cap, "{} is {payment}, above {}, {cap}", what(w), key("max-payment"));
        require!(
            !terms.monotone || w == 0 || payments[w - 1] <= payment,
            "{} is less than the one before it, which the rule \"monotone\" forbids",
            what(w)
        );
    }
    for group in terms.check(outcomes)? {
        if let Some(&w) = group.iter().find(|&&w| payments[w] != payments[group[0]]) {
            let (own, other) = (what(w), what(group[0]));
            return Err(say!("{own} differs from {other}, which the rule \"same_pay\" forbids"));
        }
    }
    Ok(())
}
