//! Which engine runs, as the stages of a search report it.

use std::sync::mpsc;
use std::time::Duration;

use papu::Class::{Deterministic, Linear, Menu, Randomized, RandomizedMenu, Threshold};
use papu::{AgentModel, Assure, Objective, Problem, Settings, Solution, Stage};
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::trial;

use crate::{Cases, example};

/// What `run` gives, and the stages that it reports.
pub fn staged<T>(settings: &Settings, run: impl FnOnce(&Settings) -> T) -> (T, Vec<Stage>) {
    let (sender, stages) = mpsc::channel();
    let found = run(&settings.clone().with_stages(move |&stage| sender.send(stage).unwrap()));
    (found, stages.try_iter().collect())
}

fn names(stages: &[Stage]) -> Vec<&'static str> {
    stages.iter().map(|stage| stage.engine).collect()
}

/// The engine of the last stage of the search itself.
pub fn last_engine(stages: &[Stage]) -> &'static str {
    let search = stages.iter().take_while(|stage| stage.engine != "simplify");
    search.last().map_or("none", |stage| stage.engine)
}

fn solve(problem: &Problem, settings: &Settings) -> Checked<(Solution, Vec<Stage>)> {
    let (found, stages) = staged(settings, |settings| papu::solve(problem, settings));
    Ok((found?, stages))
}

fn ladder(shape: Shape) -> Problem {
    Draft::random(&mut seeded(1), Family::Ladder, [4, 3, 6]).problem(shape)
}

#[test]
fn each_kind_of_problem_is_finished_by_its_engine() {
    let (list, boxed, segment) =
        (&ladder(Shape::Finite), &ladder(Shape::Box), &example("unknown-cost", None));
    let imperfect = |problem: &Problem| {
        problem.clone().with_agent(AgentModel::default().with_margin(0.01)).unwrap()
    };
    let (hard, types) = (&example("hard", None), &example("screening", None));
    let usual = |class| trial::settings(list, class);
    let expected = |class| usual(class).with_objective(Objective::Expected);
    let mut cases = Cases::default();
    for (problem, settings, engine) in [
        (list, usual(Linear), "branch-and-bound"),
        (list, usual(Threshold), "thresholds"),
        (list, usual(Deterministic), "branch-and-bound"),
        (list, usual(Menu), "fixed-point"),
        (hard, usual(Randomized), "column-generation"),
        (hard, usual(RandomizedMenu), "benders"),
        (list, usual(Randomized).with_max_draws(2), "few-draws"),
        (types, expected(Deterministic), "pricing"),
        (types, expected(Randomized), "pricing"),
        (types, expected(Menu), "branch-and-cut"),
        (types, expected(RandomizedMenu), "dantzig-wolfe"),
        (&imperfect(list), usual(RandomizedMenu), "relaxations"),
        (boxed, usual(Linear), "moving-scenarios"),
        (boxed, usual(Deterministic), "moving-scenarios"),
        (boxed, usual(Menu), "moving-scenarios"),
        (segment, usual(Deterministic), "moving-scenarios"),
        (segment, usual(Randomized), "grids"),
        (&example("vendor", None), usual(Deterministic).with_assure(Assure::Share(0.9)), "assured"),
        (boxed, usual(Threshold), "moving-scenarios"),
        (&imperfect(boxed), usual(Deterministic), "moving-scenarios"),
        (boxed, usual(Deterministic).with_objective(Objective::Ratio), "branch-and-bound"),
        (boxed, usual(Deterministic).with_time_limit(Duration::ZERO), "few-scenarios"),
    ] {
        cases.check(engine, problem, || {
            let stages = solve(problem, &settings)?.1;
            ensure!(
                last_engine(&stages) == engine,
                "another engine ran",
                settings.class,
                names(&stages)
            );
            Ok(())
        });
    }
    cases.finish();
}

#[test]
fn the_stages_come_in_order_and_end_at_the_results_bounds() -> Checked {
    let problem = example("hard", Some(0.02));
    let (found, stages) =
        solve(&problem, &trial::settings(&problem, Randomized).with_certify(true))?;
    assert_eq!(
        names(&stages),
        ["branch-and-bound", "column-generation", "simplify", "finish", "certificate"]
    );
    // The paper's values are 0.1 for a single contract, and 0.05 for a lottery.
    assert_eq!(stages[0].class, Deterministic);
    crate::holds(stages[0].value, 0.1, 0.0)?;
    stages[1..].iter().try_for_each(|stage| crate::holds(stage.value, 0.05, 0.0))?;
    assert_eq!(stages[4].value, found.value);
    Ok(())
}

#[test]
fn a_limit_on_size_and_a_confidence_have_their_stages() -> Checked {
    let problem = example("unknown-cost", None);
    let stages = solve(&problem, &trial::settings(&problem, Randomized).with_max_draws(2))?.1;
    let descent = stages.iter().find(|stage| stage.engine == "descent").unwrap();
    assert_eq!((descent.class, descent.max_items, descent.max_draws), (Randomized, None, Some(2)));

    let problem = example("vendor", None);
    let stages = solve(&problem, &trial::settings(&problem, Linear).with_confidence(0.9))?.1;
    assert_eq!(names(&stages).last(), Some(&"quantile"));
    Ok(())
}

#[test]
fn a_search_that_runs_out_of_work_replays_exactly() -> Checked {
    let problem = ladder(Shape::Scaled);
    let settings = trial::settings(&problem, Randomized)
        .with_gap(0.0)
        .with_time_limit(Duration::from_millis(200));
    let (first, second) = (solve(&problem, &settings)?, solve(&problem, &settings)?);
    assert_eq!(first.0.status, papu::Status::TimeLimit);
    assert_eq!(first, second);
    Ok(())
}
