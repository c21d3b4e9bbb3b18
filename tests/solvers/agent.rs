//! An agent with a margin or an outside option.

use papu::{
    AgentModel, Class, Contract, CostSet, Draw, Lottery, Method, Problem, Settings, Status,
};
use reference::draft::{Draft, Shape, random_agent, seeded};
use reference::fault::ensure;
use reference::trial::{self, Trial};
use reference::{audit, exact, float};

use crate::evaluation::random_contract;
use crate::{CERTAIN, Cases, example, for_each, holds, refusal, same};

fn with_margin(problem: Problem, margin: f64) -> Problem {
    problem.with_agent(AgentModel::default().with_margin(margin)).unwrap()
}

/// Every third problem has rules.
fn imperfect(seed: u64, size: [usize; 3], shape: Shape) -> Problem {
    let draft = Draft { agent: random_agent(seed), ..Draft::of(seed, size) };
    if seed.is_multiple_of(3) { draft.ruled(&mut seeded(seed)) } else { draft }.problem(shape)
}

fn on_any_set(seed: u64, size: [usize; 3]) -> Problem {
    imperfect(seed, size, Shape::CONTINUOUS[seed as usize % Shape::CONTINUOUS.len()])
}

#[test]
fn the_classes_without_lotteries_match_the_reference() {
    for_each(
        0..40,
        CERTAIN,
        |seed| imperfect(seed, [3, 3, 3], Shape::Finite),
        trial::compare_fully,
    );
}

#[test]
fn lotteries_match_the_reference() {
    let make =
        |seed| imperfect(seed, [2 + seed as usize % 2, 3, 3 - seed as usize % 2], Shape::Finite);
    for_each(0..30, &[Class::Randomized], make, trial::compare_fully);
}

/// With more scenarios than outcomes, pricing cuts up the space of payments.
#[test]
fn the_reference_confirms_the_bounds_of_larger_lotteries() {
    let make = |seed| imperfect(seed, [2, 2, 12], Shape::Finite);
    for_each(0..20, &[Class::Randomized], make, |problem, class| {
        audit::solve_fully(problem, &trial::settings(problem, class))
    });
}

#[test]
fn awkward_problems_have_true_bounds_in_every_class() {
    let mut cases = Cases::default();
    for seed in 0..150 {
        let Trial { problem, class, .. } = &Trial::imperfect(seed, &[Shape::Finite]);
        cases.check(seed, problem, || trial::compare(problem, &trial::settings(problem, *class)));
    }
    cases.finish();
}

#[test]
fn the_bounds_meet_on_continuous_sets() {
    let classes = [CERTAIN, &[Class::Randomized]].concat();
    for_each(0..14, &classes, |seed| on_any_set(seed, [2, 2, 2]), trial::compare_fully);
}

#[test]
fn evaluate_matches_the_reference_for_any_offer() {
    let mut cases = Cases::default();
    for seed in 0..54 {
        let problem = if seed < 40 {
            imperfect(seed, [3, 3, 3], Shape::Finite)
        } else {
            on_any_set(seed, [2, 3, 2])
        };
        for &class in &Class::ALL[1..] {
            let contract = random_contract(&mut seeded(seed), &problem, class);
            cases.check((seed, &contract), &problem, || audit::evaluate(&problem, &contract));
        }
    }
    cases.finish();
}

/// Success is worth 1 and costs up to 1. Paying `p` loses `p` at a cost of 0, and `1 − p + δ` where
/// the agent may just decline.
#[test]
fn the_unknown_cost_has_its_closed_form() {
    for margin in [1e-12, 0.01, 0.1, 0.5] {
        let problem = with_margin(example("unknown-cost", None), margin);
        let found = audit::solve_fully(&problem, &Settings::default()).unwrap();
        holds(found.regret, (1.0 + margin) / 2.0, 1e-12).unwrap();
    }
}

