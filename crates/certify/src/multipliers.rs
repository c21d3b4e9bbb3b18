//! From the duals of a program in floating point to a sum of rows in whole numbers.

use dashu_int::IBig;

use crate::numbers::{ALL_DIGITS, whole};
use papu_model::certificate::step::{Name, Sum};
use papu_model::decimal::magnitude;

/// A contradiction by `10^-k` is first tried with `k` digits in its multipliers, and so many more.
const SPARE_DIGITS: i32 = 3;
/// The fewest digits in a multiplier.
const FEWEST_DIGITS: i32 = 4;

#[derive(Default)]
pub struct Duals {
    /// Each row's dual, and the exponent that the row was divided by.
    pub rows: Vec<(Name, f64, i32)>,
    /// The sum of all the tangents of a ball, as a direction.
    pub tangent: Vec<f64>,
    pub slopes: Vec<((usize, usize), f64)>,
    pub bases: Vec<usize>,
}

/// The digits to try for a conflict that has this much room, the fewest first.
pub fn digits_for(room: f64) -> impl Iterator<Item = i32> {
    let enough = (SPARE_DIGITS - magnitude(room)).max(FEWEST_DIGITS);
    (room > 0.0 && enough < ALL_DIGITS).then_some(enough).into_iter().chain([ALL_DIGITS])
}

impl Duals {
    /// The sum with so many digits in each number, and the whole number that stands for a dual of
    /// 1.
    pub fn rounded(&self, digits: i32) -> (Sum, IBig) {
        let needs = self.rows.iter().map(|(_, dual, exponent)| exponent - magnitude(*dual));
        let loose = self.tangent.iter().chain(self.slopes.iter().map(|slope| &slope.1));
        let loose =
            loose.filter(|entry| **entry != 0.0).map(|entry| -magnitude(*entry).max(-digits));
        let one = (needs.chain(loose).max().unwrap_or(0) + digits - 1).max(0);
        // These only cancel a part of the goal, and must not be rounded past all of it.
        let short = 1.0 - 2.0 * 10f64.powi(1 - digits);
        let row = |(name, dual, exponent): &(Name, f64, i32)| {
            let cancels = matches!(name, Name::Offered(..) | Name::Harm(..));
            let dual = if cancels { short * dual } else { *dual };
            (whole(dual, one - exponent, digits), name.clone())
        };
        let mut rows = Vec::from_iter(self.rows.iter().map(row).filter(|row| row.0 > IBig::ZERO));
        if self.tangent.iter().any(|entry| *entry != 0.0) {
            let direction = self.tangent.iter().map(|entry| whole(*entry, one, digits));
            rows.push((IBig::ONE, Name::Tangent(direction.collect())));
        }
        let slopes = self.slopes.iter().map(|(pair, slope)| (whole(*slope, one, digits), *pair));
        let slopes = slopes.filter(|slope| !slope.0.is_zero()).collect();
        (Sum { rows, slopes, bases: self.bases.clone() }, whole(1.0, one, 1))
    }
}
