//! Each limit on input is enforced, and named. `benches/limits` measures how fast.

use std::io::{Cursor, Read, Write, repeat};

use papu::{Contract, Lottery, Problem, limits};
use serde_json::{Value, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::xlsx::{archive, workbook};
use crate::{assert_refused, courier, read};

fn table(actions: usize, outcomes: usize, scenarios: usize) -> String {
    let titles = |word, count| String::from_iter((0..count).map(|k| format!(",{word} {k}")));
    let (header, costs) = (titles("outcome", outcomes), titles("cost:", scenarios));
    let cells = ",1".repeat(outcomes + scenarios);
    let rows = String::from_iter((0..actions).map(|a| format!("a{a}{cells}\n")));
    format!("action{header}{costs}\nreward{}\n{rows}", ",1".repeat(outcomes))
}

fn file(actions: usize, outcomes: usize, costs: Value) -> String {
    let action = |a| json!({"name": format!("a{a}"), "counts": vec![1; outcomes]});
    let outcome = |w| json!({"name": format!("w{w}"), "reward": 1});
    let actions = Vec::from_iter((0..actions).map(action));
    json!({"outcomes": Vec::from_iter((0..outcomes).map(outcome)), "actions": actions, "costs": costs})
        .to_string()
}

#[track_caller]
fn assert_past(result: papu::Result<impl std::fmt::Debug>, limit: usize, what: &str) {
    assert_refused(result, &["limit", &limit.to_string(), what]);
}

#[test]
fn a_problem_may_reach_each_limit_but_not_pass_it() {
    let json = |actions, outcomes, scenarios| {
        let costs = json!({"type": "finite", "scenarios": vec![vec![1; actions]; scenarios]});
        file(actions, outcomes, costs)
    };
    for write in [table, json] {
        assert!(read(write(limits::ACTIONS, 50, 1)).is_ok());
        assert!(read(write(1, limits::OUTCOMES, 1)).is_ok());
        assert_past(read(write(limits::ACTIONS + 1, 1, 1)), limits::ACTIONS, "actions");
        assert_past(read(write(1, limits::OUTCOMES + 1, 1)), limits::OUTCOMES, "outcomes");
        assert_past(read(write(1, 1, limits::SCENARIOS + 1)), limits::SCENARIOS, "scenarios");
        assert_past(read(write(limits::ACTIONS, 51, 1)), limits::PROBABILITIES, "probabilities");
    }
    assert_past(read(table(1000, 1, limits::COSTS / 1000 + 1)), limits::COSTS, "costs");
}

#[test]
fn constraints_and_payments_have_limits() {
    let cuts = vec![json!({"coefficients": [1], "at_most": 1}); limits::CONSTRAINTS + 1];
    let set = json!({"type": "polytope", "low": [0], "high": [1], "constraints": cuts});
    assert_past(read(file(1, 1, set)), limits::CONSTRAINTS, "constraints");
    let menu = Contract::new(vec![Lottery::certain(vec![0.0; 2]); limits::PAYMENT_VECTORS + 1]);
    assert_past(menu.check(&courier()), limits::PAYMENT_VECTORS, "payment vectors");
}

#[test]
fn a_large_file_or_an_endless_stream_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(limits::FILE_BYTES as u64 + 1).unwrap();
    assert_past(Problem::load(&file), limits::FILE_BYTES >> 20, "file size");
    let stream = papu::io::read_limited(repeat(b' ')).map(|bytes| bytes.len());
    assert_past(stream, limits::FILE_BYTES >> 20, "file size");
}

#[test]
fn parsing_stops_at_the_limit_on_pieces() {
    let list = |item: &str, count| format!("{{\"a\": [{}0]}}", item.repeat(count));
    assert_past(read(list("0,", limits::JSON_NUMBERS)), limits::JSON_NUMBERS, "numbers");
    assert_past(read(list("[],", limits::JSON_PARTS)), limits::JSON_PARTS, "lists");
    let records = "{\"a\": 1}\n".repeat(limits::JSON_PARTS);
    assert_past(read(records), limits::JSON_PARTS, "papu estimate");
    assert_past(read(",".repeat(limits::TABLE_CELLS + 1)), limits::TABLE_CELLS, "cells");
}

#[test]
fn a_small_workbook_cannot_unpack_to_a_large_one() {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("xl/sheet.xml", SimpleFileOptions::default().compression_level(Some(1)))
        .unwrap();
    std::io::copy(&mut repeat(b' ').take(limits::WORKBOOK_BYTES as u64), &mut zip).unwrap();
    zip.write_all(b" ").unwrap();
    let packed = zip.finish().unwrap().into_inner();
    assert!(packed.len() < 1 << 20);
    assert_past(read(packed), limits::WORKBOOK_BYTES >> 20, "unpacked size");

    let shared = format!("<si><t>{}</t></si>", "x".repeat(1 << 20));
    let cells = format!("<row>{}</row>", "<c t=\"s\"><v>0</v></c>".repeat(65));
    let book = workbook(&[("name=\"a\"", &cells)], "", &shared);
    assert_past(read(book), limits::FILE_BYTES >> 20, "text");
}

#[test]
fn what_a_workbook_repeats_has_limits() {
    let parts = (0..=limits::WORKBOOK_PARTS).map(|k| (k.to_string(), String::new()));
    assert_past(read(archive(parts)), limits::WORKBOOK_PARTS, "parts");
    let sheets = vec![("name=\"a\"", ""); limits::WORKBOOK_SHEETS + 1];
    assert_past(read(workbook(&sheets, "", "")), limits::WORKBOOK_SHEETS, "sheets");
    let large = " ".repeat(limits::WORKBOOK_SEARCH_BYTES / limits::WORKBOOK_SHEETS);
    let book = workbook(&sheets[1..], "", &large);
    assert_past(read(book), limits::WORKBOOK_SEARCH_BYTES >> 20, "--sheet");
    let styles = "<xf/>".repeat(limits::WORKBOOK_STYLES + 1);
    assert_past(read(workbook(&[], &styles, "")), limits::WORKBOOK_STYLES, "styles");
    let font = format!("<name val=\"{}\"/>", "x".repeat(limits::WORKBOOK_TAG_BYTES));
    assert_past(read(workbook(&[], &font, "")), limits::WORKBOOK_TAG_BYTES, "tags");
}
