//! The greatest loss among the costs at which the agent behaves in one fixed way.
//!
//! With the behaviour and the *ideal* action, which `OPT` buys, both fixed, that is a linear
//! program over the costs and the payments that buy the ideal action.

use super::behaviour::Behaviour;
use super::differences::DifferenceBounds;
use super::node::loss_bound;
use super::rows::{RowKind, Rows};
use super::set::ConvexSet;
use super::tangents::{MOST_TANGENTS, Tangents};
use crate::evaluate::Affine;
use crate::program::{Offer, Ties};
use crate::run::Clock;
use papu_lp::vector::{add_scaled_any, inner};
use papu_lp::{Checkpoint, Lp, Range, Verdict};

/// The most rounds of tangents to a curved ball, in a quick test for emptiness.
const QUICK_TANGENTS: usize = 3;
/// How much the loss counts beside the clearance when the deepest violation is sought.
const LOSS_WEIGHT: f64 = 0.01;

/// How a solve ended.
pub(super) enum Solved {
    /// A proved lower bound on the program's cost, and a point.
    At(f64, Vec<f64>),
    Empty,
    Unknown,
}

/// The program of one behaviour.
pub(super) struct Leaf<'a> {
    pub lp: Lp,
    pub rows: Rows<'a>,
    /// What the principal earns from the behaviour.
    pub profit: f64,
    pub ideal: usize,
    clock: &'a Clock,
    /// The basis and the number of rows before any ideal action was set.
    without_ideal: Option<(Checkpoint, usize)>,
}

impl<'a> Leaf<'a> {
    /// `whole` holds all over the set.
    pub fn new(
        offer: &'a Offer,
        set: &'a ConvexSet,
        whole: &DifferenceBounds,
        behaviour: Behaviour,
        ties: Ties,
        clock: &'a Clock,
    ) -> Self {
        let (profit, ideal) = (behaviour.profit(offer), offer.instance.decline());
        let (rows, lp) = Rows::start(offer, set, whole, behaviour, ties.width());
        Self { lp: lp.halted_by(clock.halt()), rows, profit, ideal, clock, without_ideal: None }
    }

    /// Whether it is proved that no costs give this behaviour.
    pub fn is_empty(&mut self) -> bool {
        let set = self.rows.set;
        // Most costs are high at the worst case, so this also makes a good starting basis.
        self.lp.set_cost(|cost| cost[set.first..][..set.ranges.len()].fill(-1.0));
        matches!(self.solve(f64::INFINITY, QUICK_TANGENTS), Solved::Empty)
    }

    /// Replaces the ideal action.
    pub fn set_ideal(&mut self, ideal: usize) {
        if let Some((checkpoint, rows)) = &self.without_ideal {
            self.lp.restore(checkpoint);
            self.rows.kinds.truncate(*rows);
        } else {
            let mut checkpoint = Checkpoint::default();
            self.lp.save(&mut checkpoint);
            self.without_ideal = Some((checkpoint, self.lp.rows()));
        }
        self.ideal = ideal;
        // A principal who knows the costs may always hire nobody, so that needs no rows.
        if ideal != self.rows.offer.instance.decline() {
            self.rows.add_purchase(&mut self.lp, ideal);
        }
    }

    /// Requires the ideal action to be bought with this much to spare.
    pub fn set_spare(&mut self, spare: f64) {
        let twins = &self.rows.offer.technology.twins;
        for (row, kind) in self.rows.kinds.iter().enumerate() {
            if let &RowKind::Buys(other) = kind
                && twins[other] != twins[self.ideal]
            {
                let lead = spare + self.rows.set.offset(other, self.ideal);
                self.lp.set_row(row, Range::at_least(lead));
            }
        }
    }

    /// The ideal action's reward.
    pub fn reward(&self) -> f64 {
        self.rows.offer.technology.rewards[self.ideal]
    }

    /// A bound on the loss if the ideal action is bought for this pay.
    pub fn loss_at(&self, pay: f64) -> f64 {
        loss_bound(self.rows.offer, self.rows.set, self.reward() - pay, self.profit)
    }

    /// A pay for the ideal action from which on the loss is within `level`.
    fn harmless_pay(&self, level: f64) -> f64 {
        self.reward() - self.rows.offer.instance.objective.harmless_optimum(self.profit, level)
    }

