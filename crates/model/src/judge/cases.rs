//! The cases that a contract pays by, and the outcomes of the plain problem that lie behind them.

use dashu_ratio::RBig;

use crate::decimal::{exact, nearest};

/// What the parties know of a task.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Case {
    pub verdict: usize,
    /// The true outcome, if the task was audited.
    pub found: Option<usize>,
}

/// An outcome of the plain problem.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Branch {
    /// The true outcome.
    pub outcome: usize,
    /// The place of its case among those that occur.
    pub case: usize,
}

/// A method that always gives one true outcome and one verdict. It cannot choose whether the task
/// is audited, so it mixes two outcomes of the plain problem. Every method is a mix of such ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PureMethod {
    pub unaudited: usize,
    pub audited: usize,
    /// The chance of the second. It is 0 if the two are the same.
    pub rate: f64,
}

#[derive(Debug, PartialEq)]
pub struct Cases {
    /// The chance of an audit, for each verdict.
    pub rates: Vec<f64>,
    /// The cases that some rates give, in order.
    pub every: Vec<Case>,
    /// Those that occur at these rates.
    pub occurring: Vec<Case>,
    /// For each of those, the chance that its verdict is audited, or is not, as it says.
    pub chances: Vec<f64>,
    /// In the order of their cases.
    pub branches: Vec<Branch>,
}

impl Case {
    pub fn occurs(self, rates: &[f64]) -> bool {
        if self.found.is_some() { rates[self.verdict] > 0.0 } else { rates[self.verdict] < 1.0 }
    }

    /// The chance that a task with its verdict is audited, or is not, as it says.
    pub(super) fn exact_chance(self, rates: &[f64]) -> RBig {
        let rate = exact(rates[self.verdict]);
        if self.found.is_some() { rate } else { RBig::ONE - rate }
    }
}

impl Cases {
    pub(super) fn new(outcomes: usize, rates: Vec<f64>) -> Self {
        let verdicts = 0..rates.len();
        let founds = [None].into_iter().chain((0..outcomes).map(Some));
        let mut every = Vec::from_iter(
            founds.flat_map(|found| verdicts.clone().map(move |verdict| Case { verdict, found })),
        );
        // On a scale from 0 to 1, outcome `t` is at t / (outcomes − 1), and verdict `v` is at
        // (v + 1) / (verdicts + 1). These are the numerators over a common denominator.
        every.sort_by_key(|case| match case.found {
            Some(outcome) => outcome * (rates.len() + 1),
            None => (case.verdict + 1) * (outcomes - 1),
        });
        let occurring = Vec::from_iter(every.iter().copied().filter(|case| case.occurs(&rates)));
        let behind = |(case, one): (usize, &Case)| {
            let all = one.found.map_or(0..outcomes, |found| found..found + 1);
            all.map(move |outcome| Branch { outcome, case })
        };
        let branches = occurring.iter().enumerate().flat_map(behind).collect();
        let chances = occurring.iter().map(|case| nearest(&case.exact_chance(&rates))).collect();
        Self { rates, every, occurring, chances, branches }
    }

    /// Whether any task may be audited.
    pub fn has_audits(&self) -> bool {
        self.rates.iter().any(|&rate| rate > 0.0)
    }

    /// The sums over each case, of amounts for each branch.
    pub fn sums(&self, amounts: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.occurring.len()];
        self.branches.iter().zip(amounts).for_each(|(branch, amount)| sums[branch.case] += amount);
        sums
    }

    /// For each branch, what its case has.
    pub fn spread<T: Clone>(&self, by_case: &[T]) -> Vec<T> {
        self.branches.iter().map(|branch| by_case[branch.case].clone()).collect()
    }

    /// The other way round.
    pub(super) fn gather(&self, by_branch: &[f64]) -> Vec<f64> {
        let mut by_case = vec![0.0; self.occurring.len()];
        self.branches.iter().zip(by_branch).for_each(|(branch, &own)| by_case[branch.case] = own);
        by_case
    }

    /// The chance of each branch, given that of each true outcome and verdict together.
    pub fn row(&self, joint: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let chance = |&Branch { outcome, case }: &Branch| {
            joint(outcome, self.occurring[case].verdict) * self.chances[case]
        };
        self.branches.iter().map(chance).collect()
    }

    pub(super) fn pure_methods(&self) -> Vec<PureMethod> {
        let pair = |branch: &Branch| (branch.outcome, self.occurring[branch.case].verdict);
        let mut places = Vec::from_iter(0..self.branches.len());
        places.sort_by_key(|&w| {
            (pair(&self.branches[w]), self.occurring[self.branches[w].case].found)
        });
        let method = |both: &[usize]| PureMethod {
            unaudited: both[0],
            audited: both[both.len() - 1],
            rate: if both.len() > 1 { self.rates[pair(&self.branches[both[0]]).1] } else { 0.0 },
        };
        let is_same = |&v: &usize, &w: &usize| pair(&self.branches[v]) == pair(&self.branches[w]);
        places.chunk_by(is_same).map(method).collect()
    }
}

impl PureMethod {
    /// Without a judge, the method that always gives this outcome.
    pub(super) fn always(outcome: usize) -> Self {
        Self { unaudited: outcome, audited: outcome, rate: 0.0 }
    }

    /// Its expectation of an amount for each outcome.
    #[inline]
    pub fn mean(self, amount: impl Fn(usize) -> f64) -> f64 {
        match self.rate {
            0.0 => amount(self.unaudited),
            rate => (1.0 - rate) * amount(self.unaudited) + rate * amount(self.audited),
        }
    }

    /// The same in fractions.
    pub fn exact_mean(self, amounts: &[f64]) -> RBig {
        let usual = exact(amounts[self.unaudited]);
        match self.rate {
            0.0 => usual,
            rate => exact(rate) * (exact(amounts[self.audited]) - &usual) + usual,
        }
    }
}
