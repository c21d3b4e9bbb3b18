//! `--certify` and `papu verify`, and the setting behind them. The solvers' tests try the proofs.

use papu::{Cancel, Error, ReportOptions, Settings, examples};
use serde_json::{Value, json};

use crate::{DELIVERY, Desk, Ran, assert_near};

/// A desk with `result.json`, which is solved with a certificate and these flags.
fn certified(flags: &str) -> Desk {
    let desk = Desk::new();
    desk.run(&format!("solve delivery.csv --certify -o result.json {flags}")).text();
    desk
}

fn edited(desk: &Desk, edit: impl FnOnce(&mut Value)) -> String {
    let mut result = desk.read("result.json").parse().unwrap();
    edit(&mut result);
    result.to_string()
}

/// A run that ended with 3, to be read as one that went well.
#[track_caller]
fn not_proved(ran: Ran) -> Ran {
    assert_eq!((ran.status, &*ran.errors), (Some(3), ""), "{ran:?}");
    Ran { status: Some(0), ..ran }
}

#[test]
fn a_solve_says_how_to_check_its_certificate() {
    let desk = Desk::new();
    desk.run("solve delivery.csv --certify")
        .says(&["has a certificate: `papu verify PROBLEM RESULT`", "must be saved"]);
    let saved = desk.run("solve delivery.csv --certify -o result.json").text();
    assert!(saved.contains("has a certificate") && !saved.contains("must be saved"), "{saved}");
    assert!(!desk.run("solve delivery.csv").text().contains("certificate"));
    assert!(desk.run("solve delivery.csv --json").json().get("certificate").is_none());
}

#[test]
fn a_check_says_what_is_proved_and_what_is_not() {
    certified("").run("verify delivery.csv result.json").says(&[
        "Verified:",
        "in the deterministic class",
        "Regret: at most 10",
        "No single contract has a regret below",
        "Not checked: the result's worst case, witness, status and notes",
    ]);
    let desk = certified("--objective worst-case --class menu --max-items 2");
    desk.run("verify delivery.csv result.json").says(&[
        "Worst-case profit: at least",
        "No menu of at most 2 items has a worst-case profit above 80",
        "The contract's regret is at most 10",
    ]);
}

#[test]
fn the_json_has_the_bounds_that_were_checked() {
    let desk = certified("--class menu --max-items 2");
    let found = desk.run("verify delivery.csv result.json --json -o check.json").json();
    let result: Value = desk.read("result.json").parse().unwrap();
    for key in ["class", "max_items", "objective", "value", "regret"] {
        assert_eq!(found[key], result[key], "{key}");
    }
    assert!(found["verified"] == true && found["steps"].is_u64() && found["failure"].is_null());
    assert_eq!(desk.read("check.json").parse::<Value>().unwrap(), found);
    desk.run("verify delivery.csv result.json -o result.json").refuses(&["an input file"]);
}

#[test]
fn either_file_may_be_standard_input_but_not_both() {
    let desk = certified("");
    desk.pipe(DELIVERY, "verify - result.json").says(&["Verified:"]);
    desk.pipe(&desk.read("result.json"), "verify delivery.csv -").says(&["Verified:"]);
    desk.run("verify - -").refuses(&["cannot both come from standard input"]);
}

#[test]
fn a_false_claim_ends_with_3_and_names_the_step() {
    let desk = certified("");
    let bolder = edited(&desk, |result| {
        for key in ["value", "regret"] {
            result[key]["upper"] = json!(9);
        }
        result["certificate"]["contract"]["level"] = json!(9);
    });
    not_proved(desk.pipe(&bolder, "verify delivery.csv -")).says(&["Not verified:", "step "]);
    let found = not_proved(desk.pipe(&bolder, "verify delivery.csv - --json")).json();
    assert!(found["verified"] == false && found["failure"].is_string(), "{found}");
}

#[test]
fn the_flags_must_be_those_of_the_solve() {
    let desk = certified("--max-payment 15");
    desk.run("verify delivery.csv result.json --max-payment 15").says(&["Verified:"]);
    not_proved(desk.run("verify delivery.csv result.json")).says(&["differs from the solve's"]);
}

#[test]
fn a_result_without_a_certificate_ends_with_3_and_advice() {
    let desk = Desk::new();
    desk.run("solve delivery.csv -o plain.json").text();
    not_proved(desk.run("verify delivery.csv plain.json")).says(&["no certificate", "--certify"]);
    let found = not_proved(desk.run("verify delivery.csv plain.json --json")).json();
    assert!(found["has_certificate"] == false && found["failure"].is_string(), "{found}");
}

