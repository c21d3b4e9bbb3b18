//! Files whose columns are being picked. They are parsed again only for another [`Format`].

use std::sync::{Arc, Mutex, PoisonError};

use super::parsed::{Format, Parsed};
use super::{Choices, Previewed};
use crate::diagnostic::Result;

/// How many of a file's tables are tried, if it does not show which is meant.
const TABLES_TRIED: usize = 10;

#[derive(Clone, PartialEq)]
pub struct File {
    pub name: String,
    pub bytes: Arc<[u8]>,
}

/// One file, or several that are one table. They are read whole, so a log has the limits of a table.
pub struct Source {
    pub files: Vec<File>,
    latest: Mutex<Option<Arc<Parsed>>>,
}

impl Source {
    pub fn new(files: Vec<File>) -> Self {
        Self { files, latest: Mutex::default() }
    }

    /// Refuses files that hold no table.
    pub fn check(&self) -> Result<()> {
        let first = self.parsed(Format::default());
        let Err(fault) = &first.found else { return Ok(()) };
        let mut sheets = first.tables.iter().take(TABLES_TRIED).cloned().map(Some);
        match sheets.any(|sheet| self.parsed(Format { sheet, ..Format::default() }).found.is_ok()) {
            true => Ok(()),
            false => Err(fault.clone()),
        }
    }

    /// The names of the sheets or other tables, and of the one that is read unless another is asked
    /// for. None if this is no table.
    pub fn tables(&self) -> Option<(Vec<String>, String)> {
        let first = self.parsed(Format::default());
        let chosen = first.chosen.clone().unwrap_or_default();
        first.found.is_ok().then(|| (first.tables.clone(), chosen))
    }

    /// Reads the files with these choices or, if `guessing`, with the likeliest ones. `prices` is a
    /// second table, whose columns the rows gain.
    pub fn preview(&self, choices: Choices, prices: Option<&Self>, guessing: bool) -> Previewed {
        let first = self.read(choices.clone(), prices, guessing);
        if first.preview.is_some() || !choices.sheet.is_empty() {
            return first;
        }
        let with_sheet = |sheet: &String| Choices { sheet: sheet.clone(), ..choices.clone() };
        let sheets = first.tables.iter().take(TABLES_TRIED);
        let tried = sheets.map(|sheet| self.read(with_sheet(sheet), prices, guessing));
        let best = tried.filter(|found| found.preview.is_some()).min_by_key(|f| f.problem.is_err());
        best.unwrap_or(first)
    }

    fn read(&self, mut choices: Choices, prices: Option<&Self>, guessing: bool) -> Previewed {
        let list = prices.map(|prices| self.joined_to(prices, &mut choices));
        let (join, list) = list.unzip();
        let (join, unjoined) = join.transpose().map_or_else(|e| (None, Some(e)), |j| (j, None));
        let parsed = self.parsed(Format { join, ..choices.format() });
        if choices.sheet.is_empty() && parsed.tables.len() > 1 {
            choices.sheet = parsed.chosen.clone().unwrap_or_default();
        }
        let tables = parsed.tables.clone();
        let found = match &parsed.found {
            Ok((table, warnings)) => {
                let found = Previewed::of(&table.borrowed(), tables, choices, guessing);
                let problem = found.problem.map(|problem| problem.with_warnings(warnings.clone()));
                Previewed { problem: unjoined.map_or(problem, Err), ..found }
            }
            Err(fault) => Previewed::without_table(choices, tables, fault.clone()),
        };
        Previewed { price_list: list, ..found }
    }

    pub(super) fn parsed(&self, format: Format) -> Arc<Parsed> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|parsed| parsed.format != format);
        Arc::clone(latest.get_or_insert_with(|| Arc::new(Parsed::of(&self.files, format))))
    }
}
