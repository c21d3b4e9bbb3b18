//! Which encoding a text is in. `encoding_rs` knows the byte-order marks and the names, and
//! `chardetng` guesses a code page. The rest is what neither does.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::wording::quoted;
use crate::diagnostic::{Diagnostic, Result, option};
use crate::say;

/// How many bytes a guess at the encoding rests on.
pub(super) const SAMPLE: usize = 1 << 14;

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

/// The encoding of a file that begins with `start`: by its byte-order mark, else by the user's
/// label, else UTF-16 if it has the zero bytes that ASCII has there.
pub(super) fn declared(start: &[u8], label: Option<&str>) -> Result<Option<&'static Encoding>> {
    let start = &start[..start.len().min(SAMPLE)];
    let zeros = |half: usize| start.iter().skip(half).step_by(2).filter(|&&b| b == 0).count();
    let (count, order) =
        if zeros(1) > zeros(0) { (zeros(1), UTF_16LE) } else { (zeros(0), UTF_16BE) };
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    Ok(marked.or(label.map(by_label).transpose()?).or((8 * count > start.len()).then_some(order)))
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let bare = label.trim().replace(['-', '_', ' '], "").to_lowercase();
    let alias = ALIASES.iter().find(|(_, names)| names.contains(&&*bare)).map(|(name, _)| *name);
    let hyphened = label.replace('_', "-").to_lowercase().replace("iso8859", "iso-8859");
    [label, &hyphened, &bare].into_iter().chain(alias).find_map(find).ok_or_else(|| {
        say!(
            "{} is not a known encoding; examples are utf-8, windows-1252 and shift_jis",
            quoted(label)
        )
    })
}

/// UTF-8, or else a code page and the warning that it is a guess. Unless the bytes are the file's
/// `last`, they may end within a character.
pub(super) fn guess(bytes: &[u8], last: bool) -> (&'static Encoding, Option<Diagnostic>) {
    let first = match str::from_utf8(bytes) {
        Err(fault) if last || fault.error_len().is_some() => fault.valid_up_to(),
        _ => return (UTF_8, None),
    };
    // A little of the line before the first fault, so that the warning shows a whole word.
    let line = bytes[..first].iter().rposition(|b| b"\r\n".contains(b)).map_or(0, |at| at + 1);
    let end = bytes.len().min(first + SAMPLE);
    let sample = &bytes[line.max(first.saturating_sub(30))..end];
    if is_damaged_utf8(&bytes[..end]) {
        return (UTF_8, None);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let encoding =
        if only_money(sample) { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) };
    let example = encoding.decode_without_bom_handling(sample).0;
    let warning = say!(
        "the file is not UTF-8 and was read as {}, which gives {}",
        encoding.name(),
        quoted(example.lines().next().unwrap_or_default())
    );
    (encoding, Some(warning.advise(say!("if that is wrong, use {}", option("encoding")))))
}

/// Whether UTF-8 has three valid characters beyond ASCII for each invalid byte, as a code page
/// seldom does. The detector would garble all of them for the sake of one stray byte.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|part| part.valid().bytes()).filter(|&b| b >= 0xc0);
    valid.count() >= 3 * bytes.utf8_chunks().map(|part| part.invalid().len()).sum::<usize>()
}

/// Whether all that is not ASCII is €, £, ¥ or a no-break space as Windows writes them, outside
/// words. The detector goes by words, and would read `£10` as `Ł10`.
fn only_money(bytes: &[u8]) -> bool {
    let in_word = |at: usize| bytes.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    let mut high = bytes.iter().enumerate().filter(|(_, byte)| !byte.is_ascii());
    high.all(|(at, byte)| b"\x80\xa0\xa3\xa5".contains(byte) && !in_word(at))
}