    /// The ideal action's pay per unit of each coordinate.
    fn ideal_pay(&self) -> &'a [f64] {
        let Offer { instance, technology, .. } = self.rows.offer;
        instance.space.pay(technology).row(self.ideal)
    }

    /// Maximizes a weighted sum of `OPT` and the clearance.
    fn aim(&mut self, optimum_weight: f64, clearance_weight: f64) {
        let (pay, Rows { clearance, tie, .. }) = (self.ideal_pay(), &self.rows);
        let most_clearance = if clearance_weight > 0.0 { 1.0 } else { *tie };
        self.lp.set_column(*clearance, Range::new(*tie, most_clearance));
        self.lp.set_cost(|cost| {
            add_scaled_any(cost, optimum_weight, pay);
            cost[*clearance] = -clearance_weight;
        });
    }

    /// Maximizes the loss, ties allowed. The program's cost is the ideal action's pay. It may stop
    /// once the loss is at most `threshold`.
    pub fn greatest_loss(&mut self, threshold: f64) -> Solved {
        self.aim(1.0, 0.0);
        self.solve(self.harmless_pay(threshold), MOST_TANGENTS)
    }

    /// Maximizes the clearance.
    pub fn widest_clearance(&mut self) -> Solved {
        self.aim(0.0, 1.0);
        self.solve(f64::INFINITY, MOST_TANGENTS)
    }

    /// An upper bound on a weighted sum of the actions' costs, ties allowed.
    pub fn greatest_cost(&mut self, terms: &[(usize, f64)]) -> Option<f64> {
        let (set, decline) = (self.rows.set, self.rows.offer.instance.decline());
        self.aim(0.0, 0.0);
        self.lp
            .set_cost(|cost| terms.iter().for_each(|&(a, weight)| set.add_cost(cost, a, -weight)));
        let Solved::At(least, _) = self.solve(f64::INFINITY, MOST_TANGENTS) else { return None };
        Some(terms.iter().fold(-least, |sum, &(a, weight)| sum - weight * set.offset(a, decline)))
    }

    /// Finds the costs that violate `level` by the widest clearance: the behaviour beats the better
    /// choices by it, and the loss exceeds the level by it. This adds a row, so it comes last.
    pub fn deepest_violation(&mut self, level: f64) -> Solved {
        let (pay, clearance) = (self.ideal_pay(), self.rows.clearance);
        let most = match self.harmless_pay(level) {
            // Where nothing is earned, any `OPT` above 0 gives the worst ratio.
            f64::INFINITY if self.profit == 0.0 && pay.iter().any(|&rate| rate > 0.0) => {
                self.reward()
            }
            most => most,
        };
        self.lp.add_row(Range::at_most(most), |row| {
            add_scaled_any(row, 1.0, pay);
            row[clearance] = 1.0;
        });
        self.rows.kinds.push(RowKind::Other);
        self.aim(LOSS_WEIGHT, 1.0);
        self.solve(f64::INFINITY, MOST_TANGENTS)
    }

    /// After a solve, an upper bound on `gross` less its least cost, as a function of the pays.
    pub fn affine_bound(&self, gross: f64) -> Affine {
        let mut bound = Affine { constant: gross - self.lp.bound(), terms: Vec::new() };
        for (row, kind) in self.rows.kinds.iter().enumerate() {
            if let &RowKind::Beats { draw, action, other, .. } = kind
                && self.lp.dual(row) != 0.0
            {
                let (weight, pays) = (-self.lp.dual(row), &self.rows.offer.draws[draw].pays);
                bound.constant -= weight * (pays[action] - pays[other]);
                bound.terms.extend([(draw, action, weight), (draw, other, -weight)]);
            }
        }
        bound
    }

    /// The clearance at a point.
    pub fn clearance(&self, point: &[f64]) -> f64 {
        point[self.rows.clearance]
    }

    /// The loss at a point, by its own ideal payments.
    pub fn loss(&self, point: &[f64]) -> f64 {
        self.loss_at(inner(self.ideal_pay(), point))
    }

    /// Solves, adding the rows for other items and for a curved ball as they are violated. It may
    /// stop early, at a point outside the ball, once the cost is proved to reach `cutoff`.
    fn solve(&mut self, cutoff: f64, most_tangents: usize) -> Solved {
        let Self { lp, rows, clock, .. } = self;
        let (mut tangents, mut late) = (Tangents::new(rows.set, most_tangents), false);
        let verdict = lp.solve_lazily(cutoff, |lp| {
            late = rows.offer.items.len() > 1 && clock.expired();
            let point = lp.point().to_vec();
            let mut is_tempted = late || rows.add_preference(lp, &point);
            if !is_tempted {
                let is_tangent = |row: usize| matches!(rows.kinds.get(row), Some(RowKind::Tangent));
                let added = tangents.add(lp, is_tangent, clock);
                rows.kinds.resize(lp.rows(), RowKind::Tangent);
                if added {
                    return true;
                }
                is_tempted = tangents.optimum().is_some_and(|point| rows.add_preference(lp, point));
            }
            if is_tempted {
                tangents.forget_point();
            }
            is_tempted && !late
        });
        match verdict {
            Verdict::Optimal if !late => {
                Solved::At(lp.bound(), tangents.optimum().unwrap_or(lp.point()).to_vec())
            }
            Verdict::Infeasible => Solved::Empty,
            _ => Solved::Unknown,
        }
    }
}