/// Work costs 10 and is worth 100, so a bonus of 11 leaves shirking exactly 1 behind.
#[test]
fn a_choice_exactly_at_the_margin_is_out_of_reach() {
    let known = Draft::new([0.0, 100.0], &[[1.0, 0.0], [0.0, 1.0]], &[&[0.0, 10.0]]);
    let problem = with_margin(known.problem(Shape::Finite), 1.0);
    let regret = |bonus| {
        papu::evaluate(&problem, &Contract::deterministic(vec![0.0, bonus])).unwrap().regret.upper
    };
    assert_eq!([regret(11.0), regret(10.999)], [1.0, 90.0]);
    let found = papu::solve(&problem, &Settings::default()).unwrap();
    assert_eq!(found.contract.payments(), Some(&[0.0, 11.0][..]));
    let shirks =
        &papu::respond(&problem, &Contract::deterministic(vec![0.0, 10.5]), &[vec![0.0, 10.0]])
            .unwrap()[0];
    assert_eq!(
        (&shirks.actions[..], shirks.agent_utility, shirks.best_possible),
        (&[Some(0)][..], 0.0, 90.0)
    );
}

/// The second item is 0.8 behind the first, and declining under it is 0.6 behind that.
#[test]
fn a_margin_applies_once_to_a_plain_menu_and_twice_with_lotteries() {
    let problem =
        with_margin(Draft::new([100.0], &[[1.0]], &[&[10.0]]).problem(Shape::Finite), 1.0);
    let earned = |second: Lottery| {
        let menu = Contract::new(vec![Lottery::certain(vec![11.4]), second]);
        papu::evaluate(&problem, &menu).unwrap().worst_case.utility
    };
    assert_eq!(earned(Lottery::certain(vec![10.6])), 88.6);
    assert_eq!(earned(Lottery::new(vec![Draw::new(0.5, vec![10.6]); 2])), 0.0);
}

#[test]
fn an_outside_option_is_added_to_every_cost() {
    let shapes = [Shape::Finite, Shape::Box];
    let draft = |seed: u64| Draft::of(seed, [3, 3, 3]);
    let mut cases = Cases::default();
    for (seed, &class) in (0..20).flat_map(|seed| CERTAIN.iter().map(move |class| (seed, class))) {
        let (mut dearer, shape) = (draft(seed), shapes[seed as usize % 2]);
        dearer.scenarios.iter_mut().flatten().for_each(|c| *c = float(&(exact(*c) + exact(0.7))));
        let agent = AgentModel::default().with_outside_option(0.7);
        let (problem, dearer) =
            (Draft { agent, ..draft(seed) }.problem(shape), dearer.problem(shape));
        cases.check((seed, class), &problem, || {
            let [one, other] =
                [&problem, &dearer].map(|one| papu::solve(one, &Settings::new(class)));
            same(problem.scale(), one?.regret, other?.regret)?;
            let costs = [&problem, &dearer].map(Problem::central_costs);
            let (one, other) = (
                papu::optimal(&problem, Some(&costs[0]))?,
                papu::optimal(&dearer, Some(&costs[1]))?,
            );
            ensure!((one.utility - other.utility).abs() < 1e-9, "OPT differs", one, other);
            Ok(())
        });
    }
    cases.finish();
}

#[test]
fn a_menu_of_lotteries_is_proved_best_where_the_costs_are_known() {
    let vendor = with_margin(example("vendor", None), 1.0);
    let known = vendor.clone().with_costs(CostSet::finite(vec![vendor.central_costs()])).unwrap();
    let found = papu::solve(&known, &Settings::new(Class::RandomizedMenu)).unwrap();
    assert!(found.status == Status::Optimal && found.regret.lower > 1.0, "{found:?}");
}

#[test]
fn what_does_not_allow_for_a_margin_says_so() {
    let problem = with_margin(example("vendor", None), 1.0);
    let linearize = Settings::default().with_method(Method::Linearize);
    assert!(refusal(papu::solve(&problem, &linearize)).contains("margin"));
    assert!(refusal(problem.to_csv()).contains("margin"));
    let optimum = papu::optimal(&problem, Some(&problem.central_costs())).unwrap();
    assert!(optimum.notes[0].contains("margin"));
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let agent = AgentModel::default();
        assert!(refusal(problem.clone().with_agent(agent.with_margin(bad))).contains("margin"));
        // A negative one is for a risk-averse agent, so it is the search that refuses it.
        let stated = problem.clone().with_agent(agent.with_outside_option(bad));
        let refused = refusal(stated.and_then(|own| papu::solve(&own, &Settings::default())));
        assert!(refused.contains("outside option"));
    }
}
