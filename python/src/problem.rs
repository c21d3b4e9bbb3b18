//! A checked problem, and what follows from it without a search.

use papu::examples::RandomOptions;
use papu::io::{Amounts, JudgeOptions, JudgeSource, RuleOptions};
use papu::{Action, AgentModel, Outcome, ReportOptions};
use papu_model::diagnostic::Voice;
use papu_model::io::json::judge;
use pyo3::prelude::*;

use crate::costs::CostSet;
use crate::documents::{Menu, contract};
use crate::errors::{in_keywords, raised};
use crate::keywords::options;
use crate::tables::{Source, cells};

#[pyclass(frozen, module = "papu._papu")]
pub struct Problem(pub papu::Problem);

/// A floor or a cap: one amount, one for each outcome, or pairs of a name and an amount.
#[derive(FromPyObject)]
enum Limit {
    All(Option<f64>),
    Each(Vec<Option<f64>>),
    Named(Vec<(String, Option<f64>)>),
}

impl From<Limit> for Amounts {
    fn from(limit: Limit) -> Self {
        match limit {
            Limit::All(amount) => Self::Placed(amount.into()),
            Limit::Each(amounts) => Self::Placed(amounts.into()),
            Limit::Named(pairs) => Self::Named(pairs),
        }
    }
}

