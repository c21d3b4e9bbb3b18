//! Checks that a witness forces the bound on the class: a lower bound on the loss.

use std::time::Duration;

use papu::{Class, CostSet, FiniteCosts, Objective, Problem, Settings, Solution, Terms, Witness};

use crate::fault::{Checked, ensure};
use crate::game::Game;
use crate::loss::{self, Losses};
use crate::model::Model;
use crate::program::Engine;
use crate::sized::{self, Size};
use crate::{Finding, Q, SLACK, branching, envy, extended, float, margin, worst};

pub const NOT_FORCED: &str = "the witness does not force lower";
/// The exact searches go a level deeper for each scenario, and take minutes with more than this.
const MOST_SCENARIOS: usize = 150;
/// So many halvings of a line find where `OPT` ends.
const HALVINGS: usize = 160;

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
    let (witness, objective) = (&found.witness, settings.objective);
    let models = models(problem, model, witness)?;
    let stated = Losses::stated(objective, model, found.value);
    if stated.lower <= plain_bound(objective, model) {
        return Ok(Bound::Confirmed);
    }
    ensure!(!models.is_empty(), "a lower bound has no witness", stated);
    if let (Objective::Expected, CostSet::Finite(set)) = (objective, problem.costs()) {
        has_the_sets_weights(model, set, witness, &models)?;
    }
    if objective == Objective::Ratio
        && found.value.upper == 0.0
        && fades_out(problem, model, witness)
    {
        return Ok(Bound::Confirmed);
    }
    // Its scenarios are only near the fractions that force the bound.
    if witness.decimals_only {
        return Ok(Bound::Unconfirmed);
    }
    // No average exceeds the largest, so weights that prove the bound prove it without them. But
    // that no offer has a ratio at all is no statement about averages.
    let lower = stated.widened(objective).lower;
    let weights = witness.weights.as_deref().filter(|_| lower.is_finite());
    let game = &Game::among(objective, model, models, &witness.scenarios, weights);
    let ((class, limited), level) = (Size::class(settings), game.level(lower));
    // Where `OPT` is 0 on average, only a loss of money bounds the ratio.
    let target = match (objective, weights) {
        (Objective::Ratio, Some(_)) if lower > -1.0 => level.max(f64::MIN_POSITIVE),
        _ => level,
    };
    let finding = match forces(game, class, target) {
        // A bound for a few items or draws may be above that of the whole class, unless it has
        // weights that come from a proof.
        Finding::Beaten(_) | Finding::Unknown
            if limited && (weights.is_none() || objective == Objective::Expected) =>
        {
            sized::forces(game, Size::of(settings), target)
        }
        finding => finding,
    };
    match finding {
        Finding::Forced => return Ok(Bound::Confirmed),
        Finding::Beaten(least) => ensure!(target <= least, NOT_FORCED, least, target, witness),
        Finding::Unknown => {
            let least = rival(problem, settings, witness)?;
            ensure!(lower <= least, NOT_FORCED, least, lower, witness);
        }
    }
    Ok(Bound::Unconfirmed)
}

/// Whether `OPT` falls to 0 between the points of a witness in a convex set, without a jump. It has
/// none where the floors are the only rules. An offer has finitely many profits, none above `OPT`,
/// so it earns nothing somewhere on the way.
fn fades_out(problem: &Problem, model: &Model, witness: &Witness) -> bool {
    let only_floors = Terms::default().with_min_payment(problem.terms().min_payment.clone());
    let earns = |costs: &Vec<Q>| !model.best_possible(costs).is_zero();
    let (mut rich, mut poor): (Vec<_>, Vec<_>) =
        witness.scenarios.iter().map(|costs| model.costs(costs)).partition(earns);
    let (Some(mut rich), Some(mut poor)) = (rich.pop(), poor.pop()) else { return false };
    for _ in 0..HALVINGS {
        let middle = Vec::from_iter(rich.iter().zip(&poor).map(|(a, b)| (a + b) / Q::from(2)));
        (rich, poor) = if earns(&middle) { (middle, poor) } else { (rich, middle) };
    }
    !matches!(problem.costs(), CostSet::Finite(_))
        && (*problem.terms() == only_floors || float(&model.best_possible(&rich)) < SLACK)
}

