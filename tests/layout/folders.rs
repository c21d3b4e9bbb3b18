//! A folder of `papu-solve` uses only those before it.

use quote::ToTokens;

use crate::{is_for_tests, sources};

const ORDER: [&str; 6] = ["run", "program", "branching", "evaluate", "solve", "study"];

/// The folders after `folder` that a file names, outside its tests.
fn later_folders(folder: &str, text: &str) -> Vec<&'static str> {
    let items = syn::parse_file(text).unwrap().items;
    let code = items.iter().filter(|item| !is_for_tests(item));
    let code = String::from_iter(code.map(|item| item.to_token_stream().to_string()));
    let later = ORDER.into_iter().skip_while(|&other| other != folder).skip(1);
    later.filter(|other| code.contains(&format!("crate :: {other} ::"))).collect()
}

#[test]
fn a_folder_uses_only_those_before_it() {
    for folder in ORDER {
        for (path, text) in sources(&format!("crates/solve/src/{folder}")) {
            assert_eq!(later_folders(folder, &text), [""; 0], "{}", path.display());
        }
    }
}

#[test]
fn a_later_folder_is_found() {
    let text = "use crate::run::Clock; fn f() { crate::solve::solve(); }
        #[cfg(test)] mod tests { use crate::study::examples; }";
    assert_eq!(later_folders("evaluate", text), ["solve"]);
}
