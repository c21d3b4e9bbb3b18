//! A list of cost vectors. Each is a type of agent, and may have a weight and a skill of its own.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::kind::{Kind, Shape, check_per_action, each_between};
use crate::names::check_names;
use crate::{Action, Distribution, Result, decimal, limits, require};

/// Up to this many scenarios shrink in exact decimals. More would be slow, and use doubles.
const FEW_SCENARIOS: usize = 100;

/// One row per action, with one number per outcome.
type Rows = Vec<Vec<f64>>;
/// Makes a row probabilities, or counts.
type RowKind = fn(Vec<f64>) -> Distribution;

/// A list of cost vectors, called scenarios or types.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FiniteCosts {
    /// Each scenario has one cost per action.
    pub scenarios: Vec<Vec<f64>>,
    /// A name for each scenario.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
    /// How likely each scenario is, in proportion. They are equal if absent. It needs format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<f64>>,
    /// For each scenario, its own probabilities with one row per action, or none for the actions'
    /// own. It needs format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probabilities: Option<Vec<Option<Rows>>>,
    /// The same as counts of trials. A scenario may have these or probabilities, and not both. It
    /// needs format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counts: Option<Vec<Option<Rows>>>,
}

impl FiniteCosts {
    /// Scenarios that are equally likely, and differ in their costs alone.
    pub fn new(scenarios: Vec<Vec<f64>>) -> Self {
        Self { scenarios, names: None, weights: None, probabilities: None, counts: None }
    }

    /// Names each scenario.
    #[must_use]
    pub fn with_names(self, names: Vec<String>) -> Self {
        Self { names: Some(names), ..self }
    }

    /// Says how likely each scenario is. The weights may have any sum.
    #[must_use]
    pub fn with_weights(self, weights: Vec<f64>) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Gives each scenario its own probabilities, or none for the actions' own.
    #[must_use]
    pub fn with_probabilities(self, probabilities: Vec<Option<Vec<Vec<f64>>>>) -> Self {
        Self { probabilities: Some(probabilities), ..self }
    }

    /// Gives each scenario its own counts of trials, or none.
    #[must_use]
    pub fn with_counts(self, counts: Vec<Option<Vec<Vec<f64>>>>) -> Self {
        Self { counts: Some(counts), ..self }
    }

    /// Whether it has more than costs and names, which is all that format 1 holds.
    pub(crate) fn needs_format_2(&self) -> bool {
        self.weights.is_some() || self.probabilities.is_some() || self.counts.is_some()
    }

    /// Each scenario's weight as a share of them all.
    #[doc(hidden)]
    pub fn shares(&self) -> Vec<f64> {
        let weights = self.weights.clone().unwrap_or_else(|| vec![1.0; self.scenarios.len()]);
        let total: f64 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / total).collect()
    }

    /// A scenario's own rows if it has any, and what makes each a distribution.
    pub(crate) fn own_rows(&self, k: usize) -> Option<(&Rows, RowKind)> {
        match (entry(&self.probabilities, k), entry(&self.counts, k)) {
            (Some(rows), _) => Some((rows, Distribution::Probabilities)),
            (_, rows) => Some((rows?, Distribution::Counts)),
        }
    }

    /// A scenario as an error names it.
    #[doc(hidden)]
    pub fn describe(&self, k: usize) -> String {
        match &self.names {
            Some(names) => format!("scenario \"{}\"", names[k]),
            None => format!("scenario {}", k + 1),
        }
    }

    fn check_types(&self) -> Result<()> {
        let count = self.scenarios.len();
        for (length, what) in [
            (self.weights.as_ref().map(Vec::len), "weights"),
            (self.probabilities.as_ref().map(Vec::len), "entries of \"probabilities\""),
            (self.counts.as_ref().map(Vec::len), "entries of \"counts\""),
        ] {
            let length = length.unwrap_or(count);
            require!(length == count, "there are {length} {what}, but {count} scenarios");
        }
        for k in 0..count {
            require!(
                entry(&self.probabilities, k).and(entry(&self.counts, k)).is_none(),
                "{} has both probabilities and counts; keep one",
                self.describe(k)
            );
        }
        let Some(weights) = &self.weights else { return Ok(()) };
        for (k, &weight) in weights.iter().enumerate() {
            limits::check_not_negative(weight, || format!("the weight of {}", self.describe(k)))?;
        }
        require!(weights.iter().any(|&weight| weight > 0.0), "all the scenarios' weights are 0");
        Ok(())
    }
}

fn entry(list: &Option<Vec<Option<Rows>>>, k: usize) -> Option<&Rows> {
    list.as_ref()?[k].as_ref()
}

impl Kind for FiniteCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        let count = self.scenarios.len();
        require!(count > 0, "the cost set has no scenarios; it needs at least one");
        limits::check_scenarios(count, actions.len())?;
        if let Some(names) = &self.names {
            let named = names.len();
            require!(named == count, "there are {named} scenario names, but {count} scenarios");
            check_names(names.iter(), "scenario")?;
        }
        self.scenarios.iter().enumerate().try_for_each(|(k, costs)| {
            check_per_action(costs, actions, "cost").map_err(|error| error.at(self.describe(k)))
        })?;
        self.check_types()
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Listed(&self.scenarios)
    }

    fn center(&self) -> Vec<f64> {
        let (low, high) = self.extent();
        let shares = self.weights.is_some().then(|| self.shares());
        let mean = |a: usize| {
            let costs = self.scenarios.iter().map(|costs| costs[a]);
            let mean = match &shares {
                Some(shares) => costs.zip(shares).map(|(cost, share)| cost * share).sum(),
                None => costs.sum::<f64>() / self.scenarios.len() as f64,
            };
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
        Self { scenarios, ..self.clone() }
    }

    fn cover_size(&self, _: f64) -> f64 {
        self.scenarios.len() as f64
    }

    fn cover(&self, _: f64) -> Vec<Vec<f64>> {
        self.scenarios.clone()
    }
}