/// Checks the form of a witness, and returns the model of each of its scenarios.
fn models<'a>(problem: &Problem, model: &'a Model, witness: &Witness) -> Checked<Vec<&'a Model>> {
    let Witness { scenarios, indices, weights, .. } = witness;
    if let Some(weights) = weights {
        let whole = (weights.iter().sum::<f64>() - 1.0).abs() <= SLACK;
        let valid = weights.len() == scenarios.len() && weights.iter().all(|&w| w >= 0.0);
        ensure!(whole && valid, "the witness's weights are no distribution", weights);
    }
    let complete = indices.as_ref().is_none_or(|indices| indices.len() == scenarios.len());
    ensure!(complete, "the witness's indices do not match its scenarios", witness);
    let index = |place: usize| indices.as_ref().map(|indices| indices[place]);
    let each = scenarios.iter().enumerate();
    each.map(|(place, costs)| worst::locate(problem, model, costs, index(place))).collect()
}

/// The least loss that needs no witness: no offer earns more than `OPT`, or than an action brings.
fn plain_bound(objective: Objective, model: &Model) -> f64 {
    let most = model.types().chain([model]).flat_map(|own| &own.worth).max().unwrap();
    float(&loss::at(objective, most, most))
}

/// Other weights would bound another average. Scenarios that are alike may pool theirs.
fn has_the_sets_weights(
    model: &Model,
    set: &FiniteCosts,
    witness: &Witness,
    models: &[&Model],
) -> Checked {
    ensure!(witness.weights.is_some(), "the witness lacks the set's weights", witness);
    let (weights, shares) = (witness.weights.as_ref().unwrap(), loss::shares(set));
    for (k, costs) in set.scenarios.iter().enumerate() {
        let is_alike =
            |other: &Vec<f64>, own: &Model| other == costs && own.rows == model.of(k).rows;
        let in_set = (0..shares.len()).filter(|&j| is_alike(&set.scenarios[j], model.of(j)));
        let listed = (0..weights.len()).filter(|&j| is_alike(&witness.scenarios[j], models[j]));
        let share: f64 = in_set.map(|j| float(&shares[j])).sum();
        let weight: f64 = listed.map(|j| weights[j]).sum();
        ensure!((share - weight).abs() <= SLACK, "the witness lacks the set's weights", witness);
    }
    Ok(())
}

fn forces(game: &Game, class: Class, target: f64) -> Finding {
    let (count, weighted) = (game.costs.len(), game.weights.is_some());
    if matches!(class, Class::Deterministic | Class::Menu) && count > MOST_SCENARIOS {
        return Finding::Unknown;
    }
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
        _ => branching::forces(game, class == Class::Menu, &extended(target)),
    }
}

/// A lottery's average regret is an average of its payment vectors', and in one scenario no offer
/// beats its best vector. Any other bound must be that of an exact agent's menus of lotteries.
fn forces_under_margin(game: &Game, class: Class, target: f64) -> Finding {
    let single = |menu: bool| margin::forces(game, menu, &extended(target));
    let each_alone = || {
        let least = |k| game.only(&[k]).least(Class::Deterministic, Engine::Exact);
        (0..game.costs.len()).map(least).sum::<f64>()
    };
    let for_exact_agent = || match envy::forces(game, target) {
        Finding::Forced => Finding::Forced,
        _ => Finding::Unknown,
    };
    match class {
        _ if game.costs.len() == 1 || !class.is_randomized() => single(class == Class::Menu),
        Class::Randomized if game.weights.is_some() => single(false),
        _ if game.weights.is_some() && target <= each_alone() => Finding::Forced,
        _ => for_exact_agent(),
    }
}

/// The loss of papu's own contract for the witness. It may refute a bound, but confirms none.
fn rival(problem: &Problem, settings: &Settings, witness: &Witness) -> Checked<f64> {
    let mut set = FiniteCosts::new(witness.scenarios.clone());
    set.weights.clone_from(&witness.weights);
    if let (Some(indices), CostSet::Finite(whole)) = (&witness.indices, problem.costs()) {
        let picked = |all: &Vec<_>| indices.iter().map(|&k| Option::clone(&all[k])).collect();
        set.probabilities = whole.probabilities.as_ref().map(picked);
        set.counts = whole.counts.as_ref().map(picked);
    }
    let finite = problem.clone().with_costs(CostSet::Finite(set.clone()))?;
    let mut again = crate::trial::limited(settings.clone(), Duration::from_millis(500));
    // The witness may have none of the counts that a confidence needs.
    again.confidence = None;
    let contract = papu::solve(&finite, &again)?.contract;
    Ok(float(&loss::on(settings.objective, &Model::new(&finite), &contract, &set)))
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
