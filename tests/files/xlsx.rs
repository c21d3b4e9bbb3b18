//! Workbooks made from raw XML, for cells that no writer would give on request.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A workbook. Each sheet is the attributes of its `<sheet>` tag, and its rows or all its XML.
/// `styles` and `strings` are the insides of `<styleSheet>` and `<sst>`.
pub fn workbook(sheets: &[(&str, &str)], styles: &str, strings: &str) -> Vec<u8> {
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{TYPES}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, (attributes, rows)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet {attributes} r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("sheet{id}.xml"));
        let sheet = match rows.contains("<sheetData>") {
            true => format!("<worksheet>{rows}</worksheet>"),
            false => format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        };
        parts.push((format!("xl/sheet{id}.xml"), sheet));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    let fixed = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml", format!("<workbook><sheets>{list}</sheets></workbook>")),
        ("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>")),
        ("xl/sharedStrings.xml", format!("<sst>{strings}</sst>")),
    ];
    parts.extend(fixed.map(|(name, xml)| (name.into(), xml)));
    archive(parts)
}

/// A zip file of the named parts.
pub fn archive(parts: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, content) in parts {
        zip.start_file(name, stored).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
