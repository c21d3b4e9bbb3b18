//! Checks that a witness forces the lower bound.

use std::time::Duration;

use papu::{Class, CostSet, Problem, Settings, Solution};

use super::behaviours::Game;
use super::fault::{Checked, ensure};
use super::model::Model;
use super::program::Engine;
use super::sized::{self, Size};
use super::{Finding, SLACK, branching, envy, exact, float, margin, sets};

pub const NOT_FORCED: &str = "the witness does not force lower";

/// What is known of a lower bound in which no fault was found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub enum Bound {
    /// The reference proves it, with no help from papu's solvers.
    Confirmed,
    /// The reference can neither prove it nor refute it.
    Unconfirmed,
}

pub fn check(
    problem: &Problem,
    model: &Model,
    settings: &Settings,
    found: &Solution,
) -> Checked<Bound> {
    let (scenarios, weights) = (&found.witness.scenarios, found.witness.weights.as_deref());
    let ((class, limited), lower) = (Size::class(settings), model.share(found.regret.lower));
    for costs in scenarios {
        ensure!(sets::contains(problem.costs(), costs), "the witness is outside the set", costs);
    }
    if let Some(weights) = weights {
        let whole = (weights.iter().sum::<f64>() - 1.0).abs() <= SLACK;
        let valid = weights.len() == scenarios.len() && weights.iter().all(|&w| w >= 0.0);
        ensure!(whole && valid, "the witness's weights are no distribution", weights);
    }
    if lower == 0.0 {
        return Ok(Bound::Confirmed);
    }
    ensure!(!scenarios.is_empty(), "a lower bound has no witness", lower);
    // No average exceeds the largest, so weights that prove the bound prove it without them.
    let game = &Game::new(model, scenarios, weights);
    let finding = match forces(game, class, lower - SLACK) {
        // A bound for a few items or draws may be above that of the whole class, unless it has
        // weights.
        Finding::Beaten(_) | Finding::Unknown if limited && weights.is_none() => {
            sized::forces(game, Size::of(settings), lower - SLACK)
        }
        finding => finding,
    };
    let least = match finding {
        Finding::Forced => return Ok(Bound::Confirmed),
        Finding::Beaten(least) => least,
        Finding::Unknown => rival(problem, model, settings, scenarios)?,
    };
    ensure!(lower - SLACK <= least, NOT_FORCED, least, lower, found.witness);
    Ok(Bound::Unconfirmed)
}

fn forces(game: &Game, class: Class, target: f64) -> Finding {
    let (count, weighted) = (game.costs.len(), game.weights.is_some());
    if game.model.has_margin() && !matches!(class, Class::Linear | Class::Threshold) {
        return forces_under_margin(game, class, target);
    }
    if enumerable(game.model, class, count, weighted) {
        let engine =
            if class.is_randomized() && count > 1 { Engine::Clarabel } else { Engine::Exact };
        let least = game.confirm(class, engine, |least| target <= least);
        return least.map_or(Finding::Forced, Finding::Beaten);
    }
    match class {
        Class::RandomizedMenu => envy::forces(game, target),
        // What every menu of lotteries must lose, a single lottery must lose too.
        Class::Randomized if !weighted => match envy::forces(game, target) {
            Finding::Forced => Finding::Forced,
            _ => Finding::Unknown,
        },
        // A lottery's average regret is an average of its payment vectors'.
        _ => branching::forces(game, class == Class::Menu, &exact(target)),
    }
}

/// A lottery's average regret is an average of its payment vectors', and in one scenario no offer
/// beats its best vector. Any other bound must be that of an exact agent's menus of lotteries.
fn forces_under_margin(game: &Game, class: Class, target: f64) -> Finding {
    let single = |menu: bool| margin::forces(game, menu, &exact(target));
    let for_exact_agent = || match envy::forces(game, target) {
        Finding::Forced => Finding::Forced,
        _ => Finding::Unknown,
    };
    match class {
        _ if game.costs.len() == 1 || !class.is_randomized() => single(class == Class::Menu),
        Class::Randomized if game.weights.is_some() => single(false),
        _ => for_exact_agent(),
    }
}

/// The regret of papu's own contract for the witness. It may refute a bound, but confirms none.
fn rival(
    problem: &Problem,
    model: &Model,
    settings: &Settings,
    scenarios: &[Vec<f64>],
) -> Checked<f64> {
    let finite = problem.clone().with_costs(CostSet::finite(scenarios.to_vec()))?;
    let again = settings.clone().with_time_limit(Duration::from_millis(500));
    let contract = papu::solve(&finite, &again)?.contract;
    Ok(scenarios.iter().map(|costs| float(&model.regret(&contract, costs))).fold(0.0, f64::max))
}

/// Whether trying every behaviour, or writing the whole program out, is quick at this size.
pub fn enumerable(model: &Model, class: Class, scenarios: usize, weighted: bool) -> bool {
    let behaviours = (model.rows.len() as f64).powi(scenarios as i32);
    match class {
        Class::Linear | Class::Threshold => true,
        Class::RandomizedMenu => scenarios * model.rows.len() <= 30,
        Class::Randomized if !weighted => behaviours <= 700.0,
        _ => behaviours <= 20_000.0,
    }
}
