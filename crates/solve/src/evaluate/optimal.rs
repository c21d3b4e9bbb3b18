//! The best contract for known costs, and how to buy each action: for the least expected pay, and
//! with the least largest payment. Each of these aims breaks the other's ties. A third is the least
//! [`variance`](super::variance).

use std::borrow::Cow;

use super::net::Profits;
use super::{ActionPrice, Optimum, Purchase, variance};
use crate::program::{Agent, Instance, checked_instance_up_to};
use crate::run::{Clock, map_each, with_threads};
use crate::{Contract, Error, Objective, Problem, Result, Settings};
use papu_lp::vector::{argmax, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::costs::check_per_action;
use papu_model::tolerance::{CLOSE_CALL, ROUNDING_TIE};
use papu_model::{decimal, require};

/// With more actions than this, they are priced in parallel.
const WORTH_THREADS: usize = 50;
/// An outcome is left unpaid where possible, if it is so rare that raising any pay by one unit
/// through it takes a payment of this many units.
const EXTRAVAGANT: f64 = 1e9;

/// The digits of the unit that a linear program gets right.
const DIGITS: i32 = 12;
/// The same for the quadratic program of the least variance.
const STEADIEST_DIGITS: i32 = 10;
/// The largest payment keeps at least this many digits of its own.
const LEAST_DIGITS: i32 = 7;

const NO_COSTS: &str =
    "the cost set holds more than one vector of costs; give the costs to use, one per action";
const MANY_TYPES: &str = "the scenarios differ in their probabilities; choose one of them, or give \
    the costs to use with the actions' own probabilities";

/// An action that no contract buys.
#[derive(Debug, Clone)]
pub struct Unbuyable {
    pub action: usize,
    pub cause: Cause,
}

/// Why that is. All but the first are for a risk-averse agent.
#[derive(Debug, Clone, PartialEq)]
pub enum Cause {
    /// The agent always prefers one of these. None stands for declining.
    Rivals(Vec<Option<usize>>),
    /// The utility never reaches the cost and the outside option together.
    OutOfReach,
    /// Some outcome would need more utility than any pay gives.
    TooSteep,
    /// Some outcome would need the very utility that pay nears as it grows.
    NotAttained,
    /// Some payment would pass the limit on amounts.
    VastPayment,
    /// Some payment would be too near to 0 to write.
    TinyPayment,
    /// It is not known whether a contract buys it.
    Unsolved,
}

/// The problem whose actions have the right probabilities, and its costs.
pub fn known_costs<'a>(
    problem: &'a Problem,
    costs: Option<&[f64]>,
) -> Result<(Cow<'a, Problem>, Vec<f64>)> {
    let problem = if costs.is_none() { problem.narrowed() } else { problem };
    let is_of_type = costs.is_none() && problem.has_types();
    require!(!is_of_type || problem.matrices().count() == 1, "{MANY_TYPES}");
    let costs = costs.map(<[f64]>::to_vec).or_else(|| problem.only_costs());
    let costs = costs.ok_or_else(|| Error::Input(NO_COSTS.into()))?;
    check_per_action(&costs, problem.actions(), "cost")?;
    Ok((if is_of_type { Cow::Owned(problem.scenario(0)?) } else { Cow::Borrowed(problem) }, costs))
}

pub(super) fn not_priced(action: &str, clock: &Clock) -> Error {
    let cause = match clock.expired() {
        true => "the run was stopped first",
        false => "its program could not be solved",
    };
    Error::Failure(format!("action \"{action}\" could not be priced: {cause}"))
}

