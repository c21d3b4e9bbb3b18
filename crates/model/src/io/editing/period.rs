//! The log of a period, whose columns are being picked for a review.

use serde::{Deserialize, Serialize};

use super::choices::given;
use super::parsed::{Format, read};
use super::picked::cuts;
use super::{Source, typed};
use crate::diagnostic::{Result, option};
use crate::io::PeriodOptions;
use crate::io::advice::log::OUTCOMES;
use crate::io::advice::profile::{FEW, Profile};
use crate::io::advice::tried;
use crate::io::formula::day;
use crate::io::log::PeriodLayout;
use crate::io::sheet::Table;
use crate::io::sheet::labels::{Index, value_key};
use crate::io::sheet::titles::{has_word, suggests_failure, suggests_success};
use crate::{Problem, Seen, say};

/// Each is as the flag of its name. An empty text is no choice.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LogChoices {
    /// If it is empty, the columns are guessed.
    pub outcome: String,
    pub verdict: String,
    pub bins: String,
    pub date: String,
    pub date_format: String,
    pub filter: String,
    pub skip_missing: bool,
    pub sheet: String,
}

/// What can be chosen of a log, and what it holds.
#[derive(Serialize)]
pub struct Counted {
    choices: LogChoices,
    tables: Vec<String>,
    titles: Vec<String>,
    /// The different values in the column of outcomes, if they are few.
    values: Vec<String>,
    #[serde(skip)]
    pub seen: Result<Seen>,
}

impl Source {
    /// Counts a problem's outcomes in these files. `labels` has what they call each outcome, or an
    /// empty text where they use its name.
    pub fn count(&self, problem: &Problem, mut choices: LogChoices, labels: &[String]) -> Counted {
        let format = Format { sheet: given(&choices.sheet), ..Format::default() };
        let mut parsed = self.parsed(format.clone());
        let tables = parsed.tables.clone();
        // A log may have nothing but its column of outcomes, and so no row that looks like titles.
        if parsed.found.is_err() {
            parsed = self.parsed(Format { header: Some("1".into()), ..format.clone() });
        }
        let (mut titles, mut values) = <_>::default();
        let seen = parsed.found.as_ref().map_err(Clone::clone).and_then(|(table, _)| {
            let table = &table.borrowed();
            let sample = table.sample(tried::ROWS);
            let profiles = Profile::all(&sample);
            titles = Vec::from_iter(table.titles().into_iter().map(String::from));
            if choices.outcome.is_empty() && choices.verdict.is_empty() {
                choices.guess(&profiles, problem, labels);
            }
            let picked = profiles.iter().find(|one| one.title() == choices.outcome);
            let few = picked.filter(|one| one.labels.len() <= FEW);
            values = few.map(|one| one.labels.clone()).unwrap_or_default();
            let mut options = choices.options(table, problem, labels)?;
            options.table.sheet = format.sheet.or(parsed.chosen.clone());
            read(&self.files, &options.table, &mut PeriodLayout::new(problem, &options)?)
        });
        Counted { choices, tables, titles, values, seen }
    }
}

impl LogChoices {
    fn guess(&mut self, profiles: &[Profile<'_>], problem: &Problem, labels: &[String]) {
        // The title of the column that has the most of these names as its values.
        let holding = |names: Vec<&String>| {
            let index = Index::of(names.into_iter().map(String::as_str), value_key);
            let found =
                |one: &&Profile<'_>| one.labels.iter().filter_map(|l| index.find(l)).count();
            profiles.iter().rev().max_by_key(found).filter(|one| found(one) > 0)
        };
        let title =
            |one: Option<&Profile<'_>>| one.map(|one| one.title().into()).unwrap_or_default();
        let names = problem.outcomes().iter().map(|one| &one.name);
        let outcome = holding(names.chain(labels.iter().filter(|one| !one.is_empty())).collect());
        let verdict = problem.judging().and_then(|own| {
            let is_case = |label: &String| {
                own.named(&own.cases.every, problem.outcomes())
                    .iter()
                    .any(|case| case.name == *label && !own.judge.verdicts.contains(label))
            };
            let found = holding(own.judge.verdicts.iter().collect())?;
            Some((found, found.labels.iter().any(is_case)))
        });
        let titled = || {
            let fits = |title: &str| {
                has_word(title, &OUTCOMES) || suggests_success(title) || suggests_failure(title)
            };
            profiles.iter().find(|one| fits(one.title()))
        };
        (self.outcome, self.verdict) = match verdict {
            Some((cases, true)) => (title(Some(cases)), String::new()),
            Some((verdicts, false)) => (title(outcome), title(Some(verdicts))),
            None => (title(outcome.or_else(titled)), String::new()),
        };
        self.date = title(profiles.iter().find(|one| day(&one.labels[0]).is_some()));
    }

    fn options(
        &self,
        table: &Table<'_>,
        problem: &Problem,
        labels: &[String],
    ) -> Result<PeriodOptions> {
        let [outcome, verdict, date, date_format] =
            [&self.outcome, &self.verdict, &self.date, &self.date_format].map(|text| given(text));
        if outcome.is_none() && verdict.is_none() {
            return Err(say!(
                "pick the column that says how each task went, under {}",
                option("outcome")
            ));
        }
        let bins = cuts(&self.bins, table, None)?;
        // With a judge and no column of verdicts, the log has cases, which go by their names.
        let has_labels = labels.iter().any(|label| given(label).is_some())
            && bins.is_none()
            && (problem.judge().is_none() || verdict.is_some());
        let named = labels.iter().zip(problem.outcomes());
        let labels = named.map(|(label, own)| given(label).unwrap_or(own.name.clone()));
        let labels = has_labels.then(|| labels.collect());
        let mut options =
            PeriodOptions { outcome, verdict, labels, bins, date, date_format, ..<_>::default() };
        options.table.filters.extend(given(&self.filter).map(|text| typed::formula(&text)));
        options.table.skip_missing = self.skip_missing;
        Ok(options)
    }
}
