//! A menu without lotteries: branch and cut.
//!
//! The [`tree`](super::tree) starts from the best [`items`](super::items) at hand. If it is not soon
//! done, the best menu of lotteries comes in, which is often little better. It gives a bound, and
//! its cuts bound every node.

use std::cell::OnceCell;

use super::items::Menu;
use super::tree;
use crate::Contract;
use crate::program::PaymentSpace;
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::deterministic::Judge;
use crate::solve::lottery_menu::{Cut, DantzigWolfe};
use crate::solve::menu;
use crate::solve::task::{Found, Solver, Task};
use papu_model::Family;

/// The work of the first search, which has no cuts.
const FIRST_WORK: usize = 200_000_000;
/// The share of the time that is left for the menus of lotteries.
const RELAXATION_TIME: f64 = 0.4;
/// The relaxation is solved only this closely, since the tree goes on from there.
const RELAXATION_GAP: f64 = 2e-4;
/// The relaxation counts as this much work for each pair of scenarios and each action, and is left
/// out of a search that may not do so much.
const PAIR_WORK: usize = 50_000;

pub(in crate::solve) struct BestMenu {
    /// The most items in the menu.
    items: usize,
    work: usize,
    starts: Vec<Vec<Vec<f64>>>,
}

impl BestMenu {
    /// For menus of up to so many items, within so much work.
    pub fn new(items: usize, work: usize) -> Self {
        Self { items, work, starts: Vec::new() }
    }
}

impl Solver for BestMenu {
    fn suggest(&mut self, space: &PaymentSpace, contract: &Contract) {
        self.starts.push(menu::points(space, contract));
    }

    fn search(&mut self, task: &Task) -> Found {
        let (blocks, prices) = (&ScenarioBlocks::new(task), &OnceCell::new());
        let (pool, judge) = (self.starts.concat(), &mut Judge::new(task, blocks));
        let mut best = Menu::new(judge, vec![task.space.origin()]);
        let whole = self.starts.drain(..).filter(|items| items.len() <= self.items);
        let starts = whole.chain(pool.iter().map(|point| vec![point.clone()]));
        for start in
            starts.take_while(|_| !task.clock.expired()).map(|items| Menu::new(judge, items))
        {
            best = if start.loss < best.loss { start } else { best };
        }
        best = best.cheapened(judge);
        let improve = |task: &Task, cuts: &[Cut], work: usize, best: &mut Menu| {
            tree::search(Judge::new(task, blocks), self.items, cuts, prices, work, best)
        };
        let mut lower = improve(task, &[], self.work.min(FIRST_WORK), &mut best);
        let (mut proofs, pairs) =
            (Vec::new(), task.scenarios.len().pow(2) * task.instance.actions());
        if lower < (best.loss - task.gap).min(task.cutoff) && self.work > FIRST_WORK {
            let mut cuts = Vec::new();
            if pairs.saturating_mul(PAIR_WORK) < self.work {
                let relaxed;
                (relaxed, cuts) = relax(task, &best);
                lower = relaxed.proofs.iter().fold(lower, |most, pair| pair.1.lower.max(most));
                proofs = relaxed.proofs;
            }
            lower = improve(&Task { lower, ..*task }, &cuts, self.work, &mut best);
        }
        proofs.push((Family::sized(self.items, 1), task.average_proof(lower)));
        let found = Some((menu::contract(task.space, &best.items), best.loss));
        self.starts.push(best.items);
        Found { best: found, proofs }
    }
}

/// The best menu of lotteries for an agent who optimizes exactly, with its bound and its cuts.
fn relax(task: &Task, start: &Menu) -> (Found, Vec<Cut>) {
    let relaxed = Task {
        scenarios: &task.scenarios.without_margin(),
        margin: 0.0,
        clock: &task.clock.share(RELAXATION_TIME),
        progress: &task.progress.silent(),
        gap: task.gap.max(RELAXATION_GAP),
        lower: task.least_loss(),
        ..*task
    };
    let mut solver = DantzigWolfe::default();
    solver.cuts = Some(Vec::new());
    solver.suggest(task.space, &Contract::deterministic(task.space.payments(&start.items[0])));
    let found = relaxed.within(&task.space.relaxed(), |task| solver.search(task));
    (found, solver.cuts.unwrap_or_default())
}
