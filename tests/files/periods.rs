//! A problem's history in JSON, and the log of one period.

use papu::io::{self, Cell, PeriodOptions};
use papu::{Contract, Period, Problem, Result, Seen};

use crate::{assert_refused, courier, swap};

fn count(log: impl AsRef<[u8]>, set: impl FnOnce(&mut PeriodOptions)) -> Result<Seen> {
    let mut options = PeriodOptions::default();
    set(&mut options);
    io::count_reader(log.as_ref(), &courier(), &options)
}

#[track_caller]
fn assert_counts(seen: Result<Seen>, counts: [f64; 2], warnings: &[&str]) {
    let seen = seen.unwrap();
    assert_eq!(seen.counts.as_deref(), Some(&counts[..]));
    let are_there = warnings.iter().zip(seen.warnings()).all(|(text, own)| own.contains(text));
    assert!(are_there && seen.warnings().len() == warnings.len(), "{:?}", seen.warnings());
}

#[test]
fn a_history_reads_back_the_same_in_format_3() {
    let periods = vec![
        Period::new(vec![0.0, 40.5], vec![470.0, 950.0]).with_name("March"),
        Period::declined(vec![-3.0, 0.0]),
    ];
    let problem = courier().with_history(periods).unwrap();
    let text = problem.to_json();
    assert!(text.contains("papu-problem/3") && !courier().to_json().contains("history"));
    assert_eq!(Problem::from_json(&text).unwrap(), problem);
    for (part, by, causes) in [
        ("[470, 950]", "[470]", &["history", "period 1 (\"March\")", "1 counts, but 2"][..]),
        ("[470, 950]", "[470.5, 950]", &["\"late\"", "not a whole number"]),
        ("[470, 950]", "[0, 0]", &["all 0"]),
        ("[470, 950]", "[-1, 950]", &["may not be negative"]),
        ("\"declined\": true", "\"declined\": false", &["period 2", "needs \"counts\""]),
        ("\"declined\": true", "\"declined\": true, \"counts\": [1, 1]", &["declined has no"]),
        ("\"declined\"", "\"decline\"", &["history", "decline"]),
    ] {
        assert_refused(Problem::from_json(&swap(&text, part, by)), causes);
    }
    let many = vec![Period::declined(vec![0.0; 2]); papu::limits::PERIODS + 1];
    assert_refused(courier().with_history(many), &["501 periods", "limit"]);
}

#[test]
fn a_log_gives_the_same_counts_in_every_format() {
    for log in [
        "task,outcome\n1,late\n2,on time\n3,On Time\n",
        "outcome\nlate\non time\non time\n",
        "March\n\nOutcome\r\nlate\r\non time\r\non time",
        "task;outcome\n1;late\n2;on time\n3;on time\n",
        "{\"outcome\": \"late\"}\n{\"outcome\": \"on time\"}\n{\"outcome\": \"on time\"}\n",
        "[{\"outcome\": \"late\"}, {\"outcome\": \"on time\"}, {\"outcome\": \"on time\"}]",
        "- outcome: late\n- outcome: on time\n- outcome: on time\n",
        "| task | outcome |\n| - | - |\n| 1 | late |\n| 2 | on time |\n| 3 | on time |\n",
    ] {
        assert_counts(count(log, |_| {}), [1.0, 2.0], &[]);
    }
    let rows = ["outcome", "late", "on time"].map(|text| vec![Cell::Text(text.into())]);
    assert_counts(io::count_cells(&rows, &courier(), &PeriodOptions::default()), [1.0; 2], &[]);
}

#[test]
fn a_long_log_is_read_in_parts_even_with_one_column() {
    for (header, rows) in [
        ("outcome\n", "late\non time\non time\n"),
        ("n,outcome\n", "1,late\n2,on time\n3,on time\n"),
    ] {
        assert_counts(
            count(header.to_owned() + &rows.repeat(120_000), |_| {}),
            [120_000.0, 240_000.0],
            &[],
        );
    }
}

