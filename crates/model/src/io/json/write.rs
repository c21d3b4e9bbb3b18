//! JSON for people to read: a list of numbers, or an object in a list, takes one line.

use std::io::{Result as Written, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::io::wording::number_text;
use crate::{Error, Result};

/// Any of papu's results as readable JSON that ends with a line break. Numbers read back exactly.
///
/// For a [`Solution`](crate::Solution), use its own `to_json`, which adds the `format` key.
pub fn to_json(value: &impl Serialize) -> Result<String> {
    let failed = |cause: String| Error::Failure(format!("this cannot be written as JSON: {cause}"));
    let mut bytes = Vec::new();
    let mut output = Serializer::with_formatter(&mut bytes, Layout::default());
    value.serialize(&mut output).map_err(|error| failed(error.to_string()))?;
    bytes.push(b'\n');
    String::from_utf8(bytes).map_err(|error| failed(error.to_string()))
}

#[derive(Default)]
struct Layout {
    /// For each open list or object, whether each of its items starts a line.
    tall: Vec<bool>,
    open_lists: usize,
    /// Whether a list has begun and its first item, which decides its shape, has not.
    undecided: bool,
}

impl Layout {
    fn new_line<W: Write + ?Sized>(&self, out: &mut W) -> Written<()> {
        write!(out, "\n{:1$}", "", 2 * self.tall.iter().filter(|&&tall| tall).count())
    }

    fn open<W: Write + ?Sized>(&mut self, out: &mut W, sign: &[u8], tall: bool) -> Written<()> {
        if let (true, Some(list)) = (std::mem::take(&mut self.undecided), self.tall.last_mut()) {
            *list = true;
            self.new_line(out)?;
        }
        self.tall.push(tall);
        out.write_all(sign)
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, sign: &[u8]) -> Written<()> {
        if self.tall.pop() == Some(true) {
            self.new_line(out)?;
        }
        out.write_all(sign)
    }

    fn item<W: Write + ?Sized>(&self, out: &mut W, first: bool) -> Written<()> {
        let tall = self.tall.last() == Some(&true);
        if !first {
            out.write_all(if tall { b"," } else { b", " })?;
        }
        if tall { self.new_line(out) } else { Ok(()) }
    }
}

impl Formatter for Layout {
    fn write_f64<W: Write + ?Sized>(&mut self, out: &mut W, value: f64) -> Written<()> {
        out.write_all(number_text(value).as_bytes())
    }

    /// JSON allows the control characters from U+007F up as they are, but terminals obey them.
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, text: &str) -> Written<()> {
        // A certificate has many megabytes of text.
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| match c.is_control() {
            true => write!(out, "\\u{:04x}", u32::from(c)),
            false => out.write_all(c.encode_utf8(&mut [0; 4]).as_bytes()),
        })
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Written<()> {
        self.open_lists += 1;
        self.open(out, b"[", false)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Written<()> {
        self.open_lists -= 1;
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Written<()> {
        self.undecided = first;
        self.item(out, first)
    }

    fn end_array_value<W: Write + ?Sized>(&mut self, _: &mut W) -> Written<()> {
        self.undecided = false;
        Ok(())
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Written<()> {
        self.open(out, b"{", self.open_lists == 0)
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Written<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Written<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> Written<()> {
        out.write_all(b": ")
    }
}
