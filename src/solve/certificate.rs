//! Hands a result and what the search learned to the writer of certificates.

use std::time::Duration;

use super::Solution;
use super::incumbents::Bound;
use super::session::Session;
use crate::certify::{Hint, Request, certify};
use crate::model::Family;
use crate::run::Clock;
use crate::{Regret, Result, Status, Value};

/// Writing a certificate may take as long as the time limit, but has at least this long.
const LEAST_TIME: Duration = Duration::from_secs(10);

impl Session<'_> {
    /// The result with a certificate, and with the bounds that this proves.
    pub(super) fn with_certificate(&self, found: Solution) -> Result<Solution> {
        let (family, objective) = (found.family(), found.objective);
        let hint = |(family, Bound { lower, witness, envy }): &(Family, Bound)| Hint {
            family: *family,
            loss: *lower,
            scenarios: witness.scenarios.clone(),
            indices: witness.indices.clone(),
            weights: witness.weights.clone(),
            envy: envy.clone(),
        };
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
        let time = self.settings.time_limit.max(LEAST_TIME);
        let clock = Clock::start(&self.settings.clone().with_time_limit(time)).with_grace();
        let proved = certify(&request, &clock)?;
        let (lower, upper) = proved.losses;
        let is_closed = lower == upper || self.gap(family).is_closed(lower, upper);
        Ok(Solution {
            status: match found.status {
                Status::Optimal if !is_closed => proved.status,
                status => status,
            },
            value: Value::of_loss(objective, lower, upper),
            regret: match objective.is_maximized() {
                true => Regret { lower: 0.0, upper: proved.regret },
                false => Regret { lower, upper },
            },
            certificate: Some(proved.certificate),
            ..found
        })
    }
}
