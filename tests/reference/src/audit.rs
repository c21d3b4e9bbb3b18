//! The checks that every result must pass.

use std::cell::Cell;
use std::fmt::Debug;

use papu::{
    Class, Contract, CostSet, Evaluation, Objective, Problem, Regret, Settings, Solution, Status,
    Value,
};

use crate::fault::{Checked, ensure};
use crate::loss::{self, Losses};
use crate::model::Model;
use crate::sized::Size;
use crate::witness::{self, Bound};
use crate::{Q, SLACK, best, exact, float, form, region, worst};

/// How many lower bounds one test may leave unconfirmed.
const UNCONFIRMED: usize = 2;

/// Solves a problem, and checks the result.
pub fn solve(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = papu::solve(problem, settings)?;
    if solution(problem, settings, &found)? == Bound::Unconfirmed {
        count_unconfirmed(&found)?;
    }
    Ok(found)
}

/// A menu of lotteries may outgrow the reference, and so may a search that the clock ends, on a
/// fast machine. It has no proof of a bound for decimals only. A test may have a few of those, and no others.
pub fn count_unconfirmed(found: &Solution) -> Checked {
    // Each test has a thread of its own.
    thread_local!(static COUNT: Cell<usize> = const { Cell::new(0) });
    COUNT.set(COUNT.get() + 1);
    let (count, class, scenarios) = (COUNT.get(), found.class, found.witness.scenarios.len());
    eprintln!("unconfirmed lower bound {count}: {class}, {scenarios} scenarios");
    let cut_short = matches!(found.status, Status::TimeLimit | Status::Interrupted);
    let is_beyond = class == Class::RandomizedMenu || found.witness.decimals_only;
    let excused = (is_beyond || cut_short) && count <= UNCONFIRMED;
    ensure!(excused, "the reference cannot confirm lower", count, scenarios, found.value);
    Ok(())
}

/// As [`solve`], where the bounds must meet.
pub fn solve_fully(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = solve(problem, settings)?;
    closed(found.status, found.value)?;
    Ok(found)
}

pub fn closed(status: Status, bounds: impl Debug) -> Checked {
    ensure!(status != Status::Approximate, "the search ends with the gap open", bounds);
    ensure!(status == Status::Optimal, "the search does not finish", status, bounds);
    Ok(())
}

pub fn solution(problem: &Problem, settings: &Settings, found: &Solution) -> Checked<Bound> {
    let (model, objective) = (Model::new(problem), settings.objective);
    let labels = (found.class, found.objective, found.method, found.max_items, found.max_draws);
    let asked =
        (settings.class, objective, settings.method, settings.max_items, settings.max_draws);
    ensure!(labels == asked, "the result is mislabelled", labels);
    let saved = Solution::from_json(&found.to_json());
    ensure!(saved.as_ref() == Ok(found), "the saved result reads back otherwise", saved);
    in_order(objective, found.value, found.regret)?;
    offer(problem, settings, found.status, found.value, &found.contract)?;
    if objective != Objective::Regret {
        let stated = Losses::stated(Objective::Regret, &model, found.regret);
        worst::upper_bound(Objective::Regret, problem, &model, &found.contract, stated)?;
    }
    if settings.class == Class::Linear {
        let (share, payments) = (found.share.unwrap_or(f64::NAN), found.contract.payments());
        let stated = form::is_share(&model, payments.unwrap(), share);
        ensure!(stated, "the payments are not the stated share", share, payments);
    }
    let reached = worst::case(objective, problem, &model, &found.contract, &found.worst_case)?;
    agrees_with_evaluate(problem, &model, settings, found, reached)?;
    witness::check(problem, &model, settings, found)
}

