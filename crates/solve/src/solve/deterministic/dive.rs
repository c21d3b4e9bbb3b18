//! What a dive does at each node, whether its scenarios are a [list](super::list) or
//! [move](crate::solve::moving).
//!
//! A node fixes the actions of some scenarios. With `P[a]` for the pay of action `a`, its program
//! is
//!
//! ```text
//! minimize L  subject to  P[a] − c[a] ≥ P[b] − c[b]  for each fixed (c, a) and each action b,
//!                         the loss of reward[a] − P[a] in that scenario ≤ L ≤ cutoff,
//!                         P[b] ≤ ceiling[b]          for each action b.
//! ```
//!
//! The two rules of the [menus' fixed point](crate::solve::menu) lower the ceilings: propagation
//! from the scenarios, and maximizing each pay over the program.

use crate::branching::{Backtrack, Leaf};
use crate::program::Minimum;
use crate::solve::task::Task;
use papu_lp::vector::greater;
use papu_lp::{Lp, Range};
use papu_model::tolerance::{PROPAGATION_SLACK, VAST};

/// The most passes of propagation in a row.
const MOST_PASSES: usize = 8;

/// A node's program. Its variables are the coordinates of each item, and then the loss.
pub(in crate::solve) trait NodeProgram: Backtrack {
    fn lp(&mut self) -> &mut Lp;
    /// Solves with every incentive constraint, or stops once the cost is proved to reach `cutoff`.
    fn minimize(&mut self, cutoff: f64) -> Minimum;
    /// Writes the most that any item pays each action, after [`Minimum::Is`].
    fn write_top_pays(&self, task: &Task, pays: &mut [f64]);
}

/// What a dive is asked for.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Goal {
    /// The loss of the best contract so far.
    pub incumbent: f64,
    /// Only contracts below this are sought.
    pub cutoff: f64,
    /// After so many nodes, the rest are left open.
    pub nodes: usize,
}

/// The result of a dive, with nodes `N` and scenarios `S`.
pub(in crate::solve) struct Subtree<N, S> {
    /// A point that beats the incumbent, with its loss.
    pub best: Option<(Vec<f64>, f64)>,
    /// The nodes that are left for later dives.
    pub open: Vec<N>,
    /// The least bound of the other leaves.
    pub bound: f64,
    /// The scenarios that the pruning rests on.
    pub used: Vec<S>,
    /// How many nodes were visited.
    pub nodes: usize,
}

pub(in crate::solve) struct Dive<'a, P: NodeProgram, N, S> {
    task: &'a Task<'a>,
    pub program: P,
    pub spare: Vec<P::Snapshot>,
    pub items: usize,
    /// The row of the first action's ceiling, for the first item.
    first: usize,
    /// A ceiling's fall by less than this is not worth following up.
    pub least_fall: f64,
    pub goal: Goal,
    pub found: Subtree<N, S>,
}

impl<'a, P: NodeProgram, N, S> Dive<'a, P, N, S> {
    pub fn new(task: &'a Task, mut program: P, items: usize, least_fall: f64, goal: Goal) -> Self {
        let (first, (open, used, spare)) = (program.lp().rows(), Default::default());
        let found = Subtree { best: None, open, bound: f64::INFINITY, used, nodes: 0 };
        Self { task, program, spare, items, first, least_fall, goal, found }
    }

    /// Gives each item a row for each ceiling. This must come before any other row is added.
    pub fn add_ceilings(&mut self, ceilings: &[f64]) {
        for item in 0..self.items {
            for (action, &ceiling) in ceilings[..self.task.instance.decline()].iter().enumerate() {
                let write = |row: &mut [f64]| self.task.pay.add_pay(row, 1.0, (item, action));
                self.program.lp().add_row(Range::at_most(ceiling), write);
            }
        }
    }

    pub fn loss_column(&self) -> usize {
        self.items * self.task.space.dimension()
    }

    pub fn has_done_its_share(&self) -> bool {
        self.found.nodes >= self.goal.nodes
    }

    /// Keeps an allowed point if it beats the incumbent, and returns whether it does.
    pub fn offer(&mut self, point: &[f64], loss: f64) -> bool {
        let is_better = loss < self.goal.incumbent;
        if is_better {
            self.goal.cutoff = self.goal.cutoff.min(loss - self.task.gap);
            (self.goal.incumbent, self.found.best) = (loss, Some((point.to_vec(), loss)));
        }
        is_better
    }

