//! The rows of a problem's table: which are actions, and what their numbers mean.

use super::names::{is_average, is_reward, is_total, literal, opens_with_total};
use crate::error::require;
use crate::io::sheet::{Column, Numbers, Row, Table};
use crate::io::wording::{listed, quoted};
use crate::model::decimal;
use crate::{Action, Distribution, Error, Result, limits};

pub(super) struct Rows<'a> {
    pub rewards: Option<Row<'a>>,
    pub actions: Vec<(String, Row<'a>)>,
}

impl<'a> Rows<'a> {
    pub fn sort(table: &Table<'a>, names: &Column, warnings: &mut Vec<String>) -> Result<Self> {
        let mut rows = Self { rewards: None, actions: Vec::new() };
        let mut totals = Vec::new();
        for &row in &table.body {
            if row.get(names.index).is_none() && opens_with_total(row) {
                totals.extend(row.cells().next().map(|cell| cell.1.text().into()));
                continue;
            }
            let (name, number) = (names.name(row, "an action")?, row.number());
            if is_reward(&name) {
                if let Some(first) = rows.rewards.replace(row) {
                    return Err(Error::Input(format!(
                        "rows {} and {number} both hold rewards",
                        first.number()
                    )));
                }
            } else if is_total(&name) {
                totals.push(name);
            } else {
                let name = literal(&name);
                if let Some((_, first)) = rows.actions.iter().find(|other| other.0 == name) {
                    return Err(Error::Input(format!(
                        "rows {} and {number} both name the action {}; each needs its own name, and \
                         a log of trials needs `papu estimate`",
                        first.number(),
                        quoted(name)
                    )));
                }
                rows.actions.push((name.into(), row));
                let limit = limits::ACTIONS;
                require!(
                    rows.actions.len() <= limit,
                    "row {number}: the table is past the limit of {limit} actions"
                );
            }
        }
        if !totals.is_empty() {
            warnings.push(format!("skipped as a sum, not an action: the row {}", listed(totals)));
        }
        if let Some((name, _)) = rows.actions.last().filter(|last| is_average(&last.0)) {
            warnings.push(format!("the last row, {}, was read as an action", quoted(name)));
        }
        Ok(rows)
    }

    pub fn distributions(
        &self,
        outcomes: &[&Column],
        numbers: &Numbers<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Action>> {
        let mut read = Vec::new();
        for (_, row) in &self.actions {
            let cells = outcomes.iter().map(|column| numbers.frequency(*row, column));
            let cells: Vec<(f64, bool)> = cells.collect::<Result<_>>()?;
            let percent = cells.iter().any(|cell| cell.1);
            read.push((cells.into_iter().map(|cell| cell.0).collect::<Vec<f64>>(), percent));
        }
        let total = |values: &[f64]| values.iter().sum::<f64>();
        let whole = |(values, percent): &(Vec<f64>, bool)| {
            !percent && values.iter().all(|v| v.fract() == 0.0)
        };
        // A row such as 0, 1 is the same either way, and follows the others.
        let counted = read.iter().all(whole) && read.iter().any(|row| total(&row.0) > 1.0);
        let hundreds = read.iter().filter(|row| (total(&row.0) - 100.0).abs() <= 1.0).count();
        let mut odd = Vec::new();
        let mut actions = Vec::new();
        for ((name, _), row) in self.actions.iter().zip(&read) {
            let sum = total(&row.0);
            let distribution = if whole(row) && (counted || sum > 1.0) {
                let mostly_hundreds = 2 * hundreds > read.len();
                if if mostly_hundreds { (sum - 100.0).abs() > 1.0 } else { !counted } {
                    odd.push(name);
                }
                Distribution::Counts(row.0.clone())
            } else if !row.1 && (90.0..=110.0).contains(&sum) {
                Distribution::Probabilities(
                    row.0.iter().map(|&v| decimal::product(v, 0.01)).collect(),
                )
            } else {
                Distribution::Probabilities(row.0.clone())
            };
            actions.push(Action { name: name.clone(), distribution });
        }
        if !odd.is_empty() {
            warnings.push(format!(
                "read as counts of trials, though other rows look like probabilities or percentages: {}",
                listed(odd)
            ));
        }
        Ok(actions)
    }
}
