//! The ways to move a contract off its ties.

use super::context::{Context, Direction};
use super::ties;
use crate::{Contract, Draw};

/// In the order in which they are tried. The first ones keep unpaid outcomes unpaid, which gives a
/// simpler contract.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Move {
    /// No move: rounding alone.
    Stay,
    /// The direction from a linear program, on the outcomes that are paid.
    BreakTiesOnPaid,
    /// The paper's linearization, on the outcomes that are paid.
    LinearizePaid,
    /// The paper's linearization: each payment moves toward its reward.
    Linearize,
    /// The direction from a linear program.
    BreakTies,
    /// Linearization toward the rewards, all raised until none is below its least payment.
    LinearizeRaised,
}

#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// A tie must be broken if its other side would take a scenario's loss above this.
    pub level: f64,
    /// Whether the result may sit exactly on a tie.
    pub allow_ties: bool,
    /// Whether the contract is small enough for a linear program to be the quickest way.
    pub small: bool,
}

impl Move {
    pub const ALL: [Self; 6] = [
        Self::Stay,
        Self::BreakTiesOnPaid,
        Self::LinearizePaid,
        Self::Linearize,
        Self::BreakTies,
        Self::LinearizeRaised,
    ];

    /// The direction, unless this move does not suit the contract.
    pub fn direction(
        self,
        context: &Context,
        contract: &Contract,
        setting: Setting,
    ) -> Option<Direction> {
        let Setting { level, allow_ties, small } = setting;
        let (rewards, least) = (context.instance.problem.rewards(), &context.space.allowed.least);
        // Linearization can break any limit but the least payments.
        let free = !context.fixed_payments && context.instance.space.allowed.is_unrestricted();
        match self {
            Self::Stay if allow_ties && (small || !free) => Some(changing(contract, |_, _| 0.0)),
            Self::BreakTiesOnPaid if allow_ties && small => {
                ties::direction(context, contract, level, false)
            }
            Self::LinearizePaid if allow_ties && free => {
                Some(changing(
                    contract,
                    |w, paid| if paid > least[w] { rewards[w] - paid } else { 0.0 },
                ))
            }
            Self::Linearize => Some(linearization(context, contract)),
            Self::BreakTies => ties::direction(context, contract, level, true),
            Self::LinearizeRaised => {
                let raise = least.iter().zip(&rewards).map(|(p, r)| p - r).fold(0.0, f64::max);
                (raise > 0.0).then(|| changing(contract, |w, paid| rewards[w] + raise - paid))
            }
            _ => None,
        }
    }
}

/// The direction of [`Move::Linearize`].
pub(super) fn linearization(context: &Context, contract: &Contract) -> Direction {
    let rewards = context.instance.problem.rewards();
    changing(contract, |w, paid| rewards[w] - paid)
}

/// The direction that changes each payment by `change(outcome, payment)`.
fn changing(contract: &Contract, change: impl Fn(usize, f64) -> f64) -> Direction {
    let moved =
        |draw: &Draw| draw.payments.iter().enumerate().map(|(w, &p)| change(w, p)).collect();
    contract.draws().map(|draw| Draw::new(0.0, moved(draw))).collect()
}
