//! Logs of trials, from file to problem.

use papu::io::{LogOptions, estimate_bytes, parse_names};
use papu::{Outcome, Problem, Result, Trials, estimate};

use crate::xlsx::workbook;
use crate::{TABLE, assert_refused, assert_same, assert_warns, courier, read, swap};

const LOG: &str = "action,outcome,cost\nvan,late,2.5\nbike,ok,1\nvan,ok,3\nbike,ok,1.5\nvan,ok,4\n";

fn from_log(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut LogOptions)) -> Result<Problem> {
    let mut options = LogOptions::default();
    options.table.rewards = "late=0,ok=10".parse().ok();
    set(&mut options);
    estimate_bytes(bytes.as_ref(), &options)
}

/// What [`LOG`] holds, given with no file.
fn expected() -> Problem {
    let (mut van, mut bike) = (Trials::new("van"), Trials::new("bike"));
    [(0, 2.5), (1, 3.0), (1, 4.0)].into_iter().for_each(|(outcome, cost)| van.add(outcome, cost));
    [1.0, 1.5].into_iter().for_each(|cost| bike.add(1, cost));
    estimate(vec![Outcome::new("late", 0.0), Outcome::new("ok", 10.0)], &[van, bike], 0.95).unwrap()
}

#[test]
fn a_log_is_read_as_people_save_it() {
    for text in [
        LOG.into(),
        format!("\u{feff}Trials in May\r\n\r\n{}", LOG.replace(',', ";").replace('.', ",")),
        swap(LOG, "action,outcome,cost", "Action , OUTCOME,Cost"),
        swap(LOG, "late", "ｌａｔｅ."),
        swap(LOG, "cost", "Cost ($)"),
        swap(LOG, "van,ok,3", " van ,OK,$3.00\n\naction,outcome,cost"),
    ] {
        assert_eq!(from_log(text, |_| {}), Ok(expected()));
    }
    assert_same(&read(expected().to_json()).unwrap(), &expected());
}

#[test]
fn booleans_in_a_workbook_are_outcomes() {
    let text = |text: &str| format!(r#"<c t="str"><v>{text}</v></c>"#);
    let trial =
        |ok| format!(r#"<row>{}<c t="b"><v>{ok}</v></c><c><v>2</v></c></row>"#, text("van"));
    let header = ["action", "outcome", "cost"].map(text).concat();
    let sheet = format!("<row>{header}</row>{}", [1, 0, 1, 1].map(trial).concat());
    let book = workbook(&[("name=\"Log\"", &sheet)], "", "");
    let problem = from_log(book, |o| o.table.rewards = "false=0,true=1".parse().ok()).unwrap();
    assert_eq!(problem.probabilities().next(), Some(&[0.25, 0.75][..]));
}

#[test]
fn flags_name_the_columns_and_the_outcomes() {
    let problem = from_log(swap(LOG, "action,outcome,cost", "mode,result,usd,note"), |o| {
        (o.table.action, o.table.cost) = (Some("mode".into()), Some("usd".into()));
        (o.table.outcomes, o.table.rewards) = (parse_names("late,ok").ok(), "0,10".parse().ok());
        o.outcome = Some("result".into());
    });
    assert_same(problem.as_ref().unwrap(), &expected());
    assert_warns(&problem.unwrap(), &["\"note\"", "\"van\" has too few", "\"bike\" has too few"]);
}

#[test]
fn names_that_differ_in_case_are_merged_aloud() {
    let problem = from_log(swap(LOG, "van,ok,3", "Van,ok,3"), |_| {}).unwrap();
    assert_same(&problem, &expected());
    assert_warns(&problem, &["\"Van\"", "too few", "too few"]);
}

#[test]
fn an_accent_typed_in_two_ways_is_one_name() {
    let text = swap(&swap(LOG, "van", "vélo"), "vélo,ok,3", "ve\u{301}lo,ok,3");
    assert_eq!(from_log(text, |_| {}).unwrap().costs(), expected().costs());
}

#[test]
fn a_row_of_sums_is_skipped_aloud() {
    let dated = String::from_iter(LOG.lines().map(|line| format!("day,{line}\n")));
    let problem = from_log(dated + "Total,,,12\n", |_| {}).unwrap();
    assert_same(&problem, &expected());
    assert_warns(&problem, &["row 7", "\"day\"", "too few", "too few"]);
}

#[test]
fn a_bad_trial_names_its_cell() {
    let trial = |row| from_log(swap(LOG, "van,ok,3", row), |_| {});
    assert_refused(trial("van,laet,3"), &["cell B4", "did you mean \"late\""]);
    assert_refused(trial("van,,3"), &["cell B4", "empty"]);
    assert_refused(trial("van,ok,"), &["cell C4", "empty"]);
    assert_refused(trial("van,ok,-3"), &["cell C4", "negative"]);
    assert_refused(trial(",ok,3"), &["cell A4", "empty"]);
}

#[test]
fn what_is_no_log_or_lacks_rewards_is_explained() {
    assert_refused(from_log(LOG, |o| o.table.rewards = None), &["--rewards", "\"late\", \"ok\""]);
    assert_refused(from_log(LOG, |o| o.table.spread = Some(0.1)), &["--spread"]);
    assert_refused(from_log(LOG, |o| o.confidence = 95.0), &["confidence is 95"]);
    assert_refused(from_log(TABLE, |_| {}), &["no column \"outcome\""]);
    assert_refused(from_log(courier().to_json(), |_| {}), &["JSON"]);
    assert_refused(read(LOG), &["papu estimate"]);
}
