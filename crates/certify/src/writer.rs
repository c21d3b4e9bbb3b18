//! The text of a proof as it grows.

use std::fmt::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use dashu_int::IBig;

use crate::numbers::text;
use papu_model::certificate::step::{Fall, Name, Question, Step, Sum, Variable};
use papu_model::limits;
use papu_solve::run::{Clock, map_each};
use papu_verify::{Case, Cell, ENTRY_BYTES};

/// A search has at most so many cases inside each other, which spares the stack.
const MOST_DEPTH: usize = 160;
/// The cases that may be open when a search starts, which count toward the checker's limits.
const OUTER_CASES: usize = 3;

/// The memory that a case is taken to hold beside its cell.
const SPARE_BYTES: usize = 1 << 20;
/// The bytes that a key, quotes and indentation add to a text in the file.
const KEY_BYTES: usize = 60;

/// How many cases a search from this cell may have open.
pub fn depth_for(cell: &Cell) -> usize {
    let pairs = cell.setting.space.origin.len().min(cell.possible.len() + cell.setting.actions)
        * cell.setting.actions;
    let most = limits::PROOF_OPEN_BYTES / (SPARE_BYTES + cell.bytes() + ENTRY_BYTES * pairs);
    most.saturating_sub(OUTER_CASES).min(MOST_DEPTH)
}

/// Why a proof was not finished.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stuck {
    /// The bound is false, or too close to that for floating point to find the steps.
    Tight,
    /// The time is up, or the proof would be past a limit.
    Long,
}

/// The checker's refusal, whose reason does not matter here.
impl From<String> for Stuck {
    fn from(_: String) -> Self {
        Self::Tight
    }
}

pub type Attempt<T = ()> = Result<T, Stuck>;

pub struct Writer<'a> {
    pub text: String,
    pub clock: &'a Clock,
    /// The bytes that it may still have.
    room: usize,
}

impl<'a> Writer<'a> {
    /// With a share of the bytes that other proofs have left.
    pub fn new(clock: &'a Clock, taken: usize, share: f64) -> Self {
        let room = (limits::PROOF_BYTES.saturating_sub(taken) as f64 * share) as usize;
        Self { text: String::new(), clock, room }
    }

    /// Sets aside the room for other texts of the same proof.
    pub fn reserve<'t>(&mut self, texts: impl IntoIterator<Item = &'t String>) -> Attempt {
        let bytes: usize = texts.into_iter().map(|text| text.len() + KEY_BYTES).sum();
        self.room = self.room.checked_sub(bytes).ok_or(Stuck::Long)?;
        Ok(())
    }

    /// A writer of steps that will be appended to these.
    pub fn part(&self) -> Self {
        Self { text: String::new(), room: self.room.saturating_sub(self.text.len()), ..*self }
    }

    pub fn append(&mut self, part: Self) -> Attempt {
        self.text += &part.text;
        if self.text.len() > self.room { Err(Stuck::Long) } else { Ok(()) }
    }

    /// Appends the steps that some work gives for each item, in order. It may go in `parallel`, and
    /// stops at the first failure.
    pub fn each<T: Send, U: Send>(
        &mut self,
        items: Vec<T>,
        parallel: bool,
        work: impl Fn(T) -> Attempt<(Self, U)> + Send + Sync,
    ) -> Attempt<Vec<U>> {
        let (failure, bytes) = (OnceLock::new(), AtomicUsize::new(self.text.len()));
        let done = map_each(items, parallel, |item| {
            let done = failure.get().map_or_else(|| work(item), |stuck| Err(*stuck));
            let length = done.as_ref().map_or(0, |done| done.0.text.len());
            let is_long = bytes.fetch_add(length, Ordering::Relaxed) + length > self.room;
            done.and_then(|done| if is_long { Err(Stuck::Long) } else { Ok(done) })
                .inspect_err(|stuck| _ = failure.set(*stuck))
        });
        done.into_iter()
            .map(|done| done.and_then(|(steps, more)| self.append(steps).map(|()| more)))
            .collect()
    }

    pub fn check(&self) -> Attempt {
        if self.text.len() > self.room || self.clock.expired() { Err(Stuck::Long) } else { Ok(()) }
    }

    /// Has the checker take a step, and writes it if it holds.
    pub fn take<'b, C: Case<'b>>(&mut self, case: &mut C, step: &Step) -> Attempt<Vec<C>> {
        let cases = case.apply(step)?;
        self.write(step);
        Ok(cases)
    }

    /// The same for a step that leaves one case to refute first.
    pub fn open<'b, C: Case<'b>>(&mut self, case: &mut C, step: &Step) -> Attempt<C> {
        self.take(case, step)?.pop().ok_or(Stuck::Tight)
    }

    /// Ends a case by one row that is false in it.
    pub fn refute_by<'b>(&mut self, case: &mut impl Case<'b>, name: Name) -> Attempt {
        self.take(case, &Step::Refute(each_once([name]))).map(drop)
    }

    /// Ends a case by a contradiction that has been checked, if one was found.
    pub fn end(&mut self, sum: Option<Sum>) -> Attempt {
        sum.map(|sum| self.write(&Step::Refute(sum))).ok_or(Stuck::Tight)
    }

    /// Writes a step that has been checked.
    pub fn write(&mut self, step: &Step) {
        // Writing to a string cannot fail.
        let _ = write_step(&mut self.text, step);
        self.text.push(';');
    }
}

