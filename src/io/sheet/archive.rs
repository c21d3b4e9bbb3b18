//! Checks a workbook's zip archive against the limits, before the workbook reader, which has
//! none, unpacks it.

use std::fmt::Display;
use std::io::{Cursor, Read};

use quick_xml::events::Event;
use zip::ZipArchive;

use crate::error::require;
use crate::{Error, Result, limits};

pub(super) fn damaged(cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::Input(format!("this is a damaged workbook, or a zip file that is not xlsx: {cause}"))
}

/// Gives the unpacked size of the largest part.
pub(super) fn check(bytes: &[u8]) -> Result<usize> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    limits::check(archive.len(), limits::WORKBOOK_PARTS, "parts in the workbook")?;
    let (mut room, mut largest, mut content) = (limits::WORKBOOK_BYTES, 0, Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        require!(
            name != "content.xml" && name != "xl/workbook.bin" && !name.ends_with(".iwa"),
            "this is an OpenDocument, Numbers or binary Excel file; save it as xlsx or CSV"
        );
        // The size that the archive declares may be false, so the part is really unpacked.
        content.clear();
        part.take(room as u64 + 1).read_to_end(&mut content).map_err(damaged)?;
        require!(
            content.len() <= room,
            "the workbook is past the limit on unpacked size, {} MiB; save the sheet as CSV",
            limits::WORKBOOK_BYTES >> 20
        );
        room -= content.len();
        largest = largest.max(content.len());
        let is_styles = name.ends_with("styles.xml");
        if is_styles || has_tag(&content, "sheet") || has_tag(&content, "Relationship") {
            check_copied(&content, is_styles)?;
        }
    }
    Ok(largest)
}

/// Whether a tag of this name may be there. This is far quicker than parsing the cells.
fn has_tag(xml: &[u8], name: &str) -> bool {
    memchr::memmem::find_iter(xml, name).any(|at| {
        matches!(xml[..at].last(), Some(b'<' | b':'))
            && !xml.get(at + name.len()).is_some_and(u8::is_ascii_alphabetic)
    })
}

/// The reader copies a font or a number format for each style, and a link for each sheet, so both
/// their size and the number of uses need a limit. The list of sheets may be in a part of any name.
fn check_copied(xml: &[u8], is_styles: bool) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    reader.config_mut().check_end_names = false;
    let (mut styles, mut sheets) = (0, 0);
    loop {
        let tag = match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => tag,
            // A part need not be XML. If it must be, the reader stops at the same fault.
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => continue,
        };
        let name = tag.local_name();
        match (name.as_ref(), is_styles) {
            ("sheet", _) => sheets += 1,
            ("xf" | "font" | "fill" | "border", true) => styles += 1,
            // The reader counts a format's open brackets in one byte. `&#91;` is a bracket too.
            ("numFmt", true) if tag.matches('[').count() + tag.matches("&#").count() > 255 => {
                return Err(damaged("a number format is longer than Excel allows"));
            }
            _ => {}
        }
        if is_styles || name.as_ref() == "Relationship" {
            let what = "bytes in one of the workbook's tags";
            limits::check(tag.len(), limits::WORKBOOK_TAG_BYTES, what)?;
        }
        limits::check(sheets, limits::WORKBOOK_SHEETS, "or more sheets")?;
        limits::check(styles, limits::WORKBOOK_STYLES, "or more styles in the workbook")?;
    }
}
