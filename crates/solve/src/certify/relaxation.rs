//! One case of the [search](super::search) for a goal: its linear relaxation, and the steps that
//! end the case or else the question to ask next.

use dashu::integer::IBig;

use super::branching::split;
use super::goal::{Goal, Target};
use super::leaf::{Refuter, needed_raise};
use super::multipliers::Duals;
use super::numbers::{ALL_DIGITS, real, whole};
use super::program::{
    FEW_TANGENTS, Inequality, Linear, MANY_TANGENTS, Most, Program, Separator, Source,
};
use super::shadow::Shadow;
use super::staircase::{Limits, Staircases};
use super::writer::{Attempt, Stuck, Writer, each_once};
use papu_lp::vector::add_scaled_any;
use papu_model::certificate::step::{Name, Question, Step, Sum};
use papu_model::tolerance::{CLOSE_CALL, PROOF_LEAST_SLACK};
use papu_verify::case::Case;

/// A solve ends once its bound has this much room, which keeps its multipliers short.
const AMPLE_ROOM: f64 = 1e-4;
/// The most foci that a node's staircases are built for, and how far each moves toward the last
/// point.
const FOCI: usize = 3;
const FOCUS_MOVE: f64 = 0.4;
/// A raise that fractions must confirm is tried so often, this many times as high each time.
const RAISES: usize = 8;
const RAISE_GROWTH: f64 = 100.0;
/// Where a goal grows without end, the point that is kept pays this much.
const FORTUNE: f64 = 1e9;

/// What a search needs to know of the kind of proof that it is in.
pub(super) trait Side<C>: Sync {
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
pub(super) struct Plain;

impl<C> Side<C> for Plain {}

/// Whether a goal that is within reach ends the search.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Refute,
    /// It is raised, and only as far as it must be.
    Maximize,
    /// The same, but ties are first settled in fractions.
    Yield,
}

pub(super) struct Search<'s, C> {
    pub shadow: &'s Shadow,
    pub goal: &'s Goal,
    pub side: &'s dyn Side<C>,
    pub margin: &'s IBig,
    pub menu: bool,
    pub mode: Mode,
    pub raise: IBig,
    /// The appeals at which the goal had to be raised.
    pub points: Vec<Vec<f64>>,
}

#[derive(Clone)]
pub(super) struct Node<'s, C> {
    pub case: C,
    pub program: Program<'s>,
    /// The places of the targets that are not refuted yet.
    pub targets: Vec<usize>,
    pub focus: Vec<f64>,
    /// How many more cases may be open, and how many splits led here.
    pub depth: usize,
    pub splits: usize,
}

/// A relaxation that was solved for one target.
struct Solved<'s> {
    program: Program<'s>,
    function: Linear,
    most: Most,
    duals: Duals,
}

impl<'a, 's, C: Case<'a>> Search<'s, C> {
    fn refuter<'w>(&'w self, writer: &Writer<'w>) -> Refuter<'w> {
        Refuter { raise: &self.raise, menu: self.menu, clock: writer.clock }
    }

    /// The raise in the scale of the programs.
    fn real_raise(&self) -> f64 {
        real(&self.raise, self.goal.exponent + self.shadow.space.unit)
    }

