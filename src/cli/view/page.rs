//! Paragraphs and tables, laid out for the terminal's width.

use std::io;

use terminal_size::terminal_size_of;

use super::Table;
use crate::io::prose::safe;

/// Text for standard output.
pub struct Page {
    text: String,
    width: usize,
}

impl Page {
    /// An empty page: as wide as the terminal within reason, or 80 columns.
    pub fn new() -> Self {
        let width = terminal_size_of(io::stdout()).map_or(80, |(width, _)| width.0.clamp(40, 100));
        Self { text: String::new(), width: width.into() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Starts a paragraph.
    pub fn say(&mut self, words: &str) {
        self.skip_line();
        self.say_next(words);
    }

    /// Continues a paragraph on a new line. A word, which may be a number, is never split.
    pub fn say_next(&mut self, words: &str) {
        let options = textwrap::Options::new(self.width)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        self.text += &textwrap::fill(&safe(words), options);
        self.text.push('\n');
    }

    pub fn show(&mut self, table: &Table) {
        self.skip_line();
        self.text += &table.draw(self.width);
    }

    pub fn fits(&self, table: &Table) -> bool {
        table.least_width() <= self.width
    }

    fn skip_line(&mut self) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
    }
}
