//! The proof that the result's contract does as well as a level.

use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::approximate::{RealSetting, RealSpace, unit_of};
use crate::ball::RealBall;
use crate::denominator::denominator;
use crate::goal::Goal;
use crate::numbers::{fractions, power, text};
use crate::prices::Prices;
use crate::program::{Inequality, Program};
use crate::rivals::Rivals;
use crate::search::{GoalSearch, Mode};
use crate::writer::{Attempt, Stuck, Writer};
use crate::{FiniteCosts, Objective};
use papu_model::certificate::ContractProof;
use papu_model::certificate::step::{Checked, Name};
use papu_model::decimal::{exact, magnitude, nearest, places};
use papu_solve::run::{Clock, map_each};
use papu_solve::solve::request::Request;
use papu_verify::{ContractBound, Costs, Facts, Offer, Set, Space, common_denominator, decimals};

/// Scenarios that one thread takes in one go.
const BATCH: usize = 128;
/// A search on a continuous set holds a row for each pair of actions. With more entries than this in
/// all, it would take too much memory.
const MOST_ENTRIES: usize = 15_000_000;
/// With more than this, the items of a menu are not searched side by side.
const SMALL_GOAL: usize = 1_000_000;
/// A bound that had to be raised is rounded up, this many digits below the larger of itself and
/// the unit.
const RAISED_DIGITS: i32 = 12;

/// How hard a proof tries.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effort {
    Full,
    /// It takes the best level that needs no search. That is only for a regret or a profit.
    None,
}

/// A result's contract and its problem in whole numbers, which serve every level that is tried.
pub struct ContractProver<'a> {
    request: &'a Request<'a>,
    set: Option<&'a Set>,
    facts: Facts<'a>,
    payments: Space,
    offer: Offer,
}

impl<'a> ContractProver<'a> {
    pub fn new(request: &'a Request, set: Option<&'a Set>) -> Checked<Self> {
        let list = request.problem.costs().listed();
        let costs = list.iter().flat_map(|list| &list.scenarios).flatten();
        let amounts = request.contract.draws().flat_map(|draw| &draw.payments).chain(costs);
        Self::over(request, set, denominator(request.problem, set, amounts.copied(), &[]))
    }

    fn over(request: &'a Request, set: Option<&'a Set>, denominator: UBig) -> Checked<Self> {
        let facts = Facts::new(request.problem, denominator.into())?;
        let (payments, offer) = (facts.all_payments()?, Offer::new(&facts, request.contract)?);
        Ok(Self { request, set, facts, payments, offer })
    }

    /// The same with a denominator that makes these amounts whole too, unless this one does.
    fn refined(&self, amounts: &[RBig]) -> Checked<Option<Self>> {
        let own = RBig::ONE / &self.facts.denominator;
        let needed = common_denominator(amounts.iter().chain([&own]));
        (needed != self.facts.denominator)
            .then(|| Self::over(self.request, self.set, needed))
            .transpose()
    }

    /// Proves that the contract has at most this loss, or else as little more as it finds.
    pub fn prove(
        &self,
        mut writer: Writer,
        (objective, mut loss): (Objective, f64),
        effort: Effort,
    ) -> Attempt<(f64, ContractProof)> {
        let (problem, level) = (self.request.problem, objective.value_at(loss));
        let is_negative = objective == Objective::Ratio && level < 0.0;
        let paid = if is_negative { self.bounding_optima(writer.clock)? } else { Vec::new() };
        let purchases = &Vec::from_iter(paid.iter().map(|payments| fractions(payments)));
        writer.reserve(purchases)?;
        // Only on a continuous set must the level and those payments be whole.
        let amounts = self.set.map(|_| [paid.concat(), vec![power(-places(level))]].concat());
        let refined = self.refined(&amounts.unwrap_or_default())?;
        let Self { facts, payments, offer, .. } = refined.as_ref().unwrap_or(self);
        let bound =
            ContractBound { facts, payments, offer, objective, level: exact(level), purchases };
        // How much more loss there may be, as a count.
        let raise = match (self.set, problem.costs().listed()) {
            (Some(set), _) => on_set(&mut writer, &bound, set, effort)?,
            (_, list) => on_list(&mut writer, &bound, list.ok_or(Stuck::Tight)?, effort)?,
        };
        if raise > RBig::ZERO {
            loss = rounded_up(exact(loss) + raise / facts.counted(&RBig::ONE), problem.unit());
        }
        let (level, denominator) =
            (objective.value_at(loss), text(&facts.denominator.clone().into()));
        Ok((
            loss,
            ContractProof { level, denominator, payments: purchases.clone(), steps: writer.text },
        ))
    }

