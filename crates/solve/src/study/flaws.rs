//! Which studies a report leaves out: those that ran out of time, and those that end worse than its
//! headline. Either would only confuse its reader.

use super::figures::Figures;
use super::sampling::Prospect;
use crate::{
    Class, Comparison, ComparisonRow, Error, Objective, Result, Sampling, SizeRow, Solution,
    Status, Value,
};

/// A statistical figure counts as worse than another if it is by this share.
const NOISE: f64 = 0.02;

/// A part of a report that may be left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Study {
    SamplingError,
    Earnings,
    Assurance,
    Audits,
    Objectives,
    Classes,
    /// One row of those.
    Class(Class),
    Sizes,
    Uncertainty,
    Trials,
}

/// Why a study is left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Flaw {
    OutOfTime,
    /// It found only worse contracts where it should have found the solution's, or better.
    Worse,
}

/// A study's result, unless there was no time to start it. One that `assures` a profit fails if it
/// has no time to find any such contract.
pub(super) fn timely<T>(found: Option<Result<T>>, assures: bool) -> Result<Option<T>> {
    match found {
        Some(Err(Error::Failure(_))) if assures => Ok(None),
        found => found.transpose(),
    }
}

pub(super) fn late(mut statuses: impl Iterator<Item = Status>) -> Option<Flaw> {
    let is_late = statuses.any(|one| matches!(one, Status::TimeLimit | Status::Interrupted));
    is_late.then_some(Flaw::OutOfTime)
}

/// Whether a value is worse than another by more than the noise of a simulation.
fn is_worse(objective: Objective, value: f64, other: f64) -> bool {
    objective.value_at(value) > objective.value_at(other) + NOISE * other.abs()
}

/// A comparison without its flawed rows, which are noted as left out. The solution's own class stays.
pub(super) fn sound_rows(mut found: Comparison, figures: &mut Figures) -> Comparison {
    let (solution, objective) = (&figures.solution, found.objective);
    let figure =
        |value: Value, at: Option<Sampling>| at.map_or(value.reached(objective), |one| one.value);
    found.rows.retain(|row: &ComparisonRow| {
        let Some(class) = row.name.parse::<Class>().ok().filter(|&class| class != solution.class)
        else {
            return true;
        };
        let (own, its) =
            (figure(row.value, row.sampling), figure(solution.value, solution.sampling));
        let is_beaten = class.contains(solution.class) && is_worse(objective, own, its);
        let flaw = late([row.status].into_iter()).or(is_beaten.then_some(Flaw::Worse));
        figures.left_out.extend(flaw.map(|flaw| (Study::Class(class), flaw)));
        flaw.is_none()
    });
    let sizes = Some(std::mem::take(&mut found.sizes));
    let limited = |all: &Vec<SizeRow>| {
        late(all.iter().filter(|row| row.size.is_some()).map(|row| row.status))
    };
    Comparison { sizes: figures.sound(Study::Sizes, sizes, limited).unwrap_or_default(), ..found }
}

/// The first prospect should match the `headline` figure of the solution's contract, unless that has
/// lotteries, and more trials should do no worse.
pub(super) fn flaw_of_prospects(
    all: &[Prospect],
    solution: &Solution,
    headline: Option<f64>,
) -> Option<Flaw> {
    let [now, more, ..] = all else { return Some(Flaw::OutOfTime) };
    let headline =
        headline.filter(|_| !solution.contract.class().is_randomized()).unwrap_or(now.value);
    let is_worse = |value, other| is_worse(solution.objective, value, other);
    match all.iter().all(|one| one.complete) {
        true => (is_worse(now.value, headline) || is_worse(more.value, now.value))
            .then_some(Flaw::Worse),
        false => Some(Flaw::OutOfTime),
    }
}
