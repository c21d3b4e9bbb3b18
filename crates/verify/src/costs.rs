//! The cases of a proof about a contract: at some costs of the set, it does worse than a level.
//!
//! `OPT` is 0, or what some payments earn by buying one action, the *ideal* one. Those payments are
//! further coordinates, after the set's own.

use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::case::Case;
use super::cell::{Cell, Setting};
use super::facts::{Facts, Space};
use super::offer::Offer;
use super::row::{Row, divide_up};
use super::set::Set;
use papu_model::certificate::step::Variable::{Appeal, Coordinate, Utility};
use papu_model::certificate::step::{Checked, Name, Step, ensure};

/// What is assumed of the costs, for the sake of a contradiction.
pub struct Shortfall<'a> {
    pub facts: &'a Facts<'a>,
    /// The payments that `OPT` may use, and where its agent's actions start among theirs.
    pub payments: &'a Space,
    pub first: usize,
    pub setting: Setting,
    /// The goal is that `goal + weight × OPT` is above 0.
    pub goal: Row,
    pub weight: IBig,
    /// The actions that may be ideal. Declining stands for an `OPT` of 0.
    pub ideals: Vec<usize>,
    /// The set, the offer, and the item that the agent picks. Known costs have none.
    pub choice: Option<(&'a Set, &'a Offer, usize)>,
}

#[derive(Clone)]
pub struct Costs<'a> {
    pub shortfall: &'a Shortfall<'a>,
    pub cell: Cell<'a>,
    /// Those of the shortfall's ideal actions that are not refuted yet.
    ideals: Vec<usize>,
    ideal: Option<usize>,
}

impl<'a> Shortfall<'a> {
    /// That `OPT` is above `most` at known costs. An action whose surplus is not cannot be ideal.
    pub fn at_known_costs(
        facts: &'a Facts<'a>,
        payments: &'a Space,
        (first, costs): (usize, &[IBig]),
        most: &RBig,
    ) -> Self {
        let space = Space { origin: costs.iter().map(|cost| -cost).collect(), ..Space::default() };
        let setting = Setting::new(false, facts.actions, Vec::new(), space);
        let (surpluses, weight) =
            (facts.surpluses(first, costs), most.denominator().clone().into());
        let may_do = |&a: &usize| &surpluses[a] * most.denominator() > *most.numerator();
        let ideals = (0..facts.actions).filter(may_do).collect();
        let goal = Row { strict: true, ..Row::new(-most.numerator(), []) };
        Self { facts, payments, first, setting, goal, weight, ideals, choice: None }
    }
}

impl<'a> Costs<'a> {
    pub fn new(shortfall: &'a Shortfall<'a>) -> Self {
        // A goal without `OPT` takes no step on the ideal action.
        let ideal = shortfall.weight.is_zero().then_some(shortfall.facts.actions - 1);
        Self {
            shortfall,
            cell: Cell::new(&shortfall.setting),
            ideals: shortfall.ideals.clone(),
            ideal,
        }
    }

    /// Adds a multiple of what the ideal payments pay an action.
    fn add_pay(&self, row: &mut Row, weight: &IBig, action: usize) {
        let Shortfall { payments, first, setting, .. } = self.shortfall;
        row.constant += weight * &payments.origin[first + action];
        for (j, rate) in payments.rates[first + action].iter().enumerate() {
            row.put(weight * rate, Coordinate(setting.space.tops.len() + j));
        }
    }

    /// The case in which an action is ideal. Its pay is then no more than its reward.
    fn with_ideal(&self, action: usize) -> Self {
        let Shortfall { facts, payments, first, .. } = self.shortfall;
        let room = &facts.rewards[first + action] - &payments.origin[first + action];
        let top = |rate: &IBig| (!rate.is_zero()).then(|| divide_up(&room, rate).max(IBig::ZERO));
        let mut cell = self.cell.clone();
        Arc::make_mut(&mut cell.tops).extend(payments.rates[first + action].iter().map(top));
        Self { shortfall: self.shortfall, cell, ideals: Vec::new(), ideal: Some(action) }
    }

