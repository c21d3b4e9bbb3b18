//! The costs of a convex set that leave the agent the least: `min_c max_a (P[a] − c[a])`.

use super::set::ConvexSet;
use crate::run::Clock;
use papu_lp::Range;
use papu_lp::vector::greatest_difference;

/// How often the range of the utility is halved on a ball.
const HALVINGS: usize = 60;

impl ConvexSet {
    /// The costs that the search sees with each at its high end. They need not be in the
    /// set.
    pub fn highest(&self) -> Vec<f64> {
        let highs = self.ranges.iter().map(|range| range.high);
        let mut costs =
            self.costs(&Vec::from_iter(std::iter::repeat_n(0.0, self.first).chain(highs)));
        let decline = costs.len() - 1;
        self.cuts.iter().filter(|cut| cut.1 == decline).for_each(|&(a, _, most)| costs[a] = most);
        costs
    }

    /// A lower bound on what the agent's best action gives it under these pays, and costs in the
    /// set at which it gets about that. Declining is left out.
    pub fn least_utility(&self, pays: &[f64], clock: &Clock) -> (f64, Vec<f64>) {
        let mut least = self.parts()[0].least_in_part(pays, clock);
        for piece in self.pieces.iter().skip(1) {
            let working = pays.len() - 1;
            if greatest_difference(&pays[..working], &piece.highest()[..working]) < least.0 {
                let own = piece.least_in_part(pays, clock);
                least = if own.0 < least.0 { own } else { least };
            }
        }
        least
    }

    fn least_in_part(&self, pays: &[f64], clock: &Clock) -> (f64, Vec<f64>) {
        let (pays, highest) = (&pays[..pays.len() - 1], self.highest());
        let at_corner = greatest_difference(pays, &highest[..pays.len()]);
        match (&self.ball, self.region.constraints.is_empty()) {
            (Some(_), true) => self.least_in_ball(pays, at_corner),
            (None, true) => (at_corner, highest),
            (_, false) => {
                self.least_by_program(pays, at_corner, clock).unwrap_or((at_corner, self.center()))
            }
        }
    }

    /// To hold the agent to a utility, each cost rises from the center as far as it must. The
    /// distance grows as the utility falls, so bisection finds the least.
    fn least_in_ball(&self, pays: &[f64], mut low: f64) -> (f64, Vec<f64>) {
        let center = self.ball_center();
        let costs = |utility: f64| {
            let raised = pays.iter().zip(&center).map(|(pay, cost)| cost.max(pay - utility));
            Vec::from_iter(raised.chain([0.0]))
        };
        let mut high = greatest_difference(pays, &center[..pays.len()]).max(low);
        for _ in 0..HALVINGS {
            let middle = 0.5 * (low + high);
            let point = [vec![0.0; self.first], self.variables(&costs(middle))].concat();
            *(if self.distance(&point) <= 1.0 { &mut high } else { &mut low }) = middle;
        }
        (low, costs(high))
    }

    fn least_by_program(&self, pays: &[f64], least: f64, clock: &Clock) -> Option<(f64, Vec<f64>)> {
        (!clock.expired()).then_some(())?;
        let utility = self.first + self.ranges.len();
        let mut lp = self.program(&[Range::at_least(least)]).halted_by(clock.halt());
        for (action, pay) in pays.iter().enumerate() {
            lp.add_row(Range::at_least(pay + self.offset(action, pays.len())), |row| {
                self.add_cost(row, action, 1.0);
                row[utility] = 1.0;
            });
        }
        lp.set_cost(|cost| cost[utility] = 1.0);
        let costs = self.solve_within_ball(&mut lp, clock)?;
        Some((lp.bound().max(least), costs))
    }
}
