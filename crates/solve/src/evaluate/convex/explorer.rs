//! The work on one node of the search for the worst case: it is pruned, split, or solved as a leaf.

use super::differences::DifferenceBounds;
use super::exact;
use super::findings::{Findings, MOST_EXACT, Separation};
use super::leaf::{Leaf, Solved};
use super::node::{Node, loss_bound};
use super::relaxation::Relaxation;
use super::set::ConvexSet;
use crate::evaluate::prices::MANY_ACTIONS;
use crate::evaluate::{LossBound, Prices};
use crate::program::{Offer, Ties};
use crate::run::Clock;
use papu_lp::vector::argmax;
use papu_model::tolerance::{CLOSE_CALL, DECISIVE, IMPROVEMENT, PAST_TIE, PAST_TIE_LOSS, USER_TIE};
use papu_model::{Objective, decimal};

/// With fewer open draws than this, a node is quicker to split than to relax.
const WORTH_RELAXING: usize = 5;

pub(super) struct Explorer<'a, 'p> {
    pub offer: &'a Offer<'a>,
    pub set: &'a ConvexSet,
    /// What holds all over the set.
    pub whole: &'a DifferenceBounds,
    pub prices: &'a mut Prices<'p>,
    pub ties: Ties,
    pub separation: Separation,
    pub clock: &'a Clock,
    pub found: Findings,
    /// Whether the costs of the worst case are wanted, and not only its loss.
    pub wants_costs: bool,
}

impl Explorer<'_, '_> {
    fn threshold(&self) -> f64 {
        self.found.threshold(self.separation)
    }

    pub fn bounded(&mut self, node: Node, threshold: f64) -> Option<Node> {
        node.bounded(self.offer, self.set, self.prices, self.ties.width(), threshold, self.clock)
    }

    /// Prunes a node, solves it, or returns its children.
    pub fn open(&mut self, mut node: Node) -> Vec<Node> {
        let (offer, tie, threshold) = (self.offer, self.ties.width(), self.threshold());
        let slot = (node.bound > threshold).then(|| {
            node.unpack(offer, self.set, tie);
            self.relax(&mut node, threshold)
        });
        if node.bound <= threshold {
            self.found.leave(node.bound);
            return Vec::new();
        }
        let chosen = slot.flatten().and_then(|slot| node.groups().find(|group| group[0].0 == slot));
        let Some(choices) = chosen.or_else(|| node.branching_slot(offer)) else {
            self.solve_leaf(&node);
            return Vec::new();
        };
        let mut children = Vec::new();
        for &(slot, action) in choices {
            // Of actions with the same probabilities, the agent may as well always take the same.
            let twins = &offer.technology.twins;
            let kept = |&(s, a): &(u32, u32)| {
                a == action || (s != slot && twins[a as usize] != twins[action as usize])
            };
            for (part, differences) in node.parts(offer, self.set, choices, action as usize, tie) {
                if node.ideals.len() > MANY_ACTIONS && self.clock.expired() {
                    self.found.leave(node.bound);
                    return children;
                }
                match self.bounded(node.child(differences, kept), threshold) {
                    Some(child) if child.bound > threshold => {
                        children.push(child.packed(&node, part))
                    }
                    Some(child) => self.found.leave(child.bound),
                    None => {}
                }
            }
        }
        children
    }

