//! What is proved about one contract, on any kind of cost set.

use super::{LossBound, Prices, WorstCase};
use crate::program::{Offer, Ties, exact};
use crate::run::Clock;
use crate::{Contract, Objective, Problem};
use papu_lp::Range;
use papu_model::{MOST_PROFIT, decimal};

/// Bounds on a contract's loss, in the user's units.
#[derive(Debug, Clone)]
pub(crate) struct Assessment {
    /// The loss is at least this: at the worst case, or on average.
    pub reached: f64,
    pub upper: f64,
    /// Whether the search finished. The bounds hold either way.
    pub complete: bool,
    pub worst_case: WorstCase,
    /// The cost vectors that a [`Separation`](super::Separation) asked for.
    pub violated: Vec<Vec<f64>>,
    /// The bounds that it asked for.
    pub bounds: Vec<LossBound>,
}

impl Assessment {
    /// Completes an upper bound with the figures at the costs where the offer did worst.
    pub(super) fn new(
        offer: &Offer,
        costs: Vec<f64>,
        ties: Ties,
        upper: f64,
        complete: bool,
        clock: &Clock,
    ) -> Self {
        let (instance, scaled) = (offer.instance, offer.technology.scaled_costs(&costs));
        let profit = decimal::nearest(&exact::profit(offer.at(&scaled), &costs, ties));
        let mut prices = Prices::new(instance, offer.technology, &clock.with_grace());
        let optimum = prices.optimum(&scaled, &costs);
        let loss = instance.objective.reached_loss(optimum, profit / instance.unit);
        let best_possible = instance.tidy(optimum.low).max(profit);
        Self {
            reached: instance.lower_loss(loss).min(upper),
            upper,
            complete,
            worst_case: WorstCase { costs, index: None, best_possible, utility: profit },
            violated: Vec::new(),
            bounds: Vec::new(),
        }
    }
}

/// Bounds on a contract's loss that take no search, and hold for all probabilities: nothing earns
/// more than the best outcome at its least payment, and the contract loses no more than in its
/// worst outcome.
pub(crate) fn crude_losses(problem: &Problem, contract: &Contract, objective: Objective) -> Range {
    let rewards = problem.rewards();
    let gains = rewards.iter().zip(problem.least_payments()).map(|(reward, least)| reward - least);
    let losses = contract.draws().flat_map(|d| d.payments.iter().zip(&rewards).map(|(p, r)| p - r));
    let [most, lost] =
        [gains.fold(0.0, f64::max), losses.fold(0.0, f64::max)].map(|x| MOST_PROFIT * x);
    Range::new(objective.least_loss_at(most), objective.most_loss(Range::new(0.0, most), -lost))
}
