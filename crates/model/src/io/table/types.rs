//! The rows of a table with types, as the actions and a finite set with a scenario for each type.

use std::collections::HashMap;

use super::costs::{self, CostFields};
use super::frequencies::Line;
use super::hints;
use super::names::literal;
use super::rows::{Rows, both, check_count};
use super::typed::TypeColumns;
use crate::diagnostic::{Diagnostic, Result, Warnings, option, switch};
use crate::io::TableOptions;
use crate::io::sheet::labels::name_key;
use crate::io::sheet::{Numbers, Row};
use crate::io::wording::{Mentions, quoted, tidy};
use crate::{Action, FiniteCosts, Outcome, limits, say};

/// What the limit on a table with types counts.
pub(super) const PROBABILITIES: &str = "probabilities (types times actions times outcomes)";

/// Two types or more, each with one row for each action.
pub(super) struct Types {
    pub names: Vec<String>,
    /// For each type, the places of its rows among those that are read, in the actions' order.
    pub places: Vec<Vec<usize>>,
}

/// Names in the order in which they first come, each with the place of that row.
struct Firsts {
    /// Names with the same key are one.
    key: fn(&str) -> String,
    all: Vec<(String, usize)>,
    index: HashMap<String, usize>,
    /// The other spellings that were met.
    respelled: Mentions,
}

impl Firsts {
    fn new(key: fn(&str) -> String) -> Self {
        Self { key, all: Vec::new(), index: HashMap::new(), respelled: Mentions::default() }
    }

    fn place(&mut self, name: &str, row: usize) -> usize {
        let place = *self.index.entry((self.key)(name)).or_insert(self.all.len());
        match self.all.get(place) {
            Some((first, _)) if first == name => {}
            Some((first, _)) => {
                self.respelled.add(|| format!("{} as {}", quoted(name), quoted(first)))
            }
            None => self.all.push((name.into(), row)),
        }
        place
    }
}

impl Types {
    /// None if the rows are all of one type, and so are an ordinary table. Names that differ only
    /// in letter case or the like are one name, unless the table is complete with both.
    pub fn group(
        columns: &TypeColumns<'_>,
        rows: &Rows<'_>,
        options: &TableOptions,
        warnings: &mut Warnings,
    ) -> Result<Option<Self>> {
        Self::group_by(str::to_owned, columns, rows, options, warnings).or_else(|error| {
            Self::group_by(name_key, columns, rows, options, warnings)
                .ok()
                .flatten()
                .map(Some)
                .ok_or(error)
        })
    }

    fn group_by(
        key: fn(&str) -> String,
        columns: &TypeColumns<'_>,
        rows: &Rows<'_>,
        options: &TableOptions,
        warnings: &mut Warnings,
    ) -> Result<Option<Self>> {
        let (mut types, mut actions) = (Firsts::new(key), Firsts::new(key));
        let (mut found, row_at) = (HashMap::new(), |at: usize| rows.actions[at].1);
        for (at, (action, row)) in rows.actions.iter().enumerate() {
            let blank = "each row needs its type, even if it is that of the row above";
            let name = columns.types.text(*row).map_err(|fault| fault.advising(blank))?;
            let name = literal(&tidy(&name)).to_owned();
            let pair = (types.place(&name, at), actions.place(action, at));
            if let Some(first) = found.insert(pair, at) {
                let deed =
                    format!("name the action {} for the type {}", quoted(action), quoted(&name));
                return Err(
                    both(row_at(first), *row, deed).advise("a type has one row for each action")
                );
            }
            check_count(actions.all.len(), *row)?;
        }
        if types.all.len() < 2 {
            return Ok(None);
        }
        limits::check(types.all.len(), limits::SCENARIOS, "types")?;
        let place = |k: usize, a: usize| {
            found.get(&(k, a)).copied().ok_or_else(|| {
                let ((name, start), (action, other)) = (&types.all[k], &actions.all[a]);
                row_at(*other).locate(say!(
                    "the type {}, from {}, has no row for the action {} of {}{}; each type needs \
                     every action",
                    quoted(name),
                    row_at(*start).place(),
                    quoted(action),
                    row_at(*other).place(),
                    after_leaving_out(options)).advise_after(", or ", as_actions(columns)))
            })
        };
        let of_type = |k| (0..actions.all.len()).map(|a| place(k, a)).collect();
        let places = (0..types.all.len()).map(of_type).collect::<Result<_>>()?;
        let respelled = [&types.respelled, &actions.respelled].into_iter().filter(|m| m.count > 0);
        warnings.extend(respelled.map(|names| format!("read {names}")));
        Ok(Some(Self { names: types.all.into_iter().map(|first| first.0).collect(), places }))
    }

