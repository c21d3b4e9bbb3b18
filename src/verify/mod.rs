//! The checker of certificates. It works in exact fractions, solves nothing, and rebuilds every row
//! from the problem. `docs/certificates.md` says why each step is sound.
//!
//! Each bound is proved by contradiction. [`class`] and [`contract`] state what is assumed, and
//! [`offers`] and [`costs`] have the rows and the steps of its [`case`]s. Both keep a [`cell`] of
//! what is known, in which a sum of rows has a [`bound`].
//!
//! The form follows Cheung, Gleixner and Steffy, "Verifying integer programming results", IPCO
//! 2017.

pub(crate) mod bound;
pub(crate) mod case;
mod ceilings;
pub(crate) mod cell;

pub(crate) mod claim;
pub(crate) mod class;
pub(crate) mod contract;
pub(crate) mod costs;
pub(crate) mod facts;
pub(crate) mod offer;
pub(crate) mod offers;
pub(crate) mod row;
pub(crate) mod set;

pub(crate) use claim::Claim;
