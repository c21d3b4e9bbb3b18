//! The worst case of an offer over a convex cost set. Nothing is sampled: every part of the set is
//! either bounded or solved.
//!
//! The [`search`] branches on the agent's [`behaviour`], and a [`node`] keeps what that implies for
//! the [`differences`] between costs. A [`leaf`] is a linear program for each *ideal* action, the
//! one that `OPT` buys, and [`exact`] solves the worst of those again in fractions.

mod behaviour;
mod differences;
mod enumeration;
mod exact;
mod explorer;
mod findings;
mod gaming;
mod leaf;
mod node;
mod relaxation;
mod rows;
mod search;
mod set;
mod support;
mod tangents;
mod utility;

pub(super) use enumeration::enumerate;
pub(crate) use findings::Separation;
pub(super) use gaming::worst_regret;
pub(super) use search::{assess, worst_loss};
pub(crate) use set::ConvexSet;
pub(crate) use support::Support;
