//! The Benders master problem: the least loss that the cuts allow, and the highest utilities that
//! go with it. The variables are the loss and then each member's utility. Where losses are
//! averaged, each member's profit follows its utility. Otherwise the loss sets the profits.

use std::collections::BTreeMap;

use crate::lp::{Lp, Range, Verdict};
use crate::model::Loss;
use crate::solve::task::{Proof, Task};
use crate::tolerance::{ACTIVE, IMPROVEMENT, ZERO};

/// The weight of the utilities beside the loss. It only breaks ties, toward the highest, since a
/// scenario that is left with more is harder to tempt.
const TIE_BREAK: f64 = 1e-5;
/// Slack cuts are set aside once there are this many more rows than members.
const SPARE_ROWS: usize = 40;
/// At a gap up to this, the level is the least loss itself. See [`room`].
const FINE_GAP: f64 = 1e-5;

/// A feasibility cut on the utilities `V` and the profits `U`:
/// `own_weight × V[own] + profit_weight × U[own] − Σ weight × V[other] ≤ most`.
#[derive(Debug, Clone)]
pub(in crate::solve) struct Cut {
    pub own: usize,
    pub own_weight: f64,
    pub profit_weight: f64,
    pub others: Vec<(usize, f64)>,
    pub most: f64,
    /// How much of `most` no vector at hand accounts for.
    pub unrealized: f64,
    /// Whether the cut holds for every menu, and not only for those made of the vectors at hand.
    pub valid: bool,
}

impl Cut {
    /// The cut that the two sides share no more than the first-best surplus.
    pub fn of_surplus(own: usize, most: f64) -> Self {
        let others = Vec::new();
        Self {
            own,
            own_weight: 1.0,
            profit_weight: 1.0,
            others,
            most,
            unrealized: 0.0,
            valid: true,
        }
    }

    #[inline(always)]
    pub fn excess(&self, utilities: &[f64], profits: &[f64]) -> f64 {
        let others: f64 = self.others.iter().map(|&(i, weight)| weight * utilities[i]).sum();
        self.own_weight * utilities[self.own] + self.profit_weight * profits[self.own]
            - others
            - self.most
    }
}

/// A loss, with each member's utility and profit.
#[derive(Default, Clone)]
pub(super) struct Point {
    pub level: f64,
    pub utilities: Vec<f64>,
    pub profits: Vec<f64>,
}

struct Member {
    scenario: usize,
    least_utility: f64,
    loss: Loss,
    /// Where losses are averaged, its weight and its `OPT`.
    average: Option<(f64, f64)>,
}

#[derive(Default)]
pub(super) struct Master {
    lp: Option<Lp>,
    members: Vec<Member>,
    /// The cut of each row, after that of an average.
    rows: Vec<Cut>,
    /// The cut pool: cuts that have no row, until they are violated.
    pool: Vec<Cut>,
    /// The last solution.
    point: Point,
}

impl Master {
    /// The agent gets at least what the least payments give it, and the two sides can share no more
    /// than the first-best surplus.
    pub fn add_member(&mut self, task: &Task, scenario: usize) {
        let (scenarios, agent) = (task.scenarios, task.scenarios.agent(scenario));
        let least_utility = agent.respond_to_least().1.utility;
        let average =
            scenarios.weights.get(scenario).map(|&w| (w, scenarios.optima[scenario].high));
        match &mut self.lp {
            Some(lp) if average.is_none() => {
                lp.add_column(Range::at_least(least_utility), 0.0, |_| 0.0);
            }
            lp => *lp = None,
        }
        self.members.push(Member { scenario, least_utility, loss: task.loss(scenario), average });
        self.add_cut(Cut::of_surplus(self.members.len() - 1, agent.surplus()));
    }

    /// The cuts that hold for every menu.
    pub fn valid_cuts(&self) -> impl Iterator<Item = &Cut> {
        self.rows.iter().chain(&self.pool).filter(|cut| cut.valid)
    }

    /// How many variables each member has.
    fn width(&self) -> usize {
        1 + usize::from(self.members[0].average.is_some())
    }

    fn add_row(&self, lp: &mut Lp, cut: &Cut) {
        let (width, Member { loss, average, .. }) = (self.width(), &self.members[cut.own]);
        lp.add_row(Range::at_most(cut.most - cut.profit_weight * loss.target), |row| {
            row[1 + width * cut.own] = cut.own_weight;
            match average {
                Some(_) => row[2 + width * cut.own] = cut.profit_weight,
                None => row[0] = -cut.profit_weight * loss.scale,
            }
            cut.others.iter().for_each(|&(i, weight)| row[1 + width * i] = -weight);
        });
    }

    fn read(&self, lp: &Lp) -> Point {
        let (level, each) = (lp.point()[0], lp.point()[1..].chunks(self.width()));
        let payoffs = |(member, own): (&Member, &[f64])| {
            (own[0], own.get(1).copied().unwrap_or_else(|| member.loss.least_profit(level)))
        };
        let (utilities, profits) = self.members.iter().zip(each).map(payoffs).unzip();
        Point { level, utilities, profits }
    }

    /// Drops the cuts that are not valid, so that bounds can be proved again.
    pub fn drop_invalid_cuts(&mut self) {
        self.pool.retain(|cut| cut.valid);
        if self.rows.extract_if(.., |cut| !cut.valid).count() > 0 {
            self.lp = None;
        }
    }

