//! Best-first branch and bound on the action that the agent takes under each draw.
//!
//! Land and Doig, "An automatic method of solving discrete programming problems", Econometrica 28,
//! 1960. For constraint generation, this is the separation oracle.

use std::collections::BinaryHeap;

use super::differences::DifferenceBounds;
use super::exact;
use super::leaf::{Leaf, Solved};
use super::node::{Node, loss_bound, root_choices};
use super::set::ConvexSet;
use crate::evaluate::prices::MANY_ACTIONS;
use crate::evaluate::{Assessment, LossBound, Prices};
use crate::lp::vector::argmax;
use crate::model::{Objective, decimal};
use crate::program::{Offer, Ties};
use crate::run::Clock;
use crate::tolerance::{
    CLOSE_CALL, CRUDE_BOUND, DECISIVE, IMPROVEMENT, PAST_TIE, PAST_TIE_LOSS, USER_TIE,
};

/// Past this much memory in open nodes, the search goes depth first.
const MOST_BYTES: usize = 200 << 20;
/// After this many nodes the search dives to a leaf, which may raise the threshold.
const DIVE_EVERY: usize = 64;
/// How many leaves at the worst loss are solved again in fractions.
const MOST_EXACT: usize = 12;

/// The violated scenarios that a search looks for besides the worst case. Amounts are scaled.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Separation {
    /// Costs with more loss than this are violated.
    pub level: f64,
    /// A lower loss, which the costs that are reported exceed by the most.
    pub base: f64,
    /// How many violated cost vectors are wanted.
    pub count: usize,
    /// How many nodes may be opened.
    pub nodes: usize,
    /// Whether each violation should come with its [`LossBound`]. The offer must be one lottery.
    pub bounds: bool,
}

impl Separation {
    /// The worst case alone, however long it takes.
    pub const NONE: Self = Self {
        level: f64::INFINITY,
        base: f64::INFINITY,
        count: 0,
        nodes: usize::MAX,
        bounds: false,
    };
}

struct Search<'a, 'p> {
    offer: &'a Offer<'a>,
    set: &'a ConvexSet,
    whole: DifferenceBounds,
    prices: &'a mut Prices<'p>,
    ties: Ties,
    separation: Separation,
    clock: &'a Clock,
    /// The incumbent: the most loss that a leaf was found to have, and costs that come close to it.
    worst: (f64, Vec<f64>),
    /// The greatest bound of any leaf that was solved, in the user's units.
    upper: f64,
    /// The greatest scaled bound of any part that was pruned or left open.
    unexplored: f64,
    /// By falling loss.
    violated: Vec<(f64, Vec<f64>)>,
    /// Bounds on the leaves that were found to be violated.
    bounds: Vec<LossBound>,
    exact_left: usize,
    /// Whether the costs of the worst case are wanted, and not only its loss.
    wants_costs: bool,
}

pub(in crate::evaluate) fn assess(
    offer: &Offer,
    set: &ConvexSet,
    ties: Ties,
    separation: Separation,
    clock: &Clock,
) -> Assessment {
    let mut prices = Prices::new(offer.instance, offer.technology, clock);
    let mut search = Search::new(offer, set, &mut prices, ties, separation, clock);
    let complete = search.run();
    let (upper, Search { worst, violated, bounds, .. }) = (search.upper(), search);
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
    let mut search = Search::new(offer, set, prices, Ties::Exact, Separation::NONE, clock);
    (search.worst.0, search.exact_left, search.wants_costs) = (floor, 0, false);
    search.run();
    search.upper()
}

impl<'a, 'p> Search<'a, 'p> {
    fn new(
        offer: &'a Offer<'a>,
        set: &'a ConvexSet,
        prices: &'a mut Prices<'p>,
        ties: Ties,
        separation: Separation,
        clock: &'a Clock,
    ) -> Self {
        Self {
            offer,
            set,
            whole: set.differences(),
            prices,
            ties,
            separation,
            clock,
            worst: (f64::NEG_INFINITY, set.region.center.clone()),
            upper: offer.instance.least_loss(),
            unexplored: f64::NEG_INFINITY,
            violated: Vec::new(),
            bounds: Vec::new(),
            exact_left: if ties == Ties::Exact && separation.count == 0 { MOST_EXACT } else { 0 },
            wants_costs: true,
        }
    }

