//! Whether some menu keeps every loss within a level: iteration to a greatest fixed point.
//!
//! Each action has a ceiling on what any item may pay for it. Two rules lower the ceilings:
//!
//! - A scenario must take an action whose pay leaves its loss within the level. That limits what
//!   the agent is left with, and no other action may offer it more. Under a margin, an action that
//!   would lose too much must offer it less by the margin.
//! - An action cannot be paid more than the best payment vector under all the ceilings pays it.
//!
//! Once no ceiling moves, those payment vectors are a menu. If one falls below 0, there is none.
//!
//! Both rules are monotone, so that fixed point exists: Tarski, "A lattice-theoretical fixpoint
//! theorem and its applications", Pacific Journal of Mathematics 5, 1955.

use super::item::Item;
use super::strategy::{self, Reason};
use crate::run::map_each;
use crate::solve::task::Task;
use papu_lp::vector::{dispatch, find_difference, greater, lesser};
use papu_model::tolerance::{CEILING_SLACK, CEILING_STEP};

/// The fewest iterations between steps of strategy iteration.
const LEAST_PAUSE: usize = 12;
/// A step's program grows with the ceilings, so the pause is this many iterations for each.
const PAUSE_PER_CEILING: usize = 2;
/// Ceilings that still move after this many steps fall by amounts near the rounding error, and
/// would take for ever to settle.
const MOST_STRATEGY_STEPS: usize = 2_000;
/// The most attempts to shrink a witness.
const WITNESS_PASSES: usize = 3;
/// A witness with this few scenarios is not shrunk.
const SMALL_WITNESS: usize = 4;
/// Programs with this many table entries in all are solved in parallel.
const WORTH_THREADS: usize = 8_000;

pub(in crate::solve) enum Answer {
    /// The items of a menu that meets the level.
    Met(Vec<Vec<f64>>),
    Missed,
    Unknown,
}

pub(super) struct FixedPoint<'a> {
    task: &'a Task<'a>,
    /// Whether the second rule is applied. Without it the ceilings are true, but there is no menu.
    pub fits_items: bool,
    /// Whether every action needs an item, as it may for scenarios that are not listed.
    wants_all: bool,
    level: f64,
    /// The ceilings of the lowest level that was met. No lower level has higher ones.
    start: Vec<f64>,
    ceilings: Vec<f64>,
    reasons: Vec<Reason>,
    /// The scenarios that have set a ceiling. The others are looked at only once these move
    /// nothing.
    working: Vec<usize>,
    /// For each scenario, when it last lowered a ceiling, or 0 if it never did.
    used: Vec<usize>,
    moves: usize,
    /// The actions that some scenario takes.
    wanted: Vec<bool>,
    pub items: Vec<Item>,
}

/// Declining is never paid.
fn no_ceilings(task: &Task) -> Vec<f64> {
    let ceiling = |a: usize| if task.instance.is_decline(a) { 0.0 } else { f64::INFINITY };
    (0..task.rewards.len()).map(ceiling).collect()
}

