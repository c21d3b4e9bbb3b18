//! Tables. A column has a key and values for programs, and a title and texts for people, so the
//! wording and the rounding can change while a data frame stays the same.

use crate::present::words;

/// What a cell holds, before any rounding or shortening.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Value {
    /// Nothing.
    #[default]
    Missing,
    /// A place in a list, from 1.
    Ordinal(usize),
    /// An amount or a share.
    Number(f64),
    /// A name or a phrase, as it was given.
    Text(String),
}

/// How a number may lose digits in a table for a paper.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Rounding {
    /// Not at all, as for a payment.
    #[default]
    Never,
    /// A lower bound.
    Down,
    /// An upper bound.
    Up,
    /// An amount that is no bound.
    Nearest,
    /// A number that only names its row, and keeps a few digits of its own.
    Label,
}

#[derive(Debug, Clone, Default)]
pub struct Cell {
    pub value: Value,
    pub rounding: Rounding,
    /// What is shown. It holds no control characters.
    pub text: String,
}

impl Cell {
    fn new(value: Value, text: String) -> Self {
        Self { value, rounding: Rounding::Never, text }
    }

    pub fn number(value: f64, show: impl Fn(f64) -> String) -> Self {
        Self::new(Value::Number(value), show(value))
    }

    /// The place of the thing at `index`.
    pub fn ordinal(index: usize) -> Self {
        Self::new(Value::Ordinal(index + 1), (index + 1).to_string())
    }

    /// A phrase that is shown as it is.
    pub fn phrase(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(Value::Text(text.clone()), text)
    }

    /// A name that is shown in other words.
    pub fn labelled(name: &str, text: impl Into<String>) -> Self {
        Self::new(Value::Text(name.into()), text.into())
    }

    /// The cell keeps its value either way.
    pub fn shown_if(self, shown: bool) -> Self {
        if shown { self } else { Self { text: String::new(), ..self } }
    }
}

#[derive(Debug, Clone)]
pub struct Column {
    /// Selects the column, and heads it in a data frame. Programs rely on it.
    pub key: &'static str,
    pub title: String,
    /// The user's name for what the column is about. It heads a data frame in place of the key.
    pub user_name: Option<String>,
    pub cells: Vec<Cell>,
}

impl Column {
    /// A column with its key for a title.
    pub fn new(key: &'static str, cells: impl IntoIterator<Item = Cell>) -> Self {
        let cells = cells.into_iter().collect();
        Self { key, title: key.into(), user_name: None, cells }
    }

    /// A column of numbers that are all shown in one way. Some may be missing.
    pub fn numbers(
        key: &'static str,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
        show: impl Fn(f64) -> String,
    ) -> Self {
        let cell = |value: Option<f64>| value.map(|x| Cell::number(x, &show)).unwrap_or_default();
        Self::new(key, values.into_iter().map(Into::into).map(cell))
    }

    pub fn rounded(mut self, rounding: Rounding) -> Self {
        self.cells.iter_mut().for_each(|cell| cell.rounding = rounding);
        self
    }

    pub fn is_numeric(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell.value, Value::Number(_)))
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Heads the column with a user's name.
    pub fn named(self, name: Cell) -> Self {
        let user_name = if let Value::Text(given) = name.value { Some(given) } else { None };
        Self { title: name.text, user_name, ..self }
    }

    /// The title on a page: with a capital, unless it is a user's name.
    pub fn heading(&self) -> String {
        match self.user_name {
            Some(_) => self.title.clone(),
            None => words::capitalized(&self.title),
        }
    }
}

/// Columns of one height.
#[derive(Debug, Clone)]
pub struct Table {
    pub columns: Vec<Column>,
    height: usize,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        let columns = Vec::from_iter(columns);
        Self { height: columns.first().map_or(0, |column| column.cells.len()), columns }
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// The columns that have these keys, in this order.
    pub fn select(&self, keys: &[&str]) -> Self {
        let with = |key| self.columns.iter().filter(move |column| column.key == key).cloned();
        Self { columns: keys.iter().copied().flat_map(with).collect(), height: self.height }
    }

    /// The rows at these indices, in this order.
    pub fn pick(mut self, rows: &[usize]) -> Self {
        for column in &mut self.columns {
            column.cells = rows.iter().map(|&row| column.cells[row].clone()).collect();
        }
        Self { height: rows.len(), ..self }
    }

    /// No more than the first `count` rows.
    pub fn first(mut self, count: usize) -> Self {
        self.columns.iter_mut().for_each(|column| column.cells.truncate(count));
        Self { height: self.height.min(count), ..self }
    }

    /// A part of each cell, row by row.
    pub fn rows<T>(&self, part: impl Fn(&Cell) -> T) -> Vec<Vec<T>> {
        let row = |row| self.columns.iter().map(|column| part(&column.cells[row])).collect();
        (0..self.height).map(row).collect()
    }
}