    /// The bound on the whole set once the search has run, in the user's units.
    fn upper(&self) -> f64 {
        match self.unexplored.is_finite() {
            true => self.upper.max(self.offer.instance.upper_loss(self.unexplored)),
            false => self.upper,
        }
    }

    /// The loss that a part must be able to exceed to be worth a look. While exact solves are left,
    /// parts that tie with the incumbent count too, so that the result is exact.
    fn threshold(&self) -> f64 {
        let worst = self.worst.0 + if self.exact_left > 0 { -IMPROVEMENT } else { IMPROVEMENT };
        match self.violated.get(self.separation.count.wrapping_sub(1)) {
            Some((last, _)) => worst.min(last + IMPROVEMENT),
            None => worst.min(self.separation.level),
        }
    }

    fn leave(&mut self, bound: f64) {
        self.unexplored = self.unexplored.max(bound);
    }

    /// Returns whether the search finished.
    fn run(&mut self) -> bool {
        let (offer, instance, rewards) =
            (self.offer, self.offer.instance, &self.offer.technology.rewards);
        let (actions, decline) = (instance.actions(), instance.decline());
        // If `OPT` does not matter, one ideal action will do: hiring nobody, which is always
        // possible.
        let ideal = |a: usize| match a == decline || instance.objective.needs_optimum() {
            true => rewards[a] + self.whole.most(decline, a),
            false => f64::NEG_INFINITY,
        };
        let ideals = Vec::from_iter((0..actions).map(ideal));
        let mut heap = BinaryHeap::new();
        let (mut stack, mut bytes) = (Vec::<Node>::new(), 0);
        let (mut items, mut opened) = (0..offer.items.len(), 0);
        while !self.clock.expired() && opened < self.separation.nodes {
            let node = if let Some(node) = stack.pop() {
                node
            } else if let Some(item) = items.next() {
                let (differences, choices) =
                    (self.whole.clone(), root_choices(offer, self.set, item));
                let root = Node {
                    bound: f64::INFINITY,
                    item,
                    differences,
                    choices,
                    ideals: ideals.clone(),
                };
                let Some(root) = self.bounded(root, f64::MIN) else { continue };
                if bytes < MOST_BYTES {
                    bytes += root.bytes();
                    heap.push(root);
                    continue;
                }
                root
            } else if let Some(node) = heap.pop() {
                bytes -= node.bytes();
                node
            } else {
                return true;
            };
            opened += 1;
            let mut children = self.open(node);
            children.sort();
            if self.worst.0 == f64::NEG_INFINITY || opened % DIVE_EVERY == 0 || !stack.is_empty() {
                stack.extend(children.pop());
            }
            for child in children {
                if bytes < MOST_BYTES {
                    bytes += child.bytes();
                    heap.push(child);
                } else {
                    stack.push(child);
                }
            }
        }
        heap.iter().chain(&stack).for_each(|node| self.leave(node.bound));
        let optimum = ideals.iter().fold(0.0, |most, ideal| ideal.max(most));
        let draws = items.flat_map(|item| offer.items[item].clone());
        for profit in draws.flat_map(|draw| (0..actions).map(move |a| offer.profit(draw, a))) {
            self.leave(loss_bound(
                offer,
                self.set,
                optimum,
                profit - CRUDE_BOUND * (1.0 + profit.abs()),
            ));
        }
        false
    }

    fn bounded(&mut self, node: Node, threshold: f64) -> Option<Node> {
        node.bounded(self.offer, self.set, self.prices, self.ties.width(), threshold, self.clock)
    }

