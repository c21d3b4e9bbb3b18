//! A problem as a table: a row per action, a row of rewards, and a column per outcome and cost.

mod costs;
mod names;
mod outcomes;
mod rows;
mod write;

use std::collections::BTreeSet;

use self::costs::CostColumns;
pub(super) use self::names::{Title, opens_with_total};
use self::outcomes::OutcomeColumns;
use self::rows::Rows;
use super::TableOptions;
use super::sheet::{Column, Layout, Numbers, Table};
use super::wording::folded;
use crate::{Action, Distribution, Error, Problem, Result};

pub(super) struct Reader<'a>(pub &'a TableOptions);

impl Layout for Reader<'_> {
    fn expects(&self, title: &str) -> bool {
        match &self.0.cost {
            Some(cost) => {
                cost.split("..").chain([&**cost]).any(|name| folded(name) == folded(title))
            }
            None => Title::of(title).is_cost(),
        }
    }

    fn read(&self, table: &Table<'_>) -> Result<Problem> {
        let options = self.0;
        let mut warnings = Vec::new();
        let costs = CostColumns::find(table, options)?;
        let names = action_column(table, &costs, options, &mut warnings)?;
        let rows = Rows::sort(table, names, &mut warnings)?;
        costs.check_size(rows.actions.len())?;
        let free = table.unused(costs.columns().chain([names]))?;
        let outcomes = OutcomeColumns::find(table, &free, &rows, options, &mut warnings)?;
        let numeric = || costs.columns().chain(outcomes.columns.iter().copied());
        let ignored = table.unused(numeric().chain([names]))?;
        let numbers =
            Numbers::new(table, numeric().map(|c| c.index).collect(), options.decimal_mark);

        let actions = rows.distributions(&outcomes.columns, &numbers, &mut warnings)?;
        if let Some(column) = outcomes.doubtful.filter(|_| !actions.iter().all(is_complete)) {
            return Err(Error::Input(format!(
                "column {} holds numbers but has no reward; give it one, or name the outcomes with --outcomes",
                column.label()
            )));
        }
        let rewards = outcomes.rewards(&rows, &numbers, options, &mut warnings)?;
        let set = costs.read(&rows, &numbers, options, &mut warnings)?;
        warnings.extend(Column::ignored(&ignored));
        Ok(Problem::new(rewards, actions, set)?.with_warnings(warnings))
    }
}

/// Whether the probabilities leave no room for another outcome. Counts always do.
fn is_complete(action: &Action) -> bool {
    matches!(&action.distribution, Distribution::Probabilities(row) if row.iter().sum::<f64>() > 0.9999)
}

fn action_column<'a>(
    table: &'a Table<'_>,
    costs: &CostColumns<'_>,
    options: &TableOptions,
    warnings: &mut Vec<String>,
) -> Result<&'a Column> {
    if let Some(title) = &options.action {
        return table.required(title, "--action");
    }
    if let Some(column) = table.column("action")? {
        return Ok(column);
    }
    let holds_rewards = |column: &&Column| {
        let mut cells = table.body.iter().take(2000).filter_map(|row| row.get(column.index));
        cells.any(|value| names::is_reward(&value.text()))
    };
    let start = &table.columns[..table.columns.len().min(1000)];
    if let Some(column) = start.iter().find(holds_rewards) {
        return Ok(column);
    }
    // A data frame saves its row numbers as a first column with no title.
    let is_index = |column: &Column| {
        Title::of(&column.title) == Title::Spare
            && table
                .body
                .iter()
                .all(|row| row.get(column.index).is_none_or(|value| value.is_number()))
    };
    let outcomes: BTreeSet<String> =
        options.outcome_names().into_iter().flatten().map(folded).collect();
    let costs: BTreeSet<u32> = costs.columns().map(|column| column.index).collect();
    let free = |c: &&Column| !costs.contains(&c.index) && !outcomes.contains(&folded(&c.title));
    let rest = &start[usize::from(is_index(&start[0]))..];
    let column = rest.iter().find(free).ok_or_else(|| {
        Error::Input("no column is left to name the actions; add one called \"action\"".into())
    })?;
    if column.index != rest[0].index {
        let label = column.label();
        warnings
            .push(format!("took column {label} for the actions' names; --action picks another"));
    }
    Ok(column)
}
