//! The model in exact arithmetic, with amounts as shares of the scale. Declining is the last
//! action: it has no outcome and no cost.

use papu::{Contract, CostSet, Distribution, Lottery, Problem};

use crate::history::{self, Past};
use crate::program::{Engine, Form, ONE, Program};
use crate::{Q, dot, exact, float, sum};

#[derive(Clone)]
pub struct Model {
    /// The scale, or 1 if all rewards are 0.
    pub unit: Q,
    pub rewards: Vec<Q>,
    pub rows: Vec<Vec<Q>>,
    /// Each action's expected reward.
    pub worth: Vec<Q>,
    pub margin: Q,
    pub outside_option: Q,
    /// The least that each outcome may pay by its own rule.
    pub floors: Vec<Q>,
    caps: Vec<Option<Q>>,
    /// Pairs of outcomes that must pay alike.
    alike: Vec<(usize, usize)>,
    monotone: bool,
    /// For each scenario of a finite set, the model with its own probabilities if it has any.
    types: Vec<Option<Model>>,
    /// For a continuous set, the periods that narrow it.
    pub past: Vec<Past>,
}

/// The agent's utility and then the principal's, so that the greatest is the agent's choice.
pub type Gains = (Q, Q);

/// A payment vector in a program: its chance, and the first of its payments. Each of those is what
/// is paid above the floor, times the chance.
#[derive(Clone, Copy)]
pub struct Slot {
    pub chance: usize,
    pub payments: usize,
}

impl Model {
    pub fn new(problem: &Problem) -> Self {
        let written = problem.rewards();
        let scale = written.iter().fold(0.0, |most, reward| reward.abs().max(most));
        let unit = if scale > 0.0 { exact(scale) } else { Q::ONE };
        let rewards: Vec<Q> = written.iter().map(|&reward| exact(reward) / &unit).collect();
        let (terms, outcomes) = (problem.terms(), 0..rewards.len());
        let place =
            |name: &str| problem.outcomes().iter().position(|one| one.name == name).unwrap();
        let pairs = terms.same_pay.iter().flat_map(|group| group.windows(2));
        let blank = Self {
            margin: exact(problem.agent().margin) / &unit,
            outside_option: exact(problem.agent().outside_option) / &unit,
            floors: outcomes.clone().map(|w| exact(terms.min_payment.get(w)) / &unit).collect(),
            caps: outcomes.map(|w| Some(exact(terms.max_payment.get(w)?) / &unit)).collect(),
            alike: pairs.map(|pair| (place(&pair[0]), place(&pair[1]))).collect(),
            monotone: terms.monotone,
            unit,
            rewards,
            rows: Vec::new(),
            worth: Vec::new(),
            types: Vec::new(),
            past: Vec::new(),
        };
        let model = blank.with_rows(problem.actions().iter().map(|a| written_row(&a.distribution)));
        let CostSet::Finite(set) = problem.costs() else {
            return Self { past: history::used(problem, &model), ..model };
        };
        let own = |k: usize| {
            let mut lists = [&set.probabilities, &set.counts].into_iter().flatten();
            Some(blank.with_rows(lists.find_map(|list| list[k].as_ref())?.iter()))
        };
        Self { types: (0..set.scenarios.len()).map(own).collect(), ..model }
    }

