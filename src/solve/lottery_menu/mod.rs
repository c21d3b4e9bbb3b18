//! Menus of lotteries: Benders decomposition of the paper's linear program.
//!
//! Fix the loss and each scenario's utility. Then each scenario's item is a small [`subproblem`] of
//! its own: give the agent that utility and the principal enough, and tempt no other scenario. One
//! that falls short gives a feasibility cut for the [`master`], which chooses the loss and the
//! utilities.
//!
//! The scenarios that have items are the *members*. They join in groups, and a scenario that is
//! content with another's item never needs its own. An average counts every scenario, so there all
//! join, the likeliest first.
//!
//! Benders, "Partitioning procedures for solving mixed-variables programming problems", Numerische
//! Mathematik 4, 1962.

mod master;
mod pricing;
mod subproblem;

pub(super) use self::master::Cut;
use self::master::{Master, Point};
use self::pricing::Workspace;
use self::subproblem::{Subproblem, Targets};
use super::blocks::ScenarioBlocks;
use super::task::{Found, Proof, Solver, Task};
use crate::evaluate::Prices;
use crate::program::Offers;
use crate::run::map_each;
use crate::tolerance::{FINEST_GAP, SEARCH_TIE, VAST};
use crate::{Class, Contract};

/// Up to this many scenarios join at the start, and at least this many at each later time.
const GROUP: usize = 32;
/// The master is dense, so its memory limits how many scenarios can have items.
const MOST_MEMBERS: usize = 2_500;
/// For an average it is larger and slower, so fewer can. Up to the second number join at the start.
const MOST_AVERAGED: usize = 1_000;
const FIRST_AVERAGED: usize = 250;
/// With more subproblems times actions than this, they are solved in parallel, in so many batches.
const WORTH_THREADS: usize = 150;
const BATCHES: usize = 32;
/// Scenarios that one thread checks against the menu in one go.
const CHECK_BATCH: usize = 128;
/// The search ends after this many rounds whose cuts are too shallow to matter.
const MOST_STALLS: usize = 4;
/// The bound has stopped rising once a cut counts on this many times more than the deepest cuts
/// off.
const UNREALIZED_RATIO: f64 = 20.0;

#[derive(Default)]
pub(super) struct Benders {
    members: Vec<usize>,
    /// One for each member.
    subproblems: Vec<Subproblem>,
    master: Master,
}

impl Solver for Benders {
    fn search(&mut self, task: &Task) -> Found {
        let (mut best, mut proof) = (None::<(Contract, f64)>, task.trivial_proof());
        let mut joining: Vec<usize> = match self.members.len() {
            _ if task.clock.expired() => return Found::default(),
            _ if task.instance.averages() => self.likeliest(task),
            0 => (0..task.scenarios.len()).step_by(task.scenarios.len().div_ceil(GROUP)).collect(),
            _ => Vec::new(),
        };
        loop {
            self.add_members(task, joining);
            let level = self.converge(task, &mut proof);
            let contract =
                Contract::new(self.subproblems.iter().filter_map(|s| s.lottery(task)).collect());
            if contract.menu.is_empty() {
                break;
            }
            if task.instance.averages() {
                let losses = losses(task, &contract, &Vec::from_iter(0..task.scenarios.len()));
                let loss = task.scenarios.join(losses.into_iter().map(|loss| loss.min(f64::MAX)));
                let loss = if task.clock.expired() { f64::INFINITY } else { loss };
                task.progress.tell(proof.lower, loss);
                best = best.filter(|best| best.1 <= loss).or(Some((contract, loss)));
                joining = self.likeliest(task);
                if joining.is_empty() || level.is_none() || loss - proof.lower < task.gap {
                    break;
                }
                continue;
            }
            let Some(level) = level else {
                best = best.or(Some((contract, f64::INFINITY)));
                break;
            };
            let violated = self.violated(task, &contract, level);
            let loss = violated.first().map_or(level, |worst| worst.1);
            task.progress.tell(proof.lower, loss);
            if best.as_ref().is_none_or(|best| loss < best.1) {
                best = Some((contract, loss));
            }
            let room = GROUP.max(self.members.len() / 2).min(MOST_MEMBERS - self.members.len());
            joining = violated.into_iter().take(room).map(|(k, _)| k).collect();
            if joining.is_empty() || task.clock.expired() {
                break;
            }
        }
        Found { best, proofs: vec![(Class::RandomizedMenu.into(), proof)] }
    }
}

impl Benders {
    /// The scenarios that have items, and the cuts on them that hold for every menu.
    pub fn cuts(&self) -> (&[usize], impl Iterator<Item = &Cut>) {
        (&self.members, self.master.valid_cuts())
    }

    /// The scenarios to join next for an average.
    fn likeliest(&self, task: &Task) -> Vec<usize> {
        let mut all = Vec::from_iter(task.scenarios.likely());
        all.sort_by(|one, other| other.1.total_cmp(&one.1));
        let count = match self.members.len() {
            0 if all.len() > FIRST_AVERAGED => 2 * GROUP,
            0 => all.len(),
            count => (2 * count).min(MOST_AVERAGED),
        };
        all.into_iter().take(count).skip(self.members.len()).map(|pair| pair.0).collect()
    }

