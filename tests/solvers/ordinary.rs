//! Small continuous sets with the terms that buyers ask for. Each must close its gap.

use std::time::Duration;

use papu::{AgentModel, Class, Contract, CostSet, Objective, Problem, Rules, Settings};
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::loss::Losses;
use reference::model::Model;
use reference::{audit, certified, float, supremum, trial};

use crate::{CERTAIN, Cases, for_each, holds};

const SHAPES: [Shape; 4] = [Shape::Scaled, Shape::Box, Shape::Polytope, Shape::Ball(1.0)];

fn ladder(seed: u64, [actions, outcomes]: [usize; 2]) -> Draft {
    Draft::random(&mut seeded(seed), Family::Ladder, [actions, outcomes, 2])
}

fn on_a_set(seed: u64, draft: Draft) -> Problem {
    draft.problem(SHAPES[seed as usize % SHAPES.len()])
}

fn closes(problem: &Problem, class: Class) -> Checked {
    let found = trial::compare(problem, &trial::settings(problem, class))?;
    audit::closed(found.status, found.value)
}

#[test]
fn a_cap_that_makes_an_action_unbuyable_closes() {
    let make = |seed| on_a_set(seed, ladder(seed, [3, 2]).capped(2.0));
    for_each(0..16, CERTAIN, make, closes);
}

#[test]
fn a_ratio_with_two_outcomes_closes() {
    let make = |seed| on_a_set(seed, ladder(seed, [3, 2]));
    // A witness may have thousands of scenarios, which is too many for the reference's search.
    for_each(0..8, CERTAIN, make, |problem, class| {
        let settings = trial::settings_for(Objective::Ratio, problem, class);
        let found = papu::solve(problem, &settings)?;
        audit::offer(problem, &settings, found.status, found.value, &found.contract)?;
        let exact = certified::solve(problem, &settings)?.value;
        let overlap = found.value.lower <= exact.upper && exact.lower <= found.value.upper;
        ensure!(overlap, "the checker has other bounds", found.value, exact);
        audit::closed(found.status, found.value)
    });
}

#[test]
fn a_margin_closes() {
    let agent = AgentModel::default().with_margin(0.07);
    let make = |seed| on_a_set(seed, Draft { agent, ..ladder(seed, [2, 3]) });
    for_each(0..8, CERTAIN, make, closes);
}

/// Work costs from 1 to 9 and brings 8. The cap buys it wherever it gains, so `OPT` fades to 0.
#[test]
fn no_ratio_is_above_0_where_a_capped_optimum_fades() -> Checked {
    let draft = Draft::new([0.0, 8.0], &[[0.0, 1.0]], &[]).capped(20.0);
    let problem = draft.on(CostSet::boxed(vec![1.0], vec![9.0]))?;
    let settings = trial::settings_for(Objective::Ratio, &problem, Class::Menu);
    holds(audit::solve_fully(&problem, &settings)?.value, 0.0, 0.0)
}

/// At some costs, only a payment that is no decimal buys the second action under the cap.
#[test]
fn a_bound_for_decimals_holds_on_a_grid_of_them() -> Checked {
    let rows = [[99.0, 1.0], [21.0, 79.0], [0.0, 100.0]];
    let mut draft = Draft::new([0.0, 100.0], &rows, &[]);
    (draft.rules, draft.ends) = (Rules::default().with_max_payment(25.0), vec![(-5.0, None); 2]);
    let problem = draft.on(CostSet::boxed(vec![0.0, 19.25, 32.97], vec![0.0, 35.75, 61.23]))?;
    let found = audit::solve_fully(&problem, &trial::settings(&problem, Class::Menu))?;
    assert!(found.witness.decimals_only);
    assert!(found.notes.iter().any(|note| note.contains("decimals")), "{:?}", found.notes);

    let model = Model::new(&problem);
    let lower = Losses::stated(Objective::Regret, &model, found.value).lower;
    for (low, high) in (-20..=4).flat_map(|low| (96..=100).map(move |high| (low, high))) {
        let contract = Contract::deterministic(vec![f64::from(low) / 4.0, f64::from(high) / 4.0]);
        let worst = supremum::find(Objective::Regret, &model, problem.costs(), &contract).unwrap();
        assert!(float(&worst.loss) >= lower, "{contract:?} beats {lower}");
    }
    Ok(())
}

/// A gap of 0 cannot close, and no bisection can reach it.
#[test]
fn a_gap_of_0_ends_with_no_less_than_the_default_gives() {
    let make = |seed| on_a_set(seed, ladder(seed, [5, 4]).capped(3.0));
    for_each(0..8, &[Class::Deterministic, Class::Menu], make, |problem, class| {
        let settings = trial::limited(Settings::new(class), Duration::from_secs(1));
        let usual = papu::solve(problem, &settings)?.regret;
        let finest = papu::solve(problem, &settings.clone().with_gap(0.0))?.regret;
        let is_near = finest.upper - finest.lower <= settings.gap_for(problem);
        ensure!(is_near && finest.lower <= usual.upper, "a finer gap does worse", usual, finest);
        Ok(())
    });
}

/// With a gap of 0, the search for a class itself is not enough to end it.
#[test]
fn no_class_is_worse_than_one_inside_it() {
    let mut cases = Cases::default();
    for seed in 0..8 {
        let problem = on_a_set(seed, ladder(seed, [5, 4]).capped(3.0));
        cases.check(seed, &problem, || {
            let upper = |class| -> Checked<f64> {
                let settings = Settings::new(class).with_gap(0.0);
                let found =
                    papu::solve(&problem, &trial::limited(settings, Duration::from_secs(1)))?;
                Ok(found.regret.upper)
            };
            let uppers = CERTAIN.iter().map(|&class| upper(class)).collect::<Checked<Vec<_>>>()?;
            let room = Settings::default().gap_for(&problem);
            let is_ordered = uppers[2] <= uppers[0].min(uppers[1]) + room;
            ensure!(is_ordered && uppers[3] <= uppers[2] + room, "a class is worse", uppers);
            Ok(())
        });
    }
    cases.finish();
}
