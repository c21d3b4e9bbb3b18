//! From a grid of cells to a problem, with the warnings that reading it gave.

use super::grid::Grid;
use super::header::Table;
use crate::{Problem, Result};

/// A way to make a problem from a table: as a problem, or as a log.
pub(in crate::io) trait Layout {
    /// Whether a header with this title shows that the table is of this layout.
    fn expects(&self, title: &str) -> bool;

    fn read(&self, table: &Table<'_>) -> Result<Problem>;
}

impl Grid {
    pub fn read(&self, layout: &impl Layout) -> Result<Problem> {
        let table = Table::find(self, |title| layout.expects(title))?;
        Ok(layout.read(&table)?.with_warnings(table.warnings))
    }
}

impl Problem {
    pub(in crate::io) fn with_warnings(
        mut self,
        warnings: impl IntoIterator<Item = String>,
    ) -> Self {
        warnings.into_iter().for_each(|warning| self.warn(warning));
        self
    }
}
