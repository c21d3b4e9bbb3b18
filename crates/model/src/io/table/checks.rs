//! Signs that a table's outcomes, though they can be read, are not what its user thinks.

use super::frequencies::{Frequencies, Line};
use super::{REST, hints};
use crate::diagnostic::{Diagnostic, Mention, Result, Warnings, option};
use crate::io::formula::Field;
use crate::io::sheet::Column;
use crate::io::sheet::titles::{suggests_rate, suggests_total};
use crate::io::wording::quoted;
use crate::io::{Rewards, TableOptions};
use crate::{Action, Distribution, decimal, say};

/// How many unused columns are looked at.
const CANDIDATES: usize = 200;
/// Probabilities that sum to more than this miss 1 by rounding alone.
const NEARLY_ALL: f64 = 0.9999;

pub(super) fn outcomes(
    read: &Frequencies<'_>,
    actions: &[Action],
    options: &TableOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    if let Some(column) = read.outcomes.doubtful.filter(|_| !actions.iter().all(is_complete)) {
        let fault = say!("column {} holds numbers but has no reward; give it one", column.label());
        return Err(
            fault.advise_after(", or ", say!("name the outcomes with {}", option("outcomes")))
        );
    }
    if read.outcomes.rest.is_some() {
        warnings.extend(cumulative(read));
    }
    if options.total.is_some() {
        warnings.extend(rate_as_counts(read));
    } else if read.outcomes.rest.is_none() {
        warnings.extend(only_outcome(read, options)?);
        if let Some(rewards) = &options.rewards {
            room_left(read, actions, rewards)?;
        }
        if read.lines.iter().all(Line::is_whole) {
            warnings.extend(total_as_outcome(read).or_else(|| short_of_total(read)));
        }
    }
    Ok(())
}

/// Whether the probabilities leave no room for another outcome. Counts always do.
fn is_complete(action: &Action) -> bool {
    let Distribution::Probabilities(row) = &action.distribution else { return false };
    row.iter().sum::<f64>() > NEARLY_ALL
}

/// `--rewards` with 0 for one more outcome in front.
fn with_first_reward(rewards: &Rewards) -> Mention {
    let mut longer = rewards.clone();
    match &mut longer {
        Rewards::List(values) => values.insert(0, 0.0),
        Rewards::Named(pairs) => pairs.insert(0, (REST.into(), 0.0)),
    }
    longer.mention()
}

/// With one outcome, any count of successes would be read as certain success. A table with its own
/// row of rewards may mean that.
fn only_outcome(read: &Frequencies<'_>, options: &TableOptions) -> Result<Option<String>> {
    let [field] = &read.outcomes.fields[..] else { return Ok(None) };
    if read.lines.iter().all(|line| line.sum() == 1.0) {
        return Ok(None);
    }
    let cause =
        format!("{} is the only outcome, so every action would be sure of it", quoted(&field.name));
    let Some(rewards) = &options.rewards else { return Ok(Some(cause)) };
    let are_shares = read.lines.iter().all(|line| line.sum() <= 1.0);
    let first =
        say!("put a reward for the other cases first, as in {}", with_first_reward(rewards));
    let fault = say!("{cause}").advise(first);
    Err(if are_shares { fault } else { read.with_ways_to_shares(fault, ", and ") })
}

/// Shares that fall well short of 1 in every row lack an outcome.
fn room_left(read: &Frequencies<'_>, actions: &[Action], rewards: &Rewards) -> Result<()> {
    let sum = |action: &Action| match &action.distribution {
        Distribution::Probabilities(row) => row.iter().sum(),
        Distribution::Counts(_) => 1.0,
    };
    let is_short = |action: &Action| sum(action) < 0.9;
    let are_most_short =
        2 * actions.iter().filter(|action| is_short(action)).count() > actions.len();
    let first = read.lines.iter().zip(actions).find(|(_, action)| is_short(action));
    if let Some((line, _)) = first.filter(|_| are_most_short) {
        let (name, sum) = (quoted(line.name), decimal::round_at(line.sum(), -9));
        let cure =
            say!("put a reward for what is left first, as in {}", with_first_reward(rewards));
        return Err(line
            .row
            .blame(say!("the probabilities of {name} sum to {sum}, not 1").advise(cure)));
    }
    Ok(())
}

fn is_constant(mut values: impl Iterator<Item = f64>) -> bool {
    values.next().is_none_or(|first| values.all(|value| value == first))
}

