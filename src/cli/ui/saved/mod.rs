//! The user's work, which the page saves at every edit.

mod format;
mod shelf;

use std::cmp::Reverse;
use std::fs::File;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, io};

use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};

use self::format::Revision;
pub use self::format::{SavedWork, is_work};
use self::shelf::Shelf;
use super::shared::{Key, lock};
use super::store::{Encoded, Store};
use crate::{Error, Result};
use papu_model::io::{files, safe};

/// The file that has the work itself. Each file that it needs is beside it, under its key.
const WORK: &str = "work.json";

pub struct Saved {
    shelf: Shelf,
    /// Held while a piece of work is compared and replaced.
    turn: Mutex<()>,
}

/// A line in the list of recent work.
#[derive(Serialize)]
pub struct Recent {
    id: Key,
    name: String,
    time: u64,
    /// Why it cannot be opened.
    fault: Option<String>,
}

#[derive(Deserialize)]
pub struct Saving {
    id: Key,
    /// The revision that the page opened.
    base: Option<Revision>,
    saved: SavedWork,
}

fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(|error| Error::Failure(error.to_string()))
}

fn file_of(key: &Key) -> String {
    format!("{}.json", key.as_str())
}

impl Saved {
    /// In `work` under `PAPU_HOME`, or else under `papu` in the user's folder for data.
    /// None if there is no such folder.
    pub fn on_disk() -> Option<Self> {
        let usual = || Some(etcetera::choose_base_strategy().ok()?.data_dir().join("papu"));
        let named = env::var_os("PAPU_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
        let home = named.or_else(usual)?;
        Some(Self { shelf: Shelf::Folder(home.join("work")), turn: Mutex::default() })
    }

    pub fn in_memory() -> Self {
        Self { shelf: Shelf::Memory(Mutex::default()), turn: Mutex::default() }
    }

    /// None if the work ends with papu.
    pub fn folder(&self) -> Option<String> {
        let Shelf::Folder(path) = &self.shelf else { return None };
        Some(safe(&path.to_string_lossy()).into())
    }

    fn failed(&self, error: io::Error) -> Error {
        Error::Input(files::cause(&error)).at(self.folder().unwrap_or_default())
    }

    /// Keeps other requests, and every other papu, from changing the work until this is dropped.
    fn take_turn(&self) -> Result<(Option<File>, MutexGuard<'_, ()>)> {
        let turn = lock(&self.turn);
        Ok((self.shelf.reserve().map_err(|error| self.failed(error))?, turn))
    }

    fn find(&self, id: &Key) -> Result<Option<SavedWork>> {
        let bytes = self.shelf.read(id, WORK).map_err(|error| self.failed(error))?;
        bytes.as_deref().map(SavedWork::read).transpose()
    }

    pub fn open(&self, id: &Key) -> Result<SavedWork> {
        self.find(id)?.ok_or_else(|| Error::Input("this work is no longer saved".into()))
    }

    /// The latest first.
    pub fn recent(&self) -> Result<Vec<Recent>> {
        let line = |id: Key| {
            let (name, time, fault) = match self.open(&id) {
                Ok(work) => (safe(&work.name).into(), work.time, None),
                Err(error) => ("Work that cannot be opened".into(), 0, Some(error.to_string())),
            };
            Recent { id, name, time, fault }
        };
        let mut all =
            Vec::from_iter(self.shelf.ids().map_err(|e| self.failed(e))?.into_iter().map(line));
        all.sort_by_key(|one| Reverse(one.time));
        Ok(all)
    }

    /// Whether it is saved. It is not if another page has saved this work since this one opened it.
    pub fn save(&self, Saving { id, base, mut saved }: Saving, store: &Store) -> Result<bool> {
        saved.check()?;
        let _turn = self.take_turn()?;
        match self.find(&id).map(|found| found.map(|found| found.revision)) {
            Ok(None) => {}
            Ok(Some(last)) if last.writer == saved.revision.writer => {
                // Requests may overtake each other as a page closes.
                if last.number >= saved.revision.number {
                    return Ok(true);
                }
            }
            Ok(last) if last == base => {}
            _ => return Ok(false),
        }
        // The files come first, so that no crash leaves work that lacks them.
        let write =
            |name: &str, bytes| self.shelf.write(&id, name, bytes).map_err(|e| self.failed(e));
        for key in saved.keys().into_iter().filter(|key| !self.shelf.has(&id, &file_of(key))) {
            // A file that has gone must not keep the rest from being saved.
            if let Ok(held) = store.get(key.as_str()) {
                write(&file_of(key), json(&held.encoded())?)?;
            }
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        saved.time = now.as_millis() as u64;
        write(WORK, json(&saved)?).map(|()| true)
    }

    pub fn delete(&self, id: &Key) -> Result<()> {
        let _turn = self.take_turn()?;
        self.shelf.remove(id).map_err(|error| self.failed(error))
    }

    /// The files under a key, from any work that has them.
    pub fn attached(&self, key: &Key) -> Result<Option<Vec<Encoded>>> {
        let (name, ids) = (file_of(key), self.shelf.ids().map_err(|error| self.failed(error))?);
        let Some(id) = ids.iter().find(|id| self.shelf.has(id, &name)) else { return Ok(None) };
        let bytes = self.shelf.read(id, &name).map_err(|error| self.failed(error))?;
        let files = bytes.map(|bytes| serde_json::from_slice(&bytes)).transpose();
        files.map_err(|_| {
            Error::Input("the saved copy of this file is damaged; open it again".into())
        })
    }
}
