//! Proves that a weighted sum is bounded under every payment vector that an item may have.

use std::sync::Arc;

use dashu_int::IBig;

use crate::approximate::{RealSetting, RealSpace};
use crate::goal::Goal;
use crate::leaf::write_ranges;
use crate::numbers::{ALL_DIGITS, whole};
use crate::program::Program;
use crate::search::{GoalSearch, Mode, Plain, Side};
use crate::writer::{Attempt, Stuck, Writer, each_once};
use papu_model::certificate::step::{Name, Question, Step, Sum, Variable};
use papu_verify::{Case, Cell, Offers, Row, divide_up};

/// The search for a lemma's least bound starts this far below what the least payments give.
const START_BELOW: f64 = 1e-3;
/// The same in a cell with limits, which may not hold the least payments.
const START_FAR_BELOW: f64 = 30.0;

pub type Terms = Vec<(IBig, Variable)>;

/// That some terms add up to at most an amount, with the steps that prove it.
pub struct Lemma<'w> {
    pub most: IBig,
    pub terms: Terms,
    steps: Writer<'w>,
}

impl<'w> Lemma<'w> {
    /// Proves a lemma for a member's item. Without a bound, it finds the least. The appeals that
    /// show a need for more are added to `points`.
    pub fn prove(
        mut steps: Writer<'w>,
        (offers, approx): (&Offers, &RealSetting),
        (member, terms, bound): (usize, Terms, Option<IBig>),
        points: &mut Vec<Vec<f64>>,
    ) -> Attempt<Self> {
        let mode = if bound.is_some() { Mode::Refute } else { Mode::Maximize };
        let (cells, mut most) = (offers.draws(member), bound);
        for (cell, _) in cells {
            let sum = Row::new(IBig::ZERO, terms.iter().cloned());
            let start = most.unwrap_or_else(|| start_in(&cell, approx, &sum));
            let goal = Arc::new(Row { constant: -&start, strict: true, ..sum });
            let case = Offers::vector(offers.assumption, cell, Some(goal));
            let raise =
                refute_goal(&mut steps, case, (approx, &approx.space, &Plain), mode, points)?;
            most = Some(start + raise);
        }
        Ok(Self { most: most.ok_or(Stuck::Tight)?, terms, steps })
    }

    /// Writes it, and returns the name of its row.
    pub fn state(self, writer: &mut Writer<'w>, offers: &mut Offers) -> Attempt<Name> {
        writer.take(offers, &Step::Lemma(self.most, self.terms))?;
        writer.append(self.steps)?;
        Ok(Name::Lemma(offers.lemmas.len() - 1))
    }
}

/// Less than a sum can be in a cell.
fn start_in(cell: &Cell, approx: &RealSetting, sum: &Row) -> IBig {
    let (row, origin) = (approx.space.row(Name::Goal, sum), &approx.space.origin);
    let value = |variable: Variable| match variable {
        Variable::Gain(k) => approx.respond(cell, k, origin).gain,
        Variable::Utility(k) => approx.respond(cell, k, origin).utility,
        Variable::Appeal(a) => origin[a],
        Variable::Coordinate(_) => 0.0,
    };
    let value: f64 = row.terms.iter().map(|&(variable, weight)| weight * value(variable)).sum();
    let below = if cell.limits.is_empty() { START_BELOW } else { START_FAR_BELOW };
    whole(value - below, row.exponent + approx.space.unit, ALL_DIGITS)
}

/// Refutes the goal of a case about one payment vector or a menu. Returns how far it was raised.
pub fn refute_goal<'a>(
    writer: &mut Writer,
    mut case: Offers<'a>,
    (approx, space, side): (&RealSetting, &RealSpace, &dyn Side<Offers<'a>>),
    mode: Mode,
    points: &mut Vec<Vec<f64>>,
) -> Attempt<IBig> {
    let (goal, program) =
        (&Goal::new(&case, space, &[], None)?, Program::new(space, None, writer.clock));
    if (case.is_menu() || goal.gains.len() > 1)
        && goal.utilities.iter().all(|utility| utility.1 < 0.0)
    {
        write_ceilings(writer, &mut case, goal)?;
        if !case.is_menu() {
            write_ranges(writer, &mut case, &program);
        }
    }
    let mut search = GoalSearch::new(approx, goal, side, mode, writer.clock);
    let ended = search.run(writer, case, program);
    points.append(&mut search.points);
    ended.map(|()| search.raise)
}

/// Gives each action a ceiling, past which it would leave the agents so much that the goal fails.
fn write_ceilings(writer: &mut Writer, case: &mut Offers, goal: &Goal) -> Attempt {
    let setting = case.cell.setting;
    for a in (0..setting.space.origin.len()).filter(|&a| a != setting.decline(a)) {
        writer.check()?;
        let Some((weight, sum)) = against(case, goal, a) else { continue };
        let own = Row::new(IBig::ZERO, [(weight.clone(), Variable::Appeal(a))]);
        let Ok((most, _)) = case.most_with(own, &sum) else { continue };
        let (decline, mut below, mut steps) = (setting.decline(a), case.clone(), writer.part());
        let question = Question::Above(a, decline, divide_up(&most, &weight));
        let mut above = steps.open(&mut below, &Step::Branch(question, None))?;
        // Fewer actions are possible there, so the hints are others.
        let Some((weight, mut sum)) = against(&above, goal, a) else { continue };
        sum.rows.push((weight, Name::Limit(decline, a)));
        if steps.take(&mut above, &Step::Refute(sum)).is_ok() {
            *case = below;
            writer.append(steps)?;
        }
    }
    Ok(())
}

/// The goal, with hints by which each agent gets at least what an action offers. With it comes the
/// weight that the action's pay then has against the goal, if it has any.
fn against(case: &Offers, goal: &Goal, a: usize) -> Option<(IBig, Sum)> {
    let (cell, actions) = (&case.cell, case.cell.setting.actions);
    let has_base = goal.gains.iter().map(|gain| gain.0).filter(|&k| cell.possible(k).count() > 2);
    let is_own = |k: usize| cell.setting.choosers[k].first == a - a % actions;
    let bases = has_base.map(|k| if is_own(k) { a % actions } else { actions - 1 }).collect();
    let (mut sum, mut row) =
        (Sum { bases, ..each_once([Name::Goal]) }, case.row(&Name::Goal).ok()?);
    let staircases = cell.without_choosers(&mut row, &sum.bases).ok()?;
    let mut weight = -row.terms.remove(&Variable::Appeal(a)).unwrap_or_default();
    for (pair, stairs) in staircases.iter().filter(|staircase| staircase.0.0 == a) {
        let rate: IBig = stairs.iter().map(|stair| &stair.rate).sum();
        weight += &rate;
        sum.slopes.push((-rate, *pair));
    }
    (weight > IBig::ZERO).then_some((weight, sum))
}