impl Problem {
    /// Does the work without the GIL.
    pub fn made(
        py: Python<'_>,
        work: impl FnOnce() -> papu::Result<papu::Problem> + Send,
    ) -> PyResult<Self> {
        py.detach(work).map(Self).map_err(raised)
    }
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn build(
        py: Python<'_>,
        outcomes: Vec<(String, f64)>,
        actions: Vec<(String, Vec<f64>)>,
        counts: bool,
        costs: &CostSet,
    ) -> PyResult<Self> {
        let outcomes = outcomes.into_iter().map(|(name, reward)| Outcome::new(name, reward));
        let actions = actions.into_iter().map(|(name, row)| match counts {
            true => Action::with_counts(name, row),
            false => Action::with_probabilities(name, row),
        });
        Self::made(py, || {
            papu::Problem::new(outcomes.collect(), actions.collect(), costs.0.clone())
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        Self::made(py, || papu::Problem::from_json(text))
    }

    #[staticmethod]
    fn example(
        py: Python<'_>,
        name: &str,
        delta: Option<f64>,
        random: (Option<String>, Option<u64>, Option<String>, bool, bool),
    ) -> PyResult<Self> {
        Self::made(py, || {
            let (size, seed, cost_set, weights, types) = random;
            let mut options = RandomOptions::default();
            options.size = size.map(|size| size.parse()).transpose()?;
            options.cost_set = cost_set.map(|name| name.parse()).transpose()?;
            (options.seed, options.weights, options.types) = (seed, weights, types);
            papu::examples::make(name, delta, &options).map_err(|fault| fault.error(Voice::Python))
        })
    }

    fn with_rules(
        &self,
        min_payment: Limit,
        max_payment: Limit,
        same_pay: Vec<Vec<String>>,
        monotone: bool,
    ) -> PyResult<Self> {
        let mut rules = RuleOptions::default();
        (rules.min_payment, rules.max_payment) =
            (Some(min_payment.into()), Some(max_payment.into()));
        (rules.same_pay, rules.monotone) = (Some(same_pay), Some(monotone));
        rules.apply(self.0.clone()).map(Self).map_err(raised)
    }

    fn with_agent(&self, margin: f64, outside_option: f64) -> PyResult<Self> {
        let agent = AgentModel::default().with_margin(margin).with_outside_option(outside_option);
        self.0.clone().with_agent(agent).map(Self).map_err(raised)
    }

    fn with_deal(&self, keywords: Bound<'_, PyAny>) -> PyResult<Self> {
        self.0.clone().with_deal(options(&keywords)?).map(Self).map_err(raised)
    }

    fn with_judge(&self, shared: Bound<'_, PyAny>, own: Bound<'_, PyAny>) -> PyResult<Self> {
        let (problem, audit) = (self.0.clone(), self.0.audit().cloned());
        let judged = judge::apply(problem, Some(options(&shared)?), options(&own)?, audit);
        in_keywords(judged).map(Self).map_err(raised)
    }

    /// A text is read as the command's flag is.
    fn with_judge_options(
        &self,
        source: Option<Source>,
        rate: Bound<'_, PyAny>,
        cost: Option<f64>,
    ) -> PyResult<Self> {
        let mut all = JudgeOptions::default();
        let source = source.map(|source| match source {
            Source::Bytes(bytes) => Ok(JudgeSource::Bytes(bytes.to_vec())),
            Source::File(path) => {
                path.to_str().map_or(Ok(JudgeSource::File(path.clone())), str::parse)
            }
            Source::Cells(rows) => Ok(JudgeSource::Cells(cells(rows))),
        });
        all.audit_rate = match rate.extract::<String>() {
            Ok(text) => Some(text.parse().map_err(raised)?),
            Err(_) => options(&rate)?,
        };
        (all.judge, all.audit_cost) = (source.transpose().map_err(raised)?, cost);
        in_keywords(all.applied(self.0.clone())).map(Self).map_err(raised)
    }

    fn plain(&self) -> PyResult<Self> {
        in_keywords(self.0.written_plain()).map(Self).map_err(raised)
    }

    fn cases(&self) -> Vec<String> {
        self.0.cases()
    }

    fn with_rewards(&self, rewards: Vec<f64>) -> PyResult<Self> {
        self.0.clone().with_rewards(&rewards).map(Self).map_err(raised)
    }

    fn with_costs(&self, py: Python<'_>, costs: &CostSet) -> PyResult<Self> {
        Self::made(py, || self.0.clone().with_costs(costs.0.clone()))
    }

    fn with_history(&self, periods: Bound<'_, PyAny>) -> PyResult<Self> {
        self.0.clone().with_history(options(&periods)?).map(Self).map_err(raised)
    }

    fn with_last(&self, periods: usize) -> Self {
        Self(self.0.clone().with_last(periods))
    }

    fn scenario(&self, index: usize) -> PyResult<Self> {
        self.0.scenario(index).map(Self).map_err(raised)
    }

    /// How many scenarios there are, and their names, if the set is finite.
    fn scenarios(&self) -> Option<(usize, Option<Vec<String>>)> {
        let papu::CostSet::Finite(set) = self.0.costs() else { return None };
        Some((set.scenarios.len(), set.names.clone()))
    }

    fn has_types(&self) -> bool {
        self.0.has_types()
    }

    fn shrink(&self, py: Python<'_>, delta: f64, center: Option<Vec<f64>>) -> PyResult<Self> {
        Self::made(py, || papu::shrink(&self.0, delta, center.as_deref()))
    }

    fn cover(&self, py: Python<'_>, epsilon: f64) -> PyResult<Vec<Vec<f64>>> {
        py.detach(|| papu::cover(&self.0, epsilon)).map_err(raised)
    }

    fn linearize(&self, menu: Menu, weight: f64) -> PyResult<String> {
        Ok(papu::linearize(&self.0, &contract(menu), weight).map_err(raised)?.to_json())
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_csv(&self) -> PyResult<String> {
        self.0.to_csv().map_err(raised)
    }

    fn costs_json(&self) -> PyResult<String> {
        papu::io::to_json(self.0.costs()).map_err(raised)
    }

    fn outcomes(&self) -> Vec<&str> {
        self.0.outcomes().iter().map(|outcome| &*outcome.name).collect()
    }

    fn actions(&self) -> Vec<&str> {
        self.0.actions().iter().map(|action| &*action.name).collect()
    }

    fn rewards(&self) -> Vec<f64> {
        self.0.rewards()
    }

    fn probabilities(&self) -> Vec<&[f64]> {
        self.0.probabilities().collect()
    }

    fn central_costs(&self) -> Vec<f64> {
        self.0.central_costs()
    }

    fn rules_json(&self) -> PyResult<String> {
        papu::io::to_json(self.0.terms()).map_err(raised)
    }

    fn deal_json(&self) -> PyResult<String> {
        papu::io::to_json(self.0.deal()).map_err(raised)
    }

    fn history_json(&self) -> PyResult<String> {
        papu::io::to_json(&self.0.history()).map_err(raised)
    }

    fn term_sheet(&self, py: Python<'_>, menu: Menu, title: Option<String>) -> PyResult<String> {
        let mut options = ReportOptions::default();
        options.title = title;
        py.detach(|| papu::term_sheet(&self.0, &contract(menu), &options)).map_err(raised)
    }

    fn agent(&self) -> (f64, f64) {
        (self.0.agent().margin, self.0.agent().outside_option)
    }

    fn scale(&self) -> f64 {
        self.0.scale()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.diagnostics().iter().map(|warning| warning.worded(Voice::Python)).collect()
    }
}

#[pyfunction]
pub fn examples() -> Vec<(&'static str, &'static str)> {
    papu::examples::list().iter().map(|example| (example.name, example.description)).collect()
}