/// The sum of these rows.
pub fn each_once(names: impl IntoIterator<Item = Name>) -> Sum {
    Sum { rows: names.into_iter().map(|name| (IBig::ONE, name)).collect(), ..Sum::default() }
}

fn write_step(out: &mut String, step: &Step) -> std::fmt::Result {
    match step {
        Step::Refute(sum) => write!(out, "sum").and_then(|()| write_sum(out, sum)),
        Step::Bound(multiple, variable, other, sum) => {
            write_term(out, "bound ", multiple, *variable)?;
            write_indices(out, other)?;
            write_sum(out, sum)
        }
        Step::Branch(question, draw) => {
            match question {
                Question::Above(a, b, amount) => write!(out, "above {a} {b} {}", text(amount))?,
                Question::Takes(chooser, action) => write!(out, "takes {chooser} {action}")?,
            }
            draw.iter().try_for_each(|(member, cell)| write!(out, " {member} {cell}"))
        }
        Step::Item(member) => write!(out, "item {member}"),
        Step::Ideal(action) => write!(out, "ideal {action}"),
        Step::Ceilings(scenario) => write!(out, "ceilings {scenario}"),
        Step::Lemma(most, terms) => {
            write!(out, "lemma {}", text(most))?;
            terms.iter().try_for_each(|(weight, variable)| write_term(out, ",", weight, *variable))
        }
        Step::Descend(falls) => {
            write!(out, "descend")?;
            falls.iter().try_for_each(|Fall { action, from, to, reason }| {
                write!(out, ",{action} {} {} ", text(from), text(to))?;
                write_name(out, reason)
            })
        }
    }
}

fn write_term(out: &mut String, lead: &str, by: &IBig, variable: Variable) -> std::fmt::Result {
    let (letter, index) = match variable {
        Variable::Gain(r) => ('g', r),
        Variable::Utility(r) => ('u', r),
        Variable::Appeal(a) => ('z', a),
        Variable::Coordinate(j) => ('x', j),
    };
    write!(out, "{lead}{} {letter} {index}", text(by))
}

fn write_indices<'a>(
    out: &mut String,
    all: impl IntoIterator<Item = &'a usize>,
) -> std::fmt::Result {
    all.into_iter().try_for_each(|index| write!(out, " {index}"))
}

fn write_sum(out: &mut String, Sum { rows, slopes, bases }: &Sum) -> std::fmt::Result {
    for (multiplier, name) in rows {
        write!(out, ",{} ", text(multiplier))?;
        write_name(out, name)?;
    }
    slopes.iter().try_for_each(|(slope, (a, b))| write!(out, ",slope {} {a} {b}", text(slope)))?;
    out.push_str(if bases.is_empty() { "" } else { ",bases" });
    write_indices(out, bases)
}

fn write_name(out: &mut String, name: &Name) -> std::fmt::Result {
    match name {
        Name::Goal => write!(out, "G"),
        Name::Limit(a, b) => write!(out, "D {a} {b}"),
        Name::Rule(j) => write!(out, "R {j}"),
        Name::Offered(r, b) => write!(out, "O {r} {b}"),
        Name::Harm(r, b) => write!(out, "H {r} {b}"),
        Name::Acts(r) => write!(out, "A {r}"),
        Name::Need(k) => write!(out, "N {k}"),
        Name::Lemma(i) => write!(out, "L {i}"),
        Name::Beats(b) => write!(out, "B {b}"),
        Name::Constraint(j) => write!(out, "C {j}"),
        Name::Tangent(direction) => {
            write!(out, "T")?;
            direction.iter().try_for_each(|entry| write!(out, " {}", text(entry)))
        }
        Name::Rival(item, actions) => {
            write!(out, "V {item}")?;
            write_indices(out, actions)
        }
    }
}
