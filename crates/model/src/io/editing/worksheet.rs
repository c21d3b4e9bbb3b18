//! A problem as a grid of texts, in papu's own layout. Each row and column says what it holds, so
//! that no name that is typed can be taken for a keyword.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Result;
use crate::io::sheet::address::at_cell;
use crate::io::sheet::{Grid, Header, Table};
use crate::io::table::{self, escaped, literal};
use crate::io::wording::{number_text, tidy};
use crate::io::{Cell, DecimalMark, TableOptions};
use crate::{CostSet, Problem, decimal, require, say};

/// A finite set that would take more cells than this stays out of the grid.
const COST_CELLS: usize = 50_000;
/// So does one that would take more columns than this.
const COST_COLUMNS: usize = 200;

/// The header is row 1, so the first of `rows` is row 2.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Worksheet {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Column {
    kind: ColumnKind,
    /// An outcome's name, or a scenario's.
    name: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ColumnKind {
    Type,
    Action,
    Outcome,
    Cost,
    Low,
    High,
    Scenario,
    Weight,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    kind: RowKind,
    cells: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum RowKind {
    Reward,
    Weight,
    Action,
}

/// The columns whose title says what they hold.
const KEYWORDS: [(ColumnKind, &str); 6] = [
    (ColumnKind::Type, "type"),
    (ColumnKind::Action, "action"),
    (ColumnKind::Cost, "cost"),
    (ColumnKind::Low, "cost low"),
    (ColumnKind::High, "cost high"),
    (ColumnKind::Weight, "weight"),
];
const SCENARIO: &str = "cost: ";

impl Column {
    fn titled(title: &str, is_outcome: bool) -> Self {
        let keyword = KEYWORDS.iter().find(|keyword| keyword.1 == title);
        let (kind, name) = match keyword {
            _ if is_outcome => (ColumnKind::Outcome, literal(title)),
            Some(&(kind, _)) => (kind, ""),
            None => (ColumnKind::Scenario, title.strip_prefix(SCENARIO).unwrap_or(title)),
        };
        Self { kind, name: name.into() }
    }

    fn title(&self) -> String {
        match KEYWORDS.iter().find(|keyword| keyword.0 == self.kind) {
            Some(keyword) => keyword.1.into(),
            None if self.kind == ColumnKind::Scenario => format!("{SCENARIO}{}", self.name),
            None => escaped(&tidy(&self.name)),
        }
    }

    fn has_names(&self) -> bool {
        matches!(self.kind, ColumnKind::Type | ColumnKind::Action)
    }

    fn has_costs(&self) -> bool {
        use ColumnKind::{Cost, High, Low, Scenario};
        matches!(self.kind, Cost | Low | High | Scenario)
    }
}

impl Worksheet {
    /// The outcomes, the actions and the costs, without the agent, the judge, the deal, the rules
    /// and the history. A scaled set gives its base. Costs that no table holds are left out, and
    /// [`has_costs`](Self::has_costs) tells.
    pub fn of(problem: &Problem) -> Result<Self> {
        let (outcomes, actions) = (problem.outcomes().to_vec(), problem.actions().to_vec());
        let bare = Problem::new(outcomes, actions, problem.costs().clone())?;
        let with_costs = |costs| Self::written(&bare.clone().with_costs(CostSet::finite(costs))?);
        let actions = problem.actions().len();
        let per_scenario = actions * if problem.has_types() { problem.outcomes().len() } else { 1 };
        let whole = match problem.costs() {
            CostSet::Scaled(set) => with_costs(vec![set.base.clone()]).ok(),
            CostSet::Finite(set) if set.scenarios.len() * per_scenario > COST_CELLS => None,
            CostSet::Finite(set) if set.scenarios.len() > COST_COLUMNS && !problem.has_types() => {
                None
            }
            _ => Self::written(&bare).ok(),
        };
        whole.map(Ok).unwrap_or_else(|| {
            let mut sheet = with_costs(vec![vec![0.0; actions]])?;
            sheet.columns.pop();
            sheet.rows.iter_mut().for_each(|row| drop(row.cells.pop()));
            Ok(sheet)
        })
    }

    fn written(problem: &Problem) -> Result<Self> {
        let mut lines = Vec::new();
        problem.write_rows(&mut |cells| lines.push(cells))?;
        let (labels, set) = (1 + usize::from(problem.has_types()), problem.costs().listed());
        let outcomes = labels..labels + problem.outcomes().len();
        let titles = lines.remove(0).into_iter().enumerate();
        let mut columns = Vec::from_iter(
            titles.map(|(at, title)| Column::titled(&title, outcomes.contains(&at))),
        );
        let has_weights = labels == 1 && set.is_some_and(|set| set.weights.is_some());
        let is_unnamed = set.is_some_and(|set| set.names.is_none()) && !has_weights;
        if let ([only], true) = (&mut columns[outcomes.end..], is_unnamed) {
            *only = Column::titled("cost", false);
        }
        let row = |(at, mut cells): (usize, Vec<String>)| {
            let kind = match at {
                0 => RowKind::Reward,
                1 if has_weights => RowKind::Weight,
                _ => RowKind::Action,
            };
            if kind == RowKind::Action {
                cells[..labels].iter_mut().for_each(|name| *name = literal(name).into());
            }
            Row { kind, cells }
        };
        let mut sheet = Self { columns, rows: lines.into_iter().enumerate().map(row).collect() };
        let scenarios = if problem.has_types() { set.map_or(1, |s| s.scenarios.len()) } else { 1 };
        let own = |k| if problem.has_types() { problem.matrix_of(k) } else { problem.matrix() };
        let written = (0..scenarios).flat_map(|k| own(k).written());
        let rows = sheet.rows.iter_mut().filter(|row| row.kind == RowKind::Action);
        for (row, _) in rows.zip(written).filter(|pair| pair.1.counts().is_none()) {
            for cell in &mut row.cells[outcomes.clone()] {
                *cell = cell.parse().map_or(cell.clone(), percentage);
            }
        }
        Ok(sheet)
    }

    pub fn has_costs(&self) -> bool {
        self.columns.iter().any(Column::has_costs)
    }

    /// Empties the cells of the costs, for the user to fill in.
    pub fn clear_costs(&mut self) {
        for row in &mut self.rows {
            let cells = row.cells.iter_mut().zip(&self.columns);
            cells.filter(|cell| cell.1.has_costs()).for_each(|cell| cell.0.clear());
        }
    }

    /// The problem in the grid, whose numbers have decimal points. Without columns of costs, every
    /// cost is 0.
    pub fn read(&self) -> Result<Problem> {
        let is_named = |c: &Column| matches!(c.kind, ColumnKind::Outcome | ColumnKind::Scenario);
        for (at, column) in (0..).zip(&self.columns).filter(|pair| is_named(pair.1)) {
            require!(
                !column.name.trim().is_empty(),
                "{}",
                at_cell(1, at, say!("this column needs a name"))
            );
        }
        self.check_begun()?;
        self.check_signs()?;
        let outcomes = self.columns.iter().filter(|column| column.kind == ColumnKind::Outcome);
        let options = TableOptions {
            action: Some("action".into()),
            outcomes: Some(outcomes.map(Column::title).collect()),
            decimal_mark: Some(DecimalMark::Point),
            ..TableOptions::default()
        };
        let options = if self.has_costs() { options } else { options.with_costs_pending() };
        let header = self.columns.iter().map(|column| Cell::Text(column.title())).collect();
        let cells = |row: &Row| {
            let cell = |(text, column): (&String, &Column)| match row.kind {
                RowKind::Action if column.has_names() => Cell::Text(escaped(&tidy(text))),
                _ => Cell::Text(text.clone()),
            };
            row.cells.iter().zip(&self.columns).map(cell).collect()
        };
        let rows = Vec::from_iter([header].into_iter().chain(self.rows.iter().map(cells)));
        // The layout is settled, so no header is searched for, and no other flags are offered.
        let grid = Grid::from_cells(&rows, &options)?;
        let header = grid.rows().next().ok_or_else(|| say!("the grid is empty"))?;
        let table = Table::below(&Header::of(header)?, &grid)?;
        // A row that has only its name so far is an action, and no note below the table.
        let (body, notes) = (grid.rows().skip(1).collect(), Vec::new());
        table::read(&Table { body, notes, ..table }, &options)
    }

    /// Says where to start, in a grid that has no number yet.
    fn check_begun(&self) -> Result<()> {
        let mut cells = self.rows.iter().flat_map(|row| row.cells.iter().zip(&self.columns));
        let first = (0..).zip(&self.columns).find(|pair| pair.1.kind == ColumnKind::Outcome);
        match first {
            Some((at, _)) if cells.all(|(text, own)| own.has_names() || text.trim().is_empty()) => {
                Err(at_cell(
                    2,
                    at,
                    say!("start with what each outcome is worth, and then fill each row"),
                ))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a number above 1 beside percentages. It is a count, or a percentage without its
    /// sign, and either way the row's sum would say little of the cause.
    fn check_signs(&self) -> Result<()> {
        for (number, row) in (2..).zip(&self.rows).filter(|pair| pair.1.kind == RowKind::Action) {
            let cells = || {
                let all = (0..).zip(&self.columns).zip(&row.cells);
                all.filter(|cell| cell.0.1.kind == ColumnKind::Outcome)
            };
            let bare =
                cells().find(|cell| cell.1.trim().parse().is_ok_and(|value: f64| value > 1.0));
            if let Some(((at, _), text)) = bare.filter(|_| cells().any(|cell| cell.1.contains('%')))
            {
                let cause = format!("{} stands beside percentages", text.trim());
                let cure = "give the row all in percentages, or all in counts";
                return Err(at_cell(number, at, say!("{cause}; {cure}")));
            }
        }
        Ok(())
    }

    /// Whether the grid reads as this problem's outcomes and actions.
    pub fn holds(&self, problem: &Problem) -> bool {
        self.read().is_ok_and(|read| {
            let read = read.with_examples(|w| problem.outcomes().get(w).is_some_and(|o| o.example));
            (read.outcomes(), read.actions()) == (problem.outcomes(), problem.actions())
                && (!self.has_costs() || read.matrices().eq(problem.matrices()))
        })
    }
}

/// A probability as a percentage, unless that would change its last digit.
pub fn percentage(share: f64) -> String {
    let (percent, plain) = (decimal::product(share, 100.0), number_text(share));
    let is_exact = decimal::product(percent, 0.01) == share && !plain.contains('e');
    if is_exact { number_text(percent) + "%" } else { plain }
}
