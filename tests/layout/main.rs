//! Imports flow one way: no files import each other in a circle, and a folder of `src/` uses only
//! those before it. Every tolerance has a name, and the checker of certificates stands apart.

mod checker;
mod imports;
mod source;
mod tolerances;

use std::collections::BTreeSet;
use std::path::Path;

use imports::Imports;

/// The top-level modules, each of which may use those before it.
const ORDER: [&str; 15] = [
    "error",
    "tolerance",
    "lp",
    "model",
    "verify",
    "run",
    "certify",
    "program",
    "evaluate",
    "solve",
    "study",
    "io",
    "present",
    "api",
    "cli",
];

fn source_of(file: &str) -> Option<String> {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(file)).ok()
}

fn of_papu() -> Imports {
    imports::find(&source_of)
}

/// The files that a file imports, directly or through others.
fn reachable<'a>(imports: &'a Imports, start: &'a str) -> BTreeSet<&'a str> {
    let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
    while let Some(file) = open.pop() {
        open.extend(imports[file].keys().map(String::as_str).filter(|&next| seen.insert(next)));
    }
    seen
}

/// Each group of files that import each other, as the imports inside the group.
fn circles(imports: &Imports) -> Vec<Vec<String>> {
    let group = |file| {
        let mut others = reachable(imports, file);
        others.retain(|other| reachable(imports, other).contains(file));
        others
    };
    let groups: BTreeSet<_> = imports.keys().map(|file| group(file.as_str())).collect();
    let inside = |group: &BTreeSet<&str>| {
        listed(imports, |from, to| group.contains(from) && group.contains(to))
    };
    groups.iter().filter(|group| !group.is_empty()).map(inside).collect()
}

/// The imports from a folder that comes later in [`ORDER`]. `lib.rs` comes after all.
fn wrong_way(imports: &Imports) -> Vec<String> {
    let rank = |file: &str| match file.split(['/', '.']).next().unwrap() {
        "lib" => ORDER.len(),
        folder => ORDER
            .iter()
            .position(|&known| known == folder)
            .unwrap_or_else(|| panic!("{folder} has no place in the order of the folders")),
    };
    listed(imports, |from, to| rank(from) < rank(to))
}

fn listed(imports: &Imports, chosen: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let all = imports.iter().flat_map(|(from, used)| used.iter().map(move |used| (from, used)));
    all.filter(|(from, (to, _))| chosen(from, to))
        .map(|(from, (to, names))| {
            format!("{from} uses {to} ({})", Vec::from_iter(names.clone()).join(", "))
        })
        .collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let found = Vec::from_iter(circles(&of_papu()).iter().map(|circle| circle.join("\n")));
    assert!(found.is_empty(), "{} circles:\n\n{}", found.len(), found.join("\n\n"));
}

#[test]
fn a_folder_uses_only_those_before_it() {
    let found = wrong_way(&of_papu());
    assert!(found.is_empty(), "the order is {ORDER:?}, but:\n{}", found.join("\n"));
}

/// A small crate in good order, with this text added to `model/rules.rs`.
fn sample(added: &str) -> Imports {
    let rules = format!("pub struct Rules; {added}");
    let files = [
        ("lib.rs", "mod model; mod solve; pub use {model::Problem, solve::solve};"),
        ("model/mod.rs", "mod problem; mod rules; pub use problem::*; fn f() { rules::Rules; }"),
        ("model/problem.rs", "use super::rules::Rules; pub struct Problem(Rules);"),
        ("model/rules.rs", &rules),
        ("solve.rs", "pub fn solve() {} pub struct Plan;"),
    ];
    imports::find(&|name| files.iter().find(|file| file.0 == name).map(|file| file.1.into()))
}

#[test]
fn a_circle_is_found_however_it_is_spelled() {
    for added in [
        "use crate::Problem;",
        "use super::{problem::{Problem as Other}};",
        "use super::*; fn f(_: Problem) {}",
        "use super::problem::{self}; fn f() { problem::Problem::new(); }",
        "pub use crate::Problem; fn f(_: Problem) {}",
        "fn f() { use crate::model::Problem; }",
        "fn f() { vec![(1, crate::Problem::new())]; }",
        "macro_rules! make { () => { $crate::Problem }; }",
        "mod inner { fn f(_: super::super::Problem) {} }",
        r#"#[serde(from = "crate::Problem")] struct Other;"#,
    ] {
        let circle = [
            "model/problem.rs uses model/rules.rs (Rules)",
            "model/rules.rs uses model/problem.rs (Problem)",
        ];
        assert_eq!(circles(&sample(added)), [circle], "{added}");
    }
    let with_parent =
        ["model/mod.rs uses model/rules.rs (Rules)", "model/rules.rs uses model/mod.rs (f)"];
    assert_eq!(circles(&sample("use super::f;")), [with_parent]);
}

#[test]
fn an_import_from_a_later_folder_is_found() {
    for (added, name) in [
        ("fn f() { crate::solve(); }", "solve"),
        ("use crate::solve::Plan;", "Plan"),
        ("use crate::solve; fn f() { solve(); }", "solve"),
        ("use crate::solve; fn f(_: solve::Plan) {}", "Plan"),
    ] {
        assert_eq!(wrong_way(&sample(added)), [format!("model/rules.rs uses solve.rs ({name})")]);
    }
}

#[test]
fn comments_tests_and_re_exports_are_no_imports() {
    for added in [
        "",
        "/// crate::Problem\nfn f() {}",
        "pub use crate::{Problem, solve};",
        "pub(in crate::solve) fn f() {}",
        "pub use crate::solve; fn f(solve: u8) -> u8 { solve }",
        "#[cfg(test)] mod tests { use crate::{Problem, solve}; }",
        "impl Rules { #[cfg(test)] fn f(_: crate::Problem) {} }",
        "fn f() { #[cfg(test)] crate::solve(); }",
    ] {
        let imports = sample(added);
        assert!(circles(&imports).is_empty() && wrong_way(&imports).is_empty(), "{added}");
    }
}
