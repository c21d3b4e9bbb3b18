//! The payments under which given agents take given actions, by row generation.
//!
//! Each such choice is one incentive constraint per other action. Few of them bind, so a row is
//! added only once it is violated.

use super::{Agent, PaymentSpace, most_tempting};
use crate::lp::{Checkpoint, Lp, Range, Verdict};
use crate::run::Clock;
use crate::tolerance::ROW_VIOLATION;

/// How many rows a new choice gets before the first solve.
const FIRST_ROWS: usize = 3;

/// A linear program over the coordinates and any further variables.
pub(crate) struct IncentiveProgram<'a> {
    pub lp: Lp,
    constraints: Constraints<'a>,
}

struct Constraints<'a> {
    space: &'a PaymentSpace,
    /// Each agent, with the action that must be its best response.
    choices: Vec<(Agent<'a>, usize)>,
    /// The rows so far: an index into `choices`, and the other action.
    rows: Vec<(usize, usize)>,
    /// The pays at the point that was separated last, under one agent's technology.
    pays: Vec<f64>,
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

impl<'a> IncentiveProgram<'a> {
    pub fn new(space: &'a PaymentSpace, extra: &[Range], clock: &Clock) -> Self {
        let (choices, rows, pays) = Default::default();
        let constraints = Constraints { space, choices, rows, pays };
        Self { lp: space.program(extra).halted_by(clock.halt()), constraints }
    }

    /// Makes an action the agent's best response. `near` is its pays at a point close to the
    /// answer, and decides which rows are added at once.
    pub fn require(&mut self, agent: Agent<'a>, action: usize, near: &[f64]) {
        let last = self.constraints.choices.len();
        self.constraints.choices.push((agent, action));
        near.clone_into(&mut self.constraints.pays);
        _ = (0..FIRST_ROWS).all(|_| self.constraints.add_most_violated(&mut self.lp, last));
    }

    /// Solves over the relaxed space, or stops once the cost is proved to reach `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> Minimum {
        match self.constraints.solve(&mut self.lp, cutoff) {
            Verdict::Optimal if self.lp.bound() >= cutoff => Minimum::AtLeast(self.lp.bound()),
            Verdict::Optimal => Minimum::Is(self.lp.bound()),
            Verdict::Infeasible => Minimum::AtLeast(f64::INFINITY),
            _ => Minimum::Unknown,
        }
    }

    /// The best allowed point that is found below `cutoff`, with its cost.
    pub fn best_allowed(&mut self, cutoff: f64) -> Option<(Vec<f64>, f64)> {
        let space = self.constraints.space;
        space.minimize(&mut self.lp, cutoff, |lp| self.constraints.solve(lp, cutoff)).ok()?
    }

    /// The coordinates after [`Minimum::Is`].
    pub fn point(&self) -> &[f64] {
        &self.lp.point()[..self.constraints.space.dimension()]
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
                    self.space.pay(technology).write_pays(lp.point(), &mut self.pays);
                }
                added |= self.add_most_violated(lp, choice);
            }
            added
        })
    }

    /// Adds the row of a choice that the pays at hand violate the most. Returns whether one does.
    #[inline(always)]
    fn add_most_violated(&mut self, lp: &mut Lp, choice: usize) -> bool {
        let (agent, action) = self.choices[choice];
        let threshold = self.pays[action] - agent.costs[action] + ROW_VIOLATION;
        if agent.utility(&self.pays) <= threshold {
            return false;
        }
        let utilities = self.pays.iter().zip(agent.costs).map(|(pay, cost)| pay - cost);
        let has_no_row = |other: usize| !self.rows.contains(&(choice, other));
        let Some(other) = most_tempting(utilities, threshold, has_no_row) else { return false };
        agent.add_incentive_row(lp, self.space, action, other);
        self.rows.push((choice, other));
        true
    }
}
