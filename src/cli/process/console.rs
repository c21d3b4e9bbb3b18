//! Standard output and standard error. Nothing that a terminal would obey gets through.

use std::io::{self, ErrorKind, Write};

use crate::{Error, Result};
use papu_core::present::{Document, terminal};
use papu_model::io::files::cause;
use papu_model::io::{safe, safe_lines};

/// Writes to standard output. A reader that has gone away is not an error.
pub fn print(text: &str) -> Result<()> {
    print_verbatim(safe_lines(text).as_bytes())
}

/// Lays a document out for standard output, and writes it there.
pub fn show(document: &Document) -> Result<()> {
    print(&terminal::for_stdout(document))
}

/// As [`print`], for text that holds nothing of the user's.
pub fn print_verbatim(bytes: &[u8]) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Input(format!("standard output cannot be written: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

/// Writes one line to standard error.
pub fn tell(line: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = io::stderr().write_all(format!("{}\n", safe(line)).as_bytes());
}

/// Writes each warning to standard error.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}
