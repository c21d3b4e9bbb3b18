//! Benders decomposition, for the least greatest loss.
//!
//! Fix the loss and each scenario's utility. Then each scenario's item is a small [`Subproblem`] of
//! its own: give the agent that utility and the principal enough, and tempt no other scenario. One
//! that falls short gives a feasibility cut for the [`Master`], which chooses the loss and the
//! utilities.
//!
//! Members join in groups, and a scenario that is content with another's item never needs its own.
//! When they are many, [`ValueIteration`] stands in for the master. The simplex method takes over
//! again if that leaves the gap open.
//!
//! Benders, "Partitioning procedures for solving mixed-variables programming problems", Numerische
//! Mathematik 4, 1962.

use super::column::losses;
use super::cut::Cut;
use super::envy::MemberCosts;
use super::master::{Master, Point};
use super::pricing::{Workspace, has_vast_amounts};
use super::subproblem::{Partner, Subproblem, Targets};
use super::value_iteration::ValueIteration;
use crate::evaluate::Prices;
use crate::run::map_each;
use crate::solve::plan::MANY_ITEMS;
use crate::solve::task::{Found, Proof, Solver, Task};
use crate::{Class, Contract};
use papu_lp::vector::falling;
use papu_model::tolerance::{FINEST_GAP, SEARCH_TIE, ZERO};

/// Up to this many scenarios join at the start, and at least this many at each later time.
const GROUP: usize = 32;
/// The master is dense, so its memory limits how many scenarios can have items.
const MOST_MEMBERS: usize = 2_500;
/// The most rounds of value iteration.
const MOST_ROUNDS: usize = 80;
/// Its level must end within this many gaps of the bound, or the simplex method takes over.
const CLOSED_GAPS: f64 = 3.8;
/// While over a quarter of the subproblems fall short, a round for all members is followed by this
/// many for only those that the bound rests on. The others would aim at a level about to change.
const NARROW_ROUNDS: usize = 3;
/// Once there are this many members, and three in four other scenarios are violated, they all join.
const TRIAL_MEMBERS: usize = 64;
/// With more subproblems times actions than this, they are solved in parallel.
const WORTH_THREADS: usize = 150;
/// They are split into so many batches, whatever the threads.
const BATCHES: usize = 32;
/// The search ends after this many rounds whose cuts are too shallow to matter, or to move the
/// master.
const MOST_STALLS: usize = 4;
/// A cut may rest on a gain that only a vast payment would bring. The bound has stopped rising once
/// that gain is this many times the violation of the deepest cut.
const UNREALIZED_RATIO: f64 = 20.0;

#[derive(Default)]
pub(in crate::solve) struct Benders {
    members: Vec<usize>,
    /// One for each member.
    subproblems: Vec<Subproblem>,
    master: Master,
    /// Whether each item serves its member and the one before, and so the interval between them.
    /// That is a restriction, whose bounds hold for no class.
    intervals: bool,
    /// Whether value iteration may stand in for the master.
    iterates: bool,
}

/// A menu for a whole segment.
pub(in crate::solve) struct IntervalMenu {
    pub contract: Contract,
    pub loss: f64,
    /// How much each interval adds to that loss. They sum to at most 1.
    pub weights: Vec<f64>,
}

impl Solver for Benders {
    fn search(&mut self, task: &Task) -> Found {
        let (mut best, mut proof) = (None::<(Contract, f64)>, task.trivial_proof());
        let mut joining: Vec<usize> = match self.members.len() {
            _ if task.clock.expired() => return Found::default(),
            0 => (0..task.scenarios.len()).step_by(task.scenarios.len().div_ceil(GROUP)).collect(),
            _ => Vec::new(),
        };
        loop {
            self.add_members(task, joining);
            let level = self.converge(task, &mut proof);
            let contract = self.menu(task);
            if contract.menu.is_empty() {
                break;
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
            let count = task.scenarios.len();
            let need_items = self.members.len() >= TRIAL_MEMBERS
                && 4 * violated.len() > 3 * (count - self.members.len());
            joining =
                match need_items && self.iterates && (MANY_ITEMS..=MOST_MEMBERS).contains(&count) {
                    true => self.outsiders(task),
                    false => violated.into_iter().take(room).map(|(k, _)| k).collect(),
                };
            if joining.is_empty() || task.clock.expired() {
                break;
            }
        }
        Found { best, proofs: vec![(Class::RandomizedMenu.into(), proof)] }
    }
}

impl Benders {
    /// One whose master is value iteration while the members are many.
    pub fn with_value_iteration() -> Self {
        Self { iterates: true, ..Self::default() }
    }

