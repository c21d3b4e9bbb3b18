//! The proof that the result's contract does as well as a level.

use std::sync::Arc;

use dashu::integer::IBig;
use dashu::rational::RBig;

use super::ball::RealBall;
use super::denominator::denominator;
use super::goal::Goal;
use super::numbers::{fractions, power, text};
use super::prices::Prices;
use super::program::{Inequality, Program};
use super::relaxation::{Mode, Search};
use super::request::Request;
use super::rivals::Rivals;
use super::shadow::{RealSpace, Shadow, unit_of};
use super::writer::{Attempt, Stuck, Writer};
use crate::run::{Clock, map_each};
use crate::{FiniteCosts, Objective};
use papu_model::certificate::ContractProof;
use papu_model::certificate::step::{Checked, Name};
use papu_model::decimal::{exact, magnitude, nearest};
use papu_verify::contract::ContractBound;
use papu_verify::costs::Costs;
use papu_verify::facts::{Facts, decimals};
use papu_verify::offer::Offer;
use papu_verify::set::Set;

/// Scenarios that one thread takes in one go.
const BATCH: usize = 128;
/// A bound that had to be raised keeps this many digits below the larger of itself and the unit.
const RAISED_DIGITS: i32 = 12;

/// How hard a proof tries.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Effort {
    Full,
    /// It takes the best level that needs no search. That is only for a regret or a profit.
    None,
}

fn tight<T>(checked: Checked<T>) -> Attempt<T> {
    checked.map_err(|_| Stuck::Tight)
}

/// Proves that the contract has at most this loss, or else one that is as little more as it finds.
pub(super) fn prove(
    mut writer: Writer,
    (request, set): (&Request, Option<&Set>),
    (objective, loss): (Objective, f64),
    effort: Effort,
) -> Attempt<(f64, ContractProof)> {
    let (problem, level) = (request.problem, objective.value_at(loss));
    let list = problem.costs().listed();
    let costs = list.iter().flat_map(|list| &list.scenarios).flatten();
    let amounts = request.contract.draws().flat_map(|draw| &draw.payments).chain(costs).copied();
    let mut facts =
        tight(Facts::new(problem, denominator(problem, set, amounts.chain([level]), &[])))?;
    let mut purchases = Vec::new();
    if objective == Objective::Ratio && level < 0.0 {
        let paid = tight(bounding_optima(&facts, set, writer.clock))?;
        purchases = paid.iter().map(|payments| fractions(payments)).collect();
        writer.reserve(&purchases)?;
        let whole = [RBig::ONE / &facts.denominator]
            .into_iter()
            .chain(paid.concat().into_iter().filter(|_| set.is_some()));
        facts = tight(Facts::new(problem, denominator(problem, set, [], &Vec::from_iter(whole))))?;
    }
    let (facts, purchases) = (&facts, &purchases);
    let (payments, offer) =
        (&tight(facts.all_payments())?, &tight(Offer::new(facts, request.contract))?);
    let bound = ContractBound { facts, payments, offer, objective, level: exact(level), purchases };
    // How much more loss there may be, as a count.
    let raise = match (set, list) {
        (Some(set), _) => on_set(&mut writer, &bound, set, effort)?,
        (_, list) => on_list(&mut writer, &bound, list.ok_or(Stuck::Tight)?, effort)?,
    };
    let loss = if raise > RBig::ZERO {
        rounded_up(exact(loss) + raise / facts.counted(&RBig::ONE), problem.unit())
    } else {
        loss
    };
    let (denominator, payments) = (text(&facts.denominator.clone().into()), purchases.clone());
    Ok((
        loss,
        ContractProof {
            level: objective.value_at(loss),
            denominator,
            payments,
            steps: writer.text,
        },
    ))
}

fn rounded_up(loss: RBig, unit: f64) -> f64 {
    let step = power(magnitude(nearest(&loss).abs().max(unit)) - RAISED_DIGITS);
    nearest(&((loss / &step).ceil() * step))
}

