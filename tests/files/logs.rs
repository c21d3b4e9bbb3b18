//! Logs of trials, from file to problem.

use papu::io::{LogOptions, estimate_bytes, parse_names};
use papu::{CostSet, Outcome, Problem, Result, Trials, estimate};

use crate::flags::{assert_says, costs, log, outcomes, rows, warnings};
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
    let scores = |text| log(text, "--bins 5 --rewards 0,1 --costs 1");
    assert_eq!(rows(scores("action,outcome\na,3\na,8\nTotal,11\n")), "a: 1 1");
    // An action may have that name.
    assert_eq!(rows(scores("action,outcome\nTotal,3\nTotal,8\n")), "Total: 1 1");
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

#[test]
fn outcomes_match_by_value_and_versions_stay_apart() {
    let text = "action;outcome;cost\n3.1;1.0;1\n3.10;0,0;1\n7;TRUE;1\n7.0;1;1\n007;false;1\n";
    for rewards in ["0=0,1=5", "0.0=0,1.00=5", "False=0,True=5"] {
        let read = log(text, &format!("--rewards {rewards}"));
        assert_eq!(rows(read), "3.1: 0 1; 3.10: 1 0; 7: 0 2; 007: 1 0");
    }
}

#[test]
fn an_empty_cell_may_be_an_outcome() {
    let text = "model,error\na,slow\nb,\na,\nb,\nOur runs in May,\n";
    let read = log(text, "--action model --outcome error --rewards slow=0,=5 --costs 1,2");
    assert_eq!(outcomes(read.clone()), "slow=0,(blank)=5");
    assert_eq!(rows(read), "a: 1 1; b: 0 2");
}

#[test]
fn a_missing_cost_keeps_its_outcome() {
    let text = "action,outcome,cost\na,ok,2\na,late,\na,ok,2\na,,9\n,ok,9\na,N/A,9\nb,ok,n/a\n";
    let read = |more| log(text, &format!("--rewards late=0,ok=10 {more}"));
    assert_refused(read(""), &["cell C3", "--skip-missing"]);
    assert_refused(read("--skip-missing"), &["no trial has a cost for \"b\"", "--costs b=COST"]);
    let skipped = read("--skip-missing --costs b=5");
    assert_eq!(
        (rows(skipped.clone()), costs(skipped.clone())),
        ("a: 1 2; b: 0 1".into(), vec![2.0, 5.0])
    );
    assert_says(
        &warnings(skipped),
        &["left out 3 trials", "row 5, row 6, row 7", "1 trial with a missing cost"],
    );
    let spread = read("--skip-missing --costs b=5 --spread 20%").unwrap();
    assert_eq!(spread.costs(), &CostSet::boxed(vec![2.0, 4.0], vec![2.0, 6.0]));
    assert_refused(read("--skip-missing --costs b=5 --scaled 1..2"), &["--scaled", "\"a\""]);
}

#[test]
fn a_bin_holds_its_lower_edge() {
    let scores = ["-1", "4.99", "5", "8.9", "9", "10", "9.0"].map(|score| format!("a,{score},1\n"));
    let read = |flags| log(format!("action,outcome,cost\n{}", scores.concat()), flags);
    assert_eq!(rows(read("--bins 5,9 --rewards 0,4,9")), "a: 2 2 3");
    assert_eq!(
        outcomes(read("--bins 5,9 --rewards 0,4,9")),
        "below 5=0,5 to below 9=4,9 or more=9"
    );
    assert_eq!(outcomes(read("--bins 5 --rewards poor=0,fine=4")), "poor=0,fine=4");
    assert_eq!(rows(read("--outcome outcome/10 --bins 50% --rewards 0,4")), "a: 2 5");
    assert_refused(read("--bins 5,9 --rewards 0,4"), &["3 outcomes"]);
    assert_refused(read("--bins 9,5 --rewards 0,4,9"), &["above the last"]);
    assert_refused(
        log("action,outcome,cost\na,80%,1\n", "--bins 50 --rewards 0,1"),
        &["--bins 50%"],
    );
}

#[test]
fn a_wide_log_has_a_column_for_each_action() {
    let text = "task,a,b,a usd,b usd\nsum,0,1,1,3\nsort,,1,1,3\nfind,1,1,1,3\nTotal,1,3,3,9\n";
    let read = |flags| log(text, &format!("--rewards 0=0,1=5 --skip-missing --actions {flags}"));
    assert_eq!(rows(read("b,a --costs 9,2")), "b: 0 3; a: 1 1");
    assert_eq!(costs(read("b,a --costs a=2,b=9")), [9.0, 2.0]);
    assert_eq!(costs(read("a,b --cost a usd,b usd")), [1.0, 3.0]);
    assert_eq!(rows(read("a,both=a*b --costs 1,2 --where task!='Total'")), "a: 1 1; both: 1 1");
    let scaled = read("a,b --costs 2,9 --scaled 1..2").unwrap();
    assert_eq!(scaled.costs(), &CostSet::scaled(vec![2.0, 9.0], 1.0, 2.0));
    let ragged =
        log("a,b\n1,1\n,0\n", "--actions a,b --rewards 0=0,1=5 --costs 1,2 --skip-missing");
    assert_eq!(rows(ragged), "a: 0 1; b: 1 1");
    let blank = log("task,a,b\nt1,slow,\nt2,,\n", "--actions a,b --rewards slow=0,=5 --costs 1,2");
    assert_eq!(rows(blank), "a: 1 1; b: 0 2");
    assert_refused(read("a,b"), &["--costs"]);
    assert_refused(read("a,b --cost a usd"), &["one for each"]);
    assert_refused(read("a,b --costs 1,2 --action task"), &["--action"]);
    assert_refused(read("a,b --costs 1,2 --total 3"), &["--total"]);
}

#[test]
fn a_log_takes_filters_and_names_of_several_columns() {
    let text = "model,effort,ok,cost\nm,low,1,1\nm,high,1,2\nm,low,?,1\nm,low,0,1\n";
    let read = |flags| log(text, &format!("--outcome ok --rewards 0=0,1=5 {flags}"));
    assert_eq!(rows(read("--action model,effort --where ok!='?'")), "m / low: 1 1; m / high: 0 1");
    assert_eq!(rows(read("--action 'mine' --where ok>=0")), "mine: 1 2");
    assert_refused(read("--action model --where cost>5"), &["none meets --where"]);
}
