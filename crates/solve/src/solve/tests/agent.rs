//! The agent's response and incentive constraints follow each scenario's own probabilities, and
//! their tuned and exact copies agree with them.

use super::brute_force::{ALLOWED, Case, Type};
use crate::evaluate::{PreparedSet, Scenarios, Separation};
use crate::program::{IncentiveProgram, Instance, Minimum, Offers, Ties, exact};
use crate::run::Clock;
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::progress::Reporter;
use crate::solve::task::Task;
use crate::{AgentModel, Contract, CostSet, Draw, FiniteCosts, Lottery, Rules, Settings};
use papu_lp::vector::add_scaled_any;
use papu_model::tolerance::SEARCH_TIE;
use papu_model::{Objective, decimal};

/// Whole payments, many of which put an agent on a tie.
fn grid(case: &Case) -> impl Iterator<Item = Vec<f64>> {
    let all = [0.0, 5.0, 10.0]
        .into_iter()
        .flat_map(|bad| (0..12).map(move |good| (bad, 5.0 * f64::from(good))));
    all.map(|(bad, good)| vec![case.least[0] + bad, case.least[1] + good])
        .filter(|p| case.rules.allow(p))
}

/// Runs a check on the case's types as scenarios, each with its own technology.
fn with_types(case: &Case, check: impl FnOnce(&Instance, Scenarios)) {
    let counts = |one: &Type| {
        Some(
            one.chances
                .iter()
                .map(|q| vec![(10.0 - 10.0 * q).round(), (10.0 * q).round()])
                .collect(),
        )
    };
    let set = FiniteCosts::new(case.costs()).with_counts(case.types.iter().map(counts).collect());
    let (problem, all) = (case.problem(&case.types[0], set.into()), 0..case.types.len());
    let instance = Instance::with(&problem, case.objective);
    check(&instance, Scenarios::listed(&instance, all.collect(), &Clock::endless()));
}

#[test]
fn an_offer_is_assessed_under_each_scenarios_own_probabilities() {
    for mut case in (0..60).map(Case::new) {
        for (k, one) in case.types.iter_mut().enumerate() {
            one.chances
                .iter_mut()
                .for_each(|q| *q = ((10.0 * *q).round() + 3.0 * k as f64) % 11.0 / 10.0);
        }
        let vectors = Vec::from_iter(grid(&case));
        with_types(&case, |instance, scenarios| {
            let set = PreparedSet::Finite(scenarios);
            for three in vectors.chunks_exact(3) {
                let lottery =
                    Lottery::new(three[..2].iter().map(|p| Draw::new(0.5, p.clone())).collect());
                let contract = Contract::new(vec![lottery, Lottery::certain(three[2].clone())]);
                let found = set.assess(
                    instance,
                    &contract,
                    Ties::Exact,
                    Separation::NONE,
                    &Clock::endless(),
                );
                let loss = case.loss(&contract);
                assert!((found.upper - loss).abs() < ALLOWED, "{loss} {case:?} {found:?}");
                assert!((found.reached - loss).abs() < ALLOWED, "{loss} {case:?} {found:?}");
            }
        });
    }
}

/// Work raises the chance of success from 0 to 1/2 for one type, and from 0.6 to 0.8 for the other,
/// and costs both 10. They need bonuses of 20 and 50, so the least bonus that moves both is 50.
#[test]
fn incentive_rows_use_each_scenarios_own_probabilities() {
    let types =
        [[0.0, 0.5], [0.6, 0.8]].map(|q| Type { chances: q.to_vec(), costs: vec![0.0, 10.0] });
    let (rewards, least, rules) = ([0.0, 100.0], [0.0; 2], Rules::default());
    with_types(
        &Case { rewards, least, rules, objective: Objective::Regret, types: types.to_vec() },
        |instance, scenarios| {
            let mut program = IncentiveProgram::new(&instance.space, &[], &Clock::endless());
            let pay = instance.space.pay(instance.technology()).row(1);
            program.lp.set_cost(|cost| add_scaled_any(cost, 1.0, pay));
            for (k, bonus) in [20.0, 50.0].into_iter().enumerate() {
                // This point violates nothing, so the rows must come from separation.
                program.require(scenarios.agent(k), (0, 1), &[0.0, 9.0]);
                assert!(matches!(program.solve(f64::INFINITY), Minimum::Is(_)));
                let payments = instance.space.payments(program.point());
                assert!(
                    payments[0] == 0.0 && (payments[1] - bonus).abs() < ALLOWED,
                    "{payments:?}"
                );
            }
        },
    );
}

#[test]
fn the_tuned_and_the_exact_responses_are_the_agents() {
    let (clock, mut ties) = (Clock::endless(), 0);
    let progress = Reporter::new(&Settings::default(), &clock, 1.0);
    for case in (0..100).map(Case::new) {
        // Enough scenarios for more than one block.
        let costs = [case.costs(), case.costs(), case.costs()].concat();
        let problem = case.problem(&case.types[0], CostSet::finite(costs.clone()));
        let margin = [0.0, 0.0, 1.0, 2.5][case.rewards[1] as usize % 4];
        let problem = problem.with_agent(AgentModel::default().with_margin(margin)).unwrap();
        let instance = Instance::with(&problem, case.objective);
        let scenarios = Scenarios::new(&instance, &costs, &clock);
        let blocks =
            ScenarioBlocks::new(&Task::new(&instance.space, &scenarios, &clock, &progress));
        for payments in grid(&case) {
            let pays =
                instance.space.pay(instance.technology()).pays(&instance.space.point(&payments));
            let mut losses = Vec::new();
            blocks.losses(&pays, &mut Vec::new(), &mut losses);
            let contract = Contract::deterministic(payments);
            let offers = Offers::new(&instance, &contract);
            for (k, written) in costs.iter().enumerate() {
                let (agent, decision) = (scenarios.agent(k), offers.to(scenarios.agent(k)));
                let (_, payoffs) = agent.respond(&pays, SEARCH_TIE);
                assert_eq!(losses[k], scenarios.loss(k).of(payoffs.profit));
                let exact = decimal::nearest(&exact::profit(decision, written, Ties::Exact));
                assert!(
                    (exact - payoffs.profit * instance.unit).abs() < ALLOWED,
                    "{case:?} {contract:?}"
                );
                ties += usize::from(decision.least_profit() < payoffs.profit - 1e-3);
            }
        }
    }
    assert!(ties > 100, "only {ties} ties decided a profit");
}
