//! Results as short tables and plain sentences.

mod behavior;
mod contract;
mod page;
mod survey;
mod table;
mod worst_case;

pub use behavior::behavior;
pub use contract::contract;
pub use page::Page;
pub use table::Table;

pub use crate::io::prose::{Digits, exact, exact_percent, outline, percent, words};