    /// Prunes a node, solves it, or returns its children.
    fn open(&mut self, node: Node) -> Vec<Node> {
        let (offer, tie, threshold) = (self.offer, self.ties.width(), self.threshold());
        if node.bound <= threshold {
            self.leave(node.bound);
            return Vec::new();
        }
        let Some(choices) = node.branching_slot(offer) else {
            self.solve_leaf(&node);
            return Vec::new();
        };
        let mut children = Vec::new();
        for &(slot, action) in choices {
            if node.ideals.len() > MANY_ACTIONS && self.clock.expired() {
                self.leave(node.bound);
                break;
            }
            // Of actions with the same probabilities, the agent may as well always take the same.
            let twins = &offer.technology.twins;
            let kept = |&(s, a): &(u32, u32)| {
                a == action || (s != slot && twins[a as usize] != twins[action as usize])
            };
            for differences in node.parts(offer, self.set, choices, action as usize, tie) {
                let choices = node.choices.iter().copied().filter(kept).collect();
                let child = Node { differences, choices, ideals: node.ideals.clone(), ..node };
                match self.bounded(child, threshold) {
                    Some(child) if child.bound > threshold => children.push(child),
                    Some(child) => self.leave(child.bound),
                    None => {}
                }
            }
        }
        children
    }

    /// Finds the most loss under a node's one behaviour, for each ideal action that may matter.
    fn solve_leaf(&mut self, node: &Node) {
        let offer = self.offer;
        let mut leaf =
            Leaf::new(offer, self.set, &self.whole, node.behaviour(offer), self.ties, self.clock);
        if leaf.is_empty() {
            return;
        }
        let mut ideals = node.ideals.clone();
        if offer.instance.objective == Objective::Ratio {
            self.keep_ideals_for_ratio(&mut ideals, leaf.profit);
        }
        while let Some(ideal) = argmax(ideals.iter().copied()) {
            let optimum = std::mem::replace(&mut ideals[ideal], f64::NEG_INFINITY);
            let mut bound = loss_bound(offer, self.set, optimum, leaf.profit);
            if bound <= self.threshold() || self.clock.expired() {
                return self.leave(bound);
            }
            if ideal != offer.instance.decline() {
                let price = self.prices.price(ideal, |other| -node.differences.most(other, ideal));
                let optimum = offer.technology.rewards[ideal] - price.low;
                bound = bound.min(loss_bound(offer, self.set, optimum, leaf.profit));
            }
            if bound > self.threshold() {
                leaf.set_ideal(ideal);
                self.solve_ideal(&mut leaf, bound);
            } else {
                self.leave(bound);
            }
        }
    }

    /// The bound on a negative ratio does not rest on the ideal action, so one will do. Otherwise
    /// the ratio is 1 wherever `OPT` is 0, so only the actions that may earn something count.
    fn keep_ideals_for_ratio(&self, ideals: &mut [f64], profit: f64) {
        for (action, ideal) in ideals.iter_mut().enumerate() {
            let is_decline = action == self.offer.instance.decline();
            if is_decline != (profit < 0.0) || *ideal < -CLOSE_CALL {
                *ideal = f64::NEG_INFINITY;
            }
        }
    }

