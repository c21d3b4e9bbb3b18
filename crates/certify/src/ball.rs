//! The tangent planes that stand in for a ball in a proof's programs.

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::approximate::RealSpace;
use crate::numbers::{ALL_DIGITS, fraction, whole};
use crate::program::{Inequality, Linear, Source};
use papu_lp::{Lp, conic};
use papu_model::certificate::step::Name;
use papu_model::costs::region::norm;
use papu_model::decimal::{exact, magnitude};
use papu_model::tolerance::PROOF_VIOLATION;
use papu_verify::{Ball, Facts, common_denominator, over};

/// After this many rounds of tangents, Clarabel is asked where the optimum is.
const CLARABEL_AFTER: usize = 30;
/// A guess at the optimum gives a tangent only if it is this share of the radius from the center.
const GUESS_REACH: f64 = 0.5;

pub struct RealBall {
    /// The offset of each cost that moves, in the columns of a program.
    cone: conic::Norm,
    /// The radius of each of those.
    radii: Vec<f64>,
    /// Whole numbers in proportion to the inverses of the radii, or 0.
    inverses: Vec<IBig>,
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
        Self { cone, radii: moving.iter().map(|pair| pair.1).collect(), inverses }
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

    /// The row `normal · y ≤ 1`, which touches the ball in the direction of these offsets `y`.
    fn tangent(&self, offsets: &[f64]) -> Inequality {
        let length = norm(offsets, 2.0);
        let normal = |y: f64| if self.cone.p == 2.0 { y / length } else { y.signum() };
        let (mut left, mut direction) = (Linear::constant(1.0), vec![0.0; self.inverses.len()]);
        for ((&(a, rate, start), radius), &y) in
            self.cone.terms.iter().zip(&self.radii).zip(offsets)
        {
            let weight = if y == 0.0 { 0.0 } else { normal(y) };
            left.add_column(-weight * rate, a);
            left.constant -= weight * start;
            direction[a] = weight / radius;
        }
        Inequality { source: Source::Tangent(direction), left, strict: false }
    }

    /// The tangents that cut off a solved program's point, in this round of them. With them comes
    /// a point that is in the ball and meets the rows, if one was seen.
    pub fn cuts(
        &self,
        lp: &Lp,
        is_tangent: impl Fn(usize) -> bool,
        round: usize,
    ) -> (Vec<Inequality>, Option<Vec<f64>>) {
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
