//! Records, in JSON Lines, JSON or YAML. Each is a row, and each of its keys a column.

mod extent;
pub(super) mod json;
mod rows;
mod shapes;
pub(super) mod yaml;
