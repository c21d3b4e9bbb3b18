//! The paper's own constructions: linearization, and the template of a cover.
//!
//! Both solve on a few cost vectors that are within some distance of every other, and then move
//! each payment toward its reward by the root of twice that distance. The regret then exceeds the
//! one on those vectors by at most four times that root. Distances are in units of the scale.

use std::collections::BTreeSet;

use super::{Purpose, Session, Solution, search};
use crate::evaluate::PreparedSet;
use crate::program::{Instance, Offer, checked_instance};
use crate::run::Clock;
use crate::{
    Class, Contract, CostSet, Method, Objective, Problem, Regret, Result, Settings, Status,
    Witness, limits,
};
use papu_model::{decimal, require};

/// The gap for the central costs, as a share of the unit.
const CENTRAL_GAP: f64 = 1e-8;
/// The share of the time for the solve on a cover. The rest is for bounding its contract on the
/// whole set.
const COVER_TIME: f64 = 0.8;
/// A smaller weight leaves too little margin to shorten the payments.
const LEAST_WEIGHT_TO_SHORTEN: f64 = 1e-3;

/// Cost vectors of the problem's set such that every other is within `epsilon` of one of them in
/// each cost. A cover of more than [`limits::COVER`] vectors is refused.
pub fn cover(problem: &Problem, epsilon: f64) -> Result<Vec<Vec<f64>>> {
    limited_cover(problem, epsilon, limits::COVER)
}

fn limited_cover(problem: &Problem, epsilon: f64, limit: usize) -> Result<Vec<Vec<f64>>> {
    Settings::default().with_method(Method::Cover).with_epsilon(epsilon).check()?;
    require!(
        problem.cut_region().is_none(),
        "there is no cover of a continuous set that a history has narrowed; use the certified method"
    );
    let (set, limit) =
        (problem.narrowed().costs().kind(), limit.min(limits::COSTS / problem.actions().len()));
    let fits = |epsilon: f64| set.cover_size(epsilon) <= limit as f64;
    if matches!(problem.costs(), CostSet::Finite(_)) || fits(epsilon) {
        return Ok(set.cover(epsilon));
    }
    let two_digits =
        |power: i32| (10..100).map(move |digits| decimal::shifted(f64::from(digits), power));
    let powers = (decimal::magnitude(epsilon) - 1..=100)
        .filter(|&power| fits(decimal::shifted(100.0, power)));
    let fitting =
        powers.flat_map(two_digits).find(|&larger| fits(larger)).unwrap_or(limits::AMOUNT);
    let size = set.cover_size(epsilon);
    let size = if size < 1e9 {
        format!("{size}")
    } else {
        format!("over 1e{}", decimal::magnitude(size.min(1e300)))
    };
    Err(crate::Error::Input(format!(
        "a cover with epsilon {epsilon} has {size} cost vectors, and the limit on cover size is \
         {limit}; epsilon {fitting} would fit"
    )))
}

/// The contract with each payment `p` moved to `p + weight × (reward − p)`, which tips the agent's
/// close choices toward the principal. The weight is from 0 to 1, and no reward may be negative.
pub fn linearize(problem: &Problem, contract: &Contract, weight: f64) -> Result<Contract> {
    require!((0.0..=1.0).contains(&weight), "the weight is {weight}, but it must be from 0 to 1");
    let problem = &problem.net();
    check_no_judge(problem)?;
    check_rewards(problem)?;
    contract.check(problem)?;
    let (mut moved, rewards) = (contract.clone(), problem.rewards());
    for draw in moved.draws_mut() {
        for (payment, &reward) in draw.payments.iter_mut().zip(&rewards) {
            *payment = toward(*payment, reward, weight);
        }
    }
    Ok(moved)
}

fn toward(from: f64, to: f64, weight: f64) -> f64 {
    let start = decimal::exact(from);
    decimal::nearest(&(decimal::exact(weight) * (decimal::exact(to) - &start) + start))
}

fn check_rewards(problem: &Problem) -> Result<()> {
    problem.outcomes().iter().try_for_each(|outcome| {
        require!(
            outcome.reward >= 0.0,
            "the paper's linearization needs rewards that are not negative, but outcome \"{}\" \
             has {}",
            outcome.name,
            outcome.reward
        );
        Ok(())
    })
}

fn check_no_judge(net: &Problem) -> Result<()> {
    require!(
        net.source_cases().is_none(),
        "the paper's constructions pay by the true outcome, and with a judge that is not seen; use \
         the certified method"
    );
    Ok(())
}

/// Checks that the paper's theorems cover a problem that the solvers get.
pub(crate) fn check(problem: &Problem) -> Result<()> {
    check_no_judge(problem)?;
    require!(
        problem.terms().is_empty(),
        "the paper's guarantees do not hold under rules (min_payment, max_payment, same_pay, \
         monotone); use the certified method"
    );
    require!(
        problem.agent().margin == 0.0,
        "the paper's guarantees do not hold for an agent with a margin; use the certified method"
    );
    require!(
        !problem.has_types(),
        "the paper's guarantees do not hold for scenarios with probabilities of their own; use the \
         certified method"
    );
    check_rewards(problem)
}

