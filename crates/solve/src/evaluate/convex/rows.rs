//! The rows that confine the costs to the set, and to where the agent shows one behaviour.
//!
//! Ties go to the principal, so the behaviour must beat every choice that is better for the
//! principal *strictly*. Under a margin, it must come strictly within the margin of every choice.
//! A variable, the *clearance*, stands for that. The rows for other menu items and for a
//! curved ball are cutting planes, added as they are violated: Kelley, "The cutting-plane method
//! for solving convex programs", Journal of SIAM 8, 1960.

use std::collections::BTreeMap;

use super::behaviour::{Behaviour, is_better};
use super::differences::DifferenceBounds;
use super::set::{ConvexSet, SetRow};
use crate::program::Offer;
use papu_lp::vector::argmax;
use papu_lp::{Lp, Range};
use papu_model::tolerance::{ITEM_VIOLATION, SUM_ROUNDING, ZERO};

/// What a row says, so that it can be written again in fractions.
#[derive(Debug, Clone)]
pub(super) enum RowKind {
    /// Under a draw, `action` is no more than the margin worse for the agent than `other`.
    Beats {
        draw: usize,
        action: usize,
        other: usize,
        strictly: bool,
    },
    /// The behaviour's item is no more than the margin worse than a behaviour under another.
    Prefers {
        other: Behaviour,
        strictly: bool,
    },
    /// The ideal payments make the ideal action as good for the agent as this one.
    Buys(usize),
    Set(SetRow),
    /// A plane that touches a curved ball.
    Tangent,
    /// A row that an exact bound can do without.
    Other,
}

/// The variables are the ideal payments, the set's own, the clearance, and the set's helpers.
pub(super) struct Rows<'a> {
    pub offer: &'a Offer<'a>,
    pub set: &'a ConvexSet,
    pub behaviour: Behaviour,
    /// One for each row of the program.
    pub kinds: Vec<RowKind>,
    /// The column of the clearance.
    pub clearance: usize,
    /// Choices this close are tied.
    pub tie: f64,
}

impl<'a> Rows<'a> {
    /// The program with the rows of the set and of the actions. `whole` holds all over the set.
    pub fn start(
        offer: &'a Offer,
        set: &'a ConvexSet,
        whole: &DifferenceBounds,
        behaviour: Behaviour,
        tie: f64,
    ) -> (Self, Lp) {
        let helpers = vec![Range::POSITIVE; set.helpers()];
        let extra = [&set.ranges[..], &[Range::exactly(tie)], &helpers].concat();
        let mut lp = offer.instance.space.program(&extra);
        let mut kinds = vec![RowKind::Other; lp.rows()];
        kinds.extend(set.add_rows(&mut lp).into_iter().map(RowKind::Set));
        let mut rows =
            Self { offer, set, behaviour, kinds, clearance: set.first + set.ranges.len(), tie };
        rows.add_action_rows(&mut lp, whole);
        (rows, lp)
    }

    /// Of the draws that give the same pair of actions, only the tightest needs a row.
    fn add_action_rows(&mut self, lp: &mut Lp, whole: &DifferenceBounds) {
        let (offer, set, mut tightest) = (self.offer, self.set, BTreeMap::new());
        let (margin, count) = (offer.instance.margin, offer.instance.actions());
        for (draw, action) in self.behaviour.draws(offer) {
            let pays = &offer.draws[draw].pays;
            let own =
                tightest.entry(action).or_insert_with(|| vec![[(f64::INFINITY, 0); 2]; count]);
            for other in (0..pays.len()).filter(|&other| other != action) {
                let strictly = margin > 0.0 || is_better(offer, draw, other, action);
                let lead = pays[action] - pays[other] + margin;
                let entry = &mut own[other][usize::from(strictly)];
                if lead < entry.0 && (strictly || lead < whole.most(action, other)) {
                    *entry = (lead, draw);
                }
            }
        }
        let pairs = tightest.iter().flat_map(|(&action, own)| {
            own.iter().zip(0..).map(move |(two, other)| (action, other, two))
        });
        let rows = pairs.flat_map(|(action, other, two)| {
            [false, true].map(|strictly| (action, other, strictly, two[usize::from(strictly)]))
        });
        for (action, other, strictly, (lead, draw)) in rows.filter(|row| row.3.0.is_finite()) {
            lp.add_row(self.at_most(lead + set.offset(action, other), strictly), |row| {
                set.add_difference(row, action, other, 1.0);
                row[self.clearance] = f64::from(strictly);
            });
            self.kinds.push(RowKind::Beats { draw, action, other, strictly });
        }
    }

