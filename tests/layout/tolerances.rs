//! A tiny number in the code is a tolerance or a tuning number, and must be a named constant.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};

use crate::{is_for_tests, sources};

/// Numbers above 0 and up to this are tiny.
const TINY: f64 = 1e-3;

/// The tiny numbers that stand outside constants and tests.
#[derive(Default)]
struct Unnamed(Vec<f64>);

impl Unnamed {
    fn add_tokens(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                TokenTree::Literal(text) => self.visit_lit(&syn::Lit::new(text)),
                _ => {}
            }
        }
    }
}

impl Visit<'_> for Unnamed {
    fn visit_item(&mut self, item: &syn::Item) {
        if !matches!(item, syn::Item::Const(_)) && !is_for_tests(item) {
            visit::visit_item(self, item);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.add_tokens(call.tokens.to_token_stream());
    }

    fn visit_lit_float(&mut self, number: &syn::LitFloat) {
        self.0.extend(number.base10_parse().ok().filter(|&value| 0.0 < value && value <= TINY));
    }
}

fn unnamed(text: &str) -> Vec<f64> {
    let mut found = Unnamed::default();
    found.visit_file(&syn::parse_file(text).unwrap());
    found.0
}

#[test]
fn every_tiny_number_has_a_name() {
    let files = sources("src").into_iter().chain(sources("crates"));
    let all = files.map(|(file, text)| (unnamed(&text), file));
    let found = Vec::from_iter(all.filter(|(numbers, _)| !numbers.is_empty()));
    assert!(found.is_empty(), "name these, in tolerance.rs or beside their algorithm: {found:?}");
}

#[test]
fn a_tiny_number_is_found_in_code_and_in_macros() {
    let text = "const A: f64 = 1e-7; #[cfg(test)] fn t() { 1e-8; }
        fn f(x: f64) { x < 1e-9; assert!(g(0.0001) > 0.5 + 0.0); }";
    assert_eq!(unnamed(text), [1e-9, 1e-4]);
}
