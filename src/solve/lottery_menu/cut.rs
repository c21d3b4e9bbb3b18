//! An inequality on the members' utilities and one member's profit.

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

    /// How far the left side is above the right.
    #[inline(always)]
    pub fn excess(&self, utilities: &[f64], profits: &[f64]) -> f64 {
        let others: f64 = self.others.iter().map(|&(i, weight)| weight * utilities[i]).sum();
        let own = self.own_weight * utilities[self.own] + self.profit_weight * profits[self.own];
        own - others - self.most
    }
}
