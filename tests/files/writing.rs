//! Writing: tables that read back and stay text, and files that are never lost.

use std::fs;

use papu::io::{check_not_input, write_atomic};
use papu::{Action, CostSet, Outcome, Problem, Rules, examples};

use crate::{TABLE, assert_refused, assert_same, courier, read};

/// A problem in which an outcome, an action and a scenario have this name.
fn all_named(name: &str) -> Problem {
    let outcomes = vec![Outcome::new(name, -1.234), Outcome::new("other", 1e-9)];
    let actions = vec![Action::with_counts(name, vec![1.0, 2.0])];
    Problem::new(outcomes, actions, CostSet::named(vec![vec![1e20]], vec![name.into()])).unwrap()
}

#[test]
fn a_written_table_reads_back() {
    assert_eq!(courier().to_csv(), Ok(format!("\u{feff}{TABLE}")));
    for example in examples::list() {
        let problem = examples::get(example.name, None).unwrap();
        assert_eq!(problem.to_csv().is_ok(), problem.deal().is_empty());
        // A table would name the scenarios of the random examples.
        if problem.judge().is_some() || example.description.starts_with("Random") {
            continue;
        }
        let problem = problem.with_deal(Default::default()).unwrap();
        assert_same(&read(problem.to_csv().unwrap()).unwrap(), &problem);
    }
}

#[test]
fn a_certain_action_among_counted_ones_stays_certain() {
    let table =
        "action,late,on time,cost low,cost high\nreward,0,9,,\nidle,100%,0,0,0\nwork,3,17,1,2\n";
    let read = |text: &str| Problem::from_bytes(text.as_bytes(), &Default::default()).unwrap();
    let again = read(&read(table).to_csv().unwrap());
    assert_eq!(again.actions()[0], papu::Action::with_probabilities("idle", vec![1.0, 0.0]));
    assert_eq!(again.actions()[1], papu::Action::with_counts("work", vec![3.0, 17.0]));
}

#[test]
fn names_stay_text_and_read_back() {
    let formulas = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "＝1", "'=1", "=HYPERLINK(\"x\")"];
    let keywords = ["reward", "Action", "cost", "cost: x", "cost low", "total", "id", "#", "# a"];
    let others = ["a, b", "1;2;3;4;5;6", "1|2|3|4|5", "5\" disk", "'", "007", "{a}", "<b>R&D</b>"];
    for name in [&formulas[..], &keywords, &others].concat() {
        let text = all_named(name).to_csv().unwrap();
        assert_same(&read(&text).unwrap(), &all_named(name));
        for cell in text.split([',', '\n']).filter(|cell| cell.parse::<f64>().is_err()) {
            assert!(
                !cell.trim_start_matches('"').starts_with(['=', '+', '-', '@', '＝']),
                "{text}"
            );
        }
    }
}

#[test]
fn what_a_table_cannot_hold_is_refused() {
    for name in ["\t=1+1", "two\nlines", " padded"] {
        assert_refused(all_named(name).to_csv(), &["use JSON"]);
    }
    let ruled = courier().with_rules(Rules::default().with_monotone(true)).unwrap();
    assert_refused(ruled.to_csv(), &["rules"]);
    let scaled = courier().with_costs(CostSet::scaled(vec![1.0, 2.0], 1.0, 2.0)).unwrap();
    assert_refused(scaled.to_csv(), &["use JSON"]);
}

#[test]
fn a_reader_never_sees_half_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, size) = (folder.path().join("result.json"), 1 << 20);
    write_atomic(&path, vec![0; size]).unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| (1..=10).try_for_each(|k| write_atomic(&path, vec![k; size])));
        while !writer.is_finished() {
            let bytes = fs::read(&path).unwrap();
            assert!(bytes.len() == size && bytes[0] == bytes[size - 1]);
        }
    });
    assert_eq!(fs::read(&path).unwrap()[0], 10);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_failed_write_names_the_file_and_keeps_the_earlier_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.json");
    fs::write(&path, "earlier").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_refused(write_atomic(&path, "later"), &["result.json", "read-only"]);
    assert_refused(write_atomic(folder.path().join("no/such.json"), ""), &["such.json", "written"]);
    assert_refused(write_atomic(&folder, ""), &["cannot be written"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn an_input_is_never_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let [input, link, copy] = ["in.csv", "link.csv", "copy.csv"].map(|n| folder.path().join(n));
    fs::write(&input, TABLE).unwrap();
    assert_eq!(check_not_input(&copy, [&input]), Ok(()));
    fs::copy(&input, &copy).unwrap();
    fs::hard_link(&input, &link).unwrap();
    assert_eq!(check_not_input(&copy, [&input]), Ok(()));
    for output in [&input, &link, &folder.path().join("./in.csv")] {
        assert_refused(check_not_input(output, [&copy, &input]), &["never overwrites"]);
    }
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_followed_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["private.json", "link.json"].map(|name| folder.path().join(name));
    fs::write(&file, "earlier").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink("private.json", &link).unwrap();
    assert_refused(check_not_input(&link, [&file]), &["never overwrites"]);
    write_atomic(&link, "later").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "later");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("theirs.json");
    fs::write(&path, "earlier").unwrap();
    // Only root can give a file away.
    if fs::metadata(&path).unwrap().uid() == 0 {
        chown(&path, Some(1234), Some(5678)).unwrap();
    }
    let before = fs::metadata(&path).unwrap();
    write_atomic(&path, "later").unwrap();
    let after = fs::metadata(&path).unwrap();
    assert_eq!((after.uid(), after.gid()), (before.uid(), before.gid()));
    assert_ne!(after.ino(), before.ino(), "it was not replaced in one step");
    assert_eq!(fs::read_to_string(&path).unwrap(), "later");
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bids.csv");
    assert_refused(Problem::load(&path), &["bids.csv", "cannot be read"]);
    assert_refused(Problem::load(&folder), &["folder"]);
    fs::write(&path, TABLE.replace("2.5", "?")).unwrap();
    assert_refused(Problem::load(&path), &["bids.csv: cell E3"]);
}
