//! A problem as a CSV table.

use super::names::{escaped, is_weight};
use super::types;
use crate::io::sheet::is_unseen;
use crate::io::wording::{folded, number_text, quoted, tidy};
use crate::{CostSet, Distribution, Error, FiniteCosts, Problem, Result, limits, require};

/// Takes the rows of a table, one at a time.
type Rows<'a> = &'a mut dyn FnMut(Vec<String>);

impl Problem {
    /// The problem as a CSV table that reads back as the same problem.
    ///
    /// Only a box or a finite set, with the default agent, no deal and no rules but floors and
    /// caps, has a table form. With types, the first must have the actions' own probabilities.
    /// Scenarios with no names get numbers for names. A name that a spreadsheet would run as a
    /// formula, or that is a keyword of the table, goes behind an apostrophe. Text beyond ASCII
    /// gets a byte-order mark, for Excel.
    pub fn to_csv(&self) -> Result<String> {
        require!(self.judge().is_none(), "a problem's table cannot hold the judge; use JSON");
        let terms = self.terms();
        require!(
            !terms.monotone && terms.same_pay.is_empty(),
            "a table cannot hold the rules monotone and same_pay; use JSON"
        );
        require!(
            self.agent().is_default(),
            "a table cannot hold the agent's margin or outside option; use JSON"
        );
        require!(
            self.deal().is_empty(),
            "a table cannot hold the deal, such as its volume; use JSON"
        );
        require!(self.history().is_empty(), "a table cannot hold the history; use JSON");
        require!(
            !self.outcomes().iter().any(|outcome| outcome.example),
            "a table cannot say that a reward is only an example; give your own, or use JSON"
        );
        let names = self.outcomes().iter().map(|outcome| &outcome.name);
        let names = names.chain(self.actions().iter().map(|action| &action.name));
        let scenarios =
            self.costs().listed().into_iter().flat_map(|set| set.names.iter().flatten());
        names.chain(scenarios).try_for_each(|name| check_plain(name))?;
        let mut text = String::new();
        self.write_rows(&mut |cells| line(&mut text, cells))?;
        Ok(if text.is_ascii() { text } else { format!("\u{feff}{text}") })
    }

    /// Gives `out` each row of the table, from the header on.
    pub(in crate::io) fn write_rows(&self, out: Rows<'_>) -> Result<()> {
        match self.costs() {
            CostSet::Box(set) => {
                let titles = vec!["cost low".into(), "cost high".into()];
                self.with_cost_columns(out, titles, &[&set.low, &set.high], None);
            }
            CostSet::Finite(set) if self.has_types() => self.with_types(out, set)?,
            CostSet::Finite(set) => {
                let titles = names(set).iter().map(|name| format!("cost: {name}")).collect();
                let costs = Vec::from_iter(&set.scenarios);
                self.with_cost_columns(out, titles, &costs, set.weights.as_deref());
            }
            _ => {
                return Err(Error::Input(
                    "a table holds only a box or a finite set of costs; use JSON".into(),
                ));
            }
        }
        Ok(())
    }

    /// The header and the rows of amounts, with these titles before the actions and at the end.
    fn top(&self, out: Rows<'_>, before: &[&str], after: Vec<String>) {
        let (terms, width) = (self.terms(), after.len());
        let labels = before.iter().chain(&["action"]).map(|&title| title.to_owned());
        let outcomes = self.outcomes().iter().map(|outcome| escaped(&outcome.name));
        out(labels.chain(outcomes).chain(after).collect());
        let mut amounts = |name: &str, amount: &dyn Fn(usize) -> Option<f64>| {
            let cells = (0..self.outcomes().len()).map(|w| amount(w).map(number_text));
            let cells = cells.map(Option::unwrap_or_default).chain(blanks(width));
            out(blanks(before.len()).chain([name.into()]).chain(cells).collect());
        };
        amounts("reward", &|w| Some(self.outcomes()[w].reward));
        if !terms.min_payment.is_default() {
            amounts("min payment", &|w| Some(terms.min_payment.get(w)));
        }
        if !terms.max_payment.is_default() {
            amounts("max payment", &|w| terms.max_payment.get(w));
        }
    }

