//! The regret of a contract that the user gives, and the agent's response to it.

use super::{Arena, Evaluation, Hunt, Instance, Offer, Regret, Response, Scenarios, TIE, Ties};
use crate::model::costs::check_per_action;
use crate::model::decimal;
use crate::run::{Clock, with_threads};
use crate::{Contract, Problem, Result, Settings, Status};

/// Near ties are said to decide a regret if they change it by more than this share of the scale.
const DECISIVE: f64 = 1e-6;

/// The regret of any contract, with the default settings. See [`evaluate_with`].
pub fn evaluate(problem: &Problem, contract: &Contract) -> Result<Evaluation> {
    evaluate_with(problem, contract, &Settings::default())
}

/// The regret of any contract over the whole cost set.
///
/// Choices within 1e-9 times the scale count as tied for the agent. If that decides the answer, a
/// warning says so and gives the regret with exact ties; otherwise the answer is that exact one.
/// Of the settings, only the time limit, the threads and the cancel switch apply.
pub fn evaluate_with(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Result<Evaluation> {
    contract.check(problem)?;
    with_threads(settings, || {
        let (instance, clock) = (Instance::checked(problem)?, Clock::start(settings));
        let arena = Arena::new(&instance, &clock);
        let assess =
            |ties| arena.assess(&instance, contract, ties, Hunt::NONE, &clock.with_grace());
        let (mut found, mut warnings) = (assess(Ties::Exact), Vec::new());
        let decisive = DECISIVE * instance.unit;
        let at_worst = instance.scaled(&found.worst_case.costs);
        let lenient =
            Offer::new(&instance, contract).pick(&at_worst, TIE).1.principal * instance.unit;
        if found.complete && found.upper - (found.worst_case.best_possible - lenient) > decisive {
            let tolerant = assess(Ties::Within(TIE));
            if tolerant.upper < found.upper - decisive {
                warnings.push(format!(
                    "this regret rests on a near tie: the agent is taken to be indifferent between choices within 1e-9 times the largest reward. Read digit for digit, the contract's regret is up to {}",
                    found.upper
                ));
                found = tolerant;
            }
        }
        let closed =
            found.upper - found.reached <= decisive || (found.complete && !clock.expired());
        Ok(Evaluation {
            status: if closed { Status::Optimal } else { clock.status() },
            regret: Regret { lower: found.reached, upper: found.upper },
            worst_case: found.worst_case,
            warnings,
        })
    })
}

/// What the agent does with a contract at each of the given cost vectors, which need not be in the
/// cost set. Choices within 1e-9 times the scale count as tied.
pub fn respond(
    problem: &Problem,
    contract: &Contract,
    costs: &[Vec<f64>],
) -> Result<Vec<Response>> {
    contract.check(problem)?;
    costs.iter().try_for_each(|costs| check_per_action(costs, problem.actions(), "cost"))?;
    let highest = |a: usize| costs.iter().fold(0.0, |most, costs| costs[a].max(most));
    let actions = 0..problem.actions().len();
    let instance = Instance::checked_up_to(problem, || actions.map(highest).collect())?;
    Ok(responses(&instance, contract, &Scenarios::new(&instance, costs, &Clock::endless())))
}

/// The response in each of the scenarios.
pub(crate) fn responses(
    instance: &Instance,
    contract: &Contract,
    scenarios: &Scenarios,
) -> Vec<Response> {
    let offer = Offer::new(instance, contract);
    let amount = |scaled: f64| {
        decimal::round_at(scaled * instance.unit, decimal::magnitude(instance.unit) - 13)
    };
    let response = |k: usize| {
        let costs = scenarios.costs(k);
        let (item, gains) = offer.pick(costs, TIE);
        let (mut pay, mut actions) = (0.0, Vec::new());
        for draw in &contract.menu[item].draws {
            let pays = instance.expected(&draw.payments);
            let (action, _) = super::best_response(&instance.rewards, &pays, costs, TIE);
            pay += draw.probability * pays[action];
            actions.push((action != instance.decline()).then_some(action));
        }
        Response {
            item,
            actions,
            pay: amount(pay),
            agent_utility: amount(gains.agent),
            utility: amount(gains.principal),
            best_possible: amount(scenarios.best[k].low.max(gains.principal)),
        }
    };
    (0..scenarios.len()).map(response).collect()
}
