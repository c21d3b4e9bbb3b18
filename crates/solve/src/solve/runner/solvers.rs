//! The solver behind each engine for lists of scenarios.

use crate::evaluate::Scenarios;
use crate::run::Engine;
use crate::solve::assured::AssuredSearch;
use crate::solve::average::{BestContract, BestMenu};
use crate::solve::deterministic::{BranchAndBound, most_items};
use crate::solve::lottery::ColumnGeneration;
use crate::solve::lottery_menu::{Benders, DantzigWolfe};
use crate::solve::menu::Bisection;
use crate::solve::plan::Stage;
use crate::solve::sized::FewDraws;
use crate::solve::task::Solver;
use crate::solve::threshold::Thresholds;

/// A node of a search for a menu counts as this much work for each item.
const ITEM_WORK: usize = 10_000;
/// It counts as this much more for each action of each scenario.
const COST_WORK: usize = 8;

/// A stage's solver for these scenarios. Only one that branches is held to the stage's effort.
pub(super) fn solver(stage: &Stage, scenarios: &Scenarios) -> Box<dyn Solver> {
    let (family, work) = (stage.family, stage.effort.work());
    let node = |items: usize| {
        items * ITEM_WORK + COST_WORK * scenarios.len() * scenarios.instance.actions()
    };
    match stage.engine {
        Engine::BranchAndBound => {
            let items = family.items.min(most_items(scenarios) + 1);
            Box::new(BranchAndBound::new(family.items, (work / node(items)).max(1)))
        }
        Engine::Thresholds => Box::new(Thresholds(|line| match line.instance.averages() {
            _ if line.space.assured.is_some() => AssuredSearch::new(usize::MAX).search(line),
            true => BestContract::new(usize::MAX).search(line),
            false => BranchAndBound::new(1, usize::MAX).search(line),
        })),
        Engine::Assured => Box::new(AssuredSearch::new((work / node(1)).max(1))),
        Engine::FixedPoint => Box::new(Bisection),
        Engine::ColumnGeneration => Box::<ColumnGeneration>::default(),
        Engine::Benders => Box::<Benders>::default(),
        Engine::ValueIteration => Box::new(Benders::with_value_iteration()),
        Engine::FewDraws => Box::new(FewDraws::new(family, work)),
        Engine::Pricing => Box::new(BestContract::new(work)),
        Engine::BranchAndCut => Box::new(BestMenu::new(family.items, work)),
        Engine::DantzigWolfe => Box::<DantzigWolfe>::default(),
        other => unreachable!("{} does not solve lists", other.name()),
    }
}