/// See [`optimal_with`](crate::optimal_with), which puts the reasons into words.
pub fn optimal(
    problem: &Problem,
    costs: Option<&[f64]>,
    settings: &Settings,
) -> Result<(Optimum, Vec<Unbuyable>)> {
    let (problem, costs) = known_costs(problem, costs)?;
    let net = &problem.net();
    with_threads(settings, || {
        let instance = &checked_instance_up_to(net, || costs.clone())?;
        let (clock, technology) = (Clock::start(settings).with_grace(), instance.technology());
        let scaled = technology.scaled_costs(&costs);
        let agent = Agent::exact(technology, &scaled);
        let count = instance.decline();
        let price = |action| Buying { instance, agent, action }.price(&clock);
        let priced = map_each((0..count).collect(), count > WORTH_THREADS, price);
        let (mut actions, unbuyable): (Vec<_>, Vec<_>) =
            priced.into_iter().collect::<Result<_>>()?;
        let best = choose(instance, agent, &mut actions, &clock);
        // These take the longest, so they come last, and running out of time loses nothing else.
        let add_steadiest = |(action, price): (usize, &mut ActionPrice)| {
            let cheapest = price.min_pay.as_ref().filter(|_| !clock.expired());
            let buying = Buying { instance, agent, action };
            price.min_variance = cheapest.and_then(|cheapest| buying.steadiest(cheapest, &clock));
        };
        map_each(actions.iter_mut().enumerate().collect(), count > WORTH_THREADS, add_steadiest);
        let mut found = optimum(instance, actions, best);
        found.raise(problem.fallback(), Objective::Regret);
        found.by_case(&problem);
        Ok((found, unbuyable.into_iter().flatten().collect()))
    })
}

fn profit(instance: &Instance, actions: &[ActionPrice], a: usize) -> f64 {
    let technology = instance.technology();
    let reward = (technology.rewards[a] + technology.least_pays[a]) * instance.unit;
    actions[a].min_pay.as_ref().map_or(f64::MIN, |buy| reward - buy.expected)
}

/// The action to buy, if any is worth it. Of the best, one whose least pay can be made of payments
/// that rise with the reward comes first, and gets those.
fn choose(
    instance: &Instance,
    agent: Agent,
    actions: &mut [ActionPrice],
    clock: &Clock,
) -> Option<usize> {
    let profits = Vec::from_iter((0..actions.len()).map(|a| profit(instance, actions, a)));
    let best = argmax(profits.iter().copied()).filter(|&a| profits[a] >= 0.0)?;
    let is_tied = |&a: &usize| {
        a != best && profits[a] >= (profits[best] - CLOSE_CALL * instance.unit).max(0.0)
    };
    let rising = |action: usize| {
        let found =
            Buying { instance, agent, action }.rising(actions[action].min_pay.as_ref()?, clock)?;
        Some((action, found))
    };
    let Some((action, found)) =
        [best].into_iter().chain((0..actions.len()).filter(is_tied)).find_map(rising)
    else {
        return Some(best);
    };
    actions[action].min_pay = Some(found);
    Some(action)
}

fn optimum(instance: &Instance, actions: Vec<ActionPrice>, best: Option<usize>) -> Optimum {
    let profit = |a: usize| profit(instance, &actions, a);
    let bought = best.and_then(|a| actions[a].min_pay.clone());
    Optimum {
        utility: best.map_or(0.0, |a| shortened(instance, profit(a), DIGITS)),
        action: best.map(|a| actions[a].name.clone()),
        payments: bought.map_or(instance.space.allowed.least.clone(), |buy| buy.payments),
        actions,
        ..Optimum::of_nothing()
    }
}

/// An amount in the user's units, to so many digits of the unit.
fn shortened(instance: &Instance, amount: f64, digits: i32) -> f64 {
    decimal::round_at(amount, decimal::magnitude(instance.unit) - digits)
}

/// The programs that buy one action. After the coordinates they have one more variable, the budget,
/// which is at least every payment.
struct Buying<'a> {
    instance: &'a Instance<'a>,
    agent: Agent<'a>,
    action: usize,
}

