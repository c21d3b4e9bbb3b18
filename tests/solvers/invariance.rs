//! Changes to a problem that must leave the least regret as it is, or never lower it.

use papu::{Class, Regret};
use rand::seq::SliceRandom;
use reference::draft::{Draft, Shape, seeded, times};
use reference::fault::Checked;
use reference::{audit, trial};

use crate::{CERTAIN, Cases, at_most, same};

const FLAT: [Shape; 2] = [Shape::Box, Shape::Scaled];
const EVERY: [Shape; 4] = [Shape::Box, Shape::Scaled, Shape::Polytope, Shape::Ball(2.0)];

/// The least regret as a share of the scale.
fn least(draft: &Draft, shape: Shape, class: Class) -> Checked<Regret> {
    let problem = draft.problem(shape);
    let mut regret = audit::solve_fully(&problem, &trial::settings(&problem, class))?.regret;
    let scale = problem.scale().max(f64::MIN_POSITIVE);
    (regret.lower, regret.upper) = (regret.lower / scale, regret.upper / scale);
    Ok(regret)
}

/// Relates the least regret before a change to that after it: in every class on finite sets, and
/// without lotteries on the given continuous ones.
#[track_caller]
fn relate(shapes: &[Shape], equal: bool, change: impl Fn(&mut Draft, u64)) {
    relate_without(None, shapes, equal, change);
}

#[track_caller]
fn relate_without(
    left_out: Option<Class>,
    shapes: &[Shape],
    equal: bool,
    change: impl Fn(&mut Draft, u64),
) {
    let finite = (0..10).map(|seed| (seed, Shape::Finite, [4, 3, 5], Class::ALL));
    let continuous = (10..).zip(shapes).map(|(seed, &shape)| (seed, shape, [3, 2, 3], CERTAIN));
    let mut cases = Cases::default();
    for (seed, shape, size, classes) in finite.chain(continuous) {
        let mut before = Draft::of(500 + seed, size);
        before.rules.max_payment = (seed % 4 == 3).then_some(4.0);
        let mut after = before.clone();
        change(&mut after, seed);
        for &class in classes.iter().filter(|&&class| Some(class) != left_out) {
            cases.check((seed, class), &after.problem(shape), || {
                let relation = if equal { same } else { at_most };
                relation(1.0, least(&before, shape, class)?, least(&after, shape, class)?)
            });
        }
    }
    cases.finish();
}

/// Puts every list in one new order.
fn reorder<'a, T: Clone + 'a>(lists: impl IntoIterator<Item = &'a mut Vec<T>>, seed: u64) {
    for list in lists {
        list.shuffle(&mut seeded(seed));
    }
}

#[test]
fn the_unit_does_not_matter() {
    relate(&EVERY, true, |draft, seed| {
        let factor = [1e9, 1e-9, 37.0, 0.003, 1e40, 1e-40][seed as usize % 6];
        draft.convert(|amount| times(amount, factor));
    });
}

#[test]
fn the_order_of_actions_does_not_matter() {
    relate(&EVERY, true, |draft, seed| {
        reorder([&mut draft.rows], seed);
        reorder(draft.scenarios.iter_mut().chain([&mut draft.cut]), seed);
    });
}

/// A threshold is a place in the order of the outcomes.
#[test]
fn the_order_of_outcomes_does_not_matter() {
    relate_without(Some(Class::Threshold), &EVERY, true, |draft, seed| {
        reorder(draft.rows.iter_mut().chain([&mut draft.rewards]), seed)
    });
}

#[test]
fn the_order_of_scenarios_does_not_matter() {
    relate(&[], true, |draft, seed| reorder([&mut draft.scenarios], seed));
}

#[test]
fn a_repeated_action_does_not_matter() {
    relate(&FLAT, true, |draft, seed| {
        let a = seed as usize % draft.rows.len();
        draft.add_action(draft.rows[a].clone(), |costs| costs[a]);
    });
}

#[test]
fn a_repeated_scenario_does_not_matter() {
    relate(&[], true, |draft, _| draft.scenarios.extend_from_within(1..3));
}

#[test]
fn an_outcome_split_in_equal_halves_does_not_matter() {
    relate_without(Some(Class::Threshold), &EVERY, true, |draft, seed| {
        let w = seed as usize % draft.rewards.len();
        let halves: Vec<f64> = draft.rows.iter().map(|row| row[w]).collect();
        for row in &mut draft.rows {
            row.iter_mut()
                .enumerate()
                .filter(|&(v, _)| v != w)
                .for_each(|(_, count)| *count *= 2.0);
        }
        draft.add_outcome(draft.rewards[w], |a| halves[a]);
    });
}

#[test]
fn a_larger_set_never_lowers_the_regret() {
    relate(&[Shape::Box, Shape::Polytope], false, |draft, seed| {
        let factor = [0.5, 0.9, 1.2][seed as usize % 3];
        draft.scenarios.push(draft.scenarios[1].iter().map(|&cost| times(cost, factor)).collect());
    });
}
