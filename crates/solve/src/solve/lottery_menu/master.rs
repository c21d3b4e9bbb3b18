//! The Benders master problem: the least loss that the cuts allow, and the highest utilities that
//! go with it. The variables are the loss and then each member's utility.

use super::cut::Cut;
use crate::solve::task::{Proof, Task};
use papu_lp::{Lp, Range, Verdict};
use papu_model::Loss;
use papu_model::tolerance::{ACTIVE, IMPROVEMENT, ZERO};

/// The weight of the utilities beside the loss. It only breaks ties, toward the highest, since a
/// scenario that is left with more is harder to tempt.
const TIE_BREAK: f64 = 1e-5;
/// Slack cuts are set aside once there are this many more rows than members.
const SPARE_ROWS: usize = 40;
/// At a gap up to this, the level is the least loss itself. See [`room`].
const FINE_GAP: f64 = 1e-5;

/// A loss, with the profit that it needs from each member, and each one's utility.
#[derive(Default, Clone)]
pub(super) struct Point {
    pub level: f64,
    pub profits: Vec<f64>,
    pub utilities: Vec<f64>,
}

fn add_row(lp: &mut Lp, cut: &Cut, losses: &[Loss]) {
    let Loss { target, scale } = losses[cut.own];
    lp.add_row(Range::at_most(cut.most - cut.profit_weight * target), |row| {
        (row[0], row[1 + cut.own]) = (-cut.profit_weight * scale, cut.own_weight);
        cut.others.iter().for_each(|&(i, weight)| row[1 + i] -= weight);
    });
}

#[derive(Default)]
pub(super) struct Master {
    lp: Option<Lp>,
    /// The range of each member's utility, and its loss.
    members: Vec<Range>,
    losses: Vec<Loss>,
    /// The cut of each row.
    rows: Vec<Cut>,
    /// The cut pool: cuts that have no row, until they are violated.
    pool: Vec<Cut>,
    /// The last solution.
    point: Point,
}

impl Master {
    /// The agent gets at least what the least payments give it, and the two sides can share no more
    /// than the first-best surplus.
    pub fn add_member(&mut self, task: &Task, k: usize, loss: Loss) {
        let agent = task.scenarios.agent(k);
        let range = Range::at_least(agent.respond_to_least().1.utility);
        if let Some(lp) = &mut self.lp {
            lp.add_column(range, 0.0, |_| 0.0);
        }
        let own = self.members.len();
        self.members.push(range);
        self.losses.push(loss);
        self.add_cut(Cut {
            own,
            own_weight: 1.0,
            profit_weight: 1.0,
            others: Vec::new(),
            most: agent.surplus(),
            unrealized: 0.0,
            valid: true,
        });
    }

    /// Drops the cuts that are not valid, so that bounds can be proved again.
    pub fn drop_invalid_cuts(&mut self) {
        self.pool.retain(|cut| cut.valid);
        if self.rows.extract_if(.., |cut| !cut.valid).count() > 0 {
            self.lp = None;
        }
    }

    /// Frees the program, which is built again when it is next solved.
    pub fn forget_basis(&mut self) {
        self.lp = None;
    }

    /// Gives up every cut. Those on the first-best surplus, which have no rivals, come first.
    pub fn take_cuts(&mut self) -> Vec<Cut> {
        self.forget_basis();
        let mut cuts = Vec::from_iter(self.rows.drain(..).chain(self.pool.drain(..)));
        cuts.sort_by_key(|cut| cut.others.len());
        cuts
    }

    /// Takes cuts in place of those that it gave up: some that bind, and the others.
    pub fn restore_cuts(&mut self, (binding, others): (Vec<Cut>, Vec<Cut>)) {
        (self.rows, self.pool) = (binding, others);
        self.rows.extend(self.pool.extract_if(.., |cut| cut.others.is_empty()));
    }

    pub fn add_cut(&mut self, cut: Cut) {
        self.lp.iter_mut().for_each(|lp| add_row(lp, &cut, &self.losses));
        self.rows.push(cut);
    }

    /// Sets aside the cuts that the last solution meets with room to spare.
    fn set_aside(&mut self, lp: &mut Lp) {
        let slack = |row: usize| {
            let cut = &self.rows[row];
            !cut.others.is_empty()
                && cut.excess(&self.point.utilities, &self.point.profits) < -ACTIVE
        };
        let mut kept = lp.drop_rows(slack).into_iter();
        self.pool.extend(self.rows.extract_if(.., |_| kept.next() == Some(false)));
    }

