//! Floors, caps, tiers, thresholds and limits on size.

use serde_json::json;

use crate::{Desk, assert_near, payments};

const COURIER: &str = "\
action,lost,late,on time,cost low,cost high
reward,-40,60,100,,
basic,20%,50%,30%,8,12
express,3%,12%,85%,22,38
";

fn courier() -> Desk {
    let desk = Desk::new();
    desk.write("courier.csv", COURIER);
    desk
}

/// Slow work earns the base fee for free, so express work needs its cost of up to 20 on top.
#[test]
fn a_floor_is_a_base_fee_with_bonuses() {
    let desk = Desk::new();
    let line = "delivery.csv --min-payment 5";
    assert_eq!(*payments(&desk.run(&format!("solve {line} --json")).json()), json!([5, 25]));
    desk.run(&format!("solve {line}"))
        .says(&["a base fee of 5, with a bonus of 20 for \"on time\""]);
    desk.run(&format!("solve {line} --class linear")).says(&["base fee of 5, with a bonus of 20%"]);
    assert!(
        desk.run(&format!("report {line} -o -")).text().contains("base fee of 5, with a bonus")
    );
    desk.run("evaluate delivery.csv --min-payment late=-3 --payments -3,20")
        .says(&["no base fee", "a penalty of 3 for \"late\""]);
}

#[test]
fn the_flags_name_outcomes_and_replace_the_files_rules() {
    let desk = courier();
    let flags = "--min-payment Late=5,lost=-10 --max-payment late=40 --same-pay lost,late";
    let shown = desk.run(&format!("show courier.csv {flags} --json")).text();
    desk.write("terms.json", &shown);
    let saved: serde_json::Value = serde_json::from_str(&shown).unwrap();
    let rules = json!({
        "min_payment": [-10, 5, 0],
        "max_payment": [null, 40, null],
        "same_pay": [["lost", "late"]],
    });
    assert_eq!((&saved["format"], &saved["rules"]), (&json!("papu-problem/2"), &rules));
    let replaced = desk.run("show terms.json --min-payment 0 --max-payment none --json").json();
    assert_eq!(replaced["rules"], json!({"same_pay": [["lost", "late"]]}));
    desk.run("show terms.json").says(&[
        "-10 for \"lost\"",
        "at most 40 for \"late\"",
        "must pay alike",
    ]);
    assert_eq!(
        desk.run("show courier.csv --max-payment 9 --json").json()["format"],
        "papu-problem/1"
    );
}

#[test]
fn bad_rules_are_refused_by_flag_and_by_name() {
    let desk = courier();
    for (flags, phrases) in [
        (
            "--min-payment 5 --max-payment late=3",
            &["--min-payment, --max-payment", "\"late\" is 3"][..],
        ),
        ("--min-payment lats=5", &["no outcome \"lats\"", "did you mean \"late\""]),
        ("--min-payment late=5,late=6", &["named twice"]),
        ("--max-payment 1,000", &["--max-payment", "plain number"]),
        ("--max-payment late=1,000", &["\"000\" is not OUTCOME=AMOUNT"]),
        ("--same-pay late", &["--same-pay", "two or more"]),
        ("--min-payment 0.2 --max-payment 0.7 --round 1", &["rounding step", "0.2 to 0.7"]),
        ("--class menu --max-items 0", &["--max-items", "1 or more"]),
    ] {
        desk.run(&format!("solve courier.csv {flags}")).refuses(phrases);
    }
}

#[test]
fn a_threshold_pays_one_amount_and_is_compared() {
    let desk = courier();
    let found = desk.run("solve courier.csv --class threshold --max-payment 35 --json").json();
    let paid = payments(&found).as_array().unwrap();
    assert!(paid[0] == 0 && (paid[1] == 0 || paid[1] == paid[2]), "{found}");
    let rows = desk.run("compare delivery.csv --gap 1 --json").json()["rows"].clone();
    let row = rows.as_array().unwrap().iter().find(|row| row["name"] == "threshold").unwrap();
    assert_near(&row["regret"]["upper"], 10.0, 1.0);
}

#[test]
fn a_limit_on_size_is_stated_with_its_bound() {
    let desk = Desk::new();
    desk.write("finite.json", &desk.run("example vendor-finite").text());
    let line = "solve finite.json --class randomized --max-draws 2";
    desk.run(line).says(&["a lottery of 2 contracts", "no lottery of at most 2 draws"]);
    let result = desk.run(&format!("{line} --json")).json();
    assert_eq!((&result["max_draws"], result.get("max_items")), (&json!(2), None));
    desk.run("compare finite.json").says(&[
        "price of simplicity",
        "lottery, 2 draws",
        "2 draws give 80%",
    ]);
    desk.run("compare finite.json --max-draws 2").says(&["lotteries to 2 draws", "--max-draws 2`"]);
    let page = desk.run("report finite.json --full -o -").text();
    assert!(page.contains("The price of simplicity") && page.contains("2 draws give 80%"));
}

/// The guess's regret has more digits than the page shows, so rounding it two ways would differ.
#[test]
fn the_report_gives_the_central_guess_one_figure() {
    let desk = Desk::new();
    desk.write("finite.json", &desk.run("example vendor-finite").text());
    let page = desk.run("report finite.json --full -o -").text();
    assert!(page.contains("could lose up to 35.1") && page.contains(">35.1<"), "{page}");
    assert!(!page.contains("35.0") && !page.contains("lose 35"), "{page}");
}
