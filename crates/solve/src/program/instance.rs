//! A problem as the algorithms see it.

use std::borrow::Cow;

use dashu_ratio::RBig;

use super::{Chances, PaymentSpace, Technology};
use crate::{Class, Contract, Problem, Result};
use papu_model::basis::Basis;
use papu_model::tolerance::{OUTWARD, USER_TIE, USER_TIE_SHARE};
use papu_model::{Allowed, MOST_PROFIT, NO_RATIO, Objective, decimal, unit};

/// A scaled problem, with the objective that is minimized on it.
pub struct Instance<'a> {
    pub problem: &'a Problem,
    pub objective: Objective,
    /// What every amount is divided by.
    pub unit: f64,
    /// What a loss is multiplied by to be in the user's units: the unit, or 1 for a ratio.
    pub loss_unit: f64,
    /// The agent's margin.
    pub margin: f64,
    /// The probabilities that a scenario can have.
    pub technologies: Vec<Technology<'a>>,
    /// The stacked rewards. [`Technology::own`] takes one technology's part of such a list.
    pub rewards: Vec<f64>,
    /// The payments that the rules allow.
    pub space: PaymentSpace,
    least_loss: f64,
}

impl<'a> Instance<'a> {
    /// The problem of least regret.
    pub fn new(problem: &'a Problem) -> Self {
        Self::with(problem, Objective::Regret)
    }

    pub fn with(problem: &'a Problem, objective: Objective) -> Self {
        debug_assert!(std::ptr::eq(problem, problem.narrowed()), "the history is not applied");
        Self::in_unit(problem, objective, problem.matrices().map(Chances::of), problem.unit())
    }

    /// This instance with other probabilities in place of each technology's.
    pub fn under(&self, matrices: Vec<Chances<'a>>) -> Self {
        let rows = matrices.iter().flat_map(Chances::rows);
        let size = unit::expected_size(rows, &self.problem.rewards());
        let unit = unit::choose(self.problem.scale(), size).max(self.unit);
        Self::in_unit(self.problem, self.objective, matrices, unit)
    }

    /// This instance with another objective.
    pub fn judged_by(&self, objective: Objective) -> Self {
        let matrices = self.technologies.iter().map(|one| one.chances.clone());
        Self::in_unit(self.problem, objective, matrices, self.unit)
    }

    /// The unit must be at least every action's expected reward.
    pub(super) fn in_unit(
        problem: &'a Problem,
        objective: Objective,
        matrices: impl IntoIterator<Item = Chances<'a>>,
        unit: f64,
    ) -> Self {
        Self::allowing(problem, objective, matrices, problem.allowed().clone(), unit)
    }

    /// This instance with only the payments of a narrower space, and measured from its floors.
    pub fn within(&self, space: &PaymentSpace) -> Self {
        let matrices = self.technologies.iter().map(|one| one.chances.clone());
        Self::allowing(self.problem, self.objective, matrices, space.allowed.clone(), self.unit)
    }

    fn allowing(
        problem: &'a Problem,
        objective: Objective,
        matrices: impl IntoIterator<Item = Chances<'a>>,
        allowed: Allowed,
        unit: f64,
    ) -> Self {
        assert!(problem.fallback() == 0.0, "the solvers get the problem net of its fallback");
        assert!(problem.judge().is_none(), "the solvers get the plain problem");
        let technology =
            |(index, chances)| Technology::new(index, chances, problem, &allowed.least, unit);
        let technologies = Vec::from_iter(matrices.into_iter().enumerate().map(technology));
        let space = PaymentSpace::new(allowed.basis(), allowed, &technologies, unit);
        let written = problem.agent().margin;
        // However small a margin is, it turns the agent's ties against the principal.
        let margin = if written > 0.0 { (written / unit).max(f64::MIN_POSITIVE) } else { 0.0 };
        let rewards = technologies.iter().flat_map(|one| &one.rewards).copied().collect();
        let loss_unit = if objective == Objective::Ratio { 1.0 } else { unit };
        let earns = |one: &Technology| unit::expected_size(one.rows(), &problem.rewards()) > 0.0;
        let most_profit = if technologies.iter().any(earns) { MOST_PROFIT } else { 0.0 };
        let least_loss = objective.least_loss_at(most_profit) * loss_unit;
        Self {
            problem,
            objective,
            unit,
            least_loss,
            loss_unit,
            margin,
            technologies,
            rewards,
            space,
        }
    }

