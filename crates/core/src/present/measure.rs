//! The value of a contract as a figure: an amount or a share, rounded so that a bound stays true.

use super::document::{AxisTitle, Column, Rounding};
use super::number::{Digits, exact, exact_percent};
use super::style::Style;
use crate::{Objective, Sampling, Value};
use papu_model::decimal;
use papu_model::tolerance::FINEST_GAP;

/// Stands for a ratio of −∞ in a table or a chart.
pub const NO_SHARE: &str = "none";

impl Style {
    fn is_share(&self) -> bool {
        self.objective == Objective::Ratio
    }

    fn value_digits(&self) -> Digits {
        if self.is_share() { self.share_digits } else { self.digits }
    }

    fn rounded(&self, value: f64, up: bool) -> String {
        let digits = self.value_digits();
        match (self.is_share(), up) {
            (true, _) if !value.is_finite() => NO_SHARE.into(),
            (true, _) => exact_percent(digits.rounded(value, if up { 1.0 } else { -1.0 })),
            (false, true) => digits.up(value),
            (false, false) => digits.down(value),
        }
    }

    /// For what a contract reaches: never better than `value`.
    pub fn no_better(&self, value: f64) -> String {
        self.rounded(value, !self.objective.is_maximized())
    }

    /// For what no contract passes: never worse than `value`.
    pub fn no_worse(&self, value: f64) -> String {
        self.rounded(value, self.objective.is_maximized())
    }

    /// A column of values that contracts reach.
    pub fn reached_column(
        &self,
        key: &'static str,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Column {
        let rounding = if self.objective.is_maximized() { Rounding::Down } else { Rounding::Up };
        Column::numbers(key, values, |x| self.no_better(x)).rounded(rounding)
    }

    /// A column of values that no contract passes.
    pub fn limit_column(&self, key: &'static str, values: impl IntoIterator<Item = f64>) -> Column {
        let rounding = if self.objective.is_maximized() { Rounding::Up } else { Rounding::Down };
        Column::numbers(key, values, |x| self.no_worse(x)).rounded(rounding)
    }

    /// The bound that a contract reaches.
    pub fn reached(&self, value: Value) -> String {
        self.no_better(value.reached(self.objective))
    }

    /// The bound that no contract passes.
    pub fn limit(&self, value: Value) -> String {
        self.no_worse(value.limit(self.objective))
    }

    /// A shown value with its unit, if it has one.
    pub fn with_unit(&self, shown: String) -> String {
        if self.is_share() { shown } else { self.amount(shown) }
    }

    /// No less than the distance between the bounds, with its unit, if they are both finite.
    pub fn distance(&self, Value { lower, upper, .. }: Value) -> Option<String> {
        let both = lower.is_finite() && upper.is_finite();
        both.then(|| self.difference(self.value_digits().spread(lower, upper)))
    }

    /// The bounds as they are shown, each rounded outward.
    pub fn as_shown(&self, Value { lower, upper, .. }: Value) -> Value {
        Value::new(
            self.value_digits().rounded(lower, -1.0),
            self.value_digits().rounded(upper, 1.0),
        )
    }

    /// No more than the distance between two finite values, with its unit.
    pub fn least_distance(&self, one: f64, other: f64) -> String {
        self.difference(self.value_digits().difference_down(one.max(other), one.min(other)))
    }

    fn difference(&self, number: String) -> String {
        match number.replace(',', "").parse() {
            Ok(share) if self.is_share() => {
                format!("{} percentage points", exact(decimal::product(share, 100.0)))
            }
            _ => self.amount(number),
        }
    }

    /// Bounds that are this near count as equal, however small they are.
    pub fn negligible(&self) -> f64 {
        if self.is_share() { FINEST_GAP } else { self.negligible_amount }
    }

    /// The figure that a contract is judged by: the one at a confidence if it has that.
    pub fn figure(&self, value: Value, sampling: Option<Sampling>) -> f64 {
        sampling.map_or(value.reached(self.objective), |figure| figure.value)
    }

    /// Where a value lies on its [axis](Self::value_axis). One of −∞ has no place.
    pub fn plotted(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| if self.is_share() { 100.0 * value } else { value })
    }

    pub fn value_axis(&self, measure: impl Into<String>) -> AxisTitle {
        AxisTitle::new(measure, Some(if self.is_share() { "%".into() } else { self.axis_unit() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn style(objective: Objective) -> Style {
        Style::terminal(&crate::examples::get("vendor", None).unwrap(), 20.0).by(objective)
    }

    #[test]
    fn bounds_are_rounded_outward_in_either_direction() {
        let value = Value::new(0.123_456_7, 0.123_456_8);
        let shown = |style: Style| [style.reached(value), style.limit(value)];
        assert_eq!(shown(style(Objective::Regret)), ["0.124", "0.123"]);
        assert_eq!(shown(style(Objective::Expected)), ["0.123", "0.124"]);
        assert_eq!(shown(style(Objective::Ratio)), ["12.345%", "12.346%"]);
    }

    #[test]
    fn a_share_may_be_negative_or_none() {
        let style = style(Objective::Ratio);
        assert_eq!(style.no_better(-25.000_001), "-2500.001%");
        assert_eq!(style.no_better(f64::NEG_INFINITY), NO_SHARE);
        assert_eq!(style.distance(Value::new(f64::NEG_INFINITY, 0.5)), None);
        let distance = style.distance(Value::new(0.4, 0.425));
        assert_eq!(distance.unwrap(), "2.5 percentage points");
    }
}
