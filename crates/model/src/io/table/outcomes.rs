//! The outcomes of a problem's table, and what each is worth.

use super::names::{Title, is_margin, literal};
use super::rows::Rows;
use crate::diagnostic::{Kind, Result, Warnings, option};
use crate::io::formula::{Field, Filter};
use crate::io::number::Spelled;
use crate::io::sheet::labels::{Index, value_key};
use crate::io::sheet::{Column, Fault, Numbers, Table, Value};
use crate::io::wording::{counted, folded, listed, quoted};
use crate::io::{Rewards, TableOptions};
use crate::{Outcome, limits, require, say};

/// The name of the outcome that takes what the others leave.
pub(in crate::io) const REST: &str = "other";

#[derive(Default)]
pub(super) struct OutcomeFields<'a> {
    pub fields: Vec<Field<'a>>,
    /// The outcome that takes what is left: its place among the outcomes, and its name.
    pub rest: Option<(usize, String)>,
    /// A column of numbers with no reward, which may be an outcome whose reward was forgotten.
    pub doubtful: Option<&'a Column>,
}

impl<'a> OutcomeFields<'a> {
    /// The outcomes that `--outcomes` or `--rewards` names, if either does.
    pub fn named(table: &'a Table<'_>, options: &TableOptions) -> Result<Option<Self>> {
        let Some(texts) = options.outcome_names() else { return Ok(None) };
        limits::check(texts.len(), limits::OUTCOMES, "outcomes")?;
        let flag = if options.outcomes.is_some() { "outcomes" } else { "rewards" };
        let mut found = Self::default();
        for (at, text) in texts.iter().enumerate() {
            match folded(text) == REST && texts.len() > 1 && table.column(text)?.is_none() {
                true if found.rest.is_none() => found.rest = Some((at, (*text).into())),
                _ => found.fields.push(Field::bind_named(table, text, flag)?),
            }
        }
        found.add_rest(options);
        Ok(Some(found))
    }

    /// With one more reward than outcomes, adds a first one. A named reward gives it its name.
    fn add_rest(&mut self, options: &TableOptions) {
        let Some(rewards) = options.rewards.as_ref().filter(|_| self.rest.is_none()) else {
            return;
        };
        if rewards.count() == self.fields.len() + 1 && !self.fields.is_empty() {
            let taken = Index::of(self.names(), label_key);
            let names = match rewards {
                Rewards::Named(pairs) => Vec::from_iter(pairs.iter().map(|pair| &*pair.0)),
                Rewards::List(_) => vec![REST, "the rest"],
            };
            let name = names.into_iter().find(|name| taken.find(name).is_none());
            self.rest = Some((0, name.unwrap_or(REST).into()));
        }
    }

    /// The outcomes among the `free` columns, which hold neither names nor costs.
    pub fn infer(
        free: &[&'a Column],
        filter: &Filter<'_>,
        rows: &Rows<'_>,
        options: &TableOptions,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        require_rewards(rows, options)?;
        let (mut found, mut columns) = (Self::default(), Vec::new());
        let cells =
            |column: &'a Column| rows.actions.iter().filter_map(|(_, row)| row.get(column.index));
        // A column to filter by, of sums, or of remarks such as 24/7 is an outcome only if it has a
        // reward.
        let is_marginal = |column: &'a Column| {
            let is_fraction = |v: Value<&str>| Spelled::parse(&v.text()).is_none_or(|n| n.fraction);
            filter.columns().any(|other| other == column)
                || is_margin(&column.title)
                || cells(column).all(is_fraction)
        };
        for &column in free {
            let reward = rows.rewards.and_then(|row| row.get(column.index));
            let worth = reward.is_some_and(Value::is_number);
            let leftmost = free[0].index == column.index && column.index == 0;
            require!(
                !(worth && column.title.is_empty() && !leftmost),
                "column {} has a reward, but no name in the header",
                column.label()
            );
            if Title::of(&column.title) != Title::Other
                || !(worth || cells(column).any(Value::is_number))
            {
                continue;
            }
            if reward.is_some() || rows.rewards.is_none() {
                columns.push(column);
                limits::check(columns.len(), limits::OUTCOMES, "or more outcomes")?;
            } else if !is_marginal(column) {
                found.doubtful.get_or_insert(column);
            }
        }
        let listed_rewards = options.rewards.as_ref().filter(|_| rows.rewards.is_none());
        if listed_rewards.is_some_and(|rewards| rewards.count() < columns.len()) {
            columns.retain(|column| !is_marginal(column));
        }
        let titles = listed(columns.iter().map(|column| &column.title));
        found.fields = columns.iter().copied().map(Field::of).collect();
        found.add_rest(options);
        if let Some(rewards) = listed_rewards {
            require!(
                rewards.count() == found.names().len(),
                "there are {}, but the columns with numbers are {}; name the outcomes with {}",
                counted(rewards.count(), "reward"),
                if columns.is_empty() { "none" } else { &titles },
                option("outcomes")
            );
            warnings.push(format!("took the columns {titles} for the outcomes, in that order"));
        } else if let Some(column) = columns.iter().find(|c| folded(&c.title).starts_with("cost "))
        {
            let label = column.label();
            warnings.push(format!("column {label} has a reward, so it was read as an outcome"));
        }
        Ok(found)
    }

