//! Changing bytes mostly breaks a result's JSON, so most changes are to its numbers and its steps.

use std::ops::Range;

const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "0.5",
    "1e-300",
    "1e18",
    "1e308",
    "-1e308",
    "1e9999",
    "4294967295",
    "18446744073709551615",
];

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let changed = str::from_utf8(&data[..size]).ok().and_then(|text| edited(text, seed));
    match changed.filter(|changed| changed.len() <= most) {
        Some(changed) => {
            data[..changed.len()].copy_from_slice(changed.as_bytes());
            changed.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
});

/// Knuth's linear congruential generator.
struct Dice(u64);

impl Dice {
    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        Some(all[((self.0 >> 33) as usize).checked_rem(all.len())?].clone())
    }
}

/// For most seeds, the text with one change that keeps its shape.
fn edited(text: &str, seed: u32) -> Option<String> {
    let (mut dice, proofs) = (Dice(seed.into()), text.find("\"certificate\"")?);
    let numbers = |from| runs(text, from, |c| c.is_ascii_digit() || "-.e".contains(c));
    let numbers = |from| {
        let has_digit = |run: &Range<usize>| text[run.clone()].contains(char::is_numeric);
        Vec::from_iter(numbers(from).into_iter().filter(has_digit))
    };
    let with =
        |place: Range<usize>, new: &str| [&text[..place.start], new, &text[place.end..]].concat();
    let turn = seed % 8;
    match turn {
        0 | 1 => {
            let from = if turn == 0 { text.find('\n')? } else { proofs };
            Some(with(dice.pick(&numbers(from))?, dice.pick(&NUMBERS)?))
        }
        // A bound and its proof's level are the same number, and a false claim must change both.
        2 => {
            let level = dice.pick(&Vec::from_iter(text.match_indices("\"level\"")))?.0;
            let old = &text[numbers(level).first()?.clone()];
            let new = old.parse::<f64>().ok()? * dice.pick(&[0.5, 0.9, 0.99, 1.01, 1.1, 2.0])?;
            let ends = [",", "\n"].map(|end| (format!(": {old}{end}"), format!(": {new}{end}")));
            Some(ends.iter().fold(text.into(), |text: String, (old, new)| text.replace(old, new)))
        }
        // A word, a part of a step or a step takes the place of another, or goes before it.
        3..=6 => {
            let ends = dice.pick(&[" ,;\"", ",;\"", ";\""])?;
            let mut parts = runs(text, proofs, |c| !ends.contains(c));
            parts.retain(|part| !text[part.clone()].contains([':', '\n', '{', '}', '[', ']']));
            let (old, new) = (dice.pick(&parts)?, &text[dice.pick(&parts)?]);
            Some(match turn {
                3 => with(old.start..old.start, &format!("{new}{}", &ends[..1])),
                4 if text[old.end..].starts_with(&ends[..1]) => with(old.start..old.end + 1, ""),
                _ => with(old, new),
            })
        }
        _ => None,
    }
}

/// The longest stretches of such characters, from a place on.
fn runs(text: &str, from: usize, is_inside: impl Fn(char) -> bool) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for (at, c) in text[from..].char_indices().filter(|&(_, c)| is_inside(c)) {
        let (start, end) = (from + at, from + at + c.len_utf8());
        match found.last_mut() {
            Some(last) if last.end == start => last.end = end,
            _ => found.push(start..end),
        }
    }
    found
}
