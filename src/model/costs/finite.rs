//! A list of cost vectors.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Kind, check_per_action};
use crate::Result;
use crate::error::require;
use crate::model::{Action, limits, problem::check_names};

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
}
