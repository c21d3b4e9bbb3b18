//! The depth-first search. Each node is split where its program's point is farthest from the truth:
//! on a scenario that gets less than `v` or has too much loss, or on the range of `α` or `v`.

use super::narrowing::Narrowing;
use super::program::{Program, Ranges, Variable};
use crate::Contract;
use crate::branching::{Backtrack, DepthFirst, Leaf, Safeguard, rules};
use crate::evaluate::assured::{assures, working_utility};
use crate::program::Snapshot;
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::deterministic::Judge;
use crate::solve::task::{Found, Proof, Task};
use papu_lp::Range;
use papu_lp::vector::{argmax, rising};
use papu_model::tolerance::{LEAST_SHARE, SEARCH_TIE};

/// The most rounds of cuts below the loss at one node.
const MOST_CUTS: usize = 30;
/// A cut below an average is added if it raises the bound by this share of the gap.
const CUT_SHARE: f64 = 0.02;
/// An incumbent assures more than it must, so that it can be polished. These shares of the gap are
/// tried in turn.
const ROOMS: [f64; 3] = [0.1, 4e-3, 1e-4];
/// That may add this share of the gap to its loss.
const ROOM_PRICE: f64 = 0.2;
/// The ranges are split no further once the program misses what is assured by this share of the
/// gap.
const FINEST_MISS: f64 = 1e-4;
/// How many nodes a search for a point in whole steps counts as.
const ALLOWED_POINT_NODES: usize = 10;

#[derive(Clone, Copy)]
enum Branch {
    /// The action is the scenario's best.
    Takes {
        scenario: usize,
        action: usize,
    },
    /// Under a margin, another action than the `best` does no harm.
    Guards {
        scenario: usize,
        best: usize,
        action: usize,
        safeguard: Safeguard,
    },
    Within(Ranges),
}

struct Tree<'a> {
    task: &'a Task<'a>,
    program: Program<'a>,
    spare: Vec<Snapshot>,
    narrowing: Narrowing<'a>,
    /// It holds the pays and the losses at the node's point.
    judge: Judge<'a>,
    path: Vec<Branch>,
    best: Option<(Vec<f64>, f64)>,
    nodes: usize,
    most_nodes: usize,
}

/// What a search of at most so many nodes finds, and how many it took.
pub(super) fn search(task: &Task, most_nodes: usize) -> (Found, usize) {
    let blocks = ScenarioBlocks::new(task);
    let (program, narrowing, judge) =
        (Program::new(task), Narrowing::new(task), Judge::new(task, &blocks));
    let (spare, path, best) = Default::default();
    let mut tree =
        Tree { task, program, spare, narrowing, judge, path, best, nodes: 0, most_nodes };
    let bound = tree.visit(task.least_loss(), tree.program.root()).unwrap_or_else(Leaf::bound);
    let lower = bound.min(tree.cutoff());
    let used = (0..task.scenarios.len()).filter(|&k| tree.narrowing.used[k]);
    let proof = match task.instance.averages() {
        true => task.average_proof(lower),
        false => Proof::new(lower, used.collect(), None),
    };
    let best = tree.best.map(|(payments, loss)| (Contract::deterministic(payments), loss));
    let proofs =
        Vec::from_iter(lower.is_finite().then_some((task.space.basis.class.into(), proof)));
    (Found { best, proofs }, tree.nodes)
}

impl<'a> DepthFirst for Tree<'a> {
    type Program = Program<'a>;

    fn program(&mut self) -> (&mut Program<'a>, &mut Vec<Snapshot>) {
        (&mut self.program, &mut self.spare)
    }

    fn cutoff(&self) -> f64 {
        self.task.cutoff.min(self.incumbent() - self.task.gap)
    }

    fn is_spent(&self) -> bool {
        self.nodes >= self.most_nodes || self.incumbent() <= self.task.lower + self.task.gap
    }
}

