//! Between a proof's whole numbers and floating point. A proof's numbers may be far outside the
//! range of a double, so each conversion has a power of ten.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use papu_model::decimal;

/// The digits that a double can tell apart.
pub const ALL_DIGITS: i32 = 16;
/// A double safely holds the powers of ten up to this one.
const MOST_POWER: i32 = 300;
/// The same for the bits of a whole number.
const MOST_BITS: usize = 1_000;

pub fn power(exponent: i32) -> RBig {
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 { RBig::ONE / power } else { power }
}

/// `value / 10^exponent`.
pub fn real(value: &IBig, exponent: i32) -> f64 {
    match value.bit_len() <= MOST_BITS && exponent.abs() <= MOST_POWER {
        true => value.to_f64().value() / 10f64.powi(exponent),
        false => fraction(&value.clone().into(), exponent),
    }
}

pub fn fraction(value: &RBig, exponent: i32) -> f64 {
    decimal::nearest(&(value / power(exponent)))
}

/// The exponent of a power of ten that is about as large as a number.
pub fn exponent_of(value: &IBig) -> i32 {
    (value.bit_len() as f64 * std::f64::consts::LOG10_2) as i32
}

/// The whole number nearest to `value × 10^exponent` that has at most so many leading digits.
pub fn whole(value: f64, exponent: i32, digits: i32) -> IBig {
    let last = (decimal::magnitude(value) + 1 - digits).max(-exponent);
    match value.is_finite() && value != 0.0 {
        true => decimal::steps(value, last) as i64 * IBig::from(10).pow((last + exponent) as usize),
        false => IBig::ZERO,
    }
}

/// A whole number as a certificate writes it.
pub fn text(value: &IBig) -> String {
    let mut text = value.to_string();
    let digits = text.trim_end_matches('0').len();
    if text.len() > digits + 2 {
        text = format!("{}e{}", &text[..digits], text.len() - digits);
    }
    text
}

/// Fractions as a certificate writes them. A decimal keeps a power of ten below the line.
pub fn fractions(values: &[RBig]) -> String {
    let one = |value: &RBig| {
        let near = decimal::nearest(value);
        let is_decimal = near.is_finite() && decimal::exact(near) == *value;
        let below = match is_decimal {
            true => IBig::from(10).pow(decimal::places(near) as usize),
            false => value.denominator().clone().into(),
        };
        let above = text(&(value * &below).floor());
        if below.is_one() { above } else { format!("{above}/{}", text(&below)) }
    };
    Vec::from_iter(values.iter().map(one)).join(" ")
}

#[cfg(test)]
mod tests {
    use papu_model::certificate::reader;

    use super::*;

    #[test]
    fn what_is_written_reads_back() {
        let values = [0.0, -0.125, 3e-300, 1.5e100, 20.0].map(decimal::exact);
        let values = [&values[..], &[RBig::from(-7) / RBig::from(3000)]].concat();
        assert_eq!(fractions(&values), "0 -125/1e3 3/1e300 15e99 20 -7/3e3");
        assert_eq!(reader::fractions(&fractions(&values), values.len()), Ok(values));
    }

    #[test]
    fn numbers_past_the_range_of_a_double_convert() {
        let vast = whole(-1.23456, 900, 4);
        assert_eq!((text(&vast), real(&vast, 899)), ("-1235e897".into(), -12.35));
        assert_eq!((exponent_of(&vast), whole(2.6e-9, 9, 4)), (900, 3.into()));
    }
}
