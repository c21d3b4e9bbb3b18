//! A menu without lotteries: branch and cut.
//!
//! A local search picks the first [`items`](super::items), and the [`tree`](super::tree) does the
//! rest. If that is not soon done, the best menu of lotteries comes in, which is often little
//! better. It gives a bound, its draws are more items to pick from, and its cuts bound every node.

use super::items::{Judge, Menu};
use super::tree;
use crate::program::PaymentSpace;
use crate::solve::lottery_menu::{Cut, DantzigWolfe};
use crate::solve::task::{Found, Solver, Task};
use crate::{Contract, Lottery};
use papu_model::Family;

/// The work of the first search, which has no cuts.
const FIRST_WORK: usize = 200_000_000;
/// The share of the time for the menus of lotteries, and for a local search.
const RELAXATION_TIME: f64 = 0.4;
const LOCAL_TIME: f64 = 0.5;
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
        self.starts.push(contract.draws().map(|draw| space.point(&draw.payments)).collect());
    }

    fn search(&mut self, task: &Task) -> Found {
        let (mut pool, mut judge) = (self.starts.concat(), Judge::new(task));
        let mut best = judge.menu(vec![task.space.origin()]);
        let whole = self.starts.drain(..).filter(|items| items.len() <= self.items);
        let starts = whole.chain(pool.iter().map(|point| vec![point.clone()]));
        for start in starts.take_while(|_| !task.clock.expired()).map(|items| judge.menu(items)) {
            best = if start.loss < best.loss { start } else { best };
        }
        let mut lower = self.improve(task, &pool, &[], self.work.min(FIRST_WORK), &mut best);
        let (mut proofs, pairs) =
            (Vec::new(), task.scenarios.len().pow(2) * task.instance.actions());
        if lower < (best.loss - task.gap).min(task.cutoff) && self.work > FIRST_WORK {
            let mut cuts = Vec::new();
            if pairs.saturating_mul(PAIR_WORK) < self.work {
                let relaxed;
                (relaxed, cuts) = relax(task, &best);
                let draws = relaxed.best.iter().flat_map(|best| best.0.draws());
                let allowed = draws.map(|draw| task.space.nearest_allowed(draw.payments.clone()));
                pool.extend(allowed.map(|payments| task.space.point(&payments)));
                lower = relaxed.proofs.iter().fold(lower, |most, pair| pair.1.lower.max(most));
                proofs = relaxed.proofs;
            }
            lower = self.improve(&Task { lower, ..*task }, &pool, &cuts, self.work, &mut best);
        }
        proofs.push((Family::sized(self.items, 1), task.average_proof(lower)));
        let menu = best.items.iter().map(|point| Lottery::certain(task.space.payments(point)));
        let found = Some((Contract::new(menu.collect()), best.loss));
        self.starts.push(best.items);
        Found { best: found, proofs }
    }
}

impl BestMenu {
    /// Improves a menu by the local search and then by the tree. Returns a lower bound.
    fn improve(
        &self,
        task: &Task,
        pool: &[Vec<f64>],
        cuts: &[Cut],
        work: usize,
        best: &mut Menu,
    ) -> f64 {
        let local = &Task { clock: &task.clock.share(LOCAL_TIME), ..*task };
        *best = Judge::new(local).grown(best.clone(), pool, self.items);
        tree::search(task, self.items, cuts, work, best)
            .map_or(task.lower, |lower| lower.max(task.lower))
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
