//! What each column of a table seems to hold.

use crate::io::number::{Spelled, evidence};
use crate::io::sheet::labels::{may_be_missing, truth};
use crate::io::sheet::titles::{name_rank, suggests_average, suggests_cost};
use crate::io::sheet::{Column, Table, Value};
use crate::io::table::Title;
use crate::io::wording::tidy;

/// How many columns are looked at.
const COLUMNS: usize = 200;
/// A column with more different values than this holds no labels.
pub(in crate::io) const FEW: usize = 12;
/// A longer text is no label.
const LABEL_BYTES: usize = 100;

pub(in crate::io) struct Profile<'a> {
    pub column: &'a Column,
    /// The number in each row. It is empty unless most cells that hold something hold one.
    pub numbers: Vec<Option<f64>>,
    /// The different values, in order, up to one more than [`FEW`].
    pub labels: Vec<String>,
    pub has_gaps: bool,
    has_money: bool,
}

impl<'a> Profile<'a> {
    pub fn all(table: &'a Table<'_>) -> Vec<Self> {
        let titled = table.columns.iter().filter(|column| !column.title.is_empty());
        let added = titled.clone().filter(|column| !column.is_own()).take(COLUMNS);
        let titled = titled.filter(|column| column.is_own()).take(COLUMNS).chain(added);
        let has_commas = has_decimal_commas(table);
        titled.filter_map(|column| Self::of(table, column, has_commas)).collect()
    }

    /// None for a column of prompts or lists, or one that is empty.
    fn of(table: &Table<'_>, column: &'a Column, has_commas: bool) -> Option<Self> {
        let (numbers, labels) = Default::default();
        let mut profile = Self { column, numbers, labels, has_gaps: false, has_money: false };
        let mut words = 0;
        for row in &table.body {
            let text = match row.get(column.index) {
                Some(Value::Broken(_) | Value::Failed(_)) | None => "".into(),
                Some(value) => Some(value.text()).filter(|text| text.len() <= LABEL_BYTES)?,
            };
            let number = Spelled::parse(&text);
            let value = |number: Spelled| number.point.filter(|_| !has_commas).or(number.comma);
            profile.numbers.push(number.and_then(value));
            profile.has_money |=
                number.and_then(|n| n.currency).or(row.currency(column.index)).is_some();
            profile.has_gaps |= text.is_empty();
            words += usize::from(number.is_none() && !text.is_empty() && !may_be_missing(&text));
            if !text.is_empty()
                && profile.labels.len() <= FEW
                && !profile.labels.contains(&tidy(&text))
            {
                profile.labels.push(tidy(&text));
            }
        }
        if profile.values().count() <= words {
            profile.numbers.clear();
        }
        (!profile.labels.is_empty()).then_some(profile)
    }

    pub fn title(&self) -> &'a str {
        &self.column.title
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.numbers.iter().flatten().copied()
    }

    /// Whether it holds numbers, none of them negative.
    pub fn is_numeric(&self) -> bool {
        !self.numbers.is_empty() && self.values().all(|value| value >= 0.0)
    }

    pub fn is_whole(&self) -> bool {
        self.is_numeric() && self.values().all(|value| value.fract() == 0.0)
    }

    pub fn most(&self) -> f64 {
        self.values().fold(0.0, f64::max)
    }

    /// Whether it holds only true and false, or 0 and 1.
    pub fn is_binary(&self) -> bool {
        let is_bit = self.is_whole() && self.most() <= 1.0;
        is_bit || self.labels.iter().all(|label| truth(label).is_some())
    }
}

/// One number such as 12,5 shows that 1.600 is over a thousand.
pub(in crate::io) fn has_decimal_commas(table: &Table<'_>) -> bool {
    let cells = table.body.iter().flat_map(|row| row.cells().take(COLUMNS));
    let numbers = cells.filter_map(|cell| Spelled::parse(&cell.1.text()));
    evidence((false, false), numbers) == (false, true)
}

/// Whether each of these titles is that of a binary column. Outcomes that are all 0 or 1 could be
/// chances, but are likelier to be single trials.
pub(in crate::io) fn are_binary(profiles: &[Profile<'_>], titles: &[String]) -> bool {
    titles.iter().all(|title| profiles.iter().any(|one| one.title() == title && one.is_binary()))
}

/// The column that likeliest holds the costs.
pub(in crate::io) fn cost<'a, 'b>(profiles: &'a [Profile<'b>]) -> Option<&'a Profile<'b>> {
    let numeric = || profiles.iter().filter(|one| one.is_numeric() && !one.column.is_beside());
    let titled = numeric().find(|profile| Title::of(profile.title()) == Title::Cost);
    // The cost of one task is wanted, and not that of a whole run.
    let is_total = |one: &&Profile<'_>| !suggests_average(one.title());
    let worded = || numeric().filter(|profile| suggests_cost(profile.title())).min_by_key(is_total);
    titled.or_else(worded).or_else(|| numeric().find(|profile| profile.has_money))
}

/// The column whose title likeliest says that it names the actions.
pub(in crate::io) fn titled_names<'a, 'b>(profiles: &'a [Profile<'b>]) -> Option<&'a Profile<'b>> {
    let own = profiles.iter().filter(|profile| profile.column.is_own());
    let ranked = own.filter_map(|profile| Some((name_rank(profile.title())?, profile)));
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, profile)| profile)
}
