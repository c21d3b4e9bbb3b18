//! The loss of a menu without lotteries on a list of scenarios. A single contract is such a menu.

use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;

pub(in crate::solve) struct Judge<'a> {
    pub task: &'a Task<'a>,
    pub blocks: &'a ScenarioBlocks<'a>,
    /// The most that any item of the last menu pays each stacked action.
    pub top: Vec<f64>,
    /// Each scenario's loss under that menu.
    pub losses: Vec<f64>,
    order: Vec<usize>,
}

impl<'a> Judge<'a> {
    pub fn new(task: &'a Task<'a>, blocks: &'a ScenarioBlocks<'a>) -> Self {
        let top = vec![0.0; task.rewards.len()];
        Self { task, blocks, top, losses: Vec::new(), order: Vec::new() }
    }

    /// The loss of the menu whose items' points follow one another.
    pub fn loss(&mut self, points: &[f64]) -> f64 {
        self.task.pay.write_top_pays(points, &mut self.top);
        self.loss_at_top()
    }

    /// The loss of a menu whose pays have been written to `top`.
    pub fn loss_at_top(&mut self) -> f64 {
        self.blocks.losses(&self.top, &mut self.order, &mut self.losses);
        self.task.scenarios.join(self.losses.iter().copied())
    }
}
