//! The payments under which given agents take given actions, by row generation.
//!
//! Each such choice is one incentive constraint per other action. Few of them bind, so a row is
//! added only once it is violated. On a menu, there is one for each action under each item.

use std::sync::Arc;

use super::{Agent, Choice, PaymentSpace, most_tempting};
use crate::run::Clock;
use papu_lp::{Checkpoint, Lp, Range, Verdict};
use papu_model::tolerance::{ROW_VIOLATION, SCREENING};

/// How many rows a new choice gets before the first solve.
const FIRST_ROWS: usize = 3;

/// A linear program over the coordinates of each item, and any further variables.
pub(crate) struct IncentiveProgram<'a> {
    pub lp: Lp,
    constraints: Constraints<'a>,
}

struct Constraints<'a> {
    space: &'a PaymentSpace,
    items: usize,
    /// Each agent, with the choice that must be its best.
    choices: Vec<(Agent<'a>, Choice)>,
    /// The rows so far: an index into `choices`, and one into `pays` for the other choice.
    rows: Vec<(usize, usize)>,
    /// Each item's pays at the point that was separated last, under one agent's technology.
    pays: Vec<f64>,
    /// Limits on the pays, if there are any. They get rows as they are violated too.
    ceilings: Arc<[f64]>,
}

/// A state to go back to.
#[derive(Default)]
pub(crate) struct Snapshot {
    checkpoint: Checkpoint,
    choices: usize,
    rows: usize,
}

/// What a solve proved of the least cost.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Minimum {
    /// It is this. The program holds its point.
    Is(f64),
    /// It is at least this, which reaches the cutoff. It is infinite if no payments will do.
    AtLeast(f64),
    Unknown,
}

impl Minimum {
    /// What the verdict of a solve that may stop at `cutoff` proves.
    pub fn of(verdict: Verdict, lp: &Lp, cutoff: f64) -> Self {
        match verdict {
            Verdict::Optimal if lp.bound() >= cutoff => Self::AtLeast(lp.bound()),
            Verdict::Optimal => Self::Is(lp.bound()),
            Verdict::Infeasible => Self::AtLeast(f64::INFINITY),
            _ => Self::Unknown,
        }
    }
}

impl<'a> IncentiveProgram<'a> {
    /// For one payment vector, which is item 0.
    pub fn new(space: &'a PaymentSpace, extra: &[Range], clock: &Clock) -> Self {
        Self::for_menu(space, 1, extra, clock)
    }

    pub fn for_menu(space: &'a PaymentSpace, items: usize, extra: &[Range], clock: &Clock) -> Self {
        let (choices, rows, pays, ceilings) = Default::default();
        let constraints = Constraints { space, items, choices, rows, pays, ceilings };
        Self { lp: space.menu_program(items, extra).halted_by(clock.halt()), constraints }
    }

    /// Makes a choice the agent's best. `near` is each item's point, close to the answer, and
    /// decides which rows are added at once.
    pub fn require(&mut self, agent: Agent<'a>, choice: Choice, near: &[f64]) {
        let last = self.constraints.choices.len();
        self.constraints.choices.push((agent, choice));
        let Constraints { space, items, pays, .. } = &mut self.constraints;
        pays.resize(*items * agent.costs.len(), 0.0);
        space.pay(agent.technology).write_item_pays(near, pays);
        _ = (0..FIRST_ROWS).all(|_| self.constraints.add_most_violated(&mut self.lp, last));
    }

    /// Keeps what every item pays each action within its ceiling, in a stacked list.
    pub fn limit_pays(&mut self, ceilings: Arc<[f64]>) {
        self.constraints.ceilings = ceilings;
    }

    /// Solves over the relaxed space, or stops once the cost is proved to reach `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> Minimum {
        Minimum::of(self.constraints.solve(&mut self.lp, cutoff), &self.lp, cutoff)
    }

    /// The best allowed point that is found below `cutoff`, with its cost.
    pub fn best_allowed(&mut self, cutoff: f64) -> Option<(Vec<f64>, f64)> {
        let Constraints { space, items, .. } = self.constraints;
        space.minimize(&mut self.lp, items, cutoff, |lp| self.constraints.solve(lp, cutoff)).ok()?
    }

    /// The coordinates after [`Minimum::Is`].
    pub fn point(&self) -> &[f64] {
        &self.lp.point()[..self.constraints.items * self.constraints.space.dimension()]
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        self.lp.save(&mut snapshot.checkpoint);
        snapshot.choices = self.constraints.choices.len();
        snapshot.rows = self.constraints.rows.len();
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.lp.restore(&snapshot.checkpoint);
        self.constraints.choices.truncate(snapshot.choices);
        self.constraints.rows.truncate(snapshot.rows);
    }
}

impl Constraints<'_> {
    fn solve(&mut self, lp: &mut Lp, cutoff: f64) -> Verdict {
        lp.solve_lazily(cutoff, |lp| {
            let (mut added, mut paid) = (false, None);
            for choice in 0..self.choices.len() {
                let technology = self.choices[choice].0.technology;
                if paid.replace(technology.index) != Some(technology.index) {
                    let points = &lp.point()[..self.items * self.space.dimension()];
                    self.space.pay(technology).write_item_pays(points, &mut self.pays);
                }
                added |= self.add_most_violated(lp, choice);
            }
            added || (0..self.items).fold(false, |any, item| any | self.add_ceiling(lp, item))
        })
    }

    /// Adds the row of the ceiling that an item is farthest above. Returns whether there is one.
    fn add_ceiling(&self, lp: &mut Lp, item: usize) -> bool {
        let (pay, point) = (self.space.stacked_pay(), &lp.point()[item * self.space.dimension()..]);
        let excesses = pay.excesses(point, &self.ceilings);
        let Some(action) = most_tempting(excesses, SCREENING, |_| true) else { return false };
        let write = |row: &mut [f64]| pay.add_pay(row, 1.0, (item, action));
        lp.add_row(Range::at_most(self.ceilings[action]), write);
        true
    }

    /// Adds the row of a choice that the pays at hand violate the most. Returns whether one does.
    #[inline(always)]
    fn add_most_violated(&mut self, lp: &mut Lp, choice: usize) -> bool {
        let (agent, (item, action)) = self.choices[choice];
        let count = agent.costs.len();
        let threshold = self.pays[item * count + action] - agent.costs[action] + ROW_VIOLATION;
        if self.pays.chunks(count).all(|pays| agent.utility(pays) <= threshold) {
            return false;
        }
        let costs = agent.costs.iter().cycle();
        let utilities = self.pays.iter().zip(costs).map(|(pay, cost)| pay - cost);
        let has_no_row = |other: usize| !self.rows.contains(&(choice, other));
        let Some(other) = most_tempting(utilities, threshold, has_no_row) else { return false };
        agent.add_incentive_row(lp, self.space, (item, action), (other / count, other % count));
        self.rows.push((choice, other));
        true
    }
}
