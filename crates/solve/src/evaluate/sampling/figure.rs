//! The figure that a contract's loss stays within, at a given confidence.
//!
//! It is an order statistic of the losses in fresh draws, with a rank so high that it reaches the
//! true quantile 99 times in 100, whatever the law of the losses is. This is a one-sided tolerance
//! limit: Wilks, "Determination of sample sizes for setting tolerance limits", Annals of
//! Mathematical Statistics 12, 1941. Each loss is bounded from above, so the figure is too.

use statrs::function::factorial::ln_binomial;

use super::{Posterior, Purpose};
use crate::Contract;
use crate::evaluate::{Sampling, crude_losses};
use crate::run::{Clock, map_each};
use papu_model::decimal;

/// The chance that the simulation's own error makes the figure too low.
const SIMULATION_RISK: f64 = 0.01;
/// The draws where each takes little work. More bring the rank nearer to the confidence.
const MANY_DRAWS: usize = 10_000;
/// The draws otherwise.
const FEW_DRAWS: usize = 2_000;
/// The most [`Posterior::work`] that counts as little.
const LITTLE_WORK: usize = 500;
/// However high the confidence is, about this many draws lie beyond it.
const TAIL_DRAWS: f64 = 20.0;
/// The draws of the first round. Each later one is as large as all before it.
const FIRST_ROUND: usize = 128;
/// Draws that one thread takes in one go.
const BATCH: usize = 16;
/// The floor lies this many standard errors below the quantile of the draws so far.
const FLOOR_ERRORS: f64 = 4.0;
/// The figure is rounded up to this many digits.
const DIGITS: i32 = 6;

/// A contract's losses in fresh draws.
pub struct Simulation {
    pub figure: Sampling,
    /// The contract's value in each draw, rising.
    pub values: Vec<f64>,
    /// Whether there was time for every draw.
    pub complete: bool,
}

/// The least rank, from 1, whose order statistic among this many draws covers the quantile.
pub fn covering_rank(draws: usize, confidence: f64) -> Option<usize> {
    // The statistic of rank `r` is too low if `r` or more draws fall below the quantile.
    let mut risk = 0.0;
    for below in (0..=draws).rev() {
        let ways = ln_binomial(draws as u64, below as u64);
        let above = (draws - below) as f64;
        risk += (ways + below as f64 * confidence.ln() + above * (1.0 - confidence).ln()).exp();
        if risk > SIMULATION_RISK {
            return (below < draws).then_some(below + 1);
        }
    }
    None
}

impl Posterior<'_> {
    /// How many draws judge a single contract, if time allows.
    pub fn draws(&self) -> usize {
        let usual = if self.work() <= LITTLE_WORK { MANY_DRAWS } else { FEW_DRAWS };
        usual.max((TAIL_DRAWS / (1.0 - self.confidence)).round() as usize)
    }

    /// The figure for a contract. Losses well below it are only bounded, unless `all` are wanted.
    pub fn simulate(&self, contract: &Contract, all: bool, clock: &Clock) -> Simulation {
        let most = FEW_DRAWS.max((TAIL_DRAWS / (1.0 - self.confidence)) as usize);
        let wanted =
            self.draws().min(if contract.class().is_randomized() { most } else { usize::MAX });
        let (mut losses, mut next) = (Vec::new(), 0);
        while next < wanted && !clock.expired() {
            let floor = if all { f64::NEG_INFINITY } else { self.floor(&losses) };
            let end = wanted.min(FIRST_ROUND.max(2 * next));
            let batch = |first: usize| -> Vec<f64> {
                let indices = (first..end.min(first + BATCH)).take_while(|_| !clock.expired());
                let loss = |i| self.draw(Purpose::Judging, i).loss(contract, floor, clock);
                indices.map(loss).collect()
            };
            losses.extend(map_each((next..end).step_by(BATCH).collect(), true, batch).concat());
            losses.sort_by(f64::total_cmp);
            next = end;
        }
        let objective = self.instance.objective;
        let value = match covering_rank(losses.len(), self.confidence) {
            Some(rank) => losses[rank - 1],
            None => crude_losses(self.instance.problem, contract, objective).high,
        };
        let (confidence, draws, seed) = (self.confidence, losses.len(), self.seed);
        let value = objective.value_of(rounded_up(value));
        let mut values = Vec::from_iter(losses.into_iter().map(|loss| objective.value_of(loss)));
        values.sort_by(f64::total_cmp);
        let figure = Sampling { confidence, value, draws, seed };
        Simulation { figure, complete: draws == wanted, values }
    }

    /// A loss that the figure is all but sure to be above, given these rising ones.
    fn floor(&self, losses: &[f64]) -> f64 {
        let (count, level) = (losses.len() as f64, self.confidence);
        let place = count * level - FLOOR_ERRORS * (1.0 + (count * level * (1.0 - level)).sqrt());
        if place >= 0.0 { losses[place as usize] } else { f64::NEG_INFINITY }
    }
}

fn rounded_up(value: f64) -> f64 {
    let place = decimal::magnitude(value) + 1 - DIGITS;
    let near = decimal::round_at(value, place);
    if near < value { decimal::shifted(decimal::steps(near, place) + 1.0, place) } else { near }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Beta, ContinuousCDF};

    use super::*;

    /// The share of the law below the statistic of rank `r` among `n` follows Beta(r, n + 1 − r).
    #[test]
    fn the_rank_is_the_least_that_covers_the_quantile() {
        for (draws, level) in [(90, 0.95), (2000, 0.95), (2000, 0.5), (10_000, 0.99)] {
            let law = |rank: usize| Beta::new(rank as f64, (draws + 1 - rank) as f64).unwrap();
            let rank = covering_rank(draws, level).unwrap();
            assert!(law(rank).cdf(level) <= 0.01 && 0.01 < law(rank - 1).cdf(level), "{rank}");
        }
        assert_eq!([covering_rank(0, 0.95), covering_rank(89, 0.95)], [None, None]);
    }

    #[test]
    fn a_figure_is_never_rounded_down() {
        let values = [0.0, 47.1, 47.100_001, 9.999_999_1, 1.000_000_1e-30];
        assert_eq!(values.map(rounded_up), [0.0, 47.1, 47.1001, 10.0, 1.000_01e-30]);
    }
}
