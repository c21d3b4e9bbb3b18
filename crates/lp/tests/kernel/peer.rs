//! Linear programs as plain data, solved by Clarabel with none of papu's code.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use papu_lp::{Lp, Range};

#[derive(Debug, Clone)]
pub struct Plain {
    pub cost: Vec<f64>,
    pub columns: Vec<Range>,
    pub rows: Vec<(Vec<f64>, Range)>,
}

impl Plain {
    pub fn kernel(&self) -> Lp {
        let mut lp = Lp::new(self.columns.clone());
        lp.set_cost(|cost| cost.copy_from_slice(&self.cost));
        for (entries, range) in &self.rows {
            lp.add_row(*range, |row| row.copy_from_slice(entries));
        }
        lp
    }

    pub fn clarabel(&self) -> (SolverStatus, f64) {
        let n = self.cost.len();
        let unit = |j: usize| (0..n).map(|i| f64::from(i == j)).collect::<Vec<f64>>();
        let bounds = self.columns.iter().enumerate().map(|(j, range)| (unit(j), *range));
        let (mut matrix, mut b) = (vec![vec![0.0; n]], vec![1.0]);
        for (row, range) in self.rows.iter().cloned().chain(bounds) {
            for (sign, end) in [(-1.0, range.low), (1.0, range.high)] {
                if end.is_finite() {
                    matrix.push(row.iter().map(|entry| sign * entry).collect());
                    b.push(sign * end);
                }
            }
        }
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let cones = [SupportedConeT::NonnegativeConeT(b.len())];
        let (zero, matrix) = (CscMatrix::zeros((n, n)), CscMatrix::from(&matrix));
        let mut solver =
            DefaultSolver::new(&zero, &self.cost, &matrix, &b, &cones, settings).unwrap();
        solver.solve();
        (solver.solution.status, solver.solution.obj_val)
    }
}
