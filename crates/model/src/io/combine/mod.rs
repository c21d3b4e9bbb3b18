//! Reads one input or several files as one table, with any that is joined to it.

mod columns;
mod join;
mod stack;

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::{Component, Path};

use crate::diagnostic::{Diagnostic, Result};
use crate::io::TableOptions;
use crate::io::input::Input;
use crate::io::sheet::labels::name_key;
use crate::io::sheet::{Layout, Made};
use crate::{require, say};
use join::{Join, Lookup};
use stack::Stack;

/// The title of the column that has each file's name.
pub(super) const FILE: &str = "file";

/// The endings that are no part of a file's name. Any other may be a version, as in `model-4.1`.
const EXTENSIONS: [&str; 16] = [
    "gz", "csv", "tsv", "tab", "txt", "dat", "log", "eval", "json", "jsonl", "ndjson", "yaml",
    "yml", "md", "xlsx", "xlsm",
];

/// Reads one input. `path` is its file, if it has one, which errors do not name.
pub(super) fn read_one<T: Made>(
    (input, path): (Input<'_>, Option<&Path>),
    options: &TableOptions,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let lookup = Lookup::read(options, &|title| layout.asks_for(title))?;
    let path = path.filter(|_| lookup.is_some() || layout.asks_for(FILE));
    if lookup.is_none() && path.is_none() {
        return input.read(options, layout);
    }
    let mut stack = Stack::new(layout, lookup.as_ref().map(Join::new).transpose()?, 1);
    stack.begin(0, String::new(), path.and_then(|path| labels(&[path]).pop()));
    let warnings = input.read(options, &mut stack)?;
    stack.end(warnings);
    stack.conclude()
}

/// Reads files, each of which is open only while it is read. Errors name them.
pub(super) fn read_files<T: Made, R: Read>(
    (paths, mut open): (&[&Path], impl FnMut(&Path) -> crate::Result<R>),
    options: &TableOptions,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let mut open = |path| open(path).map_err(Diagnostic::from);
    if let [path] = *paths {
        let read = |mut file: R| read_one((Input::Stream(&mut file), Some(path)), options, layout);
        return open(path).and_then(read).map_err(|error| error.at(name(path)));
    }
    check_distinct(paths)?;
    read_stacked((paths, open), options, layout)
}

/// Reads several inputs as one table. `paths` only name them, and `open` gives each in turn.
pub(super) fn read_stacked<'p, T: Made, R: Read>(
    (paths, mut open): (&[&'p Path], impl FnMut(&'p Path) -> Result<R>),
    options: &TableOptions,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let lookup = Lookup::read(options, &|title| layout.asks_for(title))?;
    let mut stack = Stack::new(layout, lookup.as_ref().map(Join::new).transpose()?, paths.len());
    for ((place, &path), label) in paths.iter().enumerate().zip(labels(paths)) {
        stack.begin(place, name(path), Some(label));
        match open(path).and_then(|mut file| Input::Stream(&mut file).read(options, &mut stack)) {
            Ok(warnings) => stack.end(warnings),
            Err(error) => return Err(stack.failure.unwrap_or_else(|| error.at(name(path)))),
        }
    }
    stack.conclude()
}

/// What messages call a file. The command takes `-` for standard input.
fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() }
}

/// Refuses a file that is given twice, since its rows would count twice.
fn check_distinct(paths: &[&Path]) -> Result<()> {
    require!(!paths.is_empty(), "the list of files is empty");
    let mut seen = HashMap::new();
    for &path in paths {
        if let Some(first) = seen.insert(path.canonicalize().unwrap_or(path.into()), path) {
            let fault = say!("this file is given twice, the first time as {}", name(first));
            return Err(fault.at(name(path)));
        }
    }
    Ok(())
}

/// Each file's name without its extensions, with as many folders as tell them apart. If none do,
/// they keep their extensions.
fn labels(paths: &[&Path]) -> Vec<String> {
    let steps = |path: &&Path| {
        let steps = path.components().filter(|step| !matches!(step, Component::CurDir));
        Vec::from_iter(steps.map(|step| step.as_os_str().to_string_lossy().replace('/', "")))
    };
    let all = Vec::from_iter(paths.iter().map(steps));
    let last =
        |count: usize| all.iter().map(move |own| own[own.len().saturating_sub(count)..].join("/"));
    let depths = 1..=all.iter().map(Vec::len).max().unwrap_or(0);
    let bare = depths.clone().map(|count| last(count).map(without_extensions).collect());
    let are_distinct = |labels: &Vec<String>| {
        HashSet::<String>::from_iter(labels.iter().map(|one| name_key(one))).len() == labels.len()
    };
    let found = bare.chain(depths.map(|count| last(count).collect())).find(are_distinct);
    found.unwrap_or_else(|| last(usize::MAX).collect())
}

fn without_extensions(mut name: String) -> String {
    while let Some((stem, ending)) = name.rsplit_once('.')
        && !stem.is_empty()
        && EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(ending))
    {
        name.truncate(stem.len());
    }
    name
}
