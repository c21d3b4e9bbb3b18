//! The original data of a linear program.

use super::vector::{padded, retain_rows, widen};
use crate::tolerance::LEAST_NORM;

/// A new program has space for this many rows, which saves most from ever growing.
pub(crate) const ROOM: usize = 16;

/// The values that a variable or a row may take. Either end may be infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    /// The least value.
    pub low: f64,
    /// The greatest value.
    pub high: f64,
}

impl Range {
    /// Any value.
    pub const FREE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    /// Zero and up.
    pub const POSITIVE: Self = Self::at_least(0.0);

    /// From `low` to `high`.
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// From `low` up.
    pub const fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    /// Up to `high`.
    pub const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    /// One value.
    pub const fn exactly(value: f64) -> Self {
        Self::new(value, value)
    }

    /// How far outside the range a value is; not above 0 inside it.
    #[inline(always)]
    pub fn excess(self, value: f64) -> f64 {
        super::vector::greater(self.low - value, value - self.high)
    }

    /// The point of the range nearest to a value.
    #[inline(always)]
    pub fn nearest(self, value: f64) -> f64 {
        super::vector::lesser(super::vector::greater(value, self.low), self.high)
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self::new(self.low * factor, self.high * factor)
    }
}

/// Minimize `cost · x`, with each variable and each row's value in its range.
#[derive(Debug, Clone)]
pub struct Program {
    pub(crate) stride: usize,
    /// The rows, each multiplied by its entry of `scales` and padded to the stride.
    pub(crate) matrix: Vec<f64>,
    /// Powers of two that bring each row's largest entry near 1.
    pub(crate) scales: Vec<f64>,
    pub(crate) rows: Vec<Range>,
    pub(crate) columns: Vec<Range>,
    /// Padded to the stride.
    pub(crate) cost: Vec<f64>,
}

impl Program {
    /// A program with these variables, no rows and no cost.
    pub(crate) fn new(columns: Vec<Range>) -> Self {
        let stride = padded(columns.len());
        let cost = vec![0.0; stride];
        let (scales, rows) = (Vec::with_capacity(ROOM), Vec::with_capacity(ROOM));
        Self { stride, matrix: Vec::with_capacity(ROOM * stride), scales, rows, columns, cost }
    }

    pub(crate) fn renew(&mut self, columns: impl IntoIterator<Item = Range>) {
        self.truncate(0);
        self.columns.clear();
        self.columns.extend(columns);
        self.stride = padded(self.columns.len());
        self.cost.clear();
        self.cost.resize(self.stride, 0.0);
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.matrix[row * self.stride..(row + 1) * self.stride]
    }

    /// Appends a row of zeros that `write` fills in.
    #[inline(always)]
    pub(crate) fn push_row(&mut self, range: Range, write: impl FnOnce(&mut [f64])) {
        let start = self.matrix.len();
        self.matrix.resize(start + self.stride, 0.0);
        let row = &mut self.matrix[start..];
        write(&mut row[..self.columns.len()]);
        let largest = row.iter().fold(0.0, |most, v| super::vector::greater(v.abs(), most));
        let mut scale = 1.0;
        if largest > LEAST_NORM && !(0.125..=8.0).contains(&largest) {
            const EXPONENT_BITS: u64 = 0x7ff << 52;
            scale = 1.0 / f64::from_bits(largest.to_bits() & EXPONENT_BITS);
            row.iter_mut().for_each(|v| *v *= scale);
        }
        self.scales.push(scale);
        self.rows.push(range.times(scale));
    }

    pub(crate) fn push_column(&mut self, range: Range, cost: f64, entry: impl Fn(usize) -> f64) {
        let column = self.columns.len();
        if column == self.stride {
            let wider = padded(self.stride + self.stride / 4 + 1);
            widen(&mut self.matrix, self.stride, wider);
            self.cost.resize(wider, 0.0);
            self.stride = wider;
        }
        self.columns.push(range);
        self.cost[column] = cost;
        for (row, scale) in self.scales.iter().enumerate() {
            self.matrix[row * self.stride + column] = entry(row) * scale;
        }
    }

    pub(crate) fn retain(&mut self, kept: &[bool]) {
        retain_rows(&mut self.matrix, self.stride, kept);
        retain_rows(&mut self.scales, 1, kept);
        retain_rows(&mut self.rows, 1, kept);
    }

    pub(crate) fn truncate(&mut self, rows: usize) {
        self.matrix.truncate(rows * self.stride);
        self.scales.truncate(rows);
        self.rows.truncate(rows);
    }
}
