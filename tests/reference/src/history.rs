//! What a history leaves of a cost set, by trying every sequence of choices that fit.
//!
//! Which actions fit is taken from papu's review, which has tests of its own. On a continuous set the
//! [`Model`] holds the periods, and every other check then keeps to the costs that they leave.

use papu::{Contract, CostSet, FiniteCosts, Period, Problem, Seen, Settings, Solution};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::fault::{Checked, ensure};
use crate::model::Model;
use crate::program::{Engine, Form, ONE, Program, constant};
use crate::region::{is_flat, region};
use crate::witness::Bound;
use crate::{Q, SLACK, audit, best, dot, exact, float, sets, trial};

/// A period, with whether each choice fits it.
#[derive(Clone)]
pub struct Past {
    payments: Vec<Q>,
    fits: Vec<bool>,
}

impl Past {
    /// Against a problem's own actions.
    fn new(problem: &Problem, model: &Model, period: &Period) -> Self {
        let alone = problem.clone().with_history(Vec::new()).unwrap();
        let seen = period.counts.clone().map_or_else(Seen::declined, Seen::counts);
        let contract = Contract::deterministic(period.payments.clone());
        let names = papu::review(&alone, &contract, &seen).unwrap().fits;
        let fits = problem.actions().iter().map(|action| names.contains(&action.name));
        Self {
            payments: model.amounts(&period.payments),
            fits: fits.chain([period.declined]).collect(),
        }
    }

    /// Whether some choice that fits is no more than the margin and a `slack` below the best.
    fn is_near(&self, model: &Model, costs: &[Q], slack: f64) -> bool {
        let choices = model.choices(&self.payments, costs);
        let least = &choices.iter().max().unwrap().0 - &model.margin - exact(slack);
        choices.iter().zip(&self.fits).any(|(choice, &fits)| fits && choice.0 >= least)
    }

    /// Whether the agent may make such a choice. Without a margin, ties go to the principal.
    fn is_explained(&self, model: &Model, costs: &[Q]) -> bool {
        let choices = model.choices(&self.payments, costs);
        let is_best = |a: usize| self.fits[a] && Some(&choices[a]) == choices.iter().max();
        if model.has_margin() {
            self.is_near(model, costs, 0.0)
        } else {
            model.actions().any(is_best)
        }
    }
}

/// The periods that papu used of a problem with a continuous set. One point has none.
pub fn used(problem: &Problem, model: &Model) -> Vec<Past> {
    let Some(narrowing) = problem.narrowing().filter(|own| own.region.is_some()) else {
        return Vec::new();
    };
    let periods = problem.history().iter().enumerate();
    periods
        .filter(|pair| !narrowing.left_out.contains(&pair.0))
        .map(|pair| Past::new(problem, model, pair.1))
        .collect()
}

/// Whether costs as they are written explain every period, up to rounding.
pub fn admits(model: &Model, costs: &[f64]) -> bool {
    model.past.iter().all(|past| past.is_near(model, &model.costs(costs), SLACK / 100.0))
}

/// As [`sets::sample`], of the costs that explain every period.
pub fn sample(model: &Model, set: &CostSet, count: usize) -> Vec<Vec<f64>> {
    let explains = |costs: &Vec<f64>| {
        model.past.iter().all(|one| one.is_explained(model, &model.costs(costs)))
    };
    let all = sets::sample(set, if model.past.is_empty() { count } else { 4 * count });
    all.into_iter().filter(explains).collect()
}

/// As [`region`], once for each sequence of choices that the agent makes at some costs.
pub fn regions(model: &Model, set: &CostSet) -> Vec<(Program, Vec<Form>)> {
    let (whole, costs) = region(model, set);
    cells(model, &model.past, (whole, &costs))
        .into_iter()
        .map(|cell| (cell, costs.clone()))
        .collect()
}

/// Each cell comes with its edges. It counts only if it has a point at which each choice is strictly
/// better than those that the principal prefers.
fn cells(model: &Model, periods: &[Past], (whole, costs): (Program, &[Form])) -> Vec<Program> {
    let mut strict = whole.clone();
    let shortfall = strict.variables(1);
    strict.prices[shortfall] = Q::ONE;
    let mut cells = vec![(whole, strict)];
    for Past { payments, fits } in periods {
        let pays = Vec::from_iter(model.rows.iter().map(|row| dot(row, payments)));
        let choosing = |(mut closed, mut strict): (Program, Program), a: usize| {
            for b in model.actions() {
                let most =
                    [costs[b].clone(), constant(&pays[a] - &pays[b] + &model.margin)].concat();
                let is_preferred = &model.worth[b] - &pays[b] > &model.worth[a] - &pays[a];
                let lead = [(ONE, Q::ONE), (shortfall, -Q::ONE)].into_iter();
                let lead = lead.filter(|_| is_preferred && !model.has_margin());
                closed.at_most(costs[a].clone(), most.clone());
                strict.at_most(costs[a].iter().cloned().chain(lead).collect(), most);
            }
            strict.minimum(Engine::Exact).filter(|least| *least < Q::ONE).map(|_| (closed, strict))
        };
        let pairs = cells
            .iter()
            .flat_map(|cell| model.actions().filter(|&a| fits[a]).map(move |a| (cell, a)));
        cells = pairs.filter_map(|(cell, a)| choosing(cell.clone(), a)).collect();
    }
    cells.into_iter().map(|cell| cell.0).collect()
}

