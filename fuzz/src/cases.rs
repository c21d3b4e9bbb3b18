//! Small problems of every kind of set, each with a certified result.

use std::sync::LazyLock;

use papu::{Class, Objective, Problem, Settings, Solution};

pub struct Case {
    pub problem: Problem,
    pub result: Solution,
}

const ACTIONS: &str = r#"
    "outcomes": [{"name": "bad", "reward": 0}, {"name": "fair", "reward": 60},
        {"name": "good", "reward": 100}],
    "actions": [{"name": "a", "counts": [6, 3, 1]}, {"name": "b", "counts": [2, 5, 3]},
        {"name": "c", "counts": [1, 1, 8]}]"#;

const LIST: &str = r#"{"type": "finite", "scenarios": [[1, 8, 30], [4, 20, 24], [9, 12, 50]]}"#;
const TYPES: &str = r#"{"type": "finite", "scenarios": [[1, 8, 30], [4, 20, 24]],
    "weights": [3, 1], "counts": [null, [[5, 4, 1], [3, 3, 4], [2, 1, 7]]]}"#;
const BOX: &str = r#"{"type": "box", "low": [1, 8, 24], "high": [4, 14, 36]}"#;
const SCALED: &str = r#"{"type": "scaled", "base": [2, 10, 30], "low": 0.5, "high": 1.5}"#;
const BALL: &str = r#"{"type": "ball", "center": [4, 12, 30], "radius": 3, "p": 2}"#;
const DIAMOND: &str = r#"{"type": "ball", "center": [4, 12, 30], "radius": 3, "p": 1}"#;
const POLYTOPE: &str = r#"{"type": "polytope", "low": [1, 8, 24], "high": [4, 14, 36],
    "constraints": [{"coefficients": [1, 1, 1], "at_most": 45}]}"#;

const RULES: &str = r#", "rules": {"min_payment": 1, "max_payment": 40, "monotone": true}"#;
const AGENT: &str = r#", "agent": {"margin": 0.5, "outside_option": 2}"#;

/// A wide gap keeps the proofs short.
const GAP: f64 = 0.5;
const RATIO_GAP: f64 = 0.02;

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let by = |objective| Settings::default().with_objective(objective);
    let mut all = Vec::from_iter(Class::ALL.iter().map(|&class| (LIST, "", Settings::new(class))));
    all.extend([BOX, SCALED, BALL, DIAMOND, POLYTOPE].map(|set| (set, "", Settings::default())));
    all.extend([
        (LIST, "", Settings::new(Class::Menu).with_max_items(2)),
        (LIST, "", Settings::new(Class::Randomized).with_max_draws(2)),
        (LIST, "", by(Objective::Ratio)),
        (LIST, RULES, Settings::new(Class::Menu)),
        (LIST, AGENT, Settings::default()),
        (TYPES, "", by(Objective::Expected)),
        (TYPES, "", Settings::new(Class::RandomizedMenu)),
        (BOX, RULES, by(Objective::WorstCase)),
        (BOX, AGENT, by(Objective::Ratio)),
        (SCALED, "", Settings::new(Class::Randomized)),
    ]);
    all.into_iter().map(|(costs, more, settings)| solved(costs, more, settings)).collect()
});

fn solved(costs: &str, more: &str, settings: Settings) -> Case {
    let problem = Problem::from_json(&format!("{{{ACTIONS}, \"costs\": {costs}{more}}}")).unwrap();
    let gap = if settings.objective == Objective::Ratio { RATIO_GAP } else { GAP };
    let settings = settings.with_gap(gap).with_threads(1).with_certify(true);
    Case { result: papu::solve(&problem, &settings).unwrap(), problem }
}
