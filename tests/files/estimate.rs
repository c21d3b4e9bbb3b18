//! The box that `estimate` gives: its coverage by simulation, its width and its warnings.

use std::f64::consts::TAU;

use chacha20::ChaCha8Rng;
use papu::{CostSet, Outcome, Problem, Trials, estimate};
use rand::{RngExt, SeedableRng};

use crate::{assert_refused, assert_warns};

const RUNS: usize = 2000;
const ACTIONS: usize = 4;

/// A law of costs: its name, its mean, and a draw made from two uniform numbers.
type Law = (&'static str, f64, fn(f64, f64) -> f64);

fn normal(u: f64, v: f64) -> f64 {
    (-2.0 * (1.0 - u).ln()).sqrt() * (TAU * v).cos()
}

const LAWS: [Law; 6] = [
    ("normal", 10.0, |u, v| 10.0 + normal(u, v)),
    ("uniform", 0.5, |u, _| u),
    ("exponential", 1.0, |u, _| -(1.0 - u).ln()),
    ("lognormal", 1.648_721_270_700_128, |u, v| normal(u, v).exp()),
    ("capped", 9.0, |u, _| 10.0 * u.powf(1.0 / 9.0)),
    ("retries", 2.0, |u, v| (0.5 + v) * if u < 0.25 { 5.0 } else { 1.0 }),
];

fn problem(samples: &[Vec<f64>], confidence: f64) -> papu::Result<Problem> {
    let trials = samples.iter().enumerate().map(|(a, costs)| {
        let mut trials = Trials::new(format!("action {a}"));
        costs.iter().for_each(|&cost| trials.add(0, cost));
        trials
    });
    estimate(vec![Outcome::new("done", 1.0)], &Vec::from_iter(trials), confidence)
}

fn ranges(samples: &[Vec<f64>], confidence: f64) -> Vec<(f64, f64)> {
    let problem = problem(samples, confidence).unwrap();
    let CostSet::Box(set) = problem.costs() else { panic!("not a box") };
    set.low.iter().copied().zip(set.high.iter().copied()).collect()
}

/// The share of simulated logs whose box holds every action's mean.
fn coverage((_, mean, draw): Law, trials: usize, confidence: f64) -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(trials as u64);
    let mut sample = || (0..trials).map(|_| draw(random.random(), random.random())).collect();
    let covered = (0..RUNS).filter(|_| {
        let samples: [Vec<f64>; ACTIONS] = std::array::from_fn(|_| sample());
        ranges(&samples, confidence).iter().all(|&(low, high)| low <= mean && mean <= high)
    });
    covered.count() as f64 / RUNS as f64
}

/// The least share that a true coverage of `confidence` explains: three standard errors below it.
fn least(confidence: f64) -> f64 {
    confidence - 3.0 * (confidence * (1.0 - confidence) / RUNS as f64).sqrt()
}

/// With `--nocapture`, this prints the table in docs/formats.md.
#[test]
fn the_box_holds_all_the_means_as_often_as_stated() {
    for law in LAWS {
        let [few, enough, many] = [10, 30, 100].map(|trials| coverage(law, trials, 0.95));
        println!("| {} | {few:.3} | {enough:.3} | {many:.3} |", law.0);
        assert!(enough.min(many) >= least(0.95), "{}: {enough}, {many}", law.0);
    }
}

#[test]
fn normal_costs_are_covered_at_any_size_and_confidence() {
    for (trials, confidence) in [(1, 0.95), (2, 0.95), (3, 0.8), (30, 0.99)] {
        let share = coverage(LAWS[0], trials, confidence);
        assert!(share >= least(confidence), "{trials} trials at {confidence}: {share}");
    }
    assert!(coverage(LAWS[0], 30, 0.8) < 0.9, "the box is wider than it need be");
}

#[test]
fn a_symmetric_sample_gets_students_interval() {
    // Mean 1000 and standard error 1/√2. Tables give t = 2.776 and 4.604 for 4 degrees of freedom.
    let sample = vec![998.0, 999.0, 1000.0, 1001.0, 1002.0];
    for (actions, t) in [(1, 2.776), (5, 4.604)] {
        let (low, high) = ranges(&vec![sample.clone(); actions], 0.95)[0];
        let reach = t * 0.5f64.sqrt();
        for side in [1000.0 - low, high - 1000.0] {
            assert!((reach..reach + 0.03).contains(&side), "{side} against {reach}");
        }
    }
}

#[test]
fn extreme_samples_give_sound_ranges() {
    assert_eq!(ranges(&[vec![0.1; 50], vec![0.0; 2]], 0.95), [(0.1, 0.1), (0.0, 0.0)]);
    for sample in [vec![0.0, 1e-300], vec![1e60, 3e60], vec![1.0, 1.0 + f64::EPSILON]] {
        let (low, high) = ranges(&vec![sample.clone(); 1000], 0.999_999)[0];
        assert!(0.0 <= low && low <= sample[0] && sample[1] <= high, "{low}..{high}");
    }
}

#[test]
fn too_few_trials_get_a_warning() {
    let found = problem(&[vec![1.0; 30], vec![1.0; 29]], 0.95).unwrap();
    assert_warns(&found, &["\"action 1\" has too few trials (29"]);
    assert_refused(problem(&[vec![]], 0.95), &["action 0", "no trials"]);
    assert_refused(problem(&[vec![f64::NAN]], 0.95), &["action 0", "not a finite number"]);
    assert_refused(problem(&[], 0.95), &["no actions"]);
}
