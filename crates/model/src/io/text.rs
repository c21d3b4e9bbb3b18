//! From bytes to text, block by block, so that a long file is never in memory at once. A file that
//! is in memory already is one block.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::encoding::{self, SAMPLE};
use super::files;
use crate::diagnostic::{Diagnostic, Result, option};
use crate::{limits, require, say};

/// How many bytes are read at a time. A reader passes on its rows in batches of about this size.
pub const BLOCK: usize = 1 << 20;

/// The part of a file that is read and not yet used.
#[derive(Default)]
pub struct Text<'a> {
    buffer: String,
    /// How much of the buffer is used.
    used: usize,
    /// None once the file has ended.
    source: Option<&'a mut dyn Read>,
    /// None while all is ASCII, which shows no encoding.
    decoder: Option<Decoder>,
    /// The line breaks decoded so far.
    lines: usize,
    /// Says that the encoding is a guess.
    pub warning: Option<Diagnostic>,
}

impl<'a> Text<'a> {
    /// The text of a file that begins with `start`, and goes on in `source` if there is more.
    pub fn open(
        start: &[u8],
        source: Option<&'a mut dyn Read>,
        label: Option<&str>,
    ) -> Result<Self> {
        let decoder = encoding::declared(start, label)?.map(Encoding::new_decoder_with_bom_removal);
        let mut text = Self { source, decoder, ..Self::default() };
        text.decode(start.into())?;
        Ok(text)
    }

    /// The text of a contract or a result, for which no option names the encoding.
    pub fn of_document(bytes: &[u8]) -> Result<Self> {
        Self::open(bytes, None, None).map_err(Diagnostic::without_advice)
    }

    pub fn as_str(&self) -> &str {
        &self.buffer[self.used..]
    }

    /// Whether [`Text::as_str`] reaches the end of the file.
    pub fn is_whole(&self) -> bool {
        self.source.is_none()
    }

    pub fn consume(&mut self, bytes: usize) {
        self.used += bytes;
    }

    /// Puts `new` in place of as many bytes of [`Text::as_str`].
    pub fn overwrite(&mut self, at: usize, new: &str) {
        self.buffer.replace_range(self.used + at..self.used + at + new.len(), new);
    }

    /// Reads a block, or as much again as there is, so that starting over takes linear time in all.
    /// `what` is the thing that must fit in memory.
    pub fn extend(&mut self, what: impl FnOnce() -> String) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.used));
        let (held, most) = (self.buffer.len(), limits::FILE_BYTES);
        require!(
            held <= most,
            "{} is larger than the limit on file size, {} MiB",
            what(),
            most >> 20
        );
        let mut bytes = Vec::new();
        self.read(&mut bytes, held.max(BLOCK).min(most + 1 - held))?;
        self.decode(bytes.into())
    }

    /// All the rest, for a format that cannot be read in parts.
    pub fn rest(&mut self) -> Result<&str> {
        while !self.is_whole() {
            self.extend(|| "the input".into())?;
        }
        Ok(self.as_str())
    }

    fn read(&mut self, bytes: &mut Vec<u8>, count: usize) -> Result<()> {
        if let Some(source) = &mut self.source
            && !read_block(source, bytes, count)?
        {
            self.source = None;
        }
        Ok(())
    }

    fn decode(&mut self, mut bytes: Cow<'_, [u8]>) -> Result<()> {
        if self.decoder.is_none() && !bytes.is_ascii() {
            if !self.is_whole() {
                // The first bytes beyond ASCII may end the block, and be too few to guess from.
                self.read(bytes.to_mut(), SAMPLE)?;
            }
            let (encoding, warning) = encoding::guess(&bytes, self.is_whole());
            (self.decoder, self.warning) =
                (Some(encoding.new_decoder_without_bom_handling()), warning);
        }
        let (start, last) = (self.buffer.len(), self.is_whole());
        let mut ascii = UTF_8.new_decoder_without_bom_handling();
        let decoder = self.decoder.as_mut().unwrap_or(&mut ascii);
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        self.buffer.reserve(room.unwrap_or(0));
        let (result, _) =
            decoder.decode_to_string_without_replacement(&bytes, &mut self.buffer, last);
        let new = &self.buffer.as_bytes()[start..];
        self.lines += memchr::memchr_iter(b'\n', new).count();
        if result != DecoderResult::InputEmpty {
            let (line, name) = (self.lines + 1, decoder.encoding().name());
            let fault = say!("line {line}: this is not valid {name} text; type it again");
            return Err(fault.advise_after(", or ", say!("use {}", option("encoding"))));
        }
        require!(
            memchr::memchr(0, new).is_none(),
            "the file is not text: it holds bytes that are zero"
        );
        Ok(())
    }
}

/// Adds up to `count` bytes, and tells whether more may follow.
pub fn read_block(source: impl Read, bytes: &mut Vec<u8>, count: usize) -> Result<bool> {
    bytes.reserve(count);
    Ok(source.take(count as u64).read_to_end(bytes).map_err(files::unreadable)? == count)
}