/// An outcome that is never less than all the others together, and has the title or the looks of a
/// total.
fn total_as_outcome(read: &Frequencies<'_>) -> Option<Diagnostic> {
    let (lines, fields) = (&read.lines, &read.outcomes.fields);
    let is_total = |&(w, field): &(usize, &Field<'_>)| {
        let own = || lines.iter().map(move |line| line.cells[w].value);
        let others = || lines.iter().map(move |line| line.sum() - line.cells[w].value);
        let is_sum = fields.len() > 2 && lines.len() > 1 && own().eq(others());
        own().zip(others()).all(|(own, others)| own >= others)
            && (suggests_total(&field.name)
                || is_sum
                || (is_constant(own()) && !is_constant(others())))
    };
    let (_, field) = fields.iter().enumerate().filter(|_| fields.len() > 1).find(is_total)?;
    let total = option("total").text(field.column().map_or(&field.formula, |column| &column.title));
    let cure = say!("if it is a total, take it out of {} and use {}", option("outcomes"), total);
    Some(
        say!("{} looks like a total, but was read as an outcome", quoted(&field.name)).advise(cure),
    )
}

/// An unused column that looks like a total, and is not what the counts sum to.
fn short_of_total(read: &Frequencies<'_>) -> Option<Diagnostic> {
    let whole_numbers = |column: &&Column| {
        let cells = read.lines.iter().map(|line| read.numbers.read(line.row, column).ok());
        let values = cells.map(|cell| cell.map(|cell| cell.value).filter(|v| v.fract() == 0.0));
        values.collect::<Option<Vec<f64>>>()
    };
    let columns = read.unused.iter().take(CANDIDATES);
    let columns =
        Vec::from_iter(columns.filter_map(|column| Some((*column, whole_numbers(column)?))));
    let sums = || read.lines.iter().map(Line::sum);
    let are_percentages = read.lines.iter().all(Line::sums_to_hundred);
    if columns.iter().any(|(_, values)| sums().eq(values.iter().copied())) {
        return None;
    }
    let (column, values) = columns.iter().find(|(column, values)| {
        let is_cap = is_constant(values.iter().copied())
            && !is_constant(sums())
            && !are_percentages
            && sums().zip(values).all(|(sum, &value)| sum <= value)
            && sums().zip(values).any(|(sum, &value)| 2.0 * sum > value);
        suggests_total(&column.title) || is_cap
    })?;
    let (line, total) =
        read.lines.iter().zip(values).find(|(line, total)| line.sum() != **total)?;
    let rest = match are_percentages {
        true => hints::percentages("if they are percentages, add", &read.outcomes.fields),
        false => say!("for the trials that are left, put one more reward first"),
    };
    let cure = say!(
        "if that column is the number of trials, use {}, and {}",
        option("total").text(&column.title),
        rest
    );
    let (label, name, sum) = (column.label(), quoted(line.name), line.sum());
    Some(
        say!("the counts do not add up to the column {label}: {name} has {sum} of {total}")
            .advise(cure),
    )
}

/// Two columns such as `pass@1` and `pass@5`, of which one may include the other.
fn cumulative(read: &Frequencies<'_>) -> Option<String> {
    let fields = &read.outcomes.fields;
    let stem = |w: usize| match fields[w].columns[..] {
        [column] => Some(column.title.replace(char::is_numeric, "")),
        _ => None,
    };
    let is_series = |&(a, b): &(usize, usize)| {
        stem(a).is_some_and(|stem| !stem.is_empty()) && stem(a) == stem(b)
    };
    let (outer, inner) = read.nested().find(is_series).filter(|_| read.lines.len() > 1)?;
    Some(format!(
        "{} is never less than {}; if it includes it, subtract it, as in {}-{}",
        quoted(&fields[outer].name),
        quoted(&fields[inner].name),
        fields[outer].operand(),
        fields[inner].operand()
    ))
}

/// A column such as `accuracy` whose whole numbers, read as counts, may be percentages.
fn rate_as_counts(read: &Frequencies<'_>) -> Option<Diagnostic> {
    let is_rate = |field: &&Field<'_>| field.column().is_some_and(|c| suggests_rate(&c.title));
    let field = read.outcomes.fields.iter().find(is_rate)?;
    let lines = &read.lines;
    let may_be = lines.iter().all(|line| line.is_whole() && line.sum() <= 100.0)
        && lines.iter().any(|line| line.total != Some(100.0));
    may_be.then(|| {
        let cure = hints::percentages("if it holds percentages, use", &read.outcomes.fields);
        say!("read {} as counts of trials", quoted(&field.name)).advise(cure)
    })
}
