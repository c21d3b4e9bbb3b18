//! The search for the contract with the least regret.

mod deterministic;
mod ledger;
mod lottery;
mod lottery_menu;
mod menu;
pub(crate) mod paper;
mod plan;
mod polish;
mod pursuit;
mod session;
mod solution;
mod task;
mod tools;
mod watch;

pub use paper::{cover, linearize};
pub(crate) use session::Session;
pub use solution::{Solution, Witness};

use crate::evaluate::Instance;
use crate::run::{Clock, with_threads};
use crate::{Method, Problem, Result, Settings};

/// The contract of a class with the least worst-case regret, and proved bounds on that regret.
///
/// The time limit and the cancel switch end the search early with the best contract so far; the
/// bounds hold all the same.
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
    with_threads(settings, || solve_by(problem, settings, &Clock::start(settings)))
}

/// As [`solve`], on the present threads and with the given clock.
pub(crate) fn solve_by(problem: &Problem, settings: &Settings, clock: &Clock) -> Result<Solution> {
    let solution = match settings.method {
        Method::Certified => certified(problem, settings, clock)?,
        Method::Cover | Method::Linearize => paper::solve(problem, settings, clock)?,
    };
    solution.regret.check()?;
    Ok(solution)
}

fn certified(problem: &Problem, settings: &Settings, clock: &Clock) -> Result<Solution> {
    let instance = Instance::checked(problem)?;
    let mut session = Session::new(&instance, settings, clock);
    if let Some(step) = settings.round {
        session.run(settings.class, &clock.share(0.5));
        session.turn_to_steps(step);
    }
    session.run(settings.class, clock);
    Ok(session.solution(settings.class, clock))
}

#[cfg(test)]
mod tests {
    use crate::lp::{FORCE_FALLBACK, totals};
    use crate::{Class, Settings, Status, examples};

    /// The problem is too small for other threads, so Clarabel solves every one of its programs.
    #[test]
    fn the_fallback_alone_finds_the_papers_values() {
        let problem = examples::get("hard", Some(0.02)).unwrap();
        FORCE_FALLBACK.set(true);
        for &class in &Class::ALL[1..] {
            let (before, least) =
                (totals().fallbacks, if class.is_randomized() { 0.05 } else { 0.1 });
            let found = crate::solve(&problem, &Settings::new(class)).unwrap();
            assert!(totals().fallbacks > before, "{class}");
            assert!(
                found.regret.lower <= least + 1e-9 && least - 1e-9 <= found.regret.upper,
                "{found:?}"
            );
            assert_eq!(found.status, Status::Optimal, "{found:?}");
        }
    }
}
