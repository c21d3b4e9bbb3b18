//! A problem as a CSV table.

use super::names::escaped;
use crate::error::require;
use crate::io::sheet::is_unseen;
use crate::io::wording::{number_text, quoted, tidy};
use crate::{CostSet, Distribution, Error, Problem, Result};

impl Problem {
    /// The problem as a CSV table that reads back as the same problem.
    ///
    /// Only a box or a finite set, with the default agent and no rules but floors and caps, has a
    /// table form. Scenarios with no names get numbers for names. A name that a spreadsheet would
    /// run as a formula, or that is a keyword of the table, goes behind an apostrophe. Text beyond
    /// ASCII gets a byte-order mark, for Excel.
    pub fn to_csv(&self) -> Result<String> {
        let terms = self.terms();
        require!(
            !terms.monotone && terms.same_pay.is_empty(),
            "a table cannot hold the rules monotone and same_pay; use JSON"
        );
        require!(
            self.agent().is_default(),
            "a table cannot hold the agent's margin or outside option; use JSON"
        );
        let (titles, costs): (Vec<String>, Vec<&Vec<f64>>) = match self.costs() {
            CostSet::Box(set) => {
                (vec!["cost low".into(), "cost high".into()], vec![&set.low, &set.high])
            }
            CostSet::Finite(set) => {
                let numbers = || (1..=set.scenarios.len()).map(|k| k.to_string()).collect();
                let names = set.names.clone().unwrap_or_else(numbers);
                let titles = names.iter().map(|name| Ok(format!("cost: {}", plain(name)?)));
                (titles.collect::<Result<_>>()?, set.scenarios.iter().collect())
            }
            _ => {
                return Err(Error::Input(
                    "a table holds only a box or a finite set of costs; use JSON".into(),
                ));
            }
        };
        let mut text = String::new();
        let mut header = vec!["action".to_owned()];
        for outcome in self.outcomes() {
            header.push(escaped(plain(&outcome.name)?));
        }
        line(&mut text, header.into_iter().chain(titles));
        let mut amounts = |name: &str, amount: &dyn Fn(usize) -> Option<f64>| {
            let cells = (0..self.outcomes().len()).map(|w| amount(w).map(number_text));
            let cells = cells.chain(costs.iter().map(|_| None)).map(Option::unwrap_or_default);
            line(&mut text, [name.into()].into_iter().chain(cells));
        };
        amounts("reward", &|w| Some(self.outcomes()[w].reward));
        if !terms.min_payment.is_default() {
            amounts("min payment", &|w| Some(terms.min_payment.get(w)));
        }
        if !terms.max_payment.is_default() {
            amounts("max payment", &|w| terms.max_payment.get(w));
        }
        for (a, action) in self.actions().iter().enumerate() {
            let (Distribution::Probabilities(row) | Distribution::Counts(row)) =
                &action.distribution;
            let numbers = row.iter().copied().chain(costs.iter().map(|vector| vector[a]));
            line(
                &mut text,
                [escaped(plain(&action.name)?)].into_iter().chain(numbers.map(number_text)),
            );
        }
        Ok(if text.is_ascii() { text } else { format!("\u{feff}{text}") })
    }
}

/// The name, unless reading would change it.
fn plain(name: &str) -> Result<&str> {
    require!(
        tidy(name) == name
            && !name.contains(char::is_control)
            && name.trim_matches(is_unseen) == name,
        "the name {} has spaces or control characters that a table does not keep; use JSON",
        quoted(name)
    );
    Ok(name)
}

fn line(text: &mut String, cells: impl Iterator<Item = String>) {
    let quote = |cell: String| match cell.contains([',', ';', '|', '"']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell,
    };
    *text += &cells.map(quote).collect::<Vec<_>>().join(",");
    text.push('\n');
}
