//! `OPT` at known costs, from both sides: payments that earn it, and steps that show no more.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::approximate::{RealSpace, unit_of};
use crate::leaf::{LIKELY_ROOM, Refuter};
use crate::multipliers::Duals;
use crate::numbers::{exponent_of, fraction, power, real};
use crate::program::Linear;
use crate::writer::{Attempt, Writer};
use papu_lp::exact::{ExactRow, ExactVerdict, solve};
use papu_lp::vector::falling;
use papu_lp::{Lp, Range, Verdict};
use papu_model::certificate::step::{Name, Step, Sum, Variable};
use papu_model::decimal::nearest;
use papu_model::tolerance::{CLOSE_CALL, DECISIVE, PROOF_LEAST_SLACK, PROOF_TIE};
use papu_solve::run::Clock;
use papu_verify::{Costs, Facts, Shortfall, Space, decimals};

/// The incentive rows are tightened by each of these amounts in turn, until the payments still buy
/// their action once they are written as decimals.
const LEADS: [f64; 2] = [1e-14, 1e-13];
/// The most entries in the programs that are kept.
const MOST_KEPT: usize = 2_000_000;

/// The program of one stacked action. Its rows are the incentives and then the rules.
struct Program {
    lp: Lp,
    /// The rows that had a dual in the last solve, with those.
    duals: Vec<(usize, f64)>,
}

pub struct Prices<'a> {
    facts: &'a Facts<'a>,
    payments: &'a Space,
    pub space: RealSpace,
    programs: BTreeMap<usize, Program>,
}

impl<'a> Prices<'a> {
    pub fn new(facts: &'a Facts<'a>, payments: &'a Space) -> Self {
        let space = RealSpace::new(payments, unit_of(facts));
        Self { facts, payments, space, programs: BTreeMap::new() }
    }

    /// The right side of each row, if an action must be paid so much more than each other.
    fn sides(&self, action: usize, leads: impl Fn(usize) -> f64) -> Vec<f64> {
        let (space, first) = (&self.space, action - action % self.facts.actions);
        let side = |b: usize| leads(b) - space.origin[action] + space.origin[first + b];
        let incentives =
            (0..self.facts.actions).map(|b| if first + b == action { 0.0 } else { side(b) });
        incentives.chain(space.rules.iter().map(|rule| -rule.constant)).collect()
    }

    /// The least pay of an action under rows with these sides. It is infinite if there is none.
    fn solve(&mut self, action: usize, sides: &[f64]) -> Option<f64> {
        let (space, count) = (&self.space, self.facts.actions);
        let entries = self.programs.len() * sides.len() * space.tops.len();
        if entries > MOST_KEPT && !self.programs.contains_key(&action) {
            self.programs.pop_first();
        }
        let Program { lp, duals } = self.programs.entry(action).or_insert_with(|| {
            let mut lp = Lp::new(vec![Range::POSITIVE; space.tops.len()]);
            let leads =
                (0..count).map(|b| Linear::difference(space, action, action - action % count + b));
            for row in leads.chain(space.rules.iter().map(|rule| Linear::of(space, rule))) {
                lp.add_row(Range::FREE, |entries| {
                    entries[..row.weights.len()].copy_from_slice(&row.weights)
                });
            }
            lp.set_cost(|cost| cost.copy_from_slice(&space.rates[action]));
            Program { lp, duals: Vec::new() }
        });
        sides.iter().enumerate().for_each(|(row, &side)| lp.set_row(row, Range::at_least(side)));
        let verdict = lp.solve();
        *duals =
            (0..sides.len()).map(|row| (row, lp.dual(row))).filter(|one| one.1 > 0.0).collect();
        match verdict {
            Verdict::Optimal => Some(space.origin[action] + lp.objective()),
            Verdict::Infeasible => Some(f64::INFINITY),
            _ => None,
        }
    }

