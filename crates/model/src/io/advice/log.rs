//! Guesses at the flags for a log of trials.

use std::collections::HashMap;

use super::problem::{TOP_REWARD, example_costs, example_rewards};
use super::profile::{self, FEW, Profile};
use crate::io::combine::FILE;
use crate::io::formula::{Field, is_date, written};
use crate::io::log::counts;
use crate::io::sheet::labels::{may_be_missing, truth, value_key};
use crate::io::sheet::titles::{
    describes_tasks, grade, has_word, name_rank, names_tasks, suggests_failure, suggests_success,
};
use crate::io::sheet::{Numbers, Table, Value};
use crate::io::table::Title;
use crate::io::wording::folded;
use crate::io::{LogOptions, Rewards};

pub(in crate::io) const OUTCOMES: [&str; 10] = [
    "outcome", "result", "score", "scores", "match", "grade", "status", "verdict", "rating",
    "reward",
];

/// A score with more values than this gets bins, and not a reward for each.
const GRADES: usize = 5;

const DEADLINES: [&str; 7] =
    ["due", "deadline", "promised", "scheduled", "planned", "expected", "estimated"];

/// Stands for the name of the action, in a log that has only one.
pub(in crate::io) const ONE_ACTION: &str = "'NAME'";

/// The user's options with what they lack. Any costs among them only stand in for a list of the
/// right length.
pub(in crate::io) fn guess(
    table: &Table<'_>,
    profiles: &[Profile<'_>],
    given: &LogOptions,
) -> Option<LogOptions> {
    let mut log = given.clone();
    let titled = |text: &str| profiles.iter().find(|one| folded(one.title()) == folded(text));
    let cost = profile::cost(profiles);
    let is = |one: &Profile<'_>, other: Option<&Profile<'_>>| {
        other.is_some_and(|o| o.column == one.column)
    };
    let repeats =
        |one: &&Profile<'_>| one.labels.len() <= FEW && one.labels.len() < table.body.len();
    let is_outcome = |one: &Profile<'_>| {
        has_word(one.title(), &OUTCOMES)
            || suggests_success(one.title())
            || suggests_failure(one.title())
    };
    let names = match &given.table.action {
        Some(text) => titled(text),
        None => names(table, profiles, |one| repeats(&one) && !is_outcome(one)),
    };
    let counts = given.count.is_none().then(|| counts(table, &table.unused([]))).flatten();
    let is_free = |one: &&Profile<'_>| {
        let is_taken = is(one, names) || is(one, cost) || Some(one.column) == counts;
        one.column.is_own() && !is_taken && !describes_tasks(one.title())
    };
    // An outcome that never varies tells nothing, and is likelier a setting.
    let varies = |one: &&Profile<'_>| one.labels.len() > 1 || (one.has_gaps && is_outcome(one));
    let free = || profiles.iter().filter(is_free).filter(varies);
    let binary = Vec::from_iter(free().filter(|one| one.is_binary()));
    let is_unnamed = names.is_none() && given.table.action.is_none() && given.outcome.is_none();
    // Columns such as `passed` and `timed out` are about one action.
    let are_actions =
        binary.len() > 1 && binary.iter().all(|one| is_outcome(one) == is_outcome(binary[0]));
    if given.actions.is_none() && is_unnamed && are_actions {
        log.actions = Some(binary.iter().map(|one| one.title().into()).collect());
    } else if given.actions.is_none() {
        if given.table.action.is_none() && titled("action").is_none() {
            log.table.action = Some(names.map_or(ONE_ACTION, Profile::title).into());
        }
        if given.outcome.is_none() && titled("outcome").is_none() {
            let merit = |one: &&Profile<'_>| {
                let is_nested = one.title().contains('.');
                (
                    !is_outcome(one),
                    !one.is_binary(),
                    !repeats(one),
                    suggests_failure(one.title()),
                    is_nested,
                )
            };
            let likely = free().filter(|one| is_outcome(one) || one.is_binary() || repeats(one));
            let score = || free().find(|one| one.is_numeric() && !one.is_whole());
            let column = likely.min_by_key(merit).or_else(score).map(|one| one.title().into());
            let is_titled = free().any(|one| is_outcome(one) && !is_date(&one.labels[0]));
            log.outcome = Some(on_time(profiles).filter(|_| !is_titled).or(column)?);
        }
    }
    if given.table.cost.is_none() && given.table.costs.is_none() {
        match (cost, &log.actions) {
            (Some(cost), None) if Title::of(cost.title()) == Title::Cost => {}
            (Some(cost), None) => log.table.cost = Some(cost.title().into()),
            (_, Some(actions)) => log.table.costs = Some(example_costs(actions.len())),
            (None, None) => log.table.costs = Some(example_costs(1)),
        }
    }
    log.count = log.count.or(counts.map(|column| column.title.clone()));
    if given.table.outcome_names().is_none() && given.bins.is_none() {
        add_rewards(table, profiles, &mut log)?;
    } else if let (Some(bins), None) = (&given.bins, &given.table.rewards) {
        let mut rewards = example_rewards(bins.len() + 1);
        if let (Rewards::List(all), true) =
            (&mut rewards, log.outcome.as_deref().is_some_and(suggests_failure))
        {
            all.reverse();
        }
        log.table.rewards = Some(rewards);
    }
    Some(log)
}

