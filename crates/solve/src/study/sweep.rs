//! The best value as the cost set shrinks to its center.

use super::{Sweep, SweepPoint};
use crate::evaluate::net::on_net;
use crate::run::{Clock, with_threads};
use crate::solve::solve_by;
use crate::{
    Contract, CostSet, Method, Problem, Regret, Result, Sampling, Settings, Status, Value, limits,
};
use papu_lp::Range;
use papu_model::costs::check_per_action;
use papu_model::{MOST_PROFIT, Objective, decimal, require};

pub(super) fn check_steps(steps: usize) -> Result<()> {
    require!(steps > 0, "a sweep needs at least 1 step");
    limits::check(steps, limits::SWEEP_STEPS, "steps in the sweep")
}

/// The paper's δ-scaling: the problem with each cost vector `c` of its set replaced by
/// `delta × c + (1 − delta) × center`. The center defaults to [`Problem::central_costs`]. Types
/// keep their own probabilities.
///
/// With a history, a list has only the scenarios that are left. Any other set shrinks as it was
/// stated, toward a center that is left, and the history narrows it again.
pub fn shrink(problem: &Problem, delta: f64, center: Option<&[f64]>) -> Result<Problem> {
    require!((0.0..=1.0).contains(&delta), "delta is {delta}, but it must be from 0 to 1");
    let center = checked_center(problem, center)?;
    if delta == 1.0 {
        return Ok(problem.clone());
    }
    let narrowed = problem.narrowed().clone();
    let costs = match delta == 0.0 && !narrowed.has_types() {
        true => CostSet::finite(vec![center]),
        false => narrowed.costs().shrunk(delta, &center),
    };
    let shrunk = narrowed.with_costs(costs)?;
    let Some(narrowing) = problem.narrowing().filter(|_| shrunk.costs().listed().is_none()) else {
        return Ok(shrunk);
    };
    let places = (0..problem.history().len()).filter(|place| !narrowing.left_out.contains(place));
    let shrunk =
        shrunk.with_history(places.map(|place| problem.history()[place].clone()).collect())?;
    let is_whole = shrunk.narrowing().is_none_or(|own| own.left_out.is_empty());
    require!(is_whole, "the central costs are too near the edge of what the history leaves");
    Ok(shrunk)
}

fn checked_center(problem: &Problem, center: Option<&[f64]>) -> Result<Vec<f64>> {
    let Some(center) = center else { return Ok(problem.central_costs()) };
    check_per_action(center, problem.actions(), "central cost")?;
    let (low, high) = problem.extent();
    for (a, action) in problem.actions().iter().enumerate() {
        require!(
            (low[a]..=high[a]).contains(&center[a]),
            "the central cost of action \"{}\" is {}, outside its range of {} to {}",
            action.name,
            center[a],
            low[a],
            high[a]
        );
    }
    require!(problem.admits_center(center), "the central costs are not in the cost set");
    Ok(center.to_vec())
}

/// See [`sweep`](crate::sweep()), which adds the notes.
pub fn sweep(
    problem: &Problem,
    settings: &Settings,
    steps: usize,
    center: Option<&[f64]>,
) -> Result<Sweep> {
    require!(!settings.certify, "a sweep has no certificate; certify the solve of one cost set");
    check_steps(steps)?;
    require!(
        settings.assure.is_none(),
        "a sweep of the costs assures no profit; there is a sweep of the amounts to assure"
    );
    let center = checked_center(problem, center)?;
    on_net(problem, settings, |net, settings| sweep_net((problem, net), settings, steps, center))
}

