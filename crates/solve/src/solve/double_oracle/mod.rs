//! One lottery on a convex set: the double oracle method.
//!
//! The principal's payment vectors and the [`adversary`]'s cost vectors are the strategies of a
//! zero-sum [`game`]. Each round solves the game roughly, and local searches answer each side's mix
//! with new strategies for the other. Neither side is fitted closely to what the other has so far,
//! and a round takes milliseconds.
//!
//! The rounds prove nothing. Now and then, exact pricing under the adversary's mix proves a lower
//! bound, and the worst case of the principal's mix an upper one.
//!
//! McMahan, Gordon and Blum, "Planning in the presence of cost functions controlled by an
//! adversary", ICML 2003.

mod adversary;
mod game;
mod rounds;

pub(super) use self::rounds::Rounds;
use crate::Objective;
use crate::evaluate::ConvexSet;
use crate::program::{Instance, PaymentSpace};
use papu_model::tolerance::VAST;

/// Local search takes too long with more actions times coordinates than this.
const MOST_ENTRIES: usize = 2_000;

/// Whether the method can be used. The agent must optimize exactly, and the loss must be an amount
/// of money. A segment has a search of its own.
pub(super) fn suits(instance: &Instance, set: &ConvexSet, space: &PaymentSpace) -> bool {
    matches!(instance.objective, Objective::Regret | Objective::WorstCase)
        && instance.margin == 0.0
        && space.is_complete()
        && space.allowed == instance.space.allowed
        && instance.actions() * space.dimension() <= MOST_ENTRIES
        && set.region.segment().is_none()
        && set.ranges.iter().all(|range| range.high - range.low < VAST)
}