    /// Solves a leaf for its present ideal action, whose loss is known to be at most `known`.
    fn solve_ideal(&mut self, leaf: &mut Leaf, known: f64) {
        let (mut loss, edge) = match leaf.greatest_loss(self.threshold()) {
            Solved::At(cost, point) => (known.min(leaf.loss_at(cost)), point),
            Solved::Empty => return,
            Solved::Unknown => return self.leave(known),
        };
        if loss <= self.threshold() {
            return self.leave(loss);
        }
        if loss > self.worst.0 + IMPROVEMENT && self.exact_left > 0 {
            self.exact_left = MOST_EXACT;
        }
        // Where nothing is earned, a ratio is 0 or 1 by whether `OPT` is above 0.
        let jumps = self.offer.instance.objective == Objective::Ratio
            && leaf.profit == 0.0
            && leaf.reward() - leaf.lp.bound() < CLOSE_CALL;
        let exact = (self.exact_left > 0 || jumps).then(|| exact::loss(leaf, self.clock)).flatten();
        if let Some(exact) = exact.as_ref().filter(|_| jumps) {
            loss = loss.min(decimal::at_least(exact));
        }
        let wants_bound = self.separation.bounds && loss > self.separation.level;
        let optimum = wants_bound.then(|| leaf.majorant(leaf.reward()));
        let Some(inside) = self.interior_point(leaf, &edge) else { return };
        self.bounds.extend(optimum.map(|optimum| {
            let actions = leaf.rows.behaviour.actions.clone();
            LossBound { actions, optimum, clearance: leaf.majorant(0.0) }
        }));
        self.exact_left = self.exact_left.saturating_sub(1);
        let rounded = self.offer.instance.upper_loss(loss);
        self.upper = self.upper.max(exact.map_or(rounded, |e| decimal::at_least(&e).min(rounded)));
        if !self.wants_costs {
            self.worst.0 = self.worst.0.max(loss);
            return;
        }
        let near = self.point_to_report(leaf, loss, edge, inside);
        if loss > self.separation.level {
            self.keep_violation(leaf, loss, &near);
        }
        if loss > self.worst.0 {
            self.worst = (loss, self.set.written(&near));
        }
    }

    /// The point that is farthest from the agent's ties. There is none if it is proved that the
    /// behaviour only ever ties with one that is better for the principal.
    fn interior_point(&self, leaf: &mut Leaf, edge: &[f64]) -> Option<Vec<f64>> {
        match leaf.widest_clearance() {
            Solved::At(_, point) => {
                let clear = leaf.clearance(&point) > USER_TIE || self.ties != Ties::Exact;
                (clear || !exact::only_ties(leaf, self.clock)).then_some(point)
            }
            Solved::Empty => None,
            Solved::Unknown => Some(edge.to_vec()),
        }
    }

    /// The supremum lies at `edge`, on a tie, so the costs to report are a little way toward
    /// `inside`.
    fn point_to_report(
        &self,
        leaf: &mut Leaf,
        loss: f64,
        mut edge: Vec<f64>,
        mut inside: Vec<f64>,
    ) -> Vec<f64> {
        // Under limits on the payments, an action can stop being buyable all at once, so the costs
        // keep clear of that edge too where they can.
        if !self.offer.instance.space.allowed.is_unrestricted() {
            leaf.set_spare(3.0 * USER_TIE);
            match (leaf.greatest_loss(f64::NEG_INFINITY), leaf.widest_clearance()) {
                (Solved::At(_, worst), Solved::At(_, widest))
                    if leaf.clearance(&widest) > 0.5 * leaf.clearance(&inside)
                        && leaf.loss(&worst) > loss - DECISIVE =>
                {
                    (edge, inside) = (worst, widest);
                }
                _ => leaf.set_spare(0.0),
            }
        }
        let lost = (leaf.loss(&edge) - leaf.loss(&inside)).max(PAST_TIE_LOSS);
        let gained = leaf.clearance(&inside) - leaf.clearance(&edge);
        let share = if gained > 0.0 { (PAST_TIE / gained).min(PAST_TIE_LOSS / lost) } else { 0.0 };
        edge.iter().zip(&inside).map(|(edge, inside)| edge + share * (inside - edge)).collect()
    }

    /// A point on a tie would move the next contract by nothing, so the deepest one is kept.
    fn keep_violation(&mut self, leaf: &mut Leaf, loss: f64, near: &[f64]) {
        let costs = match leaf.deepest_violation(self.separation.base) {
            Solved::At(_, point) if leaf.clearance(&point) > leaf.clearance(near) => {
                self.set.written(&point)
            }
            _ => self.set.written(near),
        };
        if self.violated.iter().all(|(_, old)| *old != costs) {
            let place = self.violated.partition_point(|(other, _)| *other >= loss);
            self.violated.insert(place, (loss, costs));
            self.violated.truncate(self.separation.count);
        }
    }
}
