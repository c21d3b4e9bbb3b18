//! What the words of a column's title suggest that it holds. They guide guesses and warnings, and
//! never what a number means.

use crate::io::wording::folded;

/// What a title is to the flags.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io) enum Role {
    /// An outcome or a cost that only the header, and only the right sheet, would have.
    Key,
    /// Another outcome, cost or total.
    Value,
    /// A name, or something to filter by.
    Other,
    /// No flag uses it, but a warning may.
    Watched,
    Unused,
}

/// Titles of a column that names the actions, the likeliest first.
const NAMES: [&str; 17] = [
    "action",
    "model",
    "name",
    "system",
    "agent",
    "vendor",
    "supplier",
    "carrier",
    "courier",
    "provider",
    "contractor",
    "method",
    "mode",
    "variant",
    "config",
    "arm",
    "treatment",
];

/// Words for one task.
const TASKS: [&str; 13] = [
    "task",
    "doc",
    "instance",
    "question",
    "sample",
    "problem",
    "test",
    "testcase",
    "case",
    "example",
    "job",
    "benchmark",
    "dataset",
];

/// Words for what tasks differ in.
const TRAITS: [&str; 17] = [
    "level",
    "difficulty",
    "category",
    "subject",
    "topic",
    "domain",
    "split",
    "language",
    "repo",
    "filter",
    "region",
    "epoch",
    "seed",
    "date",
    "day",
    "month",
    "year",
];

/// Words for a number of trials.
const TOTALS: [&str; 19] = [
    "total",
    "n",
    "tasks",
    "trials",
    "cases",
    "runs",
    "samples",
    "count",
    "questions",
    "problems",
    "attempts",
    "items",
    "tests",
    "orders",
    "shipments",
    "deliveries",
    "examples",
    "episodes",
    "instances",
];

/// Words for a good outcome.
const SUCCESSES: [&str; 20] = [
    "accepted",
    "pass",
    "passed",
    "passes",
    "solved",
    "resolved",
    "correct",
    "right",
    "success",
    "successes",
    "succeeded",
    "accuracy",
    "acc",
    "ok",
    "good",
    "win",
    "wins",
    "delivered",
    "true",
    "yes",
];

/// Words for a bad outcome.
const FAILURES: [&str; 25] = [
    "damaged",
    "defect",
    "defective",
    "rejected",
    "rejects",
    "scrap",
    "scrapped",
    "defects",
    "delay",
    "fail",
    "failed",
    "fails",
    "failure",
    "failures",
    "unsolved",
    "unresolved",
    "incorrect",
    "wrong",
    "error",
    "errors",
    "bad",
    "late",
    "lost",
    "not",
    "no",
];

/// Grades of work, from worst to best. Those in one text are equal.
const GRADES: [&str; 7] = [
    "terrible awful unacceptable worst",
    "poor bad weak fail failed",
    "fair mediocre partial marginal",
    "ok okay average adequate acceptable satisfactory",
    "good",
    "great strong",
    "excellent outstanding perfect best",
];

/// A label's place among the grades, if it is one. "Very" moves it half a place from the middle.
pub(in crate::io) fn grade(label: &str) -> Option<f64> {
    let label = folded(label);
    let word = label.strip_prefix("very ").unwrap_or(&label);
    let place = GRADES.iter().position(|equals| equals.split(' ').any(|one| one == word))?;
    let from_middle = place as f64 - (GRADES.len() / 2) as f64;
    Some(from_middle + if word == label { 0.0 } else { from_middle.signum() / 2.0 })
}

pub(in crate::io) fn words(title: &str) -> Vec<String> {
    let title = folded(title);
    let words = title.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(String::from).collect()
}

pub(in crate::io) fn has_word(title: &str, wanted: &[&str]) -> bool {
    words(title).iter().any(|word| wanted.contains(&&**word))
}

/// How likely a title is to be that of the actions' names: 0 is the likeliest. `model` and
/// `Model name` have a rank, and `model size` has none.
pub(in crate::io) fn name_rank(title: &str) -> Option<usize> {
    let subject = subject(title);
    NAMES.iter().position(|&name| subject == name)
}

/// What a title is about, in one word: `model` for `Model name`, `eval.model` and `model.id`.
fn subject(title: &str) -> String {
    const LABELS: [&str; 7] = ["name", "id", "label", "idx", "index", "number", "no"];
    let mut steps = title.rsplit('.').map(|step| words(step).concat());
    let last = steps.next().unwrap_or_default();
    if LABELS.contains(&&*last) {
        return steps.next().filter(|_| last != "name").unwrap_or(last);
    }
    LABELS.iter().find_map(|label| last.strip_suffix(label)).unwrap_or(&last).into()
}

/// Such as `task`, `doc_id` and `testIdx`.
pub(in crate::io) fn names_tasks(title: &str) -> bool {
    TASKS.contains(&&*subject(title))
}

/// The same, or a title that may name anything, such as `id` or the `key` of records.
pub(in crate::io) fn may_name_tasks(title: &str) -> bool {
    names_tasks(title) || matches!(&*words(title).concat(), "id" | "key")
}

/// Such as `difficulty` and `month`, whose values part the tasks and not the ways to do them.
pub(in crate::io) fn describes_tasks(title: &str) -> bool {
    names_tasks(title) || TRAITS.contains(&&*subject(title))
}

/// Such as `count`, `n` and `number of trials`, in a log.
pub(in crate::io) fn suggests_count(title: &str) -> bool {
    const COUNTS: [&str; 9] =
        ["count", "counts", "n", "freq", "frequency", "trials", "tasks", "cases", "runs"];
    let mut words = words(title);
    words.retain(|word| !["num", "number", "of"].contains(&&**word));
    !words.is_empty() && words.iter().all(|word| COUNTS.contains(&&**word))
}

/// Such as `tasks`, `test_cases` and `total_tests`, but not `total_cost` or `tasks_solved`.
pub(in crate::io) fn suggests_total(title: &str) -> bool {
    let is_total = |word: &String| TOTALS.contains(&&**word);
    let is_filler = |word: &String| ["num", "number", "of", "test", "all"].contains(&&**word);
    let words = words(title);
    words.iter().any(is_total) && words.iter().all(|word| is_total(word) || is_filler(word))
}

pub(in crate::io) fn says_percent(title: &str) -> bool {
    title.contains(['%', '％']) || has_word(title, &["percent", "percentage", "pct"])
}

pub(in crate::io) fn suggests_rate(title: &str) -> bool {
    says_percent(title) || has_word(title, &["rate", "accuracy", "acc", "share", "score"])
}

pub(in crate::io) fn suggests_average(title: &str) -> bool {
    has_word(title, &["avg", "average", "mean", "per"])
}

pub(in crate::io) fn suggests_failure(title: &str) -> bool {
    has_word(title, &FAILURES)
}

pub(in crate::io) fn suggests_success(title: &str) -> bool {
    (has_word(title, &SUCCESSES) || folded(title).contains("on time")) && !suggests_failure(title)
}

pub(in crate::io) fn suggests_cost(title: &str) -> bool {
    has_word(title, &["cost", "costs", "price", "usd", "eur", "spend", "spent", "fee", "charge"])
}
