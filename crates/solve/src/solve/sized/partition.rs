//! A few items with any number of draws: branch and bound on the items that the scenarios pick.
//!
//! Two draws of an item under which its scenarios take the same actions may be merged. So a node
//! gives each item one draw for every way in which its scenarios can act, and its program is exact
//! for them. That number grows fast, and a node that would have too many is left unresolved.

use super::behaviour::{Action, Behaviour, Slot};
use super::program::Program;
use super::tree::State;
use crate::program::{IncentiveProgram, Minimum};
use crate::solve::task::Task;
use papu_lp::vector::argmax;

/// The most variables in a node's program.
const MOST_COLUMNS: usize = 2_500;

/// Looks for the best mix of so many items, and returns a lower bound on their loss.
pub(super) fn search(task: &Task, items: usize, state: &mut State) -> f64 {
    let (slots, picks) = (vec![vec![Slot::open(task)]; items], vec![None; task.scenarios.len()]);
    visit(task, slots, picks, task.least_loss(), state).min(state.loss - task.gap)
}

/// Returns the least bound of any node below that was neither pruned nor split.
fn visit(
    task: &Task,
    slots: Vec<Vec<Slot>>,
    picks: Vec<Option<usize>>,
    known: f64,
    state: &mut State,
) -> f64 {
    let shape = Vec::from_iter(slots.iter().map(Vec::len));
    if state.is_over(task) || Program::columns(task, shape.iter().sum()) > MOST_COLUMNS {
        return known;
    }
    let behaviour = Behaviour { picks, slots: slots.concat(), ..Behaviour::open(task, &shape) };
    let mut program = Program::new(task, behaviour);
    let bound = match state.solve(&mut program, state.loss - task.gap) {
        Minimum::Is(bound) => bound.max(known),
        Minimum::AtLeast(_) => return f64::INFINITY,
        Minimum::Unknown => return known,
    };
    let (_, responses) = state.offer_solution(task, &program);
    state.offer_rare_draws(task, &mut program, bound);
    let fixed = program.behaviour;
    let open = |k: usize| match fixed.picks[k] {
        None => task.excess(k, responses.picks[k].1, 0.0),
        Some(_) => f64::MIN,
    };
    let worst = argmax((0..task.scenarios.len()).map(open));
    let Some(k) = worst.filter(|&k| fixed.picks[k].is_none() && bound < state.loss - task.gap)
    else {
        return bound;
    };
    let child = |item: usize| {
        let (mut slots, mut picks) = (slots.clone(), fixed.picks.clone());
        slots[item] = slots[item].iter().flat_map(|slot| ways(task, slot, k)).collect();
        picks[k] = Some(item);
        visit(task, slots, picks, bound, state)
    };
    fixed.distinct_items().into_iter().map(child).fold(f64::INFINITY, f64::min)
}

/// A copy of a draw for each action that one more scenario can take under it.
fn ways(task: &Task, slot: &Slot, k: usize) -> Vec<Slot> {
    let taking = |action: usize| {
        let mut copy = slot.clone();
        copy.actions[k] = Action::Takes(action as u32);
        copy
    };
    let actions = (0..task.instance.actions()).filter(|&action| slot.allows(task, k, action));
    actions.map(taking).filter(|way| can_be_bought(task, way)).collect()
}

/// Whether some payments may make the scenarios take the actions of a draw.
fn can_be_bought(task: &Task, slot: &Slot) -> bool {
    let mut program = IncentiveProgram::new(task.space, &[], task.clock);
    let origin = task.space.origin();
    for (k, action) in (0..task.scenarios.len()).filter_map(|k| Some((k, slot.taken(k)?))) {
        program.require(task.scenarios.agent(k), (0, action), &origin);
    }
    !matches!(program.solve(f64::INFINITY), Minimum::AtLeast(_))
}
