//! A document is a list of blocks. Its text is plain, and holds no control characters.

use super::chart::{Chart, Plot};
use super::table::Table;
use papu_model::io::safe;

/// Paragraphs, tables and charts, in order.
#[derive(Default)]
pub struct Document {
    blocks: Vec<Block>,
}

pub enum Block {
    /// A terminal starts each part on a new line. HTML runs them together.
    Paragraph(Vec<String>),
    Table(Table),
    Chart(Chart),
    /// Ways to show one thing, the preferred first. A renderer takes the first that it has room
    /// for, or else the last.
    Layouts(Vec<Document>),
}

/// Documents under headings.
pub struct Page {
    pub title: String,
    pub summary: Document,
    pub sections: Vec<(&'static str, Document)>,
    /// The contract as a file, for a reader who wants to check it.
    pub contract_json: Option<String>,
}

impl Document {
    pub(crate) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Starts a paragraph.
    pub(crate) fn say(&mut self, text: impl AsRef<str>) {
        self.blocks.push(Block::Paragraph(vec![safe(text.as_ref()).into_owned()]));
    }

    /// Starts a paragraph for each text, of which there may be none.
    pub(crate) fn say_each(&mut self, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| self.say(text));
    }

    /// Continues the paragraph, or starts one after a table or a chart.
    pub(crate) fn say_next(&mut self, text: impl AsRef<str>) {
        match self.blocks.last_mut() {
            Some(Block::Paragraph(parts)) => parts.push(safe(text.as_ref()).into_owned()),
            _ => self.say(text),
        }
    }

    /// The same with each text, of which there may be none.
    pub(crate) fn say_each_next(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) {
        texts.into_iter().for_each(|text| self.say_next(text));
    }

    /// Continues the paragraph's last line.
    pub(crate) fn say_also(&mut self, text: &str) {
        match self.blocks.last_mut() {
            Some(Block::Paragraph(parts)) => {
                parts.last_mut().into_iter().for_each(|last| *last += &format!(" {}", safe(text)))
            }
            _ => self.say(text),
        }
    }

    /// Adds a table, without the columns that have nothing to show.
    pub(crate) fn table(&mut self, mut table: Table) {
        table.columns.retain(|column| column.cells.iter().any(|cell| !cell.text.is_empty()));
        if !table.columns.is_empty() {
            self.blocks.push(Block::Table(table));
        }
    }

    /// `label` is what a screen reader says.
    pub(crate) fn chart(&mut self, label: impl Into<String>, plot: Plot) {
        self.blocks.push(Block::Chart(Chart { label: label.into(), plot }));
    }

    pub(crate) fn layouts(&mut self, layouts: Vec<Self>) {
        self.blocks.push(Block::Layouts(layouts));
    }
}
