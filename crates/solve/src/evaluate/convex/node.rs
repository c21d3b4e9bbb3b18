//! A part of the cost set in the search for the worst case.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::behaviour::{Behaviour, is_better};
use super::differences::DifferenceBounds;
use super::set::ConvexSet;
use crate::branching::OpenNode;
use crate::evaluate::Prices;
use crate::evaluate::prices::MANY_ACTIONS;
use crate::program::Offer;
use crate::run::Clock;
use papu_lp::Range;
use papu_lp::vector::argmax;
use papu_model::tolerance::{CLOSE_CALL, DECISIVE};

/// Costs at which the agent picks one item, with the actions still possible under its draws.
pub(super) struct Node {
    /// No costs here give more loss.
    pub bound: f64,
    pub item: usize,
    pub differences: Arc<DifferenceBounds>,
    /// If set, those are still the parent's, of which this node is this part.
    packed: Option<Part>,
    /// Pairs of a [`Slot`]'s number and an action, in the order of the slots. A slot that is left
    /// with one action moves to `settled`.
    pub choices: Vec<(u32, u32)>,
    settled: Option<Arc<Settled>>,
    /// How many slots are not settled.
    pub open_slots: usize,
    /// The offer earns at least this here.
    pub least_profit: f64,
    /// For each action, the most that buying it can earn here, or −∞ if it cannot be bought.
    pub ideals: Vec<f64>,
}

/// The costs at which an action fills a slot.
#[derive(Clone, Copy)]
pub(super) struct Part {
    slot: u32,
    action: usize,
    /// If set, only those at which this is the agent's best action, and no worse one is in reach.
    best: Option<usize>,
}

/// The slots that have one action, as a list that a node shares with its ancestors.
struct Settled {
    choices: Vec<(u32, u32)>,
    earlier: Option<Arc<Self>>,
    /// What these and all the earlier ones add to the principal's profit.
    profit: f64,
}

/// A place for an action. Slot `d` has the action taken under draw `d`. Where a margin applies in
/// two stages, a second run of slots has the agent's best action under each draw.
#[derive(Clone, Copy)]
struct Slot {
    draw: usize,
    is_taken: bool,
}

impl Slot {
    #[inline(always)]
    fn numbered(offer: &Offer, number: u32) -> Self {
        match (number as usize).checked_sub(offer.draws.len()) {
            None => Self { draw: number as usize, is_taken: true },
            Some(draw) => Self { draw, is_taken: false },
        }
    }
}

/// The numbers of an item's slots.
fn slots(offer: &Offer, item: usize) -> impl Iterator<Item = u32> + use<> {
    let (draws, count) = (offer.items[item].clone(), offer.draws.len());
    let best = if offer.has_two_stages() { draws.start + count..draws.end + count } else { 0..0 };
    draws.chain(best).map(|number| number as u32)
}

/// Every choice for each of an item's slots. Declining is left out where an action that costs
/// nothing can stand in for it, since the agent likes that at least as well.
fn root_choices(offer: &Offer, set: &ConvexSet, item: usize) -> Vec<(u32, u32)> {
    let (decline, rewards) = (offer.instance.decline(), &offer.technology.rewards);
    let free = Vec::from_iter((0..decline).filter(|&a| set.is_free(a)));
    let stands_in = |slot: u32, a: usize| match Slot::numbered(offer, slot) {
        // An exact agent breaks a tie in the principal's favour, and one with a margin does not.
        _ if offer.instance.margin == 0.0 => rewards[a] >= 0.0,
        Slot { draw, is_taken: true } => {
            offer.profit(draw, a) < CLOSE_CALL && offer.exact_profit(draw, a) <= RBig::ZERO
        }
        _ => true,
    };
    let choices = |slot: u32| {
        let count = decline + usize::from(!free.iter().any(|&a| stands_in(slot, a)));
        (0..count as u32).map(move |action| (slot, action))
    };
    // In a menu without lotteries, no action is taken under an item that surely pays less for it.
    let is_outbid = |&(draw, action): &(u32, u32)| {
        offer.rival_pays.as_ref().is_some_and(|top| {
            let (own, top) =
                (offer.draws[draw as usize].pays[action as usize], top[action as usize]);
            top - own > DECISIVE * (1.0 + top.abs())
        })
    };
    slots(offer, item).flat_map(choices).filter(|choice| !is_outbid(choice)).collect()
}

