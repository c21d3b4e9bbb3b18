//! The JSON that release 2 printed.

#[cfg(feature = "cli")]
#[test]
fn every_output_keeps_its_keys_and_its_values_within_the_gap() {
    let lost = crate::desk::lost_since(2);
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}

/// A program may read a saved output with serde, so a new key must be optional.
#[test]
fn the_library_reads_every_output_and_writes_it_back() {
    assert_eq!(crate::recorded::changed_by_the_library(2), [""; 0]);
}