impl Tree<'_> {
    fn incumbent(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.1)
    }

    fn visit(&mut self, known: f64, mut ranges: Ranges) -> Result<f64, Leaf> {
        self.nodes += 1;
        let ceilings = self.narrowing.narrow(&self.program, &mut ranges, self.cutoff())?;
        self.program.incentives.limit_pays(ceilings.into());
        self.program.confine(ranges);
        let known = self.relax(known)?;
        self.program.tighten(&mut ranges, known)?;
        let ceilings = self.narrowing.narrow(&self.program, &mut ranges, self.cutoff())?;
        self.program.incentives.limit_pays(ceilings.into());
        let bound = self.relax(known)?;
        let (point, branches) = self.split(ranges, bound)?;
        let visit = |tree: &mut Self, branch, bound| {
            let mark = tree.narrowing.mark();
            let within = tree.take(branch, &point).unwrap_or(ranges);
            let least = tree.visit(bound, within).unwrap_or_else(Leaf::bound);
            tree.path.pop();
            tree.narrowing.undo(mark);
            least
        };
        Ok(self.branch(self.task.clock, branches.into_iter().map(|one| (one, bound)), visit))
    }

    /// Adds a branch's rows, or returns its ranges. `near` is a close point.
    fn take(&mut self, branch: Branch, near: &[f64]) -> Option<Ranges> {
        self.path.push(branch);
        let task = self.task;
        match branch {
            Branch::Takes { scenario, action } => {
                self.narrowing.fix(scenario, action);
                self.program.fix(task.scenarios.agent(scenario), action, near);
            }
            Branch::Guards { scenario, best, action, safeguard: Safeguard::OutOfReach } => {
                let lp = &mut self.program.incentives.lp;
                task.scenarios.agent(scenario).add_deterrence_row(
                    lp,
                    task.space,
                    (0, best),
                    (0, action),
                );
            }
            // The cuts allow for it.
            Branch::Guards { .. } => {}
            Branch::Within(ranges) => return Some(ranges),
        }
        None
    }

    /// For each scenario, a stacked action and an amount such that the profit is at most the amount
    /// less that action's pay, all over the node. The agent gets at least what any action gives it,
    /// and the two sides share at most the surplus.
    fn profit_bounds(&self, pays: &[f64]) -> Vec<(usize, f64)> {
        let scenarios = self.task.scenarios;
        let of_utility = |k: usize| {
            let agent = scenarios.agent(k);
            let gains = agent.own(pays).iter().zip(agent.costs).map(|(pay, cost)| pay - cost);
            let best = argmax(gains).unwrap_or(0);
            (agent.first() + best, self.narrowing.surpluses[k] + agent.costs[best])
        };
        let mut bounds = Vec::from_iter((0..scenarios.len()).map(of_utility));
        for branch in &self.path {
            if let Branch::Guards { scenario, action, safeguard: Safeguard::Harmless, .. } = *branch
            {
                let (place, old) = (scenarios.agent(scenario).first() + action, bounds[scenario]);
                if self.task.rewards[place] - pays[place] < old.1 - pays[old.0] {
                    bounds[scenario] = (place, self.task.rewards[place]);
                }
            }
        }
        bounds
    }

    /// Adds the cut below the loss that the program's point violates the most, if it violates one.
    fn add_cut(&mut self) -> bool {
        let (task, loss) = (self.task, self.program.value(Variable::Loss));
        let pays = task.pay.pays(self.program.incentives.point());
        let bounds = self.profit_bounds(&pays);
        let profit = |k: usize| bounds[k].1 - pays[bounds[k].0];
        let (mut terms, mut most, mut scale) = (Vec::new(), 0.0, 1.0);
        if task.instance.averages() {
            for (k, weight) in task.scenarios.likely() {
                let optimum = -task.scenarios.least_loss(k);
                most += weight * if profit(k) < optimum { bounds[k].1 } else { optimum };
                terms.extend((profit(k) < optimum).then_some((bounds[k].0, weight)));
            }
        } else {
            let excess = |k: usize| task.loss(k).least_profit(loss) - profit(k);
            let k = argmax((0..bounds.len()).map(excess)).unwrap_or(0);
            (terms, most, scale) =
                (vec![(bounds[k].0, 1.0)], bounds[k].1 - task.loss(k).target, task.loss(k).scale);
            self.narrowing.used[k] |= excess(k) > SEARCH_TIE;
        }
        let paid: f64 = terms.iter().map(|&(place, weight)| weight * pays[place]).sum();
        let least = if task.instance.averages() { CUT_SHARE * task.gap } else { 0.0 };
        let is_violated = paid - scale * loss - most > least.max(SEARCH_TIE);
        if is_violated {
            self.program.add_row(most, &[(Variable::Loss, -scale)], |row| {
                terms.iter().for_each(|&(place, weight)| task.pay.add_pay(row, weight, (0, place)));
            });
        }
        is_violated
    }

    /// The node's bound, which is at least a `known` one.
    fn relax(&mut self, known: f64) -> Result<f64, Leaf> {
        let (least, cutoff) = (self.task.least_loss(), self.cutoff());
        self.program.set(Variable::Loss, Range::new(least, cutoff.max(least)));
        let mut bound = self.program.least(Variable::Loss, 1.0, cutoff, known)?;
        for _ in 0..MOST_CUTS {
            if !self.add_cut() {
                break;
            }
            bound = self.program.least(Variable::Loss, 1.0, cutoff, known)?;
        }
        Ok(bound.max(known))
    }

    /// Judges a point, and keeps it if it is allowed and beats the incumbent.
    fn offer(&mut self, point: &[f64]) {
        let (task, loss) = (self.task, self.judge.loss(point));
        if loss < self.incumbent() {
            let payments = task.space.payments(point);
            if assures(task.scenarios, &payments, self.program.assured, SEARCH_TIE) {
                self.best = Some((payments, loss));
            }
        }
    }

    /// The least loss, the point and `v`, after a change to the program that is then undone.
    fn solve_after(&mut self, change: impl FnOnce(&mut Program)) -> Option<(f64, Vec<f64>, f64)> {
        let mut snapshot = self.spare.pop().unwrap_or_default();
        self.program.save(&mut snapshot);
        change(&mut self.program);
        let found = self.relax(f64::NEG_INFINITY).ok().map(|loss| {
            (loss, self.program.incentives.point().to_vec(), self.program.value(Variable::Utility))
        });
        self.program.restore(&snapshot);
        self.program.set(Variable::Room, Range::exactly(0.0));
        self.spare.push(snapshot);
        found
    }

    /// With `α` fixed the program is exact, so its point assures enough if the fixed scenarios are
    /// those that get the least. Offers a point near it, or else near this `v`, with as much room as
    /// costs little.
    fn restrict(&mut self, (share, utility): (f64, f64), ranges: Ranges, bound: f64) {
        let fixed = Ranges { share: Range::exactly(share), ..ranges };
        let (exact, gap) = (self.solve_after(|program| program.confine(fixed)), self.task.gap);
        let (least, utility) = exact.as_ref().map_or((bound, utility), |found| (found.0, found.2));
        let with_room = |room: f64| {
            let change =
                |program: &mut Program| program.leave_room(room * gap * share, share, utility);
            self.solve_after(change).filter(|found| found.0 <= least + ROOM_PRICE * gap)
        };
        if let Some((_, point, _)) = ROOMS.into_iter().find_map(with_room).or(exact) {
            self.offer(&point);
        }
    }

    /// The solved program's point, and the branches that cut it off. It first looks for an
    /// incumbent near there.
    fn split(&mut self, ranges: Ranges, bound: f64) -> Result<(Vec<f64>, Vec<Branch>), Leaf> {
        let (task, mut point) = (self.task, self.program.incentives.point().to_vec());
        let [share, utility, product] = [Variable::Share, Variable::Utility, Variable::Product]
            .map(|one| self.program.value(one));
        // A share near 0 leaves nothing to polish.
        let usable = ranges.share.nearest(share.max((ROOM_PRICE * task.gap).max(LEAST_SHARE)));
        let mut miss = ((share * utility - product) / usable).max(usable - share);
        if self.judge.loss(&point) < self.incumbent().min(task.cutoff) && task.space.is_convex() {
            self.restrict((usable, utility), ranges, bound);
            self.judge.loss(&point);
        }
        (bound < self.cutoff()).then_some(()).ok_or(Leaf::Pruned)?;
        let mut scenario = self.branching_scenario(utility, bound);
        if scenario.is_none() && !task.space.is_convex() {
            self.nodes += ALLOWED_POINT_NODES;
            point = self.program.incentives.best_allowed(self.cutoff()).ok_or(Leaf::Pruned)?.0;
            self.offer(&point);
            (scenario, miss) = (self.branching_scenario(ranges.utility.high, bound), width(ranges));
        }
        let branches = match scenario {
            Some((excess, branches)) if excess >= miss => branches,
            _ if miss > FINEST_MISS * task.gap && is_wide(ranges) => halves(ranges, share, utility),
            Some((_, branches)) => branches,
            None => return Err(Leaf::Unresolved(bound)),
        };
        Ok((point, branches))
    }

    /// The action that a scenario is fixed to.
    fn fixed(&self, k: usize) -> Option<usize> {
        self.path.iter().find_map(|branch| match *branch {
            Branch::Takes { scenario, action } if scenario == k => Some(action),
            _ => None,
        })
    }

    /// The branches on the scenario that is most wrong at the judge's point, and how wrong it is.
    fn branching_scenario(&self, utility: f64, bound: f64) -> Option<(f64, Vec<Branch>)> {
        let (task, Judge { top, losses, .. }) = (self.task, &self.judge);
        let (all, level) = (0..task.scenarios.len(), bound.max(self.cutoff() - task.gap));
        let bounds = if task.instance.averages() { self.profit_bounds(top) } else { Vec::new() };
        let overrun = task.scenarios.join(losses.iter().copied()) - level;
        let too_much_loss = |k: usize| match bounds.get(k) {
            Some(&(place, most)) => task.scenarios.weights[k] * (losses[k] + most - top[place]),
            None => losses[k] - level,
        };
        let too_little_utility = |k: usize| {
            let working = working_utility(task.scenarios.agent(k), top);
            let may_decline = self.program.assured <= 0.0;
            utility - self.program.offset - if may_decline { working.max(0.0) } else { working }
        };
        let mut wrong = Vec::from_iter(all.flat_map(|k| {
            let loss = if overrun > 0.0 { too_much_loss(k) } else { 0.0 };
            Some((loss.max(too_little_utility(k)), k)).filter(|pair| pair.0 > SEARCH_TIE)
        }));
        while let Some(place) = argmax(wrong.iter().map(|pair| pair.0)) {
            let (excess, k) = wrong.swap_remove(place);
            // Each scenario adds little to an average, but they add up.
            let excess = excess.max(overrun);
            match self.fixed(k) {
                None => return Some((excess, self.action_branches(k))),
                Some(best) if task.margin > 0.0 => {
                    if let Some(branches) = self.margin_branches(k, best) {
                        return Some((excess, branches));
                    }
                }
                Some(_) => {}
            }
        }
        None
    }

    /// A branch for each action that a scenario may take, the nearest first.
    fn action_branches(&self, scenario: usize) -> Vec<Branch> {
        let agent = self.task.scenarios.agent(scenario);
        let (pays, rewards) = (agent.own(&self.judge.top), &agent.technology.rewards);
        let least = self.narrowing.least_profit(scenario, self.program.assured, self.cutoff());
        let (mut actions, utility) =
            (Vec::from_iter(self.narrowing.actions(scenario)), agent.utility(pays));
        let distance =
            |a: usize| rules::distance(utility, pays[a], agent.costs[a], rewards[a] - least);
        actions.sort_by_cached_key(|&a| rising(distance(a)));
        actions.into_iter().map(|action| Branch::Takes { scenario, action }).collect()
    }

    /// The two safeguards against the worst action that a fixed scenario has within reach.
    fn margin_branches(&self, k: usize, best: usize) -> Option<Vec<Branch>> {
        let (worst, _) = self.task.respond(k, &self.judge.top);
        let is_guarded = |branch: &Branch| matches!(*branch, Branch::Guards { scenario, action, .. } if (scenario, action) == (k, worst));
        (worst != best && !self.path.iter().any(is_guarded)).then(|| {
            Safeguard::BOTH
                .map(|safeguard| Branch::Guards { scenario: k, best, action: worst, safeguard })
                .into()
        })
    }
}

/// Whether the ranges are wider than the program's own errors.
fn is_wide(Ranges { share, utility }: Ranges) -> bool {
    (share.high - share.low).max(utility.high - utility.low)
        > LEAST_SHARE * utility.high.abs().max(1.0)
}

/// The most by which a point in these ranges can miss what is assured.
fn width(Ranges { share, utility }: Ranges) -> f64 {
    (share.high - share.low) * (utility.high - utility.low) / share.high
}

/// The halves of the wider range, first the one that has this point.
fn halves(ranges: Ranges, share: f64, utility: f64) -> Vec<Branch> {
    let split = |range: Range, value: f64| {
        let middle = 0.5 * (range.low + range.high);
        let (low, high) = (Range::new(range.low, middle), Range::new(middle, range.high));
        if value <= middle { [low, high] } else { [high, low] }
    };
    let parts =
        match ranges.share.high - ranges.share.low >= ranges.utility.high - ranges.utility.low {
            true => split(ranges.share, share).map(|share| Ranges { share, ..ranges }),
            false => split(ranges.utility, utility).map(|utility| Ranges { utility, ..ranges }),
        };
    parts.map(Branch::Within).into()
}
