//! The cost columns of a problem's table, and the set that they give.

use super::frequencies::skipping;
use super::names::Title;
use super::sums::Sums;
use crate::costs::check_range;
use crate::diagnostic::{Diagnostic, Result, Warnings, option};
use crate::io::costs::{around, check_flags, cost_option, free_warning};
use crate::io::formula::Field;
use crate::io::sheet::{Column, Numbers, Row, Table};
use crate::io::wording::{listed, quoted};
use crate::io::{Costs, TableOptions};
use crate::{CostSet, Problem, limits, require, say};

pub(super) struct CostFields<'a> {
    shape: Shape,
    /// None if `--costs` has them all.
    pub fields: Vec<Field<'a>>,
}

#[derive(PartialEq)]
enum Shape {
    One,
    Range,
    Scenarios(Vec<String>),
}

impl<'a> CostFields<'a> {
    pub fn find(table: &'a Table<'_>, options: &TableOptions) -> Result<Self> {
        check_flags(options)?;
        let widened = options.spread.is_some() || options.scaled.is_some();
        let has_titled = || table.titles().iter().any(|title| Title::of(title).is_cost());
        let found = match (&options.cost, &options.costs) {
            (Some(text), _) => Self::named(table, text)?,
            (None, Some(Costs::List(_))) => Self::of(Shape::One, []),
            (None, Some(_)) if !has_titled() => Self::of(Shape::One, []),
            (None, _) => Self::titled(table, widened)?,
        };
        require!(
            !widened || found.fields.len() <= 1,
            "{} and {} need one column of costs, but there are {}; choose one with {}",
            option("spread"),
            option("scaled"),
            listed(found.fields.iter().map(|field| &field.name)),
            option("cost")
        );
        Ok(found)
    }

    fn of(shape: Shape, columns: impl IntoIterator<Item = &'a Column>) -> Self {
        Self { shape, fields: columns.into_iter().map(Field::of).collect() }
    }

    fn named(table: &'a Table<'_>, text: &str) -> Result<Self> {
        let field = |text| Field::bind(table, text, "cost");
        Ok(match (text.split_once(".."), table.column(text)?) {
            (Some((low, high)), None) => {
                // One end may be a number, as in `0..price`.
                let low = Field::bind_any(table, low, "cost")?;
                Self { shape: Shape::Range, fields: vec![low, field(high)?] }
            }
            _ => Self { shape: Shape::One, fields: vec![field(text)?] },
        })
    }

