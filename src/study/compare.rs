//! Every class side by side.

use super::{Comparison, ComparisonRow};
use crate::error::require;
use crate::evaluate::Instance;
use crate::run::{Clock, with_threads};
use crate::solve::{Session, paper};
use crate::{Class, Contract, Method, Problem, Regret, Result, Settings, Status};

/// The best contract of every class, beside the contract that is best for the central costs and
/// the paper's linearization of it, each with its true regret.
///
/// The classes share their work and one time limit. The class in the settings is not used.
pub fn compare(problem: &Problem, settings: &Settings) -> Result<Comparison> {
    require!(settings.method == Method::Certified, "a comparison uses the certified method");
    require!(
        settings.round.is_none(),
        "a comparison does not round; solve one class with a rounding step"
    );
    with_threads(settings, || {
        let (instance, clock) = (Instance::checked(problem)?, Clock::start(settings));
        let mut session = Session::new(&instance, settings, &clock);
        let single = Settings { class: Class::Deterministic, ..settings.clone() };
        let guess = paper::central(problem, &single, &clock.share(0.1).with_grace())?.contract;
        let row = |name: &str, contract: Contract| {
            let clock = clock.share(0.1);
            let found = session.certify(contract, None, &clock.with_grace());
            let closed = found.upper - found.reached <= single.gap_for(problem) || !clock.expired();
            ComparisonRow {
                name: name.into(),
                status: if closed { Status::Optimal } else { clock.status() },
                regret: Regret { lower: found.reached, upper: found.upper },
                contract: found.contract,
            }
        };
        let (mut rows, mut notes) = (vec![row("central guess", guess.clone())], Vec::new());
        match paper::check(problem) {
            Ok(()) => {
                let weight = paper::weight(&instance, paper::diameter(problem));
                rows.push(row("linearized", paper::linearize(problem, &guess, weight)?));
            }
            Err(_) => notes.push(
                "There is no linearized contract: the paper's theorem needs rewards that are not negative, and no rules.".into(),
            ),
        }
        let shares = [0.1, 0.3, 0.3, 0.5, 1.0];
        let clocks = Class::ALL.iter().zip(shares).map(|(&class, share)| {
            let clock = clock.share(share);
            session.run(class, &clock);
            clock.status()
        });
        let endings: Vec<Status> = clocks.collect();
        for (&class, ending) in Class::ALL.iter().zip(endings) {
            let solution = session.solution(class, &clock);
            solution.regret.check()?;
            rows.push(ComparisonRow {
                name: class.name().into(),
                status: if solution.status == Status::Optimal { Status::Optimal } else { ending },
                regret: solution.regret,
                contract: solution.contract,
            });
        }
        Ok(Comparison { rows, notes })
    })
}
