//! A trial offer, against a replay of its plan, and the whole way to the renewal.

use papu::{AgentModel, Class, Contract, CostSet, Deal, Objective, Pilot, Problem, Settings};
use reference::draft::{Draft, Family, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::model::Model;
use reference::{Q, dot, exact, float, renewal, sets};

use crate::{Cases, example, refusal};

fn of_volume(problem: Problem, tasks: u64) -> Problem {
    problem.with_deal(Deal::default().with_volume(tasks)).unwrap()
}

/// The worst regrets at some costs: of an agent who answers each offer as it stands, and of one who
/// picks its answer for the renewal. That one keeps to the answers that the branches name.
fn replayed(problem: &Problem, found: &Pilot, all: &[Vec<f64>]) -> Checked<[f64; 2]> {
    let (model, mut worst) = (Model::new(problem), [0.0f64; 2]);
    let share = Q::from(found.trials) / Q::from(found.volume);
    let renewal = |a: usize| {
        let name = problem.actions().get(a).map(|action| &action.name);
        found
            .branches
            .iter()
            .find(|one| name.map_or(one.declines, |name| one.actions.contains(name)))
    };
    for written in all {
        let (costs, trial) =
            (model.costs(written), model.amounts(found.contract.payments().unwrap()));
        let choices = model.choices(&trial, &costs);
        let course = |a: usize| {
            let (first, later) = (&choices[a], model.replay(&renewal(a)?.contract, &costs));
            let whole = |first: &Q, later: Q| {
                dot(&[share.clone(), Q::ONE - &share], &[first.clone(), later])
            };
            Some((whole(&first.0, later.0), whole(&first.1, later.1)))
        };
        let myopic = course(model.actions().max_by_key(|&a| &choices[a]).unwrap());
        ensure!(myopic.is_some(), "an answer has no branch", written);
        let courses = [myopic, model.actions().filter_map(course).max()];
        for (worst, course) in worst.iter_mut().zip(courses) {
            *worst = worst
                .max(float(&((model.best_possible(&costs) - course.unwrap().1) * &model.unit)));
        }
    }
    Ok(worst)
}

/// Actions with exact probabilities, and a trial so long that it tells them all apart.
#[test]
fn the_figures_are_those_of_a_replay() {
    let (mut cases, mut helped) = (Cases::default(), 0);
    for seed in 0..28 {
        let shape = [&[Shape::Finite; 3][..], &Shape::CONTINUOUS].concat()[seed as usize % 10];
        let problem = Draft::random(&mut seeded(seed), Family::Ladder, [3, 3, 5]).problem(shape);
        let problem = of_volume(problem.with_counts_times(1e6).unwrap(), 10_000_000);
        let class = [Class::Deterministic, Class::Threshold, Class::Linear][seed as usize % 3];
        cases.check((seed, shape), &problem, || {
            let found = papu::pilot(&problem, &Settings::new(class), 1_000_000)?;
            let [regret, gamed] = replayed(&problem, &found, &sets::sample(problem.costs(), 300))?;
            helped += usize::from(found.helps);
            ensure!(regret <= found.regret + 1e-8, "the replay beats the regret", regret, found);
            ensure!(found.regret <= found.without, "the trial does harm", found);
            // An answer that no branch has may tempt the agent too, and the replay leaves it out.
            let is_whole = found.branches.len() == 4 || !found.helps;
            ensure!(gamed <= found.if_gamed + 1e-8 || !is_whole, "gaming does worse", gamed, found);
            let is_tight = found.regret <= regret + 1e-6 || shape != Shape::Finite;
            ensure!(is_tight, "the regret on a list is not reached", regret, found);
            Ok(())
        });
    }
    cases.finish();
    assert!(helped >= 20, "{helped}");
}

/// Work costs from 0 to 1, and is worth 1. A trial at `t` is followed by `t` if the agent works. One
/// who knows that, and costs nothing, declines the trial for the greater renewal.
#[test]
fn one_unknown_cost_gives_the_closed_form() {
    let outcomes = example("unknown-cost", None).outcomes().to_vec();
    let work = vec![papu::Action::with_probabilities("work", vec![0.0, 1.0])];
    let problem = Problem::new(outcomes, work, CostSet::boxed(vec![0.0], vec![1.0])).unwrap();
    let found = papu::pilot(&of_volume(problem, 1_000), &Settings::default(), 10).unwrap();
    let pay = |contract: &Contract| contract.payments().unwrap()[1];
    let (trial, [works, declines]) = (pay(&found.contract), &found.branches[..]) else {
        panic!("{found:?}")
    };
    assert!(declines.declines && works.actions == ["work"]);
    assert!(
        (works.regret - trial).abs() < 1e-3 && (declines.regret - (1.0 - trial) / 2.0).abs() < 1e-3
    );
    // The best trial is near 1/3, against 1/2 with none.
    assert!(
        (found.without - 0.5).abs() < 1e-3 && (0.333..0.345).contains(&found.regret),
        "{found:?}"
    );
    assert!((found.if_gamed - (0.01 + 0.99 * pay(&declines.contract))).abs() < 1e-6, "{found:?}");
}

/// A dense list of a box's points comes near to the worst case of the box from below.
#[test]
fn gaming_on_a_box_is_near_that_on_its_points() -> Checked {
    let draft = Draft::new([0.0, 10.0], &[[0.5, 0.5], [0.1, 0.9]], &[&[0.5, 1.0], &[2.0, 5.0]]);
    let problem = of_volume(draft.problem(Shape::Box), 20_000);
    let found = papu::pilot(&problem, &Settings::default(), 1_000)?;
    let point = |k: i32| vec![0.5 + 0.03 * f64::from(k % 51), 1.0 + 0.04 * f64::from(k / 51)];
    let grid =
        Vec::from_iter((0..51 * 101).map(|k| {
            point(k).iter().map(|&c| float(&exact((c * 100.0).round())) / 100.0).collect()
        }));
    let [regret, gamed] = replayed(&problem, &found, &grid)?;
    assert!(
        found.helps && (0.0..0.1).contains(&(found.regret + 1e-8 - regret)),
        "{regret} {found:?}"
    );
    assert!((0.0..0.1).contains(&(found.if_gamed + 1e-8 - gamed)), "{gamed} {found:?}");
    Ok(())
}

#[test]
fn a_trial_that_can_teach_nothing_is_not_offered() -> Checked {
    let vendor = of_volume(example("vendor", None), 50_000);
    let known = vendor.clone().with_costs(CostSet::finite(vec![vendor.central_costs()]))?;
    // A trial on nearly the whole volume leaves too little to renew.
    for (problem, trials) in [(&known, 2_500), (&vendor, 49_999)] {
        let (found, usual) = (
            papu::pilot(problem, &Settings::default(), trials)?,
            papu::solve(problem, &Settings::default())?,
        );
        assert!(
            !found.helps && found.contract == usual.contract && found.branches.len() == 1,
            "{found:?}"
        );
        assert_eq!([found.regret, found.without, found.if_gamed], [usual.regret.upper; 3]);
    }
    Ok(())
}

#[test]
fn a_pilot_keeps_to_the_rules_the_steps_the_margin_and_the_history() -> Checked {
    let vendor = of_volume(example("vendor", None), 50_000);
    let ruled = vendor
        .clone()
        .with_terms(papu::Terms::default().with_min_payment(2.0).with_max_payment(Some(70.0)))?;
    let ruled = ruled.with_agent(AgentModel::default().with_margin(0.1))?;
    let found = papu::pilot(&ruled, &Settings::default().with_round(0.5), 2_500)?;
    let all = found.branches.iter().map(|one| &one.contract).chain([&found.contract]);
    let mut paid = all.flat_map(|contract| contract.payments().unwrap());
    assert!(
        found.helps && paid.all(|&pay| (2.0..=70.0).contains(&pay) && (2.0 * pay).fract() == 0.0)
    );
    let period = papu::Period::new(vec![0.0, 0.0, 50.0], vec![330.0, 920.0, 1_250.0]);
    let later = papu::pilot(&vendor.with_period(period)?, &Settings::default(), 2_500)?;
    assert!(later.without < 17.0 && later.regret <= later.without);
    Ok(())
}

#[test]
fn what_a_pilot_does_not_take_is_refused_by_name() {
    let (vendor, plain) = (example("vendor", None), Settings::default());
    assert!(refusal(papu::pilot(&vendor, &plain, 100)).contains("--volume"));
    let vendor = of_volume(vendor, 100);
    for (settings, trials, name) in [
        (plain.clone(), 100, "--trials is 100"),
        (Settings::new(Class::Menu), 10, "class menu"),
        (plain.clone().with_objective(Objective::Ratio), 10, "--objective"),
        (plain.clone().with_confidence(0.9), 10, "--confidence"),
        (plain.with_certify(true), 10, "--certify"),
    ] {
        assert!(refusal(papu::pilot(&vendor, &settings, trials)).contains(name), "{name}");
    }
}

#[test]
fn a_pilot_a_review_and_a_renewal_cut_the_true_regret() -> Checked {
    let found = renewal::simulate(&of_volume(example("vendor", None), 50_000), 2_500, 0..100)?;
    assert!(found.renewal_regret <= 0.6 * found.first_regret, "{found:?}");
    assert!(
        found.false_alarms[0] <= 4 && found.caught >= 70 && found.bound_held >= 80,
        "{found:?}"
    );
    Ok(())
}
