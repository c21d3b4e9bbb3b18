//! A direction that turns the ties that matter into strict preferences, within the rules.
//!
//! The paper's linearization is such a direction, but it may need a payment that is not allowed.
//! Here a linear program finds one. Its variables are the clearance by which the ties open and, for
//! each draw, the change of its probability and of each coordinate.
//!
//! Under the agent's margin, the "ties" are the actions at the very edge of its reach.

use std::collections::BTreeSet;

use super::context::{Context, Direction};
use crate::program::{Decision, Offers};
use crate::{Contract, Draw};
use papu_lp::vector::{add_scaled_any, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{ACTIVE, CONFLICT_WEIGHT, SEARCH_TIE, TIE_BREAKING_RATE, TIE_TO_BREAK};

/// The most variables in the program.
const MOST_VARIABLES: usize = 2_500;
/// The most rows in the program.
const MOST_ROWS: usize = 2_500;
/// Scenarios between looks at the clock.
const CLOCK_EVERY: usize = 64;
/// A probability may change this many times faster than its size, so that a short move leaves it
/// above 0.
const CHANCE_RATE: f64 = 1e3;
/// The column of the clearance.
const CLEARANCE: usize = 0;

/// A draw, and an action under it.
type Choice = (usize, usize);
/// Each draw of an item, with the action taken under it.
type Behaviour = Vec<Choice>;

/// The direction, unless the program is too large or fails. A tie matters if its other side would
/// take a scenario's loss above `level`. `grow` lets coordinates of 0 become positive.
pub(super) fn direction(
    context: &Context,
    raw: &Contract,
    level: f64,
    grow: bool,
) -> Option<Direction> {
    let offers = Offers::new(context.instance, raw);
    let program = Program::new(context, &offers)?;
    let ties = Ties::find(context, &offers, level)?;
    let lp = program.allowed_moves(&ties, grow);
    let rows = program.tie_rows(&ties)?;
    let mut seen = ties.items.iter().map(|tie| (tie.0, tie.2.clone())).collect();
    let overlooked = |point: &[f64]| program.overlooked_rows(&ties, point, &mut seen);
    let point = widest_clearance(lp, rows, overlooked, grow || context.fixed_payments)?;
    Some(program.direction(&point))
}

/// The ties that must be broken.
#[derive(Default)]
struct Ties {
    /// A technology, the choice to favour, and the other.
    actions: BTreeSet<(usize, Choice, Choice)>,
    /// A scenario, what it is to do, and what it would do with another item.
    items: Vec<(usize, Behaviour, Behaviour)>,
}

/// The actions under a draw that are tied with `action` for the agent.
fn tied_with(decision: Decision<'_>, draw: usize, action: usize) -> impl Iterator<Item = usize> {
    let (pays, costs) = (&decision.offer.draws[draw].pays, decision.agent.costs);
    let least = pays[action] - costs[action] - TIE_TO_BREAK;
    (0..costs.len()).filter(move |&other| pays[other] - costs[other] > least)
}

impl Ties {
    fn find(context: &Context, offers: &Offers, level: f64) -> Option<Self> {
        let (scenarios, mut ties) = (context.scenarios, Self::default());
        for (k, least) in context.least_profits(offers, level).into_iter().enumerate() {
            if (k.is_multiple_of(CLOCK_EVERY) && context.clock.expired())
                || ties.items.len() > MOST_ROWS
            {
                return None;
            }
            let decision = offers.to(scenarios.agent(k));
            let (own, payoffs) = decision.pick(SEARCH_TIE);
            if decision.agent.reach(SEARCH_TIE).is_some() {
                ties.add_edges(decision, payoffs.profit, least);
                continue;
            }
            let behaviour = |item: usize| decision.actions(item, SEARCH_TIE).collect();
            let tied = |&item: &usize| decision.utility(item) > payoffs.utility - TIE_TO_BREAK;
            for item in (0..decision.offer.items.len()).filter(tied) {
                let spare = decision.payoffs(item, SEARCH_TIE).profit - least;
                if spare < 0.0 && item != own {
                    ties.items.push((k, behaviour(own), behaviour(item)));
                } else {
                    ties.add_actions(decision, item, spare);
                }
            }
        }
        Some(ties)
    }

    /// Under a margin, adds the choices at the edge of the agent's reach that would take its
    /// `profit` below the `least` that will do. The offer has no menu of lotteries.
    fn add_edges(&mut self, decision: Decision, profit: f64, least: f64) {
        let (offer, agent, exact) = (decision.offer, decision.agent, decision.without_margin());
        let utility = |(draw, a): Choice| offer.draws[draw].pays[a] - agent.costs[a];
        let (is_menu, mut spare) = (offer.items.len() > 1, (profit - least).max(0.0));
        let best_item = offer.items[exact.pick(SEARCH_TIE).0].start;
        for (draw, offered) in offer.draws.iter().enumerate() {
            let leader = if is_menu { best_item } else { draw };
            let best = (leader, exact.action(leader, SEARCH_TIE));
            let earned = if is_menu {
                profit
            } else {
                offer.profit(draw, decision.action(draw, SEARCH_TIE))
            };
            for other in (0..agent.costs.len()).map(|a| (draw, a)).filter(|&other| other != best) {
                let at_edge = (utility(best) - utility(other) - agent.margin).abs() < TIE_TO_BREAK;
                let lost = offered.probability * (earned - offer.profit(draw, other.1));
                if at_edge && lost > spare {
                    self.actions.insert((offer.technology.index, best, other));
                } else if at_edge {
                    spare -= lost.max(0.0);
                }
            }
        }
    }

    /// Adds the ties among an item's actions, but for those that `spare` profit can pay for.
    fn add_actions(&mut self, decision: Decision, item: usize, mut spare: f64) {
        let offer = decision.offer;
        for (draw, action) in decision.actions(item, SEARCH_TIE) {
            for other in tied_with(decision, draw, action) {
                let lost = offer.draws[draw].probability
                    * (offer.profit(draw, action) - offer.profit(draw, other));
                if lost > spare.max(0.0) {
                    self.actions.insert((offer.technology.index, (draw, action), (draw, other)));
                } else {
                    spare -= lost.max(0.0);
                }
            }
        }
    }
}

/// The variables and the rows of the linear program.
struct Program<'a> {
    context: &'a Context<'a>,
    offers: &'a Offers<'a>,
    /// The point of each draw.
    points: Vec<Vec<f64>>,
}

