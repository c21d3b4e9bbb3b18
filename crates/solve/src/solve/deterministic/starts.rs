//! The first incumbent of the branch and bound, from the contracts at hand.

use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;
use papu_lp::vector::greater;

/// Passes over a menu's places, in each of which every other item is tried.
const PASSES: usize = 3;

/// The best menu of so many `items` that is found among the `starts` and their mixtures, with the
/// points of its items one after another, and its loss. There must be a start.
pub(super) fn best(
    task: &Task,
    blocks: &ScenarioBlocks,
    starts: Vec<Vec<Vec<f64>>>,
    items: usize,
) -> (Vec<f64>, f64) {
    let pool = starts.concat();
    let pays = Vec::from_iter(pool.iter().map(|point| task.pay.pays(point)));
    let (mut order, mut losses) = (Vec::new(), Vec::new());
    // A menu is a list of places in the pool, which may repeat.
    let mut consider = |menu: Vec<usize>, best: &mut (Vec<usize>, f64)| {
        let top = |a: usize| menu.iter().fold(f64::MIN, |most, &i| greater(pays[i][a], most));
        blocks.losses(&Vec::from_iter((0..task.rewards.len()).map(top)), &mut order, &mut losses);
        let loss = task.scenarios.join(losses.iter().copied());
        if loss < best.1 {
            *best = (menu, loss);
        }
    };
    let (mut best, mut first) = ((vec![0; items], f64::INFINITY), 0);
    (0..pool.len()).for_each(|place| consider(vec![place; items], &mut best));
    for start in &starts {
        if (2..=items).contains(&start.len()) {
            consider((first..first + start.len()).cycle().take(items).collect(), &mut best);
        }
        first += start.len();
    }
    for item in (0..PASSES * items).map(|turn| turn % items).filter(|_| items > 1) {
        for place in (0..pool.len()).take_while(|_| !task.clock.expired()) {
            let mut changed = best.0.clone();
            changed[item] = place;
            consider(changed, &mut best);
        }
    }
    (best.0.into_iter().flat_map(|place| pool[place].clone()).collect(), best.1)
}
