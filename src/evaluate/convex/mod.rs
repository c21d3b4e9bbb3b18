//! The worst case of an offer over a convex cost set, by best-first branch and bound on the
//! agent's behaviour. Nothing is sampled: every part of the set is either bounded or solved.

mod cell;
mod ground;
mod node;
mod proof;
mod zone;

use std::collections::BinaryHeap;

use self::cell::{Cell, Solved};
pub(crate) use self::ground::Ground;
use self::node::{Node, limit};
use self::zone::Zone;
use super::offer::{Offer, TIE};
use super::prices::Prices;
use super::{Assessment, Ties, replay};
use crate::lp::vector::argmax;
use crate::model::decimal;
use crate::run::Clock;

/// Past this much memory in open nodes, the search goes depth first.
const MOST_BYTES: usize = 200 << 20;
/// How far past a tie the reported worst case is.
const PAST_TIE: f64 = 10.0 * TIE;
/// Bounds this close to the worst regret found are looked into, so that the result is exact.
const CLOSE: f64 = 1e-11;
/// How many cells at the worst regret are solved again in fractions.
const MOST_EXACT: usize = 12;

/// What a search looks for besides the worst case.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hunt {
    /// Costs with more scaled regret than this hurt.
    pub level: f64,
    /// A lower regret, which the costs that are reported exceed by the widest margin.
    pub base: f64,
    /// How many hurting cost vectors are wanted.
    pub count: usize,
    /// How many nodes may be opened.
    pub effort: usize,
}

impl Hunt {
    /// The worst case alone, however long it takes.
    pub const NONE: Self =
        Self { level: f64::INFINITY, base: f64::INFINITY, count: 0, effort: usize::MAX };
}

struct Search<'a> {
    offer: &'a Offer<'a>,
    ground: &'a Ground,
    whole: Zone,
    prices: Prices<'a>,
    ties: Ties,
    hunt: Hunt,
    clock: &'a Clock,
    /// The most regret that a cell was found to have, and costs that come close to it.
    worst: (f64, Vec<f64>),
    /// The greatest bound, in the user's units, of any part that has been dealt with.
    upper: f64,
    /// The greatest scaled bound of any part that was cut off.
    cut_off: f64,
    /// By falling regret.
    hurting: Vec<(f64, Vec<f64>)>,
    exact_left: usize,
}

pub(super) fn assess(
    offer: &Offer,
    ground: &Ground,
    ties: Ties,
    hunt: Hunt,
    clock: &Clock,
) -> Assessment {
    let mut search = Search {
        offer,
        ground,
        whole: ground.zone(),
        prices: Prices::new(offer.instance, clock),
        ties,
        hunt,
        clock,
        worst: (f64::NEG_INFINITY, ground.region.center.clone()),
        upper: 0.0,
        cut_off: f64::NEG_INFINITY,
        hurting: Vec::new(),
        exact_left: if ties == Ties::Exact && hunt.count == 0 { MOST_EXACT } else { 0 },
    };
    let complete = search.run();
    let rest = if search.cut_off.is_finite() { offer.instance.upper(search.cut_off) } else { 0.0 };
    let assessment =
        replay::assessment(offer, search.worst.1, ties, search.upper.max(rest), complete, clock);
    Assessment {
        hurting: search.hurting.into_iter().map(|(_, costs)| costs).collect(),
        ..assessment
    }
}

