//! Menus of lotteries on many scenarios and on continuous sets.

use papu::{Class, CostSet, Objective, Problem, Settings, Solution};

use crate::reference::draft::{Draft, Family, Shape, seeded};
use crate::reference::fault::{Checked, ensure};
use crate::reference::model::Model;
use crate::reference::trial::Trial;
use crate::reference::{SLACK, audit, float, sets, trial};
use crate::{Cases, for_each};

const MENUS: Class = Class::RandomizedMenu;

/// Settings with a gap that is this share of the scale.
fn within(share: f64, problem: &Problem) -> Settings {
    trial::settings(problem, MENUS).with_gap(share * problem.scale())
}

/// Checks that a witness lies in the set, and that on its own it has the bound that it claims. The
/// list must be short enough for the simplex method to solve it.
fn witness_forces_lower(draft: &Draft, problem: &Problem, found: &Solution) -> Checked {
    let scenarios = &found.witness.scenarios;
    ensure!(scenarios.len() <= 300, "the witness is too long", scenarios.len());
    for costs in scenarios {
        ensure!(sets::contains(problem.costs(), costs), "the witness is outside the set", costs);
    }
    let alone = draft.on(CostSet::finite(scenarios.clone()))?;
    let least = papu::solve(&alone, &within(1e-6, &alone))?.regret;
    let forced = found.regret.lower <= least.upper + SLACK * problem.scale();
    ensure!(forced, "the witness does not force lower", found.regret, least);
    Ok(())
}

/// Checks the upper bound against the reference's replay.
fn replay_is_within_upper(problem: &Problem, found: &Solution, costs: &[Vec<f64>]) -> Checked {
    let model = Model::new(problem);
    for costs in costs {
        let (replayed, upper) =
            (float(&model.regret(&found.contract, costs)), model.share(found.regret.upper));
        ensure!(replayed <= upper + SLACK, "the replay beats upper", replayed, upper, costs);
    }
    Ok(())
}

fn ladder(seed: u64, size: [usize; 3]) -> Draft {
    Draft::random(&mut seeded(seed), Family::Ladder, size)
}

#[test]
fn a_menu_of_intervals_is_good_all_along_a_segment() {
    let (mut cases, mut longest) = (Cases::default(), 0);
    for seed in 0..6 {
        let draft = ladder(seed, [4, 3, 1]);
        let problem = &draft.problem(Shape::Scaled);
        cases.check(seed, problem, || {
            let found = papu::solve(problem, &within(1e-3, problem))?;
            audit::closed(found.status, found.regret)?;
            longest = found.contract.menu.len().max(longest);
            replay_is_within_upper(problem, &found, &sets::sample(problem.costs(), 40))?;
            witness_forces_lower(&draft, problem, &found)
        });
    }
    cases.finish();
    assert!(longest > 8, "no menu has an item for each interval");
}

#[test]
fn segments_combine_with_terms_and_objectives() {
    let mut cases = Cases::default();
    for seed in 0..24 {
        let drawn = [Trial::with_terms, Trial::with_objective][seed as usize % 2];
        let Trial { problem, settings, .. } = &drawn(seed, &[Shape::Scaled]);
        let unit = if settings.objective == Objective::Ratio { 1.0 } else { problem.scale() };
        let settings =
            trial::settings_for(settings.objective, problem, MENUS).with_gap(0.02 * unit);
        if problem.agent().margin == 0.0 {
            cases.check(seed, problem, || trial::compare(problem, &settings));
        }
    }
    cases.finish();
}

#[test]
fn a_witness_lies_in_the_set_and_forces_the_bound() {
    let shapes = [Shape::Box, Shape::Ball(2.0), Shape::Ball(1.0), Shape::Polytope];
    let mut cases = Cases::default();
    for (seed, shape) in (0..).zip(shapes) {
        let draft = ladder(seed, [3, 3, 3]);
        let problem = &draft.problem(shape);
        cases.check(seed, problem, || {
            witness_forces_lower(&draft, problem, &papu::solve(problem, &within(0.02, problem))?)
        });
    }
    cases.finish();
}

/// Nearly every scenario of this problem needs its own item, so value iteration solves the master.
fn crowded(seed: u64) -> Draft {
    ladder(seed, [12, 6, 320])
}

#[test]
fn value_iteration_agrees_with_the_simplex_method() {
    let make = |seed| crowded(seed).problem(Shape::Finite);
    for_each(0..1, &[MENUS], make, |problem, _| {
        let settings = within(1e-3, problem).with_time_limit(std::time::Duration::MAX);
        let (draft, found) = (crowded(0), papu::solve(problem, &settings)?);
        audit::closed(found.status, found.regret)?;
        let other = papu::solve(problem, &settings.with_threads(3))?;
        let is_same = other.contract == found.contract && other.regret == found.regret;
        ensure!(is_same, "the threads change the result", other.regret, found.regret);
        replay_is_within_upper(problem, &found, &draft.scenarios[..5])?;
        witness_forces_lower(&draft, problem, &found)
    });
}