    /// Refutes the targets that it can. Returns what to ask next, if any are left.
    pub fn bound(
        &mut self,
        writer: &mut Writer,
        node: &mut Node<'s, C>,
        open: &[(usize, f64)],
    ) -> Attempt<Option<Question>> {
        let (shadow, goal, cell) = (self.shadow, self.goal, node.case.cell());
        if let Some(&(r, _)) = open.iter().find(|one| cell.possible(one.0).next().is_none()) {
            return writer.refute_by(&mut node.case, Name::Acts(r)).map(|()| None);
        }
        let needs_limits = !open.is_empty() || (shadow.is_for_class && shadow.margin > 0.0);
        let limits = needs_limits.then(|| Limits::of(node.case.cell(), node.program.space));
        let (mut foci, mut least) = (1, (f64::INFINITY, Vec::new()));
        loop {
            let (cell, mut relaxed) = (node.case.cell(), node.program.clone());
            let mut function = goal.settled_part(shadow, cell, &mut relaxed);
            let mut hints = Duals::default();
            if let Some(limits) = &limits {
                let found =
                    Staircases::new((shadow, cell), open, (limits, &node.focus), &mut relaxed);
                add(&mut function, &found.linear);
                (hints.bases, hints.slopes) = (found.bases, found.slopes);
            }
            if goal.targets.len() > 1 && self.is_empty(writer, node, open.is_empty(), &mut relaxed)
            {
                return Ok(None);
            }
            let mut left = Vec::new();
            for place in std::mem::take(&mut node.targets) {
                let target = &goal.targets[place];
                let solved = self.solve(
                    &node.case,
                    (relaxed.clone(), &function, &hints),
                    target,
                    open.is_empty(),
                );
                let close = |search: &mut Self, case: &C| search.by_duals(writer, case, &solved);
                match self.in_target(&node.case, target, close) {
                    Some(sum) => write_target(writer, &mut node.case, target, sum)?,
                    None => left.push((place, solved)),
                }
            }
            node.targets = left.iter().map(|one| one.0).collect();
            let bounded = left.iter().filter_map(|(_, one)| match one.most {
                Most::Is(most) => Some((most, &one.program)),
                _ => None,
            });
            let worst = bounded.max_by(|one, other| one.0.total_cmp(&other.0));
            if let Some((most, program)) = worst {
                let point = program.appeals();
                if foci < FOCI && !hints.bases.is_empty() && goal.targets.len() == 1 && !self.menu {
                    foci += 1;
                    node.focus
                        .iter_mut()
                        .zip(&point)
                        .for_each(|(old, new)| *old += FOCUS_MOVE * (new - *old));
                    least = if most < least.0 { (most, point) } else { least };
                    continue;
                }
                node.focus = if most < least.0 { point } else { least.1.clone() };
                let cuts = self.side.cuts(writer, &mut node.case, &node.focus)?;
                cuts.iter().for_each(|cut| node.program.add(cut));
                if !cuts.is_empty() {
                    writer.check()?;
                    continue;
                }
            }
            let known = (shadow, node.case.cell(), self.margin);
            let limits = limits.as_ref().filter(|_| !left.is_empty());
            if let Some(question) =
                limits.and_then(|all| split(known, &goal.gains, all, &node.focus))
            {
                return Ok(Some(question));
            }
            // Under a margin, a draw may stay open with every limit known. Its stairs then count
            // twice.
            if let Some(&(r, _)) = open.first().filter(|_| !left.is_empty()) {
                let mut actions = shadow.choosers[r].by_height.iter();
                let highest = actions.find(|&&a| node.case.cell().may_take(r, a));
                return Ok(Some(Question::Takes(r, *highest.ok_or(Stuck::Tight)?)));
            }
            for (place, solved) in left {
                let target = &goal.targets[place];
                let close = |search: &mut Self, case: &C| {
                    search.at_last(writer, case, solved, open.is_empty())
                };
                let sum = self.in_target(&node.case, target, close).ok_or(Stuck::Tight)?;
                write_target(writer, &mut node.case, target, sum)?;
            }
            return Ok(None);
        }
    }

    /// Ends a case that has no point at all, which saves a step for each target.
    fn is_empty(
        &self,
        writer: &mut Writer,
        node: &Node<C>,
        is_settled: bool,
        relaxed: &mut Program,
    ) -> bool {
        let rival =
            |appeals: &[f64], clearance: f64| self.side.rival(&node.case, appeals, clearance);
        let more: Option<Separator> = is_settled.then_some(&rival);
        let is_empty =
            relaxed.maximize(&Linear::default(), (f64::MIN, FEW_TANGENTS), more) == Most::Empty;
        let sum =
            is_empty.then(|| self.refuter(writer).by_emptiness(&node.case, relaxed)).flatten();
        sum.map(|sum| writer.write(&Step::Refute(sum))).is_some()
    }

    fn solve(
        &self,
        case: &C,
        (mut program, function, hints): (Program<'s>, &Linear, &Duals),
        target: &Target,
        is_settled: bool,
    ) -> Solved<'s> {
        let mut function = function.clone();
        add(&mut function, &target.rest);
        function.constant -= self.real_raise();
        program.offer(target.rows.iter().cloned());
        let rival = |appeals: &[f64], clearance: f64| self.side.rival(case, appeals, clearance);
        let effort = (-AMPLE_ROOM, if is_settled { MANY_TANGENTS } else { FEW_TANGENTS });
        let most = program.maximize(&function, effort, is_settled.then_some(&rival));
        let mut duals = program.duals();
        if most != Most::Empty {
            duals.rows.push((Name::Goal, 1.0, self.goal.exponent));
            duals.slopes.extend(&hints.slopes);
            duals.bases.clone_from(&hints.bases);
        }
        Solved { program, function, most, duals }
    }

