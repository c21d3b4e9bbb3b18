//! Measures what a pilot, a review and a renewal do against drawn truths. See docs/guarantees.md.

use std::process::ExitCode;

use papu::Deal;
use reference::renewal::{Tally, simulate};

const VOLUME: u64 = 50_000;
const TRIALS: u64 = 2_500;

fn main() -> papu::Result<ExitCode> {
    let Some(runs) = std::env::args().nth(1).and_then(|text| text.parse().ok()).filter(|&n| n > 0)
    else {
        eprintln!("usage: renewal RUNS");
        return Ok(ExitCode::from(2));
    };
    let problem =
        papu::examples::get("vendor", None)?.with_deal(Deal::default().with_volume(VOLUME))?;
    let found @ Tally { runs, switches, .. } = simulate(&problem, TRIALS, 0..runs)?;
    let percent =
        |count: usize, of: usize| format!("{:.1}% of {of}", 100.0 * count as f64 / of as f64);
    let regret =
        |sum: f64| format!("{:.2} ({:.0}%)", sum / runs as f64, 100.0 * sum / found.first_regret);
    println!("mean true regret of the first contract: {}", regret(found.first_regret));
    println!("of the renewal: {}", regret(found.renewal_regret));
    println!("over the volume, trial included: {}", regret(found.whole_regret));
    println!("the renewal's bound holds: {}", percent(found.bound_held, runs));
    println!(
        "honest, and \"not as expected\" in the trial: {}",
        percent(found.false_alarms[0], runs)
    );
    println!("the same under the first contract: {}", percent(found.false_alarms[1], runs));
    println!("the same under the renewal: {}", percent(found.false_alarms[2], runs));
    println!("a switch to the next cheaper action is caught: {}", percent(found.caught, switches));
    println!(
        "the renewal should not bring that action: {}",
        percent(found.unexpected_switches, switches)
    );
    Ok(ExitCode::SUCCESS)
}
