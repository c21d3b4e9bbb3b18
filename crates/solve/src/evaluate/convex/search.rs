//! Best-first branch and bound on the action that the agent takes under each draw.
//!
//! A long search goes on in [batches of parallel dives](BestFirst). For constraint generation, this
//! is the separation oracle.

use super::explorer::Explorer;
use super::findings::{Findings, MOST_EXACT, Separation};
use super::node::{Node, loss_bound};
use super::set::ConvexSet;
use crate::branching::BestFirst;
use crate::evaluate::{Assessment, Prices};
use crate::program::{Offer, Ties};
use crate::run::Clock;
use papu_lp::vector::rising;
use papu_model::tolerance::CRUDE_BOUND;

/// Past this much memory in open nodes, the search goes depth first.
const MOST_BYTES: usize = 200 << 20;
/// After this many nodes the search dives to a leaf, which may raise the threshold.
const DIVE_EVERY: usize = 64;
/// How many nodes are opened one at a time, before the first batch.
const FIRST_NODES: usize = 100;
/// The dives in a batch.
const DIVES: usize = 16;
/// The fewest nodes that a dive is allowed. Dives grow longer as the search goes on.
const SHORTEST_DIVE: usize = 8;
/// The most nodes in a dive.
const LONGEST_DIVE: usize = 256;
/// Each dive has programs of its own for the prices, so these may have only so many entries.
const MOST_ENTRIES: usize = 200_000;

/// `known` is a scaled loss that the offer has at some costs, with those.
pub(in crate::evaluate) fn assess(
    offer: &Offer,
    set: &ConvexSet,
    (ties, separation): (Ties, Separation),
    known: Option<(f64, Vec<f64>)>,
    clock: &Clock,
) -> Assessment {
    let instance = offer.instance;
    let prices = &mut Prices::new(instance, offer.technology, clock);
    let is_exact = ties == Ties::Exact && separation.count == 0 && separation.slack == 0.0;
    let exact_left = if is_exact { MOST_EXACT } else { 0 };
    let mut found = Findings::new(set.region.center.clone(), instance.least_loss(), exact_left);
    found.worst = known.unwrap_or(found.worst);
    let (upper, complete, Findings { worst, violated, bounds, .. }) =
        search((offer, set), prices, (ties, separation), (found, true), clock);
    let violated = violated.into_iter().map(|(_, costs)| costs).collect();
    Assessment { violated, bounds, ..Assessment::new(offer, worst.1, ties, upper, complete, clock) }
}

/// An upper bound on the worst loss in the user's units, with exact ties. It is that loss if it is
/// above the scaled `floor` and time does not run out.
pub(in crate::evaluate) fn worst_loss(
    offer: &Offer,
    set: &ConvexSet,
    prices: &mut Prices,
    floor: f64,
    clock: &Clock,
) -> f64 {
    let mut found = Findings::new(Vec::new(), offer.instance.least_loss(), 0);
    found.worst.0 = floor;
    search((offer, set), prices, (Ties::Exact, Separation::NONE), (found, false), clock).0
}

/// Searches each convex part of the set in turn, from what the earlier ones found. Returns the bound
/// on the whole set in the user's units, whether the search finished, and the rest.
fn search(
    (offer, set): (&Offer, &ConvexSet),
    prices: &mut Prices,
    (ties, separation): (Ties, Separation),
    (mut found, wants_costs): (Findings, bool),
    clock: &Clock,
) -> (f64, bool, Findings) {
    let mut complete = true;
    for part in set.parts() {
        // Once time is up, the set around the pieces gives one crude bound for all that are left.
        let is_late = clock.expired();
        let set = if is_late { set } else { part };
        let whole = &set.differences();
        let explorer =
            Explorer { offer, set, whole, prices, ties, separation, clock, found, wants_costs };
        let (queue, (stack, prices)) = (BestFirst::new(clock, None), Default::default());
        let mut search = WorstCaseSearch { explorer, queue, stack, opened: 0, prices };
        complete &= search.explore();
        found = search.explorer.found;
        if is_late {
            break;
        }
    }
    let upper = match found.unexplored.is_finite() {
        true => found.upper.max(offer.instance.upper_loss(found.unexplored)),
        false => found.upper,
    };
    (upper, complete, found)
}

struct WorstCaseSearch<'a, 'p> {
    explorer: Explorer<'a, 'p>,
    /// The open nodes, whose size is in bytes.
    queue: BestFirst<'a, Node>,
    /// More open nodes, which come before those.
    stack: Vec<Node>,
    opened: usize,
    /// For each dive of a batch.
    prices: Vec<Prices<'a>>,
}

