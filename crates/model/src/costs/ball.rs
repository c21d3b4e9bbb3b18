//! The cost vectors near a center.

use dashu_ratio::RBig;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::constraint::nearly_at_most;
use super::grid::Grid;
use super::kind::{Kind, Shape, check_per_action, each_between};
use super::region::{Ball, Region};
use crate::{Action, Result, decimal, limits, require};

/// The vectors `center + weights∘x` with `‖x‖p ≤ radius` and no cost negative.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BallCosts {
    /// The central cost of each action.
    pub center: Vec<f64>,
    /// How far the costs may be from the center.
    pub radius: f64,
    /// The norm: a number from 1 up, or infinity, which files write as "inf".
    #[serde(with = "norm")]
    #[schemars(schema_with = "norm::schema")]
    pub p: f64,
    /// How freely each cost moves; 0 fixes it. All are 1 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<f64>>,
    /// The least that each cost may be, where the ball is cut off. All are 0 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub low: Option<Vec<f64>>,
}

impl BallCosts {
    fn weight(&self, action: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[action])
    }

    fn floor(&self, action: usize) -> f64 {
        self.low.as_ref().map_or(0.0, |low| low[action])
    }

    fn ball(&self) -> Ball {
        let radii =
            (0..self.center.len()).map(|a| decimal::product(self.radius, self.weight(a))).collect();
        Ball { center: self.center.clone(), radii, p: self.p }
    }

    fn ranges(&self) -> impl Iterator<Item = (RBig, RBig)> {
        self.center.iter().enumerate().map(|(a, &center)| {
            let center = decimal::exact(center);
            let reach = decimal::exact(self.radius) * decimal::exact(self.weight(a));
            ((&center - &reach).max(decimal::exact(self.floor(a))), center + reach)
        })
    }
}

impl Kind for BallCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        check_per_action(&self.center, actions, "central cost")?;
        limits::check_not_negative(self.radius, || "the radius".into())?;
        require!(self.p >= 1.0, "the ball's p is {}, but it must be 1 or more, or \"inf\"", self.p);
        if let Some(weights) = &self.weights {
            check_per_action(weights, actions, "weight")?;
        }
        if let Some(low) = &self.low {
            check_per_action(low, actions, "low cost")?;
            for ((low, center), action) in low.iter().zip(&self.center).zip(actions) {
                let name = &action.name;
                require!(
                    low <= center,
                    "action \"{name}\": its low cost, {low}, is above its central cost, {center}"
                );
            }
        }
        let highest: Vec<f64> =
            (0..actions.len()).map(|a| self.center[a] + self.radius * self.weight(a)).collect();
        check_per_action(&highest, actions, "highest cost")
    }

    fn shape(&self) -> Shape<'_> {
        let ball = self.ball();
        let needs_norm = self.p.is_finite() && ball.radii.iter().filter(|&&r| r > 0.0).count() > 1;
        let region = Region::within(self.ranges().collect(), self.center.clone());
        Shape::Convex(Region { ball: needs_norm.then_some(ball), ..region })
    }

    fn center(&self) -> Vec<f64> {
        self.center.clone()
    }

    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        self.ranges().map(|(low, high)| (decimal::nearest(&low), decimal::nearest(&high))).unzip()
    }

    fn admits_center(&self, costs: &[f64]) -> bool {
        nearly_at_most(self.ball().distance(costs), 1.0, 1.0)
    }

    fn shrunk(&self, delta: f64, center: &[f64]) -> Self {
        let floors: Vec<f64> = (0..center.len()).map(|a| self.floor(a)).collect();
        let cut =
            (0..center.len()).any(|a| self.center[a] - self.radius * self.weight(a) < floors[a]);
        Self {
            center: each_between(center, &self.center, delta),
            radius: decimal::product(self.radius, delta),
            low: cut.then(|| each_between(center, &floors, delta)),
            ..self.clone()
        }
    }

    fn cover_size(&self, epsilon: f64) -> f64 {
        let (low, high) = self.extent();
        Grid::new(&low, &high, epsilon).size()
    }

    /// Each cell that meets the ball gives its point nearest to the center.
    fn cover(&self, epsilon: f64) -> Vec<Vec<f64>> {
        let ((low, high), ball) = (self.extent(), self.ball());
        let nearest = |(low, high): (Vec<f64>, Vec<f64>)| -> Vec<f64> {
            self.center.iter().enumerate().map(|(a, cost)| cost.clamp(low[a], high[a])).collect()
        };
        let inside = |costs: &Vec<f64>| ball.distance(costs) <= 1.0;
        Grid::new(&low, &high, epsilon).cells().map(nearest).filter(inside).collect()
    }
}

/// JSON has no infinity, so `p` is a number or the text "inf".
mod norm {
    use schemars::{Schema, SchemaGenerator, json_schema};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(p: &f64, out: S) -> Result<S::Ok, S::Error> {
        if p.is_infinite() { out.serialize_str("inf") } else { out.serialize_f64(*p) }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
        let value = serde_json::Value::deserialize(input)?;
        let infinite = value.as_str().is_some_and(|text| text.eq_ignore_ascii_case("inf"));
        let p = if infinite { Some(f64::INFINITY) } else { value.as_f64() };
        p.ok_or_else(|| D::Error::custom(format!("p is {value}, not a number or \"inf\"")))
    }

    pub fn schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [{"type": "number", "minimum": 1}, {"const": "inf"}]})
    }
}