    /// Refuses any costs but one for each row.
    pub fn check_costs(
        &self,
        columns: &TypeColumns<'_>,
        costs: &CostFields<'_>,
        options: &TableOptions,
    ) -> Result<()> {
        let range =
            |name| say!("{} makes a range of costs, and types need a finite set", option(name));
        let cause = match (options.spread, options.scaled) {
            (Some(_), _) => range("spread"),
            (_, Some(_)) => range("scaled"),
            _ if costs.fields.len() > 1 => {
                say!("types need one column of costs, which {} can choose", option("cost"))
            }
            _ => return Ok(()),
        };
        let label = columns.types.label();
        let one_type =
            option("where").text(&format!("type='{}'", self.names[0].replace('\'', "''")));
        Err(say!("column {label} repeats the actions for each type of agent, but {}", cause)
            .advise(say!("{} reads one type", one_type))
            .advise_after(", or ", as_actions(columns)))
    }

    /// The actions, with the first type's rows, and the set. `actions` has one for each line.
    pub fn split(
        &self,
        (lines, actions): (&[Line<'_>], &[Action]),
        scenarios: Vec<Vec<f64>>,
        outcomes: &[Outcome],
        warnings: &mut Warnings,
    ) -> Result<(Vec<Action>, FiniteCosts)> {
        let (mut own, mut mixed) = (Vec::<Action>::new(), Mentions::default());
        let (mut probabilities, mut counts) = (Vec::new(), Vec::new());
        for (name, places) in self.names.iter().zip(&self.places) {
            let rows = Vec::from_iter(places.iter().map(|&at| actions[at].clone()));
            for (action, &at) in rows.iter().zip(places) {
                let row = lines[at].row;
                let place = || format!("{} (type {})", row.place(), quoted(name));
                action.check(outcomes).map_err(|error| row.locate(error.at(place())))?;
            }
            let is_counted = |action: &Action| action.counts().is_some();
            let (mut shares, mut trials) = (None, None);
            if own.is_empty() {
                own = rows;
            } else if rows.iter().zip(&own).all(|(row, own)| row.distribution == own.distribution) {
                // It shares the actions' own.
            } else if rows.iter().all(is_counted) {
                trials = Some(rows.iter().map(|row| row.distribution.values().to_vec()).collect());
            } else {
                if rows.iter().any(is_counted) {
                    mixed.add(|| quoted(name));
                }
                shares = Some(rows.iter().map(as_shares).collect());
            }
            probabilities.push(shares);
            counts.push(trials);
        }
        if mixed.count > 0 {
            warnings.push(format!(
                "a type after the first has counts in all its rows or in none, so counts were \
                 taken as exact shares for {mixed}"
            ));
        }
        let mut set = FiniteCosts::new(scenarios).with_names(self.names.clone());
        let if_any = |list: Vec<Option<_>>| list.iter().any(Option::is_some).then_some(list);
        (set.probabilities, set.counts) = (if_any(probabilities), if_any(counts));
        Ok((own, set))
    }

    /// The rows of one type, in the actions' order.
    pub fn rows<'a>(&self, k: usize, rows: &Rows<'a>) -> Vec<(String, Row<'a>)> {
        self.places[k].iter().map(|&at| rows.actions[at].clone()).collect()
    }

    /// Each type's costs. Those that are `given` serve every type.
    pub fn scenarios(
        &self,
        costs: &CostFields<'_>,
        given: &[Option<f64>],
        rows: &Rows<'_>,
        numbers: &Numbers<'_>,
    ) -> Result<Vec<Vec<f64>>> {
        let vector = |k| costs::vector(costs.fields.first(), &self.rows(k, rows), given, numbers);
        (0..self.names.len()).map(vector).collect()
    }
}

fn as_shares(action: &Action) -> Vec<f64> {
    let total = action.counts().map_or(1.0, |counts| counts.iter().sum());
    action.distribution.values().iter().map(|value| value / total).collect()
}

fn after_leaving_out(options: &TableOptions) -> Diagnostic {
    let (filter, skip) = (option("where"), switch("skip-missing"));
    match (options.filters.is_empty(), options.skip_missing) {
        (true, false) => Diagnostic::default(),
        (false, false) => say!(" among those that {} keeps", filter),
        (true, true) => say!(" among those that {} keeps", skip),
        (false, true) => say!(" among those that {} and {} keep", filter, skip),
    }
}

/// The way out for a table whose column of types only describes the actions, if there is one.
fn as_actions(columns: &TypeColumns<'_>) -> Diagnostic {
    hints::with_column(&columns.names, columns.types)
        .map(|longer| say!("{} makes each row an action of its own", longer))
        .unwrap_or_default()
}
