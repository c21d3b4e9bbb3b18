//! Parsers for the values of flags.

use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{Error, Result};
use papu_model::io::Rewards;
use papu_model::require;

/// A list of numbers as one value. Under this name, clap does not take it for a repeated flag.
pub type Numbers = Vec<f64>;
/// A list of names as one value.
pub type Names = Vec<String>;

/// Reads `0,41.5`.
pub fn numbers(text: &str) -> Result<Numbers> {
    match text.parse()? {
        Rewards::List(numbers) => Ok(numbers),
        Rewards::Named(_) => Err(Error::Input("give the numbers in order, without names".into())),
        _ => unreachable!(),
    }
}

/// Reads one finite number, which may be a fraction.
pub fn number(text: &str) -> Result<f64> {
    let fraction = || numbers(text).ok().filter(|all| all.len() == 1 && text.contains('/'));
    let value = text.trim().parse().ok().or_else(|| fraction()?.pop());
    let value = value.filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Error::Input("write a plain number, such as 12 or 0.05".into()))
}

/// Reads a whole number from 1 up.
pub fn count(text: &str) -> Result<usize> {
    let value = text.trim().parse().ok().filter(|&count| count > 0);
    value.ok_or_else(|| Error::Input("write a whole number, 1 or more".into()))
}

/// Reads a number of tasks, such as `50000`, `50,000` or `5e4`.
pub fn tasks(text: &str) -> Result<u64> {
    let mut groups = text.trim().split([',', '_']);
    let is_grouped = groups.next().is_some_and(|first| !first.is_empty())
        && groups.all(|group| group.len() == 3);
    let value = number(&text.replace([',', '_'], "")).ok();
    let value = value.filter(|&tasks| is_grouped && tasks >= 1.0 && tasks.fract() == 0.0);
    value
        .map(|tasks| tasks as u64)
        .ok_or_else(|| Error::Input("write a whole number of tasks, 1 or more".into()))
}

/// Reads a whole number from 0 up.
pub fn whole(text: &str) -> Result<u64> {
    text.trim().parse().map_err(|_| Error::Input("write a whole number, 0 or more".into()))
}

/// Reads `0.95` or `95%`.
pub fn share(text: &str) -> Result<f64> {
    match text.trim().strip_suffix('%') {
        Some(percent) => Ok(papu_model::decimal::product(number(percent)?, 0.01)),
        None => number(text),
    }
}

/// Reads a number of seconds, or `inf`.
pub fn seconds(text: &str) -> Result<Duration> {
    let seconds: f64 = text.trim().parse().unwrap_or(f64::NAN);
    require!(seconds >= 0.0, "write a number of seconds, 0 or more, or inf for no limit");
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Reads one of the library's names, which the help and the completions then list.
pub fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}
