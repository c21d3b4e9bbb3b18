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
use super::pricing::{self, Duals, Pricer, Workspace};
use crate::Lottery;
use crate::evaluate::Prices;
use crate::lp::vector::{add_scaled_any, argmax};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;
use crate::tolerance::{SHORTFALL, ZERO};

/// The columns: the slack, the bonus, and then the probabilities.
const SLACK: usize = 0;
const BONUS: usize = 1;
const FIRST_COLUMN: usize = 2;
/// The rows: the sum of the probabilities, the agent, the principal, the partner if there is one,
/// and then the rivals.
const TOTAL: usize = 0;
const AGENT: usize = 1;
const PRINCIPAL: usize = 2;
const PARTNER: usize = 3;

/// How often a program that cannot be solved is started again, on one set of targets.
const RESTARTS: usize = 4;
/// A cut is given once new vectors could make up no more than this share of the shortfall.
const ENOUGH: f64 = 0.6;
/// The most rivals that get a row after one solve.
const NEW_RIVALS: usize = 3;

/// What the master asks of every subproblem.
pub(super) struct Targets<'a> {
    pub members: &'a [usize],
    pub utilities: &'a [f64],
    pub profits: &'a [f64],
    /// The members.
    pub blocks: &'a ScenarioBlocks<'a>,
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
    /// Working space: how much more each member would get from this lottery than from its own.
    envy: Vec<f64>,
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
        self.set_targets(targets, own);
        let mut restarts = 0;
        loop {
            let Some(slack) = self.solve_restricted(task, targets, own) else {
                restarts += 1;
                (restarts <= RESTARTS && !task.clock.expired()).then_some(())?;
                self.restart(task);
                self.set_targets(targets, own);
                continue;
            };
            if slack >= -SHORTFALL {
                return Some(None);
            }
            (!task.clock.expired()).then_some(())?;
            let (duals, others) = self.duals(targets, own);
            let (gain, added) = self.price(task, targets, &duals, workspace)?;
            if !added || gain < -ENOUGH * slack {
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

    /// Solves on the columns at hand. Returns the slack.
    fn solve_restricted(&mut self, task: &Task, targets: &Targets, own: usize) -> Option<f64> {
        let exempt = self.partner.is_none().then_some(own);
        let add_rivals = |lp: &mut Lp| self.mix.add_rivals(lp, task, targets, exempt);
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

    /// Prices every action. Returns a bound on what new vectors gain, and whether any was added.
    fn price(
        &mut self,
        task: &Task,
        targets: &Targets,
        duals: &Duals,
        workspace: &mut Workspace,
    ) -> Option<(f64, bool)> {
        let gain = pricing::price(task, &mut self.pricers, duals, workspace)?;
        let add = |any: bool, point| self.add_column(task, targets.members, point) || any;
        Some((
            gain.most + gain.per_pay * task.most_useful_pay(),
            gain.points.into_iter().fold(false, add),
        ))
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
        true
    }

    /// Starts again from the vectors that the mix uses. Vectors that are nearly alike can make the
    /// program too ill-conditioned to solve.
    fn restart(&mut self, task: &Task) {
        let Mix { columns, solution, .. } = std::mem::take(&mut self.mix);
        self.lp = empty_program(task, self.partner);
        self.mix.solution.extend(solution.iter().take(FIRST_COLUMN));
        for (place, column) in columns.into_iter().enumerate() {
            let amount = solution.get(FIRST_COLUMN + place).copied().unwrap_or(0.0);
            if (place == 0 || amount > 0.0) && self.add_column(task, &[], column.point) {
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
    /// Takes a solved program's solution, and adds rows for the members that envy it the most.
    /// Returns whether any does.
    fn add_rivals(
        &mut self,
        lp: &mut Lp,
        task: &Task,
        targets: &Targets,
        exempt: Option<usize>,
    ) -> bool {
        lp.point().clone_into(&mut self.solution);
        let mut envy = std::mem::take(&mut self.envy);
        envy.clear();
        envy.extend(targets.utilities.iter().map(|utility| self.solution[BONUS] - utility));
        let amounts = self.columns.iter_mut().zip(&self.solution[FIRST_COLUMN..]);
        for (column, amount) in amounts.filter(|pair| *pair.1 > ZERO) {
            if task.instance.has_types() {
                column.fill(task, targets.members);
                add_scaled_any(&mut envy, amount * column.chance, &column.utilities);
            } else {
                targets.blocks.add_utilities(&column.pays, amount * column.chance, &mut envy);
            }
        }
        self.rivals.iter().chain(&exempt).for_each(|&i| envy[i] = 0.0);
        let before = self.rivals.len();
        while self.rivals.len() < before + NEW_RIVALS
            && let Some(rival) = argmax(envy.iter().copied()).filter(|&i| envy[i] > 0.1 * SHORTFALL)
        {
            lp.add_row(Range::at_most(targets.utilities[rival]), |row| {
                row[BONUS] = 1.0;
                for (entry, column) in row[FIRST_COLUMN..].iter_mut().zip(&self.columns) {
                    *entry = column.chance * column.utility(task, targets.members[rival]);
                }
            });
            self.rivals.push(rival);
            envy[rival] = 0.0;
        }
        self.envy = envy;
        self.rivals.len() > before
    }
}
