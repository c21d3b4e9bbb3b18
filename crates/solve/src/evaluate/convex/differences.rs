//! A difference-bound matrix on the costs.
//!
//! An action is a best response where its cost exceeds each other's by no more than its pay does,
//! so the agent's behaviour under any number of draws is a system of such bounds. The structure is
//! from Dill, "Timing assumptions and verification of finite-state concurrent systems", 1989.

use papu_lp::vector::lesser;

/// For each pair of actions, the most by which the first one's cost exceeds the second's.
/// Declining costs 0, so its entries bound the costs themselves.
#[derive(Debug, Clone)]
pub(crate) struct DifferenceBounds {
    actions: usize,
    most: Vec<f64>,
}

impl DifferenceBounds {
    pub fn new(actions: usize, most: impl Fn(usize, usize) -> f64) -> Self {
        let entry = |i: usize| {
            if i / actions == i % actions { 0.0 } else { most(i / actions, i % actions) }
        };
        Self { actions, most: (0..actions * actions).map(entry).collect() }
    }

    #[inline(always)]
    pub fn most(&self, action: usize, other: usize) -> f64 {
        self.most[action * self.actions + other]
    }

    /// Whether `action` can cost at most `limit(other)` more than each other action.
    #[inline(always)]
    pub fn allows(&self, action: usize, limit: impl Fn(usize) -> f64) -> bool {
        (0..self.actions)
            .all(|other| other == action || limit(other) + self.most(other, action) >= 0.0)
    }

    /// These bounds where `action` costs at most `limit(other)` more than each other action, with
    /// all that follows from it. [`allows`](Self::allows) must hold.
    pub fn narrowed(&self, action: usize, limit: impl Fn(usize) -> f64) -> Self {
        let n = self.actions;
        let mut own = self.most[action * n..][..n].to_vec();
        for other in (0..n).filter(|&other| other != action) {
            let limit = limit(other);
            if limit < own[other] {
                own.iter_mut()
                    .zip(&self.most[other * n..])
                    .for_each(|(most, &rest)| *most = lesser(limit + rest, *most));
            }
        }
        own[action] = 0.0;
        let mut narrowed = self.clone();
        for row in narrowed.most.chunks_exact_mut(n) {
            let to_action = row[action];
            row.iter_mut()
                .zip(&own)
                .for_each(|(most, &rest)| *most = lesser(to_action + rest, *most));
        }
        narrowed
    }
}
