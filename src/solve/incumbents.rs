//! The incumbents and the lower bounds of a run: for every class, the best contract that has been
//! certified and the best bound that has been proved. Amounts are in the user's units.

use super::Witness;
use super::task::Proof;
use crate::evaluate::{Assessment, Scenarios};
use crate::run::Gap;
use crate::{Class, Contract, WorstCase};

/// A contract, and a proved bound on its loss.
#[derive(Debug, Clone)]
pub(crate) struct Certified {
    pub contract: Contract,
    /// Set if the contract is linear.
    pub share: Option<f64>,
    pub upper: f64,
    /// The loss is at least this at the worst case.
    pub reached: f64,
    pub worst_case: WorstCase,
}

impl Certified {
    pub fn new(contract: Contract, share: Option<f64>, assessment: Assessment) -> Self {
        let Assessment { upper, reached, worst_case, .. } = assessment;
        Self { contract, share, upper, reached, worst_case }
    }

    /// With what another assessment of the contract adds. One that was cut short can have the
    /// better bound and the worse witness of it, so each is taken by itself.
    pub fn tightened(self, again: Assessment) -> Self {
        let upper = self.upper.min(again.upper);
        let (reached, worst_case) = match again.complete || again.reached > self.reached {
            true => (again.reached, again.worst_case),
            false => (self.reached, self.worst_case),
        };
        Self { upper, reached: reached.min(upper), worst_case, ..self }
    }

    /// The simplest class that holds the contract.
    pub fn class(&self) -> Class {
        if self.share.is_some() { Class::Linear } else { self.contract.class() }
    }
}

/// A lower bound, and the costs that force it.
#[derive(Debug, Clone)]
pub(super) struct Bound {
    pub lower: f64,
    pub witness: Witness,
}

/// At most one contract and one bound per class, each under the class that it belongs to.
pub(super) struct Incumbents {
    /// From the simplest class to the richest.
    pub contracts: Vec<Certified>,
    bounds: Vec<(Class, Bound)>,
    /// The lower bound that needs no proof.
    least: f64,
}

impl Incumbents {
    pub fn new(least: f64) -> Self {
        Self { contracts: Vec::new(), bounds: Vec::new(), least }
    }

    /// Keeps a contract if it is the best of its class.
    pub fn offer(&mut self, new: Certified) {
        if self.contracts.iter().all(|old| old.class() != new.class() || new.upper < old.upper) {
            self.contracts.retain(|old| old.class() != new.class());
            self.contracts.push(new);
            self.contracts.sort_by_key(|kept| Class::ALL.iter().position(|&c| c == kept.class()));
        }
    }

    /// Keeps a solver's bound on these scenarios, if it is the best that holds for the class.
    pub fn record(&mut self, class: Class, proof: Proof, on: &Scenarios) {
        let lower = on.instance.lower(proof.lower);
        if lower > self.lower(class) {
            let scenarios = proof.scenarios.iter().map(|&k| on.written[k].clone()).collect();
            let witness = Witness { scenarios, weights: proof.weights };
            self.bounds.retain(|(old, _)| *old != class);
            self.bounds.push((class, Bound { lower, witness }));
        }
    }

    /// The best bound for a class, which may be that of a richer one.
    pub fn bound(&self, class: Class) -> Option<&Bound> {
        let valid =
            self.bounds.iter().filter(|(outer, _)| outer.contains(class)).map(|pair| &pair.1);
        valid.max_by(|one, other| one.lower.total_cmp(&other.lower))
    }

    pub fn lower(&self, class: Class) -> f64 {
        self.bound(class).map_or(self.least, |bound| bound.lower)
    }

    /// The contracts of a class, the simplest first.
    pub fn within(&self, class: Class) -> impl Iterator<Item = &Certified> {
        self.contracts.iter().filter(move |kept| class.contains(kept.class()))
    }

    pub fn upper(&self, class: Class) -> f64 {
        self.within(class).fold(f64::INFINITY, |least, kept| kept.upper.min(least))
    }

    /// The most loss at which a contract is within the gap, or else as good as the best.
    pub fn acceptable(&self, class: Class, gap: Gap) -> f64 {
        let upper = self.upper(class);
        (self.lower(class) + gap.at(upper)).max(upper)
    }

    /// The simplest acceptable contract of a class. Among single contracts, which all print alike,
    /// it is the best.
    pub fn choice(&self, class: Class, gap: Gap) -> Option<&Certified> {
        let level = self.acceptable(class, gap);
        let single = self.within(class).filter(|kept| kept.contract.payments().is_some());
        let best_single = single.fold(level, |least, kept| kept.upper.min(least));
        self.within(class).find(|kept| kept.upper <= best_single)
    }
}