    /// Payments that bound `OPT` from below: for each scenario of a list, or for a whole set.
    fn bounding_optima(&self, clock: &Clock) -> Checked<Vec<Vec<RBig>>> {
        let (facts, mut prices) = (&self.facts, Prices::new(&self.facts, &self.payments));
        if let Some(set) = self.set {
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
}

fn rounded_up(loss: RBig, unit: f64) -> f64 {
    let step = power(magnitude(nearest(&loss).abs().max(unit)) - RAISED_DIGITS);
    nearest(&((loss / &step).ceil() * step))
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
        return Ok(level - bound.expected_profit(list)?);
    }
    if effort == Effort::None || bound.objective == Objective::WorstCase {
        // No `OPT` is above the greatest surplus, so that bounds a regret without any step.
        let raise = |most: RBig, &k: &usize| -> Attempt<RBig> {
            let (costs, profit) = bound.replay(list, k)?;
            let surplus = || facts.surpluses(facts.first(k), &costs).into_iter().max();
            let least = match bound.objective {
                Objective::Regret => surplus().unwrap_or_default() - &level,
                _ => level.clone(),
            };
            Ok(most.max(least - profit))
        };
        let of_batch = |batch: &[usize]| batch.iter().try_fold(RBig::ZERO, raise);
        let raises = map_each(all.chunks(BATCH).collect(), true, of_batch);
        return raises.into_iter().try_fold(RBig::ZERO, |most, one| Ok(most.max(one?)));
    }
    let parent = writer.part();
    let proved = writer.each(all.chunks(BATCH).collect(), true, |batch| {
        let (mut steps, mut prices) = (parent.part(), Prices::new(facts, bound.payments));
        for &k in batch {
            steps.check()?;
            let above = bound.in_scenario(list, k)?;
            above.map(|above| prices.refute(&mut steps, &above)).transpose()?;
        }
        Ok((steps, ()))
    });
    proved.map(|_| RBig::ZERO)
}

fn on_set(writer: &mut Writer, bound: &ContractBound, set: &Set, effort: Effort) -> Attempt<RBig> {
    let (facts, offer, unit) = (bound.facts, bound.offer, unit_of(bound.facts));
    let space =
        &RealSpace::new(&set.space(facts)?, unit).beside(&RealSpace::new(bound.payments, unit));
    let ball = set.ball.as_ref().map(|ball| RealBall::new(facts, ball, space));
    let mut program = Program::new(space, ball.as_ref(), writer.clock);
    let constraint =
        |j| Ok(Inequality::of(space, &space.row(Name::Constraint(j), &set.constraint(facts, j)?)));
    program.offer((0..set.constraints.len()).map(constraint).collect::<Attempt<Vec<_>>>()?);
    let mode = if bound.objective == Objective::Ratio { Mode::Refute } else { Mode::Yield };
    let (side, parent) = (&Rivals::new(facts, offer, space), writer.part());
    let entries = facts.actions.pow(2) * space.tops.len();
    if effort == Effort::Full && entries > MOST_ENTRIES {
        return Err(Stuck::Long);
    }
    let raises = writer.each((0..offer.items.len()).collect(), entries <= SMALL_GOAL, |item| {
        let (shortfall, mut steps) = (bound.in_set(set, item)?, parent.part());
        let (case, approx) = (Costs::new(&shortfall), &RealSetting::new(facts, &shortfall.setting));
        let rules = (effort == Effort::Full).then_some(bound.payments.rules.len());
        let goal = &Goal::new(&case, space, &shortfall.ideals, rules)?;
        let mut search = GoalSearch::new(approx, goal, side, mode, parent.clock);
        match effort {
            Effort::Full => search.run(&mut steps, case, program.clone())?,
            Effort::None => search.give_up(&mut steps, case)?,
        }
        Ok((steps, search.raise))
    })?;
    Ok(RBig::from_parts(raises.into_iter().max().unwrap_or_default(), offer.total.clone()))
}
