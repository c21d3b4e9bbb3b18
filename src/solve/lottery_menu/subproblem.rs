//! A Benders subproblem: one scenario's lottery, by column generation.
//!
//! The program mixes payment vectors to maximize the slack by which the agent gets its utility and
//! the principal its profit. A flat bonus may be added. Another member, a *rival*, gets a row
//! once it would prefer this lottery. New vectors come from one [`Pricer`] per action.

use super::master::Cut;
use super::pricing::{Duals, Gain, Pricer, Workspace};
use crate::evaluate::Prices;
use crate::lp::vector::{add_scaled_any, argmax};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;
use crate::tolerance::{SEARCH_TIE, SHORTFALL, ZERO};
use crate::{Draw, Lottery};

/// The columns: the slack, the bonus, and then the probabilities.
const SLACK: usize = 0;
const BONUS: usize = 1;
const FIRST_COLUMN: usize = 2;
/// The rows: the sum of the probabilities, the agent, the principal, and then the rivals.
const TOTAL: usize = 0;
const AGENT: usize = 1;
const PRINCIPAL: usize = 2;
const FIRST_ROW: usize = 3;

/// How often a program that cannot be solved is started again, on one set of targets.
const RESTARTS: usize = 4;
/// A cut is given once new vectors could make up no more than this share of the shortfall.
const ENOUGH: f64 = 0.6;
/// The most rivals that get a row after one solve.
const NEW_RIVALS: usize = 3;
/// A vector that pays more than this has its column scaled down to it.
const ORDINARY_PAY: f64 = 4.0;
/// The share of a declined draw's chance that is split off to carry the bonus.
const BONUS_CHANCE: f64 = 1e-10;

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

struct Column {
    point: Vec<f64>,
    /// Under the subproblem's own technology.
    pays: Vec<f64>,
    /// Where technologies differ, what it gives each member. It is filled in once it is needed.
    utilities: Vec<f64>,
    action: usize,
    /// The chance per unit of its variable. It is below 1 for a very large vector.
    chance: f64,
}

impl Column {
    /// What the vector gives a scenario.
    #[inline(always)]
    fn utility(&self, task: &Task, k: usize) -> f64 {
        let agent = task.scenarios.agent(k);
        match task.instance.has_types() {
            true => task.space.pay(agent.technology).utility(&self.point, agent.costs),
            false => agent.utility(&self.pays),
        }
    }
}

pub(super) struct Subproblem {
    scenario: usize,
    lp: Lp,
    mix: Mix,
    pricers: Vec<Pricer>,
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
fn empty_program(task: &Task) -> Lp {
    let bonus = if task.space.allows_flat_bonus() { Range::POSITIVE } else { Range::exactly(0.0) };
    let mut lp = Lp::new(vec![Range::FREE, bonus]);
    lp.set_cost(|cost| cost[SLACK] = -1.0);
    lp.add_row(Range::exactly(1.0), |_| {});
    lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, 1.0]));
    lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, -1.0]));
    lp
}