    /// The ideal action, which must be one that is bought.
    fn bought(&self) -> Checked<usize> {
        let decline = self.shortfall.facts.actions - 1;
        self.ideal.filter(|&a| a != decline).ok_or_else(|| "no action is known to be ideal".into())
    }

    /// The row that the agent likes its item no less than another under these actions. It must like
    /// it more if those would be better for the principal, since ties go to the principal.
    fn rival(&self, other: usize, actions: &[usize]) -> Checked<Row> {
        let Shortfall { facts, setting, choice, .. } = self.shortfall;
        let (_, offer, item) =
            choice.filter(|_| facts.margin.is_zero()).ok_or("no item has a row")?;
        let draws = offer.items.get(other).filter(|draws| draws.len() == actions.len());
        // `better` is the least by which the other item is better for the principal.
        let (mut row, mut better) = (Row::default(), IBig::ZERO);
        for ((chance, pays), &b) in draws.ok_or("there is no such item")?.iter().zip(actions) {
            setting.chooser(0, b)?;
            row.constant -= chance * &pays[b];
            row.put(-chance, Appeal(b));
            better += chance * (&facts.rewards[b] - &pays[b]);
        }
        for (d, (chance, _)) in offer.items[item].iter().enumerate() {
            let least_gain = self.cell.possible(d).map(|a| &setting.choosers[d].heights[a]).min();
            row.put(chance.clone(), Utility(d));
            better += chance * least_gain.unwrap_or(&IBig::ZERO);
        }
        Ok(Row { strict: better > IBig::ZERO, ..row })
    }
}

impl<'a> Case<'a> for Costs<'a> {
    fn cell(&self) -> &Cell<'a> {
        &self.cell
    }

    fn cell_mut(&mut self) -> &mut Cell<'a> {
        &mut self.cell
    }

    fn row(&self, name: &Name) -> Checked<Row> {
        let Shortfall { facts, payments, first, setting, goal, weight, choice, .. } =
            self.shortfall;
        let set = || choice.map(|choice| choice.0).ok_or("the costs are known");
        match *name {
            Name::Goal => {
                let (mut row, ideal) = (goal.clone(), self.ideal.ok_or("no action is ideal yet")?);
                row.constant += weight * &facts.rewards[first + ideal];
                self.add_pay(&mut row, &-weight, ideal);
                Ok(row)
            }
            Name::Beats(b) => {
                let a = setting.check_pair(0, b).and(self.bought())?;
                let mut row =
                    Row::new(IBig::ZERO, [(1.into(), Appeal(a)), ((-1).into(), Appeal(b))]);
                self.add_pay(&mut row, &IBig::ONE, a);
                self.add_pay(&mut row, &IBig::NEG_ONE, b);
                Ok(row)
            }
            Name::Rule(j) => {
                let rule = self.bought().and(payments.rules.get(j).ok_or("no such rule".into()))?;
                let shifted = rule.terms.iter().map(|(&variable, rate)| match variable {
                    Coordinate(j) => (rate.clone(), Coordinate(setting.space.tops.len() + j)),
                    _ => (rate.clone(), variable),
                });
                Ok(Row::new(rule.constant.clone(), shifted))
            }
            Name::Constraint(j) => set()?.constraint(facts, j),
            Name::Tangent(ref direction) => set()?.tangent(facts, direction),
            Name::Rival(other, ref actions) => self.rival(other, actions),
            _ => self.cell.row(name),
        }
    }

    fn deduce(&mut self, step: &Step) -> Checked<Vec<Self>> {
        match *step {
            Step::Branch(ref question, None) => {
                Ok(vec![Self { cell: self.cell.branch(question)?, ..self.clone() }])
            }
            Step::Ideal(action) => {
                ensure!(self.ideals.contains(&action), "action {action} is not open to be ideal");
                self.ideals.retain(|&a| a != action);
                Ok(vec![self.with_ideal(action)])
            }
            _ => Err("a proof about a contract has no such step".into()),
        }
    }

    fn is_exhausted(&self) -> bool {
        self.ideal.is_none() && self.ideals.is_empty()
    }
}
