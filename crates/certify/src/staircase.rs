//! The linear relaxation of a goal whose choosers are not all settled.
//!
//! It follows the checker's bound on a sum. The stairs of each pair of actions add up to a
//! staircase in one difference, and the program gets the lines of its concave envelope. Their duals
//! mix them into the one slope that the checker needs.

use std::collections::BTreeMap;

use crate::approximate::{RealChooser, RealSetting, RealSpace};
use crate::program::{Inequality, Linear, Program, Source};
use papu_lp::Range;
use papu_lp::vector::rising;
use papu_model::tolerance::PROOF_TIE;
use papu_verify::Cell;

/// The limits of a cell, for each stacked action and each other of the same agent.
pub struct Limits {
    most: Vec<f64>,
    actions: usize,
}

impl Limits {
    pub fn of(cell: &Cell, space: &RealSpace) -> Self {
        let actions = cell.setting.actions;
        let mut most = vec![f64::INFINITY; space.origin.len() * actions];
        for (&(a, b), edge) in &cell.limits {
            most[a * actions + b % actions] = space.real(&edge.0);
        }
        Self { most, actions }
    }

    /// The range of one appeal less another.
    pub fn range(&self, a: usize, b: usize) -> Range {
        let most = |a: usize, b: usize| self.most[a * self.actions + b % self.actions];
        Range::new(-most(b, a), most(a, b))
    }

    /// How much of the stair from `base` up to `a` its own envelope counts at these appeals.
    pub fn ramp(&self, one: &RealChooser, (a, base): (usize, usize), appeals: &[f64]) -> f64 {
        let (low, place) = (self.range(one.first + a, one.first + base).low, one.lead(a, base));
        let difference = appeals[one.first + a] - appeals[one.first + base];
        if low.is_finite() && difference < place {
            ((difference - low) / (place - low)).max(0.0)
        } else {
            1.0
        }
    }
}

/// A function of a difference: 0 below its `place`, where it jumps to `height` and falls at `rate`.
#[derive(Clone, Copy)]
struct Stair {
    place: f64,
    height: f64,
    rate: f64,
}

/// A bound on the weighted gains of the open choosers.
pub struct Staircases {
    pub linear: Linear,
    pub bases: Vec<usize>,
    /// The slopes of the envelopes that are one line.
    pub slopes: Vec<((usize, usize), f64)>,
}

/// Of some actions from the highest down, the base that bounds a gain best at the `focus`.
fn best_base(
    approx: &RealSetting,
    r: usize,
    possible: &[usize],
    limits: &Limits,
    focus: &[f64],
) -> usize {
    let one = &approx.choosers[r];
    let utility = |a: usize| one.utility(a, focus);
    let bound = |place: usize| {
        let base = possible[place];
        let stair =
            |&a: &usize| (one.heights[a] - one.heights[base]) * limits.ramp(one, (a, base), focus);
        let given = if approx.is_for_class { utility(base).max(utility(possible[0])) } else { 0.0 };
        one.heights[base] - given + possible[..place].iter().map(stair).sum::<f64>()
    };
    let bounds = (1..possible.len()).map(|place| (bound(place), place));
    possible[bounds.min_by(|one, other| one.0.total_cmp(&other.0)).map_or(0, |best| best.1)]
}

