//! A page or a table as Markdown. Every character that could be markup is escaped, so a user's name stays text.
//! Charts are left out.

use crate::present::document::{Block, Column, Document, Table};

/// The characters that can mean something within a line, in CommonMark or on GitHub.
const MARKUP: &str = "\\`*_[]<>|&~#$@";

/// A title, and documents under their headings.
pub fn page(title: &str, sections: &[(&str, Document)]) -> String {
    let mut parts = vec![format!("# {}\n", escaped(title))];
    for (heading, document) in sections.iter().filter(|one| !one.1.blocks().is_empty()) {
        parts.push(format!("## {heading}\n"));
        blocks(document, &mut parts);
    }
    parts.join("\n")
}

fn blocks(document: &Document, parts: &mut Vec<String>) {
    for block in document.blocks() {
        match block {
            Block::Paragraph(lines) => parts.push(escaped(&lines.join(" ")) + "\n"),
            Block::Table(shown) => parts.push(table(shown)),
            Block::Chart(_) => {}
            Block::Layouts(layouts) => layouts.iter().take(1).for_each(|one| blocks(one, parts)),
        }
    }
}

fn escaped(text: &str) -> String {
    let mut all = String::new();
    for c in text.chars() {
        all.extend(MARKUP.contains(c).then_some('\\'));
        all.push(if c == '\u{a0}' { ' ' } else { c });
    }
    // An address would become a link.
    all.replace("://", "\\://").replace("www.", "www\\.")
}

pub fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let title = |column: &Column| escaped(&column.heading());
    let rule = |column: &Column| String::from(if column.is_numeric() { "---:" } else { "---" });
    let head =
        [table.columns.iter().map(title).collect(), table.columns.iter().map(rule).collect()];
    head.into_iter().chain(table.rows(|cell| escaped(&cell.text))).map(line).collect()
}
