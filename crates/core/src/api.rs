//! The public searches. Each runs a solver, which returns facts, and has them put into words.

use std::time::Instant;

use crate::present::notes;
use crate::{
    AssuredSweep, AuditSweep, Cancel, Comparison, Contract, DealFigures, Error, Evaluation,
    ObjectiveComparison, Optimum, Pilot, Problem, Result, Review, Seen, Settings, Solution, Sweep,
    Utility, Verification,
};
use papu_model::diagnostic::Voice;
use papu_solve::evaluate::Unbuyable;
use papu_solve::run::Clock;
use papu_solve::study::deal::Offered;
use papu_solve::study::judge;

/// The contract of a class that is best by the [objective](Settings::objective), and proved bounds
/// on its value. By default that is the least worst-case regret.
///
/// The time limit and the cancel switch end the search early with the best contract so far; the
/// bounds hold all the same.
///
/// With a [confidence](Settings::confidence), the contract is the one whose value is best once
/// the sampling error of the counts is allowed for, as far as a local search finds. With
/// [`certify`](Settings::certify), the result has a certificate, which [`verify`] checks. With
/// [`assure`](Settings::assure), only contracts that assure that profit are allowed.
///
/// ```
/// use papu::{Class, Settings, Status};
///
/// let problem = papu::examples::get("hard", Some(0.02))?;
/// let solution = papu::solve(&problem, &Settings::new(Class::Randomized))?;
/// assert_eq!(solution.status, Status::Optimal);
/// assert!(solution.regret.lower <= 0.05 && 0.05 <= solution.regret.upper);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution> {
    let settings = &settings.clone().counted_from(Instant::now());
    let clock = Clock::start(settings);
    let mut found = papu_solve::solve::solve(problem, settings, papu_certify::certifier(settings))?;
    found.deal = Offered::new(problem, &found.contract).if_asked(settings, &clock);
    found.judge = judge::figures(problem, settings);
    found.notes = notes::on_solution(problem, &found, settings);
    Ok(found)
}

/// The best contract of every class, beside the contract that is best for the central costs and
/// the paper's linearization of it, each with its true value. With them comes the price of
/// simplicity: the best menus of a few items, and the best lotteries of a few draws.
///
/// The classes share their work and one time limit. The class in the settings is not used.
pub fn compare(problem: &Problem, settings: &Settings) -> Result<Comparison> {
    let mut found = papu_solve::study::compare(problem, settings)?;
    found.notes = notes::on_comparison(problem, &found, settings);
    Ok(found)
}

/// The best contract of the settings' class for each objective, each judged by them all.
///
/// The searches share one time limit. `expected` is left out unless the cost set is finite. The
/// objective in the settings only says what their gap is in: an amount and a ratio's share are
/// turned into each other by the problem's [scale](Problem::scale).
///
/// ```
/// use papu::{Objective, Settings};
///
/// let problem = papu::examples::get("suppliers", None)?;
/// let found = papu::compare_objectives(&problem, &Settings::default())?;
/// let [cautious, bold] = [1, 3].map(|row| &found.rows[row].judged[&Objective::WorstCase].value);
/// assert!(cautious.lower > bold.upper);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn compare_objectives(problem: &Problem, settings: &Settings) -> Result<ObjectiveComparison> {
    let mut found = papu_solve::study::objectives::compare(problem, settings, None)?;
    found.notes = notes::on_objectives(problem, &found, settings);
    Ok(found)
}

/// The best value at `steps + 1` evenly spaced sizes of the cost set, from its center alone to
/// the whole set. The differences say what better knowledge of the costs is worth.
///
/// The points share one time limit. See [`shrink`](crate::shrink) for the center.
pub fn sweep(
    problem: &Problem,
    settings: &Settings,
    steps: usize,
    center: Option<&[f64]>,
) -> Result<Sweep> {
    let mut found = papu_solve::study::sweep(problem, settings, steps, center)?;
    found.notes = notes::on_history(problem);
    Ok(found)
}

/// The best value at `steps + 1` evenly spaced amounts of [assured](Settings::assure) profit: from
/// that of the best contract to the most that the class can assure.
///
/// The points share one time limit.
///
/// ```
/// let problem = papu::examples::get("vendor", None)?;
/// let points = papu::sweep_assure(&problem, &papu::Settings::default(), 2)?.points;
/// assert!(points[0].assured < points[2].assured && points[0].value.upper < points[2].value.lower);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn sweep_assure(problem: &Problem, settings: &Settings, steps: usize) -> Result<AssuredSweep> {
    let mut found = papu_solve::study::assurance::sweep_assure(problem, settings, steps)?;
    found.notes = notes::on_history(problem);
    Ok(found)
}

