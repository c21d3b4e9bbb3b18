//! [Mehrotra's method](mehrotra) for a large program that is many small parts, tied by linking
//! variables.
//!
//! Each part has variables of its own, from 0 up. Its first two rows are equations, and the others
//! have upper limits. Each but the first has one linking variable in it. So a Newton step takes a
//! small factorization for each part, and one dense system for the linking variables.
//!
//! Nothing here is checked, so no bound may rest on it.

use rayon::prelude::*;

use super::mehrotra::{self, Pairs};
use super::triangular::Triangular;
use super::vector::{add_scaled_any, dispatch, inner};
use crate::tolerance::{REFINE_BELOW, REGULARIZATION};

/// The rows of a part that are equations.
const EQUATIONS: usize = 2;
/// The most steps of one solve.
const MOST_STEPS: usize = 80;
/// The search ends after this many steps in a row that are no better than its best.
const MOST_IDLE: usize = 5;
/// The value that the variables and the slacks start at.
const PRIMAL_START: f64 = 0.1;
/// The value that the multipliers and the reduced costs start at.
const DUAL_START: f64 = 3.0;
/// With more parts than this, they are factorized in parallel.
const WORTH_THREADS: usize = 60;

pub struct Part {
    pub costs: Vec<f64>,
    /// The rows, one after another, and their right-hand sides.
    pub entries: Vec<f64>,
    pub limits: Vec<f64>,
    /// For each row but the first, its linking variable and that one's entry.
    pub links: Vec<(usize, f64)>,
}

/// A part's share of a point, or of a step.
#[derive(Debug, Clone, Default)]
pub struct Share {
    pub values: Vec<f64>,
    reduced: Vec<f64>,
    /// For each row. An equation has no slack, and the others' multipliers are above 0.
    slacks: Vec<f64>,
    pub multipliers: Vec<f64>,
}

#[derive(Debug, Clone, Default)]
pub struct Point {
    pub parts: Vec<Share>,
    pub links: Vec<f64>,
}

/// The right-hand sides of a Newton step, in the shape of a point. `values` and `slacks` hold what
/// each product `xz` must gain, `multipliers` the residuals of the rows, and `reduced` and `links`
/// those of the dual constraints.
type Residuals = Point;

impl Part {
    #[inline(always)]
    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.costs.len())
    }

    /// Each row's value, with its slack.
    #[inline(always)]
    fn activities(&self, share: &Share, links: &[f64]) -> Vec<f64> {
        let linked = [0.0].into_iter().chain(self.links.iter().map(|&(j, entry)| entry * links[j]));
        let rows = self.rows().zip(linked).zip(&share.slacks);
        rows.map(|((row, linked), slack)| inner(row, &share.values) + linked + slack).collect()
    }

    /// Adds a multiple of what these multipliers give each linking variable.
    #[inline(always)]
    fn add_to_links(&self, sums: &mut [f64], factor: f64, multipliers: &[f64]) {
        for (&(j, entry), multiplier) in self.links.iter().zip(&multipliers[1..]) {
            sums[j] += factor * entry * multiplier;
        }
    }

    /// `start`, plus what these multipliers give each variable.
    #[inline(always)]
    fn priced(&self, mut start: Vec<f64>, multipliers: &[f64]) -> Vec<f64> {
        self.rows().zip(multipliers).for_each(|(row, &y)| add_scaled_any(&mut start, y, row));
        start
    }
}

impl Share {
    /// Each variable with its reduced cost, and each slack with its multiplier.
    #[inline(always)]
    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        let rows = self.slacks.iter().zip(&self.multipliers).skip(EQUATIONS);
        self.values.iter().zip(&self.reduced).chain(rows).map(|(x, z)| (*x, *z))
    }
}

impl Pairs for Point {
    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.parts.iter().flat_map(Share::pairs)
    }
}

impl Point {
    fn add(&mut self, step: &Self, (primal, dual): (f64, f64)) {
        add_scaled_any(&mut self.links, primal, &step.links);
        for (own, step) in self.parts.iter_mut().zip(&step.parts) {
            add_scaled_any(&mut own.values, primal, &step.values);
            add_scaled_any(&mut own.slacks, primal, &step.slacks);
            add_scaled_any(&mut own.reduced, dual, &step.reduced);
            add_scaled_any(&mut own.multipliers, dual, &step.multipliers);
        }
    }
}

