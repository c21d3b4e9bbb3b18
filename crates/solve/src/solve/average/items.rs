//! A local search for a good menu: add an item or drop one, and then pay no more than it takes to
//! keep every scenario's choice.

use crate::program::IncentiveProgram;
use crate::solve::deterministic::Judge;
use papu_lp::vector::{argmax, greater, inner, rising};
use papu_model::tolerance::IMPROVEMENT;

/// How many of the best additions are followed up in each round.
const FOLLOWED: usize = 3;
/// The most variables in the program that lowers the payments.
const MOST_COLUMNS: usize = 400;

/// The points of a menu's items, and its loss.
#[derive(Debug, Clone)]
pub(super) struct Menu {
    pub items: Vec<Vec<f64>>,
    pub loss: f64,
}

impl Menu {
    pub fn new(judge: &mut Judge, items: Vec<Vec<f64>>) -> Self {
        Self { loss: judge.loss(&items.concat()), items }
    }

    /// Adds items from the `pool` for as long as that helps, up to so many in all.
    pub fn grown(self, judge: &mut Judge, pool: &[Vec<f64>], most: usize) -> Self {
        let (task, mut best) = (judge.task, self.cheapened(judge));
        let most = most.min(MOST_COLUMNS / task.space.dimension());
        while best.items.len() < most && !task.clock.expired() {
            judge.loss(&best.items.concat());
            let before = judge.top.clone();
            let mut with = |point: &Vec<f64>| {
                task.pay.write_pays(point, &mut judge.top);
                judge.top.iter_mut().zip(&before).for_each(|(top, old)| *top = greater(*old, *top));
                judge.loss_at_top()
            };
            let running = pool.iter().take_while(|_| !task.clock.expired());
            let changing = running.map(|point| (with(point), point));
            let mut tried = Vec::from_iter(changing.filter(|pair| pair.0 != best.loss));
            tried.sort_by_cached_key(|one| rising(one.0));
            let larger = |&(loss, point): &(f64, &Vec<f64>)| {
                let items = [&best.items[..], std::slice::from_ref(point)].concat();
                Self { items, loss }.cheapened(judge)
            };
            let found =
                tried.iter().take(FOLLOWED).map(larger).min_by(|a, b| a.loss.total_cmp(&b.loss));
            match found.filter(|found| found.loss < best.loss - task.gap - IMPROVEMENT) {
                Some(found) => best = found,
                None => break,
            }
        }
        best
    }

    /// Lowers the payments and lets the scenarios choose again, for as long as that helps.
    pub fn cheapened(mut self, judge: &mut Judge) -> Self {
        while let Some(found) = self.cheapest(judge).map(|items| Self::new(judge, items))
            && found.loss < self.loss - IMPROVEMENT
        {
            self = found;
        }
        self
    }

    /// The cheapest items under which each scenario's best choice stays what it is. An item that
    /// nobody picks is left out.
    fn cheapest(&self, judge: &mut Judge) -> Option<Vec<Vec<f64>>> {
        let (task, dimension, points) =
            (judge.task, judge.task.space.dimension(), self.items.concat());
        (points.len() <= MOST_COLUMNS && !task.clock.expired()).then_some(())?;
        task.pay.write_top_pays(&points, &mut judge.top);
        let mut program = IncentiveProgram::for_menu(task.space, self.items.len(), &[], task.clock);
        let (mut cost, mut picked) = (vec![0.0; points.len()], vec![false; self.items.len()]);
        for (k, weight) in task.scenarios.likely() {
            let (agent, action) = (task.scenarios.agent(k), task.respond(k, &judge.top).0);
            let rates = task.pay.row(agent.first() + action);
            let item = argmax(self.items.iter().map(|point| inner(rates, point)))?;
            program.require(agent, (item, action), &points);
            task.pay.add_pay(&mut cost, weight, (item, agent.first() + action));
            picked[item] = true;
        }
        program.lp.set_cost(|row| row.copy_from_slice(&cost));
        let (points, _) = program.best_allowed(f64::INFINITY)?;
        let items = points.chunks(dimension).zip(picked).filter(|pair| pair.1);
        Some(items.map(|pair| pair.0.to_vec()).collect())
    }
}
