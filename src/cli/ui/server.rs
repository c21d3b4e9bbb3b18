//! The listener, the guards before every route, and the page's own files.

use std::net::TcpListener;
use std::sync::Arc;

use axum::Router;
use axum::http::{StatusCode, Uri, header};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::serve::ListenerExt;

use super::assets;
use super::fault::{Checked, Fault};
use super::guard::{self, Guard};
use super::routes::{App, api};
use crate::{Error, Result};
use papu_model::io::files;

/// Answers until the process ends.
pub fn serve(listener: TcpListener, guard: Guard, app: App) -> Result<()> {
    let guard = Arc::new(guard);
    let api = api().layer(from_fn_with_state(Arc::clone(&guard), guard::token_only));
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

async fn asset(uri: Uri) -> Checked<Response> {
    let missing = || Fault::refusal(StatusCode::NOT_FOUND, "papu has no such page");
    let (kind, text) = assets::find(uri.path()).ok_or_else(missing)?;
    Ok(([(header::CONTENT_TYPE, kind)], text).into_response())
}
