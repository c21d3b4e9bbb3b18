//! An inequality on the members' utilities and one member's profit.

use crate::solve::request::Envy;

/// With the utilities `V` and the profits `U`:
/// `own_weight × V[own] + profit_weight × U[own] − Σ weight × V[other] ≤ most`.
#[derive(Debug, Clone)]
pub(in crate::solve) struct Cut {
    pub own: usize,
    pub own_weight: f64,
    pub profit_weight: f64,
    pub others: Vec<(usize, f64)>,
    pub most: f64,
    /// How much of `most` no vector at hand accounts for.
    pub unrealized: f64,
    /// Whether the cut holds for every menu, and not only for those made of the vectors at hand.
    pub valid: bool,
}

impl Cut {
    /// The members that it rests on.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.others.iter().map(|other| other.0).chain([self.own])
    }

    /// The multipliers on envy in a multiple of this cut, with each member at its `place`.
    pub fn envy(&self, times: f64, place: impl Fn(usize) -> usize) -> impl Iterator<Item = Envy> {
        let owner = place(self.own);
        self.others.iter().map(move |&(i, weight)| Envy {
            owner,
            rival: place(i),
            weight: times * weight,
        })
    }

    /// How far the left side is above the right.
    #[inline(always)]
    pub fn excess(&self, utilities: &[f64], profits: &[f64]) -> f64 {
        let others: f64 = self.others.iter().map(|&(i, weight)| weight * utilities[i]).sum();
        let own = self.own_weight * utilities[self.own] + self.profit_weight * profits[self.own];
        own - others - self.most
    }
}
