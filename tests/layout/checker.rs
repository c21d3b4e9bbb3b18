//! The checker of certificates does not round.
//!
//! The test reads no types, so `a * b` of two doubles would pass it. It finds the ways to make a
//! double, and the functions that only doubles have.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

use crate::{is_for_tests, sources};

/// Doubles may be compared with these. The last is only ever the `p` of a ball.
const NUMBERS: [f64; 3] = [0.0, 1.0, 2.0];
const FUNCTIONS: [&str; 9] =
    ["to_f32", "to_f64", "to_f64_fast", "powf", "powi", "mul_add", "hypot", "recip", "EPSILON"];

fn add_floats(tokens: TokenStream, found: &mut Vec<String>) {
    let tokens = Vec::from_iter(tokens);
    let is = |at: usize, text: &str| tokens.get(at).is_some_and(|token| token.to_string() == text);
    for (at, token) in tokens.iter().enumerate() {
        let before = |back: usize, text| at.checked_sub(back).is_some_and(|at| is(at, text));
        let is_float = match token {
            TokenTree::Group(group) if before(2, "ensure") => {
                // What follows the condition is a message, which may show a rounded number.
                let is_comma =
                    |t: &TokenTree| matches!(t, TokenTree::Punct(p) if p.as_char() == ',');
                add_floats(
                    group.stream().into_iter().take_while(|t| !is_comma(t)).collect(),
                    found,
                );
                false
            }
            TokenTree::Group(group) => {
                add_floats(group.stream(), found);
                false
            }
            // In `pair.0.1`, the last two indices look like a number.
            TokenTree::Literal(_) if before(1, ".") && !before(2, ".") => false,
            TokenTree::Literal(text) => match syn::Lit::new(text.clone()) {
                syn::Lit::Float(number) => match number.base10_parse().unwrap() {
                    2.0 => !(before(3, "p") && before(2, "=") && before(1, "=")),
                    number => !NUMBERS.contains(&number),
                },
                syn::Lit::Int(number) => number.suffix().starts_with('f'),
                _ => false,
            },
            TokenTree::Ident(name) if name == "f32" => true,
            TokenTree::Ident(name) if name == "f64" => before(1, "as") || is(at + 3, "from"),
            TokenTree::Ident(name) => FUNCTIONS.iter().any(|function| name == function),
            TokenTree::Punct(_) => false,
        };
        found.extend(is_float.then(|| token.to_string()));
    }
}

/// The signs of floating-point arithmetic in a file, outside its tests.
fn floats(text: &str) -> Vec<String> {
    let (file, mut found) = (syn::parse_file(text).unwrap(), Vec::new());
    for item in file.items.iter().filter(|item| !is_for_tests(item)) {
        add_floats(item.to_token_stream(), &mut found);
    }
    found
}

#[test]
fn the_checker_has_no_floating_point_arithmetic() {
    let all = sources("crates/verify/src").into_iter().map(|(file, text)| (floats(&text), file));
    let found = Vec::from_iter(all.filter(|(signs, _)| !signs.is_empty()));
    assert!(found.is_empty(), "the checker must work in fractions, but it has {found:?}");
}

#[test]
fn a_float_is_found_however_it_is_made() {
    let found = |code: &str| floats(&format!("fn f() {{ {code}; }}"));
    for (code, sign) in [
        ("x * 0.5", "0.5"),
        ("x * 2.0", "2.0"),
        ("0.0..1e-9", "1e-9"),
        ("3f64", "3f64"),
        ("n as f64", "f64"),
        ("f64::from(n)", "f64"),
        ("const SMALL: f64 = f64::EPSILON", "EPSILON"),
        ("ensure!(r.to_f64().value() < x, \"no\")", "to_f64"),
        ("vec![g(x.powi(2))]", "powi"),
    ] {
        assert_eq!(found(code), [sign], "{code}");
    }
    for code in ["x <= 1.0 && y > 0.0", "set.p == 2.0", "ensure!(pair.0.1, \"{}\", r.to_f64())"] {
        assert_eq!(found(code), [""; 0], "{code}");
    }
}
