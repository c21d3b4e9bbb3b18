//! A document as HTML. The templates escape all text, so a user's name stays text.

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};
use serde::Serialize;

use super::svg::{self, Figure};
use crate::present::document::{Block, Column, Document, Page, Table};
use crate::present::words;
use crate::{Error, Result};

/// A whole page, with no script and nothing to fetch.
pub fn page(page: &Page) -> Result<String> {
    let section = |(title, document): &(&str, Document)| {
        Ok(context! { title => *title, body => elements(document)? })
    };
    let values = context! {
        title => page.title.clone(),
        summary => elements(&page.summary)?,
        sections => page.sections.iter().map(section).collect::<Result<Vec<Value>>>()?,
        contract => page.contract_json.clone(),
        style => block_style() + include_str!("report.css"),
        version => env!("CARGO_PKG_VERSION"),
    };
    Ok(render(include_str!("page.html"), values)? + "\n")
}

/// One element for a notebook. Its classes keep "$5 or $10" from being set as mathematics.
pub fn notebook(document: &Document) -> Result<String> {
    Ok(format!("<div class=\"tex2jax_ignore mathjax_ignore\">{}\n</div>", elements(document)?))
}

/// The style of [`elements`]. It takes its colors from variables of the page.
fn block_style() -> String {
    svg::legend_colors() + include_str!("blocks.css")
}

/// The same for a page that follows the reader's choice of light or dark.
pub fn adaptive_block_style() -> String {
    format!("{}@media (prefers-color-scheme: dark) {{\n{}}}\n", block_style(), svg::dark_colors())
}

/// A document's blocks, for a page to hold.
pub fn elements(document: &Document) -> Result<String> {
    render(include_str!("blocks.html"), context! { blocks => Serde(blocks(document)?) })
}

fn render(template: &str, values: Value) -> Result<String> {
    // The name's extension is what turns escaping on.
    Environment::new()
        .render_named_str("template.html", template, values)
        .map_err(|error| Error::Failure(format!("the page could not be laid out: {error}")))
}

/// A block as `blocks.html` reads it.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Element {
    Text(String),
    Figure(Figure),
    Table { head: Vec<String>, rows: Vec<Vec<String>> },
}

fn blocks(document: &Document) -> Result<Vec<Element>> {
    let mut all = Vec::new();
    for block in document.blocks() {
        match block {
            Block::Paragraph(lines) => all.push(Element::Text(lines.join(" "))),
            Block::Table(shown) => all.push(table(shown)),
            Block::Chart(chart) => all.push(Element::Figure(Figure::draw(chart)?)),
            // A wide table scrolls, so the preferred layout always fits.
            Block::Layouts(layouts) => all.extend(layouts.first().map_or(Ok(vec![]), blocks)?),
        }
    }
    Ok(all)
}

fn table(table: &Table) -> Element {
    let title = |column: &Column| match column.user_name {
        Some(_) => column.title.clone(),
        None => words::capitalized(&column.title),
    };
    let head = table.columns.iter().map(title).collect();
    Element::Table { head, rows: table.rows(|cell| cell.text.clone()) }
}
