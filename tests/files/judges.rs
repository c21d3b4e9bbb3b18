//! A judge and its audits in JSON, in flags, in a table and in logs.

use papu::io::{self, JudgeOptions, JudgeSource, LogOptions, PeriodOptions, RuleOptions};
use papu::{Audit, Confusion, Judge, PerOutcome, Period, Problem, Result, Terms};
use rand::{RngExt, SeedableRng};

use crate::{assert_refused, assert_warns, courier, swap};

const JSON: &str = r#"{
  "outcomes": [{"name": "open", "reward": 0}, {"name": "done", "reward": 5}],
  "actions": [{"name": "bot", "counts": [70, 130]},
              {"name": "cheat", "counts": [130, 70], "judge": {"counts": [[31, 69], [5, 95]]}}],
  "costs": {"type": "box", "low": [0.1, 0], "high": [0.3, 0.1]},
  "judge": {"verdicts": ["no", "yes"], "counts": [[88, 12], [5, 95]]},
  "audit": {"cost": 4, "rate": [0, "10%"]},
  "rules": {"min_payment": {"yes / open": -25}, "max_payment": 2}}"#;

const TABLE: &str = "action,outcome,no,yes\n,done,5,95\n,open,88,12\n\
    cheat,open,31,69\ncheat,done,5,95\n,audit rate,,10%\n,audit cost,$4,\n";

fn support() -> Problem {
    Problem::from_json(JSON).unwrap()
}

/// The same outcomes, actions and costs, and nothing else.
fn bare() -> Problem {
    let own = support();
    Problem::new(own.outcomes().into(), own.actions().into(), own.costs().clone()).unwrap()
}

fn flags(problem: Problem, judge: &str, rate: &str) -> Result<Problem> {
    let mut options = JudgeOptions::default();
    options.judge = (!judge.is_empty()).then(|| judge.parse()).transpose()?;
    options.audit_rate = (!rate.is_empty()).then(|| rate.parse()).transpose()?;
    options.apply(problem)
}

fn table(text: &str) -> Result<Problem> {
    let mut options = JudgeOptions::default();
    options.judge = Some(JudgeSource::Bytes(text.into()));
    options.apply(bare())
}

#[test]
fn a_judge_reads_back_the_same_in_format_3() {
    let (problem, text) = (support(), support().to_json());
    assert_eq!(problem.cases(), ["yes / open", "no", "yes", "yes / done"]);
    assert_eq!(problem.least_payments(), [-25.0, 0.0, 0.0, 0.0]);
    assert!(text.contains("papu-problem/3") && Problem::from_json(&text) == Ok(problem.clone()));
    assert!(bare().cases().is_empty() && bare().plain() == Ok(bare()));
    assert_refused(problem.to_csv(), &["cannot hold the judge"]);
}

#[test]
fn the_plain_problem_has_the_products_and_the_tiers() {
    let plain = support().plain().unwrap();
    let at = |name: &str| plain.outcomes().iter().position(|one| one.name == name).unwrap();
    let cheat = plain.probabilities().nth(1).unwrap();
    assert!((cheat[at("yes / open")] - 0.65 * 0.69 * 0.1).abs() < 1e-15);
    assert!((cheat[at("yes / open (not audited)")] - 0.65 * 0.69 * 0.9).abs() < 1e-15);
    assert_eq!([at("yes / open"), at("yes / done")].map(|w| plain.rewards()[w]), [-4.0, 1.0]);
    assert!(plain.judge().is_none() && plain.terms().same_pay.len() == 2);
}

#[test]
fn a_rule_outlasts_a_rate_at_which_its_case_cannot_occur() {
    let none = flags(support(), "", "0").unwrap();
    assert_eq!((none.cases().len(), none.least_payments()), (2, &[0.0; 2][..]));
    let again = flags(Problem::from_json(&none.to_json()).unwrap(), "", "YES=10%").unwrap();
    assert_eq!(again, support());
    let mut rules = RuleOptions::default();
    rules.min_payment = "No/Open=-3".parse().ok();
    let later = flags(rules.apply(support()).unwrap(), "", "50%").unwrap();
    assert_eq!((&*later.cases()[0], later.least_payments()[0]), ("no / open", -3.0));
}

