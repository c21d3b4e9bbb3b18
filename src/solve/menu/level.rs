//! Whether some menu keeps every regret within a level.
//!
//! Each action has a ceiling on what any item may pay for it. Two rules lower the ceilings:
//!
//! - A scenario must take an action whose pay leaves its regret within the level. That limits what
//!   the agent is left with, and no other action may offer it more.
//! - An action cannot be paid more than the best payment vector under all the ceilings pays it.
//!
//! Where nothing moves, those payment vectors are a menu. Below 0, there is none.

use super::jump::{self, Reason};
use crate::lp::vector::{dispatch, greater, greatest_difference, inner, lesser};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::Task;
use crate::solve::tools::lattice;

/// Every ceiling is left this much higher than its rule says, which covers rounding.
pub(super) const SLACK: f64 = 2e-13;
/// A ceiling moves only by more than this.
const STEP: f64 = 2e-12;
/// Rounds between jumps.
const PATIENCE: usize = 12;
/// The most table entries in the programs that are kept warm.
const MOST_KEPT: usize = 4_000_000;

pub(super) enum Answer {
    /// The items of a menu that meets the level.
    Met(Vec<Vec<f64>>),
    Missed,
    Unknown,
}

pub(super) struct Levels<'a> {
    task: &'a Task<'a>,
    level: f64,
    /// The ceilings of the lowest level that was met. No lower level has higher ones.
    start: Vec<f64>,
    ceilings: Vec<f64>,
    reasons: Vec<Reason>,
    /// The scenarios that have set a ceiling. The others are looked at only when these rest.
    working: Vec<usize>,
    /// For each scenario, when it last lowered a ceiling, or 0 if it never did.
    used: Vec<usize>,
    moves: usize,
    /// The actions that some scenario takes.
    wanted: Vec<bool>,
    items: Vec<Item>,
}

/// The payment vector that pays one action the most.
#[derive(Default)]
struct Item {
    lp: Option<Lp>,
    point: Vec<f64>,
    pays: Vec<f64>,
}

