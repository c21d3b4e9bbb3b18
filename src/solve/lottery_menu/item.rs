//! One scenario's lottery, by column generation.
//!
//! The program mixes payment vectors to maximize the slack by which the agent gets its utility and
//! the principal meets the level. A flat bonus may be added. Another scenario gets a row once it
//! would prefer this lottery. New vectors come from one [`Slot`] per action.

use super::SHORT;
use super::master::Cut;
use super::slot::{Bench, Gain, Slot, Weights};
use crate::evaluate::{Prices, best_response};
use crate::lp::vector::{argmax, greatest_difference};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};
use crate::solve::tools::Crowd;
use crate::{Draw, Lottery};

/// The slack and the bonus come before the probabilities.
const FIRST_COLUMN: usize = 2;
/// The sum of the probabilities, the agent and the principal come before the other scenarios.
const FIRST_ROW: usize = 3;
/// How often a program that cannot be solved is started again, on one set of terms.
const RESTARTS: usize = 4;
/// A cut is given once new vectors could make up no more than this share of the shortfall.
const ENOUGH: f64 = 0.6;

/// What the master asks of every item.
pub(super) struct Terms<'a> {
    pub members: &'a [usize],
    pub utilities: &'a [f64],
    pub level: f64,
    /// The members.
    pub crowd: &'a Crowd,
    /// Whether some amount is too large for the plain form of a [`Slot`].
    pub vast: bool,
}

struct Column {
    point: Vec<f64>,
    pays: Vec<f64>,
    action: usize,
    /// The chance per unit of its variable. It is below 1 for a very large vector.
    chance: f64,
}

pub(super) struct Item {
    scenario: usize,
    lp: Lp,
    columns: Vec<Column>,
    /// The member of each row after the first ones.
    rivals: Vec<usize>,
    slots: Vec<Slot>,
    /// The last solution: the slack, the bonus and the probabilities.
    mix: Vec<f64>,
    /// Working space.
    envy: Vec<f64>,
}

/// The program with no payment vectors and no rivals.
fn program(task: &Task) -> Lp {
    let bonus = if task.space.cap.is_none() { Range::POSITIVE } else { Range::exactly(0.0) };
    let mut lp = Lp::new(vec![Range::FREE, bonus]);
    lp.set_cost(|cost| cost[0] = -1.0);
    lp.add_row(Range::exactly(1.0), |_| {});
    lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, 1.0]));
    lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, -1.0]));
    lp
}

impl Item {
    pub fn new(task: &Task, scenario: usize, prices: &mut Prices) -> Self {
        let lp = program(task);
        let useful = |&a: &usize| !task.scenarios.is_needless(task.instance, scenario, a);
        let (columns, rivals, slots, mix, envy) = Default::default();
        let mut item = Self { scenario, lp, columns, rivals, slots, mix, envy };
        item.add_column(task, &[], vec![0.0; task.space.dimension()]);
        for action in (0..task.instance.decline()).filter(useful) {
            let Some((slot, cheapest)) = Slot::new(task, scenario, action, prices) else {
                continue;
            };
            item.slots.push(slot);
            cheapest.into_iter().for_each(|point| _ = item.add_column(task, &[], point));
        }
        item
    }

    /// Returns whether the vector is new.
    fn add_column(&mut self, task: &Task, members: &[usize], point: Vec<f64>) -> bool {
        let same = |old: &Column| old.point.iter().zip(&point).all(|(a, b)| (a - b).abs() < 1e-13);
        if self.columns.iter().any(same) {
            return false;
        }
        let (pays, costs) = (task.space.pays(&point), task.scenarios.costs(self.scenario));
        let largest = pays.iter().fold(4.0, |most, pay| pay.max(most));
        let (action, gains) =
            best_response(&task.instance.rewards, &pays, costs, 0.25 * NEAR * largest);
        let chance = 4.0 / largest;
        let rival = |row: usize| task.scenarios.costs(members[self.rivals[row - FIRST_ROW]]);
        self.lp.add_column(Range::POSITIVE, 0.0, |row| match row {
            0 => chance,
            1 => chance * gains.agent,
            2 => chance * gains.principal,
            _ => chance * greatest_difference(&pays, rival(row)),
        });
        self.columns.push(Column { point, pays, action, chance });
        true
    }

