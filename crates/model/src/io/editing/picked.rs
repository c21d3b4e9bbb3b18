//! The problem that a user's choices make of a foreign table.

use super::choices::{Choices, CostBasis, Outcome, Shape, given, rewards};
use super::typed;
use crate::diagnostic::{Kind, Result, option};
use crate::io::advice::problem::example_rewards;
use crate::io::advice::profile::{FEW, Profile, has_decimal_commas};
use crate::io::advice::{log, tried};
use crate::io::formula::written;
use crate::io::log::Tally;
use crate::io::sheet::Table;
use crate::io::sheet::titles::suggests_failure;
use crate::io::table::{self, REST};
use crate::io::wording::{listed_in_flag, number_text, numbers_in_flag, quoted};
use crate::io::{DecimalMark, LogOptions, Rewards, TableOptions};
use crate::{Problem, require, say};

impl Choices {
    /// The problem. Unless the table has rewards, they are examples that rise evenly. A score with
    /// no bins gets some.
    pub(super) fn read(&mut self, table: &Table<'_>) -> Result<Problem> {
        let picked = self.outcomes.iter().filter(|outcome| given(&outcome.column).is_some());
        let outcomes = Vec::from_iter(picked.cloned());
        require!(!outcomes.is_empty(), "pick a column of outcomes");
        self.check_costs(&outcomes)?;
        let names = Vec::from_iter(self.names.iter().filter_map(|name| given(name)));
        let options = TableOptions {
            action: match &names[..] {
                _ if self.shape() == Shape::Tasks => None,
                [] | [_] => names.first().cloned(),
                _ => Some(listed_in_flag(&names)),
            },
            cost: self.cost(table, &outcomes),
            filters: Vec::from_iter(given(&self.filter).map(|text| typed::formula(&text))),
            skip_missing: self.skip_missing,
            decimal_mark: given(&self.decimal_mark).map(|mark| mark.parse()).transpose()?,
            ..TableOptions::default()
        };
        let options = if self.lacks_costs(table) { options.with_costs_pending() } else { options };
        let problem = match self.shape() {
            Shape::Trials | Shape::Tasks => self.read_log(table, &outcomes, options)?,
            Shape::Totals => self.read_totals(table, &outcomes, options)?,
        };
        require!(
            !self.divides_cost(table) || problem.has_counts(),
            "a cost for all of a row's trials needs their number, under {}",
            option("total")
        );
        if self.lacks_rewards(table) { self.in_order(problem) } else { Ok(problem) }
    }

    pub(super) fn lacks_rewards(&self, table: &Table<'_>) -> bool {
        self.shape() != Shape::Totals || rewards(table).is_none()
    }

    /// The problem with example rewards that rise in the user's order, if that is of its outcomes.
    fn in_order(&self, problem: Problem) -> Result<Problem> {
        let (all, count) = (problem.outcomes(), self.order.len());
        let rank = |one: &crate::Outcome| self.order.iter().position(|name| *name == one.name);
        let ranks = all.iter().map(rank).collect::<Option<Vec<_>>>();
        match (ranks.filter(|_| count == all.len()), example_rewards(count)) {
            (Some(ranks), Rewards::List(rising)) => {
                Ok(problem.with_rewards(&Vec::from_iter(ranks.into_iter().map(|at| rising[at])))?)
            }
            _ => Ok(problem),
        }
    }

    fn divides_cost(&self, table: &Table<'_>) -> bool {
        self.cost_basis == Some(CostBasis::All) && self.asks_cost_basis(table, true)
    }

    fn trials(&self, table: &Table<'_>) -> Option<String> {
        let text = given(&self.trials)?;
        let number = typed::tasks(&text).ok().filter(|_| !table.titles().contains(&&*text));
        Some(number.map_or(text, |count| count.to_string()))
    }

    /// Refuses a choice about the costs that would have no effect, or that is a slip.
    fn check_costs(&self, outcomes: &[Outcome]) -> Result<()> {
        let has_high = self.shape() == Shape::Totals && given(&self.cost_high).is_some();
        match given(&self.cost) {
            _ if self.shape() == Shape::Tasks => {}
            Some(cost) => require!(
                self.shape() == Shape::Trials || outcomes.iter().all(|one| one.column != cost),
                "column {} is picked both as an outcome and as the cost",
                quoted(&cost)
            ),
            None => require!(
                !has_high && given(&self.cost_factor).is_none(),
                "a highest cost, or a factor for the cost, needs a column under {}",
                option("cost")
            ),
        }
        Ok(())
    }

    fn cost(&self, table: &Table<'_>, outcomes: &[Outcome]) -> Option<String> {
        let counted = || Vec::from_iter(outcomes.iter().map(|one| one.operand(table))).join("+");
        let trials = self.divides_cost(table).then(|| self.trials(table).unwrap_or_else(counted));
        let factor = given(&self.cost_factor).map(|text| typed::plain(&text));
        let steps = [("*", factor), ("/", trials)]
            .map(|(sign, by)| {
                by.map_or(String::new(), |by| format!("{sign}{}", operand(table, &by)))
            })
            .concat();
        let priced = |column: String| match steps.is_empty() && table.titles().contains(&&*column) {
            true => column,
            false if steps.is_empty() => typed::formula(&column),
            false => operand(table, &column) + &steps,
        };
        let low = priced(given(&self.cost)?);
        let high = given(&self.cost_high).filter(|_| self.shape() == Shape::Totals);
        Some(high.map_or(low.clone(), |high| format!("{low}..{}", priced(high))))
    }

