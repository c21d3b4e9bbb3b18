//! The file that `-o` names.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf, is_separator};

use same_file::Handle;

use super::{console, source};
use crate::{Error, Result};
use papu_model::io::{check_not_input, files, safe_lines, write_atomic};

/// A file that is no input, and that could be written when it was checked.
pub struct Destination(PathBuf);

impl Destination {
    /// Checks a path before any long work. There is no file for standard output, whether it is
    /// called `-` or by any other name, since a summary printed there would spoil the result.
    pub fn check(path: &Path, inputs: &[&Path]) -> Result<Option<Self>> {
        if source::is_stream(path) {
            return Ok(None);
        }
        check_not_input(path, inputs)?;
        if path == Path::new("/dev/stdout") || is_standard_output(path) {
            return Ok(None);
        }
        check_writable(path).map_err(|error| {
            Error::Input(format!("it cannot be written: {}", files::cause(&error)))
                .at(path.display())
        })?;
        Ok(Some(Self(path.to_owned())))
    }

    /// As [`check_format`], for this file.
    pub fn check_format(&self, format: &str) -> Result<()> {
        check_format(&self.0, format)
    }

    /// Writes the file whole. If that fails, the text goes to standard output, so it is not lost.
    pub fn write(&self, text: &str) -> Result<()> {
        let Err(error) = write_atomic(&self.0, &*safe_lines(text)) else { return Ok(()) };
        console::print(text)?;
        Err(Error::Input(format!("{error}; the result went to standard output instead")))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

/// The end of a file's name, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses a name that promises a spreadsheet or a document, unless that is the `format` written.
pub fn check_format(path: &Path, format: &str) -> Result<()> {
    let promised = extension(path);
    let misleads =
        ["csv", "tsv", "xls", "xlsx", "ods", "html", "pdf", "tex", "svg"].contains(&&*promised);
    if misleads && promised != format {
        let advice = format!("end the name with .{format}, not .{promised}");
        let cause = format!("this would hold {}; {advice}", format.to_uppercase());
        return Err(Error::Input(cause).at(path.display()));
    }
    Ok(())
}

/// The path is not opened, since a pipe could wait for ever.
#[cfg(unix)]
fn is_standard_output(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let (Ok(file), Ok(output)) = (fs::metadata(path), Handle::stdout()) else { return false };
    (file.dev(), file.ino()) == (output.dev(), output.ino())
}

#[cfg(not(unix))]
fn is_standard_output(path: &Path) -> bool {
    let is_output = |file: Handle| Handle::stdout().is_ok_and(|output| output == file);
    path.is_file() && Handle::from_path(path).is_ok_and(is_output)
}

/// Finds what would stop a write, and changes nothing.
fn check_writable(path: &Path) -> io::Result<()> {
    let refuse = |cause: &str| Err(io::Error::other(cause));
    if path.is_dir() || path.to_string_lossy().ends_with(is_separator) {
        return refuse("it is a folder, not a file");
    }
    // The file behind an open stream is not replaced, so its folder does not matter.
    let is_open = ["/dev/fd", "/dev/stderr", "/proc"].iter().any(|start| path.starts_with(start));
    let target = match fs::metadata(path) {
        Ok(about) if !about.is_file() || is_open => return Ok(()),
        Ok(about) if about.permissions().readonly() => return refuse("it is read-only"),
        Ok(_) => OpenOptions::new().write(true).open(path).and_then(|_| path.canonicalize())?,
        Err(error) if error.kind() == ErrorKind::NotFound => std::path::absolute(path)?,
        Err(error) => return Err(error),
    };
    let Some(folder) = target.parent().filter(|folder| folder.is_dir()) else {
        return refuse("its folder does not exist");
    };
    tempfile::tempfile_in(folder).map(drop).map_err(|error| error.kind().into())
}