    /// A row for each action, and a column for each vector of costs.
    fn with_cost_columns(
        &self,
        out: Rows<'_>,
        titles: Vec<String>,
        costs: &[&Vec<f64>],
        weights: Option<&[f64]>,
    ) {
        self.top(out, &[], titles);
        if let Some(weights) = weights {
            let cells =
                blanks(self.outcomes().len()).chain(weights.iter().map(|&w| number_text(w)));
            out(["weight".into()].into_iter().chain(cells).collect());
        }
        let has_trials = self.has_trials();
        for (a, action) in self.actions().iter().enumerate() {
            let costs = costs.iter().map(|vector| number_text(vector[a]));
            let numbers = frequencies(&action.distribution, has_trials).chain(costs);
            out([escaped(&action.name)].into_iter().chain(numbers).collect());
        }
    }

    /// A row for each type and action.
    fn with_types(&self, out: Rows<'_>, set: &FiniteCosts) -> Result<()> {
        self.check_types(set)?;
        let titles = ["cost"].into_iter().chain(set.weights.as_ref().map(|_| "weight"));
        self.top(out, &["type"], titles.map(String::from).collect());
        let has_trials = self.has_trials();
        for (k, name) in names(set).iter().enumerate() {
            let rows = self.actions().iter().zip(self.matrix_of(k).written());
            for ((action, row), &cost) in rows.zip(&set.scenarios[k]) {
                let last = [cost].into_iter().chain(set.weights.as_ref().map(|all| all[k]));
                let numbers = frequencies(row, has_trials).chain(last.map(number_text));
                out([escaped(name), escaped(&action.name)].into_iter().chain(numbers).collect());
            }
        }
        Ok(())
    }

    /// Whether some row counts more than one trial.
    fn has_trials(&self) -> bool {
        let is_many =
            |row: &Distribution| row.counts().is_some_and(|c| c.iter().sum::<f64>() > 1.0);
        self.matrices().flat_map(|matrix| matrix.written()).any(is_many)
    }

    /// Refuses types that would read back as others.
    fn check_types(&self, set: &FiniteCosts) -> Result<()> {
        let (own, count) = (self.matrix(), set.scenarios.len());
        let cells = count * self.actions().len() * self.outcomes().len();
        limits::check(cells, limits::TYPE_PROBABILITIES, types::PROBABILITIES)
            .map_err(|error| Error::Input(format!("{error} in a table; use JSON")))?;
        require!(
            self.matrix_of(0) == own,
            "a table's first type has the actions' own probabilities, but {} has others; use JSON",
            set.describe(0)
        );
        for k in 0..count {
            let matrix = self.matrix_of(k);
            require!(
                std::ptr::eq(matrix, own)
                    || !matrix.written().map(values).eq(own.written().map(values)),
                "a table cannot tell the counts of {} from the actions' own, which are the same \
                 numbers; use JSON",
                set.describe(k)
            );
        }
        for outcome in self.outcomes() {
            require!(
                folded(&outcome.name) != "type" && !is_weight(&outcome.name),
                "a table with types cannot hold an outcome called {}; use JSON",
                quoted(&outcome.name)
            );
        }
        Ok(())
    }
}

/// The scenarios' names, or else their numbers.
fn names(set: &FiniteCosts) -> Vec<String> {
    let numbers = || (1..=set.scenarios.len()).map(|k| k.to_string()).collect();
    set.names.clone().unwrap_or_else(numbers)
}

/// A row's cells. In a table that has trials, a bare 1 would be one trial, and not a certainty.
fn frequencies(row: &Distribution, has_trials: bool) -> impl Iterator<Item = String> {
    values(row).iter().map(move |&value| match row {
        Distribution::Probabilities(_) if has_trials && value == 1.0 => "100%".into(),
        _ => number_text(value),
    })
}

fn values(row: &Distribution) -> &[f64] {
    let (Distribution::Probabilities(values) | Distribution::Counts(values)) = row;
    values
}

fn blanks(count: usize) -> impl Iterator<Item = String> {
    std::iter::repeat_n(String::new(), count)
}

/// Refuses a name that reading would change.
fn check_plain(name: &str) -> Result<()> {
    require!(
        tidy(name) == name
            && !name.contains(char::is_control)
            && name.trim_matches(is_unseen) == name,
        "the name {} has spaces or control characters that a table does not keep; use JSON",
        quoted(name)
    );
    Ok(())
}

fn line(text: &mut String, cells: Vec<String>) {
    let quote = |cell: String| match cell.contains([',', ';', '|', '"']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell,
    };
    *text += &cells.into_iter().map(quote).collect::<Vec<_>>().join(",");
    text.push('\n');
}
