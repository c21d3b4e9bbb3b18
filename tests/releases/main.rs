//! What a user of an earlier release may rely on. A later release may add to it, but takes nothing
//! away, so a failure here is mended in papu and not in the test. Each release's folder holds what
//! it added, and fixtures that its own build wrote.

#[cfg(feature = "cli")]
mod desk;
mod interface;
mod recorded;
mod release_1;
mod release_2;
#[path = "../files/xlsx.rs"]
mod xlsx;

use std::path::{Path, PathBuf};

use papu::{Action, CostSet, Outcome, Problem};

fn fixtures(release: u8) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/releases/release_{release}/fixtures"))
}

/// Express work costs 10 or 20, and slow work is free. Paying 20 on time always buys express work,
/// and overpays by 10 at the low cost. Release 1's `two.csv` is the same problem.
fn delivery() -> Problem {
    let outcomes = vec![Outcome::new("late", 0.0), Outcome::new("on time", 100.0)];
    let actions = vec![
        Action::with_probabilities("slow", vec![1.0, 0.0]),
        Action::with_probabilities("express", vec![0.0, 1.0]),
    ];
    let costs = vec![vec![0.0, 10.0], vec![0.0, 20.0]];
    Problem::new(outcomes, actions, CostSet::named(costs, vec!["cheap".into(), "dear".into()]))
        .unwrap()
}

/// A workbook with this table as its second sheet, `Data`.
fn workbook(table: &str) -> Vec<u8> {
    let cell = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let row = |line| format!("<row>{}</row>", String::from_iter(str::split(line, ',').map(cell)));
    let rows = String::from_iter(table.lines().map(row));
    xlsx::workbook(&[(r#"name="Empty""#, ""), (r#"name="Data""#, &rows)], "", "")
}
