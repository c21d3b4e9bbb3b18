//! What would explain a period that no costs do.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Period;
use super::evidence::Evidence;
use super::fit::Reference;
use super::remaining::Remaining;
use crate::io::wording::{number_text, quoted};
use crate::tolerance::USER_TIE;
use crate::{Problem, decimal};

/// The margin is sought down to 2 to the minus this power of the most that could be needed.
const HALVINGS: usize = 40;
/// The search for it ends once it is known to within this share.
const MARGIN_SHARE: f64 = 0.002;
/// The most pairs of actions times outcomes that are tried for a mix.
const MIX_WORK: usize = 20_000_000;

/// What would explain outcomes that no costs do.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Explanation {
    /// The agent was indifferent, and did not choose what was best for the principal.
    Tie,
    /// Costs or types that the rest of the history ruled out, so they may have changed.
    #[non_exhaustive]
    Change {
        /// A margin that would do instead.
        margin: Option<f64>,
    },
    /// An action fits, but the agent would have gained by another choice.
    #[non_exhaustive]
    Margin {
        /// A margin that is enough.
        margin: f64,
    },
    /// No action fits, but a mix of two does.
    #[non_exhaustive]
    Mix {
        /// The two that fit best. Others may fit too.
        actions: [String; 2],
        /// The share of the tasks that the first would have.
        share: f64,
    },
    /// Neither an action nor a mix of two fits, but a method that is not in the table would.
    Unlisted,
}

impl Explanation {
    /// For a period that the costs which are `left` of a problem do not explain. `stated` is the
    /// problem before any history.
    pub(super) fn of(stated: &Problem, left: (&Problem, &Remaining), period: &Period) -> Self {
        let (own, whole) = (stated.agent().margin, &Remaining::all(stated));
        let (margin, evidence) = (least_margin(left, period), Evidence::new(stated, period));
        let is_change = evidence.explained(whole, own);
        // Under the same payments, only a tie at exactly the right costs would give two choices.
        let is_tie = |margin: f64| margin - own <= USER_TIE * stated.unit();
        if margin.is_some_and(is_tie) && (!is_change || stated.costs().listed().is_some()) {
            return Self::Tie;
        } else if is_change {
            return Self::Change { margin: margin.filter(|&margin| !is_tie(margin)) };
        }
        let margin = margin.or_else(|| least_margin((stated, whole), period));
        let mixed = || mix(&evidence.problem, evidence.seen.as_ref()?);
        margin.map(|margin| Self::Margin { margin }).or_else(mixed).unwrap_or(Self::Unlisted)
    }

    /// As the subject of "would explain it".
    #[doc(hidden)]
    pub fn subject(&self) -> String {
        let of_margin = |margin: &f64| format!("a margin of {}", number_text(*margin));
        match self {
            Self::Tie => "a tie for the agent, and so a margin of any size,".into(),
            Self::Change { margin: None } => "a change in the costs".into(),
            Self::Change { margin: Some(margin) } => {
                format!("a change in the costs, or {},", of_margin(margin))
            }
            Self::Margin { margin } => of_margin(margin),
            Self::Mix { actions: [one, other], share } => {
                let (own, one, other) = ((100.0 * share).round(), quoted(one), quoted(other));
                format!("a mix of two actions, such as {own}% {one} and {}% {other},", 100.0 - own)
            }
            Self::Unlisted => "an unlisted method, one that is not in the table,".into(),
        }
    }
}

/// A margin with which some costs explain a period, rounded up to two digits. There is none if no
/// action fits.
fn least_margin((problem, left): (&Problem, &Remaining), period: &Period) -> Option<f64> {
    let (evidence, agent) = (Evidence::new(problem, period), problem.agent());
    let pays = period.payments.iter().fold(0.0, |most, payment| payment.abs().max(most));
    let costs = problem.costs().kind().extent().1.into_iter().fold(0.0, f64::max);
    let ample = 2.0 * (2.0 * pays + costs + agent.outside_option) + problem.unit();
    let (mut low, mut high) = (agent.margin, agent.margin + ample);
    evidence.explained(left, high).then_some(())?;
    for _ in 0..HALVINGS {
        let middle = decimal::round_at(0.5 * (low + high), decimal::magnitude(high) - 5);
        *(if evidence.explained(left, middle) { &mut high } else { &mut low }) = middle;
        if high - low <= MARGIN_SHARE * high {
            break;
        }
    }
    let place = decimal::magnitude(high) - 1;
    let below = decimal::shifted(decimal::steps(high, place) - 1.0, place);
    let each = [0.0, 1.0, 2.0].map(|up| decimal::shifted(decimal::steps(below, place) + up, place));
    each.into_iter().find(|&margin| evidence.explained(left, margin))
}

/// The mix of two actions that is nearest to a sample, if it fits.
fn mix(problem: &Problem, seen: &Reference) -> Option<Explanation> {
    let (actions, outcomes) = (problem.actions(), seen.shares.len());
    let weights = Vec::from_iter(seen.shares.iter().map(|share| 1.0 / (share + 1.0 / seen.trials)));
    let mut best = None::<(f64, [usize; 2], f64, Reference)>;
    for matrix in problem.matrices().take((MIX_WORK / (actions.len().pow(2) * outcomes)).max(1)) {
        let rows = matrix.references();
        for (a, b) in (0..rows.len()).flat_map(|a| (a + 1..rows.len()).map(move |b| (a, b))) {
            // Weighted least squares give the share.
            let (mut along, mut length, mut whole) = (0.0, 0.0, 0.0);
            for (w, weight) in weights.iter().enumerate() {
                let from = rows[b].shares[w];
                let (step, wanted) = (rows[a].shares[w] - from, seen.shares[w] - from);
                along += weight * step * wanted;
                length += weight * step * step;
                whole += weight * wanted * wanted;
            }
            let (share, left) = (along / length, whole - along * along / length);
            if 0.0 < share && share < 1.0 && best.as_ref().is_none_or(|best| left < best.0) {
                best = Some((left, [a, b], share, rows[a].mixed(share, &rows[b])));
            }
        }
    }
    let (_, pair, share, _) = best.filter(|best| best.3.fits(seen))?;
    let share = decimal::round_at(share, -2).clamp(0.01, 0.99);
    Some(Explanation::Mix { actions: pair.map(|a| actions[a].name.clone()), share })
}
