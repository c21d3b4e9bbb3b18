//! Numbers for people. A payment keeps every digit, and a bound is rounded outward.

use std::ops::Range;

use crate::Problem;
use papu_model::decimal;
use papu_model::tolerance::PROBABILITY_SUM;
use papu_solve::run::Gap;

/// Amounts of these sizes are written without an exponent.
const PLAIN_SIZES: Range<f64> = 1e-6..1e15;
/// The significant digits of a cost, and of an amount as large as the unit.
const USUAL_DIGITS: i32 = 6;
/// The significant digits of a small loss.
const LOSS_DIGITS: i32 = 4;
/// The significant digits of what is spent.
const MONEY_DIGITS: i32 = 4;
/// However small a loss is, the unit gets no more significant digits than this, unless the rewards
/// dwarf every profit.
const MOST_SCALE_DIGITS: i32 = 10;
/// The significant digits that a computed amount can be rounded to without binary noise.
const TRUSTED_DIGITS: i32 = 13;
/// A smaller share of a loss is not spelled out.
const LEAST_PERCENTAGE: f64 = 1e-5;

/// The shortest decimal that reads back as `value`, with an exponent only if it is extreme.
pub fn exact(value: f64) -> String {
    let plain = value == 0.0 || PLAIN_SIZES.contains(&value.abs());
    if plain { (value + 0.0).to_string() } else { format!("{value:e}") }
}

/// The digits after the decimal point that show an amount of this size well.
pub fn decimals_for(size: f64) -> i32 {
    if size == 0.0 || !size.is_finite() {
        0
    } else {
        (LOSS_DIGITS - 1 - decimal::magnitude(size)).max(0)
    }
}

/// A number's text with commas between its thousands.
pub fn grouped(number: &str) -> String {
    let (sign, rest) = number.split_at(usize::from(number.starts_with('-')));
    let (whole, tail) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let groups = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    format!("{sign}{}{tail}", Vec::from_iter(groups).join(","))
}

