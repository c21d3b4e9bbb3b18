//! The point of the Euclidean unit ball at which the greatest of some affine functions is least.
//!
//! This is an active-set method on the dual, whose variables weight the functions. It follows
//! Wolfe, "Finding the nearest point in a polytope", Mathematical Programming 11, 1976. It gives up
//! where the gradients are dependent, as they are if the point is inside the ball.
//!
//! Nothing here is checked, so no bound may rest on it.

use super::triangular::Triangular;
use super::vector::{add_scaled_any, inner};
use crate::tolerance::{ACTIVE, ZERO};

/// An affine function, with its weight in the dual.
#[derive(Debug, Clone)]
pub struct Piece<T> {
    pub label: T,
    /// Its value at the center.
    pub constant: f64,
    pub gradient: Vec<f64>,
    pub weight: f64,
}

/// The point and the value there. The weights must sum to 1. They end as the best ones, and the
/// pieces that have none are removed.
pub fn minimize<T>(pieces: &mut Vec<Piece<T>>) -> Option<(Vec<f64>, f64)> {
    loop {
        let (value, target) = equalize(pieces)?;
        let step = |(piece, target): (&Piece<T>, f64)| match value {
            Some(_) => target - piece.weight,
            None => target,
        };
        let steps = Vec::from_iter(pieces.iter().zip(target).map(step));
        let falling = (0..pieces.len()).filter(|&i| steps[i] < 0.0);
        let first = falling.map(|i| (i, pieces[i].weight / -steps[i]));
        let first = first.min_by(|one, other| one.1.total_cmp(&other.1));
        let blocked = first.filter(|first| value.is_none() || first.1 < 1.0);
        let length = blocked.map_or(1.0, |first| first.1);
        pieces.iter_mut().zip(steps).for_each(|(piece, step)| piece.weight += length * step);
        match blocked {
            Some((place, _)) => _ = pieces.swap_remove(place),
            None => return point_of(pieces, value?),
        }
    }
}

/// The least value that all the pieces take at one point of the ball, and their weights there. If
/// there is no such point, a direction in which the weights raise the dual without end.
fn equalize<T>(pieces: &[Piece<T>]) -> Option<(Option<f64>, Vec<f64>)> {
    let (count, base) = (pieces.len(), pieces.first()?.constant);
    let mut gram = vec![0.0; count * count];
    for (i, one) in pieces.iter().enumerate() {
        (i..count).for_each(|j| gram[i * count + j] = inner(&one.gradient, &pieces[j].gradient));
    }
    let factor = Triangular::cholesky(gram, count);
    let constants = Vec::from_iter(pieces.iter().map(|piece| piece.constant - base));
    let (mut weights, mut rates) = (constants.clone(), vec![1.0; count]);
    factor.solve_square(&mut weights);
    factor.solve_square(&mut rates);
    // The shortest point at which all the pieces have the value `base + v` has the squared length
    // `1 − spare + curvature × (v − middle)²`.
    let curvature: f64 = rates.iter().sum();
    let middle = weights.iter().sum::<f64>() / curvature;
    add_scaled_any(&mut weights, -middle, &rates);
    let spare = 1.0 - inner(&weights, &constants);
    (spare.is_finite() && curvature > 0.0).then_some(())?;
    if spare < ZERO {
        return Some((None, weights));
    }
    let fall = (spare / curvature).sqrt();
    add_scaled_any(&mut weights, fall, &rates);
    weights.iter_mut().for_each(|weight| *weight /= fall * curvature);
    Some((Some(base + middle - fall), weights))
}

/// The point that the weights give, if every piece does have the value there.
fn point_of<T>(pieces: &[Piece<T>], value: f64) -> Option<(Vec<f64>, f64)> {
    let mut point = vec![0.0; pieces[0].gradient.len()];
    pieces.iter().for_each(|piece| add_scaled_any(&mut point, -piece.weight, &piece.gradient));
    let length = inner(&point, &point).sqrt();
    point.iter_mut().for_each(|y| *y /= length);
    let holds =
        |one: &Piece<T>| (one.constant + inner(&one.gradient, &point) - value).abs() < ACTIVE;
    pieces.iter().all(holds).then_some((point, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The third function is the greatest at the center, and has no part in the answer.
    #[test]
    fn the_minimax_is_that_of_a_search_around_the_circle() {
        let functions = [(0.0, [1.0, 0.2]), (0.3, [0.1, 2.0]), (0.5, [3.0, 3.0])];
        let piece = |(label, &(constant, gradient)): (usize, &(f64, [f64; 2]))| Piece {
            label,
            constant,
            gradient: gradient.into(),
            weight: f64::from(label == 2),
        };
        let mut pieces = vec![piece((2, &functions[2]))];
        let mut found = minimize(&mut pieces).unwrap();
        for next in functions.iter().enumerate().take(2) {
            pieces.push(piece(next));
            found = minimize(&mut pieces).unwrap();
        }
        let greatest =
            |y: [f64; 2]| functions.iter().map(|f| f.0 + inner(&f.1, &y)).fold(f64::MIN, f64::max);
        let around = (0..63_000).map(|step| f64::from(step) / 10_000.0);
        let least =
            around.map(|angle| greatest([angle.cos(), angle.sin()])).fold(f64::MAX, f64::min);
        assert!((0.0..0.001).contains(&(least - found.1)), "{least} {found:?}");
        assert!(pieces.iter().all(|piece| piece.label != 2));
    }
}