impl Search<'_> {
    /// The regret that a part must be able to exceed to be worth a look.
    fn floor(&self) -> f64 {
        let worst = self.worst.0 + if self.exact_left > 0 { -CLOSE } else { CLOSE };
        match self.hurting.get(self.hunt.count.wrapping_sub(1)) {
            Some((last, _)) => worst.min(last + CLOSE),
            None => worst.min(self.hunt.level),
        }
    }

    /// Returns whether the search finished.
    fn run(&mut self) -> bool {
        let (offer, instance) = (self.offer, self.offer.instance);
        let (actions, decline) = (instance.actions(), instance.decline());
        let ideals: Vec<f64> =
            (0..actions).map(|a| instance.rewards[a] + self.whole.most(decline, a)).collect();
        let top = ideals.iter().fold(0.0, |most, ideal| ideal.max(most));
        // An agent with a free action that does no harm never needs to decline.
        let free = |a: usize| self.ground.is_free(a) && instance.rewards[a] >= 0.0;
        let useful = if (0..decline).any(free) { decline } else { actions };
        let every_choice = |item: usize| {
            offer.items[item].clone().flat_map(|d| (0..useful).map(move |a| (d as u32, a as u32)))
        };
        let mut heap = BinaryHeap::new();
        let (mut stack, mut bytes) = (Vec::<Node>::new(), 0);
        let (mut items, mut opened) = (0..offer.items.len(), 0);
        while !self.clock.expired() && opened < self.hunt.effort {
            let node = if let Some(node) = stack.pop() {
                node
            } else if let Some(item) = items.next() {
                let (zone, choices) = (self.whole.clone(), every_choice(item).collect());
                let root =
                    Node { bound: f64::INFINITY, item, zone, choices, ideals: ideals.clone() };
                let Some(root) =
                    root.settled(offer, &mut self.prices, self.ties.width(), f64::MIN, self.clock)
                else {
                    continue;
                };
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
            // An early dive finds costs to report and a floor to prune with.
            if self.worst.0 == f64::NEG_INFINITY || opened % 64 == 0 || !stack.is_empty() {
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
        let unseen = items
            .flat_map(every_choice)
            .map(|(d, a)| top - offer.utility(d as usize, a as usize) * (1.0 + 1e-8) + 1e-8);
        self.cut_off = heap
            .iter()
            .chain(&stack)
            .map(|node| node.bound)
            .chain(unseen)
            .fold(self.cut_off, f64::max);
        false
    }

    /// Deals with a node, and returns its children.
    fn open(&mut self, node: Node) -> Vec<Node> {
        if node.bound <= self.floor() {
            self.cut_off = self.cut_off.max(node.bound);
            return Vec::new();
        }
        let Some(group) = node.open_draw(self.offer) else {
            self.solve_cell(&node);
            return Vec::new();
        };
        let (offer, tie, floor) = (self.offer, self.ties.width(), self.floor());
        let mut children = Vec::new();
        for &(draw, action) in group {
            if node.ideals.len() > 100 && self.clock.expired() {
                self.cut_off = self.cut_off.max(node.bound);
                break;
            }
            let zone = node
                .zone
                .narrowed(action as usize, limit(offer, draw as usize, action as usize, tie));
            let Some(zone) = self.ground.tighten(zone, action as usize) else { continue };
            // Of actions with the same probabilities, the agent may as well always take the same.
            let twins = &offer.instance.twins;
            let kept = |&(d, a): &(u32, u32)| {
                a == action || (d != draw && twins[a as usize] != twins[action as usize])
            };
            let choices = node.choices.iter().copied().filter(kept).collect();
            let child = Node { zone, choices, ideals: node.ideals.clone(), ..node };
            match child.settled(offer, &mut self.prices, tie, floor, self.clock) {
                Some(child) if child.bound > floor => children.push(child),
                Some(child) => self.cut_off = self.cut_off.max(child.bound),
                None => {}
            }
        }
        children
    }

    /// Finds the most regret under a node's one behaviour, for each ideal action that may matter.
    fn solve_cell(&mut self, node: &Node) {
        let mut cell = Cell::new(
            self.offer,
            self.ground,
            &self.whole,
            node.behaviour(),
            self.ties,
            self.clock,
        );
        if cell.is_empty() {
            return;
        }
        let instance = self.offer.instance;
        let mut ideals = node.ideals.clone();
        while let Some(ideal) = argmax(ideals.iter().copied()) {
            let mut bound = std::mem::replace(&mut ideals[ideal], f64::NEG_INFINITY) - cell.utility;
            if bound <= self.floor() || self.clock.expired() {
                self.cut_off = self.cut_off.max(bound);
                return;
            }
            if ideal != instance.decline() {
                let price = self.prices.price(ideal, |other| -node.zone.most(other, ideal));
                bound = bound.min(instance.rewards[ideal] - price.low - cell.utility);
            }
            if bound > self.floor() {
                cell.set_ideal(ideal);
                bound = self.solve_ideal(&mut cell, bound);
            }
            self.cut_off = self.cut_off.max(bound);
        }
    }

    /// Solves a cell for its present ideal action. Returns the bound that is left to account for.
    fn solve_ideal(&mut self, cell: &mut Cell, known: f64) -> f64 {
        let (regret, mut edge) = match cell.cheapest(self.floor()) {
            Solved::At(pay, point) => (known.min(cell.gross() - pay), point),
            Solved::Empty => return f64::NEG_INFINITY,
            Solved::Unknown => return known,
        };
        if regret <= self.floor() {
            return regret;
        }
        if regret > self.worst.0 + CLOSE && self.exact_left > 0 {
            self.exact_left = MOST_EXACT;
        }
        let exact = (self.exact_left > 0).then(|| proof::regret(cell, self.clock)).flatten();
        let mut inside = match cell.widest() {
            Solved::At(_, point) if cell.margin(&point) > TIE || self.ties != Ties::Exact => point,
            Solved::At(..) if proof::only_ties(cell, self.clock) => return f64::NEG_INFINITY,
            Solved::At(_, point) => point,
            Solved::Empty => return f64::NEG_INFINITY,
            Solved::Unknown => edge.clone(),
        };
        self.exact_left = self.exact_left.saturating_sub(1);
        let rounded = self.offer.instance.upper(regret);
        self.upper =
            self.upper.max(exact.map_or(rounded, |exact| decimal::at_least(&exact).min(rounded)));
        // Under rules, an action can stop being buyable all at once, so the costs to report keep
        // clear of that edge where they can.
        if !self.offer.instance.problem.rules().is_empty() {
            cell.set_spare(3.0 * TIE);
            match (cell.cheapest(f64::NEG_INFINITY), cell.widest()) {
                (Solved::At(_, cheap), Solved::At(_, wide))
                    if cell.margin(&wide) > 0.5 * cell.margin(&inside)
                        && cell.regret(&cheap) > regret - 1e-6 =>
                {
                    (edge, inside) = (cheap, wide);
                }
                _ => cell.set_spare(0.0),
            }
        }
        // The supremum lies on a tie, so the costs to report are a little way toward the inside.
        let (loss, gain) =
            (cell.regret(&edge) - cell.regret(&inside), cell.margin(&inside) - cell.margin(&edge));
        let share = if gain > 0.0 { (PAST_TIE / gain).min(1e-5 / loss.max(1e-5)) } else { 0.0 };
        let near: Vec<f64> =
            edge.iter().zip(&inside).map(|(edge, inside)| edge + share * (inside - edge)).collect();
        if regret > self.hunt.level {
            let point = match cell.deepest(self.hunt.base) {
                Solved::At(_, point) if cell.margin(&point) > cell.margin(&near) => point,
                _ => near.clone(),
            };
            let costs = self.ground.written(&point);
            if self.hurting.iter().all(|(_, old)| *old != costs) {
                let place = self.hurting.partition_point(|(other, _)| *other >= regret);
                self.hurting.insert(place, (regret, costs));
                self.hurting.truncate(self.hunt.count);
            }
        }
        if regret > self.worst.0 {
            self.worst = (regret, self.ground.written(&near));
        }
        f64::NEG_INFINITY
    }
}
