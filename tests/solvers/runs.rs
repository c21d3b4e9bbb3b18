//! Gaps, time limits, cancelling, progress and threads.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use papu::{Cancel, Class, Constraint, CostSet, Problem, Progress, Settings, Status};
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::{audit, trial};

use crate::{example, for_each, holds, refusal, same};

fn small(seed: u64) -> Problem {
    let shapes = [
        Shape::Finite,
        Shape::Box,
        Shape::Finite,
        Shape::Scaled,
        Shape::Ball(2.0),
        Shape::Polytope,
    ];
    let shape = shapes[seed as usize % shapes.len()];
    Draft::of(seed, if shape == Shape::Finite { [3, 3, 3] } else { [2, 2, 3] }).problem(shape)
}

/// No finite lottery reaches the least regret here, so with a gap of 0 the search must be stopped.
pub fn endless(class: Class) -> (Problem, Settings) {
    // Written as a segment, it would soon have a witness that is too long for the reference.
    let slack = Constraint::new(vec![1.0, 1.0], 2.0);
    let costs = CostSet::polytope(vec![0.0; 2], vec![0.0, 1.0], vec![slack]);
    (example("unknown-cost", None).with_costs(costs).unwrap(), Settings::new(class).with_gap(0.0))
}

#[test]
fn bounds_hold_at_any_time_limit() {
    for_each(0..6, Class::ALL, small, |problem, class| {
        let settings = trial::settings(problem, class);
        let finished = papu::solve(problem, &settings)?.regret;
        for micros in [0, 500, 2_000, 8_000, 30_000] {
            let hurried = settings.clone().with_time_limit(Duration::from_micros(micros));
            let found = trial::compare(problem, &hurried)?;
            let honest = matches!(found.status, Status::Optimal | Status::TimeLimit);
            ensure!(honest, "the status hides the time limit", micros, found.status);
            same(problem.scale(), found.regret, finished)?;
        }
        Ok(())
    });
}

#[test]
fn bounds_hold_when_a_larger_search_is_cut_short() {
    let make =
        |seed| Draft::random(&mut seeded(seed), Family::Ladder, [8, 4, 16]).problem(Shape::Finite);
    for_each(0..1, Class::ALL, make, |problem, class| {
        let settings = trial::settings(problem, class);
        let finished = audit::solve_fully(problem, &settings)?.regret;
        [0, 3, 12, 50].into_iter().try_for_each(|millis| {
            let hurried = settings.clone().with_time_limit(Duration::from_millis(millis));
            same(problem.scale(), audit::solve(problem, &hurried)?.regret, finished)
        })
    });
}

#[test]
fn a_search_without_time_still_has_a_lower_bound() {
    let make = |seed| example(["vendor", "vendor-finite", "unknown-cost"][seed as usize], None);
    for_each(0..3, Class::ALL, make, |problem, class| {
        let found = audit::solve(problem, &trial::limited(Settings::new(class), Duration::ZERO))?;
        ensure!(found.regret.lower > 0.0, "the lower bound is 0", found.regret);
        Ok(())
    });
}

#[test]
fn the_time_limit_ends_an_endless_search() -> Checked {
    let (problem, settings) = endless(Class::Randomized);
    let found = audit::solve(&problem, &trial::limited(settings, Duration::from_millis(100)))?;
    assert_eq!(found.status, Status::TimeLimit);
    holds(found.regret, f64::exp(-1.0), 0.0)
}

#[test]
fn bounds_hold_when_a_run_is_cancelled_before_it_starts() {
    let cancel = Cancel::new();
    cancel.cancel();
    for_each(0..6, Class::ALL, small, |problem, class| {
        let settings = trial::settings(problem, class);
        let found = trial::compare(problem, &settings.clone().with_cancel(cancel.clone()))?;
        let honest = matches!(found.status, Status::Optimal | Status::Interrupted);
        ensure!(honest, "the status hides the interruption", found.status);
        same(problem.scale(), found.regret, papu::solve(problem, &settings)?.regret)
    });
}

#[test]
fn progress_is_reported_until_the_observer_cancels() -> Checked {
    for class in [Class::Randomized, Class::RandomizedMenu] {
        let ((problem, settings), cancel) = (endless(class), Cancel::new());
        let seen = Arc::new(Mutex::new(Vec::<Progress>::new()));
        let (log, switch) = (seen.clone(), cancel.clone());
        let settings = trial::limited(settings, Duration::from_secs(5)).with_cancel(cancel);
        let settings = settings.with_progress(move |progress| {
            let mut log = log.lock().unwrap();
            log.push(*progress);
            if log.len() >= 3 {
                switch.cancel();
            }
        });
        assert_eq!(audit::solve(&problem, &settings)?.status, Status::Interrupted);
        let seen = seen.lock().unwrap();
        assert!(seen.is_sorted_by_key(|progress| progress.elapsed), "{seen:?}");
        for pair in seen.windows(2).filter(|pair| pair[0].class == pair[1].class) {
            assert!(pair[0].lower <= pair[1].lower && pair[1].upper <= pair[0].upper, "{pair:?}");
        }
        for progress in seen.iter() {
            assert!(class.contains(progress.class), "{progress:?}");
            assert!(0.0 <= progress.lower && progress.lower <= progress.upper, "{progress:?}");
            assert!(progress.upper <= problem.scale() + 1e-9, "{progress:?}");
        }
    }
    Ok(())
}

