//! What the search for the worst case is asked for, and what it has found so far.

use crate::evaluate::LossBound;
use papu_model::tolerance::IMPROVEMENT;

/// How many leaves at the worst loss are solved again in fractions.
pub(super) const MOST_EXACT: usize = 12;
/// Once a loss is found far above the level, a close bound is of little use. So the slack grows to
/// this share of `loss − level`.
const SURPRISE_SHARE: f64 = 0.5;

/// The violated scenarios that a search looks for besides the worst case. Amounts are scaled.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Separation {
    /// Costs with more loss than this are violated.
    pub level: f64,
    /// A loss below that level. The violated costs of each behaviour are those that exceed it by
    /// the widest clearance.
    pub base: f64,
    /// How many violated cost vectors are wanted.
    pub count: usize,
    /// How many nodes may be opened.
    pub nodes: usize,
    /// Whether each violation should come with its [`LossBound`]. The offer must be one lottery.
    pub bounds: bool,
    /// If above 0, the upper bound may be this far above the level, or above a worse loss that is
    /// found.
    pub slack: f64,
}

impl Separation {
    /// The worst case alone, however long it takes.
    pub const NONE: Self = Self {
        level: f64::INFINITY,
        base: f64::INFINITY,
        count: 0,
        nodes: usize::MAX,
        bounds: false,
        slack: 0.0,
    };
}

#[derive(Clone)]
pub(super) struct Findings {
    /// The incumbent: the most loss that a leaf was found to have, and costs that come close to it.
    pub worst: (f64, Vec<f64>),
    /// The greatest bound of any leaf that was solved, in the user's units.
    pub upper: f64,
    /// The greatest scaled bound of any part that was pruned or left open.
    pub unexplored: f64,
    /// By falling loss.
    pub violated: Vec<(f64, Vec<f64>)>,
    /// Bounds on the leaves that were found to be violated.
    pub bounds: Vec<LossBound>,
    pub exact_left: usize,
}

impl Findings {
    /// Nothing but these costs. `least` is the loss that no contract goes below.
    pub fn new(costs: Vec<f64>, least: f64, exact_left: usize) -> Self {
        let (worst, violated, bounds) = ((f64::NEG_INFINITY, costs), Vec::new(), Vec::new());
        Self { worst, upper: least, unexplored: f64::NEG_INFINITY, violated, bounds, exact_left }
    }

    /// The loss that a part must be able to exceed to be worth a look. While exact solves are left,
    /// parts that tie with the incumbent count too, so that the result is exact.
    pub fn threshold(&self, separation: Separation) -> f64 {
        let worst = self.worst.0 + if self.exact_left > 0 { -IMPROVEMENT } else { IMPROVEMENT };
        match self.violated.get(separation.count.wrapping_sub(1)) {
            _ if separation.slack > 0.0 => {
                let surprise = (self.worst.0 - separation.level).max(0.0);
                self.worst.0.max(separation.level) + separation.slack.max(SURPRISE_SHARE * surprise)
            }
            Some((last, _)) => worst.min(last + IMPROVEMENT),
            None => worst.min(separation.level),
        }
    }

    /// Leaves a part with this bound unexplored.
    pub fn leave(&mut self, bound: f64) {
        self.unexplored = self.unexplored.max(bound);
    }

    /// Keeps violated costs if they are among the `count` worst.
    pub fn add_violation(&mut self, loss: f64, costs: Vec<f64>, count: usize) {
        if self.violated.iter().all(|(_, old)| *old != costs) {
            let place = self.violated.partition_point(|(other, _)| *other >= loss);
            self.violated.insert(place, (loss, costs));
            self.violated.truncate(count);
        }
    }

    /// What another thread starts from.
    pub fn fork(&self) -> Self {
        let (worst, violated) = (self.worst.clone(), self.violated.clone());
        Self { worst, violated, bounds: Vec::new(), ..*self }
    }

    /// Takes over what such a thread found.
    pub fn join(&mut self, other: Self, count: usize) {
        let is_worse = other.worst.0 > self.worst.0 + IMPROVEMENT;
        let is_better = self.worst.0 > other.worst.0 + IMPROVEMENT;
        if !is_better {
            self.exact_left =
                other.exact_left.min(if is_worse { MOST_EXACT } else { self.exact_left });
        }
        if other.worst.0 > self.worst.0 {
            self.worst = other.worst;
        }
        self.upper = self.upper.max(other.upper);
        self.leave(other.unexplored);
        other.violated.into_iter().for_each(|(loss, costs)| self.add_violation(loss, costs, count));
        self.bounds.extend(other.bounds);
    }
}
