//! From a session's incumbents and bounds to the result for one class.

use super::incumbents::Incumbent;
use super::job::FIRST_NODES;
use super::session::Session;
use crate::evaluate::Separation;
use crate::program::Ties;
use crate::run::{Clock, Engine};
use crate::solve::Solution;
use crate::solve::polish::{Polished, Polisher, is_small};
use crate::{Class, Contract, Method, Regret, Settings, Status, Value, Witness};
use papu_model::Family;
use papu_model::tolerance::CLOSE_CALL;

/// Nodes for the last, exact search for a contract's worst case on a continuous set.
const LAST_NODES: usize = 50_000;
/// A node takes longer with more draws, so past this many the nodes fall in proportion.
const FEW_DRAWS: usize = 20;
/// They never fall below so many for each draw.
const NODES_PER_DRAW: usize = 10;
/// Shortening a contract's digits on a continuous set may take this share of the time left.
const SHORTENING_TIME: f64 = 0.2;
/// It may cost this share of a single contract's gap.
const SHORTENING_GAP: f64 = 0.5;

impl Session<'_> {
    /// The result for a class within the limits of the settings, from what has been found.
    pub fn solution(&self, class: Class, clock: &Clock) -> Solution {
        let Settings { max_items, max_draws, .. } = *self.settings;
        let found = self.solution_in(self.settings.family_of(class), clock);
        Solution { class, max_items, max_draws, ..found }
    }

    /// The result for a family, which does not state its limits.
    pub fn solution_in(&self, family: Family, clock: &Clock) -> Solution {
        let (start, chosen) = (clock.elapsed(), self.finished(family, clock));
        let (lower, witness) = self.lower_bound(family, &chosen);
        let (value, regret) = self.class_figures(lower, &chosen, clock);
        self.report_value(Engine::Finish, family, value, clock.elapsed() - start);
        Solution {
            class: family.class,
            max_items: None,
            max_draws: None,
            method: Method::Certified,
            status: match clock.status() {
                _ if self.gap(family).is_closed(lower, chosen.upper) => Status::Optimal,
                Status::Approximate if self.out_of_time.contains(&family) => Status::TimeLimit,
                status => status,
            },
            objective: self.instance.objective,
            value,
            regret,
            sampling: None,
            contract: chosen.contract,
            worst_case: chosen.worst_case,
            witness,
            guarantee: None,
            share: chosen.share.filter(|_| family.class == Class::Linear),
            assure: self.requirement.as_ref().map(|one| one.asked),
            deal: None,
            cases: Vec::new(),
            judge: None,
            certificate: None,
            uncertified: None,
            unrounded: self
                .unrounded
                .map(|upper| Value::of_loss(self.instance.objective, lower.min(upper), upper)),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        }
    }

    /// A family's contract as it is printed.
    pub(super) fn finished(&self, family: Family, clock: &Clock) -> Incumbent {
        let chosen = self.chosen(family, clock);
        if self.set.is_finite() || clock.expired() {
            return chosen;
        }
        self.bounded_exactly(self.shortened(chosen, family, &clock.share(SHORTENING_TIME)), clock)
    }

    /// The bounds on the value, from a contract and a `lower` bound on the loss. With them come
    /// those on the regret, which are the contract's own if that is not the objective.
    pub fn figures(&self, lower: f64, found: &Incumbent, clock: &Clock) -> (Value, Regret) {
        let (instance, mut regret) = (self.instance, Regret { lower, upper: found.upper });
        if instance.objective.is_maximized() {
            let separation = Separation { nodes: LAST_NODES, ..Separation::NONE };
            let late = clock.with_grace().with_grace().with_grace();
            let own =
                self.set.assess_regret(instance, &found.contract, Ties::Exact, separation, &late);
            regret = Regret { lower: own.reached, upper: own.upper };
        }
        (Value::of_loss(instance.objective, lower, found.upper), regret)
    }

    /// The same for a class. Its bound is on the objective alone, and says nothing of the regret.
    pub(super) fn class_figures(
        &self,
        lower: f64,
        found: &Incumbent,
        clock: &Clock,
    ) -> (Value, Regret) {
        let (value, regret) = self.figures(lower, found, clock);
        let is_known = !self.instance.objective.is_maximized();
        (value, Regret { lower: if is_known { regret.lower } else { 0.0 }, ..regret })
    }

    /// The incumbent or, if there is none, the least payments, which are in every class.
    fn chosen(&self, family: Family, clock: &Clock) -> Incumbent {
        self.choice(family).cloned().unwrap_or_else(|| {
            let least = Contract::deterministic(self.floors().to_vec());
            self.bound(least, Some(0.0), &clock.with_grace().with_grace())
        })
    }

    /// The contract with the fewest digits nearby that keeps the gap closed.
    fn shortened(&self, found: Incumbent, family: Family, clock: &Clock) -> Incumbent {
        if !is_small(&found.contract) {
            return found;
        }
        let spare = SHORTENING_GAP * self.gap(Class::Deterministic.into()).at(found.upper);
        let most = (self.incumbents.lower(family) + self.gap(family).at(found.upper))
            .min(self.plainly_rounded)
            .clamp(found.upper, found.upper + spare);
        let (class, start, mut best) = (found.family.class, found.contract.clone(), found);
        let space = self.space(class);
        let space = self.instance.holding(&space, class, &start);
        let separation = Separation { nodes: FIRST_NODES, count: 1, ..Separation::NONE };
        let (polisher, level) =
            (Polisher::new(&space, &self.generated, clock), most / self.instance.loss_unit);
        let is_sensible = |contract: &Contract| !self.falls(contract) || self.falls(&start);
        let mut accept = |contract: &Contract| {
            if !is_sensible(contract) {
                return false;
            }
            let assessment = self.assess(contract, separation, clock);
            // A search that the clock stops may have its bound, and not yet the worst case.
            let fine = assessment.upper <= most && (assessment.complete || !clock.expired());
            if fine {
                let polished = Polished { spanned: space.basis.class, ..contract.clone().into() };
                best = Incumbent::new(polished, &assessment);
            }
            fine
        };
        // The oracle of the moving scenarios judges each change far sooner, but proves nothing.
        if self.has_oracle_for(&start) {
            let oracle = self.oracle(clock);
            let is_fine = |contract: &Contract| {
                is_sensible(contract)
                    && oracle.borrow_mut().violated(contract, level - CLOSE_CALL).is_empty()
            };
            let short = polisher.shorten(start.clone(), level, is_fine);
            if short == start || accept(&short) {
                return best;
            }
        }
        polisher.shorten(start.clone(), level, accept);
        best
    }

    /// Separation bounds a loss in floating point. This bounds it in fractions, which is tighter.
    fn bounded_exactly(&self, found: Incumbent, clock: &Clock) -> Incumbent {
        let draws = found.contract.draws().count();
        let nodes = (LAST_NODES * FEW_DRAWS / draws).max(NODES_PER_DRAW * draws).min(LAST_NODES);
        let separation = Separation { nodes, ..Separation::NONE };
        let again = self.assess(&found.contract, separation, clock);
        found.tightened(again)
    }

    fn lower_bound(&self, family: Family, chosen: &Incumbent) -> (f64, Witness) {
        let (lower, witness) = match self.incumbents.bound(family) {
            Some(bound) => (bound.lower, bound.witness.clone()),
            None => {
                let scenarios = vec![chosen.worst_case.costs.clone()];
                let indices = chosen.worst_case.index.map(|index| vec![index]);
                (self.instance.least_loss(), Witness { scenarios, indices, ..Witness::default() })
            }
        };
        // The lower bound rests on floating point, and may pass an exact upper bound by its error.
        let within_error = lower - chosen.upper < CLOSE_CALL * self.instance.loss_unit;
        (if within_error { lower.min(chosen.upper) } else { lower }, witness)
    }
}
