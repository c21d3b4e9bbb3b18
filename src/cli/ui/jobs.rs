//! Work that takes a thread: how much of it runs at once, and how a search is watched and ended.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use axum::body::Body;
use axum::http::StatusCode;
use serde_json::{Value, json};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::timeout;

use super::fault::{Checked, Fault};
use super::shared::{lock, random_name};
use crate::Cancel;
use crate::cli::process::exit::own_fault;

/// One page runs up to three: for the best contract, and for the user's own or for a review and a
/// trial offer.
const SEARCHES: usize = 4;
/// The most files or drafts that are read at once.
const READINGS: usize = 2;
/// How long a search waits for its turn. One that is cancelled ends well within this.
const SEARCH_WAIT: Duration = Duration::from_secs(5);
/// How long a reading waits for its turn.
const READING_WAIT: Duration = Duration::from_secs(30);
/// A search that is silent for this long says where it stands.
const FRAME: Duration = Duration::from_millis(250);

type Running = Arc<Mutex<HashMap<String, Cancel>>>;
type Standing = Box<dyn Fn() -> Option<Value> + Send + Sync>;

pub struct Jobs {
    searches: Arc<Semaphore>,
    readings: Arc<Semaphore>,
    running: Running,
}

/// A search's line to the page.
pub struct Outlet {
    pub cancel: Cancel,
    lines: mpsc::UnboundedSender<Value>,
    standing: Arc<OnceLock<Standing>>,
}

impl Outlet {
    pub fn send(&self, line: Value) {
        // If the page has gone, the search is already cancelled.
        let _ = self.lines.send(line);
    }

    /// Whether the page still listens. One that has stopped the search does.
    pub fn is_heard(&self) -> bool {
        !self.lines.is_closed()
    }

    /// Sets what to send while the search is silent.
    pub fn meanwhile(&self, standing: impl Fn() -> Option<Value> + Send + Sync + 'static) {
        self.standing.get_or_init(|| Box::new(standing));
    }
}

/// Lives as long as the response, so that a page which stops listening cancels its search.
struct Listener {
    id: String,
    running: Running,
    lines: mpsc::UnboundedReceiver<Value>,
    standing: Arc<OnceLock<Standing>>,
}

impl Listener {
    async fn next(&mut self) -> Option<Value> {
        loop {
            match timeout(FRAME, self.lines.recv()).await {
                Ok(line) => return line,
                Err(_) => match self.standing.get().and_then(|standing| standing()) {
                    None => continue,
                    line => return line,
                },
            }
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        lock(&self.running).remove(&self.id).iter().for_each(Cancel::cancel);
    }
}

impl Jobs {
    pub fn new() -> Self {
        let [searches, readings] = [SEARCHES, READINGS].map(|most| Arc::new(Semaphore::new(most)));
        Self { searches, readings, running: Running::default() }
    }

    /// Waits for a turn to read a file or a draft.
    pub async fn reading(&self) -> Checked<OwnedSemaphorePermit> {
        turn(&self.readings, READING_WAIT, format!("reading {READINGS} files")).await
    }

    /// Starts a search. The body has a line of JSON for its id, and for each thing that it sends.
    pub async fn search(
        &self,
        work: impl FnOnce(&Outlet) -> Checked<()> + Send + 'static,
    ) -> Checked<Body> {
        let turn =
            turn(&self.searches, SEARCH_WAIT, format!("running {SEARCHES} searches")).await?;
        let (id, (sender, lines)) = (random_name()?, mpsc::unbounded_channel());
        let outlet =
            Outlet { cancel: Cancel::new(), lines: sender.clone(), standing: <_>::default() };
        outlet.send(json!({ "id": id }));
        lock(&self.running).insert(id.clone(), outlet.cancel.clone());
        let (running, standing) = (Arc::clone(&self.running), Arc::clone(&outlet.standing));
        tokio::spawn(async move {
            if let Err(fault) = on_a_thread(turn, move || work(&outlet)).await {
                let _ = sender.send(json!({ "fault": fault }));
            }
        });
        let next = |mut listener: Listener| async {
            let line = listener.next().await?;
            Some((Ok::<_, Infallible>(format!("{line}\n")), listener))
        };
        let listener = Listener { id, running, lines, standing };
        Ok(Body::from_stream(futures_util::stream::unfold(listener, next)))
    }

    /// Ends a search, which then sends the best that it has.
    pub fn stop(&self, id: &str) {
        lock(&self.running).get(id).into_iter().for_each(Cancel::cancel);
    }
}

async fn turn(
    slots: &Arc<Semaphore>,
    wait: Duration,
    busy: String,
) -> Checked<OwnedSemaphorePermit> {
    let turn = timeout(wait, Arc::clone(slots).acquire_owned()).await.ok().and_then(Result::ok);
    turn.ok_or_else(|| {
        let cause = format!("papu is {busy}, which is its limit; stop one or wait, and try again");
        Fault::refusal(StatusCode::TOO_MANY_REQUESTS, &cause)
    })
}

/// Does work that blocks. The turn is held until it ends, even if no one waits for it any more.
pub async fn on_a_thread<T: Send + 'static>(
    turn: impl Send + 'static,
    work: impl FnOnce() -> Checked<T> + Send + 'static,
) -> Checked<T> {
    let ended = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        work()
    })
    .await;
    ended.unwrap_or_else(|panic| Err(own_fault(&panic.to_string()).into()))
}