/// The most loss where the ideal action earns at most `ideal` and the offer at least `profit`.
#[inline(always)]
pub(super) fn loss_bound(offer: &Offer, set: &ConvexSet, ideal: f64, profit: f64) -> f64 {
    match ideal {
        f64::NEG_INFINITY => ideal,
        _ => offer.instance.objective.most_loss(Range::new(set.least_optimum, ideal), profit),
    }
}

/// The most by which `action` may cost more than each other, and still fill a slot. With
/// `tie` 0 it errs on the side of allowing the action.
#[inline(always)]
pub(super) fn most_extra_cost<'a>(
    offer: &'a Offer,
    slot: u32,
    action: usize,
    tie: f64,
) -> impl Fn(usize) -> f64 + 'a {
    let (Slot { draw, is_taken }, margin) = (Slot::numbered(offer, slot), offer.instance.margin);
    let (pays, top) = (&offer.draws[draw].pays, offer.rival_pays.as_ref());
    move |other| {
        if let Some(top) = top.filter(|top| top[other] > pays[other] + DECISIVE) {
            let error = offer.technology.rounding_error(1.0 + pays[action] + top[other]);
            return pays[action] - top[other] + tie + 4.0 * error;
        }
        let slack = match is_taken {
            true if margin > 0.0 => margin - tie,
            true if tie > 0.0 && is_better(offer, draw, other, action) => -tie,
            _ => tie,
        };
        let size = 1.0 + margin + pays[action] + pays[other];
        pays[action] - pays[other] + slack + 4.0 * offer.technology.rounding_error(size)
    }
}

impl Node {
    /// All the costs at which the agent picks an item.
    pub fn root(
        offer: &Offer,
        set: &ConvexSet,
        item: usize,
        whole: &DifferenceBounds,
        ideals: &[f64],
    ) -> Self {
        Self {
            bound: f64::INFINITY,
            item,
            differences: Arc::new(whole.clone()),
            packed: None,
            choices: root_choices(offer, set, item),
            settled: None,
            least_profit: f64::NEG_INFINITY,
            open_slots: slots(offer, item).count(),
            ideals: ideals.to_vec(),
        }
    }

    /// A part of this node, with the choices that are `kept`.
    pub fn child(&self, differences: DifferenceBounds, kept: impl Fn(&(u32, u32)) -> bool) -> Self {
        let choices = self.choices.iter().copied().filter(kept).collect();
        let (settled, ideals) = (self.settled.clone(), self.ideals.clone());
        Self { differences: Arc::new(differences), choices, settled, ideals, ..*self }
    }

    /// With many actions, a node has many children, and their differences would fill the memory. So
    /// each waits with its parent's.
    pub fn packed(self, parent: &Self, part: Part) -> Self {
        match self.ideals.len() > MANY_ACTIONS {
            true => {
                Self { differences: Arc::clone(&parent.differences), packed: Some(part), ..self }
            }
            false => self,
        }
    }

    /// Gives a packed node its own differences again.
    pub fn unpack(&mut self, offer: &Offer, set: &ConvexSet, tie: f64) {
        let own = self.packed.take().and_then(|part| {
            let whole = self.filling(offer, set, part, tie)?;
            if part.best.is_some() {
                under_best(&whole, offer, set, part, tie)
            } else {
                Some(whole)
            }
        });
        own.into_iter().for_each(|own| self.differences = Arc::new(own));
    }

    /// Sets aside the slots that have one action. Returns what all such slots add to the profit.
    fn settle(&mut self, offer: &Offer) -> f64 {
        let mut profit = self.settled.as_ref().map_or(0.0, |settled| settled.profit);
        let single = self.groups().filter(|group| group.len() == 1);
        let choices = Vec::from_iter(single.map(|group| group[0]));
        if !choices.is_empty() {
            profit += choices.iter().map(|&choice| spread(offer, &[choice]).0).sum::<f64>();
            let mut next = choices.iter().peekable();
            self.choices.retain(|choice| next.next_if_eq(&choice).is_none());
            self.open_slots -= choices.len();
            self.settled =
                Some(Arc::new(Settled { choices, earlier: self.settled.take(), profit }));
        }
        profit
    }