/// The column that likeliest names the actions. One with no telling title must be `plausible`, and
/// must not describe the tasks: a column that has one value for each task does.
fn names<'a, 'b>(
    table: &Table<'_>,
    profiles: &'a [Profile<'b>],
    plausible: impl Fn(&Profile<'_>) -> bool,
) -> Option<&'a Profile<'b>> {
    let about = table.grid.about;
    // The title "name" may be a task's, and then it has many values.
    let is_fit =
        |one: &&Profile<'_>| one.labels.len() <= FEW || name_rank(one.title()) != name_rank("name");
    let mut titled = Vec::from_iter(
        profiles.iter().filter(is_fit).filter(|one| name_rank(one.title()).is_some()),
    );
    titled.sort_by_key(|one| (one.labels.len() == 1, name_rank(one.title())));
    let files = profiles.iter().find(|one| about.files > 1 && one.title() == FILE);
    let groups = profiles.iter().find(|one| Some(one.column.index) == about.groups);
    if let Some(found) = titled.first().copied().or(files).or(groups) {
        return Some(found);
    }
    let task = profiles.iter().find(|one| names_tasks(one.title()) && one.labels.len() > FEW);
    let follows_task = |one: &Profile<'_>, task: &Profile<'_>| {
        let mut seen = HashMap::new();
        table.body.iter().all(|row| {
            let [task, own] = [task, one].map(|of| row.get(of.column.index).map(Value::text));
            *seen.entry(task).or_insert(own.clone()) == own
        })
    };
    let is_name = |one: &&Profile<'_>| {
        let is_words = one.numbers.is_empty() && !one.is_binary() && !is_date(&one.labels[0]);
        let is_trait = describes_tasks(one.title())
            || one.title().contains('.')
            || task.is_some_and(|task| follows_task(one, task));
        one.column.is_own() && is_words && !is_trait && plausible(one)
    };
    profiles.iter().find(is_name)
}

