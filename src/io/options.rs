//! How to read a table, and the texts of the flags that say so.

use std::str::FromStr;

use super::sheet::number::{Spelled, split_percent};
use super::wording::{quoted, tidy};
use crate::error::require;
use crate::{Error, Result};

/// How to read a table. The default suits one in papu's own layout.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct TableOptions {
    /// The column that names the actions. By default it is `action`, or else the first.
    pub action: Option<String>,
    /// The outcomes, in order: columns of a problem, or values in a log.
    pub outcomes: Option<Vec<String>>,
    /// The rewards, in place of a `reward` row.
    pub rewards: Option<Rewards>,
    /// The column of costs or, in a problem, `LOW..HIGH` for the two columns of a box.
    pub cost: Option<String>,
    /// Makes a box: each cost within this share of itself (0.2 for ±20%), and never below 0.
    pub spread: Option<f64>,
    /// Makes a scaled set: all costs times one factor from this range.
    pub scaled: Option<(f64, f64)>,
    /// The encoding of text that has no byte-order mark, such as `windows-1252`.
    pub encoding: Option<String>,
    /// The decimal mark, for a table whose numbers do not show it.
    pub decimal_mark: Option<DecimalMark>,
    /// The name of a workbook's sheet.
    pub sheet: Option<String>,
}

impl TableOptions {
    /// The outcomes, in order, if `outcomes` or `rewards` names them.
    pub(super) fn outcome_names(&self) -> Option<Vec<&str>> {
        match (&self.outcomes, &self.rewards) {
            (Some(names), _) => Some(names.iter().map(|name| &**name).collect()),
            (_, Some(Rewards::Named(pairs))) => Some(pairs.iter().map(|pair| &*pair.0).collect()),
            _ => None,
        }
    }

    /// Refuses the options that mean nothing for JSON.
    pub(super) fn check_unused(&self) -> Result<()> {
        let options = [
            ("--action", self.action.is_some()),
            ("--outcomes", self.outcomes.is_some()),
            ("--rewards", self.rewards.is_some()),
            ("--cost", self.cost.is_some()),
            ("--spread", self.spread.is_some()),
            ("--scaled", self.scaled.is_some()),
            ("--decimal-mark", self.decimal_mark.is_some()),
            ("--sheet", self.sheet.is_some()),
        ];
        let given: Vec<&str> = options.iter().filter(|o| o.1).map(|o| o.0).collect();
        require!(
            given.is_empty(),
            "this is a JSON problem, and only a table takes {}",
            given.join(", ")
        );
        Ok(())
    }
}

/// What comes between the whole part of a number and its fraction. Parses from `point` or `comma`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match &*text.trim().to_lowercase() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::Input(format!(
                "the decimal mark is point or comma, not {}",
                quoted(text)
            ))),
        }
    }
}

/// What each outcome is worth. Parses from `0,100` or from `late=0,on time=100`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rewards {
    /// In the order of the outcomes.
    List(Vec<f64>),
    /// By name. Unless the outcomes are given too, these are the outcomes, in order.
    Named(Vec<(String, f64)>),
}

impl FromStr for Rewards {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if !text.contains('=') {
            return text.split(',').map(flag_number).collect::<Result<_>>().map(Self::List);
        }
        let pair = |item: &String| match item.rsplit_once('=') {
            Some((name, value)) => Ok((tidy(name), flag_number(value)?)),
            None => Err(Error::Input(format!(
                "{} is not NAME=REWARD; name every reward or none",
                quoted(item)
            ))),
        };
        parse_names(text)?.iter().map(pair).collect::<Result<_>>().map(Self::Named)
    }
}

fn flag_number(text: &str) -> Result<f64> {
    let spelled = Spelled::parse(text).filter(|spelled| !spelled.percent);
    let value = spelled.and_then(|spelled| spelled.point);
    value.ok_or_else(|| Error::Input(format!("{} is not a number", quoted(text.trim()))))
}

/// Splits `a,b,c` into names. A name that holds a comma goes in double quotes.
pub fn parse_names(text: &str) -> Result<Vec<String>> {
    let mut inside = false;
    let items = text.split(|c| {
        inside ^= c == '"';
        c == ',' && !inside
    });
    let names: Vec<String> = items.map(|item| tidy(&item.replace('"', ""))).collect();
    require!(!inside, "{} has a quote that is not closed", quoted(text));
    require!(names.iter().all(|name| !name.is_empty()), "{} has an empty name", quoted(text));
    Ok(names)
}

/// Reads `20%` or `0.2` as a value for [`TableOptions::spread`].
pub fn parse_spread(text: &str) -> Result<f64> {
    let text = text.trim().trim_start_matches('±');
    let share = Spelled::parse(text).filter(|spelled| spelled.currency.is_none());
    let share = share.and_then(|spelled| spelled.point).filter(|&share| share >= 0.0);
    let share = share.ok_or_else(|| {
        Error::Input(format!("{} is not a spread; write one as 20% or 0.2", quoted(text)))
    })?;
    require!(
        share < 1.0 || split_percent(text).1,
        "a spread of {share} is ambiguous; write it as a percentage, such as {share}%"
    );
    Ok(share)
}

/// Reads `0.5..2` as a value for [`TableOptions::scaled`].
pub fn parse_scaled(text: &str) -> Result<(f64, f64)> {
    let factor = |text: &str| Spelled::parse(text)?.point;
    let ends = text.split_once("..").filter(|_| !text.contains("..."));
    let (low, high) =
        ends.and_then(|(low, high)| factor(low).zip(factor(high))).ok_or_else(|| {
            Error::Input(format!("{} is not a range of factors; write one as 0.5..2", quoted(text)))
        })?;
    require!(0.0 <= low && low <= high, "the factors {low}..{high} must rise, from 0 or more");
    Ok((low, high))
}
