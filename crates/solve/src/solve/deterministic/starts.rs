//! The first incumbent of the branch and bound, from the contracts at hand.

use super::judge::Judge;
use papu_lp::vector::greater;

/// How often each item of a menu is exchanged for the best other one at hand.
const PASSES: usize = 3;

/// The best menu of so many `items` that is found among the `starts` and their mixtures, with the
/// points of its items one after another, and its loss. There must be a start.
pub(super) fn best(judge: &mut Judge, starts: Vec<Vec<Vec<f64>>>, items: usize) -> (Vec<f64>, f64) {
    let (task, pool) = (judge.task, starts.concat());
    let pays = Vec::from_iter(pool.iter().map(|point| task.pay.pays(point)));
    // A menu is a list of places in the pool, which may repeat.
    let mut consider = |menu: Vec<usize>, best: &mut (Vec<usize>, f64)| {
        for (a, top) in judge.top.iter_mut().enumerate() {
            *top = menu.iter().fold(f64::MIN, |most, &i| greater(pays[i][a], most));
        }
        let loss = judge.loss_at_top();
        if loss < best.1 {
            *best = (menu, loss);
        }
    };
    let (mut best, mut first) = ((vec![0; items], f64::INFINITY), 0);
    // Once time is up, only the last is still judged.
    let is_in_time = |&place: &usize| place + 1 == pool.len() || !task.clock.expired();
    (0..pool.len()).filter(is_in_time).for_each(|place| consider(vec![place; items], &mut best));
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
