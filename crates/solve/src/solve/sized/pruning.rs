//! Takes the draws and the payments out of a menu or a lottery that it can do without.
//!
//! The agents' behaviour stays as it is, so each attempt is one more solve of the same program.

use super::behaviour::Behaviour;
use super::mix::Mix;
use super::program::Program;
use super::tree::State;
use crate::Contract;
use crate::branching::Backtrack;
use crate::program::Minimum;
use crate::solve::task::{Found, Solver, Task};
use papu_lp::vector::rising;
use papu_model::tolerance::ACTIVE;

/// The loss stays this many of the task's gaps below its cutoff, which leaves room for polishing.
const SPARE_GAPS: f64 = 2.0;

pub(in crate::solve) struct Pruning {
    pub contract: Contract,
    /// How much work is allowed in all.
    pub work: usize,
}

/// How many draws a mix has, and then how many coordinates above 0.
fn length(mix: &Mix) -> (usize, usize) {
    let drawn = mix.0.iter().flatten().filter(|part| part.0 > 0.0);
    (drawn.clone().count(), drawn.flat_map(|part| &part.1).filter(|&&x| x > ACTIVE).count())
}

impl Solver for Pruning {
    fn search(&mut self, task: &Task) -> Found {
        let (start, level) =
            (Mix::of(task.space, &self.contract), task.cutoff - SPARE_GAPS * task.gap);
        let fixed = Behaviour::of(task, &start.shape(), &start.responses(task));
        let (mut program, mut state) =
            (Program::new(task, fixed), State::new(f64::INFINITY, self.work));
        let (mut best, mut loss, mut snapshot) = (start, None, Default::default());
        let mut draws = Vec::from_iter(best.0.iter().flatten().map(|part| part.0).enumerate());
        draws.sort_by_cached_key(|one| rising(one.1));
        // A draw has a column for its chance and for each coordinate. The rarest go first.
        let columns = |slot: usize| Program::columns(task, slot)..Program::columns(task, slot + 1);
        let draws = draws.iter().map(|draw| columns(draw.0));
        let payments = draws.clone().flat_map(|all| all.skip(1).map(|one| one..one + 1));
        for columns in draws.chain(payments) {
            if state.work_left == 0 || task.clock.expired() {
                break;
            }
            program.save(&mut snapshot);
            program.forbid(columns);
            if let Minimum::Is(_) = state.solve(&mut program, level) {
                let mix = program.mix();
                let its_loss = mix.responses(task).loss;
                if its_loss < level && length(&mix) <= length(&best) {
                    loss = (length(&mix) < length(&best) || loss.is_some()).then_some(its_loss);
                    best = mix;
                    continue;
                }
            }
            program.restore(&snapshot);
        }
        self.work = state.work_left;
        Found { best: loss.map(|loss| (best.contract(task.space), loss)), proofs: Vec::new() }
    }

    fn is_spent(&self) -> bool {
        self.work == 0
    }
}
