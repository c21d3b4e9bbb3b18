//! Solving on boxes, scaled sets, balls and polytopes.

use papu::{Class, Constraint, CostSet, Regret, Settings};
use reference::draft::{Draft, Shape};
use reference::fault::{Checked, ensure};
use reference::model::Model;
use reference::{SLACK, audit, float, sets, trial};

use crate::{CERTAIN, Cases, at_most, example, for_each, holds, refusal, same};

const RANDOMIZED: &[Class] = &[Class::Randomized, Class::RandomizedMenu];

fn both_bounds_are_proved(shape: Shape, seeds: u64) {
    let make = |seed| Draft::of(seed, [3, 3, 3]).problem(shape);
    for_each(0..seeds, CERTAIN, make, trial::compare_fully);
}

#[test]
fn both_bounds_are_proved_on_boxes() {
    both_bounds_are_proved(Shape::Box, 15);
}

#[test]
fn both_bounds_are_proved_on_scaled_sets() {
    both_bounds_are_proved(Shape::Scaled, 15);
}

#[test]
fn both_bounds_are_proved_on_polytopes() {
    both_bounds_are_proved(Shape::Polytope, 15);
}

#[test]
fn both_bounds_are_proved_on_diamonds() {
    both_bounds_are_proved(Shape::Ball(1.0), 10);
}

#[test]
fn both_bounds_are_proved_on_round_balls() {
    both_bounds_are_proved(Shape::Ball(2.0), 5);
}

#[test]
fn no_sampled_costs_beat_the_upper_bound_of_a_lottery() {
    let make = |seed| Draft::of(seed, [2, 2, 3]).problem(Shape::CONTINUOUS[seed as usize % 7]);
    for_each(0..14, RANDOMIZED, make, |problem, class| {
        let (model, found) = (Model::new(problem), trial::compare_fully(problem, class)?);
        let upper = model.share(found.regret.upper);
        for costs in sets::sample(problem.costs(), 300) {
            let replayed = float(&model.regret(&found.contract, &costs));
            ensure!(replayed <= upper + SLACK, "the replay beats upper", replayed, upper, costs);
        }
        let single = papu::solve(problem, &trial::settings(problem, Class::Deterministic))?.regret;
        let gap = trial::settings(problem, class).gap_for(problem);
        ensure!(found.regret.upper <= single.upper + gap, "a single contract is better", single);
        Ok(())
    });
}

fn least(draft: &Draft, costs: CostSet, class: Class) -> Checked<Regret> {
    let problem = draft.on(costs)?;
    Ok(trial::compare_fully(&problem, class)?.regret)
}

/// Runs a case on the first scenario of some problems, in each class.
#[track_caller]
fn around_a_point(seeds: u64, classes: &[Class], case: fn(&Draft, Vec<f64>, Class) -> Checked) {
    let mut cases = Cases::default();
    for seed in 0..seeds {
        let draft = Draft::of(seed, [3, 2, 1]);
        for &class in classes {
            let problem = draft.problem(Shape::Finite);
            cases
                .check((seed, class), &problem, || case(&draft, draft.scenarios[0].clone(), class));
        }
    }
    cases.finish();
}

#[test]
fn regret_rises_with_the_norm_up_to_that_of_the_box() {
    around_a_point(5, &[Class::Deterministic], |draft, center, class| {
        let problem = draft.problem(Shape::Finite);
        let ball = |p| least(draft, CostSet::ball(center.clone(), 0.25, p, None), class);
        let balls = [ball(1.0)?, ball(2.0)?, ball(3.0)?, ball(f64::INFINITY)?];
        balls.windows(2).try_for_each(|pair| at_most(problem.scale(), pair[0], pair[1]))?;
        let side =
            |by: f64| center.iter().map(|c| (100.0 * (c + by)).round().max(0.0) / 100.0).collect();
        same(
            problem.scale(),
            balls[3],
            least(draft, CostSet::boxed(side(-0.25), side(0.25)), class)?,
        )
    });
}