/// The best contract at audit rates from 0 to 100%, and the rate at which that earns the most in
/// the worst case. The verdicts that have a rate are audited, or all if none has.
///
/// The rates are `steps + 1` evenly spaced ones. With no `steps` they are closer together where
/// they are low, and beside the best. The points share one time limit.
///
/// ```
/// let problem = papu::examples::get("support", None)?;
/// let found = papu::sweep_audit(&problem, &papu::Settings::default(), None)?;
/// assert!(found.points[found.best].profit > found.points[0].profit);
/// let chosen = found.problem_at(&problem, found.best)?;
/// assert_eq!(chosen.cases(), found.points[found.best].cases);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn sweep_audit(
    problem: &Problem,
    settings: &Settings,
    steps: Option<usize>,
) -> Result<AuditSweep> {
    sweep_audit_in(Voice::Command, problem, settings, steps)
}

/// As [`sweep_audit`], with any option in an error spelled in this voice.
#[doc(hidden)]
pub fn sweep_audit_in(
    voice: Voice,
    problem: &Problem,
    settings: &Settings,
    steps: Option<usize>,
) -> Result<AuditSweep> {
    let found = papu_solve::study::audit::sweep_audit(problem, settings, steps);
    let mut found = found.map_err(|fault| fault.error(voice))?;
    found.notes = notes::on_audits(problem, &found, settings);
    Ok(found)
}

/// What is owed for a period under a contract, and whether the agent did as expected.
///
/// For a menu or a lottery, what was `seen` must say which payments applied. They need not meet the
/// problem's rules. With [`Review::period`] in its history, the problem then gives the renewal.
///
/// ```
/// use papu::{Contract, Seen};
///
/// let problem = papu::examples::get("vendor", None)?;
/// let contract = Contract::deterministic(vec![0.0, 0.0, 50.0]);
/// let found = papu::review(&problem, &contract, &Seen::counts(vec![340.0, 915.0, 1245.0]))?;
/// assert!(found.as_expected && found.owed == 62_250.0);
/// let renewal = papu::solve(&problem.with_period(found.period())?, &Default::default())?;
/// assert!(renewal.regret.upper < 20.0);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn review(problem: &Problem, contract: &Contract, seen: &Seen) -> Result<Review> {
    review_in(Voice::Command, problem, contract, seen)
}

/// As [`review`], with any option in an error spelled in this voice.
#[doc(hidden)]
pub fn review_in(
    voice: Voice,
    problem: &Problem,
    contract: &Contract,
    seen: &Seen,
) -> Result<Review> {
    let mut found =
        papu_model::history::review(problem, contract, seen).map_err(|fault| fault.error(voice))?;
    found.notes = notes::on_review(problem, &found);
    Ok(found)
}

/// A trial offer for the first so many tasks of the deal's volume, chosen for what the agent's answer
/// would teach, and the renewal that each answer would bring.
///
/// It seeks the least regret, in a class of single contracts. Of the other settings, `round`, the
/// gap, the time limit, the threads and the cancel switch apply. Any other is refused.
///
/// ```
/// let deal = papu::Deal::default().with_volume(50_000);
/// let problem = papu::examples::get("vendor", None)?.with_deal(deal)?;
/// let found = papu::pilot(&problem, &papu::Settings::default(), 2_500)?;
/// assert!(found.regret < found.without);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn pilot(problem: &Problem, settings: &Settings, trials: u64) -> Result<Pilot> {
    pilot_in(Voice::Command, problem, settings, trials)
}

/// As [`pilot`], with any option in an error spelled in this voice.
#[doc(hidden)]
pub fn pilot_in(
    voice: Voice,
    problem: &Problem,
    settings: &Settings,
    trials: u64,
) -> Result<Pilot> {
    let found = papu_solve::study::pilot::pilot(problem, settings, trials);
    let mut found = found.map_err(|fault| fault.error(voice))?;
    found.notes = notes::on_pilot(problem, &found);
    Ok(found)
}

/// The regret of any contract, with the default settings. See [`evaluate_with`].
pub fn evaluate(problem: &Problem, contract: &Contract) -> Result<Evaluation> {
    evaluate_with(problem, contract, &Settings::default())
}

/// The value of any contract over the whole cost set, by the settings' objective.
///
/// Choices within 1e-9 times the largest expected reward count as tied for the agent. If that
/// decides the answer, a warning says so and gives the value with exact ties; otherwise the answer
/// is that exact one. Of the settings, only the objective, the confidence, the seed, the time
/// limit, the threads and the cancel switch apply, and `assure`, which warns if the contract does
/// not.
pub fn evaluate_with(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Result<Evaluation> {
    let settings = &settings.clone().counted_from(Instant::now());
    let clock = Clock::start(settings);
    let (mut found, near_tie) = papu_solve::evaluate::evaluate(problem, contract, settings)?;
    found.warnings = Vec::from_iter(near_tie.map(|tie| notes::near_tie(found.objective, tie)));
    found.notes = notes::on_history(problem);
    found.judge = judge::figures(problem, settings);
    found.deal =
        Offered { problem, contract, is_lenient: near_tie.is_some() }.if_asked(settings, &clock);
    let asked = settings.assure.zip(found.deal.as_ref());
    found.warnings.extend(asked.and_then(|(assure, deal)| notes::not_assured(assure, deal)));
    Ok(found)
}

/// What any contract comes to for each side, and what it assures. A result has these figures by
/// itself if its problem has a [`Deal`](crate::Deal). Of the settings, only the time limit and the
/// cancel switch apply.
///
/// ```
/// let problem = papu::examples::get("vendor", None)?;
/// let contract = papu::Contract::deterministic(vec![0.0, 36.0, 61.0]);
/// let found = papu::deal(&problem, &contract, &papu::Settings::default())?;
/// assert_eq!(found.spend.upper, 44.68);
/// assert!(65.8 < found.assured && found.assured < found.most_assured);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn deal(problem: &Problem, contract: &Contract, settings: &Settings) -> Result<DealFigures> {
    contract.check(problem)?;
    Ok(Offered::new(problem, contract).figures_in(settings.time_limit, settings))
}

