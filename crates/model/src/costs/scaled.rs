//! One cost vector, times an unknown factor.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::constraint::nearly_at_most;
use super::grid::Grid;
use super::kind::{Kind, Shape, between, check_per_action};
use super::region::Region;
use crate::{Action, Result, decimal, limits, require};

/// Costs that rise and fall together, such as known hours at an unknown wage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ScaledCosts {
    /// The cost of each action when the factor is 1.
    pub base: Vec<f64>,
    /// The least factor.
    pub low: f64,
    /// The greatest factor.
    pub high: f64,
}

impl ScaledCosts {
    fn at(&self, factor: f64) -> Vec<f64> {
        self.base.iter().map(|&cost| decimal::product(cost, factor)).collect()
    }

    /// The factor that gives these costs, if they are in the set.
    fn factor(&self, costs: &[f64]) -> f64 {
        let ratio = costs.iter().sum::<f64>() / self.base.iter().sum::<f64>();
        if ratio > 0.0 && ratio.is_finite() {
            decimal::round_at(ratio, decimal::magnitude(ratio) - 12).clamp(self.low, self.high)
        } else {
            self.low
        }
    }

    /// The change of factor that moves no cost by more than twice `epsilon`.
    fn step(&self, epsilon: f64) -> f64 {
        2.0 * epsilon / self.base.iter().fold(0.0, |most, cost| cost.max(most))
    }
}

impl Kind for ScaledCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        let Self { base, low, high } = self;
        check_per_action(base, actions, "base cost")?;
        limits::check_not_negative(*low, || "the low factor".into())?;
        limits::check_not_negative(*high, || "the high factor".into())?;
        require!(
            low <= high,
            "the low factor, {low}, is above the high factor, {high}, so the cost set is empty"
        );
        let highest: Vec<f64> = base.iter().map(|cost| cost * high).collect();
        check_per_action(&highest, actions, "highest cost")
    }

    fn shape(&self) -> Shape<'_> {
        let region = Region::boxed(&[self.low], &[self.high], self.center());
        Shape::Convex(Region { base: Some(self.base.clone()), ..region })
    }

    fn center(&self) -> Vec<f64> {
        self.at(between(self.low, self.high, 0.5))
    }

    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        (self.at(self.low), self.at(self.high))
    }

    fn admits_center(&self, costs: &[f64]) -> bool {
        let on_line = self.at(self.factor(costs));
        costs.iter().zip(on_line).all(|(cost, near)| nearly_at_most((cost - near).abs(), 0.0, near))
    }

    fn shrunk(&self, delta: f64, center: &[f64]) -> Self {
        let toward = |end: f64| between(self.factor(center), end, delta);
        Self { base: self.base.clone(), low: toward(self.low), high: toward(self.high) }
    }

    fn cover_size(&self, epsilon: f64) -> f64 {
        Grid::new(&[self.low], &[self.high], self.step(epsilon)).size()
    }

    fn cover(&self, epsilon: f64) -> Vec<Vec<f64>> {
        let middle = |(low, high): (Vec<f64>, Vec<f64>)| self.at(0.5 * (low[0] + high[0]));
        Grid::new(&[self.low], &[self.high], self.step(epsilon)).cells().map(middle).collect()
    }
}
