//! The deal's ranges and its chance of a loss, from the agent's choices one by one.

use papu::{Contract, CostSet, DealFigures, Lottery, Problem};

use crate::fault::{Checked, ensure};
use crate::model::Model;
use crate::program::{Form, Program, constant};
use crate::{Q, SLACK, dot, exact, float, history, region};

/// How many vectors of a continuous set an offer is replayed on.
const SAMPLES: usize = 16;
/// How far the chance of a loss may be off.
const CHANCE_ERROR: f64 = 0.002;
/// An action counts as surely taken somewhere if it leads by this share of the scale there.
const CLEAR_LEAD: f64 = 1e-6;

/// The spend, the profit, the agent's profit, and the chance that an invoice is a loss.
type Figures = [f64; 4];

/// The chance that so many tasks with these chances pay less than `cost` in all.
fn shortfall(chances: &[Q], payments: &[Q], tasks: u64, cost: &Q) -> f64 {
    if tasks == 0 {
        return f64::from(*cost > Q::ZERO);
    }
    let after = |(chance, pay): (&Q, &Q)| {
        float(chance) * shortfall(chances, payments, tasks - 1, &(cost - pay))
    };
    chances.iter().zip(payments).map(after).sum()
}

struct Judge<'a> {
    model: &'a Model,
    tasks: u64,
}

impl Judge<'_> {
    /// `cost` has the outside option in it. An invoice may fall short by `slack` for each task.
    fn figures(&self, payments: &[Q], action: usize, cost: &Q, slack: f64) -> Figures {
        let (model, chances) = (self.model, &self.model.rows[action]);
        let (pay, own_cost) = (dot(chances, payments), cost - &model.outside_option);
        let total = (&own_cost - exact(slack)) * Q::from(self.tasks);
        let chance = shortfall(chances, payments, self.tasks, &total);
        [float(&pay), float(&(&model.worth[action] - &pay)), float(&(pay - own_cost)), chance]
    }

    /// The figures of every way in which the agent may answer an offer. Ways that are as good for
    /// the principal and for the agent may still differ.
    fn answers(&self, contract: &Contract, costs: &[Q]) -> Vec<Figures> {
        let (model, earned) = (self.model, self.model.replay(contract, costs));
        let is_near = |utility: &Q, best: &Q| utility == best || *utility > best - &model.margin;
        let of_item = |item: &Lottery| {
            item.draws.iter().fold(vec![[0.0; 4]], |sums, draw| {
                let payments = model.amounts(&draw.payments);
                let (best, profit) = match contract.class().is_randomized() {
                    true => model.play(&payments, costs),
                    false => earned.clone(),
                };
                let choices = model.choices(&payments, costs).into_iter().enumerate();
                let taken =
                    choices.filter(|(_, gains)| is_near(&gains.0, &best) && gains.1 == profit);
                let own =
                    |(a, _)| [0.0, SLACK].map(|slack| self.figures(&payments, a, &costs[a], slack));
                let added = |one: Figures| {
                    let add = move |sum: &Figures| {
                        [0, 1, 2, 3].map(|i| sum[i] + draw.probability * one[i])
                    };
                    sums.iter().map(add)
                };
                taken.flat_map(own).flat_map(added).collect()
            })
        };
        let is_picked = |item: &&Lottery| {
            let gains = model.pick(item, costs);
            !contract.class().is_randomized()
                || (is_near(&gains.0, &earned.0) && gains.1 == earned.1)
        };
        contract.menu.iter().filter(is_picked).flat_map(of_item).collect()
    }

    /// The figures at both ends of an action's cost, over the part of a flat region in which it leads
    /// every other by so much.
    fn ends(
        &self,
        region: &(Program, Vec<Form>),
        payments: &[Q],
        action: usize,
        lead: f64,
    ) -> Vec<Figures> {
        let (model, (mut program, costs)) = (self.model, region.clone());
        for other in model.actions().filter(|&other| other != action) {
            let ahead = dot(&model.rows[action], payments) - dot(&model.rows[other], payments);
            let most = [costs[other].clone(), constant(ahead - exact(lead))].concat();
            program.at_most(costs[action].clone(), most);
        }
        let end = |sign: Q| {
            let form = costs[action].iter().map(|(place, weight)| (*place, weight * &sign));
            Some(program.clone().least_of_greatest([form.collect()])? * sign)
        };
        let slack = if lead > 0.0 { SLACK } else { -SLACK };
        let ends = [Q::ONE, -Q::ONE].into_iter().filter_map(end);
        ends.map(|cost| self.figures(payments, action, &cost, slack)).collect()
    }
}

/// Checks that the ranges hold what the agent does all over the set, and that exact ones hold no
/// more. An invoice may have only a few tasks.
pub fn ranges(problem: &Problem, contract: &Contract, found: &DealFigures) -> Checked {
    let (model, set, tasks) = (&Model::new(problem), problem.costs(), found.invoice);
    let amounts = [found.spend, found.profit, found.agent_profit];
    let mut stated =
        Vec::from_iter(amounts.map(|one| (model.share(one.lower), model.share(one.upper))));
    stated.push((0.0, found.loss_chance));
    let error =
        |i: usize, x: f64| if i == 3 { CHANCE_ERROR } else { 10.0 * SLACK * x.abs().max(1.0) };
    let holds = |i: usize, x: f64| stated[i].0 - error(i, x) <= x && x <= stated[i].1 + error(i, x);
    let mut possible = Vec::new();
    for (k, costs) in history::sample(model, set, SAMPLES).iter().enumerate() {
        let answers = Judge { model: model.of(k), tasks }.answers(contract, &model.costs(costs));
        let is_held = (0..4).all(|i| answers.iter().any(|one| holds(i, one[i])));
        ensure!(is_held, "a range misses what the agent does", costs, answers, stated);
        possible.extend(answers);
    }
    match (set, contract.payments()) {
        (CostSet::Finite(_), _) => {
            ensure!(found.exact, "the ranges on a list are not exact", found)
        }
        (_, Some(payments)) if region::is_flat(set) && !model.has_margin() => {
            ensure!(found.exact, "the ranges of a single contract are not exact", found);
            let (judge, payments) = (Judge { model, tasks }, model.amounts(payments));
            let regions = history::regions(model, set);
            for (region, action) in
                regions.iter().flat_map(|one| model.actions().map(move |a| (one, a)))
            {
                let sure = judge.ends(region, &payments, action, CLEAR_LEAD);
                let is_held = sure.iter().all(|one| (0..4).all(|i| holds(i, one[i])));
                ensure!(is_held, "a range misses what the agent does", action, sure, stated);
                possible.extend(judge.ends(region, &payments, action, 0.0));
            }
        }
        _ => return Ok(()),
    }
    for (i, &(low, high)) in stated.iter().enumerate() {
        let is_low = i == 3 || possible.iter().any(|one| one[i] <= low + error(i, low));
        let is_high = possible.iter().any(|one| one[i] >= high - error(i, high));
        ensure!(is_low && is_high, "an exact range is too wide", i, stated, possible);
    }
    Ok(())
}