impl Buying<'_> {
    fn price(&self, clock: &Clock) -> Result<(ActionPrice, Option<Unbuyable>)> {
        let name = self.instance.problem.actions()[self.action].name.clone();
        let mut price = ActionPrice::unpriced(name);
        let failure = |name: &str| not_priced(name, clock);
        if clock.expired() {
            return Err(failure(&price.name));
        }
        let mut lp = self.program().halted_by(clock.halt());
        match lp.solve() {
            Verdict::Optimal => {}
            Verdict::Infeasible => return Ok((price, Some(self.unbuyable(&lp)))),
            _ => return Err(failure(&price.name)),
        }
        let extravagant = self.avoid_extravagance(&mut lp);
        let cheapest = self.purchase(&lp);
        self.add_budget_rows(&mut lp, &cheapest);
        let pay = [self.pay(), &[0.0]].concat();
        let budget = [&self.instance.space.origin()[..], &[1.0]].concat();
        price.min_pay =
            extravagant.or_else(|| self.in_order(&lp, &pay, &budget)).or(Some(cheapest));
        price.min_budget =
            Some(self.in_order(&lp, &budget, &pay).ok_or_else(|| failure(&price.name))?);
        Ok((price, None))
    }

    /// Payments that rise with the reward and cost no more than the `cheapest`, if there are any.
    fn rising(&self, cheapest: &Purchase, clock: &Clock) -> Option<Purchase> {
        let (instance, space) = (self.instance, &self.instance.space);
        let worth = space.allowed.worth(&instance.problem.likely_rewards());
        if Contract::deterministic(cheapest.payments.clone()).fall(&worth).is_none() {
            return Some(cheapest.clone());
        }
        let rising = instance.part_of(space, space.allowed.rising(&worth, &cheapest.payments)?);
        let instance = &instance.within(&rising);
        let buying = Buying {
            instance,
            agent: Agent::exact(instance.technology(), self.agent.costs),
            ..*self
        };
        let found = buying.price(clock).ok()?.0.min_pay?;
        (found.expected <= cheapest.expected + CLOSE_CALL * instance.unit).then_some(found)
    }

    fn pay(&self) -> &[f64] {
        self.instance.space.pay(self.agent.technology).row(self.action)
    }

    /// Minimizes the pay. The last rows are the incentive constraints.
    fn program(&self) -> Lp {
        let space = &self.instance.space;
        let has_penalty = space.allowed.least.iter().any(|&floor| floor < 0.0);
        let mut lp = space.program(&[if has_penalty { Range::FREE } else { Range::POSITIVE }]);
        for other in 0..self.instance.actions() {
            self.agent.add_incentive_row(&mut lp, space, (0, self.action), (0, other));
        }
        lp.set_cost(|cost| cost[..space.dimension()].copy_from_slice(self.pay()));
        lp
    }

    /// The actions in an infeasible program's proof.
    fn unbuyable(&self, lp: &Lp) -> Unbuyable {
        let (action, actions) = (self.action, self.instance.actions());
        let in_proof =
            |&other: &usize| other != action && lp.dual(lp.rows() - actions + other) != 0.0;
        let rival = |other: usize| (other != self.instance.decline()).then_some(other);
        Unbuyable {
            action,
            cause: Cause::Rivals((0..actions).filter(in_proof).map(rival).collect()),
        }
    }

    fn purchase(&self, lp: &Lp) -> Purchase {
        self.purchase_at(lp.point(), DIGITS)
    }

    /// The payments at a point, to so many digits of the unit. A floor keeps all its own.
    fn purchase_at(&self, point: &[f64], digits: i32) -> Purchase {
        let (instance, space, technology) =
            (self.instance, &self.instance.space, self.agent.technology);
        let payments = space.payments(point);
        // Payments that the unit dwarfs keep the digits that `evaluate` needs to see their ties.
        let largest = payments.iter().fold(0.0, |most, payment| payment.abs().max(most));
        let own = decimal::magnitude(instance.unit) - decimal::magnitude(largest) + LEAST_DIGITS;
        let digits = if largest > ROUNDING_TIE * instance.unit { digits.max(own) } else { digits };
        let short = |amount: f64| shortened(instance, amount, digits);
        let payments = payments.into_iter().zip(&space.allowed.least);
        let payments =
            payments.map(|(p, &floor)| if short(p - floor) == 0.0 { floor } else { short(p) });
        let payments = space.nearest_allowed(payments.collect());
        let pay = inner(self.pay(), point) + technology.least_pays[self.action];
        let chances = technology.rows().nth(self.action).unwrap_or_default();
        let mean = inner(chances, &payments);
        let squares = Vec::from_iter(payments.iter().map(|payment| short(payment - mean).powi(2)));
        let variance = inner(chances, &squares);
        let last = decimal::magnitude(variance) + 1 - STEADIEST_DIGITS;
        let variance = Some(decimal::round_at(variance, last));
        let expected = short(pay * instance.unit);
        Purchase { payments, expected, variance, risk_premium: None, lower: None }
    }

    /// The purchase whose pay varies least, unless it is not found. It is the `cheapest` where the
    /// pay of that varies no more.
    fn steadiest(&self, cheapest: &Purchase, clock: &Clock) -> Option<Purchase> {
        let Self { instance, agent, action } = *self;
        let near = instance.space.point(&cheapest.payments);
        let point = variance::steadiest(instance, (agent, action), &near, clock)?;
        let found = self.purchase_at(&point, STEADIEST_DIGITS);
        Some(if cheapest.variance <= found.variance { cheapest.clone() } else { found })
    }

    /// Stops a solved program from paying on outcomes that almost never happen, unless the action
    /// needs that. Returns the purchase that does pay on them, if it is the cheaper.
    fn avoid_extravagance(&self, lp: &mut Lp) -> Option<Purchase> {
        let (unlimited, least, mut modest) = (self.purchase(lp), lp.objective(), lp.clone());
        for (j, &unit) in self.instance.space.units.iter().enumerate() {
            if unit > EXTRAVAGANT * self.instance.unit {
                modest.set_column(j, Range::exactly(0.0));
            }
        }
        if modest.solve() == Verdict::Optimal {
            *lp = modest;
        }
        (lp.objective() > least + CLOSE_CALL).then_some(unlimited)
    }

    /// The budget's unit is the largest payment of `cheapest`, or the most that one unit of a
    /// coordinate pays if that is less. It keeps these rows well scaled.
    fn add_budget_rows(&self, lp: &mut Lp, cheapest: &Purchase) {
        let (space, budget) = (&self.instance.space, self.instance.space.dimension());
        let used: Vec<bool> = (0..budget).map(|j| lp.column(j).high > 0.0).collect();
        let units = (0..budget).filter(|&j| used[j]).map(|j| space.units[j]);
        let largest = cheapest.payments.iter().copied().fold(0.0, f64::max);
        let size = largest.min(units.fold(0.0, f64::max)).max(self.instance.unit);
        for (entries, least) in space.payment_rows().iter().zip(&space.allowed.least) {
            lp.add_row(Range::at_most(0.0 - least / size), |row| {
                (0..budget).filter(|&j| used[j]).for_each(|j| row[j] = entries[j] / size);
                row[budget] = -1.0;
            });
        }
    }

    /// Minimizes the `first` cost, and the `second` among the points that do.
    fn in_order(&self, lp: &Lp, first: &[f64], second: &[f64]) -> Option<Purchase> {
        let mut lp = lp.clone();
        lp.set_cost(|cost| cost.copy_from_slice(first));
        (lp.solve() == Verdict::Optimal).then_some(())?;
        let found = self.purchase(&lp);
        lp.add_row(Range::at_most(lp.objective()), |row| row.copy_from_slice(first));
        lp.set_cost(|cost| cost.copy_from_slice(second));
        Some(if lp.solve() == Verdict::Optimal { self.purchase(&lp) } else { found })
    }
}
