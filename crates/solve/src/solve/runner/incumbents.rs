//! The incumbents and the lower bounds of a run: the contracts whose loss is bounded, and for
//! every family the best bound that has been proved. Amounts are in the user's units.

use crate::evaluate::{Assessment, Scenarios};
use crate::run::Engine;
use crate::solve::polish::Polished;
use crate::solve::request::Envy;
use crate::solve::task::Proof;
use crate::{Class, Contract, Witness, WorstCase};
use papu_lp::vector::falling;
use papu_model::{Family, decimal};

/// A contract, and a proved bound on its loss.
#[derive(Debug, Clone)]
pub(crate) struct Incumbent {
    pub contract: Contract,
    /// Set if the contract is linear.
    pub share: Option<f64>,
    /// The least family that is known to hold it.
    pub family: Family,
    pub upper: f64,
    /// The loss is at least this at the worst case.
    pub reached: f64,
    pub worst_case: WorstCase,
    /// The engine that found it, if one did.
    pub engine: Option<Engine>,
}

impl Incumbent {
    pub(super) fn new(Polished { contract, share, spanned }: Polished, found: &Assessment) -> Self {
        let family =
            if spanned == Class::Deterministic { Family::of(&contract) } else { spanned.into() };
        let (upper, reached, worst_case) = (found.upper, found.reached, found.worst_case.clone());
        Self { contract, share, family, upper, reached, worst_case, engine: None }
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
}

/// How hard a contract is to read and to accept. Each field counts for more than all those after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Complexity {
    /// Whether it pays more for some outcome than for a better one.
    falls: bool,
    has_lotteries: bool,
    items: usize,
    draws: usize,
    /// The payments that are above their floors.
    paid: usize,
    digits: i32,
}

impl Complexity {
    /// `least` has each outcome's floor, and `worth` what it counts as worth.
    pub fn of(contract: &Contract, least: &[f64], worth: &[f64]) -> Self {
        let payments = contract.draws().flat_map(|draw| draw.payments.iter().zip(least));
        let paid = Vec::from_iter(payments.filter(|(pay, floor)| pay > floor).map(|pair| *pair.0));
        let numbers = paid.iter().copied().chain(contract.draws().map(|draw| draw.probability));
        Self {
            falls: contract.fall(worth).is_some(),
            has_lotteries: contract.class().is_randomized(),
            items: contract.menu.len(),
            draws: contract.draws().count(),
            paid: paid.len(),
            digits: numbers.map(decimal::digits).sum(),
        }
    }
}

/// A lower bound, and the costs that force it.
#[derive(Debug, Clone)]
pub(super) struct Bound {
    pub lower: f64,
    pub witness: Witness,
    pub envy: Vec<Envy>,
}

/// Contracts of which none is both simpler and better than another of its class, and one bound per
/// family.
pub(super) struct Incumbents {
    /// From the simplest to the richest.
    contracts: Vec<(Complexity, Incumbent)>,
    bounds: Vec<(Family, Bound)>,
    /// The lower bound that needs no proof.
    least: f64,
}

impl Incumbents {
    pub fn new(least: f64) -> Self {
        Self { contracts: Vec::new(), bounds: Vec::new(), least }
    }

    /// Keeps a contract, unless one of its class is as simple and as good.
    pub fn offer(&mut self, complexity: Complexity, new: Incumbent) {
        let new = (complexity, new);
        let replaces = |one: &(Complexity, Incumbent), other: &(Complexity, Incumbent)| {
            let (own, its) = (one.1.family, other.1.family);
            own.class == its.class
                && its.contains(own)
                && one.0 <= other.0
                && one.1.upper <= other.1.upper
        };
        if !self.contracts.iter().any(|old| replaces(old, &new)) {
            self.contracts.retain(|old| !replaces(&new, old));
            self.contracts.push(new);
            self.contracts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.upper.total_cmp(&b.1.upper)));
        }
    }

    /// Forgets the contracts that are not `wanted`.
    pub fn retain(&mut self, wanted: impl Fn(&Incumbent) -> bool) {
        self.contracts.retain(|pair| wanted(&pair.1));
    }

    /// Keeps a solver's bound on these scenarios, if it is the best that holds for the family.
    pub fn record(&mut self, family: Family, proof: Proof, on: &Scenarios) {
        let lower = on.instance.lower_loss(on.sure_bound(proof.lower));
        self.record_exact(family, Proof { lower, ..proof }, on);
    }

    /// The same for a bound in the user's units that has no rounding error.
    pub fn record_exact(&mut self, family: Family, proof: Proof, on: &Scenarios) {
        let lower = proof.lower;
        if lower > self.lower(family) {
            let scenarios = proof.scenarios.iter().map(|&k| on.written[k].clone()).collect();
            let indices = (!on.indices.is_empty())
                .then(|| proof.scenarios.iter().map(|&k| on.indices[k]).collect());
            let decimals_only = proof.scenarios.iter().any(|&k| on.needs_decimals(k));
            let witness = Witness { scenarios, indices, weights: proof.weights, decimals_only };
            self.record_bound(family, Bound { lower, witness, envy: proof.envy });
        }
    }

    /// The same, from the costs that force it.
    pub fn record_witness(&mut self, family: Family, lower: f64, witness: Witness) {
        self.record_bound(family, Bound { lower, witness, envy: Vec::new() });
    }

    fn record_bound(&mut self, family: Family, bound: Bound) {
        if bound.lower > self.lower(family) {
            self.bounds.retain(|(old, _)| *old != family);
            self.bounds.push((family, bound));
        }
    }

    /// The bounds that hold for a family, each with the family that it was proved for, from the
    /// best down.
    pub fn bounds(&self, family: Family) -> Vec<&(Family, Bound)> {
        let mut valid = Vec::from_iter(self.bounds.iter().filter(|pair| pair.0.contains(family)));
        valid.sort_by_cached_key(|one| falling(one.1.lower));
        valid
    }

    /// The best bound for a family, which may be that of a richer one.
    pub fn bound(&self, family: Family) -> Option<&Bound> {
        let valid =
            self.bounds.iter().filter(|(outer, _)| outer.contains(family)).map(|pair| &pair.1);
        valid.max_by(|one, other| one.lower.total_cmp(&other.lower))
    }

    pub fn lower(&self, family: Family) -> f64 {
        self.bound(family).map_or(self.least, |bound| bound.lower)
    }

    /// The contracts of a family, the simplest first.
    pub fn within(&self, family: Family) -> impl Iterator<Item = &Incumbent> {
        self.contracts.iter().map(|pair| &pair.1).filter(move |kept| family.contains(kept.family))
    }

    pub fn upper(&self, family: Family) -> f64 {
        self.within(family).fold(f64::INFINITY, |least, kept| kept.upper.min(least))
    }

    /// Both bounds on a family's least loss.
    pub fn range(&self, family: Family) -> (f64, f64) {
        (self.lower(family), self.upper(family))
    }

    /// The simplest contract of a family whose loss is at most `level`. It is no worse than a
    /// linear or a threshold contract that the family holds, since those are simple in their way.
    pub fn choice(&self, family: Family, level: f64) -> Option<&Incumbent> {
        let inner = [Class::Linear, Class::Threshold].into_iter();
        let inner = inner.filter(|&class| class != family.class && family.class.contains(class));
        let level = inner.fold(level, |most, class| self.upper(class.into()).min(most));
        self.within(family).find(|kept| kept.upper <= level)
    }
}
