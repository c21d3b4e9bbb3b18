//! Ctrl-C. The first one ends a search with its best result. Before the search, when there is
//! nothing to save, and the second time, it ends the process at once.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::Cancel;

/// The exit status after Ctrl-C: 128 plus the number of the signal, as in a shell.
pub const INTERRUPTED: u8 = 130;

static SEARCH: Mutex<Option<Cancel>> = Mutex::new(None);

fn search() -> MutexGuard<'static, Option<Cancel>> {
    SEARCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts to listen for Ctrl-C.
pub fn listen() {
    static HANDLER: Once = Once::new();
    // Without a handler the system's own applies, which ends the process.
    HANDLER.call_once(|| drop(ctrlc::set_handler(pressed)));
}

fn pressed() {
    match &*search() {
        Some(cancel) if !cancel.is_cancelled() => cancel.cancel(),
        _ => std::process::exit(INTERRUPTED.into()),
    }
}

/// From now on, the first Ctrl-C turns this switch on.
pub fn redirect(cancel: &Cancel) {
    listen();
    *search() = Some(cancel.clone());
}

/// Whether Ctrl-C ended the search. It forgets the search.
pub fn take() -> bool {
    search().take().is_some_and(|cancel| cancel.is_cancelled())
}

/// Makes a write past the system's limit on a file's size fail, where it would end the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal};
        // If that fails, the system's own handling stays.
        let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    }
}
