//! The allowed payments as the variables of a linear program.
//!
//! This is a [`Basis`], `payments = p₀ + Bx` with `x ≥ 0` and `Gx ≤ h`, scaled for the kernel: one
//! unit of each coordinate pays some action about one unit, so an outcome with a tiny probability
//! is as well conditioned as any other. A search moves among *points* `x`, and need not know which
//! rule or class gave the basis.

use std::sync::Arc;

use super::Technology;
use super::steps::Steps;
use crate::Class;
use papu_lp::vector::{add_scaled_any, greater, inner};
use papu_lp::{Lp, Range, Verdict};
use papu_model::basis::{Basis, Coordinate};
use papu_model::tolerance::{LEAST_PROBABILITY, SUM_ROUNDING};
use papu_model::{Allowed, decimal};

/// A menu item, and an action under it.
pub(crate) type Choice = (usize, usize);

/// `F·B`: each action's pay per unit of each coordinate, under one technology or under each
/// in turn.
#[derive(Debug, Clone)]
pub struct PayMatrix {
    dimension: usize,
    entries: Vec<f64>,
}

impl PayMatrix {
    /// An action's pay per unit of each coordinate.
    #[inline(always)]
    pub fn row(&self, action: usize) -> &[f64] {
        &self.entries[action * self.dimension..(action + 1) * self.dimension]
    }

    /// Writes the pay of every action at a point.
    #[inline(always)]
    pub fn write_pays(&self, point: &[f64], pays: &mut [f64]) {
        for (pay, row) in pays.iter_mut().zip(self.entries.chunks_exact(self.dimension)) {
            *pay = inner(row, point);
        }
    }

    /// The pay of every action at a point.
    pub fn pays(&self, point: &[f64]) -> Vec<f64> {
        self.entries.chunks_exact(self.dimension).map(|row| inner(row, point)).collect()
    }

    /// How far each action's pay at a point is above its ceiling.
    pub fn excesses(&self, point: &[f64], ceilings: &[f64]) -> impl Iterator<Item = f64> {
        ceilings.iter().enumerate().map(move |(a, top)| inner(self.row(a), point) - top)
    }

    /// The most that an agent with these costs can get at a point.
    #[inline(always)]
    pub fn utility(&self, point: &[f64], costs: &[f64]) -> f64 {
        let rows = self.entries.chunks_exact(self.dimension).zip(costs);
        rows.fold(f64::MIN, |most, (row, cost)| greater(inner(row, point) - cost, most))
    }

    /// Writes the pays of each item in turn. The items' points follow one another.
    #[inline(always)]
    pub fn write_item_pays(&self, points: &[f64], pays: &mut [f64]) {
        let each = pays.chunks_mut(pays.len() * self.dimension / points.len());
        each.zip(points.chunks(self.dimension)).for_each(|(pays, x)| self.write_pays(x, pays));
    }

    /// Writes the most that any item pays each action.
    #[inline(always)]
    pub fn write_top_pays(&self, points: &[f64], pays: &mut [f64]) {
        self.write_pays(points, pays);
        for point in points.chunks_exact(self.dimension).skip(1) {
            for (pay, row) in pays.iter_mut().zip(self.entries.chunks_exact(self.dimension)) {
                *pay = greater(inner(row, point), *pay);
            }
        }
    }

    /// Adds a multiple of an action's pay under an item, to a row that starts with the items'
    /// coordinates.
    #[inline(always)]
    pub fn add_pay(&self, row: &mut [f64], weight: f64, (item, action): Choice) {
        add_scaled_any(&mut row[item * self.dimension..], weight, self.row(action));
    }

    /// Writes how much more `action` is paid than `other`, per unit of each coordinate.
    #[inline(always)]
    pub fn write_lead(&self, action: usize, other: usize, row: &mut [f64]) {
        for ((entry, own), other) in row.iter_mut().zip(self.row(action)).zip(self.row(other)) {
            *entry = own - other;
        }
    }
}

/// A row of `Gx ≤ h` that has several coordinates.
#[derive(Debug, Clone)]
pub struct LimitRow {
    pub entries: Vec<f64>,
    pub at_most: f64,
}

