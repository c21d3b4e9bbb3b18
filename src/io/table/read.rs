//! The steps from a table to a problem.

use super::costs::CostFields;
use super::frequencies::Frequencies;
use super::outcomes::OutcomeFields;
use super::rows::Rows;
use super::{checks, naming, terms};
use crate::io::TableOptions;
use crate::io::formula::{Field, Filter};
use crate::io::sheet::{Column, Notes, Numbers, Table, check_distinct};
use crate::{Problem, Result};

pub(in crate::io) fn read(table: &Table<'_>, options: &TableOptions) -> Result<Problem> {
    let (mut warnings, mark) = (Vec::new(), options.decimal_mark);
    let costs = CostFields::find(table, options)?;
    let filter = Filter::bind(table, &options.filters)?;
    let total = options.total.as_ref().map(|text| Field::bind_any(table, text, "--total"));
    let total = total.transpose()?;
    let named = OutcomeFields::named(table, options)?;
    let others = || costs.columns().chain(total.iter().flat_map(|total| total.columns.clone()));
    let taken = || others().chain(named.iter().flat_map(OutcomeFields::columns));
    let names = naming::find(table, &table.unused(taken()), options, &mut warnings)?;

    let numbers = Numbers::new(table, taken().chain(filter.columns()), mark);
    let mut rows = Rows::sort(table, &names, (&filter, &costs), &numbers, options, &mut warnings)?;
    let outcomes = match named {
        Some(outcomes) => outcomes,
        None => {
            let free = table.unused(others().chain(names.columns()));
            OutcomeFields::infer(&free, &filter, &rows, options, &mut warnings)?
        }
    };
    let fields = costs.fields.iter().chain(&outcomes.fields).chain(&total).chain(&names.0);
    check_distinct(fields.filter_map(Field::column))?;
    let numeric = || others().chain(outcomes.columns());
    let numbers = Numbers::new(table, numeric(), mark);
    warnings.extend(rows.skip_margin(&outcomes.fields, &numbers));
    if options.skip_missing {
        let needed = || outcomes.fields.iter().chain(&total);
        rows.skip_missing(needed, &costs, &numbers, options, &mut warnings)?;
    }
    rows.check_names(table, &names)?;
    costs.check_size(rows.actions.len())?;

    let unused = table.unused(numeric().chain(names.columns()));
    let read = Frequencies::read(&outcomes, &rows, total.as_ref(), &unused, &numbers)?;
    let actions = read.actions(&mut warnings)?;
    checks::outcomes(&read, &actions, options, &mut warnings)?;
    let rewards = outcomes.rewards(&rows, &numbers, options, &mut warnings)?;
    rows.rewards.map_or(Ok(()), |row| costs.check_rewards(row, &numbers))?;
    let (set, given) = costs.read(&rows.actions, &numbers, options, &mut warnings)?;
    let problem = terms::apply(Problem::new(rewards, actions, set)?, &rows, &outcomes, &numbers)?;
    warnings.extend(costs.free_warning(&problem, &given, options));
    let used = numeric().chain(names.columns()).chain(filter.columns());
    warnings.extend(Column::ignored(&table.unused(used)));
    let mut notes = Notes::default();
    table.notes.iter().for_each(|&row| notes.add(row));
    Ok(problem.with_warnings(warnings).with_warnings(notes.warning()))
}
