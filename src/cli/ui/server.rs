//! The routes. Those under `/api` are for the page alone, and take and give JSON.

use std::net::TcpListener;
use std::sync::Arc;

use axum::Router;
use axum::body::{Body, Bytes, HttpBody, to_bytes};
use axum::extract::State;
use axum::http::{StatusCode, Uri, header};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::draft::Draft;
use super::fault::{Checked, Fault};
use super::guard::{self, Guard};
use super::jobs::{Jobs, on_a_thread};
use super::opening::{self, Given};
use super::store::{self, Store};
use super::{assets, solving};
use crate::{Error, Result, examples, limits};
use papu_core::present::page;
use papu_model::io::{files, safe, safe_lines};

/// The largest request that is not a file.
const DRAFT_BYTES: usize = 8 << 20;

const LONG_LOGS: &str = "of a longer log, `papu estimate` makes a problem that opens here";

struct App {
    given: Option<Given>,
    store: Store,
    jobs: Jobs,
}

type Shared = State<Arc<App>>;
type Reply = Checked<Response>;

/// Answers until the process ends.
pub fn serve(listener: TcpListener, guard: Guard, given: Option<Given>) -> Result<()> {
    let (guard, app) = (Arc::new(guard), App { given, store: Store::default(), jobs: Jobs::new() });
    let api = Router::new()
        .route("/start", post(start))
        .route("/given", post(open_given))
        .route("/example", post(open_example))
        .route("/file", post(open_file))
        .route("/pick", post(pick))
        .route("/solve", post(solve))
        .route("/evaluate", post(evaluate))
        .route("/stop", post(stop))
        .route("/problem", post(problem))
        .route("/table", post(table))
        .layer(from_fn_with_state(Arc::clone(&guard), guard::token_only));
    let routes = Router::new()
        .nest("/api", api)
        .fallback(get(asset))
        .layer(from_fn_with_state(guard, guard::locals_only))
        .with_state(Arc::new(app));
    let run = || {
        listener.set_nonblocking(true)?;
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            // An answer comes in small lines, which must not wait for each other.
            let listener = tokio::net::TcpListener::from_std(listener)?
                .tap_io(|connection| drop(connection.set_nodelay(true)));
            axum::serve(listener, routes).await
        })
    };
    run().map_err(|error| Error::Failure(format!("the page failed: {}", files::cause(&error))))
}

async fn asset(uri: Uri) -> Reply {
    let missing = || Fault::refusal(StatusCode::NOT_FOUND, "papu has no such page");
    let (kind, text) = assets::find(uri.path()).ok_or_else(missing)?;
    Ok(([(header::CONTENT_TYPE, kind)], text).into_response())
}

async fn start(State(app): Shared) -> Reply {
    reply(&json!({
        "given": app.given.as_ref().map(|given| safe(&given.name)),
        "examples": page::examples(),
        "classes": page::classes(),
        "objectives": page::objectives(),
        "largest_file": limits::FILE_BYTES,
        "too_large": format!("{}; {LONG_LOGS}", too_large(limits::FILE_BYTES)),
        "most_actions": limits::ACTIONS,
    }))
}

async fn open_given(State(app): Shared) -> Reply {
    read(app, |app| opening::held(&app.given.as_ref().ok_or_else(store::gone)?.held, &app.store))
        .await
}

async fn open_example(State(app): Shared, body: Body) -> Reply {
    let name: String = parsed(body).await?;
    read(app, move |app| Ok(opening::problem(&examples::get(&name, None)?, &app.store)?)).await
}

async fn open_file(State(app): Shared, body: Body) -> Reply {
    // The turn comes first, so that files do not pile up in memory while they wait.
    let turn = app.jobs.reading().await?;
    let bytes = within(body, limits::FILE_BYTES).await?;
    reply(&on_a_thread(turn, move || opening::file(&bytes, &app.store)).await?)
}

async fn pick(State(app): Shared, body: Body) -> Reply {
    let picked = parsed(body).await?;
    read(app, |app| opening::pick(picked, &app.store)).await
}

async fn problem(State(app): Shared, body: Body) -> Reply {
    let draft: Draft = parsed(body).await?;
    read(app, move |app| Ok(file(&draft.problem(&app.store)?.to_json()))).await
}

async fn table(State(app): Shared, body: Body) -> Reply {
    let draft: Draft = parsed(body).await?;
    read(app, move |app| Ok(file(&draft.problem(&app.store)?.to_csv()?))).await
}

async fn solve(State(app): Shared, body: Body) -> Reply {
    let (draft, shared) = (parsed(body).await?, Arc::clone(&app));
    Ok(lines(app.jobs.search(move |out| solving::solve(&draft, &shared.store, out)).await?))
}

async fn evaluate(State(app): Shared, body: Body) -> Reply {
    let (trial, shared) = (parsed(body).await?, Arc::clone(&app));
    Ok(lines(app.jobs.search(move |out| solving::evaluate(&trial, &shared.store, out)).await?))
}

async fn stop(State(app): Shared, body: Body) -> Reply {
    app.jobs.stop(&parsed::<String>(body).await?);
    reply(&json!({}))
}

/// Does work that reads a file or a draft, in its turn.
async fn read<T: Serialize + Send + 'static>(
    app: Arc<App>,
    work: impl FnOnce(&App) -> Checked<T> + Send + 'static,
) -> Reply {
    reply(&on_a_thread(app.jobs.reading().await?, move || work(&app)).await?)
}

fn too_large(limit: usize) -> String {
    format!("this is larger than the page's limit, {} MiB", limit >> 20)
}

/// A body whose declared length is past the limit is not read at all.
async fn within(body: Body, limit: usize) -> Checked<Bytes> {
    let refusal = || Fault::refusal(StatusCode::PAYLOAD_TOO_LARGE, &too_large(limit));
    if body.size_hint().lower() > limit as u64 {
        return Err(refusal());
    }
    to_bytes(body, limit).await.map_err(|_| refusal())
}

async fn parsed<T: DeserializeOwned>(body: Body) -> Checked<T> {
    serde_json::from_slice(&within(body, DRAFT_BYTES).await?).map_err(|error| {
        Fault::refusal(StatusCode::BAD_REQUEST, &format!("the request is not the page's: {error}"))
    })
}

/// A file to download, with the text that `-o` would write.
fn file(text: &str) -> serde_json::Value {
    json!({ "file": safe_lines(text) })
}

fn reply(value: &impl Serialize) -> Reply {
    let text = serde_json::to_string(value).map_err(|error| Error::Failure(error.to_string()))?;
    Ok(([(header::CONTENT_TYPE, "application/json")], text + "\n").into_response())
}

fn lines(body: Body) -> Response {
    ([(header::CONTENT_TYPE, "application/x-ndjson")], body).into_response()
}
