//! One member's part of the [`dantzig_wolfe`](super::dantzig_wolfe) master: the columns of its
//! item, and the rows of the *rivals* that the item must not tempt.

use super::column::{Column, lottery};
use super::cut::Cut;
use super::pricing::{self, Duals, Pricer, Workspace};
use crate::Lottery;
use crate::evaluate::Prices;
use crate::solve::task::Task;
use papu_lp::interior::{Part, Share};
use papu_lp::vector::{add_scaled_any, argmax, retain_rows};
use papu_model::tolerance::SHORTFALL;

/// The most rivals that get a row after one solve.
const NEW_RIVALS: usize = 4;
/// A rival goes once its row has been slack for over this many solves.
const PATIENCE: usize = 2;
/// Each time that a rival has to come back, its patience is multiplied by this.
const PATIENCE_GROWTH: usize = 4;
/// The columns that are kept. Those that are not used still hold the multipliers in place.
const MOST_COLUMNS: usize = 40;
/// One more is kept for every this many that were added, or the same ones would come and go.
const ADDED_PER_KEPT: usize = 2;
/// An amount below this share of its reduced cost would be 0 at the exact solution.
const TRACE: f64 = 1e-3;

pub(super) struct Block {
    /// The member's place, its scenario, and its weight, of which the mean is 1.
    pub own: usize,
    scenario: usize,
    pub weight: f64,
    pub columns: Vec<Column>,
    pub rivals: Vec<Rival>,
    /// For each column, its amount at the last solve.
    pub amounts: Vec<f64>,
    /// For each member, how often it has been dropped as a rival.
    drops: Vec<u8>,
    /// The first columns, which stay. With them the master always has a solution.
    fixed: usize,
    /// How many columns it has ever had.
    added: usize,
    pub bonus: f64,
    /// The multiplier of the sum of the chances.
    pub threshold: f64,
    pricers: Vec<Pricer>,
}

pub(super) struct Rival {
    pub member: usize,
    pub multiplier: f64,
    /// For how many solves its row has been slack.
    idle: usize,
}

impl Block {
    /// `start` is the points of a menu, whose items stay in every block.
    pub fn new(
        task: &Task,
        members: &[usize],
        own: usize,
        start: &[Vec<f64>],
        prices: &mut Prices,
    ) -> Self {
        let (scenario, (pricers, mut points)) =
            (members[own], pricing::pricers(task, members[own], prices));
        let ((columns, rivals, amounts), drops) = (Default::default(), vec![0; members.len()]);
        let weight = task.scenarios.weights[scenario] * members.len() as f64;
        let mut new = Self {
            own,
            scenario,
            weight,
            columns,
            rivals,
            amounts,
            drops,
            fixed: 0,
            added: 0,
            bonus: 0.0,
            threshold: 0.0,
            pricers,
        };
        let rest = points.split_off(1);
        new.add_columns(task, members, points.into_iter().chain(start.iter().cloned()));
        new.fixed = new.columns.len();
        new.add_columns(task, members, rest);
        new
    }

    /// Returns how many of them are new.
    fn add_columns(
        &mut self,
        task: &Task,
        members: &[usize],
        points: impl IntoIterator<Item = Vec<f64>>,
    ) -> usize {
        let before = self.columns.len();
        for point in points {
            if let Some(mut column) = Column::new(task, self.scenario, point, &self.columns) {
                column.fill(task, members);
                self.columns.push(column);
            }
        }
        self.amounts.resize(self.columns.len(), 0.0);
        self.added += self.columns.len() - before;
        self.columns.len() - before
    }

    /// How much more each member would get from this item than the utility that it has.
    pub fn envy(&self, utilities: &[f64]) -> Vec<f64> {
        let mut envy = Vec::from_iter(utilities.iter().map(|utility| self.bonus - utility));
        for (column, amount) in self.columns.iter().zip(&self.amounts).filter(|pair| *pair.1 > 0.0)
        {
            add_scaled_any(&mut envy, amount * column.chance, &column.utilities);
        }
        envy
    }

    /// Makes rivals of the members that envy the item the most, and by more than `least`. Returns
    /// whether there are any.
    pub fn add_rivals(&mut self, mut envy: Vec<f64>, least: f64) -> bool {
        let (known, before) = (self.rivals.iter().map(|rival| rival.member), self.rivals.len());
        known.chain([self.own]).for_each(|i| envy[i] = 0.0);
        while self.rivals.len() < before + NEW_RIVALS
            && let Some(member) = argmax(envy.iter().copied()).filter(|&i| envy[i] > least)
        {
            self.rivals.push(Rival { member, multiplier: 0.0, idle: 0 });
            envy[member] = 0.0;
        }
        self.rivals.len() > before
    }

    /// Drops the rivals that have long been content, and the columns that are the farthest from
    /// being used if there are too many. `own_weight` is the sum of this member's multipliers as a
    /// rival.
    pub fn drop_idle(&mut self, envy: &[f64], own_weight: f64) {
        self.rivals.retain_mut(|rival| {
            // At an interior point, of a row's slack and its multiplier, one tends to 0.
            rival.idle = if -envy[rival.member] > rival.multiplier { rival.idle + 1 } else { 0 };
            let drops = &mut self.drops[rival.member];
            let stays = rival.idle
                <= PATIENCE.saturating_mul(PATIENCE_GROWTH.saturating_pow((*drops).into()));
            *drops += u8::from(!stays);
            stays
        });
        let reduced =
            Vec::from_iter(self.columns.iter().map(|one| self.reduced_cost(one, own_weight)));
        let mut sorted = reduced.clone();
        sorted.sort_by(f64::total_cmp);
        if let Some(&most) = sorted.get(MOST_COLUMNS + self.added / ADDED_PER_KEPT) {
            let is_needed = |j: usize| j < self.fixed || reduced[j] < most.max(self.amounts[j]);
            self.keep_columns(&Vec::from_iter((0..reduced.len()).map(is_needed)));
        }
    }

