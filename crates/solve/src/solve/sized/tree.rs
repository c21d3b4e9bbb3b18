//! Depth-first branch and bound on what is left open of a behaviour.
//!
//! A scenario with too much loss under the relaxation's mix is given an item, and then an action
//! under each draw. Draws of which the same is fixed can change places. So when one of them gets an
//! action, the others are kept to that action and later ones: Ostrowski, Linderoth, Rossi and
//! Smriglio, "Orbital branching", Mathematical Programming 126, 2011.

use super::behaviour::{Action, Behaviour};
use super::mix::{Mix, Responses};
use super::program::Program;
use crate::branching::{Backtrack, DepthFirst, Safeguard, rules};
use crate::program::Minimum;
use crate::solve::task::Task;
use papu_lp::Checkpoint;
use papu_lp::vector::{argmax, falling, rising};
use papu_model::tolerance::SEARCH_TIE;

/// A node this deep is left unresolved, to spare the stack.
const MOST_DEPTH: usize = 500;
/// The least chances that are tried in turn for a draw that pays a fortune with no chance.
const LEAST_CHANCES: [f64; 4] = [0.05, 1e-3, 1e-5, 1e-7];

/// The best mix so far, and how much work is left to beat it.
pub(super) struct State {
    pub best: Option<Mix>,
    /// Its loss, or else the loss that is of no interest.
    pub loss: f64,
    pub work_left: usize,
}

impl State {
    pub fn new(loss: f64, work_left: usize) -> Self {
        Self { best: None, loss, work_left }
    }

    /// Keeps a mix if it is the best.
    pub fn offer(&mut self, mix: &Mix, loss: f64) {
        if loss < self.loss {
            (self.best, self.loss) = (Some(mix.clone()), loss);
        }
    }

    fn is_spent(&self, task: &Task) -> bool {
        self.work_left == 0 || self.loss <= task.lower + task.gap
    }

    pub fn is_over(&self, task: &Task) -> bool {
        self.is_spent(task) || task.clock.expired()
    }

    /// Solves a program, and charges its work.
    pub fn solve(&mut self, program: &mut Program, cutoff: f64) -> Minimum {
        let found = program.solve(cutoff);
        self.work_left = self.work_left.saturating_sub(std::mem::take(&mut program.work));
        found
    }

    /// Keeps the mix of a solved program if it is the best. Returns it, with its responses.
    pub fn offer_solution(&mut self, task: &Task, program: &Program) -> (Mix, Responses) {
        let mix = program.mix();
        let responses = mix.responses(task);
        self.offer(&mix, responses.loss);
        (mix, responses)
    }

    /// A solved program's best may be a fortune that is paid with no chance, which no contract can
    /// do. Tries mixes that come near to that.
    pub fn offer_rare_draws(&mut self, task: &Task, program: &mut Program, bound: f64) {
        let (point, mut snapshot) = (program.point().to_vec(), Default::default());
        program.save(&mut snapshot);
        for least in LEAST_CHANCES {
            if self.loss <= bound + task.gap || !program.raise_chances(&point, least) {
                break;
            }
            if let Minimum::Is(_) = self.solve(program, self.loss) {
                self.offer_solution(task, program);
            }
            program.restore(&snapshot);
        }
    }
}

/// One more thing that is fixed of a scenario.
#[derive(Clone, Copy)]
enum Branch {
    Picks(usize),
    Takes { slot: usize, action: usize },
    Other { slot: usize, action: usize, safeguard: Safeguard },
}

struct Tree<'s, 'a> {
    task: &'a Task<'a>,
    program: Program<'a>,
    state: &'s mut State,
    level: f64,
    spare: Vec<(Checkpoint, usize)>,
}

/// Looks for the best mix with this behaviour whose loss is below `level`. Returns a lower bound on
/// the loss of all such mixes, or the level if that is less.
pub(super) fn search(task: &Task, behaviour: Behaviour, level: f64, state: &mut State) -> f64 {
    let program = Program::new(task, behaviour);
    let mut tree = Tree { task, program, state, level, spare: Vec::new() };
    tree.visit(task.least_loss(), 0).min(tree.cutoff())
}

impl<'a> DepthFirst for Tree<'_, 'a> {
    type Program = Program<'a>;

    fn program(&mut self) -> (&mut Self::Program, &mut Vec<(Checkpoint, usize)>) {
        (&mut self.program, &mut self.spare)
    }

    fn cutoff(&self) -> f64 {
        (self.state.loss - self.task.gap).min(self.level)
    }

    fn is_spent(&self) -> bool {
        self.state.is_spent(self.task)
    }
}

impl Tree<'_, '_> {
    fn visit(&mut self, known: f64, depth: usize) -> f64 {
        let (task, cutoff) = (self.task, self.cutoff());
        let bound = match self.state.solve(&mut self.program, cutoff) {
            Minimum::Is(bound) if depth < MOST_DEPTH => bound.max(known),
            Minimum::AtLeast(bound) => return bound,
            _ => return known,
        };
        let (mix, responses) = self.state.offer_solution(task, &self.program);
        let Some((k, branches)) = self.branches(&mix, &responses) else {
            self.state.offer_rare_draws(task, &mut self.program, bound);
            return bound;
        };
        let children = branches.into_iter().map(|branch| (branch, bound));
        self.branch(task.clock, children, |tree, one, bound| tree.visit_child(k, one, bound, depth))
    }

