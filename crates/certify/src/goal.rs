//! The goal of a case in floating point, and its program once the choosers are accounted for.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::approximate::{RealRow, RealSetting, RealSpace};
use crate::program::{Inequality, Linear, Program};
use crate::writer::Attempt;
use papu_lp::Range;
use papu_model::certificate::step::{Name, Step, Variable};
use papu_model::tolerance::PROOF_TILT;
use papu_verify::{Case, Cell};

/// What the goal is under one ideal action, or where there are none.
pub struct Target {
    pub ideal: Option<usize>,
    /// The goal without its gains and utilities.
    pub rest: Linear,
    /// The rows on the ideal payments.
    pub rows: Vec<Arc<Inequality>>,
}

pub struct Goal {
    /// The power of ten that it is divided by.
    pub exponent: i32,
    pub strict: bool,
    pub gains: Vec<(usize, f64)>,
    pub utilities: Vec<(usize, f64)>,
    appeals: Vec<(usize, f64)>,
    pub targets: Vec<Target>,
}

impl Goal {
    /// The goal of a case, under each of the `ideals` if there are any. Their payments have so many
    /// `rules`. Without that number, the goal has no rows on those payments, and serves no search.
    pub fn new<'a>(
        case: &impl Case<'a>,
        space: &RealSpace,
        ideals: &[usize],
        rules: Option<usize>,
    ) -> Attempt<Self> {
        let actions = case.cell().setting.actions;
        let suppose =
            |&a: &usize| Some((Some(a), case.clone().apply(&Step::Ideal(a)).ok()?.pop()?));
        let mut cases = Vec::from_iter(ideals.iter().filter_map(suppose));
        cases.extend(ideals.is_empty().then(|| (None, case.clone())));
        let goals = cases.iter().map(|(_, case)| case.row(&Name::Goal));
        let goals = goals.collect::<Result<Vec<_>, _>>()?;
        let exponent = goals.iter().map(|goal| space.exponent(goal)).max().unwrap_or(0);
        let goals =
            Vec::from_iter(goals.iter().map(|one| space.row_over(Name::Goal, one, exponent)));
        let target = |((ideal, case), goal): (&(Option<usize>, _), &RealRow)| {
            let beats = (0..actions).filter(|&b| Some(b) != *ideal).map(Name::Beats);
            let names = beats
                .chain((0..rules.unwrap_or(0)).map(Name::Rule))
                .filter(|_| ideal.and(rules).is_some());
            let rows = names
                .filter_map(|name| Some(space.row(name.clone(), &Case::row(case, &name).ok()?)));
            let rows = rows.map(|row| Arc::new(Inequality::of(space, &row))).collect();
            Target { ideal: *ideal, rest: Linear::of(space, goal), rows }
        };
        let terms = |kind: fn(Variable) -> Option<usize>| {
            let terms = goals[0].terms.iter().filter(|term| term.1 != 0.0);
            terms.filter_map(|&(variable, weight)| Some((kind(variable)?, weight))).collect()
        };
        Ok(Self {
            exponent,
            strict: goals[0].strict,
            gains: terms(|one| if let Variable::Gain(r) = one { Some(r) } else { None }),
            utilities: terms(|one| if let Variable::Utility(r) = one { Some(r) } else { None }),
            appeals: terms(|one| if let Variable::Appeal(a) = one { Some(a) } else { None }),
            targets: cases.iter().zip(&goals).map(target).collect(),
        })
    }

    /// The part of the goal that needs no staircase: the gains of the settled choosers, and the
    /// utilities. It gives a program the columns and the rows that those need.
    pub fn settled_part(&self, approx: &RealSetting, cell: &Cell, program: &mut Program) -> Linear {
        let (space, mut linear) = (program.space, Linear::default());
        let (mut weights, mut sizes) = (BTreeMap::new(), self.appeals.clone());
        let mut add_utility = |linear: &mut Linear, weight: f64, r: usize, a: usize| {
            let one = &approx.choosers[r];
            linear.constant += weight * one.offsets[a];
            *weights.entry(one.first + a).or_insert(0.0) += weight;
        };
        for &(r, weight) in &self.gains {
            let (one, Some(a)) = (&approx.choosers[r], cell.settled(r)) else { continue };
            linear.constant += weight * one.heights[a];
            if approx.is_for_class {
                add_utility(&mut linear, -weight, r, a);
                sizes.push((one.first + a, weight));
                add_harm(approx, cell, (r, a, weight), (&mut linear, program));
            }
        }
        for &(r, weight) in &self.utilities {
            let one = &approx.choosers[r];
            if let Some(a) = cell.settled(r) {
                add_utility(&mut linear, weight, r, a);
                sizes.push((one.first + a, weight));
                continue;
            }
            let column = program.add_column(Range::POSITIVE);
            linear.add_column(weight, column);
            program.offer(cell.possible(r).filter(|&b| b + 1 < approx.actions).map(|b| {
                let mut left = Linear::constant(-one.offsets[b]);
                left.add_appeal(space, -1.0, one.first + b);
                Inequality::named(Name::Offered(r, b), left.with_column(1.0, column))
            }));
        }
        weights.into_iter().for_each(|(a, weight)| linear.add_appeal(space, weight, a));
        // Where payments have no upper end, the function is tilted up along them. Its duals then
        // leave each payment a weight a little below 0, which rounding cannot turn into one above.
        if cell.tops.iter().any(Option::is_none) {
            for (a, weight) in sizes.into_iter().filter(|size| size.1 > 0.0) {
                linear.add_weights(PROOF_TILT * weight, &space.rates[a]);
            }
        }
        linear
    }
}

/// Takes off what a scenario loses by the actions that are within the margin of its best one.
fn add_harm(
    approx: &RealSetting,
    cell: &Cell,
    (k, best, weight): (usize, usize, f64),
    (linear, program): (&mut Linear, &mut Program),
) {
    let is_near =
        |&b: &usize| approx.margin > 0.0 && b != best && approx.is_within_reach(cell, k, best, b);
    let near = Vec::from_iter((0..approx.actions).filter(is_near));
    if near.is_empty() {
        return;
    }
    let (one, space, column) =
        (&approx.choosers[k], program.space, program.add_column(Range::POSITIVE));
    linear.add_column(-weight, column);
    program.offer(near.into_iter().map(|b| {
        let reward = |a: usize| one.heights[a] - one.offsets[a];
        let mut left = Linear::difference(space, one.first + best, one.first + b);
        left.constant += reward(b) - reward(best);
        Inequality::named(Name::Harm(k, b), left.with_column(1.0, column))
    }));
}
