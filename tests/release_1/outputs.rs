//! The command's JSON, against what release 1 printed.

use crate::command::Desk;
use crate::recorded::{Record, losses, records};

#[test]
fn every_output_keeps_its_keys_and_its_values_within_the_gap() {
    let (desk, records) = (Desk::new(), records());
    assert!(!records.is_empty());
    let mut lost = Vec::new();
    for Record { line, gap, output } in records {
        let new = desk.text(&line).parse().unwrap();
        lost.extend(losses(&output, &new, gap).iter().map(|loss| format!("papu {line}: {loss}")));
    }
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}
