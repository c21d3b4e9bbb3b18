//! The threads of a run.
//!
//! Only the two private functions call rayon, and they are not generic. A copy of rayon's machinery
//! for each caller would be a fifth of this crate's code, and of its time to compile.

use std::sync::Mutex;

use rayon::prelude::*;

use super::Settings;
use crate::{Error, Result};

/// Checks the settings, and does `work` on the threads that they ask for.
pub fn with_threads<T: Send>(
    settings: &Settings,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    settings.check()?;
    let (mut work, mut found) = (Some(work), None);
    in_pool(settings.threads, &mut || found = work.take().map(|work| work()))?;
    found.expect("the work is done once")
}

fn in_pool(threads: Option<usize>, work: &mut (dyn FnMut() + Send)) -> Result<()> {
    let Some(threads) = threads else {
        work();
        return Ok(());
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let failure = |error| Error::Failure(format!("{threads} threads could not start: {error}"));
    pool.map_err(failure)?.install(work);
    Ok(())
}

/// Maps the items in order, in parallel if `worthwhile`. The results do not depend on the threads.
pub fn map_each<T: Send, U: Send>(
    items: Vec<T>,
    worthwhile: bool,
    work: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    let work: &(dyn Fn(T) -> U + Sync) = &work;
    if !worthwhile || items.len() <= 1 {
        return items.into_iter().map(work).collect();
    }
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    in_parallel(slots.len(), &|place| {
        let (item, result) = &mut *slots[place].lock().expect("each slot is locked once");
        *result = item.take().map(work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

fn in_parallel(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}
