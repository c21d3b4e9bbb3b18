//! The most regret among the costs at which the agent behaves in one fixed way.
//!
//! With the behaviour and the ideal action fixed, that is a linear program over the costs and the
//! payments that buy the ideal action. Ties go to the principal, so the behaviour must beat every
//! choice that is better for the principal *strictly*; a margin variable stands for that.

use super::ground::Ground;
use super::zone::Zone;
use crate::evaluate::Ties;
use crate::evaluate::offer::Offer;
use crate::lp::vector::{argmax, inner};
use crate::lp::{Checkpoint, Lp, Range, Verdict, conic};
use crate::run::Clock;

/// A choice is surely better for the principal if it is better by this much.
const SURELY: f64 = 1e-12;
/// Tangent planes tried before Clarabel is asked where a curved ball's optimum is.
const TANGENTS_FIRST: usize = 10;
const MOST_TANGENTS: usize = 40;

/// A menu item, and the action taken under each of its draws.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Behaviour {
    pub item: usize,
    pub actions: Vec<usize>,
}

impl Behaviour {
    /// Each draw with its action.
    pub fn draws(&self, offer: &Offer) -> impl Iterator<Item = (usize, usize)> {
        offer.items[self.item].clone().zip(self.actions.iter().copied())
    }

    fn average(&self, offer: &Offer, value: impl Fn(usize, usize) -> f64) -> f64 {
        self.draws(offer)
            .map(|(draw, action)| offer.draws[draw].probability * value(draw, action))
            .sum()
    }

    pub fn utility(&self, offer: &Offer) -> f64 {
        self.average(offer, |draw, action| offer.utility(draw, action))
    }

    fn pay(&self, offer: &Offer) -> f64 {
        self.average(offer, |draw, action| offer.draws[draw].pays[action])
    }
}

/// Whether `other` is surely better for the principal than `action`, under a draw.
#[inline(always)]
pub(super) fn is_better(offer: &Offer, draw: usize, other: usize, action: usize) -> bool {
    let pays = &offer.draws[draw].pays;
    offer.utility(draw, other) - offer.utility(draw, action)
        > SURELY * (1.0 + pays[other] + pays[action])
}

/// What a row says, so that it can be written again in fractions.
#[derive(Debug, Clone)]
pub(super) enum Meaning {
    /// Under a draw, `action` is at least as good for the agent as `other`.
    Beats { draw: usize, action: usize, other: usize, strictly: bool },
    /// The behaviour is at least as good for the agent as one under another item.
    Prefers { other: Behaviour, strictly: bool },
    /// The ideal payments make the ideal action as good for the agent as this one.
    Buys(usize),
    /// One of a polytope's constraints.
    Constraint(usize),
    /// In an L1 ball, a cost is no farther to one side of its center than its helper allows.
    Side { action: usize, side: f64 },
    /// The helpers of an L1 ball sum to at most 1.
    Radius,
    /// A row that an exact bound can do without.
    Other,
}

/// How a solve ended.
pub(super) enum Solved {
    /// A proved lower bound on the cost, and a point.
    At(f64, Vec<f64>),
    Empty,
    Unknown,
}

/// The program of one behaviour. Its variables are the ideal payments, the set's own, the margin,
/// and the set's helpers.
pub(super) struct Cell<'a> {
    pub offer: &'a Offer<'a>,
    pub ground: &'a Ground,
    pub behaviour: Behaviour,
    pub utility: f64,
    pub ideal: usize,
    pub lp: Lp,
    pub meanings: Vec<Meaning>,
    margin: usize,
    tie: f64,
    clock: &'a Clock,
    without_ideal: Option<(Checkpoint, usize)>,
}

