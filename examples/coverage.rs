//! Measures how often the 95% figure holds for the truth. See docs/guarantees.md.

use std::process::ExitCode;

use papu::CostSet;
use reference::coverage;
use reference::draft::Draft;

const TRIALS: [usize; 3] = [30, 200, 2_000];

/// Problems whose probabilities are taken as the truth. The two scenarios are the ends of a box.
fn truths() -> [(&'static str, Draft); 2] {
    let vendor = papu::examples::get("vendor", None).expect("a built-in problem");
    let CostSet::Box(costs) = vendor.costs() else { unreachable!("the vendor's costs are a box") };
    let rows = Vec::from_iter(vendor.probabilities().map(|row| [row[0], row[1], row[2]]));
    let rewards = vendor.rewards().try_into().expect("three outcomes");
    let courier = [[0.2, 0.5, 0.3], [0.05, 0.45, 0.5], [0.03, 0.12, 0.85]];
    [
        ("vendor", Draft::new(rewards, &rows, &[&costs.low, &costs.high])),
        (
            "courier",
            Draft::new([-40.0, 60.0, 100.0], &courier, &[&[8.0, 14.0, 22.0], &[12.0, 22.0, 38.0]]),
        ),
    ]
}

fn main() -> ExitCode {
    let Some(runs) = std::env::args().nth(1).and_then(|text| text.parse().ok()).filter(|&n| n > 0)
    else {
        eprintln!("usage: coverage RUNS");
        return ExitCode::from(2);
    };
    println!("| truth | trials | the 95% figure holds | the figure at face value holds |");
    println!("| --- | ---: | ---: | ---: |");
    for (name, truth) in truths() {
        for trials in TRIALS {
            let held = coverage::count(&truth, trials, 0..runs);
            let [with, without] =
                [held.with_confidence, held.at_face_value].map(|n| 100.0 * n as f64 / runs as f64);
            println!("| {name} | {trials} | {with:.1}% | {without:.1}% |");
        }
    }
    ExitCode::SUCCESS
}
