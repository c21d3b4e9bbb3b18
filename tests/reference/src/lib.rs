//! A second implementation of the model, which shares no code with papu's evaluator or kernel, and
//! the checks that rest on it. The solvers' tests and the soak use it.

pub mod assured;
pub mod audit;
pub mod behaviours;
pub mod best;
pub mod branching;
pub mod certified;
pub mod coverage;
pub mod deal;
pub mod draft;
pub mod envy;
pub mod fault;
mod form;
pub mod game;
pub mod history;
pub mod judge;
mod leads;
pub mod loss;
pub mod margin;
pub mod model;
pub mod program;
pub mod quirks;
mod region;
pub mod renewal;
pub mod risk;
pub mod sets;
mod simplex;
pub mod sized;
pub mod supremum;
pub mod trial;
pub mod types;
pub mod witness;
mod worst;

/// An exact fraction.
pub type Q = dashu_ratio::RBig;

/// How far papu's floating-point figures may be off, as a share of the scale.
pub const SLACK: f64 = 1e-9;

/// Whether some scenarios force every contract of a class to have a given shortfall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Finding {
    Forced,
    /// A contract has only this much.
    Beaten(f64),
    /// The reference cannot tell within its limits.
    Unknown,
}

/// The decimal that is written for a double.
pub fn exact(value: f64) -> Q {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').expect("a finite number");
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = Q::from(format!("{whole}{fraction}").parse::<i64>().unwrap());
    let power = exponent.parse::<isize>().unwrap() - fraction.len() as isize;
    let ten = Q::from(dashu_int::UBig::from(10u8).pow(power.unsigned_abs()));
    if power < 0 { digits / ten } else { digits * ten }
}

/// [`exact`], where infinity stands for [`loss::endless`].
pub fn extended(value: f64) -> Q {
    if value == f64::INFINITY { loss::endless() } else { exact(value) }
}

/// The double nearest to a fraction.
pub fn float(value: &Q) -> f64 {
    value.to_f64().value()
}

pub fn sum(values: impl IntoIterator<Item = Q>) -> Q {
    values.into_iter().fold(Q::ZERO, |total, value| total + value)
}

pub fn dot(left: &[Q], right: &[Q]) -> Q {
    sum(left.iter().zip(right).map(|(a, b)| a * b))
}