impl Subproblem {
    pub fn new(task: &Task, scenario: usize, prices: &mut Prices) -> Self {
        let (agent, lp) = (task.scenarios.agent(scenario), empty_program(task));
        let mut new = Self { scenario, lp, mix: Mix::default(), pricers: Vec::new() };
        new.add_column(task, &[], task.space.origin());
        for action in (0..task.instance.decline()).filter(|&a| !agent.is_redundant(a)) {
            if let Some((pricer, cheapest)) = Pricer::new(task, scenario, action, prices) {
                new.pricers.push(pricer);
                cheapest.into_iter().for_each(|point| _ = new.add_column(task, &[], point));
            }
        }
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
            let (duals, others) = self.duals(targets);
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

    fn set_targets(&mut self, targets: &Targets, own: usize) {
        self.lp.set_row(AGENT, Range::at_least(targets.utilities[own]));
        self.lp.set_row(PRINCIPAL, Range::at_least(targets.profits[own]));
        for (row, &rival) in (FIRST_ROW..).zip(&self.mix.rivals) {
            self.lp.set_row(row, Range::at_most(targets.utilities[rival]));
        }
    }

    /// Solves on the columns at hand. Returns the slack.
    fn solve_restricted(&mut self, task: &Task, targets: &Targets, own: usize) -> Option<f64> {
        let verdict =
            self.lp.solve_lazily(f64::INFINITY, |lp| self.mix.add_rivals(lp, task, targets, own));
        (verdict == Verdict::Optimal).then(|| self.mix.solution[SLACK])
    }

    /// The last solve's multipliers. With them come those of the rivals, numbered as members.
    fn duals(&self, targets: &Targets) -> (Duals, Vec<(usize, f64)>) {
        let others =
            self.mix.rivals.iter().zip(FIRST_ROW..).map(|(&i, row)| (i, -self.lp.dual(row)));
        let others: Vec<(usize, f64)> = others.filter(|other| other.1 > 0.0).collect();
        let duals = Duals {
            agent: self.lp.dual(AGENT).max(0.0),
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
        let (mut gain, mut added) = (0.0, false);
        for place in 0..self.pricers.len() {
            let Gain { most, point } = self.pricers[place].price(task, duals, workspace)?;
            added |= point.is_some_and(|point| self.add_column(task, targets.members, point));
            gain = most.max(gain);
        }
        Some((gain, added))
    }

    /// Returns whether the vector is new.
    fn add_column(&mut self, task: &Task, members: &[usize], point: Vec<f64>) -> bool {
        let same = |old: &Column| old.point.iter().zip(&point).all(|(a, b)| (a - b).abs() < ZERO);
        if self.mix.columns.iter().any(same) {
            return false;
        }
        let agent = task.scenarios.agent(self.scenario);
        let pays = task.space.pay(agent.technology).pays(&point);
        let largest = pays.iter().fold(ORDINARY_PAY, |most, pay| pay.max(most));
        let (chance, tie) = (ORDINARY_PAY / largest, SEARCH_TIE * largest / ORDINARY_PAY);
        let (action, payoffs) = agent.respond(&pays, tie);
        let column = Column { point, pays, utilities: Vec::new(), action, chance };
        self.lp.add_column(Range::POSITIVE, 0.0, |row| match row {
            TOTAL => chance,
            AGENT => chance * payoffs.utility,
            PRINCIPAL => chance * payoffs.profit,
            _ => chance * column.utility(task, members[self.mix.rivals[row - FIRST_ROW]]),
        });
        self.mix.columns.push(column);
        true
    }

    /// Starts again from the vectors that the mix uses. Vectors that are nearly alike can make the
    /// program too ill-conditioned to solve.
    fn restart(&mut self, task: &Task) {
        let Mix { columns, solution, .. } = std::mem::take(&mut self.mix);
        self.lp = empty_program(task);
        self.mix.solution.extend(solution.iter().take(FIRST_COLUMN));
        for (place, column) in columns.into_iter().enumerate() {
            let amount = solution.get(FIRST_COLUMN + place).copied().unwrap_or(0.0);
            if (place == 0 || amount > 0.0) && self.add_column(task, &[], column.point) {
                self.mix.solution.extend((!solution.is_empty()).then_some(amount));
            }
        }
    }

    /// The lottery of the last solve. A bonus is paid with the likeliest draw that is taken up.
    pub fn lottery(&self, task: &Task) -> Option<Lottery> {
        let (parts, decline) = (self.mix.averaged(task), task.instance.decline());
        let mut draws: Vec<Draw> =
            parts.iter().map(|part| Draw::new(part.1, task.space.payments(&part.2))).collect();
        let bonus = *self.mix.solution.get(BONUS)? * task.instance.unit;
        if bonus <= ZERO * task.instance.unit {
            return Some(Lottery::new(draws));
        }
        let mut lucky = argmax(parts.iter().map(|part| part.1 - f64::from(part.0 == decline)))?;
        if parts[lucky].0 == decline {
            // The agent declines every draw, and must go on doing so nearly always. So the bonus
            // becomes a very large payment in a very rare draw.
            let rare = BONUS_CHANCE * draws[lucky].probability;
            draws[lucky].probability -= rare;
            draws.push(Draw::new(rare, draws[lucky].payments.clone()));
            lucky = draws.len() - 1;
        }
        let Draw { probability, payments } = draws.swap_remove(lucky);
        for (share, extra) in task.space.lottery_for(bonus / probability) {
            let raised = payments.iter().map(|payment| payment + extra).collect();
            draws.push(Draw::new(share * probability, task.space.nearest_allowed(raised)));
        }
        Some(Lottery::new(draws))
    }
}

impl Mix {
    /// The columns that the solution uses, with their probabilities.
    fn used(&self) -> impl Iterator<Item = (&Column, f64)> {
        let amounts = self.columns.iter().zip(self.solution.iter().skip(FIRST_COLUMN));
        amounts
            .filter(|pair| *pair.1 > ZERO)
            .map(|(column, amount)| (column, amount * column.chance))
    }

    /// Takes a solved program's solution, and adds rows for the members that envy it the most.
    /// Returns whether any does.
    fn add_rivals(&mut self, lp: &mut Lp, task: &Task, targets: &Targets, own: usize) -> bool {
        lp.point().clone_into(&mut self.solution);
        let mut envy = std::mem::take(&mut self.envy);
        envy.clear();
        envy.extend(targets.utilities.iter().map(|utility| self.solution[BONUS] - utility));
        let amounts = self.columns.iter_mut().zip(&self.solution[FIRST_COLUMN..]);
        for (column, amount) in amounts.filter(|pair| *pair.1 > ZERO) {
            if task.instance.has_types() {
                for &k in &targets.members[column.utilities.len()..] {
                    column.utilities.push(column.utility(task, k));
                }
                add_scaled_any(&mut envy, amount * column.chance, &column.utilities);
            } else {
                targets.blocks.add_utilities(&column.pays, amount * column.chance, &mut envy);
            }
        }
        self.rivals.iter().chain([&own]).for_each(|&i| envy[i] = 0.0);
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

    /// The action, the chance and the point of each draw. The columns of one action are replaced by
    /// their average if that is allowed: it changes nothing for this scenario, and tempts the
    /// others no more.
    fn averaged(&self, task: &Task) -> Vec<(usize, f64, Vec<f64>)> {
        let mut parts: Vec<(usize, f64, Vec<f64>)> = Vec::new();
        for (column, chance) in self.used() {
            let same = parts.iter_mut().find(|part| part.0 == column.action);
            if let Some((_, total, point)) = same
                && task.space.blend(point, &column.point, chance / (*total + chance))
            {
                *total += chance;
            } else {
                parts.push((column.action, chance, column.point.clone()));
            }
        }
        parts
    }
}
