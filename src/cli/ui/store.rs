//! What is too large for the browser to keep and send: a table whose columns are being picked, and
//! a problem whose costs no grid holds. It is all in memory.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::shared::{lock, random_name};
use crate::{Error, Problem, Result};
use papu_model::io::editing::Source;

/// How many are kept. The one that was used longest ago goes first.
const KEPT: usize = 8;

pub enum Held {
    Table(Source),
    Problem(Box<Problem>),
}

#[derive(Default)]
pub struct Store(Mutex<VecDeque<(String, Arc<Held>)>>);

impl Store {
    /// Gives its key. Keys are random, so that one from an earlier run finds nothing.
    pub fn add(&self, held: Arc<Held>) -> Result<String> {
        let (key, mut all) = (random_name()?, lock(&self.0));
        all.truncate(KEPT - 1);
        all.push_front((key.clone(), held));
        Ok(key)
    }

    pub fn get(&self, key: &str) -> Result<Arc<Held>> {
        let mut all = lock(&self.0);
        let found = all.iter().position(|entry| entry.0 == key).and_then(|at| all.remove(at));
        let entry = found.ok_or_else(gone)?;
        all.push_front(entry.clone());
        Ok(entry.1)
    }
}

pub fn gone() -> Error {
    Error::Input(format!(
        "papu no longer has this file, since it keeps only the last {KEPT} while it runs; open the \
         file again"
    ))
}
