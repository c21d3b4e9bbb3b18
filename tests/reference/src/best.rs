//! Checks that bounds on a class hold the best value that the reference finds in it.

use papu::{Class, CostSet, Objective, Problem, Settings, Solution, Status, Value};

use crate::fault::{Checked, ensure};
use crate::game::Game;
use crate::loss::Losses;
use crate::model::Model;
use crate::program::Engine;
use crate::sized::{self, Size};
use crate::{SLACK, audit, float};

/// Checks that bounds on a finite set hold the reference's best value.
pub fn brackets(problem: &Problem, settings: &Settings, value: impl Into<Value>) -> Checked {
    hold_the_best(problem, settings, value.into(), true)
}

/// If the search for this objective `is_finished`, the contract must also be as good as those of
/// the simpler classes.
fn hold_the_best(
    problem: &Problem,
    settings: &Settings,
    value: Value,
    is_finished: bool,
) -> Checked {
    let CostSet::Finite(set) = problem.costs() else { return Ok(()) };
    let (model, objective) = (Model::new(problem), settings.objective);
    let game = Game::on(objective, &model, set);
    let stated = Losses::stated(objective, &model, value).widened(objective);
    let (lower, upper) = (game.level(stated.lower), game.level(stated.upper));
    let holds = |least| lower <= least && least <= upper;
    let (class, limited) = Size::class(settings);
    let least = match class {
        _ if limited => {
            let missed =
                |engine| sized::least(&game, Size::of(settings), engine).filter(|&l| !holds(l));
            missed(Engine::Clarabel).and_then(|_| missed(Engine::Exact))
        }
        // The bound must hold for the classes inside, and the contract must be as good as theirs.
        Class::RandomizedMenu if model.has_margin() => {
            let whole = Settings::new(class).with_objective(objective);
            let gap = audit::gap(problem, &model, &whole, value.lower.abs().max(value.upper.abs()));
            let reached = game.level(Losses::stated(objective, &model, value).upper);
            let is_searched =
                is_finished && settings.round.is_none() && !may_be_loose(problem, objective, value);
            let as_good = |least| !is_searched || reached <= least + 2.0 * gap + SLACK;
            let holds = |least| lower <= least && as_good(least);
            let inner = |class| game.confirm(class, Engine::Clarabel, holds);
            inner(Class::Menu).or_else(|| inner(Class::Randomized))
        }
        _ => game.confirm(class, Engine::Clarabel, holds),
    };
    ensure!(least.is_none(), "the bounds miss the best value", least, lower, upper);
    Ok(())
}

/// Whether papu may leave its bounds on a ratio apart: where the best may be 0 or less, and some
/// `OPT` is next to nothing or the set is continuous.
pub fn may_be_loose(problem: &Problem, objective: Objective, value: Value) -> bool {
    let has_speck = |set| {
        let model = Model::new(problem);
        Game::on(objective, &model, set).best.iter().any(|best| float(best) < 1e-7)
    };
    let is_awkward = || match problem.costs() {
        CostSet::Finite(set) => has_speck(set),
        _ => true,
    };
    objective == Objective::Ratio && value.lower <= 0.0 && is_awkward()
}

/// Checks a solution's bounds on the class against the reference.
pub fn bounds(problem: &Problem, settings: &Settings, found: &Solution) -> Checked {
    let cut_short = matches!(found.status, Status::TimeLimit | Status::Interrupted);
    hold_the_best(problem, settings, found.value, !cut_short)?;
    if settings.objective == Objective::Regret || found.regret.lower == 0.0 {
        return Ok(());
    }
    // The contract was not chosen for its regret, but a lower bound is still one for the class.
    let plain = settings.clone().with_objective(Objective::Regret);
    hold_the_best(problem, &plain, found.regret.into(), false)
}
