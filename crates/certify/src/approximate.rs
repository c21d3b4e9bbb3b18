//! A proof's data in floating point, by which its steps are chosen. Amounts are near 1.

use dashu_base::Abs;
use dashu_int::IBig;

use crate::numbers::{exponent_of, real};
use papu_lp::vector::inner;
use papu_model::certificate::step::{Name, Variable};
use papu_model::decimal::exact;
use papu_model::tolerance::PROOF_TIE;
use papu_verify::{Cell, Chooser, Facts, Row, Setting, Space};

/// The exponent of the power of ten that a count of a proof is divided by.
pub fn unit_of(facts: &Facts) -> i32 {
    exponent_of(&facts.counted(&exact(facts.problem.unit())).ceil())
}

/// A row that is divided by the unit, and by a further power of ten.
#[derive(Clone)]
pub struct RealRow {
    pub name: Name,
    pub exponent: i32,
    pub constant: f64,
    pub terms: Vec<(Variable, f64)>,
    pub strict: bool,
}

/// Appeals that are linear in coordinates, each scaled so that its greatest rate is near 1.
#[derive(Clone)]
pub struct RealSpace {
    pub unit: i32,
    pub origin: Vec<f64>,
    pub rates: Vec<Vec<f64>>,
    /// For each coordinate, the exponent of its greatest rate, and the most that it is.
    pub exponents: Vec<i32>,
    pub tops: Vec<f64>,
    pub rules: Vec<RealRow>,
}

impl RealSpace {
    pub fn new(space: &Space, unit: i32) -> Self {
        // A payment that has a cap cannot make up for a rare outcome, so it keeps its own scale.
        let caps = Vec::from_iter(space.rules.iter().filter(|rule| rule.terms.len() == 1));
        let greatest = |j: usize| {
            let capped = caps.iter().filter_map(|cap| cap.terms.get(&Variable::Coordinate(j)));
            space.rates.iter().map(|row| &row[j]).chain(capped).map(exponent_of).max()
        };
        let exponents = Vec::from_iter((0..space.tops.len()).map(|j| greatest(j).unwrap_or(0)));
        let scaled =
            |row: &Vec<IBig>| row.iter().zip(&exponents).map(|(x, e)| real(x, *e)).collect();
        let top = |(top, exponent): (&Option<IBig>, &i32)| {
            top.as_ref().map_or(f64::INFINITY, |top| real(top, unit - exponent))
        };
        let mut found = Self {
            unit,
            origin: space.origin.iter().map(|amount| real(amount, unit)).collect(),
            rates: space.rates.iter().map(scaled).collect(),
            tops: space.tops.iter().zip(&exponents).map(top).collect(),
            exponents,
            rules: Vec::new(),
        };
        let rules = space.rules.iter().enumerate();
        found.rules = rules.map(|(j, row)| found.row(Name::Rule(j), row)).collect();
        found
    }

    /// A count of the proof, in the unit.
    pub fn real(&self, amount: &IBig) -> f64 {
        real(amount, self.unit)
    }

    pub fn reals(&self, amounts: &[IBig]) -> Vec<f64> {
        amounts.iter().map(|amount| self.real(amount)).collect()
    }

    /// The space of a menu, in which each pay is a coordinate of its own.
    pub fn of_menu(&self, actions: usize) -> Self {
        let count = self.origin.len();
        let is_paid = |a: usize| a % actions != actions - 1;
        let unit_row = |a: usize| (0..count).map(|j| f64::from(j == a && is_paid(a))).collect();
        Self {
            rates: (0..count).map(unit_row).collect(),
            exponents: vec![0; count],
            tops: (0..count).map(|a| if is_paid(a) { f64::INFINITY } else { 0.0 }).collect(),
            rules: Vec::new(),
            ..self.clone()
        }
    }

    /// This space with the coordinates of another after its own. They move no appeal.
    pub fn beside(mut self, other: &Self) -> Self {
        self.exponents.extend(&other.exponents);
        self.tops.extend(&other.tops);
        self
    }

    /// The exponent that brings the sizes of a row's coefficients to a sum near 1.
    pub fn exponent(&self, row: &Row) -> i32 {
        let (mut amounts, mut most) = (IBig::ZERO, None);
        for (variable, weight) in row.terms.iter().filter(|term| !term.1.is_zero()) {
            match variable {
                Variable::Coordinate(j) => {
                    most = most.max(Some(exponent_of(weight) - self.exponents[*j]));
                }
                _ => amounts += weight.clone().abs(),
            }
        }
        most.max((!amounts.is_zero()).then(|| exponent_of(&amounts))).unwrap_or(0)
    }

    pub fn row(&self, name: Name, row: &Row) -> RealRow {
        self.row_over(name, row, self.exponent(row))
    }

