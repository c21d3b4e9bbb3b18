//! The command, run as a user runs it.

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::fixtures;
use crate::recorded::{Record, losses, records};

/// A folder with a copy of the fixtures of one release, over those of the releases before it.
pub struct Desk(TempDir);

impl Desk {
    pub fn new(release: u8) -> Self {
        let folder = TempDir::new().unwrap();
        let entries = (1..=release).flat_map(|release| fs::read_dir(fixtures(release)).unwrap());
        for entry in entries.map(Result::unwrap) {
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        Self(folder)
    }

    /// The command with these arguments, which spaces separate, and `two.csv` on standard input.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_papu"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command.stdin(fs::File::open(fixtures(1).join("two.csv")).unwrap());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The output of a run that must go well.
    #[track_caller]
    pub fn text(&self, line: &str) -> String {
        self.text_with(line, 0)
    }

    /// The output of a run that must end with this status.
    #[track_caller]
    pub fn text_with(&self, line: &str, status: i32) -> String {
        let ran = self.run(line);
        let errors = String::from_utf8_lossy(&ran.stderr);
        assert_eq!(ran.status.code(), Some(status), "{line}: {errors}");
        String::from_utf8(ran.stdout).unwrap()
    }

    /// Checks that a run ends with this status, a message and no output.
    #[track_caller]
    pub fn assert_fails(&self, line: &str, status: i32) {
        let ran = self.run(line);
        assert_eq!(ran.status.code(), Some(status), "{line}");
        assert!(ran.stdout.is_empty() && !ran.stderr.is_empty(), "{line}");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    /// Saves a table as `book.xlsx`, in the sheet `Data`.
    pub fn workbook(&self, name: &str) {
        self.write("book.xlsx", crate::workbook(&self.read(name)));
    }
}

/// Runs every line that a release recorded, and lists what the outputs have lost since.
pub fn lost_since(release: u8) -> Vec<String> {
    let (desk, mut lost) = (Desk::new(release), Vec::new());
    for Record { line, status, gap, output } in records(release, "outputs.jsonl") {
        let new = desk.text_with(&line, status).parse().unwrap();
        lost.extend(losses(&output, &new, gap).iter().map(|loss| format!("papu {line}: {loss}")));
    }
    lost
}