    /// Starts again from the vectors that the mix uses. Vectors that are nearly alike can make the
    /// program too ill-conditioned to solve.
    fn thin_out(&mut self, task: &Task) {
        let (columns, mix) = (std::mem::take(&mut self.columns), std::mem::take(&mut self.mix));
        self.lp = program(task);
        self.rivals.clear();
        self.mix.extend(mix.iter().take(FIRST_COLUMN));
        for (place, column) in columns.into_iter().enumerate() {
            let amount = mix.get(FIRST_COLUMN + place).copied().unwrap_or(0.0);
            if (place == 0 || amount > 0.0) && self.add_column(task, &[], column.point) {
                self.mix.extend((!mix.is_empty()).then_some(amount));
            }
        }
    }

    fn set_terms(&mut self, task: &Task, terms: &Terms, own: usize) {
        self.lp.set_row(1, Range::at_least(terms.utilities[own]));
        self.lp.set_row(2, Range::at_least(task.best(self.scenario) - terms.level));
        for (row, &rival) in (FIRST_ROW..).zip(&self.rivals) {
            self.lp.set_row(row, Range::at_most(terms.utilities[rival]));
        }
    }

    /// The columns that the mix uses, with their probabilities.
    fn used(&self) -> impl Iterator<Item = (&Column, f64)> {
        let used = self
            .columns
            .iter()
            .zip(self.mix.iter().skip(FIRST_COLUMN))
            .filter(|pair| *pair.1 > 1e-13);
        used.map(|(column, amount)| (column, amount * column.chance))
    }

    /// Solves on the columns at hand. Returns the slack.
    fn solve(&mut self, task: &Task, terms: &Terms, own: usize) -> Option<f64> {
        loop {
            (self.lp.solve() == Verdict::Optimal).then_some(())?;
            self.mix.clear();
            self.mix.extend(self.lp.point());
            let mut envy = std::mem::take(&mut self.envy);
            envy.clear();
            envy.extend(terms.utilities.iter().map(|utility| self.mix[1] - utility));
            self.used().for_each(|(column, chance)| {
                terms.crowd.add_utilities(&column.pays, chance, &mut envy)
            });
            self.rivals.iter().chain([&own]).for_each(|&i| envy[i] = 0.0);
            let before = self.rivals.len();
            while self.rivals.len() < before + 3
                && let Some(rival) = argmax(envy.iter().copied()).filter(|&i| envy[i] > 0.1 * SHORT)
            {
                let costs = task.scenarios.costs(terms.members[rival]);
                self.lp.add_row(Range::at_most(terms.utilities[rival]), |row| {
                    row[1] = 1.0;
                    for (entry, column) in row[FIRST_COLUMN..].iter_mut().zip(&self.columns) {
                        *entry = column.chance * greatest_difference(&column.pays, costs);
                    }
                });
                self.rivals.push(rival);
                envy[rival] = 0.0;
            }
            self.envy = envy;
            if self.rivals.len() == before {
                return Some(self.mix[0]);
            }
        }
    }

