//! What is known in one case of a proof: limits on the differences between appeals, and so which
//! actions each chooser may still take.
//!
//! A *chooser* is the agent in front of one payment vector, with one vector of costs. A proof about
//! a class knows the costs, and has a chooser for each scenario. A proof about a contract knows the
//! payments, and has one for each draw. Either way an action's utility is its *appeal*, which is
//! unknown and the same for all choosers, plus an *offset* that is known.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use dashu_int::IBig;

use super::facts::Space;
use super::row::{Edge, Row};
use papu_model::certificate::step::{Checked, Name, Question, Variable, ensure};

/// What an entry of a list or a map is counted as, toward the limit on memory.
pub const ENTRY_BYTES: usize = 64;
/// The most entries of the [`Orders`] that are kept. Past that, every chooser is looked at.
const MOST_ORDERED: usize = 16_000_000;
/// A zero that can be borrowed.
pub static NOTHING: IBig = IBig::ZERO;

pub struct Chooser {
    /// Where its actions start in a stacked list.
    pub first: usize,
    pub offsets: Vec<IBig>,
    /// An action's gain is its height, less its utility in a proof about a class.
    pub heights: Vec<IBig>,
    /// It may take any action that is less than this below its best.
    pub reach: IBig,
}

/// For each action and each other, the choosers by how far the first must lead the second.
type Orders = Vec<OnceLock<Vec<OnceLock<Vec<usize>>>>>;

/// What all the cases of a proof share.
pub struct Setting {
    /// Whether the payments are what is unknown. The gain is then the profit, and else minus that.
    pub is_for_class: bool,
    pub actions: usize,
    pub choosers: Vec<Chooser>,
    pub space: Space,
    orders: Orders,
    /// How many entries those have been asked for.
    ordered: AtomicUsize,
}

#[derive(Clone)]
pub struct Cell<'a> {
    pub setting: &'a Setting,
    /// The most that one action's appeal is above another's.
    pub limits: BTreeMap<(usize, usize), Arc<Edge>>,
    /// For each chooser in turn, whether it may take each action.
    pub possible: Vec<bool>,
    /// The most that each coordinate is.
    pub tops: Arc<Vec<Option<IBig>>>,
}

impl Setting {
    pub fn new(is_for_class: bool, actions: usize, choosers: Vec<Chooser>, space: Space) -> Self {
        let orders = vec![OnceLock::new(); space.origin.len()];
        Self { is_for_class, actions, choosers, space, orders, ordered: 0.into() }
    }

    /// The stacked place of declining, beside this action.
    pub fn decline(&self, action: usize) -> usize {
        action - action % self.actions + self.actions - 1
    }

    /// The least by which the appeal of `a` is above that of `b` if a chooser takes `a`. A tie goes
    /// to the action that is better for the principal, and then to the first.
    pub fn lead(&self, chooser: usize, a: usize, b: usize) -> Edge {
        let Chooser { offsets, heights, reach, .. } = &self.choosers[chooser];
        let (better, worse) = if self.is_for_class { (b, a) } else { (a, b) };
        let loses_ties = !reach.is_zero() || (&heights[better], a) > (&heights[worse], b);
        (&offsets[b] - &offsets[a] - reach, i8::from(loses_ties))
    }

    /// The choosers that take the stacked action `a` only if it leads `b` by more than `most`.
    fn needing_more(&self, a: usize, b: usize, most: &Edge) -> Cow<'_, [usize]> {
        let (first, count) = (a - a % self.actions, self.choosers.len());
        let lead = |r: usize| self.lead(r, a - first, b - first);
        let all = (0..count).filter(|&r| self.choosers[r].first == first);
        let order = &self.orders[a].get_or_init(|| vec![OnceLock::new(); self.actions])[b - first];
        if order.get().is_none() && self.ordered.fetch_add(count, Ordering::Relaxed) > MOST_ORDERED
        {
            return all.filter(|&r| lead(r) > *most).collect();
        }
        let order = order.get_or_init(|| {
            let mut order = Vec::from_iter(all);
            order.sort_by_cached_key(|&r| Reverse(lead(r)));
            order
        });
        order[..order.partition_point(|&r| lead(r) > *most)].into()
    }

    pub fn check_pair(&self, a: usize, b: usize) -> Checked<()> {
        let is_pair = a < self.space.origin.len() && a / self.actions == b / self.actions;
        ensure!(is_pair, "{a} and {b} are not two actions of one agent");
        Ok(())
    }

    /// A chooser, if it has this action.
    pub fn chooser(&self, chooser: usize, action: usize) -> Checked<&Chooser> {
        ensure!(action < self.actions, "there is no action {action}");
        self.choosers.get(chooser).ok_or_else(|| format!("there is no chooser {chooser}"))
    }
}

impl<'a> Cell<'a> {
    /// The case in which nothing is known.
    pub fn new(setting: &'a Setting) -> Self {
        let possible = vec![true; setting.choosers.len() * setting.actions];
        let tops = Arc::new(setting.space.tops.clone());
        Self { setting, limits: BTreeMap::new(), possible, tops }
    }

