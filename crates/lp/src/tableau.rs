//! The condensed simplex tableau: each basic variable as a sum of the nonbasic ones.
//!
//! A row's value counts as a variable, so there are no constants, and the table has one row per
//! row of the program and one column per column. A pivot costs their product.

use super::program::{Program, ROOM, Range};
use super::vector::{add_scaled, dot, retain_rows, widen};
use crate::tolerance::SINGULAR;

/// A pivot whose inverse is smaller than this would lose digits in the one-pass update.
const ONE_PASS_INVERSE: f64 = 0.01;

/// A variable: a column of the program, or the value of one of its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    Column(u32),
    Row(u32),
}

/// Where a variable is in the tableau.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Basic(u32),
    Nonbasic(u32),
}

/// A variable with its range, at its place in the tableau.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot {
    pub variable: Variable,
    pub range: Range,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Tableau {
    pub stride: usize,
    pub table: Vec<f64>,
    /// The cost per unit of each nonbasic variable, padded.
    pub reduced: Vec<f64>,
    pub basic: Vec<Slot>,
    pub basic_values: Vec<f64>,
    pub nonbasic: Vec<Slot>,
    /// Padded.
    pub nonbasic_values: Vec<f64>,
    pub column_places: Vec<Place>,
    pub row_places: Vec<Place>,
}

impl Tableau {
    pub fn with_room(stride: usize) -> Self {
        Self {
            table: Vec::with_capacity(ROOM * stride),
            basic: Vec::with_capacity(ROOM),
            basic_values: Vec::with_capacity(ROOM),
            nonbasic: Vec::with_capacity(stride),
            column_places: Vec::with_capacity(stride),
            row_places: Vec::with_capacity(ROOM),
            ..Self::default()
        }
    }

    /// Starts again from the basis in which every row is basic.
    pub fn reset(&mut self, program: &Program) {
        fn refill<T>(list: &mut Vec<T>, count: usize, item: impl Fn(u32) -> T) {
            list.clear();
            list.extend((0..count as u32).map(item));
        }
        let (rows, columns) = (&program.rows, &program.columns);
        self.stride = program.stride;
        self.table.clone_from(&program.matrix);
        self.reduced.clone_from(&program.cost);
        let row = |i| Slot { variable: Variable::Row(i), range: rows[i as usize] };
        let column = |j| Slot { variable: Variable::Column(j), range: columns[j as usize] };
        refill(&mut self.basic, rows.len(), row);
        refill(&mut self.nonbasic, columns.len(), column);
        refill(&mut self.basic_values, rows.len(), |_| 0.0);
        refill(&mut self.nonbasic_values, self.stride, |_| 0.0);
        refill(&mut self.column_places, columns.len(), Place::Nonbasic);
        refill(&mut self.row_places, rows.len(), Place::Basic);
    }

    /// Becomes a copy of another tableau, without allocating once it has grown large enough.
    pub fn copy_from(&mut self, other: &Self) {
        self.stride = other.stride;
        self.table.clone_from(&other.table);
        self.reduced.clone_from(&other.reduced);
        self.basic.clone_from(&other.basic);
        self.basic_values.clone_from(&other.basic_values);
        self.nonbasic.clone_from(&other.nonbasic);
        self.nonbasic_values.clone_from(&other.nonbasic_values);
        self.column_places.clone_from(&other.column_places);
        self.row_places.clone_from(&other.row_places);
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.table[row * self.stride..(row + 1) * self.stride]
    }

    #[inline(always)]
    pub fn place(&self, variable: Variable) -> Place {
        match variable {
            Variable::Column(j) => self.column_places[j as usize],
            Variable::Row(i) => self.row_places[i as usize],
        }
    }

    #[inline(always)]
    fn set_place(&mut self, variable: Variable, place: Place) {
        match variable {
            Variable::Column(j) => self.column_places[j as usize] = place,
            Variable::Row(i) => self.row_places[i as usize] = place,
        }
    }

    /// Changes a range. A nonbasic variable stays at the same end of it.
    #[inline(always)]
    pub fn set_range(&mut self, variable: Variable, range: Range) {
        match self.place(variable) {
            Place::Basic(i) => self.basic[i as usize].range = range,
            Place::Nonbasic(j) => {
                let (slot, value) =
                    (&mut self.nonbasic[j as usize], &mut self.nonbasic_values[j as usize]);
                let end = if *value == slot.range.low { range.low } else { range.high };
                *value = if end.is_finite() { end } else { *value };
                slot.range = range;
            }
        }
    }

    /// Adds to `target` a sum of the program's columns, rewritten in the nonbasic variables.
    #[inline(always)]
    fn rewrite(places: &[Place], table: &[f64], sum: &[f64], target: &mut [f64]) {
        let stride = target.len();
        for (&factor, place) in sum.iter().zip(places) {
            match *place {
                _ if factor == 0.0 => {}
                Place::Nonbasic(j) => target[j as usize] += factor,
                Place::Basic(i) => add_scaled(target, factor, &table[i as usize * stride..]),
            }
        }
    }

    /// Takes in the program's last row, as a basic variable.
    #[inline(always)]
    pub fn push_row(&mut self, program: &Program) {
        let (index, start) = (self.basic.len(), self.table.len());
        self.table.resize(start + self.stride, 0.0);
        let (table, row) = self.table.split_at_mut(start);
        Self::rewrite(&self.column_places, table, program.row(index), row);
        self.basic.push(Slot { variable: Variable::Row(index as u32), range: program.rows[index] });
        self.basic_values.push(0.0);
        self.row_places.push(Place::Basic(index as u32));
    }

