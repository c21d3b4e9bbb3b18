//! A formula as a tree, by precedence climbing.

use std::iter::Peekable;
use std::vec::IntoIter;

use dashu_ratio::RBig;

use super::tokens::{Operator, Token, tokens};
use crate::diagnostic::{Diagnostic, Result};
use crate::io::wording::quoted;
use crate::{decimal, limits, require, say};

pub(super) enum Term {
    /// Its value, and whether it is written as a percentage.
    Number(RBig, bool),
    Text(String),
    /// A place in [`Formula::titles`].
    Column(usize),
    Negative(Box<Term>),
    /// The first term, and each operator with the term after it, from left to right.
    Chain(Box<Term>, Vec<(Operator, Term)>),
}

pub(super) struct Formula {
    pub term: Term,
    pub titles: Vec<String>,
}

const COMPARISON: u8 = 2;
const TIGHTEST: u8 = 4;

impl Operator {
    /// A higher one binds more tightly.
    fn precedence(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::And => 1,
            Self::Plus | Self::Minus => 3,
            Self::Times | Self::Over => TIGHTEST,
            _ => COMPARISON,
        }
    }
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self> {
        let tokens = tokens(text)?.into_iter().peekable();
        let mut parser = Parser { tokens, titles: Vec::new(), depth: 0 };
        let term = parser.chain(0)?;
        match parser.tokens.next() {
            None => Ok(Self { term, titles: parser.titles }),
            Some(token) => Err(unexpected(Some(token))),
        }
    }
}

/// Parts `NAME=FORMULA`. A name has no quote or square bracket, and the `=` is no part of `<=`.
pub(super) fn split_name(text: &str) -> Option<(&str, &str)> {
    let (name, formula) = text.split_once('=')?;
    let is_name = !name.contains(['[', '\'', '"']) && !name.ends_with(['<', '>', '!']);
    (is_name && !name.trim().is_empty() && !formula.starts_with('='))
        .then(|| (name.trim(), formula.trim()))
}

struct Parser {
    tokens: Peekable<IntoIter<Token>>,
    titles: Vec<String>,
    depth: usize,
}

impl Parser {
    fn chain(&mut self, precedence: u8) -> Result<Term> {
        if precedence > TIGHTEST {
            return self.operand();
        }
        let (first, mut rest) = (self.chain(precedence + 1)?, Vec::new());
        while let Some(&Token::Operator(operator)) = self.tokens.peek()
            && operator.precedence() == precedence
        {
            self.tokens.next();
            rest.push((operator, self.chain(precedence + 1)?));
        }
        require!(
            precedence != COMPARISON || rest.len() < 2,
            "one comparison follows another; join them with and, as in 1<x and x<5"
        );
        Ok(if rest.is_empty() { first } else { Term::Chain(first.into(), rest) })
    }

    fn operand(&mut self) -> Result<Term> {
        match self.tokens.next() {
            Some(Token::Number(value, percent)) => Ok(Term::Number(decimal::exact(value), percent)),
            Some(Token::Text(text)) => Ok(Term::Text(text)),
            Some(Token::Column(title)) => {
                self.titles.push(title);
                Ok(Term::Column(self.titles.len() - 1))
            }
            Some(Token::Operator(Operator::Plus)) => self.nested(Self::operand),
            Some(Token::Operator(Operator::Minus)) => {
                Ok(Term::Negative(self.nested(Self::operand)?.into()))
            }
            Some(Token::Open) => {
                let term = self.nested(|parser| parser.chain(0))?;
                match self.tokens.next() {
                    Some(Token::Close) => Ok(term),
                    other => Err(unexpected(other)),
                }
            }
            Some(_) => Err(say!("a column or a number is missing beside an operator")),
            None => Err(say!("it ends where a column or a number should follow")),
        }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        self.depth += 1;
        limits::check(self.depth, limits::DEPTH, "or more levels of brackets and signs")?;
        let term = parse(self);
        self.depth -= 1;
        term
    }
}

/// The error for what follows a complete term.
fn unexpected(token: Option<Token>) -> Diagnostic {
    match token {
        None => say!("a ( is never closed"),
        Some(Token::Close) => say!("a ) closes nothing"),
        Some(Token::Open) => say!("an operator is missing before a (, and there are no functions"),
        Some(Token::Text(text) | Token::Column(text)) => {
            say!("an operator is missing before {}", quoted(&text))
        }
        Some(_) => say!("an operator is missing before a number"),
    }
}
