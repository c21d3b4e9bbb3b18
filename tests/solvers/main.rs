//! The solvers, against a separate reference and against what the model implies.

mod agent;
mod assurance;
mod awkward;
mod certificates;
mod continuous;
mod deal;
mod edges;
mod engines;
mod evaluation;
mod finite;
mod forgeries;
mod gap;
mod history;
mod invariance;
mod judge;
mod known_costs;
mod larger_sets;
mod lottery_menus;
mod objectives;
mod ordinary;
mod paper_methods;
mod paper_values;
mod pilot;
mod random;
mod risk;
mod rounding;
mod rules;
mod runs;
mod sampled_types;
mod sampling;
mod segments;
mod sensible;
mod sizes;
mod studies;
mod terms;
mod types;
mod witnesses;

use std::fmt::Debug;
use std::ops::Range;

use papu::{Class, Problem, Regret, Settings, Solution, Value};
use reference::SLACK;
use reference::fault::{Checked, ensure};

/// The cases of one test. All are run, and the test fails at the end with every fault.
#[derive(Default)]
struct Cases {
    count: usize,
    faults: Vec<String>,
}

impl Cases {
    fn check<T>(
        &mut self,
        label: impl Debug,
        problem: &Problem,
        case: impl FnOnce() -> Checked<T>,
    ) {
        self.count += 1;
        if let Err(fault) = case() {
            let problem: Vec<String> = problem.to_json().lines().map(|l| l.trim().into()).collect();
            self.faults.push(format!("{label:?}: {fault:?}\n    {}", problem.concat()));
        }
    }

    #[track_caller]
    fn finish(self) {
        let (failed, count) = (self.faults.len(), self.count);
        assert!(count > 0, "there are no cases");
        assert!(failed == 0, "{failed} of {count} cases fail:\n{}", self.faults.join("\n"));
    }
}

/// Runs a case for the problem of each seed, in each of the classes.
#[track_caller]
fn for_each<T>(
    seeds: Range<u64>,
    classes: &[Class],
    make: impl Fn(u64) -> Problem,
    case: impl Fn(&Problem, Class) -> Checked<T>,
) {
    let mut cases = Cases::default();
    for seed in seeds {
        let problem = make(seed);
        for &class in classes {
            cases.check((seed, class), &problem, || case(&problem, class));
        }
    }
    cases.finish();
}

/// Solves a problem past the reference's reach. The `engine` must close the gap, and the checker
/// must confirm both bounds.
fn closed_by(engine: &str, problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let (found, stages) =
        engines::staged(settings, |own| reference::certified::confirmed(problem, own));
    let (found, last) = (found?, engines::last_engine(&stages));
    reference::audit::closed(found.status, found.value)?;
    ensure!(last == engine, "another engine closed the gap", last);
    Ok(found)
}

/// The classes without lotteries, which close a small gap quickly on continuous sets too.
const CERTAIN: &[Class] = &[Class::Linear, Class::Threshold, Class::Deterministic, Class::Menu];

fn example(name: &str, delta: Option<f64>) -> Problem {
    papu::examples::get(name, delta).unwrap()
}

/// Checks that bounds leave room for one least regret to be at most another.
fn at_most(scale: f64, smaller: Regret, larger: Regret) -> Checked {
    let ordered = smaller.lower <= larger.upper + SLACK * scale;
    ensure!(ordered, "two regrets are in the wrong order", smaller, larger);
    Ok(())
}

/// Checks that bounds leave room for two least regrets to be equal.
fn same(scale: f64, one: Regret, other: Regret) -> Checked {
    at_most(scale, one, other)?;
    at_most(scale, other, one)
}

/// Checks that bounds hold a value that is known to within `error`.
fn holds(bounds: impl Into<Value>, value: f64, error: f64) -> Checked {
    let bounds = bounds.into();
    let held = bounds.lower - error <= value && value <= bounds.upper + error;
    ensure!(held, "the bounds miss the known value", bounds, value);
    Ok(())
}

/// The message with which papu refuses bad input.
#[track_caller]
fn refusal<T: Debug>(result: papu::Result<T>) -> String {
    match result {
        Err(papu::Error::Input(message)) => message,
        other => panic!("expected a refusal, got {other:?}"),
    }
}
