//! Doubles as decimals. A double stands for the shortest decimal that reads back as it, which is
//! the decimal that papu prints, and the one that the user wrote if that had up to 15 digits.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The digits and exponent of a finite double: `value = digits × 10^exponent`.
fn parts(value: f64) -> (i64, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, tail)| tail.len() as i32);
    let digits = mantissa.replace('.', "").parse().unwrap_or(0);
    (digits, exponent.parse().unwrap_or(0) - places)
}

/// The decimal that a finite double stands for.
pub fn exact(value: f64) -> RBig {
    if value == 0.0 {
        return RBig::ZERO;
    }
    let (digits, exponent) = parts(value);
    let power = UBig::from(10u8).pow(exponent.unsigned_abs() as usize);
    if exponent >= 0 {
        RBig::from(IBig::from(digits) * power)
    } else {
        RBig::from_parts(IBig::from(digits), power)
    }
}

/// The double nearest to a fraction.
pub fn nearest(value: &RBig) -> f64 {
    value.to_f64().value()
}

/// The least double whose decimal is at least `value`.
pub fn at_least(value: &RBig) -> f64 {
    let near = nearest(value);
    if near.is_finite() && exact(near) < *value { near.next_up() } else { near }
}

/// The same on the other side: a double whose decimal is at most the value.
pub fn at_most(value: &RBig) -> f64 {
    0.0 - at_least(&-value)
}

/// The least common denominator.
pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a RBig>) -> UBig {
    values.into_iter().fold(UBig::ONE, |common, value| {
        let shared = (&common).gcd(value.denominator());
        common * (value.denominator() / shared)
    })
}

/// The numerator of a fraction over a multiple of its denominator.
pub fn over(value: &RBig, common: &UBig) -> IBig {
    value.numerator() * (common / value.denominator())
}

/// A fraction whose denominator divides a power of ten, with all its digits.
pub fn in_full(value: &RBig) -> String {
    let factors = [2u8, 5].map(|prime| value.denominator().clone().remove(&prime.into()));
    let places = factors.into_iter().flatten().max().unwrap_or(0);
    let whole = over(value, &UBig::from(10u8).pow(places)).unsigned_abs();
    let digits = format!("{whole:0width$}", width = places + 1);
    let (before, after) = digits.split_at(digits.len() - places);
    let (sign, point) =
        (if *value < RBig::ZERO { "-" } else { "" }, if places > 0 { "." } else { "" });
    format!("{sign}{before}{point}{after}")
}

/// How many digits follow the decimal point.
pub fn places(value: f64) -> i32 {
    (-parts(value).1).max(0)
}

/// How many significant digits a number has.
pub fn digits(value: f64) -> i32 {
    parts(value).0.unsigned_abs().checked_ilog10().map_or(0, |power| power as i32 + 1)
}

/// The double for `whole × 10^exponent`, where `whole` is a whole number.
pub fn shifted(whole: f64, exponent: i32) -> f64 {
    // Powers of ten up to 10^22 are doubles, so one operation rounds correctly.
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    let value = match POWERS.get(exponent.unsigned_abs() as usize) {
        Some(power) if exponent >= 0 => whole * power,
        Some(power) => whole / power,
        None => format!("{whole}e{exponent}").parse().unwrap_or(f64::NAN),
    };
    value + 0.0
}

/// The exponent of a number's leading digit. Zero counts as the least double above it.
pub fn magnitude(value: f64) -> i32 {
    value.abs().max(0f64.next_up()).log10().floor() as i32
}

/// The whole number nearest to `value / 10^exponent`.
pub fn steps(value: f64, exponent: i32) -> f64 {
    // In two parts, since the last digits of a tiny double stand at powers that no double holds.
    let first = exponent.max(-300);
    (value / 10f64.powi(first) * 10f64.powi(first - exponent)).round()
}

/// The nearest multiple of `10^exponent` that has at most 15 digits, unless it overflows.
pub fn round_at(value: f64, exponent: i32) -> f64 {
    if value == 0.0 {
        return 0.0;
    }
    let exponent = exponent.max(magnitude(value) - 14);
    let rounded = shifted(steps(value, exponent), exponent);
    if rounded.is_finite() { rounded } else { value }
}

/// Rounds quotas that add up to a whole `total` to whole numbers that do: those with the largest
/// remainders go up, and the others down.
pub fn round_to_sum(quotas: &[f64], total: f64) -> Vec<f64> {
    let mut whole = Vec::from_iter(quotas.iter().map(|quota| quota.floor()));
    let mut order = Vec::from_iter(0..quotas.len());
    order.sort_by(|&a, &b| quotas[b].fract().total_cmp(&quotas[a].fract()));
    let left = total - whole.iter().sum::<f64>();
    order.into_iter().take(left as usize).for_each(|w| whole[w] += 1.0);
    whole
}

/// The product of two decimals, without the noise of binary arithmetic (3 × 0.1 is 0.3).
pub fn product(left: f64, right: f64) -> f64 {
    let ((a, e), (b, f)) = (parts(left), parts(right));
    format!("{}e{}", i128::from(a) * i128::from(b), e + f).parse().unwrap_or(left * right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_are_read_as_their_decimals() {
        assert_eq!(exact(0.1) + exact(0.2), exact(0.3));
        assert_eq!(exact(-2.5e20), RBig::from(-250_000_000_000_000_000_000i128));
        assert_eq!(product(3.0, 0.1), 0.3);
        assert_eq!(places(0.125), 3);
        assert_eq!([-0.025, 0.0, 1e21].map(|x| in_full(&exact(x)).len()), [6, 1, 22]);
        assert_eq!(round_at(0.123456, -3), 0.123);
        assert_eq!(round_at(1.26e-40, -41), 1.3e-40);
    }

    #[test]
    fn doubles_of_every_size_are_rounded() {
        for power in -320..=308 {
            let [long, short] = [1.234, 1.2].map(|x| format!("{x}e{power}").parse().unwrap());
            assert_eq!(round_at(long, power - 1), short);
            assert_eq!(round_at(-long, magnitude(-long) - 13), -long);
        }
        for value in [0.0, 5e-324, f64::MAX] {
            assert_eq!(round_at(value, magnitude(value) - 9), value);
        }
    }

    #[test]
    fn an_upper_bound_is_rounded_up() {
        let third = RBig::ONE / RBig::from(3);
        assert!(exact(at_least(&third)) >= third);
        assert_eq!(at_least(&exact(0.1)), 0.1);
    }
}
