//! An offer and the agent's answer to it, as limits on its costs.
//!
//! If `a` was chosen, then `c[a] − c[b] ≤ P[a] − P[b] + margin` for each other choice `b`, where `P`
//! are the expected payments. Declining is the last choice. It costs nothing, and pays the outside
//! option.

use dashu_ratio::RBig;

use crate::Problem;
use crate::decimal::exact;

#[derive(Clone, Copy)]
pub(super) struct Answer<'a> {
    pub payments: &'a [f64],
    pub margin: f64,
    /// Whether the agent may have made a choice, given the [place](Problem::matrix_place) of its
    /// probabilities and the choice.
    pub fits: &'a dyn Fn(usize, usize) -> bool,
}

/// What each choice gives both sides, under the actions' own probabilities.
pub(super) struct Payoffs {
    pub pays: Vec<RBig>,
    profits: Vec<RBig>,
    pub margin: RBig,
}

impl Payoffs {
    pub fn new(problem: &Problem, answer: Answer) -> Self {
        let [payments, rewards] = [answer.payments, &problem.rewards()]
            .map(|amounts| Vec::from_iter(amounts.iter().map(|&amount| exact(amount))));
        let of_action = |action: usize| {
            let row = problem.matrix().exact_row(action);
            let [pay, reward] = [&payments, &rewards]
                .map(|all| row.iter().zip(all).fold(RBig::ZERO, |sum, (f, x)| sum + f * x));
            (pay.clone(), reward - pay)
        };
        let declining = (exact(problem.agent().outside_option), exact(problem.fallback()));
        let (pays, profits) =
            (0..problem.actions().len()).map(of_action).chain([declining]).unzip();
        Self { pays, profits, margin: exact(answer.margin) }
    }

    /// Whether the agent may take `chosen` where it is at its limit against `other`. Ties go to the
    /// principal.
    pub fn wins_tie(&self, chosen: usize, other: usize) -> bool {
        !self.margin.is_zero() || self.profits[chosen] >= self.profits[other]
    }
}
