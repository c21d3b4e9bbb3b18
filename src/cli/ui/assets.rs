//! The page's own files, which are in the binary. They hold nothing of the user's.

use std::borrow::Cow;

use papu_core::present::page;

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "index.html",
    "icon.svg",
    "page.css",
    "tables.css",
    "answer.js",
    "api.js",
    "choices.js",
    "controls.js",
    "dom.js",
    "downloads.js",
    "grid.js",
    "main.js",
    "messages.js",
    "picker.js",
    "preview.js",
    "sheet.js",
    "start.js",
    "state.js",
    "trial.js",
    "undo.js",
];

/// The media type and the text of the file at this path.
pub fn find(path: &str) -> Option<(&'static str, Cow<'static, str>)> {
    let name = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let text = match name {
        "blocks.css" => page::style().into(),
        _ => FILES.iter().find(|file| file.0 == name)?.1.into(),
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, text))
}
