//! The least regret that the cuts allow, and the highest utilities that go with it.
//!
//! The variables are the regret and then each member's utility.

use crate::lp::vector::greatest_difference;
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{Proof, Task};

/// `own_weight × V[own] − Σ weight × V[other] − regret_weight × regret ≤ most`.
#[derive(Debug, Clone)]
pub(super) struct Cut {
    pub own: usize,
    pub own_weight: f64,
    pub regret_weight: f64,
    pub others: Vec<(usize, f64)>,
    pub most: f64,
    /// How much of `most` no vector at hand accounts for.
    pub unmet: f64,
    /// Whether the cut holds for every menu, and not only for those made of the vectors at hand.
    pub sound: bool,
}

impl Cut {
    pub fn excess(&self, level: f64, utilities: &[f64]) -> f64 {
        let others: f64 = self.others.iter().map(|&(i, weight)| weight * utilities[i]).sum();
        self.own_weight * utilities[self.own] - others - self.regret_weight * level - self.most
    }

    fn add_to(&self, lp: &mut Lp) {
        lp.add_row(Range::at_most(self.most), |row| {
            (row[0], row[1 + self.own]) = (-self.regret_weight, self.own_weight);
            self.others.iter().for_each(|&(i, weight)| row[1 + i] = -weight);
        });
    }
}

#[derive(Default)]
pub(super) struct Master {
    lp: Option<Lp>,
    members: usize,
    /// The cut of each row.
    rows: Vec<Cut>,
    /// Cuts that have no row, until they are violated.
    resting: Vec<Cut>,
    level: f64,
    utilities: Vec<f64>,
}

impl Master {
    /// The agent and the principal can share no more than the greatest gain from trade.
    pub fn add_member(&mut self, task: &Task, k: usize) {
        let most =
            greatest_difference(&task.instance.rewards, task.scenarios.costs(k)) - task.best(k);
        if let Some(lp) = &mut self.lp {
            lp.add_column(Range::POSITIVE, 0.0, |_| 0.0);
        }
        self.members += 1;
        let own = self.members - 1;
        self.add_cut(Cut {
            own,
            own_weight: 1.0,
            regret_weight: 1.0,
            others: Vec::new(),
            most,
            unmet: 0.0,
            sound: true,
        });
    }

    /// Drops the cuts that are not sound, so that bounds can be proved again.
    pub fn purge(&mut self) {
        self.resting.retain(|cut| cut.sound);
        if self.rows.extract_if(.., |cut| !cut.sound).count() > 0 {
            self.lp = None;
        }
    }

    pub fn add_cut(&mut self, cut: Cut) {
        self.lp.iter_mut().for_each(|lp| cut.add_to(lp));
        self.rows.push(cut);
    }

    /// Puts to rest the cuts that the last solution meets with room to spare.
    fn rest(&mut self, lp: &mut Lp) {
        let slack = |row: usize| {
            let cut = &self.rows[row];
            !cut.others.is_empty() && cut.excess(self.level, &self.utilities) < -1e-9
        };
        let mut kept = lp.drop_rows(slack).into_iter();
        self.resting.extend(self.rows.extract_if(.., |_| kept.next() == Some(false)));
    }

    fn program(&mut self, task: &Task) -> Lp {
        let lp = self.lp.take().unwrap_or_else(|| {
            let mut lp = Lp::new(vec![Range::POSITIVE; 1 + self.members]);
            self.rows.iter().for_each(|cut| cut.add_to(&mut lp));
            lp
        });
        lp.halted_by(task.clock.halt())
    }

    /// Minimizes the regret less `liking` times the utilities, with the regret in `range`.
    fn optimize(&mut self, lp: &mut Lp, range: Range, liking: f64) -> Option<()> {
        lp.set_column(0, range);
        lp.set_cost(|cost| {
            cost.fill(-liking);
            cost[0] = 1.0;
        });
        loop {
            (lp.solve() == Verdict::Optimal).then_some(())?;
            let (level, utilities, before) =
                (lp.point()[0], lp.point()[1..].to_vec(), self.rows.len());
            self.rows
                .extend(self.resting.extract_if(.., |cut| cut.excess(level, &utilities) > 1e-11));
            if self.rows.len() == before {
                return Some(());
            }
            self.rows[before..].iter().for_each(|cut| cut.add_to(lp));
        }
    }

    /// The regret and the utilities to try next. Raises `proof` to what the cuts force.
    pub fn solve(
        &mut self,
        task: &Task,
        members: &[usize],
        proof: &mut Proof,
    ) -> Option<(f64, Vec<f64>)> {
        let mut lp = self.program(task);
        let liking = 1e-5;
        self.level = self.level.min(task.floor.max(proof.lower) + room(task));
        self.optimize(&mut lp, Range::at_least(self.level), liking)?;
        if lp.point()[0] > self.level {
            self.optimize(&mut lp, Range::POSITIVE, 0.0)?;
            if lp.bound() > proof.lower && self.rows.iter().all(|cut| cut.sound) {
                *proof = self.proof(&lp, members);
            }
            self.level = lp.objective().max(task.floor) + room(task);
            self.optimize(&mut lp, Range::exactly(self.level), liking)?;
        }
        self.utilities = lp.point()[1..].to_vec();
        if self.rows.len() > self.members + 40 {
            self.rest(&mut lp);
        }
        self.lp = Some(lp);
        Some((self.level, self.utilities.clone()))
    }

    fn proof(&self, lp: &Lp, members: &[usize]) -> Proof {
        let mut weights = std::collections::BTreeMap::new();
        for (row, cut) in self.rows.iter().enumerate().filter(|(row, _)| lp.dual(*row) != 0.0) {
            *weights.entry(members[cut.own]).or_insert(0.0) -= lp.dual(row) * cut.regret_weight;
            cut.others.iter().for_each(|&(i, _)| _ = weights.entry(members[i]).or_insert(0.0));
        }
        let total: f64 = weights.values().sum();
        let (scenarios, weights) =
            weights.into_iter().map(|(k, weight)| (k, weight / total)).unzip();
        Proof { lower: lp.bound(), scenarios, weights: (total > 0.0).then_some(weights) }
    }
}

/// How far the level is above the least regret. Room lets the items meet their terms sooner, but
/// it leaves rare draws of no use in them, so a fine gap gets next to none.
fn room(task: &Task) -> f64 {
    if task.gap > 1e-5 { 0.5 * task.gap } else { 1e-13 }
}
