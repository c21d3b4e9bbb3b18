//! The menus' fixed point, with scenarios that move with the ceilings.
//!
//! Each pass asks the oracles for the scenario that lowers each ceiling the most, and then finds
//! the fixed point on those and on the ones that were of use in the last pass.

use std::sync::Arc;

use super::oracle::{Limit, Oracle, Query};
use super::scenario::{Scenario, Used, as_list};
use crate::run::map_each;
use crate::solve::menu::{Answer, Continued};
use crate::solve::task::Task;
use papu_model::tolerance::{LIMIT_CLEARANCE, MINIMAX};

/// A level counts as met once no ceiling falls by this share of the gap.
const SETTLED_SHARE: f64 = 0.01;
/// The most passes at one level for a rough bound.
const ROUGH_PASSES: usize = 30;
/// A level that takes more passes than this is not met soon.
const FEW_PASSES: usize = 150;
/// The lowest level that is met soon is found to within this share of the gap. The menu is built
/// as far above it, where its ceilings settle sooner.
const AIM_SHARE: f64 = 0.1;
/// The most passes at one level otherwise.
const MOST_PASSES: usize = 100_000;
/// With more actions than this, their limits are found in parallel.
const WORTH_THREADS: usize = 12;

/// Ceilings that hold for every menu within a level.
#[derive(Clone)]
pub(super) struct Ceilings {
    pub level: f64,
    pub pays: Vec<f64>,
    /// The scenarios that show that they hold.
    pub used: Used,
    /// The scenarios of the next pass.
    pub recent: Vec<Arc<Scenario>>,
    /// The points that reach them.
    pub items: Vec<Vec<f64>>,
}

/// How far the passes go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    /// For a few passes.
    Rough,
    /// Until the ceilings hardly fall, if that takes only a few passes.
    Soon,
    /// Until the ceilings hardly fall.
    Settled,
    /// Until they are at their limits.
    Exact,
    /// Until they are a little below their limits. They then hold for one menu, and prove nothing.
    Clear,
}

pub(super) struct Menus<'a, 'o> {
    pub task: &'a Task<'a>,
    pub oracles: &'a mut [Oracle<'o>],
    fixed_point: Continued,
    /// For each level that is not known to be missed, from the highest. The first has no ceilings.
    met: Vec<Ceilings>,
    /// The highest level that is missed, and the scenarios that show it.
    pub lower: f64,
    pub witness: Used,
}

