//! The tangent planes that stand in for a ball in a proof's programs.

use dashu::integer::IBig;
use dashu::rational::RBig;

use super::numbers::{ALL_DIGITS, fraction, whole};
use super::shadow::RealSpace;
use papu_lp::{Lp, conic};
use papu_model::certificate::step::Name;
use papu_model::costs::region::norm;
use papu_model::decimal::{exact, magnitude};
use papu_model::tolerance::PROOF_VIOLATION;
use papu_verify::facts::{Facts, common_denominator, over};
use papu_verify::set::Ball;

/// The rounds of tangents after which Clarabel aims one.
const CLARABEL_AFTER: usize = 30;
/// A guess gives a tangent if it is this share of the radius from the center.
const GUESS_REACH: f64 = 0.5;

pub(super) struct RealBall {
    /// The offset of each cost that moves, in the columns of a program.
    cone: conic::Norm,
    /// The action of each, and its radius.
    moving: Vec<(usize, f64)>,
    actions: usize,
    /// Whole numbers in proportion to the inverses of the radii, or 0.
    inverses: Vec<IBig>,
}

/// The row `Σ weight × column ≤ most`, and its direction in the costs.
pub(super) struct Tangent {
    pub terms: Vec<(usize, f64)>,
    pub most: f64,
    pub direction: Vec<f64>,
}

impl RealBall {
    /// The costs are the first columns.
    pub fn new(facts: &Facts, ball: &Ball, space: &RealSpace) -> Self {
        let real = |amount| fraction(&facts.counted(amount), space.unit);
        let radii = ball.radii.iter().map(real).enumerate();
        let moving = Vec::from_iter(radii.filter(|pair| pair.1 > 0.0));
        let outside = exact(facts.problem.agent().outside_option);
        let term = |&(a, radius): &(usize, f64)| {
            let center = fraction(&facts.counted(&(&ball.center[a] + &outside)), space.unit);
            (a, -space.rates[a][a] / radius, (-space.origin[a] - center) / radius)
        };
        let p = if ball.is_round { 2.0 } else { 1.0 };
        let cone = conic::Norm { p, terms: moving.iter().map(term).collect() };
        let inverse =
            |radius: &RBig| if radius.is_zero() { RBig::ZERO } else { RBig::ONE / radius };
        let inverses = Vec::from_iter(ball.radii.iter().map(inverse));
        let common = common_denominator(&inverses);
        let inverses = inverses.iter().map(|inverse| over(inverse, &common)).collect();
        Self { cone, moving, actions: ball.radii.len(), inverses }
    }

    /// The row of a tangent. A face of a ball that is not round has an exact one.
    pub fn name(&self, direction: &[f64]) -> Name {
        let size = magnitude(norm(direction, f64::INFINITY));
        let entry = |(&weight, inverse): (&f64, &IBig)| match self.cone.p == 2.0 {
            true => whole(weight, ALL_DIGITS - size, ALL_DIGITS),
            false => inverse * (i8::from(weight > 0.0) - i8::from(weight < 0.0)),
        };
        Name::Tangent(direction.iter().zip(&self.inverses).map(entry).collect())
    }

    fn offsets(&self, point: &[f64]) -> Vec<f64> {
        self.cone.terms.iter().map(|&(column, rate, start)| start + rate * point[column]).collect()
    }

    fn tangent(&self, offsets: &[f64]) -> Tangent {
        let length = norm(offsets, 2.0);
        let normal = |y: f64| if self.cone.p == 2.0 { y / length } else { y.signum() };
        let mut tangent =
            Tangent { terms: Vec::new(), most: 1.0, direction: vec![0.0; self.actions] };
        for ((&(column, rate, start), &(a, radius)), &y) in
            self.cone.terms.iter().zip(&self.moving).zip(offsets)
        {
            let weight = if y == 0.0 { 0.0 } else { normal(y) };
            tangent.terms.push((column, weight * rate));
            tangent.most -= weight * start;
            tangent.direction[a] = weight / radius;
        }
        tangent
    }

    /// The tangents that cut off a solved program's point, in this round of them. With them comes
    /// a point that is in the ball and meets the rows, if one was seen.
    pub fn cuts(
        &self,
        lp: &Lp,
        is_tangent: impl Fn(usize) -> bool,
        round: usize,
    ) -> (Vec<Tangent>, Option<Vec<f64>>) {
        let offsets = self.offsets(lp.point());
        if norm(&offsets, self.cone.p) <= 1.0 + PROOF_VIOLATION {
            return (Vec::new(), None);
        }
        // Tangents at the program's own points approach a round ball slowly.
        let (mut guess, mut reached) = (None, None);
        if self.cone.p == 2.0 && round == CLARABEL_AFTER {
            guess = conic::guess(lp.program(), &self.cone, None);
        } else if let Some(face) =
            (self.cone.p == 2.0).then(|| lp.face_point(&self.cone, is_tangent)).flatten()
        {
            reached = face.feasible;
            guess = Some(face.point);
        }
        let guess = guess.map(|point| self.offsets(&point)).filter(|y| norm(y, 2.0) > GUESS_REACH);
        (guess.iter().chain([&offsets]).map(|y| self.tangent(y)).collect(), reached)
    }
}
