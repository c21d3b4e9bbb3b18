//! Excel workbooks. Cells are streamed, since calamine's ranges fill the whole rectangle between
//! the first cell and the last.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::address::address;
use super::archive::{Archive, damaged};
use super::cell::Value;
use super::formats::Look;
use super::grid::{Grid, Seen};
use super::header::expected_header;
use super::layout::{Layout, Made};
use super::merged::Merged;
use super::outline::Outline;
use crate::diagnostic::{Result, option};
use crate::io::wording::{folded, listed, quoted, suggestion};
use crate::{limits, require, say};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A day, in milliseconds.
const DAY_MILLIS: f64 = 86_400_000.0;

struct Sheet {
    name: String,
    grid: Grid,
    warning: Option<String>,
}

pub(in crate::io) fn read<T: Made>(
    bytes: &[u8],
    wanted: Option<&str>,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let archive = Archive::open(bytes)?;
    let mut book = Book::new(Cursor::new(&archive.bytes)).map_err(damaged)?;
    let about = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let all: Vec<String> = about.clone().map(|sheet| sheet.name.clone()).collect();
    layout.hear_of_tables(&mut all.iter().map(String::as_str));
    let names: Vec<String> = about
        .filter(|sheet| match wanted {
            Some(name) => folded(&sheet.name) == folded(name),
            None => sheet.visible == SheetVisible::Visible,
        })
        .filter(|sheet| {
            wanted.is_none_or(|name| sheet.name == name || !all.iter().any(|other| other == name))
        })
        .map(|sheet| sheet.name.clone())
        .collect();
    if let (Some(name), []) = (wanted, &names[..]) {
        return Err(say!("there is no sheet {}; {}", quoted(name), suggestion(name, &all)));
    }
    // Nothing keeps every sheet from pointing at the same large part.
    require!(
        names.len().saturating_mul(archive.largest) <= limits::WORKBOOK_SEARCH_BYTES,
        "the workbook is past the limit on a search of its sheets, {} MiB; choose one with {}",
        limits::WORKBOOK_SEARCH_BYTES >> 20,
        option("sheet")
    );
    let styles = OnceCell::new();
    // Only the first sheet of each sort is kept, so that memory does not grow with their number.
    let (mut fitting, mut others, mut seen) = (Vec::new(), Vec::new(), Seen::default());
    let (mut fit, mut other) = (None, None);
    for name in names {
        let place = format!("sheet {}", quoted(&name));
        let outline = archive.outline(&name);
        let sheet =
            load(&mut book, name, outline, seen, &styles).map_err(|error| error.at(place))?;
        seen = sheet.grid.seen;
        if expected_header(&sheet.grid, |title| layout.role(title)).is_some() {
            fitting.push(sheet.name.clone());
            fit.get_or_insert(sheet);
        } else if sheet.grid.rows().len() > 0 {
            others.push(sheet.name.clone());
            other.get_or_insert(sheet);
        }
    }
    let (candidates, passed) = if fit.is_some() { (fitting, others) } else { (others, Vec::new()) };
    require!(
        candidates.len() < 2,
        "the sheets {} could each be the table; choose one with {}",
        listed(&candidates),
        option("sheet")
    );
    let sheet = fit.or(other).ok_or_else(|| {
        say!(
            "there is no data on the sheets in view; {} chooses among {}",
            option("sheet"),
            listed(&all)
        )
    })?;
    let place = format!("sheet {}", quoted(&sheet.name));
    layout.hear_of_choice(&sheet.name);
    let note =
        (!passed.is_empty()).then(|| format!("read {place}, and ignored {}", listed(passed)));
    let problem = sheet.grid.read(layout).map_err(|error| error.at(&place))?;
    let outline = archive.outline(&sheet.name).into_iter();
    let hidden = outline.flat_map(|outline| outline.warnings(&sheet.grid));
    Ok(problem.with_warnings(note.into_iter().chain(sheet.warning).chain(hidden)))
}

