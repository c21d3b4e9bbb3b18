//! Files: reading and writing problems, contracts, results and logs of trials.
//!
//! Most of it is reached through methods, such as [`Problem::load`](crate::Problem::load) and
//! [`Solution::to_json`](crate::Solution::to_json).
//!
//! ```
//! use papu::{CostSet, Problem, io::TableOptions};
//!
//! let table = "action,late,on time,cost\nreward,0,100,\nexpress,15%,85%,$10\n";
//! let mut options = TableOptions::default();
//! options.spread = Some(papu::io::parse_spread("20%")?);
//! let problem = Problem::from_bytes(table.as_bytes(), &options)?;
//! assert_eq!(problem.costs(), &CostSet::boxed(vec![8.0], vec![12.0]));
//! # Ok::<(), papu::Error>(())
//! ```

mod advice;
mod costs;
#[cfg(feature = "cli")]
pub(crate) mod editing;
mod encoding;
mod files;
mod flags;
mod formula;
mod input;
mod json;
mod layouts;
mod load;
mod log;
mod options;
mod records;
mod rules;
mod safe;
mod sheet;
mod table;
mod text;
mod wording;

#[doc(hidden)]
pub use files::open;
pub use files::{check_not_input, read_limited, write_atomic};
pub use flags::{parse_bins, parse_names, parse_scaled, parse_spread};
pub use json::{Document, schema, to_json};
pub use load::{estimate_bytes, estimate_cells, estimate_file, estimate_reader};
pub use options::{Costs, DecimalMark, LogOptions, Rewards, TableOptions};
pub use rules::{Amounts, RuleOptions};
#[doc(hidden)]
pub use safe::safe;
pub(crate) use safe::safe_lines;
pub use sheet::Cell;
pub(crate) use wording::filled;
#[cfg(feature = "cli")]
pub(crate) use {
    costs::KNOWN_EXACTLY,
    files::load,
    wording::{flag, number_text},
};
