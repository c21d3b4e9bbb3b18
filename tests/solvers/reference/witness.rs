//! Checks that a witness forces the lower bound.

use std::time::Duration;

use papu::{Class, CostSet, Problem, Settings, Solution};

use super::behaviours::Game;
use super::fault::{Checked, ensure};
use super::model::Model;
use super::program::Engine;
use super::{SLACK, float, sets};

pub fn check(problem: &Problem, model: &Model, settings: &Settings, found: &Solution) -> Checked {
    let (scenarios, weights) = (&found.witness.scenarios, found.witness.weights.as_deref());
    let (class, lower) = (settings.class, model.share(found.regret.lower));
    for costs in scenarios {
        ensure!(sets::contains(problem.costs(), costs), "the witness is outside the set", costs);
    }
    if let Some(weights) = weights {
        let whole = (weights.iter().sum::<f64>() - 1.0).abs() <= SLACK;
        let valid = weights.len() == scenarios.len() && weights.iter().all(|&w| w >= 0.0);
        ensure!(whole && valid, "the witness's weights are no distribution", weights);
    }
    if lower == 0.0 {
        return Ok(());
    }
    ensure!(!scenarios.is_empty(), "a lower bound has no witness", lower);
    if enumerable(model, class, scenarios.len(), weights.is_some()) {
        // No average exceeds the largest, so weights that prove the bound prove it without them.
        let large =
            matches!(class, Class::Randomized | Class::RandomizedMenu) && scenarios.len() > 1;
        let engine = if large { Engine::Clarabel } else { Engine::Exact };
        let game = Game::new(model, scenarios, weights);
        let least = game.confirm(class, engine, |least| lower <= least + SLACK);
        ensure!(least.is_none(), "the witness does not force lower", least, lower, found.witness);
        return Ok(());
    }
    let finite = problem.clone().with_costs(CostSet::finite(scenarios.clone()))?;
    // Any contract of the class tests the bound, and the best one tests it most.
    let again = Settings::new(class).with_threads(1).with_time_limit(Duration::from_millis(500));
    let contract = papu::solve(&finite, &again)?.contract;
    let regrets = scenarios.iter().map(|costs| float(&model.regret(&contract, costs)));
    let least = regrets.fold(0.0, f64::max);
    ensure!(lower <= least + SLACK, "a contract beats lower on the witness", least, lower);
    Ok(())
}

/// Whether the reference solves a problem of this size quickly.
fn enumerable(model: &Model, class: Class, scenarios: usize, weighted: bool) -> bool {
    let behaviours = (model.rows.len() as f64).powi(scenarios as i32);
    match class {
        Class::Linear => true,
        Class::RandomizedMenu => scenarios * model.rows.len() <= 30,
        Class::Randomized if !weighted => behaviours <= 700.0,
        _ => behaviours <= 20_000.0,
    }
}
