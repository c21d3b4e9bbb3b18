//! The scenarios of a list that explain an answer.

use std::collections::{BTreeSet, HashMap};

use papu_lp::vector::inner;

use super::answer::Answer;
use crate::tolerance::USER_TIE;
use crate::{FiniteCosts, Problem};

/// The costs of every scenario, and the places of those that are left.
type Left<'a> = (&'a [Vec<f64>], &'a [usize]);

/// The places of the scenarios that explain the answer. The best contracts leave
/// a listed agent indifferent, so it may have gone either way at a tie.
pub(super) fn explaining(problem: &Problem, list: Left, answer: Answer) -> Vec<usize> {
    let mut kept = Vec::new();
    each_scenario(problem, list, answer, |k, choices| {
        let fits = |&choice: &usize| (answer.fits)(problem.matrix_place(k), choice);
        kept.extend(choices.iter().any(fits).then_some(k));
    });
    kept
}

/// Each choice that one of them is expected to make, with the place of its matrix. Without a margin,
/// ties go to the principal.
pub(super) fn choices(problem: &Problem, list: Left, answer: Answer) -> Vec<(usize, usize)> {
    let gains =
        problem.rewards().into_iter().zip(answer.payments).map(|(reward, paid)| reward - paid);
    let (gains, mut all) = (Vec::from_iter(gains), BTreeSet::new());
    each_scenario(problem, list, answer, |k, choices| {
        let row = |a: usize| problem.matrix_of(k).probabilities().nth(a);
        let profit = |a: usize| row(a).map_or(problem.fallback(), |row| inner(row, &gains));
        let most = choices.iter().map(|&a| profit(a)).fold(f64::MIN, f64::max);
        let is_made =
            |&a: &usize| answer.margin > 0.0 || profit(a) >= most - USER_TIE * problem.unit();
        all.extend(choices.iter().copied().filter(is_made).map(|a| (problem.matrix_place(k), a)));
    });
    all.into_iter().collect()
}

/// Shows each scenario in turn to `visit`, with the choices that are within the margin of its best.
fn each_scenario(
    problem: &Problem,
    (scenarios, left): Left,
    Answer { payments, margin, .. }: Answer,
    mut visit: impl FnMut(usize, &[usize]),
) {
    let (reach, mut by_matrix) = (margin + USER_TIE * problem.unit(), HashMap::new());
    for &k in left {
        let pays: &Vec<f64> = by_matrix.entry(problem.matrix_place(k)).or_insert_with(|| {
            let pays = problem.matrix_of(k).probabilities().map(|row| inner(row, payments));
            pays.chain([problem.agent().outside_option]).collect()
        });
        let utility = |a: usize| pays[a] - scenarios[k].get(a).unwrap_or(&0.0);
        let best = (0..pays.len()).map(utility).fold(f64::MIN, f64::max);
        visit(k, &Vec::from_iter((0..pays.len()).filter(|&a| utility(a) >= best - reach)));
    }
}

/// Some scenarios of a list. If none of them has any weight, they count as equally likely.
pub(super) fn part(set: &FiniteCosts, places: &[usize]) -> FiniteCosts {
    fn picked<T: Clone>(all: &[T], places: &[usize]) -> Vec<T> {
        places.iter().map(|&k| all[k].clone()).collect()
    }
    let weights = set.weights.as_deref().map(|all| picked(all, places));
    FiniteCosts {
        scenarios: picked(&set.scenarios, places),
        names: set.names.as_deref().map(|all| picked(all, places)),
        weights: weights.filter(|weights| weights.iter().any(|&weight| weight > 0.0)),
        probabilities: set.probabilities.as_deref().map(|all| picked(all, places)),
        counts: set.counts.as_deref().map(|all| picked(all, places)),
    }
}
