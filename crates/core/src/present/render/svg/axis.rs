//! The range and the title of an axis.

use std::ops::Range;

use crate::present::document::AxisTitle;
use crate::present::number::exact;
use crate::present::words;
use papu_model::decimal;

/// Amounts of these sizes are plotted as they are.
const PLAIN_SIZES: Range<f64> = 0.01..1e5;
/// Smaller amounts are plotted as 0, since dividing by their power of ten could overflow.
const SMALLEST_SIZE: f64 = 1e-300;
/// The least length of an axis, as a share of its largest value, so that its ticks differ.
const SHORTEST_AXIS: f64 = 1e-4;
/// A tick's label keeps this many digits after the leading digit of the axis's length.
const TICK_DIGITS: i32 = 3;
/// The most characters of a unit in a title.
const LONGEST_UNIT: usize = 16;

/// Very large or small amounts are plotted in multiples of a power of ten, which the title names.
pub struct Axis {
    pub range: Range<f64>,
    pub title: String,
    factor: f64,
}

impl Axis {
    /// An axis that holds the values, with room of `margin` times their spread beyond any end that
    /// is not 0.
    pub fn new(values: impl IntoIterator<Item = f64>, margin: f64, title: &AxisTitle) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = values.into_iter().fold((f64::MAX, f64::MIN), widen);
        let (low, high) = if low > high { (0.0, 0.0) } else { (low, high) };
        let size = low.abs().max(high.abs());
        let power = match size < SMALLEST_SIZE || PLAIN_SIZES.contains(&size) {
            true => 0,
            false => 3 * decimal::magnitude(size).div_euclid(3),
        };
        let factor = 10f64.powi(power);
        let (low, high) = (low / factor, high / factor);
        let high =
            high.max(low + if size < SMALLEST_SIZE { 1.0 } else { SHORTEST_AXIS * size / factor });
        let room = |end: f64| if end == 0.0 { 0.0 } else { margin * (high - low) };
        let times = match power {
            0 => String::new(),
            3 => "thousands of ".into(),
            6 => "millions of ".into(),
            _ => format!("1e{power} "),
        };
        let AxisTitle { measure, unit } = title;
        let unit =
            unit.as_ref().map(|unit| format!(" ({times}{})", words::within(unit, LONGEST_UNIT)));
        let title = format!("{measure}{}", unit.unwrap_or_default());
        Self { range: low - room(low)..high + room(high), title, factor }
    }

    /// Where a value lies on the axis.
    pub fn place(&self, value: f64) -> f64 {
        value / self.factor
    }

    /// The label of a tick, without the noise of binary arithmetic.
    pub fn label(&self, tick: f64) -> String {
        exact(decimal::round_at(
            tick,
            decimal::magnitude(self.range.end - self.range.start) - TICK_DIGITS,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_amounts_get_a_range_that_can_be_drawn() {
        let title = AxisTitle::new("Cost", Some("USD".into()));
        for values in [[0.0, 0.0], [7.0, 7.0], [0.0, 3e-80], [-4e90, 2e90], [1.0, 1.0 + 1e-15]] {
            let axis = Axis::new(values, 0.0, &title);
            assert!((1e-7..1e6).contains(&(axis.range.end - axis.range.start)), "{values:?}");
            let holds = |value| (axis.range.start..=axis.range.end).contains(&axis.place(value));
            assert!(values.into_iter().all(holds), "{values:?}");
        }
        let axis = Axis::new([0.0, 2.5e6], 0.0, &title);
        assert_eq!((&*axis.title, axis.label(0.1 + 0.2)), ("Cost (millions of USD)", "0.3".into()));
    }
}
