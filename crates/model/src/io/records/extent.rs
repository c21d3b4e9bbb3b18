//! Finds where a JSON value ends without parsing it, so that a long file is parsed record by
//! record.

use std::borrow::Cow;

/// What Python's `json` writes though JSON forbids it, each with a text of the same length.
const NOT_FINITE: [(&str, &str); 3] =
    [("NaN", "\"\" "), ("-Infinity", "\"-inf\"   "), ("Infinity", "\"inf\"   ")];

#[derive(Default)]
pub(super) struct Extent {
    /// None if the text ends first.
    pub end: Option<usize>,
    /// The most lists and objects that are open at once.
    pub depth: usize,
    repairs: Vec<(usize, &'static str)>,
}

impl Extent {
    /// Of the list or object that the text begins with. Of anything else, it is the first line. If
    /// the value is not valid, this is some text within which a parser will find the fault.
    pub fn of(text: &str) -> Self {
        let (bytes, mut extent) = (text.as_bytes(), Self::default());
        if !text.starts_with(['{', '[']) {
            return Self { end: text.find([',', ']', '\n']).map(|end| end.max(1)), ..extent };
        }
        let (mut at, mut open) = (0, 0);
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'"' => match extent.text_end(bytes, at + 1) {
                    Some(end) if bytes[end] == b'"' => at = end,
                    line_break => return Self { end: line_break.map(|at| at + 1), ..extent },
                },
                b'{' | b'[' => (open, extent.depth) = (open + 1, extent.depth.max(open + 1)),
                b'}' | b']' if open == 1 => return Self { end: Some(at + 1), ..extent },
                b'}' | b']' => open -= 1,
                b'N' | b'I' | b'-' => {
                    if let Some(found) = NOT_FINITE.iter().find(|one| text[at..].starts_with(one.0))
                    {
                        extent.repairs.push((at, found.1));
                        at += found.0.len() - 1;
                    }
                }
                _ => {}
            }
            at += 1;
        }
        extent
    }

    /// The closing quote of a text that starts at `at`, or the line break that cuts it short.
    fn text_end(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        let escape = |at: usize| {
            let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
            u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
        };
        loop {
            at += memchr::memchr3(b'"', b'\\', b'\n', bytes.get(at..)?)?;
            if bytes[at] != b'\\' {
                return Some(at);
            }
            match escape(at) {
                Some(0xd800..0xdc00) if matches!(escape(at + 6), Some(0xdc00..0xe000)) => at += 6,
                // Half of an emoji, where a program cut a prompt short.
                Some(0xd800..0xe000) => self.repairs.push((at, "\\ufffd")),
                _ => {}
            }
            at += 2;
        }
    }

    /// The value's text as valid JSON, if its only faults were those that programs commonly write.
    pub fn repaired<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let mut value = Cow::from(&text[..self.end.unwrap_or(text.len())]);
        for &(at, repair) in &self.repairs {
            value.to_mut().replace_range(at..at + repair.len(), repair);
        }
        value
    }
}
