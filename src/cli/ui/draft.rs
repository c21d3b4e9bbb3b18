//! The user's work as the page holds it: a grid and controls, all as the texts that were typed.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fault::{Checked, Fault};
use super::store::{self, Held, Store};
use crate::cli::flags::values;
use crate::{
    AgentModel, CostSet, Deal, Error, PerOutcome, Period, Problem, ReportOptions, Result, Terms,
};
use papu_model::io::editing::{Worksheet, widened};
use papu_model::io::wording::number_text;
use papu_model::io::{filled, parse_spread};

#[derive(Serialize, Deserialize)]
pub struct Draft {
    pub sheet: Worksheet,
    /// The key of the stored problem that has the costs, if the grid does not.
    costs: Option<String>,
    /// Whether the rewards are still the examples that papu put in.
    pub lacks_rewards: bool,
    /// Each control's text, by its name. A control that stands for a flag has the flag's name.
    fields: BTreeMap<String, String>,
    /// One for each outcome.
    terms: Vec<OutcomeTerms>,
    /// The file's deal, which has no controls but for its unit, and its history, which has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    deal: Option<Box<KeptDeal>>,
}

#[derive(Serialize, Deserialize)]
struct KeptDeal {
    deal: Deal,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    history: Vec<Period>,
    /// The outcomes that today's figures are for. Those are left out once the grid has others.
    outcomes: Vec<String>,
}

/// An empty floor or cap leaves that of all outcomes. Outcomes with the same tier pay alike.
#[derive(Default, Serialize, Deserialize)]
struct OutcomeTerms {
    floor: String,
    cap: String,
    tier: String,
}

impl Draft {
    pub fn of(problem: &Problem, store: &Store) -> Result<Self> {
        let (sheet, agent, rules) = (Worksheet::of(problem)?, problem.agent(), problem.terms());
        let stored = || store.add(Arc::new(Held::Problem(Box::new(problem.clone()))));
        let costs = (!sheet.has_costs()).then(stored).transpose()?;
        let (mut deal, (fields, terms)) = (problem.deal().clone(), Default::default());
        let unit = deal.unit.take();
        let history = problem.history().to_vec();
        let deal = (!deal.is_empty() || !history.is_empty())
            .then(|| Box::new(KeptDeal { deal, history, outcomes: outcome_names(problem) }));
        let mut draft = Self { sheet, costs, lacks_rewards: false, fields, terms, deal };
        unit.into_iter().for_each(|unit| draft.set("unit", unit));
        let unless_zero = |value: f64| Some(value).filter(|&value| value != 0.0);
        let text = |value: Option<f64>| value.map(number_text).unwrap_or_default();
        draft.set("margin", text(unless_zero(agent.margin)));
        draft.set("outside-option", text(unless_zero(agent.outside_option)));
        draft.set("monotone", if rules.monotone { "on" } else { "" });
        if let CostSet::Scaled(set) = problem.costs() {
            draft.set("uncertainty", "scaled");
            draft.set("scaled-low", number_text(set.low));
            draft.set("scaled-high", number_text(set.high));
        }
        draft.terms = tiers(problem).map(|tier| OutcomeTerms { tier, ..<_>::default() }).collect();
        match &rules.min_payment {
            PerOutcome::All(floor) => draft.set("min-payment", text(unless_zero(*floor))),
            PerOutcome::Each(floors) => {
                let each = draft.terms.iter_mut().zip(floors);
                each.for_each(|(own, &floor)| own.floor = text(unless_zero(floor)));
            }
        }
        match &rules.max_payment {
            PerOutcome::All(cap) => draft.set("max-payment", text(*cap)),
            PerOutcome::Each(caps) => {
                draft.terms.iter_mut().zip(caps).for_each(|(own, &cap)| own.cap = text(cap));
            }
        }
        Ok(draft)
    }

    pub fn set(&mut self, name: &str, text: impl Into<String>) {
        self.fields.insert(name.into(), text.into());
    }

    /// A control's text, unless it is blank.
    pub fn field(&self, name: &str) -> Option<&str> {
        self.fields.get(name).and_then(|text| filled(text))
    }

    pub fn labels(&self) -> ReportOptions {
        let label = |name| self.field(name).map(String::from);
        let mut options = ReportOptions::default();
        (options.title, options.unit) = (label("title"), label("unit"));
        options
    }

    /// The problem in the grid, with any costs that are stored, and before the controls apply.
    fn table(&self, store: &Store) -> Checked<Problem> {
        let problem = self.sheet.read()?;
        let Some(key) = &self.costs else { return Ok(problem) };
        let Held::Problem(stored) = &*store.get(key)? else { return Err(store::gone().into()) };
        Ok(problem.with_costs(stored.costs().clone())?)
    }

