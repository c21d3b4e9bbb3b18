//! A contract that the page has: its worst case, and its term sheet.

use serde::Deserialize;
use serde_json::json;

use super::draft::Draft;
use super::draft::payments::{self, Vector};
use super::fault::{Checked, Warned};
use super::jobs::Outlet;
use super::search::Search;
use super::store::Store;
use crate::cli::responses::responses;
use crate::{Contract, Problem, Terms};
use papu_core::present::page::Tried;
use papu_model::diagnostic::Diagnostic;
use papu_model::say;
use papu_solve::run::with_threads;
use papu_solve::study::sampling::simulate_briefly;

#[derive(Deserialize)]
pub struct Trial {
    draft: Draft,
    vectors: Vec<Vector>,
    /// The recommended contract, if the page has it yet.
    #[serde(default)]
    rival: Option<Vec<Vector>>,
}

pub fn term_sheet(trial: &Trial, store: &Store) -> Checked<String> {
    let problem = &trial.draft.problem(store)?;
    let contract = &payments::contract(problem, &trial.vectors)?;
    let mut options = trial.draft.labels();
    // That title is the report's, which the agent is not to see.
    options.title = None;
    Ok(crate::term_sheet(problem, contract, &options)?)
}

/// Sends the verdict on a contract. If the sampling error was not asked for, it follows.
pub fn evaluate(trial: &Trial, store: &Store, outlet: &Outlet) -> Checked<()> {
    let stated = trial.draft.problem(store)?;
    let contract = &payments::contract(&stated, &trial.vectors)?;
    let settings = &Search::of(&trial.draft, &stated)?.settings_for(outlet)?;
    let (problem, breach) = &allowing(stated, contract)?;
    let found = &crate::evaluate_with(problem, contract, settings)?;
    let measure = |vectors: &Vec<Vector>| -> Checked<_> {
        Ok(crate::evaluate_with(problem, &payments::contract(problem, vectors)?, settings)?)
    };
    let rival = trial.rival.as_ref().filter(|_| breach.is_some()).map(measure).transpose()?;
    if !outlet.is_heard() {
        return Ok(());
    }
    let responses = &responses(problem, settings, contract, &found.worst_case)?;
    let show = |unasked| {
        let tried = Tried { problem, contract, found, responses, unasked, rival: rival.as_ref() };
        let send =
            |verdict| outlet.send(json!({ "verdict": verdict, "breach": Warned::of(breach) }));
        tried.verdict(&trial.draft.labels()).map(send)
    };
    show(None)?;
    if settings.confidence.is_none() && problem.has_counts() {
        let brief =
            with_threads(settings, || simulate_briefly(problem, contract, settings, false))?;
        show(brief.map(|found| found.figure))?;
    }
    Ok(())
}

/// The problem under terms that are just wide enough for a contract, and a warning if they are not
/// its own. What the user pays today need not meet the terms for tomorrow.
fn allowing(problem: Problem, contract: &Contract) -> Checked<(Problem, Option<Diagnostic>)> {
    let Err(breach) = contract.diagnose(&problem) else { return Ok((problem, None)) };
    let (own, all) = (problem.terms(), 0..problem.paid().len());
    let paid = |w: usize| contract.draws().map(move |draw| draw.payments[w]);
    let floors = all.clone().map(|w| paid(w).fold(own.min_payment.get(w), f64::min));
    let caps = all.map(|w| own.max_payment.get(w).map(|cap| paid(w).fold(cap, f64::max)));
    let limits = Terms::default()
        .with_min_payment(Vec::from_iter(floors))
        .with_max_payment(Vec::from_iter(caps));
    let with_tiers = own.same_pay.iter().fold(limits.clone(), Terms::with_same_pay);
    let rising = |terms: &Terms| terms.clone().with_monotone(own.monotone);
    let under = |terms: Terms| {
        let wider = problem.clone().under(terms)?;
        contract.diagnose(&wider).map(|()| wider)
    };
    let narrower = [rising(&with_tiers), with_tiers, rising(&limits)];
    let wider = narrower.into_iter().find_map(|terms| under(terms).ok());
    let warning = say!(
        "this breaks your terms: {}. So both contracts are measured here under terms that allow it",
        breach.without_advice()
    );
    Ok((wider.map_or_else(|| under(limits), Ok)?, Some(warning)))
}