    pub fn columns(&self) -> impl Iterator<Item = &'a Column> {
        self.fields.iter().flat_map(|field| field.columns.iter().copied())
    }

    /// Whether each outcome is one column, in which a row can give it an amount.
    pub fn are_columns(&self) -> bool {
        self.rest.is_none() && self.fields.iter().all(|field| field.column().is_some())
    }

    fn names(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(self.fields.iter().map(|field| literal(&field.name)));
        self.rest.iter().for_each(|(at, name)| names.insert(*at, name));
        names
    }

    pub fn rewards(
        &self,
        rows: &Rows<'_>,
        numbers: &Numbers<'_>,
        options: &TableOptions,
        warnings: &mut Warnings,
    ) -> Result<Vec<Outcome>> {
        require_rewards(rows, options)?;
        if let Some(rewards) = &options.rewards {
            let replaced = |row| say!("{} replaces the rewards of {row}", option("rewards"));
            warnings.extend(rows.rewards.map(|row| replaced(row.place())));
            return rewards.assign(&self.names());
        }
        let row =
            rows.rewards.ok_or_else(|| say!("the rewards were lost").of_kind(Kind::Failure))?;
        require!(
            self.are_columns(),
            "{} has rewards for columns, but some outcomes are no columns; use {}",
            row.place(),
            option("rewards")
        );
        let outcome = |field: &Field<'_>| {
            let reward = field.amount(row, numbers).map_err(Fault::error)?;
            let name = literal(&field.name);
            limits::check_amount(reward, || format!("the reward of outcome \"{name}\""))
                .map_err(|error| field.blame(row, error))?;
            Ok(Outcome::new(name, reward))
        };
        self.fields.iter().map(outcome).collect()
    }
}

fn require_rewards(rows: &Rows<'_>, options: &TableOptions) -> Result<()> {
    require!(
        rows.rewards.is_some() || options.rewards.is_some(),
        "there are no rewards; add a row called \"reward\", or use {} and {}",
        option("outcomes"),
        option("rewards")
    );
    Ok(())
}

fn label_key(label: &str) -> String {
    match label.contains(char::is_numeric) && Spelled::parse(label).is_some() {
        true => value_key(label),
        false => value_key(&folded(label)),
    }
}

impl Rewards {
    pub(in crate::io) fn count(&self) -> usize {
        match self {
            Self::List(values) => values.len(),
            Self::Named(pairs) => pairs.len(),
        }
    }

    /// The outcomes of these names, each with its reward.
    pub(in crate::io) fn assign(&self, names: &[&str]) -> Result<Vec<Outcome>> {
        require!(
            self.count() == names.len(),
            "there are {} rewards, but {} outcomes: {}",
            self.count(),
            names.len(),
            listed(names)
        );
        let pairs = match self {
            Self::List(values) => {
                return Ok(names
                    .iter()
                    .zip(values)
                    .map(|(&name, &v)| Outcome::new(name, v))
                    .collect());
            }
            Self::Named(pairs) => pairs,
        };
        let index = Index::of(pairs.iter().map(|pair| &*pair.0), label_key);
        let outcome = |&name: &&str| {
            let missing =
                || say!("{} has none for the outcome {}", option("rewards"), quoted(name));
            Ok(Outcome::new(name, pairs[index.find(name).ok_or_else(missing)?].1))
        };
        names.iter().map(outcome).collect()
    }
}
