//! The scenario that limits an action's pay the most, given the other pays and a level of loss.
//!
//! Let `P` be the pays. The *rivals* of an action `a` are those that earn the principal more. The
//! *ideal* action `i` is the one that is best to buy at known costs `c`, where it earns
//! `earned(i, c)`. The loss at `c` is above the level if `P[a]` is above both of these:
//!
//! - `max(c[a] − c[j] + P[j]) − margin` over the rivals `j`, so that the agent takes `a` or
//!   something worse;
//! - `reward[a] + level − earned(i, c)`, so that `a` earns too little. For a ratio, whose level must
//!   not be above 0, that is `reward[a] + level × earned(i, c)`.
//!
//! For each `i`, the greater of the two is convex in `c`, and its [minimum](super::minimax) over
//! the costs at which `i` can be bought is a *limit* on `P[a]`. An exact penalty keeps it to those.
//! The limit is convex in the pays, so the dual of one solve gives a linear function below it, which
//! rules out most later solves.
//!
//! On a union of pieces, a limit is the least of the pieces' own. The set around them is solved
//! first, which is enough unless its minimizer is in none.
//!
//! No bound rests on these limits. The searches use only the scenarios.

use std::collections::HashMap;
use std::sync::Arc;

use super::ideals::Ideals;
use super::minimax::{Dual, Minimax, Row, Rows, Shift, Slopes};
use super::scenario::Scenario;
use crate::evaluate::ConvexSet;
use crate::program::{Instance, most_tempting};
use crate::run::Clock;
use papu_lp::vector::{falling, rising};
use papu_model::Objective;
use papu_model::tolerance::{MINIMAX, VAST};

/// The action that is played, the ideal one, and the piece of the set if it has pieces.
pub(super) type Pair = (usize, usize, Option<usize>);

#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub pays: &'a [f64],
    pub level: f64,
    /// The pays that decide which actions are rivals. Whichever they are, pays that are within all
    /// their limits do no harm.
    pub ranked_by: &'a [f64],
}

impl<'a> Query<'a> {
    pub fn new(pays: &'a [f64], level: f64) -> Self {
        Self { pays, level, ranked_by: pays }
    }
}

/// A query about one action.
#[derive(Clone, Copy)]
struct Played<'a> {
    action: usize,
    query: Query<'a>,
    /// Those of the actions that the agent may take.
    rewards: &'a [f64],
    margin: f64,
    objective: Objective,
}

impl Played<'_> {
    #[inline(always)]
    fn is_rival(self, other: usize) -> bool {
        let profit = |a: usize| self.rewards[a] - self.query.ranked_by[a];
        profit(other) > profit(self.action)
    }

    /// The reward goes with the level, so that all actions share the cuts of an ideal. A row for an
    /// action that is no longer a rival holds nothing down.
    #[inline(always)]
    fn amount(self, shift: Shift) -> f64 {
        match shift {
            Shift::Pay(other) if self.is_rival(other) => self.query.pays[other] - self.margin,
            Shift::Pay(_) => f64::NEG_INFINITY,
            Shift::Level => self.harmless_pay(0.0),
        }
    }

    /// The most pay that keeps the loss within the level, where `OPT` is this.
    #[inline(always)]
    fn harmless_pay(self, optimum: f64) -> f64 {
        self.objective.loss_at(optimum).most_pay(self.rewards[self.action], self.query.level)
    }

    /// How fast that falls as `OPT` rises.
    #[inline(always)]
    fn level_factor(self) -> f64 {
        if self.objective == Objective::Ratio { (-self.query.level).max(MINIMAX) } else { 1.0 }
    }

    /// The row of the rival that the agent likes best at these costs, if it is above `value`.
    #[inline(always)]
    fn rival_above(self, costs: &[f64], value: f64) -> Option<(Shift, Slopes)> {
        let utilities = self.query.pays.iter().zip(costs).map(|(pay, cost)| pay - cost);
        let least = value - costs[self.action] + self.margin;
        let j = most_tempting(utilities.take(self.rewards.len()), least, |j| self.is_rival(j))?;
        Some((Shift::Pay(j), Slopes { constant: 0.0, terms: vec![(self.action, 1.0), (j, -1.0)] }))
    }
}

/// The functions of one pair. With no played action, only the ideal's.
struct PairRows<'s, 'a> {
    played: Option<Played<'s>>,
    /// The ideal action, unless it is to hire nobody.
    ideal: Option<(usize, &'s mut Ideals<'a>)>,
}

impl Rows for PairRows<'_, '_> {
    fn amount(&self, shift: Shift) -> f64 {
        self.played.map_or(0.0, |played| played.amount(shift))
    }

    fn level_factor(&self) -> f64 {
        self.played.map_or(1.0, Played::level_factor)
    }

