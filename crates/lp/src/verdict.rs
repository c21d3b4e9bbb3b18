//! How a solve ends, and how it is ended early.

use std::sync::Arc;

/// Says whether a long solve should be abandoned.
pub type Halt = Arc<dyn Fn() -> bool + Send + Sync>;

/// How a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// A feasible point and a matching dual bound were checked.
    Optimal,
    /// A combination of rows that no point meets was checked.
    Infeasible,
    /// A feasible point and an improving ray were checked.
    Unbounded,
    /// Nothing could be checked, or the run was halted.
    Unsolved,
}