impl<'a> Cell<'a> {
    /// `whole` is the zone of the whole set.
    pub fn new(
        offer: &'a Offer,
        ground: &'a Ground,
        whole: &Zone,
        behaviour: Behaviour,
        ties: Ties,
        clock: &'a Clock,
    ) -> Self {
        let (instance, tie) = (offer.instance, ties.width());
        let helpers = vec![Range::POSITIVE; ground.helpers()];
        let extra = [&ground.ranges[..], &[Range::exactly(tie)], &helpers].concat();
        let mut lp = instance.space.program(&extra).halted_by(clock.halt());
        let mut meanings = vec![Meaning::Other; lp.rows()];
        meanings.extend(ground.add_rows(&mut lp));
        let margin = ground.first + ground.ranges.len();
        // Of the draws that give the same pair of actions, only the tightest needs a row.
        let mut tightest = std::collections::BTreeMap::new();
        for (draw, action) in behaviour.draws(offer) {
            let pays = &offer.draws[draw].pays;
            for other in (0..pays.len()).filter(|&other| other != action) {
                let (strictly, room) =
                    (is_better(offer, draw, other, action), pays[action] - pays[other]);
                if strictly || room < whole.most(action, other) {
                    let entry = tightest.entry((action, other, strictly)).or_insert((room, draw));
                    *entry = if room < entry.0 { (room, draw) } else { *entry };
                }
            }
        }
        for ((action, other, strictly), (room, draw)) in tightest {
            lp.add_row(Range::at_most(if strictly { room } else { room + tie }), |row| {
                ground.add_cost(row, action, 1.0);
                ground.add_cost(row, other, -1.0);
                row[margin] = f64::from(strictly);
            });
            meanings.push(Meaning::Beats { draw, action, other, strictly });
        }
        let (utility, ideal) = (behaviour.utility(offer), instance.decline());
        Self {
            offer,
            ground,
            behaviour,
            utility,
            ideal,
            lp,
            meanings,
            margin,
            tie,
            clock,
            without_ideal: None,
        }
    }

    /// Whether it is proved that no costs give this behaviour.
    pub fn is_empty(&mut self) -> bool {
        let Self { lp, ground, .. } = self;
        // Most costs are high at the worst case, so this also makes a good starting basis.
        lp.set_cost(|cost| cost[ground.first..][..ground.ranges.len()].fill(-1.0));
        matches!(self.solve(f64::NEG_INFINITY), Solved::Empty)
    }

    /// Replaces the ideal action.
    pub fn set_ideal(&mut self, ideal: usize) {
        if let Some((checkpoint, rows)) = &self.without_ideal {
            self.lp.restore(checkpoint);
            self.meanings.truncate(*rows);
        } else {
            let mut checkpoint = Checkpoint::default();
            self.lp.save(&mut checkpoint);
            self.without_ideal = Some((checkpoint, self.lp.rows()));
        }
        self.ideal = ideal;
        let (instance, ground) = (self.offer.instance, self.ground);
        // Paying nothing never loses, so declining as the ideal needs no rows.
        for other in
            (0..instance.actions()).filter(|&other| other != ideal && ideal != instance.decline())
        {
            self.lp.add_row(Range::POSITIVE, |row| {
                instance.space.write_advantage(ideal, other, row);
                ground.add_cost(row, ideal, -1.0);
                ground.add_cost(row, other, 1.0);
            });
            self.meanings.push(Meaning::Buys(other));
        }
    }

    /// Requires the ideal action to be bought with this much to spare.
    pub fn set_spare(&mut self, spare: f64) {
        let twins = &self.offer.instance.twins;
        for (row, meaning) in self.meanings.iter().enumerate() {
            if matches!(meaning, &Meaning::Buys(other) if twins[other] != twins[self.ideal]) {
                self.lp.set_row(row, Range::at_least(spare));
            }
        }
    }

    /// The regret if the ideal action were had for nothing.
    pub fn gross(&self) -> f64 {
        self.offer.instance.rewards[self.ideal] - self.utility
    }

    fn aim(&mut self, pay: f64, margin: f64, most_margin: f64) {
        let (pays, column) = (self.offer.instance.space.pay(self.ideal), self.margin);
        self.lp.set_column(column, Range::new(self.tie, most_margin.max(self.tie)));
        self.lp.set_cost(|cost| {
            cost.iter_mut().zip(pays).for_each(|(cost, entry)| *cost = pay * entry);
            cost[column] = -margin;
        });
    }

    /// Minimizes the ideal pay, ties allowed. It may stop once the regret is at most `floor`.
    pub fn cheapest(&mut self, floor: f64) -> Solved {
        self.aim(1.0, 0.0, 0.0);
        self.solve(self.gross() - floor)
    }

    /// Maximizes the margin.
    pub fn widest(&mut self) -> Solved {
        self.aim(0.0, 1.0, 1.0);
        self.solve(f64::INFINITY)
    }

    /// Finds the costs that hurt by the widest margin: the behaviour beats the better choices by
    /// it, and the regret exceeds `level` by it. This adds a row, so it comes last.
    pub fn deepest(&mut self, level: f64) -> Solved {
        let (pays, margin) = (self.offer.instance.space.pay(self.ideal), self.margin);
        self.lp.add_row(Range::at_most(self.gross() - level), |row| {
            row[..pays.len()].copy_from_slice(pays);
            row[margin] = 1.0;
        });
        self.meanings.push(Meaning::Other);
        self.aim(0.01, 1.0, 1.0);
        self.solve(f64::INFINITY)
    }