    pub fn row_over(&self, name: Name, row: &Row, exponent: i32) -> RealRow {
        let term = |(&variable, weight): (&Variable, &IBig)| match variable {
            Variable::Coordinate(j) => (variable, real(weight, exponent + self.exponents[j])),
            _ => (variable, real(weight, exponent)),
        };
        let (terms, constant) =
            (row.terms.iter().map(term), real(&row.constant, exponent + self.unit));
        RealRow { name, exponent, constant, terms: terms.collect(), strict: row.strict }
    }

    pub fn appeals(&self, point: &[f64]) -> Vec<f64> {
        let actions = self.origin.iter().zip(&self.rates);
        actions.map(|(base, rates)| base + inner(rates, point)).collect()
    }

    /// The limit on one appeal above another, which may be infinite.
    pub fn limit(&self, cell: &Cell, a: usize, b: usize) -> f64 {
        let unknown = if a == b { 0.0 } else { f64::INFINITY };
        cell.limit(a, b).map_or(unknown, |edge| self.real(&edge.0))
    }
}

pub struct RealChooser {
    pub first: usize,
    pub offsets: Vec<f64>,
    pub heights: Vec<f64>,
    pub reach: f64,
    /// Its actions from the highest down, as the checker sorts them.
    pub by_height: Vec<usize>,
}

impl RealChooser {
    /// The least by which the appeal of `a` is above that of `b` if it takes `a`.
    pub fn lead(&self, a: usize, b: usize) -> f64 {
        self.offsets[b] - self.offsets[a] - self.reach
    }

    pub fn utility(&self, a: usize, appeals: &[f64]) -> f64 {
        appeals[self.first + a] + self.offsets[a]
    }
}

/// The checker's [`Setting`] in floating point.
pub struct RealSetting {
    pub is_for_class: bool,
    pub actions: usize,
    pub choosers: Vec<RealChooser>,
    pub space: RealSpace,
    /// The agent's margin, and the same as a count of the proof.
    pub margin: f64,
    pub exact_margin: IBig,
}

impl RealSetting {
    pub fn new(facts: &Facts, setting: &Setting) -> Self {
        let space = RealSpace::new(&setting.space, unit_of(facts));
        let chooser = |Chooser { first, offsets, heights, reach }: &Chooser| {
            let mut by_height = Vec::from_iter(0..setting.actions);
            by_height.sort_by(|&a, &b| heights[b].cmp(&heights[a]));
            let (offsets, heights) = (space.reals(offsets), space.reals(heights));
            RealChooser { first: *first, offsets, heights, reach: space.real(reach), by_height }
        };
        Self {
            is_for_class: setting.is_for_class,
            actions: setting.actions,
            choosers: setting.choosers.iter().map(chooser).collect(),
            margin: space.real(&facts.margin),
            exact_margin: facts.margin.clone(),
            space,
        }
    }

    /// What a chooser does at these appeals, of what a cell leaves possible.
    pub fn respond(&self, cell: &Cell, r: usize, appeals: &[f64]) -> Response {
        let one = &self.choosers[r];
        let utility = |a: usize| one.utility(a, appeals);
        let possible = || one.by_height.iter().copied().filter(|&a| cell.may_take(r, a));
        let most = possible().map(utility).fold(f64::MIN, f64::max);
        let mut tied = possible().filter(|&a| utility(a) >= most - PROOF_TIE);
        let best = if self.is_for_class { tied.next() } else { tied.next_back() }.unwrap_or(0);
        let (margin, mut taken) = (if self.is_for_class { self.margin } else { one.reach }, best);
        let gain = |a: usize| one.heights[a] - if self.is_for_class { utility(a) } else { 0.0 };
        let mut near = Vec::new();
        for a in (0..self.actions).filter(|_| margin > 0.0) {
            let is_near = utility(best) - utility(a) < margin - PROOF_TIE
                || (self.is_for_class && self.is_within_reach(cell, r, best, a));
            let is_worse =
                if self.is_for_class { gain(a) < gain(taken) } else { gain(a) > gain(taken) };
            taken = if is_near && is_worse { a } else { taken };
            near.extend(is_near.then_some(a).filter(|&a| a != best));
        }
        Response { best, taken, near, utility: most, gain: gain(taken) }
    }

    /// Whether a cell holds `other` within the margin of a scenario's best action, or nearly so.
    pub fn is_within_reach(&self, cell: &Cell, k: usize, best: usize, other: usize) -> bool {
        let RealChooser { first, offsets, .. } = &self.choosers[k];
        let Some((most, shift)) = cell.limit(first + best, first + other) else { return false };
        let edge = offsets[other] - offsets[best] + self.margin;
        self.space.real(most) < edge + if *shift < 0 { PROOF_TIE } else { -PROOF_TIE }
    }
}

#[derive(Debug, Clone)]
pub struct Response {
    /// The action with the most utility, and the one that is taken, which a margin may change.
    pub best: usize,
    pub taken: usize,
    /// The other actions that are within the margin of the best.
    pub near: Vec<usize>,
    pub utility: f64,
    pub gain: f64,
}
