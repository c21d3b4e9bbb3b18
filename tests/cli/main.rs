//! The `papu` command, run as a user runs it.

mod after_signing;
mod agent;
mod bad_input;
mod certificates;
mod deal;
mod files;
#[cfg(unix)]
mod interrupt;
mod judge;
mod names;
mod objectives;
mod report;
mod research;
mod sampling;
mod solving;
mod studies;
mod tables;
mod terms;
mod tools;
mod types;
mod ui;
mod usage;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

/// Express work costs from 10 to 20, and slow work is free. Paying 20 on time is best: it is the
/// least that always buys express work, and it overpays by 10 at the low cost.
const DELIVERY: &str = "\
action,late,on time,cost low,cost high
reward,0,100,,
slow,1,0,0,0
express,0,1,10,20
";

/// An empty folder to work in.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("delivery.csv", DELIVERY);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command with these arguments, which spaces separate.
    fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_papu"));
        command
            .current_dir(&self.0)
            .env("PAPU_HOME", self.path("home"))
            .args(line.split_whitespace());
        command
    }

    fn pipe(&self, input: &str, line: &str) -> Ran {
        let mut command = Command::from_std(self.command(line));
        command.write_stdin(input).timeout(Duration::from_secs(120)).output().unwrap().into()
    }

    fn run(&self, line: &str) -> Ran {
        self.pipe("", line)
    }
}

/// What a run printed, and its exit status.
#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    output: String,
    errors: String,
}

impl From<std::process::Output> for Ran {
    fn from(ended: std::process::Output) -> Self {
        let [output, errors] = [ended.stdout, ended.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { status: ended.status.code(), output, errors }
    }
}

impl Ran {
    /// The output of a run that went well.
    #[track_caller]
    fn text(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.output
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    /// Checks that the output fits a terminal and has these phrases, however they are spaced.
    #[track_caller]
    fn says(self, phrases: &[&str]) {
        let text = self.text();
        assert!(text.lines().all(|line| line.chars().count() <= 80), "too wide:\n{text}");
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        phrases.iter().for_each(|phrase| assert!(words.contains(phrase), "no {phrase:?}:\n{text}"));
    }

    #[track_caller]
    fn refuses(self, phrases: &[&str]) {
        assert_eq!((self.status, &*self.output), (Some(2), ""), "{self:?}");
        phrases.iter().for_each(|phrase| assert!(self.errors.contains(phrase), "{self:?}"));
    }
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, within: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= within, "{value} is not {expected}");
}

fn payments(result: &Value) -> &Value {
    &result["contract"]["menu"][0]["lottery"][0]["payments"]
}

/// A seeded problem with scattered chances and costs. A large one takes hours to solve exactly.
fn scattered(actions: usize, outcomes: usize, scenarios: usize) -> String {
    use rand::{RngExt, SeedableRng};
    let mut random = chacha20::ChaCha8Rng::seed_from_u64(7);
    let mut draw = |count| Vec::from_iter((0..count).map(|_| random.random_range(1..30)));
    let outcome =
        |w| serde_json::json!({"name": format!("outcome {w}"), "reward": 100 * w / outcomes});
    let action = |a| serde_json::json!({"name": format!("action {a}"), "counts": draw(outcomes)});
    let rows = Vec::from_iter((0..actions).map(action));
    let costs = Vec::from_iter((0..scenarios).map(|_| draw(actions)));
    let problem = serde_json::json!({
        "format": "papu-problem/1",
        "outcomes": Vec::from_iter((0..outcomes).map(outcome)),
        "actions": rows,
        "costs": {"type": "finite", "scenarios": costs},
    });
    problem.to_string()
}
