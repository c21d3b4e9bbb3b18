//! Sparse normal equations, `Σ weight · column · columnᵀ`, whose weights change between solves.
//!
//! The factorization is Clarabel's QDLDL, in an approximate minimum degree order.

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::QDLDLFactorisation;

/// A sparse column: its rows in rising order, each with its entry.
pub(super) type Column = Vec<(usize, f64)>;

pub(super) struct NormalEquations {
    /// The upper triangle.
    matrix: CscMatrix,
    /// Each product of two entries of a column: the column, its place in the matrix, and its value.
    products: Vec<(usize, usize, f64)>,
    factors: Option<QDLDLFactorisation>,
}

impl NormalEquations {
    /// Each of the rows must have an entry in some column.
    pub fn new(rows: usize, columns: &[Column]) -> Self {
        let mut groups = vec![Vec::new(); rows];
        for (index, column) in columns.iter().enumerate() {
            for (rank, &(right, entry)) in column.iter().enumerate() {
                let product = |&(left, other): &(usize, f64)| (left, index, entry * other);
                groups[right].extend(column[..=rank].iter().map(product));
            }
        }
        let (mut starts, mut lefts, mut products) = (vec![0], Vec::new(), Vec::new());
        for mut group in groups {
            group.sort_by_key(|product| product.0);
            for same in group.chunk_by(|one, other| one.0 == other.0) {
                products.extend(same.iter().map(|&(_, index, value)| (index, lefts.len(), value)));
                lefts.push(same[0].0);
            }
            starts.push(lefts.len());
        }
        let zeros = vec![0.0; lefts.len()];
        Self { matrix: CscMatrix::new(rows, rows, starts, lefts, zeros), products, factors: None }
    }

    /// Factorizes under these weights, and returns what solves the equations in place.
    pub fn factorize(&mut self, weights: &[f64]) -> Option<&mut QDLDLFactorisation> {
        let entries = &mut self.matrix.nzval;
        entries.fill(0.0);
        for &(column, place, value) in &self.products {
            entries[place] += weights[column] * value;
        }
        match &mut self.factors {
            Some(factors) => {
                factors.update_values(&Vec::from_iter(0..entries.len()), entries);
                factors.refactor().ok()?;
            }
            None => self.factors = QDLDLFactorisation::new(&self.matrix, None).ok(),
        }
        self.factors.as_mut()
    }
}
