//! A linear relaxation of a node that has many open draws.
//!
//! A node's own bound takes `OPT` and each draw's profit at their separate worst. Near a good
//! lottery they move together, so that bound is far too high until the node is tiny.
//!
//! Take a draw's worst action and one other. Once the first costs too much more than the second,
//! the draw earns at least its next worst profit. The draws with the same two actions add up to a
//! *staircase* in that difference of costs, which its convex envelope follows to within about one
//! step. With the envelopes, the greatest loss is one linear program for each ideal action.

use std::collections::BTreeMap;

use super::node::{Node, loss_bound, most_extra_cost};
use super::set::ConvexSet;
use super::tangents::Tangents;
use crate::program::{Offer, most_tempting};
use crate::run::Clock;
use papu_lp::vector::{add_scaled_any, argmax, falling};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{CLOSE_CALL, DECISIVE, VAST};

/// Rounds of tangents for a curved ball.
const TANGENT_ROUNDS: usize = 10;
/// The most staircases in a program. The tallest are kept.
const MOST_STAIRCASES: usize = 24;
/// About the most pieces of one envelope that get a row.
const MOST_PIECES: usize = 6;
/// A branch aims to split a difference of two costs this share of the way from the middle of its
/// range to its value at the highest bound.
const TOWARD_TOP: f64 = 0.5;
/// The draw to branch on is the one whose tie is nearest to that aim. Each action that it may take
/// adds this share of the range to its distance, since each is a child.
const PER_ACTION: f64 = 0.1;

/// What the draws gain over their worst as one action comes to cost more than another.
struct Staircase {
    pair: (usize, usize),
    /// The difference of the two costs in the node.
    range: Range,
    /// Each step's height counts where the difference is above its place. They are in order.
    steps: Vec<(f64, f64)>,
}

impl Staircase {
    fn height(&self) -> f64 {
        self.steps.iter().map(|step| step.1).sum()
    }

    /// The corners of the convex envelope, by Andrew's monotone chain.
    fn envelope(&self) -> Vec<(f64, f64)> {
        let (mut corners, mut height) = (vec![(self.range.low, 0.0)], 0.0);
        for &(place, step) in self.steps.iter().chain(&[(self.range.high, 0.0)]) {
            while let [.., (x0, y0), (x1, y1)] = corners[..]
                && (y1 - y0) * (place - x0) >= (height - y0) * (x1 - x0)
            {
                corners.pop();
            }
            corners.push((place, height));
            height += step;
        }
        corners
    }
}

pub(super) struct Relaxation<'a> {
    offer: &'a Offer<'a>,
    set: &'a ConvexSet,
    node: &'a Node,
    /// Its variables are the ideal payments, the set's own, each staircase's gain, and the helpers.
    lp: Lp,
    staircases: Vec<Staircase>,
    /// The pairs of actions whose difference has a row, and which rows are tangents.
    limited: Vec<(usize, usize)>,
    tangents: Vec<bool>,
    /// The highest bound so far, with its costs and each staircase's gain there.
    top: Option<(f64, Vec<f64>, Vec<f64>)>,
}

impl<'a> Relaxation<'a> {
    /// The agent must have no margin, and choices within `tie` are tied.
    pub fn new(offer: &'a Offer, set: &'a ConvexSet, node: &'a Node, tie: f64) -> Self {
        let staircases = staircases(offer, node, tie);
        let (first, extra) = (set.first + set.ranges.len(), staircases.len() + set.helpers());
        let ranges = [&set.ranges[..], &vec![Range::POSITIVE; extra]].concat();
        let mut lp = offer.instance.space.program(&ranges);
        set.add_rows(&mut lp);
        for (gain, staircase) in (first..).zip(&staircases) {
            let (corners, (action, other)) = (staircase.envelope(), staircase.pair);
            let slope = |ends: &[(f64, f64)]| (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0);
            let pieces = corners.windows(2).map(|ends| (ends[0], slope(ends)));
            let pieces = pieces.filter(|piece| piece.1 > DECISIVE && piece.1 < VAST);
            let every = corners.len().div_ceil(MOST_PIECES + 2);
            for ((place, height), slope) in pieces.step_by(every) {
                let start = height - slope * (place + set.offset(action, other));
                lp.add_row(Range::at_least(start), |row| {
                    row[gain] = 1.0;
                    set.add_difference(row, action, other, -slope);
                });
            }
        }
        let (limited, tangents, top) = Default::default();
        Self { offer, set, node, lp, staircases, limited, tangents, top }
    }