    /// A comparison that need not be strict may be lost by the width of a tie.
    fn at_most(&self, bound: f64, strictly: bool) -> Range {
        Range::at_most(if strictly { bound } else { bound + self.tie })
    }

    /// Adds the incentive constraints under which the ideal payments buy an action.
    pub fn add_purchase(&mut self, lp: &mut Lp, ideal: usize) {
        let (instance, set) = (self.offer.instance, self.set);
        let pay = instance.space.pay(self.offer.technology);
        for other in (0..instance.actions()).filter(|&other| other != ideal) {
            set.add_incentive(lp, pay, ideal, other);
            self.kinds.push(RowKind::Buys(other));
        }
    }

    /// If the agent would rather pick another item at this point, adds the row that forbids it.
    /// What an item gives the agent is convex in the costs, so no branching is needed.
    pub fn add_preference(&mut self, lp: &mut Lp, point: &[f64]) -> bool {
        let offer = self.offer;
        if offer.items.len() == 1 {
            return false;
        }
        let (costs, clearance) = (self.set.costs(point), point[self.clearance]);
        let (decision, margin) = (offer.at(&costs).without_margin(), offer.instance.margin);
        let utility = |draw: usize, a: usize| offer.draws[draw].pays[a] - costs[a];
        let own = self.behaviour.valuation().average(offer, utility) + margin;
        let others = (0..offer.items.len()).filter(|&item| item != self.behaviour.item);
        let leads = others.map(|item| (item, decision.utility(item) - own));
        let mut near = Vec::from_iter(leads.filter(|(_, lead)| lead + clearance > ITEM_VIOLATION));
        while let Some(top) = argmax(near.iter().map(|&(_, lead)| lead)) {
            let (item, lead) = near.swap_remove(top);
            let other = Behaviour::new(item, decision.actions(item, ZERO).map(|a| a.1).collect());
            let strictly = margin > 0.0 || other.is_better(offer, &self.behaviour);
            let known = |kind: &_| matches!(kind, RowKind::Prefers { other: b, .. } if *b == other);
            if (strictly || lead > self.tie + ITEM_VIOLATION) && !self.kinds.iter().any(known) {
                self.add_item_row(lp, other, strictly);
                return true;
            }
        }
        false
    }

    fn add_item_row(&mut self, lp: &mut Lp, other: Behaviour, strictly: bool) {
        let (offer, set, own) = (self.offer, self.set, self.behaviour.valuation());
        let offset = |one: &Behaviour| one.average(offer, |_, a| offer.technology.cost_offsets[a]);
        // A row of near-zeros is scaled up by the kernel, and its rounding errors with it.
        let error = SUM_ROUNDING * (1.0 + own.pay(offer) + other.pay(offer));
        let lead = own.pay(offer) - other.pay(offer) + error + (offset(own) - offset(&other));
        lp.add_row(self.at_most(lead + offer.instance.margin, strictly), |row| {
            for (behaviour, sign) in [(own, 1.0), (&other, -1.0)] {
                for (draw, action) in behaviour.draws(offer) {
                    set.add_cost(row, action, sign * offer.draws[draw].probability);
                }
            }
            row[self.clearance] = f64::from(strictly);
        });
        self.kinds.push(RowKind::Prefers { other, strictly });
    }
}
