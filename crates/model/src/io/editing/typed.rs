//! Numbers as they are typed into the page's fields: as in a table, with a decimal point or, where
//! that gives no number, a decimal comma.

use crate::diagnostic::{Diagnostic, Result};
use crate::io::number::Spelled;
use crate::io::wording::{number_text, quoted};
use crate::{decimal, require, say};

/// The value, and whether it has a percent sign.
fn spelled(text: &str) -> Option<(f64, bool)> {
    let number = Spelled::parse(text)?;
    Some((number.point.or(number.comma)?, number.percent))
}

fn refusal(text: &str, wanted: &str) -> Diagnostic {
    match text.trim() {
        "" => say!("it is empty; write {wanted}"),
        text => say!("{} is not {wanted}", quoted(text)),
    }
}

/// Such as `$5`, `1,000` or `0,5`.
pub fn amount(text: &str) -> Result<f64> {
    let value = spelled(text).filter(|&(_, is_percent)| !is_percent);
    value.map(|value| value.0).ok_or_else(|| refusal(text, "a plain number, such as 12 or 0.05"))
}

/// Such as `10%` or `0.1`. It may be above 1.
pub fn share(text: &str) -> Result<f64> {
    spelled(text).map(|value| value.0).ok_or_else(|| refusal(text, "a number, such as 90% or 0.9"))
}

/// A number of tasks, 1 or more.
pub fn tasks(text: &str) -> Result<u64> {
    // No number of tasks has a fraction, so the point in 50.000 parts thousands.
    let number = Spelled::parse(text).filter(|number| !number.percent && number.currency.is_none());
    let readings = number.into_iter().flat_map(|number| [number.point, number.comma]).flatten();
    let value = readings.filter(|tasks| *tasks >= 1.0 && tasks.fract() == 0.0).reduce(f64::max);
    value
        .map(|tasks| tasks as u64)
        .ok_or_else(|| refusal(text, "a whole number of tasks, 1 or more"))
}

/// How far a cost may be off. `20%`, `20` and `0.2` are all the same.
pub fn spread(text: &str) -> Result<f64> {
    let value = spelled(text.trim().trim_start_matches('±'));
    let (value, is_percent) = value.ok_or_else(|| refusal(text, "a percentage, such as 20%"))?;
    require!(value >= 0.0, "it cannot be below 0");
    Ok(if is_percent || value < 1.0 { value } else { decimal::product(value, 0.01) })
}

/// A number as a flag takes it, with any percent sign. Any other text stays as it is.
pub fn plain(text: &str) -> String {
    let is_plain = text.trim().trim_end_matches('%').parse::<f64>().is_ok();
    match spelled(text).filter(|_| !is_plain && !text.contains('/')) {
        Some((value, true)) => number_text(decimal::product(value, 100.0)) + "%",
        Some((value, false)) => number_text(value),
        None => text.into(),
    }
}

/// A formula with points for its decimal commas. No formula has another use for a comma between
/// digits, except within a column's brackets or a text's quotes.
pub(super) fn formula(text: &str) -> String {
    let (mut written, mut closer, mut rest) = (String::new(), None, text);
    while let Some(next) = rest.chars().next() {
        let length = rest.find(|c: char| !c.is_ascii_digit() && c != ',' && c != '.');
        let number = &rest[..length.unwrap_or(rest.len())];
        if closer.is_none() && next.is_ascii_digit() {
            written += &if number.contains(',') { plain(number) } else { number.into() };
            rest = &rest[number.len()..];
            continue;
        }
        closer = match (closer, next) {
            (None, '[') => Some(']'),
            (None, '\'' | '"') => Some(next),
            _ => closer.filter(|&closer| closer != next),
        };
        written.push(next);
        rest = &rest[next.len_utf8()..];
    }
    written
}

/// The cuts of a score, such as `2,5; 7,5` or `5,9`. A lone comma is a decimal one if the table
/// `has_commas`.
pub(super) fn cuts(text: &str, has_commas: bool) -> Result<Vec<f64>> {
    let is_one = has_commas && text.matches(',').count() == 1;
    let separator = match () {
        () if text.contains(';') => ";",
        () if text.contains(", ") => ", ",
        () if is_one => ";",
        () => ",",
    };
    text.trim().trim_end_matches(';').split(separator).map(share).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_takes_what_a_table_takes() {
        let amounts = ["$5", "1,000", "0,5", "1.000", "-1/4"].map(|text| amount(text).unwrap());
        assert_eq!(amounts, [5.0, 1000.0, 0.5, 1.0, -0.25]);
        assert_eq!(["50,000", "50.000", "5e4", "50 000"].map(|t| tasks(t).unwrap()), [50_000; 4]);
        assert_eq!(["20", "20 %", "0.2", "±0,2"].map(|text| spread(text).unwrap()), [0.2; 4]);
        assert!(amount("5%").is_err() && tasks("2.5").is_err() && spread("").is_err());
        assert_eq!(["$0,05", "92,5 %", "inf"].map(plain), ["0.05", "92.5%", "inf"]);
    }

    #[test]
    fn a_decimal_comma_is_read_where_it_can_mean_nothing_else() {
        assert_eq!(formula("[a 1,5]*0,25>1,000 and b='2,5'"), "[a 1,5]*0.25>1000 and b='2,5'");
        assert_eq!(cuts("2,5; 7,5", false).unwrap(), [2.5, 7.5]);
        assert_eq!(cuts("2,5", true).unwrap(), [2.5]);
        assert_eq!(cuts("2,5", false).unwrap(), [2.0, 5.0]);
        assert_eq!(cuts("2, 5", true).unwrap(), [2.0, 5.0]);
    }
}