    /// Fixes a branch of a scenario, visits that child, and puts the behaviour back.
    fn visit_child(&mut self, k: usize, branch: Branch, known: f64, depth: usize) -> f64 {
        let fixed = &mut self.program.behaviour;
        let (pick, actions) =
            (fixed.picks[k], Vec::from_iter(fixed.slots.iter().map(|s| s.actions[k])));
        match branch {
            Branch::Picks(item) => fixed.picks[k] = Some(item),
            Branch::Takes { slot, action } => {
                let own = fixed.items[pick.unwrap_or(0)].clone();
                for twin in Vec::from_iter(own.filter(|&s| fixed.slots[s] == fixed.slots[slot])) {
                    fixed.slots[twin].actions[k] = Action::From(action as u32);
                }
                fixed.slots[slot].actions[k] = Action::Takes(action as u32);
            }
            Branch::Other { slot, action, safeguard } => {
                fixed.slots[slot].safeguards_mut(k)[action] = Some(safeguard)
            }
        }
        let least = self.visit(known, depth + 1);
        let fixed = &mut self.program.behaviour;
        fixed.picks[k] = pick;
        fixed.slots.iter_mut().zip(actions).for_each(|(slot, old)| slot.actions[k] = old);
        if let Branch::Other { slot, action, .. } = branch {
            fixed.slots[slot].safeguards_mut(k)[action] = None;
        }
        least
    }

    /// The scenario to branch on, with its branches. Of those with too much loss of which anything
    /// is open, it is the one that is the hardest to help, or that adds the most to an average.
    fn branches(&self, mix: &Mix, responses: &Responses) -> Option<(usize, Vec<Branch>)> {
        let chances = Vec::from_iter(mix.0.iter().flatten().map(|part| part.0));
        let hardness = |k: usize| match self.task.excess(k, responses.picks[k].1, self.cutoff()) {
            ..=0.0 => f64::MIN,
            excess if self.task.instance.averages() => excess,
            _ => -self.ease(k, &chances, responses),
        };
        let mut order = Vec::from_iter((0..responses.picks.len()).map(hardness));
        while let Some(k) = argmax(order.iter().copied()).filter(|&k| order[k] > f64::MIN) {
            order[k] = f64::MIN;
            if let Some(branches) = self.branches_of(k, &chances, &responses.pays) {
                return Some((k, branches));
            }
        }
        None
    }

    /// A scenario's [ease](rules::ease), over the changes of action that would lower its loss.
    fn ease(&self, k: usize, chances: &[f64], responses: &Responses) -> f64 {
        let (task, fixed, (item, loss)) = (self.task, &self.program.behaviour, responses.picks[k]);
        let excess = task.loss(k).most_shortfall(loss - self.cutoff());
        let (agent, mut ease) = (task.scenarios.agent(k), 0.0);
        let is_open = |&slot: &usize| chances[slot] > 0.0 && fixed.slots[slot].taken(k).is_none();
        for slot in fixed.items[item].clone().filter(is_open) {
            let pays = agent.own(&responses.pays[slot]);
            let now = agent.respond(pays, SEARCH_TIE).1;
            for ((pay, reward), cost) in pays.iter().zip(&agent.technology.rewards).zip(agent.costs)
            {
                let (gain, deficit) = (reward - pay - now.profit, now.utility - pay + cost);
                if gain > deficit {
                    ease += rules::ease(deficit + (excess - chances[slot] * gain).max(0.0));
                }
            }
        }
        ease
    }

    fn branches_of(&self, k: usize, chances: &[f64], pays: &[Vec<f64>]) -> Option<Vec<Branch>> {
        let (task, fixed) = (self.task, &self.program.behaviour);
        let (agent, loss) = (task.scenarios.agent(k), task.loss(k));
        let Some(item) = fixed.picks[k] else {
            return Some(fixed.distinct_items().into_iter().map(Branch::Picks).collect());
        };
        // The draws that add the most to the loss come first.
        let mut slots = Vec::from_iter(fixed.items[item].clone().map(|slot| {
            let (action, payoffs) = task.respond(k, &pays[slot]);
            (chances[slot] * (task.scenarios.optima[k].low - payoffs.profit), slot, action)
        }));
        slots.sort_by_cached_key(|one| falling(one.0));
        slots.into_iter().find_map(|(_, slot, response)| {
            let (own, pays) = (&fixed.slots[slot], agent.own(&pays[slot]));
            let Action::From(first) = own.actions[k] else {
                let is_open = own.safeguards(k).get(response) == Some(&None);
                let branch = |safeguard| Branch::Other { slot, action: response, safeguard };
                return (is_open && own.taken(k) != Some(response))
                    .then(|| Safeguard::BOTH.map(branch).into());
            };
            let possible = (first as usize..pays.len()).filter(|&a| own.allows(task, k, a));
            let most_pay = |a: usize| loss.most_pay(agent.technology.rewards[a], self.cutoff());
            let distance = |a: usize| rules::distance(0.0, pays[a], agent.costs[a], most_pay(a));
            let mut actions = Vec::from_iter(possible);
            actions.sort_by_cached_key(|&a| rising(distance(a)));
            Some(actions.into_iter().map(|action| Branch::Takes { slot, action }).collect())
        })
    }
}
