//! The loop that every proof is checked by: each case must end in a contradiction.

use std::sync::Arc;

use dashu::integer::IBig;

use super::cell::Cell;
use super::row::{Row, divide_up};
use super::step::{Checked, Name, Reader, Step, Sum, Variable, ensure};
use crate::model::limits;

/// Some assumptions, among them that a bound is false.
pub(crate) trait Case<'a>: Clone {
    fn cell(&self) -> &Cell<'a>;

    fn cell_mut(&mut self) -> &mut Cell<'a>;

    /// A row that holds in this case.
    fn row(&self, name: &Name) -> Checked<Row>;

    /// The most that a row's left side can be in this case.
    fn most(&self, row: Row, hints: &Sum) -> Checked<IBig>;

    /// Takes a step of any kind that has no sum. Returns the cases that must be refuted first.
    fn deduce(&mut self, step: &Step) -> Checked<Vec<Self>>;

    /// Whether its alternatives have all been refuted, so that it takes no more steps.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// The most that `row` plus a sum of rows can be, and whether it is surely below that.
    fn most_with(&self, mut row: Row, sum: &Sum) -> Checked<(IBig, bool)> {
        for (multiplier, name) in &sum.rows {
            ensure!(*multiplier > IBig::ZERO, "a multiplier is not above 0");
            row.add(multiplier, &self.row(name)?);
        }
        let strict = row.strict;
        Ok((self.most(row, sum)?, strict))
    }

    /// Takes any step. Returns the cases that must be refuted first.
    fn apply(&mut self, step: &Step) -> Checked<Vec<Self>> {
        match step {
            Step::Refute(sum) => {
                let (most, strict) = self.most_with(Row::default(), sum)?;
                let is_false = most < IBig::ZERO || (strict && most.is_zero());
                ensure!(is_false, "the sum of its rows is no contradiction");
            }
            Step::Bound(multiple, variable, other, sum) => {
                ensure!(*multiple > IBig::ZERO, "a multiplier is not above 0");
                match (*variable, *other) {
                    (Variable::Appeal(a), Some(b)) => self.cell().setting.check_pair(a, b)?,
                    (Variable::Coordinate(j), None) if j < self.cell().tops.len() => {}
                    _ => return Err("that is no difference of appeals and no coordinate".into()),
                }
                let other_term = other.map(|b| (-multiple, Variable::Appeal(b)));
                let terms = other_term.into_iter().chain([(multiple.clone(), *variable)]);
                let (most, strict) = self.most_with(Row::new(IBig::ZERO, terms), sum)?;
                let (bound, cell) = (divide_up(&most, multiple), self.cell_mut());
                match (*variable, *other) {
                    (Variable::Appeal(a), Some(b)) => {
                        cell.tighten(a, b, (bound, -i8::from(strict)))
                    }
                    (Variable::Coordinate(j), _) => Arc::make_mut(&mut cell.tops)[j] = Some(bound),
                    _ => {}
                }
            }
            _ => return self.deduce(step),
        }
        Ok(Vec::new())
    }
}

/// How many cases may be open at once, in a proof with this many choosers and actions.
pub(crate) fn most_depth(cell: &Cell) -> usize {
    let size =
        (cell.setting.choosers.len() + cell.setting.space.origin.len()) * cell.setting.actions;
    limits::PROOF_DEPTH.min(limits::PROOF_OPEN / size.max(1))
}

/// Reads steps until a case is refuted. `stop` is asked now and then whether to give up.
pub(crate) fn refute<'a>(
    case: impl Case<'a>,
    steps: &mut Reader,
    stop: &dyn Fn() -> bool,
) -> Checked<()> {
    let (most, mut open) = (most_depth(case.cell()), vec![case]);
    while let Some(case) = open.last_mut() {
        if case.is_exhausted() {
            open.pop();
            continue;
        }
        ensure!(!stop(), "the check was stopped");
        let step = steps.step()?;
        let first = case.apply(&step)?;
        open.truncate(open.len() - usize::from(matches!(step, Step::Refute(_))));
        open.extend(first.into_iter().rev());
        ensure!(open.len() <= most, "it is past the limit of {most} cases that are open at once");
    }
    Ok(())
}