    fn titled(table: &'a Table<'_>, widened: bool) -> Result<Self> {
        let (mut one, mut low, mut high) = (None, None, None);
        let (mut scenarios, mut names) = (Vec::new(), Vec::new());
        for column in table.columns.iter().filter(|column| !column.is_beside()) {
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
                return Err(say!(
                    "columns {first} and {second} give the same cost; keep one, or use {}",
                    option("cost")
                ));
            }
        }
        let fault = match (one, low, high, scenarios.first()) {
            (Some(one), None, None, None) => return Ok(Self::of(Shape::One, [one])),
            (Some(one), ..) if widened => return Ok(Self::of(Shape::One, [one])),
            (_, Some(low), Some(high), None) => return Ok(Self::of(Shape::Range, [low, high])),
            (None, None, None, Some(_)) => return Ok(Self::of(Shape::Scenarios(names), scenarios)),
            (_, Some(low), None, None) => {
                say!("there is a column {}, but no \"cost high\"", low.label())
            }
            (_, None, Some(high), None) => {
                say!("there is a column {}, but no \"cost low\"", high.label())
            }
            (.., Some(scenario)) => say!(
                "column {} is a scenario, but other cost columns are not; keep one kind, or use {}",
                scenario.label(),
                option("cost")
            ),
            (None, None, None, None) => {
                say!("there is no cost column among {}", listed(table.titles()))
                    .advise(say!("name one with {}", option("cost")))
                    .advise_after(", or ", say!("give the costs with {}", option("costs")))
            }
        };
        Err(fault)
    }

    pub fn columns(&self) -> impl Iterator<Item = &'a Column> {
        self.fields.iter().flat_map(|field| field.columns.iter().copied())
    }

    pub fn check_size(&self, actions: usize) -> Result<()> {
        Ok(limits::check_scenarios(self.fields.len(), actions)?)
    }

    /// The first column in which a row has a cost other than 0.
    pub fn has_cost(&self, row: Row<'_>, numbers: &Numbers<'_>) -> Option<&Field<'_>> {
        let mut columns = self.fields.iter().filter(|field| field.column().is_some());
        columns.find(|field| field.amount(row, numbers).is_ok_and(|value| value != 0.0))
    }

    /// Refuses a cost in the row of rewards.
    pub fn check_rewards(&self, row: Row<'_>, numbers: &Numbers<'_>) -> Result<()> {
        let fault = || say!("the rewards have no cost; is this row shifted by a column?");
        self.has_cost(row, numbers).map_or(Ok(()), |field| Err(field.blame(row, fault())))
    }

    /// The set, and the costs in it that came from `--costs`. With `sums`, each cost is a mean.
    pub fn read(
        &self,
        (actions, sums): (&[(String, Row<'_>)], Option<&Sums<'_>>),
        numbers: &Numbers<'_>,
        options: &TableOptions,
        warnings: &mut Warnings,
    ) -> Result<(CostSet, Vec<Option<f64>>)> {
        let given = given(actions, options, warnings)?;
        let vector = |field: Option<&Field<'_>>| {
            let Some(sums) = sums else { return vector(field, actions, &given, numbers) };
            let mean = |a: usize| sums.mean(a, |row| cost(field, &actions[a].0, row, numbers));
            (0..actions.len()).map(|a| given[a].map_or_else(|| mean(a), Ok)).collect()
        };
        let set = match &self.shape {
            Shape::Range => {
                let (low, high) = (vector(self.fields.first())?, vector(self.fields.last())?);
                for (((name, row), &low), &high) in actions.iter().zip(&low).zip(&high) {
                    check_range(name, low, high).map_err(|error| row.locate(error))?;
                }
                CostSet::boxed(low, high)
            }
            Shape::Scenarios(names) if options.spread.is_none() && options.scaled.is_none() => {
                let vectors = self.fields.iter().map(Some).map(vector);
                CostSet::named(vectors.collect::<Result<_>>()?, names.clone())
            }
            _ => around(vector(self.fields.first())?, options, warnings)?,
        };
        Ok((set, given))
    }

    /// A table with its own rewards and ranges was written for papu, and its zeros are meant.
    pub fn free_warning(
        &self,
        problem: &Problem,
        given: &[Option<f64>],
        options: &TableOptions,
    ) -> Option<Diagnostic> {
        let is_foreign = self.shape == Shape::One || options.rewards.is_some();
        let cost = self.fields.last().filter(|_| is_foreign)?.operand();
        free_warning(problem, given, Some(&*cost).filter(|_| !options.sum))
    }
}

/// The costs that `--costs` has for these actions.
pub(super) fn given(
    actions: &[(String, Row<'_>)],
    options: &TableOptions,
    warnings: &mut Warnings,
) -> Result<Vec<Option<f64>>> {
    let names = Vec::from_iter(actions.iter().map(|action| &*action.0));
    match &options.costs {
        Some(costs) => costs.assign_kept(&names, options, warnings),
        None => Ok(vec![None; names.len()]),
    }
}

/// Each action's cost: the given one, or else that in its row.
pub(super) fn vector(
    field: Option<&Field<'_>>,
    actions: &[(String, Row<'_>)],
    given: &[Option<f64>],
    numbers: &Numbers<'_>,
) -> Result<Vec<f64>> {
    let cost = |((name, row), given): (&(String, Row<'_>), &Option<f64>)| {
        given.map_or_else(|| cost(field, name, *row, numbers), Ok)
    };
    actions.iter().zip(given).map(cost).collect()
}

fn cost(field: Option<&Field<'_>>, name: &str, row: Row<'_>, numbers: &Numbers<'_>) -> Result<f64> {
    let field = field.ok_or_else(|| {
        say!("{} has none for the action {}, and nor has the table", option("costs"), quoted(name))
    })?;
    let cost = field.amount(row, numbers).map_err(|fault| {
        let give = say!("{} gives this cost", cost_option(name));
        fault.advising(skipping().advise_after(", and ", give))
    })?;
    limits::check_not_negative(cost, || format!("the cost of action {}", quoted(name)))
        .map_err(|error| field.blame(row, error))?;
    Ok(cost)
}
