//! The allowed payments in the form that a linear program needs, in the user's units.
//!
//! A [`Basis`] says what [`Allowed`] does as `payments = p₀ + Bx`, with `x ≥ 0` and `Gx ≤ h`. A
//! class with fewer degrees of freedom, such as the linear one, is another `B`. The searches see
//! only this form.

use dashu_ratio::RBig;

use super::{Allowed, Class, decimal};

/// The nonzero entries of a vector, by rising index.
pub type Sparse = Vec<(usize, f64)>;
/// Outcomes that pay alike.
type Tier<'a> = &'a [usize];

/// The allowed payments of a class, as `p₀ + Bx` with `x ≥ 0` and `Gx ≤ h`.
#[derive(Debug, Clone)]
pub struct Basis {
    /// The class of single contracts that this spans.
    pub class: Class,
    pub coordinates: Vec<Coordinate>,
    pub limits: Vec<Limit>,
}

/// One entry of `x`.
#[derive(Debug, Clone)]
pub struct Coordinate {
    /// Its column of `B`: what one unit of it adds to each outcome's payment. None is negative.
    pub direction: Sparse,
    /// Its row of a left inverse of `B`, which recovers it from `payments − p₀`.
    pub inverse: Sparse,
    /// After this many entries, `direction` either ends or is the whole of the next coordinate's.
    own: usize,
}

/// A row of `Gx ≤ h`. It is met by `x = 0`, and by any point that met it before its coordinates
/// were rounded down to whole steps.
#[derive(Debug, Clone)]
pub struct Limit {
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
            let (entries, shared) = coordinate.direction.split_at(coordinate.own);
            let rest = if shared.is_empty() { T::default() } else { rates[j + 1].clone() };
            rates[j] = entries.iter().rfold(rest, |sum, &(w, weight)| add(sum, w, weight));
        }
        rates
    }
}

impl Allowed {
    /// Every allowed payment vector. A coordinate is a tier's payment above its floor. Under
    /// `monotone` it is the raise over the tier before, if that has the same floor, which makes the
    /// rule a matter of signs. Where the floor rises, the rule is a row.
    pub fn basis(&self) -> Basis {
        let (least, most) = (|tier: Tier| self.least[tier[0]], |tier: Tier| self.most[tier[0]]);
        // A tier whose payment is fixed needs no coordinate, but a basis needs at least one.
        let mut free = Vec::from_iter(self.tiers.iter().filter(|tier| least(tier) < most(tier)));
        free.extend(self.tiers.first().filter(|_| free.is_empty()));
        let (mut coordinates, mut limits) = (Vec::new(), Vec::new());
        let mut before: Option<(Tier, Sparse)> = None;
        for run in free.chunk_by(|one, next| self.monotone && least(one) == least(next)) {
            let first = coordinates.len();
            let raises = |count: usize| Vec::from_iter((first..first + count).map(|j| (j, 1.0)));
            for (place, &tier) in run.iter().enumerate() {
                let previous = place.checked_sub(1).map(|last| (run[last][0], -1.0));
                coordinates.push(Coordinate {
                    direction: run[place..].iter().copied().flatten().map(|&w| (w, 1.0)).collect(),
                    inverse: previous.into_iter().chain([(tier[0], 1.0)]).collect(),
                    own: tier.len(),
                });
                if run.get(place + 1).is_none_or(|next| most(tier) < most(next)) {
                    limits.extend(self.cap_on(tier[0], raises(place + 1)));
                }
            }
            let last = before.replace((run[run.len() - 1], raises(run.len())));
            if let Some((tier, mut weights)) = last
                && self.monotone
                && most(tier) > least(run[0])
            {
                weights.push((first, -1.0));
                limits.push(Limit { weights, at_most: self.rise(tier[0], run[0][0]) });
            }
        }
        Basis { class: Class::Deterministic, coordinates, limits }
    }

    /// The linear contracts. The one coordinate is the share, up to 1, of each positive reward that
    /// is paid on top of the floor.
    pub fn linear_basis(&self, rewards: &[f64]) -> Basis {
        let direction: Sparse = rewards.iter().copied().enumerate().filter(|e| e.1 > 0.0).collect();
        let paid = |w: usize| rewards[w].max(0.0);
        let even = self.tiers.iter().all(|tier| tier.iter().all(|&w| paid(w) == paid(tier[0])));
        let mut most = if even { RBig::ONE } else { RBig::ZERO };
        for w in (1..rewards.len()).filter(|&w| self.monotone && paid(w - 1) > paid(w)) {
            let fall = decimal::exact(paid(w - 1)) - decimal::exact(paid(w));
            most = most.min(self.rise(w - 1, w) / fall);
        }
        let mut limits = vec![Limit { weights: vec![(0, 1.0)], at_most: most }];
        limits.extend(direction.iter().filter_map(|&(w, paid)| self.cap_on(w, vec![(0, paid)])));
        let top = direction.iter().max_by(|one, other| one.1.total_cmp(&other.1));
        let inverse = Vec::from_iter(top.map(|&(w, reward)| (w, 1.0 / reward)));
        let coordinates = vec![Coordinate { own: direction.len(), direction, inverse }];
        Basis { class: Class::Linear, coordinates, limits }
    }

    /// How much higher the floor of one outcome is than that of an earlier one.
    fn rise(&self, earlier: usize, later: usize) -> RBig {
        decimal::exact(self.least[later]) - decimal::exact(self.least[earlier])
    }

    /// The cap on an outcome whose row of `B` is `weights`.
    fn cap_on(&self, outcome: usize, weights: Sparse) -> Option<Limit> {
        let cap = Some(self.most[outcome]).filter(|cap| cap.is_finite())?;
        Some(Limit { weights, at_most: decimal::exact(cap) - decimal::exact(self.least[outcome]) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Outcome, Terms};

    #[test]
    fn the_rates_take_one_term_per_outcome() {
        let row = [0.125, 0.5, 0.25, 0.125];
        let outcomes = ["a", "b", "c", "d"].map(|name| Outcome::new(name, 1.0));
        let allowed = |terms: Terms| Allowed::new(&terms, &outcomes).unwrap();
        let monotone = || Terms::default().with_monotone(true);
        for (basis, expected) in [
            (allowed(Terms::default()).basis(), &row[..]),
            (allowed(monotone()).basis(), &[1.0, 0.875, 0.375, 0.125]),
            (allowed(monotone().with_same_pay(["b", "c"])).basis(), &[1.0, 0.875, 0.125]),
            (allowed(monotone()).linear_basis(&[8.0, 10.0, 20.0, 40.0]), &[16.0]),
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
