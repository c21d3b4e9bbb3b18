//! What a user of release 1 may rely on. A later release may add to it, but takes nothing away, so
//! a failure here is mended in papu and not in the test.

#[cfg(feature = "cli")]
mod command;
mod library;
#[cfg(feature = "cli")]
mod outputs;
mod recorded;
mod remarks;
mod signatures;
mod types;

use std::path::{Path, PathBuf};

use papu::{Action, CostSet, Outcome, Problem};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release_1/fixtures").join(name)
}

/// Express work costs 10 or 20, and slow work is free. Paying 20 on time always buys express work,
/// and overpays by 10 at the low cost. `fixtures/two.csv` is the same problem.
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
