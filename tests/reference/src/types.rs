//! Seeded weights and probabilities for the scenarios of a draft.

use papu::{CostSet, FiniteCosts, Problem};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::draft::Draft;

type Rows = Vec<Vec<f64>>;

/// The draft on its scenarios, with random weights and, if `skilled`, probabilities of their own.
pub fn typed(draft: &Draft, rng: &mut impl RngExt, skilled: bool) -> Problem {
    let mut set = FiniteCosts::new(draft.scenarios.clone());
    set.weights = weights(rng, set.scenarios.len());
    if skilled {
        let mut own: Vec<Option<Rows>> = Vec::new();
        for _ in &set.scenarios {
            own.push(match rng.random_range(0..10) {
                0 | 1 => None,
                2 | 3 if !own.is_empty() => own.choose(rng).unwrap().clone(),
                _ => Some(matrix(rng, draft)),
            });
        }
        let those = |counted: bool| {
            let keep = |rows: &Rows| rows.iter().all(|row| is_counted(row)) == counted;
            let list = Vec::from_iter(own.iter().map(|rows| rows.clone().filter(keep)));
            list.iter().any(Option::is_some).then_some(list)
        };
        (set.counts, set.probabilities) = (those(true), those(false));
    }
    draft.on(CostSet::Finite(set)).expect("a valid problem")
}

/// Weights of any sum, some of them 0 or far below the rest, or none at all.
fn weights(rng: &mut impl RngExt, count: usize) -> Option<Vec<f64>> {
    let pools: [&[f64]; 5] =
        [&[], &[1.0, 2.0, 3.0], &[0.0, 1.0, 5.0], &[0.05, 0.1, 0.35, 0.7], &[0.0, 0.001, 1.0, 1e3]];
    let pool = pools.choose(rng).filter(|pool| !pool.is_empty())?;
    let mut draw = || Vec::from_iter((0..count).map(|_| *pool.choose(rng).unwrap()));
    std::iter::repeat_with(&mut draw).find(|weights| weights.iter().any(|&weight| weight > 0.0))
}

fn is_counted(row: &[f64]) -> bool {
    row.iter().all(|value| value.fract() == 0.0)
}

/// A type's rows: all counts, or all probabilities.
fn matrix(rng: &mut impl RngExt, draft: &Draft) -> Rows {
    let mut rows = draft.rows.clone();
    match rng.random_range(0..if has_telling_speck(draft) { 3 } else { 8 }) {
        // The actions' own, written out.
        0 => {}
        // Skill at other actions, which keeps any awkward numbers.
        1 | 2 => rows.rotate_left(1),
        // Unrelated probabilities, with ties and outcomes that cannot happen.
        3 | 4 => rows.iter_mut().for_each(|row| *row = quarters(rng, row.len())),
        _ => {
            let counts = rows.iter_mut().filter(|row| is_counted(row)).flatten();
            counts.for_each(|count| *count += f64::from(rng.random_range(0..4)));
        }
    }
    if !rows.iter().all(|row| is_counted(row)) {
        for row in rows.iter_mut().filter(|row| is_counted(row)) {
            let total: f64 = row.iter().sum();
            row.iter_mut().for_each(|count| *count /= total);
        }
    }
    rows
}

/// Whether an outcome all but never happens, and a fortune on it could do what a flat bonus cannot.
/// papu refuses that if the outcome is common for another type.
fn has_telling_speck(draft: &Draft) -> bool {
    let has_cap = draft.ends.iter().any(|ends| ends.1.is_some());
    (0..draft.rows[0].len()).any(|w| {
        let is_speck = |row: &Vec<f64>| row[w] > 0.0 && row[w] < 1e-9 * row.iter().sum::<f64>();
        let is_even = draft.rows.iter().all(|row| row[w] == draft.rows[0][w]);
        draft.rows.iter().any(is_speck) && (has_cap || !is_even)
    })
}

fn quarters(rng: &mut impl RngExt, outcomes: usize) -> Vec<f64> {
    let mut row = vec![0.0; outcomes];
    (0..4).for_each(|_| row[rng.random_range(0..outcomes)] += 0.25);
    row
}