/// Checks the signs and the order of the bounds of a solution or an evaluation.
fn in_order(objective: Objective, value: Value, regret: Regret) -> Checked {
    let ordered = 0.0 <= regret.lower && regret.lower <= regret.upper && regret.upper.is_finite();
    ensure!(ordered, "the bounds are out of order", regret);
    let possible = match objective {
        Objective::Regret => value == regret.into(),
        Objective::Ratio => value.upper <= 1.0,
        _ => value.lower.is_finite() && value.upper.is_finite(),
    };
    ensure!(possible && value.lower <= value.upper, "the bounds are out of order", value, regret);
    Ok(())
}

/// `reached` is the contract's loss at its worst case, or on the whole of a finite set.
fn agrees_with_evaluate(
    problem: &Problem,
    model: &Model,
    settings: &Settings,
    found: &Solution,
    reached: f64,
) -> Checked {
    let objective = settings.objective;
    let by = Settings::default().with_objective(objective);
    let evaluation = papu::evaluate_with(problem, &found.contract, &by)?;
    let mut value = evaluation.value;
    // Where no decimal meets a tie, or tiers let no payment open it, `evaluate` reads the near tie
    // as one. Its warning must then end with the figure for the exact digits.
    let is_bound = found.status == Status::Approximate || !problem.terms().same_pay.is_empty();
    if let Some(warning) = evaluation.warnings.first().filter(|_| is_bound) {
        let figure = warning.rsplit(' ').next().unwrap().replace('−', "-").replace('∞', "inf");
        let own = if objective.is_maximized() { &mut value.lower } else { &mut value.upper };
        ensure!(figure.parse::<f64>().is_ok(), "a warning ends with no figure", warning);
        *own = figure.parse().unwrap();
    }
    let [evaluated, stated] = [value, found.value].map(|v| Losses::stated(objective, model, v));
    let (most, allowed) = (evaluated.widened(objective).upper, stated.widened(objective).upper);
    ensure!(evaluated.lower <= allowed, "evaluate finds more loss than solve", evaluated, stated);
    ensure!(reached <= most, "evaluate finds less loss than there is", evaluated, reached);
    if found.status == Status::Optimal {
        let finite = matches!(problem.costs(), CostSet::Finite(_));
        let room = if finite { 0.0 } else { gap(problem, model, settings, f64::INFINITY) };
        let near = Losses { lower: stated.upper - room, upper: stated.upper + room };
        let near = near.widened(objective);
        ensure!(near.hold(evaluated.upper), "evaluate differs from solve", evaluated, stated);
        ensure!(near.lower <= reached, "the worst case is not the worst", reached, stated);
    }
    Ok(())
}

/// The gap in force at a value of this size, as a difference of losses.
pub fn gap(problem: &Problem, model: &Model, settings: &Settings, size: f64) -> f64 {
    if settings.objective != Objective::Ratio {
        return model.share(settings.gap_at(problem, size));
    }
    let (widest, share) = match (problem.costs(), Size::class(settings).0.is_randomized()) {
        _ if settings.assure.is_some() => (1e-2, 1e-2),
        (CostSet::Finite(_), _) => (1e-6, 1e-4),
        (_, false) => (1e-4, 1e-3),
        (_, true) => (1e-2, 5e-2),
    };
    settings.gap.unwrap_or((share * size).clamp(1e-9, widest))
}

