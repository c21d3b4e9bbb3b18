//! Evenly spaced scenarios on the segment, and what a payment vector earns on them.
//!
//! A *share* is a place on the segment, from 0 at its cheap end to 1 at its dear end.

use super::game::Staircase;
use crate::evaluate::Scenarios;
use crate::program::Instance;
use crate::run::Clock;
use papu_lp::vector::argmax;
use papu_model::Loss;
use papu_model::costs::region::Region;
use papu_model::tolerance::{DECISIVE, SEARCH_TIE, VAST};

/// A loss with a smaller scale, such as a ratio where next to nothing can be earned, would dwarf
/// the other rows of the game.
const LEAST_SCALE: f64 = 1e-3;

pub(super) struct Grid<'a> {
    pub scenarios: Scenarios<'a>,
    /// Each scenario's share. They rise from 0 to 1.
    pub shares: Vec<f64>,
    pub losses: Vec<Loss>,
    /// How much more each action costs at the dear end than at the cheap end.
    pub slopes: Vec<f64>,
}

impl<'a> Grid<'a> {
    /// The ends of so many cells. There is no grid if time runs out, or if the amounts are too
    /// large or too small for these methods.
    pub fn new(
        instance: &'a Instance<'a>,
        region: &Region,
        cells: usize,
        clock: &Clock,
    ) -> Option<Self> {
        let written = Vec::from_iter((0..=cells).map(|k| region.along(k as f64 / cells as f64)));
        let scenarios = Scenarios::new(instance, written, clock);
        let (cheap, dear) = (scenarios.costs(0), scenarios.costs(cells));
        let slopes = Vec::from_iter(dear.iter().zip(cheap).map(|(dear, cheap)| dear - cheap));
        // The costs were rounded to be written, so the shares are read back from them.
        let steepest = argmax(slopes.iter().copied())?;
        let share = |k| (scenarios.costs(k)[steepest] - cheap[steepest]) / slopes[steepest];
        let shares = Vec::from_iter((0..=cells).map(share));
        let losses = Vec::from_iter((0..=cells).map(|k| scenarios.loss(k)));
        let suits = slopes[steepest] > DECISIVE
            && shares.is_sorted_by(|one, next| one < next)
            && cheap.iter().chain(dear).all(|cost| cost.abs() < VAST)
            && losses.iter().all(|loss| loss.scale >= LEAST_SCALE);
        (suits && !clock.expired()).then_some(Self { scenarios, shares, losses, slopes })
    }

    pub fn instance(&self) -> &'a Instance<'a> {
        self.scenarios.instance
    }

    pub fn cells(&self) -> usize {
        self.shares.len() - 1
    }

    pub fn cost(&self, action: usize, share: f64) -> f64 {
        self.scenarios.costs(0)[action] + share * self.slopes[action]
    }

    /// Each action's pay at a point of the payment space.
    pub fn pays(&self, point: &[f64]) -> Vec<f64> {
        self.instance().space.stacked_pay().pays(point)
    }

    /// About how much the loss at a fixed profit changes across one cell. A grid cannot bring the
    /// bounds much nearer than that.
    pub fn resolution(&self) -> f64 {
        let change = |pair: &[Loss]| {
            (pair[0].target - pair[1].target).abs() + (pair[0].scale / pair[1].scale).ln().abs()
        };
        self.losses.windows(2).map(change).sum::<f64>() / self.cells() as f64
    }

    /// The profit in each scenario. An action that is taken in two scenarios is taken in all those
    /// between them, so bisection finds where the actions change.
    pub fn staircase(&self, point: &[f64]) -> Staircase {
        let (pays, count) = (self.pays(point), self.shares.len());
        let respond = |k: usize| self.scenarios.agent(k).respond(&pays, SEARCH_TIE);
        let (mut steps, mut first, mut before) = (Vec::new(), 0, 0.0);
        while first < count {
            let (action, payoffs) = respond(first);
            steps.push((first, payoffs.profit - before));
            let (mut same, mut other) = (first, count);
            while other - same > 1 {
                let middle = same.midpoint(other);
                *(if respond(middle).0 == action { &mut same } else { &mut other }) = middle;
            }
            (first, before) = (other, payoffs.profit);
        }
        steps
    }
}
