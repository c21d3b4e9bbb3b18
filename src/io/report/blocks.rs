//! The parts that a section is made of. Text in them is plain: the template escapes it.

use serde::Serialize;

use super::chart::Figure;

#[derive(Serialize)]
pub struct Section {
    title: &'static str,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Block {
    Text(String),
    Figure(Figure),
    Table(Table),
}

/// The first cell of a row names it, and the others are set as numbers.
#[derive(Serialize)]
struct Table {
    head: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Section {
    pub fn new(title: &'static str) -> Self {
        Self { title, blocks: Vec::new() }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Text(text.into()));
    }

    pub fn plot(&mut self, figure: Figure) {
        self.blocks.push(Block::Figure(figure));
    }

    pub fn table(
        &mut self,
        head: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let head = head.into_iter().map(Into::into).collect();
        self.blocks.push(Block::Table(Table { head, rows: rows.into_iter().collect() }));
    }

    /// The section, with the reason why it has no figures.
    pub fn unfinished(mut self) -> Self {
        self.say("The run ended before this was worked out.");
        self
    }
}
