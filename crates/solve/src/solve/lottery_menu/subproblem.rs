//! A Benders subproblem: one scenario's lottery, by column generation.
//!
//! The program mixes payment vectors to maximize the slack by which the agent gets its utility and
//! the principal its profit. A flat bonus may be added. Another member, a *rival*, gets a row
//! once it would prefer this lottery. New vectors come from one [`Pricer`] per action.
//!
//! A second member, the *partner*, may share the item. Both must then take the same action under
//! each vector, and get exactly their utilities.

use super::column::{Column, lottery};
use super::cut::Cut;
use super::envy::MemberCosts;
use super::pricing::{self, Duals, Pricer, Workspace};
use crate::Lottery;
use crate::evaluate::Prices;
use crate::solve::task::Task;
use papu_lp::vector::{add_scaled_any, argmax, dispatch};
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{SHORTFALL, ZERO};

/// The column of the slack.
const SLACK: usize = 0;
/// The column of the flat bonus.
const BONUS: usize = 1;
/// The first column of the probabilities.
const FIRST_COLUMN: usize = 2;
/// The row that sums the probabilities.
const TOTAL: usize = 0;
/// The row of the agent's utility.
const AGENT: usize = 1;
/// The row of the principal's profit.
const PRINCIPAL: usize = 2;
/// The row of the partner's utility, if there is a partner. The rivals' rows come last.
const PARTNER: usize = 3;

/// How often a program that cannot be solved is started again, on one set of targets.
const RESTARTS: usize = 4;
/// A cut is given once new vectors could make up no more than this share of the shortfall.
const ENOUGH: f64 = 0.6;
/// The most rivals that get a row after one solve.
const NEW_RIVALS: usize = 3;
/// Among over twice this many members, so many that are the nearest to envy are watched. The others
/// are looked at once for a cut, and again before a lottery is taken to meet its targets.
const WATCHED: usize = 32;
/// A program with more columns than this starts again from the rows that bind.
const MOST_COLUMNS: usize = 48;
/// It then keeps so many columns.
const KEPT_COLUMNS: usize = 28;

/// What the master asks of every subproblem.
pub(super) struct Targets<'a> {
    pub members: &'a [usize],
    pub utilities: &'a [f64],
    pub profits: &'a [f64],
    pub costs: &'a MemberCosts,
    /// Whether some amount is too large for the plain form of a [`Pricer`].
    pub vast: bool,
}

pub(super) struct Subproblem {
    scenario: usize,
    partner: Option<Partner>,
    lp: Lp,
    mix: Mix,
    pricers: Vec<Pricer>,
}

/// The other member that an item serves.
#[derive(Clone, Copy)]
pub(super) struct Partner {
    pub member: usize,
    pub scenario: usize,
}

/// What the program's columns and later rows stand for, and its last solution.
#[derive(Default)]
struct Mix {
    columns: Vec<Column>,
    /// The member of each row after the first ones.
    rivals: Vec<usize>,
    solution: Vec<f64>,
    /// What the lottery gave each member, when they were last all looked at.
    given: Vec<f64>,
    watched: Vec<usize>,
    /// The lottery's profit, if it met the last targets.
    profit: Option<f64>,
}

/// The program with no payment vectors and no rivals.
fn empty_program(task: &Task, partner: Option<Partner>) -> Lp {
    let bonus = if task.space.allows_flat_bonus() { Range::POSITIVE } else { Range::exactly(0.0) };
    let mut lp = Lp::new(vec![Range::FREE, bonus]);
    lp.set_cost(|cost| cost[SLACK] = -1.0);
    lp.add_row(Range::exactly(1.0), |_| {});
    lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, 1.0]));
    lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, -1.0]));
    if partner.is_some() {
        lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, 1.0]));
    }
    lp
}

impl Subproblem {
    pub fn new(
        task: &Task,
        scenario: usize,
        partner: Option<Partner>,
        prices: &mut Prices,
    ) -> Self {
        let (pricers, points) = pricing::pricers(task, scenario, prices);
        let (lp, mix) = (empty_program(task, partner), Mix::default());
        let mut new = Self { scenario, partner, lp, mix, pricers };
        points.into_iter().for_each(|point| _ = new.add_column(task, &[], point));
        new
    }

