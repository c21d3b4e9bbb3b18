//! Input: a file, or standard input for `-`.

use std::fs::Metadata;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use super::progress::Watched;
use super::{console, interrupt};
use crate::Result;
use papu_model::io::{open, read_limited};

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
    let bytes = read_limited(standard_input());
    bytes.and_then(|bytes| from_bytes(&bytes)).map_err(|error| error.at(name(path)))
}

/// Gives a reader an input of any length, with a progress bar if it takes a while. Errors name it.
pub fn stream<T>(path: &Path, read: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    interrupt::listen();
    let result = match is_stream(path) {
        true if io::stdin().is_terminal() => read(&mut standard_input()),
        true => read(&mut Watched::new(standard_input(), None)),
        false => open(path).and_then(|file| {
            let about = file.metadata().ok().filter(Metadata::is_file);
            read(&mut Watched::new(file, about.map(|about| about.len())))
        }),
    };
    result.map_err(|error| error.at(name(path)))
}

fn standard_input() -> impl Read {
    if io::stdin().is_terminal() {
        console::tell("Reading from standard input. Ctrl-D ends it.");
    }
    io::stdin().lock()
}

/// Reads a contract, or a result for this problem.
pub fn contract(path: &Path, problem: &crate::Problem) -> Result<crate::Contract> {
    let parse = |bytes: &[u8]| crate::Contract::from_bytes_for(bytes, problem);
    read(path, |path| papu_model::io::files::load(path, parse), parse)
}
