//! Logs that are read in several batches give what their trials give with no file.

use std::io::{self, Cursor, Read};

use chacha20::ChaCha12Rng;
use papu::io::estimate_reader;
use papu::{Outcome, Problem, Trials, estimate, limits};
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::flags::{assert_says, log, options, rows, warnings};
use crate::{assert_refused, assert_same};

const FLAGS: &str = "--rewards late=0,ok=10";
const HEADER: &str = "prompt,action,outcome,cost";

struct Trial {
    action: &'static str,
    outcome: &'static str,
    cost: f64,
    prompt: String,
}

/// About 3 MiB of trials, whose prompts hold all that could end a field or a record.
fn trials(seed: u64) -> (Vec<Trial>, Problem) {
    let pieces = ["\"", ",", "\n", "\r\n", "é", "😀", "} ", "\\", "|--|\n", "a few more words "];
    let mut random = ChaCha12Rng::seed_from_u64(seed);
    let (mut all, mut tallies) = (Vec::new(), [Trials::new("van"), Trials::new("vélo")]);
    for row in 0..8000 {
        let (a, w) = (row % 2, random.random_range(0..2));
        let cost = f64::from(random.random_range(100..900)) / 100.0;
        let count = random.random_range(0..200);
        let prompt = (0..count).map(|_| pieces[random.random_range(0..pieces.len())]).collect();
        all.push(Trial { action: ["van", "vélo"][a], outcome: ["late", "ok"][w], cost, prompt });
        tallies[a].add(w, cost);
    }
    let outcomes = vec![Outcome::new("late", 0.0), Outcome::new("ok", 10.0)];
    (all, estimate(outcomes, &tallies, 0.95).unwrap())
}

fn as_csv(trials: &[Trial], end: &str) -> String {
    let line = |t: &Trial| {
        format!("\"{}\",{},{},{}{end}", t.prompt.replace('"', "\"\""), t.action, t.outcome, t.cost)
    };
    format!("{HEADER}{end}{}", String::from_iter(trials.iter().map(line)))
}

fn as_records(trials: &[Trial]) -> Vec<String> {
    let record = |t: &Trial| json!({"prompt": t.prompt, "action": t.action, "outcome": t.outcome, "cost": t.cost});
    trials.iter().map(|trial| record(trial).to_string()).collect()
}

#[test]
fn batches_may_end_anywhere() {
    for seed in 0..6 {
        let (trials, expected) = trials(seed);
        let (csv, records) =
            (as_csv(&trials, ["\n", "\r\n"][seed as usize % 2]), as_records(&trials));
        assert!(csv.len() > 2 << 20);
        let wide = Vec::from_iter(csv.encode_utf16().flat_map(u16::to_be_bytes));
        for bytes in
            [wide, csv.into(), records.join("\n").into(), format!("[{}]", records.join(",")).into()]
        {
            let read = log(bytes, FLAGS).unwrap();
            assert_same(&read, &expected);
            assert_eq!(read.warnings(), ["ignored the column \"prompt\""]);
        }
    }
}

#[test]
fn a_row_may_end_at_each_byte_around_a_block() {
    for (padding, end) in (0..14).flat_map(|padding| [(padding, "\r\n"), (padding, "\r\r\n")]) {
        let long = "x".repeat((1 << 20) - 50 + padding);
        let text = format!("{HEADER}{end}{long},van,ok,12{end}y,van,late,-1{end}");
        assert_refused(log(text, FLAGS), &["cell D3", "negative"]);
    }
}

#[test]
fn a_block_may_end_at_each_byte_of_a_record_that_needs_repairs() {
    let record = r#""a": NaN, "b": -Infinity, "c": 1.5e3, "action": "\ud83d\ude00\ud83d", "#;
    for cut in 0..record.len() {
        let start = format!("{{{}{record}", " ".repeat((1 << 20) - 1 - cut));
        let text = format!("{start}\"outcome\": \"ok\", \"cost\": 1}}\n").repeat(2);
        assert_eq!(rows(log(text, FLAGS)), "😀\u{fffd}: 0 2");
    }
}

/// Two MiB of lines, and then another.
fn then(first: &str, line: &str, last: &[u8]) -> (Vec<u8>, usize) {
    let count = (2 << 20) / line.len();
    ([first.as_bytes(), line.repeat(count).as_bytes(), last].concat(), count)
}

#[test]
fn what_shows_late_still_counts() {
    let prompt = "x".repeat(200);
    let line = format!("{{\"action\": \"van\", \"cost\": 1, \"prompt\": \"{prompt}\"}}\n");
    let (text, count) = then("", &line, br#"{"action": "van", "cost": 1, "error": "late"}"#);
    assert_eq!(rows(log(&text, "--outcome error --rewards late=0,=10")), format!("van: 1 {count}"));
    assert_refused(log(&text, "--outcome eror --rewards late=0,=10"), &["did you mean \"error\""]);

    let (header, line) = (HEADER.replace(',', ";") + "\n", format!("{prompt};van;ok;1.200\n"));
    let marked = log(then(&header, &line, b"x;van;ok;1200,0").0, FLAGS).unwrap();
    assert_eq!(marked.central_costs(), [1200.0]);
    let early = format!("{header}x;van;ok;0.5\n{line}");
    let belied = then(&early, &line.replace('.', ""), b"x;van;ok;1200,0").0;
    assert_refused(log(belied, FLAGS), &["cell D3", "--decimal-mark"]);

    let (text, count) =
        then(&header, &line.replace('.', ""), b"x;v\xe9lo rapide;ok;1\nSource: us\n");
    assert_eq!(rows(log(&text, FLAGS)), format!("van: 0 {count}; vélo rapide: 0 1"));
    assert_says(&warnings(log(&text, FLAGS)), &["was read as", "Source: us"]);
    let (text, count) = then(&format!("{header}é;van;ok;0.5\n"), &line, b"\xe9;van;ok;1\n");
    assert_refused(log(text, FLAGS), &[&format!("line {}", count + 3), "not valid UTF-8"]);
}

/// A line over and over, which is never all in memory.
struct Repeated(Cursor<String>, usize);

impl Read for Repeated {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.position() == self.0.get_ref().len() as u64 && self.1 > 1 {
            self.0.set_position(0);
            self.1 -= 1;
        }
        self.0.read(buffer)
    }
}

#[test]
fn a_log_may_pass_the_limit_on_files_but_a_row_may_not() {
    let (prompt, count) = ("x".repeat(1 << 16), (limits::FILE_BYTES >> 16) + 100);
    let record = json!({"action": "van", "outcome": "ok", "cost": 1, "prompt": prompt});
    for (start, line) in [
        (format!("{HEADER}\n"), format!("{prompt},van,ok,1\n")),
        ("".into(), format!("{record}\n")),
    ] {
        let stream = start.as_bytes().chain(Repeated(Cursor::new(line), count));
        assert_eq!(rows(estimate_reader(stream, &options(FLAGS))), format!("van: 0 {count}"));
    }
    for start in
        [format!("{HEADER}\nx,van,ok,1\n\""), format!("{record}\n{{\"a\": \""), "- a: ".into()]
    {
        let endless = start.as_bytes().chain(io::repeat(b'x'));
        assert_refused(estimate_reader(endless, &options(FLAGS)), &["limit", "64 MiB"]);
    }
}
