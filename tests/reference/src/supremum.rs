//! The exact worst case of a contract on a continuous set, by enumerating the agent's behaviours:
//! an action for each payment vector, and then a menu item.

use papu::{Contract, CostSet, Objective};

use crate::model::Model;
use crate::program::{Engine, Form, ONE, Program, constant, variable};
use crate::{Q, dot, exact, history, loss};

/// The most payment vectors whose behaviours are enumerated.
const DRAWS: usize = 6;

pub struct Supremum {
    /// For the ratio of a contract that can lose money it may be too low, since a loss is then
    /// worst where `OPT` is least, and only the greatest `OPT` is found.
    pub loss: Q,
    /// Whether the contract loses money at some costs.
    pub can_lose: bool,
    /// For each menu item, whether some costs make the agent pick it.
    pub picked: Vec<bool>,
}

/// The agent's utility, in terms of the costs, and the principal's.
type Choice = (Form, Q);

struct Search<'a> {
    objective: Objective,
    model: &'a Model,
    costs: Vec<Form>,
    /// A variable that is below 1 where every strict preference holds.
    shortfall: usize,
    /// For each payment vector, its menu item, its chance and the choices that it gives.
    draws: Vec<(usize, Q, Vec<Choice>)>,
    found: Supremum,
}

/// The supremum on the set's [regions](history::regions), unless the set is finite or the contract too
/// long.
pub fn find(
    objective: Objective,
    model: &Model,
    set: &CostSet,
    contract: &Contract,
) -> Option<Supremum> {
    let count: usize = contract.menu.iter().map(|item| item.draws.len()).sum();
    if count > DRAWS || matches!(set, CostSet::Finite(_)) {
        return None;
    }
    let none = Supremum {
        loss: -loss::endless(),
        can_lose: false,
        picked: vec![false; contract.menu.len()],
    };
    let search = |found, region| in_region(objective, model, region, contract, found);
    Some(history::regions(model, set).into_iter().fold(none, search))
}

/// Adds one region to what has been `found`.
fn in_region(
    objective: Objective,
    model: &Model,
    (mut program, costs): (Program, Vec<Form>),
    contract: &Contract,
    found: Supremum,
) -> Supremum {
    let mut draws = Vec::new();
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
    let mut search = Search { objective, model, costs, shortfall, draws, found };
    match model.has_margin() {
        false => search.branch(&program, 0, &vec![Choice::default(); contract.menu.len()]),
        true if contract.class().is_randomized() => {
            (0..contract.menu.len())
                .for_each(|item| search.in_two_stages(&program, item, 0, &Choice::default()));
        }
        true => search.in_one_stage(&program),
    }
    search.found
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

    /// The costs at which a utility is less than the margin below each of the `rivals`.
    fn within_reach<'f>(
        &self,
        program: &Program,
        gain: &Form,
        rivals: impl Iterator<Item = &'f Form>,
    ) -> Option<Program> {
        let mut program = program.clone();
        let strictly = vec![(ONE, Q::ONE - &self.model.margin), (self.shortfall, -Q::ONE)];
        rivals.for_each(|rival| program.at_most([&rival[..], &strictly].concat(), gain.clone()));
        self.is_possible(&program).then_some(program)
    }

    /// Under a margin, any choice within reach may be made, and the worst gives the supremum.
    fn in_one_stage(&mut self, program: &Program) {
        let choices = Vec::from_iter(self.draws.iter().flat_map(|draw| draw.2.clone()));
        for (gain, profit) in &choices {
            if let Some(cell) = self.within_reach(program, gain, choices.iter().map(|c| &c.0)) {
                self.measure(cell, profit);
            }
        }
    }

    /// The same for one item with lotteries. `sum` has the utility of the best actions under its
    /// earlier draws, and the profit of those that are taken.
    fn in_two_stages(&mut self, program: &Program, item: usize, next: usize, sum: &Choice) {
        let Some((_, chance, choices)) =
            self.draws.iter().filter(|d| d.0 == item).nth(next).cloned()
        else {
            let (mut program, mut values) =
                (program.clone(), vec![Form::new(); self.found.picked.len()]);
            for (other, chance, choices) in self.draws.iter().filter(|draw| draw.0 != item) {
                let most = program.variables(1);
                choices.iter().for_each(|choice| program.at_most(choice.0.clone(), variable(most)));
                values[*other].push((most, chance.clone()));
            }
            values.remove(item);
            if let Some(cell) = self.within_reach(&program, &sum.0, values.iter()) {
                self.measure(cell, &sum.1);
            }
            return;
        };
        for (gain, profit) in &choices {
            let Some(cell) = self.within_reach(program, gain, choices.iter().map(|c| &c.0)) else {
                continue;
            };
            let earned = &sum.1 + &chance * profit;
            if self.found.picked.len() == 1 {
                self.in_two_stages(&cell, item, next + 1, &(Form::new(), earned));
                continue;
            }
            for best in 0..choices.len() {
                if let Some(cell) = self.choosing(&cell, &choices, best) {
                    let value =
                        sum.0.iter().cloned().chain(scaled(&choices[best].0, &chance)).collect();
                    self.in_two_stages(&cell, item, next + 1, &(value, earned.clone()));
                }
            }
        }
    }

    /// Compares what is earned in a cell with each action's lowest price there.
    fn measure(&mut self, mut cell: Program, earned: &Q) {
        let model = self.model;
        let slot = model.slot(&mut cell, ONE);
        let (objective, loses) = (self.objective, *earned < Q::ZERO);
        let loss_at = |best: &Q| loss::at(objective, best, earned);
        // No offer earns more than `OPT`, and that is never below 0.
        let mut best = earned.clone().max(Q::ZERO);
        let falls = loses && objective == Objective::Ratio;
        for ideal in model.actions() {
            let worth = &model.worth[ideal];
            if *worth <= best
                || (!falls && loss_at(worth) <= loss_at(&best).max(self.found.loss.clone()))
            {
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
                best = best.max(worth - pay - model.floor_pay(ideal));
            }
        }
        self.found.loss = loss_at(&best).max(self.found.loss.clone());
        self.found.can_lose |= loses;
    }
}
