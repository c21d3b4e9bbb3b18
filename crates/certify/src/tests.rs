//! The checker's cells and its bound on a sum, against the model at random points with many ties.

use chacha20::ChaCha8Rng;
use dashu_int::IBig;
use papu_model::certificate::step::{Question, Sum, Variable};
use papu_verify::{Cell, Chooser, Row, Setting, Space};
use rand::{RngExt, SeedableRng};

/// Three actions and declining.
const ACTIONS: usize = 4;
/// Each appeal is from 0 to this.
const TOP: i64 = 5;

/// Offsets, heights and a reach.
type Plain = ([i64; ACTIONS], [i64; ACTIONS], i64);

fn setting(is_for_class: bool, choosers: &[Plain], appeals: &[i64]) -> Setting {
    let whole = |list: &[i64]| list.iter().map(|&entry| entry.into()).collect();
    let chooser = |(offsets, heights, reach): &Plain| Chooser {
        first: 0,
        offsets: whole(offsets),
        heights: whole(heights),
        reach: (*reach).into(),
    };
    let space = Space { origin: whole(appeals), ..Space::default() };
    Setting::new(is_for_class, ACTIONS, choosers.iter().map(chooser).collect(), space)
}

/// A chooser's action and its gain, by the model's own words.
fn respond(is_for_class: bool, (offsets, heights, reach): &Plain, appeals: &[i64]) -> (usize, i64) {
    let utility = |a: usize| appeals[a] + offsets[a];
    let best = (0..ACTIONS).map(utility).max().unwrap();
    let gain = |a: usize| heights[a] - if is_for_class { utility(a) } else { 0 };
    let near = (0..ACTIONS).filter(|&a| utility(a) == best || best - utility(a) < *reach);
    let side = if is_for_class || *reach > 0 { -1 } else { 1 };
    let action = near.min_by_key(|&a| side * gain(a)).unwrap();
    (action, gain(action))
}

#[test]
fn no_point_is_lost_by_a_branch_or_passes_the_bound_on_a_sum() {
    let (mut bounded, mut reached) = (0, 0);
    for seed in 0..4_000 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (is_for_class, reach) = [(true, 0), (false, 0), (false, 2)][seed as usize % 3];
        let mut draw = |low: i64, high: i64| -> [i64; ACTIONS] {
            std::array::from_fn(|_| rng.random_range(low..=high))
        };
        let choosers: [Plain; 3] = std::array::from_fn(|_| (draw(-3, 1), draw(-2, 4), reach));
        let (mut appeals, weights) = (draw(0, TOP), draw(0, 3));
        appeals[ACTIONS - 1] = 0;
        // With a range of one point, only the bound on the stairs is left, and that is often exact.
        let setting = setting(is_for_class, &choosers, &appeals);
        let responses = choosers.each_ref().map(|one| respond(is_for_class, one, &appeals));
        let mut cell = Cell::new(&setting);
        for _ in 0..rng.random_range(0..25) {
            let (a, b, r) = (
                rng.random_range(0..ACTIONS),
                rng.random_range(0..ACTIONS),
                rng.random_range(0..3),
            );
            let amount = appeals[a] - appeals[b] + rng.random_range(-3..3);
            let (question, is_yes) = match rng.random_bool(0.9) {
                true => (Question::Above(a, b, amount.into()), appeals[a] - appeals[b] > amount),
                false => (Question::Takes(r, a), responses[r].0 == a),
            };
            let yes = cell.branch(&question).unwrap();
            cell = if is_yes { yes } else { cell };
        }
        assert!((0..3).all(|r| cell.may_take(r, responses[r].0)), "seed {seed}");
        let gains = (0..3).map(|r| (weights[r].into(), Variable::Gain(r)));
        let row = Row::new(IBig::ZERO, gains);
        let value: i64 = (0..3).map(|r| weights[r] * responses[r].1).sum();
        for _ in 0..10 {
            let pairs = (0..ACTIONS).flat_map(|a| (0..ACTIONS).map(move |b| (a, b)));
            let slopes = pairs.map(|pair| (rng.random_range(-4..=4).into(), pair)).collect();
            let bases = (0..3).map(|_| rng.random_range(0..ACTIONS)).collect();
            let hints = Sum { rows: Vec::new(), slopes, bases };
            let Ok(most) = cell.most(row.clone(), &hints, false) else { continue };
            assert!(most >= value.into(), "seed {seed}: {most} is below {value}");
            (bounded, reached) = (bounded + 1, reached + usize::from(most == value.into()));
        }
    }
    assert!(bounded > 10_000 && reached > 2_000, "{bounded} {reached}");
}