    fn duals(&self, action: usize) -> Duals {
        let row = |&(row, dual): &(usize, f64)| match row.checked_sub(self.facts.actions) {
            Some(j) => (Name::Rule(j), dual, self.space.rules[j].exponent),
            None => (Name::Beats(row), dual, 0),
        };
        let duals = self.programs.get(&action).into_iter().flat_map(|program| &program.duals);
        Duals { rows: duals.map(row).collect(), ..Duals::default() }
    }

    /// Refutes that `OPT` is above some amount at known costs.
    pub fn refute(&mut self, writer: &mut Writer, shortfall: &Shortfall) -> Attempt {
        let mut case = Costs::new(shortfall);
        for &a in &shortfall.ideals {
            let ideal = writer.open(&mut case, &Step::Ideal(a))?;
            writer.end(self.refute_ideal(&ideal, a, writer.clock))?;
        }
        Ok(())
    }

    /// A contradiction in the case where `OPT` buys action `a`: its price is too high for that.
    fn refute_ideal(&mut self, case: &Costs, a: usize, clock: &Clock) -> Option<Sum> {
        let (Shortfall { goal, weight, first, setting, .. }, count) =
            (case.shortfall, self.facts.actions);
        // Declining stands for an `OPT` of 0, which is always possible.
        if a + 1 == count {
            return None;
        }
        let (action, appeals) = (first + a, self.space.reals(&setting.space.origin));
        let sides = self.sides(action, |b| appeals[b] - appeals[a]);
        let exponent = exponent_of(weight);
        let scale = real(weight, exponent);
        let most = -real(&goal.constant, exponent + self.space.unit) / scale;
        let enough = self.space.real(&self.facts.rewards[action]) - most;
        let with_goal = |mut duals: Duals| {
            duals.rows.push((Name::Goal, 1.0 / scale, exponent));
            duals
        };
        let refuter = Refuter { raise: &IBig::ZERO, clock };
        // The duals of an earlier scenario often do, since the costs are not in their rows.
        let earlier = self.programs.get(&action).into_iter().flat_map(|program| &program.duals);
        let room =
            earlier.fold(self.space.origin[action] - enough, |sum, &(row, y)| sum + y * sides[row]);
        if room > DECISIVE
            && let Some(sum) = refuter.by_duals(case, &with_goal(self.duals(action)), room)
        {
            return Some(sum);
        }
        let room = self.solve(action, &sides).map_or(0.0, |pay| pay - enough);
        let duals =
            if room.is_finite() { with_goal(self.duals(action)) } else { self.duals(action) };
        let rows = (0..count).map(Name::Beats).chain((0..self.space.rules.len()).map(Name::Rule));
        let exactly = || refuter.exactly(case, &duals, rows.chain([Name::Goal]).collect());
        refuter.by_duals(case, &duals, room.min(LIKELY_ROOM)).or_else(exactly)
    }

    /// The payments at the last point of an action's program, as doubles that obey the rules.
    fn decimals(&self, action: usize) -> Vec<RBig> {
        let (facts, space) = (self.facts, &self.space);
        let step = |exponent: &i32| nearest(&(power(space.unit - exponent) / &facts.denominator));
        let point = self.programs[&action].lp.point().iter().zip(&space.exponents);
        let above = point.map(|(x, e)| if *x > 0.0 { x * step(e) } else { 0.0 });
        let mut payments =
            Vec::from_iter(above.zip(facts.problem.least_payments()).map(|(x, floor)| x + floor));
        facts.problem.allowed().repair(&mut payments);
        decimals(&payments)
    }