    /// The margin at a point.
    pub fn margin(&self, point: &[f64]) -> f64 {
        point[self.margin]
    }

    /// The regret at a point, by its own ideal payments.
    pub fn regret(&self, point: &[f64]) -> f64 {
        self.gross() - inner(self.offer.instance.space.pay(self.ideal), point)
    }

    /// Solves, adding the rows for other items and for a curved ball as they are violated. It may
    /// stop early, at a point outside the ball, once the cost is proved to reach `enough`.
    fn solve(&mut self, enough: f64) -> Solved {
        let (mut tangents, mut guess) = (0, None);
        loop {
            match self.lp.solve() {
                Verdict::Optimal => {}
                Verdict::Infeasible => return Solved::Empty,
                _ => return Solved::Unknown,
            }
            let (bound, point) = (self.lp.bound(), self.lp.point().to_vec());
            if self.offer.items.len() > 1 && self.clock.expired() {
                return Solved::Unknown;
            }
            if enough.is_finite() && bound >= enough {
                return Solved::At(bound, point);
            }
            if self.add_preference(&point) {
                guess = None;
                continue;
            }
            let most = if enough == f64::NEG_INFINITY { 3 } else { MOST_TANGENTS };
            if tangents == TANGENTS_FIRST {
                let cone = self.ground.cone();
                guess = cone.and_then(|cone| {
                    conic::guess(self.lp.program(), &cone, Some(self.clock.halt()))
                });
                guess
                    .iter()
                    .for_each(|guess| _ = self.ground.add_tangent(&mut self.lp, guess, 0.5));
            }
            let added =
                tangents < most && self.ground.add_tangent(&mut self.lp, &point, 1.0 + 1e-10);
            self.meanings.resize(self.lp.rows(), Meaning::Other);
            tangents += 1;
            if !added {
                return Solved::At(bound, guess.filter(|_| tangents > most).unwrap_or(point));
            }
        }
    }

    /// If the agent would rather pick another item at this point, adds the row that forbids it.
    /// What an item gives the agent is convex in the costs, so no branching is needed.
    fn add_preference(&mut self, point: &[f64]) -> bool {
        let (offer, ground) = (self.offer, self.ground);
        if offer.items.len() == 1 {
            return false;
        }
        let (costs, margin) = (ground.costs(point), self.margin(point));
        let own = self.behaviour.average(offer, |draw, a| offer.draws[draw].pays[a] - costs[a]);
        let near =
            (0..offer.items.len()).filter(|&item| item != self.behaviour.item).filter_map(|item| {
                let lead = offer.value(item, &costs) - own;
                (lead + margin > 2e-10).then_some((item, lead))
            });
        let mut near: Vec<(usize, f64)> = near.collect();
        while let Some(top) = argmax(near.iter().map(|&(_, lead)| lead)) {
            let (item, lead) = near.swap_remove(top);
            let actions =
                offer.items[item].clone().map(|draw| offer.action(draw, &costs, 1e-13)).collect();
            let other = Behaviour { item, actions };
            let strictly = other.utility(offer) - self.utility
                > SURELY * (1.0 + other.pay(offer) + self.behaviour.pay(offer));
            let known = |meaning: &Meaning| matches!(meaning, Meaning::Prefers { other: old, .. } if *old == other);
            if (!strictly && lead <= self.tie + 2e-10) || self.meanings.iter().any(known) {
                continue;
            }
            let mut entries = vec![0.0; self.lp.columns()];
            for (behaviour, sign) in [(&self.behaviour, 1.0), (&other, -1.0)] {
                for (draw, action) in behaviour.draws(offer) {
                    ground.add_cost(&mut entries, action, sign * offer.draws[draw].probability);
                }
            }
            entries[self.margin] = f64::from(strictly);
            // A row of near-zeros would be scaled up until its rounding errors mattered.
            let size = 1.0 + self.behaviour.pay(offer) + other.pay(offer);
            let room = self.behaviour.pay(offer) - other.pay(offer) + 1e-14 * size;
            self.lp.add_row(Range::at_most(if strictly { room } else { room + self.tie }), |row| {
                row.copy_from_slice(&entries)
            });
            self.meanings.push(Meaning::Prefers { other, strictly });
            return true;
        }
        false
    }
}
