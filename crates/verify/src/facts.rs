//! The problem in whole numbers.
//!
//! Every amount is kept as a count of `1 / (D × N)`, where `D` is the least common denominator of
//! the probabilities and `N` is the proof's own denominator. So nothing is rounded, and no sum
//! needs a greatest common divisor.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::row::Row;
use papu_model::certificate::step::{Checked, Variable, ensure};
use papu_model::decimal::exact;
pub use papu_model::decimal::{common_denominator, over};
use papu_model::{Problem, limits};

/// Lists with an entry for each action are *stacked*: one part for each matrix of probabilities
/// that a scenario can have. Each part ends with declining, which is never paid and costs nothing.
pub struct Facts<'a> {
    pub problem: &'a Problem,
    /// The number of actions, declining included.
    pub actions: usize,
    /// `N` and `D`.
    pub denominator: UBig,
    pub common: IBig,
    /// Each action's probabilities times `D`, and its expected reward.
    pub chances: Vec<Vec<IBig>>,
    pub rewards: Vec<IBig>,
    pub margin: IBig,
    pub outside_option: IBig,
    /// The rules but the floors. Each says that a signed sum of payments and an amount is not
    /// negative.
    rules: Vec<(Vec<(usize, i8)>, RBig)>,
}

/// Appeals as `origin + rates × x`, with each coordinate from 0 to its top, and rows on those.
#[derive(Clone, Default)]
pub struct Space {
    pub origin: Vec<IBig>,
    pub rates: Vec<Vec<IBig>>,
    pub tops: Vec<Option<IBig>>,
    pub rules: Vec<Row>,
}

pub fn inner(left: &[IBig], right: &[IBig]) -> IBig {
    left.iter().zip(right).map(|(one, other)| one * other).sum()
}

impl<'a> Facts<'a> {
    /// The stacked probabilities, and `D`.
    pub fn probabilities(problem: &Problem) -> Checked<(Vec<Vec<RBig>>, UBig)> {
        let (mut rows, mut common) = (Vec::new(), UBig::ONE);
        let digits = limits::PROOF_CHANCE_DIGITS;
        let most = UBig::from(10u8).pow(digits);
        for matrix in problem.matrices() {
            for action in 0..problem.actions().len() {
                let (row, so_far) = (matrix.exact_row(action), RBig::ONE / RBig::from(common));
                common = common_denominator(row.iter().chain([&so_far]));
                ensure!(
                    common <= most,
                    "the probabilities have no common denominator within the limit of {digits} \
                     digits"
                );
                rows.push(row);
            }
            rows.push(vec![RBig::ZERO; problem.outcomes().len()]);
        }
        Ok((rows, common))
    }

    pub fn new(problem: &'a Problem, denominator: IBig) -> Checked<Self> {
        ensure!(denominator > IBig::ZERO, "its denominator is not above 0");
        let (rows, common) = Self::probabilities(problem)?;
        let whole_row = |row: &Vec<RBig>| row.iter().map(|chance| over(chance, &common)).collect();
        let mut facts = Self {
            problem,
            actions: problem.actions().len() + 1,
            denominator: denominator.unsigned_abs(),
            chances: rows.iter().map(whole_row).collect(),
            common: common.into(),
            rewards: Vec::new(),
            margin: IBig::ZERO,
            outside_option: IBig::ZERO,
            rules: rules(problem),
        };
        facts.check_size(rows.len() * problem.outcomes().len())?;
        facts.rewards = facts.expected(&facts.numerators(&decimals(&problem.rewards()))?);
        facts.margin = facts.amount(&exact(problem.agent().margin))?;
        facts.outside_option = facts.amount(&exact(problem.agent().outside_option))?;
        Ok(facts)
    }

    /// Checks that so many amounts can be held.
    pub fn check_size(&self, amounts: usize) -> Checked<()> {
        let each = (self.denominator.bit_len() + self.common.bit_len()) / 8;
        let (bytes, most) = (amounts.saturating_mul(each), limits::PROOF_AMOUNT_BYTES);
        ensure!(bytes <= most, "its amounts are past the limit of {most} bytes");
        Ok(())
    }

    /// An amount times `N`.
    pub fn numerator(&self, value: &RBig) -> Checked<IBig> {
        let is_whole = (&self.denominator % value.denominator()).is_zero();
        ensure!(is_whole, "its denominator does not make {} whole", value.to_f64().value());
        Ok(over(value, &self.denominator))
    }

    pub fn numerators(&self, values: &[RBig]) -> Checked<Vec<IBig>> {
        values.iter().map(|value| self.numerator(value)).collect()
    }

    /// An amount as a count.
    pub fn amount(&self, value: &RBig) -> Checked<IBig> {
        Ok(self.numerator(value)? * &self.common)
    }

    /// The same where it need not be whole.
    pub fn counted(&self, value: &RBig) -> RBig {
        value * (&self.common * &self.denominator)
    }