#[test]
fn the_short_form_follows_the_outcomes_and_keeps_the_verdicts() {
    let rows = |problem: Problem| {
        problem.judge().map(|own| (own.verdicts.clone(), own.shared.rows.clone())).unwrap()
    };
    let matrix = vec![vec![0.88, 0.12], vec![0.05, 0.95]];
    let named = |names: [&str; 2]| (names.map(String::from).to_vec(), matrix.clone());
    assert_eq!(rows(flags(bare(), "88%,95%", "").unwrap()), named(["rejected", "accepted"]));
    let reversed = bare().with_rewards(&[5.0, 0.0]).unwrap();
    assert_eq!(rows(flags(reversed, "0.88, 0.95", "").unwrap()), named(["accepted", "rejected"]));
    let replaced = flags(support(), "88%,95%", "").unwrap();
    assert!(
        replaced.judge().unwrap().own.contains_key("cheat")
            && replaced.audit() == support().audit()
    );
    assert_eq!(rows(replaced), named(["no", "yes"]));
    let taken = Problem::from_json(&swap(&bare().to_json(), "\"done\"", "\"Accepted\"")).unwrap();
    assert_eq!(
        rows(flags(taken, "88%,95%", "").unwrap()),
        named(["judged open", "judged Accepted"])
    );
}

#[test]
fn an_outcomes_rules_go_to_the_cases_that_stand_for_it() {
    let terms = Terms::default().with_min_payment(vec![-1.0, 0.5]);
    let problem = flags(bare().with_terms(terms).unwrap(), "88%,95%", "accepted=10%").unwrap();
    assert_eq!(problem.least_payments(), [-1.0, -1.0, 0.5, 0.5]);
    assert_warns(&problem, &["each case has the rules of the outcome"]);
}

#[test]
fn a_table_gives_the_judge_and_the_audits() {
    let found = table(TABLE).unwrap();
    assert_eq!((found.judge(), found.audit()), (support().judge(), support().audit()));
    let mut again = JudgeOptions::default();
    again.judge = Some(JudgeSource::Bytes("YES,No,outcome\n12,88,open\n95,5,done\n".into()));
    assert_eq!(again.apply(support()), Ok(support()));
    let shared = |text: &str| table(text).unwrap().judge().unwrap().shared.clone();
    assert_warns(&table("outcome,no,yes,why\nopen,8,2,gamed\ndone,1,9,\n").unwrap(), &["\"why\""]);
    let crosstab = "truth,no,yes,All\nOpen,88,12,100\ndone,5,95,100\nAll,93,107,200\n";
    assert_eq!(shared(crosstab), support().judge().unwrap().shared);
    let shares = Confusion::probabilities(vec![vec![0.875, 0.125], vec![0.05, 0.95]]);
    for text in [
        ";no;yes\nopen;87,5;12,5\ndone;5;95\n",
        "outcome,no,yes\nopen,87.5%,12.5%\ndone,0.05,0.95\n",
    ] {
        assert_eq!(shared(text), shares);
    }
    for (part, by, phrases) in [
        (",done,5", ",don,5", &["B2", "\"don\" is no outcome"][..]),
        (",done,5,95\n,open", ",open", &["no row with no action", "\"done\""]),
        ("cheat,done", "cheat,open", &["row 5", "twice"]),
        ("cheat,open", "chet,open", &["\"chet\" is no action"]),
        ("88,12", "88,", &["D3"]),
        ("$4,", "$4,$5", &["one cost"]),
        (",10%", ",10", &["the rate is 10"]),
    ] {
        assert_refused(table(&TABLE.replacen(part, by, 1)), phrases);
    }
}

