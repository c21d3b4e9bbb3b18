//! What programs commonly write though JSON forbids it. Each repair is as long as what it replaces,
//! so that errors keep their columns.

/// What Python's `json` writes for numbers that are not finite, and the text that stands for each.
const NOT_FINITE: [(&str, &str); 3] =
    [("NaN", "\"\" "), ("-Infinity", "\"-inf\"   "), ("Infinity", "\"inf\"   ")];

/// Where the text needs a repair, and what to write there. It may end anywhere.
pub(super) fn repairs(text: &str) -> Vec<(usize, &'static str)> {
    let (bytes, mut found, mut at) = (text.as_bytes(), Vec::new(), 0);
    while at < bytes.len() {
        let is_here = |one: &&(&str, &str)| bytes[at..].starts_with(one.0.as_bytes());
        if bytes[at] == b'"' {
            at = repair_string(bytes, at + 1, &mut found).unwrap_or(bytes.len());
        } else if let Some(&(_, new)) = NOT_FINITE.iter().find(is_here) {
            found.push((at, new));
            at += new.len() - 1;
        }
        at += 1;
    }
    found
}

/// Finds the unpaired surrogates in the string that starts at `at`: halves of an emoji, where a
/// program cut a prompt short. Gives the place of its closing quote.
fn repair_string(bytes: &[u8], mut at: usize, found: &mut Vec<(usize, &str)>) -> Option<usize> {
    let escape = |at: usize| {
        let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    loop {
        at += memchr::memchr2(b'"', b'\\', bytes.get(at..)?)?;
        match escape(at) {
            _ if bytes[at] == b'"' => return Some(at),
            // The other half may be in the next block.
            _ if bytes.len() < at + 12 && !bytes[at..].contains(&b'"') => return None,
            Some(0xd800..0xdc00) if matches!(escape(at + 6), Some(0xdc00..0xe000)) => at += 6,
            Some(0xd800..0xe000) => found.push((at, "\\ufffd")),
            _ => {}
        }
        at += 2;
    }
}
