//! The public searches. Each runs a solver, which returns facts, and has them put into words.

use crate::present::notes;
use crate::run::{Clock, with_threads};
use crate::{Comparison, Contract, Evaluation, Optimum, Problem, Result, Settings, Solution};

/// The contract of a class with the least worst-case regret, and proved bounds on that regret.
///
/// The time limit and the cancel switch end the search early with the best contract so far; the
/// bounds hold all the same.
///
/// With a [confidence](Settings::confidence), the contract is the one whose regret is least once
/// the sampling error of the counts is allowed for, as far as a local search finds.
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
    let solve = || crate::solve::solve_by(problem, settings, &Clock::start(settings));
    let found = with_threads(settings, solve)?;
    Ok(Solution { notes: notes::on_solution(problem, &found, settings), ..found })
}

/// The best contract of every class, beside the contract that is best for the central costs and
/// the paper's linearization of it, each with its true regret. With them comes the price of
/// simplicity: the best menus of a few items, and the best lotteries of a few draws.
///
/// The classes share their work and one time limit. The class in the settings is not used.
pub fn compare(problem: &Problem, settings: &Settings) -> Result<Comparison> {
    let found = crate::study::compare(problem, settings)?;
    Ok(Comparison { notes: notes::on_comparison(problem, &found, settings), ..found })
}

/// The regret of any contract, with the default settings. See [`evaluate_with`].
pub fn evaluate(problem: &Problem, contract: &Contract) -> Result<Evaluation> {
    evaluate_with(problem, contract, &Settings::default())
}

/// The regret of any contract over the whole cost set.
///
/// Choices within 1e-9 times the largest expected reward count as tied for the agent. If that
/// decides the answer, a warning says so and gives the regret with exact ties; otherwise the answer
/// is that exact one. Of the settings, only the confidence, the seed, the time limit, the threads
/// and the cancel switch apply.
pub fn evaluate_with(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Result<Evaluation> {
    let (found, near_tie) = crate::evaluate::evaluate(problem, contract, settings)?;
    Ok(Evaluation { warnings: near_tie.into_iter().map(notes::near_tie).collect(), ..found })
}

/// The best contract for known costs, with the default settings. See [`optimal_with`].
pub fn optimal(problem: &Problem, costs: Option<&[f64]>) -> Result<Optimum> {
    optimal_with(problem, costs, &Settings::default())
}

/// The best contract for known costs, under the problem's rules, and the cheapest and the steadiest
/// ways to buy each action. `costs` may be left out only if the cost set is one point.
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
    let (mut found, unbuyable) = crate::evaluate::optimal(problem, costs, settings)?;
    for fact in unbuyable {
        found.actions[fact.action].reason = Some(notes::unbuyable(problem, &fact));
    }
    Ok(Optimum { notes: notes::on_optimum(problem, &found), ..found })
}