impl<'a, 'o> Menus<'a, 'o> {
    /// The first passes use the task's scenario of the set's center.
    pub fn new(task: &'a Task<'a>, oracles: &'a mut [Oracle<'o>]) -> Self {
        let center = Scenario::of(task.scenarios, 0);
        let mut pays = vec![f64::INFINITY; task.instance.actions()];
        pays[task.instance.decline()] = 0.0;
        let (used, items, witness, fixed_point) = Default::default();
        let none =
            Ceilings { level: f64::INFINITY, pays, used, recent: vec![Arc::new(center)], items };
        Self { task, oracles, fixed_point, met: vec![none], lower: task.lower, witness }
    }

    /// The ceilings of the lowest level that is not known to be missed.
    pub fn lowest(&self) -> &Ceilings {
        &self.met[self.met.len() - 1]
    }

    /// The ceilings at a level, unless it is missed or they could not be found.
    pub fn test(&mut self, level: f64, until: Until) -> Option<Ceilings> {
        let start = self.met.iter().rfind(|one| one.level >= level)?;
        let mut ceilings = Ceilings { level, ..start.clone() };
        match self.lower_ceilings(&mut ceilings, until) {
            Answer::Met(items) => Some(Ceilings { items, ..ceilings }),
            Answer::Missed if until != Until::Clear && level > self.lower => {
                self.met.retain(|one| one.level > level);
                (self.lower, self.witness) = (level, ceilings.used);
                None
            }
            _ => None,
        }
    }

    /// Bisection below `top`, until the levels that are missed and met are `width` apart. Returns
    /// whether it got there.
    pub fn bisect(&mut self, top: f64, width: f64, until: Until) -> bool {
        loop {
            let high = self.lowest().level.min(top);
            let level = 0.5 * (self.lower + high);
            // Two neighbouring doubles have none between them.
            if high - self.lower <= width || level <= self.lower || level >= high {
                return true;
            }
            match self.test(level, until) {
                Some(ceilings) => self.met.push(ceilings),
                None if self.lower < level => return false,
                None => self.task.progress.tell(self.lower, f64::INFINITY),
            }
        }
    }

    /// Where very many contracts have the same loss, a level just below it takes a pass for each.
    /// So this finds the lowest level that is soon met, and tests only the one a whole gap below.
    fn aim(&mut self, top: f64, gap: f64) {
        let mut low = self.lower;
        loop {
            let high = self.lowest().level.min(top);
            if high - self.lower <= gap || self.task.clock.expired() {
                return;
            } else if high - low <= AIM_SHARE * gap {
                let found = self.test(high - (1.0 - SETTLED_SHARE) * gap, Until::Settled);
                return self.met.extend(found);
            }
            match self.test(0.5 * (low + high), Until::Soon) {
                Some(ceilings) => self.met.push(ceilings),
                None => low = 0.5 * (low + high),
            }
        }
    }

    /// The items of a menu within the gap of the least loss, with its level. There is none if that
    /// is not below `top`, or if a contract is known `at_top` and will do. A search that is cut short
    /// gives the last menu that nearly met its level.
    pub fn best(&mut self, top: f64, at_top: bool) -> Option<(Vec<Vec<f64>>, f64)> {
        let spare = AIM_SHARE * self.task.gap;
        self.aim(top, self.task.gap - spare);
        while self.bisect(top, self.task.gap - spare, Until::Settled) {
            let level = (self.lowest().level + spare).min(top);
            (level < top || !at_top).then_some(())?;
            (level > self.lower || self.lower == self.task.least_loss()).then_some(())?;
            match self.test(level, Until::Clear).or_else(|| self.test(level, Until::Exact)) {
                Some(found) => return Some((found.items, level)),
                None if self.lower < level || level == self.task.least_loss() => break,
                None => {}
            }
        }
        let Ceilings { items, level, .. } = self.lowest();
        level.is_finite().then(|| (items.clone(), *level))
    }

    fn lower_ceilings(&mut self, ceilings: &mut Ceilings, until: Until) -> Answer {
        let (task, level) = (self.task, ceilings.level);
        let depth = match until {
            Until::Rough | Until::Soon | Until::Settled => (SETTLED_SHARE * task.gap).max(MINIMAX),
            Until::Exact => MINIMAX,
            Until::Clear => -0.5 * LIMIT_CLEARANCE,
        };
        for pass in 0..if until == Until::Soon { FEW_PASSES } else { MOST_PASSES } {
            let scenarios = &as_list(task.instance, &ceilings.recent);
            let (answer, used) =
                self.fixed_point.lower(&Task { scenarios, ..*task }, level, &mut ceilings.pays);
            ceilings.recent = used.into_iter().map(|k| ceilings.recent[k].clone()).collect();
            if until != Until::Clear {
                ceilings.used.extend(ceilings.recent.iter().cloned());
            }
            if !matches!(answer, Answer::Met(_)) || (until == Until::Rough && pass == ROUGH_PASSES)
            {
                return answer;
            }
            let limits = self.limits(Query::new(&ceilings.pays, level), depth);
            if limits.is_empty() {
                return answer;
            } else if ceilings.used.is_full()
                || (pass > 0 && ceilings.recent.is_empty() && until != Until::Clear)
            {
                return if until == Until::Exact { answer } else { Answer::Unknown };
            }
            for Limit { pair, most, scenario } in limits {
                ceilings.recent.push(Arc::new(scenario));
                if until == Until::Clear {
                    ceilings.pays[pair.0] = most - LIMIT_CLEARANCE;
                }
            }
        }
        Answer::Unknown
    }

    /// The limits that some pay is `depth` above. Each action always goes to the same oracle.
    fn limits(&mut self, query: Query, depth: f64) -> Vec<Limit> {
        let count = self.oracles.len();
        let share = |(first, oracle): (usize, &mut Oracle)| {
            let actions = (first..oracle.played).step_by(count);
            Vec::from_iter(actions.filter_map(|a| oracle.lowest(a, query, query.pays[a] - depth)))
        };
        let oracles = self.oracles.iter_mut().enumerate().collect();
        map_each(oracles, query.pays.len() > WORTH_THREADS, share).into_iter().flatten().collect()
    }
}
