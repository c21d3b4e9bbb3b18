//! The tables of a Markdown page, with their cells as a reader of the page sees them.

use std::collections::HashSet;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::cell::Value;
use super::fields::outside_quotes;
use super::grid::{Grid, Places};
use super::header::Header;
use super::layout::{Layout, Made, choose};
use super::table::Table;
use super::titles::Role;
use crate::diagnostic::Result;
use crate::io::number::Spelled;
use crate::io::wording::tidy;
use crate::{limits, require, say};

/// Tags that only change how text looks. Any other stays in its cell: `80<sup>1</sup>` is not 801.
const FORMATTING: [&str; 14] = [
    "a", "b", "i", "u", "em", "strong", "span", "font", "code", "img", "div", "p", "ins", "center",
];

/// Those of them that begin or end a part of a cell, as a line break does.
const PARTING: [&str; 6] = ["a", "img", "div", "p", "center", "br"];

/// Whether the text has a line such as `|---|--:|`, other than within a quoted field of CSV.
pub(in crate::io) fn has_table(text: &str, is_whole: bool) -> bool {
    let is_rule = |line: &str| {
        line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t>".contains(c))
    };
    let has_rule = |text: &str| text.split(['\r', '\n']).any(is_rule);
    text.contains('|') && has_rule(text) && has_rule(&outside_quotes(text, is_whole))
}

pub(in crate::io) fn read<T: Made>(
    text: &str,
    wanted: Option<&str>,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let most = limits::MARKDOWN_BYTES;
    require!(text.len() <= most, "the page is past the limit on Markdown, {} MiB", most >> 20);
    let text = text.trim_start_matches('\u{feff}').replace("\r\r\n", "\n").replace("\r\n", "\n");
    let tables = tables(&text.replace('\r', "\n"))?;
    require!(
        !tables.is_empty(),
        "this looks like Markdown, but it has no table; the line of dashes needs as many cells as \
         the header above it, and no ``` around it"
    );
    let fits = |grid: &Grid| {
        let mut titles = grid.rows().take(1).flat_map(|row| row.cells());
        titles.any(|cell| layout.role(&cell.1.text()) == Role::Key)
    };
    let listed = Vec::from_iter(tables.iter().map(|table| (&*table.name, fits(&table.grid))));
    layout.hear_of_tables(&mut listed.iter().map(|table| table.0));
    let (chosen, warning) = choose(&listed, wanted)?;
    layout.hear_of_choice(listed[chosen].0);
    let Found { grid, overlong, .. } = &tables[chosen];
    if let Some(line) = overlong {
        let cause = "it has more cells than the header; write a | within a cell as \\|";
        return Err(say!("{cause}").at(format!("line {}", line + 1)));
    }
    let top = grid.rows().next().ok_or_else(|| say!("the table is empty"))?;
    let mut table = Table::below(&Header::of(top)?, grid)?;
    table.is_records = true;
    Ok(layout.finish(&table)?.with_warnings(warning))
}

struct Found {
    /// The heading above it or, for want of one of its own, its number.
    name: String,
    grid: Grid,
    /// The first line with a cell that Markdown would drop.
    overlong: Option<u32>,
}

fn tables(text: &str) -> Result<Vec<Found>> {
    let mut found: Vec<Found> = Vec::new();
    let (mut heading, mut content) = (None, Content::default());
    let (mut line, mut counted, mut column, mut cell_end) = (0, 0, 0, 0);
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match (event, found.last_mut()) {
            (Event::Start(Tag::Table(_)), last) => {
                let mut grid = Grid::new(Places::Lines);
                grid.seen = last.map(|table| table.grid.seen).unwrap_or_default();
                let name = heading.take().unwrap_or_else(|| (found.len() + 1).to_string());
                found.push(Found { name, grid, overlong: None });
            }
            (Event::Start(Tag::TableHead | Tag::TableRow), _) => {
                line += text[counted..range.start].matches('\n').count() as u32;
                (counted, column) = (range.start, 0);
            }
            (Event::Start(Tag::TableCell | Tag::Heading { .. }), _) => content = Content::default(),
            (Event::End(TagEnd::Heading(_)), _) => heading = Some(tidy(&content.text)),
            (Event::End(TagEnd::TableCell), Some(table)) => {
                table.grid.push(line, column, Value::Text(&content.in_cell()))?;
                (column, cell_end) = (column + 1, range.end);
            }
            (Event::End(TagEnd::TableRow), Some(table)) => {
                let left = text.get(cell_end..range.end).unwrap_or_default();
                if left.contains(|c: char| c != '|' && !c.is_whitespace()) {
                    table.overlong.get_or_insert(line);
                }
            }
            (Event::Text(part) | Event::Code(part), _) => content.text += &part,
            (Event::InlineHtml(tag), _) => content.add_tag(&tag),
            (Event::Start(Tag::Link { .. } | Tag::Image { .. }), _)
            | (Event::End(TagEnd::Link | TagEnd::Image), _) => content.end_part(),
            _ => {}
        }
    }
    let mut names = HashSet::new();
    for (number, table) in (1..).zip(&mut found) {
        if !names.insert(table.name.to_lowercase()) {
            table.name = format!("{} {number}", table.name);
        }
    }
    Ok(found)
}

/// The text of a cell or a heading.
#[derive(Default)]
struct Content {
    text: String,
    /// Where a line, a link, an image or a paragraph begins or ends.
    breaks: Vec<usize>,
}

impl Content {
    fn end_part(&mut self) {
        self.breaks.push(self.text.len());
    }

    fn add_tag(&mut self, tag: &str) {
        let name = tag.trim_start_matches(['<', '/']).split(['>', '/', ' ']).next();
        let name = &*name.unwrap_or_default().to_lowercase();
        if PARTING.contains(&name) {
            self.end_part();
        }
        self.text += match name {
            "br" => " ",
            name if FORMATTING.contains(&name) || name.starts_with("!--") => "",
            _ => tag,
        };
    }

    /// Digits in two parts are two numbers, and stay apart where they would run into one.
    fn in_cell(&self) -> String {
        let ends =
            Vec::from_iter([0].iter().chain(&self.breaks).chain([&self.text.len()]).copied());
        let parts = ends.windows(2).map(|pair| self.text[pair[0]..pair[1]].trim());
        let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()));
        let with_digits = parts.iter().filter(|part| part.contains(char::is_numeric)).count();
        let would_run = with_digits > 1 && Spelled::parse(&self.text).is_some();
        if would_run { parts.join("; ") } else { self.text.clone() }
    }
}
