//! Inputs with which `scripts/fuzz` found a fault.

use papu::{Class, Settings};
use serde_json::json;

use crate::read;

/// A randomized menu's lower bound once rose above its upper bound here.
#[test]
fn vast_and_tiny_costs_give_the_bounds_of_ordinary_ones() {
    let problem = |tiny: f64, vast: f64| {
        let almost = 1f64.next_down();
        let file = json!({
            "outcomes": [
                {"name": "lost", "reward": -tiny},
                {"name": "late", "reward": 30},
                {"name": "on time", "reward": almost}
            ],
            "actions": [
                {"name": "standard", "probabilities": [0.1, 0.5, 0.5]},
                {"name": "express", "counts": [1, 2, 17]}
            ],
            "costs": {"type": "finite", "scenarios": [[tiny * 1e-201, 10], [vast, tiny], [almost, vast]]}
        });
        read(file.to_string()).unwrap()
    };
    // A cost of 1000 already rules an action out.
    for &class in Class::ALL {
        let [extreme, plain] = [problem(1e-99, 2f64.powi(53)), problem(0.0, 1000.0)]
            .map(|problem| papu::solve(&problem, &Settings::new(class)).unwrap().regret);
        let (lower, upper) = (extreme.lower.max(plain.lower), extreme.upper.min(plain.upper));
        assert!(lower <= upper, "{class}: {extreme:?} against {plain:?}");
    }
}

/// Rounding a cost below 1e-295 to a short decimal once gave NaN.
#[test]
fn the_least_costs_give_the_bounds_of_zero() {
    let problems = |tiny: f64| {
        let sets = [
            json!({"type": "finite", "scenarios": [[tiny, 10], [tiny, 30]]}),
            json!({"type": "box", "low": [tiny, 10], "high": [tiny, 30]}),
            json!({"type": "box", "low": [0, 10], "high": [tiny, 30]}),
            json!({"type": "scaled", "base": [tiny, 10], "low": 1, "high": 3}),
            json!({"type": "ball", "center": [tiny, 20], "radius": 10, "p": 2}),
        ];
        sets.map(|costs| {
            let file = json!({
                "outcomes": [{"name": "late", "reward": 0}, {"name": "on time", "reward": 100}],
                "actions": [
                    {"name": "standard", "probabilities": [0.8, 0.2]},
                    {"name": "express", "probabilities": [0.1, 0.9]}
                ],
                "costs": costs
            });
            read(file.to_string()).unwrap()
        })
    };
    for tiny in [1e-300, 5e-324] {
        for (extreme, plain) in problems(tiny).iter().zip(&problems(0.0)) {
            for &class in Class::ALL {
                let settings = Settings::new(class).with_gap(2.5);
                let [extreme, plain] =
                    [extreme, plain].map(|problem| papu::solve(problem, &settings).unwrap());
                assert!(
                    extreme.worst_case.costs.iter().all(|cost| cost.is_finite()),
                    "{extreme:?}"
                );
                let (extreme, plain) = (extreme.regret, plain.regret);
                let (lower, upper) =
                    (extreme.lower.max(plain.lower), extreme.upper.min(plain.upper));
                assert!(lower <= upper, "{class}: {extreme:?} against {plain:?}");
            }
        }
    }
}

/// A bound on a cost of 5e-324 once underflowed, and cut off a part of the set.
#[test]
fn a_scaled_set_with_the_least_cost_is_searched_whole() {
    let problem = |tiny: f64| {
        let file = json!({
            "outcomes": [{"name": "lost", "reward": -5}, {"name": "late", "reward": 30}, {"name": "on time", "reward": 0}],
            "actions": [
                {"name": "standard", "probabilities": [0.1, 0.5, 0.4]},
                {"name": "express", "counts": [1, 2, 17]}
            ],
            "costs": {"type": "scaled", "base": [1, tiny], "low": 0.5, "high": 1e6}
        });
        read(file.to_string()).unwrap()
    };
    let [extreme, plain] = [5e-324, 1e-20]
        .map(|tiny| papu::solve(&problem(tiny), &Settings::new(Class::Randomized)).unwrap().regret);
    assert!(extreme.lower.max(plain.lower) <= extreme.upper.min(plain.upper), "{extreme:?}");
}
