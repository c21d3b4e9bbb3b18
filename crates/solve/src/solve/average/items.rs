//! A menu's items, made to pay no more than it takes to keep every scenario's choice.

use crate::program::IncentiveProgram;
use crate::solve::deterministic::Judge;
use papu_lp::vector::{argmax, inner};
use papu_model::tolerance::IMPROVEMENT;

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
