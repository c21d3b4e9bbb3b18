//! Pay-for-outcome contracts with the least worst-case regret, or the best by another
//! [`Objective`], when the payer does not know what the work costs.
//!
//! This crate is all of [`papu_core`], and the command. A program that needs no tables or no report
//! can depend on that crate instead, and choose its features.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[doc(inline)]
pub use papu_core::*;

/// The README's example, as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
