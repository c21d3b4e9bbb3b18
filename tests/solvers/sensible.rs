//! Within the gap, payments rise with the reward, and are not vast.

use papu::{Class, Contract, Objective, Problem, Rules, Settings};
use reference::draft::{Draft, Shape};
use reference::fault::{Checked, ensure};
use reference::{audit, trial};

use crate::{CERTAIN, for_each};

fn rises(contract: &Contract) -> bool {
    contract.menu.iter().flat_map(|item| &item.draws).all(|draw| draw.payments.is_sorted())
}

/// With one action, only its expected pay matters, so any outcome could carry it.
fn one_action() -> Problem {
    Draft::new([-1.0, 4.0, 5.0], &[[0.216, 0.3672, 0.4168]], &[&[0.006], &[0.114]])
        .problem(Shape::Box)
}

#[test]
fn failure_is_not_paid_where_success_does_as_well() -> Checked {
    let rows = [[0.7, 0.11, 0.19], [0.59, 0.14, 0.27], [0.49, 0.15, 0.36]];
    let jobs =
        Draft::new([0.0, 3e3, 12e3], &rows, &[&[50.0, 550.0, 1400.0], &[150.0, 850.0, 2200.0]]);
    for (problem, objective) in
        [(one_action(), Objective::Regret), (jobs.problem(Shape::Box), Objective::WorstCase)]
    {
        for &class in CERTAIN {
            let found =
                audit::solve_fully(&problem, &Settings::new(class).with_objective(objective))?;
            ensure!(rises(&found.contract), "the payments fall", found.contract);
        }
        let known = papu::optimal(&problem, Some(&problem.central_costs()))?;
        ensure!(known.payments.is_sorted(), "the payments fall", known);
    }
    Ok(())
}

/// The worst-case profit needs no `OPT`, so the rule `monotone` tells what rising payments can earn.
#[test]
fn payments_fall_only_where_rising_ones_do_worse() {
    let make = |seed| {
        let mut draft = Draft::of(seed, [1 + seed as usize % 4, 4, 3]);
        draft.rewards = vec![-1.0, 2.0, 5.0, 9.0];
        draft.problem([Shape::Finite, Shape::Box][seed as usize / 4 % 2])
    };
    for_each(0..80, &[Class::Deterministic], make, |problem, class| {
        let settings = trial::settings_for(Objective::WorstCase, problem, class);
        let ruled = problem.clone().with_rules(Rules::default().with_monotone(true))?;
        let (free, rising) = (papu::solve(problem, &settings)?, papu::solve(&ruled, &settings)?);
        let is_as_good = rising.value.lower >= free.value.lower - 1e-9;
        ensure!(rises(&free.contract) || !is_as_good, "the payments fall", free, rising.contract);
        let is_explained = free.notes.iter().any(|note| note.contains("pays more for"));
        ensure!(is_explained != rises(&free.contract), "the note is wrong", free);
        let costs = problem.central_costs();
        let (free, rising) =
            (papu::optimal(problem, Some(&costs))?, papu::optimal(&ruled, Some(&costs))?);
        let is_as_good = rising.utility >= free.utility - 1e-9;
        ensure!(free.payments.is_sorted() || !is_as_good, "OPT's payments fall", free, rising);
        Ok(())
    });
}

#[test]
fn a_rare_outcome_gets_no_fortune_where_a_common_one_does_as_well() -> Checked {
    let draft = Draft::new([0.0, 8.0, 10.0], &[[0.3, 0.6999, 0.0001]], &[&[1.0], &[2.0]]);
    for shape in [Shape::Finite, Shape::Box] {
        let problem = draft.problem(shape);
        let found = audit::solve_fully(&problem, &Settings::default())?.contract;
        let known = papu::optimal(&problem, Some(&[2.0]))?.payments;
        for payments in [found.payments().unwrap(), &known] {
            ensure!(
                payments.is_sorted() && payments[2] <= 10.0,
                "the pay is not sensible",
                payments
            );
        }
    }
    Ok(())
}
