//! How the command ends: its last message and its exit status.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};

use super::console;
use super::interrupt::{self, INTERRUPTED};
use crate::{Error, Result};

const DONE: u8 = 0;
const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;
const NOT_PROVED: u8 = 3;

/// How a command ends that has given its result.
pub enum Ending {
    Done,
    /// The result is that a check failed.
    NotProved,
}

/// Runs a command, reports its error if it has one, and gives the exit status.
pub fn status(command: impl FnOnce() -> Result<Ending>) -> u8 {
    let ended = without_panics(command);
    match (ended, interrupt::take()) {
        (Ok(Ending::Done), false) => DONE,
        (Ok(Ending::NotProved), false) => NOT_PROVED,
        (Ok(_), true) => INTERRUPTED,
        (Err(error), interrupted) => {
            console::tell(&format!("error: {error}"));
            match error {
                Error::Input(_) => BAD_INPUT,
                Error::Failure(_) if interrupted => INTERRUPTED,
                Error::Failure(_) => FAILURE,
                _ => unreachable!(),
            }
        }
    }
}

/// Prints what the parser of the arguments has to say, which may be the help or the version.
pub fn usage(message: &clap::Error) -> u8 {
    let text = message.render().to_string();
    if message.use_stderr() {
        text.lines().for_each(console::tell);
        BAD_INPUT
    } else {
        status(|| console::print(&text).map(|()| Ending::Done))
    }
}

/// Turns a panic, on any thread that the work waits for, into a plain failure.
fn without_panics(work: impl FnOnce() -> Result<Ending>) -> Result<Ending> {
    let first = Arc::new(OnceLock::new());
    let (record, earlier_hook) = (Arc::clone(&first), panic::take_hook());
    panic::set_hook(Box::new(move |panic| {
        record.get_or_init(|| panic.to_string().replace('\n', " "));
    }));
    let ended = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(earlier_hook);
    ended.unwrap_or_else(|_| Err(own_fault(first.get().map_or("no details", String::as_str))))
}

/// The error for a panic.
pub fn own_fault(details: &str) -> Error {
    Error::Failure(format!(
        "papu {} hit a fault of its own. Please report it, with your command and input ({details})",
        env!("CARGO_PKG_VERSION")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_failure_with_a_plain_message() {
        let Err(Error::Failure(message)) = without_panics(|| panic!("no pivot")) else {
            panic!("the panic was not reported");
        };
        assert!(message.contains("a fault of its own") && message.contains("no pivot"));
        assert_eq!(status(|| panic!("no pivot")), 1);
    }
}
