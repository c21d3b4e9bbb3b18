//! Cost sets. A problem checks the one that it is given.

use papu::{Constraint, FiniteCosts};
use pyo3::prelude::*;

/// For each scenario, one row per action, or none.
type Matrices = Vec<Option<Vec<Vec<f64>>>>;

#[pyclass(frozen, module = "papu._papu")]
pub struct CostSet(pub papu::CostSet);

#[pymethods]
impl CostSet {
    #[staticmethod]
    fn finite(
        scenarios: Vec<Vec<f64>>,
        names: Option<Vec<String>>,
        weights: Option<Vec<f64>>,
        probabilities: Option<Matrices>,
        counts: Option<Matrices>,
    ) -> Self {
        let mut set = FiniteCosts::new(scenarios);
        (set.names, set.weights) = (names, weights);
        (set.probabilities, set.counts) = (probabilities, counts);
        Self(set.into())
    }

    #[staticmethod]
    fn boxed(low: Vec<f64>, high: Vec<f64>) -> Self {
        Self(papu::CostSet::boxed(low, high))
    }

    #[staticmethod]
    fn scaled(base: Vec<f64>, low: f64, high: f64) -> Self {
        Self(papu::CostSet::scaled(base, low, high))
    }

    #[staticmethod]
    fn ball(
        center: Vec<f64>,
        radius: f64,
        p: f64,
        weights: Option<Vec<f64>>,
        low: Option<Vec<f64>>,
    ) -> Self {
        let mut set = papu::CostSet::ball(center, radius, p, weights);
        if let papu::CostSet::Ball(ball) = &mut set {
            ball.low = low;
        }
        Self(set)
    }

    #[staticmethod]
    fn polytope(low: Vec<f64>, high: Vec<f64>, constraints: Vec<(Vec<f64>, f64)>) -> Self {
        let constraints = constraints.into_iter().map(|(row, most)| Constraint::new(row, most));
        Self(papu::CostSet::polytope(low, high, constraints.collect()))
    }
}
