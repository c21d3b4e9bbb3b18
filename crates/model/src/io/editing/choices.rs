//! The columns that a user has picked in a foreign table.

use serde::{Deserialize, Serialize};

use super::parsed::Format;
use crate::io::advice::tried;
use crate::io::sheet::titles::has_word;
use crate::io::sheet::{Row, Table};
use crate::io::table::{Title, is_reward};
use crate::io::wording::filled;

/// What one row of the table is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    /// An action, with the totals of its outcomes.
    #[default]
    Totals,
    /// A trial of one action.
    Trials,
    /// A task, with a column of outcomes for each action.
    Tasks,
}

/// An empty text is no choice. A formula serves for a column, as it does in the flags.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    /// None leaves it to the guess.
    pub shape: Option<Shape>,
    pub names: Vec<String>,
    /// For trials the one column of outcomes, and for tasks each action's.
    pub outcomes: Vec<Outcome>,
    /// Whether the outcomes' numbers are out of 100.
    pub percent: bool,
    /// Whether what the outcomes leave is the best, as when they count faults. None goes by their
    /// titles.
    pub rest_is_best: Option<bool>,
    pub trials: String,
    pub bins: String,
    pub cost: String,
    pub cost_high: String,
    /// Turns what the columns of costs hold, such as tokens, into money.
    pub cost_factor: String,
    pub filter: String,
    pub skip_missing: bool,
    pub sheet: String,
    pub encoding: String,
    pub decimal_mark: String,
    pub corrections: Vec<Correction>,
    /// The number of the row that has the titles.
    pub header: String,
    /// What a cost in a table of totals is for. None is read as one trial.
    pub cost_basis: Option<CostBasis>,
    /// The outcomes' names from worst to best, for rewards that are only examples.
    pub order: Vec<String>,
    /// These five are as the flags of their names.
    pub sum: bool,
    pub verdict: String,
    pub count: String,
    pub task: String,
    pub skip_zero_costs: bool,
    /// The column that must agree with a price list, that list's column, and its sheet.
    pub on: String,
    pub join_on: String,
    pub join_sheet: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CostBasis {
    /// One trial.
    One,
    /// All the trials of its row together.
    All,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    pub column: String,
    /// A column that the first one includes, and that is taken away from it.
    pub less: String,
}

/// A text that the user typed in the place of a cell's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Correction {
    pub row: u64,
    pub column: u32,
    pub text: String,
}

pub(super) fn given(text: &str) -> Option<String> {
    filled(text).map(String::from)
}

/// The row of rewards, if the table has its own.
pub(super) fn rewards<'a>(table: &Table<'a>) -> Option<Row<'a>> {
    let mut rows = table.body.iter().copied().take(tried::ROWS);
    rows.find(|row| row.cells().take(2).any(|cell| is_reward(&cell.1.text())))
}

impl Choices {
    pub(super) fn shape(&self) -> Shape {
        self.shape.unwrap_or_default()
    }

    /// The choices that apply before there is a table.
    pub(super) fn format(&self) -> Format {
        let [sheet, encoding, header] =
            [&self.sheet, &self.encoding, &self.header].map(|t| given(t));
        Format { sheet, encoding, header, ..Format::default() }
    }

    /// These choices, without those that say which column holds what.
    pub(super) fn without_columns(self) -> Self {
        let Self { filter, sheet, encoding, decimal_mark, corrections, header, .. } = self;
        let Self { on, join_on, join_sheet, .. } = self;
        let kept = Self { filter, sheet, encoding, decimal_mark, corrections, ..Self::default() };
        Self { header, on, join_on, join_sheet, ..kept }
    }

    /// Whether the table's costs are in columns that their titles give away, such as scenarios.
    pub(super) fn has_titled_costs(&self, table: &Table<'_>) -> bool {
        let is_scenario = |title: &&str| matches!(Title::of(title), Title::Scenario(_));
        self.shape() == Shape::Totals && table.titles().iter().any(is_scenario)
    }

    /// Whether no column has the costs, so that the user will type them.
    pub(super) fn lacks_costs(&self, table: &Table<'_>) -> bool {
        let is_picked = given(&self.cost).is_some() && self.shape() != Shape::Tasks;
        !is_picked && !self.has_titled_costs(table)
    }

    /// Whether the user must say what a cost is for: one trial, or all of a row's. A table with
    /// rewards was written for papu, and so has them in one unit.
    pub(super) fn asks_cost_basis(&self, table: &Table<'_>, has_counts: bool) -> bool {
        let may_be_total = has_counts || has_word(&self.cost, &["total"]);
        self.shape() == Shape::Totals
            && given(&self.cost).is_some()
            && rewards(table).is_none()
            && (may_be_total || self.cost_basis == Some(CostBasis::All))
    }
}
