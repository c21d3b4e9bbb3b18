//! Which payments are allowed, in the user's units.
//!
//! [`Terms`] are the rules as they apply to a payment vector. A [`Basis`] says the same in the form
//! that a linear program needs: `payments = p₀ + Bx`, with `x ≥ 0` and `Gx ≤ h`. A class with fewer
//! degrees of freedom, such as the linear one, is another `B`. The searches see only this form.

use dashu::rational::RBig;

use super::{Class, Outcome, Rules, decimal, limits};
use crate::Result;
use crate::error::require;

/// The nonzero entries of a vector, by rising index.
pub(crate) type Sparse = Vec<(usize, f64)>;

/// The limits on one payment vector.
#[derive(Debug, Clone)]
pub(crate) struct Terms {
    /// `p₀`, the least that each outcome may pay. It obeys the other limits, and under `monotone`
    /// it is the same for every outcome.
    pub least: Vec<f64>,
    pub cap: Option<f64>,
    monotone: bool,
}

/// The allowed payments of a class, as `p₀ + Bx` with `x ≥ 0` and `Gx ≤ h`.
#[derive(Debug, Clone)]
pub(crate) struct Basis {
    /// The class of single contracts that this spans.
    pub class: Class,
    pub coordinates: Vec<Coordinate>,
    pub limits: Vec<Limit>,
}

/// One entry of `x`.
#[derive(Debug, Clone)]
pub(crate) struct Coordinate {
    /// Its column of `B`: what one unit of it adds to each outcome's payment. None is negative.
    pub direction: Sparse,
    /// Its row of a left inverse of `B`, which recovers it from `payments − p₀`.
    pub inverse: Sparse,
    /// Whether `direction` is one entry followed by the whole of the next coordinate's.
    extends_next: bool,
}

/// A row of `Gx ≤ h`. No weight is negative, and `x = 0` meets it.
#[derive(Debug, Clone)]
pub(crate) struct Limit {
    pub weights: Sparse,
    pub at_most: RBig,
}

impl Basis {
    /// `fᵀB` for a row `f` of probabilities, in any arithmetic: the expected payment per unit of
    /// each coordinate. `add(sum, w, weight)` adds `weight × f[w]` to a sum.
    ///
    /// A sum is carried from one coordinate to the one before where it can be. Otherwise monotone
    /// payments would take work that grows with the square of the outcomes.
    pub fn rates<T: Clone + Default>(&self, mut add: impl FnMut(T, usize, f64) -> T) -> Vec<T> {
        let mut rates = vec![T::default(); self.coordinates.len()];
        for (j, coordinate) in self.coordinates.iter().enumerate().rev() {
            let (entries, rest) = match coordinate.extends_next {
                true => (&coordinate.direction[..1], rates[j + 1].clone()),
                false => (&coordinate.direction[..], T::default()),
            };
            rates[j] = entries.iter().rfold(rest, |sum, &(w, weight)| add(sum, w, weight));
        }
        rates
    }
}

impl Terms {
    pub fn new(least: Vec<f64>, rules: Rules) -> Self {
        Self { least, cap: rules.max_payment, monotone: rules.monotone }
    }

    /// These terms, with no payment above `cap` either.
    pub fn capped(&self, cap: f64) -> Self {
        Self { cap: Some(self.cap.map_or(cap, |own| own.min(cap))), ..self.clone() }
    }

    /// Whether the least payments are the only limit.
    pub fn is_unrestricted(&self) -> bool {
        self.cap.is_none() && !self.monotone
    }

    /// Names the first payment that is not allowed, and the rule that it breaks.
    pub fn check(&self, payments: &[f64], outcomes: &[Outcome]) -> Result<()> {
        require!(
            payments.len() == outcomes.len(),
            "there are {} payments, but {} outcomes",
            payments.len(),
            outcomes.len()
        );
        for (w, (&payment, outcome)) in payments.iter().zip(outcomes).enumerate() {
            let what = || format!("the payment for outcome \"{}\"", outcome.name);
            let (least, cap) = (self.least[w], self.cap.unwrap_or(f64::INFINITY));
            limits::check_amount(payment, what)?;
            require!(
                payment >= least,
                "{} is {payment}, but it may not be {}",
                what(),
                if least == 0.0 { "negative".into() } else { format!("below {least}") }
            );
            require!(payment <= cap, "{} is {payment}, above max_payment, {cap}", what());
            require!(
                !self.monotone || w == 0 || payments[w - 1] <= payment,
                "{} is less than the one before it, which the rule \"monotone\" forbids",
                what()
            );
        }
        Ok(())
    }

