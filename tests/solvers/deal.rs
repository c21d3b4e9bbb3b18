//! What each side gets, and the fallback.

use papu::{Assure, Class, Contract, Deal, Objective, Problem, Settings, Today, Value};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::{Checked, ensure};
use reference::{exact, float, trial};

use crate::assurance::of_any_kind;
use crate::evaluation::random_contract;
use crate::{Cases, example, refusal};

fn figures(problem: &Problem, payments: &[f64]) -> papu::DealFigures {
    papu::deal(problem, &Contract::deterministic(payments.into()), &Settings::default()).unwrap()
}

/// The values are from an independent program.
#[test]
fn the_vendors_figures_are_the_known_ones() {
    for (payments, known) in [
        ([0.0, 0.0, 78.142], [34.069, 33.688, 40.634, 114.912, 124.966, 18.128, 30.047]),
        ([0.0, 9.0, 91.0], [39.922, 42.671, 50.560, 105.929, 115.040, 27.111, 39.768]),
        ([0.0, 36.0, 61.0], [65.863, 40.058, 44.680, 108.542, 120.920, 24.498, 34.868]),
    ] {
        let found = figures(&example("vendor", None), &payments);
        let ends =
            [found.spend, found.profit, found.agent_profit].map(|one| [one.lower, one.upper]);
        let mut pairs = [found.assured].into_iter().chain(ends.concat()).zip(known);
        assert!(pairs.all(|(own, known)| (own - known).abs() <= 5e-4), "{found:?}");
    }
}

/// Standard work costs up to 2 and is paid 46.24 four times in ten. One payment covers 23 tasks, so
/// an invoice is a loss only if none is paid.
#[test]
fn the_chance_of_a_loss_has_its_closed_form() {
    let draft =
        Draft::new([0.0, 100.0], &[[0.6, 0.4], [0.15, 0.85]], &[&[0.0, 10.0], &[2.0, 25.0]]);
    for tasks in [1, 5, 20] {
        let problem = draft.problem(Shape::Box).with_deal(Deal::default().with_invoice(tasks));
        let chance = figures(&problem.unwrap(), &[0.0, 46.24]).loss_chance;
        assert!((chance - 0.6f64.powi(tasks as i32)).abs() < 1e-5, "{tasks}: {chance}");
    }
}

#[test]
fn the_ranges_of_any_offer_match_the_reference() {
    let mut cases = Cases::default();
    for seed in 0..60 {
        let problem = of_any_kind(seed);
        let problem = problem.with_deal(Deal::default().with_invoice(1 + seed % 3)).unwrap();
        for &class in &Class::ALL[2..] {
            let contract = random_contract(&mut seeded(seed), &problem, class);
            cases.check((seed, &contract), &problem, || {
                let found = papu::deal(&problem, &contract, &Settings::default())?;
                reference::deal::ranges(&problem, &contract, &found)
            });
        }
    }
    cases.finish();
}

#[test]
fn a_result_has_the_figures_only_if_they_are_asked_for() -> Checked {
    let (vendor, settings) = (example("vendor", None), Settings::default());
    assert_eq!(papu::solve(&vendor, &settings)?.deal, None);
    let today = Today::new(vec![10.0, 20.0, 40.0], Some(vec![1.0, 1.0, 2.0]));
    let problem = vendor.with_deal(Deal::default().with_today(today))?;
    let found = papu::solve(&problem, &settings)?;
    let today = found.deal.as_ref().unwrap().today.unwrap();
    assert_eq!((today.spend, today.profit), (27.5, Some(146.25 - 27.5)));
    assert_eq!(papu::evaluate(&problem, &found.contract)?.deal, found.deal);
    assert_eq!(papu::Solution::from_json(&found.to_json())?, found);
    Ok(())
}