    /// The bound of a task in which every scenario needs an item.
    pub fn bound(task: &Task) -> Proof {
        let (mut all, mut proof) = (Self::with_value_iteration(), task.trivial_proof());
        all.add_members(task, (0..task.scenarios.len()).collect());
        all.converge(task, &mut proof);
        proof
    }

    /// For scenarios in order along a segment, the best menu that has one item for each interval.
    ///
    /// Both ends of an interval take the same actions under its item, and envy no other. Between
    /// them the agent's utility from that item is linear and from any other convex, so the same
    /// holds there. The profit is constant, and is held to the greater `OPT` of the two ends.
    pub fn on_intervals(task: &Task) -> Option<IntervalMenu> {
        let (mut all, mut proof) =
            (Self { intervals: true, ..Self::default() }, task.trivial_proof());
        all.add_members(task, (0..task.scenarios.len()).collect());
        let loss = all.converge(task, &mut proof)?;
        let mut weights = vec![0.0; task.scenarios.len()];
        for (k, weight) in proof.scenarios.into_iter().zip(proof.weights.unwrap_or_default()) {
            weights[k.max(1)] += weight;
        }
        // The first member has no interval before it.
        let contract = Contract::new(all.menu(task).menu.into_iter().skip(1).collect());
        Some(IntervalMenu { contract, loss, weights: weights.split_off(1) })
    }

    fn menu(&self, task: &Task) -> Contract {
        Contract::new(self.subproblems.iter().filter_map(|one| one.lottery(task)).collect())
    }

    fn add_members(&mut self, task: &Task, joining: Vec<usize>) {
        let before = |k: usize| self.intervals.then_some(k.saturating_sub(1));
        let partner = |k: usize| before(k).map(|k| Partner { member: k, scenario: k });
        let make = |batch: &[usize]| -> Vec<Subproblem> {
            let technology = task.scenarios.agent(batch[0]).technology;
            let mut prices = Prices::new(task.instance, technology, task.clock);
            batch.iter().map(|&k| Subproblem::new(task, k, partner(k), &mut prices)).collect()
        };
        let large = joining.len() * task.instance.actions() > WORTH_THREADS;
        self.subproblems.extend(
            map_each(joining.chunks(GROUP / 2).collect(), large, make).into_iter().flatten(),
        );
        if joining.len() > self.members.len() {
            self.master.forget_basis();
        }
        for &k in &joining {
            let optimum = |k: usize| task.scenarios.optima[k].low;
            let harder = before(k).filter(|&other| optimum(other) > optimum(k)).unwrap_or(k);
            self.master.add_member(task, k, task.loss(harder));
        }
        self.members.extend(joining);
    }

    /// Adds cuts until every subproblem meets its targets. Returns the loss of those targets.
    fn converge(&mut self, task: &Task, proof: &mut Proof) -> Option<f64> {
        let (costs, vast) =
            (MemberCosts::new(task, &self.members), has_vast_amounts(task, &self.members));
        let (mut stalls, mut heuristic, mut last) = (0, false, Vec::new());
        self.master.drop_invalid_cuts();
        if self.iterates && self.members.len() > MANY_ITEMS && !vast {
            let level = self.iterate(task, &costs, proof);
            let lower = task.lower.max(proof.lower);
            if level.is_some_and(|level| level <= lower + CLOSED_GAPS * task.gap) {
                return level;
            }
            (!task.clock.expired() && proof.lower < task.cutoff).then_some(())?;
        }
        loop {
            let Point { level, profits, utilities } =
                &self.master.solve(task, &self.members, proof)?;
            task.progress.tell(proof.lower, f64::INFINITY);
            (proof.lower < task.cutoff).then_some(())?;
            let targets =
                Targets { members: &self.members, utilities, profits, costs: &costs, vast };
            let mut cuts = separate(task, &targets, &mut self.subproblems, |_| true)?;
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
            let is_shallow = cuts.iter().all(|cut| cut.excess(utilities, profits) < FINEST_GAP);
            // The master takes a cut as met if it is violated by less than the kernel's tolerance.
            let point = [&[*level], &utilities[..]].concat();
            let is_unmoved = last.len() == point.len()
                && last.iter().zip(&point).all(|(old, new): (&f64, _)| (old - new).abs() < ZERO);
            (stalls, last) = (stalls + usize::from(is_unmoved || is_shallow), point);
            if cuts.is_empty() || stalls > MOST_STALLS {
                return Some(*level);
            }
            cuts.into_iter().for_each(|cut| self.master.add_cut(cut));
        }
    }