    /// Looks for a lottery that meets the targets of the member `own`, and gives a cut if there is
    /// none. Returns nothing if time ran out or a program could not be solved.
    pub fn solve(
        &mut self,
        task: &Task,
        targets: &Targets,
        own: usize,
        workspace: &mut Workspace,
    ) -> Option<Option<Cut>> {
        if self.still_meets(targets, own) {
            return Some(None);
        }
        self.mix.profit = None;
        self.set_targets(targets, own);
        let (mut restarts, mut look) = (0, true);
        loop {
            let Some(slack) = self.solve_restricted(task, targets, own, look) else {
                restarts += 1;
                (restarts <= RESTARTS && !task.clock.expired()).then_some(())?;
                self.restart(task, targets.members, Vec::new(), |_| false);
                self.set_targets(targets, own);
                continue;
            };
            look = false;
            if slack >= -SHORTFALL {
                let profits =
                    self.mix.used().map(|(column, chance)| chance * column.payoffs.profit);
                self.mix.profit = Some(profits.sum::<f64>() - self.mix.solution[BONUS]);
                return Some(None);
            }
            (!task.clock.expired()).then_some(())?;
            let (duals, others) = self.duals(targets, own);
            if let Some(gain) = self.price(task, targets, &duals, -ENOUGH * slack, workspace)? {
                if self.mix.columns.len() > MOST_COLUMNS {
                    self.shrink(task, targets, &duals);
                }
                let cut = Cut {
                    own,
                    own_weight: duals.agent,
                    profit_weight: duals.principal,
                    others,
                    most: duals.threshold + gain,
                    unrealized: gain,
                    valid: true,
                };
                return Some(Some(cut));
            }
        }
    }

    /// Whether the lottery that met the last targets meets these too.
    fn still_meets(&self, targets: &Targets, own: usize) -> bool {
        let (Mix { given, profit, .. }, utilities) = (&self.mix, targets.utilities);
        let mut served = self.partner.iter().map(|partner| partner.member).chain([own]);
        let is_content =
            |i: usize| given[i] <= utilities[i] + SHORTFALL || Some(i) == self.exempt(own);
        profit.is_some_and(|profit| profit >= targets.profits[own] - SHORTFALL)
            && given.len() == utilities.len()
            && served.all(|i| given[i] >= utilities[i] - SHORTFALL)
            && (0..given.len()).all(is_content)
    }

    /// The member that may get more than its utility.
    fn exempt(&self, own: usize) -> Option<usize> {
        self.partner.is_none().then_some(own)
    }

    fn first_rival(&self) -> usize {
        PARTNER + usize::from(self.partner.is_some())
    }

    fn set_targets(&mut self, targets: &Targets, own: usize) {
        self.lp.set_row(AGENT, Range::at_least(targets.utilities[own]));
        self.lp.set_row(PRINCIPAL, Range::at_least(targets.profits[own]));
        if let Some(partner) = self.partner {
            self.lp.set_row(PARTNER, Range::at_least(targets.utilities[partner.member]));
        }
        for (row, &rival) in (self.first_rival()..).zip(&self.mix.rivals) {
            self.lp.set_row(row, Range::at_most(targets.utilities[rival]));
        }
    }

    /// Solves on the columns at hand, and returns the slack. Unless it is to `look` at all members,
    /// a slack below 0 may overlook some that are not watched.
    fn solve_restricted(
        &mut self,
        task: &Task,
        targets: &Targets,
        own: usize,
        mut look: bool,
    ) -> Option<f64> {
        let (exempt, mix) = (self.exempt(own), &mut self.mix);
        let add_rivals = |lp: &mut Lp| {
            lp.point().clone_into(&mut mix.solution);
            let needs_all = mix.watched.is_empty() || mix.solution[SLACK] >= -SHORTFALL;
            mix.add_watched_rivals(lp, task, targets)
                || ((std::mem::take(&mut look) || needs_all)
                    && mix.add_rivals(lp, task, targets, exempt))
        };
        let verdict = self.lp.solve_lazily(f64::INFINITY, add_rivals);
        (verdict == Verdict::Optimal).then(|| self.mix.solution[SLACK])
    }

    /// The last solve's multipliers. With them come those of the rivals, numbered as members.
    fn duals(&self, targets: &Targets, own: usize) -> (Duals, Vec<(usize, f64)>) {
        let rows = self.mix.rivals.iter().zip(self.first_rival()..);
        let others = rows.map(|(&i, row)| (i, -self.lp.dual(row)));
        let mut others: Vec<(usize, f64)> = others.filter(|other| other.1 > 0.0).collect();
        let mut agent = self.lp.dual(AGENT).max(0.0);
        if let Some(Partner { member, .. }) = self.partner {
            // The two members of the item have a row on each side of their utilities.
            let mut take = |i: usize| others.extract_if(.., |o| o.0 == i).map(|o| o.1).sum::<f64>();
            let weight = take(member) - self.lp.dual(PARTNER).max(0.0);
            agent -= take(own);
            others.insert(0, (member, weight));
        }
        let duals = Duals {
            agent,
            shared: self.partner.is_some(),
            principal: self.lp.dual(PRINCIPAL).max(0.0),
            rivals: others.iter().map(|&(i, weight)| (targets.members[i], weight)).collect(),
            threshold: 0.1 * SHORTFALL - self.lp.dual(TOTAL),
            vast: targets.vast,
        };
        (duals, others)
    }

