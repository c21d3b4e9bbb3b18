//! Evolved scenarios, which a solve comes to only after many others.

use crate::program::checked_instance;
use crate::run::Clock;
use crate::solve::lottery_menu::Evolution;
use crate::solve::{Session, solve_by};
use crate::{Class, CostSet, Objective, Problem, Settings};

#[test]
fn evolved_scenarios_lie_in_the_set_and_force_the_bound() {
    let problem = Problem::from_json(
        r#"{"outcomes": [{"name": "fail", "reward": 0}, {"name": "pass", "reward": 10}],
            "actions": [{"name": "idle", "counts": [9, 1]}, {"name": "low", "counts": [5, 5]},
                        {"name": "high", "counts": [1, 9]}],
            "costs": {"type": "box", "low": [0, 0.5, 1.5], "high": [0, 1.5, 4.5]}}"#,
    )
    .unwrap();
    let (class, clock) = (Class::RandomizedMenu, Clock::endless());
    let (instance, settings) =
        (checked_instance(&problem, Objective::Regret).unwrap(), Settings::new(class));
    let mut session = Session::new(&instance, &settings, &clock);
    session.run(Class::Deterministic.into(), &clock);
    Evolution::new(0).run(&mut session, 12, &clock);
    let bound = session.incumbents.bound(class.into()).unwrap().clone();
    let is_inside =
        |c: &Vec<f64>| c[0] == 0.0 && (0.5..=1.5).contains(&c[1]) && (1.5..=4.5).contains(&c[2]);
    assert!(bound.lower > 0.0 && bound.witness.scenarios.iter().all(is_inside));

    let listed = problem.clone().with_costs(CostSet::finite(bound.witness.scenarios)).unwrap();
    assert!(bound.lower <= solve_by(&listed, &settings, &clock).unwrap().regret.upper);
}
