//! A document as plain text. Tables have no borders. Words may wrap; numbers never do, and their
//! points line up. Charts are left out.

use std::io;

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Width, presets};
use terminal_size::terminal_size_of;
use textwrap::core::display_width;

use crate::present::document::{Block, Cell, Column, Document, Table, Value};

/// The width of the text when standard output is no terminal.
const USUAL_WIDTH: u16 = 80;
/// Text is no narrower than this, however narrow the terminal.
const LEAST_WIDTH: u16 = 40;
/// Text is no wider than this, however wide the terminal.
const GREATEST_WIDTH: u16 = 100;
/// The spaces before each column.
const MARGIN: usize = 2;
/// Words in a table are wrapped to no less than this width.
const NARROWEST_COLUMN: usize = 12;

/// The document, as wide as standard output allows.
pub fn for_stdout(document: &Document) -> String {
    let width = terminal_size_of(io::stdout()).map_or(USUAL_WIDTH, |(width, _)| width.0);
    text(document, width.clamp(LEAST_WIDTH, GREATEST_WIDTH))
}

/// The document in lines of `width` columns, with an empty line between its blocks.
pub fn text(document: &Document, width: u16) -> String {
    let room = usize::from(width);
    let draw = |block: &Block| match block {
        Block::Paragraph(lines) => Some(lines.iter().map(|line| wrapped(line, room)).collect()),
        Block::Table(table) => Some(table_text(table, room)),
        Block::Chart(_) => None,
        Block::Layouts(layouts) => {
            let layout = layouts.iter().find(|layout| fits(layout, room)).or(layouts.last());
            layout.map(|layout| text(layout, width))
        }
    };
    // The space before a unit has kept it on its number's line, and may now be an ordinary one.
    Vec::from_iter(document.blocks().iter().filter_map(draw)).join("\n").replace('\u{a0}', " ")
}

/// A word, which may be a number, is never split.
fn wrapped(line: &str, room: usize) -> String {
    let options = textwrap::Options::new(room)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(line, options) + "\n"
}

/// Whether every table fits, once all its words are wrapped.
fn fits(document: &Document, room: usize) -> bool {
    document.blocks().iter().all(|block| match block {
        Block::Table(table) => {
            let columns = table.columns.iter().map(TextColumn::new);
            total_width(columns.map(|column| column.least_width())) <= room
        }
        _ => true,
    })
}

fn total_width(widths: impl Iterator<Item = usize>) -> usize {
    widths.map(|width| MARGIN + width).sum()
}

fn table_text(table: &Table, room: usize) -> String {
    let columns = Vec::from_iter(table.columns.iter().map(TextColumn::new));
    let mut grid = comfy_table::Table::new();
    grid.load_style(presets::NOTHING).set_content_arrangement(ContentArrangement::Disabled);
    grid.set_header(columns.iter().map(|column| column.title));
    for row in 0..table.height() {
        grid.add_row(columns.iter().map(|column| &column.cells[row]));
    }
    let layout = columns.iter().zip(widths(&columns, room));
    for (drawn, (column, width)) in grid.column_iter_mut().zip(layout) {
        drawn.set_padding((MARGIN as u16, 0));
        drawn.set_constraint(ColumnConstraint::Absolute(Width::Fixed((MARGIN + width) as u16)));
        if column.numeric {
            drawn.set_cell_alignment(CellAlignment::Right);
        }
    }
    grid.trim_fmt() + "\n"
}

/// Narrows the widest column that can give way, until the table fits.
fn widths(columns: &[TextColumn], room: usize) -> Vec<usize> {
    let least = Vec::from_iter(columns.iter().map(TextColumn::least_width));
    let mut widths = Vec::from_iter(columns.iter().map(TextColumn::full_width));
    while total_width(widths.iter().copied()) > room {
        let yielding = (0..widths.len()).filter(|&c| widths[c] > least[c]);
        let Some(widest) = yielding.max_by_key(|&c| widths[c]) else { break };
        widths[widest] -= 1;
    }
    widths
}

struct TextColumn<'a> {
    title: &'a str,
    numeric: bool,
    cells: Vec<String>,
}

impl<'a> TextColumn<'a> {
    /// Pads numbers so that as much follows the whole part in each.
    fn new(column: &'a Column) -> Self {
        let is_number = |cell: &Cell| matches!(cell.value, Value::Number(_) | Value::Ordinal(_));
        let numeric = column.cells.iter().any(is_number);
        let tail = |text: &str| match text.find(['.', 'e', '%']) {
            Some(point) if numeric => text.len() - point,
            _ => 0,
        };
        let texts = column.cells.iter().map(|cell| &*cell.text);
        let longest = texts.clone().map(tail).max().unwrap_or(0);
        let cells = texts.map(|text| text.to_owned() + &" ".repeat(longest - tail(text))).collect();
        Self { title: &column.title, numeric, cells }
    }

    fn cells_width(&self) -> usize {
        self.cells.iter().map(|cell| display_width(cell)).max().unwrap_or(0)
    }

    fn full_width(&self) -> usize {
        self.cells_width().max(display_width(self.title))
    }

    fn least_width(&self) -> usize {
        let unbroken = if self.numeric { self.cells_width() } else { 0 };
        self.full_width().min(NARROWEST_COLUMN).max(unbroken)
    }
}
