//! Names that cannot be guessed, and locks, for what requests share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, Result};

/// 128 random bits, in hexadecimal.
pub fn random_name() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| Error::Failure(format!("the system gave no random numbers: {error}")))?;
    Ok(format!("{:032x}", u128::from_be_bytes(bytes)))
}

/// A panic in one request must not shut the others out.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
