//! Integer programming by depth-first branch and bound on a fractional variable. The first
//! variables of the program must be whole multiples of their steps.
//!
//! Dakin, "A tree-search algorithm for mixed integer programming problems", The Computer Journal 8,
//! 1965.

use super::{Lp, Range, Verdict};
use crate::tolerance::{IMPROVEMENT, INTEGRALITY, SUM_ROUNDING};

/// How many programs one search may solve.
const MOST_NODES: usize = 1500;
/// How deep a search may go, besides its allowance for each variable.
const DEPTH: usize = 40;
/// How much deeper it may go for each variable.
const DEPTH_PER_VARIABLE: usize = 4;

struct IntegerSearch<'a, F> {
    steps: &'a [f64],
    solve: F,
    cutoff: f64,
    best: Option<Vec<f64>>,
    left: usize,
}

/// The cheapest such point below `cutoff` that a bounded depth-first search finds, with its cost.
/// `solve` may add rows that hold everywhere. The variables' ranges are left as they were.
pub fn minimize(
    lp: &mut Lp,
    steps: &[f64],
    cutoff: f64,
    solve: impl FnMut(&mut Lp) -> Verdict,
) -> Option<(Vec<f64>, f64)> {
    let mut search = IntegerSearch { steps, solve, cutoff, best: None, left: MOST_NODES };
    search.descend(lp, 0);
    search.best.map(|point| (point, search.cutoff))
}

impl<F: FnMut(&mut Lp) -> Verdict> IntegerSearch<'_, F> {
    fn descend(&mut self, lp: &mut Lp, depth: usize) {
        if self.left == 0 || depth > DEPTH + DEPTH_PER_VARIABLE * self.steps.len() {
            return;
        }
        self.left -= 1;
        match (self.solve)(lp) {
            Verdict::Optimal if lp.objective() < self.cutoff - IMPROVEMENT => {}
            Verdict::Unsolved => return self.left = 0,
            _ => return,
        }
        let count = |w: usize| lp.point()[w] / self.steps[w];
        let miss = |w: usize| (count(w) - count(w).round()).abs();
        let fractional =
            (0..self.steps.len()).filter(|&w| miss(w) > INTEGRALITY + SUM_ROUNDING * count(w));
        let size = |w: &usize| miss(*w) * self.steps[*w];
        let Some(w) = fractional.max_by(|v, w| size(v).total_cmp(&size(w))) else {
            let mut point = lp.point().to_vec();
            (0..self.steps.len()).for_each(|w| point[w] = count(w).round() * self.steps[w]);
            (self.best, self.cutoff) = (Some(point), lp.objective());
            return;
        };
        let (whole, count, step) = (lp.column(w), count(w), self.steps[w]);
        let mut sides = [
            Range::new(whole.low, count.floor() * step),
            Range::new(count.ceil() * step, whole.high),
        ];
        if count.fract() > 0.5 {
            sides.reverse();
        }
        for side in sides {
            lp.set_column(w, side);
            self.descend(lp, depth + 1);
        }
        lp.set_column(w, whole);
    }
}