#[test]
fn a_bad_judge_is_refused_with_its_place_and_cause() {
    let shared = r#""counts": [[88, 12], [5, 95]]"#;
    for (part, by, phrases) in [
        (shared, r#""counts": [[88, 12]]"#, &["judge: ", "1 row, but there are 2 outcomes"][..]),
        (
            shared,
            r#""counts": [[88, 12], [5, 90, 5]]"#,
            &["outcome \"done\" has 3 counts", "2 verdicts"],
        ),
        (shared, r#""counts": [[88, 12], [0, 0]]"#, &["all its counts are 0"]),
        (shared, r#""probabilities": [[0.8, 0.1], [0, 1]]"#, &["sum to 0.9"]),
        (shared, r#""counts": [[30, 10], [3, 1]]"#, &["the judge tells nothing"]),
        ("[[31, 69], [5, 95]]", "[[31, 69]]", &["the judge of action \"cheat\"", "1 row"]),
        ("[[31, 69], [5, 95]]", r#"[[31, 69], [5, 95]], "checked": [3, 3]"#, &["must add up"]),
        (r#"["no", "yes"]"#, r#"["Open", "yes"]"#, &["\"Open\" is named like an outcome"]),
        (
            r#"["no", "yes"]"#,
            r#"["yes / open", "yes"]"#,
            &["two cases would be named \"yes / open\""],
        ),
        (r#"["no", "yes"]"#, r#"["yes", "yes"]"#, &["two verdicts are named"]),
        ("\"10%\"", "1.5", &["audit: the rate is 1.5"]),
        ("[0, \"10%\"]", "[0.1]", &["1 rates, but 2 verdicts"]),
        ("\"cost\": 4", "\"cost\": -4", &["audit: the cost"]),
        ("\"yes / open\": -25", "\"open\": -25", &["there is no case \"open\""]),
        (
            "\"max_payment\": 2",
            "\"max_payment\": [1, 2]",
            &["2 entries, but there are 4 cases: \"yes / open\""],
        ),
    ] {
        assert_refused(Problem::from_json(&swap(JSON, part, by)), phrases);
    }
    let unjudged = swap(&bare().to_json(), "\"costs\"", r#""audit": {"rate": 0.1}, "costs""#);
    assert_refused(Problem::from_json(&unjudged), &["has no judge"]);
    assert_refused(flags(bare(), "", "10%"), &["has no judge", "--judge"]);
    assert_refused(flags(support(), "", "maybe=10%"), &["no verdict \"maybe\""]);
    assert_refused(flags(support(), "50%,50%", ""), &["tells nothing"]);
    assert_refused(flags(bare(), "88,95", ""), &["a share is 88"]);
    assert_refused(flags(bare(), "88%", ""), &["each of two outcomes"]);
    assert_refused(
        flags(papu::examples::get("vendor", None).unwrap(), "88%,95%", ""),
        &["there are 3"],
    );
    let past = bare().with_period(Period::new(vec![0.0, 1.0], vec![7.0, 13.0])).unwrap();
    assert_refused(flags(past, "88%,95%", ""), &["history", "--last 0"]);
    let many =
        Judge::new((0..251).map(|v| v.to_string()), Confusion::counts(vec![vec![1.0; 251]; 2]));
    assert_refused(courier().with_judge(many), &["limit"]);
}

fn estimate(log: &str) -> Result<Problem> {
    let mut options = LogOptions::default();
    (options.table.rewards, options.verdict) = ("bad=0,good=1".parse().ok(), Some("judge".into()));
    io::estimate_bytes(log.as_bytes(), &options)
}

/// 60% of the work is good, and the judge passes 90% of that and 30% of the rest. `checks` has the
/// share of the failed and of the passed trials that are checked.
fn log(trials: usize, checks: [f64; 2]) -> String {
    let rng = &mut chacha20::ChaCha8Rng::seed_from_u64(3);
    let mut row = |_| {
        let is_good = rng.random_bool(0.6);
        let passes = usize::from(rng.random_bool(if is_good { 0.9 } else { 0.3 }));
        let outcome = if rng.random_bool(checks[passes]) {
            ["bad", "good"][usize::from(is_good)]
        } else {
            ""
        };
        format!("bot,{},{outcome},1\n", ["fail", "pass"][passes])
    };
    String::from("action,judge,outcome,cost\n") + &String::from_iter((0..trials).map(&mut row))
}

#[test]
fn a_log_with_verdicts_gives_each_action_its_matrix() {
    let rows = [
        ("a,good,good,1\n", 8),
        ("a,bad,good,1\n", 1),
        ("a,Bad,bad,1\n", 3),
        ("b,good,bad,2\n", 5),
    ];
    let text = String::from("action,judge,outcome,cost\n")
        + &String::from_iter(rows.map(|(row, n)| row.repeat(n)));
    let problem = estimate(&text).unwrap();
    let judge = problem.judge().unwrap();
    assert_eq!(judge.verdicts, ["judged bad", "judged good"]);
    assert_eq!(judge.own["a"], Confusion::counts(vec![vec![3.0, 0.0], vec![1.0, 8.0]]));
    assert_eq!(judge.shared, Confusion::counts(vec![vec![3.0, 5.0], vec![1.0, 8.0]]));
    assert_eq!(problem.actions()[1].distribution.values(), [5.0, 0.0]);
    assert_eq!(Problem::from_json(&problem.to_json()).unwrap().judge(), Some(judge));
    assert_refused(estimate(&(text + "a,,good,1\n")), &["B19", "--skip-missing"]);
}

/// Among the checked trials alone, 78% are good, and the judge passes 81% of the bad ones.
#[test]
fn checks_that_favour_a_verdict_are_scaled_up_within_each() {
    let problem = estimate(&log(40_000, [0.05, 0.5])).unwrap();
    let own = &problem.judge().unwrap().own["bot"];
    let passed = |t: usize| own.rows[t][1] / (own.rows[t][0] + own.rows[t][1]);
    let errors =
        [problem.probabilities().next().unwrap()[1] - 0.6, passed(0) - 0.3, passed(1) - 0.9];
    assert!(errors.iter().all(|error| error.abs() < 0.02), "{errors:?}");
    assert!((600.0..760.0).contains(&own.checked.as_ref().unwrap()[0]));
    assert_warns(&problem, &["of 40000 trials have a true outcome"]);
    assert_eq!(Problem::from_json(&problem.to_json()).unwrap().judge(), problem.judge());
    assert_refused(
        estimate(&log(500, [0.0, 0.5])),
        &["no trial with the verdict \"fail\"", "\"bot\"", "random sample"],
    );
}

#[test]
fn the_log_of_a_period_has_cases_or_verdicts_beside_audits() {
    let count = |log: &str, verdict: Option<&str>| {
        let mut options = PeriodOptions::default();
        options.verdict = verdict.map(String::from);
        io::count_reader(log.as_bytes(), &support(), &options).map(|seen| seen.counts.unwrap())
    };
    let both = "id,judge,outcome\n1,yes,\n2,YES,done\n3,no,\n4,yes,open\n5,yes,N/A\n";
    assert_eq!(count(both, Some("judge")), Ok(vec![1.0, 1.0, 2.0, 1.0]));
    assert_eq!(
        count("outcome\nyes\nyes/done\nno\nYes / open\nyes\n", None),
        count(both, Some("judge"))
    );
    assert_refused(
        count(&swap(both, "3,no,", "3,no,open"), Some("judge")),
        &["B4", "--audit-rate"],
    );
    assert_refused(count("id,judge\n1,yes\n", Some("judge")), &["outcome"]);
    assert_refused(
        count("id,outcome\n1,done\n", None),
        &["none of the problem's cases", "--verdict"],
    );
    assert_eq!(support().audit(), Some(&Audit::new(4.0, PerOutcome::Each(vec![0.0, 0.1]))));
}
