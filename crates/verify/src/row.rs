//! Linear inequalities in whole numbers.

use std::collections::BTreeMap;

use dashu_base::DivEuclid;
use dashu_int::IBig;
use papu_model::certificate::step::Variable;

/// Says that `constant + Σ coefficient × variable` is at least 0, or above 0 if it is `strict`.
#[derive(Debug, Clone, Default)]
pub struct Row {
    pub terms: BTreeMap<Variable, IBig>,
    pub constant: IBig,
    pub strict: bool,
}

/// The pair `(v, s)` stands for `v + s·ε` with an infinitesimal `ε`, and pairs compare as those
/// numbers do. So `x < 5` is `x ≤ (5, −1)`.
pub type Edge = (IBig, i8);

impl Row {
    pub fn new(constant: IBig, terms: impl IntoIterator<Item = (IBig, Variable)>) -> Self {
        let mut row = Self { constant, ..Self::default() };
        terms.into_iter().for_each(|(coefficient, variable)| row.put(coefficient, variable));
        row
    }

    pub fn put(&mut self, coefficient: IBig, variable: Variable) {
        if !coefficient.is_zero() {
            *self.terms.entry(variable).or_default() += coefficient;
        }
    }

    /// Adds a multiple of another row. The multiplier must be above 0.
    pub fn add(&mut self, multiplier: &IBig, other: &Self) {
        other.terms.iter().for_each(|(&variable, one)| self.put(one * multiplier, variable));
        self.constant += &other.constant * multiplier;
        self.strict |= other.strict;
    }
}

/// The least whole number that is at least the quotient. The divisor must be above 0.
pub fn divide_up(amount: &IBig, divisor: &IBig) -> IBig {
    -(-amount).div_euclid(divisor)
}
