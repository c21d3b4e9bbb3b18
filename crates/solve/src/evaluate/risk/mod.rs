//! Known costs and a risk-averse agent, who has `u(pay) − cost`.
//!
//! This is the two-step method of Grossman and Hart, "An analysis of the principal-agent problem",
//! Econometrica 51, 1983. In utilities, each action's [`program`] has linear rows and a convex cost.
//! It is solved from a [`start`] by [`newton`]'s method, the [`payments`] are rounded and checked, and
//! a [`bound`] says how near the least they are. [`figures`] makes the result.

mod bound;
mod figures;
mod newton;
mod payments;
mod program;
mod start;
mod utility;

pub use utility::Utility;

use dashu_ratio::RBig;

use super::net::Profits;
use super::optimal::{known_costs, not_priced};
use super::{Cause, Optimum, Unbuyable};
use crate::run::{Clock, map_each, with_threads};
use crate::{Objective, Problem, Result, Settings};
use figures::{Priced, optimum, purchase, shortened};
use papu_model::diagnostic::key;
use papu_model::tolerance::LEAST_PAYMENT;
use papu_model::{decimal, require};
use payments::DIGITS;
use program::{Market, Program, Split};
use start::{Flat, Refusal};
use utility::Curve;

/// With more chances than this, the actions are priced in parallel.
const WORTH_THREADS: usize = 50;

/// See [`optimal_risk_averse`](crate::optimal_risk_averse), which puts the reasons into words.
pub fn optimal_risk_averse(
    problem: &Problem,
    costs: Option<&[f64]>,
    utility: Utility,
    settings: &Settings,
) -> Result<(Optimum, Vec<Unbuyable>)> {
    utility.check()?;
    let curve = Curve::new(utility);
    check(problem, utility, curve)?;
    let (problem, costs) = known_costs(problem, costs)?;
    let net = &problem.net();
    let (allowed, count) = (net.allowed(), costs.len());
    let by_tier = |action: usize| {
        let row = net.matrix().exact_row(action);
        let sum = |tier: &Vec<usize>| tier.iter().fold(RBig::ZERO, |sum, &w| sum + &row[w]);
        Vec::from_iter(allowed.tiers.iter().map(|tier| Split::new(&sum(tier))))
    };
    let split = |cost: f64| Split::new(&decimal::exact(cost));
    let market = &Market {
        curve,
        allowed,
        chances: &Vec::from_iter((0..count).map(by_tier)),
        costs: &Vec::from_iter(costs.into_iter().map(split)),
        cost_of_declining: split(-net.agent().outside_option),
    };
    let priced = with_threads(settings, || {
        let clock = Clock::start(settings).with_grace();
        let price = |action: usize| {
            let found = (!clock.expired())
                .then(|| price(market, action, &clock))
                .filter(|_| !clock.expired());
            found.ok_or_else(|| not_priced(&net.actions()[action].name, &clock))
        };
        let is_large = count * net.outcomes().len() > WORTH_THREADS;
        map_each((0..count).collect(), is_large, price).into_iter().collect::<Result<Vec<_>>>()
    })?;
    let (mut found, unbuyable) = optimum(net, utility, priced);
    found.raise(problem.fallback(), Objective::Regret);
    found.by_case(&problem);
    Ok((found, unbuyable))
}

/// Refuses what has no meaning under this utility.
fn check(problem: &Problem, utility: Utility, curve: Curve) -> Result<()> {
    require!(
        problem.history().is_empty(),
        "a utility cannot go with a history, whose periods are read as a risk-neutral agent's \
         choices; set it aside with --last 0, or in Python with_last(0)"
    );
    let allowed = problem.allowed();
    for (w, outcome) in problem.paid().iter().enumerate().filter(|_| !curve.takes_penalties()) {
        let (floor, cap, name) = (allowed.least[w], allowed.most[w], outcome.title());
        require!(
            floor >= 0.0,
            "the utility {utility} has no value below 0, but {} lets {name} pay {floor}; raise \
             that to 0, or use the utility exponential",
            key("min-payment")
        );
        require!(
            curve.of(cap) > f64::NEG_INFINITY,
            "{} holds {name} to {cap}, where the utility {utility} is minus infinity; raise it",
            key("max-payment")
        );
    }
    Ok(())
}

fn price(market: &Market, action: usize, clock: &Clock) -> Priced {
    let program = &Program::new(market, action);
    let first = match program.first_best() {
        Ok(first) => first,
        Err(cause) => return Priced { first_best: None, purchase: Err(cause.into()) },
    };
    let pay = shortened(program.pay(&first.utilities), program.size(&first.utilities), DIGITS);
    let first_best = Some((program.unchecked_payments(&first.utilities), pay));
    let purchase = cheapest(program, first, clock).and_then(|(utilities, bound)| {
        let payments = match program.checked_payments(&utilities, clock) {
            None if program.has_tiny_payment(&utilities) => {
                with_no_tiny_payment(market, action, clock).ok_or(Cause::TinyPayment)
            }
            checked => checked.ok_or(Cause::Unsolved),
        };
        let payments = payments.map_err(|cause| Refusal { cause, least_pay: bound })?;
        Ok(purchase(program, payments, bound))
    });
    Priced { first_best, purchase }
}

/// The best utilities, and a lower bound on their pay.
fn cheapest(
    program: &Program,
    first: Flat,
    clock: &Clock,
) -> std::result::Result<(Vec<f64>, f64), Refusal> {
    let mut multipliers = vec![0.0; program.rows.len()];
    multipliers[0] = first.multiplier;
    let least = program.dual_bound(&multipliers, program.pay(&first.utilities));
    if program.shortfall(&first.utilities) == 0.0 {
        return Ok((first.utilities, least));
    }
    let start = program.feasible(&first.utilities, clock);
    let start = start.map_err(|no| Refusal { least_pay: no.least_pay.max(least), ..no })?;
    let (utilities, bound) = program.descend(start, clock);
    Ok((utilities, bound.max(least)))
}

/// The cheapest payments that buy an action with none too small to write.
fn with_no_tiny_payment(market: &Market, action: usize, clock: &Clock) -> Option<Vec<f64>> {
    let mut allowed = market.allowed.clone();
    let ends = allowed.least.iter_mut().zip(&allowed.most);
    ends.for_each(|(floor, &cap)| *floor = floor.max(LEAST_PAYMENT).min(cap));
    let market = &Market { allowed: &allowed, ..*market };
    let program = &Program::new(market, action);
    let (utilities, _) = cheapest(program, program.first_best().ok()?, clock).ok()?;
    program.checked_payments(&utilities, clock)
}