/// Payments that bound `OPT` from below: for each scenario of a list, or for a whole set.
fn bounding_optima(facts: &Facts, set: Option<&Set>, clock: &Clock) -> Checked<Vec<Vec<RBig>>> {
    let payments = facts.all_payments()?;
    let mut prices = Prices::new(facts, &payments);
    if let Some(set) = set {
        let (low, high) =
            (facts.full_costs(&set.costs(&set.low))?, facts.full_costs(&set.costs(&set.high))?);
        return Ok(prices.robust(&low, &high).into_iter().collect());
    }
    let scenarios = facts.problem.costs().listed().into_iter().flat_map(|list| &list.scenarios);
    let best = |(k, costs): (usize, &Vec<f64>)| {
        let best = prices.best(facts.first(k), &facts.full_costs(&decimals(costs))?, clock);
        Ok(best.map_or_else(|| facts.floors(), |best| best.1))
    };
    scenarios.enumerate().map(best).collect()
}

fn on_list(
    writer: &mut Writer,
    bound: &ContractBound,
    list: &FiniteCosts,
    effort: Effort,
) -> Attempt<RBig> {
    let (facts, all) = (bound.facts, Vec::from_iter(0..list.scenarios.len()));
    let level = facts.counted(&bound.level);
    if bound.objective == Objective::Expected {
        return Ok(level - tight(bound.expected_profit(list))?);
    }
    if effort == Effort::None || bound.objective == Objective::WorstCase {
        let raise = |k: usize| {
            let (costs, profit) = tight(bound.replay(list, k))?;
            let surpluses = facts.rewards[facts.first(k)..]
                .iter()
                .zip(&costs)
                .map(|(reward, cost)| reward - cost);
            let surplus = surpluses.max().unwrap_or_default();
            Ok(if bound.objective == Objective::Regret {
                surplus - profit - &level
            } else {
                &level - profit
            })
        };
        let raises = map_each(all.chunks(BATCH).collect(), true, |batch| {
            Vec::from_iter(batch.iter().copied().map(raise))
        });
        return raises
            .into_iter()
            .flatten()
            .try_fold(RBig::ZERO, |most, one: Attempt<RBig>| Ok(most.max(one?)));
    }
    let parent = writer.part();
    let proved = writer.each(all.chunks(BATCH).collect(), true, |batch| {
        let (mut steps, mut prices) = (parent.part(), Prices::new(facts, bound.payments));
        for &k in batch {
            steps.check()?;
            let above = tight(bound.in_scenario(list, k))?;
            above.map(|above| prices.refute(&mut steps, &above)).transpose()?;
        }
        Ok((steps, ()))
    });
    proved.map(|_| RBig::ZERO)
}

fn on_set(writer: &mut Writer, bound: &ContractBound, set: &Set, effort: Effort) -> Attempt<RBig> {
    let (facts, offer, unit) = (bound.facts, bound.offer, unit_of(bound.facts));
    let space = &RealSpace::new(&tight(set.space(facts))?, unit)
        .beside(&RealSpace::new(bound.payments, unit));
    let (ball, side) = (
        set.ball.as_ref().map(|ball| RealBall::new(facts, ball, space)),
        &Rivals::new(facts, offer, space),
    );
    let mut program = Program::new(space, ball.as_ref());
    let constraints = (0..set.constraints.len())
        .map(|j| Ok(space.row(Name::Constraint(j), &set.constraint(facts, j)?)));
    let constraints = tight(constraints.collect::<Checked<Vec<_>>>())?;
    program.offer(constraints.iter().map(|row| Arc::new(Inequality::of(space, row))));
    let (mode, parent) = (
        if bound.objective == Objective::Ratio { Mode::Refute } else { Mode::Yield },
        writer.part(),
    );
    let raises = writer.each((0..offer.items.len()).collect(), true, |item| {
        let (shortfall, mut steps) = (tight(bound.in_set(set, item))?, parent.part());
        let (case, shadow) = (Costs::new(&shortfall), &Shadow::new(facts, &shortfall.setting));
        let goal = &Goal::new(&case, space, (&case.ideals, bound.payments.rules.len()))?;
        let margin = &facts.margin;
        let mut search = Search {
            shadow,
            goal,
            side,
            margin,
            menu: false,
            mode,
            raise: IBig::ZERO,
            points: Vec::new(),
        };
        match effort {
            Effort::Full => search.run(&mut steps, case, program.clone())?,
            Effort::None => search.give_up(&mut steps, case)?,
        }
        Ok((steps, search.raise))
    })?;
    Ok(RBig::from_parts(raises.into_iter().max().unwrap_or_default(), offer.total.clone()))
}
