//! The writer of certificates. It proves a result's bounds again, as steps of the
//! [checker](papu_verify).
//!
//! It chooses each step in floating point, and has the checker take it at once. So nothing here can
//! make a false proof, and a step that rounding spoils is found again in fractions. A bound that
//! cannot be proved in time is given up a little at a time, until one can.
//!
//! | bound | by |
//! | --- | --- |
//! | a contract, on a list | [`prices`] |
//! | a contract, on a continuous set; an expected profit without lotteries | [`search`] |
//! | menus | [`fixed_point`] |
//! | one payment vector, or a few items | [`tree`] |
//! | lotteries, and menus of them | [`lotteries`], each of whose [`lemma`]s is a `search` |
//! | lotteries of a few draws | [`columns`] |

mod approximate;
mod ball;
mod branching;
mod ceilings;
mod class;
mod columns;
mod contract;
mod denominator;
mod exact;
mod fixed_point;
mod goal;
mod items;
mod leaf;
mod lemma;
mod levels;
mod lotteries;
mod multipliers;
mod numbers;
mod prices;
mod program;
mod relaxation;
mod rivals;
mod search;
mod staircase;
#[cfg(test)]
mod tests;
mod tightening;
mod tree;
mod witness;
mod writer;

use papu_model::api::*;
use papu_solve::api::*;
use papu_solve::solve::request::Certifier;

/// The writer of certificates, if the settings ask for one.
pub fn certifier(settings: &Settings) -> Option<&'static dyn Certifier> {
    settings.certify.then_some(&levels::Prover)
}
