//! Lotteries, and menus of them, with limits on the items and the draws: the paper's `X_{K,W}`.
//!
//! Once the agents' [`behaviour`] is fixed, the best such contract is a linear [`program`]. The
//! search starts from the contracts at hand, after [`thinning`] those that are too large. It then
//! frees a little of the best one's behaviour at a time, and searches that part by a [`tree`]. This
//! is large neighbourhood search: Shaw, "Using constraint programming and local search methods to
//! solve vehicle routing problems", CP 1998. Last, the same tree with nothing fixed proves a bound,
//! or the [`partition`] of the scenarios does where only the items are limited.
//!
//! On a continuous set, a single lottery is also improved by a [`descent`] on its true worst case.

mod behaviour;
mod descent;
mod mix;
mod partition;
mod program;
mod pruning;
mod rounding;
mod thinning;
mod tree;

use self::behaviour::{Behaviour, Slot};
pub(super) use self::descent::descend;
use self::mix::Mix;
use self::program::Program;
pub(super) use self::pruning::Pruning;
use self::thinning::Keep;
use self::tree::State;
use super::task::{Found, Proof, Solver, Task};
use crate::Contract;
use crate::program::PaymentSpace;
use papu_lp::vector::{falling, rising};
use papu_model::Family;

/// The most variables in a program. A family that needs more is searched in part, with no bound.
const MOST_COLUMNS: usize = 400;
/// Where the draws are not limited, the local search uses this many.
const USUAL_DRAWS: usize = 3;
/// The local search improves this many of the best starts.
const STARTS: usize = 3;
/// One neighbourhood may take as much work as this many solves.
const NEIGHBOURHOOD_SOLVES: usize = 200;
/// Of the scenarios with the most loss, this many are freed at once.
const FREED_SCENARIOS: usize = 4;
/// The local search may take this share of the work that is left, and of the time.
const LOCAL_SHARE: f64 = 0.5;
/// A search that more scenarios will follow may take this share of the work that is left.
const GROWING_SHARE: f64 = 0.25;
/// Where payments come in whole steps, the search without them may take this share of the work and
/// of the time.
const UNROUNDED_SHARE: f64 = 0.5;
/// With less work left than this, no further search is worth starting.
const LEAST_WORK: usize = 500_000;
/// Each stage's level, as a share of the way from the lower bound to the incumbent. A low one is
/// quick to prove, so that a search which gives up still raises the bound.
const STAGES: [f64; 3] = [0.2, 0.5, 1.0];

pub(super) struct FewDraws {
    family: Family,
    work_left: usize,
    starts: Vec<Mix>,
}

impl Solver for FewDraws {
    fn suggest(&mut self, space: &PaymentSpace, contract: &Contract) {
        self.starts.push(Mix::of(space, contract));
    }

    fn search(&mut self, task: &Task) -> Found {
        let allowed = share(self.work_left, if task.growing { GROWING_SHARE } else { 1.0 });
        let mut state = State::new(task.cutoff, allowed);
        self.starts.push(Mix(vec![vec![(1.0, task.space.origin())]]));
        let proof = match task.space.is_convex() {
            true => self.search_convex(task, &mut state),
            false => self.search_in_steps(task, &mut state),
        };
        self.work_left -= allowed - state.work_left;
        self.starts.extend(state.best.clone());
        let best = state.best.map(|mix| (mix.contract(task.space), state.loss));
        Found { best, proofs: Vec::from_iter(proof.map(|proof| (self.family, proof))) }
    }

    fn is_spent(&self) -> bool {
        self.work_left < LEAST_WORK
    }
}

fn share(work: usize, share: f64) -> usize {
    (work as f64 * share) as usize
}

impl FewDraws {
    /// A search of a family with lotteries, which may do so much work in all.
    pub fn new(family: Family, work: usize) -> Self {
        Self { family, work_left: work, starts: Vec::new() }
    }

    /// The items and the draws of the programs. No scenario needs more than one item.
    fn size(&self, task: &Task) -> (usize, usize) {
        let Family { items, draws, .. } = self.family;
        let most = (MOST_COLUMNS / (task.space.dimension() + 1)).max(2);
        let draws = if draws == Family::ANY { USUAL_DRAWS } else { draws }.min(most);
        (items.min(task.scenarios.len()).min(most / draws), draws)
    }

    fn search_convex(&mut self, task: &Task, state: &mut State) -> Option<Proof> {
        let local = Task { clock: &task.clock.share(LOCAL_SHARE), ..*task };
        let reserve = state.work_left - share(state.work_left, LOCAL_SHARE);
        let starts = self.best_starts(task, state);
        let mut improved = Vec::new();
        for (done, (start, loss)) in starts.iter().enumerate() {
            let work = state.work_left.saturating_sub(reserve) / (starts.len() - done);
            let mut own = State { best: Some(start.clone()), ..State::new(*loss, work) };
            if !state.is_over(task) {
                improve(&local, &mut own);
            }
            state.work_left -= work - own.work_left;
            own.best.iter().for_each(|mix| state.offer(mix, own.loss));
            improved.extend(own.best);
        }
        self.starts = improved;
        self.prove(task, state)
    }

