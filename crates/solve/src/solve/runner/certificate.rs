//! Hands a result and what the search learned to the writer of certificates.

use super::incumbents::{Bound, Incumbents};
use super::session::Session;
use crate::run::{Clock, Engine};
use crate::solve::Solution;
use crate::solve::request::{Certifier, Hint, Request};
use crate::{Class, Regret, Result, Status, Value};
use papu_lp::Range;
use papu_lp::vector::falling;
use papu_model::Family;

/// Where a proof is too long, a wider class is solved on at most so many scenarios.
const RELAXATION_SCENARIOS: usize = 100;
/// It is solved to this gap.
const RELAXATION_GAP: f64 = 1e-4;
/// It has this share of the time that is left.
const RELAXATION_TIME: f64 = 0.2;
/// Bounds that were open count as much wider once they are this many times as far apart.
const MUCH_WIDER: f64 = 1.1;

fn hint((family, Bound { lower, witness, envy }): &(Family, Bound)) -> Hint {
    Hint { family: *family, loss: *lower, witness: witness.clone(), envy: envy.clone() }
}

impl Session<'_> {
    /// The bound of the menus that hold a family, on the weightiest scenarios of its witness.
    pub(super) fn relaxation(&self, family: Family, clock: &Clock) -> Option<Hint> {
        let (instance, witness) = (self.instance, &self.incumbents.bound(family)?.witness);
        let has_lotteries = family.class.is_randomized() || instance.averages();
        let wider = if has_lotteries { Class::RandomizedMenu } else { Class::Menu };
        let mut places = Vec::from_iter(0..witness.scenarios.len());
        if let Some(weights) = &witness.weights {
            places.sort_by_cached_key(|&one| falling(weights[one]));
            places.truncate(RELAXATION_SCENARIOS);
        }
        let few = match instance.averages() {
            true => self.scenarios().clone(),
            false => self.scenarios_of(witness, &places, clock),
        };
        let few = &if has_lotteries { few.without_margin() } else { few };
        let mut bounds = Incumbents::new(instance.least_loss());
        bounds.record(
            wider.into(),
            self.bound_on(few, wider, RELAXATION_GAP, Range::FREE, clock)?,
            few,
        );
        bounds.bounds(wider.into()).first().map(|pair| hint(pair))
    }

    /// The result with a certificate, and with the bounds that this proves.
    pub fn with_certificate(&self, found: Solution, certifier: &dyn Certifier) -> Result<Solution> {
        let (family, objective) = (found.family(), found.objective);
        let Value { lower, upper } = found.value;
        let (lower, upper) =
            if objective.is_maximized() { (-upper, -lower) } else { (lower, upper) };
        let request = Request {
            problem: self.instance.problem,
            contract: &found.contract,
            objective,
            round: self.settings.round,
            losses: (lower, upper),
            regret: found.regret.upper,
            gap: self.gap(family).at(upper),
            hints: self.incumbents.bounds(family).into_iter().map(hint).collect(),
        };
        let mut own = self.settings.clone().with_time_limit(self.settings.certifying_time());
        own.probe.deadline = None;
        let clock = Clock::start(&own).with_grace();
        let relax = || self.relaxation(family, &clock.share(RELAXATION_TIME));
        let proved = certifier.certify(&request, &relax, &clock)?;
        let (lower, upper) = proved.losses;
        let is_closed = lower == upper || self.gap(family).is_closed(lower, upper);
        let before = request.losses.1 - request.losses.0;
        let is_wider = !is_closed
            && (found.status == Status::Optimal
                || upper - lower > MUCH_WIDER * before + request.gap);
        let value = Value::of_loss(objective, lower, upper);
        self.report_value(Engine::Certificate, family, value, clock.elapsed());
        Ok(Solution {
            status: match found.status {
                Status::Optimal if !is_closed => proved.status,
                status => status,
            },
            value,
            regret: match objective.is_maximized() {
                true => Regret { lower: 0.0, upper: proved.regret },
                false => Regret { lower, upper },
            },
            certificate: Some(proved.certificate),
            uncertified: is_wider.then_some(found.value),
            ..found
        })
    }
}