impl<'a> Program<'a> {
    fn new(context: &'a Context<'a>, offers: &'a Offers<'a>) -> Option<Self> {
        let (space, draws) = (context.space, &offers.under(0).draws);
        let mut new = Self { context, offers, points: Vec::new() };
        (new.chance(draws.len()) <= MOST_VARIABLES).then_some(())?;
        new.points.extend(draws.iter().map(|draw| space.point(draw.payments)));
        Some(new)
    }

    /// The column of a draw's probability.
    fn chance(&self, draw: usize) -> usize {
        1 + draw * (self.context.space.dimension() + 1)
    }

    /// The columns of a draw's coordinates.
    fn coordinates(&self, draw: usize) -> std::ops::Range<usize> {
        self.chance(draw) + 1..self.chance(draw + 1)
    }

    fn empty_row(&self) -> Vec<f64> {
        vec![0.0; self.chance(self.points.len())]
    }

    /// Maximizes the clearance over the moves that keep the payments allowed and each lottery's
    /// sum. The chances move only if some tie between items needs it.
    fn allowed_moves(&self, ties: &Ties, grow: bool) -> Lp {
        let (space, offer) = (self.context.space, self.offers.under(0));
        let (mut ranges, movable) = (vec![Range::new(0.0, 1.0)], !self.context.fixed_payments);
        for (draw, point) in offer.draws.iter().zip(&self.points) {
            let rate =
                if ties.items.is_empty() { 0.0 } else { (CHANCE_RATE * draw.probability).min(1.0) };
            ranges.push(Range::new(-rate, rate));
            ranges.extend(point.iter().zip(&space.ranges).map(|(&x, range)| {
                let (down, up) = (x > ACTIVE, x < range.high - ACTIVE && (grow || x > ACTIVE));
                Range::new(-f64::from(down && movable), f64::from(up && movable))
            }));
        }
        let mut lp = Lp::new(ranges).halted_by(self.context.clock.halt());
        lp.set_cost(|cost| cost[CLEARANCE] = -1.0);
        for draws in offer.items.iter().filter(|_| !ties.items.is_empty()) {
            lp.add_row(Range::exactly(0.0), |row| {
                draws.clone().for_each(|d| row[self.chance(d)] = 1.0)
            });
        }
        for limit in &space.rows {
            let active =
                |draw: &usize| inner(&limit.entries, &self.points[*draw]) > limit.at_most - ACTIVE;
            for draw in (0..self.points.len()).filter(active) {
                lp.add_row(Range::at_most(0.0), |row| {
                    row[self.coordinates(draw)].copy_from_slice(&limit.entries)
                });
            }
        }
        lp
    }

