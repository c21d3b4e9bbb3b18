//! Which columns of a problem's table are outcomes, and what each is worth.

use super::names::{Title, literal};
use super::rows::Rows;
use crate::error::require;
use crate::io::sheet::{Column, Numbers, Table};
use crate::io::wording::{folded, listed, quoted};
use crate::io::{Rewards, TableOptions};
use crate::{Error, Outcome, Result, limits};

pub(super) struct OutcomeColumns<'a> {
    pub columns: Vec<&'a Column>,
    /// A column of numbers with no reward, which may be an outcome whose reward was forgotten.
    pub doubtful: Option<&'a Column>,
}

impl<'a> OutcomeColumns<'a> {
    /// `free` has the columns that hold neither names nor costs.
    pub fn find(
        table: &'a Table<'_>,
        free: &[&'a Column],
        rows: &Rows<'_>,
        options: &TableOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        require!(
            rows.rewards.is_some() || options.rewards.is_some(),
            "there are no rewards; add a row called \"reward\", or use --outcomes and --rewards"
        );
        let found = match options.outcome_names() {
            Some(names) => {
                limits::check(names.len(), limits::OUTCOMES, "outcomes")?;
                let flag = if options.outcomes.is_some() { "--outcomes" } else { "--rewards" };
                let columns = names.into_iter().map(|name| table.required(name, flag));
                Self { columns: columns.collect::<Result<_>>()?, doubtful: None }
            }
            None => Self::infer(free, rows, options, warnings)?,
        };
        let cells = found.columns.len() * rows.actions.len();
        limits::check(cells, limits::PROBABILITIES, "probabilities (actions times outcomes)")?;
        Ok(found)
    }

    fn infer(
        free: &[&'a Column],
        rows: &Rows<'_>,
        options: &TableOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut found = Self { columns: Vec::new(), doubtful: None };
        for &column in free {
            let title = Title::of(&column.title);
            let reward = rows.rewards.and_then(|row| row.get(column.index));
            let mut cells = rows.actions.iter().filter_map(|(_, row)| row.get(column.index));
            let worth = reward.is_some_and(|value| value.is_number());
            let leftmost = free[0].index == column.index && column.index == 0;
            require!(
                !(worth && column.title.is_empty() && !leftmost),
                "column {} has a reward, but no name in the header",
                column.label()
            );
            if title != Title::Other || !(worth || cells.any(|value| value.is_number())) {
                continue;
            }
            if reward.is_some() || rows.rewards.is_none() {
                found.columns.push(column);
                limits::check(found.columns.len(), limits::OUTCOMES, "or more outcomes")?;
            } else {
                found.doubtful.get_or_insert(column);
            }
        }
        let titles = || found.columns.iter().map(|column| &column.title);
        if let (None, Some(Rewards::List(values))) = (rows.rewards, &options.rewards) {
            require!(
                values.len() == found.columns.len(),
                "there are {} rewards, but the columns with numbers are {}; name the outcomes with --outcomes",
                values.len(),
                listed(titles())
            );
            warnings.push(format!(
                "took the columns {} for the outcomes, in that order",
                listed(titles())
            ));
        } else if let Some(title) = titles().find(|title| folded(title).starts_with("cost ")) {
            warnings.push(format!(
                "column {} has a reward, so it was read as an outcome",
                quoted(title)
            ));
        }
        Ok(found)
    }

    pub fn rewards(
        &self,
        rows: &Rows<'_>,
        numbers: &Numbers<'_>,
        options: &TableOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Outcome>> {
        let names: Vec<&str> = self.columns.iter().map(|column| literal(&column.title)).collect();
        let Some(rewards) = &options.rewards else {
            let row = rows.rewards.ok_or_else(|| Error::Failure("the rewards were lost".into()))?;
            let outcome = |(name, column): (&str, &&Column)| {
                Ok(Outcome::new(name, numbers.amount(row, column)?))
            };
            return names.into_iter().zip(&self.columns).map(outcome).collect();
        };
        if let Some(row) = rows.rewards {
            warnings.push(format!("--rewards replaces the rewards of row {}", row.number()));
        }
        rewards.assign(&names)
    }
}

impl Rewards {
    /// The outcomes of these names, each with its reward.
    pub(in crate::io) fn assign(&self, names: &[&str]) -> Result<Vec<Outcome>> {
        let count = match self {
            Self::List(values) => values.len(),
            Self::Named(pairs) => pairs.len(),
        };
        require!(
            count == names.len(),
            "there are {count} rewards, but {} outcomes: {}",
            names.len(),
            listed(names)
        );
        let outcome = |(at, &name): (usize, &&str)| {
            let reward = match self {
                Self::List(values) => Some(values[at]),
                Self::Named(pairs) => {
                    let loose = || pairs.iter().find(|pair| folded(&pair.0) == folded(name));
                    pairs.iter().find(|pair| pair.0 == name).or_else(loose).map(|pair| pair.1)
                }
            };
            let missing =
                || Error::Input(format!("--rewards has none for the outcome {}", quoted(name)));
            Ok(Outcome::new(name, reward.ok_or_else(missing)?))
        };
        names.iter().enumerate().map(outcome).collect()
    }
}
