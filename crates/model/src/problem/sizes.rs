//! What the solvers ask of a problem before they start: the sizes of its amounts, and whether `OPT`
//! is continuous. With a judge, the answers are those of the plain problem.

use dashu_ratio::RBig;

use crate::{Matrix, Problem, unit};

impl Problem {
    /// Whether `OPT` is sure to be continuous in the costs. With no rules but floors, any payments
    /// can be moved a little toward the rewards, which breaks the agent's ties for the principal. A
    /// flat fee keeps that move above the floors, but is the same for all actions only if each row
    /// sums to 1.
    #[doc(hidden)]
    pub fn has_continuous_optimum(&self) -> bool {
        let plain = self.as_plain();
        let is_whole = |a: usize| {
            plain.matrix().exact_row(a).into_iter().fold(RBig::ZERO, |sum, f| sum + f).is_one()
        };
        let needs_no_fee = plain
            .outcomes()
            .iter()
            .zip(plain.least_payments())
            .all(|(one, floor)| one.reward >= *floor);
        plain.allowed().is_unrestricted()
            && (needs_no_fee || (0..self.actions().len()).all(is_whole))
    }

    /// The largest expected size of any action's reward.
    #[doc(hidden)]
    pub fn expected_size(&self) -> f64 {
        let size = || unit::expected_size(self.all_rows(), &self.as_plain().rewards());
        *self.derived.reward.get_or_init(size)
    }

    /// The same for the least payments.
    #[doc(hidden)]
    pub fn expected_floor(&self) -> f64 {
        let size = || unit::expected_size(self.all_rows(), self.as_plain().least_payments());
        *self.derived.floor.get_or_init(size)
    }

    /// The most by which an action's expected reward can exceed its cost.
    #[doc(hidden)]
    pub fn most_surplus(&self) -> f64 {
        let (rewards, least_costs) = (self.as_plain().rewards(), self.costs().kind().floors());
        let surplus = |(row, cost): (&[f64], &f64)| papu_lp::vector::inner(row, &rewards) - cost;
        let each = self.all_rows().zip(least_costs.iter().cycle()).map(surplus);
        *self.derived.surplus.get_or_init(|| each.fold(0.0, f64::max))
    }

    /// The amount that every tolerance is a multiple of.
    #[doc(hidden)]
    pub fn unit(&self) -> f64 {
        unit::beside_floors(self.as_plain().scale(), self.expected_size(), self.expected_floor())
    }

    /// The rows of every type, and the actions' own even if no type has those.
    fn all_rows(&self) -> impl Iterator<Item = &[f64]> {
        let plain = self.as_plain();
        let of_types = plain.matrices().filter(|&one| !std::ptr::eq(one, plain.matrix()));
        plain.probabilities().chain(of_types.flat_map(Matrix::probabilities))
    }
}
