//! Output: nothing is lost, and nothing is overwritten by mistake.

use std::io::Write;
use std::process::Stdio;

use crate::{DELIVERY, Desk, Ran};

#[test]
fn the_file_holds_what_json_prints() {
    let desk = Desk::new();
    let printed = desk.run("solve delivery.csv --json -o result.json").text();
    assert_eq!(desk.read("result.json"), printed);
    assert_eq!(desk.run("solve delivery.csv -o -").text(), printed);
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), 2, "a draft was left behind");
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = Desk::new();
    desk.write("contract.json", "kept");
    for line in [
        "solve delivery.csv -o ./delivery.csv",
        "estimate delivery.csv -o delivery.csv",
        "evaluate delivery.csv contract.json -o contract.json",
    ] {
        desk.run(line).refuses(&["never overwrites"]);
    }
    let redirected = std::fs::File::open(desk.path("contract.json")).unwrap();
    let ended = desk.command("solve - -o contract.json").stdin(redirected).output().unwrap();
    Ran::from(ended).refuses(&["never overwrites"]);
    assert_eq!([desk.read("delivery.csv"), desk.read("contract.json")], [DELIVERY, "kept"]);
}

#[test]
fn a_bad_output_path_is_reported_before_the_problem_is_read() {
    let desk = Desk::new();
    for (path, cause) in [
        ("absent/r.json", "does not exist"),
        (".", "folder"),
        ("new/", "folder"),
        ("r.xlsx", "JSON"),
    ] {
        desk.run(&format!("solve missing.json -o {path}")).refuses(&[path, cause]);
    }
}

#[test]
fn a_failed_run_keeps_the_earlier_result() {
    let desk = Desk::new();
    desk.write("result.json", "earlier");
    desk.pipe("{", "solve - -o result.json").refuses(&["standard input"]);
    assert_eq!(desk.read("result.json"), "earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_saved_is_printed() {
    let ran = Desk::new().run("solve delivery.csv -o /dev/full");
    assert_eq!(ran.status, Some(2));
    assert!(ran.errors.contains("no space left"), "{ran:?}");
    papu::Solution::from_json(&ran.output).unwrap();
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut command = desk.command("solve - -o result.json");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(DELIVERY.as_bytes()).unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.status, &*ran.errors), (Some(0), ""));
    papu::Solution::load(desk.path("result.json")).unwrap();
}
