//! The cases of a proof about a class: some offer of the class gives every scenario what it needs.
//!
//! Each *member* has an item of its own. With lotteries the members are the scenarios, and one's
//! item is the best for it. Without them they are the stacked actions, and one's item pays it the
//! most. A *lemma* is proved for every payment vector that an item may have. It then holds for the
//! offer, if all its terms with a weight above 0 are of that item's members.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_int::IBig;

use super::case::{Case, check_bytes};
use super::ceilings::{Need, Reason, descend};
use super::cell::{Cell, ENTRY_BYTES, Setting};
use super::facts::Facts;
use super::row::Row;
use papu_model::Family;
use papu_model::certificate::step::Variable::{self, Appeal, Coordinate, Gain, Utility};
use papu_model::certificate::step::{Checked, Name, Question, Step, Sum, ensure};

/// What is assumed of the offer, for the sake of a contradiction.
pub struct Assumption<'a> {
    pub facts: &'a Facts<'a>,
    pub setting: Setting,
    pub family: Family,
    /// The least profit in each scenario. There are none for an expected profit.
    pub needs: Vec<IBig>,
    /// For an expected profit, the row that it is enough.
    pub goal: Option<Arc<Row>>,
}

/// What the variables of a case stand for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// One payment vector.
    Vector,
    /// A menu without lotteries. An appeal is the most that any item pays an action.
    Menu,
    /// An offer with lotteries. It has only gains and utilities.
    Lotteries,
}

#[derive(Clone)]
pub struct Offers<'a> {
    pub assumption: &'a Assumption<'a>,
    pub shape: Shape,
    pub cell: Cell<'a>,
    /// The least profit in each scenario. The case of a lemma assumes none.
    pub needs: &'a [IBig],
    pub goal: Option<Arc<Row>>,
    pub lemmas: Vec<Arc<Row>>,
    /// For the members whose items have been told apart, the first member with the same item.
    pub leaders: BTreeMap<usize, usize>,
    /// For a leader, the cells of its item's draws, each with how many draws are in it.
    draws: BTreeMap<usize, Vec<(Cell<'a>, usize)>>,
}

impl<'a> Offers<'a> {
    pub fn new(assumption: &'a Assumption<'a>) -> Self {
        let Assumption { setting, family, needs, goal, .. } = assumption;
        let shape = match family.items {
            _ if family.class.is_randomized() => Shape::Lotteries,
            1 => Shape::Vector,
            _ => Shape::Menu,
        };
        let whole = Self::vector(assumption, Cell::new(setting), goal.clone());
        Self { shape, needs, ..whole }
    }

    /// One payment vector in a cell, of which nothing is assumed but a goal.
    pub fn vector(assumption: &'a Assumption<'a>, cell: Cell<'a>, goal: Option<Arc<Row>>) -> Self {
        let (lemmas, leaders, draws) = Default::default();
        Self { assumption, shape: Shape::Vector, cell, needs: &[], goal, lemmas, leaders, draws }
    }

    /// The first member that is known to have the same item as this one.
    pub fn leader(&self, member: usize) -> usize {
        let own = self.leaders.get(&member).copied().unwrap_or(member);
        if self.assumption.family.items == 1 { 0 } else { own }
    }

    /// The members that stand for the items that have been told apart.
    pub fn distinct(&self) -> impl Iterator<Item = usize> {
        self.leaders.iter().filter(|(one, leader)| one == leader).map(|pair| *pair.0)
    }

    /// The cells of the draws of a member's item. A shorter lottery is one with repeated draws.
    pub fn draws(&self, member: usize) -> Vec<(Cell<'a>, usize)> {
        let unknown = || vec![(Cell::new(self.cell.setting), self.assumption.family.draws)];
        self.draws.get(&self.leader(member)).cloned().unwrap_or_else(unknown)
    }

    /// Returns the case in which some draw of a cell answers yes, and becomes the one in which none
    /// does. A cell's draws are interchangeable, so any one of them can be the one that does.
    fn branch_on_draw(&mut self, question: &Question, member: usize, at: usize) -> Checked<Self> {
        ensure!(self.shape == Shape::Lotteries, "this offer has no draws");
        self.cell.setting.chooser(member, 0)?;
        let (mut yes, mut of_yes, mut of_no) =
            (self.clone(), self.draws(member), self.draws(member));
        let (cell, count) = of_no.get_mut(at).ok_or("the item has no such cell")?;
        let first = (cell.branch(question)?, 1);
        if *count == 1 {
            of_yes[at] = first;
        } else {
            of_yes[at].1 -= 1;
            of_yes.push(first);
        }
        yes.draws.insert(self.leader(member), of_yes);
        self.draws.insert(self.leader(member), of_no);
        Ok(yes)
    }

    /// A member has the item of an earlier leader, or else a new one if the menu has room.
    fn branch_on_item(&mut self, member: usize) -> Checked<Vec<Self>> {
        let items = self.assumption.family.items;
        let is_open = self.shape != Shape::Vector && items > 1;
        ensure!(is_open && !self.leaders.contains_key(&member), "that item is known");
        let setting = self.cell.setting;
        let members =
            if self.is_menu() { setting.space.origin.len() } else { setting.choosers.len() };
        ensure!(member < members, "there is no member {member}");
        check_bytes(self.bytes() * self.distinct().count())?;
        let case = |leader: usize| {
            let mut case = self.clone();
            case.leaders.insert(member, leader);
            case
        };
        let mut cases = Vec::from_iter(self.distinct().chain([member]).take(items).map(case));
        *self = cases.pop().ok_or("the menu has no items")?;
        Ok(cases)
    }

