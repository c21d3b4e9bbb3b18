//! Help, version, schemas and completions.

use crate::Desk;

#[test]
fn every_command_has_help_with_an_example() {
    let desk = Desk::new();
    let help = desk.run("--help").text();
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = Vec::from_iter(listed.map_while(|line| line.split_whitespace().next()));
    assert!(names.len() >= 9, "{help}");
    for name in names.into_iter().filter(|&name| name != "help") {
        let help = desk.run(&format!("{name} --help")).text();
        let (_, examples) = help.split_once("\nExample").unwrap();
        assert!(examples.contains(&format!("papu {name}")), "{help}");
    }
    desk.run("").refuses(&["Usage: papu"]);
}

#[test]
fn the_version_is_the_packages() {
    let version = Desk::new().run("--version").text();
    assert_eq!(version, concat!("papu ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn each_schema_describes_its_own_kind_of_file() {
    for (kind, key) in [
        ("", "outcomes"),
        ("contract", "menu"),
        ("result", "regret"),
        ("objectives", "rows"),
        ("certificate", "class"),
        ("verification", "verified"),
    ] {
        assert!(Desk::new().run(&format!("schema {kind}")).json()["properties"][key].is_object());
    }
}

#[test]
fn completions_know_the_flags_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Desk::new().run(&format!("completions {shell}")).text();
        assert!(script.contains("max-payment") && script.contains("randomized-menu"), "{shell}");
    }
}