    /// Takes in the program's last column, as a nonbasic variable. Costs must be priced again.
    pub fn push_column(&mut self, program: &Program) {
        if program.stride != self.stride {
            widen(&mut self.table, self.stride, program.stride);
            self.stride = program.stride;
            self.reduced.resize(self.stride, 0.0);
            self.nonbasic_values.resize(self.stride, 0.0);
        }
        let index = self.nonbasic.len();
        let entry = |slot: &Slot| match slot.variable {
            Variable::Row(i) => program.row(i as usize)[index],
            Variable::Column(_) => 0.0,
        };
        // The reduced costs are stale from here on, so their space holds the entries meanwhile.
        for (held, slot) in self.reduced.iter_mut().zip(&self.nonbasic) {
            *held = entry(slot);
        }
        for (row, slot) in self.table.chunks_exact_mut(self.stride).zip(&self.basic) {
            row[index] = entry(slot) - dot(row, &self.reduced);
        }
        let variable = Variable::Column(index as u32);
        self.nonbasic.push(Slot { variable, range: program.columns[index] });
        self.column_places.push(Place::Nonbasic(index as u32));
    }

    /// Keeps the marked rows of the program. The others must be basic.
    pub fn retain(&mut self, kept: &[bool]) {
        let stays = |slot: &Slot| !matches!(slot.variable, Variable::Row(i) if !kept[i as usize]);
        let staying: Vec<bool> = self.basic.iter().map(stays).collect();
        retain_rows(&mut self.table, self.stride, &staying);
        retain_rows(&mut self.basic, 1, &staying);
        retain_rows(&mut self.basic_values, 1, &staying);
        let count = |before: &mut u32, &kept: &bool| {
            Some(std::mem::replace(before, *before + u32::from(kept)))
        };
        let numbers: Vec<u32> = kept.iter().scan(0, count).collect();
        for slot in self.basic.iter_mut().chain(&mut self.nonbasic) {
            if let Variable::Row(i) = &mut slot.variable {
                *i = numbers[*i as usize];
            }
        }
        self.row_places.truncate(self.basic.len());
        (0..self.basic.len())
            .for_each(|i| self.set_place(self.basic[i].variable, Place::Basic(i as u32)));
        for j in 0..self.nonbasic.len() {
            self.set_place(self.nonbasic[j].variable, Place::Nonbasic(j as u32));
        }
    }

    /// Computes the reduced costs from the program's costs.
    #[inline(always)]
    pub fn price(&mut self, program: &Program) {
        self.reduced.fill(0.0);
        Self::rewrite(&self.column_places, &self.table, &program.cost, &mut self.reduced);
    }

    /// Computes the basic values from the nonbasic ones.
    #[inline(always)]
    pub fn update_values(&mut self) {
        for (value, row) in self.basic_values.iter_mut().zip(self.table.chunks_exact(self.stride)) {
            *value = dot(row, &self.nonbasic_values);
        }
    }

    /// Moves nonbasic variable `column` until basic variable `row` reaches `target`, and swaps
    /// them.
    #[inline(always)]
    pub fn pivot(&mut self, row: usize, column: usize, target: f64) {
        let stride = self.stride;
        let (before, rest) = self.table.split_at_mut(row * stride);
        let (pivot_row, after) = rest.split_at_mut(stride);
        let inverse = 1.0 / pivot_row[column];
        let step = (target - self.basic_values[row]) * inverse;
        pivot_row.iter_mut().for_each(|entry| *entry *= -inverse);
        // With this entry, one pass over a row also gives its new entry in the column. A separate
        // store there would stall the next vector load, so it is kept for where digits would be
        // lost.
        pivot_row[column] = inverse - 1.0;
        let one_pass = inverse.abs() > ONE_PASS_INVERSE;
        let (values_before, values_rest) = self.basic_values.split_at_mut(row);
        for (rows, values) in [(before, values_before), (after, &mut values_rest[1..])] {
            for (other, value) in rows.chunks_exact_mut(stride).zip(values) {
                let factor = other[column];
                if factor != 0.0 {
                    add_scaled(other, factor, pivot_row);
                    if !one_pass {
                        other[column] = factor * inverse;
                    }
                    *value += factor * step;
                }
            }
        }
        let factor = self.reduced[column];
        add_scaled(&mut self.reduced, factor, pivot_row);
        (self.reduced[column], pivot_row[column]) = (factor * inverse, inverse);
        self.basic_values[row] = self.nonbasic_values[column] + step;
        self.nonbasic_values[column] = target;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.set_place(self.basic[row].variable, Place::Basic(row as u32));
        self.set_place(self.nonbasic[column].variable, Place::Nonbasic(column as u32));
    }

    /// Builds the same basis again from the original data, which clears the rounding errors that
    /// have built up. Columns that would make it singular are left out.
    pub fn refactorize(&mut self, program: &Program, halted: &dyn Fn() -> bool) {
        let old = std::mem::take(self);
        self.reset(program);
        let old_value = |variable| match old.place(variable) {
            Place::Nonbasic(j) => Some(old.nonbasic_values[j as usize]),
            Place::Basic(_) => None,
        };
        for column in 0..self.nonbasic.len() {
            if let Some(value) = old_value(Variable::Column(column as u32)) {
                self.nonbasic_values[column] = value;
                continue;
            }
            let mut best = (SINGULAR, None);
            for (row, slot) in self.basic.iter().enumerate() {
                let size = self.row(row)[column].abs();
                if let Some(value) = old_value(slot.variable).filter(|_| size > best.0) {
                    best = (size, Some((row, value)));
                }
            }
            if let Some((row, value)) = best.1.filter(|_| !halted()) {
                self.pivot(row, column, value);
            }
        }
    }
}