/// The payment vectors that a search may use.
#[derive(Debug, Clone)]
pub struct PaymentSpace {
    pub allowed: Allowed,
    pub basis: Basis,
    /// What one unit of each coordinate is, in the units of the basis.
    pub units: Vec<f64>,
    /// The range that the limits leave each coordinate.
    pub ranges: Vec<Range>,
    /// The limits that the ranges do not express.
    pub rows: Vec<LimitRow>,
    /// The profit that payments must assure, in the user's units. No row says that, so only an
    /// engine that is made for it may search such a space.
    pub assured: Option<f64>,
    /// The high end of each range, in the units of the basis.
    most: Vec<f64>,
    /// One for each technology. If there are several, a last one has all their rows in turn.
    matrices: Arc<[PayMatrix]>,
    steps: Option<Steps>,
}

impl PaymentSpace {
    /// `unit` is the instance's.
    pub(super) fn new(
        basis: Basis,
        allowed: Allowed,
        technologies: &[Technology],
        unit: f64,
    ) -> Self {
        let dimension = basis.coordinates.len();
        let mut most = vec![f64::INFINITY; dimension];
        for limit in basis.limits.iter().filter(|limit| limit.weights.iter().all(|e| e.1 > 0.0)) {
            let at_most = decimal::nearest(&limit.at_most);
            limit.weights.iter().for_each(|&(j, weight)| most[j] = most[j].min(at_most / weight));
        }
        let mut matrices = Vec::from_iter(technologies.iter().map(|one| unscaled(&basis, one)));
        let fastest = |j: usize| {
            let rates = matrices.iter().flat_map(|pay| pay.entries[j..].iter().step_by(dimension));
            rates.fold(0.0, |most, rate| rate.max(most))
        };
        let fastest = Vec::from_iter((0..dimension).map(fastest));
        let (sizes, useful) = sizes(&basis, &fastest, &most, unit);
        for row in matrices.iter_mut().flat_map(|pay| pay.entries.chunks_exact_mut(dimension)) {
            row.iter_mut().zip(&sizes).for_each(|(rate, size)| *rate /= size);
        }
        let units = Vec::from_iter(sizes.iter().map(|size| unit / size));
        let high = |j: usize| if useful[j] { most[j] * sizes[j] / unit } else { 0.0 };
        let ranges = (0..dimension).map(|j| Range::new(0.0, high(j))).collect();
        let mut rows = Vec::new();
        for limit in basis.limits.iter().filter(|limit| limit.weights.len() > 1) {
            let mut entries = vec![0.0; dimension];
            limit.weights.iter().for_each(|&(j, weight)| entries[j] = weight * units[j] / unit);
            rows.push(LimitRow { entries, at_most: decimal::nearest(&limit.at_most) / unit });
        }
        if matrices.len() > 1 {
            let entries = matrices.iter().flat_map(|pay| &pay.entries).copied().collect();
            matrices.push(PayMatrix { dimension, entries });
        }
        let (matrices, assured, steps) = (matrices.into(), None, None);
        Self { allowed, basis, units, ranges, rows, assured, most, matrices, steps }
    }

    /// The payments of this space that are whole multiples of `step`, as its floors and caps are.
    pub(super) fn in_steps(mut self, step: f64) -> Self {
        // A range must not end a rounding error short of its last step.
        self.ranges.iter_mut().for_each(|range| range.high *= 1.0 + SUM_ROUNDING);
        Self { steps: Some(Steps::new(step, &self.units)), ..self }
    }

    /// The amount that every payment is a whole multiple of, if there is one.
    pub(super) fn step(&self) -> Option<f64> {
        self.steps.as_ref().map(|steps| steps.amount)
    }

    /// The convex hull of this space, or a little more.
    pub fn relaxed(&self) -> Self {
        Self { steps: None, ..self.clone() }
    }

    /// Whether every point within the ranges and the rows is allowed. Then a linear program finds
    /// the best one, and a point may be moved a little or averaged with another.
    pub fn is_convex(&self) -> bool {
        self.steps.is_none()
    }

