//! The best contract for known costs, and how to buy each action.

use super::{ActionPrice, Coordinates, Instance, Optimum, Prices, Purchase};
use crate::error::require;
use crate::lp::vector::{argmax, inner};
use crate::lp::{Lp, Range, Verdict};
use crate::model::costs::check_per_action;
use crate::model::decimal;
use crate::run::{Clock, map_each, with_threads};
use crate::{Error, Problem, Result, Settings};

/// The best contract for known costs, with the default settings. See [`optimal_with`].
pub fn optimal(problem: &Problem, costs: Option<&[f64]>) -> Result<Optimum> {
    optimal_with(problem, costs, &Settings::default())
}

/// The best contract for known costs, under the problem's rules, and the cheapest ways to buy each
/// action. `costs` may be left out only if the cost set is one point.
///
/// The payments sit on the agent's ties and are given to 12 digits, so they buy their action when
/// ties are judged as [`evaluate`](crate::evaluate) judges them. Of the settings, only the time
/// limit, the threads and the cancel switch apply; a run that they end is an error.
pub fn optimal_with(
    problem: &Problem,
    costs: Option<&[f64]>,
    settings: &Settings,
) -> Result<Optimum> {
    let costs = match costs {
        Some(costs) => costs.to_vec(),
        None => {
            let (low, high) = problem.costs().kind().extent();
            require!(
                low == high,
                "the cost set holds more than one vector of costs; give the costs to use, one per action"
            );
            low
        }
    };
    check_per_action(&costs, problem.actions(), "cost")?;
    with_threads(settings, || {
        let (instance, clock) = (
            Instance::checked_up_to(problem, || costs.clone())?,
            Clock::start(settings).with_grace(),
        );
        let (costs, actions) = (instance.scaled(&costs), instance.decline());
        let priced =
            map_each((0..actions).collect(), actions > 50, |a| price(&instance, &costs, a, &clock));
        let actions = priced.into_iter().collect::<Result<Vec<ActionPrice>>>()?;
        let earned = |a: usize| {
            actions[a]
                .min_pay
                .as_ref()
                .map_or(f64::MIN, |buy| instance.rewards[a] * instance.unit - buy.expected)
        };
        let best = argmax((0..actions.len()).map(earned)).filter(|&a| earned(a) >= 0.0);
        let bought = best.and_then(|a| actions[a].min_pay.clone());
        Ok(Optimum {
            utility: best.map_or(0.0, |a| tidy(&instance, earned(a))),
            action: best.map(|a| actions[a].name.clone()),
            payments: bought.map_or(vec![0.0; problem.outcomes().len()], |buy| buy.payments),
            actions,
        })
    })
}

fn tidy(instance: &Instance, amount: f64) -> f64 {
    decimal::round_at(amount, decimal::magnitude(instance.unit) - 12)
}

fn price(instance: &Instance, costs: &[f64], action: usize, clock: &Clock) -> Result<ActionPrice> {
    let (space, name) = (&instance.space, instance.problem.actions()[action].name.clone());
    let failure = || {
        let cause = if clock.expired() {
            "the run was stopped first"
        } else {
            "its linear program could not be solved"
        };
        Error::Failure(format!("action \"{name}\" could not be priced: {cause}"))
    };
    if clock.expired() {
        return Err(failure());
    }
    let mut lp = Prices::program(instance, action, &[Range::POSITIVE]).halted_by(clock.halt());
    let (first, largest) = (lp.rows() - costs.len(), space.dimension());
    (0..costs.len())
        .for_each(|other| lp.set_row(first + other, Range::at_least(costs[action] - costs[other])));
    match lp.solve() {
        Verdict::Optimal => {}
        Verdict::Infeasible => {
            let reason = Some(reason(instance, &lp, first, action));
            return Ok(ActionPrice { name, min_pay: None, min_budget: None, reason });
        }
        _ => return Err(failure()),
    }
    let purchase = |lp: &Lp| {
        let cap = space.cap.unwrap_or(f64::INFINITY);
        let payments: Vec<f64> =
            space.payments(lp.point()).iter().map(|&p| tidy(instance, p).min(cap)).collect();
        Purchase {
            payments,
            expected: tidy(instance, inner(space.pay(action), lp.point()) * instance.unit),
        }
    };
    // An outcome with a mere speck of probability is paid on only if that is needed or cheaper.
    let (unlimited, least, mut modest) = (purchase(&lp), lp.objective(), lp.clone());
    (0..largest)
        .filter(|&w| space.units[w] > 1e12 * instance.unit)
        .for_each(|w| modest.set_column(w, Range::exactly(0.0)));
    if modest.solve() == Verdict::Optimal {
        lp = modest;
    }
    let (cheapest, unlimited) =
        (purchase(&lp), (lp.objective() > least + 1e-9).then_some(unlimited));
    let paid: Vec<bool> = (0..largest).map(|w| lp.column(w).high > 0.0).collect();
    // One more variable is at least every payment. Its unit is the cheapest contract's largest.
    let size = cheapest.payments.iter().fold(instance.unit, |most, p| p.max(most));
    for w in 0..largest {
        let from = if space.coordinates == Coordinates::Raises { 0 } else { w };
        lp.add_row(Range::at_most(0.0), |row| {
            (from..=w).for_each(|v| row[v] = if paid[v] { space.units[v] / size } else { 0.0 });
            row[largest] = -1.0;
        });
    }
    // Each aim is met first, and the other breaks its ties.
    let pay = [space.pay(action), &[0.0]].concat();
    let budget = [&vec![0.0; largest][..], &[1.0]].concat();
    let in_order = |first: &[f64], second: &[f64]| {
        let mut lp = lp.clone();
        lp.set_cost(|cost| cost.copy_from_slice(first));
        (lp.solve() == Verdict::Optimal).then_some(())?;
        let found = purchase(&lp);
        lp.add_row(Range::at_most(lp.objective()), |row| row.copy_from_slice(first));
        lp.set_cost(|cost| cost.copy_from_slice(second));
        Some(if lp.solve() == Verdict::Optimal { purchase(&lp) } else { found })
    };
    let min_pay = unlimited.or_else(|| in_order(&pay, &budget)).unwrap_or(cheapest);
    let min_budget = in_order(&budget, &pay).ok_or_else(failure)?;
    Ok(ActionPrice { name, min_pay: Some(min_pay), min_budget: Some(min_budget), reason: None })
}

/// Puts an infeasible program's proof into words.
fn reason(instance: &Instance, lp: &Lp, first: usize, action: usize) -> String {
    let actions = instance.problem.actions();
    let name =
        |other: usize| actions.get(other).map_or("declining".into(), |a| format!("\"{}\"", a.name));
    let rivals: Vec<String> = (0..instance.actions())
        .filter(|&other| other != action && lp.dual(first + other) != 0.0)
        .map(name)
        .collect();
    let (list, ruled) = (rivals.join(", "), !instance.problem.rules().is_empty());
    match (rivals.len(), ruled) {
        (..=1, false) => format!(
            "{list} gives the same outcomes at a lower cost, so the agent always prefers it"
        ),
        (_, false) => format!(
            "a mix of {list} gives the same outcomes at a lower cost, so the agent always prefers one of them"
        ),
        (..=1, true) => {
            format!("under every contract that the rules allow, the agent prefers {list}")
        }
        (_, true) => {
            format!("under every contract that the rules allow, the agent prefers one of {list}")
        }
    }
}