/// Checks a contract and the bounds on its value, as in a solution or a row of a study.
pub fn offer(
    problem: &Problem,
    settings: &Settings,
    status: Status,
    value: impl Into<Value>,
    contract: &Contract,
) -> Checked {
    let (model, objective, value) = (Model::new(problem), settings.objective, value.into());
    let stated = Losses::stated(objective, &model, value);
    let regret = 0.0 <= value.lower && value.upper.is_finite();
    let ordered = value.lower <= value.upper && (objective.is_maximized() || regret);
    ensure!(ordered, "the bounds are out of order", value);
    let found = if objective.is_maximized() { value.lower } else { value.upper };
    let gap = gap(problem, &model, settings, found.abs());
    let met = stated.width() <= gap + 1e-15;
    ensure!(status != Status::Optimal || met, "optimal with the gap open", value, gap);
    form::check(&model, settings, contract)?;
    let supremum = worst::upper_bound(objective, problem, &model, contract, stated)?;
    if let (CostSet::Finite(set), true) = (problem.costs(), objective.is_maximized()) {
        // The contract must reach the printed figure, with no slack at all.
        let replayed = -loss::on(objective, &model, contract, set);
        let unit = if objective == Objective::Ratio { &Q::ONE } else { &model.unit };
        let reached = found == f64::NEG_INFINITY || exact(found) <= &replayed * unit;
        ensure!(
            reached,
            "the contract does not quite reach lower",
            found,
            float(&(&replayed * unit))
        );
    }
    let picked = match problem.costs() {
        // Under a margin, an item may be there only to put another out of reach.
        _ if contract.menu.len() == 1 || model.has_margin() => vec![true],
        CostSet::Finite(set) => {
            let picks = |item, k: usize| {
                let (own, costs) = (model.of(k), model.costs(&set.scenarios[k]));
                own.pick(item, &costs) == own.replay(contract, &costs)
            };
            let is_picked = |item| (0..set.scenarios.len()).any(|k| picks(item, k));
            contract.menu.iter().map(is_picked).collect()
        }
        set => supremum.filter(|_| region::is_flat(set)).map_or(Vec::new(), |found| found.picked),
    };
    ensure!(!picked.contains(&false), "nobody picks a menu item", picked, contract);
    Ok(())
}

/// Checks an evaluation of any contract, and returns its bounds.
pub fn evaluate(problem: &Problem, contract: &Contract) -> Checked<Regret> {
    Ok(evaluate_by(Objective::Regret, problem, contract)?.regret)
}

/// Checks an evaluation of any contract by any objective.
pub fn evaluate_by(
    objective: Objective,
    problem: &Problem,
    contract: &Contract,
) -> Checked<Evaluation> {
    let (model, settings) = (Model::new(problem), Settings::default().with_objective(objective));
    let found = papu::evaluate_with(problem, contract, &settings)?;
    ensure!(found.objective == objective, "the result is mislabelled", found.objective);
    ensure!(found.warnings.is_empty(), "a near tie is reported", found.warnings);
    in_order(objective, found.value, found.regret)?;
    let stated = Losses::stated(objective, &model, found.value);
    let wide = stated.widened(objective);
    let supremum = worst::upper_bound(objective, problem, &model, contract, stated)?;
    let reached = worst::case(objective, problem, &model, contract, &found.worst_case)?;
    ensure!(reached <= wide.upper, "the replay beats upper", reached, stated);
    let is_loose = match supremum.as_ref().filter(|_| region::is_flat(problem.costs())) {
        Some(found) => objective == Objective::Ratio && found.can_lose,
        None => found.value.lower < 0.0 && best::may_be_loose(problem, objective, found.value),
    };
    ensure!(wide.lower <= reached, "lower is not reached at the worst case", stated, reached);
    if !is_loose {
        closed(found.status, found.value)?;
        ensure!(stated.width() <= 1e-4, "an evaluation leaves the gap open", stated);
        if let Some(found) = supremum.filter(|_| region::is_flat(problem.costs())) {
            let most = float(&found.loss);
            ensure!(stated.upper <= most + 1e-6, "upper is above the supremum", stated, most);
        }
    }
    if objective != Objective::Regret {
        let (regret, plain) = (found.regret, evaluate(problem, contract)?);
        let near = |one: f64, other: f64| model.share(one - other).abs() <= 1e-4;
        let room = SLACK * problem.scale();
        let same = near(regret.lower, plain.lower) && near(regret.upper, plain.upper);
        ensure!(same && regret.lower <= plain.upper + room, "the regret differs", regret, plain);
        let stated = Losses::stated(Objective::Regret, &model, regret);
        worst::upper_bound(Objective::Regret, problem, &model, contract, stated)?;
    }
    Ok(found)
}