    /// Offers each start, thinned if it must be. Returns the best few at the programs' size.
    fn best_starts(&self, task: &Task, state: &mut State) -> Vec<(Mix, f64)> {
        let ((items, draws), mut all) = (self.size(task), Vec::<(Mix, f64)>::new());
        for (start, keep) in self.starts.iter().flat_map(|mix| Keep::ALL.map(|keep| (mix, keep))) {
            if task.clock.expired() && state.loss.is_finite() {
                break;
            }
            let allowed = keep.mix(task, start, self.family.items, self.family.draws);
            let small = keep.mix(task, &allowed, items, draws).padded(items, draws);
            if all.iter().all(|old| old.0 != small) {
                state.offer(&allowed, allowed.responses(task).loss);
                let loss = small.responses(task).loss;
                let mut own = State { best: Some(small), ..State::new(loss, state.work_left) };
                search_near(task, &mut own, |_| {});
                state.work_left = own.work_left;
                all.extend(own.best.map(|mix| (mix, own.loss)));
            }
        }
        all.sort_by_cached_key(|one| rising(one.1));
        all.dedup_by(|next, one| next.1 - one.1 < task.gap);
        all.truncate(STARTS);
        all
    }

    /// Searches the whole family, if the programs can hold it.
    fn prove(&self, task: &Task, state: &mut State) -> Option<Proof> {
        let ((items, draws), count) = (self.size(task), task.scenarios.len());
        let mut lower = task.least_loss();
        if self.family.draws == Family::ANY {
            lower = partition::search(task, self.family.items.min(count), state);
        } else if (items, draws) == (self.family.items.min(count), self.family.draws) {
            let mut behaviour = Behaviour::open(task, &vec![draws; items]);
            if items == count {
                behaviour.picks = (0..count).map(Some).collect();
            }
            for stage in STAGES {
                let from = lower.max(task.lower);
                if !state.is_over(task) && from < state.loss - task.gap {
                    let level = from + stage * (state.loss - from);
                    lower = tree::search(task, behaviour.clone(), level, state).max(lower);
                }
            }
        }
        // The rows of the scenarios that are left open count too, so all are in the witness.
        (lower > task.lower).then(|| match task.instance.averages() {
            true => task.average_proof(lower),
            false => Proof::new(lower, (0..count).collect(), None),
        })
    }

    /// Rounds the starts, and the best mix that is found without the steps.
    fn search_in_steps(&mut self, task: &Task, state: &mut State) -> Option<Proof> {
        let work = share(state.work_left, UNROUNDED_SHARE);
        let (mut unrounded, given) = (State::new(f64::INFINITY, work), self.starts.clone());
        let relaxed = Task { clock: &task.clock.share(UNROUNDED_SHARE), ..*task };
        relaxed.within(&task.space.relaxed(), |task| self.search_convex(task, &mut unrounded));
        state.work_left -= work - unrounded.work_left;
        let (items, draws) = self.size(task);
        for mix in unrounded.best.iter().chain(&self.starts).chain(&given) {
            if !(task.clock.expired() && state.loss.is_finite()) {
                rounding::offer_near(task, &Keep::Likeliest.mix(task, mix, items, draws), state);
            }
        }
        rounding::improve(task, state);
        None
    }
}

/// Searches the neighbourhoods of the best mix in turn, until none holds a better one. Each frees
/// one draw, or the scenarios with the most loss.
fn improve(task: &Task, state: &mut State) {
    let slots = state.best.iter().flat_map(Mix::shape).sum::<usize>();
    let (mut turn, mut failures) = (0, 0);
    while failures <= slots && !state.is_over(task) {
        let (before, slot) = (state.loss, turn % (slots + 1));
        let Some(mix) = &state.best else { return };
        let picks = mix.responses(task).picks.into_iter().enumerate();
        let mut worst = Vec::from_iter(picks.map(|(k, pick)| (k, task.excess(k, pick.1, 0.0))));
        worst.sort_by_cached_key(|one| falling(one.1));
        search_near(task, state, |fixed| {
            if slot < slots {
                fixed.slots[slot] = Slot::open(task);
            }
            if slot == slots || fixed.items.len() > 1 {
                worst.iter().take(FREED_SCENARIOS).for_each(|&(k, _)| fixed.release(k));
            }
        });
        (turn, failures) =
            (turn + 1, if state.loss < before - task.gap { 0 } else { failures + 1 });
    }
}

/// Searches the behaviours that agree with the best mix's, but for what `free` opens.
fn search_near(task: &Task, state: &mut State, free: impl FnOnce(&mut Behaviour)) {
    let Some(mix) = state.best.as_ref().filter(|_| !state.is_over(task)) else { return };
    let mut fixed = Behaviour::of(task, &mix.shape(), &mix.responses(task));
    free(&mut fixed);
    let slots = fixed.slots.len();
    let one_solve = Program::work(task, slots, Program::columns(task, slots));
    let work = (NEIGHBOURHOOD_SOLVES * one_solve).min(state.work_left);
    let reserve = std::mem::replace(&mut state.work_left, work) - work;
    tree::search(task, fixed, f64::INFINITY, state);
    state.work_left += reserve;
}
