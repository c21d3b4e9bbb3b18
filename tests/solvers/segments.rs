//! One lottery on a cost set that is a line segment.

use std::f64::consts::{E, LN_2};
use std::time::Duration;

use papu::{Class, CostSet, Objective, Problem, Settings, Solution, Status};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::{audit, certified, trial};

use crate::{Cases, closed_by, holds, same};

/// The reference takes long to confirm a witness with more scenarios than this.
const SHORT_WITNESS: usize = 12;

/// A success is worth 1, and costs anything from 0 to `highest`.
fn unknown_cost(highest: f64) -> papu::Result<Problem> {
    let draft = Draft::new([0.0, 1.0], &[[1.0, 0.0], [0.0, 1.0]], &[]);
    draft.on(CostSet::boxed(vec![0.0; 2], vec![0.0, highest]))
}

/// Effort levels whose costs rise ever faster, so that a good lottery has several switches a draw.
fn ladder() -> papu::Result<Problem> {
    let rows = [
        [0.7, 0.2, 0.1, 0.0],
        [0.4, 0.4, 0.15, 0.05],
        [0.2, 0.35, 0.3, 0.15],
        [0.1, 0.2, 0.45, 0.25],
        [0.05, 0.1, 0.35, 0.5],
    ];
    let costs = CostSet::scaled(vec![0.0, 0.03, 0.1, 0.19, 0.31], 0.5, 1.5);
    Draft::new([0.0, 0.3, 0.7, 1.0], &rows, &[]).on(costs)
}

fn closed(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = papu::solve(problem, settings)?;
    audit::closed(found.status, found.value)?;
    Ok(found)
}

fn lottery(gap: f64) -> Settings {
    Settings::new(Class::Randomized).counting_work().with_gap(gap)
}

/// Audits a solution, or has the checker confirm its bounds if the witness is long.
fn check_bounds(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = papu::solve(problem, settings)?;
    if found.witness.scenarios.len() <= SHORT_WITNESS {
        return audit::solution(problem, settings, &found).map(|_| found);
    }
    certified::confirmed(problem, settings)
}

#[test]
fn a_narrow_gap_holds_the_closed_forms() -> Checked {
    for (highest, objective, value) in [
        (1.0, Objective::Regret, 1.0 / E),
        (0.5, Objective::Regret, LN_2 / 2.0),
        (0.5, Objective::Ratio, 1.0 / (1.0 + LN_2)),
        (0.5, Objective::WorstCase, 0.5),
    ] {
        let found = closed(&unknown_cost(highest)?, &lottery(1e-3).with_objective(objective))?;
        holds(found.value, value, 0.0)?;
        let draws = found.contract.menu[0].draws.len();
        ensure!(draws < 400, "the lottery is long", draws, objective);
    }
    Ok(())
}

#[test]
fn both_bounds_are_proved_under_every_objective_and_some_terms() {
    let mut cases = Cases::default();
    for seed in 0..24 {
        let draft = Draft::of(seed, [3, 3, 2]);
        let draft = match seed % 4 {
            0 => draft.ruled(&mut seeded(seed)),
            1 => draft.termed(&mut seeded(seed)),
            _ => draft,
        };
        // A box in which one cost moves has many actions with the same slope.
        let (low, mut high) = (draft.scenarios[0].clone(), draft.scenarios[0].clone());
        high[seed as usize / 3 % 3] += 2.0;
        let objective = [Objective::Regret, Objective::Ratio, Objective::WorstCase];
        for costs in [draft.set(Shape::Scaled), CostSet::boxed(low, high)] {
            let problem = draft.on(costs).unwrap();
            let objective = objective[seed as usize % 3];
            let wide = trial::settings_for(objective, &problem, Class::Randomized);
            let settings = wide.clone().with_gap(0.5 * wide.gap_for(&problem));
            cases.check(seed, &problem, || check_bounds(&problem, &settings));
        }
    }
    cases.finish();
}

#[test]
fn both_bounds_are_proved_where_a_draw_has_several_switches() -> Checked {
    let (problem, settings) = (ladder()?, lottery(1e-2));
    let found = closed_by("grids", &problem, &settings)?;
    // A fine grid's bounds must agree with those of a coarse one.
    same(1.0, found.regret, closed(&problem, &lottery(1e-3))?.regret)
}

#[test]
fn a_search_that_is_cut_short_has_true_bounds() -> Checked {
    for millis in [0, 2, 50] {
        let settings = trial::limited(lottery(0.0), Duration::from_millis(millis));
        let found = papu::solve(&unknown_cost(1.0)?, &settings)?;
        ensure!(found.status == Status::TimeLimit, "the status hides the time limit", found.status);
        holds(found.regret, 1.0 / E, 0.0)?;
    }
    Ok(())
}

#[test]
fn the_result_does_not_depend_on_the_threads() -> Checked {
    let on = |threads| closed(&ladder()?, &lottery(2e-3).with_threads(threads));
    let (one, three) = (on(1)?.to_json(), on(3)?.to_json());
    ensure!(one == three, "the results differ", one, three);
    Ok(())
}
