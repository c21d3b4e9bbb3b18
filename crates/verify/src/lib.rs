//! The checker of certificates. It works in exact fractions, solves nothing, and rebuilds every row
//! from the problem. `docs/certificates.md` says why each step is sound.
//!
//! Each bound is proved by contradiction, and [`Claim`] says which proofs a result needs.
//!
//! | the bound on | what is assumed | the rows and the steps of its [`Case`]s |
//! | --- | --- | --- |
//! | the contract | [`ContractBound`] | [`Costs`] |
//! | the class | [`assume`] | [`Offers`] |
//!
//! Every case keeps what it knows in a [`Cell`], which also bounds a sum of rows.
//!
//! The form follows Cheung, Gleixner and Steffy, "Verifying integer programming results", IPCO
//! 2017.

mod bound;
mod case;
mod ceilings;
mod cell;
mod claim;
mod class;
mod contract;
mod costs;
mod facts;
mod offer;
mod offers;
mod row;
mod set;

pub use case::Case;
pub use cell::{Cell, Chooser, ENTRY_BYTES, NOTHING, Setting};
pub use claim::Claim;
pub use class::{Known, assume, plain_bound, spaces};
pub use contract::ContractBound;
pub use costs::{Costs, Shortfall};
pub use facts::{Facts, Space, common_denominator, decimals, over};
pub use offer::Offer;
pub use offers::{Offers, Shape};
pub use row::{Edge, Row, divide_up};
pub use set::{Ball, Set};