/// The history narrows each smaller set again, and that takes the rewards as they were `stated`.
fn sweep_net(
    (stated, problem): (&Problem, &Problem),
    settings: &Settings,
    steps: usize,
    center: Vec<f64>,
) -> Result<Sweep> {
    with_threads(settings, || {
        let clock = Clock::start(settings);
        let mut points: Vec<SweepPoint> = Vec::new();
        // With a confidence, each contract has its own figure, and cannot stand in for another.
        let nested = !matches!(problem.costs(), CostSet::Finite(_))
            && settings.method == Method::Certified
            && settings.confidence.is_none();
        for step in (0..=steps).rev() {
            let delta = decimal::round_at(step as f64 / steps as f64, -12);
            // The larger sets are the harder ones, so each may take more than an even share.
            let clock = clock.share(2.0 / (step as f64 + 2.0));
            if let Some(last) = points.last().filter(|_| clock.with_grace().expired()) {
                let unsearched = unsearched(problem, settings, delta, clock.status());
                let point = match nested {
                    true => with_contract_of(unsearched, last, settings.objective),
                    false => unsearched,
                };
                points.push(point);
                continue;
            }
            let solved =
                solve_by(&shrink(stated, delta, Some(&center))?.net(), settings, None, &clock)?;
            points.push(SweepPoint {
                delta,
                status: solved.status,
                value: solved.value,
                regret: solved.regret,
                sampling: solved.sampling,
                contract: solved.contract,
            });
        }
        if nested {
            share_bounds(&mut points, problem, settings);
        }
        points.reverse();
        Ok(Sweep {
            objective: settings.objective,
            center,
            points,
            cases: Vec::new(),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        })
    })
}

/// The least payments, with bounds that take no search and hold for any probabilities.
///
/// No contract earns more than the largest reward. Under the least payments the principal loses
/// only if the agent works, and the agent can do that at a gain only if something is paid, or
/// within its margin.
fn unsearched(problem: &Problem, settings: &Settings, delta: f64, status: Status) -> SweepPoint {
    let (rewards, least) = (problem.rewards(), problem.least_payments().to_vec());
    let most = rewards.iter().fold(0.0, |most, reward| reward.max(most));
    let losses = least.iter().zip(&rewards).map(|(paid, reward)| paid - reward);
    let may_work = problem.agent().margin > 0.0 || least.iter().any(|&paid| paid > 0.0);
    let lost = if may_work { losses.fold(0.0, f64::max) } else { 0.0 };
    let [regret, most, lost] = [most + lost, most, lost].map(|x| decimal::product(x, MOST_PROFIT));
    let objective = settings.objective;
    let upper = match objective {
        Objective::Regret => regret,
        _ => objective.most_loss(Range::new(0.0, most), -lost),
    };
    let sampling = |confidence| Sampling {
        confidence,
        value: objective.value_of(upper),
        draws: 0,
        seed: settings.seed,
    };
    SweepPoint {
        delta,
        status,
        value: Value::of_loss(objective, objective.least_loss_at(most), upper),
        regret: Regret { lower: 0.0, upper: regret },
        sampling: settings.confidence.map(sampling),
        contract: Contract::deterministic(least),
    }
}

/// A point with the contract of a larger set, which does no worse here.
fn with_contract_of(
    mut point: SweepPoint,
    larger: &SweepPoint,
    objective: Objective,
) -> SweepPoint {
    point.value =
        Value::between(objective, larger.value.reached(objective), point.value.limit(objective));
    point.regret.upper = larger.regret.upper;
    SweepPoint { contract: larger.contract.clone(), ..point }
}

/// Each set holds the next, so its contract serves there too, and the next one's bound holds for
/// it.
fn share_bounds(points: &mut [SweepPoint], problem: &Problem, settings: &Settings) {
    let objective = settings.objective;
    let sure = |point: &SweepPoint| objective.value_at(point.value.reached(objective));
    for i in 1..points.len() {
        if sure(&points[i - 1]) < sure(&points[i]) {
            points[i] = with_contract_of(points[i].clone(), &points[i - 1], objective);
        }
    }
    for i in (1..points.len()).rev() {
        let [own, smaller] =
            [i - 1, i].map(|i| objective.value_at(points[i].value.limit(objective)));
        let SweepPoint { value, regret, .. } = &mut points[i - 1];
        *value = Value::between(
            objective,
            value.reached(objective),
            objective.value_at(own.max(smaller)),
        );
        if objective == Objective::Regret {
            regret.lower = value.lower;
        }
    }
    for point in points {
        if point.value.width() <= settings.gap_at(problem, sure(point)) {
            point.status = Status::Optimal;
        }
    }
}
