//! The command's subcommands, flags, files and exit statuses. `tests/cli/interrupt.rs` has the
//! status after Ctrl-C.

use papu::{Problem, Solution};
use serde_json::Value;

use crate::desk::Desk;

/// Each command that takes a problem, with the flags that it needs.
const SOLVERS: [&str; 6] = [
    "solve",
    "evaluate --payments 0,20",
    "optimal --costs 0,15",
    "compare --gap 5",
    "sweep --steps 1",
    "report -o page.html",
];

#[test]
fn every_command_that_takes_a_problem_takes_the_flags_for_tables_rules_and_limits() {
    let desk = Desk::new(1);
    desk.workbook("two.csv");
    let columns = "prices.csv --action model --outcomes fail,pass --rewards 0,100 --cost price";
    for command in SOLVERS {
        for problem in [
            "- --max-payment 50 --monotone --time-limit inf --threads 1".into(),
            "book.xlsx --sheet Data".into(),
            format!("{columns} --spread 10% --encoding windows-1252 --decimal-mark comma"),
            format!("{columns} --scaled 0.9..1.1"),
        ] {
            assert_ne!(desk.text(&format!("{command} {problem}")), "", "{command} {problem}");
        }
    }
}

#[test]
fn a_result_is_saved_as_it_is_printed() {
    let desk = Desk::new(1);
    for (index, command) in SOLVERS[..5].iter().enumerate() {
        let printed = desk.text(&format!("{command} two.csv --json"));
        assert_eq!(desk.text(&format!("{command} two.csv -o -")), printed);
        for flag in ["-o", "--output"] {
            let summary = desk.text(&format!("{command} two.csv {flag} {index}{flag}.json"));
            assert!(!summary.is_empty() && summary.parse::<Value>().is_err(), "{summary}");
            assert_eq!(desk.read(&format!("{index}{flag}.json")), printed);
        }
    }
}

#[test]
fn a_problem_is_written_as_json_or_as_a_table() {
    let desk = Desk::new(1);
    for command in ["example vendor", "estimate log.csv --rewards fail=0,pass=100"] {
        let [json, table] = ["", "--table"].map(|flag| desk.text(&format!("{command} {flag}")));
        let from_table = Problem::from_bytes(table.as_bytes(), &Default::default()).unwrap();
        assert!(table.contains("action,") && from_table.to_json() == json, "{table}");
        assert_eq!(desk.text(&format!("{command} --json")), json);
        assert_eq!(desk.text(&format!("{command} --csv")), table);
        desk.text(&format!("{command} -o saved.json"));
        desk.text(&format!("{command} --output saved.csv"));
        assert_eq!([desk.read("saved.json"), desk.read("saved.csv")], [json, table]);
    }
}

#[test]
fn a_log_is_read_from_a_sheet() {
    let (desk, rewards) = (Desk::new(1), "--rewards fail=0,pass=100");
    desk.workbook("log.csv");
    let from_sheet = desk.text(&format!("estimate book.xlsx --sheet Data {rewards}"));
    assert_eq!(from_sheet, desk.text(&format!("estimate log.csv {rewards}")));
}

#[test]
fn the_report_is_a_page_with_its_title_and_unit() {
    let desk = Desk::new(1);
    let flags = "--title Couriers --unit ducats --class menu --round 0.5 --gap 0.1";
    desk.text(&format!("report two.csv --output page.html {flags}"));
    let page = desk.read("page.html");
    assert!(["<html", "Couriers", "ducats"].iter().all(|part| page.contains(part)), "{page}");
}

#[test]
fn statistics_and_warnings_go_to_standard_error() {
    let desk = Desk::new(1);
    let errors = |line: &str| String::from_utf8(desk.run(line).stderr).unwrap();
    for command in ["solve", "compare", "sweep", "report -o page.html"] {
        assert_eq!(errors(&format!("{command} two.csv")), "");
        let line = errors(&format!("{command} two.csv --stats"));
        let form = line.replace(|c: char| c.is_ascii_digit(), "");
        assert_eq!(form.lines().last(), Some("linear programs: , fallbacks: "), "{line}");
    }
    for line in ["evaluate two.csv --payments 0,19.9999999999", "solve rounded.csv"] {
        assert!(errors(line).starts_with("warning: "), "{line}");
    }
}

#[test]
fn schemas_completions_help_and_the_version_are_printed() {
    let desk = Desk::new(1);
    for (kind, key) in
        [("", "costs"), ("problem", "costs"), ("contract", "menu"), ("result", "regret")]
    {
        let schema: Value = desk.text(&format!("schema {kind}")).parse().unwrap();
        assert!(schema["$schema"].is_string() && schema["properties"][key].is_object(), "{kind}");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(desk.text(&format!("completions {shell}")).contains("time-limit"), "{shell}");
    }
    let commands =
        "solve evaluate optimal compare sweep report estimate example schema completions";
    for command in commands.split(' ') {
        for line in ["-h", "--help", "help", "help #", "# -h", "# --help"] {
            assert!(desk.text(&line.replace('#', command)).contains(command), "{line} {command}");
        }
    }
    for flag in ["-V", "--version"] {
        assert_eq!(desk.text(flag), format!("papu {}\n", env!("CARGO_PKG_VERSION")));
    }
    assert!(desk.text("example").contains("vendor-finite"));
}

#[test]
fn the_time_limit_is_no_failure_where_there_is_a_result() {
    let text = Desk::new(1).text("solve box.csv --class randomized --time-limit 1e-9 --json");
    assert_eq!(Solution::from_json(&text).unwrap().status.name(), "time-limit");
}

/// A table whose actions cannot all be priced in a moment.
fn large_table() -> String {
    use rand::{RngExt, SeedableRng};
    let mut random = chacha20::ChaCha8Rng::seed_from_u64(1);
    let numbered = String::from_iter((1..=50).map(|outcome| format!(",{outcome}")));
    let mut table = format!("action,cost{}\nreward,{numbered}\n", numbered.replace(',', ",o"));
    for action in 0..1000 {
        let counts = String::from_iter((0..50).map(|_| format!(",{}", random.random_range(1..30))));
        table += &format!("a{action},0.00{}{counts}\n", random.random_range(1000..9999));
    }
    table
}

#[test]
fn a_failure_is_1_and_bad_input_is_2() {
    let desk = Desk::new(1);
    desk.write("large.csv", large_table());
    for (status, line) in [
        (1, "optimal large.csv --time-limit 1e-9 --threads 1"),
        (2, ""),
        (2, "solve"),
        (2, "solve two.csv --no-such-flag"),
        (2, "solve two.csv --class none"),
        (2, "solve two.csv --gap -1"),
        (2, "solve two.csv --method cover"),
        (2, "solve missing.csv"),
        (2, "solve contract.json"),
        (2, "solve two.csv -o missing/result.json"),
        (2, "solve ball.json -o ball.json"),
        (2, "evaluate two.csv"),
        (2, "evaluate two.csv --payments 1,2,3"),
        (2, "optimal two.csv"),
        (2, "estimate log.csv"),
        (2, "example none"),
    ] {
        desk.assert_fails(line, status);
    }
}