fn load(
    book: &mut Book<'_>,
    name: String,
    outline: Option<&Outline>,
    seen: Seen,
    styles: &OnceCell<Vec<Option<Look>>>,
) -> Result<Sheet> {
    let looks = looks(book, &name, styles)?;
    let has_times = looks.values().any(|&look| look == Look::Time);
    let timed = if has_times { timed_columns(book, &name)? } else { HashSet::new() };
    let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut grid = Grid::default();
    grid.seen = seen;
    grid.merged = Merged::new(outline.map_or(&[], |outline| &outline.merged))?;
    let (mut first_zero, mut computed) = (None, false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = cell.pos;
        if grid.merged.around(row, column).is_some_and(|area| area.first != cell.pos) {
            grid.push(row, column, Value::Text(""))?;
            continue;
        }
        let formula = cell.formula.is_some();
        if formula && cell.value == DataRef::Float(0.0) {
            first_zero.get_or_insert_with(|| address(u64::from(row) + 1, column));
        } else {
            computed |= formula;
        }
        let text;
        let value = match &cell.value {
            DataRef::Empty if formula => Value::Broken(
                "is a formula with no saved value; open the file in a spreadsheet and save it \
                 again",
            ),
            DataRef::Empty => Value::Text(""),
            DataRef::Float(value) if !value.is_finite() => Value::Broken("is not a finite number"),
            DataRef::Float(value) => match looks.get(&cell.pos) {
                Some(Look::Percent) => Value::Share(shown(*value)),
                Some(Look::Money(sign)) => {
                    grid.money.insert(cell.pos, sign);
                    Value::Number(shown(*value))
                }
                _ => Value::Number(shown(*value)),
            },
            DataRef::Int(value) => Value::Number(*value as f64),
            DataRef::String(text) => Value::Text(&**text),
            DataRef::SharedString(text) => Value::Text(*text),
            DataRef::Bool(value) => Value::Text(if *value { "TRUE" } else { "FALSE" }),
            DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::Date(&**text),
            DataRef::DateTime(date) => {
                let shows_time = looks.get(&cell.pos) == Some(&Look::Time);
                text = date_text(date, shows_time && timed.contains(&column));
                Value::Date(&*text)
            }
            DataRef::Error(error) => {
                text = format!("holds the error {}", quoted(&error.to_string()));
                Value::Failed(&*text)
            }
        };
        grid.push(row, column, value)?;
    }
    // Programs that write workbooks without computing them often save 0 for every formula.
    let warning = first_zero.filter(|_| !computed).map(|place| {
        format!(
            "every formula, from cell {place} on, has the saved value 0; if that is wrong, \
            recalculate the workbook and save it again"
        )
    });
    Ok(Sheet { name, grid, warning })
}

/// A number to the 15 digits that a spreadsheet shows, and would write to CSV.
fn shown(value: f64) -> f64 {
    if value.abs() < 1e9 && (value * 1e6).round() / 1e6 == value {
        return value + 0.0;
    }
    let rounded = format!("{value:.14e}").parse().ok().filter(|rounded: &f64| rounded.is_finite());
    rounded.unwrap_or(value) + 0.0
}

/// A date, a time of day or a duration, to the millisecond. Midnight is left out of a date unless it
/// `shows_time`.
fn date_text(date: &ExcelDateTime, shows_time: bool) -> String {
    let clock = |millis: u64| {
        let (h, m, s) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
        let fraction = format!(".{:03}", millis % 1000);
        format!("{h:02}:{m:02}:{s:02}{}", if fraction == ".000" { "" } else { &fraction })
    };
    if !is_dated(date) {
        let sign = if date.as_f64() < 0.0 { "-" } else { "" };
        return format!("{sign}{}", clock((date.as_f64().abs() * DAY_MILLIS).round() as u64));
    }
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    match time_of_day(date) {
        0 if !shows_time => format!("{year}-{month:02}-{day:02}"),
        millis => format!("{year}-{month:02}-{day:02} {}", clock(millis)),
    }
}

/// Whether it is a day of Excel's calendar, which ends with the year 9999.
fn is_dated(date: &ExcelDateTime) -> bool {
    !date.is_duration() && (1.0..2_958_466.0).contains(&date.as_f64())
}

/// In milliseconds.
fn time_of_day(date: &ExcelDateTime) -> u64 {
    let (.., h, m, s, millis) = date.to_ymd_hms_milli();
    ((u64::from(h) * 60 + u64::from(m)) * 60 + u64::from(s)) * 1000 + u64::from(millis)
}

/// The columns in which some date has a time other than midnight. In any other, the dates are bare
/// whatever their format shows, since pandas gives every date a format with the time.
fn timed_columns(book: &mut Book<'_>, name: &str) -> Result<HashSet<u32>> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut timed = HashSet::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        if matches!(cell.get_value(), DataRef::DateTime(date) if time_of_day(date) > 0) {
            timed.insert(cell.get_position().1);
        }
    }
    Ok(timed)
}

/// The cells that show as percentages, money or times. The reader gives styles and formulas in separate
/// passes. `styles` keeps the look of each style, which all sheets share.
fn looks(
    book: &mut Book<'_>,
    name: &str,
    styles: &OnceCell<Vec<Option<Look>>>,
) -> Result<HashMap<(u32, u32), Look>> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let styles = styles.get_or_init(|| cells.styles().iter().map(Look::of).collect());
    let mut found = HashMap::new();
    if styles.iter().any(Option::is_some) {
        while let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
            if let Some(&Some(look)) = styles.get(style) {
                found.insert((row, column), look);
            }
        }
    }
    Ok(found)
}
