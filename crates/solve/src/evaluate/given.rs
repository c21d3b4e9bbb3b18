//! The value of a contract that the user gives, and the agent's response to it.

use super::net::{Profits, on_net, sum};
use super::{
    Assessment, Evaluation, Posterior, PreparedSet, Regret, Response, Scenarios, Separation,
};
use crate::program::{Instance, Offer, Offers, Ties, checked_instance, checked_instance_up_to};
use crate::run::{Clock, with_threads};
use crate::{Contract, Objective, Problem, Result, Settings, Status, Value};
use papu_model::costs::check_per_action;
use papu_model::tolerance::{DECISIVE, SEARCH_TIE, USER_TIE};

/// The share of the time for the counts at face value, when a confidence is asked for too.
const FACE_VALUE_TIME: f64 = 0.5;
/// The share of that time for an objective other than the regret. The rest is for the regret.
const VALUE_TIME: f64 = 0.6;

/// The value that was reported rests on reading close choices as tied.
#[derive(Debug, Clone, Copy)]
pub struct NearTie {
    /// What the contract is sure of with exact ties: the most regret, or the least other value.
    pub with_exact_ties: f64,
}

/// A contract's assessment by the instance's objective, in which close choices count as tied if
/// that makes a difference.
fn assess<'a>(
    instance: &'a Instance<'a>,
    set: &mut PreparedSet<'a>,
    contract: &Contract,
    clock: &Clock,
) -> (Assessment, Option<NearTie>, Status) {
    let objective = instance.objective;
    if objective == Objective::Ratio && Offers::new(instance, contract).can_lose_money() {
        set.raise_least_optimum(instance, &clock.share(VALUE_TIME));
    }
    let assess = |ties| set.assess(instance, contract, ties, Separation::NONE, &clock.with_grace());
    let (mut found, mut near_tie) = (assess(Ties::Exact), None);
    let (decisive, tie) = (DECISIVE * instance.loss_unit, instance.user_tie(contract));
    // On a continuous set, a narrower tie would be lost in the error of a linear program.
    if found.complete
        && instance.narrowed(USER_TIE) == USER_TIE
        && (set.is_finite() || tie >= SEARCH_TIE)
        && (instance.averages()
            || found.upper - lenient_loss(instance, contract, &found) > decisive)
    {
        let lenient = assess(Ties::Within(tie));
        if lenient.upper < found.upper - decisive {
            let with_exact_ties = objective.value_of(found.upper);
            (near_tie, found) = (Some(NearTie { with_exact_ties }), lenient);
        }
    }
    // A search that finishes may still leave a ratio below 0 in doubt.
    let settled = found.complete && (objective != Objective::Ratio || found.upper <= 0.0);
    let closed = found.upper - found.reached <= decisive || (settled && !clock.expired());
    (found, near_tie, if closed { Status::Optimal } else { clock.status() })
}

/// Bounds on a contract's value by one objective alone. Like a solution's, they hold with exact
/// ties.
pub(crate) fn sure_value(
    problem: &Problem,
    contract: &Contract,
    objective: Objective,
    clock: &Clock,
) -> Result<(Value, Status)> {
    let (net, contract) = (problem.net(), &*problem.spread_contract(contract));
    let instance = &checked_instance(&net, objective)?;
    let (found, near_tie, status) =
        assess(instance, &mut PreparedSet::new(instance, clock), contract, clock);
    let value = Value::of_loss(objective, found.reached, found.upper);
    let exact =
        |tie: NearTie| Value::between(objective, tie.with_exact_ties, value.limit(objective));
    let mut value = near_tie.map_or(value, exact);
    value.raise(problem.fallback(), objective);
    Ok((value, status))
}

