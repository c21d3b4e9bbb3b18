//! The figure that allows for sampling error, for types and for each objective.

use papu::Objective::{Expected, Ratio, Regret, WorstCase};
use papu::{Contract, CostSet, FiniteCosts, Objective, Problem, Settings};
use rand::RngExt;
use rand_distr::{Distribution, Gamma};
use reference::draft::{Draft, Shape, seeded};
use reference::fault::ensure;
use reference::loss::{self, Losses};
use reference::model::Model;
use reference::types::typed;
use reference::witness::Bound;
use reference::{audit, float};
use statrs::distribution::{Beta, ContinuousCDF};

use crate::evaluation::random_contract;
use crate::{CERTAIN, Cases};

fn figure(objective: Objective, confidence: f64, problem: &Problem, contract: &Contract) -> f64 {
    let settings = Settings::default().with_objective(objective).with_confidence(confidence);
    papu::evaluate_with(problem, contract, &settings).unwrap().sampling.unwrap().value
}

/// One action costs 10, and succeeded in 30 of 40 trials. A bonus of 50 all but surely buys it. It
/// then earns `50 q` of an `OPT` of `100 q − 10`, where `q` follows Beta(30.5, 10.5).
#[test]
fn the_figure_covers_known_quantiles_closely() {
    let draft = Draft::new([0.0, 100.0], &[[10.0, 30.0]], &[&[10.0], &[10.0]]);
    let (bonus, law) = (Contract::deterministic(vec![0.0, 50.0]), Beta::new(30.5, 10.5).unwrap());
    let of = |objective, set: &FiniteCosts| {
        figure(objective, 0.95, &draft.on(CostSet::Finite(set.clone())).unwrap(), &bonus)
    };
    let shared = FiniteCosts::new(draft.scenarios.clone());
    let sample = Some(draft.rows.clone());
    let one_apart = shared.clone().with_counts(vec![None, sample.clone()]);
    let both_apart = shared.clone().with_counts(vec![sample; 2]);
    let exact = shared.clone().with_probabilities(vec![None, Some(vec![vec![0.0, 1.0]])]);
    let exact = exact.with_weights(vec![1.0, 3.0]);
    let ratio = of(Ratio, &shared);
    // Each is the true probability with which the figure holds.
    let levels = [
        law.sf(of(WorstCase, &shared) / 50.0),
        law.sf(of(Expected, &shared) / 50.0),
        law.cdf(10.0 * ratio / (100.0 * ratio - 50.0)),
        law.sf(of(WorstCase, &one_apart) / 50.0).powi(2),
        law.sf(of(WorstCase, &both_apart) / 50.0).powi(2),
        law.cdf((of(Regret, &both_apart) + 10.0) / 50.0).powi(2),
        law.sf((of(Expected, &exact) - 37.5) / 12.5),
    ];
    assert!(levels.iter().all(|level| (0.947..0.965).contains(level)), "{levels:?}");
}

/// Every row of counts gives way to a draw from its posterior.
fn truth(draft: &Draft, set: &FiniteCosts, rng: &mut impl RngExt) -> Problem {
    let (mut draft, mut set) = (draft.clone(), set.clone());
    let prior = 1.0 / draft.rewards.len() as f64;
    let own = set.counts.iter_mut().flatten().flatten();
    for count in own.chain([&mut draft.rows]).flatten().flatten() {
        *count = (1e7 * Gamma::new(*count + prior, 1.0).unwrap().sample(rng)).round();
    }
    draft.on(CostSet::Finite(set)).unwrap()
}

