//! One case of the [search](crate::search) for a goal: its linear relaxation, and the steps that
//! end the case or else the question to ask next.

use crate::branching::split;
use crate::goal::Target;
use crate::leaf::{Refuter, needed_raise};
use crate::multipliers::Duals;
use crate::numbers::{ALL_DIGITS, real, whole};
use crate::program::{FEW_TANGENTS, Inequality, Linear, MANY_TANGENTS, Most, Program, Source};
use crate::search::{GoalSearch, Mode, Node};
use crate::staircase::{Limits, Staircases};
use crate::writer::{Attempt, Stuck, Writer, each_once};
use papu_model::certificate::step::{Name, Question, Step, Sum};
use papu_model::tolerance::{CLOSE_CALL, PROOF_LEAST_SLACK};
use papu_verify::Case;

/// A solve ends once its bound is this far below 0, which keeps its multipliers short.
const AMPLE_ROOM: f64 = 1e-4;
/// The most times that a node's staircases are built, each time for another focus.
const FOCI: usize = 3;
/// The share of the way that the focus moves toward the last solve's point.
const FOCUS_MOVE: f64 = 0.4;
/// How many raises are tried, where the simplex method in fractions must confirm one.
const RAISES: i32 = 8;
/// Each of those is this many times as far above the program's bound as the last.
const RAISE_GROWTH: f64 = 100.0;
/// Where a goal grows without end, the point that is kept pays this much.
const FORTUNE: f64 = 1e9;

/// What is left to do in a case once it has been relaxed.
pub enum Next {
    Refuted,
    Ask(Question),
}

/// A relaxation that was solved for one target.
struct Solved<'s> {
    target: &'s Target,
    program: Program<'s>,
    function: Linear,
    most: Most,
    duals: Duals,
}

/// The highest bound of some relaxations, and the appeals that reach it.
fn highest(all: &[Solved]) -> Option<(f64, Vec<f64>)> {
    let bounded = all.iter().filter_map(|one| match one.most {
        Most::Is(most) => Some((most, &one.program)),
        _ => None,
    });
    let (most, program) = bounded.max_by(|one, other| one.0.total_cmp(&other.0))?;
    Some((most, program.appeals()))
}

