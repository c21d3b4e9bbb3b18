//! The cost columns of a problem's table, and the set that they give.

use dashu::rational::RBig;

use super::names::Title;
use super::rows::Rows;
use crate::error::require;
use crate::io::TableOptions;
use crate::io::sheet::{Column, Numbers, Table};
use crate::io::wording::{listed, quoted};
use crate::model::decimal;
use crate::{CostSet, Error, Result, limits};

pub(super) struct CostColumns<'a> {
    shape: Shape,
    columns: Vec<&'a Column>,
}

enum Shape {
    One,
    Range,
    Scenarios(Vec<String>),
}

impl<'a> CostColumns<'a> {
    pub fn find(table: &'a Table<'_>, options: &TableOptions) -> Result<Self> {
        let widened = options.spread.is_some() || options.scaled.is_some();
        require!(
            options.spread.is_none() || options.scaled.is_none(),
            "use --spread or --scaled, not both"
        );
        let found = match &options.cost {
            Some(title) => Self::named(table, title)?,
            None => Self::titled(table, widened)?,
        };
        require!(
            !widened || found.columns.len() == 1,
            "--spread and --scaled need one column of costs, but there are {}; choose one with --cost",
            listed(found.columns().map(|column| &column.title))
        );
        Ok(found)
    }

    fn named(table: &'a Table<'_>, title: &str) -> Result<Self> {
        let column = |title| table.required(title, "--cost");
        Ok(match (title.split_once(".."), table.column(title)?) {
            (Some((low, high)), None) => {
                Self { shape: Shape::Range, columns: vec![column(low)?, column(high)?] }
            }
            _ => Self { shape: Shape::One, columns: vec![column(title)?] },
        })
    }

    fn titled(table: &'a Table<'_>, widened: bool) -> Result<Self> {
        let (mut one, mut low, mut high) = (None, None, None);
        let (mut scenarios, mut names) = (Vec::new(), Vec::new());
        for column in &table.columns {
            let earlier: Option<&Column> = match Title::of(&column.title) {
                Title::Cost => one.replace(column),
                Title::Low => low.replace(column),
                Title::High => high.replace(column),
                Title::Scenario(name) => {
                    scenarios.push(column);
                    names.push(name.to_owned());
                    None
                }
                Title::Spare | Title::Other => None,
            };
            if let Some(earlier) = earlier {
                let (first, second) = (earlier.label(), column.label());
                return Err(Error::Input(format!(
                    "columns {first} and {second} give the same cost; keep one, or use --cost"
                )));
            }
        }
        let fault = match (one, low, high, scenarios.first()) {
            (Some(one), None, None, None) => {
                return Ok(Self { shape: Shape::One, columns: vec![one] });
            }
            (Some(one), ..) if widened => {
                return Ok(Self { shape: Shape::One, columns: vec![one] });
            }
            (_, Some(low), Some(high), None) => {
                return Ok(Self { shape: Shape::Range, columns: vec![low, high] });
            }
            (None, None, None, Some(_)) => {
                return Ok(Self { shape: Shape::Scenarios(names), columns: scenarios });
            }
            (_, Some(low), None, None) => {
                format!("there is a column {}, but no \"cost high\"", low.label())
            }
            (_, None, Some(high), None) => {
                format!("there is a column {}, but no \"cost low\"", high.label())
            }
            (.., Some(scenario)) => format!(
                "column {} is a scenario, but other cost columns are not; keep one kind, or use --cost",
                scenario.label()
            ),
            (None, None, None, None) => format!(
                "there is no cost column among {}; add \"cost low\" and \"cost high\", or name one with --cost",
                listed(table.titles())
            ),
        };
        Err(Error::Input(fault))
    }

    pub fn columns(&self) -> impl Iterator<Item = &'a Column> {
        self.columns.iter().copied()
    }

    pub fn check_size(&self, actions: usize) -> Result<()> {
        limits::check(self.columns.len(), limits::SCENARIOS, "scenarios")?;
        limits::check(
            self.columns.len() * actions,
            limits::COSTS,
            "costs (actions times scenarios)",
        )
    }

    pub fn read(
        &self,
        rows: &Rows<'_>,
        numbers: &Numbers<'_>,
        options: &TableOptions,
        warnings: &mut Vec<String>,
    ) -> Result<CostSet> {
        let mut vectors = vec![Vec::new(); self.columns.len()];
        for (column, vector) in self.columns().zip(&mut vectors) {
            if let Some(row) = rows.rewards
                && numbers.amount(row, column).is_ok_and(|value| value != 0.0)
            {
                let fault = "the rewards have no cost; is this row shifted by a column?";
                return Err(column.blame(row, Error::Input(fault.into())));
            }
            for (name, row) in &rows.actions {
                let cost = numbers.amount(*row, column)?;
                limits::check_not_negative(cost, || format!("the cost of action {}", quoted(name)))
                    .map_err(|error| error.at(format!("cell {}", column.address(*row))))?;
                vector.push(cost);
            }
        }
        Ok(match (&self.shape, options.spread, options.scaled) {
            (_, Some(share), _) => spread(&vectors[0], share)?,
            (_, _, Some((low, high))) => CostSet::scaled(vectors.remove(0), low, high),
            (Shape::Range, ..) => CostSet::boxed(vectors.remove(0), vectors.remove(0)),
            (Shape::Scenarios(names), ..) => CostSet::named(vectors, names.clone()),
            (Shape::One, ..) => {
                warnings.push(
                    "the costs are taken as known exactly; --spread or --scaled gives a range"
                        .into(),
                );
                CostSet::finite(vectors)
            }
        })
    }
}

/// The box around costs, in decimal arithmetic: 20% above 0.1 is 0.12.
fn spread(costs: &[f64], share: f64) -> Result<CostSet> {
    limits::check_not_negative(share, || "the spread".into())?;
    let times = |factor: RBig| -> Vec<f64> {
        costs.iter().map(|&cost| decimal::nearest(&(decimal::exact(cost) * &factor))).collect()
    };
    let share = decimal::exact(share);
    Ok(CostSet::boxed(times((RBig::ONE - &share).max(RBig::ZERO)), times(RBig::ONE + share)))
}
