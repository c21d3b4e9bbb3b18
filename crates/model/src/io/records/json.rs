//! JSON Lines and JSON. A list, or a run of objects, is read one record at a time.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;

use super::extent::Extent;
use super::rows::Rows;
use super::shapes;
use crate::io::TableOptions;
use crate::io::json::tree::{self, Node, Position};
use crate::io::sheet::{Layout, Places, is_unseen, refuse_sheet};
use crate::io::text::Text;
use crate::require;
use crate::{Error, Problem, Result, limits};

/// Whether the text is meant as JSON, valid or not. A table's title may begin with `[`.
pub(in crate::io) fn is_json(text: &str) -> bool {
    let comment = |line: &&str| line.is_empty() || line.starts_with(['/', '*', '#', '`']);
    let first = text.lines().take(100).map(str::trim_start).find(|line| !comment(line));
    let first = first.unwrap_or_default();
    let list = first.strip_prefix('[').map(str::trim_start);
    first.starts_with('{')
        || list.is_some_and(|rest| rest.is_empty() || rest.starts_with(['{', '[', ']']))
}

pub(in crate::io) fn read(
    text: &mut Text<'_>,
    options: &TableOptions,
    layout: &mut dyn Layout,
) -> Result<Problem> {
    let wanted = options.sheet.as_deref();
    let start = text.as_str().trim_start_matches(is_unseen);
    let is_list = start.starts_with('[');
    let has_records = is_list || (start.starts_with('{') && is_run(text)?);
    if !has_records {
        return read_document(text.rest()?, options, layout);
    }
    refuse_sheet(wanted)?;
    let mut cursor = Cursor { text, at: Position::default() };
    if is_list { cursor.list(layout) } else { cursor.run(layout) }
}

/// The keys at the top of an object, in lower case. None if it is not valid.
fn keys(object: &str) -> Option<Vec<String>> {
    let keys: BTreeMap<String, IgnoredAny> = serde_json::from_str(object).ok()?;
    Some(keys.into_keys().map(|key| key.trim().to_lowercase()).collect())
}

/// How many of the three keys of a problem are among these.
fn problem_keys(keys: &[String]) -> usize {
    keys.iter().filter(|key| ["outcomes", "actions", "costs"].contains(&key.as_str())).count()
}

/// Whether the text's first object is a record that others follow.
fn is_run(text: &mut Text<'_>) -> Result<bool> {
    loop {
        let start = text.as_str().trim_start_matches(is_unseen);
        let extent = Extent::of(start);
        let after = |end| start[end..].trim_start_matches(|c| is_unseen(c) || c == ',');
        match extent.end.map(after) {
            None | Some("") if !text.is_whole() => text.extend(|| "the input".into())?,
            Some(rest) if rest.starts_with('{') => {
                return Ok(keys(&extent.repaired(start)).is_none_or(|keys| problem_keys(&keys) < 3));
            }
            _ => return Ok(false),
        }
    }
}

/// Reads one object: papu's own, or one that holds a table.
fn read_document(text: &str, options: &TableOptions, layout: &mut dyn Layout) -> Result<Problem> {
    let own = match layout.document(text) {
        Ok(problem) => return Ok(problem),
        Err(error) if tree::is_past_limit(&error) => return Err(error),
        Err(error) => error,
    };
    let start = text.trim_start_matches(is_unseen);
    let extent = Extent::of(start);
    let (value, after) = (extent.repaired(start), &start[extent.end.unwrap_or(start.len())..]);
    let is_own = |keys: Vec<String>| {
        let has = |name: &str| keys.iter().any(|key| key == name);
        let is_labelled = has("format") && text.to_lowercase().contains("papu-");
        problem_keys(&keys) > 0 || has("menu") || has("contract") || is_labelled
    };
    let mut at = Position::default();
    at.advance(&text[..text.len() - start.len()]);
    if !start.starts_with('{') {
        return tree::parse_records(text, at).and(Err(own));
    }
    match keys(&value).map(is_own) {
        Some(true) => return Err(own),
        None if options.given().is_empty() => return Err(own),
        _ => check_depth(&extent)?,
    }
    let document =
        tree::parse_records(&(value.into_owned() + after.trim_end_matches(is_unseen)), at)?;
    match &document {
        Node::Object(entries) if shapes::is_table(entries) || !options.given().is_empty() => {
            shapes::read_object(document, options.sheet.as_deref(), layout)
        }
        _ => Err(own),
    }
}