/// The best contract for known costs, with the default settings. See [`optimal_with`].
pub fn optimal(problem: &Problem, costs: Option<&[f64]>) -> Result<Optimum> {
    optimal_with(problem, costs, &Settings::default())
}

/// The best contract for known costs, under the problem's rules, and the cheapest and the steadiest
/// ways to buy each action. `costs` may be left out only if the cost set is one point. Given costs
/// go with the actions' own probabilities; [`Problem::scenario`] gives a scenario with its own.
///
/// These are the figures behind `OPT`, so they leave out any margin and take counts at face value.
///
/// The payments sit on the agent's ties and are given to 12 digits, so they buy their action when
/// ties are judged as [`evaluate`] judges them. Of the settings, only the time limit, the threads
/// and the cancel switch apply; a run that they end is an error.
pub fn optimal_with(
    problem: &Problem,
    costs: Option<&[f64]>,
    settings: &Settings,
) -> Result<Optimum> {
    let found = papu_solve::evaluate::optimal(problem, costs, settings)?;
    Ok(explained(problem, found, costs.is_some()))
}

/// As [`optimal_with`], for an agent who has `u(pay) − cost`: Grossman and Hart's problem. The costs
/// and the outside option are in units of `u`, and the outside option may be negative.
///
/// Each action's `min_pay` is checked to buy it, and has a proved bound on the least pay. The result
/// also has the risk premium and the first best. A problem with a history is refused.
///
/// ```
/// let problem = papu::examples::get("grossman-hart", None)?;
/// let found = papu::optimal_risk_averse(&problem, None, "sqrt".parse()?, &Default::default())?;
/// assert_eq!(found.action.as_deref(), Some("medium"));
/// assert_eq!(found.first_best.unwrap().payments, [100.0; 3]);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn optimal_risk_averse(
    problem: &Problem,
    costs: Option<&[f64]>,
    utility: Utility,
    settings: &Settings,
) -> Result<Optimum> {
    let found = papu_solve::evaluate::optimal_risk_averse(problem, costs, utility, settings)?;
    Ok(explained(problem, found, costs.is_some()))
}

fn explained(
    problem: &Problem,
    (mut found, unbuyable): (Optimum, Vec<Unbuyable>),
    has_costs: bool,
) -> Optimum {
    for fact in &unbuyable {
        found.actions[fact.action].reason = Some(notes::unbuyable(problem, fact));
    }
    found.notes = notes::on_optimum(problem, &found, &unbuyable, has_costs);
    found
}

/// Checks a result's bounds against its certificate, in exact arithmetic and with no tolerance.
///
/// It proves that the contract is in its class and obeys the rules, that it reaches its bound
/// everywhere in the cost set, and that no contract of the class passes the other bound. The
/// result's worst case, witness, status, notes, deal and sampling figure are not checked.
///
/// ```
/// let problem = papu::examples::get("vendor", None)?;
/// let mut solution = papu::solve(&problem, &papu::Settings::default().with_certify(true))?;
/// assert!(papu::verify(&problem, &solution).verified);
/// solution.regret.upper = 30.0;
/// assert!(!papu::verify(&problem, &solution).verified);
/// # Ok::<(), papu::Error>(())
/// ```
pub fn verify(problem: &Problem, solution: &Solution) -> Verification {
    check(Voice::Command, problem, solution, &Cancel::new())
}

/// As [`verify`], unless the settings' cancel switch ends the check, which is an error.
pub fn verify_with(
    problem: &Problem,
    solution: &Solution,
    settings: &Settings,
) -> Result<Verification> {
    verify_in(Voice::Command, problem, solution, settings)
}

/// As [`verify_with`], with any option in the result's `failure` spelled in this voice.
#[doc(hidden)]
pub fn verify_in(
    voice: Voice,
    problem: &Problem,
    solution: &Solution,
    settings: &Settings,
) -> Result<Verification> {
    let found = check(voice, problem, solution, &settings.cancel);
    match !found.verified && settings.cancel.is_cancelled() {
        true => Err(Error::Failure("the check was interrupted".into())),
        false => Ok(found),
    }
}

fn check(voice: Voice, problem: &Problem, solution: &Solution, cancel: &Cancel) -> Verification {
    let mut found = papu_solve::study::verification::check(problem, solution, cancel);
    let missing = (!found.has_certificate).then(|| notes::no_certificate().worded(voice));
    found.failure = found.failure.or(missing);
    found
}
