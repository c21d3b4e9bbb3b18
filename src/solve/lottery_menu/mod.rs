//! Menus of lotteries: the paper's linear program, decomposed by what each agent is left with.
//!
//! Fix the regret and each scenario's utility. Then each scenario's [`item`] is a small program of
//! its own: give the agent that utility and the principal enough, and tempt no other scenario. An
//! item that falls short gives a cut for the [`master`], which chooses the regret and the utilities.
//!
//! Scenarios join in groups. One that is content with another's item never needs its own.

mod item;
mod master;
mod slot;

use self::item::{Item, Terms};
use self::master::Master;
use self::slot::Bench;
use super::task::{Engine, Found, NEAR, Proof, Task, VAST};
use super::tools::Crowd;
use crate::evaluate::{Offer, Prices};
use crate::run::map_each;
use crate::{Class, Contract};

/// Up to this many scenarios join at the start, and at least this many at each later time.
const GROUP: usize = 32;
/// The master is dense, so its memory limits how many scenarios can have items.
const MOST_MEMBERS: usize = 2_500;
/// An item may fall short by this much.
const SHORT: f64 = 2e-11;

#[derive(Default)]
pub(super) struct LotteryMenus {
    /// The scenarios that have items.
    members: Vec<usize>,
    items: Vec<Item>,
    master: Master,
}

impl Engine for LotteryMenus {
    fn search(&mut self, task: &Task) -> Found {
        let (mut found, mut proof) = (Found::default(), Proof::default());
        let mut joining: Vec<usize> = match self.members.len() {
            _ if task.clock.expired() => return found,
            0 => (0..task.scenarios.len()).step_by(task.scenarios.len().div_ceil(GROUP)).collect(),
            _ => Vec::new(),
        };
        loop {
            let make = |run: &[usize]| -> Vec<Item> {
                let mut prices = Prices::new(task.instance, task.clock);
                run.iter().map(|&k| Item::new(task, k, &mut prices)).collect()
            };
            let large = joining.len() * task.instance.actions() > 150;
            self.items.extend(
                map_each(joining.chunks(GROUP / 2).collect(), large, make).into_iter().flatten(),
            );
            for k in joining {
                self.members.push(k);
                self.master.add_member(task, k);
            }
            let settled = self.settle(task, &mut proof);
            let lotteries = self.items.iter().filter_map(|item| item.lottery(task));
            let contract = Contract::new(lotteries.collect());
            if contract.menu.is_empty() {
                break;
            }
            let Some(level) = settled else {
                found.best = found.best.or(Some((contract, f64::INFINITY)));
                break;
            };
            let missed = self.missed(task, &contract, level);
            let value = missed.first().map_or(level, |worst| worst.1);
            task.watch.tell(proof.lower, value);
            if found.best.as_ref().is_none_or(|best| value < best.1) {
                found.best = Some((contract, value));
            }
            let room = GROUP.max(self.members.len() / 2).min(MOST_MEMBERS - self.members.len());
            joining = missed.into_iter().take(room).map(|(k, _)| k).collect();
            if joining.is_empty() || task.clock.expired() {
                break;
            }
        }
        found.proofs.push((Class::RandomizedMenu, proof));
        found
    }
}

impl LotteryMenus {
    /// Adds cuts until every member's item meets its terms. Returns the regret of those terms.
    fn settle(&mut self, task: &Task, proof: &mut Proof) -> Option<f64> {
        let (crowd, mut stalls, mut eased) = (Crowd::of(task, &self.members), 0, false);
        let costly =
            self.members.iter().flat_map(|&k| task.scenarios.costs(k)).any(|&cost| cost > VAST);
        let vast = task.space.steps.is_none()
            && task.space.cap.map_or(costly, |cap| cap > VAST * task.instance.unit);
        self.master.purge();
        loop {
            let (level, utilities) = self.master.solve(task, &self.members, proof)?;
            task.watch.tell(proof.lower, f64::INFINITY);
            if proof.lower >= task.ceiling {
                return None;
            }
            let terms =
                Terms { members: &self.members, utilities: &utilities, level, crowd: &crowd, vast };
            let large = self.members.len() * task.instance.actions() > 150;
            let length = self.members.len().div_ceil(32);
            let improve = |(run, items): (usize, &mut [Item])| -> Option<Vec<_>> {
                let mut bench = Bench::new();
                (run * length..)
                    .zip(items)
                    .map(|(own, item)| item.improve(task, &terms, own, &mut bench))
                    .collect()
            };
            let runs =
                map_each(self.items.chunks_mut(length).enumerate().collect(), large, improve);
            let cuts =
                runs.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().flatten();
            let mut cuts: Vec<_> = cuts.collect();
            let worst = cuts.iter().fold(0.0, |most, cut| cut.excess(level, &utilities).max(most));
            // The bound may count on vectors too large to use. Once it can rise no further, the
            // terms are eased to what the vectors at hand can meet.
            eased |= cuts.iter().any(|cut| cut.unmet > 10.0 * NEAR + 20.0 * worst);
            for cut in cuts.iter_mut().filter(|cut| eased && cut.unmet > 0.0) {
                (cut.most, cut.sound) = (cut.most - cut.unmet, false);
            }
            stalls +=
                usize::from(cuts.iter().all(|cut| cut.excess(level, &utilities) < 10.0 * NEAR));
            if cuts.is_empty() || stalls > 4 {
                return Some(level);
            }
            cuts.into_iter().for_each(|cut| self.master.add_cut(cut));
        }
    }

    /// The scenarios without an item that have more regret than `level`, the worst first.
    fn missed(&self, task: &Task, contract: &Contract, level: f64) -> Vec<(usize, f64)> {
        let mut outside = vec![true; task.scenarios.len()];
        self.members.iter().for_each(|&k| outside[k] = false);
        let outsiders: Vec<usize> = (0..outside.len()).filter(|&k| outside[k]).collect();
        let offer = Offer::new(task.instance, contract);
        let regrets = |run: &[usize]| -> Vec<(usize, f64)> {
            let regret = |k: usize| match task.clock.expired() {
                true => f64::INFINITY,
                false => task.best(k) - offer.pick(task.scenarios.costs(k), NEAR).1.principal,
            };
            run.iter().map(|&k| (k, regret(k))).filter(|pair| pair.1 > level + NEAR).collect()
        };
        let mut missed = map_each(outsiders.chunks(128).collect(), true, regrets).concat();
        missed.sort_by(|one, other| other.1.total_cmp(&one.1));
        missed
    }
}