    /// Each action's expectation of amounts by outcome, given as their numerators.
    pub fn expected(&self, numerators: &[IBig]) -> Vec<IBig> {
        self.chances.iter().map(|row| inner(row, numerators)).collect()
    }

    /// Each action's cost with the outside option that it gives up, and 0 for declining.
    pub fn full_costs(&self, costs: &[RBig]) -> Checked<Vec<IBig>> {
        let full = costs.iter().map(|cost| Ok(self.amount(cost)? + &self.outside_option));
        full.chain([Ok(IBig::ZERO)]).collect()
    }

    /// Each action's reward less its full cost, for the agent whose actions start at `first`.
    pub fn surpluses(&self, first: usize, costs: &[IBig]) -> Vec<IBig> {
        self.rewards[first..].iter().zip(costs).map(|(reward, cost)| reward - cost).collect()
    }

    /// Where the actions of a listed scenario start in a stacked list.
    pub fn first(&self, scenario: usize) -> usize {
        self.problem.matrix_place(scenario) * self.actions
    }

    pub fn floors(&self) -> Vec<RBig> {
        decimals(self.problem.least_payments())
    }

    pub fn check_payments(&self, payments: &[RBig]) -> Checked<()> {
        let floors = self.floors();
        ensure!(payments.len() == floors.len(), "there is not one payment for each outcome");
        ensure!(payments.iter().zip(&floors).all(|(p, floor)| p >= floor), "a payment is too low");
        for (terms, amount) in &self.rules {
            let signed = terms.iter().map(|&(w, by)| &payments[w] * IBig::from(by));
            let sum = signed.fold(amount.clone(), |sum, term| sum + term);
            ensure!(sum >= RBig::ZERO, "the payments break a rule");
        }
        Ok(())
    }

    /// A lower bound on `OPT`: what allowed payments earn from an exact agent, or 0 if that is
    /// more.
    pub fn earned_by(&self, payments: &[RBig], first: usize, costs: &[IBig]) -> Checked<RBig> {
        self.check_payments(payments)?;
        let common = common_denominator(payments);
        let paid = Vec::from_iter(payments.iter().map(|p| over(p, &common) * &self.denominator));
        let payoffs = |(a, cost): (usize, &IBig)| {
            let pay = inner(&self.chances[first + a], &paid);
            (&pay - cost * &common, &self.rewards[first + a] * &common - pay)
        };
        let (_, profit) = costs.iter().enumerate().map(payoffs).max().unwrap_or_default();
        Ok(RBig::from_parts(profit.max(IBig::ZERO), common))
    }

    /// The payments `origin + Σ x × direction`. A direction has a numerator for each outcome.
    pub fn payments(&self, origin: &[RBig], directions: &[Vec<IBig>]) -> Checked<Space> {
        let (origin, mut rules) = (self.numerators(origin)?, Vec::new());
        for (terms, amount) in &self.rules {
            let signed = |values: &[IBig]| -> IBig {
                terms.iter().map(|&(w, by)| &values[w] * by).sum::<IBig>() * &self.common
            };
            let rates = directions.iter().map(|direction| signed(direction)).enumerate();
            let rates = rates.map(|(j, rate)| (rate, Variable::Coordinate(j)));
            rules.push(Row::new(self.amount(amount)? + signed(&origin), rates));
        }
        let rates = |row: &Vec<IBig>| directions.iter().map(|one| inner(row, one)).collect();
        Ok(Space {
            origin: self.expected(&origin),
            rates: self.chances.iter().map(rates).collect(),
            tops: vec![None; directions.len()],
            rules,
        })
    }

    /// Every allowed payment vector. A coordinate is an outcome's payment above its floor.
    pub fn all_payments(&self) -> Checked<Space> {
        let count = self.problem.outcomes().len();
        let unit = |j: usize| (0..count).map(|w| IBig::from(w == j)).collect();
        self.payments(&self.floors(), &Vec::from_iter((0..count).map(unit)))
    }
}

pub fn decimals(values: &[f64]) -> Vec<RBig> {
    values.iter().map(|&value| exact(value)).collect()
}

/// The caps, then the order of neighbours, then each pair that pays alike in both directions.
fn rules(problem: &Problem) -> Vec<(Vec<(usize, i8)>, RBig)> {
    let (terms, outcomes) = (problem.terms(), problem.outcomes());
    let cap = |w: usize| Some((vec![(w, -1)], exact(terms.max_payment.get(w)?)));
    let no_less = |more: usize, less: usize| (vec![(more, 1), (less, -1)], RBig::ZERO);
    let mut rules = Vec::from_iter((0..outcomes.len()).filter_map(cap));
    rules.extend((1..outcomes.len()).filter(|_| terms.monotone).map(|w| no_less(w, w - 1)));
    for group in &terms.same_pay {
        let places = (0..outcomes.len()).filter(|&w| group.contains(&outcomes[w].name));
        for pair in Vec::from_iter(places).windows(2) {
            rules.extend([no_less(pair[0], pair[1]), no_less(pair[1], pair[0])]);
        }
    }
    rules
}
