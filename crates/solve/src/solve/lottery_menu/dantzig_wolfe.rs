//! Dantzig–Wolfe decomposition, for the most expected profit.
//!
//! A master mixes the columns at hand so that no member envies another's item, and gains those rows
//! as they are violated. Its multipliers price new columns for each [`Block`]. They also give each
//! block a cut, and the sum of the cuts bounds every menu, however roughly the master was solved.
//!
//! Items that are alike make the master very degenerate, so an [`interior`] point method solves it.
//! Those multipliers also move little from round to round.
//!
//! Dantzig and Wolfe, "Decomposition principle for linear programs", Operations Research 8, 1960.
//! Gondzio, González-Brevis and Munari, "New developments in the primal-dual column generation
//! technique", European Journal of Operational Research 224, 2013.

use super::block::Block;
use super::column::losses;
use super::cut::Cut;
use super::pricing::{Workspace, has_vast_amounts};
use crate::evaluate::Prices;
use crate::program::PaymentSpace;
use crate::run::map_each;
use crate::solve::task::{Found, Solver, Task};
use crate::{Class, Contract};
use papu_lp::interior;
use papu_lp::vector::falling;
use papu_model::tolerance::{FINEST_GAP, INTERIOR_FEASIBILITY, INTERIOR_GAP};

/// The likeliest scenarios are the members, up to this many. The others count as earning their
/// `OPT`.
const MOST_MEMBERS: usize = 1_000;
/// The master's *accuracy* is this share of the distance between the bounds.
const ACCURACY_SHARE: f64 = 0.02;
/// The accuracy at first.
const ROUGHEST: f64 = 1e-3;
/// The accuracy in the end, as a share of the gap.
const FINEST_SHARE: f64 = 0.1;
/// A round multiplies the accuracy by no less than this.
const FASTEST_STEP: f64 = 0.1;
/// It multiplies it by no more than this, since a rough solution can itself keep the bounds apart.
const SLOWEST_STEP: f64 = 0.9;
/// The envy that the master's rows allow, as a multiple of the accuracy.
const LEEWAY: f64 = 2.0;
/// How closely those rows must hold, as a multiple of the accuracy.
const FEASIBILITY: f64 = 0.1;
/// The least envy that makes a new rival, as a multiple of the accuracy.
const LEAST_ENVY: f64 = 5.0;
/// The share of the gap to which the menu is found in the end.
const LAST_SHARE: f64 = 0.3;
/// A task asks for a small part of the gap in force, and the bound rises slowly at the end. So it
/// may stay this many times as far away.
const CLOSED_GAPS: f64 = 3.0;
/// The search ends after this many rounds in a row that move neither bound.
const MOST_STALLS: usize = 6;
/// The share of the time for the rounds. The rest is for the last master.
const ROUNDS_TIME: f64 = 0.85;
/// Blocks that one thread prices in one go.
const BATCH: usize = 8;

#[derive(Default)]
pub(in crate::solve) struct DantzigWolfe {
    /// The point of the best single contract.
    start: Vec<Vec<f64>>,
    /// The cuts of every round, on the scenarios, if they are wanted.
    pub cuts: Option<Vec<Cut>>,
}

struct Decomposition<'a> {
    task: &'a Task<'a>,
    members: &'a [usize],
    blocks: Vec<Block>,
    vast: bool,
    /// The loss of the scenarios that are not members.
    outside: f64,
}

impl Solver for DantzigWolfe {
    fn suggest(&mut self, space: &PaymentSpace, contract: &Contract) {
        if let Some(payments) = contract.payments() {
            self.start = vec![space.point(payments)];
        }
    }

    fn search(&mut self, task: &Task) -> Found {
        let mut likely = Vec::from_iter(task.scenarios.likely());
        likely.sort_by_cached_key(|one| falling(one.1));
        let rest = likely.split_off(likely.len().min(MOST_MEMBERS)).into_iter();
        let outside = rest.map(|(k, weight)| weight * task.scenarios.least_loss(k)).sum();
        let members = &Vec::from_iter(likely.into_iter().map(|pair| pair.0));
        let make = |batch: &[usize]| -> Vec<Block> {
            let mut prices = Prices::new(task.instance, task.instance.technology(), task.clock);
            batch
                .iter()
                .map(|&own| Block::new(task, members, own, &self.start, &mut prices))
                .collect()
        };
        let places = Vec::from_iter(0..members.len());
        let blocks = map_each(places.chunks(2 * BATCH).collect(), true, make)
            .into_iter()
            .flatten()
            .collect();
        let mut search =
            Decomposition { task, members, blocks, vast: has_vast_amounts(task, members), outside };
        let (lower, cuts) = search.run(&mut self.cuts);
        let mut proof = task.average_proof(lower);
        let place = |i: usize| proof.scenarios.partition_point(|&k| k < members[i]);
        let share = 1.0 / (search.times(&cuts) * members.len() as f64);
        proof.envy = cuts.iter().flat_map(|cut| cut.envy(share, place)).collect();
        let best = match self.cuts {
            _ if is_beaten(task, lower) => None,
            Some(_) => search.menu(),
            None => search.finish(),
        };
        Found { best, proofs: vec![(Class::RandomizedMenu.into(), proof)] }
    }
}