fn check_depth(extent: &Extent) -> Result<()> {
    limits::check(extent.depth, limits::DEPTH, "levels of lists and objects")
}

impl Position {
    fn advance(&mut self, text: &str) {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        self.line += breaks;
        self.column = last_line.chars().count() + if breaks == 0 { self.column } else { 0 };
    }
}

/// A place in a file of records.
struct Cursor<'a, 'b> {
    text: &'a mut Text<'b>,
    at: Position,
}

impl Cursor<'_, '_> {
    /// Objects one after another, as a rule one to a line.
    fn run(&mut self, layout: &mut dyn Layout) -> Result<Problem> {
        let mut rows = Rows::new(layout, Places::Lines);
        while self.peek()?.is_some() {
            let line = self.at.line;
            rows.push(line, &self.record()?)?;
            self.skip(',')?;
        }
        rows.finish()
    }

    fn list(&mut self, layout: &mut dyn Layout) -> Result<Problem> {
        let mut rows = Rows::new(layout, Places::Records);
        self.skip('[')?;
        for number in 0.. {
            if self.skip(']')? {
                break;
            }
            let is_parted = number == 0 || self.skip(',')?;
            let fault = match self.peek()? {
                None => "the JSON ends too soon; is the file cut short?",
                Some(']') => continue,
                Some(_) if !is_parted => "this is not valid JSON: expected `,` or `]`",
                Some(_) => {
                    rows.push(number, &self.record()?)?;
                    continue;
                }
            };
            return Err(Error::Input(fault.into()).at(self.place()));
        }
        let is_last = self.peek()?.is_none();
        require!(is_last, "{}: this is not valid JSON: text follows the list", self.place());
        rows.finish()
    }

    fn place(&self) -> String {
        format!("line {}, column {}", self.at.line + 1, self.at.column + 1)
    }

    fn advance(&mut self, bytes: usize) {
        self.at.advance(&self.text.as_str()[..bytes]);
        self.text.consume(bytes);
    }

    /// Passes over blank space, and gives the next character.
    fn peek(&mut self) -> Result<Option<char>> {
        loop {
            let text = self.text.as_str();
            self.advance(text.len() - text.trim_start_matches(is_unseen).len());
            match self.text.as_str().chars().next() {
                None if !self.text.is_whole() => self.text.extend(String::new)?,
                next => return Ok(next),
            }
        }
    }

    /// Passes over a character, if it is next.
    fn skip(&mut self, wanted: char) -> Result<bool> {
        let found = self.peek()? == Some(wanted);
        self.advance(if found { wanted.len_utf8() } else { 0 });
        Ok(found)
    }

    fn record(&mut self) -> Result<Node> {
        let mut extent = Extent::of(self.text.as_str());
        let place = |at: Position| format!("line {}", at.line + 1);
        while extent.end.is_none() && !self.text.is_whole() {
            // A record that lacks a bracket would otherwise take in the rest of the file.
            let value = extent.repaired(self.text.as_str());
            let whole_lines = &value[..value.rfind('\n').unwrap_or(0)];
            if serde_json::from_str::<IgnoredAny>(whole_lines).is_err_and(|error| !error.is_eof()) {
                break;
            }
            self.text.extend(|| format!("the record on {}", place(self.at)))?;
            extent = Extent::of(self.text.as_str());
        }
        let value = extent.repaired(self.text.as_str());
        if extent.end.is_some() {
            check_depth(&extent).map_err(|error| error.at(place(self.at)))?;
        }
        let (record, length) = (tree::parse_records(&value, self.at)?, value.len());
        self.advance(length);
        Ok(record)
    }
}
