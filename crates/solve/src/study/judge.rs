//! What a judge's errors cost, and which action they flatter.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::evaluate::Scenarios;
use crate::evaluate::net::sum;
use crate::program::checked_instance_up_to;
use crate::run::Clock;
use crate::{Contract, Problem, Settings};
use papu_lp::vector::{argmax, inner};
use papu_model::decimal;
use papu_model::tolerance::{DECISIVE, USER_TIE};

/// The time for the two best profits.
const TIME: Duration = Duration::from_millis(400);
/// The significant digits of the unit that the figures keep.
const DIGITS: i32 = 9;

/// What a judge's errors come to, for one task. The figures are at the central costs, with the
/// actions' own chances and counts at face value, and are the same for every contract.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct JudgeFigures {
    /// The most that the principal could earn under the judge and the audits, if time allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best: Option<f64>,
    /// The same if every outcome were seen for nothing, and could be paid whatever one of its cases
    /// may. The errors cost the difference.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_if_seen: Option<f64>,
    /// The action whose work the verdicts overrate the most, if they overrate any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overrated: Option<Overrated>,
}

/// An action that looks better than it is.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Overrated {
    /// Its name.
    pub action: String,
    /// Its expected reward, if each verdict were the outcome that gets it most often.
    pub seems: f64,
    /// Its true expected reward.
    pub worth: f64,
}

/// The figures, if the problem has a judge.
pub fn figures(problem: &Problem, settings: &Settings) -> Option<JudgeFigures> {
    let (judging, rewards) = (problem.judging()?, problem.rewards());
    let short =
        |amount: f64| decimal::round_at(amount, decimal::magnitude(problem.unit()) - DIGITS);
    let (clock, costs) = (&Clock::start(settings).for_another(TIME), problem.central_costs());
    let best = |problem: &Problem| {
        let net = &problem.net();
        let instance = &checked_instance_up_to(net, || costs.clone()).ok()?;
        let found = *Scenarios::new(instance, vec![costs.clone()], clock).optima.first()?;
        let is_known = found.high - found.low <= DECISIVE || !clock.expired();
        is_known.then(|| short(sum(instance.tidy(found.low), problem.fallback())))
    };
    let verdicts = 0..judging.judge.verdicts.len();
    let face_values = Vec::from_iter(verdicts.map(|verdict| rewards[judging.stands_for[verdict]]));
    let each = problem.probabilities().enumerate().map(|(a, row)| {
        let seems = (0..row.len()).map(|t| row[t] * inner(judging.verdicts(a, t), &face_values));
        (seems.sum::<f64>(), inner(row, &rewards))
    });
    let each = Vec::from_iter(each);
    let most = argmax(each.iter().map(|(seems, worth)| seems - worth));
    let most = most.filter(|&a| each[a].0 - each[a].1 > USER_TIE * problem.unit());
    Some(JudgeFigures {
        best: best(problem),
        best_if_seen: problem.seen_rightly().ok().and_then(|seen| best(&seen)),
        overrated: most.map(|a| Overrated {
            action: problem.actions()[a].name.clone(),
            seems: short(each[a].0),
            worth: short(each[a].1),
        }),
    })
}

/// The place of the case that a contract pays the most for, and that payment, if no cap limits it,
/// it comes only with a rare audit, and it is more than any outcome is worth.
pub fn windfall(problem: &Problem, contract: &Contract) -> Option<(usize, f64)> {
    let paid = |w: usize| contract.draws().map(|draw| draw.payments[w]).fold(0.0, f64::max);
    let most = uncapped(problem).map(|w| (w, paid(w))).max_by(|a, b| a.1.total_cmp(&b.1));
    most.filter(|pair| pair.1 > problem.scale())
}

/// The places of the cases that have no cap, and come only if a task happens to be audited.
fn uncapped(problem: &Problem) -> impl Iterator<Item = usize> {
    let cases = problem
        .judging()
        .into_iter()
        .flat_map(|judging| judging.cases.occurring.iter().zip(&judging.cases.chances).enumerate());
    let is_rare = cases.filter(|(_, (case, chance))| case.found.is_some() && **chance < 1.0);
    is_rare.map(|pair| pair.0).filter(|&w| problem.allowed().most[w].is_infinite())
}
