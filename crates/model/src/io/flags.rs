//! The texts of the flags for tables and logs, as options.

use std::str::FromStr;

use super::options::{Costs, DecimalMark, Rewards};
use super::wording::{quoted, tidy};
use crate::io::number::{Spelled, split_percent};
use crate::{Error, Result, require};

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

impl TryFrom<String> for DecimalMark {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl FromStr for Rewards {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        amounts(text, "reward", Self::List, Self::Named)
    }
}

impl FromStr for Costs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        amounts(text, "cost", Self::List, Self::Named)
    }
}

pub(super) fn amounts<T>(
    text: &str,
    what: &str,
    list: fn(Vec<f64>) -> T,
    named: fn(Vec<(String, f64)>) -> T,
) -> Result<T> {
    named_figures(text, (what, amount), list, named)
}

/// A list of figures, or of names with figures, each read by `amount`.
pub(super) fn named_figures<T>(
    text: &str,
    (what, amount): (&str, fn(&str) -> Result<f64>),
    list: impl Fn(Vec<f64>) -> T,
    named: fn(Vec<(String, f64)>) -> T,
) -> Result<T> {
    if !text.contains('=') {
        return text.split(',').map(amount).collect::<Result<_>>().map(list);
    }
    let pair = |item: &String| match item.rsplit_once('=') {
        Some((name, value)) => Ok((tidy(name), amount(value)?)),
        None => Err(Error::Input(format!(
            "{} is not NAME={}; name every {what} or none",
            quoted(item),
            what.to_uppercase()
        ))),
    };
    parse_names(text)?.iter().map(pair).collect::<Result<_>>().map(named)
}

pub(super) fn amount(text: &str) -> Result<f64> {
    flag_number(text, |spelled| !spelled.percent)
}

/// Reads `0.1` or `10%`.
pub(super) fn share(text: &str) -> Result<f64> {
    flag_number(text, |spelled| spelled.currency.is_none())
}

fn flag_number(text: &str, is_allowed: fn(&Spelled) -> bool) -> Result<f64> {
    let value = Spelled::parse(text).filter(is_allowed).and_then(|spelled| spelled.point);
    value.ok_or_else(|| Error::Input(format!("{} is not a number", quoted(text.trim()))))
}

/// Splits `a,b,c` into names or formulas. A name that holds a comma goes in double quotes. A comma
/// within a formula's `[column]` or `'text'` parts nothing.
pub fn parse_names(text: &str) -> Result<Vec<String>> {
    let (mut items, mut inside, mut kept_until) = (vec![String::new()], false, 0);
    for (at, c) in text.char_indices() {
        // Names such as `[0-5)` and `don't` open nothing.
        let length = || match c {
            '[' => closing_bracket(&text[at + 1..]),
            '\'' if text[..at].trim_end().ends_with(['=', '<', '>']) => text[at + 1..].find('\''),
            _ => None,
        };
        if at >= kept_until {
            kept_until = length().map_or(0, |length| at + length + 2);
        }
        match (c, items.last_mut()) {
            ('"', _) => inside = !inside,
            (',', _) if !inside && at >= kept_until => items.push(String::new()),
            (_, item) => item.into_iter().for_each(|item| item.push(c)),
        }
    }
    let names: Vec<String> = items.iter().map(|item| tidy(item)).collect();
    require!(!inside, "{} has a quote that is not closed", quoted(text));
    require!(names.iter().all(|name| !name.is_empty()), "{} has an empty name", quoted(text));
    Ok(names)
}

/// The `]` that closes a column in a formula, unless a stray `)` or another `[` comes first.
fn closing_bracket(text: &str) -> Option<usize> {
    let end = text.find(['[', ']']).filter(|&end| text[end..].starts_with(']'))?;
    (text[..end].matches('(').count() == text[..end].matches(')').count())
        .then_some(end)
        .filter(|_| !text[..end].contains(",("))
}

/// Reads `20%` or `0.2` as a value for [`TableOptions::spread`](super::TableOptions::spread).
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

/// Reads `0.5..2` as a value for [`TableOptions::scaled`](super::TableOptions::scaled).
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

/// Reads `5,9` or `50%,80%` as a value for [`LogOptions::bins`](super::LogOptions::bins).
pub fn parse_bins(text: &str) -> Result<Vec<f64>> {
    text.split(',').map(|edge| flag_number(edge, |_| true)).collect()
}
