//! A judge and its audits, checked against a problem.

use papu_lp::vector::argmax;

use super::{Audit, Case, Cases, Confusion, Judge};
use crate::action::Row;
use crate::diagnostic::{Diagnostic, Result};
use crate::io::wording::{caseless, counted, quoted, suggestion};
use crate::names::check_names;
use crate::{Action, Distribution, Outcome, PerOutcome, Problem, limits, require, say};

#[derive(Debug, PartialEq)]
pub struct Judging {
    pub judge: Judge,
    pub audit: Audit,
    pub cases: Cases,
    /// The shared rows, one for each outcome, and then those that actions have of their own.
    pub(super) rows: Vec<Row>,
    /// For each action and outcome, the place of its row among those.
    pub places: Vec<Vec<usize>>,
    /// For each verdict, the outcome that it *stands for*: the one that gets it most often.
    pub stands_for: Vec<usize>,
}

impl Judging {
    pub(super) fn new(problem: &Problem, judge: Judge, audit: Audit) -> Result<Self> {
        let (outcomes, actions) = (problem.outcomes(), problem.actions());
        check_verdicts(&judge.verdicts, outcomes).map_err(|fault| fault.at("judge"))?;
        let shared = shared_rows(&judge, outcomes).map_err(|fault| fault.at("judge"));
        let (mut rows, names) = (shared?, Vec::from_iter(actions.iter().map(|one| &*one.name)));
        if let Some(name) = judge.own.keys().find(|name| !names.contains(&name.as_str())) {
            let hint = suggestion(name, &names);
            return Err(say!("judge: there is no action {}; {hint}", quoted(name)));
        }
        let mut places = Vec::new();
        for action in actions {
            let own = judge.own.get(&action.name);
            let own = own.map(|own| own_rows(own, &judge.verdicts, action, outcomes)).transpose();
            let own = own.map_err(|fault| {
                fault.at(format!("the judge of action {}", quoted(&action.name)))
            })?;
            let mut own = own.into_iter().flatten();
            let place = |outcome: usize| {
                own.next().flatten().map_or(outcome, |row| {
                    rows.push(row);
                    rows.len() - 1
                })
            };
            places.push(Vec::from_iter((0..outcomes.len()).map(place)));
        }
        let rates = rates(&audit, &judge.verdicts).map_err(|fault| fault.at("audit"))?;
        let likeliest =
            |v: usize| argmax(rows[..outcomes.len()].iter().map(|row| row.probabilities[v]));
        let stands_for = (0..judge.verdicts.len()).map(|v| likeliest(v).unwrap_or(0)).collect();
        let audit = Audit { rate: audit.rate.shortened(), ..audit };
        let cases = Cases::new(outcomes.len(), rates);
        let judging = Self { judge, audit, cases, rows, places, stands_for };
        judging.check_names(outcomes).map_err(|fault| fault.at("judge"))?;
        judging.check_tells_something()?;
        Ok(judging)
    }

    /// Each row as it was written, with its probabilities.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&Distribution, &[f64])> {
        self.rows.iter().map(|row| (&row.written, &row.probabilities[..]))
    }

    /// The chance of each verdict, for an outcome of an action.
    pub fn verdicts(&self, action: usize, outcome: usize) -> &[f64] {
        &self.rows[self.places[action][outcome]].probabilities
    }

    /// Whether a row that is in use has counts, and so a sampling error.
    pub fn has_counts(&self) -> bool {
        self.places.iter().flatten().any(|&place| self.rows[place].written.counts().is_some())
    }

    /// The outcome that a case stands for.
    pub fn outcome_of(&self, case: Case) -> usize {
        case.found.unwrap_or(self.stands_for[case.verdict])
    }

    /// Some cases by name, each with its face value.
    pub fn named(&self, cases: &[Case], outcomes: &[Outcome]) -> Vec<Outcome> {
        let named = |&case: &Case| {
            let (verdict, outcome) =
                (&self.judge.verdicts[case.verdict], &outcomes[self.outcome_of(case)]);
            let name =
                case.found.map_or(verdict.clone(), |_| format!("{verdict} / {}", outcome.name));
            Outcome::case(name, outcome.reward)
        };
        cases.iter().map(named).collect()
    }

    /// The same for those that occur.
    pub(super) fn paid(&self, outcomes: &[Outcome]) -> Vec<Outcome> {
        self.named(&self.cases.occurring, outcomes)
    }

    /// The mean reward of each case that occurs, by the shared matrix, if all outcomes are as
    /// likely.
    pub(super) fn likely_rewards(&self, outcomes: &[Outcome]) -> Vec<f64> {
        let mean = |&case: &Case| {
            let chances = self.rows.iter().map(|row| row.probabilities[case.verdict]).zip(outcomes);
            let total: f64 = chances.clone().map(|pair| pair.0).sum();
            match case.found.is_none() && total > 0.0 {
                true => chances.map(|(chance, outcome)| chance / total * outcome.reward).sum(),
                false => outcomes[self.outcome_of(case)].reward,
            }
        };
        self.cases.occurring.iter().map(mean).collect()
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.rows.iter().filter_map(|row| row.warning.as_ref()).map(|text| say!("judge: {text}"))
    }

    fn check_names(&self, outcomes: &[Outcome]) -> Result<()> {
        let mut names =
            Vec::from_iter(self.named(&self.cases.every, outcomes).into_iter().map(|one| one.name));
        names.sort_by_cached_key(|name| caseless(name));
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(say!(
                "two cases would be named {}; give the verdicts names without \" / \"",
                quoted(&pair[0])
            )),
            None => Ok(()),
        }
    }

    /// A shared matrix must tell the outcomes apart. Where every action has its own, it is enough
    /// to tell the actions apart.
    fn check_tells_something(&self) -> Result<()> {
        let shared = Vec::from_iter(0..self.places[0].len());
        let mut used = match self.places.contains(&shared) {
            true => shared,
            false => self.places.concat(),
        };
        used.dedup_by_key(|&mut place| &self.rows[place].probabilities);
        require!(
            used.len() > 1,
            "the judge tells nothing: every outcome gets each verdict as often. Each row of its \
             matrix is for one outcome, and the rows must differ"
        );
        Ok(())
    }

    /// Checks that the plain problem is within the limits.
    pub(crate) fn check_size(&self, problem: &Problem) -> Result<()> {
        let count = self.cases.branches.len();
        limits::check(count, limits::OUTCOMES, BRANCHES)?;
        let cells = count * problem.actions().len();
        limits::check(cells, limits::PROBABILITIES, &format!("{BRANCHES}, times actions"))?;
        let of_types = cells * problem.matrices().count();
        let what = format!("{BRANCHES}, times actions times types");
        Ok(limits::check(of_types, limits::TYPE_PROBABILITIES, &what)?)
    }
}