    /// Lowers the bound of a node with many open draws by its [`Relaxation`], and drops the ideal
    /// actions that cannot pass the threshold. Returns the slot that it would branch on.
    fn relax(&mut self, node: &mut Node, threshold: f64) -> Option<u32> {
        let (offer, set, instance) = (self.offer, self.set, self.offer.instance);
        let suits = instance.margin == 0.0 && instance.objective != Objective::Ratio;
        let is_small = instance.actions() <= MANY_ACTIONS && set.region.segment().is_none();
        (suits && is_small && threshold.is_finite() && node.open_slots >= WORTH_RELAXING)
            .then_some(())?;
        let mut relaxation = Relaxation::new(offer, set, node, self.ties.width());
        let (mut ideals, mut most) = (node.ideals.clone(), f64::NEG_INFINITY);
        for (ideal, optimum) in ideals.iter_mut().enumerate() {
            let mut bound = loss_bound(offer, set, *optimum, node.least_profit);
            if bound > threshold && ideal != instance.decline() {
                let lead = |other| -node.differences.most(other, ideal);
                let earned = offer.technology.rewards[ideal] - self.prices.dual_bound(ideal, lead);
                bound = bound.min(loss_bound(offer, set, earned, node.least_profit));
            }
            if bound > threshold {
                bound = bound.min(relaxation.bound(ideal, threshold, self.clock));
            }
            most = most.max(bound);
            if bound <= threshold {
                self.found.leave(bound);
                *optimum = f64::NEG_INFINITY;
            }
        }
        let slot = relaxation.branching_slot();
        (node.ideals, node.bound) = (ideals, node.bound.min(most));
        slot
    }

    /// Finds the most loss under a node's one behaviour, for each ideal action that may matter.
    fn solve_leaf(&mut self, node: &Node) {
        let offer = self.offer;
        let mut leaf =
            Leaf::new(offer, self.set, self.whole, node.behaviour(offer), self.ties, self.clock);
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
                return self.found.leave(bound);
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
                self.found.leave(bound);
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
            Solved::Unknown => return self.found.leave(known),
        };
        if loss <= self.threshold() {
            return self.found.leave(loss);
        }
        if loss > self.found.worst.0 + IMPROVEMENT && self.found.exact_left > 0 {
            self.found.exact_left = MOST_EXACT;
        }
        // Where nothing is earned, a ratio is 0 or 1 by whether `OPT` is above 0.
        let jumps = self.offer.instance.objective == Objective::Ratio
            && leaf.profit == 0.0
            && leaf.reward() - leaf.lp.bound() < CLOSE_CALL;
        let exact =
            (self.found.exact_left > 0 || jumps).then(|| exact::loss(leaf, self.clock)).flatten();
        if let Some(exact) = exact.as_ref().filter(|_| jumps) {
            loss = loss.min(decimal::at_least(exact));
        }
        let wants_bound = self.separation.bounds && loss > self.separation.level;
        let optimum = wants_bound.then(|| leaf.affine_bound(leaf.reward()));
        let Some(inside) = self.interior_point(leaf, &edge) else { return };
        self.found.bounds.extend(optimum.map(|optimum| {
            let actions = leaf.rows.behaviour.actions.clone();
            LossBound { actions, optimum, clearance: leaf.affine_bound(0.0) }
        }));
        self.found.exact_left = self.found.exact_left.saturating_sub(1);
        let rounded = self.offer.instance.upper_loss(loss);
        self.found.upper =
            self.found.upper.max(exact.map_or(rounded, |e| decimal::at_least(&e).min(rounded)));
        if !self.wants_costs {
            self.found.worst.0 = self.found.worst.0.max(loss);
            return;
        }
        let near = self.point_to_report(leaf, loss, edge, inside);
        if loss > self.separation.level {
            self.keep_violation(leaf, loss, &near);
        }
        if loss > self.found.worst.0 {
            self.found.worst = (loss, self.set.written(&near));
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

    /// Keeps the violated costs that are farthest from the agent's ties. Those on a tie would be
    /// met by a tiny change of the payments, and the next contract would be no better.
    fn keep_violation(&mut self, leaf: &mut Leaf, loss: f64, near: &[f64]) {
        let costs = match leaf.deepest_violation(self.separation.base) {
            Solved::At(_, point) if leaf.clearance(&point) > leaf.clearance(near) => {
                self.set.written(&point)
            }
            _ => self.set.written(near),
        };
        self.found.add_violation(loss, costs, self.separation.count);
    }
}