impl<'a> Levels<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let actions = task.instance.actions();
        let mut start = vec![f64::INFINITY; actions];
        start[actions - 1] = 0.0;
        Self {
            task,
            level: 0.0,
            ceilings: start.clone(),
            start,
            reasons: Vec::new(),
            working: Vec::new(),
            used: vec![0; task.scenarios.len()],
            moves: 0,
            wanted: vec![false; actions],
            items: (0..actions).map(|_| Item::default()).collect(),
        }
    }

    pub fn test(&mut self, level: f64) -> Answer {
        let everyone: Vec<usize> = (0..self.task.scenarios.len()).collect();
        self.descend(level, &everyone)
    }

    /// The ceilings as the last test left them. They hold for every menu that meets its level.
    pub fn ceilings(&self) -> &[f64] {
        &self.ceilings
    }

    /// Few scenarios that alone miss a level, which all of them are known to miss.
    pub fn witness(mut self, level: f64) -> Vec<usize> {
        let mut known = self.take_used();
        for _ in 0..3 {
            if known.len() <= 4 {
                break;
            }
            self.start[..self.task.instance.decline()].fill(f64::INFINITY);
            self.working.clear();
            if !matches!(self.descend(level, &known), Answer::Missed) {
                break;
            }
            let before = std::mem::replace(&mut known, self.take_used()).len();
            if known.len() == before {
                break;
            }
        }
        known.sort_unstable();
        known
    }

    /// The scenarios that have lowered a ceiling, the latest first, since those mattered most.
    pub fn take_used(&mut self) -> Vec<usize> {
        let mut used: Vec<usize> = (0..self.used.len()).filter(|&k| self.used[k] > 0).collect();
        used.sort_by_key(|&k| std::cmp::Reverse(self.used[k]));
        self.used.fill(0);
        used
    }

    fn descend(&mut self, level: f64, everyone: &[usize]) -> Answer {
        self.level = level;
        self.ceilings.clone_from(&self.start);
        self.reasons = vec![Reason::None; self.ceilings.len()];
        let mut whole = self.working.is_empty();
        for round in 1.. {
            if self.task.clock.expired() {
                break;
            }
            let working = std::mem::take(&mut self.working);
            let mut moved = self.sweep(if whole { everyone } else { &working });
            self.working = working;
            for reason in self.reasons.iter().filter(|_| whole) {
                if let Reason::Scenario(k) = reason
                    && !self.working.contains(k)
                {
                    self.working.push(*k);
                }
            }
            if self.ceilings.iter().any(|&ceiling| ceiling < 0.0) {
                return Answer::Missed;
            }
            if !moved {
                let Some(lowered) = self.fit_items() else { break };
                moved = lowered;
            }
            if whole && !moved {
                self.start.clone_from(&self.ceilings);
                return Answer::Met(self.menu());
            }
            whole = !moved;
            if moved && round % PATIENCE == 0 {
                jump::jump(self.task, level, &self.reasons, &mut self.ceilings);
            }
        }
        Answer::Unknown
    }

    /// Applies the first rule. Returns whether a ceiling moved.
    fn sweep(&mut self, scenarios: &[usize]) -> bool {
        let Self { task, level, ceilings, reasons, wanted, used, moves, .. } = self;
        let (rewards, mut moved) = (&task.instance.rewards[..], false);
        wanted.fill(false);
        let mut pays = vec![0.0; rewards.len()];
        dispatch(
            #[inline(always)]
            || {
                for &k in scenarios {
                    let (costs, room) = (task.scenarios.costs(k), *level - task.best(k));
                    for ((pay, &ceiling), reward) in pays.iter_mut().zip(&*ceilings).zip(rewards) {
                        *pay = lesser(ceiling, reward + room + SLACK);
                    }
                    let (left, offered) =
                        (greatest_difference(&pays, costs), greatest_difference(ceilings, costs));
                    let choice = pays.iter().zip(costs).position(|(pay, cost)| pay - cost == left);
                    wanted[choice.unwrap_or(0)] = true;
                    if offered - left <= STEP {
                        continue;
                    }
                    for (a, (ceiling, cost)) in ceilings.iter_mut().zip(costs).enumerate() {
                        let bound = cost + left;
                        if bound + STEP * greater(bound, 1.0) < *ceiling {
                            *ceiling = bound + SLACK * greater(bound, 1.0);
                            *moves += 1;
                            (reasons[a], used[k], moved) = (Reason::Scenario(k), *moves, true);
                        }
                    }
                }
            },
        );
        moved
    }

    /// Applies the second rule to the wanted actions. Returns whether a ceiling moved, or nothing
    /// if a program could not be solved.
    fn fit_items(&mut self) -> Option<bool> {
        let (space, decline, mut moved) = (self.task.space, self.task.instance.decline(), false);
        let keep = decline * decline * space.dimension() <= MOST_KEPT;
        for action in (0..decline).filter(|&action| self.wanted[action]) {
            let (item, ceilings) = (&mut self.items[action], &mut self.ceilings);
            let fits = |(pay, ceiling): (&f64, &f64)| *pay <= ceiling + STEP;
            if item.pays.get(action).is_some_and(|pay| pay + STEP >= ceilings[action])
                && item.pays.iter().zip(&*ceilings).all(fits)
            {
                continue;
            }
            let mut lp = item.lp.take().unwrap_or_else(|| program(self.task, action));
            let first = lp.rows() - decline;
            (0..decline).for_each(|a| lp.set_row(first + a, Range::at_most(ceilings[a])));
            if lp.solve() != Verdict::Optimal || (!keep && self.task.clock.expired()) {
                return None;
            }
            let (mut most, mut reason) = (-lp.bound(), Reason::None);
            item.point = lp.point().to_vec();
            if let Some(steps) = &space.steps {
                item.point
                    .iter_mut()
                    .zip(steps)
                    .for_each(|(x, s)| *x = (*x / s + 1e-9).floor() * s);
                let plain = -inner(space.pay(action), &item.point);
                if let Some((point, _)) = lattice::minimize(&mut lp, steps, plain, Lp::solve) {
                    item.point = point;
                }
                most = inner(space.pay(action), &item.point);
            } else if most < ceilings[action] {
                let weights = (0..decline).map(|a| (a, -lp.dual(first + a))).filter(|w| w.1 > 0.0);
                let weights: Vec<(usize, f64)> = weights.collect();
                let constant = weights.iter().fold(most, |rest, &(a, y)| rest - y * ceilings[a]);
                reason = Reason::Mix(constant, weights);
            }
            item.pays = space.pays(&item.point);
            item.lp = keep.then_some(lp);
            if most + STEP * greater(most, 1.0) < ceilings[action] {
                ceilings[action] = most + SLACK * greater(most, 1.0);
                (self.reasons[action], moved) = (reason, true);
            }
        }
        Some(moved)
    }

    fn menu(&self) -> Vec<Vec<f64>> {
        let wanted = (0..self.task.instance.decline()).filter(|&action| self.wanted[action]);
        let mut points: Vec<Vec<f64>> = wanted.map(|a| self.items[a].point.clone()).collect();
        if points.is_empty() {
            points.push(vec![0.0; self.task.space.dimension()]);
        }
        points
    }
}

/// Maximizes an action's pay. Its last rows are the pays of all the actions.
fn program(task: &Task, action: usize) -> Lp {
    let mut lp = task.space.program(&[]).halted_by(task.clock.halt());
    for other in 0..task.instance.decline() {
        lp.add_row(Range::FREE, |row| row.copy_from_slice(task.space.pay(other)));
    }
    lp.set_cost(|cost| cost.iter_mut().zip(task.space.pay(action)).for_each(|(c, p)| *c = -p));
    lp
}