/// Whether a bound shows that no menu is much better than the cutoff.
fn is_beaten(task: &Task, lower: f64) -> bool {
    lower >= task.cutoff - CLOSED_GAPS * task.gap
}

impl Decomposition<'_> {
    /// Leaves a solution in the blocks, and returns the bound with its cuts.
    fn run(&mut self, pool: &mut Option<Vec<Cut>>) -> (f64, Vec<Cut>) {
        let mut best_cuts = Vec::new();
        let task = &Task { clock: &self.task.clock.share(ROUNDS_TIME), ..*self.task };
        let (mut lower, mut last, mut stalls) = (task.least_loss(), f64::INFINITY, 0);
        let (mut accuracy, finest) = (ROUGHEST, (FINEST_SHARE * task.gap).max(INTERIOR_GAP));
        while let Some((loss, utilities)) =
            self.solve_master(task, (accuracy, FEASIBILITY * accuracy), LEEWAY * accuracy)
        {
            let has_new_rivals = self.update_rivals(&utilities, accuracy);
            let Some((added, cuts)) = self.price(task) else { break };
            pool.iter_mut()
                .for_each(|pool| pool.extend(cuts.iter().map(|cut| self.on_scenarios(cut))));
            let (bound, change) = (self.bound(&cuts), (loss - last).abs());
            let moved = bound > lower + FINEST_GAP || change > FINEST_GAP || has_new_rivals;
            if bound > lower {
                best_cuts = cuts;
            }
            (lower, last, stalls) = (lower.max(bound), loss, if moved { 0 } else { stalls + 1 });
            task.progress.tell(lower, f64::INFINITY);
            let distance = (loss - lower.max(task.lower)).abs();
            let is_closed = distance <= CLOSED_GAPS * task.gap && LEEWAY * accuracy <= task.gap;
            let is_settled = added == 0 && !has_new_rivals;
            if is_closed
                || (is_settled && accuracy <= finest)
                || stalls > MOST_STALLS
                || is_beaten(task, lower)
            {
                break;
            }
            let wanted = if is_settled { 0.0 } else { ACCURACY_SHARE * distance.max(change) };
            accuracy = wanted.clamp(FASTEST_STEP * accuracy, SLOWEST_STEP * accuracy).max(finest);
        }
        (lower, best_cuts)
    }

    /// Writes a solution to the blocks. Returns its dual value as a loss, and each member's
    /// utility.
    ///
    /// Where members share an item, their multipliers on each other can grow without end and still
    /// be best for the columns at hand, and would give a poor bound. A little `leeway` for envy
    /// puts a price on them.
    fn solve_master(
        &mut self,
        task: &Task,
        accuracy: (f64, f64),
        leeway: f64,
    ) -> Option<(f64, Vec<f64>)> {
        let parts = Vec::from_iter(self.blocks.iter().map(|block| block.part(task, leeway)));
        let point = interior::minimize(&parts, parts.len(), accuracy, || task.clock.expired());
        (!task.clock.expired()).then_some(())?;
        let thresholds = point.parts.iter().map(|part| part.multipliers[0]);
        let loss = self.outside - thresholds.sum::<f64>() / parts.len() as f64;
        self.blocks.iter_mut().zip(point.parts).for_each(|(block, share)| block.read(share));
        Some((loss, point.links))
    }

    /// For each member, the sum of its multipliers as a rival.
    fn own_weights(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.members.len()];
        let rivals = self.blocks.iter().flat_map(|block| &block.rivals);
        rivals.for_each(|rival| sums[rival.member] += rival.multiplier);
        sums
    }

    /// After an interior point, adds rivals and drops what is idle. Returns whether it added any.
    fn update_rivals(&mut self, utilities: &[f64], accuracy: f64) -> bool {
        let (own_weights, mut added) = (self.own_weights(), false);
        for block in &mut self.blocks {
            let mut envy = block.envy(utilities);
            envy.iter_mut().for_each(|envy| *envy -= LEEWAY * accuracy);
            block.drop_idle(&envy, own_weights[block.own]);
            added |= block.add_rivals(envy, LEAST_ENVY * accuracy);
        }
        added
    }

    /// Prices every block. Returns how many columns that added, and the cuts.
    fn price(&mut self, task: &Task) -> Option<(usize, Vec<Cut>)> {
        let (own_weights, Self { members, blocks, vast, .. }) = (self.own_weights(), self);
        let price = |batch: &mut [Block]| -> Option<Vec<(usize, Cut)>> {
            let mut workspace = Workspace::new();
            (!task.clock.expired()).then_some(())?;
            let one = |block: &mut Block| {
                block.price(task, members, (own_weights[block.own], *vast), &mut workspace)
            };
            batch.iter_mut().map(one).collect()
        };
        let batches =
            map_each(blocks.chunks_mut(BATCH).collect(), members.len() > 2 * BATCH, price);
        let all = batches.into_iter().collect::<Option<Vec<_>>>()?.concat();
        Some((all.iter().map(|pair| pair.0).sum(), all.into_iter().map(|pair| pair.1).collect()))
    }

    /// The least loss that the sum of one cut for each block allows. The utilities cancel in it. A
    /// cut may have more than its member's weight on the profit, so each is brought to the greatest
    /// such multiple with the help of `OPT`.
    fn bound(&self, cuts: &[Cut]) -> f64 {
        let pairs = || cuts.iter().zip(&self.blocks);
        let times = self.times(cuts);
        let most = |(cut, block): (&Cut, &Block)| {
            let optimum = self.task.scenarios.optima[self.members[block.own]].high;
            cut.most + (times * block.weight - cut.profit_weight) * optimum
        };
        self.outside - pairs().map(most).sum::<f64>() / (times * self.members.len() as f64)
    }

    /// The greatest multiple of its member's weight that a cut has on the profit.
    fn times(&self, cuts: &[Cut]) -> f64 {
        let pairs = cuts.iter().zip(&self.blocks);
        pairs.fold(1.0, |most, (cut, block)| (cut.profit_weight / block.weight).max(most))
    }

    fn on_scenarios(&self, cut: &Cut) -> Cut {
        let others = cut.others.iter().map(|&(i, weight)| (self.members[i], weight)).collect();
        Cut { own: self.members[cut.own], others, ..*cut }
    }

    /// The menu in the blocks and its loss, which is infinite if there was no time to find it.
    fn menu(&self) -> Option<(Contract, f64)> {
        let task = self.task;
        let contract =
            Contract::new(self.blocks.iter().filter_map(|block| block.lottery(task)).collect());
        (!contract.menu.is_empty()).then_some(())?;
        let losses = losses(task, &contract, &Vec::from_iter(0..task.scenarios.len()));
        let is_known = losses.iter().all(|loss| loss.is_finite());
        Some((contract, if is_known { task.scenarios.join(losses) } else { f64::INFINITY }))
    }

    /// The best menu of the columns at hand. An interior point has a trace of every column, so it
    /// is solved again without those of the actions that are not taken.
    fn finish(&mut self) -> Option<(Contract, f64)> {
        let mut best = self.without_envy();
        let own_weights = self.own_weights();
        let drop = |any: bool, block: &mut Block| block.drop_traces(own_weights[block.own]) || any;
        if self.blocks.iter_mut().fold(false, drop) && !self.task.clock.expired() {
            let is_as_good = |new: &(Contract, f64)| {
                best.as_ref().is_none_or(|old| new.1 <= old.1 + self.task.gap)
            };
            best = self.without_envy().filter(is_as_good).or(best);
        }
        best
    }

    /// Solves closely, and adds rivals until no envy is left that does harm.
    fn without_envy(&mut self) -> Option<(Contract, f64)> {
        let accuracy = ((LAST_SHARE * self.task.gap).max(INTERIOR_GAP), INTERIOR_FEASIBILITY);
        let mut found = None;
        while let Some((loss, utilities)) =
            self.solve_master(self.task, accuracy, INTERIOR_FEASIBILITY)
        {
            let add = |block: &mut Block| {
                block.add_rivals(block.envy(&utilities), 3.0 * INTERIOR_FEASIBILITY)
            };
            found = self.menu();
            let is_harmless =
                found.as_ref().is_some_and(|found| found.1 <= loss + 2.0 * self.task.gap);
            if is_harmless || !self.blocks.iter_mut().map(add).fold(false, |any, one| any | one) {
                break;
            }
        }
        found.or_else(|| self.menu())
    }
}
