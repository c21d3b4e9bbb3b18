//! Input: a file, or standard input for `-`.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::{console, interrupt};
use crate::Result;
use crate::io::read_limited;

/// Whether a path stands for a standard stream.
pub fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_stream(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads an input with one of the two readers. Errors name it.
pub fn read<T>(
    path: &Path,
    from_file: impl FnOnce(&Path) -> Result<T>,
    from_bytes: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    interrupt::listen();
    if !is_stream(path) {
        return from_file(path);
    }
    if io::stdin().is_terminal() {
        console::tell("Reading from standard input. Ctrl-D ends it.");
    }
    let bytes = read_limited(io::stdin().lock());
    bytes.and_then(|bytes| from_bytes(&bytes)).map_err(|error| error.at(name(path)))
}
