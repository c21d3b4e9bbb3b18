//! Every objective side by side: the best contract by each, judged by them all.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::evaluate::net::Profits;
use crate::evaluate::{Posterior, crude_losses, sure_value};
use crate::program::Instance;
use crate::run::{Clock, with_threads};
use crate::solve::solve_by;
use crate::{
    Class, Contract, CostSet, Method, Objective, Problem, Result, Sampling, Settings, Solution,
    Status, Value,
};
use papu_lp::Range;
use papu_model::{Family, require};

/// The share of the time for the searches. The rest is for judging their contracts.
const SOLVING: f64 = 0.8;
/// The same with a confidence, where each figure takes a simulation.
const SOLVING_AT_CONFIDENCE: f64 = 0.6;
/// With a confidence, the share of that rest for the counts at face value.
const FACE_VALUE: f64 = 0.3;

/// The best contract of one class by each objective, and how each does by the others.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ObjectiveComparison {
    /// The class that was searched.
    pub class: Class,
    /// The most items that a menu was allowed, if there was a limit. It narrows the class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_items: Option<usize>,
    /// The most draws that each lottery was allowed, if there was a limit. It narrows the class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_draws: Option<usize>,
    /// The profit that every contract had to assure, if any. It narrows the class.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assure: Option<f64>,
    /// One row per objective: `regret`, `worst-case`, `ratio` and, on a finite set, `expected`.
    pub rows: Vec<ObjectiveRow>,
    /// With a judge, the cases that the payments are for, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// Sentences for the user, such as why a row is missing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

/// The contract that one objective chooses.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ObjectiveRow {
    /// What the contract was chosen by.
    pub objective: Objective,
    /// How this row's search ended.
    pub status: Status,
    /// Bounds on the best value in the class, as in a solution.
    pub value: Value,
    /// With a confidence, the figure that the contract was chosen for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// The very contract that the bounds are for.
    pub contract: Contract,
    /// How it does by the objective of each row. For its own, that repeats the figures above.
    #[schemars(extend("propertyNames" = {"$ref": "#/$defs/Objective"}))]
    pub judged: BTreeMap<Objective, Judgement>,
}

/// How one contract does by one objective.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Judgement {
    /// How the search for these figures ended.
    pub status: Status,
    /// Bounds on the contract's value, digit for digit.
    pub value: Value,
    /// With a confidence, the value that allows for sampling error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
}

impl ObjectiveComparison {
    /// The contracts that were searched.
    #[doc(hidden)]
    pub fn family(&self) -> Family {
        Family::new(self.class, self.max_items, self.max_draws)
    }
}

/// See [`compare_objectives`](crate::compare_objectives), which adds the notes. A `known` solution
/// with these settings serves for its objective, as it is.
pub fn compare(
    problem: &Problem,
    settings: &Settings,
    known: Option<&Solution>,
) -> Result<ObjectiveComparison> {
    require!(settings.method == Method::Certified, "a comparison uses the certified method");
    require!(
        !settings.certify,
        "a comparison has no certificate; certify the solve of one objective"
    );
    let is_finite = matches!(problem.costs(), CostSet::Finite(_));
    let objectives = Objective::ALL.iter().filter(|&&one| is_finite || one != Objective::Expected);
    let each = Vec::from_iter(objectives.map(|&one| settings_for(problem, settings, one)));
    with_threads(settings, || {
        let clock = Clock::start(settings);
        let share = if settings.confidence.is_some() { SOLVING_AT_CONFIDENCE } else { SOLVING };
        let solutions = solve_each(problem, &each, known, &clock.share(share))?;
        let Solution { class, max_items, max_draws, assure, .. } = solutions[0];
        let mut rows = Vec::from_iter(solutions.into_iter().map(row));
        if settings.confidence.is_some() {
            // The draws behind a figure must have no part in choosing its contract, so each row
            // keeps its own.
            judge_all(problem, &each, &mut rows, &clock.share(FACE_VALUE))?;
            simulate_all(problem, &each, &mut rows, &clock)?;
        } else {
            judge_all(problem, &each, &mut rows, &clock)?;
            for (place, own) in each.iter().enumerate() {
                if known.is_none_or(|known| known.objective != own.objective) {
                    take_better_contract(&mut rows, place, |value| own.gap_at(problem, value));
                }
            }
        }
        Ok(ObjectiveComparison {
            class,
            max_items,
            max_draws,
            assure,
            rows,
            cases: problem.cases(),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        })
    })
}

/// A gap is an amount, but for the ratio it is a share, so the scale turns one into the other.
fn settings_for(problem: &Problem, settings: &Settings, objective: Objective) -> Settings {
    let gap = |gap: f64| match [settings.objective, objective].map(|one| one == Objective::Ratio) {
        [false, true] if gap > 0.0 => (gap / problem.scale()).min(1.0),
        [true, false] => gap.min(1.0) * problem.scale(),
        _ => gap,
    };
    Settings { objective, gap: settings.gap.map(gap), threads: None, ..settings.clone() }
}

fn solve_each(
    problem: &Problem,
    each: &[Settings],
    known: Option<&Solution>,
    clock: &Clock,
) -> Result<Vec<Solution>> {
    let mut left = each.len() - usize::from(known.is_some());
    let solve = |settings: &Settings| match known {
        Some(known) if known.objective == settings.objective => Ok(known.clone()),
        _ => {
            let clock = clock.share(1.0 / left as f64);
            left -= 1;
            solve_by(problem, settings, None, &clock)
        }
    };
    each.iter().map(solve).collect()
}

