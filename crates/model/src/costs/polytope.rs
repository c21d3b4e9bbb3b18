//! A box cut by linear inequalities.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use super::kind::{Kind, Shape, each_between};
use super::region::Region;
use super::{Constraint, boxed};
use crate::tolerance::CONFLICT_WEIGHT;
use crate::{Action, Error, Result, decimal, limits};
use papu_lp::vector::inner;
use papu_lp::{Lp, Range, Verdict};

/// Ranges of costs, and what is known about how they relate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PolytopeCosts {
    /// The least cost of each action.
    pub low: Vec<f64>,
    /// The greatest cost of each action.
    pub high: Vec<f64>,
    /// The inequalities that the costs meet.
    pub constraints: Vec<Constraint>,
}

/// The most actions whose extremes are sought. The others keep the ranges of the box.
const MOST_EXTREMES: usize = 64;
/// With more coefficients than this, only one action's extremes are sought.
const MOST_COEFFICIENTS: usize = 20_000;

impl PolytopeCosts {
    /// The set as a linear program, and the unit of its variables.
    fn program(&self) -> (Lp, f64) {
        // One unit, near the typical cost, keeps a prohibitive cost from swamping the others.
        let mut sizes: Vec<f64> = self.high.iter().copied().filter(|&high| high > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let typical = sizes.get(sizes.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
        let unit = 2f64.powi(decimal::magnitude(typical).max(-300) * 10 / 3);
        let range = |(low, high): (&f64, &f64)| Range::new(low / unit, high / unit);
        let mut lp = Lp::new(self.low.iter().zip(&self.high).map(range).collect());
        for constraint in &self.constraints {
            let range = Range::at_most(constraint.at_most / unit);
            lp.add_row(range, |row| row.copy_from_slice(&constraint.coefficients));
        }
        (lp, unit)
    }

    fn costs(&self, lp: &Lp, unit: f64) -> Vec<f64> {
        lp.point()
            .iter()
            .enumerate()
            .map(|(a, x)| (x * unit).clamp(self.low[a], self.high[a]))
            .collect()
    }

    /// Whether the middle of the box is well inside.
    fn holds_middle(&self) -> bool {
        let middle = each_between(&self.low, &self.high, 0.5);
        self.constraints.iter().all(|constraint| constraint.admits(&middle, -1.0))
    }

    /// The actions that some constraint speaks of.
    fn constrained(&self) -> impl Iterator<Item = usize> {
        (0..self.low.len()).filter(|&a| self.constraints.iter().any(|c| c.coefficients[a] != 0.0))
    }

    /// For each constrained action, points of the set where it costs the least and the most.
    fn extremes(&self) -> Vec<(usize, Vec<f64>)> {
        let (mut lp, unit) = self.program();
        let large = self.low.len() * self.constraints.len() > MOST_COEFFICIENTS;
        let mut points = Vec::new();
        for a in self.constrained().take(if large { 1 } else { MOST_EXTREMES }) {
            for sign in [1.0, -1.0] {
                lp.set_cost(|cost| cost[a] = sign);
                if lp.solve() == Verdict::Optimal {
                    points.push((a, self.costs(&lp, unit)));
                }
            }
        }
        points
    }

    /// Names the constraints and the bounds in an infeasible program's proof.
    fn conflict(&self, lp: &Lp, actions: &[Action]) -> String {
        let rows: Vec<usize> = (0..lp.rows()).filter(|&i| lp.dual(i) != 0.0).collect();
        let mut parts: Vec<String> = rows.iter().map(|i| format!("constraint {}", i + 1)).collect();
        for (a, action) in actions.iter().enumerate() {
            let terms = rows.iter().map(|&i| -lp.dual(i) * self.constraints[i].coefficients[a]);
            let (pull, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
            if pull.abs() > CONFLICT_WEIGHT * size {
                let (end, cost) =
                    if pull > 0.0 { ("low", self.low[a]) } else { ("high", self.high[a]) };
                parts.push(format!("the {end} cost of action \"{}\" ({cost})", action.name));
            }
        }
        match parts.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("the cost set is empty: {} and {last} conflict", others.join(", "))
            }
            _ => format!("the cost set is empty: no costs meet {}", parts.concat()),
        }
    }
}

impl Kind for PolytopeCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        boxed::check_ranges(&self.low, &self.high, actions)?;
        limits::check(self.constraints.len(), limits::CONSTRAINTS, "constraints")?;
        for (i, constraint) in self.constraints.iter().enumerate() {
            constraint.check(actions).map_err(|error| error.at(format!("constraint {}", i + 1)))?;
        }
        if self.holds_middle() {
            return Ok(());
        }
        let (mut lp, _) = self.program();
        match lp.solve() {
            Verdict::Optimal => Ok(()),
            Verdict::Infeasible => Err(Error::Input(self.conflict(&lp, actions))),
            _ => Err(Error::Input(
                "the cost set's constraints are too close to conflicting to tell whether any \
                 costs meet them"
                    .into(),
            )),
        }
    }

    fn shape(&self) -> Shape<'_> {
        let region = Region::boxed(&self.low, &self.high, self.center());
        Shape::Convex(Region { constraints: self.constraints.clone(), ..region })
    }

    /// The middle of the box if it is well inside, and otherwise the mean of some extreme points.
    fn center(&self) -> Vec<f64> {
        let mut center = each_between(&self.low, &self.high, 0.5);
        if self.holds_middle() {
            return center;
        }
        let mut points: Vec<Vec<f64>> = self.extremes().into_iter().map(|pair| pair.1).collect();
        if points.is_empty() {
            // The point that showed the set not to be empty.
            let (mut lp, unit) = self.program();
            points.extend((lp.solve() == Verdict::Optimal).then(|| self.costs(&lp, unit)));
        }
        for a in self.constrained() {
            let total: f64 = points.iter().map(|point| point[a]).sum();
            center[a] = (total / points.len().max(1) as f64).clamp(self.low[a], self.high[a]);
        }
        center
    }

    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut low, mut high) = (self.low.clone(), self.high.clone());
        for pair in self.extremes().chunk_by(|one, other| one.0 == other.0) {
            if let [(a, least), (_, most)] = pair {
                (low[*a], high[*a]) = (least[*a], most[*a].max(least[*a]));
            }
        }
        (low, high)
    }

    fn floors(&self) -> Vec<f64> {
        self.low.clone()
    }

    fn admits_center(&self, costs: &[f64]) -> bool {
        self.constraints.iter().all(|constraint| constraint.admits(costs, 1.0))
    }

    fn shrunk(&self, delta: f64, center: &[f64]) -> Self {
        let shrink = |c: &Constraint| {
            let at_center = inner(&c.coefficients, center);
            let at_most = delta * c.at_most + (1.0 - delta) * at_center;
            Constraint::new(
                c.coefficients.clone(),
                if delta == 1.0 { at_most } else { at_most.max(at_center) },
            )
        };
        let (low, high) =
            (each_between(center, &self.low, delta), each_between(center, &self.high, delta));
        Self { low, high, constraints: self.constraints.iter().map(shrink).collect() }
    }

    fn cover_size(&self, epsilon: f64) -> f64 {
        let (low, high) = self.extent();
        Grid::new(&low, &high, epsilon).size()
    }

    /// Each cell that meets the polytope gives one of its points.
    fn cover(&self, epsilon: f64) -> Vec<Vec<f64>> {
        let ((low, high), (mut lp, unit)) = (self.extent(), self.program());
        let point = |(low, high): (Vec<f64>, Vec<f64>)| {
            for a in 0..low.len() {
                lp.set_column(a, Range::new(low[a] / unit, high[a] / unit));
            }
            (lp.solve() == Verdict::Optimal).then(|| self.costs(&lp, unit))
        };
        Grid::new(&low, &high, epsilon).cells().filter_map(point).collect()
    }
}