impl Staircases {
    /// Adds a column and rows to a program for each staircase. The bound is tightest near `focus`.
    pub fn new(
        (approx, cell): (&RealSetting, &Cell),
        open: &[(usize, f64)],
        (limits, focus): (&Limits, &[f64]),
        program: &mut Program,
    ) -> Self {
        let (space, mut possible) = (program.space, Vec::new());
        let mut found = Self { linear: Linear::default(), bases: Vec::new(), slopes: Vec::new() };
        let mut staircases = BTreeMap::<(usize, usize), Vec<Stair>>::new();
        let mut weights = BTreeMap::new();
        for &(r, weight) in open {
            let one = &approx.choosers[r];
            possible.clear();
            possible.extend(one.by_height.iter().filter(|&&a| cell.may_take(r, a)));
            let mut base = possible[1];
            if possible.len() > 2 {
                base = best_base(approx, r, &possible, limits, focus);
                found.bases.push(base);
            }
            let mut rate = if approx.is_for_class { weight } else { 0.0 };
            found.linear.constant += weight * one.heights[base] - rate * one.offsets[base];
            *weights.entry(one.first + base).or_insert(0.0) -= rate;
            for &a in possible.iter().take_while(|&&a| a != base) {
                let height = weight * (one.heights[a] - one.heights[base]);
                let stair =
                    Stair { place: one.lead(a, base), height, rate: std::mem::take(&mut rate) };
                staircases.entry((one.first + a, one.first + base)).or_default().push(stair);
            }
        }
        weights.into_iter().for_each(|(a, weight)| found.linear.add_appeal(space, weight, a));
        for ((a, b), stairs) in staircases {
            let (lines, top) = envelope(stairs, limits.range(a, b));
            let add_line = |linear: &mut Linear, (start, slope): (f64, f64)| {
                linear.constant += start;
                linear.add_appeal(space, slope, a);
                linear.add_appeal(space, -slope, b);
            };
            if let [line] = lines[..] {
                add_line(&mut found.linear, line);
                found.slopes.push(((a, b), line.1));
                continue;
            }
            let column = program.add_column(Range::at_most(top));
            found.linear.add_column(1.0, column);
            program.offer(lines.into_iter().map(|line| {
                let mut left = Linear::default().with_column(-1.0, column);
                add_line(&mut left, line);
                Inequality { source: Source::Slope((a, b), line.1), left, strict: false }
            }));
        }
        found
    }
}

/// The lines of a staircase's concave envelope on a range, each as its value at 0 and its slope,
/// and the staircase's greatest value.
fn envelope(mut stairs: Vec<Stair>, range: Range) -> (Vec<(f64, f64)>, f64) {
    stairs.sort_by_cached_key(|one| rising(one.place));
    let slope = |one: (f64, f64), next: (f64, f64)| (next.1 - one.1) / (next.0 - one.0);
    let mut hull: Vec<(f64, f64)> = Vec::new();
    let mut add = |mut point: (f64, f64)| {
        if let Some(last) = hull.pop_if(|last| point.0 <= last.0 + PROOF_TIE) {
            point.1 = point.1.max(last.1);
        }
        while matches!(hull[..], [.., one, last] if slope(one, last) <= slope(last, point)) {
            hull.pop();
        }
        hull.push(point);
    };
    let (mut height, mut rate) = (0.0, 0.0);
    let at = |place: f64, height: f64, rate: f64| (place, height - rate * place);
    let (past, ahead) = stairs.split_at(stairs.partition_point(|stair| stair.place <= range.low));
    for stair in past {
        (height, rate) = (height + stair.height + stair.rate * stair.place, rate + stair.rate);
    }
    range.low.is_finite().then(|| add(at(range.low, height, rate)));
    for stair in ahead {
        (height, rate) = (height + stair.height + stair.rate * stair.place, rate + stair.rate);
        add(at(stair.place.min(range.high), height, rate));
    }
    range.high.is_finite().then(|| add(at(range.high, height, rate)));
    // A line may not pass below the staircase where the range has no end.
    let least = if range.high.is_finite() { f64::MIN } else { -rate };
    let most = if range.low.is_finite() { f64::MAX } else { 0.0 };
    let ends = [least, most].into_iter().filter(|slope| slope.abs() < f64::MAX);
    let slopes = hull.windows(2).map(|pair| slope(pair[0], pair[1]));
    let mut slopes = Vec::from_iter(slopes.filter(|&s| least < s && s < most).chain(ends));
    slopes.extend(slopes.is_empty().then_some(0.0));
    let start = |slope: f64| hull.iter().map(|(x, y)| y - slope * x).fold(f64::MIN, f64::max);
    (slopes.into_iter().map(|slope| (start(slope), slope)).collect(), start(0.0))
}
