//! The payment vectors that the rules allow, in coordinates that suit a linear program.

use crate::Problem;
use crate::lp::vector::inner;
use crate::lp::{Lp, Range};
use crate::model::decimal;

/// What a coordinate stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coordinates {
    /// The payment for an outcome.
    Payments,
    /// How much more an outcome pays than the one before it. This makes monotone payments a
    /// matter of signs.
    Raises,
    /// The share of each reward.
    Share,
}

/// Coordinates `x ≥ 0`. Each is scaled so that one unit of it pays some action about one unit in
/// expectation, so an outcome with a tiny probability is as well conditioned as any other.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    pub coordinates: Coordinates,
    /// The expected pay of each action per unit of each coordinate; declining is the last row.
    pay: Vec<f64>,
    /// What a unit of each coordinate is in the user's terms.
    pub units: Vec<f64>,
    pub ranges: Vec<Range>,
    /// The most that the raises may sum to, in the user's units.
    pub total: Option<f64>,
    pub cap: Option<f64>,
    /// If payments are in whole steps: the step in the user's units, and in each coordinate.
    pub step: Option<f64>,
    pub steps: Option<Vec<f64>>,
    rewards: Vec<f64>,
    unit: f64,
}

impl Space {
    /// Every payment vector that obeys the rules and is at most `cap`. `unit` is the scale.
    pub fn new(problem: &Problem, unit: f64, cap: Option<f64>) -> Self {
        let rules = problem.rules();
        let cap = [rules.max_payment, cap].into_iter().flatten().reduce(f64::min);
        let mut rows: Vec<Vec<f64>> = problem.probabilities().map(<[f64]>::to_vec).collect();
        if rules.monotone {
            for row in &mut rows {
                (1..row.len()).rev().for_each(|w| row[w - 1] += row[w]);
            }
        }
        let floor = cap.map_or(1e-90, |cap| (unit / cap).clamp(1e-90, 1.0));
        let (mut units, mut ranges) = (Vec::new(), Vec::new());
        for w in 0..problem.outcomes().len() {
            let likeliest = rows.iter().fold(0.0, |most, row| row[w].max(most));
            let size = likeliest.max(floor);
            rows.iter_mut().for_each(|row| row[w] /= size);
            let high = cap.map_or(f64::INFINITY, |cap| cap * size / unit);
            units.push(unit / size);
            ranges.push(Range::new(0.0, if likeliest > 0.0 { high } else { 0.0 }));
        }
        rows.push(vec![0.0; units.len()]);
        let coordinates = if rules.monotone { Coordinates::Raises } else { Coordinates::Payments };
        let (total, rewards) = (cap.filter(|_| rules.monotone), problem.rewards());
        let (pay, step, steps) = (rows.concat(), None, None);
        Self { coordinates, pay, units, ranges, total, cap, step, steps, rewards, unit }
    }

    /// The payment vectors that obey the rules and are in whole steps.
    pub fn in_steps(problem: &Problem, unit: f64, step: f64) -> Self {
        let cap = problem.rules().max_payment.map(|cap| {
            let count = (decimal::exact(cap) / decimal::exact(step)).floor();
            decimal::product(decimal::nearest(&count.into()).min(1e15), step)
        });
        let mut space = Self::new(problem, unit, cap);
        let steps: Vec<f64> = space.units.iter().map(|unit| step / unit).collect();
        // A range must not end a rounding error short of its last step.
        space.ranges.iter_mut().for_each(|range| range.high *= 1.0 + 1e-14);
        Self { step: Some(step), steps: Some(steps), ..space }
    }

    /// The linear contracts that obey the rules.
    pub fn linear(problem: &Problem, unit: f64) -> Self {
        let (rules, cap) = (problem.rules(), problem.rules().max_payment);
        let rewards: Vec<f64> = problem.rewards().iter().map(|reward| reward.max(0.0)).collect();
        let largest = rewards.iter().fold(0.0, |most, reward| reward.max(most));
        let allowed = largest > 0.0 && (!rules.monotone || rewards.is_sorted());
        let high = if allowed { cap.map_or(1.0, |cap| (cap / largest).min(1.0)) } else { 0.0 };
        let pay =
            problem.probabilities().map(|row| inner(row, &rewards) / unit).chain([0.0]).collect();
        let (units, ranges) = (vec![1.0], vec![Range::new(0.0, high)]);
        Self {
            coordinates: Coordinates::Share,
            pay,
            units,
            ranges,
            total: None,
            cap,
            step: None,
            steps: None,
            rewards,
            unit,
        }
    }

