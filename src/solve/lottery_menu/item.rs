//! One scenario's lottery, by column generation.
//!
//! The program mixes payment vectors to maximize the slack by which the agent gets its utility and
//! the principal meets the level. A flat bonus may be added. Another scenario gets a row once it
//! would prefer this lottery. New vectors come from one [`Slot`] per action.

use super::SHORT;
use super::master::Cut;
use super::slot::{Slot, Weights};
use crate::evaluate::best_response;
use crate::lp::vector::{add_scaled_any, argmax, dispatch, greatest_difference};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};
use crate::{Draw, Lottery};

/// The slack and the bonus come before the probabilities.
const FIRST_COLUMN: usize = 2;
/// The sum of the probabilities, the agent and the principal come before the other scenarios.
const FIRST_ROW: usize = 3;
/// The most table entries that the slots of all items may keep warm.
const MOST_KEPT: usize = 40_000_000;

/// What the master asks of every item.
pub(super) struct Terms<'a> {
    pub members: &'a [usize],
    pub utilities: &'a [f64],
    pub level: f64,
}

struct Column {
    point: Vec<f64>,
    pays: Vec<f64>,
    declined: bool,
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
}

impl Item {
    pub fn new(task: &Task, scenario: usize) -> Self {
        let bonus = if task.space.cap.is_none() { Range::POSITIVE } else { Range::exactly(0.0) };
        let mut lp = Lp::new(vec![Range::FREE, bonus]);
        lp.set_cost(|cost| cost[0] = -1.0);
        lp.add_row(Range::exactly(1.0), |_| {});
        lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, 1.0]));
        lp.add_row(Range::FREE, |row| row.copy_from_slice(&[-1.0, -1.0]));
        let useful = |&a: &usize| !task.scenarios.is_needless(task.instance, scenario, a);
        let slots = (0..task.instance.decline()).filter(useful).map(Slot::new).collect();
        let (columns, rivals, mix) = Default::default();
        let mut item = Self { scenario, lp, columns, rivals, slots, mix };
        item.add_column(task, &[], vec![0.0; task.space.dimension()]);
        item
    }

    /// Returns whether the vector is new.
    fn add_column(&mut self, task: &Task, members: &[usize], point: Vec<f64>) -> bool {
        let same = |old: &Column| old.point.iter().zip(&point).all(|(a, b)| (a - b).abs() < 1e-13);
        if self.columns.iter().any(same) {
            return false;
        }
        let (pays, costs) = (task.space.pays(&point), task.scenarios.costs(self.scenario));
        let (action, gains) = best_response(&task.instance.rewards, &pays, costs, NEAR);
        self.lp.add_column(Range::POSITIVE, 0.0, |row| match row {
            0 => 1.0,
            1 => gains.agent,
            2 => gains.principal,
            _ => greatest_difference(
                &pays,
                task.scenarios.costs(members[self.rivals[row - FIRST_ROW]]),
            ),
        });
        self.columns.push(Column { point, pays, declined: action == task.instance.decline() });
        true
    }

    /// The columns that the mix uses, with their probabilities.
    fn used(&self) -> impl Iterator<Item = (&Column, f64)> {
        let probabilities = self.mix.iter().skip(FIRST_COLUMN).copied();
        self.columns.iter().zip(probabilities).filter(|pair| pair.1 > 1e-13)
    }

    /// Solves on the columns at hand. Returns the slack.
    fn solve(&mut self, task: &Task, terms: &Terms, own: usize) -> Option<f64> {
        loop {
            (self.lp.solve() == Verdict::Optimal).then_some(())?;
            self.mix.clear();
            self.mix.extend(self.lp.point());
            let mut envy: Vec<f64> =
                terms.utilities.iter().map(|utility| self.mix[1] - utility).collect();
            dispatch(
                #[inline(always)]
                || {
                    for (column, probability) in self.used() {
                        for (envy, &k) in envy.iter_mut().zip(terms.members) {
                            *envy += probability
                                * greatest_difference(&column.pays, task.scenarios.costs(k));
                        }
                    }
                },
            );
            self.rivals.iter().chain([&own]).for_each(|&i| envy[i] = 0.0);
            let Some(rival) = argmax(envy.iter().copied()).filter(|&i| envy[i] > 0.1 * SHORT)
            else {
                return Some(self.mix[0]);
            };
            let costs = task.scenarios.costs(terms.members[rival]);
            self.lp.add_row(Range::at_most(terms.utilities[rival]), |row| {
                row[1] = 1.0;
                for (entry, column) in row[FIRST_COLUMN..].iter_mut().zip(&self.columns) {
                    *entry = greatest_difference(&column.pays, costs);
                }
            });
            self.rivals.push(rival);
        }
    }

    /// Looks for a lottery that meets the terms, and gives a cut if there is none. Returns nothing
    /// if time ran out or a program could not be solved.
    pub fn improve(&mut self, task: &Task, terms: &Terms, own: usize) -> Option<Option<Cut>> {
        let best = task.best(self.scenario);
        self.lp.set_row(1, Range::at_least(terms.utilities[own]));
        self.lp.set_row(2, Range::at_least(best - terms.level));
        for (row, &rival) in (FIRST_ROW..).zip(&self.rivals) {
            self.lp.set_row(row, Range::at_most(terms.utilities[rival]));
        }
        let outcome = loop {
            let slack = self.solve(task, terms, own)?;
            if slack >= -SHORT {
                break None;
            }
            if task.clock.expired() {
                return None;
            }
            let others =
                self.rivals.iter().zip(FIRST_ROW..).map(|(&i, row)| (i, -self.lp.dual(row)));
            let mut cut = Cut {
                own,
                own_weight: self.lp.dual(1).max(0.0),
                regret_weight: self.lp.dual(2).max(0.0),
                others: others.filter(|other| other.1 > 0.0).collect(),
                most: 0.0,
            };
            // No column at hand is worth more than this.
            let bar = -self.lp.dual(0);
            let (most, points) = self.price(task, terms, &cut, bar)?;
            cut.most = most - cut.regret_weight * best;
            let added = points
                .into_iter()
                .fold(false, |any, p| self.add_column(task, terms.members, p) | any);
            if !added || cut.excess(terms.level, terms.utilities) > -0.9 * slack {
                break Some(cut);
            }
        };
        let size = terms.members.len() * self.slots.len() * 60 * (task.space.dimension() + 8);
        if size > MOST_KEPT {
            self.slots.iter_mut().for_each(Slot::forget);
        }
        Some(outcome)
    }

    /// The most that any vector is worth under a cut's weights, and vectors worth more than `bar`.
    fn price(
        &mut self,
        task: &Task,
        terms: &Terms,
        cut: &Cut,
        bar: f64,
    ) -> Option<(f64, Vec<Vec<f64>>)> {
        let rivals: Vec<(usize, f64)> =
            cut.others.iter().map(|&(i, y)| (terms.members[i], y)).collect();
        let mut rival_costs = vec![0.0; task.instance.actions()];
        rivals
            .iter()
            .for_each(|&(k, y)| add_scaled_any(&mut rival_costs, y, task.scenarios.costs(k)));
        let weights = Weights {
            scenario: self.scenario,
            agent: cut.own_weight,
            principal: cut.regret_weight,
            rivals,
            rival_costs,
        };
        let (mut most, mut points) = (bar, Vec::new());
        for slot in &mut self.slots {
            if let Some((worth, point)) = slot.price(task, &weights, bar + 0.1 * SHORT)? {
                most = most.max(worth);
                points.push(point);
            }
        }
        Some((most, points))
    }

    /// The lottery of the last solve. A bonus is paid with the likeliest draw that is taken up.
    pub fn lottery(&self, task: &Task) -> Option<Lottery> {
        let draw = |(column, chance): (&Column, f64)| {
            Draw::new(chance, task.space.payments(&column.point))
        };
        let mut draws: Vec<Draw> = self.used().map(draw).collect();
        let bonus = *self.mix.get(1)? * task.instance.unit;
        if bonus <= 1e-13 * task.instance.unit {
            return Some(Lottery::new(draws));
        }
        let chances =
            self.used().map(|(column, chance)| if column.declined { chance - 1.0 } else { chance });
        let mut lucky = argmax(chances)?;
        if self.used().all(|pair| pair.0.declined) {
            // Only a rare and large bonus is taken up without changing what is usually done.
            let rare = (0.1 * task.gap).clamp(1e-10, 0.5 * draws[lucky].probability);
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
