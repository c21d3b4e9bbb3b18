//! The assured profit, and the search for a contract that assures one.

use papu::{
    Action, Assure, Class, Contract, CostSet, Method, Objective, Problem, Settings, Status,
};
use reference::draft::{Draft, Shape, random_agent, seeded};
use reference::fault::{Checked, ensure};
use reference::trial::{self, Trial};
use reference::{assured, audit};

use crate::evaluation::random_contract;
use crate::{Cases, example, refusal};

fn assuring(assure: Assure) -> Settings {
    Settings::default().with_assure(assure)
}

/// On any kind of set. Every third has a margin or an outside option.
pub fn of_any_kind(seed: u64) -> Problem {
    let agent = if seed.is_multiple_of(3) { random_agent(seed) } else { Default::default() };
    let shapes = [&[Shape::Finite; 3][..], &Shape::CONTINUOUS].concat();
    Draft { agent, ..Draft::of(seed, [3, 3, 3]) }.problem(shapes[seed as usize / 3 % shapes.len()])
}

fn first_of_the_soak(count: u64, shapes: &[Shape]) {
    let mut cases = Cases::default();
    for seed in 0..count {
        let drawn = Trial::with_deal(seed, shapes);
        let (problem, settings) = (&drawn.problem, &drawn.settings);
        cases.check((seed, drawn.label()), problem, || {
            trial::check_deal(problem, settings, &papu::solve(problem, settings)?)
        });
    }
    cases.finish();
}

#[test]
fn searches_and_deals_on_lists_match_the_reference() {
    first_of_the_soak(250, &[Shape::Finite]);
}

#[test]
fn searches_and_deals_on_continuous_sets_match_the_reference() {
    first_of_the_soak(40, &Shape::CONTINUOUS);
}

#[test]
fn no_unlisted_method_beats_the_assured_profit_of_any_offer() {
    let mut cases = Cases::default();
    for seed in 0..60 {
        let problem = of_any_kind(seed);
        for &class in &Class::ALL[2..] {
            let contract = random_contract(&mut seeded(seed), &problem, class);
            cases.check((seed, &contract), &problem, || {
                assured::figure(
                    &problem,
                    &contract,
                    &papu::deal(&problem, &contract, &Settings::default())?,
                )
            });
        }
    }
    cases.finish();
}

/// Carroll's theorem: the most is the greatest `(√R − √c)²`, at the high costs.
#[test]
fn the_most_has_carrolls_closed_form() -> Checked {
    for name in ["vendor", "coding"] {
        let problem = example(name, None);
        let CostSet::Box(set) = problem.costs() else { unreachable!("the set is a box") };
        let guarantee = |(chances, cost): (&[f64], &f64)| {
            let reward: f64 = chances.iter().zip(problem.rewards()).map(|(f, r)| f * r).sum();
            (reward.sqrt() - cost.sqrt()).powi(2)
        };
        let most = problem.probabilities().zip(&set.high).map(guarantee).fold(0.0, f64::max);
        let found = papu::solve(&problem, &assuring(Assure::Share(1.0)))?.deal.unwrap();
        ensure!((found.most_assured / most - 1.0).abs() < 1e-8, "the most is wrong", found, most);
        ensure!(found.assured >= 0.9998 * most, "100% is far from the most", found, most);
    }
    Ok(())
}

/// The regrets are the least on a grid of payments, by an independent program.
#[test]
fn the_vendors_assurance_costs_no_more_than_on_a_grid() -> Checked {
    let vendor = example("vendor", None);
    for (amount, regret) in [(40.0, 31.31), (50.0, 32.75), (60.0, 34.13), (65.0, 34.87)] {
        let settings = assuring(Assure::Amount(amount));
        let found = papu::solve(&vendor, &settings)?;
        assured::solution(&vendor, &settings, &found)?;
        audit::closed(found.status, found.value)?;
        ensure!(found.regret.upper <= regret, "the grid does better", amount, found.regret);
    }
    Ok(())
}