    pub fn bytes(&self) -> usize {
        self.possible.len() + ENTRY_BYTES * (self.limits.len() + self.tops.len())
    }

    /// The actions that a chooser may take.
    pub fn possible(&self, chooser: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.setting.actions).filter(move |&a| self.may_take(chooser, a))
    }

    pub fn may_take(&self, chooser: usize, action: usize) -> bool {
        self.possible[chooser * self.setting.actions + action]
    }

    /// A chooser's action, if only one is possible.
    pub fn settled(&self, chooser: usize) -> Option<usize> {
        let mut possible = self.possible(chooser);
        possible.next().filter(|_| possible.next().is_none())
    }

    pub fn rule_out(&mut self, chooser: usize, action: usize) {
        self.possible[chooser * self.setting.actions + action] = false;
    }

    pub fn limit(&self, a: usize, b: usize) -> Option<&Edge> {
        self.limits.get(&(a, b)).map(|edge| &**edge)
    }

    /// An action's *ceiling*: the most that its appeal is, which for a class is its pay.
    pub fn ceiling(&self, a: usize) -> Option<&IBig> {
        let decline = self.setting.decline(a);
        self.limit(a, decline).map(|edge| &edge.0).or((a == decline).then_some(&NOTHING))
    }

    /// Learns that the appeal of `a` is above that of `b` by at most this.
    pub fn tighten(&mut self, a: usize, b: usize, most: Edge) {
        let is_known = self.limit(a, b).is_some_and(|old| *old <= most);
        if is_known || (a == b && most >= (IBig::ZERO, 0)) {
            return;
        }
        let setting = self.setting;
        if a != b {
            let short = setting.needing_more(a, b, &most);
            short.iter().for_each(|&r| self.rule_out(r, a % setting.actions));
        }
        self.limits.insert((a, b), Arc::new(most));
    }

    /// Returns the case in which the answer is yes, and becomes the one in which it is no.
    pub fn branch(&mut self, question: &Question) -> Checked<Self> {
        let (setting, mut yes) = (self.setting, self.clone());
        match *question {
            Question::Above(a, b, ref amount) => {
                setting.check_pair(a, b)?;
                yes.tighten(b, a, (-amount, -1));
                self.tighten(a, b, (amount.clone(), 0));
            }
            Question::Takes(r, a) => {
                let first = setting.chooser(r, a)?.first;
                for b in (0..setting.actions).filter(|&b| b != a) {
                    let (lead, shift) = setting.lead(r, a, b);
                    yes.tighten(first + b, first + a, (-lead, -shift));
                    yes.rule_out(r, b);
                }
                self.rule_out(r, a);
            }
        }
        Ok(yes)
    }

    /// The rows that every kind of proof has.
    pub fn row(&self, name: &Name) -> Checked<Row> {
        let (setting, appeal) = (self.setting, Variable::Appeal);
        Ok(match *name {
            Name::Limit(a, b) => {
                let unknown = || format!("no limit on {a} above {b} is known");
                let (most, shift) = self.limit(a, b).ok_or_else(unknown)?;
                let terms = [(IBig::NEG_ONE, appeal(a)), (IBig::ONE, appeal(b))];
                Row { strict: *shift < 0, ..Row::new(most.clone(), terms) }
            }
            Name::Rule(j) => setting.space.rules.get(j).ok_or("there is no such rule")?.clone(),
            Name::Offered(r, b) => {
                let Chooser { first, offsets, reach, .. } = setting.chooser(r, b)?;
                ensure!(reach.is_zero(), "chooser {r} need not take its best action");
                let terms = [(IBig::ONE, Variable::Utility(r)), (IBig::NEG_ONE, appeal(first + b))];
                Row::new(-&offsets[b], terms)
            }
            Name::Acts(r) => {
                setting.chooser(r, 0)?;
                Row::new(IBig::from(self.possible(r).count()) - 1, [])
            }
            _ => return Err("it names a row that this case does not have".into()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three choosers need the first action to lead the second by 5, 1 and 3.
    #[test]
    fn a_limit_rules_out_the_same_choosers_with_or_without_their_order() {
        for ordered in [0, MOST_ORDERED + 1] {
            let chooser = |lead: i32| Chooser {
                first: 0,
                offsets: vec![IBig::ZERO, lead.into()],
                heights: vec![IBig::ZERO; 2],
                reach: IBig::ZERO,
            };
            let space = Space { origin: vec![IBig::ZERO; 2], ..Space::default() };
            let mut setting = Setting::new(true, 2, [5, 1, 3].map(chooser).into(), space);
            setting.ordered = ordered.into();
            let mut cell = Cell::new(&setting);
            cell.tighten(0, 1, (2.into(), 0));
            assert_eq!([0, 1, 2].map(|r| cell.may_take(r, 0)), [false, true, false]);
        }
    }
}
