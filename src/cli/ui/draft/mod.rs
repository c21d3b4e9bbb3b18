//! A problem and its search as the page sends them: a grid and controls, all as the texts that were
//! typed. A fault names the control that it is about.

mod costs;
mod deal;
pub mod history;
mod judge;
pub mod payments;
mod rules;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::costs::CostCells;
use self::deal::TodayDraft;
use self::history::PeriodDraft;
use self::judge::JudgeDraft;
use self::rules::OutcomeTerms;
use super::fault::{Checked, Fault};
use super::store::{Held, Store};
use crate::{AgentModel, CostSet, Problem, ReportOptions, Result};
use papu_model::io::editing::{Worksheet, typed, widened};
use papu_model::io::filled;
use papu_model::io::wording::number_text;
use papu_model::{diagnostic, say};

#[derive(Serialize, Deserialize)]
pub struct Draft {
    pub sheet: Worksheet,
    /// The key of the stored problem that has the costs, if the grid does not.
    costs: Option<String>,
    /// Whether the rewards are still the examples that papu put in.
    pub lacks_rewards: bool,
    fields: Fields,
    /// One for each outcome.
    terms: Vec<OutcomeTerms>,
    /// The places of the outcomes whose rewards the problem marks as examples.
    #[serde(default)]
    examples: Vec<usize>,
    /// Whether a unit alone makes a deal. Otherwise it only labels the answer.
    #[serde(default)]
    has_deal: bool,
    /// One for each outcome, or none.
    #[serde(default)]
    today: Vec<TodayDraft>,
    #[serde(default)]
    judge: Option<JudgeDraft>,
    #[serde(default)]
    history: Vec<PeriodDraft>,
}

/// Each control's text, by its name. A control that stands for a flag has the flag's name.
#[derive(Default, Serialize, Deserialize)]
struct Fields(BTreeMap<String, String>);

impl Fields {
    /// A control's text, unless it is blank.
    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).and_then(|text| filled(text))
    }

    fn amount(&self, name: &str) -> Checked<Option<f64>> {
        read(self.get(name).unwrap_or_default(), typed::amount, name)
    }
}

/// The value in a control, unless it is blank.
fn read<T>(
    text: &str,
    parse: fn(&str) -> diagnostic::Result<T>,
    field: &str,
) -> Checked<Option<T>> {
    filled(text).map(|text| needed(text, parse, field)).transpose()
}

/// The value in a control that may not be blank.
fn needed<T>(text: &str, parse: fn(&str) -> diagnostic::Result<T>, field: &str) -> Checked<T> {
    parse(text).map_err(|fault| Fault::at_field(fault, field))
}

fn text(value: Option<f64>) -> String {
    value.map(number_text).unwrap_or_default()
}

fn unless_zero(value: f64) -> String {
    text(Some(value).filter(|&value| value != 0.0))
}

impl Draft {
    pub fn of(problem: &Problem, store: &Store) -> Result<Self> {
        let (sheet, agent, outcomes) =
            (Worksheet::of(problem)?, problem.agent(), problem.outcomes());
        let costs = (!sheet.has_costs()).then(|| store.add(Held::of_problem(problem)));
        let examples = Vec::from_iter((0..outcomes.len()).filter(|&w| outcomes[w].example));
        let periods = problem.history().iter().map(|period| PeriodDraft::of(problem, period));
        let mut draft = Self {
            sheet,
            costs: costs.transpose()?,
            lacks_rewards: !examples.is_empty(),
            fields: Fields::default(),
            terms: Vec::new(),
            examples,
            has_deal: !problem.deal().is_empty(),
            today: Vec::new(),
            judge: JudgeDraft::of(problem),
            history: periods.collect(),
        };
        draft.set("margin", unless_zero(agent.margin));
        draft.set("outside-option", unless_zero(agent.outside_option));
        problem.audit().into_iter().for_each(|own| draft.set("audit-cost", unless_zero(own.cost)));
        if let CostSet::Scaled(set) = problem.costs() {
            draft.set("uncertainty", "scaled");
            draft.set("scaled-low", number_text(set.low));
            draft.set("scaled-high", number_text(set.high));
        }
        draft.take_deal(problem.deal());
        draft.take_rules(problem);
        Ok(draft)
    }

    pub fn set(&mut self, name: &str, text: impl Into<String>) {
        self.fields.0.insert(name.into(), text.into());
    }

    /// A control's text, unless it is blank.
    pub fn field(&self, name: &str) -> Option<&str> {
        self.fields.get(name)
    }

    pub fn labels(&self) -> ReportOptions {
        let label = |name| self.field(name).map(String::from);
        let mut options = ReportOptions::default();
        (options.title, options.unit) = (label("title"), label("unit"));
        options
    }

    /// The problem in the grid, with any costs that are stored, and before the controls apply.
    fn table(&self, store: &Store) -> Checked<Problem> {
        let problem = self.sheet.read()?.with_examples(|w| self.examples.contains(&w));
        let Some(key) = &self.costs else { return Ok(problem) };
        Ok(problem.with_costs(store.get(key)?.problem()?.costs().clone())?)
    }

    pub fn problem(&self, store: &Store) -> Checked<Problem> {
        let (problem, (spread, scaled)) = (self.table(store)?, self.fields.uncertainty()?);
        let problem =
            widened(problem, spread, scaled).map_err(|e| Fault::at_field(e, "uncertainty"))?;
        let problem = self.with_deal(self.with_agent(problem)?)?;
        let problem = match &self.judge {
            Some(judge) => judge.apply(problem, self.fields.amount("audit-cost")?)?,
            None => problem,
        };
        history::apply(&self.history, self.with_rules(problem)?)
    }

    fn with_agent(&self, problem: Problem) -> Checked<Problem> {
        let agent =
            AgentModel::default().with_margin(self.fields.amount("margin")?.unwrap_or_default());
        let problem = problem.with_agent(agent).map_err(|e| Fault::at_field(e, "margin"))?;
        let agent =
            agent.with_outside_option(self.fields.amount("outside-option")?.unwrap_or_default());
        let problem = agent.check_risk_neutral().and_then(|()| problem.with_agent(agent));
        problem.map_err(|error| Fault::at_field(error, "outside-option"))
    }
}

/// Refuses a list that does not fit the grid, which no page sends.
fn check_length<T>(list: &[T], wanted: usize, what: &str) -> Checked<()> {
    let fault = || say!("the {what} are not those of these outcomes").into();
    (list.len() == wanted).then_some(()).ok_or_else(fault)
}
