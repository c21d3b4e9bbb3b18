//! The unit: the amount that the algorithms divide by, and that every tolerance is a multiple of.
//!
//! Rewards reach a search only through their expectations. Dividing by the largest reward would
//! waste the precision of floating point when that outcome is rare, so the unit follows the largest
//! expectation. That is taken over the rewards' sizes, since their rounding errors do not cancel.

use super::{decimal, limits};

/// The expected size of the least payments is at most this many units.
const FLOOR_UNITS: f64 = 10.0;

/// The largest expected size of an amount per outcome, over these rows of probabilities.
pub fn expected_size<'a>(rows: impl Iterator<Item = &'a [f64]>, amounts: &[f64]) -> f64 {
    let size = |row: &[f64]| row.iter().zip(amounts).map(|(p, amount)| p * amount.abs()).sum();
    rows.map(size).fold(0.0, f64::max)
}

/// A short decimal from the expected size to twice that. It is the scale where that will do.
pub fn choose(scale: f64, expected_size: f64) -> f64 {
    if scale == 0.0 {
        return 1.0;
    }
    if expected_size == 0.0 || 2.0 * expected_size >= scale {
        return scale;
    }
    one_digit(expected_size.max(limits::SMALLEST_SCALE)).min(scale)
}

/// That unit, raised if least payments of this expected size would swamp it. The algorithms measure
/// every reward and every cost from those. With no reward to expect, they are the only amounts.
pub fn beside_floors(scale: f64, expected_size: f64, floors: f64) -> f64 {
    let unit =
        if floors > 0.0 && expected_size == 0.0 { 0.0 } else { choose(scale, expected_size) };
    match floors > FLOOR_UNITS * unit {
        true => one_digit((floors / FLOOR_UNITS).max(limits::SMALLEST_SCALE)),
        false => unit,
    }
}

/// An amount above 0, rounded up to one digit.
fn one_digit(size: f64) -> f64 {
    let exponent = decimal::magnitude(size);
    decimal::shifted((size / decimal::shifted(1.0, exponent)).ceil(), exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unit_is_the_scale_unless_the_largest_reward_is_rare() {
        assert_eq!(choose(225.0, 165.6), 225.0);
        assert_eq!(choose(1e6, 99.0), 100.0);
        assert_eq!(choose(1e6, 101.0), 200.0);
        assert_eq!(choose(1.0, 1e-200), limits::SMALLEST_SCALE);
        assert_eq!([choose(0.0, 0.0), choose(5.0, 0.0)], [1.0, 5.0]);
    }
}