#[test]
fn a_menu_of_lotteries_that_stalls_ends_and_says_so() -> Checked {
    let (problem, (sender, seen)) = (example("vendor", None), mpsc::channel());
    let settings = trial::limited(Settings::new(Class::RandomizedMenu), Duration::from_secs(3600));
    let found =
        papu::solve(&problem, &settings.with_progress(move |&now| sender.send(now).unwrap()))?;
    assert_eq!(found.status, Status::Approximate);
    assert!(found.notes.iter().any(|note| note.contains("stalled")), "{:?}", found.notes);
    let seen = Vec::from_iter(seen.try_iter().filter(|now| now.class == Class::RandomizedMenu));
    assert!(seen.len() > 1 && seen.is_sorted_by_key(|now| now.lower), "{seen:?}");
    assert!(seen.is_sorted_by_key(|now| -now.upper), "{seen:?}");
    Ok(())
}

#[test]
fn studies_give_true_bounds_without_time() -> Checked {
    let (problem, settings) = (example("unknown-cost", None), Settings::default().counting_work());
    let cancel = Cancel::new();
    cancel.cancel();
    for settings in [settings.clone().with_time_limit(Duration::ZERO), settings.with_cancel(cancel)]
    {
        for row in papu::compare(&problem, &settings)?.rows {
            let mut own = settings.clone();
            own.class = row.name.parse().unwrap_or_default();
            audit::offer(&problem, &own, row.status, row.regret, &row.contract)?;
        }
        for point in papu::sweep(&problem, &settings, 4, None)?.points {
            let (shrunk, delta) = (papu::shrink(&problem, point.delta, None)?, point.delta);
            audit::offer(&shrunk, &settings, point.status, point.regret, &point.contract)?;
            holds(point.regret, delta.min((1.0 + delta) / 4.0), 0.0)?;
        }
    }
    Ok(())
}

#[test]
fn any_gap_is_met_or_said_to_be_open() {
    let make = |seed| Draft::of(seed, [3, 3, 3]).problem(Shape::Finite);
    for_each(600..605, Class::ALL, make, |problem, class| {
        let within = |gap| trial::compare(problem, &trial::settings(problem, class).with_gap(gap));
        for gap in [1e3, 0.3, 1e-3] {
            let found = within(gap)?;
            audit::closed(found.status, found.regret)?;
        }
        let tight = within(0.0)?;
        ensure!(tight.status != Status::TimeLimit, "a gap of 0 takes all the time", tight.regret);
        let width = tight.regret.upper - tight.regret.lower;
        ensure!(width <= 1e-6 * problem.scale(), "a gap of 0 does worse than the default", width);
        Ok(())
    });
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let make = |seed| match seed {
        0..3 => Draft::of(seed, [6, 4, 14]).problem(Shape::Finite),
        _ => small(seed),
    };
    let unchanged = |problem: &Problem, class| {
        let on = |threads| trial::settings(problem, class).with_threads(threads);
        let alone = papu::solve(problem, &on(1))?;
        audit::closed(alone.status, alone.regret)?;
        for threads in [2, 4] {
            let shared = papu::solve(problem, &on(threads))?;
            ensure!(shared == alone, "threads change the result", threads, shared, alone);
        }
        Ok(())
    };
    for_each(0..6, Class::ALL, make, unchanged);
    let many = |seed| Draft::of(seed, [8, 4, 300]).problem(Shape::Finite);
    for_each(1..2, crate::CERTAIN, many, unchanged);
}

#[test]
fn settings_out_of_range_are_refused() {
    let (problem, settings) = (example("hard", None), Settings::default);
    let wrong = [
        (settings().with_gap(-1.0), "gap"),
        (settings().with_gap(f64::NAN), "gap"),
        (settings().with_threads(0), "threads"),
        (settings().with_method(papu::Method::Cover), "epsilon"),
        (settings().with_method(papu::Method::Cover).with_epsilon(0.0), "epsilon"),
    ];
    for (settings, name) in wrong {
        assert!(refusal(papu::solve(&problem, &settings)).contains(name));
    }
}

#[test]
fn the_longest_time_limit_is_no_limit() -> Checked {
    audit::solve_fully(&example("hard", None), &Settings::default().with_time_limit(Duration::MAX))
        .map(drop)
}

/// With this many scenarios, each sweep and each verdict is split into parts. All but the last few
/// are copies of the first, so that the parts differ.
#[test]
fn work_that_is_split_among_threads_gives_the_same_regret() {
    let padded = |problem: &Problem, class| {
        let CostSet::Finite(few) = problem.costs() else { unreachable!() };
        let mut many = vec![few.scenarios[0].clone(); 12_000];
        many.extend_from_slice(&few.scenarios);
        let large = problem.clone().with_costs(CostSet::finite(many))?;
        let on = |threads| trial::settings(problem, class).with_threads(threads);
        let (alone, shared) = (papu::solve(&large, &on(1))?, papu::solve(&large, &on(3))?);
        ensure!(shared == alone, "threads change the result", shared, alone);
        audit::closed(alone.status, alone.regret)?;
        let least = audit::solve_fully(problem, &on(1))?.regret;
        let overlap = alone.regret.lower <= least.upper && least.lower <= alone.regret.upper;
        ensure!(overlap, "copies change the regret", alone.regret, least);
        Ok(())
    };
    let make = |seed| Draft::of(seed, [8, 4, 20]).problem(Shape::Finite);
    for_each(0..4, &[Class::Deterministic], make, padded);
}