    fn with_rows<'a>(&self, written: impl Iterator<Item = &'a Vec<f64>>) -> Self {
        let declining = vec![Q::ZERO; self.rewards.len()];
        let rows = Vec::from_iter(written.map(|written| row(written)).chain([declining]));
        let worth = rows.iter().map(|row| dot(row, &self.rewards)).collect();
        Self { rows, worth, ..self.clone() }
    }

    /// The model of the scenario at this place in the set.
    pub fn of(&self, scenario: usize) -> &Self {
        self.types.get(scenario).and_then(Option::as_ref).unwrap_or(self)
    }

    /// The models of the scenarios that have probabilities or counts of their own.
    pub fn types(&self) -> impl Iterator<Item = &Self> {
        self.types.iter().flatten()
    }

    pub fn actions(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }

    pub fn amount(&self, written: f64) -> Q {
        exact(written) / &self.unit
    }

    /// [`amount`](Self::amount), as a double.
    pub fn share(&self, written: f64) -> f64 {
        written / float(&self.unit)
    }

    pub fn amounts(&self, written: &[f64]) -> Vec<Q> {
        written.iter().map(|&value| self.amount(value)).collect()
    }

    pub fn has_margin(&self) -> bool {
        self.margin > Q::ZERO
    }

    /// A cost vector with the outside option added, and with the cost of declining.
    pub fn costs(&self, written: &[f64]) -> Vec<Q> {
        let costs = self.amounts(written).into_iter().map(|cost| cost + &self.outside_option);
        costs.chain([Q::ZERO]).collect()
    }

    pub fn allows(&self, payments: &[Q]) -> bool {
        let within = |(w, p): (usize, &Q)| {
            *p >= self.floors[w] && self.caps[w].as_ref().is_none_or(|cap| p <= cap)
        };
        payments.iter().enumerate().all(within)
            && self.orders().all(|(low, high)| payments[low] <= payments[high])
    }

    /// Pairs of outcomes of which the second may not pay less than the first.
    fn orders(&self) -> impl Iterator<Item = (usize, usize)> {
        let rising = (1..self.rewards.len()).filter(|_| self.monotone).map(|w| (w - 1, w));
        rising.chain(self.alike.iter().flat_map(|&(one, other)| [(one, other), (other, one)]))
    }

    /// The floors, each raised for as long as a rule asks for it.
    pub fn least_payments(&self) -> Vec<Q> {
        let mut least = self.floors.clone();
        while let Some((low, high)) = self.orders().find(|&(low, high)| least[low] > least[high]) {
            least[high] = least[low].clone();
        }
        least
    }

    /// The most that the agent can get from these choices, and what the principal then gets.
    pub fn choose(&self, choices: impl Iterator<Item = Gains>) -> Gains {
        let choices = Vec::from_iter(choices);
        let (best, favoured) = choices.iter().max().unwrap().clone();
        let near = choices.into_iter().filter(|choice| choice.0 > &best - &self.margin);
        let worst = near.map(|choice| choice.1).min();
        (best, worst.unwrap_or(favoured))
    }

    /// What both sides get from each action under these payments.
    pub fn choices(&self, payments: &[Q], costs: &[Q]) -> Vec<Gains> {
        let gains = |a: usize| {
            let pay = dot(&self.rows[a], payments);
            (&pay - &costs[a], &self.worth[a] - pay)
        };
        self.actions().map(gains).collect()
    }

    /// What both sides get when the agent sees these payments.
    pub fn play(&self, payments: &[Q], costs: &[Q]) -> Gains {
        self.choose(self.choices(payments, costs).into_iter())
    }

    /// What both sides expect when the agent picks this menu item.
    pub fn pick(&self, item: &Lottery, costs: &[Q]) -> Gains {
        item.draws.iter().fold(Gains::default(), |total, draw| {
            let (agent, principal) = self.play(&self.amounts(&draw.payments), costs);
            let chance = exact(draw.probability);
            (total.0 + &chance * agent, total.1 + chance * principal)
        })
    }

    /// What both sides expect from a contract, digit for digit.
    pub fn replay(&self, contract: &Contract, costs: &[Q]) -> Gains {
        if contract.class().is_randomized() {
            return self.choose(contract.menu.iter().map(|item| self.pick(item, costs)));
        }
        let of_item = |item: &Lottery| self.choices(&self.amounts(&item.draws[0].payments), costs);
        self.choose(contract.menu.iter().flat_map(of_item))
    }

    pub fn regret(&self, contract: &Contract, written: &[f64]) -> Q {
        let costs = self.costs(written);
        self.best_possible(&costs) - self.replay(contract, &costs).1
    }

    /// `OPT`: the most that the principal can earn with known costs.
    pub fn best_possible(&self, costs: &[Q]) -> Q {
        let mut best = Q::ZERO;
        for a in self.actions() {
            if &self.worth[a] - &costs[a] > best
                && let Some(pay) = self.least_pay(a, costs)
            {
                best = best.max(&self.worth[a] - pay);
            }
        }
        best
    }

    /// The least expected pay that buys an action.
    pub fn least_pay(&self, action: usize, costs: &[Q]) -> Option<Q> {
        let mut program = Program::default();
        let slot = self.slot(&mut program, ONE);
        self.obey(&mut program, slot, action, costs);
        program.prices.clone_from(&self.rows[action]);
        Some(program.minimum(Engine::Exact)? + self.floor_pay(action))
    }

    /// The least largest payment that buys an action.
    pub fn least_budget(&self, action: usize, costs: &[Q]) -> Option<Q> {
        let mut program = Program::default();
        let (slot, budget) = (self.slot(&mut program, ONE), program.variables(1));
        self.obey(&mut program, slot, action, costs);
        // No variable is negative, so the budget is measured from the lowest floor.
        let lowest = self.floors.iter().min().unwrap();
        for w in 0..self.rewards.len() {
            program.at_most(self.payment(slot, w), vec![(budget, Q::ONE), (ONE, lowest.clone())]);
        }
        program.prices[budget] = Q::ONE;
        Some(program.minimum(Engine::Exact)? + lowest)
    }

    /// Adds a payment vector that obeys the rules.
    pub fn slot(&self, program: &mut Program, chance: usize) -> Slot {
        let slot = Slot { chance, payments: program.variables(self.rewards.len()) };
        for (w, cap) in self.caps.iter().enumerate().filter_map(|(w, cap)| Some((w, cap.clone()?)))
        {
            program.at_most(self.payment(slot, w), vec![(chance, cap)]);
        }
        for (low, high) in self.orders() {
            program.at_most(self.payment(slot, low), self.payment(slot, high));
        }
        slot
    }

    pub fn payment(&self, slot: Slot, outcome: usize) -> Form {
        vec![(slot.payments + outcome, Q::ONE), (slot.chance, self.floors[outcome].clone())]
    }

    /// The payments of a slot whose chance is 1, at a point of its program.
    pub fn payments(&self, slot: Slot, point: &[Q]) -> Vec<Q> {
        point[slot.payments..]
            .iter()
            .zip(&self.floors)
            .map(|(above, floor)| above + floor)
            .collect()
    }

    /// An action's expected pay if every outcome pays its floor.
    pub fn floor_pay(&self, action: usize) -> Q {
        dot(&self.rows[action], &self.floors)
    }

    pub fn pay(&self, slot: Slot, action: usize) -> Form {
        let above = (slot.payments..).zip(self.rows[action].iter().cloned());
        above.chain([(slot.chance, self.floor_pay(action))]).collect()
    }

    /// The agent's utility from an action.
    pub fn gain(&self, slot: Slot, action: usize, costs: &[Q]) -> Form {
        self.pay(slot, action).into_iter().chain([(slot.chance, -&costs[action])]).collect()
    }

    /// The principal's utility from an action.
    pub fn profit(&self, slot: Slot, action: usize) -> Form {
        let spent = self.pay(slot, action).into_iter().map(|(p, chance)| (p, -chance));
        spent.chain([(slot.chance, self.worth[action].clone())]).collect()
    }

    /// Makes an action a best response.
    pub fn obey(&self, program: &mut Program, slot: Slot, action: usize, costs: &[Q]) {
        for other in self.actions().filter(|&other| other != action) {
            program.at_most(self.gain(slot, other, costs), self.gain(slot, action, costs));
        }
    }
}

fn written_row(distribution: &Distribution) -> &Vec<f64> {
    let (Distribution::Probabilities(written) | Distribution::Counts(written)) = distribution
    else {
        panic!("an unknown kind of distribution");
    };
    written
}

/// Probabilities that sum to 1 within 1e-9 stand as written; other rows are divided by their sum.
fn row(written: &[f64]) -> Vec<Q> {
    let values: Vec<Q> = written.iter().map(|&value| exact(value)).collect();
    let total = sum(values.clone());
    if (float(&total) - 1.0).abs() <= 1e-9 {
        return values;
    }
    values.into_iter().map(|value| value / &total).collect()
}