/// The best contract for a problem's central costs alone.
pub(crate) fn central(problem: &Problem, settings: &Settings, clock: &Clock) -> Result<Solution> {
    let known =
        problem.net().into_owned().with_costs(CostSet::finite(vec![problem.central_costs()]))?;
    let class = if settings.class == Class::Linear { Class::Linear } else { Class::Deterministic };
    let mut settings = Settings::new(class).with_cancel(settings.cancel.clone());
    settings.gap = Some(CENTRAL_GAP * problem.unit());
    let mut found =
        search(&checked_instance(&known, Objective::Regret)?, 0.0, &settings, None, clock)?;
    problem.gather_contract(&mut found.contract);
    Ok(found)
}

/// The largest difference between two values of one cost.
pub(crate) fn diameter(problem: &Problem) -> f64 {
    let (low, high) = problem.extent();
    let width = |(&low, &high): (&f64, &f64)| {
        decimal::nearest(&(decimal::exact(high) - decimal::exact(low)))
    };
    low.iter().zip(&high).map(width).fold(0.0, f64::max)
}

/// What the paper divides the rewards by, to bring them between 0 and 1.
fn scale(problem: &Problem) -> f64 {
    problem.scale().max(problem.unit())
}

/// The weight that the paper linearizes by, for costs within `distance`.
pub(crate) fn weight(problem: &Problem, distance: f64) -> f64 {
    let weight = (2.0 * distance / scale(problem)).sqrt().min(1.0);
    decimal::round_at(weight, decimal::magnitude(weight) - 9)
}

/// The contract without the items that no scenario can pick.
fn picked_items(
    instance: &Instance,
    contract: Contract,
    scenarios: &[Vec<f64>],
    clock: &Clock,
) -> Contract {
    let (offer, mut picked) =
        (Offer::new(instance, instance.technology(), &contract), BTreeSet::new());
    for costs in scenarios {
        if picked.len() == contract.menu.len() || clock.expired() {
            return contract;
        }
        picked.extend(offer.at(&offer.technology.scaled_costs(costs)).possible_items());
    }
    Contract::new(picked.into_iter().map(|item| contract.menu[item].clone()).collect())
}

pub(super) fn solve(problem: &Problem, settings: &Settings, clock: &Clock) -> Result<Solution> {
    check(problem)?;
    let instance = checked_instance(problem, Objective::Regret)?;
    let (base, distance) = if let Some(epsilon) = settings.epsilon {
        let limit = if settings.class.is_randomized() { limits::COVER / 10 } else { limits::COVER };
        let covered =
            problem.clone().with_costs(CostSet::finite(limited_cover(problem, epsilon, limit)?))?;
        (
            search(
                &checked_instance(&covered, Objective::Regret)?,
                0.0,
                settings,
                None,
                &clock.share(COVER_TIME),
            )?,
            epsilon,
        )
    } else {
        (central(problem, settings, &clock.with_grace())?, diameter(problem))
    };
    let weight = weight(problem, distance);
    let (contract, share) =
        (linearize(problem, &base.contract, weight)?, base.share.map(|s| toward(s, 1.0, weight)));
    // Rounding at this digit moves the agent's gains by at most `error`, and the weight covers
    // that.
    let (mut contract, digit) = (contract, decimal::magnitude(instance.unit) - 11);
    let error =
        if share.is_none() && weight > LEAST_WEIGHT_TO_SHORTEN { 10f64.powi(digit) } else { 0.0 };
    for draw in contract.draws_mut().filter(|_| error > 0.0) {
        draw.payments.iter_mut().for_each(|payment| *payment = decimal::round_at(*payment, digit));
    }
    if let CostSet::Finite(set) = problem.costs() {
        contract = picked_items(&instance, contract, &set.scenarios, &clock.with_grace());
    }
    let late = clock.with_grace().with_grace();
    let set = PreparedSet::new(&instance, &clock.with_grace());
    let found = Session::new(&instance, &set, settings, Purpose::Answer, clock)?
        .bound(contract, share, &late);
    let excess = 4.0 * (2.0 * distance * scale(problem)).sqrt()
        + error * (1.0 + 2.0 / weight.max(LEAST_WEIGHT_TO_SHORTEN));
    // The central costs of a finite set need not be in it, so they prove nothing.
    let (lower, witness) = match settings.method {
        Method::Cover => (base.regret.lower, base.witness),
        _ => (
            instance.least_loss(),
            Witness {
                decimals_only: false,
                scenarios: vec![found.worst_case.costs.clone()],
                indices: None,
                weights: None,
            },
        ),
    };
    Ok(Solution {
        class: settings.class,
        max_items: settings.max_items,
        max_draws: settings.max_draws,
        method: settings.method,
        status: match clock.status() {
            Status::Approximate if base.status == Status::TimeLimit => Status::TimeLimit,
            status => status,
        },
        objective: settings.objective,
        value: Regret { lower, upper: found.upper }.into(),
        regret: Regret { lower, upper: found.upper },
        sampling: None,
        contract: found.contract,
        worst_case: found.worst_case,
        witness,
        guarantee: Some(instance.upper((base.regret.upper + excess) / instance.unit)),
        share,
        assure: None,
        deal: None,
        cases: Vec::new(),
        judge: None,
        certificate: None,
        uncertified: None,
        unrounded: None,
        notes: Vec::new(),
        papu_version: papu_model::papu_version(),
    })
}
