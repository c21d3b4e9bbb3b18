//! Results as short tables and plain sentences.

mod behavior;
mod contract;
mod number;
mod page;
mod survey;
mod table;
pub mod words;
mod worst_case;

pub use behavior::behavior;
pub use contract::{contract, outline};
pub use number::{Digits, exact, exact_percent, percent};
pub use page::Page;
pub use table::Table;
