//! Files: reading and writing problems, contracts and results.
//!
//! Most of it is reached through methods, such as [`Problem::load`](crate::Problem::load) and
//! [`Solution::to_json`](crate::Solution::to_json).

mod encoding;
mod files;
mod json;
mod load;
mod wording;

pub use files::{check_not_input, read_limited, write_atomic};
pub use json::to_json;
