//! Linear programs whose first variables must be whole multiples of their steps.

use crate::lp::{Lp, Range, Verdict};

/// How many programs one search may solve.
const EFFORT: usize = 1500;
/// How far from a whole number of steps still counts as on it.
const WHOLE: f64 = 1e-7;

struct Search<'a, F> {
    steps: &'a [f64],
    solve: F,
    cutoff: f64,
    best: Option<Vec<f64>>,
    left: usize,
}

/// The cheapest such point below `cutoff` that a bounded depth-first search finds, with its cost.
/// `solve` may add rows that hold everywhere. The variables' ranges are left as they were.
pub(in crate::solve) fn minimize(
    lp: &mut Lp,
    steps: &[f64],
    cutoff: f64,
    solve: impl FnMut(&mut Lp) -> Verdict,
) -> Option<(Vec<f64>, f64)> {
    let mut search = Search { steps, solve, cutoff, best: None, left: EFFORT };
    search.descend(lp, 0);
    search.best.map(|point| (point, search.cutoff))
}

impl<F: FnMut(&mut Lp) -> Verdict> Search<'_, F> {
    fn descend(&mut self, lp: &mut Lp, depth: usize) {
        if self.left == 0 || depth > 40 + 4 * self.steps.len() {
            return;
        }
        self.left -= 1;
        match (self.solve)(lp) {
            Verdict::Optimal if lp.objective() < self.cutoff - 1e-11 => {}
            Verdict::Unsolved => return self.left = 0,
            _ => return,
        }
        let count = |w: usize| lp.point()[w] / self.steps[w];
        let miss = |w: usize| (count(w) - count(w).round()).abs();
        let broken = (0..self.steps.len()).filter(|&w| miss(w) > WHOLE + 1e-14 * count(w));
        let size = |w: &usize| miss(*w) * self.steps[*w];
        let Some(w) = broken.max_by(|v, w| size(v).total_cmp(&size(w))) else {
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