    /// Moves each payment that breaks a limit onto that limit.
    pub fn repair(&self, payments: &mut [f64]) {
        let cap = self.cap.unwrap_or(f64::INFINITY).min(limits::AMOUNT);
        let mut previous = f64::NEG_INFINITY;
        for (payment, &least) in payments.iter_mut().zip(&self.least) {
            // Adding 0 turns −0 into 0.
            *payment = payment.max(least).max(previous).min(cap) + 0.0;
            if self.monotone {
                previous = *payment;
            }
        }
    }

    /// Every allowed payment vector. A coordinate is an outcome's payment or, for monotone
    /// payments, its raise over the outcome before, which makes that rule a matter of signs.
    pub fn basis(&self) -> Basis {
        let count = self.least.len();
        let coordinate = |w: usize| {
            let end = if self.monotone { count } else { w + 1 };
            let before = (self.monotone && w > 0).then(|| (w - 1, -1.0));
            Coordinate {
                direction: (w..end).map(|outcome| (outcome, 1.0)).collect(),
                inverse: before.into_iter().chain([(w, 1.0)]).collect(),
                extends_next: w + 1 < end,
            }
        };
        let limits = match self.monotone {
            true => Vec::from_iter(self.cap_on(count - 1, (0..count).map(|w| (w, 1.0)).collect())),
            false => (0..count).filter_map(|w| self.cap_on(w, vec![(w, 1.0)])).collect(),
        };
        let coordinates = (0..count).map(coordinate).collect();
        Basis { class: Class::Deterministic, coordinates, limits }
    }

    /// The linear contracts. The one coordinate is the share, up to 1, of each positive reward.
    pub fn linear_basis(&self, rewards: &[f64]) -> Basis {
        let direction: Sparse = rewards.iter().copied().enumerate().filter(|e| e.1 > 0.0).collect();
        let rising = rewards.iter().map(|reward| reward.max(0.0)).is_sorted();
        let most = if self.monotone && !rising { RBig::ZERO } else { RBig::ONE };
        let mut limits = vec![Limit { weights: vec![(0, 1.0)], at_most: most }];
        limits.extend(direction.iter().filter_map(|&(w, paid)| self.cap_on(w, vec![(0, paid)])));
        let top = direction.iter().max_by(|one, other| one.1.total_cmp(&other.1));
        let inverse = Vec::from_iter(top.map(|&(w, reward)| (w, 1.0 / reward)));
        let coordinates = vec![Coordinate { direction, inverse, extends_next: false }];
        Basis { class: Class::Linear, coordinates, limits }
    }

    /// The cap on an outcome whose row of `B` is `weights`.
    fn cap_on(&self, outcome: usize, weights: Sparse) -> Option<Limit> {
        let at_most = decimal::exact(self.cap?) - decimal::exact(self.least[outcome]);
        Some(Limit { weights, at_most })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rates_take_one_term_per_outcome() {
        let row = [0.125, 0.5, 0.25, 0.125];
        let terms = |monotone| Terms::new(vec![0.0; 4], Rules::default().with_monotone(monotone));
        for (basis, expected) in [
            (terms(false).basis(), &row[..]),
            (terms(true).basis(), &[1.0, 0.875, 0.375, 0.125]),
            (terms(true).linear_basis(&[8.0, 10.0, 20.0, 40.0]), &[16.0]),
        ] {
            let mut count = 0;
            let rates = basis.rates(|sum: f64, w, weight| {
                count += 1;
                sum + weight * row[w]
            });
            assert_eq!((&rates[..], count), (expected, row.len()));
        }
    }
}