#[test]
fn a_set_that_is_one_point_has_no_regret() {
    around_a_point(5, &Class::ALL[2..], |draft, point, class| {
        let at = || point.clone();
        let fixed =
            |a: usize| Constraint::new((0..3).map(|b| f64::from(a == b)).collect(), point[a]);
        let points = [
            CostSet::boxed(at(), at()),
            CostSet::scaled(at(), 1.0, 1.0),
            CostSet::scaled(vec![0.0; 3], 0.5, 2.0),
            CostSet::ball(at(), 0.0, 2.0, None),
            CostSet::ball(at(), 1.0, 3.0, Some(vec![0.0; 3])),
            CostSet::polytope(at(), vec![9.0; 3], (0..3).map(fixed).collect()),
        ];
        points.into_iter().try_for_each(|costs| holds(least(draft, costs, class)?, 0.0, 0.0))
    });
}

#[test]
fn a_segment_has_the_same_regret_however_it_is_written() -> Checked {
    let draft = Draft { rewards: vec![0.0, 10.0], ..Draft::of(1, [2, 2, 1]) };
    let (problem, line) = (draft.problem(Shape::Finite), [[4.0, -1.0], [-4.0, 1.0]]);
    let cuts = line.map(|coefficients| Constraint::new(coefficients.into(), 0.0)).to_vec();
    let segments = [
        (
            CostSet::scaled(vec![0.25, 1.0], 0.5, 2.0),
            CostSet::polytope(vec![0.0, 0.5], vec![9.0, 2.0], cuts),
        ),
        (
            CostSet::boxed(vec![0.25, 0.5], vec![0.25, 2.0]),
            CostSet::ball(vec![0.25, 1.25], 0.25, 2.5, Some(vec![0.0, 3.0])),
        ),
    ];
    for (one, other) in segments {
        for &class in CERTAIN {
            same(
                problem.scale(),
                least(&draft, one.clone(), class)?,
                least(&draft, other.clone(), class)?,
            )?;
        }
    }
    Ok(())
}

#[test]
fn a_polytope_lies_between_its_points_and_its_box() {
    let mut cases = Cases::default();
    for seed in 20..30 {
        let draft = Draft::of(seed, [3, 2, 3]);
        let problem = draft.problem(Shape::Polytope);
        cases.check(seed, &problem, || {
            let on = |shape| least(&draft, draft.set(shape), Class::Deterministic);
            let cut = on(Shape::Polytope)?;
            at_most(problem.scale(), on(Shape::Finite)?, cut)?;
            at_most(problem.scale(), cut, on(Shape::Box)?)
        });
    }
    cases.finish();
}

#[test]
fn the_vendor_example_is_solved_in_every_class() -> Checked {
    let problem = example("vendor", None);
    CERTAIN
        .iter()
        .try_for_each(|&class| audit::solve_fully(&problem, &Settings::new(class)).map(drop))?;
    RANDOMIZED.iter().try_for_each(|&class| trial::compare_fully(&problem, class).map(drop))
}

#[test]
fn an_empty_set_is_refused_by_name() {
    let draft = Draft::of(0, [2, 2, 1]);
    let cut = |cuts: &[([f64; 2], f64)]| {
        let cuts =
            cuts.iter().map(|&(coefficients, most)| Constraint::new(coefficients.into(), most));
        CostSet::polytope(vec![0.0, 1.0], vec![2.0, 3.0], cuts.collect())
    };
    let sets: [(CostSet, &[&str]); 8] = [
        (CostSet::finite(Vec::new()), &["no scenarios"]),
        (CostSet::boxed(vec![0.0, 2.0], vec![1.0, 1.0]), &["action 2", "empty"]),
        (CostSet::scaled(vec![1.0, 2.0], 2.0, 1.0), &["factor", "empty"]),
        (CostSet::ball(vec![1.0, 2.0], -1.0, 2.0, None), &["radius"]),
        (CostSet::ball(vec![1.0, 2.0], 1.0, 0.5, None), &["p is 0.5"]),
        (cut(&[([1.0, 0.0], 2.0), ([0.0, 1.0], 0.5)]), &["constraint 2", "action 2", "empty"]),
        (cut(&[([1.0, -1.0], -1.0), ([1.0, 0.0], 9.0), ([-1.0, 1.0], 0.5)]), &["1", "3", "empty"]),
        (cut(&[([0.0, 0.0], -1.0)]), &["constraint 1", "empty"]),
    ];
    for (set, names) in sets {
        let message = refusal(draft.on(set));
        assert!(names.iter().all(|name| message.contains(name)), "{names:?} in {message}");
    }
}