impl WorstCaseSearch<'_, '_> {
    /// For each action, the most that buying it can earn anywhere in the set. If `OPT` does not
    /// matter, one ideal action will do: hiring nobody, which is always possible.
    fn ideals(&self) -> Vec<f64> {
        let Explorer { offer, whole, .. } = self.explorer;
        let (instance, decline) = (offer.instance, offer.instance.decline());
        let ideal = |a: usize| match a == decline || instance.objective.needs_optimum() {
            true => offer.technology.rewards[a] + whole.most(decline, a),
            false => f64::NEG_INFINITY,
        };
        (0..instance.actions()).map(ideal).collect()
    }

    /// Returns whether the search finished.
    fn explore(&mut self) -> bool {
        let Explorer { offer, set, whole, separation, clock, .. } = self.explorer;
        let (ideals, mut items) = (self.ideals(), 0..offer.items.len());
        let is_small = ideals.len().pow(2) * offer.instance.space.dimension() <= MOST_ENTRIES;
        while !clock.expired() && self.opened < separation.nodes {
            if let Some(node) = self.stack.pop() {
                self.open(node, true);
            } else if let Some(item) = items.next() {
                let root = Node::root(offer, set, item, whole, &ideals);
                self.explorer.bounded(root, f64::MIN).into_iter().for_each(|root| self.push(root));
            } else if self.opened > FIRST_NODES && self.queue.len() > 1 && is_small {
                self.dive_in_parallel();
            } else if let Some(node) = self.queue.pop() {
                self.open(node, false);
            } else {
                return true;
            }
        }
        let found = &mut self.explorer.found;
        found.leave(-self.queue.bound());
        self.stack.iter().for_each(|node| found.leave(node.bound));
        let (optimum, actions) =
            (ideals.iter().fold(0.0, |most, ideal| ideal.max(most)), ideals.len());
        let draws = items.flat_map(|item| offer.items[item].clone());
        for profit in draws.flat_map(|draw| (0..actions).map(move |a| offer.profit(draw, a))) {
            found.leave(loss_bound(
                offer,
                set,
                optimum,
                profit - CRUDE_BOUND * (1.0 + profit.abs()),
            ));
        }
        false
    }

    fn push(&mut self, node: Node) {
        match self.queue.size() < MOST_BYTES {
            true => self.queue.extend([node]),
            false => self.stack.push(node),
        }
    }

    fn open(&mut self, node: Node, was_stacked: bool) {
        self.opened += 1;
        let mut children = self.explorer.open(node);
        sort(&mut children);
        let has_none = self.explorer.found.worst.0 == f64::NEG_INFINITY;
        if has_none
            || self.opened.is_multiple_of(DIVE_EVERY)
            || (was_stacked && !self.stack.is_empty())
        {
            self.stack.extend(children.pop());
        }
        children.into_iter().for_each(|child| self.push(child));
    }

    /// One batch. With a slack, hardly any node is spared by a better incumbent, so its dives go
    /// depth first, which keeps few nodes open.
    fn dive_in_parallel(&mut self) {
        let (main, length) =
            (&self.explorer, (self.opened / (4 * DIVES)).clamp(SHORTEST_DIVE, LONGEST_DIVE));
        let Explorer { offer, set, whole, ties, separation, clock, wants_costs, .. } = *main;
        self.prices.resize_with(DIVES, || Prices::new(offer.instance, offer.technology, clock));
        let start = &main.found;
        let dive = |prices: &mut Prices, node: Node| {
            let found = start.fork();
            let mut explorer =
                Explorer { offer, set, whole, prices, ties, separation, clock, found, wants_costs };
            let (mut open, mut opened) = (vec![node], 0);
            while opened < length
                && !clock.expired()
                && let Some(node) = open.pop()
            {
                let first = open.len();
                open.extend(explorer.open(node));
                sort(&mut open[if separation.slack > 0.0 { first } else { 0 }..]);
                opened += 1;
            }
            (explorer.found, open, opened)
        };
        for (found, open, opened) in self.queue.dive(&mut self.prices, true, dive) {
            self.explorer.found.join(found, separation.count);
            self.opened += opened;
            let threshold = self.explorer.found.threshold(separation);
            for node in open {
                match node.bound > threshold {
                    true => self.push(node),
                    false => self.explorer.found.leave(node.bound),
                }
            }
        }
    }
}

/// Puts the node with the greatest bound last.
fn sort(nodes: &mut [Node]) {
    nodes.sort_by_cached_key(|one| rising(one.bound));
}
