//! A mix in whole steps, near one that is not.
//!
//! The program's variables are payments times chances, so it cannot ask for whole steps. Each draw
//! is moved to an allowed point and the chances are found again. Then single steps are tried.

use super::behaviour::Behaviour;
use super::mix::Mix;
use super::program::Program;
use super::tree::State;
use crate::program::Minimum;
use crate::solve::pricing::PricingProblem;
use crate::solve::task::Task;

/// Offers the allowed mixes that are nearest to this one: by distance, and by what they buy.
pub(super) fn offer_near(task: &Task, mix: &Mix, state: &mut State) {
    let (space, responses) = (task.space, mix.responses(task));
    let (mut nearest, mut buying, mut pays) = (mix.clone(), mix.clone(), responses.pays.iter());
    for (item, (near, alike)) in nearest.0.iter_mut().zip(&mut buying.0).enumerate() {
        let pickers = (0..task.scenarios.len()).filter(|&k| responses.picks[k].0 == item);
        let pickers = PricingProblem::new(task, pickers.map(|k| (k, 1.0)).collect());
        for ((near, alike), pays) in near.iter_mut().zip(alike).zip(&mut pays) {
            let action = |&k: &usize| task.respond(k, pays).0;
            let actions = Vec::from_iter(pickers.scenarios.iter().map(action));
            let cheapest = (!actions.is_empty()).then(|| pickers.cheapest(&actions, &near.1));
            near.1 = space.point(&space.payments(&near.1));
            alike.1 = cheapest.flatten().unwrap_or_else(|| near.1.clone());
        }
    }
    [nearest, buying].iter().for_each(|allowed| offer_with_best_chances(task, allowed, state));
}

/// Moves one coordinate of the best mix by one step at a time, for as long as that helps.
pub(super) fn improve(task: &Task, state: &mut State) {
    let (space, mut before) = (task.space, f64::INFINITY);
    while let Some(start) = state.best.clone().filter(|_| state.loss < before - task.gap) {
        before = state.loss;
        for slot in 0..start.shape().iter().sum() {
            for (j, sign) in (0..space.dimension()).flat_map(|j| [(j, 1.0), (j, -1.0)]) {
                let Some(mut moved) = state.best.clone().filter(|_| !state.is_over(task)) else {
                    return;
                };
                for (_, point) in moved.0.iter_mut().flatten().skip(slot).take(1) {
                    point[j] += sign * space.step_of(j);
                    *point = space.point(&space.payments(point));
                }
                offer_with_best_chances(task, &moved, state);
            }
        }
    }
}

fn offer_with_best_chances(task: &Task, mix: &Mix, state: &mut State) {
    let responses = mix.responses(task);
    state.offer(mix, responses.loss);
    let mut program = Program::new(task, Behaviour::of(task, &mix.shape(), &responses));
    mix.0.iter().flatten().enumerate().for_each(|(slot, part)| program.freeze(slot, &part.1));
    if let Minimum::Is(_) = state.solve(&mut program, state.loss) {
        let (mut better, solved) = (mix.clone(), program.mix());
        let pairs = better.0.iter_mut().flatten().zip(solved.0.iter().flatten());
        pairs.for_each(|(part, new)| part.0 = new.0);
        state.offer(&better, better.responses(task).loss);
    }
}
