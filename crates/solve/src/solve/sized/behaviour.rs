//! What is fixed of the agents' behaviour: the paper's functions `t` and `g`, in part.

use std::ops::Range;

use super::mix::Responses;
use crate::branching::{Safeguard, rules};
use crate::solve::task::Task;
use papu_model::tolerance::SEARCH_TIE;

/// What a scenario does under one draw of the item that it picks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Action {
    /// It is open, among the actions from this one on.
    From(u32),
    /// This is its best.
    Takes(u32),
}

/// What is fixed under one draw.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Slot {
    /// One for each scenario.
    pub actions: Vec<Action>,
    /// Under a margin, each action's safeguard in each scenario, where that is fixed.
    safeguards: Vec<Option<Safeguard>>,
}

#[derive(Debug, Clone)]
pub(super) struct Behaviour {
    /// The slots of each item.
    pub items: Vec<Range<usize>>,
    /// The item that each scenario picks, where that is fixed.
    pub picks: Vec<Option<usize>>,
    pub slots: Vec<Slot>,
}

impl Slot {
    pub fn open(task: &Task) -> Self {
        let (scenarios, actions) = (task.scenarios.len(), task.instance.actions());
        let safeguards = vec![None; if task.margin > 0.0 { scenarios * actions } else { 0 }];
        Self { actions: vec![Action::From(0); scenarios], safeguards }
    }

    #[inline(always)]
    pub fn taken(&self, k: usize) -> Option<usize> {
        if let Action::Takes(action) = self.actions[k] { Some(action as usize) } else { None }
    }

    /// One for each action of a scenario, or none without a margin.
    #[inline(always)]
    pub fn safeguards(&self, k: usize) -> &[Option<Safeguard>] {
        let count = self.safeguards.len() / self.actions.len();
        &self.safeguards[k * count..][..count]
    }

    pub fn safeguards_mut(&mut self, k: usize) -> &mut [Option<Safeguard>] {
        let count = self.safeguards.len() / self.actions.len();
        &mut self.safeguards[k * count..][..count]
    }

    /// Whether a scenario can take an action beside what the others take.
    pub fn allows(&self, task: &Task, k: usize, action: usize) -> bool {
        let agent = task.scenarios.agent(k);
        let agrees = |(other, taken): (usize, usize)| {
            let other = task.scenarios.agent(other);
            other.first() != agent.first() || rules::are_compatible((agent, action), (other, taken))
        };
        let mut fixed =
            (0..self.actions.len()).filter_map(|other| Some((other, self.taken(other)?)));
        !agent.is_redundant(action) && fixed.all(agrees)
    }

    /// Fixes a scenario to what it does under these pays.
    fn follow(&mut self, task: &Task, k: usize, pays: &[f64]) {
        let agent = task.scenarios.agent(k);
        let pays = agent.own(pays);
        let best = agent.without_margin().respond(pays, SEARCH_TIE).0;
        self.actions[k] = Action::Takes(best as u32);
        if task.margin > 0.0 {
            let earned = agent.respond(pays, SEARCH_TIE).1.profit;
            for (a, safeguard) in self.safeguards_mut(k).iter_mut().enumerate() {
                let harms = agent.technology.rewards[a] - pays[a] < earned;
                *safeguard = Some(if harms { Safeguard::OutOfReach } else { Safeguard::Harmless });
            }
        }
    }

    fn release(&mut self, k: usize) {
        self.actions[k] = Action::From(0);
        self.safeguards_mut(k).fill(None);
    }
}

impl Behaviour {
    /// Nothing is fixed, for items with these numbers of draws.
    pub fn open(task: &Task, shape: &[usize]) -> Self {
        let mut items = Vec::new();
        let count = shape.iter().fold(0, |first, draws| {
            items.push(first..first + draws);
            first + draws
        });
        let picks = vec![(shape.len() == 1).then_some(0); task.scenarios.len()];
        Self { items, picks, slots: vec![Slot::open(task); count] }
    }

    /// Everything is fixed to the responses to a mix of this shape.
    pub fn of(task: &Task, shape: &[usize], responses: &Responses) -> Self {
        let mut fixed = Self::open(task, shape);
        for (k, &(item, _)) in responses.picks.iter().enumerate() {
            fixed.picks[k] = Some(item);
            for slot in fixed.items[item].clone() {
                fixed.slots[slot].follow(task, k, &responses.pays[slot]);
            }
        }
        fixed
    }

    /// Leaves all that a scenario does open.
    pub fn release(&mut self, k: usize) {
        self.picks[k] = (self.items.len() == 1).then_some(0);
        self.slots.iter_mut().for_each(|slot| slot.release(k));
    }

    /// The items that a scenario may be given. Of those that nobody picks, the first stands for
    /// all.
    pub fn distinct_items(&self) -> Vec<usize> {
        let (picked, unpicked): (Vec<usize>, Vec<usize>) =
            (0..self.items.len()).partition(|&item| self.picks.contains(&Some(item)));
        unpicked.into_iter().take(1).chain(picked).collect()
    }
}
