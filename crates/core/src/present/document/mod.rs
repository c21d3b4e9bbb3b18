//! What is to be shown, with no layout: paragraphs, tables, and charts as data.

mod blocks;
mod chart;
mod table;

pub use blocks::{Block, Document, Page};
pub use chart::{AxisTitle, BarRow, Bars, Chart, Lines, Mark, Plot, Role, Series, Span};
pub use table::{Cell, Column, Rounding, Table, Value};