    fn above(&mut self, costs: &[f64], value: f64) -> Option<Row> {
        if let Some((shift, slopes)) = self.played.and_then(|one| one.rival_above(costs, value)) {
            return Some(Row { shift, slopes: Arc::new(slopes) });
        }
        let lost = (value - self.amount(Shift::Level)) / self.level_factor();
        let (ideal, ideals) = self.ideal.as_mut()?;
        if let Some(slopes) = ideals.cut_above(*ideal, costs, lost) {
            return Some(Row { shift: Shift::Level, slopes });
        }
        // A rival's row takes the penalty too. The ideal's own rows already have it.
        let (played, edge) = (self.played?, ideals.past_edge()?);
        let (shift, mut slopes) = played.rival_above(costs, value - VAST * edge.at(costs))?;
        slopes.constant += VAST * edge.constant;
        slopes.terms.extend(edge.terms.iter().map(|&(action, slope)| (action, VAST * slope)));
        Some(Row { shift, slopes: Arc::new(slopes) })
    }
}

/// A linear function of the pays that is nowhere above a pair's limit at the level of a query.
pub(super) struct Tangent {
    pub constant: f64,
    /// Actions, each with the weight of its pay.
    pub pays: Vec<(usize, f64)>,
    /// The weight of the row on the played action's profit.
    pub profit: f64,
}

impl Tangent {
    pub fn at(&self, pays: &[f64]) -> f64 {
        self.pays.iter().fold(self.constant, |sum, &(action, weight)| sum + weight * pays[action])
    }
}

/// A limit on a pay, and the scenario that sets it.
pub(super) struct Limit {
    pub pair: Pair,
    pub most: f64,
    pub scenario: Scenario,
}

#[derive(Clone)]
pub(super) struct Oracle<'a> {
    instance: &'a Instance<'a>,
    set: &'a ConvexSet,
    minimax: Minimax<'a>,
    /// The same for each piece that has been needed.
    of_pieces: HashMap<usize, Minimax<'a>>,
    clock: Clock,
    ideals: Ideals<'a>,
    /// The actions that the agent may take. Without a margin, a free one stands in for declining.
    pub played: usize,
    /// Each action that may be ideal with the most that it earns anywhere, the greatest first.
    order: Vec<(usize, f64)>,
    /// For each played action, the last solve with each ideal one. With declining as the ideal,
    /// that is the least pay at which it beats its rivals anywhere.
    duals: Vec<Vec<Dual>>,
    /// The same on the pieces.
    piece_duals: HashMap<Pair, Dual>,
}

impl<'a> Oracle<'a> {
    pub fn new(instance: &'a Instance<'a>, set: &'a ConvexSet, clock: &Clock) -> Self {
        let (actions, decline) = (instance.actions(), instance.decline());
        let stands_in = instance.margin == 0.0
            && (0..decline).any(|a| set.is_free(a) && instance.rewards[a] >= 0.0);
        let (mut minimax, mut ideals) = (Minimax::new(set, clock), Ideals::new(instance));
        let mut order = vec![(decline, 0.0)];
        for ideal in (0..decline).filter(|_| instance.objective.needs_optimum()) {
            let mut rows = PairRows { played: None, ideal: Some((ideal, &mut ideals)) };
            let found = minimax.solve(&mut rows, &mut Dual::default(), 0.0);
            order.extend(found.map(|(_, lost)| (ideal, -lost)));
        }
        order.sort_by_cached_key(|one| falling(one.1));
        let (played, duals) = (actions - usize::from(stands_in), vec![Vec::new(); actions]);
        let (clock, (of_pieces, piece_duals)) = (clock.clone(), Default::default());
        Self { instance, set, minimax, of_pieces, clock, ideals, played, order, duals, piece_duals }
    }

    /// Makes the solves give up once this clock has expired.
    pub fn watch(&mut self, clock: &Clock) {
        self.of_pieces.values_mut().chain([&mut self.minimax]).for_each(|one| one.watch(clock));
        self.clock = clock.clone();
    }