fn row(Solution { objective, status, value, sampling, contract, .. }: Solution) -> ObjectiveRow {
    // The bound on the class holds for this contract too.
    let judged = BTreeMap::from([(objective, Judgement { status, value, sampling })]);
    ObjectiveRow { objective, status, value, sampling, contract, judged }
}

/// Judges each contract by the other objectives, with the counts at face value. Rows with the same
/// contract get the same figures.
fn judge_all(
    problem: &Problem,
    each: &[Settings],
    rows: &mut [ObjectiveRow],
    clock: &Clock,
) -> Result<()> {
    let mut left = rows.len() * (each.len() - 1);
    for place in 0..rows.len() {
        let own = rows[place].objective;
        for settings in each.iter().filter(|settings| settings.objective != own) {
            let (objective, contract) = (settings.objective, &rows[place].contract);
            let mut same = rows.iter().filter(|row| row.contract == *contract);
            let found = match same.find_map(|row| row.judged.get(&objective)) {
                Some(&found) => found,
                // Each evaluation may overrun by a moment, and there are many of them.
                None if clock.with_grace().expired() => {
                    unsearched(problem, contract, objective, clock)
                }
                None => judge(problem, contract, objective, &clock.share(1.0 / left as f64))?,
            };
            rows[place].judged.insert(objective, found);
            left -= 1;
        }
    }
    Ok(())
}

/// Adds the figure at the confidence to each judgement that lacks one.
fn simulate_all(
    problem: &Problem,
    each: &[Settings],
    rows: &mut [ObjectiveRow],
    clock: &Clock,
) -> Result<()> {
    let judgements = rows.iter().flat_map(|row| row.judged.values());
    let mut left = judgements.filter(|one| one.sampling.is_none()).count();
    let net = problem.net();
    for settings in each {
        let instance = Instance::with(&net, settings.objective);
        let Some(posterior) = Posterior::asked(&instance, settings)? else { continue };
        for ObjectiveRow { contract, judged, .. } in &mut *rows {
            if let Some(one) =
                judged.get_mut(&settings.objective).filter(|one| one.sampling.is_none())
            {
                let clock = clock.share(1.0 / left as f64);
                let mut found =
                    posterior.simulate(&problem.spread_contract(contract), false, &clock);
                found.raise(problem.fallback(), settings.objective);
                one.sampling = Some(found.figure);
                one.status = if found.complete { one.status } else { clock.status() };
                left -= 1;
            }
        }
    }
    Ok(())
}

fn judge(
    problem: &Problem,
    contract: &Contract,
    by: Objective,
    clock: &Clock,
) -> Result<Judgement> {
    let (value, status) = sure_value(problem, contract, by, clock)?;
    Ok(Judgement { status, value, sampling: None })
}

/// The judgement for when there is no time for a search.
fn unsearched(problem: &Problem, contract: &Contract, by: Objective, clock: &Clock) -> Judgement {
    let Range { low, high } = crude_losses(&problem.net(), &problem.spread_contract(contract), by);
    let mut value = Value::of_loss(by, low, high);
    value.raise(problem.fallback(), by);
    Judgement { status: clock.status(), value, sampling: None }
}

/// A search that was cut short may be beaten at its own objective by another row's contract. That
/// is of the same class, so it takes the place.
fn take_better_contract(rows: &mut [ObjectiveRow], place: usize, gap: impl Fn(f64) -> f64) {
    let ObjectiveRow { objective, status, value, .. } = rows[place];
    let reached = |row: &ObjectiveRow| row.judged[&objective].value.reached(objective);
    let loss = |row: &ObjectiveRow| objective.value_at(reached(row));
    let Some(best) = rows.iter().min_by(|a, b| loss(a).total_cmp(&loss(b))) else { return };
    if loss(best) + gap(reached(best)) < loss(&rows[place]) {
        let value = Value::between(objective, reached(best), value.limit(objective));
        let status = if value.width() <= gap(reached(best)) { Status::Optimal } else { status };
        let mut row = ObjectiveRow { objective, status, value, ..best.clone() };
        row.judged.insert(objective, Judgement { status, value, sampling: None });
        rows[place] = row;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_without_a_search_hold() {
        let problem = crate::examples::get("suppliers", None).unwrap();
        for payments in [[0.0, 10.0, 50.0], [90.0, 90.0, 90.0]] {
            let (contract, clock) = (Contract::deterministic(payments.into()), Clock::endless());
            for &objective in Objective::ALL {
                let crude = unsearched(&problem, &contract, objective, &clock).value;
                let found = judge(&problem, &contract, objective, &clock).unwrap().value;
                assert!(crude.lower <= found.lower && found.upper <= crude.upper, "{objective}");
            }
        }
    }

    #[test]
    fn a_contract_that_another_row_beats_is_replaced() {
        let problem = crate::examples::get("suppliers", None).unwrap();
        let whole = compare(&problem, &Settings::default(), None).unwrap().rows;
        let (mut rows, last) = (whole.clone(), whole.len() - 1);
        let poor = Value { lower: 0.0, upper: whole[last].value.upper };
        (rows[last].value, rows[last].status) = (poor, Status::TimeLimit);
        rows[last].judged.get_mut(&Objective::Expected).unwrap().value = poor;
        take_better_contract(&mut rows, last, |_| 1e-6);
        let earned = |row: &ObjectiveRow| row.judged[&Objective::Expected].value.lower;
        let best = whole[..last].iter().max_by(|a, b| earned(a).total_cmp(&earned(b))).unwrap();
        assert_eq!((&rows[last].contract, rows[last].status), (&best.contract, Status::TimeLimit));
        assert_eq!(rows[last].value, Value { lower: earned(best), ..poor });
        assert_eq!(rows[last].judged[&Objective::Ratio], best.judged[&Objective::Ratio]);
    }
}
