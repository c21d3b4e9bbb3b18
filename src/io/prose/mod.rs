//! Numbers, names and claims as people read them, in the terminal and in the report.

mod claims;
mod number;
mod safe;
pub mod words;

pub use claims::{outline, proof};
pub use number::{Digits, exact, exact_percent, percent, short};
pub use safe::{safe, safe_lines};
