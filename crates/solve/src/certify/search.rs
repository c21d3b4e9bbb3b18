//! Refutes a goal, which is a weighted sum of gains, by branch and bound on the ties of choosers.
//!
//! It proves a contract's worst case on a continuous set, a lemma about every payment vector, and a
//! bound on an expected profit. Where a goal turns out to be within reach, the search may *raise*
//! it, which leaves all earlier steps true.

use super::program::Program;
use super::relaxation::{Mode, Node, Search};
use super::tightening::tighten;
use super::writer::{Attempt, Stuck, Writer, depth_for};
use papu_model::certificate::step::{Name, Question, Step};
use papu_verify::case::Case;

/// The first so many splits are refuted in parallel, where this many choosers are open.
const PARALLEL_DEPTH: usize = 12;
const WORTH_THREADS: usize = 8;

impl<'a, 's, C: Case<'a> + Send + Sync> Search<'s, C> {
    pub fn run(&mut self, writer: &mut Writer, case: C, program: Program<'s>) -> Attempt {
        let (targets, focus) =
            ((0..self.goal.targets.len()).collect(), program.space.origin.clone());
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

    fn open(&self, case: &C) -> Vec<(usize, f64)> {
        self.goal
            .gains
            .iter()
            .copied()
            .filter(|gain| case.cell().settled(gain.0).is_none())
            .collect()
    }

    fn visit(&mut self, writer: &mut Writer, mut node: Node<'s, C>) -> Attempt {
        loop {
            writer.check()?;
            if let Some(member) = self.side.open_item(&node.case, None) {
                let cases = writer.take(&mut node.case, &Step::Item(member))?;
                let waiting = cases.len();
                cases
                    .into_iter()
                    .try_for_each(|case| self.descend(writer, &node, case, waiting))?;
                continue;
            }
            let (cell, mut open) = (node.case.cell(), self.open(&node.case));
            let counted = self.goal.utilities.iter().filter(|one| one.1 > 0.0);
            let must_settle = counted.map(|one| one.0).find(|&r| cell.settled(r).is_none());
            let is_alone = self.goal.gains.len() == 1 && !self.menu;
            if let Some(r) = must_settle.or(open.first().filter(|_| is_alone).map(|one| one.0)) {
                return self.by_actions(writer, node, r);
            }
            node.program.follow(cell);
            // Many cases end by the limits that they inherit, which saves the steps for tighter
            // ones.
            if !open.is_empty() {
                if node.splits > 0 && self.bound(writer, &mut node, &open)?.is_none() {
                    return Ok(());
                }
                let mean = tighten(writer, &mut node.case, (self.shadow, &open), &mut node.program);
                (node.focus, open) = (mean.unwrap_or(node.focus), self.open(&node.case));
            }
            let Some(question) = self.bound(writer, &mut node, &open)? else { return Ok(()) };
            let yes = writer.open(&mut node.case, &Step::Branch(question, None))?;
            node.splits += 1;
            if self.mode != Mode::Maximize
                && node.splits <= PARALLEL_DEPTH
                && open.len() >= WORTH_THREADS
            {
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
        let actions = self.shadow.choosers[r].by_height.iter().copied();
        for a in Vec::from_iter(actions.filter(|&a| node.case.cell().may_take(r, a))) {
            let yes = writer.open(&mut node.case, &Step::Branch(Question::Takes(r, a), None))?;
            self.descend(writer, &node, yes, 1)?;
        }
        writer.refute_by(&mut node.case, Name::Acts(r))
    }
}