    /// Removes the choices that the differences rule out, and bounds the loss. It stops refining
    /// once the bound is at most `threshold`. Returns nothing if some slot is left with no action.
    pub fn bounded(
        mut self,
        offer: &Offer,
        set: &ConvexSet,
        prices: &mut Prices,
        tie: f64,
        threshold: f64,
        clock: &Clock,
    ) -> Option<Self> {
        let (differences, open) = (&self.differences, self.open_slots);
        self.choices.retain(|&(slot, action)| {
            differences.allows(action as usize, most_extra_cost(offer, slot, action as usize, tie))
        });
        if offer.instance.margin > 0.0 && offer.items[self.item].len() > 1 {
            self.remove_dominated(offer, tie);
        }
        if self.groups().count() < open {
            return None;
        }
        let settled = self.settle(offer);
        let differences = &self.differences;
        let least = settled + self.groups().map(|group| spread(offer, group).0).sum::<f64>();
        self.least_profit = least;
        // Each ideal is inherited, so only those that could be the greatest are priced again.
        let mut priced = vec![false; self.ideals.len()];
        let decline = offer.instance.decline();
        while let Some(a) = argmax(self.ideals.iter().copied()).filter(|&a| {
            !priced[a] && a != decline && loss_bound(offer, set, self.ideals[a], least) > threshold
        }) {
            if decline > MANY_ACTIONS && clock.expired() {
                break;
            }
            let (reward, lead) = (offer.technology.rewards[a], |other| -differences.most(other, a));
            let quick = reward - prices.dual_bound(a, lead);
            if quick < self.ideals[a] - CLOSE_CALL {
                self.ideals[a] = quick;
            } else {
                self.ideals[a] = self.ideals[a].min(reward - prices.price(a, lead).low);
                priced[a] = true;
            }
        }
        let optimum = self.ideals.iter().fold(0.0, |most, ideal| ideal.max(most));
        self.bound = self.bound.min(loss_bound(offer, set, optimum, least));
        Some(self)
    }

    /// Under a margin, the agent never takes an action while a worse one for the principal is
    /// within reach. This removes the actions for which that holds all over the node.
    fn remove_dominated(&mut self, offer: &Offer, tie: f64) {
        let (differences, margin) = (&self.differences, offer.instance.margin);
        let mut kept = Vec::with_capacity(self.choices.len());
        for group in self.groups() {
            let Slot { draw, is_taken } = Slot::numbered(offer, group[0].0);
            let pays = &offer.draws[draw].pays;
            let is_within = |a: usize, b: usize| {
                let error = CLOSE_CALL * (1.0 + pays[a] + pays[b]);
                differences.most(a, b) + pays[b] - pays[a] + error < margin - tie
            };
            let open = group.iter().filter(|_| is_taken && group.len() > 1).map(|c| c.1 as usize);
            let sure = open.filter(|&a| (0..pays.len()).all(|b| is_within(a, b)));
            let worst =
                sure.min_by(|&a, &b| offer.profit(draw, a).total_cmp(&offer.profit(draw, b)));
            let dominated = |a: u32| worst.is_some_and(|b| is_better(offer, draw, a as usize, b));
            kept.extend(group.iter().filter(|choice| !dominated(choice.1)));
        }
        self.choices = kept;
    }