/// A share as a percentage, digit for digit.
pub fn exact_percent(share: f64) -> String {
    let text = format!("{share:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    // Moving the point in the text keeps digits that a multiplication could change.
    match exponent.parse().unwrap_or(0) + 2 {
        _ if share == 0.0 => "0%".into(),
        _ if share < 0.0 => format!("-{}", exact_percent(-share)),
        places @ 0..15 => {
            let digits = format!("{:0<15}", digits.replace('.', ""));
            let (whole, fraction) = digits.split_at(places as usize + 1);
            let fraction = fraction.trim_end_matches('0');
            format!("{whole}{}{fraction}%", if fraction.is_empty() { "" } else { "." })
        }
        places @ -4..0 => {
            format!("0.{}{}%", "0".repeat((-places - 1) as usize), digits.replace('.', ""))
        }
        places => format!("{digits}e{places}%"),
    }
}

/// A share that is not negative as a percentage with two digits, never less than it is.
pub fn percent_up(share: f64) -> String {
    if share > 0.0 && share < LEAST_PERCENTAGE {
        return format!("under {}", exact_percent(LEAST_PERCENTAGE));
    }
    exact_percent(Digits { place: Some(decimal::magnitude(share) - 1) }.rounded(share, 1.0))
}

/// How the amounts of one result are rounded.
#[derive(Debug, Clone, Copy)]
pub struct Digits {
    /// The power of ten of the last digit that is shown, unless every digit is.
    place: Option<i32>,
}

impl Digits {
    /// No rounding.
    pub const ALL: Self = Self { place: None };
    /// For a share, the usual digits of the whole.
    pub const SHARE: Self = Self { place: Some(1 - USUAL_DIGITS) };

    /// For the rate of an outcome, a tenth of a percent.
    pub const RATE: Self = Self { place: Some(-3) };

    /// So many digits after the decimal point.
    pub fn decimals(count: i32) -> Self {
        Self { place: Some(-count) }
    }

    /// The usual digits of the problem's unit, or more if it takes more to show `loss` well.
    pub fn new(problem: &Problem, loss: f64) -> Self {
        let size =
            |amount: f64| (amount > 0.0 && amount.is_finite()).then(|| decimal::magnitude(amount));
        let scale = size(problem.unit().min(problem.scale())).or(size(loss)).unwrap_or(0);
        let place = size(loss).map_or(scale, |loss| loss + 1 - LOSS_DIGITS);
        let finest_gap = size(Gap::narrowest_default(problem)).unwrap_or(scale);
        let finest = (scale - MOST_SCALE_DIGITS).min(finest_gap) + 1;
        let place = place.clamp(finest, scale + 1 - USUAL_DIGITS);
        // Whole units are shown for as long as their digits can be trusted.
        Self { place: Some(if scale + 1 < TRUSTED_DIGITS { place.min(0) } else { place }) }
    }

    /// The digits for sums of about this `size`, which are for so many `tasks`. They are no finer
    /// than these digits for one task, and no coarser than whole units.
    pub fn for_money(self, size: f64, tasks: f64) -> Self {
        let wanted = if size == 0.0 { 0 } else { decimal::magnitude(size) + 1 - MONEY_DIGITS };
        let finest = |place: i32| (place + decimal::magnitude(tasks)).min(place.max(0));
        Self { place: self.place.map(|place| wanted.min(0).max(finest(place))) }
    }

    /// A number as it is shown: with separators, unless every digit is kept for a program.
    pub fn shown(self, number: String) -> String {
        if self.keeps_all() { number } else { grouped(&number) }
    }

    /// Up to this many digits fewer, but never fewer than whole units.
    pub fn coarser(self, digits: i32) -> Self {
        Self { place: self.place.map(|place| (place + digits).min(place.max(0))) }
    }

    /// Whether nothing is rounded.
    pub fn keeps_all(self) -> bool {
        self.place.is_none()
    }

    /// The nearest.
    pub fn near(self, value: f64) -> String {
        self.shown(exact(self.rounded(value, 0.0)))
    }

    /// For an upper bound: never less than `value`.
    pub fn up(self, value: f64) -> String {
        self.shown(exact(self.rounded(value, 1.0)))
    }

    /// For a lower bound: never more than `value`.
    pub fn down(self, value: f64) -> String {
        self.shown(exact(self.rounded(value, -1.0)))
    }

    /// The distance between two bounds, rounded up to two digits of its own unless all are kept.
    pub fn spread(self, lower: f64, upper: f64) -> String {
        let distance = difference_up(upper, lower);
        Self { place: self.place.map(|_| decimal::magnitude(distance) - 1) }.up(distance)
    }

    /// Never more than `larger - smaller`.
    pub fn difference_down(self, larger: f64, smaller: f64) -> String {
        self.down(-difference_up(smaller, larger))
    }

    /// A cost, marked if digits are dropped: a worst case often lies just past a round number.
    pub fn cost(self, cost: f64) -> String {
        if self.keeps_all() {
            return exact(cost);
        }
        let rounded = decimal::round_at(cost, (decimal::magnitude(cost) + 1 - USUAL_DIGITS).min(0));
        format!("{}{}", if rounded == cost { "" } else { "~" }, grouped(&exact(rounded)))
    }

    /// A share as a percentage. Rounding never makes it look like all or nothing.
    pub fn percent(self, share: f64) -> String {
        match (100.0 * share).round() {
            _ if self.keeps_all() => exact_percent(share),
            0.0 if share > 0.0 => "<1%".into(),
            100.0 if share < 1.0 - PROBABILITY_SUM => ">99%".into(),
            whole => format!("{whole}%"),
        }
    }

    /// Rounds up if `side` is 1, down if it is -1, and to the nearest if it is 0. Doubles are in
    /// the order of their shortest decimals, so comparing the doubles compares what is shown.
    pub fn rounded(self, value: f64, side: f64) -> f64 {
        let Some(place) = self.place.filter(|_| value != 0.0 && value.is_finite()) else {
            return value;
        };
        let place = place.max(decimal::magnitude(value) + 1 - TRUSTED_DIGITS);
        let steps = decimal::steps(value, place);
        let near = decimal::shifted(steps, place);
        if (value - near) * side > 0.0 { decimal::shifted(steps + side, place) } else { near }
    }
}

/// The difference of two decimals, free of the noise of binary arithmetic, and never too small.
fn difference_up(left: f64, right: f64) -> f64 {
    decimal::at_least(&(decimal::exact(left) - decimal::exact(right)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_rounded_outward() {
        let digits = Digits { place: Some(-3) };
        assert_eq!([digits.down(0.1), digits.up(0.1)], ["0.1", "0.1"]);
        assert_eq!(digits.up(0.1f64.next_up()), "0.101");
        assert_eq!(digits.down(0.1f64.next_down()), "0.099");
        assert_eq!([digits.up(1e-30), digits.near(-1e-30)], ["0.001", "0"]);
        assert_eq!(digits.spread(0.0999, 0.100_131), "0.00024");
        for power in -90..90 {
            let value = 1.234_567_891_234_567 * 10f64.powi(power);
            for place in [Some(power - 20), Some(power - 4), Some(power + 2), None] {
                let digits = Digits { place };
                assert!(digits.down(value).replace(',', "").parse::<f64>().unwrap() <= value);
                assert!(digits.up(value).replace(',', "").parse::<f64>().unwrap() >= value);
            }
        }
    }

    #[test]
    fn thousands_are_parted_once() {
        let numbers = ["0.12345", "999", "-1234.5678", "1234567", "1,234", "1e21"];
        assert_eq!(
            numbers.map(grouped),
            ["0.12345", "999", "-1,234.5678", "1,234,567", "1,234", "1e21"]
        );
    }

    #[test]
    fn percentages_keep_their_digits() {
        let shares = [0.0, 1.0, 0.5, 0.07, 0.123_456_789_012_345_66, 0.0012, 3e-5, 2.5e-9];
        let shown =
            ["0%", "100%", "50%", "7%", "12.345678901234566%", "0.12%", "0.003%", "2.5e-7%"];
        assert_eq!(shares.map(exact_percent), shown);
        assert_eq!(exact_percent(-0.5), "-50%");
        let ceilings = [0.0, 1e-9, 0.001, 0.04201].map(percent_up);
        assert_eq!(ceilings, ["0%", "under 0.001%", "0.1%", "4.3%"]);
        let rounded = |share| Digits { place: Some(0) }.percent(share);
        assert_eq!([0.001, 0.256, 0.999, 1.0].map(rounded), ["<1%", "26%", ">99%", "100%"]);
    }

    #[test]
    fn differences_are_those_of_the_decimals() {
        assert_eq!(Digits::ALL.spread(0.1, 0.3), "0.2");
        assert_eq!(Digits::ALL.difference_down(0.3, 0.1), "0.2");
        assert_eq!(Digits::ALL.spread(-1e-30, 1.0), "1.0000000000000002");
        assert_eq!(Digits::ALL.difference_down(1.0, 1e-30), "0.9999999999999999");
    }
}
