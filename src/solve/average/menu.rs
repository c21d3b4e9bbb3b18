//! A menu without lotteries: branch and cut.
//!
//! The best menu of lotteries bounds it, and is often little better. Its draws are the pool from
//! which a local search picks the first [`items`](super::items), and its Benders cuts bound every
//! node of the [`tree`](super::tree).

use super::items::Judge;
use super::tree;
use crate::model::Family;
use crate::program::PaymentSpace;
use crate::solve::lottery_menu::{Benders, Cut};
use crate::solve::task::{Found, Solver, Task};
use crate::{Class, Contract, Lottery};

/// The share of the time for the menus of lotteries, and then for the local search.
const RELAXATION_TIME: f64 = 0.4;
const LOCAL_TIME: f64 = 0.5;
/// The relaxation is solved only this closely, since the tree goes on from there.
const RELAXATION_GAP: f64 = 2e-4;
/// The relaxation counts as this much work for each pair of scenarios and each action, and is left
/// out of a search that may not do so much.
const PAIR_WORK: usize = 2_000;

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
        let (mut found, mut benders) = (Found::default(), Benders::default());
        let pairs = task.scenarios.len().pow(2) * task.instance.actions();
        if pairs.saturating_mul(PAIR_WORK) < self.work {
            found = relax(task, &mut benders);
        }
        let lower = found.proofs.iter().fold(task.lower, |most, pair| pair.1.lower.max(most));
        let task = &Task { lower, ..*task };
        let allowed =
            |payments: &[f64]| task.space.point(&task.space.nearest_allowed(payments.to_vec()));
        let draws = found.best.iter().flat_map(|best| best.0.draws());
        let mut pool = Vec::from_iter(draws.map(|draw| allowed(&draw.payments)));
        pool.extend(self.starts.iter().flatten().cloned());

        let local = &Task { clock: &task.clock.share(LOCAL_TIME), ..*task };
        let mut judge = Judge::new(local);
        let whole = self.starts.drain(..).filter(|items| items.len() <= self.items);
        let starts = whole.chain(pool.iter().map(|point| vec![point.clone()]));
        let mut best = judge.menu(vec![task.space.origin()]);
        for start in starts.take_while(|_| !task.clock.expired()).map(|items| judge.menu(items)) {
            best = if start.loss < best.loss { start } else { best };
        }
        best = judge.grown(best, &pool, self.items);

        let (members, cuts) = benders.cuts();
        let cuts = Vec::from_iter(cuts.map(|cut| renumbered(cut, members)));
        if let Some(lower) = tree::search(task, self.items, &cuts, self.work, &mut best) {
            found.proofs.push((Family::sized(self.items, 1), task.average_proof(lower)));
        }
        let menu = best.items.iter().map(|point| Lottery::certain(task.space.payments(point)));
        found.best = Some((Contract::new(menu.collect()), best.loss));
        self.starts.push(best.items);
        found
    }
}

/// The best menu of lotteries for an agent who optimizes exactly, and its bound.
fn relax(task: &Task, benders: &mut Benders) -> Found {
    let relaxed = Task {
        scenarios: &task.scenarios.without_margin(),
        margin: 0.0,
        clock: &task.clock.share(RELAXATION_TIME),
        progress: &task.progress.silent(),
        gap: task.gap.max(RELAXATION_GAP),
        lower: task.least_loss(),
        ..*task
    };
    let mut found = relaxed.within(&task.space.relaxed(), |task| benders.search(task));
    found.proofs.retain(|pair| pair.0 == Class::RandomizedMenu.into());
    found
}

/// A cut on members as one on their scenarios.
fn renumbered(cut: &Cut, members: &[usize]) -> Cut {
    let others = cut.others.iter().map(|&(i, weight)| (members[i], weight)).collect();
    Cut { own: members[cut.own], others, ..*cut }
}
