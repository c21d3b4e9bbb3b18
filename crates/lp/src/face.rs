//! A Newton step for a linear program in which tangent planes stand in for a Euclidean ball.
//!
//! Tangents alone approach the optimum slowly. But the other rows and bounds that hold the last
//! vertex span a face, and the best point of the ball on that face has a closed form. Once it is
//! the right face, the one tangent at that point proves the optimum.
//!
//! Nothing here is checked, so no bound may rest on it.

use super::conic::Norm;
use super::tableau::{Place, Tableau, Variable};
use super::triangular::Triangular;
use super::vector::{add_scaled_any, dot, inner};
use crate::tolerance::{ACTIVE, PRIMAL_FEASIBILITY};

/// The best point of the ball on a face or, if the two do not meet, the nearest to its center.
pub struct FacePoint {
    pub point: Vec<f64>,
    /// The farthest point on the way to it that meets every row and range, if that is in the ball.
    pub feasible: Option<Vec<f64>>,
}

impl Tableau {
    fn value(&self, place: Place, nonbasic: &[f64]) -> f64 {
        match place {
            Place::Basic(i) => dot(self.row(i as usize), nonbasic),
            Place::Nonbasic(j) => nonbasic[j as usize],
        }
    }

    /// The nonbasic variables that only stand in for the ball: its tangents, and those of its own
    /// variables that are at its edge or that cost nothing to move.
    fn off_face(
        &self,
        ball: &Norm,
        offsets: &[f64],
        is_tangent: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let is_free = |&j: &usize| match self.nonbasic[j].variable {
            Variable::Row(row) => is_tangent(row as usize),
            Variable::Column(column) => ball.terms.iter().zip(offsets).any(|(term, offset)| {
                term.0 == column as usize
                    && (offset.abs() > 1.0 - ACTIVE || self.reduced[j].abs() < ACTIVE)
            }),
        };
        (0..self.nonbasic.len()).filter(is_free).collect()
    }

    /// The tableau must be optimal, and the ball's `p` must be 2.
    pub(crate) fn face_point(
        &self,
        ball: &Norm,
        is_tangent: impl Fn(usize) -> bool,
    ) -> Option<FacePoint> {
        let mut values = self.nonbasic_values.clone();
        let offset = |&(column, factor, offset): &(usize, f64, f64)| {
            offset + factor * self.value(self.column_places[column], &values)
        };
        let mut offsets = Vec::from_iter(ball.terms.iter().map(offset));
        let free = self.off_face(ball, &offsets, &is_tangent);
        // How the offsets change with each free variable.
        let rates = |&j: &usize| {
            let rate = |&(column, factor, _): &(usize, f64, f64)| match self.column_places[column] {
                Place::Basic(i) => factor * self.row(i as usize)[j],
                Place::Nonbasic(own) => factor * f64::from(own as usize == j),
            };
            Vec::from_iter(ball.terms.iter().map(rate))
        };
        let rates = Vec::from_iter(free.iter().map(rates));
        let gram = rates.iter().flat_map(|one| rates.iter().map(|other| inner(one, other)));
        let factor =
            (!free.is_empty()).then(|| Triangular::cholesky(gram.collect(), free.len()))?;
        let mut steps = Vec::from_iter(rates.iter().map(|rate| -inner(rate, &offsets)));
        factor.solve_square(&mut steps);
        rates.iter().zip(&steps).for_each(|(rate, &step)| add_scaled_any(&mut offsets, step, rate));
        // From the face's point that is nearest to the center, the cost falls fastest this way.
        let costs = Vec::from_iter(free.iter().map(|&j| self.reduced[j]));
        let mut uphill = costs.clone();
        factor.solve_square(&mut uphill);
        let (spare, slope) = (1.0 - inner(&offsets, &offsets), inner(&uphill, &costs));
        if spare > 0.0 && slope > ACTIVE * ACTIVE {
            add_scaled_any(&mut steps, -(spare / slope).sqrt(), &uphill);
        }
        free.iter().zip(&steps).for_each(|(&j, step)| values[j] += step);
        let point = self.point_at(&values);
        point.iter().all(|x| x.is_finite()).then_some(())?;
        let share = self.feasible_share(&values, is_tangent);
        let between = |(from, to): (&f64, &f64)| from + share * (to - from);
        let reached = Vec::from_iter(self.nonbasic_values.iter().zip(&values).map(between));
        let reached = self.point_at(&reached);
        let square =
            |&(j, factor, offset): &(usize, f64, f64)| (offset + factor * reached[j]).powi(2);
        let is_inside = ball.terms.iter().map(square).sum::<f64>() <= 1.0 + PRIMAL_FEASIBILITY;
        Some(FacePoint { point, feasible: is_inside.then_some(reached) })
    }

    fn point_at(&self, nonbasic: &[f64]) -> Vec<f64> {
        self.column_places.iter().map(|&place| self.value(place, nonbasic)).collect()
    }

    /// How much of the way to other values of the nonbasic variables keeps every range and every
    /// row but the tangents.
    fn feasible_share(&self, values: &[f64], is_tangent: impl Fn(usize) -> bool) -> f64 {
        let basic = self.basic.iter().zip((0..).map(Place::Basic));
        let slots = basic.chain(self.nonbasic.iter().zip((0..).map(Place::Nonbasic)));
        let mut share = 1.0f64;
        for (slot, place) in slots {
            let (from, to) = (self.value(place, &self.nonbasic_values), self.value(place, values));
            let is_free = matches!(slot.variable, Variable::Row(row) if is_tangent(row as usize));
            if !is_free && slot.range.excess(to) > PRIMAL_FEASIBILITY {
                share = share.min(((slot.range.nearest(to) - from) / (to - from)).max(0.0));
            }
        }
        share
    }
}
