//! From bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::wording::quoted;
use crate::require;
use crate::{Error, Result};

/// How many bytes a guess at the encoding rests on.
pub(super) const SAMPLE: usize = 1 << 14;

/// A file's text, and a warning if its encoding had to be guessed.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub warning: Option<String>,
}

/// Decodes by the byte-order mark, else by the label, else by the look of the bytes.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Decoded<'a>> {
    let mut warning = None;
    let (encoding, mark) = match declared(bytes, label)? {
        Some(found) => found,
        None if Encoding::utf8_valid_up_to(bytes) == bytes.len() => (UTF_8, 0),
        None => (guess(bytes, 0, &mut warning)?, 0),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.ok_or_else(|| not_valid(encoding))?;
    check_no_zeros(&text)?;
    Ok(Decoded { text, warning })
}

/// The encoding that the label or the start of a file gives, and the length of its mark.
pub(super) fn declared(
    start: &[u8],
    label: Option<&str>,
) -> Result<Option<(&'static Encoding, usize)>> {
    require!(
        !start.starts_with(b"\xff\xfe\0\0") && !start.starts_with(b"\0\0\xfe\xff"),
        "the file is in UTF-32, which papu does not read; save it as UTF-8"
    );
    let named = label.map(by_label).transpose()?;
    let unmarked = || named.or_else(|| unmarked_utf16(start)).map(|encoding| (encoding, 0));
    Ok(Encoding::for_bom(start).or_else(unmarked))
}

pub(super) fn not_valid(encoding: &'static Encoding) -> Error {
    Error::Input(format!("the file is not valid {} text; save it as UTF-8", encoding.name()))
}

pub(super) fn check_no_zeros(text: &str) -> Result<()> {
    require!(!text.contains('\0'), "the file is not text: it holds bytes that are zero");
    Ok(())
}

/// Names that Python, Java or Windows have and the Encoding Standard lacks, without their hyphens.
const ALIASES: [(&str, &[&str]); 13] = [
    ("utf-8", &["utf8sig", "utf8bom", "u8", "utf", "cp65001"]),
    ("utf-16le", &["utf16", "u16", "utf16le", "cp1200"]),
    ("utf-16be", &["utf16be", "cp1201"]),
    ("shift_jis", &["cp932", "932", "shiftjis", "mskanji"]),
    ("euc-jp", &["eucjp", "ujis"]),
    ("iso-2022-jp", &["iso2022jp"]),
    ("gbk", &["cp936", "936", "ms936", "euccn"]),
    ("euc-kr", &["cp949", "949", "ms949", "uhc", "euckr"]),
    ("big5", &["cp950", "950", "ms950", "big5hkscs"]),
    ("windows-874", &["cp874", "tis620"]),
    ("macintosh", &["macroman"]),
    ("x-mac-cyrillic", &["maccyrillic"]),
    ("windows-1252", &["latin", "usascii"]),
];

fn by_label(label: &str) -> Result<&'static Encoding> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let bare = label.trim().replace(['-', '_', ' '], "").to_lowercase();
    let alias = ALIASES.iter().find(|(_, names)| names.contains(&&*bare)).map(|(name, _)| *name);
    let hyphened = label.replace('_', "-").to_lowercase().replace("iso8859", "iso-8859");
    [label, &hyphened, &bare].into_iter().chain(alias).find_map(find).ok_or_else(|| {
        Error::Input(format!(
            "{} is not a known encoding; examples are utf-8, windows-1252 and shift_jis",
            quoted(label)
        ))
    })
}

/// UTF-16 shows in the zero halves of its digits and separators.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |half: usize| start.iter().skip(half).step_by(2).filter(|&&b| b == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.max(odd) * 8 > start.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// Whether all that is not ASCII is €, £, ¥ or a fixed space as Windows writes them, outside words.
/// The detector goes by words, and would take these for letters of some other alphabet.
fn only_money(bytes: &[u8]) -> bool {
    let in_word = |at: usize| bytes.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    let mut high = bytes.iter().enumerate().filter(|(_, byte)| !byte.is_ascii());
    high.all(|(at, byte)| b"\x80\xa0\xa3\xa5".contains(byte) && !in_word(at))
}

/// Whether the bytes are UTF-8 but for a few. Text in a code page seldom has valid sequences.
fn nearly_utf8(bytes: &[u8]) -> bool {
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().bytes().filter(|&b| b >= 0xc0).count(),
            invalid + chunk.invalid().len(),
        )
    });
    valid >= 3 * invalid
}

/// The code page of bytes that are not UTF-8, and that follow this many `lines` of ASCII.
pub(super) fn guess(
    bytes: &[u8],
    lines: usize,
    warning: &mut Option<String>,
) -> Result<&'static Encoding> {
    let first = Encoding::utf8_valid_up_to(bytes);
    require!(
        !nearly_utf8(&bytes[..bytes.len().min(first + SAMPLE)]),
        "line {}: the file is UTF-8, but a character here is not; type it again, or use --encoding",
        lines + 1 + bytes[..first].iter().filter(|&&b| b == b'\n').count()
    );
    let line = bytes[..first].iter().rposition(|b| b"\r\n".contains(b)).map_or(0, |at| at + 1);
    let start = line.max(first.saturating_sub(30));
    let sample = &bytes[start..bytes.len().min(start + SAMPLE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let encoding = match only_money(sample) {
        true => WINDOWS_1252,
        false => detector.guess(None, Utf8Detection::Deny),
    };
    let example = encoding.decode_without_bom_handling(sample).0;
    *warning = Some(format!(
        "the file is not UTF-8 and was read as {}, which gives {}; if that is wrong, use \
         --encoding",
        encoding.name(),
        quoted(example.lines().next().unwrap_or_default())
    ));
    Ok(encoding)
}
