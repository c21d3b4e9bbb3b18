//! Every class side by side.

use super::{Comparison, ComparisonRow};
use crate::error::require;
use crate::program::checked_instance;
use crate::run::{Clock, with_threads};
use crate::solve::{Session, paper};
use crate::{Class, Contract, Method, Problem, Regret, Result, Settings, Status};

/// The names of the rows that are not classes.
const CENTRAL_GUESS: &str = "central guess";
pub(crate) const LINEARIZED: &str = "linearized";
/// The share of the time left for each of those, and for each class from the simplest.
const CONSTRUCTION_TIME: f64 = 0.1;
const CLASS_TIMES: [f64; 5] = [0.1, 0.3, 0.3, 0.5, 1.0];

/// See [`compare`](crate::compare), which adds the notes.
pub(crate) fn compare(problem: &Problem, settings: &Settings) -> Result<Comparison> {
    require!(settings.method == Method::Certified, "a comparison uses the certified method");
    require!(
        settings.round.is_none(),
        "a comparison does not round; solve one class with a rounding step"
    );
    with_threads(settings, || {
        let (instance, clock) = (checked_instance(problem)?, Clock::start(settings));
        let mut session = Session::new(&instance, settings, &clock);
        let single = Settings { class: Class::Deterministic, ..settings.clone() };
        let guess = paper::central(problem, &single, &clock.share(CONSTRUCTION_TIME).with_grace())?
            .contract;
        let row = |name: &str, contract: Contract| {
            let clock = clock.share(CONSTRUCTION_TIME);
            let found = session.certify(contract, None, &clock.with_grace());
            let gap = single.gap_at(problem, found.upper);
            let closed = found.upper - found.reached <= gap || !clock.expired();
            ComparisonRow {
                name: name.into(),
                status: if closed { Status::Optimal } else { clock.status() },
                regret: Regret { lower: found.reached, upper: found.upper },
                contract: found.contract,
            }
        };
        let mut rows = vec![row(CENTRAL_GUESS, guess.clone())];
        if paper::check(problem).is_ok() {
            let weight = paper::weight(problem, paper::diameter(problem));
            rows.push(row(LINEARIZED, paper::linearize(problem, &guess, weight)?));
        }
        for (&class, share) in Class::ALL.iter().zip(CLASS_TIMES) {
            session.run(class, &clock.share(share));
        }
        for &class in Class::ALL {
            let solution = session.solution(class, &clock);
            solution.regret.check()?;
            rows.push(ComparisonRow {
                name: class.name().into(),
                status: solution.status,
                regret: solution.regret,
                contract: solution.contract,
            });
        }
        Ok(Comparison { rows, notes: Vec::new() })
    })
}
