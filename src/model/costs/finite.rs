//! A list of cost vectors.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::kind::{Kind, Shape, check_per_action, each_between};
use crate::Result;
use crate::error::require;
use crate::model::{Action, decimal, limits, names::check_names};

/// Up to this many scenarios shrink in exact decimals. More would be slow, and use doubles.
const FEW_SCENARIOS: usize = 100;

/// A list of cost vectors, called scenarios.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FiniteCosts {
    /// Each scenario has one cost per action.
    pub scenarios: Vec<Vec<f64>>,
    /// A name for each scenario.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
}

impl Kind for FiniteCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        let count = self.scenarios.len();
        require!(count > 0, "the cost set has no scenarios; it needs at least one");
        limits::check(count, limits::SCENARIOS, "scenarios")?;
        limits::check(count * actions.len(), limits::COSTS, "costs (actions times scenarios)")?;
        if let Some(names) = &self.names {
            let named = names.len();
            require!(named == count, "there are {named} scenario names, but {count} scenarios");
            check_names(names.iter(), "scenario")?;
        }
        self.scenarios.iter().enumerate().try_for_each(|(k, costs)| {
            check_per_action(costs, actions, "cost").map_err(|error| match &self.names {
                Some(names) => error.at(format!("scenario \"{}\"", names[k])),
                None => error.at(format!("scenario {}", k + 1)),
            })
        })
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Listed(&self.scenarios)
    }

    fn center(&self) -> Vec<f64> {
        let (low, high) = self.extent();
        let mean = |a: usize| {
            let mean = self.scenarios.iter().map(|costs| costs[a]).sum::<f64>()
                / self.scenarios.len() as f64;
            decimal::round_at(mean, decimal::magnitude(mean) - 11).clamp(low[a], high[a])
        };
        (0..low.len()).map(mean).collect()
    }

    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut low, mut high) = (self.scenarios[0].clone(), self.scenarios[0].clone());
        for costs in &self.scenarios {
            for (a, &cost) in costs.iter().enumerate() {
                (low[a], high[a]) = (low[a].min(cost), high[a].max(cost));
            }
        }
        (low, high)
    }

    fn shrunk(&self, delta: f64, center: &[f64]) -> Self {
        let moved = |(&cost, &mid): (&f64, &f64)| delta * cost + (1.0 - delta) * mid;
        let shrink = |costs: &Vec<f64>| match self.scenarios.len() {
            ..=FEW_SCENARIOS => each_between(center, costs, delta),
            _ => costs.iter().zip(center).map(moved).collect(),
        };
        let scenarios = self.scenarios.iter().map(shrink).collect();
        Self { scenarios, names: self.names.clone() }
    }

    fn cover_size(&self, _: f64) -> f64 {
        self.scenarios.len() as f64
    }

    fn cover(&self, _: f64) -> Vec<Vec<f64>> {
        self.scenarios.clone()
    }
}
