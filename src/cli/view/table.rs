//! Tables without borders. Words may wrap; numbers never do, and their points line up.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Width, presets};
use textwrap::core::display_width;

/// The spaces before each column.
const MARGIN: usize = 2;
/// Words are wrapped to no less than this width.
const NARROWEST: usize = 12;

#[derive(Default)]
pub struct Table {
    columns: Vec<Column>,
}

struct Column {
    title: String,
    numeric: bool,
    cells: Vec<String>,
}

impl Table {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of words.
    pub fn text(mut self, title: &str) -> Self {
        self.columns.push(Column { title: title.into(), numeric: false, cells: Vec::new() });
        self
    }

    /// Adds columns of numbers.
    pub fn numbers(mut self, titles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let column = |title| Column { title, numeric: true, cells: Vec::new() };
        self.columns.extend(titles.into_iter().map(Into::into).map(column));
        self
    }

    /// Fills the table. A column that has nothing in it is left out.
    pub fn rows(mut self, rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        for row in rows {
            self.columns.iter_mut().zip(row).for_each(|(column, cell)| column.cells.push(cell));
        }
        self.columns.retain(|column| column.cells.iter().any(|cell| !cell.is_empty()));
        self.columns.iter_mut().filter(|column| column.numeric).for_each(Column::align_points);
        self
    }

    /// The width with all words wrapped.
    pub(super) fn least_width(&self) -> usize {
        self.columns.iter().map(|column| MARGIN + column.least_width()).sum()
    }

    pub(super) fn draw(&self, width: usize) -> String {
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_content_arrangement(ContentArrangement::Disabled);
        table.set_header(self.columns.iter().map(|column| &column.title));
        for row in 0..self.columns.first().map_or(0, |column| column.cells.len()) {
            table.add_row(self.columns.iter().map(|column| &column.cells[row]));
        }
        let layout = self.columns.iter().zip(self.widths(width));
        for (drawn, (column, width)) in table.column_iter_mut().zip(layout) {
            drawn.set_padding((MARGIN as u16, 0));
            drawn.set_constraint(ColumnConstraint::Absolute(Width::Fixed((MARGIN + width) as u16)));
            if column.numeric {
                drawn.set_cell_alignment(CellAlignment::Right);
            }
        }
        table.trim_fmt() + "\n"
    }

    /// Narrows the widest column that can give way, until the table fits.
    fn widths(&self, room: usize) -> Vec<usize> {
        let least = Vec::from_iter(self.columns.iter().map(Column::least_width));
        let mut widths = Vec::from_iter(self.columns.iter().map(Column::full_width));
        while widths.iter().map(|width| MARGIN + width).sum::<usize>() > room {
            let yielding = (0..widths.len()).filter(|&c| widths[c] > least[c]);
            let Some(widest) = yielding.max_by_key(|&c| widths[c]) else { break };
            widths[widest] -= 1;
        }
        widths
    }
}

impl Column {
    fn cells_width(&self) -> usize {
        self.cells.iter().map(|cell| display_width(cell)).max().unwrap_or(0)
    }

    fn full_width(&self) -> usize {
        self.cells_width().max(display_width(&self.title))
    }

    fn least_width(&self) -> usize {
        let unbroken = if self.numeric { self.cells_width() } else { 0 };
        self.full_width().min(NARROWEST).max(unbroken)
    }

    /// Pads the numbers so that as much follows the whole part in each.
    fn align_points(&mut self) {
        let tail = |cell: &str| cell.find(['.', 'e', '%']).map_or(0, |point| cell.len() - point);
        let longest = self.cells.iter().map(|cell| tail(cell)).max().unwrap_or(0);
        self.cells.iter_mut().for_each(|cell| *cell += &" ".repeat(longest - tail(cell)));
    }
}
