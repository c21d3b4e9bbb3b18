//! Gives changed results to the reader and the checker of certificates. An input is a line with the
//! number of a case, and then a result for that case's problem.

#![no_main]

mod edits;

use std::path::Path;

use papu::{Contract, Error, Solution, Verification};
use papu_fuzz::{CASES, Case};

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| {
    let Some((case, bytes)) = with_case(input) else { return };
    let result = match Solution::from_bytes(bytes) {
        Ok(result) => result,
        Err(Error::Input(_)) => return,
        Err(error) => panic!("papu failed: {error}"),
    };
    // No file may show one contract to `verify` and another to `evaluate`.
    assert!(Contract::from_bytes(bytes).ok().is_none_or(|contract| contract == result.contract));
    assert_eq!(Solution::from_json(&result.to_json()).as_ref(), Ok(&result));
    let found = papu::verify(&case.problem, &result);
    assert_eq!(found.verified, found.failure.is_none());
    assert!(!found.verified || agrees(&found, &case.result), "a false bound is proved: {found:?}");
    papu::present::command::verification(&mut Default::default(), &case.problem, &found);
});

/// Real results, which are made anew so that they follow the format. Each must be verified.
fn write_seeds() {
    let Some(folder) = std::env::var_os("PAPU_FUZZ_SEEDS") else { return };
    for (number, Case { problem, result }) in CASES.iter().enumerate() {
        assert_eq!(papu::verify(problem, result).failure, None, "case {number}");
        let seed = format!("{number}\n{}", result.to_json());
        std::fs::write(Path::new(&folder).join(format!("case-{number}")), seed).unwrap();
    }
}

fn with_case(input: &[u8]) -> Option<(&'static Case, &[u8])> {
    let (line, rest) = input.split_at(input.iter().position(|&byte| byte == b'\n')?);
    Some((CASES.get(str::from_utf8(line).ok()?.parse::<usize>().ok()?)?, rest))
}

/// Two true ranges for the same best value have a point in common.
fn agrees(found: &Verification, known: &Solution) -> bool {
    let is_same = (found.class, found.max_items, found.max_draws, found.objective)
        == (known.class, known.max_items, known.max_draws, known.objective);
    !is_same || (found.value.lower <= known.value.upper && known.value.lower <= found.value.upper)
}
