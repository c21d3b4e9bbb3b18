//! The checks that every result must pass.

use std::cell::Cell;

use papu::{Class, Contract, CostSet, Problem, Regret, Settings, Solution, Status, WorstCase};

use super::fault::{Checked, ensure};
use super::model::Model;
use super::sized::Size;
use super::supremum::{self, Supremum};
use super::witness::{self, Bound};
use super::{Q, SLACK, exact, float, region, sets, sum};

/// How many vectors of a continuous set a contract is replayed on.
const SAMPLES: usize = 24;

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
/// fast machine. A test may have a few of those, and no others.
fn count_unconfirmed(found: &Solution) -> Checked {
    // Each test has a thread of its own.
    thread_local!(static COUNT: Cell<usize> = const { Cell::new(0) });
    COUNT.set(COUNT.get() + 1);
    let (count, class, scenarios) = (COUNT.get(), found.class, found.witness.scenarios.len());
    eprintln!("unconfirmed lower bound {count}: {class}, {scenarios} scenarios");
    let cut_short = matches!(found.status, Status::TimeLimit | Status::Interrupted);
    let excused = (class == Class::RandomizedMenu || cut_short) && count <= UNCONFIRMED;
    ensure!(excused, "the reference cannot confirm lower", count, scenarios, found.regret);
    Ok(())
}

/// As [`solve`], where the bounds must meet.
pub fn solve_fully(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = solve(problem, settings)?;
    closed(found.status, found.regret)?;
    Ok(found)
}

pub fn closed(status: Status, regret: Regret) -> Checked {
    ensure!(status != Status::Approximate, "the search ends with the gap open", regret);
    ensure!(status == Status::Optimal, "the search does not finish", status, regret);
    Ok(())
}

pub fn solution(problem: &Problem, settings: &Settings, found: &Solution) -> Checked<Bound> {
    let (model, regret, gap) = (Model::new(problem), found.regret, settings.gap_for(problem));
    let labels = (found.class, found.method, found.max_items, found.max_draws);
    let asked = (settings.class, settings.method, settings.max_items, settings.max_draws);
    ensure!(labels == asked, "the result is mislabelled", labels);
    let saved = Solution::from_json(&found.to_json());
    ensure!(saved.as_ref() == Ok(found), "the saved result reads back otherwise", saved);
    offer(problem, settings, found.status, regret, &found.contract)?;
    if settings.class == Class::Linear {
        let (share, payments) = (found.share.unwrap_or(f64::NAN), found.contract.payments());
        let stated = is_share(&model, payments.unwrap(), share);
        ensure!(stated, "the payments are not the stated share", share, payments);
    }
    let reached = worst_case(problem, &model, &found.contract, &found.worst_case)?;
    let evaluation = papu::evaluate(problem, &found.contract)?;
    let mut evaluated = evaluation.regret;
    // Where no decimal meets a tie, or tiers let no payment open it, `evaluate` reads the near tie
    // as one. Its warning must then end with the figure for the exact digits.
    let is_bound = found.status == Status::Approximate || !problem.terms().same_pay.is_empty();
    if let Some(warning) = evaluation.warnings.first().filter(|_| is_bound) {
        evaluated.upper = warning.rsplit(' ').next().unwrap().parse().unwrap();
    }
    let (lower, upper) = (model.share(evaluated.lower), model.share(evaluated.upper));
    let stated = model.share(regret.upper);
    ensure!(lower <= stated + SLACK, "evaluate finds more regret than solve", evaluated, regret);
    ensure!(reached <= upper + SLACK, "evaluate finds less regret than there is", upper, reached);
    if found.status == Status::Optimal {
        let finite = matches!(problem.costs(), CostSet::Finite(_));
        let room = if finite { SLACK } else { model.share(gap) + SLACK };
        ensure!((upper - stated).abs() <= room, "evaluate differs from solve", evaluated, regret);
        ensure!(stated - reached <= room, "the worst case is not the worst", reached, stated);
    }
    witness::check(problem, &model, settings, found)
}

/// Checks a contract and its bounds, as in a solution or a row of a study.
pub fn offer(
    problem: &Problem,
    settings: &Settings,
    status: Status,
    regret: Regret,
    contract: &Contract,
) -> Checked {
    let (model, gap) = (Model::new(problem), settings.gap_at(problem, regret.upper));
    let ordered = 0.0 <= regret.lower && regret.lower <= regret.upper && regret.upper.is_finite();
    ensure!(ordered, "the bounds are out of order", regret);
    let met = regret.upper - regret.lower <= gap + 1e-15 * problem.scale();
    ensure!(status != Status::Optimal || met, "optimal with the gap open", regret, gap);
    form(&model, settings, contract)?;
    let supremum = upper_bound(problem, &model, contract, regret.upper)?;
    let picked = match problem.costs() {
        // Under a margin, an item may be there only to put another out of reach.
        _ if contract.menu.len() == 1 || model.has_margin() => vec![true],
        CostSet::Finite(set) => {
            let scenarios: Vec<Vec<Q>> = set.scenarios.iter().map(|c| model.costs(c)).collect();
            let picks = |item, costs| model.pick(item, costs) == model.replay(contract, costs);
            contract.menu.iter().map(|item| scenarios.iter().any(|c| picks(item, c))).collect()
        }
        set => supremum.filter(|_| region::is_flat(set)).map_or(Vec::new(), |found| found.picked),
    };
    ensure!(!picked.contains(&false), "nobody picks a menu item", picked, contract);
    Ok(())
}

