//! The Benders master for many members, by value iteration.
//!
//! A cut puts a ceiling on its own member's utility, which rises with the level of loss and with a
//! few other utilities. So the master has the form of a Markov decision process, in which a
//! *policy* picks one cut for each member. At a given level, sweeps lower the utilities until they
//! meet every ceiling, or until one falls below what the agent has anyway. That is a *collapse*,
//! and shows that the level is too low.
//!
//! Each lowering of a utility came from one cut, and rested on the other utilities in that cut.
//! Start with a weight of 1 on the utility that collapsed, and undo the lowerings from the last to
//! the first, each time passing a utility's weight to its cut and on to those others. In the
//! weighted sum of the cuts the utilities then drop out, and what is left is a lower bound above the
//! level. The next level starts from there.
//!
//! A sweep costs only the entries of the cuts, where a pivot costs the square of the members. The
//! sweeps may fail to converge, but a sum of cuts holds whatever its weights are.
//!
//! Puterman, "Markov Decision Processes", 1994, chapter 6. Dinkelbach, "On nonlinear
//! fractional programming", Management Science 13, 1967.

use super::cut::Cut;
use super::master::{Point, proof_of};
use crate::run::map_each;
use crate::solve::task::{Proof, Task};
use papu_lp::vector::{argmax, rising};
use papu_model::Loss;
use papu_model::tolerance::{ACTIVE, CLOSE_CALL, DECISIVE, ROW_VIOLATION, SHORTFALL, ZERO};

/// The cuts that a member keeps, beside those that are no ceiling.
const KEPT_CUTS: usize = 6;
/// A member is critical if it has this share of the mean weight.
const CRITICAL_SHARE: f64 = 0.001;
/// The members whose ceilings one thread compares in one go.
const BATCH: usize = 256;
/// The most levels in one solve.
const MOST_LEVELS: usize = 40;
/// The most policies at a level.
const MOST_POLICIES: usize = 300;
/// The sweeps under each policy.
const SWEEPS: usize = 8;
/// The most policies for a start from the last point. That proves nothing if it fails.
const WARM_POLICIES: usize = 12;
/// The *room* between the level and the least loss is at least this many gaps.
const ROOM_GAPS: f64 = 3.0;
/// It is also at least this share of the mean violation of the last cuts.
const DEPTH_SHARE: f64 = 0.1;
/// A utility that must fall is aimed at a level that is lower by this share of the room.
const OVERSHOOT: f64 = 0.25;
/// The last level is kept while it has this share of the room.
const LEAST_ROOM: f64 = 0.5;
/// After a level that fails, the step to the next is multiplied by this, unless the bound has
/// leapt ahead.
const STEP_GROWTH: f64 = 2.0;

/// A cut, solved for its own utility: `V ≤ base + slope × level + inverse × Σ weight × V[other]`.
struct Ceiling {
    cut: Cut,
    base: f64,
    slope: f64,
    inverse: f64,
}

impl Ceiling {
    fn new(cut: Cut, loss: Loss) -> Self {
        let inverse = 1.0 / cut.own_weight;
        let base = (cut.most - cut.profit_weight * loss.target) * inverse;
        Self { base, slope: cut.profit_weight * loss.scale * inverse, inverse, cut }
    }

    #[inline(always)]
    fn at(&self, level: f64, utilities: &[f64]) -> f64 {
        let others: f64 = self.cut.others.iter().map(|&(i, weight)| weight * utilities[i]).sum();
        self.base + self.slope * level + self.inverse * others
    }
}

/// How lowering the utilities at one level ended.
enum Descent {
    Settled,
    /// This member's utility fell below its least.
    Collapsed(usize),
    /// The floor at this place was broken.
    Broke(usize),
    Unfinished,
}

/// The members that were lowered, in order, each with the place of the ceiling that did it.
type Steps = Vec<(u32, u32)>;

pub(super) struct ValueIteration {
    /// For each member: its loss, its least utility, its first-best surplus and its ceilings.
    losses: Vec<Loss>,
    least: Vec<f64>,
    surpluses: Vec<f64>,
    ceilings: Vec<Vec<Ceiling>>,
    /// The cuts that leave out their own member's utility, and so only hold the others up.
    floors: Vec<Cut>,
    /// The highest level that has failed, and the members' weights in the last bound. Their mean
    /// is 1.
    lowest: f64,
    weights: Vec<f64>,
    /// The last point to try, and the mean depth of the last cuts from all the members.
    point: Point,
    depth: f64,
}