    /// Adds a lemma. Returns a case for each cell in which it must be proved.
    fn add_lemma(&mut self, most: &IBig, terms: &[(IBig, Variable)]) -> Checked<Vec<Self>> {
        let (setting, mut item) = (self.cell.setting, None);
        for (weight, variable) in terms {
            let member = match (self.shape, *variable) {
                (Shape::Menu, Appeal(a)) => setting.check_pair(a, a).map(|()| a)?,
                (Shape::Lotteries, Utility(k)) => setting.chooser(k, 0).map(|_| k)?,
                (Shape::Lotteries, Gain(k)) if *weight > IBig::ZERO => {
                    setting.chooser(k, 0).map(|_| k)?
                }
                _ => return Err("a lemma for this class cannot have such a term".into()),
            };
            if *weight > IBig::ZERO {
                let leader = self.leader(member);
                ensure!(*item.get_or_insert(leader) == leader, "its members' items may differ");
            }
        }
        let negated = terms.iter().map(|(weight, variable)| (-weight, *variable));
        self.lemmas.push(Arc::new(Row::new(most.clone(), negated)));
        let goal = Arc::new(Row { strict: true, ..Row::new(-most, terms.iter().cloned()) });
        let case = |(cell, _)| Self::vector(self.assumption, cell, Some(goal.clone()));
        Ok(self.draws(item.ok_or("it has no term above 0")?).into_iter().map(case).collect())
    }

    fn need(&self, scenario: usize) -> Checked<Need<'a>> {
        let profit = self.needs.get(scenario).ok_or("there is no such need")?;
        Ok(Need { facts: self.assumption.facts, scenario, profit })
    }

    /// The row that an action which is surely within a scenario's reach limits the profit.
    fn harm(&self, k: usize, b: usize) -> Checked<Row> {
        let (facts, chooser) = (self.assumption.facts, self.cell.setting.chooser(k, b)?);
        let (first, offsets) = (chooser.first, &chooser.offsets);
        let is_near = |a: usize| {
            let edge = (&offsets[b] - &offsets[a] + &facts.margin, 0);
            a == b || self.cell.limit(first + a, first + b).is_some_and(|most| *most < edge)
        };
        let is_within_reach = !facts.margin.is_zero() && self.cell.possible(k).all(is_near);
        ensure!(is_within_reach, "action {b} may be out of the reach of scenario {k}");
        let terms = [(IBig::NEG_ONE, Gain(k)), (IBig::NEG_ONE, Appeal(first + b))];
        Ok(Row::new(facts.rewards[first + b].clone(), terms))
    }
}

impl<'a> Case<'a> for Offers<'a> {
    fn cell(&self) -> &Cell<'a> {
        &self.cell
    }

    fn cell_mut(&mut self) -> &mut Cell<'a> {
        &mut self.cell
    }

    fn is_menu(&self) -> bool {
        self.shape == Shape::Menu
    }

    fn bytes(&self) -> usize {
        let draws =
            self.draws.values().flatten().map(|draw| draw.0.bytes() + ENTRY_BYTES).sum::<usize>();
        self.cell.bytes() + draws + ENTRY_BYTES * (self.lemmas.len() + self.leaders.len())
    }

    fn row(&self, name: &Name) -> Checked<Row> {
        match *name {
            Name::Goal => Ok(Row::clone(self.goal.as_ref().ok_or("this case has no goal")?)),
            Name::Lemma(i) => Ok(Row::clone(self.lemmas.get(i).ok_or("there is no such lemma")?)),
            Name::Need(k) => Ok(Row::new(-self.need(k)?.profit, [(IBig::ONE, Gain(k))])),
            _ if self.shape == Shape::Lotteries => Err("a lottery has no such row".into()),
            Name::Rule(_) if self.is_menu() => Err("a menu has no such row".into()),
            Name::Harm(k, b) => self.harm(k, b),
            _ => self.cell.row(name),
        }
    }

    fn most(&self, row: Row, hints: &Sum) -> Checked<IBig> {
        let is_harmless = |(variable, weight): (&Variable, &IBig)| match (self.shape, variable) {
            (Shape::Lotteries, Utility(_)) => *weight <= IBig::ZERO,
            (Shape::Lotteries, _) | (Shape::Menu, Coordinate(_)) => weight.is_zero(),
            _ => true,
        };
        ensure!(row.terms.iter().all(is_harmless), "the sum has no upper bound");
        match self.shape {
            Shape::Lotteries => Ok(row.constant),
            _ => self.cell.most(row, hints, self.is_menu()),
        }
    }

    fn deduce(&mut self, step: &Step) -> Checked<Vec<Self>> {
        match step {
            Step::Branch(question, Some((member, at))) => {
                Ok(vec![self.branch_on_draw(question, *member, *at)?])
            }
            Step::Item(member) => self.branch_on_item(*member),
            Step::Lemma(most, terms) => self.add_lemma(most, terms),
            _ if self.shape == Shape::Lotteries => Err("a lottery has no such step".into()),
            Step::Branch(question, None) => {
                Ok(vec![Self { cell: self.cell.branch(question)?, ..self.clone() }])
            }
            Step::Ceilings(k) => {
                self.need(*k)?.lower_ceilings(&mut self.cell);
                Ok(Vec::new())
            }
            Step::Descend(falls) => {
                let mut cell = self.cell.clone();
                descend(&mut cell, falls, |name| match *name {
                    Name::Need(k) => self.need(k).map(Reason::Need),
                    _ => self.row(name).map(Reason::Row),
                })?;
                self.cell = cell;
                Ok(Vec::new())
            }
            _ => Err("a proof about a class has no such step".into()),
        }
    }
}
