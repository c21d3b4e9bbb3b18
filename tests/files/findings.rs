//! Inputs with which `scripts/fuzz` found a fault.

use papu::{Class, Settings};

use crate::read;

/// A randomized menu's lower bound once rose above its upper bound here.
#[test]
fn vast_and_tiny_costs_give_the_bounds_of_ordinary_ones() {
    let problem = |tiny: f64, vast: f64| {
        let almost = 1f64.next_down();
        let file = serde_json::json!({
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
