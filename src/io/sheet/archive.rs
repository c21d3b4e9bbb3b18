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

pub(super) fn check(bytes: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    limits::check(archive.len(), limits::WORKBOOK_PARTS, "parts in the workbook")?;
    let (mut room, mut content) = (limits::WORKBOOK_BYTES, Vec::new());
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
        if name.ends_with("styles.xml") || name.ends_with(".rels") {
            check_shared(&content)?;
        }
    }
    Ok(())
}

/// The reader copies a font, a number format or a link for each use, so both their size and the
/// number of uses need a limit.
fn check_shared(xml: &[u8]) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    reader.config_mut().check_end_names = false;
    let (mut styles, mut buffer) = (0, Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => {
                limits::check(
                    tag.len(),
                    limits::WORKBOOK_TAG_BYTES,
                    "bytes in one of the workbook's tags",
                )?;
                match tag.local_name().as_ref() {
                    "xf" | "font" | "fill" | "border" => styles += 1,
                    _ => {}
                }
                limits::check(styles, limits::WORKBOOK_STYLES, "or more styles in the workbook")?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