impl<'a> FixedPoint<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let (actions, start) = (task.rewards.len(), no_ceilings(task));
        Self {
            task,
            fits_items: true,
            wants_all: false,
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

    /// One that starts from these ceilings and items, and gives every action an item.
    pub fn continuing(task: &'a Task<'a>, start: &[f64], mut items: Vec<Item>) -> Self {
        items.resize_with(start.len(), Item::default);
        Self { wants_all: true, start: start.to_vec(), items, ..Self::new(task) }
    }

    pub fn test(&mut self, level: f64) -> Answer {
        let all: Vec<usize> = (0..self.task.scenarios.len()).collect();
        self.iterate(level, &all)
    }

    /// The ceilings as the last test left them. They hold for every menu that meets its level.
    pub fn ceilings(&self) -> &[f64] {
        &self.ceilings
    }

    /// A witness for a level that is known to be missed: a few scenarios that already miss it.
    pub fn witness(mut self, level: f64) -> Vec<usize> {
        let mut known = self.take_used();
        for _ in 0..WITNESS_PASSES {
            if known.len() <= SMALL_WITNESS {
                break;
            }
            self.start = no_ceilings(self.task);
            self.working.clear();
            if !matches!(self.iterate(level, &known), Answer::Missed) {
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

    fn iterate(&mut self, level: f64, all: &[usize]) -> Answer {
        self.level = level;
        self.ceilings.clone_from(&self.start);
        self.reasons = vec![Reason::None; self.ceilings.len()];
        let mut whole = self.working.is_empty();
        let pause = LEAST_PAUSE.max(PAUSE_PER_CEILING * self.ceilings.len());
        for iteration in 1..MOST_STRATEGY_STEPS * pause {
            if self.task.clock.expired() {
                break;
            }
            let working = std::mem::take(&mut self.working);
            let mut moved = self.limit_by_scenarios(if whole { all } else { &working });
            self.working = working;
            for reason in self.reasons.iter().filter(|_| whole) {
                if let Reason::Scenario(k) | Reason::Margin(k) = reason
                    && !self.working.contains(k)
                {
                    self.working.push(*k);
                }
            }
            if self.ceilings.iter().any(|&ceiling| ceiling < 0.0) {
                return Answer::Missed;
            }
            if !moved {
                let Some(lowered) = self.limit_by_items() else { break };
                moved = lowered;
            }
            if whole && !moved {
                self.start.clone_from(&self.ceilings);
                return Answer::Met(self.menu());
            }
            whole = !moved;
            if moved && iteration % pause == 0 {
                strategy::lower_ceilings(self.task, level, &self.reasons, &mut self.ceilings);
            }
        }
        Answer::Unknown
    }

    /// Applies the first rule. Returns whether a ceiling moved.
    fn limit_by_scenarios(&mut self, scenarios: &[usize]) -> bool {
        let Self { task, level, ceilings, reasons, wanted, used, moves, .. } = self;
        let (mut pays, mut moved) = (vec![0.0; task.instance.actions()], false);
        wanted.fill(false);
        dispatch(
            #[inline(always)]
            || {
                for &k in scenarios {
                    let agent = task.scenarios.agent(k);
                    let (costs, rewards) = (agent.costs, &agent.technology.rewards);
                    let (first, ceilings) =
                        (agent.first(), &mut ceilings[agent.first()..][..costs.len()]);
                    let least_profit = task.loss(k).least_profit(*level);
                    for ((pay, &ceiling), &reward) in pays.iter_mut().zip(&*ceilings).zip(rewards) {
                        *pay = lesser(ceiling, reward - least_profit + CEILING_SLACK);
                    }
                    let (left, offered) = (agent.utility(&pays), agent.utility(ceilings));
                    wanted[first + find_difference(&pays, costs, left).unwrap_or(0)] = true;
                    if offered - left <= CEILING_STEP && task.margin == 0.0 {
                        continue;
                    }
                    for (a, (ceiling, cost)) in ceilings.iter_mut().zip(costs).enumerate() {
                        let (mut bound, mut reason) = (cost + left, Reason::Scenario(k));
                        let harmless = rewards[a] - least_profit + CEILING_SLACK;
                        if task.margin > 0.0 && harmless < bound {
                            bound = greater(harmless, bound - task.margin + CEILING_SLACK);
                            reason = Reason::Margin(k);
                        }
                        if bound + CEILING_STEP * greater(bound, 1.0) < *ceiling {
                            *ceiling = bound + CEILING_SLACK * greater(bound, 1.0);
                            *moves += 1;
                            (reasons[first + a], used[k], moved) = (reason, *moves, true);
                        }
                    }
                }
            },
        );
        moved
    }

    /// Applies the second rule to the wanted actions. Returns whether a ceiling moved, or nothing
    /// if a program could not be solved.
    fn limit_by_items(&mut self) -> Option<bool> {
        let (task, ceilings, mut moved) = (self.task, &self.ceilings, false);
        self.fits_items.then_some(())?;
        let items =
            self.items.iter_mut().enumerate().filter(|(a, _)| !task.instance.is_decline(*a));
        let stale: Vec<_> = items
            .filter(|(a, item)| (self.wanted[*a] || self.wants_all) && !item.fits(*a, ceilings))
            .collect();
        let large = stale.len() * ceilings.len() * task.space.dimension() > WORTH_THREADS;
        let fit =
            |(action, item): (usize, &mut Item)| Some((action, item.fit(task, action, ceilings)?));
        for fitted in map_each(stale, large, fit) {
            let (action, (most, reason)) = fitted?;
            if most + CEILING_STEP * greater(most, 1.0) < self.ceilings[action] {
                self.ceilings[action] = most + CEILING_SLACK * greater(most, 1.0);
                (self.reasons[action], moved) = (reason, true);
            }
        }
        Some(moved)
    }

    fn menu(&self) -> Vec<Vec<f64>> {
        let wanted = (0..self.wanted.len())
            .filter(|&a| (self.wanted[a] || self.wants_all) && !self.task.instance.is_decline(a));
        let mut points: Vec<Vec<f64>> = wanted.map(|a| self.items[a].point.clone()).collect();
        if points.is_empty() {
            points.push(self.task.space.origin());
        }
        points
    }
}