/// Checks that a contract is in its class, on its grid and within the rules.
fn form(model: &Model, settings: &Settings, contract: &Contract) -> Checked {
    let (class, menu, Size { items, draws }) = (settings.class, &contract.menu, Size::of(settings));
    let fits = (1..=items.unwrap_or(usize::MAX)).contains(&menu.len())
        && menu.iter().all(|item| item.draws.len() <= draws.unwrap_or(usize::MAX));
    ensure!(fits, "the contract is outside its class", contract);
    for (index, item) in menu.iter().enumerate() {
        ensure!(!menu[..index].contains(item), "a menu item is repeated", item);
        let positive = item.draws.iter().all(|draw| draw.probability > 0.0);
        let whole = positive && sum(item.draws.iter().map(|d| exact(d.probability))) == Q::ONE;
        ensure!(whole, "the probabilities are not positive with sum 1", item);
    }
    for written in menu.iter().flat_map(|item| &item.draws).map(|draw| &draw.payments) {
        let complete =
            written.len() == model.rewards.len() && written.iter().all(|p| p.is_finite());
        ensure!(complete, "a payment is missing", written);
        ensure!(model.allows(&model.amounts(written)), "a rule is broken", written);
        if let Some(step) = settings.round {
            let whole = written.iter().all(|&p| (exact(p) / exact(step)).is_int());
            ensure!(whole, "a payment is off the grid", written, step);
        }
        let (least, paid) = (model.least_payments(), model.amounts(written));
        if class == Class::Linear {
            let top = (0..paid.len()).max_by_key(|&w| &model.rewards[w]).unwrap();
            let reward = float(&model.rewards[top]).max(f64::MIN_POSITIVE);
            let share = float(&(&paid[top] - &least[top])) / reward;
            let linear = share <= 1.0 + 1e-12 && is_share(model, written, share);
            ensure!(linear, "the contract is not linear", written);
        }
        if class == Class::Threshold {
            // In whole steps, a floor is the first step that is not below it.
            let step = settings.round.map(|step| model.amount(step));
            let floor =
                |p: &Q| step.as_ref().map_or(p.clone(), |step| Q::from((p / step).ceil()) * step);
            let first =
                (0..paid.len()).find(|&w| paid[w] != floor(&least[w])).unwrap_or(paid.len());
            let even = paid[first..].windows(2).all(|pair| pair[0] == pair[1]);
            ensure!(even, "the contract is no threshold", written);
        }
    }
    Ok(())
}

/// Whether the payments are the least ones and this share of each positive reward.
fn is_share(model: &Model, written: &[f64], share: f64) -> bool {
    let least = model.least_payments();
    written.iter().zip(&least).zip(&model.rewards).all(|((&paid, least), reward)| {
        let (least, bonus) = (float(least), share * float(reward).max(0.0));
        (model.share(paid) - least - bonus).abs() <= 1e-12 * (least.abs() + bonus)
    })
}

/// Checks that no costs in the set give a contract more regret than `upper`.
fn upper_bound(
    problem: &Problem,
    model: &Model,
    contract: &Contract,
    upper: f64,
) -> Checked<Option<Supremum>> {
    let (upper, supremum) = (model.share(upper), supremum::find(model, problem.costs(), contract));
    let most = supremum.as_ref().map_or(0.0, |found| float(&found.regret));
    ensure!(most <= upper + SLACK, "the supremum beats upper", most, upper);
    for costs in sets::sample(problem.costs(), SAMPLES) {
        let replayed = float(&model.regret(contract, &costs));
        ensure!(replayed <= upper + SLACK, "the replay beats upper", replayed, upper, costs);
    }
    Ok(supremum)
}

/// Checks the figures of a worst case, and returns the regret there.
pub fn worst_case(
    problem: &Problem,
    model: &Model,
    contract: &Contract,
    worst: &WorstCase,
) -> Checked<f64> {
    ensure!(
        sets::contains(problem.costs(), &worst.costs),
        "the worst case is outside the set",
        worst
    );
    let costs = model.costs(&worst.costs);
    let (best, earned) =
        (float(&model.best_possible(&costs)), float(&model.replay(contract, &costs).1));
    let near = |stated: f64, value: f64| (model.share(stated) - value).abs() <= SLACK;
    ensure!(near(worst.best_possible, best), "best_possible is wrong", worst, best);
    ensure!(near(worst.utility, earned), "the worst case's utility is wrong", worst, earned);
    Ok(best - earned)
}

/// Checks an evaluation of any contract, and returns its bounds.
pub fn evaluate(problem: &Problem, contract: &Contract) -> Checked<Regret> {
    let (model, found) = (Model::new(problem), papu::evaluate(problem, contract)?);
    let regret = found.regret;
    closed(found.status, regret)?;
    ensure!(regret.lower <= regret.upper, "the bounds are out of order", regret);
    ensure!(found.warnings.is_empty(), "a near tie is reported", found.warnings);
    let supremum = upper_bound(problem, &model, contract, regret.upper)?;
    let reached = worst_case(problem, &model, contract, &found.worst_case)?;
    let (lower, upper) = (model.share(regret.lower), model.share(regret.upper));
    ensure!(lower <= reached + SLACK, "lower is not reached at the worst case", lower, reached);
    ensure!(reached <= upper + SLACK, "the replay beats upper", reached, upper);
    ensure!(upper - lower <= 1e-4, "an evaluation leaves the gap open", lower, upper);
    if let Some(found) = supremum.filter(|_| region::is_flat(problem.costs())) {
        let most = float(&found.regret);
        ensure!(upper <= most + 1e-6, "upper is above the supremum", upper, most);
    }
    Ok(regret)
}
