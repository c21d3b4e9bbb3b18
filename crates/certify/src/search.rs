//! Refutes a goal, which is a weighted sum of gains, by branch and bound on the ties of choosers.
//!
//! It proves a contract's worst case on a continuous set, a lemma about every payment vector, and a
//! bound on an expected profit. Where some point turns out to meet the goal, the search may *raise*
//! it, which leaves all earlier steps true.

use dashu_int::IBig;

use crate::approximate::RealSetting;
use crate::goal::{Goal, Target};
use crate::program::{Inequality, Program};
use crate::relaxation::Next;
use crate::tightening::tighten;
use crate::writer::{Attempt, Stuck, Writer, depth_for};
use papu_model::certificate::step::{Name, Question, Step};
use papu_solve::run::Clock;
use papu_verify::Case;

/// The two cases of a split are refuted in parallel only this near to the root.
const PARALLEL_DEPTH: usize = 12;
/// The fewest open choosers for which that is worth the threads.
const WORTH_THREADS: usize = 8;

/// What a search needs to know of the kind of proof that it is in.
pub trait Side<C>: Sync {
    /// An action whose item is to be branched on: one that is settled, or taken at these appeals.
    fn open_item(&self, _case: &C, _at: Option<&[f64]>) -> Option<usize> {
        None
    }

    /// Writes lemmas that these appeals violate, and returns their rows.
    fn cuts(&self, _writer: &mut Writer, _case: &mut C, _at: &[f64]) -> Attempt<Vec<Inequality>> {
        Ok(Vec::new())
    }

    /// A row that these appeals and this clearance violate, once every chooser is settled.
    fn rival(&self, _case: &C, _appeals: &[f64], _clearance: f64) -> Option<Inequality> {
        None
    }
}

/// A proof about one payment vector, which needs none of that.
pub struct Plain;

impl<C> Side<C> for Plain {}

/// What a search does on finding a point that meets its goal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mode {
    /// It fails.
    Refute,
    /// It raises the goal, only as far as it must, and keeps the point.
    Maximize,
    /// It raises the goal too, but first tries to refute the point as a tie.
    Yield,
}

pub struct GoalSearch<'s, C> {
    pub approx: &'s RealSetting,
    pub goal: &'s Goal,
    pub side: &'s dyn Side<C>,
    pub mode: Mode,
    pub clock: &'s Clock,
    /// The steps so far refute that the goal is passed by this much.
    pub raise: IBig,
    /// The appeals at which the goal had to be raised.
    pub points: Vec<Vec<f64>>,
}

#[derive(Clone)]
pub struct Node<'s, C> {
    pub case: C,
    pub program: Program<'s>,
    /// The targets that are not refuted yet.
    pub targets: Vec<&'s Target>,
    /// The appeals near which the relaxation is made tightest.
    pub focus: Vec<f64>,
    /// How many more cases may be open.
    depth: usize,
    /// How many splits led here.
    splits: usize,
}

impl<'a, 's, C: Case<'a> + Send + Sync> GoalSearch<'s, C> {
    pub fn new(
        approx: &'s RealSetting,
        goal: &'s Goal,
        side: &'s dyn Side<C>,
        mode: Mode,
        clock: &'s Clock,
    ) -> Self {
        Self { approx, goal, side, mode, clock, raise: IBig::ZERO, points: Vec::new() }
    }

    pub fn run(&mut self, writer: &mut Writer, case: C, program: Program<'s>) -> Attempt {
        let (targets, focus) = (self.goal.targets.iter().collect(), program.space.origin.clone());
        let depth = depth_for(case.cell());
        self.visit(writer, Node { case, program, targets, focus, depth, splits: 0 })
    }

    fn descend(
        &mut self,
        writer: &mut Writer,
        node: &Node<'s, C>,
        case: C,
        waiting: usize,
    ) -> Attempt {
        let depth = node.depth.checked_sub(waiting).ok_or(Stuck::Long)?;
        let (program, targets, focus) =
            (node.program.clone(), node.targets.clone(), node.focus.clone());
        self.visit(writer, Node { case, program, targets, focus, depth, splits: node.splits })
    }

    /// The choosers of the goal that are not settled, with their weights.
    fn open(&self, case: &C) -> Vec<(usize, f64)> {
        let gains = self.goal.gains.iter().copied();
        gains.filter(|gain| case.cell().settled(gain.0).is_none()).collect()
    }

    fn visit(&mut self, writer: &mut Writer, mut node: Node<'s, C>) -> Attempt {
        loop {
            writer.check()?;
            if let Some(member) = self.side.open_item(&node.case, None) {
                let cases = writer.take(&mut node.case, &Step::Item(member))?;
                let waiting = cases.len();
                for case in cases {
                    self.descend(writer, &node, case, waiting)?;
                }
                continue;
            }
            let (cell, mut open) = (node.case.cell(), self.open(&node.case));
            let counted = self.goal.utilities.iter().filter(|one| one.1 > 0.0);
            let must_settle = counted.map(|one| one.0).find(|&r| cell.settled(r).is_none());
            let is_alone = self.goal.gains.len() == 1 && !node.case.is_menu();
            if let Some(r) = must_settle.or(open.first().filter(|_| is_alone).map(|one| one.0)) {
                return self.by_actions(writer, node, r);
            }
            node.program.follow(cell);
            // Many cases end by the limits that they inherit, which saves tightening those.
            if !open.is_empty() {
                if node.splits > 0 && matches!(self.bound(writer, &mut node, &open)?, Next::Refuted)
                {
                    return Ok(());
                }
                let mean = tighten(writer, &mut node.case, (self.approx, &open), &mut node.program);
                (node.focus, open) = (mean.unwrap_or(node.focus), self.open(&node.case));
            }
            let Next::Ask(question) = self.bound(writer, &mut node, &open)? else { return Ok(()) };
            let yes = writer.open(&mut node.case, &Step::Branch(question, None))?;
            node.splits += 1;
            let is_large = node.splits <= PARALLEL_DEPTH && open.len() >= WORTH_THREADS;
            if is_large && self.mode != Mode::Maximize {
                let depth = node.depth.checked_sub(1).ok_or(Stuck::Long)?;
                return self.in_parallel(writer, [Node { case: yes, depth, ..node.clone() }, node]);
            }
            self.descend(writer, &node, yes, 1)?;
        }
    }

    fn in_parallel(&mut self, writer: &mut Writer, nodes: [Node<'s, C>; 2]) -> Attempt {
        let parent = writer.part();
        let raises = writer.each(nodes.into(), true, |node| {
            let mut search = Self { raise: self.raise.clone(), points: Vec::new(), ..*self };
            let mut steps = parent.part();
            search.visit(&mut steps, node).map(|()| (steps, search.raise))
        })?;
        self.raise = raises.into_iter().max().unwrap_or_default();
        Ok(())
    }

    /// Refutes each action of a chooser in turn.
    fn by_actions(&mut self, writer: &mut Writer, mut node: Node<'s, C>, r: usize) -> Attempt {
        let actions = self.approx.choosers[r].by_height.iter().copied();
        for a in Vec::from_iter(actions.filter(|&a| node.case.cell().may_take(r, a))) {
            let yes = writer.open(&mut node.case, &Step::Branch(Question::Takes(r, a), None))?;
            self.descend(writer, &node, yes, 1)?;
        }
        writer.refute_by(&mut node.case, Name::Acts(r))
    }
}
