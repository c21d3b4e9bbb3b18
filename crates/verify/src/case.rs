//! The loop that every proof is checked by: each case must end in a contradiction.

use std::sync::Arc;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::cell::Cell;
use super::row::{Row, divide_up};
use papu_model::certificate::reader::Reader;
use papu_model::certificate::step::{Checked, Name, Step, Sum, Variable, ensure};
use papu_model::limits;

/// Some assumptions, among them that a bound is false.
pub trait Case<'a>: Clone {
    fn cell(&self) -> &Cell<'a>;

    fn cell_mut(&mut self) -> &mut Cell<'a>;

    /// A row that holds in this case.
    fn row(&self, name: &Name) -> Checked<Row>;

    /// Whether an appeal is the most that any item of a menu pays, and so has no coordinates.
    fn is_menu(&self) -> bool {
        false
    }

    /// The most that a row's left side can be in this case.
    fn most(&self, row: Row, hints: &Sum) -> Checked<IBig> {
        self.cell().most(row, hints, self.is_menu())
    }

    /// Takes a step of any kind that has no sum. Returns the cases that must be refuted first.
    fn deduce(&mut self, step: &Step) -> Checked<Vec<Self>>;

    /// About how much memory it holds.
    fn bytes(&self) -> usize {
        self.cell().bytes()
    }

    /// Whether its alternatives have all been refuted, so that it takes no more steps.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// The most that `row` plus a sum of rows can be, and whether it is surely below that.
    fn most_with(&self, mut row: Row, sum: &Sum) -> Checked<(IBig, bool)> {
        let (mut terms, most) = (0, limits::PROOF_SUM_TERMS);
        for (multiplier, name) in &sum.rows {
            ensure!(*multiplier > IBig::ZERO, "a multiplier is not above 0");
            let next = self.row(name)?;
            terms += next.terms.len();
            ensure!(terms <= most, "it is past the limit of {most} terms in a sum");
            row.add(multiplier, &next);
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
                let (bound, digits) = (divide_up(&most, multiple), limits::PROOF_DERIVED_DIGITS);
                ensure!(
                    bound.bit_len() <= digits * 10 / 3,
                    "it is past the limit of {digits} digits in a bound"
                );
                match (*variable, *other) {
                    (Variable::Appeal(a), Some(b)) => {
                        self.cell_mut().tighten(a, b, (bound, -i8::from(strict)))
                    }
                    (Variable::Coordinate(j), _) => {
                        let top = &mut Arc::make_mut(&mut self.cell_mut().tops)[j];
                        *top = top.take().into_iter().chain([bound]).min();
                    }
                    _ => {}
                }
            }
            _ => return self.deduce(step),
        }
        Ok(Vec::new())
    }
}

/// Checks that open cases may hold this much.
pub fn check_bytes(bytes: usize) -> Checked<()> {
    let most = limits::PROOF_OPEN_BYTES;
    ensure!(bytes <= most, "it is past the limit of {most} bytes in open cases");
    Ok(())
}

/// Reads steps until a case is refuted. `stop` is asked now and then whether to give up.
pub fn refute<'a>(case: impl Case<'a>, steps: &mut Reader, stop: &dyn Fn() -> bool) -> Checked<()> {
    // Each open case, with the bytes of those that wait for it.
    let (most, mut open) = (limits::PROOF_DEPTH, vec![(case, 0)]);
    while let Some((mut case, mut held)) = open.pop() {
        if case.is_exhausted() {
            continue;
        }
        ensure!(!stop(), "the check was stopped");
        let step = steps.step()?;
        let first = case.apply(&step)?;
        let rest = (!matches!(step, Step::Refute(_))).then_some(case);
        for case in rest.into_iter().chain(first.into_iter().rev()) {
            let bytes = case.bytes();
            open.push((case, held));
            held += bytes;
        }
        check_bytes(held)?;
        ensure!(open.len() <= most, "it is past the limit of {most} cases that are open at once");
    }
    Ok(())
}
