//! The default gap follows the regret, however large a rare reward is.

use std::time::Duration;

use papu::{AgentModel, Class, CostSet, Problem, Settings, Status};
use reference::audit;
use reference::draft::{Draft, Shape, times};
use reference::trial::limited;

use crate::example;

/// A delivery is lost, late or on time. A loss is `rarity` times less likely and that much worse,
/// so the expected rewards hardly depend on it.
fn deliveries(rarity: f64) -> Problem {
    let row = |lost: f64, on_time: f64| [lost / rarity, 1.0 - on_time - lost / rarity, on_time];
    let rows = [row(0.02, 0.4), row(0.01, 0.6), row(0.005, 0.9)];
    let costs = CostSet::boxed(vec![5.0, 10.0, 20.0], vec![9.0, 18.0, 35.0]);
    Draft::new([-1000.0 * rarity, 50.0, 100.0], &rows, &[]).on(costs).unwrap()
}

#[test]
fn the_default_is_the_lesser_of_two_shares_above_a_floor() {
    let (finite, ranges) = (example("vendor-finite", None), example("vendor", None));
    let (plain, lottery) = (Settings::default(), Settings::new(Class::Randomized));
    for (settings, problem, of_scale, of_regret) in [
        (&plain, &finite, 1e-6, 1e-4),
        (&lottery, &finite, 1e-6, 1e-4),
        (&plain, &ranges, 1e-4, 1e-3),
        (&lottery, &ranges, 1e-2, 5e-2),
    ] {
        assert_eq!(settings.gap_at(problem, 200.0), times(of_scale, 225.0));
        assert_eq!(settings.gap_at(problem, 1.0), of_regret);
        // The best model passes 81 tasks on a retry and 117 at once, of 225.
        assert!((settings.gap_at(problem, 0.0) - 1e-9 * (81.0 * 0.6 + 117.0)).abs() < 1e-20);
        assert_eq!(settings.clone().with_gap(3.0).gap_at(problem, 1.0), 3.0);
    }
}

#[test]
fn a_rare_disaster_does_not_widen_the_gap() {
    let solve = |rarity, class| papu::solve(&deliveries(rarity), &Settings::new(class)).unwrap();
    let single = audit::solve_fully(&deliveries(1e3), &Settings::default()).unwrap().regret;
    for rarity in [1e3, 1e6, 1e9] {
        for (class, share) in [(Class::Deterministic, 1e-3), (Class::Randomized, 0.05)] {
            let found = solve(rarity, class);
            let (lower, upper) = (found.regret.lower, found.regret.upper);
            assert!(found.status == Status::Optimal && upper - lower <= share * upper, "{found:?}");
            let most = if class == Class::Randomized { 0.95 } else { 1.002 };
            assert!(upper <= most * single.upper, "{found:?}");
        }
    }
}

/// An eighth of each reward buys the work, and pays 125 on an outcome that never happens.
#[test]
fn a_share_of_a_rare_jackpot_is_not_taken_for_an_extravagant_payment() {
    let problem =
        Draft::new([8.0, 1000.0], &[[1.0, 0.0]], &[&[1.0], &[0.5]]).problem(Shape::Finite);
    let found = audit::solve_fully(&problem, &Settings::new(Class::Linear)).unwrap();
    assert_eq!((found.share, found.regret.upper), (Some(0.125), 0.5));
}

#[test]
fn a_small_regret_is_solved_to_its_own_share() {
    let rows = [[0.7, 0.3], [0.2, 0.8]];
    let scenarios: [&[f64]; 3] = [&[0.0, 3.0], &[0.0, 4.1], &[0.0, 7.3]];
    let problem = Draft::new([1e5, 1e5 + 100.0], &rows, &scenarios)
        .on(CostSet::finite(scenarios.map(Vec::from).into()))
        .unwrap();
    for &class in Class::ALL {
        let found = audit::solve_fully(&problem, &Settings::new(class)).unwrap();
        assert!(found.regret.upper - found.regret.lower <= 1e-4 * found.regret.upper, "{found:?}");
    }
}

#[test]
fn a_wide_gap_does_not_claim_that_a_lottery_gains_nothing() {
    let found =
        papu::solve(&example("vendor", None), &Settings::new(Class::Randomized).with_gap(100.0))
            .unwrap();
    assert_eq!(found.contract.class(), Class::Deterministic);
    assert!(found.notes[0].contains("could gain no more than"), "{found:?}");
    let found = papu::solve(&example("unknown-cost", None), &Settings::new(Class::Menu)).unwrap();
    assert!(found.notes[0].contains("gains nothing"), "{found:?}");
}

/// No lottery closes a gap of 0 here, and these searches hand out only shares of their time.
#[test]
fn a_search_that_uses_up_its_share_of_the_time_says_so() {
    let problem = example("unknown-cost", None);
    let imperfect = problem.clone().with_agent(AgentModel::default().with_margin(0.01)).unwrap();
    let short = |class| limited(Settings::new(class).with_gap(0.0), Duration::from_secs(1));
    for (problem, settings) in [
        (&problem, short(Class::Randomized).with_round(0.25)),
        (&problem, short(Class::RandomizedMenu)),
        (&imperfect, short(Class::RandomizedMenu)),
    ] {
        assert_eq!(papu::solve(problem, &settings).unwrap().status, Status::TimeLimit);
    }
}
