//! Text that is decoded block by block, so that a long file is never in memory at once.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::encoding::{self, Decoded, SAMPLE};
use super::files;
use crate::require;
use crate::{Result, limits};

/// How many bytes are read at a time. A reader passes on its rows in batches of about this size.
pub(super) const BLOCK: usize = 1 << 20;

/// The part of a file that is read and not yet used.
pub(super) struct Text<'a> {
    buffer: Cow<'a, str>,
    /// How much of the buffer is used.
    used: usize,
    /// None once the file has ended.
    source: Option<&'a mut dyn Read>,
    /// None while all is ASCII, which shows no encoding.
    decoder: Option<Decoder>,
    /// The line breaks decoded so far.
    lines: usize,
    /// Says that the encoding is a guess.
    pub warning: Option<String>,
}

impl<'a> Text<'a> {
    /// The text of a file that begins with `start`, and goes on in `rest` if there is more.
    pub fn open(
        start: &'a [u8],
        rest: Option<&'a mut dyn Read>,
        label: Option<&str>,
    ) -> Result<Self> {
        if rest.is_none() {
            let Decoded { text: buffer, warning } = encoding::decode(start, label)?;
            return Ok(Self { buffer, used: 0, source: None, decoder: None, lines: 0, warning });
        }
        let (encoding, mark) = encoding::declared(start, label)?.unzip();
        let decoder = encoding.map(Encoding::new_decoder_without_bom_handling);
        let mut text =
            Self { buffer: "".into(), used: 0, source: rest, decoder, lines: 0, warning: None };
        text.append(start[mark.unwrap_or(0)..].to_vec())?;
        Ok(text)
    }

    pub fn as_str(&self) -> &str {
        &self.buffer[self.used..]
    }

    /// Whether [`Text::as_str`] reaches the end of the file.
    pub fn is_whole(&self) -> bool {
        self.source.is_none()
    }

    /// Whether no more may be read until some is used.
    pub fn is_full(&self) -> bool {
        self.as_str().len() > limits::FILE_BYTES
    }

    pub fn consume(&mut self, bytes: usize) {
        self.used += bytes;
    }

    /// Reads a block, or as much again as there is, so that starting over takes linear time in all.
    /// `what` is the thing that must fit in memory.
    pub fn extend(&mut self, what: impl FnOnce() -> String) -> Result<()> {
        require!(
            !self.is_full(),
            "{} is larger than the limit on file size, {} MiB",
            what(),
            limits::FILE_BYTES >> 20
        );
        self.buffer.to_mut().drain(..std::mem::take(&mut self.used));
        let held = self.buffer.len();
        let mut bytes = Vec::new();
        self.read(&mut bytes, held.max(BLOCK).min(limits::FILE_BYTES + 1 - held))?;
        self.append(bytes)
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

    fn append(&mut self, mut bytes: Vec<u8>) -> Result<()> {
        if self.decoder.is_none() && !bytes.is_ascii() {
            // The telling bytes may be the block's last, and too few to go by.
            self.read(&mut bytes, SAMPLE)?;
            let fault = str::from_utf8(&bytes).err();
            let encoding = match fault.filter(|fault| fault.error_len().is_some()) {
                Some(_) => encoding::guess(&bytes, self.lines, &mut self.warning)?,
                None => UTF_8,
            };
            self.decoder = Some(encoding.new_decoder_without_bom_handling());
        }
        let mut ascii = UTF_8.new_decoder_without_bom_handling();
        let decoder = self.decoder.as_mut().unwrap_or(&mut ascii);
        let (buffer, last) = (self.buffer.to_mut(), self.source.is_none());
        let start = buffer.len();
        buffer.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
        let (result, _) = decoder.decode_to_string_without_replacement(&bytes, buffer, last);
        self.lines += memchr::memchr_iter(b'\n', &buffer.as_bytes()[start..]).count();
        if result != DecoderResult::InputEmpty {
            let line = format!("line {}", self.lines + 1);
            return Err(encoding::not_valid(decoder.encoding()).at(line));
        }
        encoding::check_no_zeros(&buffer[start..])
    }
}

/// Adds up to `count` bytes, and tells whether more may follow.
pub(super) fn read_block(source: impl Read, bytes: &mut Vec<u8>, count: usize) -> Result<bool> {
    bytes.reserve(count);
    Ok(source.take(count as u64).read_to_end(bytes).map_err(files::unreadable)? == count)
}