#[test]
fn the_options_say_where_the_outcomes_are() {
    let log = "id,ok,score,region\n1,TRUE,7,EU\n2,false,3,EU\n3,true,5,US\nTotal,2,15,\n";
    let by = |column: &str, set: fn(&mut PeriodOptions)| {
        count(log, |options| {
            options.outcome = Some(column.into());
            set(options);
        })
    };
    let labelled =
        |options: &mut PeriodOptions| options.labels = Some(vec!["false".into(), "true".into()]);
    assert_counts(by("ok", labelled), [1.0, 2.0], &["skipped as a sum"]);
    assert_counts(by("score>6", labelled), [2.0, 1.0], &["skipped as a sum"]);
    let in_europe = |options: &mut PeriodOptions| {
        (options.bins, options.table.filters) = (Some(vec![5.0]), vec!["region='EU'".into()]);
    };
    assert_counts(by("score", in_europe), [1.0, 1.0], &["skipped as a sum"]);
    assert_refused(by("ok", |_| {}), &["cell B2", "\"TRUE\" is none of the problem's", "--labels"]);
    assert_refused(by("score", |options| options.bins = Some(vec![1.0, 2.0])), &["3 outcomes"]);
    assert_refused(by("ok", |options| options.labels = Some(vec!["a".into(); 2])), &["twice"]);
    assert_refused(by("ok", |options| options.table.spread = Some(0.1)), &["no --spread"]);
}

#[test]
fn no_task_is_lost_without_a_word() {
    let log = "task,outcome\n1,late\n2,\n3,on time\n4\n";
    assert_refused(count(log, |_| {}), &["cell B3", "--skip-missing"]);
    assert_counts(
        count(log, |options| options.table.skip_missing = true),
        [1.0; 2],
        &["left out 2 tasks"],
    );
    assert_refused(count("outcome\nlate\non tme\n", |_| {}), &["\"on tme\"", "on time"]);
    assert_refused(count("task,result\n1,late\n", |_| {}), &["outcome", "result"]);
    let undated = "date,outcome\n2027-03-01,late\n,late\n2027/03/01 12:30,on time\n";
    assert_counts(count(undated, |_| {}), [2.0, 1.0], &["counted 1 task on no day"]);
    assert_eq!(count(undated, |_| {}).unwrap().days[0].counts, [1.0, 1.0]);
    let named = |options: &mut PeriodOptions| options.date = Some("day".into());
    assert_refused(count("day,outcome\n01/03/2027,late\n", named), &["cell A2", "year first"]);
}

#[test]
fn a_format_reads_dates_whose_year_is_not_first() {
    let read = |date: &str, format: &str| {
        let log = format!("date,outcome\n{date},late\n");
        count(log, |options| options.date_format = Some(format.into()))
    };
    for (date, format) in [
        ("01/03/2027", "%d/%m/%Y"),
        ("3/1/2027 4:05 PM", "%m/%d/%Y"),
        ("1.3.27", "%d.%m.%y"),
        ("1 Mar 2027", "%d %b %Y"),
        ("1803902400", "%s"),
        // A workbook's own dates come with the year first.
        ("2027-03-01", "%d/%m/%Y"),
    ] {
        assert_eq!(read(date, format).unwrap().days[0].date, "2027-03-01", "{date}");
    }
    for (date, format) in
        [("13/3/2027", "%m/%d/%Y"), ("1/3/27", "%d/%m/%Y"), ("1/3/2027", "%d/%m/%y"), ("1", "%")]
    {
        assert_refused(read(date, format), &["cell A2", "no date in the format"]);
    }
    assert_counts(count("date,outcome\n1/3/2027,late\n", |_| {}), [1.0, 0.0], &["--date-format"]);
}

#[test]
fn the_dates_show_when_the_rates_changed() {
    let day = |day: usize| {
        let late = if day < 12 { 15 } else { 60 };
        String::from_iter((0..100).map(|task| {
            format!("2027-03-{day:02},{}\n", if task < late { "late" } else { "on time" })
        }))
    };
    let review = |days: std::ops::RangeInclusive<usize>| {
        let log = format!("date,outcome\n{}", String::from_iter(days.rev().map(day)));
        let contract = Contract::deterministic(vec![0.0, 3_000.0]);
        papu::review(&courier(), &contract, &count(log, |_| {}).unwrap()).unwrap()
    };
    let (changed, steady) = (review(1..=20), review(1..=11));
    let runs =
        Vec::from_iter(changed.stretches.iter().map(|one| (&*one.from, &*one.to, one.as_expected)));
    assert_eq!(runs, [("2027-03-01", "2027-03-11", true), ("2027-03-12", "2027-03-20", false)]);
    assert_eq!(
        (changed.as_expected, &changed.stretches[1].fits),
        (false, &vec!["standard".into()])
    );
    assert_eq!((steady.as_expected, steady.stretches.len()), (true, 1));
    assert_eq!(steady.period().name.unwrap(), "2027-03-01 to 2027-03-11");
}