    /// Looks for a lottery that meets the terms, and gives a cut if there is none. Returns nothing
    /// if time ran out or a program could not be solved.
    pub fn improve(
        &mut self,
        task: &Task,
        terms: &Terms,
        own: usize,
        bench: &mut Bench,
    ) -> Option<Option<Cut>> {
        let best = task.best(self.scenario);
        self.set_terms(task, terms, own);
        let mut restarts = 0;
        let outcome = loop {
            let Some(slack) = self.solve(task, terms, own) else {
                restarts += 1;
                (restarts <= RESTARTS && !task.clock.expired()).then_some(())?;
                self.thin_out(task);
                self.set_terms(task, terms, own);
                continue;
            };
            if slack >= -SHORT {
                break None;
            }
            if task.clock.expired() {
                return None;
            }
            let others =
                self.rivals.iter().zip(FIRST_ROW..).map(|(&i, row)| (i, -self.lp.dual(row)));
            let others: Vec<(usize, f64)> = others.filter(|other| other.1 > 0.0).collect();
            let weights = Weights {
                agent: self.lp.dual(1).max(0.0),
                principal: self.lp.dual(2).max(0.0),
                rivals: others.iter().map(|&(i, weight)| (terms.members[i], weight)).collect(),
                bar: 0.1 * SHORT - self.lp.dual(0),
                vast: terms.vast,
            };
            let (mut gain, mut added) = (0.0, false);
            for place in 0..self.slots.len() {
                let Gain { most, point } = self.slots[place].price(task, &weights, bench)?;
                added |= point.is_some_and(|point| self.add_column(task, terms.members, point));
                gain = most.max(gain);
            }
            let (own_weight, regret_weight) = (weights.agent, weights.principal);
            let most = weights.bar + gain - regret_weight * best;
            if !added || gain < -ENOUGH * slack {
                break Some(Cut {
                    own,
                    own_weight,
                    regret_weight,
                    others,
                    most,
                    unmet: gain,
                    sound: true,
                });
            }
        };
        Some(outcome)
    }

    /// The last mix, with the columns of each action replaced by their average. That changes nothing
    /// for this scenario, and tempts the others no more.
    fn averaged(&self, task: &Task) -> Vec<(usize, f64, Vec<f64>)> {
        let mut parts: Vec<(usize, f64, Vec<f64>)> = Vec::new();
        for (column, chance) in self.used() {
            match parts
                .iter_mut()
                .find(|part| part.0 == column.action && task.space.steps.is_none())
            {
                Some((_, total, point)) => {
                    *total += chance;
                    point
                        .iter_mut()
                        .zip(&column.point)
                        .for_each(|(x, new)| *x += chance / *total * (new - *x));
                }
                None => parts.push((column.action, chance, column.point.clone())),
            }
        }
        parts
    }

    /// The lottery of the last solve. A bonus is paid with the likeliest draw that is taken up.
    pub fn lottery(&self, task: &Task) -> Option<Lottery> {
        let (parts, decline) = (self.averaged(task), task.instance.decline());
        let mut draws: Vec<Draw> =
            parts.iter().map(|part| Draw::new(part.1, task.space.payments(&part.2))).collect();
        let bonus = *self.mix.get(1)? * task.instance.unit;
        if bonus <= 1e-13 * task.instance.unit {
            return Some(Lottery::new(draws));
        }
        let mut lucky = argmax(parts.iter().map(|part| part.1 - f64::from(part.0 == decline)))?;
        if parts[lucky].0 == decline {
            // Only a rare and large bonus is taken up without changing what is usually done.
            let rare = 1e-10 * draws[lucky].probability;
            draws[lucky].probability -= rare;
            draws.push(Draw::new(rare, draws[lucky].payments.clone()));
            lucky = draws.len() - 1;
        }
        let Draw { probability, payments } = draws.swap_remove(lucky);
        let extra = bonus / probability;
        let parts = match task.space.step {
            None => vec![(1.0, extra)],
            Some(step) => {
                let (count, rest) = ((extra / step).floor(), (extra / step).fract());
                vec![(1.0 - rest, count * step), (rest, (count + 1.0) * step)]
            }
        };
        for (share, extra) in parts {
            let raised: Vec<f64> = payments.iter().map(|payment| payment + extra).collect();
            draws.push(Draw::new(share * probability, task.space.allowed(raised)));
        }
        Some(Lottery::new(draws))
    }
}
