//! Linear programs over variables that are not negative, with prices that are not negative.

use std::collections::BTreeMap;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
    ZeroConeT,
};

use crate::{Q, SLACK, dot, float, loss, simplex};

/// The variable whose value is always 1.
pub const ONE: usize = usize::MAX;

/// Beside numbers of this many times the scale, Clarabel's value may be far off.
pub const VAST: f64 = 1e3;

/// A sum of variables, each with its coefficient.
pub type Form = Vec<(usize, Q)>;

/// What solves the programs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Engine {
    /// Clarabel, and exact arithmetic where it gives no clear answer.
    Clarabel,
    Exact,
}

/// `terms ≤ bound`, or `terms = bound`.
#[derive(Clone)]
pub struct Row {
    pub terms: BTreeMap<usize, Q>,
    pub bound: Q,
    pub equal: bool,
}

#[derive(Clone, Default)]
pub struct Program {
    pub prices: Vec<Q>,
    pub rows: Vec<Row>,
}

pub fn constant(value: Q) -> Form {
    vec![(ONE, value)]
}

pub fn variable(index: usize) -> Form {
    vec![(index, Q::ONE)]
}

impl Program {
    /// Adds variables that cost nothing, and returns the first.
    pub fn variables(&mut self, count: usize) -> usize {
        self.prices.resize(self.prices.len() + count, Q::ZERO);
        self.prices.len() - count
    }

    pub fn at_most(&mut self, left: Form, right: Form) {
        self.add(left, right, false);
    }

    pub fn equal(&mut self, left: Form, right: Form) {
        self.add(left, right, true);
    }

    fn add(&mut self, left: Form, right: Form, equal: bool) {
        let mut terms = BTreeMap::<usize, Q>::new();
        for (index, value) in left.into_iter().chain(right.into_iter().map(|(i, v)| (i, -v))) {
            *terms.entry(index).or_default() += value;
        }
        let bound = -terms.remove(&ONE).unwrap_or_default();
        terms.retain(|_, value| !value.is_zero());
        if equal || !terms.is_empty() || bound < Q::ZERO {
            self.rows.push(Row { terms, bound, equal });
        }
    }

    /// Of the rows that differ only in their bound, keeps the tightest.
    pub fn keep_tightest(&mut self) {
        self.rows.sort_by(|a, b| (&a.terms, &a.bound).cmp(&(&b.terms, &b.bound)));
        self.rows.dedup_by(|row, kept| !row.equal && !kept.equal && row.terms == kept.terms);
    }

    /// The value and a point. If the rows conflict, the exact value is infinite. Clarabel's value
    /// is that of its dual, and is left out unless that is feasible to within [`SLACK`]. Clarabel
    /// measures its errors against the size of the point and of the dual, so there is no value
    /// either if one of them is vast.
    pub fn solution(&self, engine: Engine) -> (Option<f64>, Vec<f64>) {
        if engine == Engine::Exact {
            let Some(point) = simplex::solution(self) else {
                return (Some(f64::INFINITY), Vec::new());
            };
            return (Some(float(&dot(&self.prices, &point))), point.iter().map(float).collect());
        }
        let found = self.by_clarabel();
        let solved = matches!(found.status, SolverStatus::Solved | SolverStatus::AlmostSolved);
        let moderate = found.x.iter().chain(&found.z).all(|x| x.abs() < VAST);
        ((solved && moderate && found.r_dual <= SLACK).then_some(found.obj_val_dual), found.x)
    }

    /// The least total price, or none if the rows conflict.
    pub fn minimum(&self, engine: Engine) -> Option<Q> {
        let found = (engine == Engine::Clarabel).then(|| self.by_clarabel());
        match found.map(|found| (found.status, found.obj_val)) {
            Some((SolverStatus::Solved | SolverStatus::AlmostSolved, value)) => {
                Q::try_from(value).ok()
            }
            Some((SolverStatus::PrimalInfeasible, _)) => None,
            _ => simplex::minimum(self),
        }
    }

    /// The least that the greatest of some forms can be, exactly, or none if the rows conflict.
    pub fn least_of_greatest(mut self, forms: impl IntoIterator<Item = Form>) -> Option<Q> {
        // No variable is negative, so this one is measured from far below.
        let (raised, lowest) = (self.variables(1), -loss::endless());
        for form in forms {
            self.at_most(form, vec![(raised, Q::ONE), (ONE, lowest.clone())]);
        }
        self.prices[raised] = Q::ONE;
        Some(simplex::minimum(&self)? + lowest)
    }

    fn by_clarabel(&self) -> DefaultSolution<f64> {
        let (equal, other): (Vec<&Row>, Vec<&Row>) = self.rows.iter().partition(|row| row.equal);
        let (width, height) = (self.prices.len(), self.rows.len());
        let (mut columns, mut bounds) = (vec![Vec::new(); width], vec![0.0; height + width]);
        for (i, row) in equal.iter().chain(&other).enumerate() {
            row.terms.iter().for_each(|(&j, value)| columns[j].push((i, float(value))));
            bounds[i] = float(&row.bound);
        }
        let mut starts = vec![0];
        for (j, column) in columns.iter_mut().enumerate() {
            column.push((height + j, -1.0));
            starts.push(starts[j] + column.len());
        }
        let (places, values) = columns.into_iter().flatten().unzip();
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: 1e-10,
            tol_gap_rel: 1e-10,
            tol_feas: 1e-10,
            ..DefaultSettings::default()
        };
        let mut solver = DefaultSolver::new(
            &CscMatrix::zeros((width, width)),
            &self.prices.iter().map(float).collect::<Vec<f64>>(),
            &CscMatrix::new(height + width, width, starts, places, values),
            &bounds,
            &[ZeroConeT(equal.len()), NonnegativeConeT(other.len() + width)],
            settings,
        )
        .expect("a well-formed program");
        solver.solve();
        solver.solution
    }
}