/// The Newton system at a point.
struct System<'a> {
    program: &'a [Part],
    point: &'a Point,
    /// For each part, the weight of each variable and the factor of its normal equations.
    factors: Vec<(Vec<f64>, Triangular)>,
    /// The factor of the Schur complement on the linking variables.
    schur: Triangular,
}

impl<'a> System<'a> {
    fn new(program: &'a [Part], point: &'a Point) -> Self {
        let factor = |(part, own): (&Part, &Share)| {
            dispatch(
                #[inline(always)]
                || {
                    let weight = |(x, z): (&f64, &f64)| x / (z + REGULARIZATION * x);
                    let weights = Vec::from_iter(own.values.iter().zip(&own.reduced).map(weight));
                    let ratios =
                        own.slacks.iter().zip(&own.multipliers).skip(EQUATIONS).map(|(s, y)| s / y);
                    let diagonal = [0.0; EQUATIONS]
                        .into_iter()
                        .chain(ratios)
                        .map(|ratio| ratio + REGULARIZATION);
                    let mut factor = Triangular::of_diagonal(&Vec::from_iter(diagonal));
                    let mut column = Vec::new();
                    for (j, weight) in weights.iter().enumerate() {
                        column.clear();
                        column.extend(part.rows().map(|row| row[j] * weight.sqrt()));
                        factor.add_square(&mut column);
                    }
                    let inverse = factor.inverse_of_square();
                    ((weights, factor), inverse)
                },
            )
        };
        let (factors, inverses): (Vec<_>, Vec<_>) = match program.len() > WORTH_THREADS {
            true => program.par_iter().zip(&point.parts).map(factor).unzip(),
            false => program.iter().zip(&point.parts).map(factor).unzip(),
        };
        let count = point.links.len();
        let mut schur = vec![0.0; count * count];
        for (part, inverse) in program.iter().zip(inverses) {
            for (&(i, own), row) in
                part.links.iter().zip(inverse.chunks(part.links.len() + 1).skip(1))
            {
                for (&(j, other), entry) in part.links.iter().zip(&row[1..]) {
                    schur[i * count + j] += own * other * entry;
                }
            }
        }
        let schur = dispatch(
            #[inline(always)]
            || Triangular::cholesky(schur, count),
        );
        Self { program, point, factors, schur }
    }

    /// The step that removes these residuals.
    fn step(&self, residuals: &Residuals) -> Point {
        let parts =
            || self.program.iter().zip(&self.point.parts).zip(&residuals.parts).zip(&self.factors);
        // The step is first found as if the multipliers did not move.
        let mut step =
            Point { parts: Vec::new(), links: residuals.links.iter().map(|r| -r).collect() };
        for (((part, own), wanted), (weights, factor)) in parts() {
            let value =
                |j: usize| weights[j] * (wanted.values[j] / own.values[j] + wanted.reduced[j]);
            let slack =
                |i: usize| if i < EQUATIONS { 0.0 } else { wanted.slacks[i] / own.multipliers[i] };
            let (values, slacks) = (
                (0..weights.len()).map(value).collect(),
                (0..own.slacks.len()).map(slack).collect(),
            );
            let mut share = Share { values, slacks, ..Share::default() };
            let rows = part.rows().zip(&share.slacks).zip(&wanted.multipliers);
            share.multipliers = rows
                .map(|((row, slack), wanted)| inner(row, &share.values) + slack - wanted)
                .collect();
            let mut solved = share.multipliers.clone();
            factor.solve_square(&mut solved);
            part.add_to_links(&mut step.links, 1.0, &solved);
            step.parts.push(share);
        }
        step.links.iter_mut().for_each(|sum| *sum = -*sum);
        self.schur.solve_square(&mut step.links);
        for ((((part, own), wanted), (weights, factor)), share) in parts().zip(&mut step.parts) {
            for (excess, &(j, entry)) in share.multipliers[1..].iter_mut().zip(&part.links) {
                *excess += entry * step.links[j];
            }
            factor.solve_square(&mut share.multipliers);
            share.reduced = part.priced(vec![0.0; weights.len()], &share.multipliers);
            for (j, weight) in weights.iter().enumerate() {
                share.values[j] -= weight * share.reduced[j];
                share.reduced[j] =
                    (wanted.values[j] - own.reduced[j] * share.values[j]) / own.values[j];
            }
            for i in EQUATIONS..own.slacks.len() {
                share.slacks[i] -= own.slacks[i] / own.multipliers[i] * share.multipliers[i];
            }
        }
        step
    }

