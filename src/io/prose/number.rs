//! Numbers for people. A payment keeps every digit, and a bound is rounded outward.

use crate::Problem;
use crate::model::decimal;

/// The shortest decimal that reads back as `value`, with an exponent only if it is extreme.
pub fn exact(value: f64) -> String {
    let plain = value == 0.0 || (1e-6..1e15).contains(&value.abs());
    if plain { (value + 0.0).to_string() } else { format!("{value:e}") }
}

/// Six digits, with a mark if that drops any: a worst case often lies just past a round number.
pub fn short(cost: f64) -> String {
    let rounded = decimal::round_at(cost, (decimal::magnitude(cost) - 5).min(0));
    format!("{}{}", if rounded == cost { "" } else { "~" }, exact(rounded))
}

/// A share as a percentage, digit for digit.
pub fn exact_percent(share: f64) -> String {
    let text = format!("{share:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    // Moving the point in the text keeps digits that a multiplication could change.
    match exponent.parse().unwrap_or(0) + 2 {
        _ if share == 0.0 => "0%".into(),
        places @ 0..=2 => {
            let digits = format!("{:0<3}", digits.replace('.', ""));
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

/// A share as a whole percentage that never makes something look like all or nothing.
pub fn percent(share: f64) -> String {
    match (100.0 * share).round() {
        0.0 if share > 0.0 => "<1%".into(),
        100.0 if share < 1.0 - 1e-9 => ">99%".into(),
        whole => format!("{whole}%"),
    }
}

/// The decimal place at which the amounts of one result are rounded.
#[derive(Debug, Clone, Copy)]
pub struct Digits {
    place: i32,
}

impl Digits {
    /// Six digits of the problem's scale, and up to ten if it takes that to show four of `regret`.
    pub fn new(problem: &Problem, regret: f64) -> Self {
        let size =
            |amount: f64| (amount > 0.0 && amount.is_finite()).then(|| decimal::magnitude(amount));
        let scale = size(problem.scale()).or(size(regret)).unwrap_or(0);
        let place = size(regret).map_or(scale, |regret| regret - 3).clamp(scale - 9, scale - 5);
        Self { place: if scale < 12 { place.min(0) } else { place } }
    }

    /// Up to this many digits fewer, but never fewer than whole units.
    pub fn coarser(self, digits: i32) -> Self {
        Self { place: (self.place + digits).min(self.place.max(0)) }
    }

    /// The nearest.
    pub fn near(self, value: f64) -> String {
        exact(self.rounded(value, 0.0))
    }

    /// For an upper bound: never less than `value`.
    pub fn up(self, value: f64) -> String {
        exact(self.rounded(value, 1.0))
    }

    /// For a lower bound: never more than `value`.
    pub fn down(self, value: f64) -> String {
        exact(self.rounded(value, -1.0))
    }

    /// The distance between two bounds as they are shown.
    pub fn spread(self, lower: f64, upper: f64) -> String {
        self.near(self.rounded(upper, 1.0) - self.rounded(lower, -1.0))
    }

    /// Doubles are in the order of their shortest decimals, so the comparison here is exact.
    fn rounded(self, value: f64, side: f64) -> f64 {
        if value == 0.0 || !value.is_finite() {
            return value;
        }
        let place = self.place.max(decimal::magnitude(value) - 12);
        let steps = decimal::steps(value, place);
        let near = decimal::shifted(steps, place);
        if (value - near) * side > 0.0 { decimal::shifted(steps + side, place) } else { near }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_rounded_outward() {
        let digits = Digits { place: -3 };
        assert_eq!([digits.down(0.1), digits.up(0.1)], ["0.1", "0.1"]);
        assert_eq!(digits.up(0.1f64.next_up()), "0.101");
        assert_eq!(digits.down(0.1f64.next_down()), "0.099");
        assert_eq!([digits.up(1e-30), digits.near(-1e-30)], ["0.001", "0"]);
        assert_eq!(digits.spread(0.0999, 0.1001), "0.002");
        for power in -90..90 {
            let value = 1.234_567_891_234_567 * 10f64.powi(power);
            for digits in [power - 20, power - 4, power + 2].map(|place| Digits { place }) {
                assert!(digits.down(value).parse::<f64>().unwrap() <= value);
                assert!(digits.up(value).parse::<f64>().unwrap() >= value);
            }
        }
    }

    #[test]
    fn percentages_keep_their_digits() {
        let shares = [0.0, 1.0, 0.5, 0.07, 0.123_456_789_012_345_66, 0.0012, 3e-5, 2.5e-9];
        let shown =
            ["0%", "100%", "50%", "7%", "12.345678901234566%", "0.12%", "0.003%", "2.5e-7%"];
        assert_eq!(shares.map(exact_percent), shown);
        assert_eq!([0.001, 0.256, 0.999, 1.0].map(percent), ["<1%", "26%", ">99%", "100%"]);
    }
}
