//! The agent's responses to a contract, as many as a moment allows. Each takes linear programs,
//! and a summary must not hold up a result, least of all after Ctrl-C.

use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::run::with_threads;
use crate::{Cancel, Contract, Problem, Response, Result, Settings, respond};

const PATIENCE: Duration = Duration::from_millis(500);
/// The patience after Ctrl-C.
const HASTE: Duration = Duration::from_millis(150);
const POLL: Duration = Duration::from_millis(20);
/// The cost vectors in one call.
const BATCH: usize = 256;

/// The responses at the first of these costs, and at all of them if there is time.
pub fn responses(
    problem: &Problem,
    settings: &Settings,
    contract: &Contract,
    costs: Vec<Vec<f64>>,
) -> Result<Vec<Response>> {
    let (sender, batches) = mpsc::channel();
    let (problem, contract, threads) = (problem.clone(), contract.clone(), settings.clone());
    // One call cannot be stopped, so it runs on a thread that can be left behind.
    thread::spawn(move || {
        with_threads(&threads, || {
            send_all(&problem, &contract, &costs, &sender);
            Ok(())
        })
    });
    let (start, mut found) = (Instant::now(), Vec::new());
    let patience = |cancel: &Cancel| if cancel.is_cancelled() { HASTE } else { PATIENCE };
    while start.elapsed() < patience(&settings.cancel) {
        match batches.recv_timeout(POLL) {
            Ok(batch) => found.extend(batch?),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(found)
}

/// The first vector goes alone, since it matters most. It ends when nobody is listening.
fn send_all(
    problem: &Problem,
    contract: &Contract,
    costs: &[Vec<f64>],
    sender: &Sender<Result<Vec<Response>>>,
) {
    let (first, rest) = costs.split_at(costs.len().min(1));
    let mut batches = [first].into_iter().chain(rest.chunks(BATCH));
    let _ = batches.try_for_each(|batch| sender.send(respond(problem, contract, batch)));
}
