//! What a sheet's XML says besides its cells, and the workbook reader does not pass on.

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};

use quick_xml::events::{BytesStart, Event};

use super::address::letters;
use super::grid::Grid;
use super::merged::Area;
use crate::io::wording::{Mentions, counted};

/// Excel's last row and column, from 0.
const LAST_CELL: (u32, u32) = ((1 << 20) - 1, (1 << 14) - 1);

#[derive(Default)]
pub(super) struct Outline {
    pub merged: Vec<Area>,
    /// The numbers of the rows that are hidden, by hand or by a filter.
    hidden_rows: HashSet<u64>,
    /// Counted from 1.
    hidden_columns: Vec<RangeInclusive<u32>>,
    /// The bytes of a `<dimension>` that names no cells. Spreadsheets pass over it.
    pub bad_dimension: Option<Range<usize>>,
}

/// The value of a tag's attribute, whatever prefix its name has.
pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let mut all = all.with_checks(false).map_while(Result::ok);
    let found = all.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into())
}

impl Outline {
    /// A fault in the XML ends it. The workbook reader reports that.
    pub fn of(xml: &[u8]) -> Self {
        let mut outline = Self::default();
        let has = |word: &str| memchr::memmem::find(xml, word.as_bytes()).is_some();
        let needs_rows = has("mergeCell") || has("hidden=");
        let mut reader = quick_xml::Reader::from_reader(xml);
        reader.config_mut().check_end_names = false;
        let mut row = 0u64;
        loop {
            let start = reader.buffer_position() as usize;
            let tag = match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag)) => tag,
                Ok(Event::Eof) | Err(_) => return outline,
                Ok(_) => continue,
            };
            let number = |name| attribute(&tag, name).and_then(|value| value.parse::<u32>().ok());
            let is_hidden = || attribute(&tag, "hidden").is_some_and(|v| v == "1" || v == "true");
            let area = || attribute(&tag, "ref").and_then(|range| Area::parse(&range));
            let fits = |area: &Area| area.last.0 <= LAST_CELL.0 && area.last.1 <= LAST_CELL.1;
            match tag.local_name().as_ref() {
                "dimension" if area().filter(fits).is_none() => {
                    outline.bad_dimension = Some(start..reader.buffer_position() as usize);
                }
                "sheetData" if !needs_rows => return outline,
                "row" => {
                    row = number("r").map_or(row + 1, u64::from);
                    outline.hidden_rows.extend(is_hidden().then_some(row));
                }
                "col" if is_hidden() => {
                    let range = number("min").zip(number("max")).map(|(min, max)| min..=max);
                    outline.hidden_columns.extend(range);
                }
                "mergeCell" => outline.merged.extend(area().filter(fits)),
                _ => {}
            }
        }
    }

    /// Says which of the rows and columns that hold something are out of sight.
    pub fn warnings(&self, grid: &Grid) -> impl Iterator<Item = String> {
        let (mut rows, mut columns) = (Mentions::default(), Mentions::default());
        for row in grid.rows().filter(|row| self.hidden_rows.contains(&row.number())) {
            rows.add(|| row.number().to_string());
        }
        if !self.hidden_columns.is_empty() {
            let mut filled = Vec::from_iter(grid.rows().flat_map(|row| row.cells().map(|c| c.0)));
            filled.sort_unstable();
            filled.dedup();
            for range in &self.hidden_columns {
                let start = filled.partition_point(|&column| column + 1 < *range.start());
                let end = filled.partition_point(|&column| column < *range.end()).max(start);
                filled.drain(start..end).for_each(|column| columns.add(|| letters(column)));
            }
        }
        let say = |(hidden, noun): (Mentions, &str)| {
            let count = counted(hidden.count, noun);
            (hidden.count > 0).then(|| format!("read {count} as if in view: {hidden}"))
        };
        [(rows, "hidden row"), (columns, "hidden column")].into_iter().filter_map(say)
    }
}