    /// Whether the space has every payment vector that obeys its rules, and so every menu item.
    pub fn is_complete(&self) -> bool {
        self.is_convex() && self.basis.class == Class::Deterministic
    }

    /// Whether the same amount can always be added to every payment.
    pub fn allows_flat_bonus(&self) -> bool {
        self.basis.class == Class::Deterministic && !self.allowed.has_cap()
    }

    /// How far each payment can rise, in the user's units. That is infinite if it has no cap.
    pub fn headrooms(&self) -> impl Iterator<Item = f64> {
        self.allowed.most.iter().zip(&self.allowed.least).map(|(most, least)| most - least)
    }

    /// The ranges for variables that are a coordinate times a chance. A high end above 0 scales
    /// with the chance, so it is left to the rows of [`all_limits`](Self::all_limits).
    pub fn open_ranges(&self) -> impl Iterator<Item = Range> {
        self.ranges.iter().map(|&range| if range.high > 0.0 { Range::POSITIVE } else { range })
    }

    /// The finite ends of the ranges and the rows, all as rows.
    pub fn all_limits(&self) -> Vec<LimitRow> {
        let end = |(j, range): (usize, &Range)| LimitRow {
            entries: (0..self.dimension()).map(|k| f64::from(j == k)).collect(),
            at_most: range.high,
        };
        let ends = self.ranges.iter().enumerate().filter(|pair| pair.1.high.is_finite()).map(end);
        ends.chain(self.rows.iter().cloned()).collect()
    }

    pub fn dimension(&self) -> usize {
        self.units.len()
    }

    /// The point of the least payments, which is always allowed.
    pub fn origin(&self) -> Vec<f64> {
        vec![0.0; self.dimension()]
    }

    /// What the coordinates pay under a technology.
    #[inline(always)]
    pub fn pay(&self, technology: &Technology) -> &PayMatrix {
        &self.matrices[technology.index]
    }

    /// The rows of every technology in turn.
    pub fn stacked_pay(&self) -> &PayMatrix {
        &self.matrices[self.matrices.len() - 1]
    }

    /// A program whose variables are the coordinates and then `extra`, with the limits as rows.
    pub fn program(&self, extra: &[Range]) -> Lp {
        self.menu_program(1, extra)
    }

    /// The same with the coordinates of each of several items, one after another.
    pub fn menu_program(&self, items: usize, extra: &[Range]) -> Lp {
        let mut lp = Lp::new([&self.ranges.repeat(items), extra].concat());
        (0..items).for_each(|item| self.add_limits(&mut lp, item));
        lp
    }

    /// Adds an item's limits that are rows, to a program that starts with the items' coordinates.
    pub fn add_limits(&self, lp: &mut Lp, item: usize) {
        for LimitRow { entries, at_most } in &self.rows {
            lp.add_row(Range::at_most(*at_most), |row| {
                row[item * entries.len()..][..entries.len()].copy_from_slice(entries)
            });
        }
    }

    /// The cheapest allowed point of such a program with a cost below `cutoff`, and that cost.
    /// `solve` may add lazy rows. If the space is not convex this is a limited search, which proves
    /// nothing; its error is why the program could not be solved.
    pub fn minimize(
        &self,
        lp: &mut Lp,
        items: usize,
        cutoff: f64,
        solve: impl FnMut(&mut Lp) -> Verdict,
    ) -> Result<Option<(Vec<f64>, f64)>, Verdict> {
        Ok(self.minimize_all(lp, items, cutoff, solve)?.map(|(mut point, cost)| {
            point.truncate(items * self.dimension());
            (point, cost)
        }))
    }

    /// The same, with all the program's variables.
    pub fn minimize_all(
        &self,
        lp: &mut Lp,
        items: usize,
        cutoff: f64,
        mut solve: impl FnMut(&mut Lp) -> Verdict,
    ) -> Result<Option<(Vec<f64>, f64)>, Verdict> {
        Ok(match &self.steps {
            Some(steps) => steps.minimize(lp, items, cutoff, solve),
            None => match solve(lp) {
                Verdict::Optimal if lp.bound() < cutoff => Some((lp.point().to_vec(), lp.bound())),
                Verdict::Optimal | Verdict::Infeasible => None,
                failure => return Err(failure),
            },
        })
    }