    pub fn add_cut(&mut self, cut: Cut) {
        if let Some(mut lp) = self.lp.take() {
            self.add_row(&mut lp, &cut);
            self.lp = Some(lp);
        }
        self.rows.push(cut);
    }

    /// Sets aside the cuts that the last solution meets with room to spare.
    fn set_aside(&mut self, lp: &mut Lp) {
        let (first, Point { utilities, profits, .. }) = (lp.rows() - self.rows.len(), &self.point);
        let slack = |cut: &Cut| !cut.others.is_empty() && cut.excess(utilities, profits) < -ACTIVE;
        let kept = lp.drop_rows(|row| row >= first && slack(&self.rows[row - first]));
        let mut kept = kept.into_iter().skip(first);
        self.pool.extend(self.rows.extract_if(.., |_| kept.next() == Some(false)));
    }

    fn program(&mut self, task: &Task) -> Lp {
        let lp = self.lp.take().unwrap_or_else(|| {
            let ranges = |member: &Member| {
                let profit = member.average.map(|(_, optimum)| Range::at_most(optimum));
                [Range::at_least(member.least_utility)].into_iter().chain(profit)
            };
            let mut lp = Lp::new(
                [Range::FREE].into_iter().chain(self.members.iter().flat_map(ranges)).collect(),
            );
            if task.instance.averages() {
                self.add_average(task, &mut lp);
            }
            self.rows.iter().for_each(|cut| self.add_row(&mut lp, cut));
            lp
        });
        lp.halted_by(task.clock.halt())
    }

    /// Adds the row that sets the loss. A scenario that is no member counts as earning its `OPT`.
    fn add_average(&self, task: &Task, lp: &mut Lp) {
        let mut losses =
            Vec::from_iter((0..task.scenarios.len()).map(|k| task.scenarios.least_loss(k)));
        self.members.iter().for_each(|member| losses[member.scenario] = 0.0);
        lp.add_row(Range::at_least(task.scenarios.join(losses)), |row| {
            row[0] = 1.0;
            let weights = self.members.iter().filter_map(|member| member.average);
            row[2..].iter_mut().step_by(2).zip(weights).for_each(|(entry, pair)| *entry = pair.0);
        });
    }

    /// Minimizes the loss less `utility_weight` times the utilities, with the loss in `range`.
    fn optimize(&mut self, lp: &mut Lp, range: Range, utility_weight: f64) -> Option<()> {
        lp.set_column(0, range);
        lp.set_cost(|cost| {
            cost[0] = 1.0;
            for (cost, member) in cost[1..].iter_mut().step_by(self.width()).zip(&self.members) {
                *cost = -utility_weight * member.average.map_or(1.0, |pair| pair.0);
            }
        });
        let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
            let (Point { utilities, profits, .. }, before) = (self.read(lp), self.rows.len());
            let violated = |cut: &mut Cut| cut.excess(&utilities, &profits) > IMPROVEMENT;
            self.rows.extend(self.pool.extract_if(.., violated));
            self.rows[before..].iter().for_each(|cut| self.add_row(lp, cut));
            self.rows.len() > before
        });
        (verdict == Verdict::Optimal).then_some(())
    }

    /// The point to try next. Raises `proof` to what the cuts force.
    pub fn solve(&mut self, task: &Task, proof: &mut Proof) -> Option<Point> {
        let last =
            if self.point.utilities.is_empty() { task.least_loss() } else { self.point.level };
        let mut lp = self.program(task);
        let mut level = last.min(task.lower.max(proof.lower) + room(task));
        self.optimize(&mut lp, Range::at_least(level), TIE_BREAK)?;
        if lp.point()[0] > level {
            self.optimize(&mut lp, Range::at_least(task.least_loss()), 0.0)?;
            if lp.bound() > proof.lower && self.rows.iter().all(|cut| cut.valid) {
                *proof = self.proof(task, &lp);
            }
            level = lp.objective().max(task.lower) + room(task);
            self.optimize(&mut lp, Range::exactly(level), TIE_BREAK)?;
        }
        self.point = Point { level, ..self.read(&lp) };
        if self.rows.len() > self.width() * self.members.len() + SPARE_ROWS {
            self.set_aside(&mut lp);
        }
        self.lp = Some(lp);
        Some(self.point.clone())
    }

    fn proof(&self, task: &Task, lp: &Lp) -> Proof {
        if task.instance.averages() {
            return task.average_proof(lp.bound());
        }
        let (mut weights, scenario) = (BTreeMap::new(), |i: usize| self.members[i].scenario);
        for (row, cut) in self.rows.iter().enumerate().filter(|(row, _)| lp.dual(*row) != 0.0) {
            *weights.entry(scenario(cut.own)).or_insert(0.0) -= lp.dual(row) * cut.profit_weight;
            cut.others.iter().for_each(|&(i, _)| _ = weights.entry(scenario(i)).or_insert(0.0));
        }
        let total: f64 = weights.values().sum();
        let (scenarios, weights) =
            weights.into_iter().map(|(k, weight)| (k, weight / total)).unzip();
        Proof { lower: lp.bound(), scenarios, weights: (total > 0.0).then_some(weights) }
    }
}

/// How far the level is above the least loss. Room lets the subproblems meet their targets sooner,
/// but they then keep rare draws that are of no use, so a fine gap gets next to none.
fn room(task: &Task) -> f64 {
    if task.gap > FINE_GAP { 0.5 * task.gap } else { ZERO }
}
