//! The values that the paper proves for its own problems.

use papu::{Class, Contract, CostSet, Draw, Lottery, Problem, Settings};
use reference::draft::{Draft, Shape};
use reference::fault::Checked;
use reference::{audit, trial};

use crate::{example, holds};

const CLASSES: [Class; 4] =
    [Class::Deterministic, Class::Menu, Class::Randomized, Class::RandomizedMenu];

#[test]
fn a_lottery_halves_the_regret_of_the_hard_family() -> Checked {
    for delta in [1e-6, 0.001, 0.02, 0.1, 0.3, 0.5] {
        for (class, divisor) in CLASSES.into_iter().zip([2.0, 2.0, 8.0, 8.0]) {
            let found = trial::compare_fully(&example("hard", Some(delta)), class)?;
            holds(found.regret, f64::sqrt(delta / divisor), 1e-10)?;
        }
    }
    Ok(())
}

#[test]
fn a_menu_beats_every_lottery_in_the_five_action_family() -> Checked {
    let problem = example("menus-win", Some(0.01));
    for (class, value) in CLASSES.into_iter().zip([0.03095238, 0.00904762, 0.02, 0.00518146]) {
        holds(trial::compare_fully(&problem, class)?.regret, value, 5e-9)?;
    }
    Ok(())
}

/// The unknown-cost problem, with its costs as a box and as a scaled set.
fn unknown_cost() -> [Problem; 2] {
    let problem = example("unknown-cost", None);
    [problem.clone().with_costs(CostSet::scaled(vec![0.0, 1.0], 0.0, 1.0)).unwrap(), problem]
}

#[test]
fn an_unknown_cost_loses_a_half_without_lotteries() -> Checked {
    for problem in unknown_cost() {
        for &class in crate::CERTAIN {
            holds(audit::solve_fully(&problem, &Settings::new(class))?.regret, 0.5, 0.0)?;
        }
    }
    Ok(())
}

#[test]
fn an_unknown_cost_loses_one_over_e_with_a_lottery() -> Checked {
    let settings = Settings::new(Class::Randomized).with_gap(0.01);
    let regret = audit::solve_fully(&example("unknown-cost", None), &settings)?.regret;
    holds(regret, f64::exp(-1.0), 0.0)
}

#[test]
fn an_unknown_cost_loses_no_more_with_a_menu_of_lotteries() -> Checked {
    let settings = Settings::new(Class::RandomizedMenu).with_gap(0.01);
    let regret = audit::solve_fully(&example("unknown-cost", None), &settings)?.regret;
    assert!(regret.lower <= f64::exp(-1.0), "{regret:?}");
    Ok(())
}

#[test]
fn an_even_lottery_has_a_supremum_of_five_eighths() -> Checked {
    let draws = [0.25, 0.75].map(|pay| Draw::new(0.5, vec![0.0, pay]));
    for problem in unknown_cost() {
        let regret = audit::evaluate(&problem, &Contract::new(vec![Lottery::new(draws.to_vec())]))?;
        assert!(regret.lower < 0.625, "the supremum is not reached: {regret:?}");
        assert!((0.625..0.625 + 1e-9).contains(&regret.upper), "{regret:?}");
    }
    Ok(())
}

/// The paper's reduction from exact cover by 3-sets, where each element is in three sets.
fn reduction(sets: &[[usize; 3]]) -> Problem {
    let count = sets.len();
    let (mut rows, mut scenarios) = (Vec::new(), Vec::new());
    // An effort is its cost, and its count out of 40 for success and for each marked set.
    let mut add = |marked: &dyn Fn(usize) -> bool, efforts: &[(f64, f64)]| {
        let mut costs = vec![1.0; 4 * count + 1];
        for &(cost, hits) in efforts {
            let mut row: Vec<f64> = (0..count).map(|s| hits * f64::from(marked(s))).collect();
            row.extend([hits, 40.0 - hits - row.iter().sum::<f64>()]);
            costs[rows.len()] = cost;
            rows.push(row);
        }
        scenarios.push(costs);
    };
    for index in 0..count {
        add(&|s| s == index, &[(0.025, 4.0), (0.0, 2.0)]);
        add(&|s| sets[s].contains(&index), &[(0.075, 10.0), (0.0125, 5.0)]);
    }
    add(&|_| false, &[(0.0, 40.0)]);
    let rewards = (0..count + 2).map(|w| f64::from(w == count)).collect();
    Draft { rewards, rows, scenarios, ..Draft::new([], &[], &[]) }.problem(Shape::Finite)
}

fn has_exact_cover(sets: &[[usize; 3]]) -> bool {
    (0..1 << sets.len()).any(|chosen| {
        let holders =
            |e| (0..sets.len()).filter(|&s| chosen >> s & 1 == 1 && sets[s].contains(&e)).count();
        (0..sets.len()).all(|element| holders(element) == 1)
    })
}

#[test]
fn regret_is_zero_exactly_when_there_is_an_exact_cover() -> Checked {
    let cyclic = |[a, b, c]: [usize; 3]| -> Vec<[usize; 3]> {
        (0..6).map(|shift| [a, b, c].map(|element| (element + shift) % 6)).collect()
    };
    let mut problems =
        vec![(example("exact-cover", None), true), (example("no-exact-cover", None), false)];
    for (first, covered) in [([0, 1, 2], true), ([0, 1, 3], false), ([0, 2, 4], true)] {
        assert_eq!(has_exact_cover(&cyclic(first)), covered);
        problems.push((reduction(&cyclic(first)), covered));
    }
    for (problem, covered) in problems {
        let regret = audit::solve_fully(&problem, &Settings::default())?.regret;
        assert!(
            if covered { regret.lower == 0.0 } else { regret.lower > 1.0 / 200.0 },
            "{regret:?}"
        );
    }
    Ok(())
}

/// So many ties meet here that some polytopes of payments cannot be cut, and pricing must take its
/// other search.
#[test]
fn lotteries_are_found_on_the_degenerate_reduction() -> Checked {
    let problem = example("no-exact-cover", None);
    let least =
        |class| audit::solve_fully(&problem, &Settings::new(class)).map(|found| found.regret);
    let (single, lottery) = (least(Class::Deterministic)?, least(Class::Randomized)?);
    assert!(least(Class::RandomizedMenu)?.lower <= lottery.upper && lottery.lower <= single.upper);
    Ok(())
}
