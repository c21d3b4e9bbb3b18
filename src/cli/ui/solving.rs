//! The two searches of the page: for the best contract, and for the worst case of the user's own.

use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::json;

use super::draft::Draft;
use super::fault::{Checked, Warned};
use super::jobs::Outlet;
use super::offer::{self, Vector};
use super::search::Search;
use super::shared::lock;
use super::store::Store;
use crate::Progress;
use crate::cli::responses::responses;
use papu_core::present::page::{self, Asked, Tried};
use papu_model::io::safe_lines;
use papu_solve::run::{Clock, with_threads};
use papu_solve::study::sampling::simulate_briefly;

/// The most points in the plot of a search's bounds. Past it, every other one is dropped.
const HISTORY: usize = 400;

/// Sends the warnings and the command, the bounds while it searches, the result, and then the
/// answer each time that it grows.
pub fn solve(draft: &Draft, store: &Store, outlet: &Outlet) -> Checked<()> {
    let problem = Arc::new(draft.problem(store)?);
    let Search { command, settings } = Search::of(draft, &problem)?;
    let mut read = json!(Warned::of(problem.diagnostics(), problem.only_costs().is_some()));
    read["command"] = command.into();
    outlet.send(json!({ "read": read }));
    let settings = settings?.with_cancel(outlet.cancel.clone());

    let clock = Clock::start(&settings);
    // There is no history once the search has ended.
    let history = Arc::new(Mutex::new(Some(Vec::new())));
    let (shown, seen, timer) = (Arc::clone(&problem), Arc::clone(&history), clock.clone());
    outlet.meanwhile(move || {
        let (history, seconds) = (lock(&seen).clone()?, timer.elapsed().as_secs_f64());
        let (text, plot) = page::progress(&shown, &history, seconds).ok()?;
        Some(json!({ "progress": { "text": text, "plot": plot, "seconds": seconds } }))
    });
    let recorded = Arc::clone(&history);
    let watched = settings.clone().with_progress(move |now| {
        lock(&recorded).iter_mut().for_each(|history| record(history, *now));
    });
    let solution = crate::solve(&problem, &watched);
    lock(&history).take();
    let solution = solution?;
    if !outlet.is_heard() {
        return Ok(());
    }

    let (file, vectors) = (solution.to_json(), offer::vectors(&solution.contract));
    let result = json!({ "file": safe_lines(&file), "vectors": vectors });
    outlet.send(json!({ "result": result }));
    let (options, lacks_rewards) = (&draft.labels(), draft.lacks_rewards);
    let asked = Asked { problem: &problem, settings: &settings, options, lacks_rewards };
    Ok(asked.explain(solution, &clock, &|answer| outlet.send(json!({ "answer": answer })))?)
}

/// A richer class first searches those inside it, whose bounds are not its own.
fn record(history: &mut Vec<Progress>, now: Progress) {
    if history.last().is_some_and(|last| last.class != now.class) {
        history.clear();
    }
    if history.len() >= HISTORY {
        *history = history.iter().copied().step_by(2).collect();
    }
    history.push(now);
}

#[derive(Deserialize)]
pub struct Trial {
    draft: Draft,
    vectors: Vec<Vector>,
}

/// Sends the verdict on a contract. If the sampling error was not asked for, it follows.
pub fn evaluate(trial: &Trial, store: &Store, outlet: &Outlet) -> Checked<()> {
    let (problem, contract) = (&trial.draft.problem(store)?, &offer::contract(&trial.vectors)?);
    let settings = &Search::of(&trial.draft, problem)?.settings?.with_cancel(outlet.cancel.clone());
    contract.diagnose(problem)?;
    let found = &crate::evaluate_with(problem, contract, settings)?;
    if !outlet.is_heard() {
        return Ok(());
    }
    let responses = &responses(problem, settings, contract, &found.worst_case)?;
    let show = |unasked| {
        let tried = Tried { problem, contract, found, responses, unasked };
        tried
            .verdict(&trial.draft.labels())
            .map(|verdict| outlet.send(json!({ "verdict": verdict })))
    };
    show(None)?;
    if settings.confidence.is_none() && problem.has_counts() {
        let brief =
            with_threads(settings, || simulate_briefly(problem, contract, settings, false))?;
        show(brief.map(|found| found.figure))?;
    }
    Ok(())
}
