//! The reader of a certificate's steps and numbers. It keeps to the limits, and checks nothing
//! else.

use std::str::SplitAsciiWhitespace;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::step::{Checked, Fall, Name, Question, Step, Sum, Variable, ensure};
use crate::limits;

/// A text of steps, read one at a time.
pub struct Reader<'a> {
    rest: &'a str,
    /// How many steps have been read, and the last one's text.
    pub count: usize,
    pub last: &'a str,
    digits: usize,
}

struct Words<'a, 'b>(SplitAsciiWhitespace<'a>, &'b mut usize);

/// The start of a text from a certificate, for a message.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 40;
    let start = String::from_iter(text.trim().chars().take(SHOWN));
    format!("{start:?}{}", if text.trim().chars().nth(SHOWN).is_some() { "…" } else { "" })
}

/// A whole number such as `-25e3`. Its digits are added to a running total.
pub fn whole(word: &str, total: &mut usize) -> Checked<IBig> {
    let (digits, zeros) = word.split_once('e').unwrap_or((word, "0"));
    let is_plain = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let is_number = is_plain(digits.strip_prefix('-').unwrap_or(digits)) && is_plain(zeros);
    ensure!(is_number, "{} is not a whole number", excerpt(word));
    let (zeros, most) = (zeros.parse().unwrap_or(usize::MAX), limits::PROOF_NUMBER_DIGITS);
    ensure!(zeros.max(digits.len()) <= most, "a number is past the limit of {most} digits");
    *total += digits.len() + zeros;
    let most = limits::PROOF_DIGITS;
    ensure!(*total <= most, "its numbers are past the limit of {most} digits in all");
    Ok(digits.parse::<IBig>().unwrap_or_default() * UBig::from(10u8).pow(zeros))
}

/// So many fractions between spaces, such as `7 125/1e3`.
pub fn fractions(text: &str, count: usize) -> Checked<Vec<RBig>> {
    let given = text.split_ascii_whitespace().count();
    ensure!(given == count, "{} has {given} numbers, and not {count}", excerpt(text));
    let (mut digits, most) = (0, limits::PROOF_DERIVED_DIGITS);
    let fraction = |word: &str| {
        let (above, below) = word.split_once('/').unwrap_or((word, "1"));
        let (above, below) = (whole(above, &mut digits)?, whole(below, &mut digits)?);
        ensure!(digits <= most, "a list of fractions is past the limit of {most} digits");
        ensure!(below > IBig::ZERO, "the denominator of {} is not above 0", excerpt(word));
        Ok(RBig::from_parts_signed(above, below))
    };
    text.split_ascii_whitespace().map(fraction).collect()
}

impl<'a> Words<'a, '_> {
    fn word(&mut self) -> Checked<&'a str> {
        self.0.next().ok_or_else(|| "a word or a number is missing".into())
    }

    fn whole(&mut self) -> Checked<IBig> {
        whole(self.word()?, self.1)
    }

    fn index(&mut self) -> Checked<usize> {
        let word = self.word()?;
        let index = word.parse::<u32>().map_err(|_| format!("{} is no index", excerpt(word)))?;
        Ok(index as usize)
    }

    fn is_done(&self) -> bool {
        self.0.clone().next().is_none()
    }

    fn all<T>(&mut self, one: fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        std::iter::from_fn(|| (!self.is_done()).then(|| one(self))).collect()
    }

    fn draw(&mut self) -> Checked<Option<(usize, usize)>> {
        Ok(if self.is_done() { None } else { Some((self.index()?, self.index()?)) })
    }

    fn variable(&mut self) -> Checked<Variable> {
        Ok(match self.word()? {
            "g" => Variable::Gain(self.index()?),
            "u" => Variable::Utility(self.index()?),
            "z" => Variable::Appeal(self.index()?),
            "x" => Variable::Coordinate(self.index()?),
            other => return Err(format!("{} is no variable", excerpt(other))),
        })
    }

    fn name(&mut self, letter: &str) -> Checked<Name> {
        Ok(match letter {
            "G" => Name::Goal,
            "D" => Name::Limit(self.index()?, self.index()?),
            "R" => Name::Rule(self.index()?),
            "O" => Name::Offered(self.index()?, self.index()?),
            "H" => Name::Harm(self.index()?, self.index()?),
            "A" => Name::Acts(self.index()?),
            "N" => Name::Need(self.index()?),
            "L" => Name::Lemma(self.index()?),
            "B" => Name::Beats(self.index()?),
            "C" => Name::Constraint(self.index()?),
            "T" => Name::Tangent(self.all(Self::whole)?),
            "V" => Name::Rival(self.index()?, self.all(Self::index)?),
            other => return Err(format!("{} is no row", excerpt(other))),
        })
    }

    /// Adds a part that follows a comma to its step.
    fn extend(&mut self, step: &mut Step) -> Checked<()> {
        match step {
            Step::Refute(sum) | Step::Bound(.., sum) => match self.word()? {
                "slope" => sum.slopes.push((self.whole()?, (self.index()?, self.index()?))),
                "bases" => sum.bases = self.all(Self::index)?,
                number => {
                    let (multiplier, letter) = (whole(number, self.1)?, self.word()?);
                    sum.rows.push((multiplier, self.name(letter)?));
                }
            },
            Step::Lemma(_, terms) => terms.push((self.whole()?, self.variable()?)),
            Step::Descend(falls) => {
                let (action, from, to) = (self.index()?, self.whole()?, self.whole()?);
                let reason = self.word().and_then(|letter| self.name(letter))?;
                falls.push(Fall { action, from, to, reason });
            }
            _ => return Err("this kind of step has no commas".into()),
        }
        Ok(())
    }

    fn start(&mut self) -> Checked<Step> {
        Ok(match self.word()? {
            "sum" => Step::Refute(Sum::default()),
            "bound" => {
                let (multiple, variable) = (self.whole()?, self.variable()?);
                let other = (!self.is_done()).then(|| self.index()).transpose()?;
                Step::Bound(multiple, variable, other, Sum::default())
            }
            "above" => {
                let question = Question::Above(self.index()?, self.index()?, self.whole()?);
                Step::Branch(question, self.draw()?)
            }
            "takes" => Step::Branch(Question::Takes(self.index()?, self.index()?), self.draw()?),
            "item" => Step::Item(self.index()?),
            "ideal" => Step::Ideal(self.index()?),
            "lemma" => Step::Lemma(self.whole()?, Vec::new()),
            "ceilings" => Step::Ceilings(self.index()?),
            "descend" => Step::Descend(Vec::new()),
            other => return Err(format!("{} is no kind of step", excerpt(other))),
        })
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, count: 0, last: "", digits: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.rest.trim_ascii_start().is_empty()
    }

    pub fn step(&mut self) -> Checked<Step> {
        let ended = "the steps end here, but a case is still open";
        (self.last, self.rest) = self.rest.split_once(';').ok_or(ended)?;
        self.count += 1;
        let most = limits::PROOF_STEP_BYTES;
        ensure!(self.last.len() <= most, "it is past the limit of {most} bytes in a step");
        let mut step = None;
        for part in self.last.split(',') {
            let mut words = Words(part.split_ascii_whitespace(), &mut self.digits);
            match &mut step {
                Some(step) => words.extend(step)?,
                None => step = Some(words.start()?),
            }
            ensure!(words.is_done(), "{} has a word too many", excerpt(part));
        }
        step.ok_or_else(|| ended.into())
    }
}
