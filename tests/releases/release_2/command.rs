//! The subcommands, flags, files and exit statuses that release 2 added.

use papu::Problem;
use serde_json::Value;

use crate::desk::Desk;

/// `flags.txt` has a line for each subcommand, with every flag that its help listed.
#[test]
fn every_subcommand_keeps_its_flags() {
    let desk = Desk::new(2);
    let overview = desk.text("--help");
    for line in desk.read("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = desk.text(&format!("{command} --help"));
        // The examples at the end of the help name flags too, but not at the start of a line.
        let listed = Vec::from_iter(help.lines().flat_map(|line| {
            line.split([' ', ',']).filter(|w| !w.is_empty()).take_while(|w| w.starts_with('-'))
        }));
        let lost = Vec::from_iter(flags.split(' ').filter(|flag| !listed.contains(flag)));
        assert!(overview.contains(command) && lost.is_empty(), "{command} has lost {lost:?}");
    }
}

#[test]
fn a_result_is_saved_as_it_is_printed() {
    let desk = Desk::new(2);
    for command in ["verify two.csv certified.json", "compare - --objectives", "show types.csv"] {
        let summary = desk.text(&format!("{command} -o saved.json"));
        assert!(!summary.is_empty() && summary.parse::<Value>().is_err(), "{summary}");
        assert_eq!(desk.read("saved.json"), desk.text(&format!("{command} --json")));
    }
}

#[test]
fn a_problem_with_types_or_terms_is_shown_as_a_table() {
    let desk = Desk::new(2);
    for name in ["types.csv", "terms.csv"] {
        let table = desk.text(&format!("show {name} --table"));
        let read = Problem::from_bytes(table.as_bytes(), &Default::default()).unwrap();
        assert_eq!(read, Problem::load(super::fixture(name)).unwrap());
        desk.text(&format!("show {name} -o saved.csv"));
        assert_eq!(
            [&desk.read("saved.csv"), &desk.text(&format!("show {name} --csv"))],
            [&table; 2]
        );
    }
}

#[test]
fn a_new_certificate_is_verified() {
    let desk = Desk::new(2);
    for (problem, flags) in
        [("terms.json", "--round 1"), ("types.json", "--objective expected"), ("-", "--class menu")]
    {
        desk.text(&format!("solve {problem} {flags} --certify -o new.json"));
        let check: Value = desk.text(&format!("verify {problem} new.json --json")).parse().unwrap();
        assert_eq!(check["verified"], true, "{problem} {flags}");
    }
}

#[test]
fn the_report_takes_an_objective_limits_on_size_and_a_certificate() {
    let desk = Desk::new(2);
    let flags = "--objective ratio --class randomized-menu --max-items 2 --max-draws 2 --certify";
    desk.text(&format!("report two.csv -o page.html {flags}"));
    let page = desk.read("page.html");
    assert!(page.contains("<html") && !page.contains("<script"), "{page}");
}

#[test]
fn the_new_schemas_are_printed() {
    let desk = Desk::new(2);
    for (kind, key) in [
        ("problem", "agent"),
        ("result", "certificate"),
        ("objectives", "rows"),
        ("certificate", "contract"),
        ("verification", "verified"),
    ] {
        let schema: Value = desk.text(&format!("schema {kind}")).parse().unwrap();
        assert!(schema["$schema"].is_string() && schema["properties"][key].is_object(), "{kind}");
    }
}

#[test]
fn bounds_that_are_not_proved_are_3_and_bad_input_is_2() {
    let desk = Desk::new(2);
    for line in ["verify two.csv result.json", "verify two.csv certified.json --margin 1"] {
        assert_ne!(desk.text_with(line, 3), "");
    }
    for line in [
        "verify two.csv",
        "verify - -",
        "verify two.csv contract.json",
        "solve two.csv --objective none",
        "solve two.csv --confidence 0.9",
        "solve two.csv --margin -1",
        "solve two.csv --class menu --max-items 0",
        "solve two.csv --min-payment 9 --max-payment 8",
        "solve two.csv --same-pay late,never",
        "optimal types.csv --scenario nobody",
        "show board.yml",
        "ui missing.csv --no-open",
    ] {
        desk.assert_fails(line, 2);
    }
}
