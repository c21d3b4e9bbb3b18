//! Each cost in its own range.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use super::kind::{Kind, Shape, check_per_action, each_between};
use super::region::Region;
use crate::{Action, Result, require};

/// Each cost in its own range, whatever the others are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoxCosts {
    /// The least cost of each action.
    pub low: Vec<f64>,
    /// The greatest cost of each action.
    pub high: Vec<f64>,
}

pub(super) fn check_ranges(low: &[f64], high: &[f64], actions: &[Action]) -> Result<()> {
    check_per_action(low, actions, "low cost")?;
    check_per_action(high, actions, "high cost")?;
    let mut ranges = low.iter().zip(high).zip(actions);
    ranges.try_for_each(|((&low, &high), action)| check_range(&action.name, low, high))
}

pub(crate) fn check_range(action: &str, low: f64, high: f64) -> Result<()> {
    require!(
        low <= high,
        "action \"{action}\": its low cost, {low}, is above its high cost, {high}, so the cost set \
         is empty"
    );
    Ok(())
}

impl Kind for BoxCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        check_ranges(&self.low, &self.high, actions)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Convex(Region::boxed(&self.low, &self.high, self.center()))
    }

    fn center(&self) -> Vec<f64> {
        each_between(&self.low, &self.high, 0.5)
    }

    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        (self.low.clone(), self.high.clone())
    }

    fn shrunk(&self, delta: f64, center: &[f64]) -> Self {
        Self {
            low: each_between(center, &self.low, delta),
            high: each_between(center, &self.high, delta),
        }
    }

    fn cover_size(&self, epsilon: f64) -> f64 {
        Grid::new(&self.low, &self.high, 2.0 * epsilon).size()
    }

    fn cover(&self, epsilon: f64) -> Vec<Vec<f64>> {
        let middle = |(low, high): (Vec<f64>, Vec<f64>)| {
            low.iter().zip(high).map(|(low, high)| 0.5 * (low + high)).collect()
        };
        Grid::new(&self.low, &self.high, 2.0 * epsilon).cells().map(middle).collect()
    }
}
