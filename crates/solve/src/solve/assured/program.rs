//! The linear program of a node. With `z` for the product `αv`, it is
//!
//! ```text
//! minimize L  subject to  p[w] ≤ α (r[w] − g) + v − z   for each outcome w,
//!                         z ≥ each of McCormick's two planes below αv on the node's ranges,
//!                         the rows of the fixed scenarios, and cuts below the loss.
//! ```
//!
//! The planes are exact where either range is a point, and their error is at most a quarter of the
//! product of the widths. McCormick, "Computability of global solutions to factorable nonconvex
//! programs", Mathematical Programming 10, 1976.

use crate::branching::{Backtrack, Leaf};
use crate::program::{Agent, IncentiveProgram, Minimum, Snapshot};
use crate::solve::task::Task;
use papu_lp::Range;
use papu_model::tolerance::{LEAST_SHARE, PROPAGATION_SLACK};

/// A coordinate moves a rare outcome's payment by over this many units. Its rounding error could
/// then take the payment below its floor, so the floor gets a row of its own.
const RARE_RATE: f64 = 1e3;

/// The variables that follow the coordinates.
#[derive(Clone, Copy)]
pub(super) enum Variable {
    Loss,
    Share,
    Utility,
    Product,
    /// How far every payment stays below its limit. It is 0 but in a search for an incumbent.
    Room,
}

/// The ranges of `α` and of `v`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ranges {
    pub share: Range,
    pub utility: Range,
}

pub(super) struct Program<'a> {
    task: &'a Task<'a>,
    /// The profit to assure.
    pub assured: f64,
    /// What `v` may exceed the agent's utility by, as a search measures that: the outside option
    /// less the margin.
    pub offset: f64,
    pub incentives: IncentiveProgram<'a>,
}

impl Backtrack for Program<'_> {
    type Snapshot = Snapshot;

    fn save(&self, snapshot: &mut Snapshot) {
        self.incentives.save(snapshot);
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.incentives.restore(snapshot);
    }
}

