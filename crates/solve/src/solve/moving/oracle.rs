//! The scenario that limits an action's pay the most, given the other pays and a level of loss.
//!
//! Let `P` be the pays. The *rivals* of an action `a` are those that earn the principal more. The
//! *ideal* action `i` is the one that is best to buy at known costs `c`, where it earns
//! `earned(i, c)`. The loss at `c` is above the level if `P[a]` is above both of these:
//!
//! - `max(c[a] − c[j] + P[j])` over the rivals `j`, so that the agent takes `a` or something worse;
//! - `reward[a] + level − earned(i, c)`, so that `a` earns too little.
//!
//! For each `i`, the greater of the two is convex in `c`, and its [minimum](super::minimax) over
//! the set is a *limit* on `P[a]`. The limit is convex in the pays and the level. So the dual of
//! one solve gives a linear function below it, which rules out most later solves.
//!
//! No bound rests on these limits. The searches use only the scenarios.

use std::sync::Arc;

use super::ideals::Ideals;
use super::minimax::{Dual, Minimax, Row, Rows, Shift, Slopes};
use super::scenario::Scenario;
use crate::evaluate::ConvexSet;
use crate::program::{Instance, most_tempting};
use papu_lp::vector::falling;
use papu_model::tolerance::MINIMAX;

/// The action that is played, and the ideal one.
pub(super) type Pair = (usize, usize);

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
            Shift::Pay(other) if self.is_rival(other) => self.query.pays[other],
            Shift::Pay(_) => f64::NEG_INFINITY,
            Shift::Level => self.query.level + self.rewards[self.action],
        }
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

    fn above(&mut self, costs: &[f64], value: f64) -> Option<Row> {
        if let Some(played @ Played { action, query, rewards }) = self.played {
            let utilities = query.pays.iter().zip(costs).map(|(pay, cost)| pay - cost);
            let utilities = utilities.take(rewards.len());
            if let Some(j) = most_tempting(utilities, value - costs[action], |j| played.is_rival(j))
            {
                let slopes = Slopes { constant: 0.0, terms: vec![(action, 1.0), (j, -1.0)] };
                return Some(Row { shift: Shift::Pay(j), slopes: Arc::new(slopes) });
            }
        }
        let value = value - self.amount(Shift::Level);
        let (ideal, ideals) = self.ideal.as_mut()?;
        Some(Row { shift: Shift::Level, slopes: ideals.cut_above(*ideal, costs, value)? })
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
    minimax: Minimax<'a>,
    ideals: Ideals<'a>,
    /// The actions that the agent may take. An action that is free stands in for declining.
    pub played: usize,
    /// Each action that may be ideal with the most that it earns anywhere, the greatest first.
    order: Vec<(usize, f64)>,
    /// For each played action, the last solve with each ideal one. With declining as the ideal,
    /// that is the least pay at which it beats its rivals anywhere.
    duals: Vec<Vec<Dual>>,
}

impl<'a> Oracle<'a> {
    pub fn new(instance: &'a Instance<'a>, set: &'a ConvexSet) -> Self {
        let (actions, decline) = (instance.actions(), instance.decline());
        let stands_in = (0..decline).any(|a| set.is_free(a) && instance.rewards[a] >= 0.0);
        let (mut minimax, mut ideals) = (Minimax::new(set), Ideals::new(instance));
        let mut order = vec![(decline, 0.0)];
        for ideal in (0..decline).filter(|_| instance.objective.needs_optimum()) {
            let mut rows = PairRows { played: None, ideal: Some((ideal, &mut ideals)) };
            let found = minimax.solve(&mut rows, &mut Dual::default(), 0.0);
            order.extend(found.map(|(_, lost)| (ideal, -lost)));
        }
        order.sort_by_cached_key(|one| falling(one.1));
        let (played, duals) = (actions - usize::from(stands_in), vec![Vec::new(); actions]);
        Self { instance, minimax, ideals, played, order, duals }
    }

    fn about<'q>(&self, action: usize, query: Query<'q>) -> Played<'q>
    where
        'a: 'q,
    {
        Played { action, query, rewards: &self.instance.rewards[..self.played] }
    }

    /// The lowest limit on an action's pay, if that is below `cutoff`.
    pub fn lowest(&mut self, action: usize, query: Query, mut cutoff: f64) -> Option<Limit> {
        let (played, decline) = (self.about(action, query), self.instance.decline());
        let gross = played.amount(Shift::Level);
        (gross - self.order[0].1 < cutoff).then_some(())?;
        // Where the action beats its rivals the soonest.
        let soonest = match (0..self.played).any(|other| played.is_rival(other)) {
            true => self.solve(played, decline, cutoff)?,
            false => {
                let scenario = Scenario { costs: self.minimax.center.clone(), optimum: 0.0 };
                Limit { pair: (action, decline), most: f64::NEG_INFINITY, scenario }
            }
        };
        let mut lowest = None;
        for place in 0..self.order.len() {
            let (ideal, most) = self.order[place];
            if (gross - most).max(soonest.most) >= cutoff {
                break;
            } else if ideal == decline {
                return Some(Limit { most: soonest.most.max(gross), ..soonest });
            } else if let Some(found) = self.solve(played, ideal, cutoff) {
                (cutoff, lowest) = (found.most - MINIMAX, Some(found));
            }
        }
        lowest
    }

    /// A lower bound on a pair's limit, from its last solve.
    fn bound(&self, played: Played, ideal: usize) -> f64 {
        let dual = self.duals[played.action].get(ideal);
        dual.map_or(f64::NEG_INFINITY, |dual| dual.bound(|shift| played.amount(shift)))
    }

    fn solve(&mut self, played: Played, ideal: usize, cutoff: f64) -> Option<Limit> {
        (self.bound(played, ideal) < cutoff).then_some(())?;
        let Self { instance, minimax, ideals, duals, .. } = self;
        duals[played.action].resize_with(instance.actions(), Dual::default);
        let dual = &mut duals[played.action][ideal];
        dual.retain(|row| played.amount(row.shift).is_finite());
        let is_bought = ideal != instance.decline();
        let mut rows =
            PairRows { played: Some(played), ideal: is_bought.then_some((ideal, ideals)) };
        let (costs, most) = minimax.solve(&mut rows, dual, cutoff)?;
        let optimum = rows.ideal.map_or(0.0, |(ideal, ideals)| ideals.earned_at(ideal, &costs));
        Some(Limit { pair: (played.action, ideal), most, scenario: Scenario { costs, optimum } })
    }

    /// A linear function that is nowhere above a pair's limit, and meets it at the query: a
    /// constant, and the weight of each shift.
    pub fn tangent(&mut self, (action, ideal): Pair, query: Query) -> (f64, Vec<(Shift, f64)>) {
        let (played, reward) = (self.about(action, query), self.instance.rewards[action]);
        self.solve(played, ideal, f64::INFINITY);
        let most = self.order.iter().find(|one| one.0 == ideal).map_or(0.0, |one| one.1);
        if reward + query.level - most >= self.bound(played, ideal) {
            return (reward - most, vec![(Shift::Level, 1.0)]);
        }
        let dual = &self.duals[action][ideal];
        let constant = dual.bound(|shift| if shift == Shift::Level { reward } else { 0.0 });
        (constant, dual.rows.iter().map(|(row, weight)| (row.shift, *weight)).collect())
    }
}