    /// The first technology. It is the only one unless the scenarios are types with their own.
    pub fn technology(&self) -> &Technology<'a> {
        &self.technologies[0]
    }

    /// The technology of a scenario of the problem's cost set.
    #[inline(always)]
    pub fn technology_of(&self, scenario: usize) -> &Technology<'a> {
        &self.technologies[if self.has_types() { self.problem.matrix_place(scenario) } else { 0 }]
    }

    /// The stacked pays of a payment vector.
    pub fn expected(&self, payments: &[f64]) -> Vec<f64> {
        self.technologies.iter().flat_map(|one| one.expected(payments)).collect()
    }

    /// Whether the scenarios differ in their probabilities.
    #[inline(always)]
    pub fn has_types(&self) -> bool {
        self.technologies.len() > 1
    }

    /// Whether a contract's loss is the weighted average of those in the scenarios, and not the
    /// greatest.
    pub fn averages(&self) -> bool {
        self.objective == Objective::Expected
    }

    /// Whether a place in a stacked list is that of declining.
    #[inline(always)]
    pub fn is_decline(&self, place: usize) -> bool {
        place % self.actions() == self.decline()
    }

    /// The number of actions, declining included.
    pub fn actions(&self) -> usize {
        self.decline() + 1
    }

    /// The index of declining.
    pub fn decline(&self) -> usize {
        self.problem.actions().len()
    }

    /// The part of a space that is `allowed`, in the same steps if it has any.
    pub fn part_of(&self, space: &PaymentSpace, allowed: Allowed) -> PaymentSpace {
        self.part_in(space.basis.class, space, allowed)
    }

    fn part_in(&self, class: Class, space: &PaymentSpace, allowed: Allowed) -> PaymentSpace {
        let mut part = self.spanned(Basis { class, ..allowed.basis() }, allowed, space.step());
        part.assured = space.assured;
        part
    }

    /// The allowed payments that are whole multiples of `step`, in the user's units.
    pub fn stepped_space(&self, step: f64) -> Result<PaymentSpace> {
        let allowed = self.space.allowed.in_steps(step, self.problem.outcomes())?;
        Ok(self.spanned(allowed.basis(), allowed, Some(step)))
    }

    /// The allowed payments that are one share of each reward.
    pub fn linear_space(&self) -> PaymentSpace {
        let allowed = self.space.allowed.clone();
        self.spanned(allowed.linear_basis(&self.problem.face_values()), allowed, None)
    }

    /// The threshold contracts of a space: a line for each place that the rules allow, from the
    /// last. That one is always allowed, and starts at the least payments.
    pub fn threshold_spaces(&self, space: &PaymentSpace) -> impl Iterator<Item = PaymentSpace> {
        let places = (0..space.allowed.least.len()).rev();
        let line = |allowed: Allowed| self.part_in(Class::Threshold, space, allowed);
        places.filter_map(|place| space.allowed.threshold(place)).map(line)
    }

    /// The part of a space in which a contract of a class can move, and stay in that class.
    pub fn holding<'s>(
        &self,
        space: &'s PaymentSpace,
        class: Class,
        contract: &Contract,
    ) -> Cow<'s, PaymentSpace> {
        let line = contract.payments().filter(|_| class == Class::Threshold).and_then(|payments| {
            self.threshold_spaces(space).find(|line| line.allowed.admits(payments))
        });
        line.map_or(Cow::Borrowed(space), Cow::Owned)
    }

    fn spanned(&self, basis: Basis, allowed: Allowed, step: Option<f64>) -> PaymentSpace {
        let space = PaymentSpace::new(basis, allowed, &self.technologies, self.unit);
        step.into_iter().fold(space, PaymentSpace::in_steps)
    }

    /// A contract that does no worse than the least payments gives no scenario more pay than this:
    /// the reward, plus the loss of those payments, plus the profit that they forgo.
    pub fn most_useful_pay(&self) -> f64 {
        let least = self.space.allowed.least.iter().fold(0.0, |most, p| p.abs().max(most));
        if least == 0.0 && self.margin == 0.0 { 2.0 } else { 3.0 + 2.0 * least / self.unit }
    }

    /// A width for the agent's ties: this one, unless that is not well within the margin.
    #[inline(always)]
    pub fn narrowed(&self, tie: f64) -> f64 {
        if self.margin > 0.0 { tie.min(self.margin / 4.0) } else { tie }
    }

    /// The width of the ties in a contract that the user gives. Rewards that dwarf its payments must
    /// not hide what tells the agent's choices apart.
    pub fn user_tie(&self, contract: &Contract) -> f64 {
        let payments = contract.draws().flat_map(|draw| &draw.payments);
        let size = payments.fold(0.0, |most, payment| payment.abs().max(most)) / self.unit;
        let noise = self.technology().rounding_error(1.0);
        self.narrowed(USER_TIE.min((USER_TIE_SHARE * size).max(noise)))
    }

    /// What declining gives the agent, exactly and in the user's units.
    pub fn exact_outside_option(&self) -> RBig {
        decimal::exact(self.problem.agent().outside_option)
    }

    /// The agent's margin, exactly and in the user's units.
    pub fn exact_margin(&self) -> RBig {
        decimal::exact(self.problem.agent().margin)
    }

    /// The exact expected reward of an action, in the user's units.
    pub fn exact_reward(&self, technology: &Technology, action: usize) -> RBig {
        technology.exact_expected(action, &self.problem.rewards())
    }

    /// The loss that no contract goes below, in the user's units.
    pub fn least_loss(&self) -> f64 {
        self.least_loss
    }

    /// A scaled upper bound on an amount in the user's units, moved up past any rounding error.
    pub fn upper(&self, bound: f64) -> f64 {
        outward(bound, self.unit, 1.0)
    }

    /// The same for a loss. A bound on that of a ratio has its sign right already.
    pub fn upper_loss(&self, bound: f64) -> f64 {
        let moved = outward(bound, self.loss_unit, 1.0);
        match self.objective {
            Objective::Ratio => moved.min(if bound <= 0.0 { 0.0 } else { NO_RATIO }),
            _ => moved,
        }
    }

    /// A scaled lower bound on a loss in the user's units, moved down past any rounding error.
    pub fn lower_loss(&self, bound: f64) -> f64 {
        match self.objective {
            Objective::Ratio if bound >= NO_RATIO => NO_RATIO,
            _ => outward(bound, self.loss_unit, -1.0).max(self.least_loss()),
        }
    }

    /// A scaled amount in the user's units, without the last digits, which are noise.
    pub fn tidy(&self, amount: f64) -> f64 {
        decimal::round_at(amount * self.unit, decimal::magnitude(self.unit) - 13)
    }
}

fn outward(bound: f64, unit: f64, side: f64) -> f64 {
    let size = unit * bound.abs().max(1.0);
    let exponent = decimal::magnitude(size) - 12;
    let moved = bound * unit + side * (OUTWARD * size + 0.5 * 10f64.powi(exponent));
    decimal::round_at(moved, exponent)
}
