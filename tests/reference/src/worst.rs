//! Checks of what papu says of a contract's worst case, by any objective.

use papu::{Contract, CostSet, Objective, Problem, WorstCase};

use crate::fault::{Checked, ensure};
use crate::loss::{self, Losses};
use crate::model::Model;
use crate::supremum::{self, Supremum};
use crate::{SLACK, float, history, sets};

/// How many vectors of a continuous set a contract is replayed on.
const SAMPLES: usize = 24;

/// Checks that a contract has no more loss on the set than the upper bound.
pub fn upper_bound(
    objective: Objective,
    problem: &Problem,
    model: &Model,
    contract: &Contract,
    stated: Losses,
) -> Checked<Option<Supremum>> {
    let upper = stated.widened(objective).upper;
    if let CostSet::Finite(set) = problem.costs() {
        let replayed = float(&loss::on(objective, model, contract, set));
        ensure!(replayed <= upper, "the replay beats upper", objective, replayed, stated);
        return Ok(None);
    }
    let supremum = supremum::find(objective, model, problem.costs(), contract);
    if let Some(most) = supremum.as_ref().map(|found| float(&found.loss)) {
        ensure!(most <= upper, "the supremum beats upper", objective, most, stated);
    }
    for costs in history::sample(model, problem.costs(), SAMPLES) {
        let replayed = float(&loss::replayed(objective, model, contract, &costs));
        ensure!(replayed <= upper, "the replay beats upper", objective, replayed, stated, costs);
    }
    Ok(supremum)
}

/// Checks the place and the figures of a worst case. Returns the loss there, or for `expected` the
/// loss on the whole set.
pub fn case(
    objective: Objective,
    problem: &Problem,
    model: &Model,
    contract: &Contract,
    worst: &WorstCase,
) -> Checked<f64> {
    let own = locate(problem, model, &worst.costs, worst.index)?;
    let costs = own.costs(&worst.costs);
    let (best, earned) = (own.best_possible(&costs), own.replay(contract, &costs).1);
    let reached = float(&loss::at(objective, &best, &earned));
    let (best, earned) = (float(&best), float(&earned));
    let near = |stated: f64, value: f64| (model.share(stated) - value).abs() <= SLACK;
    ensure!(near(worst.best_possible, best), "best_possible is wrong", worst, best);
    ensure!(near(worst.utility, earned), "the worst case's utility is wrong", worst, earned);
    match (objective, problem.costs()) {
        (Objective::Expected, CostSet::Finite(set)) => {
            let losses = loss::in_each(objective, model, contract, &set.scenarios);
            let most = float(losses.iter().max().unwrap());
            ensure!(most <= reached + SLACK, "the worst case is not the worst", reached, most);
            Ok(float(&loss::joined(objective, set, losses)))
        }
        _ => Ok(reached),
    }
}

/// Checks that some costs are in the set, at the index if there is one, and returns their model.
/// Costs alone do not tell apart types that differ in their probabilities, so those need an index.
pub fn locate<'a>(
    problem: &Problem,
    model: &'a Model,
    costs: &[f64],
    index: Option<usize>,
) -> Checked<&'a Model> {
    ensure!(sets::contains(problem.costs(), costs), "a scenario is outside the set", costs);
    ensure!(history::admits(model, costs), "a scenario is ruled out by the history", costs);
    let (Some(index), CostSet::Finite(set)) = (index, problem.costs()) else {
        let alike = model.types().all(|own| own.rows == model.rows);
        ensure!(alike && index.is_none(), "an index is missing or has no list", costs, index);
        return Ok(model);
    };
    ensure!(model.types().next().is_some(), "an index is given without types", index);
    let listed = set.scenarios.get(index).is_some_and(|listed| listed == costs);
    ensure!(listed, "an index is not that of its costs", index, costs);
    Ok(model.of(index))
}