    fn add_members(&mut self, task: &Task, joining: Vec<usize>) {
        let make = |batch: &[usize]| -> Vec<Subproblem> {
            let technology = task.scenarios.agent(batch[0]).technology;
            let mut prices = Prices::new(task.instance, technology, task.clock);
            batch
                .iter()
                .map(|&k| {
                    Subproblem::new(task, k, prices.under(task.scenarios.agent(k).technology))
                })
                .collect()
        };
        let large = joining.len() * task.instance.actions() > WORTH_THREADS;
        self.subproblems.extend(
            map_each(joining.chunks(GROUP / 2).collect(), large, make).into_iter().flatten(),
        );
        joining.iter().for_each(|&k| self.master.add_member(task, k));
        self.members.extend(joining);
    }

    /// Adds cuts until every subproblem meets its targets. Returns the loss of those targets.
    fn converge(&mut self, task: &Task, proof: &mut Proof) -> Option<f64> {
        let (blocks, vast) = (ScenarioBlocks::of(task, &self.members), self.has_vast_amounts(task));
        let (mut stalls, mut heuristic) = (0, false);
        self.master.drop_invalid_cuts();
        loop {
            let Point { level, utilities, profits } = &self.master.solve(task, proof)?;
            task.progress.tell(proof.lower, f64::INFINITY);
            (proof.lower < task.cutoff).then_some(())?;
            let targets =
                Targets { members: &self.members, utilities, profits, blocks: &blocks, vast };
            let mut cuts = separate(task, &targets, &mut self.subproblems)?;
            let deepest =
                cuts.iter().fold(0.0, |most, cut| cut.excess(utilities, profits).max(most));
            // A valid cut may count on vectors too large to use. Once the bound can rise no
            // further, the cuts ask only for what the vectors at hand can do, which still yields a
            // menu.
            heuristic |=
                cuts.iter().any(|cut| cut.unrealized > FINEST_GAP + UNREALIZED_RATIO * deepest);
            for cut in cuts.iter_mut().filter(|cut| heuristic && cut.unrealized > 0.0) {
                (cut.most, cut.valid) = (cut.most - cut.unrealized, false);
            }
            stalls +=
                usize::from(cuts.iter().all(|cut| cut.excess(utilities, profits) < FINEST_GAP));
            if cuts.is_empty() || stalls > MOST_STALLS {
                return Some(*level);
            }
            cuts.into_iter().for_each(|cut| self.master.add_cut(cut));
        }
    }

    /// Whether pricing must allow for a vast payment with a tiny chance.
    fn has_vast_amounts(&self, task: &Task) -> bool {
        let costly = self.members.iter().flat_map(|&k| task.scenarios.costs(k)).any(|&c| c > VAST);
        // With caps on only some outcomes, such a payment on another stands in for a flat bonus.
        // With types, it is a bonus that one of them is likelier to win.
        let unbounded = costly || task.instance.has_types() || !task.space.allows_flat_bonus();
        let is_vast =
            |room: f64| if room.is_finite() { room > VAST * task.instance.unit } else { unbounded };
        task.space.is_convex() && task.space.headrooms().any(is_vast)
    }

    /// The scenarios without an item that have more loss than `level`, the worst first.
    fn violated(&self, task: &Task, contract: &Contract, level: f64) -> Vec<(usize, f64)> {
        let mut outside = vec![true; task.scenarios.len()];
        self.members.iter().for_each(|&k| outside[k] = false);
        let outsiders: Vec<usize> = (0..outside.len()).filter(|&k| outside[k]).collect();
        let losses = outsiders.iter().copied().zip(losses(task, contract, &outsiders));
        let mut violated = Vec::from_iter(losses.filter(|pair| pair.1 > level + SEARCH_TIE));
        violated.sort_by(|one, other| other.1.total_cmp(&one.1));
        violated
    }
}

/// A contract's loss in each of these scenarios. It is infinite once time has run out, or if the
/// contract is too large to judge.
fn losses(task: &Task, contract: &Contract, scenarios: &[usize]) -> Vec<f64> {
    if contract.check_size(task.instance.problem).is_err() {
        return vec![f64::INFINITY; scenarios.len()];
    }
    let offers = Offers::new(task.instance, contract);
    let loss = |&k: &usize| match task.clock.expired() {
        true => f64::INFINITY,
        false => task.loss(k).of(offers.to(task.scenarios.agent(k)).profit(SEARCH_TIE)),
    };
    let batch = |batch: &[usize]| Vec::from_iter(batch.iter().map(loss));
    map_each(scenarios.chunks(CHECK_BATCH).collect(), true, batch).concat()
}

/// The cuts of the subproblems that fall short, unless one could not be solved.
fn separate(task: &Task, targets: &Targets, subproblems: &mut [Subproblem]) -> Option<Vec<Cut>> {
    let large = subproblems.len() * task.instance.actions() > WORTH_THREADS;
    let length = subproblems.len().div_ceil(BATCHES);
    let solve = |(index, batch): (usize, &mut [Subproblem])| -> Option<Vec<Option<Cut>>> {
        let mut workspace = Workspace::new();
        let members = (index * length..).zip(batch);
        members.map(|(own, one)| one.solve(task, targets, own, &mut workspace)).collect()
    };
    let batches = map_each(subproblems.chunks_mut(length).enumerate().collect(), large, solve);
    Some(batches.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().flatten().collect())
}