impl<'a> Program<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let (instance, space, unit) = (task.instance, task.space, task.instance.unit);
        let assured = space.assured.unwrap_or(0.0) / unit;
        let offset = instance.problem.agent().outside_option / unit - instance.margin;
        let [loss, room] = [Range::at_least(task.least_loss()), Range::exactly(0.0)];
        let extra = [loss, Range::new(0.0, 1.0), Range::FREE, Range::FREE, room];
        let incentives = IncentiveProgram::new(space, &extra, task.clock);
        let mut program = Self { task, assured, offset, incentives };
        let (rows, rewards) = (space.payment_rows(), instance.problem.rewards());
        for method in instance.problem.pure_methods() {
            let entries =
                &Vec::from_iter((0..space.dimension()).map(|j| method.mean(|w| rows[w][j])));
            let least = method.mean(|w| space.allowed.least[w]);
            let terms = [
                (Variable::Share, assured - method.mean(|w| rewards[w]) / unit),
                (Variable::Utility, -1.0),
                (Variable::Product, 1.0),
                (Variable::Room, 1.0),
            ];
            program.add_row(-least / unit, &terms, |row| {
                row.iter_mut().zip(entries).for_each(|(entry, rate)| *entry = rate / unit);
            });
            if entries.iter().any(|rate| rate / unit > RARE_RATE) {
                program.add_row(-least / unit, &terms, |_| ());
            }
        }
        program
    }

    /// The ranges of the root. A profit above 0 needs an agent who is a margin clear of declining.
    pub fn root(&self) -> Ranges {
        let clear = if self.assured > 0.0 { self.task.instance.margin } else { 0.0 };
        Ranges { share: Range::new(0.0, 1.0), utility: Range::at_least(self.offset + clear) }
    }

    fn column(&self, variable: Variable) -> usize {
        self.task.space.dimension() + variable as usize
    }

    /// A variable's value after a solve.
    pub fn value(&self, variable: Variable) -> f64 {
        self.incentives.lp.point()[self.column(variable)]
    }

    pub fn set(&mut self, variable: Variable, range: Range) {
        self.incentives.lp.set_column(self.column(variable), range);
    }

    /// Adds a row that is at most `most`. `write` gives its entries for the coordinates.
    pub fn add_row(
        &mut self,
        most: f64,
        terms: &[(Variable, f64)],
        write: impl FnOnce(&mut [f64]),
    ) {
        let first = self.task.space.dimension();
        self.incentives.lp.add_row(Range::at_most(most), |row| {
            write(row);
            terms.iter().for_each(|&(variable, weight)| row[first + variable as usize] = weight);
        });
    }

    /// Makes an action the agent's best. It must give the agent `v`.
    pub fn fix(&mut self, agent: Agent<'a>, action: usize, near: &[f64]) {
        self.incentives.require(agent, (0, action), near);
        let pay = self.task.space.pay(agent.technology);
        self.add_row(self.offset - agent.costs[action], &[(Variable::Utility, 1.0)], |row| {
            pay.add_pay(row, -1.0, (0, action));
        });
    }

    /// Holds `α` and `v` to these ranges, which are finite and within any earlier ones.
    pub fn confine(&mut self, Ranges { share, utility }: Ranges) {
        self.set(Variable::Share, share);
        self.set(Variable::Utility, utility);
        self.add_tangent(share.low, utility.low);
        self.add_tangent(share.high, utility.high);
    }

    /// Keeps every payment some `room` below its limit, near this `α` and `v`. The product gives way
    /// to its tangent plane, which errs by a quarter of the room at most.
    pub fn leave_room(&mut self, room: f64, share: f64, utility: f64) {
        let (reach, least) = (0.5 * room.sqrt(), self.root().utility.low);
        self.set(Variable::Room, Range::exactly(room));
        self.set(
            Variable::Share,
            Range::new((share - reach).max(0.5 * share), (share + reach).min(1.0)),
        );
        self.set(
            Variable::Utility,
            Range::new((utility - reach).max(least), utility.max(least) + reach),
        );
        self.add_tangent(share, utility);
    }

    /// `z` is at least the plane that touches `αv` here.
    fn add_tangent(&mut self, share: f64, utility: f64) {
        let terms =
            [(Variable::Utility, share), (Variable::Share, utility), (Variable::Product, -1.0)];
        self.add_row(share * utility, &terms, |_| ());
    }

    /// The least of a variable times a sign, unless it reaches `cutoff`.
    pub fn least(
        &mut self,
        variable: Variable,
        sign: f64,
        cutoff: f64,
        known: f64,
    ) -> Result<f64, Leaf> {
        let column = self.column(variable);
        self.incentives.lp.set_cost(|cost| cost[column] = sign);
        match self.incentives.solve(cutoff) {
            Minimum::Is(least) => Ok(least),
            Minimum::AtLeast(_) => Err(Leaf::Pruned),
            Minimum::Unknown => Err(Leaf::Unresolved(known)),
        }
    }

    /// Narrows the ranges to what the program allows. `known` is the node's bound.
    pub fn tighten(&mut self, ranges: &mut Ranges, known: f64) -> Result<(), Leaf> {
        for (variable, range) in
            [(Variable::Share, &mut ranges.share), (Variable::Utility, &mut ranges.utility)]
        {
            let low = self.least(variable, 1.0, f64::INFINITY, known)? - PROPAGATION_SLACK;
            let high = PROPAGATION_SLACK - self.least(variable, -1.0, f64::INFINITY, known)?;
            *range = Range::new(range.nearest(low), range.nearest(high.max(low)));
        }
        // A share of 0 satisfies the rows at a flat payment, whatever that assures.
        if ranges.share.high < LEAST_SHARE {
            return Err(Leaf::Pruned);
        }
        self.confine(*ranges);
        Ok(())
    }
}
