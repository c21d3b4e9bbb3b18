//! The contract that assures the most.
//!
//! A contract that assures `g` lies below a line `α r + β`. Raising it to the [`greatest`] allowed
//! payments below that line leaves the agent no less, so it still assures `g`. A higher `β` only
//! costs more, so the best line is the lowest that clears the floors, or the lowest at which the
//! agent always works. That leaves one number, the share `α`, which is scanned and then refined.
//! Without rules the answer is a share of the reward, as Carroll proved.

use super::{greatest, traded};
use crate::evaluate::PreparedSet;
use crate::evaluate::assured::{LeastUtility, assured, estimate};
use crate::program::{Instance, PaymentSpace, Ties};
use crate::run::Clock;
use crate::solve::polish::paying;
use crate::{Class, Contract};
use papu_lp::vector::{argmax, falling, greatest_difference};
use papu_model::decimal;
use papu_model::tolerance::{CLOSE_CALL, IMPROVEMENT, LEAST_SHARE};

/// The evenly spaced shares of the scan. Below the first, they go on by halves.
const SHARES: usize = 256;
/// The same for each action, where every share takes a linear program.
const PROGRAM_SHARES: usize = 24;
/// How many of the scan's peaks are refined.
const PEAKS: usize = 4;
/// Each refinement looks at this many shares on each side of the best, ever closer together.
const NEIGHBOURS: i32 = 4;
/// It does so this many times.
const REFINEMENTS: usize = 12;
/// How often the range of a line's height is halved.
const HALVINGS: usize = 36;
/// The scan sees only the scenarios that left some contract's agent the least, and at most so many.
const MOST_SCENARIOS: usize = 40;
/// The digits that a share keeps, and those of the unit that a payment does.
const DIGITS: i32 = 12;

/// A contract, and what it is proved to assure, in the user's units.
#[derive(Debug, Clone)]
pub(crate) struct Most {
    pub contract: Contract,
    /// Set if the contract is linear.
    pub share: Option<f64>,
    pub assured: f64,
}

/// The most that is found for a class, whose payments are from this space.
pub(crate) fn most(
    instance: &Instance,
    set: &PreparedSet,
    class: Class,
    space: &PaymentSpace,
    clock: &Clock,
) -> Most {
    let spaces = match class {
        Class::Threshold => instance.threshold_spaces(space).collect(),
        _ => vec![space.clone()],
    };
    let proved = |(contract, share): (Contract, Option<f64>)| {
        let assured = assured(instance, set, &contract, Ties::Exact, &clock.with_grace()).profit;
        Most { contract, share, assured }
    };
    let least = Contract::deterministic(space.allowed.least.clone());
    let mut best = proved((least, (class == Class::Linear).then_some(0.0)));
    let mut seen = vec![LeastUtility::of(instance, set, &space.allowed.least, clock)];
    for space in &spaces {
        while !clock.expired() {
            let scan = Scan { instance, space, seen: &seen, clock };
            let Some((hoped, (contract, share))) = scan.best() else { break };
            let worst =
                LeastUtility::of(instance, set, contract.payments().unwrap_or_default(), clock);
            let found = proved((contract, share));
            let is_settled = found.assured / instance.unit >= hoped - CLOSE_CALL;
            best = if found.assured > best.assured { found } else { best };
            let is_seen = |old: &LeastUtility| {
                (old.technology, &old.costs) == (worst.technology, &worst.costs)
            };
            if is_settled || seen.len() >= MOST_SCENARIOS || seen.iter().any(is_seen) {
                break;
            }
            seen.push(worst);
        }
    }
    best
}

/// A contract, and its share if it is linear.
type Candidate = (Contract, Option<f64>);

/// The search on some scenarios. Amounts are scaled, but for payments.
struct Scan<'a> {
    instance: &'a Instance<'a>,
    space: &'a PaymentSpace,
    seen: &'a [LeastUtility],
    clock: &'a Clock,
}

