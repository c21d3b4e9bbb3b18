//! An open node of the branch and bound.

use std::ops::Range;
use std::sync::Arc;

use crate::branching::{OpenNode, Safeguard};
use crate::program::Choice;
use crate::solve::task::Task;

/// What a branch settles about one scenario and one action.
#[derive(Debug, Clone, Copy)]
pub(super) struct Branch {
    pub scenario: u32,
    pub action: u32,
    /// The menu item that pays the most for the scenario's best action.
    pub item: u32,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The action is the scenario's best response, and its loss counts.
    Best,
    /// Under a margin, it is another action than the `best`.
    Other { best: u32, safeguard: Safeguard },
}

impl Branch {
    pub fn new(scenario: usize, (item, action): Choice, role: Role) -> Self {
        Self { scenario: scenario as u32, action: action as u32, item: item as u32, role }
    }

    /// The scenario and the action.
    pub fn indices(self) -> (usize, usize) {
        (self.scenario as usize, self.action as usize)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    /// No payments that meet all these branches have less loss.
    pub bound: f64,
    pub path: Vec<Branch>,
    /// The most that each action can be paid here.
    pub ceilings: Arc<[f64]>,
}

impl OpenNode for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn depth(&self) -> usize {
        self.path.len()
    }
}

/// The items, of so many, that may pay the most for a stacked action at the end of this path. An
/// action keeps its item, and of the items that have no action yet, the first stands for all.
pub(super) fn possible_items(
    task: &Task,
    path: &[Branch],
    action: usize,
    items: usize,
) -> Range<usize> {
    if items == 1 || task.instance.is_decline(action) {
        return 0..1;
    }
    let stacked = |old: &Branch| task.scenarios.agent(old.indices().0).first() + old.indices().1;
    let decline = task.instance.decline();
    let fixed = path.iter().filter(|old| old.role == Role::Best && old.indices().1 != decline);
    match fixed.clone().find(|old| stacked(old) == action) {
        Some(old) => old.item as usize..old.item as usize + 1,
        None => 0..fixed.map(|old| old.item as usize + 2).max().unwrap_or(1).min(items),
    }
}