    /// A point of the relaxed space if it is sure to be allowed, and otherwise what `search` finds.
    pub fn allowed_or(
        &self,
        point: &[f64],
        search: impl FnOnce() -> Option<Vec<f64>>,
    ) -> Option<Vec<f64>> {
        if self.is_convex() { Some(point.to_vec()) } else { search() }
    }

    /// If a solved program's point may not be allowed, the best allowed one that is found in its
    /// place. The program's rows must still hold when the point is rounded down.
    pub fn replacement(
        &self,
        lp: &mut Lp,
        solve: impl FnMut(&mut Lp) -> Verdict,
    ) -> Option<Vec<f64>> {
        let steps = self.steps.as_ref()?;
        let lowered = steps.round_down(lp.point());
        let better = steps.minimize(lp, 1, lp.cost_at(&lowered), solve);
        Some(better.map_or(lowered, |(point, _)| point))
    }

    /// Moves an allowed point a share of the way to another, if the points between are allowed too.
    /// Returns whether they are.
    pub fn blend(&self, point: &mut [f64], other: &[f64], share: f64) -> bool {
        if self.is_convex() {
            point.iter_mut().zip(other).for_each(|(x, other)| *x += share * (other - *x));
        }
        self.is_convex()
    }

    /// The least move that takes one coordinate to another allowed value.
    pub fn step_of(&self, coordinate: usize) -> f64 {
        self.step().map_or(0.0, |step| step / self.units[coordinate])
    }

    /// The least move that takes every coordinate to another allowed value.
    pub fn least_move(&self) -> f64 {
        self.steps.as_ref().map_or(0.0, Steps::largest)
    }

    /// Amounts that may be added to a payment, with chances that make `bonus` their mean.
    pub fn lottery_for(&self, bonus: f64) -> Vec<(f64, f64)> {
        self.steps.as_ref().map_or(vec![(1.0, bonus)], |steps| steps.lottery_for(bonus))
    }

    /// The payments at a point, in the user's units. They are allowed whatever the point is.
    pub fn payments(&self, point: &[f64]) -> Vec<f64> {
        let amount = |j: usize| (point[j] * self.units[j]).max(0.0).min(self.most[j]);
        self.nearest_allowed(self.combine(self.allowed.least.clone(), amount))
    }

    /// How each payment changes, in the user's units, when the point moves by `step`.
    pub fn payment_change(&self, step: &[f64]) -> Vec<f64> {
        self.combine(vec![0.0; self.allowed.least.len()], |j| step[j] * self.units[j])
    }

    /// `payments + B·amounts`.
    fn combine(&self, mut payments: Vec<f64>, amount: impl Fn(usize) -> f64) -> Vec<f64> {
        for (j, coordinate) in self.basis.coordinates.iter().enumerate() {
            let amount = amount(j);
            coordinate.direction.iter().for_each(|&(w, weight)| payments[w] += weight * amount);
        }
        payments
    }

    /// For each outcome, what one unit of each coordinate adds to its payment, in the user's units.
    pub fn payment_rows(&self) -> Vec<Vec<f64>> {
        let mut rows = vec![vec![0.0; self.dimension()]; self.allowed.least.len()];
        for (j, coordinate) in self.basis.coordinates.iter().enumerate() {
            for &(w, weight) in &coordinate.direction {
                rows[w][j] = weight * self.units[j];
            }
        }
        rows
    }