    /// The same rounds with value iteration as the master.
    fn iterate(&mut self, task: &Task, costs: &MemberCosts, proof: &mut Proof) -> Option<f64> {
        let task = &Task { gap: task.gap.max(FINEST_GAP), ..*task };
        let (members, lower) = (&self.members, task.lower.max(proof.lower));
        let mut master = ValueIteration::new(task, members, self.master.take_cuts(), lower);
        let mut rounds = || {
            let mut narrow_rounds = 0;
            for _ in 0..MOST_ROUNDS {
                let Point { level, profits, utilities } = &master.solve(task, members, proof)?;
                task.progress.tell(proof.lower, f64::INFINITY);
                (proof.lower < task.cutoff && !task.clock.expired()).then_some(())?;
                let targets = Targets { members, utilities, profits, costs, vast: false };
                let is_wanted = |member: usize| narrow_rounds == 0 || master.is_critical(member);
                let solved = (0..members.len()).filter(|&member| is_wanted(member)).count();
                let cuts = separate(task, &targets, &mut self.subproblems, is_wanted)?;
                if cuts.is_empty() && solved == members.len() && master.is_close(task) {
                    return Some(*level);
                }
                narrow_rounds = match narrow_rounds {
                    _ if 4 * cuts.len() < solved => 0,
                    0 => NARROW_ROUNDS,
                    left => left - 1,
                };
                master.add_cuts(cuts, solved == members.len());
            }
            None
        };
        let level = rounds();
        self.master.restore_cuts(master.into_cuts());
        level
    }

    /// The scenarios without an item.
    fn outsiders(&self, task: &Task) -> Vec<usize> {
        let mut outside = vec![true; task.scenarios.len()];
        self.members.iter().for_each(|&k| outside[k] = false);
        (0..outside.len()).filter(|&k| outside[k]).collect()
    }

    /// The scenarios without an item that have more loss than `level`, the worst first.
    fn violated(&self, task: &Task, contract: &Contract, level: f64) -> Vec<(usize, f64)> {
        let outsiders = self.outsiders(task);
        let losses = outsiders.iter().copied().zip(losses(task, contract, &outsiders));
        let mut violated = Vec::from_iter(losses.filter(|pair| pair.1 > level + SEARCH_TIE));
        violated.sort_by_cached_key(|one| falling(one.1));
        violated
    }
}

/// The cuts of the wanted subproblems that fall short, unless one could not be solved.
fn separate(
    task: &Task,
    targets: &Targets,
    subproblems: &mut [Subproblem],
    is_wanted: impl Fn(usize) -> bool + Sync,
) -> Option<Vec<Cut>> {
    let large = subproblems.len() * task.instance.actions() > WORTH_THREADS;
    let length = subproblems.len().div_ceil(BATCHES);
    let solve = |(index, batch): (usize, &mut [Subproblem])| -> Option<Vec<Option<Cut>>> {
        let mut workspace = Workspace::new();
        let members = (index * length..).zip(batch).filter(|pair| is_wanted(pair.0));
        members.map(|(own, one)| one.solve(task, targets, own, &mut workspace)).collect()
    };
    let batches = map_each(subproblems.chunks_mut(length).enumerate().collect(), large, solve);
    Some(batches.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().flatten().collect())
}
