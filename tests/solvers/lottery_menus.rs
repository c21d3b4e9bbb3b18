//! Menus of lotteries on many scenarios and on continuous sets.

use papu::{Class, Objective, Problem, Settings};
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::trial::Trial;
use reference::{audit, certified, sets, trial};

use crate::{Cases, closed_by, engines};

const MENUS: Class = Class::RandomizedMenu;

/// Settings with a gap that is this share of the scale.
fn within(share: f64, problem: &Problem) -> Settings {
    trial::settings(problem, MENUS).with_gap(share * problem.scale())
}

fn ladder(seed: u64, size: [usize; 3]) -> Draft {
    Draft::random(&mut seeded(seed), Family::Ladder, size)
}

#[test]
fn a_menu_of_intervals_is_good_all_along_a_segment() {
    let (mut cases, mut by_intervals) = (Cases::default(), 0);
    for seed in 0..6 {
        let problem = &ladder(seed, [4, 3, 1]).problem(Shape::Scaled);
        cases.check(seed, problem, || {
            let (found, stages) =
                engines::staged(&within(1e-3, problem), |own| certified::confirmed(problem, own));
            let found = found?;
            by_intervals += usize::from(
                engines::last_engine(&stages) == "intervals" && found.contract.menu.len() > 8,
            );
            audit::closed(found.status, found.regret)
        });
    }
    cases.finish();
    assert!(by_intervals > 0, "no menu has an item for each interval");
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
fn a_wide_gap_closes_on_every_kind_of_set() {
    let shapes = [Shape::Box, Shape::Ball(2.0), Shape::Ball(1.0), Shape::Polytope];
    let mut cases = Cases::default();
    for (seed, shape) in (0..).zip(shapes) {
        let problem = &ladder(seed, [3, 3, 3]).problem(shape);
        cases.check(seed, problem, || {
            let found = certified::confirmed(problem, &within(0.02, problem))?;
            let outside =
                found.witness.scenarios.iter().find(|one| !sets::contains(problem.costs(), one));
            ensure!(outside.is_none(), "the witness leaves the set", outside);
            audit::closed(found.status, found.regret)
        });
    }
    cases.finish();
}

/// Nearly every scenario of this problem needs its own item.
#[test]
fn value_iteration_closes_a_crowded_list() -> Checked {
    let problem = &ladder(0, [12, 6, 320]).problem(Shape::Finite);
    let settings = within(1e-3, problem).with_time_limit(std::time::Duration::MAX);
    let found = closed_by("value-iteration", problem, &settings)?;
    let other = papu::solve(problem, &settings.with_threads(3))?;
    let is_same = other.contract == found.contract && other.witness == found.witness;
    ensure!(is_same, "the threads change the result", other.regret, found.regret);
    Ok(())
}