    /// For each outcome, the smallest such amount. It is large where the outcome is rare.
    pub fn payment_units(&self) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; self.allowed.least.len()];
        for (coordinate, unit) in self.basis.coordinates.iter().zip(&self.units) {
            for &(w, weight) in &coordinate.direction {
                least[w] = least[w].min(weight * unit);
            }
        }
        // A payment that cannot move has no unit of its own.
        least.into_iter().map(|unit| if unit.is_finite() { unit } else { self.units[0] }).collect()
    }

    /// Payments near these that obey the rules, and are in whole steps if they must be.
    pub fn nearest_allowed(&self, mut payments: Vec<f64>) -> Vec<f64> {
        self.allowed.repair(&mut payments);
        if let Some(steps) = &self.steps {
            payments.iter_mut().for_each(|payment| *payment = steps.nearest(*payment));
            self.allowed.repair(&mut payments);
        }
        payments
    }

    /// The greatest allowed payments that are nowhere above `caps`. A floor goes before a cap.
    pub fn greatest_within(&self, caps: &[f64]) -> Vec<f64> {
        let lowered = Vec::from_iter(caps.iter().map(|&cap| self.step_below(cap)));
        self.nearest_allowed(self.allowed.greatest_within(&lowered))
    }

    /// An amount, rounded down to whole steps if payments must be in those.
    pub fn step_below(&self, amount: f64) -> f64 {
        self.steps
            .as_ref()
            .filter(|_| amount.is_finite())
            .map_or(amount, |steps| steps.at_most(amount))
    }

    /// The point of a payment vector. It is outside the space if the payments are not allowed.
    pub fn point(&self, payments: &[f64]) -> Vec<f64> {
        let term = |&(w, weight): &(usize, f64)| weight * (payments[w] - self.allowed.least[w]);
        let amount = |one: &Coordinate| one.inverse.iter().map(term).fold(0.0, |sum, t| sum + t);
        let coordinates = self.basis.coordinates.iter().zip(&self.units);
        coordinates.map(|(one, unit)| amount(one) / unit).collect()
    }
}

/// What each coordinate is divided by, and whether raising it can do anything. `fastest` is the
/// most that one unit of it pays any action, and `most` is its high end.
fn sizes(basis: &Basis, fastest: &[f64], most: &[f64], unit: f64) -> (Vec<f64>, Vec<bool>) {
    let size = |(j, coordinate): (usize, &Coordinate)| {
        // A coordinate that a limit keeps small is not stretched past what it can pay.
        let peak = coordinate.direction.iter().map(|entry| entry.1).reduce(f64::max).unwrap_or(1.0);
        fastest[j].max((unit / most[j]).clamp(LEAST_PROBABILITY * peak, peak))
    };
    let mut sizes = Vec::from_iter(basis.coordinates.iter().enumerate().map(size));
    let mut useful = Vec::from_iter(fastest.iter().map(|&rate| rate > 0.0));
    // Where raising some coordinates pushes a later one up, that one must be free to rise even if
    // it pays nothing, and they are not stretched more than it is.
    for limit in basis.limits.iter().rev() {
        for &(pushed, _) in limit.weights.iter().filter(|entry| entry.1 < 0.0) {
            useful[pushed] = true;
            limit.weights.iter().for_each(|&(j, _)| sizes[j] = sizes[j].max(sizes[pushed]));
        }
    }
    (sizes, useful)
}

/// `F·B`, before the coordinates are scaled.
fn unscaled(basis: &Basis, technology: &Technology) -> PayMatrix {
    let (dimension, mut entries) = (basis.coordinates.len(), Vec::new());
    for row in technology.rows() {
        entries.extend(basis.rates(|sum: f64, w, weight| sum + weight * row[w]));
    }
    let outcomes = technology.rows().next().map_or(0, <[f64]>::len);
    if dimension < outcomes {
        equate_rows(&mut entries, dimension, (outcomes + 1) as f64 * f64::EPSILON);
    }
    entries.resize(entries.len() + dimension, 0.0);
    PayMatrix { dimension, entries }
}

/// Makes rows the same if they differ only by the relative `rounding` of their sums.
///
/// Actions that differ only within a tier are always paid the same. The kernel scales each row, and
/// so would take the rounding error between two such actions for a real incentive constraint.
fn equate_rows(entries: &mut [f64], dimension: usize, rounding: f64) {
    let mut distinct: Vec<&[f64]> = Vec::new();
    for row in entries.chunks_exact_mut(dimension) {
        let is_near = |(one, other): (&f64, &f64)| (one - other).abs() <= rounding * one.abs();
        match distinct.iter().find(|earlier| earlier.iter().zip(&*row).all(is_near)) {
            Some(earlier) => row.copy_from_slice(earlier),
            None => distinct.push(row),
        }
    }
}
