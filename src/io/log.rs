//! A problem from a log with one row per trial.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::sheet::{Cell, Column, Grid, Input, Layout, Numbers, Table};
use super::table::{Title, opens_with_total};
use super::wording::{caseless, folded, listed, quoted, suggestion};
use super::{TableOptions, files};
use crate::error::require;
use crate::{Error, Outcome, Problem, Result, Trials, estimate, limits};

/// How to read a log of trials, and how sure the box of costs must be.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LogOptions {
    /// `rewards` is needed, with names or beside `outcomes`. `action` and `cost` name the columns
    /// if they are not called so. `spread` and `scaled` are errors.
    pub table: TableOptions,
    /// The column of outcomes, if it is not called `outcome`.
    pub outcome: Option<String>,
    /// The chance that the box holds all the mean costs at once. The default is 0.95.
    pub confidence: f64,
}

impl Default for LogOptions {
    fn default() -> Self {
        Self { table: TableOptions::default(), outcome: None, confidence: 0.95 }
    }
}

/// Reads a log (CSV, TSV or xlsx) and gives it to [`estimate`]. Errors name the file.
pub fn estimate_file(path: impl AsRef<Path>, options: &LogOptions) -> Result<Problem> {
    files::load(path.as_ref(), |bytes| estimate_bytes(bytes, options))
}

/// As [`estimate_file`], for a file's bytes.
pub fn estimate_bytes(bytes: &[u8], options: &LogOptions) -> Result<Problem> {
    match Input::detect(bytes, &options.table)? {
        Input::Table(source) => source.read(&options.table, &Reader(options)),
        Input::Json(_) => Err(Error::Input(
            "this is JSON, but a log is a table with the columns action, outcome and cost".into(),
        )),
    }
}

/// As [`estimate_file`], for rows of cells, the header among them.
pub fn estimate_cells(rows: &[Vec<Cell>], options: &LogOptions) -> Result<Problem> {
    Grid::from_cells(rows, &options.table)?.read(&Reader(options))
}

struct Reader<'a>(&'a LogOptions);

impl Reader<'_> {
    fn outcome_title(&self) -> &str {
        self.0.outcome.as_deref().unwrap_or("outcome")
    }

    /// Without `--cost`, a title such as "Cost ($)" serves, if there is only one.
    fn cost_title<'b>(&'b self, table: &'b Table<'_>) -> &'b str {
        let mut titles = table.titles();
        titles.retain(|title| Title::of(title) == Title::Cost);
        self.0.table.cost.as_deref().unwrap_or(if let [only] = titles[..] { only } else { "cost" })
    }

    fn outcomes(&self, table: &Table<'_>, column: &Column) -> Result<Vec<Outcome>> {
        let options = &self.0.table;
        let (Some(rewards), Some(names)) = (&options.rewards, options.outcome_names()) else {
            let cells = table.body.iter().filter_map(|row| row.get(column.index));
            let seen: BTreeSet<_> = cells.take(100_000).map(|cell| cell.text()).collect();
            return Err(Error::Input(format!(
                "a log has no order of outcomes, so give --rewards as NAME=REWARD,NAME=REWARD \
                 (or as a list beside --outcomes); this log has {}",
                listed(seen)
            )));
        };
        limits::check(names.len(), limits::OUTCOMES, "outcomes")?;
        rewards.assign(&names)
    }
}

/// Finds names: as they are spelled, or else in any letter case and with or without a full stop.
#[derive(Default)]
struct Index {
    exact: HashMap<String, usize>,
    loose: HashMap<String, usize>,
}

impl Index {
    fn key(name: &str) -> String {
        caseless(name.trim_end_matches('.'))
    }

    fn add(&mut self, name: &str, at: usize) {
        self.exact.insert(name.into(), at);
        self.loose.entry(Self::key(name)).or_insert(at);
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.loose.get(&Self::key(name))).copied()
    }
}

impl Layout for Reader<'_> {
    fn expects(&self, title: &str) -> bool {
        folded(title) == folded(self.outcome_title())
    }

    fn read(&self, table: &Table<'_>) -> Result<Problem> {
        let options = &self.0.table;
        require!(
            options.spread.is_none() && options.scaled.is_none(),
            "a log gives its own range of costs, so it takes no --spread or --scaled"
        );
        let action = table.required(options.action.as_deref().unwrap_or("action"), "--action")?;
        let outcome = table.required(self.outcome_title(), "--outcome")?;
        let cost = table.required(self.cost_title(table), "--cost")?;
        let mut warnings = Vec::from_iter(Column::ignored(&table.unused([action, outcome, cost])?));
        let outcomes = self.outcomes(table, outcome)?;
        let known: Vec<&str> = outcomes.iter().map(|outcome| &*outcome.name).collect();
        let numbers = Numbers::new(table, vec![cost.index], options.decimal_mark);

        let (mut outcome_index, mut action_index) = (Index::default(), Index::default());
        known.iter().enumerate().for_each(|(at, name)| outcome_index.add(name, at));
        let (mut trials, mut merged) = (Vec::new(), Vec::new());
        for &row in &table.body {
            if row.get(outcome.index).is_none() && opens_with_total(row) {
                warnings.push(format!("skipped as a sum, not a trial: row {}", row.number()));
                continue;
            }
            let name = action.name(row, "an action")?;
            let result = outcome.name(row, "an outcome")?;
            let w = outcome_index.find(&result).ok_or_else(|| {
                let fault =
                    format!("{} has no reward; {}", quoted(&result), suggestion(&result, &known));
                outcome.blame(row, Error::Input(fault))
            })?;
            let spent = numbers.amount(row, cost)?;
            limits::check_not_negative(spent, || "the cost".into())
                .map_err(|e| cost.blame(row, e))?;
            let a = action_index.find(&name).unwrap_or(trials.len());
            if a == trials.len() {
                limits::check(a + 1, limits::ACTIONS, "or more actions")?;
                action_index.add(&name, a);
                trials.push(Trials::new(name));
            } else if !action_index.exact.contains_key(&name) {
                action_index.add(&name, a);
                merged.push(name);
            }
            trials[a].add(w, spent);
        }
        if !merged.is_empty() {
            warnings.push(format!(
                "counted with the same name in another spelling: {}",
                listed(merged)
            ));
        }
        Ok(estimate(outcomes, &trials, self.0.confidence)?.with_warnings(warnings))
    }
}