    /// A bound on the loss where an action is ideal, which is infinite if its program could not be
    /// solved. It may stop at `threshold`.
    pub fn bound(&mut self, ideal: usize, threshold: f64, clock: &Clock) -> f64 {
        let Self { offer, set, node, lp, limited, tangents: is_tangent, .. } = self;
        let (pay, gains) =
            (offer.instance.space.pay(offer.technology), set.first + set.ranges.len());
        lp.set_cost(|cost| {
            add_scaled_any(cost, 1.0, pay.row(ideal));
            cost[gains..][..self.staircases.len()].fill(1.0);
        });
        let most =
            loss_bound(offer, set, offer.technology.rewards[ideal], node.least_profit) + CLOSE_CALL;
        let (mut rivals, mut tangents) = (BTreeMap::new(), Tangents::new(set, TANGENT_ROUNDS));
        let verdict = lp.solve_lazily(most - threshold, |lp| {
            let (costs, pays, before) = (set.costs(lp.point()), pay.pays(lp.point()), lp.rows());
            let utilities = pays.iter().zip(&costs).map(|(pay, cost)| pay - cost);
            let is_new = |other| ideal != offer.instance.decline() && !rivals.contains_key(&other);
            let own = pays[ideal] - costs[ideal];
            if let Some(other) = most_tempting(utilities, own + DECISIVE, is_new) {
                rivals.insert(other, set.add_incentive(lp, pay, ideal, other));
            }
            for action in 0..costs.len() {
                let limit = |other: usize| node.differences.most(action, other);
                let excesses = (0..costs.len()).map(|b| costs[action] - costs[b] - limit(b));
                let is_new = |other| !limited.contains(&(action, other));
                if let Some(other) = most_tempting(excesses, DECISIVE, is_new) {
                    let range = Range::at_most(limit(other) + set.offset(action, other));
                    lp.add_row(range, |row| set.add_difference(row, action, other, 1.0));
                    limited.push((action, other));
                }
            }
            is_tangent.resize(lp.rows(), false);
            let added = lp.rows() > before || tangents.add(lp, |row| is_tangent[row], clock);
            is_tangent.resize(lp.rows(), true);
            added
        });
        let bound = match verdict {
            Verdict::Optimal => most - lp.bound(),
            Verdict::Infeasible => f64::NEG_INFINITY,
            _ => f64::INFINITY,
        };
        if bound.is_finite() && bound > self.top.as_ref().map_or(threshold, |top| top.0) {
            self.top = Some((bound, set.costs(lp.point()), lp.point()[gains..].to_vec()));
        }
        rivals.into_values().for_each(|row| lp.set_row(row, Range::FREE));
        bound
    }

    /// The slot to branch on. Its draw has the pair of actions on which the highest bound is the
    /// most wrong, and comes near to halving their difference.
    pub fn branching_slot(&self) -> Option<u32> {
        let (Self { offer, node, .. }, (_, costs, gains)) = (self, self.top.as_ref()?);
        let mut errors = BTreeMap::<(usize, usize), f64>::new();
        for (staircase, gain) in self.staircases.iter().zip(gains) {
            let (action, other) = staircase.pair;
            *errors.entry((action.min(other), action.max(other))).or_default() -= gain;
        }
        for group in node.groups() {
            let (draw, worst) = (group[0].0 as usize, by_profit(offer, group).0);
            let utility = |choice: &(u32, u32)| {
                offer.draws[draw].pays[choice.1 as usize] - costs[choice.1 as usize]
            };
            let taken = group[argmax(group.iter().map(utility))?].1 as usize;
            let gain = offer.draws[draw].probability
                * (offer.profit(draw, taken) - offer.profit(draw, worst));
            *errors.entry((taken.min(worst), taken.max(worst))).or_default() += gain;
        }
        let errors = errors.iter().filter(|error| *error.1 > 0.0);
        let (&(a, b), _) = errors.max_by(|one, other| one.1.total_cmp(other.1))?;
        let (high, low) = (node.differences.most(a, b), -node.differences.most(b, a));
        let aim = 0.5 * (high + low) + TOWARD_TOP * (costs[a] - costs[b] - 0.5 * (high + low));
        let has = |group: &[(u32, u32)], action: usize| {
            group.iter().any(|choice| choice.1 as usize == action)
        };
        let miss = |group: &&[(u32, u32)]| {
            let pays = &offer.draws[group[0].0 as usize].pays;
            (pays[a] - pays[b] - aim).abs() + PER_ACTION * (high - low) * group.len() as f64
        };
        let groups = node.groups().filter(|group| has(group, a) && has(group, b));
        groups.min_by(|one, other| miss(one).total_cmp(&miss(other))).map(|group| group[0].0)
    }
}

/// Of a draw's actions, the worst for the principal, and how much more the next worst earns.
fn by_profit(offer: &Offer, group: &[(u32, u32)]) -> (usize, f64) {
    let (mut worst, mut next) = ((0, f64::INFINITY), f64::INFINITY);
    for &(draw, action) in group {
        let profit = offer.profit(draw as usize, action as usize);
        next = next.min(profit.max(worst.1));
        worst = if profit < worst.1 { (action as usize, profit) } else { worst };
    }
    (worst.0, next - worst.1)
}

/// Each open draw's step goes to the action that rules its worst one out in most of the node.
fn staircases(offer: &Offer, node: &Node, tie: f64) -> Vec<Staircase> {
    let range =
        |a: usize, b: usize| Range::new(-node.differences.most(b, a), node.differences.most(a, b));
    let mut steps = Vec::new();
    for group in node.groups() {
        let (slot, (worst, rise)) = (group[0].0, by_profit(offer, group));
        let limit = most_extra_cost(offer, slot, worst, tie);
        let share = |&other: &usize| {
            let Range { low, high } = range(worst, other);
            (high - limit(other)) / (high - low)
        };
        let others = group.iter().map(|choice| choice.1 as usize);
        let others = others.filter(|other| *other != worst && share(other) > 0.0);
        if let Some(other) = others.max_by(|one, other| share(one).total_cmp(&share(other))) {
            let height = offer.draws[slot as usize].probability * rise;
            steps.push(((worst, other), limit(other).max(range(worst, other).low), height));
        }
    }
    steps.sort_unstable_by(|one, other| {
        one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)).then(one.2.total_cmp(&other.2))
    });
    let staircase = |steps: &[((usize, usize), f64, f64)]| {
        let (pair, steps) = (steps[0].0, steps.iter().map(|step| (step.1, step.2)).collect());
        Staircase { pair, range: range(pair.0, pair.1), steps }
    };
    let mut all = Vec::from_iter(steps.chunk_by(|one, other| one.0 == other.0).map(staircase));
    if all.len() > MOST_STAIRCASES {
        all.sort_by_cached_key(|one| falling(one.height()));
        all.truncate(MOST_STAIRCASES);
    }
    all
}
