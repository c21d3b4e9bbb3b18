//! The routes under `/api`. They take and give JSON, and a search gives a line of it at a time.

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, post};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::bodies::{ENCODED_BYTES, Room, WORK_BYTES, too_large};
use super::draft::{CostCells, Draft};
use super::fault::Checked;
use super::jobs::{Jobs, Outlet, on_a_thread};
use super::opening::{self, Content, Given, Opened};
use super::saved::Saved;
use super::solving::{self, Solutions};
use super::store::{self, Held, Store};
use super::{after_signing, trying};
use crate::{Deal, Error, examples, limits};
use papu_core::present::page;
use papu_model::io::{safe, safe_lines};

const LONG_LOGS: &str = "of a longer log, `papu estimate` makes a problem that opens here";

pub struct App {
    given: Option<Given>,
    store: Store,
    solutions: Solutions,
    jobs: Jobs,
    room: Room,
}

type Shared = State<Arc<App>>;
type Route = MethodRouter<Arc<App>>;
type Reply = Checked<Response>;

impl App {
    pub fn new(given: Option<Given>, saved: Saved) -> Self {
        let (store, solutions) = (Store::new(saved), Solutions::new());
        Self { given, store, solutions, jobs: Jobs::new(), room: Room::new() }
    }
}

pub fn api() -> Router<Arc<App>> {
    Router::new()
        .route("/start", post(start))
        .route("/given", post(open_given))
        .route("/example", reading(open_example))
        .route("/file", post(open_file))
        .route("/files", upload(|held, store| opening::files(&held, store)))
        .route("/attach", upload(opening::attach))
        .route("/attached", reading(|app, key: String| Ok(app.store.get(&key)?.encoded())))
        .route("/pick", reading(|app, picked| opening::pick(picked, &app.store)))
        .route("/costs", reading(|_, cells: CostCells| cells.ends()))
        .route(
            "/problem",
            reading(|app, draft: Draft| Ok(file(&draft.problem(&app.store)?.to_json()))),
        )
        .route("/table", reading(table))
        .route("/terms", reading(|app, trial| Ok(file(&trying::term_sheet(&trial, &app.store)?))))
        .route(
            "/solve",
            search(|app, own, out| solving::solve(own, &app.store, &app.solutions, out)),
        )
        .route("/evaluate", search(|app, own, out| trying::evaluate(own, &app.store, out)))
        .route("/review", search(|app, own, out| after_signing::review(own, &app.store, out)))
        .route("/pilot", search(|app, own, out| after_signing::pilot(own, &app.store, out)))
        .route("/stop", post(stop))
        .route("/recent", saving(|store, _: Value| Ok(store.saved.recent()?)))
        .route("/work", saving(|store, id| Ok(store.saved.open(&id)?)))
        .route(
            "/save",
            saving(|store, own| Ok(json!({ "is_saved": store.saved.save(own, store)? }))),
        )
        .route("/delete", saving(|store, id| Ok(store.saved.delete(&id)?)))
}

async fn start(State(app): Shared) -> Reply {
    reply(&json!({
        "given": app.given.as_ref().map(|given| safe(&given.name)),
        "examples": page::examples(),
        "classes": page::classes(),
        "objectives": page::objectives(),
        "largest_file": limits::FILE_BYTES,
        "largest_work": ENCODED_BYTES / 4 * 3,
        "too_large": format!("{}; {LONG_LOGS}", too_large(limits::FILE_BYTES)),
        "most_actions": limits::ACTIONS,
        "folder": app.store.saved.folder(),
    }))
}

async fn open_given(State(app): Shared) -> Reply {
    read(app, |app| match &app.given.as_ref().ok_or_else(store::gone)?.content {
        Content::Problem(problem) => Ok(opening::problem(problem, &app.store)?),
        Content::File(held) => opening::files(held, &app.store),
    })
    .await
}

fn open_example(app: &App, name: String) -> Checked<Opened> {
    Ok(opening::problem(&examples::get(&name, None)?, &app.store)?)
}

/// One file, as its bytes.
async fn open_file(State(app): Shared, body: Body) -> Reply {
    let sent = app.room.receive(body, limits::FILE_BYTES).await?;
    read(app, move |app| opening::files(&Held::of_bytes("file", sent.bytes()), &app.store)).await
}

/// A table has no place for the deal, so that is left out, and the reply says whether it was.
fn table(app: &App, draft: Draft) -> Checked<Value> {
    let problem = draft.problem(&app.store)?;
    let lacks_deal = !problem.deal().is_empty() && problem.deal().fallback.is_none();
    let problem = if lacks_deal { problem.with_deal(Deal::default())? } else { problem };
    let mut written = file(&problem.to_csv()?);
    written["lacks_deal"] = lacks_deal.into();
    Ok(written)
}

async fn stop(State(app): Shared, body: Body) -> Reply {
    app.jobs.stop(&app.room.parsed::<String>(body).await?);
    reply(&json!({}))
}

/// A route that reads a file or a draft, in its turn.
fn reading<A, T>(work: fn(&App, A) -> Checked<T>) -> Route
where
    A: DeserializeOwned + Send + 'static,
    T: Serialize + Send + 'static,
{
    post(move |State(app): Shared, body: Body| async move {
        let asked = app.room.parsed(body).await?;
        read(app, move |app| work(app, asked)).await
    })
}

/// A route that takes [encoded](store::Encoded) files.
fn upload(work: fn(Arc<Held>, &Store) -> Checked<Opened>) -> Route {
    post(move |State(app): Shared, body: Body| async move {
        let sent = app.room.receive(body, ENCODED_BYTES).await?;
        read(app, move |app| work(Held::decoded(sent.parsed()?)?, &app.store)).await
    })
}

/// A route for saved work. It waits for no turn, since an edit must be safe at once.
fn saving<A, T>(work: fn(&Store, A) -> Checked<T>) -> Route
where
    A: DeserializeOwned + 'static,
    T: Serialize + Send + 'static,
{
    post(move |State(app): Shared, body: Body| async move {
        let sent = app.room.receive(body, WORK_BYTES).await?;
        reply(&on_a_thread((), move || work(&app.store, sent.parsed()?)).await?)
    })
}

fn search<A>(work: fn(&App, &A, &Outlet) -> Checked<()>) -> Route
where
    A: DeserializeOwned + Send + 'static,
{
    post(move |State(app): Shared, body: Body| async move {
        let (asked, shared) = (app.room.parsed(body).await?, Arc::clone(&app));
        let lines = app.jobs.search(move |outlet| work(&shared, &asked, outlet)).await?;
        Reply::Ok(([(header::CONTENT_TYPE, "application/x-ndjson")], lines).into_response())
    })
}

async fn read<T: Serialize + Send + 'static>(
    app: Arc<App>,
    work: impl FnOnce(&App) -> Checked<T> + Send + 'static,
) -> Reply {
    reply(&on_a_thread(app.jobs.reading().await?, move || work(&app)).await?)
}

/// A file to download, with the text that `-o` would write.
fn file(text: &str) -> Value {
    json!({ "file": safe_lines(text) })
}

fn reply(value: &impl Serialize) -> Reply {
    let text = serde_json::to_string(value).map_err(|error| Error::Failure(error.to_string()))?;
    Ok(([(header::CONTENT_TYPE, "application/json")], text + "\n").into_response())
}