/// The reference draws its own truths, and replays the contract in each with exact fractions. A
/// value that many truths share, such as a profit of 0, may be the figure, so ties count both ways.
#[test]
fn the_figure_holds_in_the_references_own_truths() {
    const TRUTHS: usize = 300;
    let mut cases = Cases::default();
    for (seed, &objective) in (0..8).zip(Objective::ALL.iter().cycle()) {
        let (draft, rng) = (Draft::of(5 * seed + 1, [2, 3, 3]), &mut seeded(seed));
        let problem = typed(&draft, rng, true);
        let CostSet::Finite(set) = problem.costs() else { unreachable!("the set is finite") };
        let contract = random_contract(rng, &problem, papu::Class::ALL[2 + seed as usize / 2]);
        let mut value = papu::evaluate(&problem, &contract).unwrap().value;
        value.lower = figure(objective, 0.8, &problem, &contract);
        value.upper = value.lower;
        let stated = Losses::stated(objective, &Model::new(&problem), value).widened(objective);
        let losses = Vec::from_iter((0..TRUTHS).map(|_| {
            float(&loss::on(objective, &Model::new(&truth(&draft, set, rng)), &contract, set))
        }));
        let share =
            |most: f64| losses.iter().filter(|&&l| l <= most).count() as f64 / TRUTHS as f64;
        let (held, passed) = (share(stated.upper), share(stated.lower - 1e-6));
        cases.check((seed, objective), &problem, || {
            ensure!(0.73 <= held && passed < 0.89, "the figure is not the quantile", held, passed);
            Ok(())
        });
    }
    cases.finish();
}

/// Three efforts, with 60 trials of each. One type has trials of its own, and one is exact.
fn efforts(shape: Shape) -> Problem {
    let rows = [[40.0, 20.0], [25.0, 35.0], [9.0, 51.0]];
    let scenarios: [&[f64]; 3] = [&[0.1, 0.6, 1.4], &[0.3, 0.9, 1.9], &[0.2, 0.7, 1.5]];
    let draft = Draft::new([0.0, 10.0], &rows, &scenarios);
    let counts = vec![vec![45.0, 15.0], vec![27.0, 33.0], vec![12.0, 48.0]];
    let exact = vec![vec![0.6, 0.4], vec![0.4, 0.6], vec![0.1, 0.9]];
    let set = FiniteCosts::new(draft.scenarios.clone())
        .with_weights(vec![3.0, 1.0, 2.0])
        .with_counts(vec![None, Some(counts), None])
        .with_probabilities(vec![None, None, Some(exact)]);
    if shape == Shape::Finite {
        draft.on(CostSet::Finite(set)).unwrap()
    } else {
        draft.problem(shape)
    }
}

/// The face-value bounds are audited, and the figure must be the one that `evaluate` gives.
#[test]
fn the_chosen_contract_is_as_good_as_any_on_a_grid() {
    let mut cases = Cases::default();
    let finite = Objective::ALL.iter().map(|&objective| (objective, Shape::Finite));
    let pairs = finite.chain([(WorstCase, Shape::Box), (Ratio, Shape::Box)]);
    for ((objective, shape), &class) in pairs.zip(CERTAIN.iter().rev().cycle()) {
        let problem = efforts(shape);
        cases.check((objective, shape, class), &problem, || {
            let settings = Settings::new(class).with_objective(objective).with_confidence(0.95);
            let found = papu::solve(&problem, &settings)?;
            let bound = audit::solution(&problem, &settings, &found)?;
            // Only the ratio on the box has a witness that is too long for the reference.
            let is_long = (objective, shape) == (Ratio, Shape::Box);
            ensure!(bound == Bound::Confirmed || is_long, "the bound is unconfirmed", found.value);
            let value = found.sampling.unwrap().value;
            let again = figure(objective, 0.95, &problem, &found.contract);
            ensure!(value == again, "evaluate has another figure", value, again);
            // Every class has the contracts that pay only a bonus.
            for bonus in (4..14).map(|step| 0.5 * f64::from(step)) {
                let contract = Contract::deterministic(vec![0.0, bonus]);
                let other = figure(objective, 0.95, &problem, &contract);
                let lead = if objective.is_maximized() { other - value } else { value - other };
                ensure!(lead <= 0.02 * other.abs(), "a bonus is better", value, bonus, other);
            }
            Ok(())
        });
    }
    cases.finish();
}