    /// The cheapest payments that buy an action, by the simplex method in fractions.
    fn exactly(&self, action: usize, costs: &[IBig], clock: &Clock) -> Option<Vec<RBig>> {
        let (Space { origin, rates, rules, .. }, first) =
            (self.payments, action - action % costs.len());
        let lead = |b: usize| {
            let pairs = rates[action].iter().zip(&rates[first + b]);
            let terms = pairs.map(|(own, other)| (own - other).into()).enumerate().collect();
            let lead = &costs[action - first] - &costs[b] - &origin[action] + &origin[first + b];
            ExactRow { terms, at_least: lead.into() }
        };
        let coordinate = |(variable, rate): (&Variable, &IBig)| match *variable {
            Variable::Coordinate(j) => Some((j, rate.clone().into())),
            _ => None,
        };
        let rules = rules.iter().map(|rule| ExactRow {
            terms: rule.terms.iter().filter_map(coordinate).collect(),
            at_least: (-&rule.constant).into(),
        });
        let cost = Vec::from_iter(rates[action].iter().map(|rate| rate.clone().into()));
        let rows = Vec::from_iter((0..costs.len()).map(lead).chain(rules));
        let answer = solve(&cost, &rows, &|| clock.expired());
        let above = answer.point.iter().map(|x| x / &self.facts.denominator);
        let payments = above.zip(self.facts.floors()).map(|(above, floor)| above + floor);
        matches!(answer.verdict, ExactVerdict::Least(_)).then(|| payments.collect())
    }

    /// Payments that earn `OPT` at these costs, or next to it, unless that is 0. With them comes
    /// what they earn, as a count.
    pub fn best(
        &mut self,
        first: usize,
        costs: &[IBig],
        clock: &Clock,
    ) -> Option<(RBig, Vec<RBig>)> {
        let (facts, unit, reals) = (self.facts, self.space.unit, self.space.reals(costs));
        let reward = |a: usize| real(&facts.rewards[first + a], unit);
        let mut actions = Vec::from_iter((0..facts.actions - 1).map(|a| (reward(a) - reals[a], a)));
        actions.sort_by_cached_key(|one| falling(one.0));
        let mut most = 0.0;
        for (value, a) in &mut actions {
            if *value > most - CLOSE_CALL {
                let sides = self.sides(first + *a, |b| reals[*a] - reals[b]);
                *value = self.solve(first + *a, &sides).map_or(*value, |pay| reward(*a) - pay);
                most = value.max(most);
            }
        }
        actions.sort_by_cached_key(|one| falling(one.0));
        let (mut best, mut earned) = (None, 0.0);
        for (value, a) in actions.into_iter().filter(|one| one.0 > 0.0) {
            for lead in LEADS.map(Some).into_iter().chain([None]) {
                if earned > 0.0 && earned >= value - PROOF_LEAST_SLACK.max(PROOF_TIE * value) {
                    return best;
                }
                let payments = match lead {
                    Some(lead) => {
                        let sides = self.sides(first + a, |b| reals[a] - reals[b] + lead);
                        let pay = self.solve(first + a, &sides).filter(|pay| pay.is_finite());
                        pay.map(|_| self.decimals(first + a))
                    }
                    None => self.exactly(first + a, costs, clock),
                };
                let Some(paid) = payments else { continue };
                let Ok(exact) = facts.earned_by(&paid, first, costs) else { continue };
                let found = fraction(&exact, unit);
                if found > earned {
                    (best, earned) = (Some((exact, paid)), found);
                }
            }
        }
        best
    }

    /// Payments that buy one action at all the costs between two vectors, and earn the most by it.
    pub fn robust(&mut self, low: &[IBig], high: &[IBig]) -> Option<Vec<RBig>> {
        let (low, high, mut best) = (self.space.reals(low), self.space.reals(high), (0.0, None));
        for (a, dearest) in high.iter().enumerate().take(self.facts.actions - 1) {
            let sides = self.sides(a, |b| dearest - low[b] + CLOSE_CALL);
            let reward = self.space.real(&self.facts.rewards[a]);
            let earned = self.solve(a, &sides).map(|pay| reward - pay);
            if let Some(earned) = earned.filter(|earned| *earned > best.0) {
                best = (earned, Some(self.decimals(a)));
            }
        }
        best.1
    }
}