    fn about<'q>(&self, action: usize, query: Query<'q>) -> Played<'q>
    where
        'a: 'q,
    {
        let Instance { rewards, margin, objective, .. } = self.instance;
        Played {
            action,
            query,
            rewards: &rewards[..self.played],
            margin: *margin,
            objective: *objective,
        }
    }

    /// The lowest limit on an action's pay, if that is below `cutoff`.
    pub fn lowest(&mut self, action: usize, query: Query, mut cutoff: f64) -> Option<Limit> {
        let (played, decline) = (self.about(action, query), self.instance.decline());
        (played.harmless_pay(self.order[0].1) < cutoff).then_some(())?;
        // Where the action beats its rivals the soonest.
        let soonest = match (0..self.played).any(|other| played.is_rival(other)) {
            true => self.solve(played, decline, cutoff)?,
            false => {
                let scenario = Scenario { costs: self.minimax.center.clone(), optimum: 0.0 };
                let piece = (!self.set.pieces.is_empty()).then_some(0);
                Limit { pair: (action, decline, piece), most: f64::NEG_INFINITY, scenario }
            }
        };
        let mut lowest = None;
        for place in 0..self.order.len() {
            let (ideal, most) = self.order[place];
            if played.harmless_pay(most).max(soonest.most) >= cutoff {
                break;
            } else if ideal == decline {
                return Some(Limit { most: soonest.most.max(played.harmless_pay(0.0)), ..soonest });
            } else if let Some(found) = self.solve(played, ideal, cutoff) {
                (cutoff, lowest) = (found.most - MINIMAX, Some(found));
            }
        }
        lowest
    }

    /// The last solve of a pair. On a piece, the first starts from that of the set around it.
    #[inline(always)]
    fn dual(&mut self, pair @ (action, ideal, piece): Pair) -> &mut Dual {
        self.duals[action].resize_with(self.instance.actions(), Dual::default);
        let around = &mut self.duals[action][ideal];
        match piece {
            Some(_) => self.piece_duals.entry(pair).or_insert_with(|| around.for_part()),
            None => around,
        }
    }

    /// A lower bound on a pair's limit, from its last solve.
    #[inline(always)]
    fn bound(&mut self, played: Played, pair: Pair) -> f64 {
        let dual = self.dual(pair);
        dual.set_level_factor(played.level_factor());
        dual.bound(|shift| played.amount(shift))
    }

    /// The limit that an ideal action sets on the whole set, if that is below `cutoff`.
    fn solve(&mut self, played: Played, ideal: usize, mut cutoff: f64) -> Option<Limit> {
        let (pieces, on) = (&self.set.pieces, |piece| (played.action, ideal, piece));
        let around = self.solve_pair(played, on(None), cutoff)?;
        let holder = pieces.iter().position(|piece| piece.admits(&around.scenario.costs));
        if pieces.is_empty() || holder.is_some() {
            return Some(Limit { pair: on(holder), ..around });
        }
        let (mut order, mut lowest) = (Vec::from_iter(0..pieces.len()), None);
        order.sort_by_cached_key(|&piece| rising(pieces[piece].excess(&around.scenario.costs)));
        for piece in order {
            if let Some(found) = self.solve_pair(played, on(Some(piece)), cutoff) {
                (cutoff, lowest) = (found.most - MINIMAX, Some(found));
            }
            if cutoff <= around.most {
                break;
            }
        }
        lowest
    }

    fn solve_pair(&mut self, played: Played, pair: Pair, cutoff: f64) -> Option<Limit> {
        (self.bound(played, pair) < cutoff).then_some(())?;
        let ((_, ideal, piece), mut dual) = (pair, std::mem::take(self.dual(pair)));
        let Self { instance, set, minimax, of_pieces, clock, ideals, .. } = self;
        let new = |piece: usize| Minimax::new(&set.pieces[piece], clock);
        let minimax = piece.map_or(minimax, |own| of_pieces.entry(own).or_insert_with(|| new(own)));
        dual.retain(|row| played.amount(row.shift).is_finite());
        let is_bought = ideal != instance.decline();
        let mut rows =
            PairRows { played: Some(played), ideal: is_bought.then_some((ideal, ideals)) };
        let found = minimax.solve(&mut rows, &mut dual, cutoff).map(|(costs, most)| {
            let optimum = rows.ideal.map_or(0.0, |(ideal, ideals)| ideals.earned_at(ideal, &costs));
            Limit { pair, most, scenario: Scenario { costs, optimum } }
        });
        *self.dual(pair) = dual;
        found
    }

    /// The tangent that meets a pair's limit at the query.
    pub fn tangent(&mut self, pair @ (action, ideal, _): Pair, query: Query) -> Tangent {
        let played = self.about(action, query);
        self.solve_pair(played, pair, f64::INFINITY);
        let most = self.order.iter().find(|one| one.0 == ideal).map_or(0.0, |one| one.1);
        if played.harmless_pay(most) >= self.bound(played, pair) {
            return Tangent { constant: played.harmless_pay(most), pays: Vec::new(), profit: 1.0 };
        }
        let dual = self.dual(pair);
        let fixed =
            |shift| if shift == Shift::Level { played.amount(shift) } else { -played.margin };
        let mut tangent = Tangent { constant: dual.bound(fixed), pays: Vec::new(), profit: 0.0 };
        for (row, weight) in &dual.rows {
            match row.shift {
                Shift::Pay(other) => tangent.pays.push((other, *weight)),
                Shift::Level => tangent.profit += weight,
            }
        }
        tangent
    }
}
