//! Bounds on a part of a lottery's worst case that stay true when its payments move.
//!
//! The costs at which the agent behaves in one way are cut out by rows whose right-hand sides are
//! differences of pays. By weak duality, the multipliers of one solve bound the program's value
//! for all other right-hand sides, and so for all other payments.

/// A function of the pays under each draw: a constant, plus weighted differences of them.
#[derive(Debug, Clone)]
pub(crate) struct Affine {
    pub constant: f64,
    /// Each is a draw, an action under it, and the weight of that action's pay.
    pub terms: Vec<(usize, usize, f64)>,
}

impl Affine {
    /// The value under these pays for each draw.
    pub fn at(&self, pays: &[Vec<f64>]) -> f64 {
        self.terms
            .iter()
            .fold(self.constant, |sum, &(draw, a, weight)| sum + weight * pays[draw][a])
    }
}

/// What holds of the costs at which the agent takes these actions, and `OPT` buys one given
/// action, the ideal one.
#[derive(Debug, Clone)]
pub(crate) struct LossBound {
    /// The action under each draw.
    pub actions: Vec<usize>,
    /// The ideal action earns at most this there.
    pub optimum: Affine,
    /// There are no such costs unless this is above 0.
    pub clearance: Affine,
}