#[test]
fn a_file_that_is_no_result_ends_with_2() {
    let desk = certified("");
    desk.run("verify delivery.csv absent.json").refuses(&["absent.json"]);
    desk.run("verify result.json delivery.csv").refuses(&["result.json"]);
    let whole = desk.read("result.json");
    desk.pipe(&whole[..whole.len() - 9], "verify delivery.csv -").refuses(&["cut short"]);
    let mistyped = edited(&desk, |result| result["certificate"]["contract"]["steps"] = json!(1));
    desk.pipe(&mistyped, "verify delivery.csv -").refuses(&["certificate.contract.steps"]);
}

#[test]
fn text_from_a_certificate_stays_text() {
    let desk = certified("");
    for place in ["/format", "/contract/steps", "/contract/denominator"] {
        let text = edited(&desk, |result| {
            *result["certificate"].pointer_mut(place).unwrap() = json!("\u{1b}[2J\u{9b}\u{202e};");
        });
        for line in ["verify delivery.csv -", "verify delivery.csv - --json"] {
            let shown = not_proved(desk.pipe(&text, line)).text();
            assert!(shown.contains("[2J") && !shown.contains(['\u{1b}', '\u{9b}', '\u{202e}']));
        }
    }
}

#[test]
fn a_certified_result_serves_as_a_contract() {
    let found = certified("").run("evaluate delivery.csv result.json --json").json();
    assert_near(&found["regret"]["upper"], 10.0, 0.02);
}

#[test]
fn counts_keep_their_unasked_figure_and_refuse_a_confidence() {
    let desk = Desk::new();
    desk.run("example vendor-finite -o vendor.json").text();
    desk.run("solve vendor.json --certify -o result.json").says(&["has a certificate", "95%"]);
    desk.run("verify vendor.json result.json").says(&["counts at face value"]);
    let page = desk.run("report vendor.json --certify --time-limit 5 -o -").text();
    assert!(page.contains("were verified in exact") && page.contains("95%"));
    for command in ["solve", "report -o -"] {
        let line = format!("{command} vendor.json --certify --confidence 0.95");
        desk.run(&line).refuses(&["certificate", "confidence"]);
    }
    desk.run("solve vendor.json --certify --method linearize").refuses(&["certificate", "paper"]);
}

#[test]
fn a_report_says_whether_its_bounds_were_verified() {
    let desk = Desk::new();
    desk.run("report delivery.csv --certify -o page.html").says(&["were verified in exact"]);
    let page = desk.read("page.html");
    assert!(page.contains("were verified in exact") && page.contains("other figures were not"));
    let plain = desk.run("report delivery.csv -o -").text();
    assert!(plain.contains("were not verified") && plain.contains("--certify"));
    assert!(!plain.contains("were verified") && !page.contains("were not verified"));
}

#[test]
fn the_studies_refuse_a_certificate_by_name() {
    for command in ["compare", "compare --objectives", "sweep"] {
        Desk::new().run(&format!("{command} delivery.csv --certify")).refuses(&["--certify"]);
    }
    let problem = examples::get("hard", None).unwrap();
    let settings = Settings::default().with_certify(true);
    for refusal in [
        papu::compare(&problem, &settings).err(),
        papu::compare_objectives(&problem, &settings).err(),
        papu::sweep(&problem, &settings, 2, None).err(),
    ] {
        assert!(matches!(refusal, Some(Error::Input(why)) if why.contains("no certificate")));
    }
}

#[test]
fn a_cancelled_check_proves_nothing() {
    let (problem, cancel) = (examples::get("vendor", None).unwrap(), Cancel::new());
    let settings = Settings::default().with_certify(true).with_cancel(cancel.clone());
    let result = papu::solve(&problem, &settings).unwrap();
    assert!(papu::verify_with(&problem, &result, &settings).unwrap().verified);
    cancel.cancel();
    assert!(matches!(papu::verify_with(&problem, &result, &settings), Err(Error::Failure(_))));
    let report = papu::report(&problem, &settings, &ReportOptions::default()).unwrap();
    let verified = report.verification.unwrap().verified;
    assert_eq!(report.html.contains("ended before these bounds were verified"), !verified);
    assert_eq!(report.html.contains("were verified in exact"), verified);
}
