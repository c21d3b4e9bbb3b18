//! The exact worst case of a contract on a continuous set, by enumerating the agent's behaviours:
//! an action for each payment vector, and then a menu item.

use papu::{Contract, CostSet};

use super::model::Model;
use super::program::{Engine, Form, ONE, Program, constant, variable};
use super::region::region;
use super::{Q, dot, exact};

/// The most payment vectors whose behaviours are enumerated.
const DRAWS: usize = 6;

pub struct Supremum {
    pub regret: Q,
    /// For each menu item, whether some costs make the agent pick it.
    pub picked: Vec<bool>,
}

/// The agent's utility, in terms of the costs, and the principal's.
type Choice = (Form, Q);

struct Search<'a> {
    model: &'a Model,
    costs: Vec<Form>,
    /// A variable that is below 1 where every strict preference holds.
    shortfall: usize,
    /// For each payment vector, its menu item, its chance and the choices that it gives.
    draws: Vec<(usize, Q, Vec<Choice>)>,
    found: Supremum,
}

/// The supremum on the set's [`region`], unless the set is finite or the contract too long.
pub fn find(model: &Model, set: &CostSet, contract: &Contract) -> Option<Supremum> {
    let count: usize = contract.menu.iter().map(|item| item.draws.len()).sum();
    if count > DRAWS || matches!(set, CostSet::Finite(_)) {
        return None;
    }
    let ((mut program, costs), mut draws) = (region(model, set), Vec::new());
    let shortfall = program.variables(1);
    program.at_most(variable(shortfall), constant(Q::ONE));
    for (index, item) in contract.menu.iter().enumerate() {
        for draw in &item.draws {
            let choice = |a: usize| {
                let pay = dot(&model.rows[a], &model.amounts(&draw.payments));
                let gain = scaled(&costs[a], &-Q::ONE).chain(constant(pay.clone())).collect();
                (gain, &model.worth[a] - pay)
            };
            draws.push((index, exact(draw.probability), model.actions().map(choice).collect()));
        }
    }
    let found = Supremum { regret: Q::ZERO, picked: vec![false; contract.menu.len()] };
    let mut search = Search { model, costs, shortfall, draws, found };
    search.branch(&program, 0, &vec![Choice::default(); contract.menu.len()]);
    Some(search.found)
}

fn scaled(form: &Form, factor: &Q) -> impl Iterator<Item = (usize, Q)> {
    form.iter().map(move |(index, value)| (*index, value * factor))
}

impl Search<'_> {
    fn is_possible(&self, program: &Program) -> bool {
        let mut program = program.clone();
        program.prices[self.shortfall] = Q::ONE;
        program.minimum(Engine::Exact).is_some_and(|least| least < Q::ONE)
    }

    /// The costs at which the agent makes a choice: it is a best one, and strictly better than
    /// those that the principal prefers. Of choices that are alike to both, the first is made.
    fn choosing(&self, program: &Program, choices: &[Choice], made: usize) -> Option<Program> {
        let (mut program, (gain, profit)) = (program.clone(), &choices[made]);
        for (other, (other_gain, other_profit)) in choices.iter().enumerate() {
            let mut left = other_gain.clone();
            if (other_profit, made) > (profit, other) {
                left.extend([(ONE, Q::ONE), (self.shortfall, -Q::ONE)]);
            }
            program.at_most(left, gain.clone());
        }
        self.is_possible(&program).then_some(program)
    }

    /// Follows every action under the next payment vector. `items` sums the earlier ones.
    fn branch(&mut self, program: &Program, next: usize, items: &[Choice]) {
        let Some((item, chance, choices)) = self.draws.get(next).cloned() else {
            for item in 0..items.len() {
                if let Some(cell) = self.choosing(program, items, item) {
                    self.found.picked[item] = true;
                    self.measure(cell, &items[item].1);
                }
            }
            return;
        };
        for (action, (gain, profit)) in choices.iter().enumerate() {
            if let Some(cell) = self.choosing(program, &choices, action) {
                let mut items = items.to_vec();
                items[item].0.extend(scaled(gain, &chance));
                items[item].1 += &chance * profit;
                self.branch(&cell, next + 1, &items);
            }
        }
    }

    /// Compares what is earned in a cell with each action's lowest price there.
    fn measure(&mut self, mut cell: Program, earned: &Q) {
        let model = self.model;
        let slot = model.slot(&mut cell, ONE);
        for ideal in model.actions() {
            if &model.worth[ideal] - earned <= self.found.regret {
                continue;
            }
            let mut program = cell.clone();
            for other in model.actions() {
                let left = [model.pay(slot, other), self.costs[ideal].clone()].concat();
                program.at_most(left, [model.pay(slot, ideal), self.costs[other].clone()].concat());
            }
            if self.is_possible(&program) {
                program.prices[slot.payments..].clone_from_slice(&model.rows[ideal]);
                let pay = program.minimum(Engine::Exact).expect("a feasible program");
                let regret = &model.worth[ideal] - pay - earned;
                self.found.regret = regret.max(self.found.regret.clone());
            }
        }
    }
}
