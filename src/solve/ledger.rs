//! The contracts that a run has certified and the bounds that it has proved, for every class.

use super::Witness;
use crate::evaluate::Assessment;
use crate::{Class, Contract, WorstCase};

/// A contract, and a proved bound on its regret in the user's units.
#[derive(Debug, Clone)]
pub(crate) struct Certified {
    pub contract: Contract,
    /// Set if the contract is linear.
    pub share: Option<f64>,
    pub upper: f64,
    /// The regret is at least this at the worst case.
    pub reached: f64,
    pub worst_case: WorstCase,
}

impl Certified {
    pub fn new(contract: Contract, share: Option<f64>, assessment: Assessment) -> Self {
        let Assessment { upper, reached, worst_case, .. } = assessment;
        Self { contract, share, upper, reached, worst_case }
    }

    /// The simplest class that holds the contract.
    pub fn class(&self) -> Class {
        if self.share.is_some() { Class::Linear } else { self.contract.class() }
    }
}

/// A lower bound in the user's units.
#[derive(Debug, Clone, Default)]
pub(super) struct Bound {
    pub lower: f64,
    pub witness: Witness,
}

/// At most one contract and one bound per class, each under the class that it belongs to.
#[derive(Default)]
pub(super) struct Ledger {
    pub contracts: Vec<Certified>,
    bounds: Vec<(Class, Bound)>,
}

impl Ledger {
    /// Keeps a contract if it is the best of its kind.
    pub fn enter(&mut self, new: Certified) {
        if self.contracts.iter().all(|old| old.class() != new.class() || new.upper < old.upper) {
            self.replace(new);
        }
    }

    /// Keeps a contract in place of any other of its kind.
    pub fn replace(&mut self, new: Certified) {
        self.contracts.retain(|old| old.class() != new.class());
        self.contracts.push(new);
        self.contracts
            .sort_by_key(|kept| Class::ALL.iter().position(|&class| class == kept.class()));
    }

    pub fn prove(&mut self, class: Class, bound: Bound) {
        self.bounds.retain(|(old, _)| *old != class);
        self.bounds.push((class, bound));
    }

    /// The best bound for a class, which may be that of a richer one.
    pub fn bound(&self, class: Class) -> Option<&Bound> {
        let valid =
            self.bounds.iter().filter(|(outer, _)| outer.contains(class)).map(|pair| &pair.1);
        valid.max_by(|one, other| one.lower.total_cmp(&other.lower))
    }

    pub fn lower(&self, class: Class) -> f64 {
        self.bound(class).map_or(0.0, |bound| bound.lower)
    }

    /// The contracts of a class, the simplest first.
    pub fn within(&self, class: Class) -> impl Iterator<Item = &Certified> {
        self.contracts.iter().filter(move |kept| class.contains(kept.class()))
    }

    pub fn upper(&self, class: Class) -> f64 {
        self.within(class).fold(f64::INFINITY, |least, kept| kept.upper.min(least))
    }

    /// The simplest contract of a class that is within the gap, or else the best. A linear contract
    /// is no simpler than another single one.
    pub fn choice(&self, class: Class, gap: f64) -> Option<&Certified> {
        let level = (self.lower(class) + gap).max(self.upper(class));
        let single = self.upper(Class::Deterministic).min(level);
        self.within(class).find(|kept| {
            kept.upper
                <= if kept.share.is_some() && class != Class::Linear { single } else { level }
        })
    }
}
