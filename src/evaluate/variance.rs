//! Of the payments that buy an action, those whose pay varies least, and the cheapest of these.
//!
//! The variance is the squared length of a vector of *deviations*: each outcome's payment less a
//! center, times the root of its probability. Clarabel finds the shortest such vector, which is
//! unique. The kernel then finds the cheapest payments that come nearest to it, so that they buy
//! the action as exactly as any that papu gives.
//!
//! Saig, Einav and Talgam-Cohen, "Incentivizing quality text generation via statistical contracts",
//! NeurIPS 2024.

use crate::lp::conic::{self, Residual};
use crate::lp::{Lp, Range, Verdict};
use crate::program::{Agent, Instance};
use crate::run::Clock;
use crate::tolerance::SEARCH_TIE;

/// Clarabel is given this many more incentive constraints at a time.
const NEW_RIVALS: usize = 32;

/// The programs for one action. After the coordinates they have the center, and then the most by
/// which any deviation misses its aim.
pub(super) struct Steadiest<'a> {
    pub instance: &'a Instance<'a>,
    pub agent: Agent<'a>,
    pub action: usize,
}

impl Steadiest<'_> {
    /// The point, unless a program could not be solved. `near` is any point that buys the action.
    pub fn point(&self, near: &[f64], clock: &Clock) -> Option<Vec<f64>> {
        let deviations = self.deviations();
        let mut lp = self.program(0..self.instance.actions()).halted_by(clock.halt());
        let miss = lp.columns() - 1;
        for deviation in &deviations {
            for side in [1.0, -1.0] {
                lp.add_row(Range::FREE, |row| {
                    deviation.terms.iter().for_each(|&(j, weight)| row[j] = side * weight);
                    row[miss] = -1.0;
                });
            }
        }
        lp.set_cost(|cost| cost[miss] = 1.0);
        let nearest = |lp: &mut Lp, aims: &[f64]| {
            let first = lp.rows() - 2 * deviations.len();
            for ((deviation, aim), row) in deviations.iter().zip(aims).zip((first..).step_by(2)) {
                lp.set_row(row, Range::at_most(aim - deviation.constant));
                lp.set_row(row + 1, Range::at_most(deviation.constant - aim));
            }
            (lp.solve() == Verdict::Optimal).then(|| lp.objective())
        };
        // Where the pay need not vary at all, an interior point method finds that only roughly.
        if nearest(&mut lp, &vec![0.0; deviations.len()])? > SEARCH_TIE {
            nearest(&mut lp, &self.shortest(&deviations, near, clock)?)?;
        }
        let (steadiest, space) = (lp.point().to_vec(), &self.instance.space);
        lp.set_column(miss, Range::new(0.0, steadiest[miss]));
        lp.set_cost(|cost| space.pay(self.agent.technology).add_pay(cost, 1.0, (0, self.action)));
        Some(if lp.solve() == Verdict::Optimal { lp.point().to_vec() } else { steadiest })
    }

    /// The payments under which the agent takes the action rather than any of these `rivals`.
    fn program(&self, rivals: impl Iterator<Item = usize>) -> Lp {
        let space = &self.instance.space;
        let mut lp = space.program(&[Range::FREE, Range::POSITIVE]);
        rivals.for_each(|other| {
            self.agent.add_incentive_row(&mut lp, space, (0, self.action), (0, other))
        });
        lp
    }

    /// One for each outcome that the action can have.
    fn deviations(&self) -> Vec<Residual> {
        let (space, unit) = (&self.instance.space, self.instance.unit);
        let chances = self.agent.technology.rows().nth(self.action).unwrap_or_default();
        let outcomes = space.payment_rows().into_iter().zip(&space.allowed.least).zip(chances);
        let deviation = |((row, least), chance): ((Vec<f64>, &f64), &f64)| {
            let terms = row.into_iter().map(|amount| amount / unit).chain([-1.0]).enumerate();
            let terms =
                terms.filter(|term| term.1 != 0.0).map(|(j, rate)| (j, chance.sqrt() * rate));
            Residual { terms: terms.collect(), constant: chance.sqrt() * least / unit }
        };
        outcomes.filter(|outcome| *outcome.1 > 0.0).map(deviation).collect()
    }

    /// The shortest vector of deviations. The rivals that tempt the agent most at each point join
    /// the program, until none that is outside it tempts the agent at all.
    fn shortest(&self, deviations: &[Residual], near: &[f64], clock: &Clock) -> Option<Vec<f64>> {
        let (pay, costs) = (self.instance.space.pay(self.agent.technology), self.agent.costs);
        let mut outside = Vec::from_iter((0..costs.len()).filter(|&other| other != self.action));
        let (mut rivals, mut point) = (Vec::new(), near.to_vec());
        loop {
            let pays = pay.pays(&point);
            let lead =
                |other: usize| pays[other] - costs[other] - pays[self.action] + costs[self.action];
            outside.sort_by(|&one, &other| lead(other).total_cmp(&lead(one)));
            if !rivals.is_empty() && outside.first().is_none_or(|&other| lead(other) <= 0.0) {
                return Some(deviations.iter().map(|deviation| deviation.at(&point)).collect());
            }
            rivals.extend(outside.drain(..NEW_RIVALS.min(outside.len())));
            let mut lp = self.program(rivals.iter().copied());
            lp.set_column(lp.columns() - 1, Range::new(0.0, 1.0));
            point = conic::least_squares(lp.program(), deviations, Some(clock.halt()))?;
        }
    }
}
