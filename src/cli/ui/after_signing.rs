//! The review of a period with the renewal that follows, and a trial offer.

use serde::Deserialize;
use serde_json::json;

use super::draft::history::PeriodDraft;
use super::draft::{Draft, payments};
use super::fault::{Checked, Fault, Warned};
use super::jobs::Outlet;
use super::search::Search;
use super::store::Store;
use crate::{Contract, Problem, Seen};
use papu_core::present::page::{self, Asked};
use papu_model::diagnostic::Kind;
use papu_model::io::editing::{LogChoices, typed};
use papu_solve::study::pilot;

/// Its lists of texts have one for each [slot](payments).
#[derive(Deserialize)]
pub struct Reviewing {
    draft: Draft,
    payments: Vec<String>,
    /// What was seen is in the log if there is one, unless the agent declined.
    counts: Vec<String>,
    declined: bool,
    log: Option<Log>,
    /// What the log calls each outcome.
    labels: Vec<String>,
}

#[derive(Deserialize)]
struct Log {
    file: String,
    choices: LogChoices,
}

/// Sends what any log holds, the review, and then the renewal.
pub fn review(asked: &Reviewing, store: &Store, outlet: &Outlet) -> Checked<()> {
    let (draft, options) = (&asked.draft, &asked.draft.labels());
    let problem = &draft.problem(store)?;
    let seen = &asked.seen(problem, store, outlet)?;
    let contract = Contract::deterministic(payments::numbers(problem, &asked.payments, "signed")?);
    let found = &crate::review(problem, &contract, seen)?;
    let mut review = json!(page::review(problem, found, options)?);
    review["period"] = json!(PeriodDraft::of(problem, &found.period()));
    review["read"] = json!(Warned::of(seen.diagnostics()));
    outlet.send(json!({ "review": review }));

    let problem = &problem.clone().with_period(found.period())?;
    let settings = &Search::of(draft, problem)?.settings_for(outlet)?;
    let renewal = Asked { problem, settings, options, lacks_rewards: draft.lacks_rewards };
    let brief = renewal.in_brief(crate::solve(problem, settings)?)?;
    let left_out = problem.diagnostics().iter().filter(|one| one.kind == Kind::PeriodLeftOut);
    outlet.send(json!({ "renewal": { "brief": brief, "read": Warned::of(left_out) } }));
    Ok(())
}

impl Reviewing {
    fn seen(&self, problem: &Problem, store: &Store, outlet: &Outlet) -> Checked<Seen> {
        match &self.log {
            _ if self.declined => Ok(Seen::declined()),
            None => Ok(Seen::counts(payments::numbers(problem, &self.counts, "seen")?)),
            Some(Log { file, choices }) => {
                let counted = store.get(file)?.source.count(problem, choices.clone(), &self.labels);
                outlet.send(json!({ "log": counted }));
                // The place of a fault is in the log, and not in the grid.
                counted.seen.map_err(|fault| Fault::at_field(fault, "log").without_place())
            }
        }
    }
}

#[derive(Deserialize)]
pub struct Piloting {
    draft: Draft,
    trials: String,
}

/// Sends the trial offer.
pub fn pilot(Piloting { draft, trials }: &Piloting, store: &Store, outlet: &Outlet) -> Checked<()> {
    let problem = &draft.problem(store)?;
    let trials = typed::tasks(trials).map_err(|fault| Fault::at_field(fault, "trials"))?;
    let settings = &Search::of(draft, problem)?.settings_for(outlet)?;
    pilot::check(problem, settings, trials)?;
    let found = &crate::pilot(problem, settings, trials)?;
    let mut shown = json!(page::pilot(problem, found, &draft.labels())?);
    shown["vectors"] = json!(payments::vectors(Some(problem), &found.contract));
    outlet.send(json!({ "pilot": shown }));
    Ok(())
}