/// Whether a date is no later than a deadline, if the table has both.
fn on_time(profiles: &[Profile<'_>]) -> Option<String> {
    let dates = || profiles.iter().filter(|one| is_date(&one.labels[0])).map(Profile::title);
    let deadline = dates().find(|title| has_word(title, &DEADLINES))?;
    let done = dates().rfind(|title| !has_word(title, &DEADLINES))?;
    Some(format!("{}<={}", written(done), written(deadline)))
}

/// Rewards for the labels that the outcomes have or, if those are many numbers, two bins.
fn add_rewards(table: &Table<'_>, profiles: &[Profile<'_>], log: &mut LogOptions) -> Option<()> {
    let outcome = [log.outcome.clone().unwrap_or("outcome".into())];
    let texts = log.actions.as_deref().unwrap_or(&outcome);
    let bind = |text: &String| match log.actions {
        Some(_) => Field::bind_named(table, text, "").ok(),
        None => Field::bind(table, text, "").ok(),
    };
    let fields: Vec<Field<'_>> = texts.iter().map(bind).collect::<Option<_>>()?;
    let (numbers, mut labels) = (Numbers::new(table, [], None), Vec::<String>::new());
    for (field, &row) in
        table.body.iter().flat_map(|row| fields.iter().map(move |field| (field, row)))
    {
        let label = field.label(row, &numbers).ok().filter(|label| !may_be_missing(label));
        let is_new = |label: &str| labels.iter().all(|other| value_key(other) != value_key(label));
        if let Some(label) = label.filter(|label| labels.len() <= FEW && is_new(label)) {
            labels.push(label.into());
        }
    }
    let profile = profiles.iter().find(|one| Some(one.column) == fields[0].column());
    if let Some(scores) =
        profile.filter(|one| !one.numbers.is_empty() && (labels.len() > GRADES || !one.is_whole()))
    {
        let mut values = Vec::from_iter(scores.values());
        values.sort_by(f64::total_cmp);
        let rewards =
            if suggests_failure(scores.title()) { [TOP_REWARD, 0.0] } else { [0.0, TOP_REWARD] };
        log.bins = Some(vec![values[values.len() / 2]]);
        log.table.rewards = Some(Rewards::List(rewards.into()));
        return Some(());
    }
    let counts_failures = fields[0].column().is_some_and(|column| suggests_failure(&column.title));
    if labels.iter().all(|label| truth(label).is_some()) {
        labels = vec!["false".into(), "true".into()];
    }
    // In a column of errors a gap is a success. In any other, it may be a run that crashed.
    let is_clean =
        counts_failures && profile.is_some_and(|one| one.numbers.is_empty() && !one.is_binary());
    let has_gaps = fields.iter().any(|field| table.body.iter().any(|&row| field.meets_gap(row)));
    labels.extend((has_gaps && is_clean).then(String::new));
    let has = |fits: &dyn Fn(&str) -> bool| labels.iter().any(|label| fits(label));
    // Inspect grades with C for correct, and I for incorrect.
    let is_graded = has(&|label| label == "I");
    let is_good =
        |label: &str| label.is_empty() || suggests_success(label) || (label == "C" && is_graded);
    // Beside `not placed`, `placed` is good, though no list has the word.
    let by_contrast = !has(&is_good);
    let are_grades = labels.iter().all(|label| grade(label).is_some());
    let level = |label: &str| match value_key(label).parse::<f64>() {
        _ if are_grades => grade(label).unwrap_or_default(),
        Ok(value) if counts_failures => -value,
        Ok(value) => value,
        Err(_) => f64::from(is_good(label) || (by_contrast && !suggests_failure(label))),
    };
    labels.sort_by(|a, b| level(a).total_cmp(&level(b)));
    let (least, most) = (level(labels.first()?), level(labels.last()?));
    let last = labels.len() - 1;
    let reward = |at: usize, label: &str| match most - least {
        0.0 => TOP_REWARD * f64::from(at == last),
        span => (TOP_REWARD * (level(label) - least) / span).round(),
    };
    let pairs = labels.iter().enumerate().map(|(at, label)| (label.clone(), reward(at, label)));
    // Beside verdicts, a gap is a trial that was not checked.
    let has_crashes = has_gaps && !is_clean && !log.table.skip_missing && log.verdict.is_none();
    let crashed = has_crashes.then(|| (String::new(), 0.0));
    log.table.rewards = Some(Rewards::Named(pairs.chain(crashed).collect()));
    (labels.len() <= FEW).then_some(())
}
