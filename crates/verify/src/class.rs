//! What must be refuted for the bound on the class.

use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::cell::{Chooser, Setting};
use super::facts::{Facts, Space, common_denominator, decimals, over};
use super::offers::Assumption;
use super::row::Row;
use super::set::Set;
use papu_model::certificate::Scenario;
use papu_model::certificate::reader::fractions;
use papu_model::certificate::step::{Checked, Variable, ensure};
use papu_model::{Class, Family, Objective, Problem};

/// A scenario that is known to be in the set.
#[derive(Clone)]
pub struct Known {
    /// Where its actions start in a stacked list, and their full costs.
    pub first: usize,
    pub costs: Vec<IBig>,
    /// `OPT` is at least this.
    pub least: RBig,
    /// That `OPT` is at most this is still to be proved.
    pub most: Option<RBig>,
}

impl Known {
    pub fn new(facts: &Facts, set: Option<&Set>, scenario: &Scenario) -> Checked<Self> {
        let listed = |k: usize| facts.problem.costs().listed()?.scenarios.get(k);
        let (first, costs) = match (set, &scenario.point, scenario.index) {
            (Some(set), Some(point), None) => (0, set.costs_at(fractions(point, set.low.len())?)?),
            (None, None, Some(k)) => (facts.first(k), decimals(listed(k).ok_or("no such index")?)),
            _ => return Err("it needs an index in a finite set, and a point in any other".into()),
        };
        let (costs, outcomes) = (facts.full_costs(&costs)?, facts.problem.outcomes().len());
        let earned = |text: &String| facts.earned_by(&fractions(text, outcomes)?, first, &costs);
        let least = scenario.payments.as_ref().map_or(Ok(RBig::ZERO), earned)?;
        let most = scenario.optimum.as_ref().map(|text| fractions(text, 1)).transpose()?;
        Ok(Self { first, costs, least, most: most.map(|most| facts.counted(&most[0])) })
    }

    /// The least that an offer whose value is as good as a level earns here, rounded down.
    fn need(&self, facts: &Facts, objective: Objective, level: &RBig) -> Checked<IBig> {
        let profit = match objective {
            Objective::Regret => &self.least - facts.counted(level),
            Objective::Ratio if *level >= RBig::ZERO => level * &self.least,
            Objective::Ratio => level * self.most.as_ref().ok_or("a scenario has no optimum")?,
            _ => facts.counted(level),
        };
        Ok(profit.floor())
    }
}

/// The spaces that together hold every payment vector of a class.
pub fn spaces(facts: &Facts, class: Class) -> Checked<Vec<Space>> {
    let (floors, rewards) = (facts.floors(), facts.problem.face_values());
    let from_place = |place: usize| {
        let least = floors[place..].iter().max().cloned().unwrap_or_default();
        let origin = [&floors[..place], &vec![least; floors.len() - place]].concat();
        facts.payments(&origin, &[(0..floors.len()).map(|w| IBig::from(w >= place)).collect()])
    };
    match class {
        Class::Threshold => (0..floors.len()).map(from_place).collect(),
        Class::Linear => {
            let paid = decimals(&Vec::from_iter(rewards.iter().map(|reward| reward.max(0.0))));
            let line = facts.payments(&floors, &[facts.numerators(&paid)?])?;
            Ok(vec![Space { tops: vec![Some(IBig::ONE)], ..line }])
        }
        _ => Ok(vec![facts.all_payments()?]),
    }
}

/// That some offer of a family, with payments from a space, has a value as good as a level. For an
/// expected profit, the scenarios must be all of the problem's, in order.
pub fn assume<'a>(
    facts: &'a Facts<'a>,
    (family, space): (Family, Space),
    scenarios: &[Known],
    (objective, level): (Objective, &RBig),
) -> Checked<Assumption<'a>> {
    let chooser = |Known { first, costs, .. }: &Known| Chooser {
        first: *first,
        offsets: costs.iter().map(|cost| -cost).collect(),
        heights: facts.surpluses(*first, costs),
        reach: IBig::ZERO,
    };
    let setting = Setting::new(true, facts.actions, scenarios.iter().map(chooser).collect(), space);
    let mut assumption = Assumption { facts, setting, family, needs: Vec::new(), goal: None };
    if objective == Objective::Expected {
        let list = facts.problem.costs().listed().ok_or("an expected profit needs a finite set")?;
        ensure!(scenarios.len() == list.scenarios.len(), "it lacks a scenario");
        let weights = decimals(list.weights.as_ref().unwrap_or(&vec![1.0; scenarios.len()]));
        let common = common_denominator(&weights);
        let weights = Vec::from_iter(weights.iter().map(|weight| over(weight, &common)));
        let least = (facts.counted(level) * weights.iter().sum::<IBig>()).floor();
        let gains = weights.into_iter().zip((0..).map(Variable::Gain));
        assumption.goal = Some(Arc::new(Row::new(-least, gains)));
    } else {
        let needs = scenarios.iter().map(|one| one.need(facts, objective, level));
        assumption.needs = needs.collect::<Checked<_>>()?;
    }
    Ok(assumption)
}

/// The bound that needs no proof. No offer earns more than `OPT`, or than an action's reward.
pub fn plain_bound(problem: &Problem, objective: Objective) -> Checked<RBig> {
    let rewards = decimals(&problem.rewards());
    let expected =
        |row: &Vec<RBig>| row.iter().zip(&rewards).fold(RBig::ZERO, |s, (f, r)| s + f * r);
    Ok(match objective {
        Objective::Regret => RBig::ZERO,
        Objective::Ratio => RBig::ONE,
        _ => Facts::probabilities(problem)?.0.iter().map(expected).max().unwrap_or_default(),
    })
}