    /// Adds the vectors that gain. Returns a bound on their gain if that is below `enough`, or if
    /// none is new, and nothing at all if a program could not be solved.
    ///
    /// The actions that are in use or have just gained come first. While they gain enough, the
    /// duals are about to change, and the others are not priced.
    fn price(
        &mut self,
        task: &Task,
        targets: &Targets,
        duals: &Duals,
        enough: f64,
        workspace: &mut Workspace,
    ) -> Option<Option<f64>> {
        let is_used = |action: usize| self.mix.used().any(|pair| pair.0.action == action);
        let is_first = |one: &Pricer| one.has_gained || is_used(one.action);
        let firsts = Vec::from_iter(self.pricers.iter().map(is_first));
        let (mut most, mut per_pay, mut added) = (0.0, 0.0, false);
        for turn in [true, false] {
            let pricers = self.pricers.iter_mut().zip(&firsts).filter(|pair| *pair.1 == turn);
            let gain = pricing::price(task, pricers.map(|pair| pair.0), duals, workspace)?;
            (most, per_pay) = (gain.most.max(most), gain.per_pay.max(per_pay));
            for point in gain.points {
                added |= self.add_column(task, targets.members, point);
            }
            if added && most + per_pay * task.most_useful_pay() >= enough {
                return Some(None);
            }
        }
        Some(Some(most + per_pay * task.most_useful_pay()))
    }

    /// Returns whether the vector is new.
    fn add_column(&mut self, task: &Task, members: &[usize], point: Vec<f64>) -> bool {
        let Some(mut column) = Column::new(task, self.scenario, point, &self.mix.columns) else {
            return false;
        };
        // The first column is the origin, without which the program might have no solution.
        if self.partner.is_some_and(|partner| !column.share(task, self.scenario, partner.scenario))
            && !self.mix.columns.is_empty()
        {
            return false;
        }
        self.push_column(task, members, column);
        true
    }

    fn push_column(&mut self, task: &Task, members: &[usize], column: Column) {
        let (Column { chance, payoffs, .. }, first) = (&column, self.first_rival());
        let scenario = |row: usize| match self.partner {
            Some(partner) if row == PARTNER => partner.scenario,
            _ => members[self.mix.rivals[row - first]],
        };
        self.lp.add_column(Range::POSITIVE, 0.0, |row| match row {
            TOTAL => *chance,
            AGENT => chance * payoffs.utility,
            PRINCIPAL => chance * payoffs.profit,
            _ => chance * column.utility(task, scenario(row)),
        });
        self.mix.columns.push(column);
    }

    /// Drops the columns that are worth the least under these duals, and the rows that are slack.
    fn shrink(&mut self, task: &Task, targets: &Targets, duals: &Duals) {
        let worth = |column: &Column| {
            let rents = duals.rivals.iter().map(|&(k, weight)| weight * column.utility(task, k));
            let own =
                duals.agent * column.payoffs.utility + duals.principal * column.payoffs.profit;
            column.chance * (own - rents.sum::<f64>() - duals.threshold)
        };
        let worths = Vec::from_iter(self.mix.columns.iter().map(worth));
        let mut sorted = worths.clone();
        let least = *sorted.select_nth_unstable_by(KEPT_COLUMNS, |a, b| b.total_cmp(a)).1;
        let rows = self.mix.rivals.iter().zip(self.first_rival()..);
        let binding = rows.filter(|pair| self.lp.dual(pair.1) != 0.0).map(|pair| *pair.0).collect();
        self.restart(task, targets.members, binding, |place| worths[place] > least);
    }

    /// Starts again from these rivals, the vectors that the mix uses, and those that are `wanted`.
    /// Vectors that are nearly alike can make the program too ill-conditioned to solve.
    fn restart(
        &mut self,
        task: &Task,
        members: &[usize],
        rivals: Vec<usize>,
        wanted: impl Fn(usize) -> bool,
    ) {
        let Mix { columns, solution, watched, .. } = std::mem::take(&mut self.mix);
        (self.lp, self.mix.watched) = (empty_program(task, self.partner), watched);
        rivals.iter().for_each(|_| _ = self.lp.add_row(Range::FREE, |row| row[BONUS] = 1.0));
        self.mix.rivals = rivals;
        self.mix.solution.extend(solution.iter().take(FIRST_COLUMN));
        for (place, column) in columns.into_iter().enumerate() {
            let amount = solution.get(FIRST_COLUMN + place).copied().unwrap_or(0.0);
            if place == 0 || amount > 0.0 || wanted(place) {
                self.push_column(task, members, column);
                self.mix.solution.extend((!solution.is_empty()).then_some(amount));
            }
        }
    }

