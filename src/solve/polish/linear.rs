//! A linear contract in short decimals.

use dashu::rational::RBig;

use super::judge::Judge;
use crate::Contract;
use crate::model::decimal;
use crate::solve::task::Task;

/// The contract that pays a share of each reward. Unless `roughly`, every payment must be exact.
fn paying(rewards: &[f64], share: &RBig, roughly: bool) -> Option<Contract> {
    let pay = |&reward: &f64| {
        let exact = share * decimal::exact(reward.max(0.0));
        Some(decimal::nearest(&exact)).filter(|&near| roughly || decimal::exact(near) == exact)
    };
    rewards.iter().map(pay).collect::<Option<_>>().map(Contract::deterministic)
}

/// As [`polish`](super::polish), for a linear contract. Returns its share too.
///
/// The share is a short decimal, or else the largest payment is, as under a cap. The other
/// payments may then have no exact decimal, and as a last resort they are the nearest ones.
pub(in crate::solve) fn linear(
    task: &Task,
    raw: &Contract,
    goal: f64,
    round: bool,
) -> (Contract, Option<f64>) {
    let (problem, rewards) = (task.instance.problem, task.instance.problem.rewards());
    let (top, paid) =
        (rewards.iter().fold(0.0, |most, reward| reward.max(most)), raw.largest_payment());
    let (mut judge, mut best) =
        (Judge::new(task), (f64::INFINITY, Contract::deterministic(vec![0.0; rewards.len()]), 0.0));
    let nudges = if round { &[0.0, 1.0, -1.0][..] } else { &[1.0, -1.0] };
    let tries = (0..=12).flat_map(|digits| nudges.iter().map(move |nudge| (digits, nudge)));
    let tries =
        [false, true].into_iter().flat_map(|roughly| tries.clone().map(move |t| (roughly, t)));
    for (roughly, (digits, nudge)) in tries.filter(|_| top > 0.0) {
        let near = |value: f64, exponent: i32| {
            decimal::shifted(decimal::steps(value, exponent) + nudge, exponent)
        };
        let (share, amount) =
            (near(paid / top, -digits), near(paid, decimal::magnitude(top) - digits));
        let plain = Contract::deterministic(
            rewards.iter().map(|r| decimal::product(share, r.max(0.0)) + 0.0).collect(),
        );
        let ratio = decimal::exact(amount) / decimal::exact(top);
        let other =
            paying(&rewards, &ratio, roughly).map(|contract| (contract, decimal::nearest(&ratio)));
        for (contract, share) in (!roughly).then_some((plain, share)).into_iter().chain(other) {
            if !(0.0..=1.0).contains(&share) || contract.check(problem).is_err() {
                continue;
            }
            let regret = judge.regret(&contract, best.0);
            if regret <= goal {
                return (contract, Some(share));
            } else if regret < best.0 {
                best = (regret, contract, share);
            }
        }
    }
    (best.1, Some(best.2))
}