/// Checks which periods papu left out of a flat continuous set: from the latest, each that no costs
/// explain beside those that were kept. An edge of a ball or a polytope may count either way.
pub fn check_left_out(problem: &Problem) -> Checked {
    let Some(narrowing) = problem.narrowing().filter(|own| own.region.is_some()) else {
        return Ok(());
    };
    let (model, set, mut kept) = (&Model::new(problem), problem.costs(), Vec::new());
    let (whole, costs) = region(model, set);
    let is_exact = matches!(set, CostSet::Box(_) | CostSet::Scaled(_));
    for (place, period) in problem.history().iter().enumerate().rev() {
        kept.push(Past::new(problem, model, period));
        let with = |more: f64| {
            let mut model = model.clone();
            model.margin += exact(more);
            !cells(&model, &kept, (whole.clone(), &costs)).is_empty()
        };
        let is_used = !narrowing.left_out.contains(&place);
        let is_right = match (is_exact, is_used) {
            (true, _) => with(0.0) == is_used,
            (_, true) => with(SLACK) || !is_flat(set),
            (_, false) => !with(-SLACK),
        };
        ensure!(is_right, "a period is wrongly used or left out", place, is_used);
        kept.truncate(kept.len() - usize::from(!is_used));
    }
    ensure!(problem.warnings().len() >= narrowing.left_out.len(), "a period is left out silently");
    Ok(())
}

/// For a list with a history, the problem that has only the scenarios that are left, and a result as
/// that problem would number it.
pub fn as_plain(problem: &Problem, found: &Solution) -> Checked<(Problem, Solution)> {
    let (CostSet::Finite(set), model) = (problem.costs(), Model::new(problem)) else {
        return Ok((problem.clone(), found.clone()));
    };
    let mut left = Vec::from_iter(0..set.scenarios.len());
    for period in problem.history().iter().rev() {
        let explains = |&k: &usize| {
            let past = Past::new(&problem.scenario(k).unwrap(), &model, period);
            past.is_near(
                model.of(k),
                &model.costs(&set.scenarios[k]),
                SLACK * problem.unit() / float(&model.unit),
            )
        };
        left = Some(Vec::from_iter(left.iter().copied().filter(explains)))
            .filter(|kept| !kept.is_empty())
            .unwrap_or(left);
    }
    let mut own = FiniteCosts::new(picked(&set.scenarios, &left));
    own.weights = set
        .weights
        .as_ref()
        .map(|all| picked(all, &left))
        .filter(|all| all.iter().any(|&w| w > 0.0));
    own.probabilities = set.probabilities.as_ref().map(|all| picked(all, &left));
    own.counts = set.counts.as_ref().map(|all| picked(all, &left));
    let (plain, mut found) =
        (problem.clone().with_history(Vec::new())?.with_costs(own.into())?, found.clone());
    for index in found.witness.indices.iter_mut().flatten().chain(&mut found.worst_case.index) {
        ensure!(left.contains(index), "a result names a scenario that was ruled out", index, left);
        *index = left.partition_point(|k| k < index);
    }
    if !plain.has_types() {
        (found.witness.indices, found.worst_case.index) = (None, None);
    }
    Ok((plain, found))
}

fn picked<T: Clone>(all: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&k| all[k].clone()).collect()
}

/// A few periods, most of which have the outcomes of what some costs of the set would bring. With few
/// tasks, several actions fit.
pub fn random(problem: &Problem, rng: &mut impl RngExt) -> Vec<Period> {
    let (model, all) = (Model::new(problem), sets::sample(problem.costs(), 8));
    let truth = rng.random_range(0..all.len().max(1));
    let costs = model.costs(all.get(truth).unwrap_or(&problem.central_costs()));
    let (own, step) = (model.of(truth), exact(problem.scale()) / Q::from(80));
    let periods = rng.random_range(1..=4);
    let period = |_| {
        let most = *[0, 10, 20, 40, 40].choose(rng).unwrap();
        let payments = Vec::from_iter(
            own.rewards.iter().map(|_| float(&(&step * Q::from(rng.random_range(0..=most))))),
        );
        let choices = own.choices(&own.amounts(&payments), &costs);
        let best = own.actions().max_by_key(|&a| &choices[a]).unwrap();
        let choice = if rng.random_bool(0.15) { rng.random_range(own.actions()) } else { best };
        let tasks = *[6.0, 12.0, 30.0, 400.0].choose(rng).unwrap();
        match choice == problem.actions().len() {
            true => Period::declined(payments),
            false => Period::new(
                payments,
                own.rows[choice].iter().map(|f| (float(f) * tasks).round()).collect(),
            ),
        }
    };
    (0..periods).map(period).collect()
}

/// Makes every check of a result for a problem with a history.
pub fn solution(problem: &Problem, settings: &Settings, found: &Solution) -> Checked<Bound> {
    check_left_out(problem)?;
    ensure!(found.notes.iter().any(|note| note.contains("history")), "no note names the history");
    let (plain, own) = &as_plain(problem, found)?;
    if own.deal.is_some() {
        trial::check_deal(plain, settings, own)?;
        return Ok(Bound::Confirmed);
    }
    let bound = audit::solution(plain, settings, own)?;
    best::bounds(plain, settings, own)?;
    Ok(bound)
}