impl Scan<'_> {
    fn best(&self) -> Option<(f64, Candidate)> {
        let actions =
            (0..self.instance.decline()).filter(|_| traded::is_needed(self.instance, self.space));
        let traded = actions
            .filter_map(|a| self.best_of(PROGRAM_SHARES, |scan, share| scan.traded(share, a)));
        let all = self.best_of(SHARES, |scan, share| scan.at(share)).into_iter().chain(traded);
        all.reduce(|best, next| if next.0 > best.0 + IMPROVEMENT { next } else { best })
    }

    /// The best of the contracts that `at` gives each share, from so many even shares on.
    fn best_of(
        &self,
        count: usize,
        at: impl Fn(&Scan, f64) -> Option<(f64, Candidate)>,
    ) -> Option<(f64, Candidate)> {
        let step = 1.0 / count as f64;
        let tiny = std::iter::successors(Some(step), |share| Some(0.5 * share));
        let mut shares = Vec::from_iter(tiny.take_while(|&share| share > LEAST_SHARE));
        shares.reverse();
        shares.extend((2..=count).map(|place| place as f64 * step));
        let value = |share: f64| at(self, share).map_or(f64::NEG_INFINITY, |found| found.0);
        let values = Vec::from_iter(shares.iter().copied().map(value));
        let is_peak = |&i: &usize| {
            values[i.saturating_sub(1)..values.len().min(i + 2)].iter().all(|&v| v <= values[i])
        };
        let mut peaks = Vec::from_iter((0..shares.len()).rev().filter(is_peak));
        peaks.sort_by_cached_key(|&i| falling(values[i]));
        let refined = peaks.into_iter().take(PEAKS).map(|i| {
            let (mut best, mut reach) = ((values[i], shares[i]), step.min(shares[i]));
            for _ in 0..REFINEMENTS {
                reach /= f64::from(NEIGHBOURS);
                let near = (-NEIGHBOURS..=NEIGHBOURS).map(|k| best.1 + f64::from(k) * reach);
                let near =
                    Vec::from_iter(near.filter(|&share| share > LEAST_SHARE && share <= 1.0));
                let better = |old: (f64, f64), new: (f64, f64)| {
                    if new.0 > old.0 + IMPROVEMENT { new } else { old }
                };
                best = near.into_iter().map(|share| (value(share), share)).fold(best, better);
            }
            best
        });
        // A contract that was found before time ran out is still wanted.
        let (_, share) = refined.max_by(|one, other| one.0.total_cmp(&other.0))?;
        at(&Scan { clock: &Clock::endless(), ..*self }, share)
    }

    /// The best contract of a share, and what it assures.
    fn at(&self, share: f64) -> Option<(f64, Candidate)> {
        (!self.clock.expired()).then_some(())?;
        let (instance, share) = (self.instance, decimal::round_at(share, -DIGITS));
        if self.space.basis.class == Class::Linear {
            let most = self
                .space
                .basis
                .limits
                .iter()
                .map(|one| decimal::at_most(&one.at_most) / one.weights[0].1);
            let share = decimal::round_at(share * most.fold(1.0, f64::min), -DIGITS);
            let (contract, share) = paying(self.space, decimal::exact(share), true)?;
            contract.check(instance.problem).ok()?;
            return Some((self.value(contract.payments()?), (contract, Some(share))));
        }
        let (methods, outcomes) =
            (instance.problem.pure_methods().iter(), instance.problem.outcomes());
        let rewards = Vec::from_iter(methods.clone().map(|one| one.mean(|w| outcomes[w].reward)));
        let floors = methods.map(|one| one.mean(|w| self.space.allowed.least[w])).zip(&rewards);
        let lowest =
            floors.fold(f64::MIN, |most, (floor, reward)| most.max(floor - share * reward));
        let below = |height: f64| {
            let last = decimal::magnitude(instance.unit) - DIGITS;
            let line =
                rewards.iter().map(|reward| decimal::round_at(share * reward + height, last));
            greatest::payments(instance, self.space, &Vec::from_iter(line), last)
        };
        let shortfall = |payments: &[f64]| instance.margin + CLOSE_CALL - self.utility(payments);
        let mut found = vec![below(lowest)];
        // No line that is over a unit higher than the shortfall can earn anything.
        let short = shortfall(&found[0]);
        let (mut low, mut high) = (lowest, lowest + (short + 1.0) * instance.unit);
        if short > 2.0 * CLOSE_CALL && shortfall(&below(high)) <= 0.0 {
            for _ in 0..HALVINGS {
                let middle = 0.5 * (low + high);
                *(if shortfall(&below(middle)) <= 0.0 { &mut high } else { &mut low }) = middle;
            }
            found.push(below(high));
        }
        let valued =
            found.into_iter().map(|p| (self.value(&p), (Contract::deterministic(p), None)));
        valued.max_by(|one, other| one.0.total_cmp(&other.0))
    }

    /// The best contract of a share if every scenario takes one action, improved by letting each
    /// take the action that is then its best.
    fn traded(&self, share: f64, action: usize) -> Option<(f64, Candidate)> {
        (!self.clock.expired()).then_some(())?;
        let Self { instance, space, seen, clock } = *self;
        let solved = |taken: &[usize]| {
            traded::payments(
                (instance, space),
                share,
                seen.iter().zip(taken.iter().copied()),
                clock,
            )
        };
        let mut payments = solved(&vec![action; seen.len()])?;
        let best = |one: &LeastUtility| {
            let pays = instance.technologies[one.technology].expected(&payments);
            argmax((0..instance.decline()).map(|a| pays[a] - one.costs[a])).unwrap_or(action)
        };
        let taken = Vec::from_iter(seen.iter().map(best));
        if taken.iter().any(|&own| own != action) {
            payments = solved(&taken).unwrap_or(payments);
        }
        let last = decimal::magnitude(instance.unit) - DIGITS;
        let payments = space
            .nearest_allowed(payments.iter().map(|&pay| decimal::round_at(pay, last)).collect());
        Some((self.value(&payments), (Contract::deterministic(payments), None)))
    }

    fn utility(&self, payments: &[f64]) -> f64 {
        let utility = |one: &LeastUtility| {
            let (pays, working) = (
                self.instance.technologies[one.technology].expected(payments),
                one.costs.len() - 1,
            );
            greatest_difference(&pays[..working], &one.costs[..working])
        };
        self.seen.iter().map(utility).fold(f64::INFINITY, f64::min)
    }

    fn value(&self, payments: &[f64]) -> f64 {
        estimate(self.instance, payments, self.utility(payments), 0.0)
    }
}