#[test]
fn a_fallback_is_taken_off_every_reward_and_added_to_every_profit() {
    let mut cases = Cases::default();
    for seed in 0..24 {
        let (fallback, objective) =
            ([1.5, -2.0, 0.25][seed as usize % 3], Objective::ALL[seed as usize % 4]);
        let shape =
            if seed < 16 || objective == Objective::Expected { Shape::Finite } else { Shape::Box };
        let net = Draft::of(seed, [3, 3, 3]).problem(shape);
        let raised =
            Vec::from_iter(net.rewards().iter().map(|&r| float(&(exact(r) + exact(fallback)))));
        let problem = net.clone().with_rewards(&raised).unwrap();
        let problem = problem.with_deal(Deal::default().with_fallback(fallback)).unwrap();
        let net = net.with_deal(Deal::default().with_volume(1)).unwrap();
        let by = if matches!(objective, Objective::WorstCase | Objective::Expected) {
            fallback
        } else {
            0.0
        };
        let is_raised =
            |own: f64, net: f64, by: f64| own == net + by || (own - net - by).abs() < 1e-9;
        let agree = |own: Value, net: Value, by: f64| -> Checked {
            let is_so = is_raised(own.lower, net.lower, by) && is_raised(own.upper, net.upper, by);
            ensure!(is_so, "the fallback is not added back", own, net, by);
            Ok(())
        };
        cases.check(seed, &problem, || {
            let settings = trial::settings_for(objective, &net, Class::Deterministic);
            for settings in [
                settings.clone().with_certify(true),
                settings.clone().with_assure(Assure::Share(1.0)),
            ] {
                let (own, its) = (papu::solve(&problem, &settings)?, papu::solve(&net, &settings)?);
                ensure!(own.contract == its.contract, "the contracts differ", own, its);
                agree(own.value, its.value, by)?;
                agree(
                    papu::evaluate_with(
                        &problem,
                        &own.contract,
                        &settings.clone().with_certify(false),
                    )?
                    .value,
                    papu::evaluate_with(
                        &net,
                        &own.contract,
                        &settings.clone().with_certify(false),
                    )?
                    .value,
                    by,
                )?;
                let check = papu::verify(&problem, &own);
                ensure!(check.verified == settings.certify, "the check is wrong", check);
                let is_so =
                    is_raised(own.worst_case.best_possible, its.worst_case.best_possible, fallback);
                let (own, its) = (own.deal.unwrap(), its.deal.unwrap());
                ensure!(
                    is_so && is_raised(own.assured, its.assured, fallback),
                    "a profit is not raised",
                    own,
                    its
                );
                agree(own.profit, its.profit, fallback)?;
                agree(own.spend, its.spend, 0.0)?;
            }
            let [own, its] = [&problem, &net].map(|one| papu::sweep(one, &settings, 1, None));
            agree(own?.points[0].value, its?.points[0].value, by)?;
            if shape == Shape::Finite {
                let [own, its] = [&problem, &net].map(|one| papu::compare(one, &settings));
                own?.rows
                    .iter()
                    .zip(its?.rows)
                    .take(6)
                    .try_for_each(|(own, its)| agree(own.value, its.value, by))?;
            }
            let [own, its] =
                [&problem, &net].map(|one| papu::optimal(one, Some(&one.central_costs())));
            ensure!(is_raised(own?.utility, its?.utility, fallback), "OPT is not raised");
            Ok(())
        });
    }
    cases.finish();
}

#[test]
fn a_deal_that_is_wrong_is_named() {
    let (deal, counts) = (Deal::default, |counts: &[f64]| Today::new(1.0, Some(counts.into())));
    for (deal, phrase) in [
        (deal().with_volume(0), "the volume is 0"),
        (deal().with_volume(u64::MAX), "the limit"),
        (deal().with_volume(5).with_invoice(6), "more than the volume"),
        (deal().with_fallback(f64::INFINITY), "the fallback"),
        (deal().with_today(Today::new(vec![1.0; 3], None)), "how often each was seen"),
        (deal().with_today(counts(&[1.0])), "3 outcomes"),
        (deal().with_today(counts(&[0.0; 3])), "all 0"),
        (deal().with_today(counts(&[1.0, -1.0, 1.0])), "\"passed on retry\""),
    ] {
        let message = refusal(example("vendor", None).with_deal(deal));
        assert!(message.contains(phrase), "{message}");
    }
}
