//! `compare`, `sweep` and the shrinking of a set.

use papu::{Class, CostSet, Problem, Settings, Status};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::model::Model;
use reference::{audit, best, exact, float, sets, trial};

use crate::{at_most, example, for_each, holds, refusal, same};

const SINGLE: &[Class] = &[Class::Deterministic];

fn comparison_holds(problem: &Problem, settings: &Settings) -> Checked {
    let (model, rows) = (Model::new(problem), papu::compare(problem, settings)?.rows);
    let names: Vec<&str> = rows.iter().map(|row| &row.name[..]).collect();
    let mut expected = vec!["central guess"];
    if problem.rules().is_empty() && problem.rewards().iter().all(|&reward| reward >= 0.0) {
        expected.push("linearized");
    }
    expected.extend(Class::ALL.iter().map(|class| class.name()));
    ensure!(names == expected, "the rows are wrong", names);
    let regret = |class: Class| rows.iter().find(|row| row.name == class.name()).unwrap().regret;
    for row in &rows {
        let (mut own, class) = (settings.clone(), row.name.parse::<Class>().ok());
        own.class = class.unwrap_or(Class::Deterministic);
        audit::offer(problem, &own, row.status, row.regret, &row.contract)?;
        audit::closed(row.status, row.regret)?;
        let Some(class) = class else {
            same(problem.scale(), row.regret, papu::evaluate(problem, &row.contract)?.regret)?;
            continue;
        };
        best::brackets(problem, &Settings::new(class), row.regret)?;
        for &inner in Class::ALL.iter().filter(|&&inner| class.contains(inner)) {
            at_most(problem.scale(), row.regret, regret(inner))?;
            let worse = row.regret.upper - regret(inner).upper;
            ensure!(worse <= own.gap_for(problem), "a richer class is worse", class, inner, worse);
        }
    }
    let at_center = float(&model.regret(&rows[0].contract, &problem.central_costs()));
    ensure!(at_center <= 1e-6, "the central guess is not best at the center", at_center);
    Ok(())
}

#[test]
fn compare_matches_the_reference_on_finite_sets() {
    let make = |seed| {
        let draft = Draft::of(seed, [3, 3, 3]);
        if seed % 3 == 0 { draft.ruled(&mut seeded(seed)) } else { draft }.problem(Shape::Finite)
    };
    for_each(400..420, SINGLE, make, |problem, _| comparison_holds(problem, &Settings::default()));
}

#[test]
fn compare_holds_on_continuous_sets() {
    let make = |seed| Draft::of(seed, [2, 2, 2]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(0..7, SINGLE, make, |problem, _| {
        comparison_holds(problem, &trial::settings(problem, Class::Randomized))
    });
}

fn sweep_holds(problem: &Problem, class: Class) -> Checked {
    let settings = trial::settings(problem, class);
    let settings = settings.clone().with_gap(settings.gap_for(problem));
    let points = papu::sweep(problem, &settings, 4, None)?.points;
    let deltas: Vec<f64> = points.iter().map(|point| point.delta).collect();
    ensure!(deltas == [0.0, 0.25, 0.5, 0.75, 1.0], "the steps are uneven", deltas);
    for point in &points {
        let shrunk = papu::shrink(problem, point.delta, None)?;
        audit::offer(&shrunk, &settings, point.status, point.regret, &point.contract)?;
        audit::closed(point.status, point.regret)?;
        same(problem.scale(), point.regret, trial::compare(&shrunk, &settings)?.regret)?;
    }
    if class != Class::Linear {
        holds(points[0].regret, 0.0, 0.0)?;
    }
    if !matches!(problem.costs(), CostSet::Finite(_)) {
        points
            .windows(2)
            .try_for_each(|pair| at_most(problem.scale(), pair[0].regret, pair[1].regret))?;
    }
    Ok(())
}

#[test]
fn sweep_matches_the_reference_on_finite_sets() {
    for_each(
        0..5,
        Class::ALL,
        |seed| Draft::of(seed, [3, 2, 2]).problem(Shape::Finite),
        sweep_holds,
    );
}

#[test]
fn sweep_rises_on_continuous_sets() {
    let make = |seed| Draft::of(seed, [2, 2, 3]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(0..7, SINGLE, make, sweep_holds);
}

/// Costs from `low` to `high` are served by paying `high` and losing the width, or by paying `p`
/// and losing the larger of `p − low` and `1 − p`.
#[test]
fn sweep_follows_the_formula_for_an_unknown_cost() -> Checked {
    let problem = example("unknown-cost", None);
    for center in [0.0, 0.5, 0.9] {
        let sweep = papu::sweep(&problem, &Settings::default(), 5, Some(&[0.0, center]))?;
        assert_eq!((sweep.center, sweep.points.len()), (vec![0.0, center], 6));
        for point in sweep.points {
            assert_eq!(point.status, Status::Optimal);
            let low = (1.0 - point.delta) * center;
            holds(point.regret, point.delta.min((1.0 - low) / 2.0), 1e-12)?;
        }
    }
    Ok(())
}

#[test]
fn shrink_moves_every_point_toward_the_center() {
    let make = |seed| Draft::of(seed, [3, 2, 3]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(0..35, SINGLE, make, |problem, _| {
        let set = problem.costs();
        for center in sets::sample(set, 3).into_iter().chain([problem.central_costs()]) {
            ensure!(sets::contains(set, &center), "the center is outside the set", center);
            let shrunk = papu::shrink(problem, 0.25, Some(&center))?;
            for (from, to, factor) in [(set, shrunk.costs(), 0.25), (shrunk.costs(), set, 4.0)] {
                for costs in sets::sample(from, 30) {
                    // Stopping a hair short keeps rounding from deciding at the faces.
                    let factor = exact(factor) * exact(0.999999);
                    let moved = |(&c, &mid): (&f64, &f64)| {
                        float(&(exact(mid) + &factor * (exact(c) - exact(mid))))
                    };
                    let image: Vec<f64> = costs.iter().zip(&center).map(moved).collect();
                    ensure!(sets::contains(to, &image), "another set", center, costs, to);
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_sweep_refuses_a_center_outside_the_set_and_no_steps() {
    let (problem, settings) = (example("unknown-cost", None), Settings::default());
    assert!(refusal(papu::sweep(&problem, &settings, 2, Some(&[0.0, 1.5]))).contains("work"));
    assert!(refusal(papu::sweep(&problem, &settings, 0, None)).contains("step"));
    assert!(refusal(papu::shrink(&problem, 1.5, None)).contains("delta"));
}