    fn program(&mut self, task: &Task) -> Lp {
        let lp = self.lp.take().unwrap_or_else(|| {
            let mut lp = Lp::new([&[Range::FREE], &self.members[..]].concat());
            self.rows.iter().for_each(|cut| add_row(&mut lp, cut, &self.losses));
            lp
        });
        lp.halted_by(task.clock.halt())
    }

    /// Minimizes the loss less `utility_weight` times the utilities, with the loss in `range`. Gives
    /// the optimal loss, unless the program could not be solved.
    fn optimize(&mut self, lp: &mut Lp, range: Range, utility_weight: f64) -> Option<f64> {
        lp.set_column(0, range);
        lp.set_cost(|cost| {
            cost.fill(-utility_weight);
            cost[0] = 1.0;
        });
        let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
            let (Point { profits, utilities, .. }, before) =
                (self.read(lp, lp.point()[0]), self.rows.len());
            let violated = |cut: &mut Cut| cut.excess(&utilities, &profits) > IMPROVEMENT;
            self.rows.extend(self.pool.extract_if(.., violated));
            self.rows[before..].iter().for_each(|cut| add_row(lp, cut, &self.losses));
            self.rows.len() > before
        });
        (verdict == Verdict::Optimal).then(|| lp.point()[0])
    }

    fn read(&self, lp: &Lp, level: f64) -> Point {
        let profits = self.losses.iter().map(|loss| loss.least_profit(level)).collect();
        Point { level, profits, utilities: lp.point()[1..].to_vec() }
    }

    /// The point to try next. Raises `proof` to what the cuts force.
    pub fn solve(&mut self, task: &Task, members: &[usize], proof: &mut Proof) -> Option<Point> {
        let last =
            if self.point.utilities.is_empty() { task.least_loss() } else { self.point.level };
        let mut lp = self.program(task);
        let mut level = last.min(task.lower.max(proof.lower) + room(task));
        if self.optimize(&mut lp, Range::at_least(level), TIE_BREAK)? > level {
            self.optimize(&mut lp, Range::at_least(task.least_loss()), 0.0)?;
            if lp.bound() > proof.lower && self.rows.iter().all(|cut| cut.valid) {
                *proof = self.proof(&lp, members);
            }
            level = lp.objective().max(task.lower) + room(task);
            self.optimize(&mut lp, Range::exactly(level), TIE_BREAK)?;
        }
        self.point = self.read(&lp, level);
        if self.rows.len() > self.members.len() + SPARE_ROWS {
            self.set_aside(&mut lp);
        }
        self.lp = Some(lp);
        Some(self.point.clone())
    }

    fn proof(&self, lp: &Lp, members: &[usize]) -> Proof {
        let used = self.rows.iter().enumerate().filter(|(row, _)| lp.dual(*row) != 0.0);
        let cuts = Vec::from_iter(used.map(|(row, cut)| (cut, -lp.dual(row))));
        let weights = cuts.iter().map(|(cut, weight)| (cut.own, weight * cut.profit_weight));
        proof_of(lp.bound(), members, &cuts, weights)
    }
}

/// A bound that is a weighted sum of cuts, with terms that add up to each member's weight.
pub(super) fn proof_of(
    lower: f64,
    members: &[usize],
    cuts: &[(&Cut, f64)],
    terms: impl Iterator<Item = (usize, f64)>,
) -> Proof {
    let mut sums = vec![None; members.len()];
    let named = cuts.iter().flat_map(|(cut, _)| cut.members()).map(|i| (i, 0.0));
    terms.chain(named).for_each(|(i, weight)| *sums[i].get_or_insert(0.0) += weight);
    let mut used = Vec::from_iter(members.iter().zip(sums).filter_map(|(&k, sum)| Some((k, sum?))));
    used.sort_by_key(|pair| pair.0);
    let total: f64 = used.iter().map(|pair| pair.1).sum();
    let (scenarios, weights): (Vec<_>, _) =
        used.into_iter().map(|(k, weight)| (k, weight / total)).unzip();
    let place = |i: usize| scenarios.partition_point(|&k| k < members[i]);
    let envy = cuts.iter().flat_map(|(cut, weight)| cut.envy(weight / total, place)).collect();
    Proof { lower, scenarios, weights: (total > 0.0).then_some(weights), envy }
}

/// How far the level is above the least loss. Room lets the subproblems meet their targets sooner,
/// but they then keep rare draws that are of no use, so a fine gap gets next to none.
fn room(task: &Task) -> f64 {
    if task.gap > FINE_GAP { 0.5 * task.gap } else { ZERO }
}
