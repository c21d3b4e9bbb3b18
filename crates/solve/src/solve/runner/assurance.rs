//! A search that must assure a profit. It first runs without that requirement, since the bound it
//! then proves still holds, and its contract may do.

use super::incumbents::Incumbent;
use super::session::Session;
use crate::Contract;
use crate::evaluate::assured::{LeastUtility, assured};
use crate::evaluate::{Assessment, PreparedSet, Separation};
use crate::program::Ties;
use crate::run::Clock;
use crate::solve::assured::requirement::Requirement;
use crate::solve::polish::Polished;

/// The most scenarios of the first search's witness that the second starts with.
const MOST_INHERITED: usize = 20;

impl Session<'_> {
    /// Makes this a search for contracts that meet a requirement.
    pub(crate) fn require(&mut self, requirement: Requirement) {
        (self.requirement, self.traits.assures) = (Some(requirement), true);
    }

    /// The profit that every contract must assure from now on, if any.
    pub(super) fn required(&self) -> Option<f64> {
        self.requirement.as_ref().filter(|_| self.is_assuring).map(|one| one.amount)
    }

    /// Whether a contract is proved to assure that.
    pub(super) fn allows(&self, contract: &Contract, clock: &Clock) -> bool {
        let profit = || assured(self.instance, self.set, contract, Ties::Exact, clock).profit;
        self.required().is_none_or(|amount| profit() >= amount)
    }

    /// The assessment of a contract that is not allowed. It has no bound, and violates the costs
    /// that leave its agent the least.
    pub(super) fn refused(
        &self,
        contract: &Contract,
        mut found: Assessment,
        clock: &Clock,
    ) -> Assessment {
        if let (PreparedSet::Convex(set), Some(payments)) = (self.set, contract.payments()) {
            let worst = LeastUtility::of(self.instance, self.set, payments, clock);
            found.violated.push(set.written_costs(&worst.costs));
        }
        Assessment { upper: f64::INFINITY, ..found }
    }

    pub(super) fn turn_to_assuring(&mut self, clock: &Clock) {
        let late = &clock.with_grace();
        self.is_assuring = true;
        let all = self.incumbents.within(self.settings.family());
        let kept = Vec::from_iter(all.filter(|one| self.allows(&one.contract, late)).cloned());
        self.start_anew(clock);
        kept.into_iter().for_each(|one| self.keep(one));
        if let PreparedSet::Convex(set) = self.set {
            let witness =
                self.incumbents.bound(self.settings.family()).map(|one| &one.witness.scenarios);
            let inherited = witness.into_iter().flatten().take(MOST_INHERITED).cloned();
            self.generated.extend(inherited.chain([set.costly(late)]).collect(), late);
        }
    }

    /// Keeps the requirement's own contract, so that there is always one that is allowed.
    pub(super) fn keep_example(&mut self, clock: &Clock) {
        let Some(Requirement { example, .. }) = self.requirement.clone() else { return };
        let (contract, late) = (example.contract, &clock.with_grace());
        let found = self.set.assess(self.instance, &contract, Ties::Exact, Separation::NONE, late);
        let spanned = self.settings.family().class;
        self.keep(Incumbent::new(Polished { contract, share: example.share, spanned }, &found));
    }
}