/// Without retries, gpt-5 (medium) fails wherever it would have needed one, at two thirds of the cost.
#[test]
fn the_readmes_contract_keeps_its_regret_if_the_vendor_can_skip_retries() -> Checked {
    let coding = example("coding", None);
    let CostSet::Box(set) = coding.costs() else { unreachable!("the set is a box") };
    let skips = Action::with_counts("no retries", vec![113.0, 0.0, 112.0]);
    let [low, high] =
        [&set.low, &set.high].map(|ends| [&ends[..], &[ends[4] * 2.0 / 3.0]].concat());
    let actions = [coding.actions(), &[skips]].concat();
    let wider = Problem::new(coding.outcomes().to_vec(), actions, CostSet::boxed(low, high))?;
    let growth = |settings: Settings| -> Checked<f64> {
        let found = papu::solve(&coding, &settings)?;
        Ok(papu::evaluate(&wider, &found.contract)?.regret.upper / found.regret.upper)
    };
    let (assured, plain) =
        (growth(assuring(Assure::Share(0.9)).with_round(0.01))?, growth(Settings::default())?);
    ensure!(assured <= 1.2 && plain > 2.0, "the regret grows otherwise", assured, plain);
    Ok(())
}

#[test]
fn a_contract_for_a_confidence_assures_what_it_must() -> Checked {
    let vendor = example("vendor", None);
    for (class, round) in [(Class::Linear, None), (Class::Deterministic, Some(1.0))] {
        let mut settings = Settings::new(class).with_assure(Assure::Amount(66.0));
        settings.round = round;
        let found = papu::solve(&vendor, &settings.clone().with_confidence(0.9))?;
        ensure!(found.sampling.is_some(), "there is no figure", found);
        assured::solution(&vendor, &settings, &found)?;
    }
    Ok(())
}

#[test]
fn a_search_with_no_time_still_assures_what_it_must() -> Checked {
    let vendor = example("vendor", None);
    let settings = trial::limited(assuring(Assure::Share(0.9)), Default::default());
    let found = papu::solve(&vendor, &settings)?;
    ensure!(found.status == Status::TimeLimit, "the status is wrong", found.status);
    assured::solution(&vendor, &settings, &found)
}

#[test]
fn the_sweep_runs_from_the_best_contract_to_the_most_assured() -> Checked {
    let vendor = example("vendor-finite", None);
    for objective in [Objective::Regret, Objective::Expected] {
        let settings = Settings::default().with_objective(objective);
        let points = papu::sweep_assure(&vendor, &settings, 4)?.points;
        assert_eq!(points.len(), 5);
        for point in &points {
            let own = settings.clone().with_assure(Assure::Amount(point.assured));
            audit::offer(&vendor, &own, point.status, point.value, &point.contract)?;
            let deal = papu::deal(&vendor, &point.contract, &settings)?;
            assert!(deal.assured == point.assured && point.assure <= Some(point.assured));
        }
        let best = papu::solve(&vendor, &settings)?.value;
        assert!(points[0].value.lower <= best.upper && best.lower <= points[0].value.upper);
        let most = papu::deal(&vendor, &points[4].contract, &settings)?.most_assured;
        assert!(points.is_sorted_by_key(|at| at.assured) && points[4].assured > 0.999 * most);
    }
    Ok(())
}

#[test]
fn what_cannot_assure_says_so() {
    let (vendor, settings) = (&example("vendor", None), || assuring(Assure::Share(0.9)));
    let of_class = |class| Settings::new(class).with_assure(Assure::Amount(60.0));
    for (settings, phrase) in [
        (assuring(Assure::Amount(70.0)), "the most is 67.98898"),
        (assuring(Assure::Share(1.1)), "110%"),
        (assuring(Assure::Amount(f64::NAN)), "NaN"),
        (of_class(Class::Menu), "class menu"),
        (of_class(Class::Randomized), "class randomized"),
        (settings().with_certify(true), "certificate"),
        (settings().with_method(Method::Linearize), "paper's"),
    ] {
        let message = refusal(papu::solve(vendor, &settings));
        assert!(message.contains(phrase), "{message}");
    }
    assert!(refusal(papu::compare(vendor, &settings())).contains("assure"));
    assert!(refusal(papu::sweep(vendor, &settings(), 2, None)).contains("assure"));
    let bonus = Contract::deterministic(vec![0.0, 0.0, 78.142]);
    let warnings = papu::evaluate_with(vendor, &bonus, &settings()).unwrap().warnings;
    assert!(warnings[0].contains("assures 34.069"), "{warnings:?}");
}
