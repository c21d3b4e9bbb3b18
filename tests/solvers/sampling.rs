//! The figure that allows for sampling error, and the contract that is chosen for it.

use std::time::Duration;

use papu::{
    AgentModel, Class, Contract, CostSet, Method, Problem, Rules, Sampling, Settings, Status,
};
use rand_distr::Distribution;
use reference::draft::{Draft, Shape, random_agent, seeded};
use reference::fault::ensure;
use reference::model::Model;
use reference::{audit, coverage, float};
use statrs::distribution::{Beta, ContinuousCDF};

use crate::evaluation::random_contract;
use crate::{CERTAIN, Cases, example, refusal};

fn confident(class: Class) -> Settings {
    Settings::new(class).with_confidence(0.95)
}

fn figure(problem: &Problem, contract: &Contract, settings: &Settings) -> Sampling {
    papu::evaluate_with(problem, contract, settings).unwrap().sampling.unwrap()
}

/// Three efforts, with 60 trials of each.
fn efforts() -> Draft {
    let rows = [[40.0, 20.0], [25.0, 35.0], [9.0, 51.0]];
    Draft::new([0.0, 10.0], &rows, &[&[0.1, 0.6, 1.4], &[0.3, 0.9, 1.9]])
}

/// One action costs 10, and succeeded in 30 of 40 trials. A bonus of 50 all but surely buys it, and
/// then the regret is `50 q − 10`, where `q` follows Beta(30.5, 10.5).
#[test]
fn the_figure_covers_a_known_quantile_closely() {
    let problem = Draft::new([0.0, 100.0], &[[10.0, 30.0]], &[&[10.0]]).problem(Shape::Finite);
    let (bonus, law) = (Contract::deterministic(vec![0.0, 50.0]), Beta::new(30.5, 10.5).unwrap());
    let level = |confidence: f64, seed: u64| {
        let found = figure(
            &problem,
            &bonus,
            &Settings::default().with_confidence(confidence).with_seed(seed),
        );
        assert!(found.draws >= 2000 && (found.confidence, found.seed) == (confidence, seed));
        law.cdf((found.value + 10.0) / 50.0)
    };
    // Each level is too low once in 100. The plain quantile of the draws would be half the time.
    let levels = Vec::from_iter((0..30).map(|seed| level(0.95, seed)));
    assert!(levels.iter().filter(|&&level| level < 0.95).count() <= 2, "{levels:?}");
    assert!(levels.iter().all(|level| (0.945..0.965).contains(level)), "{levels:?}");
    assert_ne!(levels[0], levels[1]);
    assert!((0.5..0.53).contains(&level(0.5, 0)) && (0.999..0.9999).contains(&level(0.999, 0)));
}

/// The reference draws its own truths, and replays the contract in each with exact fractions.
#[test]
fn the_figure_holds_in_the_references_own_truths() {
    const TRUTHS: usize = 300;
    let mut cases = Cases::default();
    for (seed, &class) in (0..8).zip(Class::ALL[2..].iter().cycle()) {
        let agent = if seed < 4 { AgentModel::default() } else { random_agent(seed) };
        let draft = Draft { agent, ..Draft::of(5 * seed + 1, [3, 3, 2]) };
        let (problem, rng) = (draft.problem(Shape::Finite), &mut seeded(seed));
        let contract = random_contract(rng, &problem, class);
        let value = figure(&problem, &contract, &Settings::default().with_confidence(0.8)).value;
        let mut holds = || {
            let mut truth = draft.clone();
            for count in truth.rows.iter_mut().flatten() {
                *count = (1e7
                    * rand_distr::Gamma::new(*count + 1.0 / 3.0, 1.0).unwrap().sample(rng))
                .round();
            }
            let model = Model::new(&truth.problem(Shape::Finite));
            draft
                .scenarios
                .iter()
                .all(|costs| float(&model.regret(&contract, costs)) <= model.share(value))
        };
        let share = (0..TRUTHS).filter(|_| holds()).count() as f64 / TRUTHS as f64;
        cases.check(seed, &problem, || {
            ensure!((0.73..0.89).contains(&share), "the figure is not the quantile", share);
            Ok(())
        });
    }
    cases.finish();
}

#[test]
fn endless_trials_give_the_regret_at_face_value() {
    for (seed, shape) in (0..).zip(Shape::CONTINUOUS.into_iter().chain([Shape::Finite])) {
        let mut draft = efforts();
        draft.rows.iter_mut().flatten().for_each(|count| *count *= 1e12);
        // An action with probabilities is exact.
        draft.rows[0] = vec![0.7, 0.3];
        let problem = draft.problem(shape);
        let contract = Contract::deterministic(vec![0.01 * f64::from(seed), 3.77]);
        let found = papu::evaluate_with(&problem, &contract, &confident(Class::default())).unwrap();
        assert!((found.sampling.unwrap().value - found.regret.upper).abs() < 1e-4, "{found:?}");
    }
}

#[test]
fn the_chosen_contract_is_as_good_as_any_on_a_grid() {
    let (problem, settings) = (efforts().problem(Shape::Box), confident(Class::Deterministic));
    let found = papu::solve(&problem, &settings).unwrap();
    let of_bonus =
        |bonus: f64| figure(&problem, &Contract::deterministic(vec![0.0, bonus]), &settings).value;
    let best = (10..35).map(|step| of_bonus(0.2 * f64::from(step))).fold(f64::INFINITY, f64::min);
    let face_value = papu::solve(&problem, &Settings::default()).unwrap();
    let value = found.sampling.unwrap().value;
    assert!(value <= 1.02 * best, "{found:?} {best}");
    assert!(value < 0.95 * figure(&problem, &face_value.contract, &settings).value, "{found:?}");
    assert_eq!((found.status, found.regret.lower), (Status::Approximate, face_value.regret.lower));
}

