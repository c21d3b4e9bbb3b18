//! The agent's responses to a contract, as many as can be found in a short time. Each takes linear
//! programs, and a summary must not hold up a result, least of all after Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Contract, Error, Problem, Response, Result, Settings, WorstCase, respond};
use papu_solve::evaluate::respond_in_scenarios;
use papu_solve::run::with_threads;

/// How long a summary waits for the responses.
const TIME_LIMIT: Duration = Duration::from_millis(500);
/// How long it waits once the user has pressed Ctrl-C.
const TIME_LIMIT_AFTER_CTRL_C: Duration = Duration::from_millis(200);
/// How often the time and Ctrl-C are checked.
const POLL: Duration = Duration::from_millis(20);
/// The cost vectors in one call.
const BATCH: usize = 256;

/// The response at the `worst` case, and then in each scenario or at the center of a range. The
/// list ends early if time runs out.
pub fn responses(
    problem: &Problem,
    settings: &Settings,
    contract: &Contract,
    worst: &WorstCase,
) -> Result<Vec<Response>> {
    let (start, mut found) = (Instant::now(), Vec::new());
    let (sender, batches) = mpsc::channel();
    let (problem, contract) = (problem.clone(), contract.clone());
    let (worst, threads) = (worst.clone(), settings.clone());
    // One call cannot be stopped, so it runs on a thread that can be left behind.
    let worker = thread::spawn(move || {
        with_threads(&threads, || send_all(&problem, &contract, worst, &sender))
    });
    let limit =
        || if settings.cancel.is_cancelled() { TIME_LIMIT_AFTER_CTRL_C } else { TIME_LIMIT };
    while start.elapsed() < limit() {
        match batches.recv_timeout(POLL) {
            Ok(batch) => found.extend(batch),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let fault = "papu hit a fault of its own in working out the agent's choices";
                worker.join().map_err(|_| Error::Failure(fault.into()))??;
                break;
            }
        }
    }
    Ok(found)
}

/// The worst case is a batch of its own, so that it arrives first. The work ends once the receiver
/// is dropped.
fn send_all(
    problem: &Problem,
    contract: &Contract,
    worst: WorstCase,
    sender: &Sender<Vec<Response>>,
) -> Result<()> {
    let send = |batch| sender.send(batch).is_ok();
    let problem = problem.narrowed();
    if let Some(set) = problem.costs().listed().filter(|_| problem.has_types()) {
        // A scenario's costs leave out its probabilities, so it goes by its index.
        let (first, all) = (worst.narrowed_place(problem), Vec::from_iter(0..set.scenarios.len()));
        let batches = [first.as_slice()].into_iter().chain(all.chunks(BATCH));
        respond_in_scenarios(problem, contract, batches, send);
        return Ok(());
    }
    let (first, center) = ([worst.costs], [problem.central_costs()]);
    let rest = problem.costs().listed().map_or(&center[..], |set| &set.scenarios);
    for batch in [&first[..]].into_iter().chain(rest.chunks(BATCH)) {
        if !send(respond(problem, contract, batch)?) {
            break;
        }
    }
    Ok(())
}