    /// How fast each tie opens, unless there are too many.
    fn tie_rows(&self, ties: &Ties) -> Option<Vec<Vec<f64>>> {
        let Context { instance, space, .. } = self.context;
        let action_row = |&(technology, favoured, other): &(usize, Choice, Choice)| {
            let (mut row, pay) = (self.empty_row(), space.pay(&instance.technologies[technology]));
            for ((draw, action), sign) in [(favoured, 1.0), (other, -1.0)] {
                add_scaled_any(&mut row[self.coordinates(draw)], sign, pay.row(action));
            }
            row
        };
        let mut rows = Vec::from_iter(
            ties.actions.iter().filter(|_| !self.context.fixed_payments).map(action_row),
        );
        rows.extend(ties.items.iter().map(|(k, own, other)| self.item_row(*k, own, other)));
        (rows.len() <= MOST_ROWS).then_some(rows)
    }

    /// How fast a scenario comes to prefer one behaviour to another.
    fn item_row(&self, k: usize, own: &Behaviour, other: &Behaviour) -> Vec<f64> {
        let (agent, mut row) = (self.context.scenarios.agent(k), self.empty_row());
        let (offer, pay) = (self.offers.to(agent).offer, self.context.space.pay(agent.technology));
        for (behaviour, sign) in [(own, 1.0), (other, -1.0)] {
            for &(draw, action) in behaviour {
                let offered = &offer.draws[draw];
                row[self.chance(draw)] = sign * agent.utility(&offered.pays);
                add_scaled_any(
                    &mut row[self.coordinates(draw)],
                    sign * offered.probability,
                    pay.row(action),
                );
            }
        }
        row
    }

    /// After the move, the other item is worth what its best action gives, among those now tied.
    /// Returns the rows for such behaviours that `point` violates and that are not yet `seen`.
    fn overlooked_rows(
        &self,
        ties: &Ties,
        point: &[f64],
        seen: &mut BTreeSet<(usize, Behaviour)>,
    ) -> Vec<Vec<f64>> {
        let mut rows = Vec::new();
        for (k, own, other) in &ties.items {
            let agent = self.context.scenarios.agent(*k);
            let pay = self.context.space.pay(agent.technology);
            let after_move = |&(draw, action): &(usize, usize)| {
                let rise = |a: usize| inner(pay.row(a), &point[self.coordinates(draw)]);
                let better = |best: usize, a: usize| if rise(a) > rise(best) { a } else { best };
                (draw, tied_with(self.offers.to(agent), draw, action).fold(action, better))
            };
            let other: Behaviour = other.iter().map(after_move).collect();
            let row = self.item_row(*k, own, &other);
            let violated = inner(&row, point) < 0.5 * point[CLEARANCE];
            if violated && seen.len() < MOST_ROWS && seen.insert((*k, other)) {
                rows.push(row);
            }
        }
        rows
    }

    fn direction(&self, point: &[f64]) -> Direction {
        let payments =
            |draw: usize| self.context.space.payment_change(&point[self.coordinates(draw)]);
        (0..self.points.len())
            .map(|draw| Draw::new(point[self.chance(draw)], payments(draw)))
            .collect()
    }
}

/// The point that keeps every row above 0 by the widest clearance. If `forgiving`, the rows that
/// cannot rise above 0 are only kept from falling: such a tie must hold in the decimals themselves.
/// `overlooked` gives further rows that a point violates.
fn widest_clearance(
    mut lp: Lp,
    rows: Vec<Vec<f64>>,
    mut overlooked: impl FnMut(&[f64]) -> Vec<Vec<f64>>,
    forgiving: bool,
) -> Option<Vec<f64>> {
    let add = |lp: &mut Lp, entries: &[f64], clearance: f64| {
        lp.add_row(Range::POSITIVE, |row| {
            row.copy_from_slice(entries);
            row[CLEARANCE] = -clearance;
        })
    };
    let mut strict = Vec::from_iter(rows.into_iter().map(|row| (add(&mut lp, &row, 1.0), row)));
    let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
        let before = lp.rows();
        if lp.point()[CLEARANCE] > TIE_BREAKING_RATE {
            strict.extend(overlooked(lp.point()).into_iter().map(|row| (add(lp, &row, 1.0), row)));
        } else if forgiving {
            let stuck =
                Vec::from_iter(strict.extract_if(.., |(row, _)| lp.dual(*row) > CONFLICT_WEIGHT));
            for (row, entries) in stuck {
                lp.set_row(row, Range::FREE);
                add(lp, &entries, 0.0);
            }
        }
        lp.rows() > before
    });
    (verdict == Verdict::Optimal && lp.point()[CLEARANCE] > TIE_BREAKING_RATE)
        .then(|| lp.point().to_vec())
}
