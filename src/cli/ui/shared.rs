//! What requests share: names that cannot be guessed, locks, and short lists of what was last used.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The hexadecimal digits in a [`random_name`].
const DIGITS: usize = 32;

/// 128 random bits, in hexadecimal.
pub fn random_name() -> Result<String> {
    let mut bytes = [0; DIGITS / 2];
    getrandom::fill(&mut bytes)
        .map_err(|error| Error::Failure(format!("the system gave no random numbers: {error}")))?;
    Ok(format!("{:0DIGITS$x}", u128::from_be_bytes(bytes)))
}

/// A name of that form. It is safe as a file's, since it can lead to no other folder.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Key(String);

impl Key {
    pub fn random() -> Result<Self> {
        random_name().map(Self)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for Key {
    type Error = &'static str;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        let fits =
            text.len() == DIGITS && text.bytes().all(|b| matches!(b, b'0'..=b'9' | b'a'..=b'f'));
        fits.then_some(Self(text)).ok_or("a key has 32 hexadecimal digits")
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        key.0
    }
}

/// A panic in one request must not shut the others out.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Up to `most` values. The one that was used longest ago goes first.
pub struct Latest<K, V> {
    entries: VecDeque<(K, V)>,
    most: usize,
}

impl<K: PartialEq, V: Clone> Latest<K, V> {
    pub fn new(most: usize) -> Self {
        Self { entries: VecDeque::new(), most }
    }

    pub fn put(&mut self, key: K, value: V) {
        self.entries.retain(|entry| entry.0 != key);
        self.entries.truncate(self.most - 1);
        self.entries.push_front((key, value));
    }

    pub fn get(&mut self, key: &K) -> Option<V> {
        let at = self.entries.iter().position(|entry| entry.0 == *key)?;
        self.entries.make_contiguous()[..=at].rotate_right(1);
        Some(self.entries[0].1.clone())
    }
}
