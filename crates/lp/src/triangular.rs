//! An upper triangular matrix `R`, as the factor of its *square* `RᵀR`.

use super::vector::{add_scaled_any, inner};
use crate::tolerance::SUM_ROUNDING;

pub(crate) struct Triangular {
    size: usize,
    /// The rows in full, one after another. What is below the diagonal is not used.
    entries: Vec<f64>,
}

impl Triangular {
    /// The factor of a diagonal matrix.
    pub fn of_diagonal(diagonal: &[f64]) -> Self {
        let (size, mut entries) = (diagonal.len(), vec![0.0; diagonal.len().pow(2)]);
        entries.iter_mut().step_by(size + 1).zip(diagonal).for_each(|(entry, d)| *entry = d.sqrt());
        Self { size, entries }
    }

    /// The factor of a symmetric matrix that is positive definite but for rounding. A pivot that
    /// has cancelled is raised to the size of its error.
    #[inline(always)]
    pub fn cholesky(mut entries: Vec<f64>, size: usize) -> Self {
        for i in 0..size {
            let (done, row) = entries.split_at_mut(i * size);
            let (row, least) = (&mut row[i..size], SUM_ROUNDING);
            let least = least * row[0];
            done.chunks_exact(size).for_each(|above| add_scaled_any(row, -above[i], &above[i..]));
            row[0] = row[0].max(least);
            let factor = 1.0 / row[0].sqrt();
            row.iter_mut().for_each(|entry| *entry *= factor);
        }
        Self { size, entries }
    }

    /// Adds `v vᵀ` to the square by Givens rotations, which lose half as many digits as forming it
    /// would. It uses up `v`.
    #[inline(always)]
    pub fn add_square(&mut self, v: &mut [f64]) {
        for (i, row) in self.entries.chunks_exact_mut(self.size).enumerate() {
            let inverse = 1.0 / (row[i] * row[i] + v[i] * v[i]).sqrt();
            let (cosine, sine) = (row[i] * inverse, v[i] * inverse);
            for (entry, v) in row[i..].iter_mut().zip(&mut v[i..]) {
                (*entry, *v) = (cosine * *entry + sine * *v, cosine * *v - sine * *entry);
            }
        }
    }

    /// Solves `Rᵀx = b` in place, for a `b` that is 0 before `first`.
    #[inline(always)]
    fn solve_transposed(&self, b: &mut [f64], first: usize) {
        for (i, row) in self.entries.chunks_exact(self.size).enumerate().skip(first) {
            b[i] /= row[i];
            let (known, rest) = b.split_at_mut(i + 1);
            add_scaled_any(rest, -known[i], &row[i + 1..]);
        }
    }

    /// Solves `RᵀRx = b` in place.
    #[inline(always)]
    pub fn solve_square(&self, b: &mut [f64]) {
        self.solve_transposed(b, 0);
        for (i, row) in self.entries.chunks_exact(self.size).enumerate().rev() {
            b[i] = (b[i] - inner(&row[i + 1..], &b[i + 1..])) / row[i];
        }
    }

    /// The inverse of the square, row by row.
    #[inline(always)]
    pub fn inverse_of_square(&self) -> Vec<f64> {
        let size = self.size;
        // Each row of this is a row of the inverse of `R`, and the result is their inner products.
        let mut inverse = vec![0.0; size * size];
        for (i, row) in inverse.chunks_exact_mut(size).enumerate() {
            row[i] = 1.0;
            self.solve_transposed(row, i);
        }
        let (mut square, mut column) = (vec![0.0; size * size], vec![0.0; size]);
        for k in 0..size {
            (0..=k).for_each(|i| column[i] = inverse[i * size + k]);
            for (row, &factor) in square.chunks_exact_mut(size).zip(&column[..=k]) {
                add_scaled_any(row, factor, &column[..=k]);
            }
        }
        square
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_factors_invert_their_matrix() {
        // The identity plus the squares of (1, 2, 0) and (0, 1, 3).
        let matrix = [2.0, 2.0, 0.0, 2.0, 6.0, 3.0, 0.0, 3.0, 10.0];
        let mut rotated = Triangular::of_diagonal(&[1.0; 3]);
        rotated.add_square(&mut [1.0, 2.0, 0.0]);
        rotated.add_square(&mut [0.0, 1.0, 3.0]);
        for factor in [rotated, Triangular::cholesky(matrix.to_vec(), 3)] {
            for (i, row) in factor.inverse_of_square().chunks(3).enumerate() {
                let mut solved = matrix[3 * i..][..3].to_vec();
                factor.solve_square(&mut solved);
                for (j, column) in matrix.chunks(3).enumerate() {
                    let identity = f64::from(i == j);
                    assert!((inner(row, column) - identity).abs() < SUM_ROUNDING);
                    assert!((solved[j] - identity).abs() < SUM_ROUNDING);
                }
            }
        }
    }
}