impl ValueIteration {
    /// `cuts` must all be valid.
    pub fn new(task: &Task, members: &[usize], cuts: Vec<Cut>, lower: f64) -> Self {
        let agents = || members.iter().map(|&k| task.scenarios.agent(k));
        let losses = Vec::from_iter(members.iter().map(|&k| task.loss(k)));
        let surpluses = Vec::from_iter(agents().map(|agent| agent.surplus()));
        let mut new = Self {
            least: agents().map(|agent| agent.respond_to_least().1.utility).collect(),
            ceilings: members.iter().map(|_| Vec::new()).collect(),
            weights: vec![1.0; members.len()],
            losses,
            surpluses,
            floors: Vec::new(),
            lowest: lower,
            point: Point { level: f64::NEG_INFINITY, ..Point::default() },
            depth: 0.0,
        };
        cuts.into_iter().for_each(|cut| new.insert(cut));
        new
    }

    fn insert(&mut self, cut: Cut) {
        match cut.own {
            own if cut.own_weight > DECISIVE => {
                self.ceilings[own].push(Ceiling::new(cut, self.losses[own]))
            }
            _ => self.floors.push(cut),
        }
    }

    /// Adds the cuts of the last point, in place of those that were the most slack there.
    /// `is_whole` says whether every subproblem was solved.
    pub fn add_cuts(&mut self, cuts: Vec<Cut>, is_whole: bool) {
        let Point { level, profits, utilities } = &self.point;
        let depths = cuts.iter().map(|cut| cut.excess(utilities, profits));
        if is_whole {
            self.depth = depths.sum::<f64>() / utilities.len() as f64;
        }
        for list in self.ceilings.iter_mut().filter(|list| list.len() > KEPT_CUTS) {
            // The first is the surplus, which keeps the utility finite.
            list[1..].sort_by_cached_key(|a| rising(a.at(*level, utilities)));
            list.truncate(KEPT_CUTS);
        }
        cuts.into_iter().for_each(|cut| self.insert(cut));
    }

    /// The cuts that bind, and the others.
    pub fn into_cuts(mut self) -> (Vec<Cut>, Vec<Cut>) {
        let policy = match self.point.utilities.is_empty() {
            true => vec![0; self.ceilings.len()],
            false => self.policy(self.point.level, &self.point.utilities),
        };
        let binding = self.ceilings.iter_mut().zip(policy).map(|(list, c)| list.remove(c).cut);
        let binding = binding.collect();
        self.floors.extend(self.ceilings.into_iter().flatten().map(|ceiling| ceiling.cut));
        (binding, self.floors)
    }

    /// The point to try next. Raises `proof` to what the cuts are found to force.
    pub fn solve(&mut self, task: &Task, members: &[usize], proof: &mut Proof) -> Option<Point> {
        let room = (ROOM_GAPS * task.gap).max(DEPTH_SHARE * self.depth);
        let overshoot = OVERSHOOT * room;
        // A point that moves little leaves most subproblems with nothing to do.
        if self.point.level >= self.lowest + LEAST_ROOM * room {
            let level = self.point.level.min(self.lowest + room);
            let mut point = Point { level, profits: self.profits(level), ..self.point.clone() };
            if let (Descent::Settled, _) = self.descend(&mut point, overshoot, WARM_POLICIES) {
                self.point = point;
                return Some(self.point.clone());
            }
        }
        let (mut level, mut step, mut found) =
            (self.lowest + room, room / STEP_GROWTH, None::<Point>);
        for _ in 0..MOST_LEVELS {
            (!task.clock.expired()).then_some(())?;
            let profits = self.profits(level);
            let utilities = self.surpluses.iter().zip(&profits).map(|(s, p)| s - p).collect();
            let mut point = Point { level, profits, utilities };
            match self.descend(&mut point, overshoot, MOST_POLICIES) {
                (Descent::Settled, _) => found = Some(point),
                (end, steps) => {
                    let bound = self.bound(members, end, &steps);
                    step = if bound.lower > level + step { room } else { STEP_GROWTH * step };
                    self.lowest = self.lowest.max(level - overshoot).max(bound.lower);
                    if bound.lower > proof.lower {
                        *proof = bound;
                    }
                }
            }
            level = self.lowest + step;
            match &found {
                Some(found) if found.level <= self.lowest + room => break,
                Some(found) => {
                    level = (0.5 * (self.lowest + found.level)).min(level).max(self.lowest + room)
                }
                None => {}
            }
        }
        self.point = found?;
        Some(self.point.clone())
    }

    /// Whether the last point's level is as near to the least loss as the gap asks.
    pub fn is_close(&self, task: &Task) -> bool {
        self.point.level <= self.lowest + ROOM_GAPS * task.gap
    }

    /// Whether the least loss rests on a member.
    pub fn is_critical(&self, member: usize) -> bool {
        self.weights[member] > CRITICAL_SHARE
    }

    fn profits(&self, level: f64) -> Vec<f64> {
        self.losses.iter().map(|loss| loss.least_profit(level)).collect()
    }