/// See [`evaluate_with`](crate::evaluate_with), which adds the warning for a near tie.
pub fn evaluate(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Result<(Evaluation, Option<NearTie>)> {
    contract.check(problem)?;
    let contract = &problem.spread_contract(contract);
    on_net(problem, settings, |problem, settings| evaluate_net(problem, contract, settings))
}

impl Profits for (Evaluation, Option<NearTie>) {
    fn raise(&mut self, by: f64, objective: Objective) {
        self.0.raise(by, objective);
        if let Some(tie) = self.1.as_mut().filter(|_| objective.is_profit()) {
            tie.with_exact_ties = sum(tie.with_exact_ties, by);
        }
    }

    fn by_case(&mut self, problem: &Problem) {
        self.0.cases = problem.cases();
    }
}

fn evaluate_net(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Result<(Evaluation, Option<NearTie>)> {
    with_threads(settings, || {
        let (objective, whole) = (settings.objective, Clock::start(settings));
        let instance = checked_instance(problem, objective)?;
        let posterior = Posterior::asked(&instance, settings)?;
        let face_value = whole.share(if posterior.is_some() { FACE_VALUE_TIME } else { 1.0 });
        let clock = face_value.share(if objective.is_maximized() { VALUE_TIME } else { 1.0 });
        let mut set = PreparedSet::new(&instance, &clock);
        let (found, near_tie, status) = assess(&instance, &mut set, contract, &clock);
        let own = objective.is_maximized().then(|| {
            let ties = near_tie.map_or(Ties::Exact, |_| Ties::Within(instance.user_tie(contract)));
            set.assess_regret(&instance, contract, ties, Separation::NONE, &face_value.with_grace())
        });
        let &Assessment { reached: lower, upper, .. } = own.as_ref().unwrap_or(&found);
        let simulation = posterior.map(|one| one.simulate(contract, false, &whole.with_grace()));
        let cut_short = simulation.as_ref().is_some_and(|found| !found.complete);
        let evaluation = Evaluation {
            status: if cut_short { whole.status() } else { status },
            sampling: simulation.map(|found| found.figure),
            objective,
            value: Value::of_loss(objective, found.reached, found.upper),
            regret: Regret { lower, upper },
            worst_case: found.worst_case,
            deal: None,
            cases: Vec::new(),
            judge: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            papu_version: papu_model::papu_version(),
        };
        Ok((evaluation, near_tie))
    })
}

/// The loss at the worst case if close choices count as tied, in the user's units.
fn lenient_loss(instance: &Instance, contract: &Contract, found: &Assessment) -> f64 {
    let worst = &found.worst_case;
    let technology =
        instance.technology_of(worst.index.map_or(0, |k| instance.problem.narrowed_place(k)));
    let (offer, costs) =
        (Offer::new(instance, technology, contract), technology.scaled_costs(&worst.costs));
    let loss = instance.objective.loss_at(worst.best_possible / instance.unit);
    loss.of(offer.at(&costs).profit(instance.user_tie(contract))) * instance.loss_unit
}

/// What the agent does with a contract at each of the given cost vectors, which need not be in the
/// cost set. Choices within 1e-9 times the largest expected reward count as tied, if they are
/// also within 1e-6 times the largest payment.
///
/// It has the actions' own probabilities. [`Problem::scenario`] gives a type that has others.
pub fn respond(
    problem: &Problem,
    contract: &Contract,
    costs: &[Vec<f64>],
) -> Result<Vec<Response>> {
    contract.check(problem)?;
    costs.iter().try_for_each(|costs| check_per_action(costs, problem.actions(), "cost"))?;
    let highest = |a: usize| costs.iter().fold(0.0, |most, costs| costs[a].max(most));
    let (actions, contract) = (0..problem.actions().len(), &problem.spread_contract(contract));
    on_net(problem, &Settings::default(), |problem, _| {
        let instance = checked_instance_up_to(problem, || actions.clone().map(highest).collect())?;
        Ok(responses(contract, &Scenarios::new(&instance, costs, &Clock::endless())))
    })
}

/// Gives `show` the responses in each batch of a list's scenarios, which go by their places in the
/// narrowed list, for as long as it returns true.
pub fn respond_in_scenarios<'b>(
    problem: &Problem,
    contract: &Contract,
    mut batches: impl Iterator<Item = &'b [usize]>,
    mut show: impl FnMut(Vec<Response>) -> bool,
) {
    let (net, clock) = (problem.net(), Clock::endless());
    let (instance, contract) = (Instance::new(&net), &problem.spread_contract(contract));
    batches.all(|indices| {
        let mut found =
            responses(contract, &Scenarios::listed(&instance, indices.to_vec(), &clock));
        found.raise(problem.fallback(), Objective::Regret);
        show(found)
    });
}

/// The response in each of the scenarios.
pub fn responses(contract: &Contract, scenarios: &Scenarios) -> Vec<Response> {
    let instance = scenarios.instance;
    let (offers, tie) = (Offers::new(instance, contract), instance.user_tie(contract));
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
