//! The steps that rest on a program's duals: a contradiction, or a tighter limit.

use dashu_int::IBig;

use crate::exact::conflict;
use crate::multipliers::{Duals, digits_for};
use crate::numbers::ALL_DIGITS;
use crate::program::{Most, Program, Separator};
use crate::writer::{Writer, each_once};
use papu_model::certificate::step::{Name, Step, Sum, Variable};
use papu_model::tolerance::CLOSE_CALL;
use papu_solve::run::Clock;
use papu_verify::{Case, Row, divide_up};

/// How far below 0 a contradiction is taken to be where the program does not say. It decides how
/// many digits the multipliers are first rounded to.
pub const LIKELY_ROOM: f64 = 1e-3;

/// Looks for contradictions in a case whose goal must be passed by `raise`.
#[derive(Clone, Copy)]
pub struct Refuter<'a> {
    pub raise: &'a IBig,
    pub clock: &'a Clock,
}

/// The least raise of the goal, from 0 up, with which a sum is a contradiction, if there is one.
pub fn needed_raise<'a>(case: &impl Case<'a>, sum: &Sum) -> Option<IBig> {
    let (most, strict) = case.most_with(Row::default(), sum).ok()?;
    let excess = most + u8::from(!strict);
    if excess <= IBig::ZERO {
        return Some(IBig::ZERO);
    }
    sum.rows.iter().find(|row| row.1 == Name::Goal).map(|row| divide_up(&excess, &row.0))
}

impl Refuter<'_> {
    fn holds<'a>(self, case: &impl Case<'a>, sum: &Sum) -> bool {
        needed_raise(case, sum).is_some_and(|needed| needed <= *self.raise)
    }

    /// A contradiction from duals that show one with about this much room.
    pub fn by_duals<'a>(self, case: &impl Case<'a>, duals: &Duals, room: f64) -> Option<Sum> {
        digits_for(room).map(|digits| duals.rounded(digits).0).find(|sum| self.holds(case, sum))
    }

    /// A contradiction in fractions: among the rows that have duals, or else among ever more of
    /// `all`.
    pub fn exactly<'a>(self, case: &impl Case<'a>, duals: &Duals, all: Vec<Name>) -> Option<Sum> {
        let binding = Vec::from_iter(duals.rounded(ALL_DIGITS).0.rows.into_iter().map(|row| row.1));
        // Rows that conflict in floating point may be met by a huge payment, which the goal rules
        // out.
        let count = case.cell().setting.actions;
        let is_taken = |b: usize| {
            binding.iter().any(|name| matches!(name, Name::Limit(_, a) if a % count == b))
        };
        let offers =
            all.iter().filter(|name| matches!(name, Name::Offered(_, b) if is_taken(*b))).cloned();
        let with_goal = [binding.clone(), offers.chain([Name::Goal]).collect()].concat();
        let lists = [binding, with_goal.clone(), [with_goal, all].concat()].into_iter();
        let mut sums = lists.filter_map(|names| conflict(case, names, self.raise, self.clock));
        sums.find(|sum| self.holds(case, sum))
    }

    /// A contradiction for a program that was just found to be empty.
    pub fn by_emptiness<'a>(self, case: &impl Case<'a>, program: &Program) -> Option<Sum> {
        let duals = program.duals();
        let rounded = self.by_duals(case, &duals, LIKELY_ROOM);
        rounded.or_else(|| self.exactly(case, &duals, program.names()))
    }

    /// A contradiction for a program whose rows hold together only on a tie, or only in floating
    /// point.
    pub fn by_tie<'a>(
        self,
        case: &impl Case<'a>,
        mut program: Program,
        more: Separator,
    ) -> Option<Sum> {
        if matches!(program.maximize_clearance(more), Most::Is(room) if room > CLOSE_CALL) {
            return None;
        }
        self.by_emptiness(case, &program)
    }
}

/// Writes the limit on one appeal above another that a program has just found, with so many digits.
/// Returns whether the checker took it.
pub fn write_limit<'a>(
    writer: &mut Writer,
    case: &mut impl Case<'a>,
    program: &Program,
    (a, b): (usize, usize),
    digits: i32,
) -> bool {
    let (sum, one) = program.duals().rounded(digits);
    writer.take(case, &Step::Bound(one, Variable::Appeal(a), Some(b), sum)).is_ok()
}

/// Gives each coordinate the range that the lowest ceiling on some pay leaves it. What the rounding
/// of multipliers leaves over in a sum is then charged to those.
pub fn write_ranges<'a>(writer: &mut Writer, case: &mut impl Case<'a>, program: &Program) {
    let (space, setting) = (program.space, case.cell().setting);
    for j in (0..space.tops.len()).filter(|&j| space.tops[j].is_infinite()) {
        let top = |a: usize| {
            (space.limit(case.cell(), a, setting.decline(a)) - space.origin[a]).abs()
                / space.rates[a][j]
        };
        let limiting = (0..space.origin.len()).filter(|&a| top(a).is_finite());
        let Some(a) = limiting.min_by(|&a, &b| top(a).total_cmp(&top(b))) else { continue };
        let sum = each_once([Name::Limit(a, setting.decline(a))]);
        let rate = setting.space.rates[a][j].clone();
        // Without this range, a later sum only has to be more exact.
        let _ = writer.take(case, &Step::Bound(rate, Variable::Coordinate(j), None, sum));
    }
}
