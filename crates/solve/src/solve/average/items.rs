//! A local search for a good menu: add an item or drop one, and then pay no more than it takes to
//! keep every scenario's choice.

use crate::program::IncentiveProgram;
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;
use papu_lp::vector::{argmax, greater, inner};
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

pub(super) struct Judge<'a> {
    task: &'a Task<'a>,
    blocks: ScenarioBlocks<'a>,
    /// At the menu that was judged last, the most that any item pays each stacked action, and each
    /// scenario's loss.
    pub top: Vec<f64>,
    pub losses: Vec<f64>,
    order: Vec<usize>,
}

impl<'a> Judge<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let (top, blocks) = (vec![0.0; task.rewards.len()], ScenarioBlocks::new(task));
        Self { task, blocks, top, losses: Vec::new(), order: Vec::new() }
    }

    /// The loss of the menu whose items' points follow one another.
    pub fn loss(&mut self, points: &[f64]) -> f64 {
        self.task.pay.write_top_pays(points, &mut self.top);
        self.loss_at_top()
    }

    fn loss_at_top(&mut self) -> f64 {
        self.blocks.losses(&self.top, &mut self.order, &mut self.losses);
        self.task.scenarios.join(self.losses.iter().copied())
    }

    pub fn menu(&mut self, items: Vec<Vec<f64>>) -> Menu {
        Menu { loss: self.loss(&items.concat()), items }
    }

    /// Adds items from the `pool` for as long as that helps, up to so many in all.
    pub fn grown(&mut self, start: Menu, pool: &[Vec<f64>], most: usize) -> Menu {
        let (task, mut best) = (self.task, self.cheapened(start));
        let most = most.min(MOST_COLUMNS / task.space.dimension());
        while best.items.len() < most && !task.clock.expired() {
            self.loss(&best.items.concat());
            let before = self.top.clone();
            let mut with = |point: &Vec<f64>| {
                task.pay.write_pays(point, &mut self.top);
                self.top.iter_mut().zip(&before).for_each(|(top, old)| *top = greater(*old, *top));
                self.loss_at_top()
            };
            let running = pool.iter().take_while(|_| !task.clock.expired());
            let changing = running.map(|point| (with(point), point));
            let mut tried = Vec::from_iter(changing.filter(|pair| pair.0 != best.loss));
            tried.sort_by(|one, other| one.0.total_cmp(&other.0));
            let larger = |&(loss, point): &(f64, &Vec<f64>)| {
                self.cheapened(Menu {
                    items: [&best.items[..], std::slice::from_ref(point)].concat(),
                    loss,
                })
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
    pub fn cheapened(&mut self, mut menu: Menu) -> Menu {
        while let Some(found) = self.cheapest(&menu).map(|items| self.menu(items))
            && found.loss < menu.loss - IMPROVEMENT
        {
            menu = found;
        }
        menu
    }

    /// The cheapest items under which each scenario's best choice stays what it is. An item that
    /// nobody picks is left out.
    fn cheapest(&mut self, menu: &Menu) -> Option<Vec<Vec<f64>>> {
        let (task, dimension, points) =
            (self.task, self.task.space.dimension(), menu.items.concat());
        (points.len() <= MOST_COLUMNS && !task.clock.expired()).then_some(())?;
        task.pay.write_top_pays(&points, &mut self.top);
        let mut program = IncentiveProgram::for_menu(task.space, menu.items.len(), &[], task.clock);
        let (mut cost, mut picked) = (vec![0.0; points.len()], vec![false; menu.items.len()]);
        for (k, weight) in task.scenarios.likely() {
            let (agent, action) = (task.scenarios.agent(k), task.respond(k, &self.top).0);
            let rates = task.pay.row(agent.first() + action);
            let item = argmax(menu.items.iter().map(|point| inner(rates, point)))?;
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