/// The face-value bounds are audited, and the figure must be the one that `evaluate` gives.
#[test]
fn a_confidence_combines_with_rules_steps_and_a_margin() {
    let rules = Rules::default().with_max_payment(3.3).with_monotone(true);
    let agent = AgentModel::default().with_margin(0.1).with_outside_option(0.2);
    let mut cases = Cases::default();
    for (&class, shape) in
        CERTAIN.iter().zip([Shape::Scaled, Shape::Box, Shape::Box, Shape::Finite])
    {
        let problem = Draft { rules, agent, ..efforts() }.problem(shape);
        let mut settings = confident(class).with_seed(7);
        settings.round = (class != Class::Linear).then_some(0.25);
        cases.check(class, &problem, || {
            let found = audit::solve(&problem, &settings)?;
            let again = figure(&problem, &found.contract, &settings);
            ensure!(found.sampling == Some(again), "evaluate has another figure", found, again);
            let alone = papu::solve(&problem, &settings.clone().with_threads(1))?;
            ensure!(alone == found, "the result depends on the threads", alone, found);
            Ok(())
        });
    }
    cases.finish();
}

#[test]
fn the_studies_give_each_contract_its_own_figure() {
    let (problem, settings) = (efforts().problem(Shape::Box), confident(Class::Deterministic));
    let comparison = papu::compare(&problem, &settings).unwrap();
    let names = Vec::from_iter(comparison.rows.iter().map(|row| &*row.name));
    assert_eq!(
        names,
        ["central guess", "linearized", "linear", "threshold", "deterministic", "menu"]
    );
    assert!(comparison.notes[0].contains("lotteries"));
    for row in &comparison.rows {
        assert_eq!(row.sampling, Some(figure(&problem, &row.contract, &settings)), "{}", row.name);
    }
    for point in papu::sweep(&problem, &settings, 2, None).unwrap().points {
        let shrunk = papu::shrink(&problem, point.delta, None).unwrap();
        assert_eq!(point.sampling, Some(figure(&shrunk, &point.contract, &settings)));
    }
}

#[test]
fn the_figure_holds_for_the_truth_about_as_often_as_it_says() {
    let held = coverage::count(&efforts(), 200, 0..20);
    assert!(held.with_confidence >= 17 && held.at_face_value <= 14, "{held:?}");
}

#[test]
fn without_time_the_figure_is_crude_but_true() {
    let (problem, settings) = (example("vendor", None), confident(Class::Menu));
    let found =
        papu::solve(&problem, &settings.clone().counting_work().with_time_limit(Duration::ZERO))
            .unwrap();
    assert_eq!(found.status, Status::TimeLimit);
    let hurried = found.sampling.unwrap().value;
    assert!(hurried >= 0.95 * figure(&problem, &found.contract, &settings).value, "{found:?}");
    // No draw finishes among so many scenarios.
    let many = problem.with_costs(CostSet::finite(vec![vec![1.0; 6]; 200_000])).unwrap();
    let late = settings.with_confidence(0.9999).counting_work().with_time_limit(Duration::ZERO);
    let crude = figure(&many, &Contract::deterministic(vec![10.0, 0.0, 0.0]), &late);
    assert!((235.0..235.01).contains(&crude.value), "{crude:?}");
}

#[test]
fn what_has_no_figure_is_refused_by_name() {
    let (counted, exact) = (example("vendor", None), example("hard", None));
    let (settings, nothing) = (confident(Class::Deterministic), vec![0.0; exact.outcomes().len()]);
    for message in [
        refusal(papu::solve(&exact, &settings)),
        refusal(papu::evaluate_with(&exact, &Contract::deterministic(nothing), &settings)),
        refusal(papu::compare(&exact, &settings)),
        refusal(papu::sweep(&exact, &settings, 2, None)),
        refusal(papu::report(&exact, &settings, &Default::default())),
    ] {
        assert!(message.contains("\"counts\""), "{message}");
    }
    assert!(refusal(papu::solve(&counted, &confident(Class::Randomized))).contains("lotteries"));
    assert!(
        refusal(papu::solve(&counted, &settings.clone().with_method(Method::Linearize)))
            .contains("certified")
    );
    for bad in [0.05, 1.0, 95.0, f64::NAN] {
        assert!(refusal(settings.clone().with_confidence(bad).check()).contains("such as 0.95"));
    }
    assert!(refusal(settings.with_seed(u64::MAX).check()).contains("seed"));
    assert_eq!(papu::solve(&counted, &Settings::default()).unwrap().sampling, None);
}

/// At face value, paying the cost of 30 is best. Any error in the counts then loses all the work.
#[test]
fn a_search_with_little_time_still_pays_for_the_sampling_error() {
    let draft = Draft::new([0.0, 100.0], &[[500.0, 0.0], [0.0, 500.0]], &[]);
    let problem = draft.on(CostSet::boxed(vec![0.0, 20.0], vec![0.0, 30.0])).unwrap();
    for millis in [20, 100, 400] {
        let time = Duration::from_millis(millis);
        let hurried = reference::trial::limited(confident(Class::Deterministic), time);
        let contract = papu::solve(&problem, &hurried).unwrap().contract;
        let found = figure(&problem, &contract, &confident(Class::Deterministic));
        assert!(found.value < 13.0, "{millis}: {contract:?} has {found:?}");
    }
}
