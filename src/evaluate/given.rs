//! The regret of a contract that the user gives, and the agent's response to it.

use super::{
    Assessment, Evaluation, Posterior, PreparedSet, Regret, Response, Scenarios, Separation,
};
use crate::model::costs::check_per_action;
use crate::program::{Instance, Offer, Offers, Ties, checked_instance, checked_instance_up_to};
use crate::run::{Clock, with_threads};
use crate::tolerance::{DECISIVE, USER_TIE};
use crate::{Contract, Problem, Result, Settings, Status};

/// The share of the time for the counts at face value, when a confidence is asked for too.
const FACE_VALUE_TIME: f64 = 0.5;

/// The regret that was reported rests on reading close choices as tied.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NearTie {
    /// The bound on the regret with exact ties.
    pub exact_upper: f64,
}

/// See [`evaluate_with`](crate::evaluate_with), which adds the warning for a near tie.
pub(crate) fn evaluate(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Result<(Evaluation, Option<NearTie>)> {
    contract.check(problem)?;
    with_threads(settings, || {
        let (instance, whole) = (checked_instance(problem)?, Clock::start(settings));
        let posterior = Posterior::asked(&instance, settings)?;
        let clock = if posterior.is_some() { whole.share(FACE_VALUE_TIME) } else { whole.clone() };
        let set = PreparedSet::new(&instance, &clock);
        let assess =
            |ties| set.assess(&instance, contract, ties, Separation::NONE, &clock.with_grace());
        let (mut found, mut near_tie) = (assess(Ties::Exact), None);
        let decisive = DECISIVE * instance.unit;
        if found.complete
            && instance.narrowed(USER_TIE) == USER_TIE
            && found.upper - lenient_loss(&instance, contract, &found) > decisive
        {
            let lenient = assess(Ties::Within(USER_TIE));
            if lenient.upper < found.upper - decisive {
                (near_tie, found) = (Some(NearTie { exact_upper: found.upper }), lenient);
            }
        }
        let closed =
            found.upper - found.reached <= decisive || (found.complete && !clock.expired());
        let status = if closed { Status::Optimal } else { clock.status() };
        let simulation = posterior.map(|one| one.simulate(contract, false, &whole.with_grace()));
        let cut_short = simulation.as_ref().is_some_and(|found| !found.complete);
        let evaluation = Evaluation {
            status: if cut_short { whole.status() } else { status },
            sampling: simulation.map(|found| found.figure),
            objective: settings.objective,
            value: Regret { lower: found.reached, upper: found.upper }.into(),
            regret: Regret { lower: found.reached, upper: found.upper },
            worst_case: found.worst_case,
            warnings: Vec::new(),
        };
        Ok((evaluation, near_tie))
    })
}

/// The loss at the worst case if close choices count as tied, in the user's units.
fn lenient_loss(instance: &Instance, contract: &Contract, found: &Assessment) -> f64 {
    let (technology, worst) = (instance.technology(), &found.worst_case);
    let (offer, costs) =
        (Offer::new(instance, technology, contract), technology.scaled_costs(&worst.costs));
    instance.criterion.at(worst.best_possible).of(offer.at(&costs).profit(USER_TIE) * instance.unit)
}

/// What the agent does with a contract at each of the given cost vectors, which need not be in the
/// cost set. Choices within 1e-9 times the largest expected reward count as tied.
pub fn respond(
    problem: &Problem,
    contract: &Contract,
    costs: &[Vec<f64>],
) -> Result<Vec<Response>> {
    contract.check(problem)?;
    costs.iter().try_for_each(|costs| check_per_action(costs, problem.actions(), "cost"))?;
    let highest = |a: usize| costs.iter().fold(0.0, |most, costs| costs[a].max(most));
    let actions = 0..problem.actions().len();
    let instance = checked_instance_up_to(problem, || actions.clone().map(highest).collect())?;
    Ok(responses(contract, &Scenarios::new(&instance, costs, &Clock::endless())))
}

/// The response in each of the scenarios.
pub(crate) fn responses(contract: &Contract, scenarios: &Scenarios) -> Vec<Response> {
    let instance = scenarios.instance;
    let (offers, tie) = (Offers::new(instance, contract), instance.narrowed(USER_TIE));
    let response = |k: usize| {
        let agent = scenarios.agent(k);
        let decision = offers.to(agent);
        let (item, payoffs) = decision.pick(tie);
        let (mut pay, mut actions) = (0.0, Vec::new());
        let mut utility = instance.problem.agent().outside_option / instance.unit;
        // An offer leaves out the draws that have no chance, and a response lists them all.
        for draw in &contract.menu[item].draws {
            let pays = agent.technology.expected(&draw.payments);
            let (action, _) = agent.respond(decision.offer.top_pays.as_ref().unwrap_or(&pays), tie);
            utility += draw.probability * (pays[action] - agent.costs[action]);
            pay += draw.probability * (pays[action] + agent.technology.least_pays[action]);
            actions.push((action != instance.decline()).then_some(action));
        }
        Response {
            item,
            actions,
            pay: instance.tidy(pay),
            agent_utility: instance.tidy(utility),
            utility: instance.tidy(payoffs.profit),
            best_possible: instance.tidy(scenarios.optima[k].low.max(payoffs.profit)),
        }
    };
    (0..scenarios.len()).map(response).collect()
}
