//! The bodies of requests, within their limits.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use super::fault::{Checked, Fault};
use crate::limits;

/// The largest request that has no files.
pub const DRAFT_BYTES: usize = 8 << 20;
/// The largest piece of work, without its files.
pub const WORK_BYTES: usize = 32 << 20;
/// Base64 makes files a third larger. Downloaded work has them in that, and is then sent in it.
pub const ENCODED_BYTES: usize = 3 * limits::FILE_BYTES;
/// The most bytes of all requests that are being received or read.
const ALL_BYTES: usize = 8 * limits::FILE_BYTES;
/// A request that sends nothing for this long is given up.
const STALL: Duration = Duration::from_secs(30);

/// Memory for requests. Each takes only what it has sent, so one that stalls holds no other up.
pub struct Room(Arc<Semaphore>);

pub struct Received {
    bytes: Vec<u8>,
    room: Vec<OwnedSemaphorePermit>,
}

pub fn too_large(limit: usize) -> String {
    format!("this is larger than the page's limit, {} MiB", limit >> 20)
}

impl Room {
    pub fn new() -> Self {
        Self(Arc::new(Semaphore::new(ALL_BYTES)))
    }

    /// A body whose declared length is past the limit is not read at all.
    pub async fn receive(&self, body: Body, limit: usize) -> Checked<Received> {
        let refusal = || Fault::refusal(StatusCode::PAYLOAD_TOO_LARGE, &too_large(limit));
        let cut_off = || Fault::refusal(StatusCode::REQUEST_TIMEOUT, "it did not arrive whole");
        let full = |_| {
            let cause = "papu is reading as much as it has room for; wait, and try again";
            Fault::refusal(StatusCode::TOO_MANY_REQUESTS, cause)
        };
        if body.size_hint().lower() > limit as u64 {
            return Err(refusal());
        }
        let (mut parts, mut all) =
            (body.into_data_stream(), Received { bytes: Vec::new(), room: Vec::new() });
        while let Some(part) = timeout(STALL, parts.next()).await.map_err(|_| cut_off())? {
            let part = part.map_err(|_| cut_off())?;
            if all.bytes.len() + part.len() > limit {
                return Err(refusal());
            }
            all.room
                .push(Arc::clone(&self.0).try_acquire_many_owned(part.len() as u32).map_err(full)?);
            all.bytes.extend_from_slice(&part);
        }
        Ok(all)
    }

    /// A request that has no files.
    pub async fn parsed<T: DeserializeOwned>(&self, body: Body) -> Checked<T> {
        self.receive(body, DRAFT_BYTES).await?.parsed()
    }
}

impl Received {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn parsed<T: DeserializeOwned>(&self) -> Checked<T> {
        serde_json::from_slice(&self.bytes).map_err(|error| {
            Fault::refusal(
                StatusCode::BAD_REQUEST,
                &format!("the request is not the page's: {error}"),
            )
        })
    }
}