    /// One more outcome takes what is left, if those that were picked are not all.
    fn read_totals(
        &self,
        table: &Table<'_>,
        outcomes: &[Outcome],
        options: TableOptions,
    ) -> Result<Problem> {
        let sample = table.sample(tried::ROWS);
        let profiles = if self.percent { Profile::all(&sample) } else { Vec::new() };
        let formula = |one: &Outcome| -> Result<String> {
            Ok(one.formula(table, self.percent && needs_dividing(&one.column, &profiles)?))
        };
        let formulas = outcomes.iter().map(formula).collect::<Result<Vec<_>>>()?;
        let read = |outcomes, rewards| {
            let (outcomes, total) = (Some(outcomes), self.trials(table));
            let (sum, options) = (self.sum, options.clone());
            table::read(table, &TableOptions { outcomes, rewards, total, sum, ..options })
        };
        let with_rest = || {
            let are_faults = || outcomes.iter().all(|one| suggests_failure(&one.column));
            let mut all = formulas.clone();
            if self.rest_is_best.unwrap_or_else(are_faults) {
                require!(
                    table.column(REST)?.is_none(),
                    "a column has the name \"{REST}\"; pick it"
                );
                all.push(REST.into());
            }
            read(all, Some(example_rewards(formulas.len() + 1)))
        };
        match formulas.len() {
            _ if rewards(table).is_some() => read(formulas, None),
            1 => with_rest(),
            count => read(formulas.clone(), Some(example_rewards(count))).or_else(|error| {
                // The sums say nothing while a cell cannot be read.
                with_rest().map_err(|own| if own.kind == Kind::NotANumber { own } else { error })
            }),
        }
    }

    fn read_log(
        &mut self,
        table: &Table<'_>,
        outcomes: &[Outcome],
        options: TableOptions,
    ) -> Result<Problem> {
        let bins = cuts(&self.bins, table, options.decimal_mark)?;
        let mut picked = LogOptions { table: options, bins, ..LogOptions::default() };
        if self.shape() == Shape::Tasks {
            picked.actions = Some(outcomes.iter().map(|one| one.column.clone()).collect());
        } else {
            require!(picked.table.action.is_some(), "pick the column that names the actions");
            picked.outcome = Some(outcomes[0].column.clone());
            (picked.verdict, picked.task) = (given(&self.verdict), given(&self.task));
            picked.skip_zero_costs = self.skip_zero_costs && !self.lacks_costs(table);
        }
        let sample = table.sample(tried::ROWS);
        let log = log::guess(table, &Profile::all(&sample), &picked);
        let Some(log) = log else {
            let cause = format!("an outcome is a score, or one of at most {FEW} words");
            return Err(say!("{cause}; pick another column"));
        };
        if let (None, Some(edges)) = (&picked.bins, &log.bins) {
            self.bins = numbers_in_flag(edges);
        }
        // Only what was picked counts.
        Tally::new(&LogOptions { count: given(&self.count), ..log })?.finish(table)
    }
}

/// The cuts of a score in this table, if any are typed.
pub(super) fn cuts(
    text: &str,
    table: &Table<'_>,
    mark: Option<DecimalMark>,
) -> Result<Option<Vec<f64>>> {
    let shown = || has_decimal_commas(&table.sample(tried::ROWS));
    let read = |text: String| {
        typed::cuts(&text, mark.map_or_else(shown, |mark| mark == DecimalMark::Comma))
    };
    given(text).map(read).transpose().map_err(|fault| fault.at(option("bins")))
}

impl Outcome {
    /// Its number in a row, fit to stand beside an operator.
    fn operand(&self, table: &Table<'_>) -> String {
        let whole = operand(table, &self.column);
        given(&self.less)
            .map_or(whole.clone(), |less| format!("({whole}-{})", operand(table, &less)))
    }

    /// As `--outcomes` takes it.
    fn formula(&self, table: &Table<'_>, percent: bool) -> String {
        let name = match given(&self.less) {
            None if !percent => return self.column.clone(),
            None => self.column.clone(),
            Some(less) => format!("{} minus {less}", self.column),
        };
        let (formula, scale) = (self.operand(table), if percent { "/100" } else { "" });
        format!("{}={formula}{scale}", table::plain_name(&name))
    }
}

/// Whether a column that is said to be out of 100 lacks the sign, which would divide it already.
fn needs_dividing(title: &str, profiles: &[Profile<'_>]) -> Result<bool> {
    let Some(column) = profiles.iter().find(|one| one.title() == title) else { return Ok(true) };
    let (title, most) = (quoted(title), number_text(column.most()));
    require!(column.most() <= 100.0, "column {title} has {most}, so it is not out of 100");
    Ok(!column.labels.iter().any(|label| label.contains(['%', '％'])))
}

/// A column or a formula, fit to stand beside an operator.
fn operand(table: &Table<'_>, text: &str) -> String {
    if table.titles().contains(&text) {
        written(text)
    } else {
        format!("({})", typed::formula(text))
    }
}