    /// Drops the columns of each action that a close solution has only a trace of. Returns whether
    /// there was any.
    pub fn drop_traces(&mut self, own_weight: f64) -> bool {
        let likeliest = argmax(self.amounts.iter().copied());
        let is_used = |&j: &usize| {
            Some(j) == likeliest
                || self.amounts[j] > TRACE * self.reduced_cost(&self.columns[j], own_weight)
        };
        let used =
            Vec::from_iter((0..self.columns.len()).filter(is_used).map(|j| self.columns[j].action));
        let kept = Vec::from_iter(self.columns.iter().map(|column| used.contains(&column.action)));
        self.keep_columns(&kept);
        kept.contains(&false)
    }

    fn keep_columns(&mut self, kept: &[bool]) {
        let mut each = kept.iter();
        self.columns.retain(|_| each.next() == Some(&true));
        retain_rows(&mut self.amounts, 1, kept);
    }

    fn reduced_cost(&self, column: &Column, own_weight: f64) -> f64 {
        column.chance * (self.threshold - self.worth(column, own_weight))
    }

    /// What a column adds to the Lagrangian.
    fn worth(&self, column: &Column, own_weight: f64) -> f64 {
        let rents = self.rivals.iter().map(|one| one.multiplier * column.utilities[one.member]);
        self.weight * column.payoffs.profit + own_weight * column.payoffs.utility
            - rents.sum::<f64>()
    }

    /// Adds the columns that would improve the master. Returns how many, and the cut that the
    /// multipliers give, whose weight on the profit is at least the member's.
    pub fn price(
        &mut self,
        task: &Task,
        members: &[usize],
        (own_weight, vast): (f64, bool),
        workspace: &mut Workspace,
    ) -> Option<(usize, Cut)> {
        let others = self.rivals.iter().map(|rival| (rival.member, rival.multiplier));
        let others = Vec::from_iter(others.filter(|other| other.1 > 0.0));
        // Pricing leaves out declining, for which the origin is the best vector.
        let threshold = self.threshold.max(self.worth(&self.columns[0], own_weight));
        let size = self.weight + own_weight;
        let duals = Duals {
            agent: own_weight / size,
            principal: self.weight / size,
            rivals: others.iter().map(|&(i, weight)| (members[i], weight / size)).collect(),
            shared: false,
            threshold: threshold / size + SHORTFALL,
            vast,
        };
        let gain = pricing::price(task, &mut self.pricers, &duals, workspace)?;
        // The pay is at most the greatest reward less the profit.
        let rewards = &task.scenarios.agent(self.scenario).technology.rewards;
        let unrealized =
            size * (gain.most + gain.per_pay * rewards.iter().fold(0.0, |most, r| r.max(most)));
        let profit_weight = self.weight + size * gain.per_pay;
        let most = size * duals.threshold + unrealized;
        let cut =
            Cut { own: self.own, own_weight, profit_weight, others, most, unrealized, valid: true };
        Some((self.add_columns(task, members, gain.points), cut))
    }

    /// Its part of the master, whose linking variables are the members' utilities. Its variables
    /// are the columns, and a flat bonus if that is allowed. Its rows sum the chances, give the
    /// member its utility, and give each rival no more than its own and the `leeway`.
    pub fn part(&self, task: &Task, leeway: f64) -> Part {
        let bonus = task.space.allows_flat_bonus();
        let row = |entry: &dyn Fn(&Column) -> f64, for_bonus: f64| {
            let entries = self.columns.iter().map(|column| column.chance * entry(column));
            Vec::from_iter(entries.chain(bonus.then_some(for_bonus)))
        };
        let mut entries =
            [row(&|_| 1.0, 0.0), row(&|column| -column.payoffs.utility, -1.0)].concat();
        entries.extend(
            self.rivals.iter().flat_map(|one| row(&|column| column.utilities[one.member], 1.0)),
        );
        let links =
            [(self.own, 1.0)].into_iter().chain(self.rivals.iter().map(|one| (one.member, -1.0)));
        let costs = row(&|column| -self.weight * column.payoffs.profit, self.weight);
        let limits = [vec![1.0, 0.0], vec![leeway; self.rivals.len()]].concat();
        Part { costs, entries, limits, links: links.collect() }
    }

    /// Takes its share of a solution of the master.
    pub fn read(&mut self, Share { mut values, multipliers, .. }: Share) {
        self.bonus = values.drain(self.columns.len()..).sum();
        (self.amounts, self.threshold) = (values, multipliers[0]);
        self.rivals.iter_mut().zip(&multipliers[2..]).for_each(|(rival, &y)| rival.multiplier = y);
    }

    pub fn lottery(&self, task: &Task) -> Option<Lottery> {
        lottery(task, &self.columns, &self.amounts, self.bonus)
    }
}
