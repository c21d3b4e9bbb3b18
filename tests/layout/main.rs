//! What the compiler cannot check of the source. The folders of the solvers' crate use each other
//! one way, every tolerance has a name, and the checker of certificates does not round.

mod checker;
mod folders;
mod tolerances;

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Attribute;
use syn::parse::{ParseStream, Parser};

/// The Rust files under a folder of the project, with their text. Files of tests are left out.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let mut open = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)];
    let mut found = Vec::new();
    while let Some(path) = open.pop() {
        if path.file_stem().is_some_and(|name| name == "tests" || name == "benches") {
            continue;
        } else if path.is_dir() {
            open.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push((path.clone(), fs::read_to_string(path).unwrap()));
        }
    }
    assert!(!found.is_empty(), "{folder} has moved");
    found
}

/// Whether an item begins with `#[cfg(test)]`.
fn is_for_tests(node: &impl ToTokens) -> bool {
    let leading = |input: ParseStream| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    leading.parse2(node.to_token_stream()).unwrap().iter().any(|attribute| {
        attribute.path().is_ident("cfg")
            && attribute.parse_args::<syn::Ident>().is_ok_and(|condition| condition == "test")
    })
}