impl<'a, 's, C: Case<'a>> GoalSearch<'s, C> {
    fn refuter(&self) -> Refuter<'_> {
        Refuter { raise: &self.raise, clock: self.clock }
    }

    /// The exponent of the power of ten by which the programs divide a count of the goal.
    fn scale(&self) -> i32 {
        self.goal.exponent + self.approx.space.unit
    }

    /// Refutes the targets that it can, and says what to ask if any are left.
    pub fn bound(
        &mut self,
        writer: &mut Writer,
        node: &mut Node<'s, C>,
        open: &[(usize, f64)],
    ) -> Attempt<Next> {
        let (approx, cell) = (self.approx, node.case.cell());
        if let Some(&(r, _)) = open.iter().find(|one| cell.possible(one.0).next().is_none()) {
            return writer.refute_by(&mut node.case, Name::Acts(r)).map(|()| Next::Refuted);
        }
        let needs_limits = !open.is_empty() || (approx.is_for_class && approx.margin > 0.0);
        let limits = needs_limits.then(|| Limits::of(cell, node.program.space));
        let left = loop {
            let left = self.relax_at_foci(writer, node, open, limits.as_ref());
            writer.check()?;
            let has_point = left.iter().any(|one| matches!(one.most, Most::Is(_)));
            if !has_point || !self.cut_off_focus(writer, node)? {
                break left;
            }
        };
        if !left.is_empty()
            && let Some(question) = limits.and_then(|limits| self.question(node, open, &limits))
        {
            return Ok(Next::Ask(question));
        }
        for solved in left {
            writer.check()?;
            refute_target(writer, &mut node.case, solved.target, |case| {
                self.last_resort(case, solved)
            })?;
        }
        Ok(Next::Refuted)
    }

    /// A split of some difference. Under a margin a draw can stay open with none left to ask, and
    /// then it is asked about its highest action: the last resort needs every chooser settled.
    fn question(&self, node: &Node<C>, open: &[(usize, f64)], limits: &Limits) -> Option<Question> {
        let (approx, cell) = (self.approx, node.case.cell());
        split(approx, cell, &self.goal.gains, limits, &node.focus).or_else(|| {
            let &(r, _) = open.first()?;
            let highest = approx.choosers[r].by_height.iter().find(|&&a| cell.may_take(r, a))?;
            Some(Question::Takes(r, *highest))
        })
    }

    /// Adds the lemmas that a node's focus violates. Returns whether there are any.
    fn cut_off_focus(&self, writer: &mut Writer, node: &mut Node<C>) -> Attempt<bool> {
        let cuts = self.side.cuts(writer, &mut node.case, &node.focus)?;
        cuts.iter().for_each(|cut| node.program.add(cut));
        if cuts.is_empty() { Ok(false) } else { writer.check().map(|()| true) }
    }

    /// Relaxes a node a few times, moving its focus toward each point that is found. The focus ends
    /// at the point of the lowest bound.
    fn relax_at_foci(
        &self,
        writer: &mut Writer,
        node: &mut Node<'s, C>,
        open: &[(usize, f64)],
        limits: Option<&Limits>,
    ) -> Vec<Solved<'s>> {
        // Only a chooser with more than two actions has a choice of base, which the focus decides.
        let has_bases = open.iter().any(|one| node.case.cell().possible(one.0).count() > 2);
        let refocuses = has_bases && self.goal.targets.len() == 1 && !node.case.is_menu();
        let (mut left, mut lowest) = (Vec::new(), (f64::INFINITY, Vec::new()));
        for _ in 0..if refocuses { FOCI } else { 1 } {
            left = self.relax(writer, node, open, limits);
            let Some((most, point)) = highest(&left) else { return left };
            node.focus.iter_mut().zip(&point).for_each(|(x, to)| *x += FOCUS_MOVE * (to - *x));
            lowest = if most >= lowest.0 { lowest } else { (most, point) };
        }
        node.focus = lowest.1;
        left
    }

    /// Solves a node's relaxation for each target, and refutes those whose duals allow it. Returns
    /// the others.
    fn relax(
        &self,
        writer: &mut Writer,
        node: &mut Node<'s, C>,
        open: &[(usize, f64)],
        limits: Option<&Limits>,
    ) -> Vec<Solved<'s>> {
        let (cell, mut program) = (node.case.cell(), node.program.clone());
        let mut function = self.goal.settled_part(self.approx, cell, &mut program);
        let mut hints = Duals::default();
        if let Some(limits) = limits {
            let found =
                Staircases::new((self.approx, cell), open, (limits, &node.focus), &mut program);
            function.add(&found.linear);
            (hints.bases, hints.slopes) = (found.bases, found.slopes);
        }
        // A case that has no point at all takes one step, and not one for each target.
        if self.goal.targets.len() > 1
            && writer.end(self.by_emptiness(&node.case, &mut program)).is_ok()
        {
            return Vec::new();
        }
        let (tangents, mut left) =
            (if open.is_empty() { MANY_TANGENTS } else { FEW_TANGENTS }, Vec::new());
        node.targets.retain(|&target| {
            let solved =
                self.solve(&node.case, (program.clone(), &function, &hints), target, tangents);
            let ended =
                refute_target(writer, &mut node.case, target, |case| self.by_duals(case, &solved));
            left.extend(ended.is_err().then_some(solved));
            ended.is_err()
        });
        left
    }

    fn by_emptiness(&self, case: &C, program: &mut Program) -> Option<Sum> {
        let rival = |appeals: &[f64], clearance| self.side.rival(case, appeals, clearance);
        let most = program.maximize_with(&Linear::default(), f64::MIN, FEW_TANGENTS, &rival);
        (most == Most::Empty).then(|| self.refuter().by_emptiness(case, program))?
    }

    fn solve(
        &self,
        case: &C,
        (mut program, function, hints): (Program<'s>, &Linear, &Duals),
        target: &'s Target,
        tangents: usize,
    ) -> Solved<'s> {
        let mut function = function.clone();
        function.add(&target.rest);
        function.constant -= real(&self.raise, self.scale());
        program.offer(target.rows.iter().cloned());
        let rival = |appeals: &[f64], clearance| self.side.rival(case, appeals, clearance);
        let most = program.maximize_with(&function, -AMPLE_ROOM, tangents, &rival);
        let mut duals = program.duals();
        if most != Most::Empty {
            duals.rows.push((Name::Goal, 1.0, self.goal.exponent));
            duals.slopes.extend(&hints.slopes);
            duals.bases.clone_from(&hints.bases);
        }
        Solved { target, program, function, most, duals }
    }

    fn by_duals(&self, case: &C, solved: &Solved) -> Option<Sum> {
        match solved.most {
            Most::Is(most) if most < 0.0 => self.refuter().by_duals(case, &solved.duals, -most),
            Most::Empty => self.refuter().by_emptiness(case, &solved.program),
            _ => None,
        }
    }

    /// A contradiction for a target where nothing is left to ask: one that rests on a tie, or else
    /// one for a raised goal.
    fn last_resort(&mut self, case: &C, solved: Solved) -> Option<Sum> {
        let Solved { mut program, function, most, duals, .. } = solved;
        let (side, names) = (self.side, [program.names(), vec![Name::Goal]].concat());
        let rival = |appeals: &[f64], clearance| side.rival(case, appeals, clearance);
        if most == Most::Endless && self.mode == Mode::Maximize {
            program.cap(FORTUNE);
            let is_solved = matches!(program.maximize(&function), Most::Is(_));
            self.points.extend(is_solved.then(|| program.appeals()));
        }
        let most = if let Most::Is(most) = most { most.max(0.0) } else { 0.0 };
        if self.mode == Mode::Maximize && most > 0.0 {
            // The case may have points only on a tie that it rules out.
            let point = program.appeals();
            if most > CLOSE_CALL
                && let Some(sum) = self.refuter().by_tie(case, program, &rival)
            {
                return Some(sum);
            }
            self.points.push(point);
        } else {
            let source = Source::Named(Name::Goal, self.goal.exponent);
            program.add(&Inequality { source, left: function, strict: self.goal.strict });
            let on_tie = self.refuter().by_tie(case, program, &rival);
            if on_tie.is_some() || self.mode == Mode::Refute {
                return on_tie;
            }
        }
        self.by_raising(case, most, &duals, &names)
    }

    /// Raises the goal by about `most`, which the duals show, and returns the contradiction that
    /// then holds. If rounding the duals costs much more, the rows `names` are solved in fractions.
    fn by_raising(&mut self, case: &C, most: f64, duals: &Duals, names: &[Name]) -> Option<Sum> {
        let (before, scale, sum) = (self.raise.clone(), self.scale(), duals.rounded(ALL_DIGITS).0);
        let raised = |extra: f64| &before + whole(most + extra, scale, ALL_DIGITS);
        let needed = needed_raise(case, &sum);
        if needed.as_ref().is_none_or(|needed| *needed > raised(CLOSE_CALL)) {
            for turn in 0..RAISES {
                self.raise = raised(PROOF_LEAST_SLACK * RAISE_GROWTH.powi(turn));
                if let Some(sum) = self.refuter().exactly(case, duals, names.to_vec()) {
                    return Some(sum);
                }
            }
        }
        self.raise = needed?.max(before);
        Some(sum)
    }

    /// Ends a case at once by the goal alone, raised as far as that takes.
    pub fn give_up(&mut self, writer: &mut Writer, mut case: C) -> Attempt {
        self.goal.targets.iter().try_for_each(|target| {
            refute_target(writer, &mut case, target, |case| {
                let sum = each_once([Name::Goal]);
                self.raise = needed_raise(case, &sum)?.max(self.raise.clone());
                Some(sum)
            })
        })
    }
}

/// Writes the steps that refute a target, if `find` has a contradiction in its case. Otherwise
/// nothing changes.
fn refute_target<'a, C: Case<'a>>(
    writer: &mut Writer,
    case: &mut C,
    target: &Target,
    find: impl FnOnce(&C) -> Option<Sum>,
) -> Attempt {
    let Some(step) = target.ideal.map(Step::Ideal) else { return writer.end(find(case)) };
    let mut rest = case.clone();
    let sum = rest.apply(&step)?.first().and_then(find).ok_or(Stuck::Tight)?;
    *case = rest;
    writer.write(&step);
    writer.end(Some(sum))
}