    pub fn problem(&self, store: &Store) -> Checked<Problem> {
        let problem = self.with_uncertainty(self.table(store)?)?;
        let margin = amount(self.field("margin"), "margin")?.unwrap_or_default();
        let agent = AgentModel::default().with_margin(margin);
        let problem = problem.with_agent(agent).map_err(|e| Fault::at_field(e, "margin"))?;
        let outside = amount(self.field("outside-option"), "outside-option")?.unwrap_or_default();
        let agent = agent.with_outside_option(outside);
        let problem = agent.check_risk_neutral().and_then(|()| problem.with_agent(agent));
        let problem = problem.map_err(|error| Fault::at_field(error, "outside-option"))?;
        let problem = self.with_deal(problem)?;
        let terms = self.rules(&problem)?;
        problem.under(terms).map_err(|error| Fault::at_field(error, "terms"))
    }

    fn with_deal(&self, problem: Problem) -> Result<Problem> {
        let Some(KeptDeal { deal, history, outcomes }) = self.deal.as_deref() else {
            return Ok(problem);
        };
        let mut deal = deal.clone();
        deal.today = deal.today.filter(|_| *outcomes == outcome_names(&problem));
        deal.unit = self.field("unit").map(String::from);
        papu_model::require!(
            history.is_empty() || *outcomes == outcome_names(&problem),
            "the file's history is of its own outcomes, so those must keep their names and their order"
        );
        problem.with_deal(deal)?.with_history(history.clone())
    }

    fn with_uncertainty(&self, problem: Problem) -> Checked<Problem> {
        // A blank is read like any other text here, and so refused.
        let needed = |name| amount(Some(self.field(name).unwrap_or_default()), name);
        let (spread, scaled) = match self.field("uncertainty") {
            Some("spread") => {
                let percent = self.field("spread").unwrap_or_default().trim_end_matches('%');
                let share = parse_spread(&format!("{percent}%"));
                (Some(share.map_err(|error| Fault::at_field(error, "spread"))?), None)
            }
            Some("scaled") => (None, needed("scaled-low")?.zip(needed("scaled-high")?)),
            _ => (None, None),
        };
        widened(problem, spread, scaled).map_err(|error| Fault::at_field(error, "uncertainty"))
    }

    fn rules(&self, problem: &Problem) -> Checked<Terms> {
        let floor = amount(self.field("min-payment"), "min-payment")?.unwrap_or_default();
        let cap = amount(self.field("max-payment"), "max-payment")?;
        let (mut floors, mut caps, mut tiers) = (Vec::new(), Vec::new(), BTreeMap::new());
        if self.terms.len() != problem.outcomes().len() {
            return Err(Error::Input("the terms are not those of these outcomes".into()).into());
        }
        for (w, (own, outcome)) in self.terms.iter().zip(problem.outcomes()).enumerate() {
            floors.push(amount(filled(&own.floor), &format!("floor-{w}"))?.unwrap_or(floor));
            caps.push(amount(filled(&own.cap), &format!("cap-{w}"))?.or(cap));
            if let Some(tier) = filled(&own.tier) {
                let names: &mut Vec<_> = tiers.entry(tier.to_lowercase()).or_default();
                names.push(&outcome.name);
            }
        }
        let terms = Terms::default().with_min_payment(floors).with_max_payment(caps);
        let shared = tiers.into_values().filter(|names| names.len() > 1);
        Ok(shared.fold(terms, Terms::with_same_pay).with_monotone(self.field("monotone").is_some()))
    }
}

fn outcome_names(problem: &Problem) -> Vec<String> {
    problem.outcomes().iter().map(|outcome| outcome.name.clone()).collect()
}

fn amount(text: Option<&str>, field: &str) -> Checked<Option<f64>> {
    text.map(values::number).transpose().map_err(|error| Fault::at_field(error, field))
}

/// A label for each outcome, the same for those that must pay alike. Groups that overlap are one.
fn tiers(problem: &Problem) -> impl Iterator<Item = String> {
    let outcomes = problem.outcomes();
    let mut tiers = vec![None; outcomes.len()];
    for (number, group) in (1..).zip(&problem.terms().same_pay) {
        let is_member = |w: &usize| group.contains(&outcomes[*w].name);
        let joined = Vec::from_iter((0..tiers.len()).filter(is_member).filter_map(|w| tiers[w]));
        for (w, tier) in tiers.iter_mut().enumerate() {
            if is_member(&w) || tier.is_some_and(|tier: usize| joined.contains(&tier)) {
                *tier = Some(number);
            }
        }
    }
    tiers.into_iter().map(|tier| tier.map(|number| number.to_string()).unwrap_or_default())
}
