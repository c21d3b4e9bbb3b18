//! A candidate's loss on the scenarios, with exact ties. It is quick because most candidates fail
//! early, and because fractions are used only where a tie decides.

use super::context::Context;
use crate::Contract;
use crate::evaluate::assured::assures;
use crate::program::{Decision, Offers, Ties, exact};
use crate::run::map_each;
use papu_lp::vector::dispatch;
use papu_model::decimal;
use papu_model::tolerance::{ASSURED_ROUNDING, CLOSE_CALL, IMPROVEMENT, ROUNDING_TIE};

/// About how many pays one thread looks at in one go.
const BATCH_WORK: usize = 20_000;
/// The most scenarios that it takes in one go.
const LONGEST_BATCH: usize = 1024;
/// A menu with more items than this is first screened for one that the agent clearly prefers.
const MANY_ITEMS: usize = 16;

pub(super) struct Replay<'a> {
    context: &'a Context<'a>,
    /// The scenarios, with those that the last candidates failed on first.
    order: Vec<usize>,
}

impl<'a> Replay<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, order: (0..context.scenarios.len()).collect() }
    }

    /// The contract's loss, or any figure above `limit` once it is known to be above that. It is
    /// infinite if time runs out, or if the contract does not assure what its space asks.
    pub fn loss(&mut self, contract: &Contract, limit: f64) -> f64 {
        let Context { instance, clock, .. } = self.context;
        if clock.expired() {
            return f64::INFINITY;
        }
        if !self.assures_enough(contract) {
            return f64::INFINITY;
        }
        let offers = Offers::new(instance, contract);
        if instance.averages() {
            return self.average_loss(&offers, limit);
        }
        let (mut most, mut doubtful, mut start) = (instance.objective.least_loss(), Vec::new(), 0);
        let length = (BATCH_WORK / offers.size()).clamp(1, LONGEST_BATCH);
        // Most candidates fail on the first few scenarios, so the stretches start short.
        while start < self.order.len() {
            let end = self.order.len().min(start + length + 3 * start);
            let batches = self.order[start..end].chunks(length).collect();
            let bounds = map_each(batches, true, |batch| self.bounds(&offers, batch, limit));
            for (place, (low, high)) in (start..).zip(bounds.into_iter().flatten()) {
                if low > limit || low.is_infinite() {
                    self.order[..=place].rotate_right(1);
                    return low;
                }
                if high > low + IMPROVEMENT {
                    doubtful.push((self.order[place], high));
                }
                most = low.max(most);
            }
            start = end;
        }
        for (k, high) in doubtful {
            if high > most && most <= limit {
                most = most.max(if clock.expired() { high } else { self.exact_loss(&offers, k) });
            }
        }
        most
    }

    fn assures_enough(&self, contract: &Contract) -> bool {
        let Context { instance, space, scenarios, .. } = self.context;
        let Some((amount, payments)) = space.assured.zip(contract.payments()) else { return true };
        assures(scenarios, payments, amount / instance.unit, ASSURED_ROUNDING)
    }

    fn average_loss(&self, offers: &Offers, limit: f64) -> f64 {
        let Context { scenarios, clock, .. } = self.context;
        let batches = self.order.chunks((BATCH_WORK / offers.size()).clamp(1, LONGEST_BATCH));
        let bounds =
            map_each(batches.collect(), true, |batch| self.bounds(offers, batch, f64::INFINITY));
        let bounds = bounds.concat();
        if bounds.iter().any(|pair| pair.0.is_infinite()) {
            return f64::INFINITY;
        }
        let mut loss = scenarios.join(bounds.iter().map(|pair| pair.0));
        for (k, weight) in scenarios.likely() {
            let (low, high) = bounds[k];
            if high > low + IMPROVEMENT && loss <= limit {
                loss += weight
                    * (if clock.expired() { high } else { self.exact_loss(offers, k) } - low);
            }
        }
        loss
    }

    /// Each scenario's loss if the close choices go well, and if they go badly. The list ends at
    /// the first loss above `limit`, which is infinite if time has run out.
    fn bounds(&self, offers: &Offers, batch: &[usize], limit: f64) -> Vec<(f64, f64)> {
        let Context { scenarios, clock, .. } = self.context;
        if clock.expired() {
            return vec![(f64::INFINITY, f64::INFINITY)];
        }
        let mut bounds = Vec::with_capacity(batch.len());
        for &k in batch {
            let (decision, loss) = (offers.to(scenarios.agent(k)), scenarios.loss(k));
            let (most, least) = profits(decision);
            let low = loss.of(most);
            bounds.push((low, loss.of(least)));
            if low > limit {
                break;
            }
        }
        bounds
    }

    fn exact_loss(&self, offers: &Offers, k: usize) -> f64 {
        let Context { instance, scenarios, .. } = self.context;
        let profit =
            exact::profit(offers.to(scenarios.agent(k)), &scenarios.written[k], Ties::Exact);
        scenarios.loss(k).of(decimal::nearest(&profit) / instance.unit)
    }
}

/// The principal's profit if the close choices go well, and if they go badly.
fn profits(decision: Decision) -> (f64, f64) {
    let offer = decision.offer;
    let Some(item) = clear_favourite(decision) else {
        return (decision.profit(ROUNDING_TIE), decision.least_profit());
    };
    let worst = |draw: usize| {
        let profits = decision.possible_actions(draw).map(|action| offer.profit(draw, action));
        offer.draws[draw].probability * profits.fold(f64::INFINITY, f64::min)
    };
    (decision.payoffs(item, ROUNDING_TIE).profit, offer.items[item].clone().map(worst).sum())
}

/// The item of a long menu that an exact agent prefers by more than a close call.
fn clear_favourite(decision: Decision) -> Option<usize> {
    let count = decision.offer.items.len();
    (count > MANY_ITEMS && decision.agent.margin == 0.0).then_some(())?;
    let (mut best, mut second) = ((0, f64::NEG_INFINITY), f64::NEG_INFINITY);
    dispatch(
        #[inline(always)]
        || {
            for item in 0..count {
                let utility = decision.utility(item);
                second = second.max(utility.min(best.1));
                best = if utility > best.1 { (item, utility) } else { best };
            }
        },
    );
    (best.1 - second > CLOSE_CALL * (1.0 + best.1)).then_some(best.0)
}
