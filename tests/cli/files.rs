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

#[cfg(unix)]
#[test]
fn a_limit_on_file_size_is_an_error_that_leaves_no_file() {
    let (desk, mut shell) = (Desk::new(), std::process::Command::new("sh"));
    let line = r#"ulimit -f 0 && exec "$0" solve delivery.csv -o result.json"#;
    shell.current_dir(desk.path("")).args(["-c", line, env!("CARGO_BIN_EXE_papu")]);
    let ran = crate::Ran::from(shell.output().unwrap());
    assert_eq!(ran.status, Some(2), "{ran:?}");
    assert!(ran.errors.contains("result.json") && ran.errors.contains("too large"), "{ran:?}");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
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

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use crate::{Desk, Ran};

    /// Runs a line as a user whom permissions bind. Root is not one, so it becomes another.
    fn run_unprivileged(desk: &Desk, line: &str) -> Ran {
        const NOBODY: u32 = 65534;
        if fs::metadata(desk.path(".")).unwrap().uid() != 0 {
            return desk.run(line);
        }
        // That user may not reach the build. A copy made by this process could still be open in
        // another test's child, and would then not start.
        let program = desk.path("papu");
        let copied = Command::new("cp").arg(env!("CARGO_BIN_EXE_papu")).arg(&program).status();
        assert!(copied.unwrap().success());
        for name in [".", "papu", "delivery.csv"] {
            chown(desk.path(name), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let mut command = Command::new(program);
        command.current_dir(desk.path(".")).args(line.split(' ')).uid(NOBODY).gid(NOBODY);
        command.output().unwrap().into()
    }

    fn desk_with_result(text: &str, mode: u32) -> Desk {
        let desk = Desk::new();
        desk.write("result.json", text);
        fs::set_permissions(desk.path("result.json"), Permissions::from_mode(mode)).unwrap();
        desk
    }

    #[test]
    fn a_file_that_only_others_may_write_is_kept() {
        // Only the group may write: that leaves out the owner, and one who is outside the group.
        let desk = desk_with_result("earlier", 0o464);
        run_unprivileged(&desk, "solve missing.json -o result.json")
            .refuses(&["result.json", "permission denied"]);
        assert_eq!(desk.read("result.json"), "earlier");
    }

    #[test]
    fn a_shared_file_keeps_its_owner() {
        for earlier in ["short".into(), "long".repeat(1000)] {
            let desk = desk_with_result(&earlier, 0o666);
            let owner = || fs::metadata(desk.path("result.json")).map(|m| (m.uid(), m.gid()));
            let before = owner().unwrap();
            let ran = run_unprivileged(&desk, "solve delivery.csv --json -o result.json");
            assert_eq!((desk.read("result.json"), owner().unwrap()), (ran.text(), before));
        }
    }

    #[test]
    fn standard_output_by_any_name_gets_the_result_alone() {
        let desk = Desk::new();
        let redirected = |line: &str, name: &str| {
            let file = File::create(desk.path(name)).unwrap();
            Ran::from(desk.command(line).stdout(file).output().unwrap()).text();
            desk.read(name)
        };
        std::os::unix::fs::symlink("/dev/stdout", desk.path("link")).unwrap();
        let mut names = vec!["/dev/stdout", "/dev/fd/1", "link"];
        names.extend(cfg!(target_os = "linux").then_some("/proc/self/fd/1"));
        for line in ["solve delivery.csv", "example vendor"] {
            let whole = desk.run(&format!("{line} --json")).text();
            for name in &names {
                assert_eq!(redirected(&format!("{line} -o {name}"), "out"), whole, "{name}");
                assert_eq!(desk.run(&format!("{line} -o {name}")).text(), whole, "{name}");
            }
            assert_eq!(redirected(&format!("{line} -o out"), "out"), whole);
        }
        let table = desk.run("example vendor --table").text();
        assert_eq!(redirected("example vendor -o out.csv", "out.csv"), table);
    }

    #[test]
    fn a_result_on_standard_error_is_not_written_over() {
        use std::io::Write;

        let desk = Desk::new();
        let whole = desk.run("solve delivery.csv --json").text();
        for name in ["/dev/stderr", "/dev/fd/2"] {
            let mut log = File::create(desk.path("log")).unwrap();
            let mut command = desk.command(&format!("solve delivery.csv -o {name}"));
            Ran::from(command.stderr(log.try_clone().unwrap()).output().unwrap()).says(&[name]);
            log.write_all(b"next").unwrap();
            assert_eq!(desk.read("log"), format!("{whole}next"));
        }
    }
}
