//! A shorter witness. Most scenarios that a search uses on its way are outdone by later ones.

use super::scenario::{Used, as_list};
use crate::Class;
use crate::solve::deterministic::BranchAndBound;
use crate::solve::menu;
use crate::solve::task::{Solver, Task};
use papu_model::Family;
use papu_model::tolerance::{FINEST_GAP, SEARCH_TIE};

/// A single contract's witness is shortened only if it has at most so many costs.
const MOST_COSTS: usize = 10_000;
/// The nodes that one pass over such a witness may take.
const MOST_NODES: usize = 500;
/// With more scenarios than this for each pair of actions, each lowers a ceiling only a little below
/// the one before. All are then needed, and finding that out takes quadratic time.
const CHAIN_LENGTH: usize = 10;
/// The most passes.
const PASSES: usize = 3;
/// Another pass follows if one keeps at most this share of the scenarios.
const WORTH_ANOTHER: f64 = 0.8;

/// The scenarios that the search for lists needs to prove the same bound for a family.
pub(super) fn shortened(task: &Task, family: Family, lower: f64, mut used: Used) -> Used {
    let is_chain = used.list.len() > CHAIN_LENGTH * task.instance.actions().pow(2);
    for _ in (0..PASSES).filter(|_| !is_chain) {
        // The latest come first, since they are the strongest.
        let list = Vec::from_iter(used.list.iter().rev().cloned());
        let (scenarios, progress) = (&as_list(task.instance, &list), &task.progress.silent());
        let task = &Task { scenarios, progress, brief: false, ..*task };
        let needed = match family.class {
            Class::Menu => menu::witness(task, lower),
            Class::Threshold => None,
            _ if list.len() * task.instance.actions() > MOST_COSTS => None,
            _ => {
                let task =
                    &Task { lower: lower - FINEST_GAP, cutoff: lower, gap: SEARCH_TIE, ..*task };
                let proofs = BranchAndBound::new(1, MOST_NODES).search(task).proofs;
                proofs.into_iter().find(|pair| pair.1.lower >= lower).map(|pair| pair.1.scenarios)
            }
        };
        let Some(mut needed) = needed else { break };
        needed.sort_unstable();
        used = Used::default();
        used.extend(needed.iter().rev().map(|&k| list[k].clone()));
        if needed.len() as f64 > WORTH_ANOTHER * list.len() as f64 {
            break;
        }
    }
    used
}
