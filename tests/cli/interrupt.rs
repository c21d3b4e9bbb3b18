//! Ctrl-C.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use papu::{Problem, Solution, Status};

use crate::{Desk, Ran, scattered};

/// Starts a command and feeds it more than a pipe holds, so that it is reading on return.
fn start(desk: &Desk, line: &str, input: &str) -> Child {
    let mut command = desk.command(line);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // A shell starts a background job with Ctrl-C ignored, and a child would inherit that.
    let as_in_a_terminal = || {
        // SAFETY: the default action runs none of our code.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        Ok(())
    };
    // SAFETY: `signal` is among the functions that may be called between fork and exec.
    unsafe { command.pre_exec(as_in_a_terminal) };
    let mut child = command.spawn().unwrap();
    let padded = format!("{input}{}", " ".repeat(1 << 21));
    child.stdin.as_mut().unwrap().write_all(padded.as_bytes()).unwrap();
    child
}

fn press(child: &Child) {
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
}

#[test]
fn an_interrupted_solve_gives_its_best_contract_with_true_bounds() {
    let (desk, problem) = (Desk::new(), scattered(30, 10, 300));
    // On a busy machine, Ctrl-C may come before the search, when there is no result to give.
    let attempt = |pause| {
        let mut child = start(&desk, "solve - --class randomized -o result.json", &problem);
        drop(child.stdin.take());
        sleep(Duration::from_secs(pause));
        press(&child);
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(ran.status, Some(130), "{ran:?}");
        Some(ran.output).filter(|output| !output.is_empty())
    };
    let summary = [1, 4, 16].into_iter().find_map(attempt).unwrap();
    assert!(summary.contains("the search was interrupted"), "{summary}");
    let found = Solution::load(desk.path("result.json")).unwrap();
    assert_eq!(found.status, Status::Interrupted);
    let measured = papu::evaluate(&Problem::from_json(&problem).unwrap(), &found.contract).unwrap();
    assert!(found.regret.lower <= measured.regret.upper);
    assert!(measured.regret.lower <= found.regret.upper);
}

#[test]
fn waiting_for_standard_input_ends_with_130() {
    let desk = Desk::new();
    for line in ["solve -", "verify delivery.csv -"] {
        let mut child = start(&desk, line, "");
        let _still_open = child.stdin.take();
        press(&child);
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!((ran.status, &*ran.output, &*ran.errors), (Some(130), "", ""));
    }
}

#[test]
fn a_second_press_ends_a_run_that_is_stuck() {
    let desk = Desk::new();
    // Nobody reads this pipe, so the result can never be written.
    assert!(Command::new("mkfifo").arg(desk.path("stuck")).status().unwrap().success());
    // On a busy machine, the first press may come before the search, and end the run by itself.
    let needs_two_presses = |pause| {
        let mut child = start(&desk, "solve - -o stuck", &scattered(3, 2, 2));
        drop(child.stdin.take());
        sleep(Duration::from_millis(pause));
        press(&child);
        sleep(Duration::from_millis(pause));
        let still_running = child.try_wait().unwrap().is_none();
        if still_running {
            press(&child);
        }
        assert_eq!(child.wait().unwrap().code(), Some(130));
        still_running
    };
    assert!([700, 3_000, 12_000].into_iter().any(needs_two_presses));
}
