//! The checker of certificates. It works in exact fractions, solves nothing, and rebuilds every row
//! from the problem. `docs/certificates.md` says why each step is sound.
//!
//! Each bound is proved by contradiction. [`class`] and [`contract`] state what is assumed, and
//! [`offers`] and [`costs`] have the rows and the steps of its [`case`]s. Both keep a [`cell`] of
//! what is known, in which a sum of rows has a [`bound`].
//!
//! The form follows Cheung, Gleixner and Steffy, "Verifying integer programming results", IPCO
//! 2017.

pub mod bound;
pub mod case;
mod ceilings;
pub mod cell;

pub mod claim;
pub mod class;
pub mod contract;
pub mod costs;
pub mod facts;
pub mod offer;
pub mod offers;
pub mod row;
pub mod set;

pub use claim::Claim;
