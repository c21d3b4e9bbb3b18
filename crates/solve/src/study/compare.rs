//! Every class side by side.

use super::{Comparison, ComparisonRow, sizes};
use crate::evaluate::net::on_net;
use crate::evaluate::{Posterior, PreparedSet};
use crate::program::checked_instance;
use crate::run::{Clock, with_threads};
use crate::solve::{FACE_VALUE_TIME, Purpose, Session, paper, quantile};
use crate::{Class, Contract, Method, Problem, Result, Settings, Solution, Status};
use papu_model::require;

/// The names of the rows that are not classes.
pub(super) const CENTRAL_GUESS: &str = "central guess";
pub const LINEARIZED: &str = "linearized";
/// The share of the time left for each of those.
const CONSTRUCTION_TIME: f64 = 0.1;
/// The share of the classes' time left for each, from the simplest.
const CLASS_TIMES: [f64; 6] = [0.1, 0.1, 0.3, 0.3, 0.5, 1.0];
/// All the classes have this share of the time left.
const CLASSES_TIME: f64 = 0.7;
/// The sizes then have this share.
const SIZES_TIME: f64 = 0.9;
/// The shares for each class, where those with lotteries are left out.
const PLAIN_CLASS_TIMES: [f64; 4] = [0.2, 0.3, 0.5, 1.0];

/// See [`compare`](crate::compare), which adds the notes.
pub fn compare(problem: &Problem, settings: &Settings) -> Result<Comparison> {
    require!(settings.method == Method::Certified, "a comparison uses the certified method");
    require!(
        settings.round.is_none(),
        "a comparison does not round; solve one class with a rounding step"
    );
    require!(!settings.certify, "a comparison has no certificate; certify the solve of one class");
    require!(
        settings.assure.is_none(),
        "a comparison of the classes assures no profit; solve one class to assure it"
    );
    compare_up_to(Class::RandomizedMenu, problem, settings)
}

/// The comparison as far as it matters beside a class: without lotteries unless that has them, and
/// without sizes for a single contract.
pub(super) fn compare_up_to(
    class: Class,
    problem: &Problem,
    settings: &Settings,
) -> Result<Comparison> {
    on_net(problem, settings, |problem, settings| compare_net(class, problem, settings))
}

fn compare_net(beside: Class, problem: &Problem, settings: &Settings) -> Result<Comparison> {
    with_threads(settings, || {
        let (instance, clock) =
            (checked_instance(problem, settings.objective)?, Clock::start(settings));
        let posterior = Posterior::asked(&instance, settings)?;
        let purpose = if posterior.is_some() { Purpose::Start } else { Purpose::Answer };
        let set = PreparedSet::new(&instance, &clock.with_grace());
        let mut session = Session::new(&instance, &set, settings, purpose, &clock)?;
        let mut rows = constructions(problem, settings, &session, posterior.as_ref(), &clock)?;
        let mut sizes = Vec::new();
        let solutions = match &posterior {
            None => {
                let (classes, times, sized): (&[Class], &[f64], &[Class]) = match beside {
                    _ if beside.is_randomized() => {
                        (Class::ALL, &CLASS_TIMES, &[Class::Menu, Class::Randomized])
                    }
                    Class::Menu => (&quantile::CLASSES, &PLAIN_CLASS_TIMES, &[Class::Menu]),
                    _ => (&quantile::CLASSES, &PLAIN_CLASS_TIMES, &[]),
                };
                search_each(&mut session, classes, times, &clock.share(CLASSES_TIME));
                sizes = sizes::search(&mut session, sized, &clock.share(SIZES_TIME));
                solutions(&session, classes, &clock)
            }
            Some(posterior) => solve_at_confidence(&mut session, posterior, &clock),
        };
        for Solution { class, status, value, regret, sampling, contract, .. } in solutions {
            value.check()?;
            rows.push(ComparisonRow {
                name: class.name().into(),
                status,
                value,
                regret,
                sampling,
                contract,
            });
        }
        let sizes =
            Vec::from_iter(sizes.into_iter().map(|size| sizes::row(&session, size, &rows, &clock)));
        sizes.iter().try_for_each(|row| row.value.check())?;
        Ok(Comparison {
            objective: settings.objective,
            rows,
            sizes,
            cases: Vec::new(),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        })
    })
}

/// The rows of the contracts that are made from the central guess.
fn constructions(
    problem: &Problem,
    settings: &Settings,
    session: &Session,
    posterior: Option<&Posterior>,
    clock: &Clock,
) -> Result<Vec<ComparisonRow>> {
    let single = Settings { class: Class::Deterministic, ..settings.clone() };
    let next = || clock.share(CONSTRUCTION_TIME);
    let guess = paper::central(problem, &single, &next().with_grace())?.contract;
    let row = |name: &str, contract: Contract| {
        let clock = next();
        let found = session.bound(contract, None, &clock.with_grace());
        let closed =
            found.upper - found.reached <= single.gap_at(problem, found.upper) || !clock.expired();
        let simulate = |one: &Posterior| one.simulate(&found.contract, false, &next().with_grace());
        let (value, regret) = session.figures(found.reached, &found, &clock);
        ComparisonRow {
            name: name.into(),
            status: if closed { Status::Optimal } else { clock.status() },
            value,
            regret,
            sampling: posterior.map(|posterior| simulate(posterior).figure),
            contract: found.contract,
        }
    };
    let mut rows = vec![row(CENTRAL_GUESS, guess.clone())];
    if paper::check(problem).is_ok() {
        let weight = paper::weight(problem, paper::diameter(problem));
        rows.push(row(LINEARIZED, paper::linearize(problem, &guess, weight)?));
    }
    Ok(rows)
}

/// Each class has its share of the time that is then left.
fn search_each(session: &mut Session, classes: &[Class], times: &[f64], clock: &Clock) {
    for (&class, &share) in classes.iter().zip(times) {
        session.run(session.settings.family_of(class), &clock.share(share));
    }
}

fn solutions(session: &Session, classes: &[Class], clock: &Clock) -> Vec<Solution> {
    classes.iter().map(|&class| session.solution(class, clock)).collect()
}

fn solve_at_confidence(
    session: &mut Session,
    posterior: &Posterior,
    clock: &Clock,
) -> Vec<Solution> {
    let early = clock.share(FACE_VALUE_TIME);
    search_each(session, &quantile::CLASSES, &PLAIN_CLASS_TIMES, &early);
    let face_value = solutions(session, &quantile::CLASSES, &early);
    session.at_confidence(posterior, face_value.into_iter().zip(PLAIN_CLASS_TIMES).collect(), clock)
}