/// What the plain problem's outcomes are called in a limit.
const BRANCHES: &str = "combinations of an outcome, a verdict and whether it is audited";

fn check_verdicts(verdicts: &[String], outcomes: &[Outcome]) -> Result<()> {
    require!(verdicts.len() > 1, "it tells nothing unless it has two or more verdicts");
    limits::check(verdicts.len() * outcomes.len(), limits::OUTCOMES, "outcomes times verdicts")?;
    check_names(verdicts.iter(), "verdict")?;
    for verdict in verdicts {
        require!(
            outcomes.iter().all(|outcome| caseless(&outcome.name) != caseless(verdict)),
            "the verdict {} is named like an outcome, though it may be wrong; call it {}, say",
            quoted(verdict),
            quoted(&format!("judged {verdict}"))
        );
    }
    Ok(())
}

fn check_height(matrix: &Confusion, outcomes: &[Outcome]) -> Result<()> {
    require!(
        matrix.rows.len() == outcomes.len(),
        "its matrix has {}, but there are {}; it needs a row for each outcome, and a column for \
         each verdict",
        counted(matrix.rows.len(), "row"),
        counted(outcomes.len(), "outcome")
    );
    Ok(())
}

fn row(
    matrix: &Confusion,
    verdicts: &[String],
    (place, outcome): (usize, &Outcome),
) -> Result<Row> {
    let subject = || format!("the row of outcome {}", quoted(&outcome.name));
    Ok(Row::checked(subject, matrix.written(place), ("verdict", verdicts.iter()))?)
}

fn shared_rows(Judge { verdicts, shared, .. }: &Judge, outcomes: &[Outcome]) -> Result<Vec<Row>> {
    check_height(shared, outcomes)?;
    require!(shared.checked.is_none(), "\"checked\" is only for an action's own matrix");
    outcomes.iter().enumerate().map(|outcome| row(shared, verdicts, outcome)).collect()
}

/// An action's rows, with none where it has no trial of the outcome.
fn own_rows(
    own: &Confusion,
    verdicts: &[String],
    action: &Action,
    outcomes: &[Outcome],
) -> Result<Vec<Option<Row>>> {
    check_height(own, outcomes)?;
    let is_empty = |t: usize| own.are_counts && own.rows[t] == vec![0.0; verdicts.len()];
    let of_outcome = |outcome: (usize, &Outcome)| {
        (!is_empty(outcome.0)).then(|| row(own, verdicts, outcome)).transpose()
    };
    let rows = outcomes.iter().enumerate().map(of_outcome).collect::<Result<_>>()?;
    let Some(checked) = &own.checked else { return Ok(rows) };
    let sums = Vec::from_iter(own.rows.iter().map(|row| row.iter().sum::<f64>()));
    require!(
        own.are_counts && action.counts() == Some(&sums),
        "with \"checked\", it needs counts, and each row must add up to the action's count of that \
         outcome"
    );
    let (given, count) = (checked.len(), verdicts.len());
    require!(given == count, "\"checked\" has {given} entries, but there are {count} verdicts");
    for (v, &checked) in checked.iter().enumerate() {
        let all = own.column_sum(v);
        require!(
            checked.fract() == 0.0 && (all.min(1.0)..=all).contains(&checked),
            "\"checked\" is {checked} for the verdict {}, but it must be a whole number from {} to {all}",
            quoted(&verdicts[v]),
            all.min(1.0)
        );
    }
    Ok(rows)
}

/// The chance of an audit for each verdict.
fn rates(audit: &Audit, verdicts: &[String]) -> Result<Vec<f64>> {
    limits::check_not_negative(audit.cost, || "the cost".into())?;
    if let PerOutcome::Each(rates) = &audit.rate {
        let (given, count) = (rates.len(), verdicts.len());
        require!(given == count, "there are {given} rates, but {count} verdicts");
    }
    let rates = Vec::from_iter((0..verdicts.len()).map(|v| audit.rate.get(v) + 0.0));
    for rate in &rates {
        require!(
            (0.0..=1.0).contains(rate),
            "the rate is {rate}, but it must be from 0 to 1, such as 0.1 or 10%"
        );
    }
    Ok(rates)
}