    /// Each member's lowest ceiling.
    fn policy(&self, level: f64, utilities: &[f64]) -> Vec<usize> {
        let lowest = |list: &Vec<Ceiling>| argmax(list.iter().map(|one| -one.at(level, utilities)));
        let batch = |lists: &[Vec<Ceiling>]| {
            Vec::from_iter(lists.iter().map(|list| lowest(list).unwrap_or(0)))
        };
        map_each(self.ceilings.chunks(BATCH).collect(), true, batch).concat()
    }

    /// Lowers a point's utilities by Gauss–Seidel sweeps, until they meet every cut. One that must
    /// fall goes to its ceiling at a level lower by `overshoot`, so that the falls come to an end.
    fn descend(&self, point: &mut Point, overshoot: f64, policies: usize) -> (Descent, Steps) {
        let (Point { level, profits, utilities }, mut steps) = (point, Steps::new());
        for _ in 0..policies {
            let (policy, before) = (self.policy(*level, utilities), steps.len());
            for _ in 0..SWEEPS {
                let start = steps.len();
                for (own, &place) in policy.iter().enumerate() {
                    let ceiling = &self.ceilings[own][place];
                    let most = ceiling.at(*level, utilities);
                    if utilities[own] > most + ROW_VIOLATION {
                        steps.push((own as u32, place as u32));
                        utilities[own] = most - overshoot * ceiling.slope;
                        if utilities[own] < self.least[own] - ROW_VIOLATION {
                            return (Descent::Collapsed(own), steps);
                        }
                    }
                }
                if steps.len() == start {
                    break;
                }
            }
            let is_broken = |cut: &Cut| cut.excess(utilities, profits) > SHORTFALL;
            if let Some(place) = self.floors.iter().position(is_broken) {
                return (Descent::Broke(place), steps);
            } else if steps.len() == before {
                return (Descent::Settled, steps);
            }
        }
        (Descent::Unfinished, steps)
    }

    /// The bound from a descent that failed. It sets the members' weights.
    fn bound(&mut self, members: &[usize], end: Descent, steps: &Steps) -> Proof {
        // How much the failure rests on each utility, as it stood after the step at hand.
        let (mut blame, mut terms) = (vec![0.0; members.len()], Vec::new());
        match end {
            Descent::Collapsed(own) => blame[own] = 1.0,
            Descent::Broke(place) => {
                terms.push((&self.floors[place], 1.0));
                self.floors[place].others.iter().for_each(|&(i, weight)| blame[i] += weight);
            }
            _ => blame.fill(1.0),
        }
        let mut sums = Vec::from_iter(self.ceilings.iter().map(|list| vec![0.0; list.len()]));
        for (own, place) in steps.iter().rev().map(|&(own, place)| (own as usize, place as usize)) {
            let ceiling = &self.ceilings[own][place];
            let weight = std::mem::take(&mut blame[own]) * ceiling.inverse;
            if weight > ZERO {
                sums[own][place] += weight;
                ceiling.cut.others.iter().for_each(|&(i, share)| blame[i] += weight * share);
            }
        }
        let totals = Vec::from_iter(sums.iter().map(|sums| sums.iter().sum::<f64>()));
        let mean = totals.iter().sum::<f64>() / members.len() as f64;
        self.weights = totals.iter().map(|total| total / mean.max(ZERO)).collect();
        let cuts = self.ceilings.iter().flatten().map(|ceiling| &ceiling.cut);
        terms.extend(cuts.zip(sums.into_iter().flatten()).filter(|term| term.1 > ACTIVE * mean));
        self.sum_of(members, terms)
    }

    /// The bound from a sum of cuts with weights above 0. What is left of a utility in it is
    /// bounded by the least utility, or else by the first-best surplus.
    fn sum_of(&self, members: &[usize], terms: Vec<(&Cut, f64)>) -> Proof {
        let (mut left, mut profits) = (vec![0.0; members.len()], vec![0.0; members.len()]);
        let (mut most, mut size) = (0.0, 0.0);
        for &(cut, weight) in &terms {
            left[cut.own] += weight * cut.own_weight;
            cut.others.iter().for_each(|&(i, other)| left[i] -= weight * other);
            profits[cut.own] += weight * cut.profit_weight;
            (most, size) = (most + weight * cut.most, size + weight * (1.0 + cut.most.abs()));
        }
        for (own, &left) in left.iter().enumerate() {
            most -= left * if left > 0.0 { self.least[own] } else { self.surpluses[own] };
            profits[own] -= left.min(0.0);
        }
        let Loss { target, scale } = self.losses.iter().zip(&profits).fold(
            Loss { target: 0.0, scale: 0.0 },
            |sum, (one, w)| Loss {
                target: sum.target + w * one.target,
                scale: sum.scale + w * one.scale,
            },
        );
        let lower =
            if scale > ZERO { (target - most - CLOSE_CALL * size) / scale } else { f64::MIN };
        let used = (0..members.len()).filter(|&i| left[i] != 0.0 || profits[i] > 0.0);
        proof_of(lower, members, &terms, used.map(|i| (i, profits[i])))
    }
}
