//! Menus of lotteries: the paper's linear program, taken apart into one item for each scenario.
//!
//! The scenarios that have items are the *members*. An item is a mix of payment vectors, each a
//! [`column`], and new ones come from [`pricing`]. Only the members' utilities tie the items
//! together, and a [`cut`] limits those. The greatest loss rests on a few members, and [`benders`]
//! finds them. An average rests on all, so it takes [`dantzig_wolfe`].
//!
//! A set that is a line segment has both bounds from its [`intervals`].

mod benders;
mod block;
mod column;
mod cut;
mod dantzig_wolfe;
mod envy;
mod intervals;
mod master;
mod pricing;
mod subproblem;
mod value_iteration;

pub(super) use self::benders::Benders;
pub(super) use self::cut::Cut;
pub(super) use self::dantzig_wolfe::DantzigWolfe;
pub(super) use self::intervals::search_intervals;