    pub fn dimension(&self) -> usize {
        self.units.len()
    }

    /// An action's expected pay per unit of each coordinate.
    #[inline(always)]
    pub fn pay(&self, action: usize) -> &[f64] {
        &self.pay[action * self.dimension()..(action + 1) * self.dimension()]
    }

    /// Writes the expected pay of every action at a point.
    #[inline(always)]
    pub fn write_pays(&self, point: &[f64], pays: &mut [f64]) {
        for (pay, row) in pays.iter_mut().zip(self.pay.chunks_exact(self.dimension())) {
            *pay = inner(row, point);
        }
    }

    /// The expected pay of every action at a point.
    pub fn pays(&self, point: &[f64]) -> Vec<f64> {
        self.pay.chunks_exact(self.dimension()).map(|row| inner(row, point)).collect()
    }

    /// Writes how much more `action` is paid than `other`, per unit of each coordinate.
    #[inline(always)]
    pub fn write_advantage(&self, action: usize, other: usize, row: &mut [f64]) {
        for ((entry, own), other) in row.iter_mut().zip(self.pay(action)).zip(self.pay(other)) {
            *entry = own - other;
        }
    }

    /// The row that caps the sum of the raises, if there is one: its entries and its bound.
    pub fn total_row(&self) -> Option<(Vec<f64>, f64)> {
        self.total
            .map(|total| (self.units.iter().map(|u| u / self.unit).collect(), total / self.unit))
    }

    /// A program whose variables are the coordinates and then `extra`, with the rules as rows.
    pub fn program(&self, extra: &[Range]) -> Lp {
        let mut lp = Lp::new([&self.ranges, extra].concat());
        self.add_rules(&mut lp);
        lp
    }

    /// Adds the rules that the ranges do not hold, to a program that starts with the coordinates.
    pub fn add_rules(&self, lp: &mut Lp) {
        if let Some((entries, total)) = self.total_row() {
            lp.add_row(Range::at_most(total), |row| row[..entries.len()].copy_from_slice(&entries));
        }
    }

    /// The payments at a point, in the user's units. They obey the rules whatever the point is.
    pub fn payments(&self, point: &[f64]) -> Vec<f64> {
        let mut payments: Vec<f64> = match self.coordinates {
            Coordinates::Share => {
                self.rewards.iter().map(|r| r * self.ranges[0].nearest(point[0])).collect()
            }
            _ => point.iter().zip(&self.units).map(|(x, unit)| (x * unit).max(0.0)).collect(),
        };
        if self.coordinates == Coordinates::Raises {
            (1..payments.len()).for_each(|w| payments[w] += payments[w - 1]);
        }
        self.allowed(payments)
    }

    /// The nearest payments that are within the cap, and in whole steps if they must be.
    pub fn allowed(&self, payments: Vec<f64>) -> Vec<f64> {
        let cap = self.cap.unwrap_or(f64::INFINITY).min(crate::limits::AMOUNT);
        let whole = |payment: f64| match self.step {
            Some(step) => decimal::product((payment / step).round(), step),
            None => payment,
        };
        payments.iter().map(|payment| whole(payment.min(cap)).min(cap) + 0.0).collect()
    }

    /// The point of a payment vector. It is outside the space if the payments break a rule.
    pub fn point(&self, payments: &[f64]) -> Vec<f64> {
        let before = |w: usize| match self.coordinates {
            Coordinates::Raises if w > 0 => payments[w - 1],
            _ => 0.0,
        };
        if self.coordinates == Coordinates::Share {
            let total: f64 = self.rewards.iter().sum();
            return vec![if total > 0.0 { payments.iter().sum::<f64>() / total } else { 0.0 }];
        }
        self.units.iter().enumerate().map(|(w, unit)| (payments[w] - before(w)) / unit).collect()
    }
}