    /// What a step leaves of the residuals of the rows, the reduced costs and the linking
    /// variables.
    fn left(&self, wanted: &Residuals, step: &Point) -> Residuals {
        let mut left = Residuals { parts: Vec::new(), links: wanted.links.clone() };
        for ((part, wanted), step_part) in self.program.iter().zip(&wanted.parts).zip(&step.parts) {
            part.add_to_links(&mut left.links, -1.0, &step_part.multipliers);
            let priced = part.priced(vec![0.0; part.costs.len()], &step_part.multipliers);
            left.parts.push(Share {
                values: vec![0.0; priced.len()],
                reduced: minus(&wanted.reduced, &minus(&priced, &step_part.reduced)),
                slacks: vec![0.0; wanted.slacks.len()],
                multipliers: minus(&wanted.multipliers, &part.activities(step_part, &step.links)),
            });
        }
        left
    }
}

fn minus(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(l, r)| l - r).collect()
}

/// The residuals of a point, with each product to fall to 0.
fn residuals(program: &[Part], point: &Point) -> Residuals {
    let mut all = Residuals { parts: Vec::new(), links: vec![0.0; point.links.len()] };
    for (part, own) in program.iter().zip(&point.parts) {
        part.add_to_links(&mut all.links, -1.0, &own.multipliers);
        let activities = part.activities(own, &point.links);
        let priced = part.priced(part.costs.clone(), &own.multipliers);
        let products =
            |left: &[f64], right: &[f64]| left.iter().zip(right).map(|(l, r)| -l * r).collect();
        all.parts.push(Share {
            values: products(&own.values, &own.reduced),
            reduced: minus(&own.reduced, &priced),
            slacks: products(&own.slacks, &own.multipliers),
            multipliers: minus(&part.limits, &activities),
        });
    }
    all
}

/// A point near the least cost. Its gap for each part and its dual residuals are within the first
/// `accuracy`, and its rows hold to the second, or as nearly as rounding and `halted` allow.
pub fn minimize(
    program: &[Part],
    links: usize,
    accuracy: (f64, f64),
    halted: impl Fn() -> bool,
) -> Point {
    let start = |part: &Part| {
        let (columns, rows) = (part.costs.len(), part.limits.len() - EQUATIONS);
        Share {
            values: vec![PRIMAL_START; columns],
            reduced: vec![DUAL_START; columns],
            slacks: [vec![0.0; EQUATIONS], vec![PRIMAL_START; rows]].concat(),
            multipliers: [vec![0.0; EQUATIONS], vec![DUAL_START; rows]].concat(),
        }
    };
    let mut point = Point { parts: program.iter().map(start).collect(), links: vec![0.0; links] };
    let (mut best, mut idle, count) =
        ((f64::INFINITY, point.clone()), 0, point.pairs().count() as f64);
    for _ in 0..MOST_STEPS {
        let (mut wanted, gap) = (residuals(program, &point), point.gap());
        let largest =
            |values: &mut dyn Iterator<Item = &f64>| values.fold(0.0, |most, x| x.abs().max(most));
        let primal = largest(&mut wanted.parts.iter().flat_map(|part| &part.multipliers));
        let dual =
            largest(&mut wanted.parts.iter().flat_map(|part| &part.reduced).chain(&wanted.links));
        let error = (dual.max(gap / program.len() as f64) / accuracy.0).max(primal / accuracy.1);
        idle += 1;
        if error < best.0 && gap.is_finite() {
            (best, idle) = ((error, point.clone()), 0);
        }
        if error <= 1.0
            || (idle > MOST_IDLE && gap < REFINE_BELOW * count)
            || !gap.is_finite()
            || halted()
        {
            break;
        }
        let system = System::new(program, &point);
        let least_gap = 0.1 * accuracy.0 * program.len() as f64;
        let (step, lengths) = mehrotra::step(&point, least_gap, |correction| {
            let Some((predictor, mu)) = correction else { return system.step(&wanted) };
            for (wanted, step) in wanted.parts.iter_mut().zip(&predictor.parts) {
                let columns = wanted.values.iter_mut().zip(step.values.iter().zip(&step.reduced));
                let rows = wanted.slacks.iter_mut().zip(step.slacks.iter().zip(&step.multipliers));
                columns.chain(rows).for_each(|(product, (dx, dz))| *product += mu - dx * dz);
            }
            let mut step = system.step(&wanted);
            if gap < REFINE_BELOW * count {
                step.add(&system.step(&system.left(&wanted, &step)), (1.0, 1.0));
            }
            step
        });
        point.add(&step, lengths);
    }
    best.1
}