    /// Looks for a contradiction in the case of a target.
    fn in_target(
        &mut self,
        case: &C,
        target: &Target,
        close: impl FnOnce(&mut Self, &C) -> Option<Sum>,
    ) -> Option<Sum> {
        match target.ideal {
            Some(a) => close(self, &case.clone().apply(&Step::Ideal(a)).ok()?.pop()?),
            None => close(self, case),
        }
    }

    fn by_duals(&self, writer: &Writer, case: &C, solved: &Solved) -> Option<Sum> {
        match solved.most {
            Most::Is(most) if most < 0.0 => {
                self.refuter(writer).by_duals(case, &solved.duals, -most)
            }
            Most::Empty => self.refuter(writer).by_emptiness(case, &solved.program),
            _ => None,
        }
    }

    /// A contradiction for a target where nothing is left to ask. The goal is raised if need be.
    fn at_last(
        &mut self,
        writer: &Writer,
        case: &C,
        solved: Solved,
        is_settled: bool,
    ) -> Option<Sum> {
        let Solved { mut program, function, most, duals } = solved;
        let (side, mut names) = (self.side, program.names());
        names.push(Name::Goal);
        if most == Most::Endless && self.mode == Mode::Maximize {
            program.cap(FORTUNE);
            let is_solved = matches!(program.maximize(&function, (f64::MIN, 0), None), Most::Is(_));
            self.points.extend(is_solved.then(|| program.appeals()));
        }
        let most = if let Most::Is(most) = most { most } else { 0.0 };
        if self.mode == Mode::Maximize && most > 0.0 {
            // The case may have points only on a tie that it rules out.
            let point = program.appeals();
            let on_tie =
                (most > CLOSE_CALL).then(|| self.refuter(writer).by_tie(case, program, None));
            if let Some(sum) = on_tie.flatten() {
                return Some(sum);
            }
            self.points.push(point);
        } else {
            let rival = |appeals: &[f64], clearance: f64| side.rival(case, appeals, clearance);
            let source = Source::Named(Name::Goal, self.goal.exponent);
            program.add(&Inequality { source, left: function, strict: self.goal.strict });
            let on_tie = self.refuter(writer).by_tie(case, program, is_settled.then_some(&rival));
            if on_tie.is_some() || self.mode == Mode::Refute {
                return on_tie;
            }
        }
        let scale = self.goal.exponent + self.shadow.space.unit;
        let (before, sum) = (self.raise.clone(), duals.rounded(ALL_DIGITS).0);
        let raised = |extra: f64| &before + whole(most.max(0.0) + extra, scale, ALL_DIGITS);
        let needed = needed_raise(case, &sum).map(Option::unwrap_or_default);
        if let Some(needed) = needed.clone().filter(|needed| *needed <= raised(CLOSE_CALL)) {
            self.raise = needed.max(before);
            return Some(sum);
        }
        for extra in (0..RAISES).map(|turn| PROOF_LEAST_SLACK * RAISE_GROWTH.powi(turn as i32)) {
            self.raise = raised(extra);
            if let Some(sum) = self.refuter(writer).exactly(case, &duals, names.clone()) {
                return Some(sum);
            }
        }
        self.raise = needed?.max(before);
        Some(sum)
    }

    /// Ends a case at once by the goal alone, raised as far as that takes.
    pub fn give_up(&mut self, writer: &mut Writer, mut case: C) -> Attempt {
        for target in &self.goal.targets {
            let close = |search: &mut Self, case: &C| {
                let sum = each_once([Name::Goal]);
                search.raise = needed_raise(case, &sum)??.max(search.raise.clone());
                Some(sum)
            };
            let sum = self.in_target(&case, target, close).ok_or(Stuck::Tight)?;
            write_target(writer, &mut case, target, sum)?;
        }
        Ok(())
    }
}

fn write_target<'a>(
    writer: &mut Writer,
    case: &mut impl Case<'a>,
    target: &Target,
    sum: Sum,
) -> Attempt {
    target.ideal.map(|a| writer.take(case, &Step::Ideal(a))).transpose()?;
    writer.write(&Step::Refute(sum));
    Ok(())
}

fn add(sum: &mut Linear, other: &Linear) {
    sum.constant += other.constant;
    sum.weights.resize(sum.weights.len().max(other.weights.len()), 0.0);
    add_scaled_any(&mut sum.weights, 1.0, &other.weights);
}