    /// Parts of this node that between them hold all the costs at which `action` fills its slot,
    /// one of the `group`.
    ///
    /// Under a margin, the costs at which two actions are within reach overlap, and the overlaps
    /// would multiply with the draws. So a lottery's part also keeps the worse actions of the group
    /// out of reach, which takes one part for each action that may be the agent's best.
    pub fn parts<'a>(
        &self,
        offer: &'a Offer,
        set: &'a ConvexSet,
        group: &[(u32, u32)],
        action: usize,
        tie: f64,
    ) -> impl Iterator<Item = (Part, DifferenceBounds)> + use<'a> {
        let part = Part { slot: group[0].0, action, best: None };
        let Slot { draw, is_taken } = Slot::numbered(offer, part.slot);
        let is_worse = move |b: usize| is_better(offer, draw, action, b);
        let overlaps = offer.instance.margin > 0.0
            && is_taken
            && offer.items[self.item].len() > 1
            && group.iter().any(|choice| is_worse(choice.1 as usize));
        let mut whole = self.filling(offer, set, part, tie);
        let alone = whole.take_if(|_| !overlaps).map(|whole| (part, whole));
        let bests = 0..if whole.is_some() { offer.instance.actions() } else { 0 };
        let each = bests.filter(move |&best| !is_worse(best)).filter_map(move |best| {
            let part = Part { best: Some(best), ..part };
            Some((part, under_best(whole.as_ref()?, offer, set, part, tie)?))
        });
        alone.into_iter().chain(each)
    }

    /// The differences where a part's action fills its slot, unless it never does.
    fn filling(
        &self,
        offer: &Offer,
        set: &ConvexSet,
        part: Part,
        tie: f64,
    ) -> Option<DifferenceBounds> {
        let limit = most_extra_cost(offer, part.slot, part.action, tie);
        set.tighten(self.differences.narrowed(part.action, limit), part.action)
    }

    /// The choices of each slot.
    pub fn groups(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.choices.chunk_by(|one, other| one.0 == other.0)
    }

    /// The choices of the slot whose action matters most, if any slot has more than one.
    pub fn branching_slot(&self, offer: &Offer) -> Option<&[(u32, u32)]> {
        let doubt = |group: &[(u32, u32)]| spread(offer, group).1 - spread(offer, group).0;
        let open = self.groups().map(|group| (doubt(group), group));
        open.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, group)| group)
    }

    /// The behaviour, once every slot has one action.
    pub fn behaviour(&self, offer: &Offer) -> Behaviour {
        let lists = std::iter::successors(self.settled.as_deref(), |list| list.earlier.as_deref());
        let mut choices = Vec::from_iter(lists.flat_map(|list| list.choices.iter().copied()));
        choices.sort_unstable();
        let mut taken = Vec::from_iter(choices.iter().map(|choice| choice.1 as usize));
        let best = taken.split_off(offer.items[self.item].len());
        let best = (!best.is_empty()).then(|| Box::new(Behaviour::new(self.item, best)));
        Behaviour { item: self.item, actions: taken, best }
    }

    /// About how much memory a node takes.
    pub fn bytes(&self) -> usize {
        8 * (self.ideals.len() * (self.ideals.len() + 1) + self.choices.capacity() + 20)
    }
}

/// Narrows the differences of a `whole` part to those under its best action.
fn under_best(
    whole: &DifferenceBounds,
    offer: &Offer,
    set: &ConvexSet,
    Part { slot, action, best }: Part,
    tie: f64,
) -> Option<DifferenceBounds> {
    let (draw, best, margin) = (Slot::numbered(offer, slot).draw, best?, offer.instance.margin);
    let pays = &offer.draws[draw].pays;
    let limit = |other: usize| {
        let error = 4.0 * offer.technology.rounding_error(1.0 + margin + pays[best] + pays[other]);
        let reach = if is_better(offer, draw, action, other) { margin - tie } else { 0.0 };
        pays[best] - pays[other] + error - reach
    };
    whole.allows(best, limit).then(|| set.tighten(whole.narrowed(best, limit), best))?
}

/// The least and the most that one slot's choices add to the principal's profit.
fn spread(offer: &Offer, group: &[(u32, u32)]) -> (f64, f64) {
    let share = |&(slot, action): &(u32, u32)| match Slot::numbered(offer, slot) {
        Slot { draw, is_taken: true } => {
            offer.draws[draw].probability * offer.signed_profit(draw, action as usize)
        }
        _ => 0.0,
    };
    let empty = (f64::INFINITY, f64::NEG_INFINITY);
    group.iter().map(share).fold(empty, |(least, most), u| (least.min(u), most.max(u)))
}

impl Drop for Settled {
    /// A long list is dropped in a loop, since recursion could overflow the stack.
    fn drop(&mut self) {
        while let Some(mut earlier) = self.earlier.take().and_then(Arc::into_inner) {
            self.earlier = earlier.earlier.take();
        }
    }
}

/// The search is for the greatest loss, so it minimizes the negative.
impl OpenNode for Node {
    fn bound(&self) -> f64 {
        -self.bound
    }

    fn size(&self) -> usize {
        self.bytes()
    }
}
