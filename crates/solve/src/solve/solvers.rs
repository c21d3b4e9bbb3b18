//! Which solver searches a family, and how much work it is allowed.

use super::average::{BestContract, BestMenu};
use super::deterministic::{BranchAndBound, most_items};
use super::lottery::ColumnGeneration;
use super::lottery_menu::{Benders, DantzigWolfe};
use super::menu::Bisection;
use super::sized::FewDraws;
use super::task::Solver;
use super::threshold::Thresholds;
use crate::Class;
use crate::evaluate::Scenarios;
use papu_model::Family;

/// How much work a search may do before it gives up. It is counted and not timed, so that the
/// result is the same on every machine.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Effort {
    /// An attempt at a simpler contract, which every solve makes.
    Glance,
    /// One of the many sizes in a comparison.
    Brief,
    /// A size that was asked for.
    Usual,
    /// Until the gap is closed or the time is up.
    Unlimited,
}

/// A node of a search for a menu counts as this much work for each item, and this much more for
/// each action of each scenario.
const ITEM_WORK: usize = 10_000;
const COST_WORK: usize = 8;

impl Effort {
    /// About how many multiplications are allowed.
    pub fn work(self) -> usize {
        match self {
            Self::Glance => 3_000_000,
            Self::Brief => 400_000_000,
            Self::Usual => 4_000_000_000,
            Self::Unlimited => usize::MAX,
        }
    }

    /// A solver for a family on these scenarios. Only a search that branches is held to the effort.
    pub(super) fn solver(self, family: Family, scenarios: &Scenarios) -> Box<dyn Solver> {
        let costs = scenarios.len() * scenarios.instance.actions();
        let nodes = |items: usize| (self.work() / (items * ITEM_WORK + COST_WORK * costs)).max(1);
        let averages = scenarios.instance.averages();
        match family.class {
            Class::Threshold => Box::new(Thresholds),
            Class::Menu if averages => Box::new(BestMenu::new(family.items, self.work())),
            _ if averages && family.items == 1 => Box::new(BestContract::new(self.work())),
            Class::Menu if !family.is_limited() => Box::new(Bisection),
            Class::Linear | Class::Deterministic | Class::Menu => {
                let items = family.items.min(most_items(scenarios) + 1);
                Box::new(BranchAndBound::new(family.items, nodes(items)))
            }
            _ if family.is_limited() => Box::new(FewDraws::new(family, self.work())),
            Class::Randomized => Box::<ColumnGeneration>::default(),
            Class::RandomizedMenu if averages => Box::<DantzigWolfe>::default(),
            Class::RandomizedMenu => Box::<Benders>::default(),
            _ => unreachable!(),
        }
    }
}
