//! The range and the title of an axis.

use std::ops::Range;

use crate::io::prose::{exact, words};
use crate::model::decimal;

/// Very large or small amounts are plotted in multiples of a power of ten, which the title names.
pub struct Axis {
    pub range: Range<f64>,
    pub title: String,
    factor: f64,
}

impl Axis {
    /// An axis that holds the values, with room of `margin` times their spread beyond any end that
    /// is not 0.
    pub fn new(
        values: impl IntoIterator<Item = f64>,
        margin: f64,
        measure: &str,
        unit: Option<&str>,
    ) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = values.into_iter().fold((f64::MAX, f64::MIN), widen);
        let (low, high) = if low > high { (0.0, 0.0) } else { (low, high) };
        let size = low.abs().max(high.abs());
        let power = match size < 1e-300 || (0.01..1e5).contains(&size) {
            true => 0,
            false => 3 * decimal::magnitude(size).div_euclid(3),
        };
        let factor = 10f64.powi(power);
        let (low, high) = (low / factor, high / factor);
        let high = high.max(low + if size < 1e-300 { 1.0 } else { 1e-4 * size / factor });
        let room = |end: f64| if end == 0.0 { 0.0 } else { margin * (high - low) };
        let times = match power {
            0 => String::new(),
            3 => "thousands of ".into(),
            6 => "millions of ".into(),
            _ => format!("1e{power} "),
        };
        let unit = unit.map(|unit| format!(" ({times}{})", words::within(unit, 16)));
        let title = format!("{measure}{}", unit.unwrap_or_default());
        Self { range: low - room(low)..high + room(high), title, factor }
    }

    /// Where a value lies on the axis.
    pub fn place(&self, value: f64) -> f64 {
        value / self.factor
    }

    /// The label of a tick, without the noise of binary arithmetic.
    pub fn label(&self, tick: f64) -> String {
        exact(decimal::round_at(tick, decimal::magnitude(self.range.end - self.range.start) - 3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_amounts_get_a_range_that_can_be_drawn() {
        for values in [[0.0, 0.0], [7.0, 7.0], [0.0, 3e-80], [-4e90, 2e90], [1.0, 1.0 + 1e-15]] {
            let axis = Axis::new(values, 0.0, "Cost", Some("USD"));
            assert!((1e-7..1e6).contains(&(axis.range.end - axis.range.start)), "{values:?}");
            let holds = |value| (axis.range.start..=axis.range.end).contains(&axis.place(value));
            assert!(values.into_iter().all(holds), "{values:?}");
        }
        let axis = Axis::new([0.0, 2.5e6], 0.0, "Cost", Some("USD"));
        assert_eq!((&*axis.title, axis.label(0.1 + 0.2)), ("Cost (millions of USD)", "0.3".into()));
    }
}
