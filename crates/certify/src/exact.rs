//! Multipliers by the simplex method in fractions, for a case that ends on a tie or whose numbers
//! are too awkward for floating point.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_ratio::RBig;
use papu_lp::exact::{ExactRow, ExactVerdict, solve};
use papu_model::certificate::step::{Name, Sum, Variable};
use papu_solve::run::Clock;
use papu_verify::{Case, Row, common_denominator, over};

/// A program with more entries than this would take too long.
const MOST_ENTRIES: usize = 6_000;

/// A row in variables that are all at least 0. A settled chooser's gain becomes how far that is
/// below what its best action gives, and an appeal of a menu how far it is above its least.
fn from_zero<'a>(case: &impl Case<'a>, row: Row) -> Option<Row> {
    let (cell, mut moved) = (case.cell(), Row { terms: BTreeMap::new(), ..row });
    let setting = cell.setting;
    for (variable, weight) in row.terms {
        let (Variable::Gain(r) | Variable::Utility(r)) = variable else {
            moved.put(weight, variable);
            continue;
        };
        let (chooser, is_gain) = (&setting.choosers[r], variable == Variable::Gain(r));
        let Some(a) = cell.settled(r) else {
            (!is_gain).then_some(())?;
            moved.put(weight, variable);
            continue;
        };
        let mut utility = weight.clone();
        if is_gain {
            moved.constant += &weight * &chooser.heights[a];
            utility *= -i8::from(setting.is_for_class);
            moved.put(-weight, variable);
        }
        moved.constant += &utility * &chooser.offsets[a];
        moved.put(utility, Variable::Appeal(chooser.first + a));
    }
    if !case.is_menu() {
        cell.without_appeals(&mut moved);
    }
    moved.terms.retain(|&variable, weight| {
        let Variable::Appeal(a) = variable else { return true };
        moved.constant += &*weight * &setting.space.origin[a];
        a != setting.decline(a)
    });
    Some(moved)
}

/// A sum of these rows that nothing meets, if there is one. The goal must be passed by `raise`.
pub fn conflict<'a>(
    case: &impl Case<'a>,
    mut names: Vec<Name>,
    raise: &IBig,
    clock: &Clock,
) -> Option<Sum> {
    names.sort();
    names.dedup();
    names.retain(|name| case.row(name).is_ok());
    let mut rows = Vec::new();
    for name in &names {
        let mut row = case.row(name).ok()?;
        row.constant -= raise * u8::from(*name == Name::Goal);
        rows.push(from_zero(case, row)?);
    }
    for (j, top) in case.cell().tops.iter().enumerate().filter(|_| !case.is_menu()) {
        let within = |top| Row::new(top, [(IBig::NEG_ONE, Variable::Coordinate(j))]);
        rows.extend(top.clone().map(within));
    }
    // A strict row becomes `left + s ≥ 1`, where `s` is the first column and is minimized. The
    // strict rows can all hold only if `s` can be below 1.
    let mut columns = BTreeMap::new();
    let mut written = Vec::new();
    for Row { terms, constant, strict } in rows {
        let mut entries = Vec::from_iter(strict.then_some((0, RBig::ONE)));
        for (variable, weight) in terms {
            let next = columns.len() + 1;
            entries.push((*columns.entry(variable).or_insert(next), weight.into()));
        }
        written.push(ExactRow { terms: entries, at_least: (u8::from(strict) - constant).into() });
    }
    (written.len() * columns.len() <= MOST_ENTRIES).then_some(())?;
    let cost = Vec::from_iter((0..=columns.len()).map(|j| RBig::from(u8::from(j == 0))));
    let answer = solve(&cost, &written, &|| clock.expired());
    match answer.verdict {
        ExactVerdict::Least(shortfall) if shortfall >= RBig::ONE => {}
        ExactVerdict::Infeasible => {}
        _ => return None,
    }
    let common = common_denominator(&answer.multipliers);
    let rows = answer.multipliers.iter().map(|multiplier| over(multiplier, &common)).zip(names);
    Some(Sum { rows: rows.filter(|row| !row.0.is_zero()).collect(), ..Sum::default() })
}
