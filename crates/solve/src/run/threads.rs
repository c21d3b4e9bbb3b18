//! The threads of a run.

use rayon::prelude::*;

use super::Settings;
use crate::{Error, Result};

/// Checks the settings, and does `work` on the threads that they ask for.
pub fn with_threads<T: Send>(
    settings: &Settings,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    settings.check()?;
    let Some(threads) = settings.threads else { return work() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Failure(format!("{threads} threads could not start: {error}")))?
        .install(work)
}

/// Maps the items in order, in parallel if `worthwhile`. The results do not depend on the threads.
pub fn map_each<T: Send, U: Send>(
    items: Vec<T>,
    worthwhile: bool,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if worthwhile && items.len() > 1 {
        items.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}
