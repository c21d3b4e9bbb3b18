//! The files that the page has sent, each under a key: tables whose columns are picked, logs, and
//! problems whose costs no grid holds. The latest are in memory, and others may be with saved work.

use std::sync::{Arc, Mutex, OnceLock};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::bodies::too_large;
use super::saved::Saved;
use super::shared::{Key, Latest, lock};
use crate::{Error, Problem, Result, limits};
use papu_model::io::editing::{File, Source};
use papu_model::require;

/// How many are in memory. The one that was used longest ago goes first.
const KEPT: usize = 8;

/// One file, or several that are read together.
pub struct Held {
    pub source: Source,
    problem: OnceLock<Result<Problem>>,
}

/// A file as JSON holds it.
#[derive(Serialize, Deserialize)]
pub struct Encoded {
    name: String,
    base64: String,
}

impl Held {
    pub fn new(files: Vec<File>) -> Arc<Self> {
        Arc::new(Self { source: Source::new(files), problem: OnceLock::new() })
    }

    pub fn of_bytes(name: &str, bytes: &[u8]) -> Arc<Self> {
        Self::new(vec![File { name: name.into(), bytes: bytes.into() }])
    }

    pub fn of_problem(problem: &Problem) -> Arc<Self> {
        Self::of_bytes("problem.json", problem.to_json().as_bytes())
    }

    pub fn decoded(files: Vec<Encoded>) -> Result<Arc<Self>> {
        let file = |Encoded { name, base64 }| match BASE64_STANDARD.decode(base64) {
            Ok(bytes) => Ok(File { name, bytes: bytes.into() }),
            Err(_) => Err(Error::Input("it is damaged".into()).at(name)),
        };
        let files = files.into_iter().map(file).collect::<Result<Vec<_>>>()?;
        require!(!files.is_empty(), "the list of files is empty");
        // One file is held to the limit by its reader, unless it is downloaded work.
        let size = files.iter().map(|file| file.bytes.len()).sum::<usize>();
        require!(
            files.len() == 1 || size <= limits::FILE_BYTES,
            "{}",
            too_large(limits::FILE_BYTES)
        );
        Ok(Self::new(files))
    }

    pub fn encoded(&self) -> Vec<Encoded> {
        let encoded = |file: &File| Encoded {
            name: file.name.clone(),
            base64: BASE64_STANDARD.encode(&file.bytes),
        };
        self.source.files.iter().map(encoded).collect()
    }

    /// The bytes, if there is only one file.
    pub fn only(&self) -> Option<&[u8]> {
        let [file] = &self.source.files[..] else { return None };
        Some(&file.bytes)
    }

    /// The problem that it holds.
    pub fn problem(&self) -> Result<&Problem> {
        let read = || Problem::from_bytes(self.only().unwrap_or_default(), &Default::default());
        self.problem.get_or_init(read).as_ref().map_err(Clone::clone)
    }
}

pub struct Store {
    latest: Mutex<Latest<Key, Arc<Held>>>,
    pub saved: Saved,
}

impl Store {
    pub fn new(saved: Saved) -> Self {
        Self { latest: Mutex::new(Latest::new(KEPT)), saved }
    }

    /// Gives its key.
    pub fn add(&self, held: Arc<Held>) -> Result<String> {
        let key = Key::random()?;
        self.put(key.clone(), held);
        Ok(key.into())
    }

    pub fn put(&self, key: Key, held: Arc<Held>) {
        lock(&self.latest).put(key, held);
    }

    pub fn get(&self, key: &str) -> Result<Arc<Held>> {
        let key = Key::try_from(key.to_owned()).map_err(|_| gone())?;
        if let Some(held) = lock(&self.latest).get(&key) {
            return Ok(held);
        }
        let held = Held::decoded(self.saved.attached(&key)?.ok_or_else(gone)?)?;
        self.put(key, Arc::clone(&held));
        Ok(held)
    }
}

pub fn gone() -> Error {
    Error::Input("papu no longer has this file; open it again".into())
}
