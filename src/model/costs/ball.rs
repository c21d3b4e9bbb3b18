//! The cost vectors near a center.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Kind, check_per_action};
use crate::Result;
use crate::error::require;
use crate::model::{Action, limits};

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
}

impl BallCosts {
    fn weight(&self, action: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[action])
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
        let highest: Vec<f64> =
            (0..actions.len()).map(|a| self.center[a] + self.radius * self.weight(a)).collect();
        check_per_action(&highest, actions, "highest cost")
    }
}

/// JSON has no infinity, so `p` is a number or the text "inf".
mod norm {
    use schemars::{Schema, SchemaGenerator, json_schema};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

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