    /// The lottery of the last solve.
    pub fn lottery(&self, task: &Task) -> Option<Lottery> {
        let Mix { columns, solution, .. } = &self.mix;
        lottery(task, columns, solution.get(FIRST_COLUMN..)?, solution[BONUS])
    }
}

impl Mix {
    /// The columns of the last solution, with their chances.
    fn used(&self) -> impl Iterator<Item = (&Column, f64)> {
        let amounts = self.columns.iter().zip(self.solution.iter().skip(FIRST_COLUMN));
        amounts
            .filter(|pair| *pair.1 > ZERO)
            .map(|(column, amount)| (column, amount * column.chance))
    }

    /// Adds rows for the watched members that envy the last solution. Returns whether any does.
    fn add_watched_rivals(&mut self, lp: &mut Lp, task: &Task, targets: &Targets) -> bool {
        let open = self.watched.iter().filter(|member| !self.rivals.contains(member));
        let mut envy =
            Vec::from_iter(open.map(|&i| (i, self.solution[BONUS] - targets.utilities[i])));
        dispatch(
            #[inline(always)]
            || {
                for (column, chance) in self.used() {
                    for (i, envy) in &mut envy {
                        *envy += chance * column.utility(task, targets.members[*i]);
                    }
                }
            },
        );
        self.add_rows(lp, task, targets, envy)
    }

    /// The same for all members but the `exempt` one.
    fn add_rivals(
        &mut self,
        lp: &mut Lp,
        task: &Task,
        targets: &Targets,
        exempt: Option<usize>,
    ) -> bool {
        let mut given = std::mem::take(&mut self.given);
        given.clear();
        given.resize(targets.members.len(), self.solution[BONUS]);
        if task.instance.has_types() {
            let amounts = self.columns.iter_mut().zip(&self.solution[FIRST_COLUMN..]);
            for (column, amount) in amounts.filter(|pair| *pair.1 > ZERO) {
                column.fill(task, targets.members);
                add_scaled_any(&mut given, amount * column.chance, &column.utilities);
            }
        } else {
            let draws = self.used().map(|(column, chance)| (&column.pays[..], chance));
            targets.costs.add_utilities(draws, &mut given);
        }
        self.given = given;
        let envy = |i: usize| (i, self.given[i] - targets.utilities[i]);
        // No member that is more content than all the watched ones will take the place of any.
        let least = self.watched.iter().map(|&i| envy(i).1).reduce(f64::min);
        let least = least.map_or(f64::NEG_INFINITY, |least| least.min(0.0));
        let near = (0..self.given.len()).map(envy).filter(|pair| pair.1 >= least);
        let mut envy = Vec::from_iter(near.filter(|pair| Some(pair.0) != exempt));
        if self.given.len() > 2 * WATCHED && envy.len() > WATCHED {
            envy.select_nth_unstable_by(WATCHED, |a, b| b.1.total_cmp(&a.1));
            self.watched = envy[..WATCHED].iter().map(|pair| pair.0).collect();
        }
        envy.retain(|pair| pair.1 > 0.0 && !self.rivals.contains(&pair.0));
        self.add_rows(lp, task, targets, envy)
    }

    /// Makes rivals of the members with the most envy. Returns whether any has some.
    fn add_rows(
        &mut self,
        lp: &mut Lp,
        task: &Task,
        targets: &Targets,
        mut envy: Vec<(usize, f64)>,
    ) -> bool {
        let before = self.rivals.len();
        envy.retain(|pair| pair.1 > 0.1 * SHORTFALL);
        while self.rivals.len() < before + NEW_RIVALS
            && let Some(place) = argmax(envy.iter().map(|pair| pair.1))
        {
            let rival = envy.swap_remove(place).0;
            lp.add_row(Range::at_most(targets.utilities[rival]), |row| {
                row[BONUS] = 1.0;
                for (entry, column) in row[FIRST_COLUMN..].iter_mut().zip(&self.columns) {
                    *entry = column.chance * column.utility(task, targets.members[rival]);
                }
            });
            self.rivals.push(rival);
        }
        self.rivals.len() > before
    }
}
