//! The search for the best contract.

use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::{Value, json};

use super::draft::{Draft, payments};
use super::fault::{Checked, Warned};
use super::jobs::Outlet;
use super::search::Search;
use super::shared::{Latest, lock};
use super::store::Store;
use crate::cli::responses::responses;
use crate::{Deal, Problem, Result, Settings, Solution, Status};
use papu_core::present::page::{Asked, History};
use papu_model::diagnostic::Kind;
use papu_model::io::editing::known_costs;
use papu_model::io::safe_lines;
use papu_solve::run::Clock;
use papu_solve::study::deal::Offered;

/// How many solutions are remembered.
const REMEMBERED: usize = 8;

#[derive(Deserialize)]
pub struct Solving {
    #[serde(flatten)]
    draft: Draft,
    /// Whether an earlier search of the same problem may serve, even if it was stopped.
    #[serde(default)]
    reuse: bool,
}

/// The latest solutions, each under its [question].
pub struct Solutions(Mutex<Latest<String, Solution>>);

impl Solutions {
    pub fn new() -> Self {
        Self(Mutex::new(Latest::new(REMEMBERED)))
    }
}

/// All that a search depends on. Of the deal, only the fallback changes which contract is best.
fn question(problem: &Problem, command: &str) -> Result<String> {
    let mut deal = Deal::default();
    deal.fallback = problem.deal().fallback;
    Ok(problem.clone().with_examples(|_| false).with_deal(deal)?.to_json() + command)
}

/// Sends the warnings and the command, the bounds while it searches, the result, and then the
/// answer each time that it grows.
pub fn solve(asked: &Solving, store: &Store, known: &Solutions, outlet: &Outlet) -> Checked<()> {
    let Solving { draft, reuse } = asked;
    let problem = Arc::new(draft.problem(store)?);
    let wanted = Search::of(draft, &problem)?;
    let command = wanted.command.clone();
    outlet.send(json!({ "read": reading(draft, &problem, &command)? }));
    let settings = &wanted.settings_for(outlet)?;

    let (clock, question) = (Clock::start(settings), question(&problem, &command)?);
    let earlier = lock(&known.0).get(&question).filter(|_| *reuse);
    let solution = match earlier {
        Some(mut solution) => {
            // What the user has stopped stays stopped, its comparisons too.
            if solution.status == Status::Interrupted {
                outlet.cancel.cancel();
            }
            solution.deal = Offered::new(&problem, &solution.contract).if_asked(settings, &clock);
            solution
        }
        None => search(&problem, settings, &clock, outlet)?,
    };
    if !outlet.is_heard() {
        return Ok(());
    }
    lock(&known.0).put(question, solution.clone());

    let (file, vectors) =
        (solution.to_json(), payments::vectors(Some(&problem), &solution.contract));
    let result =
        json!({ "file": safe_lines(&file), "vectors": vectors, "status": solution.status });
    outlet.send(json!({ "result": result }));
    let (options, lacks_rewards) = (&draft.labels(), draft.lacks_rewards);
    let respond = |own: &Solution| responses(&problem, settings, &own.contract, &own.worst_case);
    let show = |answer| outlet.send(json!({ "answer": answer }));
    let asked = Asked { problem: &problem, settings, options, lacks_rewards };
    Ok(asked.explain(solution, &clock, &respond, &show)?)
}

/// What the page shows of a problem before its answer.
fn reading(draft: &Draft, problem: &Problem, command: &str) -> Checked<Value> {
    // The page marks example rewards where they stand, and a control may have widened the costs.
    let own = [Kind::ExampleRewards, Kind::KnownCosts];
    let mut warnings = problem.diagnostics().to_vec();
    warnings.retain(|one| !own.contains(&one.kind));
    let stated = problem.clone().with_last(0);
    warnings.extend((stated.only_costs().is_some() && !stated.has_types()).then(known_costs));
    warnings.extend(draft.doubts(problem)?);
    let mut read = json!(Warned::of(&warnings));
    (read["command"], read["slots"]) = (command.into(), payments::slots(problem).into());
    Ok(read)
}

fn search(
    problem: &Arc<Problem>,
    settings: &Settings,
    clock: &Clock,
    outlet: &Outlet,
) -> Result<Solution> {
    // There is no history once the search has ended.
    let history = Arc::new(Mutex::new(Some(History::new(settings))));
    let (shown, seen, timer) = (Arc::clone(problem), Arc::clone(&history), clock.clone());
    outlet.meanwhile(move || {
        let (history, seconds) = (lock(&seen).clone()?, timer.elapsed().as_secs_f64());
        let (text, plot) = history.show(&shown, seconds).ok()?;
        Some(json!({ "progress": { "text": text, "plot": plot, "seconds": seconds } }))
    });
    let recorded = Arc::clone(&history);
    let watched = settings.clone().with_progress(move |now| {
        lock(&recorded).iter_mut().for_each(|history| history.record(*now));
    });
    let solution = crate::solve(problem, &watched);
    lock(&history).take();
    solution
}
