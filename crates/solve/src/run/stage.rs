//! The engines by name, and what is reported of each stage of a search.

use std::time::{Duration, Instant};

use super::Observer;
use crate::{Class, Objective, Value};

/// A stage of a search that has ended. A richer class first searches classes inside it, so it takes
/// several.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// The engine that ran. The names may change from one release to the next.
    pub engine: &'static str,
    /// The class that it searched.
    pub class: Class,
    /// The most items that a menu was allowed, if there was a limit.
    pub max_items: Option<usize>,
    /// The most draws that a lottery was allowed, if there was a limit.
    pub max_draws: Option<usize>,
    /// What the bounds are on.
    pub objective: Objective,
    /// The bounds on that class afterward. One is infinite until there is a contract.
    pub value: Value,
    /// How long the stage took.
    pub time: Duration,
}

macro_rules! engines {
    ($($(#[$about:meta])* $engine:ident: $name:literal,)*) => {
        /// What can run in a stage. `docs/algorithms.md` describes each.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Engine {
            $($(#[$about])* $engine,)*
        }

        impl Engine {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$engine => $name,)*
                }
            }
        }
    };
}

engines! {
    // These solve a list of scenarios. On a continuous set, constraint generation makes the list.
    /// One payment vector, or a menu of a few.
    BranchAndBound: "branch-and-bound",
    /// Threshold contracts, by one branch and bound for each threshold.
    Thresholds: "thresholds",
    /// One payment vector that must assure a profit.
    Assured: "assured",
    /// Menus.
    FixedPoint: "fixed-point",
    /// One lottery.
    ColumnGeneration: "column-generation",
    /// Menus of lotteries.
    Benders: "benders",
    /// The same, with a master that is faster where very many scenarios need their own item.
    ValueIteration: "value-iteration",
    /// Lotteries, and menus of them, with a limit on size.
    FewDraws: "few-draws",
    /// One payment vector, for the expected profit.
    Pricing: "pricing",
    /// Menus, for the expected profit.
    BranchAndCut: "branch-and-cut",
    /// Menus of lotteries, for the expected profit.
    DantzigWolfe: "dantzig-wolfe",

    // These work on a continuous set itself.
    /// One payment vector, or a menu.
    MovingScenarios: "moving-scenarios",
    /// One lottery, on a segment.
    Grids: "grids",
    /// One lottery, on any other set.
    DoubleOracle: "double-oracle",
    /// Menus of lotteries, on a segment.
    Intervals: "intervals",
    /// A local search for a lottery of a few draws.
    Descent: "descent",

    // These give only a lower bound.
    /// For menus of lotteries under a margin.
    Relaxations: "relaxations",
    /// For a search that ran out of time.
    FewScenarios: "few-scenarios",

    // These follow the search.
    /// A simpler or more modest contract within the gap.
    Simplify: "simplify",
    /// The chosen contract's last digits, and its worst case in exact arithmetic.
    Finish: "finish",
    /// The contract for a confidence.
    Quantile: "quantile",
    /// The certificate.
    Certificate: "certificate",
}

impl Engine {
    /// The engines that a plan can do without, at a cost in time or in the gap.
    pub const OPTIONAL: [Self; 8] = [
        Self::ValueIteration,
        Self::MovingScenarios,
        Self::Grids,
        Self::DoubleOracle,
        Self::Intervals,
        Self::Descent,
        Self::Relaxations,
        Self::FewScenarios,
    ];
}

/// The means to look into a run, for `--stats`, the benchmark and the tests.
#[derive(Debug, Clone, Default)]
pub struct Probe {
    pub stages: Option<Observer<Stage>>,
    /// Optional engines that the plan must leave out.
    pub without: Vec<Engine>,
    /// Whether the run has a [`Clock`](super::Clock) that counts work in place of time.
    pub counts_work: bool,
    /// The end of a time limit that several runs share.
    pub deadline: Option<Instant>,
}
