//! The most that a share assures where the rules tie one case's payment to another's, under audits.
//!
//! Giving one pure method more may then give another less, so there are no
//! [greatest](super::greatest) payments. With the share `α` and each scenario's action fixed, it is
//! a linear program:
//!
//! ```text
//! maximize g  subject to  pay ≤ α (reward − g) + (1 − α) v   for each pure method,
//!                         v ≤ the utility of its action, less the margin, in each scenario.
//! ```

use crate::evaluate::assured::LeastUtility;
use crate::program::{IncentiveProgram, Instance, Minimum, PaymentSpace};
use crate::run::Clock;
use papu_lp::Range;
use papu_model::tolerance::CLOSE_CALL;

/// Whether some verdict is audited in some tasks, and not in all.
pub(super) fn has_random_audits(instance: &Instance) -> bool {
    instance.problem.pure_methods().iter().any(|method| method.rate > 0.0)
}

/// Whether a space needs this program.
pub(super) fn is_needed(instance: &Instance, space: &PaymentSpace) -> bool {
    let (problem, allowed) = (instance.problem, &space.allowed);
    let is_tied = |cases: usize| allowed.monotone || allowed.tiers.len() < cases;
    space.dimension() > 1
        && has_random_audits(instance)
        && problem.source_cases().is_some_and(|cases| is_tied(cases.occurring.len()))
}

/// The payments that assure the most, if the agent takes each action in its scenario.
pub(super) fn payments<'s>(
    (instance, space): (&Instance, &PaymentSpace),
    share: f64,
    taken: impl Iterator<Item = (&'s LeastUtility, usize)>,
    clock: &Clock,
) -> Option<Vec<f64>> {
    let (unit, rewards, rows) = (instance.unit, instance.problem.rewards(), space.payment_rows());
    let offset = instance.problem.agent().outside_option / unit - instance.margin;
    // The agent must be clear of declining.
    let extra = [Range::FREE, Range::at_least(offset + instance.margin + 2.0 * CLOSE_CALL)];
    let (assured, utility) = (space.dimension(), space.dimension() + 1);
    let mut program = IncentiveProgram::new(space, &extra, clock);
    for method in instance.problem.pure_methods() {
        let most = method.mean(|w| share * rewards[w] - space.allowed.least[w]) / unit;
        program.lp.add_row(Range::at_most(most), |row| {
            (0..assured).for_each(|j| row[j] = method.mean(|w| rows[w][j]) / unit);
            (row[assured], row[utility]) = (share, share - 1.0);
        });
    }
    for (scenario, action) in taken {
        let pay = space.pay(&instance.technologies[scenario.technology]);
        program.lp.add_row(Range::at_most(offset - scenario.costs[action]), |row| {
            pay.add_pay(row, -1.0, (0, action));
            row[utility] = 1.0;
        });
    }
    program.lp.set_cost(|cost| cost[assured] = -1.0);
    matches!(program.solve(f64::INFINITY), Minimum::Is(_))
        .then(|| space.payments(&program.lp.point()[..assured]))
}
