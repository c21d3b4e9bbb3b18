//! A document as HTML. `html!` escapes all text, so a user's name stays text.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::svg::{self, Figure};
use crate::Result;
use crate::present::document::{Block, Document, Page, Table};

/// What a whole page may load.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// A cell with more characters may break into lines, so that a name leaves room for the figures.
const LONGEST_UNBROKEN: usize = 28;

/// A whole page, with no script and nothing to fetch.
pub fn page(page: &Page) -> Result<String> {
    let whole = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (page.title) }
                style { (PreEscaped(block_style() + include_str!("report.css"))) }
            }
            body {
                h1 { (page.title) }
                div.summary { (blocks(&page.summary)?) }
                @for (title, document) in &page.sections {
                    section { h2 { (title) } (blocks(document)?) }
                }
                @if let Some(json) = &page.contract_json {
                    details {
                        summary {
                            "The contract as a file, which " code { "papu evaluate" } " can check"
                        }
                        pre { (json) }
                    }
                }
                footer { "Made with papu " (env!("CARGO_PKG_VERSION")) "." }
            }
        }
    };
    Ok(whole.into_string() + "\n")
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
    blocks(document).map(Markup::into_string)
}

fn blocks(document: &Document) -> Result<Markup> {
    Ok(html! {
        @for block in document.blocks() {
            "\n"
            @match block {
                Block::Paragraph(lines) => p { (lines.join(" ")) },
                Block::Table(shown) => (table(shown)),
                Block::Chart(chart) => (figure(&Figure::draw(chart)?)),
                // A wide table scrolls, so the preferred layout always fits.
                Block::Layouts(layouts) => @for first in layouts.iter().take(1) { (blocks(first)?) }
            }
        }
    })
}

fn figure(Figure { legend, label, wide, narrow }: &Figure) -> Markup {
    html! {
        figure {
            ul.legend {
                @for key in legend { li { i class=(key.classes()) {} (key.name) } }
            }
            div.wide role="img" aria-label=(label) { (PreEscaped(wide)) }
            div.narrow role="img" aria-label=(label) { (PreEscaped(narrow)) }
        }
    }
}

fn table(table: &Table) -> Markup {
    let is_long = |cell: &str| cell.chars().count() > LONGEST_UNBROKEN;
    // A long title may break after an underscore.
    let head = |title: String| {
        html! {
            th scope="col" {
                @for part in title.split_inclusive('_') { (part) @if part.ends_with('_') { wbr; } }
            }
        }
    };
    html! {
        div.scroll tabindex="0" {
            table {
                thead { tr { @for column in &table.columns { (head(column.heading())) } } }
                tbody {
                    @for row in table.rows(|cell| cell.text.clone()) {
                        "\n"
                        tr {
                            th scope="row" { (row.first().map_or("", String::as_str)) }
                            @for cell in row.iter().skip(1) {
                                td class=[is_long(cell).then_some("long")] { (cell) }
                            }
                        }
                    }
                }
            }
        }
    }
}