    /// The node's bound: the least loss among its fixed scenarios, or a `known` bound if that is
    /// more.
    pub fn relax(&mut self, known: f64) -> Result<f64, Leaf> {
        let (loss, least, cutoff) = (self.loss_column(), self.task.least_loss(), self.goal.cutoff);
        self.program.lp().set_cost(|cost| cost[loss] = 1.0);
        self.program.lp().set_column(loss, Range::new(least, cutoff.max(least)));
        match self.program.minimize(cutoff) {
            Minimum::Is(bound) if known < cutoff => Ok(bound.max(known)),
            Minimum::Is(_) | Minimum::AtLeast(_) => Err(Leaf::Pruned),
            Minimum::Unknown => Err(Leaf::Unresolved(known)),
        }
    }

    /// Moves the `pays` of the solved program a `share` of the way to the highest that it allows.
    /// The ceilings rest on the highest, so a branch that cuts these off lowers the ceilings too.
    pub fn raise_pays(&mut self, pays: &mut [f64], share: f64) {
        let (task, items, mut highest) = (self.task, self.items, pays.to_vec());
        let choices = (0..items).flat_map(|item| (0..pays.len()).map(move |a| (item, a)));
        self.program
            .lp()
            .set_cost(|cost| choices.for_each(|one| task.pay.add_pay(cost, -1.0, one)));
        if let Minimum::Is(_) = self.program.minimize(f64::INFINITY) {
            self.program.write_top_pays(task, &mut highest);
            pays.iter_mut().zip(highest).for_each(|(pay, high)| *pay += share * (high - *pay));
        }
    }

    /// The first rule: no action may offer a scenario more than it can be left with at the cutoff.
    /// A `pass` lowers the ceilings by that rule, lists the scenarios that did so, and returns the
    /// largest fall. This returns the largest of any pass.
    pub fn propagate(
        &mut self,
        ceilings: &mut [f64],
        mut pass: impl FnMut(&mut [f64], &mut Vec<S>) -> f64,
    ) -> Result<f64, Leaf> {
        let (decline, mut largest) = (self.task.instance.decline(), 0.0);
        for _ in 0..MOST_PASSES {
            let fall = pass(ceilings, &mut self.found.used);
            // Declining is paid 0, so a lower ceiling on it means that no contract will do.
            if ceilings[decline] <= -PROPAGATION_SLACK {
                return Err(Leaf::Pruned);
            }
            largest = greater(fall, largest);
            if fall < self.least_fall {
                break;
            }
        }
        let each_item = ceilings[..decline].iter().cycle().take(self.items * decline);
        for (row, &ceiling) in (self.first..).zip(each_item) {
            self.program.lp().set_row(row, Range::at_most(ceiling));
        }
        Ok(largest)
    }

    /// The second rule, which is optimization-based bound tightening: no pay can pass its maximum
    /// in the node's program. Each of the `actions` comes with the items that may pay the most for
    /// it. Returns whether every program was solved.
    pub fn maximize_pays(
        &mut self,
        ceilings: &mut [f64],
        actions: impl Iterator<Item = (usize, std::ops::Range<usize>)>,
    ) -> Result<bool, Leaf> {
        let (task, decline) = (self.task, self.task.instance.decline());
        let (mut reached, mut pays) = (vec![f64::MIN; decline], vec![0.0; decline]);
        for (action, items) in actions {
            // Under a vast ceiling, the maximum would be too large to check.
            let mut most = if ceilings[action] > VAST { f64::INFINITY } else { f64::MIN };
            for item in items.rev() {
                // An earlier point may show that the ceiling cannot fall much.
                if greater(reached[action], most) > ceilings[action] - self.least_fall {
                    most = f64::INFINITY;
                    break;
                }
                self.program.lp().set_cost(|cost| task.pay.add_pay(cost, -1.0, (item, action)));
                most = match self.program.minimize(f64::INFINITY) {
                    Minimum::Is(least) => greater(-least, most),
                    Minimum::AtLeast(_) => return Err(Leaf::Pruned),
                    Minimum::Unknown => return Ok(false),
                };
                self.program.write_top_pays(task, &mut pays);
                reached.iter_mut().zip(&pays).for_each(|(most, &pay)| *most = greater(pay, *most));
            }
            ceilings[action] = ceilings[action].min(PROPAGATION_SLACK * (1.0 + most) + most);
        }
        Ok(true)
    }
}
